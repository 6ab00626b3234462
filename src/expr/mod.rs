//! Formulas, written once and then evaluated exactly, expanded, differentiated or compiled.

mod arithmetic;
mod combination;
mod degree;
mod expression;
mod factored;
pub(crate) mod integral;
mod intervals;
pub(crate) mod language;
pub(crate) mod limit;
mod margin;
mod powers;
mod question;
mod radical;
mod samples;
mod structure;
pub(crate) mod syntax;
mod variable;
mod vectors;
mod written;

pub(crate) use arithmetic::{Arithmetic, Found};
pub(crate) use combination::Combination;
pub use expression::Expr;
pub(crate) use expression::Memo;
pub(crate) use factored::{Function, Functions};
pub(crate) use intervals::Intervals;
pub(crate) use question::{Question, Reply};
pub(crate) use radical::Radical;
pub(crate) use structure::Structure;
pub(crate) use syntax::Relation;
pub(crate) use variable::{Variable, VertexPart};

pub(crate) use degree::degree_bound;
pub(crate) use samples::Samples;
