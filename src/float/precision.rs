//! Evaluation to a chosen number of bits.

use crate::error::ensure;
use crate::number::Number;
use crate::scheme::Patch;
use crate::{Result, limits};

impl Patch {
    /// Returns the point at any (u, v) as decimals with the digits that `bits` bits amount to.
    ///
    /// They are the correctly rounded digits of the exact point, with or without the feature `gmp`.
    pub fn evaluate_to(&self, point: &[Number; 2], bits: usize) -> Result<Vec<String>> {
        ensure!(bits > 0, "the precision is at least 1 bit");
        let digits = bits.saturating_mul(30_103).div_ceil(100_000);
        limits::check("the number of digits", digits, limits::DIGITS)?;
        #[cfg(feature = "gmp")]
        if let Some(decimals) = mpfr::decimals(self, point, bits, digits) {
            return Ok(decimals);
        }
        Ok(self.extrapolate(point)?.iter().map(|x| x.approximately(digits)).collect())
    }
}

#[cfg(feature = "gmp")]
mod mpfr {
    use crate::expr::{Expr, Memo, Operation};
    use crate::number::{Enclosure, Number};
    use crate::scheme::Patch;

    /// Room for the intervals to widen in the course of a formula.
    const GUARD_BITS: usize = 128;

    /// The patch's formula in intervals. `None` where they leave a digit open: at a tie, at a
    /// coordinate that cancels to 0, and where the formula divides by 0.
    pub(super) fn decimals(
        patch: &Patch,
        point: &[Number; 2],
        bits: usize,
        digits: usize,
    ) -> Option<Vec<String>> {
        patch.field().common(Number::common_field(point).ok()?).ok()?;
        let (bits, mut memo) = (u32::try_from(bits + GUARD_BITS).ok()?, Memo::default());
        let step = |operation: &Operation, _: &[Expr], operands: Vec<Enclosure>| {
            let value = match operation {
                Operation::Constant(value) => Some(Enclosure::new(value, bits)),
                Operation::Variable(variable) => {
                    variable.entry(point).map(|x| Enclosure::new(x, bits))
                }
                Operation::Sum => operands.into_iter().reduce(|a, b| a.plus(&b)),
                Operation::Product => operands.into_iter().reduce(|a, b| a.times(&b)),
                Operation::Power(exponent) => operands[0].pow(*exponent),
            };
            value.ok_or(())
        };
        let formulas = patch.formulas().ok()?;
        formulas
            .iter()
            .map(|formula| formula.fold(&mut memo, step).ok()?.to_decimal(digits))
            .collect()
    }

    #[test]
    fn intervals_give_the_exact_digits_or_none() -> crate::Result<()> {
        let patch = crate::examples::patch("five-sided-hole")?;
        let point = [Number::ratio(3, 7), Number::ratio(5, 11)];
        let exact = patch.evaluate(&point)?.iter().map(|x| x.approximately(300)).collect();
        assert_eq!(decimals(&patch, &point, 1000, 300), Some(exact));
        assert_eq!(decimals(&patch, &point, 100, 300), None);
        Ok(())
    }
}
