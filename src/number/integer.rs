//! Integers of any size. Most are small, so those that fit a word never allocate.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

use smallvec::SmallVec;

use super::big::{self, Big};

use crate::cancel::checkpoint;

/// An integer of any size.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

/// `Large` holds only what `Small` cannot, so equal values have equal forms. Behind a pointer it
/// keeps an integer to two words, which nearly halves a large surface.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Large(Arc<Big>),
}
use Repr::{Large, Small};

/// A magnitude, least significant limb first.
pub(crate) type Limbs = SmallVec<[u64; 6]>;

impl Integer {
    /// Zero.
    pub const ZERO: Self = Self(Small(0));
    /// One.
    pub const ONE: Self = Self(Small(1));

    pub(super) fn from_big(value: Big) -> Self {
        Self(big::to_i64(&value).map_or_else(|| Large(Arc::new(value)), Small))
    }

    pub(super) fn big(&self) -> Cow<'_, Big> {
        match &self.0 {
            Small(word) => Cow::Owned(Big::from(*word)),
            Large(value) => Cow::Borrowed(value),
        }
    }

    #[inline(always)]
    fn combine(
        &self,
        other: &Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        large: fn(&Big, &Big) -> Big,
    ) -> Self {
        if let (Small(a), Small(b)) = (&self.0, &other.0)
            && let Some(word) = small(*a, *b)
        {
            return Self(Small(word));
        }
        self.combine_large(other, large)
    }

    #[inline(never)]
    fn combine_large(&self, other: &Self, large: fn(&Big, &Big) -> Big) -> Self {
        checkpoint();
        Self::from_big(large(&self.big(), &other.big()))
    }

    /// Reads ASCII digits, with no sign.
    pub(crate) fn from_digits(digits: &str) -> Option<Self> {
        if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return None;
        }
        match digits.parse() {
            Ok(word) => Some(Self(Small(word))),
            // Reading digit by digit takes quadratic time, and could not be stopped.
            Err(_) if digits.len() > 5000 => {
                let (high, low) = digits.split_at(digits.len() / 2);
                Some(
                    Self::from_digits(high)? * Self::from(10).pow(low.len())
                        + Self::from_digits(low)?,
                )
            }
            Err(_) => big::from_digits(digits).map(Self::from_big),
        }
    }

    pub(crate) fn from_limbs(negative: bool, limbs: &[u64]) -> Self {
        match limbs {
            [low, high @ ..] if *low < 1 << 63 && high.iter().all(|&limb| limb == 0) => {
                Self(Small(if negative { -(*low as i64) } else { *low as i64 }))
            }
            _ => Self::from_big(big::from_limbs(negative, limbs)),
        }
    }

    pub(crate) fn limbs(&self) -> Limbs {
        match &self.0 {
            Small(word) => Limbs::from_buf_and_len([word.unsigned_abs(), 0, 0, 0, 0, 0], 1),
            Large(value) => big::limbs(value),
        }
    }

    /// The magnitude's leading 64 bits, padded with zeros, and how many it has in all.
    #[inline]
    pub(crate) fn leading(&self) -> (u64, usize) {
        match &self.0 {
            Small(word) => leading(&[word.unsigned_abs()]),
            Large(value) => leading(&big::limbs(value)),
        }
    }

    /// Returns the value if it fits an `i64`.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(word) => Some(word),
            Large(_) => None,
        }
    }

    /// Returns whether this is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Returns whether this is below 0.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(word) => *word < 0,
            Large(value) => big::is_negative(value),
        }
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the magnitude in binary.
    pub(crate) fn bits(&self) -> usize {
        match &self.0 {
            Small(word) => 64 - word.unsigned_abs().leading_zeros() as usize,
            Large(value) => big::bits(value),
        }
    }

    /// The quotient, rounded towards zero, by a divisor that is not zero.
    #[inline]
    pub(crate) fn quotient(&self, divisor: &Self) -> Self {
        if divisor.is_one() {
            return self.clone();
        }
        self.combine(divisor, i64::checked_div, big::div)
    }

    /// What [`Self::quotient`] leaves.
    pub(crate) fn remainder(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_rem, big::rem)
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return Self::ONE;
        }
        let small = |a: i64, b: i64| word_gcd(a.unsigned_abs(), b.unsigned_abs()).try_into().ok();
        self.combine(other, small, big::gcd)
    }

    /// The least common multiple of two positive integers.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        self * &other.quotient(&self.gcd(other))
    }

    pub(crate) fn pow(&self, exponent: usize) -> Self {
        power(self, exponent, |a, b| a * b).unwrap_or(Self::ONE)
    }

    pub(crate) fn shl(&self, bits: usize) -> Self {
        checkpoint();
        Self::from_big(big::shl(&self.big(), bits))
    }

    /// The floor of the quotient by 2^`bits`.
    pub(crate) fn shr(&self, bits: usize) -> Self {
        Self::from_big(big::shr(&self.big(), bits))
    }

    /// The quotient by a positive divisor in units of 2^exponent, to within less than one.
    pub(crate) fn over_in_units(&self, divisor: &Self, exponent: isize) -> Self {
        let twos = divisor.bits() - 1;
        let (divisor, exponent) = match *divisor == Self::ONE.shl(twos) {
            true => (&Self::ONE, exponent + twos as isize),
            false => (divisor, exponent),
        };
        match usize::try_from(exponent) {
            Ok(shift) if divisor.is_one() => self.shr(shift),
            Ok(shift) => self.quotient(&divisor.shl(shift)),
            Err(_) => self.shl(exponent.unsigned_abs()).quotient(divisor),
        }
    }

    /// The floor of the magnitude's square root.
    pub(crate) fn floor_sqrt(&self) -> Self {
        Self::from_big(big::sqrt(&self.abs().big()))
    }

    /// The square root, if this is a square.
    pub(crate) fn exact_sqrt(&self) -> Option<Self> {
        let root = self.floor_sqrt();
        (&root * &root == *self).then_some(root)
    }

    /// The nearest double to `self / divisor`; infinite past the largest.
    pub(crate) fn quotient_to_f64(&self, divisor: &Self) -> f64 {
        match (&self.0, &divisor.0) {
            (Small(a), Small(b)) if self.bits().max(divisor.bits()) <= 53 => *a as f64 / *b as f64,
            _ => big::quotient_to_f64(&self.big(), &divisor.big()),
        }
    }

    /// The binomial coefficient, 0 for `k > n`.
    pub(crate) fn binomial(n: usize, k: usize) -> Self {
        if k > n {
            return Self::ZERO;
        }
        (0..k.min(n - k)).fold(Self::ONE, |product, i| {
            (product * Self::from(n - i)).quotient(&Self::from(i + 1))
        })
    }

    /// The multinomial coefficient of a multi-index.
    pub(crate) fn multinomial(index: &[u32]) -> Self {
        let mut total = 0;
        index.iter().fold(Self::ONE, |product, &part| {
            total += part as usize;
            product * Self::binomial(total, part as usize)
        })
    }
}

