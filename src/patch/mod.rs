//! Patches: a scheme with its domain and control points, and what can be done with one.

mod boundary;
mod degree;
mod evaluate;
pub(crate) mod gb;
mod net;
mod normal;
mod representation;
mod ribbons;
mod roots;
mod shk;
mod warren;

pub use net::Patch;
pub(crate) use normal::normal_direction;
pub use ribbons::Ribbons;
pub(crate) use roots::with_derivatives;
