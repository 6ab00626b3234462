//! Exact matrices between bases. A basis is a list of functions, and a matrix writes one list in another.
//!
//! ```
//! use polypatch::basis::{Basis, Matrix, MatrixOptions, Rewriting};
//! let (power, bernstein) = (Basis::typed("power(2)"), Basis::typed("bernstein(2)"));
//! let Rewriting::Matrix(matrix) = Matrix::between(&power, &bernstein, &MatrixOptions::default())? else {
//!     panic!("the two bases span the same functions");
//! };
//! assert_eq!(matrix.entries[1][1].to_string(), "1/2");
//! # Ok::<(), polypatch::Error>(())
//! ```

mod classical;
mod fit;
mod flat;
mod gap;
mod integral;
mod knots;
mod list;
mod matrix;
mod net;
mod pieces;
mod ring;
mod setting;
mod solve;
mod table;
mod validity;
mod value;

pub(crate) use flat::{Direction, Flat};
pub use gap::Gap;
pub use list::Basis;
pub(crate) use matrix::DIGITS;
pub use matrix::{Matrix, MatrixOptions, Rewriting};
pub(crate) use net::Cells;
pub use net::Net;
pub use table::{SymbolicPiece, SymbolicTable};
pub use validity::Validity;
pub(crate) use value::Notation;
pub use value::Value;
