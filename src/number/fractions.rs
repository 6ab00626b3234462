//! Writing many fractions in lowest terms, when the primes of their denominators are known.
//!
//! A net's denominators are one integer times multinomials. Testing its few primes costs a
//! small part of a gcd.

use std::ops::Range;

use super::decimal::write_digits;
use super::integer::{Limbs, leading};
use super::packed::{Packed, add_word_multiple, joined, specialised};
use super::primes::PrimePowers;
use super::{Integer, Rational};
use crate::cancel::checkpoint;

/// A control point: where its numerators start unless they are all 0, and its multinomial.
pub(crate) type Point = (Option<usize>, Integer);

/// Writes numerators over a common denominator times a multinomial, a row of points at a time.
///
/// The mirror image of an inscribed polygon is also its conjugate, so a converted net's row ends
/// with the fractions that it starts with, but for their signs. Those share their digits.
pub(crate) struct Fractions<'a> {
    numerators: &'a Packed,
    /// How many of them a point has.
    block: usize,
    /// The length in binary of the longest.
    bits: usize,
    common: Limbs,
    /// Every odd prime of any denominator, if they are known.
    primes: Option<Vec<PrimePowers>>,
    row: Vec<Fraction>,
    text: Vec<u8>,
    /// The row's numerators without their signs.
    magnitudes: Vec<u64>,
    /// One point's new fractions: their places in the row, and the prime powers that cancel.
    pending: Vec<(usize, u64)>,
    /// The point's denominator, and then a numerator and a denominator for each of those.
    pairs: Vec<u64>,
    groups: Vec<u64>,
}

/// Zero has no digits.
#[derive(Clone, Default)]
struct Fraction {
    is_negative: bool,
    digits: Range<usize>,
}

