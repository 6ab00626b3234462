//! Formulas, written once and then evaluated exactly, expanded, differentiated or compiled.

mod combination;
mod expression;
mod factored;
pub(crate) mod language;
pub(crate) mod syntax;

pub(crate) use combination::Combination;
pub use expression::Expr;
pub(crate) use expression::{Memo, Operation};
pub(crate) use factored::{Function, Functions};
pub(crate) use syntax::Relation;
