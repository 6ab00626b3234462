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
