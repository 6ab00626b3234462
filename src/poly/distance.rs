//! How far apart two maps can be.

use itertools::Itertools;

use super::{Bezier, Simplex};
use crate::number::Number;
use crate::{Result, limits};

/// Elevation brings a net nearer to its map. It goes this far at most, and to so many points.
const ELEVATION: usize = 128;
const POINTS: usize = 1200;
/// The products of rational numbers that a common denominator may take.
const PRODUCTS: usize = 100_000_000;

/// The root of a positive number, rounded up to three digits.
fn root_above(mut square: Number) -> Number {
    let mut unit = Number::one();
    while square.compare(&10_000.into()).is_lt() {
        (square, unit) = (square.scaled(100, 1), unit.scaled(1, 10));
    }
    while square.compare(&1_000_000.into()).is_ge() {
        (square, unit) = (square.scaled(1, 100), unit.scaled(10, 1));
    }
    let digits = (100..1000_usize).collect_vec();
    unit.scaled(100 + digits.partition_point(|&x| square.compare(&(x * x).into()).is_gt()), 1)
}

impl Bezier {
    /// The difference from a map of no higher degrees. Its denominator is often a factor of this one's.
    fn less(&self, lower: &Self) -> Result<Self> {
        if self.rational && lower.rational {
            let ((a, b), (c, d)) = (self.fraction(), lower.fraction());
            if let Some(factor) = b.divided(&d) {
                return Ok(self.with_form(a.sub(&c.mul(&factor)?)?.stacked(&b)));
            }
            let products =
                (b.term_count() * d.term_count()).saturating_mul(self.field().degree().pow(2));
            limits::check("the number of products for a common denominator", products, PRODUCTS)?;
        }
        self.sub(lower)
    }

    /// A short decimal that the distance from a map of no higher degrees does not pass, wherever both
    /// are defined. It rests on the convex hull property, so there is none if weights differ in sign.
    pub(crate) fn distance_bound(&self, lower: &Self) -> Result<Option<Number>> {
        let difference = self.less(lower)?;
        let is_small = |&step: &usize| {
            let raised = |own: &Simplex| Simplex { degree: own.degree + step, ..*own };
            Simplex::count_points(&difference.shape.iter().map(raised).collect_vec())
                .is_ok_and(|count| count <= POINTS)
        };
        let step = (0..=ELEVATION).take_while(is_small).last().unwrap_or(0);
        let net = difference.elevate(&vec![step; difference.shape.len()])?;
        let (mut bound, mut signs) = (Number::zero(), Vec::new());
        for mut point in net.each_point(Number::unreduced) {
            let weight = point.pop_if(|_| net.rational).unwrap_or_else(Number::one);
            let square = Number::total(&point.iter().map(|x| x.times(x)).collect_vec());
            signs.extend((!weight.is_zero()).then(|| weight.sign()));
            let allowed = bound.times(&weight);
            if square.compare(&allowed.times(&allowed)).is_gt() {
                let Ok(square) = square.over(&weight.times(&weight)) else { return Ok(None) };
                bound = root_above(square);
            }
        }
        Ok(signs.iter().all_equal().then_some(bound))
    }
}
