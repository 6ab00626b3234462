//! The patch families: each one's control points and formula, written once as its paper does.

mod boundary;
mod degree;
mod evaluate;
mod family;
pub(crate) mod gb;
mod gregory;
mod kato;
mod normal;
mod patch;
mod representation;
mod ribbons;
pub(crate) mod rows;
pub(crate) mod sabin;
pub(crate) mod shk;
pub(crate) mod spatch;
mod tensor;
pub(crate) mod tpatch;
pub(crate) mod warren;

pub(crate) use family::Definition;
pub use family::{Embedding, Family, Label, Scheme};
pub use gb::GbParts;
pub use patch::Patch;
pub use ribbons::Ribbons;

pub(crate) use normal::normal_direction;
