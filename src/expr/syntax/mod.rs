//! The grammar of statements, typed polynomials and scheme files.
//!
//! The parser makes a tree, and the resolver gives each name in it its meaning. No later pass
//! decides anything by a spelling.

mod characters;
mod latex;
mod parser;
mod resolver;
mod tree;
mod vocabulary;

pub(crate) use characters::{is_blank, is_line_end, is_name, plain_characters};
pub use latex::typeset;
pub(crate) use parser::{Parser, error_at};
pub(crate) use resolver::{Resolver, parse, parse_freely};
pub(crate) use tree::{
    Binder, BuiltIn, Definition, Form, Given, Indexed, Kind, Meaning, Name, Relation, Term,
};
pub(crate) use vocabulary::Vocabulary;
