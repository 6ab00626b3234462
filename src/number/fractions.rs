//! Writing many fractions in lowest terms, when the primes of their denominators are known.
//!
//! A net's denominators are one integer times multinomials. Testing its few primes costs a
//! small part of a gcd.

use super::integer::Limbs;
use super::packed::{OddDivisor, Packed, joined};
use super::{Integer, Rational};
use crate::cancel::checkpoint;

/// A denominator with a larger prime factor than this and the degree takes the plain path.
const TRIAL_BOUND: u64 = 1000;
/// The largest power of ten in a limb.
const GROUP: u64 = 10_u64.pow(19);

/// Limbs, least significant first. Loops unroll for the few widths that are arrays.
trait Magnitude: AsRef<[u64]> + AsMut<[u64]> + Clone {}

impl<T: AsRef<[u64]> + AsMut<[u64]> + Clone> Magnitude for T {}

/// Writes numerators over a common denominator times a multinomial.
pub(crate) struct Fractions<'a> {
    numerators: &'a Packed,
    /// How many limbs hold any of their magnitudes.
    width: usize,
    common: Limbs,
    denominator: Limbs,
    /// Every odd prime of any denominator, if they are known.
    primes: Option<Vec<Primes>>,
    /// Filled from its end, since division gives the last digits first.
    text: Vec<u8>,
}

/// Primes whose product fits a word.
struct Primes {
    product: OddDivisor,
    each: Vec<OddDivisor>,
}

