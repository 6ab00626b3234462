//! A bound on formulas' degree, read off their structure with nothing expanded.

use std::convert::Infallible;

use itertools::Itertools;

use super::powers::{Powers, merged, raised};
use super::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::Number;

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
            let left = merged(term, &common, i64::saturating_sub);
            left.iter().map(degree).fold(0, usize::saturating_add)
        };
        let degree = terms.iter().map(rest).max().unwrap_or(0);
        (common, degree)
    }

    /// `powers` times a new factor of this degree.
    fn with_factor(&mut self, (mut powers, degree): (Powers, usize)) -> Found<Self> {
        if degree > 0 {
            powers.push((self.0.len(), 1));
            self.0.push(degree);
        }
        Ok(powers)
    }
}

impl Arithmetic for Factors {
    type Value = Powers;
    type Error = Infallible;

    fn constant(&mut self, _: &Number) -> Found<Self> {
        Ok(Powers::new())
    }

    fn variable(&mut self, _: Variable) -> Found<Self> {
        self.with_factor((Powers::new(), 1))
    }

    fn sum(&mut self, terms: Vec<Powers>) -> Found<Self> {
        self.with_factor(self.split(&terms))
    }

    fn product(&mut self, factors: Vec<Powers>) -> Found<Self> {
        Ok(all_merged(&factors, i64::saturating_add))
    }

    fn power(&mut self, base: Powers, exponent: i32) -> Found<Self> {
        Ok(raised(&base, exponent))
    }

    fn radical(&mut self, _: Radical, operand: Powers) -> Found<Self> {
        Ok(operand)
    }
}

/// A bound on the total degree of 1 and `formulas` over a common denominator.
pub(crate) fn degree_bound(formulas: &[Expr]) -> usize {
    let (mut factors, mut memo) = (Factors::default(), Memo::default());
    let mut all = vec![Powers::new()];
    all.extend(formulas.iter().flat_map(|formula| formula.evaluate(&mut factors, &mut memo)));
    factors.split(&all).1
}
