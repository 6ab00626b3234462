//! The signs and the extremes of the control values in a Bézier map's last coordinate: a scalar
//! map's values, or a rational map's weights.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Bezier;
use super::fixed::FixedPoint;
use crate::number::packed::Grid;
use crate::number::{Coordinates, Integer, Number};
use crate::parallel;

/// An estimate's error: under 1 each for the powers of θ, a shift and a division.
const SLACK: i32 = 3;
/// Values that are estimated together.
const BATCH: usize = 512;

/// A control value: its term of the form unless it is zero, and what it is to be divided by.
type Value = (Option<usize>, Integer);

impl Bezier {
    pub(crate) fn signs(&self) -> Vec<Ordering> {
        let values = self.terms().map(|(term, _)| (term, Integer::ONE)).collect_vec();
        self.signs_of(&values, &self.estimates(&values))
    }

    /// The signs, and the least and the greatest value. Integer estimates with a known error settle
    /// nearly all comparisons, and the exact numbers settle the rest.
    pub(crate) fn signs_and_extremes(&self) -> (Vec<Ordering>, (Number, Number)) {
        let values = self.terms().collect_vec();
        let estimates = self.estimates(&values);
        let (least, greatest) =
            estimates.iter().minmax().into_option().unwrap_or((&Integer::ZERO, &Integer::ZERO));
        let (floor, ceiling) = (least + &(2 * SLACK).into(), greatest - &(2 * SLACK).into());
        let candidates =
            values.iter().zip(&estimates).filter(|(_, own)| **own <= floor || **own >= ceiling);
        let exact = |((term, multinomial), _): (&Value, _)| {
            term.map_or(Number::zero(), |term| {
                let denominator = &self.form.denominator * multinomial;
                Number::reduced(self.field(), self.last_numerator(term), denominator)
            })
        };
        let extremes = Number::extremes(&candidates.map(exact).collect_vec());
        (self.signs_of(&values, &estimates), extremes)
    }

    fn last_numerator(&self, term: usize) -> Coordinates {
        self.form.numerator(term, self.form.dimension - 1)
    }

    /// The values on one scale, on which each is off by less than [`SLACK`].
    fn estimates(&self, values: &[Value]) -> Vec<Integer> {
        let (fixed, length) = (FixedPoint::new(self, 0), self.field().degree());
        let last = |term: usize| Grid {
            first: (term + 1) * self.form.block() - length,
            lines: 1,
            length,
            step: 1,
        };
        let mut estimates = vec![Integer::ZERO; values.len()];
        let batch = |(values, estimates): (&[Value], &mut [Integer])| {
            let terms = values.iter().filter_map(|(term, _)| *term);
            let count = terms.clone().count();
            let sums =
                fixed.of(&self.form.numerators.gathered(count * length, terms.map(last)), count);
            let present = values.iter().zip(estimates).filter(|((term, _), _)| term.is_some());
            for (index, ((_, divisor), estimate)) in present.enumerate() {
                *estimate = sums.quotient(index, fixed.error_bits, divisor);
            }
        };
        parallel::map(values.chunks(BATCH).zip(estimates.chunks_mut(BATCH)), batch);
        estimates
    }

    fn signs_of(&self, values: &[Value], estimates: &[Integer]) -> Vec<Ordering> {
        let sign = |((term, _), estimate): (&Value, &Integer)| match (*term, estimate.to_i64()) {
            (None, _) => Ordering::Equal,
            (Some(term), Some(small)) if small.unsigned_abs() <= SLACK as u64 => {
                Number::unreduced(self.field(), self.last_numerator(term), Integer::ONE).sign()
            }
            _ if estimate.is_negative() => Ordering::Less,
            _ => Ordering::Greater,
        };
        parallel::map(values.iter().zip(estimates), sign)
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
}