/// The odd primes up to `degree` and those of `common`, unless it has a large one.
fn known_primes(common: &Limbs, degree: u64) -> Option<Vec<Primes>> {
    let (mut rest, mut groups) = (common.clone(), Vec::<Primes>::new());
    let is_prime = |n: &u64| (3..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
    let is_power_of_two = |limbs: &Limbs| limbs.iter().map(|l| l.count_ones()).sum::<u32>() == 1;
    for value in (3..=TRIAL_BOUND.max(degree)).step_by(2).filter(is_prime) {
        let (prime, mut occurs) = (OddDivisor::new(value), value <= degree);
        if !occurs && is_power_of_two(&rest) {
            break;
        }
        while let (quotient, 0) = prime.divide(&rest) {
            (rest, occurs) = (quotient, true);
        }
        match groups.last_mut().and_then(|g| Some((g.product.value.checked_mul(value)?, g))) {
            _ if !occurs => {}
            Some((product, group)) => {
                group.product = OddDivisor::new(product);
                group.each.push(prime);
            }
            None => groups.push(Primes { product: prime, each: vec![prime] }),
        }
    }
    is_power_of_two(&rest).then_some(groups)
}

impl<'a> Fractions<'a> {
    /// For denominators that are `common` times multinomials of at most this degree.
    pub(crate) fn new(numerators: &'a Packed, common: &Integer, degree: usize) -> Self {
        let (common, width) = (common.limbs(), numerators.bits() / 64 + 1);
        let (primes, denominator) = (known_primes(&common, degree as u64), common.clone());
        Self { numerators, width, common, denominator, primes, text: Vec::new() }
    }

    /// Whether `count` numerators from `start` on are 0.
    pub(crate) fn all_zero(&self, start: usize, count: usize) -> bool {
        self.numerators.all_zero(start, count)
    }

    #[inline]
    pub(crate) fn is_negative(&self, index: usize) -> bool {
        self.numerators.is_negative(index)
    }

    /// Whether two numerators are equal or opposite.
    #[inline]
    pub(crate) fn same_magnitude(&self, a: usize, b: usize) -> bool {
        self.numerators.same_magnitude(a, b)
    }

    /// Sets the multinomial for the fractions that follow.
    pub(crate) fn set_multinomial(&mut self, multinomial: &Integer) {
        checkpoint();
        let (multinomial, product) = (multinomial.limbs(), &mut self.denominator);
        product.clear();
        product.resize(self.common.len() + multinomial.len(), 0);
        for (place, &word) in multinomial.iter().enumerate() {
            let mut carry = 0;
            for (sum, limb) in product[place..].iter_mut().zip(&self.common) {
                (*sum, carry) = limb.carrying_mul_add(word, *sum, carry);
            }
            product[place + self.common.len()] = carry;
        }
        product.truncate(product.len() - usize::from(product.last() == Some(&0)));
    }

    /// Appends the text of the [`Rational`] with the numerator at this index, with no sign.
    pub(crate) fn write_magnitude(&mut self, index: usize, out: &mut Vec<u8>) {
        match self.width.max(self.denominator.len()) {
            _ if self.primes.is_none() || self.all_zero(index, 1) => self.write_plainly(index, out),
            1 | 2 => self.write_through([0; 2], index, out),
            3 => self.write_through([0; 3], index, out),
            4 => self.write_through([0; 4], index, out),
            5 | 6 => self.write_through([0; 6], index, out),
            width => self.write_through(vec![0; width], index, out),
        }
    }

    fn write_plainly(&self, index: usize, out: &mut Vec<u8>) {
        if self.all_zero(index, 1) {
            return out.push(b'0');
        }
        let below = Integer::from_limbs(false, &self.denominator);
        let above = self.numerators.get(index).abs();
        out.extend(Rational::reduced(&above, &below).to_string().bytes());
    }

    #[inline(never)]
    fn write_through<M: Magnitude>(&mut self, zero: M, index: usize, out: &mut Vec<u8>) {
        let (mut above, mut below) = (zero.clone(), zero);
        self.numerators.magnitude(index, above.as_mut());
        for (i, limb) in below.as_mut().iter_mut().enumerate() {
            *limb = self.denominator.get(i).copied().unwrap_or(0);
        }
        cancel_twos(above.as_mut(), below.as_mut());
        for Primes { product, each } in self.primes.iter().flatten() {
            // Few primes divide, and at random: testing all first saves mispredicted branches.
            let residue = product.divide(&above).1;
            let mut dividing = each
                .iter()
                .rfold(0_u64, |bits, prime| 2 * bits + u64::from(prime.divides(residue)));
            while dividing != 0 {
                let prime = each[dividing.trailing_zeros() as usize];
                dividing &= dividing - 1;
                loop {
                    let ((a, a_rest), (b, b_rest)) = (prime.divide(&above), prime.divide(&below));
                    if a_rest | b_rest != 0 {
                        break;
                    }
                    (above, below) = (a, b);
                }
            }
        }
        // A limb has under 20 digits, and a first group is written whole before it is cut.
        let mut start = 40 * (above.as_ref().len() + 1);
        if self.text.len() < start {
            self.text.resize(start, 0);
        }
        let text = &mut self.text[..start];
        if !matches!(below.as_ref(), [1, high @ ..] if high.iter().all(|&limb| limb == 0)) {
            start = prepend_decimal(below.as_mut(), text) - 1;
            text[start] = b'/';
        }
        start = prepend_decimal(above.as_mut(), &mut text[..start]);
        out.extend_from_slice(&text[start..]);
    }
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

/// Writes the digits of a magnitude that is not 0 at the end of `text`, and says where they start.
/// It uses the magnitude up.
#[inline(always)]
fn prepend_decimal(limbs: &mut [u64], text: &mut [u8]) -> usize {
    let mut end = text.len();
    for top in (0..limbs.len()).rev() {
        while limbs[top] >= if top == 0 { GROUP } else { 1 } {
            let mut rest = limbs[top] % GROUP;
            limbs[top] /= GROUP;
            for limb in limbs[..top].iter_mut().rev() {
                (*limb, rest) = divide_by_group(rest, *limb);
            }
            write_group(rest, &mut text[end - 19..end]);
            end -= 19;
        }
    }
    match limbs[0] {
        short @ ..100_000_000 => text[end - 8..end].copy_from_slice(&eight_digits(short)),
        first => write_group(first, &mut text[end - 19..end]),
    }
    end - 1 - limbs[0].ilog10() as usize
}

/// The quotient and the remainder of two limbs, the higher of them below [`GROUP`] (Möller and
/// Granlund, "Improved division by invariant integers", Algorithm 4).
#[inline(always)]
fn divide_by_group(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u128 = u128::MAX / GROUP as u128 - (1 << 64);
    let estimate = RECIPROCAL * u128::from(high) + joined(high, low);
    let quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let rest = low.wrapping_sub(quotient.wrapping_mul(GROUP));
    let over = u64::from(rest > estimate as u64);
    let (quotient, rest) = (quotient.wrapping_sub(over), rest.wrapping_add(over * GROUP));
    if rest < GROUP { (quotient, rest) } else { (quotient + 1, rest - GROUP) }
}

/// Each step splits every lane of a word into quotient and remainder.
#[inline(always)]
fn eight_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | ((twos - 10 * tens) << 8) | 0x3030_3030_3030_3030).to_le_bytes()
}

/// Writes the 19 digits of a number below [`GROUP`].
#[inline(always)]
fn write_group(group: u64, digits: &mut [u8]) {
    let base = 100_000_000;
    let first = (group / base / base) as u16;
    digits[..3]
        .copy_from_slice(&[first / 100, first / 10 % 10, first % 10].map(|d| b'0' + d as u8));
    digits[3..11].copy_from_slice(&eight_digits(group / base % base));
    digits[11..19].copy_from_slice(&eight_digits(group % base));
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
            let mut digits = [0; 19];
            write_group(group, &mut digits);
            assert_eq!(digits, format!("{group:019}").as_bytes());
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
                let (numerators, mut text) =
                    (Packed::from_integers(std::slice::from_ref(&above)), Vec::new());
                let mut fractions = Fractions::new(&numerators, common, 100);
                *(if fractions.primes.is_some() { &mut fast } else { &mut plain }) += 1;
                fractions.set_multinomial(&binomial);
                fractions.write_magnitude(0, &mut text);
                assert_eq!(
                    String::from_utf8_lossy(&text),
                    Rational::reduced(&above.abs(), &below).to_string()
                );
            }
        }
        assert_eq!(fast, 9 * plain, "one of the ten has a large prime");
    }
}
