//! Interval arithmetic on MPFR: every operation rounds outwards, so the true value stays inside.

use itertools::iproduct;
use rug::Float;
use rug::float::Round;

use super::{Integer, Number, power};

const OUTWARDS: [Round; 2] = [Round::Down, Round::Up];

/// A lower and an upper bound, of one precision.
#[derive(Clone)]
pub(crate) struct Enclosure([Float; 2]);

impl Enclosure {
    pub(crate) fn new(value: &Number, bits: u32) -> Self {
        let shift = if value.is_rational() { 0 } else { bits as usize };
        let numerators = match value.numerators() {
            [rational] => [rational.clone(), rational.clone()],
            _ => value.numerator_bounds(shift),
        };
        let denominator = value.denominator().shl(shift);
        let fraction =
            |end: usize| rug::Rational::from((&*numerators[end].big(), &*denominator.big()));
        Self([0, 1].map(|end| Float::with_val_round(bits, fraction(end), OUTWARDS[end]).0))
    }

    fn bits(&self) -> u32 {
        self.0[0].prec()
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let sum = |end: usize| {
            Float::with_val_round(self.bits(), &self.0[end] + &other.0[end], OUTWARDS[end])
        };
        Self([0, 1].map(|end| sum(end).0))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let products = |round| {
            iproduct!(&self.0, &other.0)
                .map(move |(a, b)| Float::with_val_round(self.bits(), a * b, round).0)
        };
        let infinity = Float::with_val(self.bits(), f64::INFINITY);
        Self([
            products(Round::Down).fold(infinity.clone(), |least, x| least.min(&x)),
            products(Round::Up).fold(-infinity, |greatest, x| greatest.max(&x)),
        ])
    }

    /// `None` for a power below 1 of an interval that holds 0.
    pub(crate) fn pow(&self, exponent: i32) -> Option<Self> {
        let product = power(self, exponent.unsigned_abs() as usize, Self::times);
        let product = product.unwrap_or_else(|| Self::new(&Number::one(), self.bits()));
        if exponent > 0 {
            return Some(product);
        }
        let reciprocal = |end: usize| {
            Float::with_val_round(self.bits(), product.0[1 - end].recip_ref(), OUTWARDS[end])
        };
        (product.0[0] > 0 || product.0[1] < 0).then(|| Self([0, 1].map(|end| reciprocal(end).0)))
    }

    /// The decimal that every number of the interval rounds to, if there is one.
    pub(crate) fn to_decimal(&self, digits: usize) -> Option<String> {
        let [low, high] = self.0.each_ref().map(|end| {
            let (above, below) = end.to_rational()?.into_numer_denom();
            Some(
                Number::ratio(Integer::from_big(above), Integer::from_big(below))
                    .approximately(digits),
            )
        });
        low.filter(|low| Some(low) == high.as_ref())
    }
}
