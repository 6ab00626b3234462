//! The meaning of typed formulas: names, definitions, sums and functions become an [`Expr`], or a
//! combination of control points.

mod calls;
mod divisors;
mod expansion;
mod integrals;
mod limits;
mod names;
mod polynomial;
mod radical;
mod reader;
mod scope;
mod text;
mod value;

pub(crate) use divisors::Divisors;
pub(crate) use expansion::{check_divisors, is_zero_divisor};
pub(crate) use names::{Cycle, Names};
pub(crate) use polynomial::read_in;
pub(crate) use radical::square_root;
pub(crate) use reader::Reader;
pub(crate) use scope::Scope;
pub(crate) use text::{Reading, items, read};
pub(crate) use value::Value;
