//! The signs and the extremes of a scalar Bézier map's control values.

use std::cmp::Ordering;

use itertools::Itertools;
use rayon::prelude::*;

use super::Bezier;
use crate::number::{Integer, Number};

/// Bits beyond those that the multinomials take, so that most estimates fit a word.
const PRECISION: usize = 56;
/// An estimate's error: under 1 each for the powers of θ, a shift and a division.
const SLACK: i32 = 3;

impl Bezier {
    /// The signs of a scalar map's control values.
    pub(crate) fn signs(&self) -> Vec<Ordering> {
        let terms = self.terms().map(|(term, _)| term).collect_vec();
        let estimate = self.form.estimates(self.estimate_bits());
        let sign = |term| self.sign_of(term, &estimate(term, &Integer::ONE));
        terms
            .into_par_iter()
            .with_min_len(500)
            .map(|term| term.map_or(Ordering::Equal, sign))
            .collect()
    }

    /// The same, and the least and the greatest value. Integer estimates with a known error settle
    /// nearly all comparisons, and the exact numbers settle the rest.
    pub(crate) fn signs_and_extremes(&self) -> (Vec<Ordering>, (Number, Number)) {
        let (terms, estimate) =
            (self.terms().collect_vec(), self.form.estimates(self.estimate_bits()));
        let survey = |(term, multinomial): &(Option<usize>, Integer)| match *term {
            Some(term) => {
                let value = estimate(term, multinomial);
                (self.sign_of(term, &value), value)
            }
            None => (Ordering::Equal, Integer::ZERO),
        };
        let (signs, values): (Vec<_>, Vec<_>) =
            terms.par_iter().with_min_len(500).map(survey).unzip();
        let (least, greatest) =
            values.iter().minmax().into_option().unwrap_or((&Integer::ZERO, &Integer::ZERO));
        let (floor, ceiling) = (least + &(2 * SLACK).into(), greatest - &(2 * SLACK).into());
        let candidates =
            terms.iter().zip(&values).filter(|(_, value)| **value <= floor || **value >= ceiling);
        let exact = |((term, multinomial), _): (&(Option<usize>, Integer), _)| {
            term.map_or(Number::zero(), |term| {
                Number::reduced(
                    self.field(),
                    self.form.numerator(term, 0),
                    &self.form.denominator * multinomial,
                )
            })
        };
        (signs, Number::extremes(&candidates.map(exact).collect_vec()))
    }

    pub(super) fn estimate_bits(&self) -> usize {
        let multinomial = self.shape.iter().map(|s| s.degree * (s.dimension.ilog2() as usize + 1));
        // Where the conjugates are far larger than the values, the coordinates nearly cancel.
        let cancelled = self.form.numerators.bits().saturating_sub(self.form.denominator.bits());
        PRECISION + multinomial.sum::<usize>().max(cancelled)
    }

    fn sign_of(&self, term: usize, estimate: &Integer) -> Ordering {
        match estimate.to_i64() {
            Some(small) if small.unsigned_abs() <= SLACK as u64 => {
                Number::unreduced(self.field(), self.form.numerator(term, 0), Integer::ONE).sign()
            }
            _ if estimate.is_negative() => Ordering::Less,
            _ => Ordering::Greater,
        }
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
        assert_eq!(curve.signs(), signs);
        assert_eq!(curve.signs_and_extremes(), (signs, (values[3].clone(), values[5].clone())));
        Ok(())
    }
}
