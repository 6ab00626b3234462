//! A net's numerators as real numbers in fixed point, with a bound on their error.

use super::{Bezier, Polynomial};
use crate::number::Integer;
use crate::number::packed::Factor;

/// Bits beyond those that the multinomials take.
const PRECISION: usize = 56;

/// A number's leading 64 bits, its length in binary, and whether it is negative.
pub(super) type Leading = (u64, usize, bool);

pub(super) struct FixedPoint<'a> {
    /// A result is the number times 2 to this power.
    pub bits: usize,
    /// The length in binary of a bound on its error.
    pub error_bits: usize,
    /// A bound on its own length.
    length: usize,
    powers: Vec<Factor>,
    form: &'a Polynomial,
}

impl<'a> FixedPoint<'a> {
    pub(super) fn new(net: &'a Bezier, spare_bits: usize) -> Self {
        let multinomial = net.shape.iter().map(|s| s.degree * (s.dimension.ilog2() as usize + 1));
        let longest = net.form.numerators.bits();
        // Where the conjugates are far larger than the values, the coordinates nearly cancel.
        let cancelled = longest.saturating_sub(net.form.denominator.bits());
        let bits = PRECISION + spare_bits + multinomial.sum::<usize>().max(cancelled);
        let powers = net.field().fixed_point_powers(bits);
        let norm = powers.iter().fold(Integer::ZERO, |norm, power| norm + power.abs());
        Self {
            bits,
            // Each power is off by less than 2.
            error_bits: longest + Integer::from(2 * net.field().degree()).bits(),
            length: longest + norm.bits(),
            powers: powers.iter().map(Factor::from).collect(),
            form: &net.form,
        }
    }

    /// What gives the numerator of a term's coordinate.
    pub(super) fn reader(&self) -> impl FnMut(usize, usize) -> Leading {
        let mut scratch = vec![0; 2 * (self.length / 64 + 1)];
        move |term, coordinate| {
            let first = term * self.form.block() + coordinate * self.powers.len();
            self.form.numerators.leading_of_sum(first, &self.powers, &mut scratch)
        }
    }
}
