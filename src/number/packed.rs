//! The tuned kernel: many integers of one width, in one allocation.
//!
//! Each is in two's complement and all arithmetic wraps. That is exact as long as the *final*
//! values fit, so every caller derives the width from a bound on its result.

use super::Integer;
use super::integer::Limbs;

/// An array of signed integers of `width` limbs each.
#[derive(Clone)]
pub(crate) struct Packed {
    width: usize,
    limbs: Vec<u64>,
}

/// A multiplier, as sign and magnitude.
pub(crate) struct Factor {
    negative: bool,
    magnitude: Limbs,
}

impl From<&Integer> for Factor {
    fn from(value: &Integer) -> Self {
        Self { negative: value.is_negative(), magnitude: value.limbs() }
    }
}

/// One entry of a sparse matrix: which of the caller's target blocks it adds to, where in it,
/// and with what multiplier.
pub(crate) struct Entry {
    pub block: usize,
    pub offset: usize,
    pub factor: Factor,
}

/// Runs `body` with `width` as a constant where it is small, so that limb loops unroll.
macro_rules! specialised {
    ($value:expr, |$width:ident| $body:expr) => {
        specialised!($value, $width, $body, 1 2 3 4 5 6)
    };
    ($value:expr, $width:ident, $body:expr, $($constant:literal)*) => {
        match $value {
            $($constant => { let $width = $constant; $body })*
            $width => $body,
        }
    };
}

impl Packed {
    /// Zeros with room for magnitudes of `bits` bits.
    pub(crate) fn zeros(count: usize, bits: usize) -> Self {
        let width = bits / 64 + 1;
        Self { width, limbs: vec![0; count * width] }
    }

    pub(crate) fn from_integers(values: &[Integer]) -> Self {
        let bits = values.iter().map(Integer::bits).max().unwrap_or(0);
        let mut packed = Self::zeros(values.len(), bits);
        for (slot, value) in packed.limbs.chunks_exact_mut(packed.width).zip(values) {
            slot.iter_mut().zip(value.limbs()).for_each(|(s, limb)| *s = limb);
            if value.is_negative() {
                negate(slot);
            }
        }
        packed
    }

    /// The `bits` for which [`Self::zeros`] gives this width.
    pub(crate) fn capacity(&self) -> usize {
        64 * self.width - 1
    }

    fn run(&self, start: usize, count: usize) -> &[u64] {
        &self.limbs[start * self.width..][..count * self.width]
    }

    /// The sign and magnitude of one integer.
    pub(crate) fn magnitude(&self, index: usize) -> (bool, Limbs) {
        let mut limbs = Limbs::from_slice(self.run(index, 1));
        let negative = sign_fill(&limbs) != 0;
        if negative {
            negate(&mut limbs);
        }
        (negative, limbs)
    }

    pub(crate) fn get(&self, index: usize) -> Integer {
        let (negative, limbs) = self.magnitude(index);
        Integer::from_limbs(negative, &limbs)
    }

    pub(crate) fn all_zero(&self, start: usize, count: usize) -> bool {
        self.run(start, count).iter().all(|&limb| limb == 0)
    }

