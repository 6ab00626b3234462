//! Formulas in doubles, which only spare exact evaluations in the search for a counterexample.

use crate::expr::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::{Number, power};

/// A double, and a rough bound on its error in units of the last place of 1.
type Estimate = (f64, f64);

const ONE: Estimate = (1.0, 0.0);

fn times((a, x): Estimate, (b, y): Estimate) -> Estimate {
    (a * b, x * b.abs() + y * a.abs())
}

/// Estimates at one point.
pub(crate) struct Estimates<'a>(pub &'a [Number]);

impl Arithmetic for Estimates<'_> {
    type Value = Estimate;
    type Error = ();

    fn constant(&mut self, value: &Number) -> Found<Self> {
        value.to_f64().map(|x| (x, x.abs())).map_err(drop)
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        self.constant(variable.entry(self.0).ok_or(())?)
    }

    fn sum(&mut self, terms: Vec<Estimate>) -> Found<Self> {
        Ok(terms.iter().fold((0.0, 0.0), |(a, x), (b, y)| (a + b, x + y)))
    }

    fn product(&mut self, factors: Vec<Estimate>) -> Found<Self> {
        Ok(factors.into_iter().fold(ONE, times))
    }

    fn power(&mut self, (a, x): Estimate, exponent: i32) -> Found<Self> {
        let base = if exponent < 0 { (1.0 / a, x / (a * a)) } else { (a, x) };
        Ok(power(&base, exponent.unsigned_abs() as usize, |a, b| times(*a, *b)).unwrap_or(ONE))
    }

    fn radical(&mut self, kind: Radical, (a, x): Estimate) -> Found<Self> {
        Ok(match kind {
            Radical::Root => (a.sqrt(), a.sqrt() + x / a.sqrt()),
            Radical::Magnitude => (a.abs(), x),
        })
    }
}

/// Whether doubles put a formula well above zero at a point. That decides nothing.
pub(super) fn looks_positive(formula: &Expr, point: &[Number]) -> bool {
    let estimate = formula.evaluate(&mut Estimates(point), &mut Memo::default());
    estimate.is_ok_and(|(value, error)| value > 4.0 * f64::EPSILON * error)
}
