//! The patch families: each one's control points and formula, written once as its paper does.

mod biharmonic;
mod boundary;
mod definition;
mod degree;
mod evaluate;
mod family;
mod file;
mod fill;
pub(crate) mod gb;
mod gregory;
mod kato;
mod kind;
mod label;
mod names;
mod normal;
mod options;
mod patch;
mod reading;
mod representation;
mod ribbons;
mod rim;
pub(crate) mod rows;
pub(crate) mod sabin;
pub(crate) mod shk;
mod singularities;
pub(crate) mod spatch;
mod tensor;
mod toric;
pub(crate) mod tpatch;
pub(crate) mod warren;

pub(crate) use definition::{Domain, Elevation, Net};
pub use family::{Embedding, Family};
pub use gb::GbParts;
pub use kind::SchemeKind;
pub use label::Label;
pub(crate) use names::NetNames;
pub use options::Scheme;
pub use patch::Patch;
pub use ribbons::Ribbons;
pub(crate) use toric::Lattice;

pub(crate) use normal::normal_direction;

pub(crate) use singularities::Divisors;

pub(crate) use file::Program;

pub(crate) use shk::TurningBasis;
