//! A net's numerators as real numbers in fixed point, with a bound on their error.

use smallvec::smallvec;

use super::Bezier;
use crate::number::Integer;
use crate::number::packed::{Column, Entry, Packed};

/// Bits beyond those that the multinomials take, so that most estimates fit a word.
const PRECISION: usize = 56;

pub(super) struct FixedPoint {
    /// A result is the number times 2 to this power.
    pub bits: usize,
    /// The length in binary of a bound on its error.
    pub error_bits: usize,
    /// A bound on its own length.
    length: usize,
    powers: Vec<Column>,
}

impl FixedPoint {
    pub(super) fn new(net: &Bezier, spare_bits: usize) -> Self {
        let multinomial = net.shape.iter().map(|s| s.degree * (s.dimension.ilog2() as usize + 1));
        let longest = net.form.numerators.bits();
        // Where the conjugates are far larger than the values, the coordinates nearly cancel.
        let cancelled = longest.saturating_sub(net.form.denominator.bits());
        let bits = PRECISION + spare_bits + multinomial.sum::<usize>().max(cancelled);
        let powers = net.field().fixed_point_powers(bits);
        let norm = powers.iter().fold(Integer::ZERO, |norm, power| norm + power.abs());
        let column =
            |power: &Integer| smallvec![Entry { block: 0, offset: 0, factor: power.into() }];
        Self {
            bits,
            // Each power is off by less than 2.
            error_bits: longest + Integer::from(2 * net.field().degree()).bits(),
            length: longest + norm.bits(),
            powers: powers.iter().map(column).collect(),
        }
    }

    /// The values of `count` of the net's numbers, given their coordinates.
    pub(super) fn of(&self, coordinates: &Packed, count: usize) -> Packed {
        let mut sums = Packed::zeros(count, self.length);
        let source = coordinates.as_wide_as(&sums);
        sums.add_products((&[0], 1), (&source, 0, count), &self.powers);
        sums
    }
}
