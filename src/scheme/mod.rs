//! Schemes: what a kind of patch is, before it has control points.

mod definition;
pub(crate) mod families;
mod family;
mod file;
mod kind;
mod label;
mod names;
mod open;
mod options;
mod rim;
pub(crate) mod rows;
mod singularities;

pub(crate) use definition::{Domain, Elevation, Net};
pub(crate) use families::shk::TurningBasis;
pub(crate) use families::toric::Lattice;
pub use family::{Embedding, Family};
pub(crate) use file::Program;
pub use kind::SchemeKind;
pub use label::Label;
pub(crate) use names::NetNames;
pub(crate) use open::{OpenOptions, Requirement};
pub use options::Scheme;
pub(crate) use singularities::Divisors;
