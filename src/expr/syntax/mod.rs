//! The grammar of statements, typed polynomials and scheme files.

mod latex;
mod parser;
mod tree;

pub use latex::typeset;
pub(crate) use parser::{Parser, THETA, error_at, parse};
pub(crate) use tree::{Definition, Form, Kind, Mention, Relation, Term};
