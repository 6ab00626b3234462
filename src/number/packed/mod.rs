//! The tuned kernel: many integers of one width, in one allocation.
//!
//! Each is in two's complement and all arithmetic wraps. That is exact as long as the *final*
//! values fit, so every caller derives the width from a bound on its result.

use std::borrow::Cow;

use super::Integer;
use super::integer::Limbs;

/// An array of signed integers of `width` limbs each.
#[derive(Clone)]
pub(crate) struct Packed {
    width: usize,
    limbs: Vec<u64>,
}

/// The places `first + line + k · step`, by `line` and then by k below `length`.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub first: usize,
    pub lines: usize,
    pub length: usize,
    pub step: usize,
}

/// Runs `body` with `width` as a constant where it is small, so that limb loops unroll.
macro_rules! specialised {
    ($value:expr, |$width:ident| $body:expr) => {
        specialised!($value, $width, $body, 1 2 3 4 5 6 7 8)
    };
    ($value:expr, $width:ident, $body:expr, $($constant:literal)*) => {
        match $value {
            $($constant => { let $width = $constant; $body })*
            $width => $body,
        }
    };
}
pub(super) use specialised;

mod arithmetic;
mod divisor;
mod residues;
mod taylor;

pub(super) use arithmetic::add_word_multiple;
pub(crate) use arithmetic::{Column, Entry, Factor, Multiple};
pub(crate) use divisor::OddDivisor;
pub(crate) use taylor::Interval;

impl Packed {
    /// Zeros with room for magnitudes of `bits` bits.
    pub(crate) fn zeros(count: usize, bits: usize) -> Self {
        let width = bits / 64 + 1;
        crate::cancel::before_allocating(8 * count * width);
        Self { width, limbs: vec![0; count * width] }
    }

    pub(crate) fn from_integers(values: &[Integer]) -> Self {
        Self::with_bits(values, values.iter().map(Integer::bits).max().unwrap_or(0))
    }

    /// Longer integers wrap.
    fn with_bits(values: &[Integer], bits: usize) -> Self {
        let mut packed = Self::zeros(values.len(), bits);
        values.iter().enumerate().for_each(|(index, value)| packed.set(index, value));
        packed
    }

    /// The `bits` for which [`Self::zeros`] gives this width.
    pub(crate) fn capacity(&self) -> usize {
        64 * self.width - 1
    }

    fn run(&self, start: usize, count: usize) -> &[u64] {
        &self.limbs[start * self.width..][..count * self.width]
    }

    /// Writes one integer's magnitude into limbs that hold it, and says whether it is negative.
    #[inline(always)]
    pub(super) fn magnitude(&self, index: usize, limbs: &mut [u64]) -> bool {
        let value = self.run(index, 1);
        let (fill, mut borrow) = (sign_fill(value), false);
        for (i, limb) in limbs.iter_mut().enumerate() {
            // -x = !x + 1, and 1 = -fill
            let flipped = value.get(i).map_or(0, |own| own ^ fill);
            (*limb, borrow) = flipped.borrowing_sub(fill, borrow);
        }
        fill != 0
    }

    pub(crate) fn get(&self, index: usize) -> Integer {
        if let &[word] = self.run(index, 1) {
            return Integer::from(word as i64);
        }
        let mut limbs = Limbs::from_elem(0, self.width);
        Integer::from_limbs(self.magnitude(index, &mut limbs), &limbs)
    }

    #[inline]
    pub(crate) fn all_zero(&self, start: usize, count: usize) -> bool {
        self.run(start, count).iter().all(|&limb| limb == 0)
    }

    /// The least b such that every integer x has -2^b ≤ x < 2^b.
    pub(crate) fn bits(&self) -> usize {
        for place in (0..self.width).rev() {
            let used = specialised!(self.width, |width| {
                self.limbs
                    .chunks_exact(width)
                    .fold(0, |used, value| used | (value[place] ^ sign_fill(value)))
            });
            if used != 0 {
                return 64 * place + used.ilog2() as usize + 1;
            }
        }
        0
    }

    /// Overwrites `count` integers from `to` on with those of `source` from `from` on.
    pub(crate) fn copy(&mut self, to: usize, source: &Self, from: usize, count: usize) {
        let target = &mut self.limbs[to * self.width..][..count * self.width];
        if self.width == source.width {
            return target.copy_from_slice(source.run(from, count));
        }
        let mut values = source.run(from, count);
        specialised!(self.width, |width| {
            for slot in target.chunks_exact_mut(width) {
                resize(slot, values.split_off(..source.width).unwrap_or_default());
            }
        });
    }

