//! The big-integer back end, on num-bigint.

use num_bigint::{BigUint, Sign};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::cancel::checkpoint;
use crate::number::integer::{Limbs, word_gcd};

pub(crate) type Big = num_bigint::BigInt;

pub(crate) fn from_limbs(negative: bool, limbs: &[u64]) -> Big {
    let halves = limbs.iter().flat_map(|&l| [l as u32, (l >> 32) as u32]);
    let sign = if negative { Sign::Minus } else { Sign::Plus };
    Big::from_biguint(sign, BigUint::new(halves.collect()))
}

pub(crate) fn limbs(value: &Big) -> Limbs {
    value.iter_u64_digits().collect()
}

pub(crate) fn from_digits(digits: &str) -> Option<Big> {
    digits.parse().ok()
}

pub(crate) fn to_i64(value: &Big) -> Option<i64> {
    value.to_i64()
}

pub(crate) fn is_negative(value: &Big) -> bool {
    value.sign() == Sign::Minus
}

pub(crate) fn bits(value: &Big) -> usize {
    value.bits() as usize
}

pub(crate) fn add(a: &Big, b: &Big) -> Big {
    a + b
}

pub(crate) fn sub(a: &Big, b: &Big) -> Big {
    a - b
}

pub(crate) fn mul(a: &Big, b: &Big) -> Big {
    a * b
}

pub(crate) fn div(a: &Big, b: &Big) -> Big {
    a / b
}

pub(crate) fn rem(a: &Big, b: &Big) -> Big {
    a % b
}

pub(crate) fn shl(a: &Big, bits: usize) -> Big {
    a << bits
}

pub(crate) fn shr(a: &Big, bits: usize) -> Big {
    a >> bits
}

pub(crate) fn sqrt(a: &Big) -> Big {
    a.sqrt()
}

/// The nearest double to `a / b`, ties to even; infinite past the largest.
pub(crate) fn quotient_to_f64(a: &Big, b: &Big) -> f64 {
    let quotient = BigRational::new_raw(a.clone(), b.clone());
    quotient.to_f64().unwrap_or(f64::INFINITY)
}

/// Lehmer's algorithm (Knuth, "The Art of Computer Programming", 4.5.2 L), since
/// num-bigint's binary one takes a pass over the limbs for every bit.
pub(crate) fn gcd(a: &Big, b: &Big) -> Big {
    let [mut x, mut y] = [a, b].map(|value| Big::from(value.magnitude().clone()));
    if x < y {
        (x, y) = (y, x);
    }
    while y.bits() > 64 {
        checkpoint();
        let shift = x.bits() - 62;
        let [mut p, mut q] = [&x, &y].map(|value| (value >> shift).to_i64().unwrap_or(0));
        let (mut a, mut b, mut c, mut d) = (1_i64, 0_i64, 0_i64, 1_i64);
        while q + c != 0 && q + d != 0 {
            let quotient = (p + a) / (q + c);
            if quotient != (p + b) / (q + d) {
                break;
            }
            (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
            (p, q) = (q, p - quotient * q);
        }
        (x, y) = if b == 0 { (y.clone(), x % y) } else { (&x * a + &y * b, x * c + y * d) };
    }
    match y.to_u64() {
        Some(word @ 1..) => word_gcd(word, (x % word).to_u64().unwrap_or(0)).into(),
        _ => x,
    }
}
