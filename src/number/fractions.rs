//! Writing many fractions in lowest terms, when the primes of their denominators are known.
//!
//! A net's denominators are one integer times multinomials. Testing its few primes costs a
//! fraction of a gcd, and nothing here allocates.

use std::io::Write;

use super::integer::Limbs;
use super::{Integer, Rational};

/// A denominator with a larger prime factor than this and the degree takes the plain path.
const TRIAL_BOUND: u64 = 1000;
/// The largest power of ten in a limb, and its exponent.
const DECIMAL_LIMB: (u128, usize) = (10_u128.pow(19), 19);

/// Writes fractions over a common denominator times multinomials.
pub(crate) struct Fractions {
    /// Every odd prime of any denominator, if they are known.
    primes: Option<Vec<OddDivisor>>,
}

/// Divides by multiplying with the inverse modulo 2⁶⁴ (Jebelean's exact division).
#[derive(Clone, Copy)]
struct OddDivisor {
    value: u64,
    inverse: u64,
}

impl OddDivisor {
    fn new(value: u64) -> Self {
        // Newton's iteration doubles the correct bits, of which an odd number starts with three.
        let refine = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(value.wrapping_mul(x)));
        Self { value, inverse: (0..5).fold(value, refine) }
    }

    /// The next limb of the quotient, and what to borrow from the limb after it.
    #[inline(always)]
    fn step(self, limb: u64, borrow: u64) -> (u64, u64) {
        let (difference, wrapped) = limb.overflowing_sub(borrow);
        let quotient = difference.wrapping_mul(self.inverse);
        let high = (u128::from(quotient) * u128::from(self.value)) >> 64;
        (quotient, high as u64 + u64::from(wrapped))
    }

    #[inline(always)]
    fn divides(self, limbs: &[u64]) -> bool {
        limbs.iter().fold(0, |borrow, &limb| self.step(limb, borrow).1) == 0
    }

    #[inline(always)]
    fn divide(self, limbs: &mut [u64]) {
        let mut borrow = 0;
        for limb in limbs {
            (*limb, borrow) = self.step(*limb, borrow);
        }
    }
}

impl Fractions {
    /// For denominators that are `common` times multinomials of at most this degree.
    pub(crate) fn new(common: &Integer, degree: usize) -> Self {
        let (mut rest, mut primes) = (common.limbs(), Vec::new());
        let twos = trailing_zeros(&rest);
        shift_right(&mut rest, twos);
        let is_prime = |n: &u64| (3..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
        for prime in (3..=TRIAL_BOUND.max(degree as u64)).step_by(2).filter(is_prime) {
            let divisor = OddDivisor::new(prime);
            if prime <= degree as u64 || divisor.divides(&rest) {
                primes.push(divisor);
            } else if significant(&mut rest) == [1] {
                break;
            }
            while divisor.divides(&rest) {
                divisor.divide(&mut rest);
            }
        }
        Self { primes: (significant(&mut rest) == [1]).then_some(primes) }
    }

    /// Appends the text of a [`Rational`], given a sign and two magnitudes.
    pub(crate) fn write(&self, (negative, mut above): (bool, Limbs), below: &[u64], out: &mut Vec<u8>) {
        let Some(primes) = &self.primes else {
            let [above, below] = [Integer::from_limbs(negative, &above), Integer::from_limbs(false, below)];
            // Writing to memory does not fail.
            return drop(write!(out, "{}", Rational::reduced(&above, &below)));
        };
        let mut below = Limbs::from_slice(below);
        let (above, below) = (significant(&mut above), &mut below[..]);
        if above.is_empty() {
            return out.push(b'0');
        }
        let twos = trailing_zeros(above).min(trailing_zeros(below));
        shift_right(above, twos);
        shift_right(below, twos);
        let (above, below) = (significant(above), significant(below));
        for prime in primes {
            while prime.divides(above) && prime.divides(below) {
                prime.divide(above);
                prime.divide(below);
            }
        }
        if negative {
            out.push(b'-');
        }
        write_decimal(above, out);
        if significant(below) != [1] {
            out.push(b'/');
            write_decimal(below, out);
        }
    }
}

#[inline(always)]
fn significant(limbs: &mut [u64]) -> &mut [u64] {
    let length = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
    &mut limbs[..length]
}

#[inline(always)]
fn trailing_zeros(limbs: &[u64]) -> usize {
    let first = limbs.iter().position(|&limb| limb != 0);
    first.map_or(0, |place| 64 * place + limbs[place].trailing_zeros() as usize)
}

#[inline(always)]
fn shift_right(limbs: &mut [u64], bits: usize) {
    for i in 0..limbs.len() {
        let limb = |ahead: usize| limbs.get(i + bits / 64 + ahead).map_or(0, |&l| u128::from(l));
        limbs[i] = ((limb(1) << 64 | limb(0)) >> (bits % 64)) as u64;
    }
}

/// Appends the digits of a magnitude that is not 0, and uses it up.
fn write_decimal(mut limbs: &mut [u64], out: &mut Vec<u8>) {
    let ((base, digits), mut groups) = (DECIMAL_LIMB, Limbs::new());
    loop {
        limbs = significant(limbs);
        if limbs.len() < 2 {
            break;
        }
        let mut rest = 0;
        for limb in limbs.iter_mut().rev() {
            let value = rest << 64 | u128::from(*limb);
            *limb = (value / base) as u64;
            rest = value - u128::from(*limb) * base;
        }
        groups.push(rest as u64);
    }
    let mut buffer = itoa::Buffer::new();
    out.extend_from_slice(buffer.format(limbs[0]).as_bytes());
    for &group in groups.iter().rev() {
        let text = buffer.format(group);
        out.resize(out.len() + digits - text.len(), b'0');
        out.extend_from_slice(text.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn agrees_with_the_gcd_at_limb_boundaries_and_on_large_primes() {
        let power = |base: i32, exponent| Integer::from(base).pow(exponent);
        let round = [power(1, 1), power(2, 63), power(2, 64), power(2, 192), power(10, 19), power(10, 38), power(15, 70), power(997, 9), power(1009, 3)];
        let (mut fast, mut plain) = (0, 0);
        for (common, k) in iproduct!(&round, [0, 1, 13, 50]) {
            let fractions = Fractions::new(common, 100);
            *(if fractions.primes.is_some() { &mut fast } else { &mut plain }) += 1;
            let below = common * &Integer::binomial(100, k);
            for (near, step, factor) in iproduct!(&round, -1..=1, [-97, 1, 3 * 53 * 1009]) {
                let above = (near + &step.into()) * factor.into();
                let mut text = Vec::new();
                fractions.write((above.is_negative(), above.limbs()), &below.limbs(), &mut text);
                assert_eq!(String::from_utf8_lossy(&text), Rational::reduced(&above, &below).to_string());
            }
        }
        assert_eq!((fast, plain), (32, 4));
    }
}
