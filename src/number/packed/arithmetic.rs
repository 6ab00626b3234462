//! Sums and products of packed integers.

use std::iter::once;

use super::divisor::OddDivisor;
use super::{Packed, joined, negate, resize, sign_fill};
use crate::cancel::checkpoint;
use crate::number::integer::{Limbs, leading};
use crate::number::{Coordinates, Field, Integer};

/// A multiplier, as sign and magnitude, and modulo 2¹²⁸ for the narrowest integers.
pub(crate) struct Factor {
    negative: bool,
    magnitude: Limbs,
    /// The magnitude, if it has one limb.
    word: Option<u64>,
    wrapped: u128,
}

impl From<&Integer> for Factor {
    fn from(value: &Integer) -> Self {
        Self::new(value.is_negative(), value.limbs())
    }
}

impl Factor {
    fn new(negative: bool, magnitude: Limbs) -> Self {
        let low = magnitude.iter().take(2).rfold(0, |high, &limb| high << 64 | u128::from(limb));
        let word = (magnitude.len() == 1).then_some(low as u64);
        Self { negative, magnitude, word, wrapped: if negative { low.wrapping_neg() } else { low } }
    }
}

/// One entry of a sparse matrix: which of the caller's target blocks it adds to, where in it,
/// and with what multiplier.
pub(crate) struct Entry {
    pub block: usize,
    pub offset: usize,
    pub factor: Factor,
}

/// The entries for one integer of a vector. For a rational constant there is one.
pub(crate) type Column = smallvec::SmallVec<[Entry; 1]>;

/// `factor` times the `count` integers from `from` on, to be added to as many from `to` on.
pub(crate) struct Multiple<'a> {
    pub to: usize,
    pub from: usize,
    pub count: usize,
    pub factor: &'a Factor,
}

