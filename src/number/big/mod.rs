//! The big-integer back end. Both define the same functions, with the same results.

#[cfg(feature = "gmp")]
mod gmp;
#[cfg(not(feature = "gmp"))]
mod rust;

#[cfg(feature = "gmp")]
pub(super) use gmp::*;
#[cfg(not(feature = "gmp"))]
pub(super) use rust::*;
