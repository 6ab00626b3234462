//! The meaning of typed formulas: names, definitions, sums and functions become an [`Expr`], or a
//! combination of control points.

mod calls;
mod polynomial;
mod radical;
mod reader;
mod scope;
mod value;

pub(crate) use reader::{Cycle, Names, Reader, Reading, check_divisors, read};
pub(crate) use scope::Scope;
pub(crate) use value::Value;
