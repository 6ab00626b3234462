//! A bound on formulas' degree, read off their structure with nothing expanded.

use std::collections::BTreeMap;
use std::convert::Infallible;

use itertools::Itertools;

use super::{Expr, Memo, Operation};

/// A formula as a product of powers of unknown polynomials, each given by its position.
type Powers = BTreeMap<usize, i64>;

/// The degrees of those polynomials.
#[derive(Default)]
struct Factors(Vec<usize>);

impl Factors {
    /// What is common to `terms`, and the highest degree of what is left of one.
    fn split(&self, terms: &[Powers]) -> (Powers, usize) {
        let exponent = |term: &Powers, factor: &usize| term.get(factor).copied().unwrap_or(0);
        let lowest = |factor: &usize| {
            (*factor, terms.iter().map(|term| exponent(term, factor)).min().unwrap_or(0))
        };
        let common: Powers = terms.iter().flat_map(Powers::keys).unique().map(lowest).collect();
        let rest = |term: &Powers| {
            let degree = |(factor, low): (&usize, &i64)| {
                self.0[*factor].saturating_mul(exponent(term, factor).abs_diff(*low) as usize)
            };
            common.iter().map(degree).fold(0, usize::saturating_add)
        };
        let degree = terms.iter().map(rest).max().unwrap_or(0);
        (common.into_iter().filter(|(_, exponent)| *exponent != 0).collect(), degree)
    }

    fn of(&mut self, operation: &Operation, operands: &[Powers]) -> Powers {
        let (mut powers, new) = match operation {
            Operation::Constant(_) => (Powers::new(), 0),
            Operation::Variable(_) => (Powers::new(), 1),
            Operation::Sum => self.split(operands),
            Operation::Product | Operation::Power(_) => {
                let times = if let Operation::Power(exponent) = operation {
                    i64::from(*exponent)
                } else {
                    1
                };
                let all = operands
                    .iter()
                    .flatten()
                    .map(|(factor, exponent)| (*factor, exponent.saturating_mul(times)));
                (
                    all.into_grouping_map()
                        .reduce(|a, _, b| a.saturating_add(b))
                        .into_iter()
                        .collect(),
                    0,
                )
            }
        };
        if new > 0 {
            powers.insert(self.0.len(), 1);
            self.0.push(new);
        }
        powers
    }
}

/// A bound on the total degree of 1 and `formulas` over a common denominator.
pub(crate) fn degree_bound(formulas: &[Expr]) -> usize {
    let (mut factors, mut memo) = (Factors::default(), Memo::default());
    let mut all = vec![Powers::new()];
    for formula in formulas {
        let Ok(powers) = formula.fold(&mut memo, |operation, _, operands| {
            Ok::<_, Infallible>(factors.of(operation, &operands))
        });
        all.push(powers);
    }
    factors.split(&all).1
}