    /// Overwrites the integers in `grids` with those of `source`, in order.
    pub(crate) fn scatter(&mut self, source: &Self, grids: impl Iterator<Item = Grid>) {
        let source = source.as_wide_as(self);
        specialised!(self.width, |width| {
            let mut values = source.limbs.chunks_exact(width);
            for Grid { first, lines, length, step } in grids {
                for start in first..first + lines {
                    for (k, value) in (0..length).zip(&mut values) {
                        self.limbs[(start + k * step) * width..][..width].copy_from_slice(value);
                    }
                }
            }
        });
    }

    /// The `count` integers in `grids`.
    pub(crate) fn gathered(&self, count: usize, grids: impl Iterator<Item = Grid>) -> Self {
        let mut limbs = vec![0; count * self.width];
        specialised!(self.width, |width| {
            let mut slots = limbs.chunks_exact_mut(width);
            for Grid { first, lines, length, step } in grids {
                for start in first..first + lines {
                    for (k, slot) in (0..length).zip(&mut slots) {
                        slot.copy_from_slice(&self.limbs[(start + k * step) * width..][..width]);
                    }
                }
            }
        });
        Self { width: self.width, limbs }
    }

    /// Moves `count` integers towards the front.
    pub(crate) fn move_down(&mut self, to: usize, from: usize, count: usize) {
        self.limbs.copy_within(from * self.width..(from + count) * self.width, to * self.width);
    }

    /// Appends zeros until there are `count` integers.
    pub(crate) fn extend_to(&mut self, count: usize) {
        crate::cancel::before_allocating(16 * count * self.width);
        self.limbs.resize(count * self.width, 0);
    }

    /// Makes sure that extending to `count` integers moves none.
    pub(crate) fn reserve(&mut self, count: usize) {
        crate::cancel::before_allocating(8 * count * self.width);
        self.limbs.reserve((count * self.width).saturating_sub(self.limbs.len()));
    }

    /// Overwrites one integer; a longer one wraps.
    pub(crate) fn set(&mut self, index: usize, value: &Integer) {
        let slot = &mut self.limbs[index * self.width..][..self.width];
        if let Some(word) = value.to_i64() {
            return resize(slot, &[word as u64]);
        }
        let limbs = value.limbs().into_iter().chain(std::iter::repeat(0));
        slot.iter_mut().zip(limbs).for_each(|(own, limb)| *own = limb);
        if value.is_negative() {
            negate(slot);
        }
    }

    pub(crate) fn truncate(&mut self, count: usize) {
        self.limbs.truncate(count * self.width);
    }

    /// The same integers, as wide as those of `other`.
    pub(crate) fn as_wide_as(&self, other: &Self) -> Cow<'_, Self> {
        if self.width == other.width {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.resized(other.capacity()))
    }

    /// Makes room for magnitudes of `bits` bits, without a second copy.
    pub(crate) fn widen(&mut self, bits: usize) {
        let (old, new, count) = (self.width, bits / 64 + 1, self.limbs.len() / self.width);
        if new <= old {
            return;
        }
        crate::cancel::before_allocating(8 * count * new);
        self.limbs.reserve_exact(count * (new - old));
        self.limbs.resize(count * new, 0);
        self.width = new;
        specialised!(old, |old| {
            for index in (0..count).rev() {
                let fill = sign_fill(&self.limbs[index * old..][..old]);
                self.limbs.copy_within(index * old..(index + 1) * old, index * new);
                self.limbs[index * new + old..(index + 1) * new].fill(fill);
            }
        });
    }

    fn resized(&self, bits: usize) -> Self {
        let count = self.limbs.len() / self.width;
        let mut resized = Self::zeros(count, bits);
        resized.copy(0, self, 0, count);
        resized
    }
}

#[inline(always)]
pub(super) fn joined(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline(always)]
fn sign_fill(value: &[u64]) -> u64 {
    (value[value.len() - 1] as i64 >> 63) as u64
}

/// Copies a value into more limbs, or into fewer where wrapping allows.
#[inline(always)]
fn resize(target: &mut [u64], value: &[u64]) {
    let fill = sign_fill(value);
    for (i, limb) in target.iter_mut().enumerate() {
        *limb = value.get(i).copied().unwrap_or(fill);
    }
}

#[inline(always)]
fn negate(value: &mut [u64]) {
    let mut carry = true;
    for limb in value {
        (*limb, carry) = (!*limb).overflowing_add(u64::from(carry));
    }
}
