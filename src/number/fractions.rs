//! Writing many fractions in lowest terms, when the primes of their denominators are known.
//!
//! A net's denominators are one integer times multinomials. Testing its few primes costs a
//! small part of a gcd.

use smallvec::SmallVec;

use super::integer::{Limbs, copied};
use super::packed::specialised;
use super::{Integer, Rational};

/// A denominator with a larger prime factor than this and the degree takes the plain path.
const TRIAL_BOUND: u64 = 1000;
/// The largest power of ten in a limb.
const GROUP: u64 = 10_u64.pow(19);

type Powers = SmallVec<[(OddDivisor, usize); 16]>;

/// Writes fractions over a common denominator times multinomials.
pub(crate) struct Fractions {
    common: Integer,
    /// Every odd prime of any denominator, with its exponent in `common`, if they are known.
    powers: Option<Powers>,
}

/// Divides by multiplying with the inverse modulo 2⁶⁴ (Jebelean's exact division).
#[derive(Clone, Copy)]
struct OddDivisor {
    value: u64,
    inverse: u64,
}

impl OddDivisor {
    const ONE: Self = Self { value: 1, inverse: 1 };

    fn new(value: u64) -> Self {
        // Newton's iteration doubles the correct bits, of which an odd number starts with three.
        let refine = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(value.wrapping_mul(x)));
        Self { value, inverse: (0..5).fold(value, refine) }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Option<Self> {
        let inverse = self.inverse.wrapping_mul(other.inverse);
        Some(Self { value: self.value.checked_mul(other.value)?, inverse })
    }

    /// Divides a magnitude that is not 0 as often as possible, and says how often.
    fn remove(self, limbs: &mut [u64]) -> usize {
        let mut count = 0;
        while self.divides(limbs) {
            self.divide(limbs);
            count += 1;
        }
        count
    }

    /// The next limb of the quotient, and what to borrow from the limb after it.
    #[inline(always)]
    fn step(self, limb: u64, borrow: u64) -> (u64, u64) {
        let (difference, wrapped) = limb.overflowing_sub(borrow);
        let quotient = difference.wrapping_mul(self.inverse);
        let high = (u128::from(quotient) * u128::from(self.value)) >> 64;
        (quotient, high as u64 + u64::from(wrapped))
    }

    /// A word that has the same factors in common with this divisor as `limbs` has.
    #[inline(always)]
    fn residue(self, limbs: &[u64]) -> u64 {
        let mut borrow = 0;
        for &limb in limbs {
            borrow = self.step(limb, borrow).1;
        }
        borrow
    }

