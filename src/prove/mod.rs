//! Proofs of identities and inequalities between rational functions on a polygon.
//!
//! An identity is proved by expanding it to the zero polynomial in the exact field, and an
//! inequality by the signs of Bernstein coefficients or by isolating roots. A [`Theorem`] may have
//! parameters, and be meant for every polygon. Samples only ever find counterexamples.

mod cell;
mod certificate;
mod cyclic;
mod decomposition;
mod enclosed;
pub(crate) mod estimate;
mod faces;
mod fraction;
mod grounds;
mod inequality;
mod prover;
pub(crate) mod rank;
mod region;
mod sign;
mod statement;
mod theorem;
mod verdict;
mod zeros;

pub use crate::domain::Parameter;
pub use crate::expr::syntax::typeset;
pub use certificate::Certificate;
pub use fraction::Fraction;
pub use prover::Prover;
pub use statement::Statement;
pub use theorem::{Polygons, Theorem};
pub use verdict::{Outcome, Verdict, Witness};

pub(crate) use faces::keep_their_signs;
pub(crate) use grounds::Ground;
