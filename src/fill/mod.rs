//! Fills: the patch of a scheme that has given ribbons, or another patch's.

mod biharmonic;
mod gb;
mod reading;
mod ribbons;

pub use gb::GbParts;