impl Packed {
    /// Adds multiples of some integers of `source`, which has this width, batch by batch. With no
    /// source they are this array's own, and lie before where they are added; a multiple by a positive
    /// word that stays where it is takes their place.
    #[inline(always)]
    pub(crate) fn add_multiples<'a>(
        &mut self,
        source: Option<&Self>,
        batches: impl Iterator<Item = impl Iterator<Item = Multiple<'a>>>,
    ) {
        specialised!(self.width, |width| for batch in batches {
            for Multiple { to, from, count, factor } in batch {
                checkpoint();
                let (front, sums) = self.limbs.split_at_mut(to * width);
                if let (true, None, Some(word)) = (to == from, source, factor.word) {
                    multiply_each(&mut sums[..count * width], width, word);
                    continue;
                }
                let values = &source.map_or(&*front, |source| &source.limbs)[from * width..];
                let sums = sums[..count * width].chunks_exact_mut(width);
                add_each(sums.zip(values[..count * width].chunks_exact(width)), width, factor);
            }
        });
    }

    /// Adds one multiple of some integers of `source`, which has this width.
    pub(crate) fn add_multiple(&mut self, source: &Self, multiple: Multiple) {
        self.add_multiples(Some(source), once(once(multiple)));
    }

    pub(crate) fn multiply_all(&mut self, factor: &Factor) {
        let (Some(word), false) = (factor.word, factor.negative) else {
            let count = self.limbs.len() / self.width;
            let values = std::mem::replace(self, Self::zeros(count, self.capacity()));
            return self.add_multiple(&values, Multiple { to: 0, from: 0, count, factor });
        };
        specialised!(self.width, |width| multiply_each(&mut self.limbs, width, word));
    }

    /// The coordinates of the product of two algebraic integers.
    pub(crate) fn field_product(field: Field, a: &[Integer], b: &[Integer]) -> Coordinates {
        // The Laurent norm of θ^j is 2^j.
        let norm = |x: &[Integer]| x.iter().zip(0..).map(|(c, j)| c.bits() + j).max().unwrap_or(0);
        let count = field.degree();
        let bits = norm(a) + norm(b) + 2 * (count.ilog2() as usize + 1) + field.cosine_bits();
        let mut product = Self::zeros(2 * count - 1, bits);
        let (a, b) = if norm(a) < norm(b) { (b, a) } else { (a, b) };
        let (width, a) = (product.width, Self::with_bits(a, bits));
        // Half of a polygon's coordinates are zero, and a multiplier's length is what costs.
        let sparse = |values: &mut dyn Iterator<Item = Integer>| -> Vec<(usize, Factor)> {
            let others = values.enumerate().filter(|(_, value)| !value.is_zero());
            others.map(|(place, value)| (place * width, Factor::from(&value))).collect()
        };
        let add = |sums: &mut [u64], value: &[u64], factors: &[(usize, Factor)]| {
            checkpoint();
            if value.iter().any(|&limb| limb != 0) {
                specialised!(width, |width| for (start, factor) in factors {
                    let pair = (&mut sums[*start..][..width], &value[..width]);
                    add_each([pair].into_iter(), width, factor);
                });
            }
        };
        let factors = sparse(&mut b.iter().cloned());
        for (to, value) in a.limbs.chunks_exact(width).enumerate() {
            add(&mut product.limbs[to * width..], value, &factors);
        }
        let top_power = sparse(&mut field.minimal_polynomial()[..count].iter().map(|c| -c));
        for to in (0..count - 1).rev() {
            let (sums, top) = product.limbs[to * width..].split_at_mut(count * width);
            add(sums, &top[..width], &top_power);
        }
        (0..count).map(|index| product.get(index)).collect()
    }

    /// Divides each integer by a word that is known to divide it.
    pub(crate) fn divide_exactly(&mut self, divisor: u32) {
        let (twos, odd) = (
            divisor.trailing_zeros(),
            OddDivisor::new((divisor >> divisor.trailing_zeros()).into()),
        );
        for value in self.limbs.chunks_exact_mut(self.width).filter(|_| divisor > 1) {
            let mut high = sign_fill(value);
            for limb in value.iter_mut().rev() {
                (*limb, high) = ((joined(high, *limb) >> twos) as u64, *limb);
            }
            odd.divide_in_place(value);
        }
    }

    /// Applies a sparse matrix to `count` consecutive vectors of `source`, from its integer `from` on.
    /// `source` has this width.
    ///
    /// `columns[i]` says where a vector's i-th integer goes. The r-th vector is added to the
    /// r-th run of `height` integers in each of the `blocks`, given by their first index.
    #[inline]
    pub(crate) fn add_products(
        &mut self,
        (blocks, height): (&[usize], usize),
        (source, from, count): (&Self, usize, usize),
        columns: &[Column],
    ) {
        debug_assert_eq!(self.width, source.width);
        if count == 0 {
            return;
        }
        specialised!(self.width, |width| {
            for (place, column) in columns.iter().enumerate() {
                checkpoint();
                let values = &source.limbs[(from + place) * width..];
                for Entry { block, offset, factor } in column {
                    let sums = &mut self.limbs[(blocks[*block] + offset) * width..];
                    let pairs =
                        sums.chunks_mut(height * width).zip(values.chunks(columns.len() * width));
                    let pairs =
                        pairs.take(count).map(|(sum, value)| (&mut sum[..width], &value[..width]));
                    add_each(pairs, width, factor);
                }
            }
        });
    }

    /// Of the integers from `first` on, each times its factor: the sum's [leading bits](leading),
    /// length, and whether it is negative. `scratch` has twice the limbs that the sum needs.
    pub(crate) fn leading_of_sum(
        &self,
        first: usize,
        factors: &[Factor],
        scratch: &mut [u64],
    ) -> (u64, usize, bool) {
        checkpoint();
        specialised!(scratch.len() / 2, |width| {
            let (sum, wide) = scratch[..2 * width].split_at_mut(width);
            sum.fill(0);
            for (index, factor) in (first..).zip(factors) {
                if !self.all_zero(index, 1) {
                    resize(wide, self.run(index, 1));
                    add_each(once((&mut *sum, &*wide)), width, factor);
                }
            }
            let is_negative = sign_fill(sum) != 0;
            if is_negative {
                negate(sum);
            }
            let (top, bits) = leading(sum);
            (top, bits, is_negative)
        })
    }

    /// The array is in rows of `runs` runs of `count` integers. Each integer becomes its sum with the
    /// one in the row's opposite run, and then their difference. Both fit this width.
    pub(crate) fn unfold(&mut self, runs: usize, count: usize) {
        let (size, mut row) = (self.limbs.len(), vec![0; runs * count * self.width]);
        self.reserve(2 * size / self.width);
        self.limbs.resize(2 * size, 0);
        let length = row.len();
        specialised!(self.width, |width| for start in (0..size).step_by(length).rev() {
            row.copy_from_slice(&self.limbs[start..][..length]);
            let own = row.chunks_exact(count * width);
            let results = self.limbs[2 * start..].chunks_exact_mut(2 * count * width);
            for ((a, b), run) in own.clone().zip(own.rev()).zip(results) {
                for k in 0..count {
                    let (a, b) = (&a[k * width..][..width], &b[k * width..][..width]);
                    let (sum, difference) = run[2 * k * width..][..2 * width].split_at_mut(width);
                    sum.copy_from_slice(a);
                    difference.copy_from_slice(a);
                    add::<false>(sum, b);
                    add::<true>(difference, b);
                }
            }
        });
    }
}

