//! Whether real numbers meet some conditions on the signs of polynomials.
//!
//! A [`Search`] first makes a [`System`] smaller by what its form shows, then tries methods that
//! are quick where they work, and last a cylindrical decomposition, which always works if it is
//! within the limits. Nothing here knows of polygons or of formulas.

mod bounds;
mod boxes;
mod cells;
mod differences;
mod equations;
mod line;
mod point;
mod projection;
mod range;
mod reductions;
mod search;
mod signs;
mod simplification;
mod system;
mod tensor;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use bounds::{Bits, Bounds};
pub(crate) use line::Stack;
pub(crate) use point::{Coordinate, Point};
pub(crate) use projection::critical_values;
pub(crate) use range::Range;
pub(crate) use search::Search;
pub(crate) use signs::Signs;
pub(crate) use system::{Sample, System};