    /// The least b such that every integer x has -2^b ≤ x < 2^b.
    pub(crate) fn bits(&self) -> usize {
        for place in (0..self.width).rev() {
            let values = self.limbs.chunks_exact(self.width);
            let used = values.fold(0, |used, value| used | (value[place] ^ sign_fill(value)));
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
        let values = source.run(from, count).chunks_exact(source.width);
        for (slot, value) in target.chunks_exact_mut(self.width).zip(values) {
            resize(slot, value);
        }
    }

    /// Moves `count` integers towards the front.
    pub(crate) fn move_down(&mut self, to: usize, from: usize, count: usize) {
        self.limbs.copy_within(from * self.width..(from + count) * self.width, to * self.width);
    }

    pub(crate) fn truncate(&mut self, count: usize) {
        self.limbs.truncate(count * self.width);
    }

    /// Applies a sparse matrix to `count` consecutive vectors of `source`, from `from` on.
    ///
    /// `columns[i]` says where a vector's i-th integer goes. The r-th vector is added to the
    /// r-th run of `height` integers in each of the `blocks`, given by their first index.
    pub(crate) fn add_products(
        &mut self,
        (blocks, height): (&[usize], usize),
        (source, from, count): (&Self, usize, usize),
        columns: &[Vec<Entry>],
        scratch: &mut Vec<u64>,
    ) {
        scratch.resize(self.width, 0);
        let mut values = source.run(from, count * columns.len()).chunks_exact(source.width);
        specialised!(self.width, |width| {
            let operand = &mut scratch[..width];
            for vector in 0..count {
                for (column, value) in columns.iter().zip(&mut values) {
                    // Half the coordinates vanish when a polygon's small field suffices.
                    if value.iter().all(|&limb| limb == 0) {
                        continue;
                    }
                    resize(operand, value);
                    for entry in column {
                        let index = blocks[entry.block] + vector * height + entry.offset;
                        add_product(
                            &mut self.limbs[index * width..][..width],
                            operand,
                            &entry.factor,
                        );
                    }
                }
            }
        });
    }

    /// Adds, or subtracts, `count` integers from `from` on to as many from `to` on.
    /// The two runs do not overlap.
    pub(crate) fn add_run(&mut self, to: usize, from: usize, count: usize, subtract: bool) {
        let (width, length) = (self.width, count * self.width);
        let (front, back) = self.limbs.split_at_mut(to.max(from) * width);
        let (target, source) = if to < from {
            (&mut front[to * width..][..length], &back[..length])
        } else {
            (&mut back[..length], &front[from * width..][..length])
        };
        // Subtracting is adding the complement and one.
        let flip = if subtract { u64::MAX } else { 0 };
        specialised!(width, |width| {
            for (sum, term) in target.chunks_exact_mut(width).zip(source.chunks_exact(width)) {
                let mut carry = u128::from(subtract);
                for (s, t) in sum.iter_mut().zip(term) {
                    carry += u128::from(*s) + u128::from(t ^ flip);
                    *s = carry as u64;
                    carry >>= 64;
                }
            }
        });
    }

    /// Multiplies `count` integers from `start` on by 2^`bits`.
    pub(crate) fn shift_run(&mut self, start: usize, count: usize, bits: usize) {
        let (words, bits) = (bits / 64, bits % 64);
        let run = &mut self.limbs[start * self.width..][..count * self.width];
        for value in run.chunks_exact_mut(self.width) {
            for i in (0..value.len()).rev() {
                let limb = |back: usize| i.checked_sub(back).map_or(0, |j| u128::from(value[j]));
                value[i] = (((limb(words) << 64 | limb(words + 1)) << bits) >> 64) as u64;
            }
        }
    }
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

fn negate(value: &mut [u64]) {
    let mut carry = true;
    for limb in value {
        (*limb, carry) = (!*limb).overflowing_add(u64::from(carry));
    }
}

#[inline(always)]
fn add_product(sum: &mut [u64], value: &[u64], factor: &Factor) {
    // s - x = !(!s + x), so a negative factor needs no loop of its own.
    let flip = if factor.negative { u64::MAX } else { 0 };
    let add_row = |sum: &mut [u64], word: u64| {
        let mut carry = 0_u128;
        for (s, v) in sum.iter_mut().zip(value) {
            carry += u128::from(*s ^ flip) + u128::from(*v) * u128::from(word);
            *s = carry as u64 ^ flip;
            carry >>= 64;
        }
    };
    match factor.magnitude[..] {
        [word] => add_row(sum, word),
        ref words => {
            for (place, &word) in words.iter().enumerate().take(sum.len()) {
                add_row(&mut sum[place..], word);
            }
        }
    }
}
