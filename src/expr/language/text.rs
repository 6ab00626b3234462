//! Reading a whole text.

use itertools::Itertools;

use super::{Divisors, Names, Reader, Scope, Value};
use crate::error::invalid;
use crate::expr::integral::Integral;
use crate::expr::syntax::{BuiltIn, Kind, Meaning, Relation, Term, parse};
use crate::expr::{Expr, Variable};
use crate::reals::Signs;
use crate::{Result, limits};

/// A typed formula, point or statement, read.
#[derive(Default)]
pub(crate) struct Reading {
    /// One formula, the coordinates of a point, or the sides of all comparisons.
    pub formulas: Vec<Expr>,
    /// In a statement, the relation between each formula and the next; none where a new comparison starts.
    pub relations: Vec<Option<Relation>>,
    /// What a statement assumes: the signs of some formulas.
    pub hypotheses: Vec<(Expr, Signs)>,
    pub divisors: Divisors,
    pub integrals: Vec<Integral>,
}

impl Reading {
    pub(crate) fn comparisons(&self) -> impl Iterator<Item = (&Expr, Relation, &Expr)> {
        let pairs = self.formulas.iter().tuple_windows().zip(&self.relations);
        pairs.filter_map(|((left, right), relation)| Some((left, (*relation)?, right)))
    }
}

impl<'a> Reader<'a> {
    /// Adds a statement's comparisons to a reading.
    pub(crate) fn statement(
        &mut self,
        term: &'a Term,
        scope: &Scope<'a>,
        reading: &mut Reading,
    ) -> Result<()> {
        let spent = self.spend(1);
        self.at(term, spent)?;
        match &term.kind {
            Kind::Comparison(terms, relations) => {
                reading.relations.extend((!reading.formulas.is_empty()).then_some(None));
                reading.relations.extend(relations.iter().copied().map(Some));
                terms.iter().try_for_each(|term| {
                    self.formula(term, scope).map(|formula| reading.formulas.push(formula))
                })
            }
            Kind::Logic(alternatives) if let [all] = &alternatives[..] => {
                all.iter().try_for_each(|term| self.statement(term, scope, reading))
            }
            Kind::Let(definitions, body) => {
                let scope = self.define(scope, definitions)?;
                self.statement(body, &scope, reading)
            }
            Kind::Assume(pair) => {
                let mut assumed = Reading::default();
                self.statement(&pair[0], scope, &mut assumed)?;
                let is_integral = |own: &Variable| matches!(own, Variable::Integral(_));
                if Expr::variables(&assumed.formulas).iter().any(is_integral) {
                    return self.at(
                        &pair[0],
                        Err(invalid!("a hypothesis takes only integrals that are exact")),
                    );
                }
                let signs = assumed
                    .comparisons()
                    .map(|(left, relation, right)| (left - right, relation.signs()));
                reading.hypotheses.extend(signs);
                self.statement(&pair[1], scope, reading)
            }
            Kind::Name(name, arguments) if name.meaning == Meaning::BuiltIn(BuiltIn::All) => {
                let usage = || invalid!("write {}", BuiltIn::All.usage());
                let (counter, range, body) = match &arguments[..] {
                    [counter, body] => {
                        (counter, 0..=self.at(term, self.names.sides())? as i64 - 1, body)
                    }
                    [counter, first, last, body] => {
                        (counter, self.integer(first, scope)?..=self.integer(last, scope)?, body)
                    }
                    _ => return self.at(term, Err(usage())),
                };
                let counter = self.at(counter, counter.plain_name().ok_or_else(usage))?;
                range.map(Value::from).try_for_each(|value| {
                    self.statement(body, &scope.with(counter, value), reading)
                })
            }
            Kind::Logic(_) => self.at(
                term,
                Err(invalid!("statements join with `and`; `or` stands only in a condition")),
            ),
            _ => self.at(term, Err(invalid!("expected a comparison"))),
        }
    }
}

pub(crate) fn read(text: &str, names: &dyn Names) -> Result<Reading> {
    let whole = parse(text, names.vocabulary())?.term;
    let fits = |reading: &Reading| {
        let all = reading.formulas.iter().chain(reading.hypotheses.iter().map(|(own, _)| own));
        Expr::common_field(names.field(), all).is_ok()
    };
    let reading = read_term(&whole, Reader::new(text, names, limits::OPERATIONS))?;
    if fits(&reading) {
        return Ok(reading);
    }
    // The roots of several numbers may lie in no one field within the limits.
    let again = read_term(&whole, Reader::new(text, names, limits::OPERATIONS).keeping_roots());
    Ok(again.ok().filter(fits).unwrap_or(reading))
}

fn read_term<'a>(whole: &'a Term, mut reader: Reader<'a>) -> Result<Reading> {
    let mut reading = Reading::default();
    let scope = match &whole.kind {
        Kind::Let(definitions, _) => reader.define(&Scope::default(), definitions)?,
        _ => Scope::default(),
    };
    if whole.is_statement() {
        reader.statement(whole.body(), &scope, &mut reading)?;
    } else {
        let terms = if let Kind::Tuple(terms) = &whole.body().kind {
            terms
        } else {
            std::slice::from_ref(whole.body())
        };
        reading.formulas = terms.iter().map(|term| reader.formula(term, &scope)).try_collect()?;
    }
    // What is claimed for no value of a counter holds.
    if reading.formulas.is_empty() {
        (reading.formulas, reading.relations) = (vec![0.into(); 2], vec![Some(Relation::Equal)]);
    }
    Ok(Reading { divisors: reader.divisors(), integrals: reader.integrals, ..reading })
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
