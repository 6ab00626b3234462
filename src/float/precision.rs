//! Evaluation to a chosen number of bits.

use crate::error::ensure;
use crate::number::Number;
use crate::scheme::Patch;
use crate::{Result, limits};

impl Patch {
    /// Returns the point at any (u, v) as decimals with the digits that `bits` bits amount to.
    ///
    /// They are the correctly rounded digits of the exact point.
    pub fn evaluate_to(&self, point: &[Number; 2], bits: usize) -> Result<Vec<String>> {
        ensure!(bits > 0, "the precision is at least 1 bit");
        let digits = bits.saturating_mul(30_103).div_ceil(100_000);
        limits::check("the number of digits", digits, limits::DIGITS)?;
        Ok(self.extrapolate(point)?.iter().map(|x| x.approximately(digits)).collect())
    }
}
