//! Proofs of identities and inequalities between functions on a polygon.
//!
//! An identity is proved by expanding it to the zero polynomial in the exact field, and an
//! inequality by the signs of Bernstein coefficients or by a complete decision. A [`Theorem`] may have
//! parameters, and be meant for every polygon. Samples only ever find counterexamples.

mod any_polygon;
mod cell;
mod certificate;
mod conditional;
mod cyclic;
mod enclosed;
pub(crate) mod estimate;
mod every_polygon;
mod faces;
mod fraction;
mod grounds;
mod inequality;
mod poles;
mod prover;
mod question;
mod ranges;
pub(crate) mod rank;
mod region;
mod sign;
mod statement;
mod theorem;
mod verdict;
mod witness;
mod zeros;

pub use crate::domain::Parameter;
pub use crate::expr::syntax::typeset;
pub use certificate::Certificate;
pub use fraction::Fraction;
pub use prover::Prover;
pub use statement::Statement;
pub use theorem::{Polygons, Theorem};
pub use verdict::{Outcome, Verdict, Witness};

pub(crate) use certificate::Contact;
pub(crate) use faces::keep_their_signs;
pub(crate) use grounds::Ground;
pub(crate) use ranges::Part;
