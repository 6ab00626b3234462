//! The big-integer back end, on GMP.

use rug::float::Round;
use rug::integer::Order;
use rug::{Complete, Float, Rational};

use crate::number::integer::Limbs;

pub(crate) type Big = rug::Integer;

pub(crate) fn from_limbs(negative: bool, limbs: &[u64]) -> Big {
    let magnitude = Big::from_digits(limbs, Order::Lsf);
    if negative { -magnitude } else { magnitude }
}

pub(crate) fn limbs(value: &Big) -> Limbs {
    value.to_digits(Order::Lsf).into()
}

pub(crate) fn from_digits(digits: &str) -> Option<Big> {
    digits.parse().ok()
}

pub(crate) fn to_i64(value: &Big) -> Option<i64> {
    value.to_i64()
}

pub(crate) fn is_negative(value: &Big) -> bool {
    value.is_negative()
}

pub(crate) fn bits(value: &Big) -> usize {
    value.significant_bits() as usize
}

pub(crate) fn add(a: &Big, b: &Big) -> Big {
    (a + b).complete()
}

pub(crate) fn sub(a: &Big, b: &Big) -> Big {
    (a - b).complete()
}

pub(crate) fn mul(a: &Big, b: &Big) -> Big {
    (a * b).complete()
}

pub(crate) fn div(a: &Big, b: &Big) -> Big {
    (a / b).complete()
}

pub(crate) fn rem(a: &Big, b: &Big) -> Big {
    (a % b).complete()
}

pub(crate) fn shl(a: &Big, bits: usize) -> Big {
    (a << bits).complete()
}

pub(crate) fn shr(a: &Big, bits: usize) -> Big {
    (a >> bits).complete()
}

pub(crate) fn sqrt(a: &Big) -> Big {
    a.sqrt_ref().complete()
}

/// The nearest double to `a / b`, ties to even; infinite past the largest.
pub(crate) fn quotient_to_f64(a: &Big, b: &Big) -> f64 {
    let quotient = Rational::from((a, b));
    let (mut nearest, side) = Float::with_val_round(f64::MANTISSA_DIGITS, quotient, Round::Nearest);
    // A subnormal has fewer bits; the side of the first rounding keeps the second one right.
    nearest.subnormalize_ieee_round(side, Round::Nearest);
    nearest.to_f64()
}

pub(crate) fn gcd(a: &Big, b: &Big) -> Big {
    a.gcd_ref(b).complete()
}
