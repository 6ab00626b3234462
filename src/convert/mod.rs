//! Exact conversion: a scheme's formula under a target's charts, in the Bernstein basis.

mod advice;
mod conversion;
mod rotation;
mod table;
mod target;
mod weights;

pub(crate) use conversion::Plan;
pub use conversion::{Conversion, Piece};
pub use table::{Table, TablePiece};
pub use target::{ConvertOptions, Target};
pub use weights::WeightRange;
