//! Evaluation to a chosen number of bits.

use crate::error::ensure;
use crate::number::Number;
use crate::patch::Patch;
use crate::{Result, limits};

impl Patch {
    /// Returns the point at any (u, v) as decimals with the digits that `bits` bits amount to.
    ///
    /// They are the correctly rounded digits of the exact point, with or without the feature `gmp`.
    /// If the formula has roots, they are those of a point that agrees with it to 200 more bits.
    pub fn evaluate_to(&self, point: &[Number; 2], bits: usize) -> Result<Vec<String>> {
        ensure!(bits > 0, "the precision is at least 1 bit");
        let digits = bits.saturating_mul(30_103).div_ceil(100_000);
        limits::check("the number of digits", digits, limits::DIGITS)?;
        #[cfg(feature = "gmp")]
        if let Some(decimals) = mpfr::decimals(self, point, bits, digits) {
            return Ok(decimals);
        }
        Ok(self.derivatives_to(point, 0, bits + 200)?[0]
            .iter()
            .map(|x| x.approximately(digits))
            .collect())
    }
}

#[cfg(feature = "gmp")]
pub(crate) mod mpfr {
    use crate::expr::{Arithmetic, Found, Memo, Radical, Variable};
    use crate::number::{Enclosure, Number};
    use crate::patch::Patch;

    /// Room for the intervals to widen in the course of a formula.
    const GUARD_BITS: usize = 128;

    /// Intervals of so many bits around the values at one point.
    pub(crate) struct Intervals<'a> {
        pub point: &'a [Number],
        pub bits: u32,
    }

    impl Arithmetic for Intervals<'_> {
        type Value = Enclosure;
        type Error = ();

        fn constant(&mut self, value: &Number) -> Found<Self> {
            Ok(Enclosure::new(value, self.bits))
        }

        fn variable(&mut self, variable: Variable) -> Found<Self> {
            self.constant(variable.entry(self.point).ok_or(())?)
        }

        fn sum(&mut self, terms: Vec<Enclosure>) -> Found<Self> {
            terms.into_iter().reduce(|a, b| a.plus(&b)).ok_or(())
        }

        fn product(&mut self, factors: Vec<Enclosure>) -> Found<Self> {
            factors.into_iter().reduce(|a, b| a.times(&b)).ok_or(())
        }

        fn power(&mut self, base: Enclosure, exponent: i32) -> Found<Self> {
            base.pow(exponent).ok_or(())
        }

        fn radical(&mut self, _: Radical, _: Enclosure) -> Found<Self> {
            Err(())
        }
    }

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
        let mut intervals = Intervals { point, bits };
        let formulas = patch.formulas().ok()?;
        formulas
            .iter()
            .map(|formula| formula.evaluate(&mut intervals, &mut memo).ok()?.to_decimal(digits))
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
