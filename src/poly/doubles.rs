//! A net's control values, correctly rounded.

use super::Bezier;
use super::fixed::FixedPoint;
use crate::Result;
use crate::number::Number;

/// Leading bits of a numerator, a denominator and a multinomial, are each off by under 2⁻⁶³. With the
/// other roundings a quotient of 64 bits is off by under 12.
const SLACK: u128 = 16;

impl Bezier {
    /// Returns the nearest double to each coordinate of each of [`Self::points`], in order. Fails
    /// if one is infinite.
    pub fn to_f64(&self) -> Result<Vec<f64>> {
        let (form, fixed) = (&self.form, FixedPoint::new(self, 80));
        let (bits, error) = (fixed.bits, fixed.error_bits);
        let mut numerator = fixed.reader();
        let (common, common_bits) = form.denominator.leading();
        let mut doubles = Vec::with_capacity(form.len * form.dimension);
        for (term, multinomial) in self.terms() {
            let Some(term) = term else {
                doubles.resize(doubles.len() + form.dimension, 0.0);
                continue;
            };
            let (own, own_bits) = multinomial.leading();
            let product = u128::from(common) * u128::from(own);
            let spare = product.leading_zeros();
            let (below, below_bits) =
                (product << spare >> 64, common_bits + own_bits - spare as usize);
            for c in 0..form.dimension {
                let (above, above_bits, is_negative) = numerator(term, c);
                let quotient = (u128::from(above) << 63) / below;
                let [low, high] = [quotient.saturating_sub(SLACK), quotient + SLACK]
                    .map(|x| (x >> 1) as u64 as f64);
                let exponent = above_bits as i64 - (below_bits + bits + 62) as i64;
                // If both ends of the interval round alike, so does the value. Otherwise it is worked out.
                if above_bits >= error + 65 && low == high && (-1000..900).contains(&exponent) {
                    let signed = if is_negative { -low } else { low };
                    doubles.push(libm::scalbn(signed, exponent as i32));
                } else {
                    let denominator = &form.denominator * &multinomial;
                    let exact = Number::unreduced(form.field, form.numerator(term, c), denominator);
                    doubles.push(exact.to_f64()?);
                }
            }
        }
        Ok(doubles)
    }
}