#[inline(always)]
pub(super) fn add<const SUBTRACT: bool>(sum: &mut [u64], term: &[u64]) {
    let mut carry = false;
    for (s, &t) in sum.iter_mut().zip(term) {
        (*s, carry) = if SUBTRACT { s.borrowing_sub(t, carry) } else { s.carrying_add(t, carry) };
    }
}

#[inline(always)]
fn multiply_each(limbs: &mut [u64], width: usize, word: u64) {
    for value in limbs.chunks_exact_mut(width) {
        let mut carry = 0;
        for limb in value {
            (*limb, carry) = limb.carrying_mul(word, carry);
        }
    }
}

/// Adds `factor` times the second of each pair to the first.
#[inline(always)]
fn add_each<'a>(
    pairs: impl Iterator<Item = (&'a mut [u64], &'a [u64])>,
    width: usize,
    factor: &Factor,
) {
    // A macro, so that each way to multiply gets a loop with no choice left in it.
    macro_rules! for_each {
        (|$sum:ident, $value:ident| $body:expr) => {
            for ($sum, $value) in pairs {
                $body;
            }
        };
    }
    match (width, factor.word, factor.negative) {
        (_, Some(1), false) => for_each!(|sum, value| add::<false>(sum, value)),
        (_, Some(1), true) => for_each!(|sum, value| add::<true>(sum, value)),
        (1, ..) => {
            for_each!(|sum, value| sum[0] =
                sum[0].wrapping_add(value[0].wrapping_mul(factor.wrapped as u64)))
        }
        (2, None, _) => for_each!(|sum, value| {
            let product = joined(value[1], value[0]).wrapping_mul(factor.wrapped);
            let total = joined(sum[1], sum[0]).wrapping_add(product);
            (sum[0], sum[1]) = (total as u64, (total >> 64) as u64);
        }),
        (_, Some(word), false) => {
            for_each!(|sum, value| add_word_multiple(sum, value, word, false))
        }
        (_, Some(word), true) => for_each!(|sum, value| add_word_multiple(sum, value, word, true)),
        (_, None, negative) => for_each!(|sum, value| {
            for (place, &word) in factor.magnitude.iter().enumerate().take(width) {
                add_word_multiple(&mut sum[place..], value, word, negative);
            }
        }),
    }
}

#[inline(always)]
pub(crate) fn add_word_multiple(sum: &mut [u64], value: &[u64], word: u64, subtract: bool) {
    if let ([low, high], &[a, b]) = (&mut *sum, value) {
        let (own, product) = (joined(*high, *low), joined(b, a).wrapping_mul(word.into()));
        let total = if subtract { own.wrapping_sub(product) } else { own.wrapping_add(product) };
        (*low, *high) = (total as u64, (total >> 64) as u64);
        return;
    }
    // s - x = !(!s + x)
    let (flip, mut carry) = (if subtract { u64::MAX } else { 0 }, 0);
    for (s, v) in sum.iter_mut().zip(value) {
        (*s, carry) = v.carrying_mul_add(word, *s ^ flip, carry);
        *s ^= flip;
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn leading_bits_of_sums_agree_with_plain_integers_at_limb_boundaries() {
        let near = |(bits, step): (usize, i32)| &Integer::ONE.shl(bits) + &step.into();
        let sizes = iproduct!([0, 62, 63, 64, 127, 128, 600], -1..=1).map(near);
        let values = sizes.flat_map(|size| [-&size, size]).collect_vec();
        for (a, b, factor) in iproduct!(&values, &values, &values) {
            let (packed, sum) = (Packed::from_integers(&[a.clone(), b.clone()]), a + &(b * factor));
            let mut scratch = vec![u64::MAX; 2 * (sum.bits() / 64 + 1)];
            let factors = [&Integer::ONE, factor].map(Factor::from);
            let top = sum.abs().shl(64).shr(sum.bits()).limbs().first().copied().unwrap_or(0);
            assert_eq!(
                packed.leading_of_sum(0, &factors, &mut scratch),
                (top, sum.bits(), sum.is_negative())
            );
        }
    }
}
