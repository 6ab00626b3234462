//! Proofs of identities and inequalities between rational functions on a polygon.
//!
//! An identity is proved by expanding it to the zero polynomial in the exact field, and an
//! inequality by the signs of Bernstein coefficients. Samples only ever find counterexamples.

mod faces;
mod fraction;
mod prover;
pub(crate) mod rank;
mod region;
mod sign;
mod statement;
mod verdict;
mod zeros;

pub use fraction::Fraction;
pub use prover::Prover;
pub use statement::Statement;
pub use verdict::{Outcome, Verdict, Witness};

pub(crate) use faces::keep_their_signs;
