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

/// A multiplier, as sign and magnitude, and modulo 2¹²⁸ for the narrowest integers.
pub(crate) struct Factor {
    negative: bool,
    magnitude: Limbs,
    wrapped: u128,
}

impl From<&Integer> for Factor {
    fn from(value: &Integer) -> Self {
        let (negative, magnitude) = (value.is_negative(), value.limbs());
        let low = magnitude.iter().take(2).rfold(0, |high, &limb| high << 64 | u128::from(limb));
        Self { negative, magnitude, wrapped: if negative { low.wrapping_neg() } else { low } }
    }
}

/// One entry of a sparse matrix: which of the caller's target blocks it adds to, where in it,
/// and with what multiplier.
pub(crate) struct Entry {
    pub block: usize,
    pub offset: usize,
    pub factor: Factor,
}

/// `factor` times the `count` integers from `from` on, to be added to as many from `to` on.
pub(crate) struct Multiple<'a> {
    pub to: usize,
    pub from: usize,
    pub count: usize,
    pub factor: &'a Factor,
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

    /// Overwrites the integers at `places` with those of `source`, in order.
    pub(crate) fn scatter(&mut self, source: &Self, places: impl Iterator<Item = usize>) {
        specialised!(self.width, |width| {
            places.enumerate().for_each(|(from, to)| {
                resize(&mut self.limbs[to * width..][..width], source.run(from, 1));
            });
        });
    }

    /// The `count` integers at `places`.
    pub(crate) fn gathered(&self, count: usize, places: impl Iterator<Item = usize>) -> Self {
        let mut limbs = Vec::with_capacity(count * self.width);
        specialised!(self.width, |width| {
            places.for_each(|from| limbs.extend_from_slice(&self.limbs[from * width..][..width]));
        });
        Self { width: self.width, limbs }
    }

    /// Moves `count` integers towards the front.
    pub(crate) fn move_down(&mut self, to: usize, from: usize, count: usize) {
        self.limbs.copy_within(from * self.width..(from + count) * self.width, to * self.width);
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

    /// Makes room for magnitudes of `bits` bits.
    pub(crate) fn widen(&mut self, bits: usize) {
        if bits > self.capacity() {
            *self = self.resized(bits);
        }
    }

    fn resized(&self, bits: usize) -> Self {
        let count = self.limbs.len() / self.width;
        let mut resized = Self::zeros(count, bits);
        resized.copy(0, self, 0, count);
        resized
    }

    /// Adds multiples of the integers of `source`, which has this width. With no source they are
    /// multiples of this array's own, each read from before where it is added.
    #[inline(always)]
    pub(crate) fn add_multiples<'a>(
        &mut self,
        source: Option<&Self>,
        multiples: impl Iterator<Item = Multiple<'a>>,
    ) {
        let width = self.width;
        multiples.for_each(|Multiple { to, from, count, factor }| {
            let (front, sums) = self.limbs.split_at_mut(to * width);
            let values = &source.map_or(&*front, |source| &source.limbs)[from * width..];
            add_run(&mut sums[..count * width], &values[..count * width], width, factor);
        });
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
        columns: &[Vec<Entry>],
    ) {
        debug_assert_eq!(self.width, source.width);
        if count == 0 {
            return;
        }
        specialised!(self.width, |width| {
            for (place, column) in columns.iter().enumerate() {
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

    /// For each pair (to, from) in turn, adds or subtracts the `count` integers from `from` on to
    /// as many from `to` on. The two runs do not overlap.
    pub(crate) fn add_runs<const SUBTRACT: bool>(
        &mut self,
        pairs: impl Iterator<Item = (usize, usize)>,
        count: usize,
    ) {
        specialised!(self.width, |width| {
            for (to, from) in pairs {
                let ((front, back), length) =
                    (self.limbs.split_at_mut(to.max(from) * width), count * width);
                let (target, source) = if to < from {
                    (&mut front[to * width..][..length], &back[..length])
                } else {
                    (&mut back[..length], &front[from * width..][..length])
                };
                for (sum, term) in target.chunks_exact_mut(width).zip(source.chunks_exact(width)) {
                    add::<SUBTRACT>(sum, term);
                }
            }
        });
    }

    /// Multiplies `count` integers from `start` on by 2^`bits`.
    pub(crate) fn shift_run(&mut self, start: usize, count: usize, bits: usize) {
        let (words, bits) = (bits / 64, bits % 64);
        let run = &mut self.limbs[start * self.width..][..count * self.width];
        specialised!(self.width, |width| {
            for value in run.chunks_exact_mut(width) {
                if words > 0 {
                    value.copy_within(..width.saturating_sub(words), words.min(width));
                    value[..words.min(width)].fill(0);
                }
                let mut carry = 0;
                for limb in value {
                    (*limb, carry) = limb.carrying_mul(1 << bits, carry);
                }
            }
        });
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
fn add<const SUBTRACT: bool>(sum: &mut [u64], term: &[u64]) {
    let mut carry = false;
    for (s, &t) in sum.iter_mut().zip(term) {
        (*s, carry) = if SUBTRACT { s.borrowing_sub(t, carry) } else { s.carrying_add(t, carry) };
    }
}

/// Adds `factor` times some consecutive values to as many sums.
fn add_run(sums: &mut [u64], values: &[u64], width: usize, factor: &Factor) {
    specialised!(width, |width| {
        let pairs = sums.chunks_exact_mut(width).zip(values.chunks_exact(width));
        add_each(pairs, width, factor);
    });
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
    let joined = |limbs: &[u64]| u128::from(limbs[1]) << 64 | u128::from(limbs[0]);
    match (width, &factor.magnitude[..], factor.negative) {
        (_, [1], false) => for_each!(|sum, value| add::<false>(sum, value)),
        (_, [1], true) => for_each!(|sum, value| add::<true>(sum, value)),
        (1, ..) => {
            for_each!(|sum, value| sum[0] =
                sum[0].wrapping_add(value[0].wrapping_mul(factor.wrapped as u64)))
        }
        (2, ..) => for_each!(|sum, value| {
            let total = joined(sum).wrapping_add(joined(value).wrapping_mul(factor.wrapped));
            (sum[0], sum[1]) = (total as u64, (total >> 64) as u64);
        }),
        (_, &[word], false) => for_each!(|sum, value| add_multiple(sum, value, word, false)),
        (_, &[word], true) => for_each!(|sum, value| add_multiple(sum, value, word, true)),
        (_, words, negative) => for_each!(|sum, value| {
            for (place, &word) in words.iter().enumerate().take(width) {
                add_multiple(&mut sum[place..], value, word, negative);
            }
        }),
    }
}

#[inline(always)]
fn add_multiple(sum: &mut [u64], value: &[u64], word: u64, subtract: bool) {
    // s - x = !(!s + x)
    let (flip, mut carry) = (if subtract { u64::MAX } else { 0 }, 0);
    for (s, v) in sum.iter_mut().zip(value) {
        (*s, carry) = v.carrying_mul_add(word, *s ^ flip, carry);
        *s ^= flip;
    }
}