/// A magnitude's leading 64 bits, padded with zeros, and how many it has in all.
#[inline]
pub(super) fn leading(limbs: &[u64]) -> (u64, usize) {
    let Some(top) = limbs.iter().rposition(|&limb| limb != 0) else { return (0, 0) };
    let (zeros, next) = (limbs[top].leading_zeros(), top.checked_sub(1).map_or(0, |k| limbs[k]));
    let both = u128::from(limbs[top]) << 64 | u128::from(next);
    ((both << zeros >> 64) as u64, 64 * (top + 1) - zeros as usize)
}

/// Square and multiply; `None` stands for the empty product.
pub(crate) fn power<T: Clone>(base: &T, exponent: usize, mul: impl Fn(&T, &T) -> T) -> Option<T> {
    let top = exponent.checked_ilog2()?;
    Some((0..top).rev().fold(base.clone(), |partial, bit| {
        let square = mul(&partial, &partial);
        if exponent >> bit & 1 == 1 { mul(&square, base) } else { square }
    }))
}

pub(crate) fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Integer {
            fn from(value: $primitive) -> Self {
                i64::try_from(i128::from(value)).map_or_else(|_| Self::from_big(value.into()), |word| Self(Small(word)))
            }
        }
    )*};
}
from_primitive!(i32, i64, u32, u64);

impl From<usize> for Integer {
    fn from(value: usize) -> Self {
        Self::from(value as u64)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident) => {
        impl $trait for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Self) -> Integer {
                self.combine(other, i64::$checked, big::$method)
            }
        }
        impl $trait for Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Self) -> Integer {
                (&self).$method(&other)
            }
        }
    };
}
operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl AddAssign for Integer {
    fn add_assign(&mut self, other: Self) {
        *self = if self.is_zero() { other } else { &*self + &other };
    }
}

impl SubAssign for Integer {
    fn sub_assign(&mut self, other: Self) {
        *self = &*self - &other;
    }
}

impl Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Neg for Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        -&self
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(word) => fmt::Display::fmt(word, f),
            Large(value) => fmt::Display::fmt(value, f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
