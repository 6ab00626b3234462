//! A bound on formulas' degree, read off their structure with nothing expanded.

use std::convert::Infallible;

use itertools::Itertools;

use super::powers::{Powers, merged, raised};
use super::{Expr, Memo, Operation};

/// The degrees of unknown polynomials, of whose [`Powers`] each formula is a product.
#[derive(Default)]
struct Factors(Vec<usize>);

/// Pairwise, so that a long product takes no quadratic time.
fn all_merged(all: &[Powers], merge: fn(i64, i64) -> i64) -> Powers {
    all.iter().cloned().tree_reduce(|a, b| merged(&a, &b, merge)).unwrap_or_default()
}

impl Factors {
    /// What is common to `terms`, and the highest degree of what is left of one.
    fn split(&self, terms: &[Powers]) -> (Powers, usize) {
        let common = all_merged(terms, i64::min);
        let degree = |&(factor, e): &(usize, i64)| self.0[factor].saturating_mul(e as usize);
        let rest = |term: &Powers| {
            merged(term, &common, i64::saturating_sub)
                .iter()
                .map(degree)
                .fold(0, usize::saturating_add)
        };
        let degree = terms.iter().map(rest).max().unwrap_or(0);
        (common, degree)
    }

    fn of(&mut self, operation: &Operation, operands: &[Powers]) -> Powers {
        let (mut powers, new) = match operation {
            Operation::Constant(_) => (Powers::new(), 0),
            Operation::Variable(_) => (Powers::new(), 1),
            Operation::Sum => self.split(operands),
            Operation::Product => (all_merged(operands, i64::saturating_add), 0),
            Operation::Power(exponent) => (raised(&operands[0], *exponent), 0),
        };
        if new > 0 {
            powers.push((self.0.len(), 1));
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
