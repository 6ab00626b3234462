//! The signs and the extremes of the control values in a Bézier map's last coordinate: a scalar
//! map's values, or a rational map's weights.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Bezier;
use super::fixed::{FixedPoint, Leading};
use crate::number::{Coordinates, Integer, Number};
use crate::parallel;

/// Values that one thread estimates at a time.
const BATCH: usize = 512;

/// A control value: its term of the form unless it is zero, and what it is to be divided by.
type Value = (Option<usize>, Integer);

/// A value's sign, and bounds on its *rank*, which grows with it. The rank of ±m·2^e, where
/// 1 ≤ m < 2, is ±(e + m)·2³² with e counted from far below. That of 0 is 0.
#[derive(Clone, Copy)]
struct Estimate {
    sign: Ordering,
    low: i128,
    high: i128,
}

impl Estimate {
    fn of_sign(sign: Ordering) -> Self {
        let [low, high] =
            [sign.is_lt(), sign.is_gt()].map(|is_open| i128::MAX * i128::from(is_open));
        Self { sign, low: -low, high }
    }

    /// For an integer over a positive divisor. `None` if the
    /// integer's error, which is below 2^`error_bits`, may be over half of it.
    fn of_quotient(
        (top, bits, is_negative): Leading,
        error_bits: usize,
        divisor: &Integer,
    ) -> Option<Self> {
        let sure_bits = bits.checked_sub(error_bits).filter(|&sure| sure >= 2)?;
        let (below, below_bits) = divisor.leading();
        let quotient = top / (below >> 32);
        let exponent = (1 << 64) + (bits + quotient.ilog2() as usize) as i128 - below_bits as i128;
        let rank = (exponent << 32) + i128::from(quotient << (32 - quotient.ilog2()));
        // A factor f moves a rank by at most 2³³·|ln f|. The short division has two roundings of 2⁻³¹.
        let slack = 16 + (1 << 35_usize.saturating_sub(sure_bits));
        let (sign, rank) =
            if is_negative { (Ordering::Less, -rank) } else { (Ordering::Greater, rank) };
        Some(Self { sign, low: rank - slack, high: rank + slack })
    }
}

impl Bezier {
    pub(crate) fn signs(&self) -> Vec<Ordering> {
        let values = self.terms().map(|(term, _)| (term, Integer::ONE)).collect_vec();
        self.estimates(&values).iter().map(|estimate| estimate.sign).collect()
    }

    /// The signs, and the least and the greatest value. Integer estimates with a known error settle
    /// nearly all comparisons, and the exact numbers settle the rest.
    pub(crate) fn signs_and_extremes(&self) -> (Vec<Ordering>, (Number, Number)) {
        let values = self.terms().collect_vec();
        let estimates = self.estimates(&values);
        let floor = estimates.iter().map(|own| own.high).min().unwrap_or(0);
        let ceiling = estimates.iter().map(|own| own.low).max().unwrap_or(0);
        let may_be_extreme = |own: &Estimate| own.low <= floor || own.high >= ceiling;
        let candidates = values.iter().zip(&estimates).filter(|(_, own)| may_be_extreme(own));
        let exact = |((term, multinomial), _): (&Value, _)| {
            term.map_or(Number::zero(), |term| {
                let denominator = &self.form.denominator * multinomial;
                Number::reduced(self.field(), self.last_numerator(term), denominator)
            })
        };
        let extremes = Number::extremes(&candidates.map(exact).collect_vec());
        (estimates.iter().map(|estimate| estimate.sign).collect(), extremes)
    }

    fn last_numerator(&self, term: usize) -> Coordinates {
        self.form.numerator(term, self.form.dimension - 1)
    }

    /// The values, all on one scale.
    fn estimates(&self, values: &[Value]) -> Vec<Estimate> {
        let fixed = FixedPoint::new(self, 0);
        let exact = |term| {
            let numerator = self.last_numerator(term);
            Estimate::of_sign(Number::unreduced(self.field(), numerator, Integer::ONE).sign())
        };
        let mut estimates = vec![Estimate::of_sign(Ordering::Equal); values.len()];
        let batch = |(values, estimates): (&[Value], &mut [Estimate])| {
            let mut numerator = fixed.reader();
            for ((term, divisor), estimate) in values.iter().zip(estimates) {
                let Some(term) = *term else { continue };
                let above = numerator(term, self.form.dimension - 1);
                *estimate = Estimate::of_quotient(above, fixed.error_bits, divisor)
                    .unwrap_or_else(|| exact(term));
            }
        };
        parallel::map(values.chunks(BATCH).zip(estimates.chunks_mut(BATCH)), batch);
        estimates
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Field;

    #[test]
    fn values_too_close_for_the_estimates_are_decided_exactly() -> crate::Result<()> {
        // The golden ratio's reciprocal has tiny powers with huge coefficients.
        let tiny = |exponent| Number::generator(Field::new(5)?).pow(exponent);
        let values = [
            tiny(400)?,
            -tiny(401)?,
            Number::zero(),
            -tiny(399)?,
            Number::one().minus(&tiny(300)?),
            Number::one().minus(&tiny(301)?),
        ];
        let curve = Bezier::curve(&values.clone().map(|value| vec![value]))?;
        let signs = values.iter().map(Number::sign).collect_vec();
        let large = Number::from(Integer::ONE.shl(900));
        let weighted = Bezier::curve(&values.clone().map(|value| vec![large.clone(), value]))?;
        for net in [curve, weighted] {
            assert_eq!(net.signs(), signs);
            let extremes = (values[3].clone(), values[5].clone());
            assert_eq!(net.signs_and_extremes(), (signs.clone(), extremes));
        }
        Ok(())
    }

    #[test]
    fn near_ties_are_ordered_at_every_distance_and_across_powers_of_two() -> crate::Result<()> {
        let golden = Number::generator(Field::new(5)?);
        for (exponent, centre) in itertools::iproduct!((0..200).step_by(3), [-1, 0, 1, 3]) {
            let step = golden.pow(exponent)?.scaled(centre * centre + 1, 7);
            // At degree 70 the binomials pass a word.
            let value =
                |k: i32| Number::from(centre).plus(&step.scaled((k * 29 + exponent) % 71 - 35, 35));
            let values = (0..71).map(value).collect_vec();
            let curve = Bezier::curve(&values.iter().map(|x| vec![x.clone()]).collect_vec())?;
            let signs = values.iter().map(Number::sign).collect_vec();
            assert_eq!(curve.signs_and_extremes(), (signs, Number::extremes(&values)));
        }
        Ok(())
    }
}