    #[inline(always)]
    fn divides(self, limbs: &[u64]) -> bool {
        self.residue(limbs) == 0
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
        let (mut rest, mut powers) = (common.limbs(), Powers::new());
        let twos = trailing_zeros(&rest);
        shift_right(&mut rest, twos);
        let is_prime = |n: &u64| (3..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
        for prime in (3..=TRIAL_BOUND.max(degree as u64)).step_by(2).filter(is_prime) {
            let divisor = OddDivisor::new(prime);
            if prime <= degree as u64 || divisor.divides(&rest) {
                powers.push((divisor, divisor.remove(&mut rest)));
            } else if significant(&mut rest) == [1] {
                break;
            }
        }
        Self { common: common.clone(), powers: (significant(&mut rest) == [1]).then_some(powers) }
    }

    /// Prepares the denominator with one multinomial, for all of a control point's numerators.
    pub(crate) fn over(&self, multinomial: &Integer) -> Denominator {
        let (mut powers, mut rest) = (self.powers.clone(), multinomial.limbs());
        if let Some(powers) = &mut powers {
            let rest = &mut rest[..];
            powers.iter_mut().for_each(|(prime, exponent)| *exponent += prime.remove(rest));
            powers.retain(|(_, exponent)| *exponent > 0);
        }
        let mut groups = SmallVec::<[(OddDivisor, usize); 2]>::new();
        for &(prime, _) in powers.iter().flatten() {
            match groups.last_mut().and_then(|group| Some((group.0.times(prime)?, group))) {
                Some((product, group)) => *group = (product, group.1 + 1),
                None => groups.push((prime, 1)),
            }
        }
        Denominator { limbs: (&self.common * multinomial).limbs(), powers, groups }
    }
}

/// A positive integer with its odd prime powers, if they are known.
pub(crate) struct Denominator {
    limbs: Limbs,
    powers: Option<Powers>,
    /// The primes in order, as products that fit a word, each with its number of primes.
    groups: SmallVec<[(OddDivisor, usize); 2]>,
}

impl Denominator {
    /// Appends the text of the [`Rational`] whose numerator has this sign and magnitude.
    pub(crate) fn write(&self, (negative, mut above): (bool, Limbs), out: &mut Vec<u8>) {
        let Some(powers) = &self.powers else {
            let [above, below] =
                [Integer::from_limbs(negative, &above), Integer::from_limbs(false, &self.limbs)];
            return out.extend(Rational::reduced(&above, &below).to_string().bytes());
        };
        let mut below = copied(&self.limbs);
        let (above, below) = (significant(&mut above), &mut below[..]);
        if above.is_empty() {
            return out.push(b'0');
        }
        let twos = trailing_zeros(above).min(trailing_zeros(below));
        shift_right(below, twos);
        specialised!(above.len(), |width| shift_right(&mut above[..width], twos));
        // What the numerator loses is gathered in a word, and taken from the denominator at once.
        let mut common = OddDivisor::ONE;
        specialised!(significant(above).len(), |width| {
            let above = &mut above[..width];
            let mut rest = &powers[..];
            for &(product, count) in &self.groups {
                let group = rest.split_off(..count).unwrap_or_default();
                // Few primes divide, and at random: testing all first saves mispredicted branches.
                let (residue, mut dividing) = ([product.residue(above)], 0_u64);
                for (place, (prime, _)) in group.iter().enumerate() {
                    dividing |= u64::from(prime.divides(&residue)) << place;
                }
                while dividing != 0 {
                    let (prime, mut exponent) = group[dividing.trailing_zeros() as usize];
                    dividing &= dividing - 1;
                    loop {
                        prime.divide(above);
                        common = common.times(prime).unwrap_or_else(|| {
                            common.divide(below);
                            prime
                        });
                        exponent -= 1;
                        if exponent == 0 || !prime.divides(above) {
                            break;
                        }
                    }
                }
            }
        });
        common.divide(below);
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
    if bits >= 64 {
        limbs[..bits / 64].fill(0);
        limbs.rotate_left(bits / 64);
    }
    let mut high = 0;
    for limb in limbs.iter_mut().rev() {
        (*limb, high) =
            (((u128::from(high) << 64 | u128::from(*limb)) >> (bits % 64)) as u64, *limb);
    }
}

/// Appends the digits of a magnitude that is not 0, and uses it up.
#[inline(always)]
fn write_decimal(limbs: &mut [u64], out: &mut Vec<u8>) {
    let (mut limbs, mut groups) = (significant(limbs), Limbs::new());
    while limbs.len() > 1 || limbs[0] >= GROUP {
        let mut rest = 0;
        for limb in limbs.iter_mut().rev() {
            (*limb, rest) = divide_by_group(rest, *limb);
        }
        groups.push(rest);
        limbs = significant(limbs);
    }
    // A copy of a fixed size needs no call, so more than the digits is copied and then cut off.
    let (mut first, length) = ([0; 38], limbs[0].ilog10() as usize + 1);
    first[..19].copy_from_slice(&group_digits(limbs[0]));
    out.extend_from_slice(&first[19 - length..][..19]);
    out.truncate(out.len() - (19 - length));
    groups.iter().rev().for_each(|&group| out.extend_from_slice(&group_digits(group)));
}

/// The quotient and the remainder of two limbs, the higher of them below [`GROUP`].
#[inline(always)]
fn divide_by_group(high: u64, low: u64) -> (u64, u64) {
    if high == 0 {
        return (low / GROUP, low % GROUP);
    }
    let quotient = ((u128::from(high) << 64 | u128::from(low)) / u128::from(GROUP)) as u64;
    (quotient, low.wrapping_sub(quotient.wrapping_mul(GROUP)))
}

/// The 19 digits of a number below [`GROUP`].
#[inline(always)]
fn group_digits(group: u64) -> [u8; 19] {
    // Eight digits at once: each step splits every lane of a word into quotient and remainder.
    let eight = |value: u64| {
        let fours = (value / 10_000) | ((value % 10_000) << 32);
        let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
        let twos = hundreds | ((fours - 100 * hundreds) << 16);
        let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
        (tens | ((twos - 10 * tens) << 8) | 0x3030_3030_3030_3030).to_le_bytes()
    };
    let (mut digits, base) = ([0; 19], 100_000_000);
    digits[..3].copy_from_slice(&eight(group / base / base)[5..]);
    digits[3..11].copy_from_slice(&eight(group / base % base));
    digits[11..].copy_from_slice(&eight(group % base));
    digits
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn every_group_of_four_digits_is_written_in_every_place() {
        for (value, place) in iproduct!(0..10_000, 0..4) {
            let group =
                value * 10_000_u64.pow(place) + (GROUP - 1) / 10_u64.pow(16) * 10_u64.pow(16);
            assert_eq!(group_digits(group), format!("{group:019}").as_bytes());
        }
    }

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
            power(997, 9),
            power(1009, 3),
        ];
        let (mut fast, mut plain) = (0, 0);
        for (common, k) in iproduct!(&round, [0, 1, 13, 50]) {
            let fractions = Fractions::new(common, 100);
            *(if fractions.powers.is_some() { &mut fast } else { &mut plain }) += 1;
            let binomial = Integer::binomial(100, k);
            let below = common * &binomial;
            for (near, step, factor) in iproduct!(&round, -1..=1, [-97, 1, 3 * 53 * 1009]) {
                let above = (near + &step.into()) * factor.into();
                let mut text = Vec::new();
                fractions.over(&binomial).write((above.is_negative(), above.limbs()), &mut text);
                assert_eq!(
                    String::from_utf8_lossy(&text),
                    Rational::reduced(&above, &below).to_string()
                );
            }
        }
        assert_eq!((fast, plain), (32, 4));
    }
}