impl<'a> Fractions<'a> {
    /// For denominators that are `common` times multinomials of at most this degree.
    pub(crate) fn new(
        (numerators, block): (&'a Packed, usize),
        common: &Integer,
        degree: usize,
    ) -> Self {
        let common = common.limbs();
        Self {
            numerators,
            block,
            bits: numerators.bits(),
            primes: PrimePowers::all(&common, degree as u64),
            common,
            row: Vec::new(),
            text: Vec::new(),
            magnitudes: Vec::new(),
            pending: Vec::new(),
            pairs: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// Whether the fraction at a place of the row is 0.
    #[inline]
    pub(crate) fn is_zero(&self, place: usize) -> bool {
        self.row[place].digits.is_empty()
    }

    /// Appends the text of the [`Rational`] at a place of the row.
    #[inline]
    pub(crate) fn write(&self, place: usize, out: &mut Vec<u8>) {
        let Fraction { is_negative, digits } = &self.row[place];
        if digits.is_empty() {
            return out.push(b'0');
        }
        // All digits have a minus before them, since a branch on the sign would be mispredicted.
        out.extend_from_slice(&self.text[digits.start - usize::from(*is_negative)..digits.end]);
    }

    pub(crate) fn set_row(&mut self, points: &[Point]) {
        let most = points.iter().map(|(_, multinomial)| multinomial.bits()).max().unwrap_or(0);
        let below = leading(&self.common).1 + most;
        self.text.clear();
        self.row.clear();
        self.row.resize(points.len() * self.block, Fraction::default());
        let width = (self.bits / 64 + 1).max(below.div_ceil(64));
        self.common.resize(width, 0);
        self.magnitudes.resize(self.row.len() * width, 0);
        self.pairs.resize((2 * self.block + 1) * width, 0);
        specialised!(width, |width| for (column, point) in points.iter().enumerate() {
            checkpoint();
            let Some(start) = point.0 else { continue };
            let twin = Some(points.len() - 1 - column)
                .filter(|&twin| twin < column && points[twin].0.is_some())
                .filter(|&twin| points[twin].1 == point.1);
            self.load(start, column, twin, width);
            if !self.pending.is_empty() {
                self.reduce(&point.1, width);
            }
        });
    }

    /// Takes a point's numerators, and leaves those pending that its twin does not have.
    #[inline(always)]
    fn load(&mut self, start: usize, column: usize, twin: Option<usize>, width: usize) {
        self.pending.clear();
        let (earlier, own) = self.magnitudes.split_at_mut(column * self.block * width);
        for k in 0..self.block {
            let (place, magnitude) = (column * self.block + k, &mut own[k * width..][..width]);
            self.row[place].is_negative = self.numerators.magnitude(start + k, magnitude);
            match twin.map(|twin| twin * self.block + k) {
                Some(twin) if earlier[twin * width..][..width] == *magnitude => {
                    self.row[place].digits = self.row[twin].digits.clone();
                }
                _ if magnitude.iter().all(|&limb| limb == 0) => {}
                _ => self.pending.push((place, 0)),
            }
        }
    }

    /// Writes the pending fractions. Each step goes through all, so that their delays overlap.
    #[inline(always)]
    fn reduce(&mut self, multinomial: &Integer, width: usize) {
        let (denominator, pairs) = self.pairs.split_at_mut(width);
        denominator.fill(0);
        for (place, &word) in multinomial.limbs().iter().enumerate() {
            add_word_multiple(&mut denominator[place..], &self.common, word, false);
        }
        for (pair, (place, _)) in pairs.chunks_exact_mut(2 * width).zip(&self.pending) {
            let (above, below) = pair.split_at_mut(width);
            above.copy_from_slice(&self.magnitudes[place * width..][..width]);
            below.copy_from_slice(denominator);
            cancel_twos(above, below);
        }
        for powers in self.primes.iter().flatten() {
            let dividing = powers.dividing(denominator);
            for (pair, (_, shared)) in pairs.chunks_exact(2 * width).zip(&mut self.pending) {
                *shared = dividing & powers.dividing(&pair[..width]);
            }
            for (pair, (_, shared)) in pairs.chunks_exact_mut(2 * width).zip(&self.pending) {
                let (above, below) = pair.split_at_mut(width);
                powers.cancel(*shared, above, below);
            }
        }
        for (pair, (place, _)) in pairs.chunks_exact_mut(2 * width).zip(&self.pending) {
            checkpoint();
            let (above, below) = pair.split_at_mut(width);
            self.text.push(b'-');
            let start = self.text.len();
            if self.primes.is_none() {
                write_plainly(above, below, &mut self.text);
            } else {
                write_digits(above, &mut self.groups, &mut self.text);
                if below[0] != 1 || below[1..].iter().any(|&limb| limb != 0) {
                    self.text.push(b'/');
                    write_digits(below, &mut self.groups, &mut self.text);
                }
            }
            self.row[*place].digits = start..self.text.len();
        }
    }
}

#[cold]
fn write_plainly(above: &[u64], below: &[u64], out: &mut Vec<u8>) {
    let [above, below] = [above, below].map(|limbs| Integer::from_limbs(false, limbs));
    out.extend(Rational::reduced(&above, &below).to_string().bytes());
}

/// Divides two magnitudes of one width, which are not 0, by their common power of two.
#[inline(always)]
fn cancel_twos(a: &mut [u64], b: &mut [u64]) {
    loop {
        let bits = (a[0] | b[0]).trailing_zeros().min(63);
        for limbs in [&mut *a, &mut *b] {
            let mut high = 0;
            for limb in limbs.iter_mut().rev() {
                (*limb, high) = ((joined(high, *limb) >> bits) as u64, *limb);
            }
        }
        if bits < 63 {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn agrees_with_the_gcd_at_limb_boundaries_and_on_large_primes() {
        let power = |base: i32, exponent| Integer::from(base).pow(exponent);
        let round = [
            power(1, 1),
            power(2, 63),
            power(2, 64),
            power(2, 192),
            power(10, 19),
            power(10, 38),
            power(15, 70),
            power(30, 400),
            power(997, 9),
            power(1009, 3),
        ];
        let (mut fast, mut plain) = (0, 0);
        for (common, k) in iproduct!(&round, [0, 1, 13, 50]) {
            let binomial = Integer::binomial(100, k);
            let below = common * &binomial;
            for (near, step, factor) in iproduct!(&round, -1..=1, [-97, -1, 1, 3 * 53 * 1009]) {
                let above = (near + &step.into()) * factor.into();
                // The last point is the first one's mirror image in part.
                let values = [above.clone(), near.clone(), -&above, near + &Integer::ONE];
                let numerators = Packed::from_integers(&values);
                let mut fractions = Fractions::new((&numerators, 2), common, 100);
                *(if fractions.primes.is_some() { &mut fast } else { &mut plain }) += 1;
                fractions.set_row(&[Some(0), None, Some(2)].map(|start| (start, binomial.clone())));
                assert!(fractions.is_zero(2) && fractions.is_zero(3));
                for (place, value) in [0, 1, 4, 5].into_iter().zip(&values) {
                    let mut text = Vec::new();
                    fractions.write(place, &mut text);
                    assert_eq!(text, Rational::reduced(value, &below).to_string().as_bytes());
                }
            }
        }
        assert_eq!(fast, 9 * plain, "one of the ten has a large prime");
    }
}
