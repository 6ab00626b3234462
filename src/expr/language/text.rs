//! Reading a whole text.

use itertools::Itertools;

use super::{Divisors, Names, Reader, Scope};
use crate::expr::Expr;
use crate::expr::syntax::{Kind, Relation, parse};
use crate::{Result, limits};

/// A typed formula, point or comparison, read.
pub(crate) struct Reading {
    /// One formula, the coordinates of a point, or the sides of a comparison.
    pub formulas: Vec<Expr>,
    /// In a comparison, the relation between each formula and the next.
    pub relations: Vec<Relation>,
    pub divisors: Divisors,
}

pub(crate) fn read(text: &str, names: &dyn Names) -> Result<Reading> {
    let whole = parse(text, names.vocabulary())?.term;
    let mut reader = Reader::new(text, names, limits::OPERATIONS);
    let scope = match &whole.kind {
        Kind::Let(definitions, _) => reader.define(&Scope::default(), definitions)?,
        _ => Scope::default(),
    };
    let (terms, relations) = match &whole.body().kind {
        Kind::Tuple(terms) => (&terms[..], Vec::new()),
        Kind::Comparison(terms, relations) => (&terms[..], relations.clone()),
        _ => (std::slice::from_ref(whole.body()), Vec::new()),
    };
    let formulas = terms.iter().map(|term| reader.formula(term, &scope)).try_collect()?;
    Ok(Reading { formulas, relations, divisors: reader.divisors() })
}

/// The parts of a text between the separators that are in no brackets.
pub(crate) fn items<'a>(text: &'a str, separators: &str) -> Vec<&'a str> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        separators.contains(c) && depth == 0
    };
    text.split(is_separator).map(str::trim).collect()
}
