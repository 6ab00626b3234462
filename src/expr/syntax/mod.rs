//! The grammar of statements, typed polynomials and scheme files.

mod parser;
mod tree;

pub(crate) use parser::{Parser, THETA, error_at, parse};
pub(crate) use tree::{Definition, Form, Kind, Mention, Relation, Term};
