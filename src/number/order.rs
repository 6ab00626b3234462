//! A number as a point of the real line: sign, order and rounding, all decided in integers.

use std::cmp::Ordering;

use itertools::Itertools;

use super::{Integer, Number};
use crate::error::ensure;
use crate::{Error, Result, limits};

impl Number {
    /// Applies a monotone step function of a fraction to this number.
    ///
    /// The steps are at rationals, so an irrational number's enclosures come to lie within one.
    fn decide<T: PartialEq>(&self, step: impl Fn(&Integer, &Integer) -> T) -> T {
        if self.is_rational() {
            return step(&self.numerators()[0], self.denominator());
        }
        let mut bits = 128;
        loop {
            let ([low, high], denominator) =
                (self.numerator_bounds(bits), self.denominator().shl(bits));
            let low = step(&low, &denominator);
            if low == step(&high, &denominator) {
                return low;
            }
            bits *= 2;
        }
    }

    /// Integers below and above this number times its denominator times 2^`bits`.
    pub(super) fn numerator_bounds(&self, bits: usize) -> [Integer; 2] {
        let (numerators, powers) = (self.numerators(), self.field().fixed_point_powers(bits));
        let longest = numerators.iter().map(Integer::bits).max().unwrap_or(0);
        // Each power is off by less than 2.
        let error = Integer::from(2 * numerators.len()).shl(longest);
        let terms = numerators.iter().zip(powers.iter());
        let middle = terms.fold(Integer::ZERO, |sum, (n, power)| sum + n * power);
        [&middle - &error, middle + error]
    }

    /// Returns how this compares with 0.
    pub fn sign(&self) -> Ordering {
        self.decide(|numerator, _| numerator.cmp(&Integer::ZERO))
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    /// Returns the absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The order of numbers whose fields were checked where they came in.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).sign()
    }

    /// The least and the greatest of some numbers; both 0 if there are none.
    pub(crate) fn extremes<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> (Self, Self) {
        let extremes = numbers.into_iter().minmax_by(|a, b| a.compare(b)).into_option();
        extremes.map_or((Self::zero(), Self::zero()), |(least, greatest)| {
            (least.clone(), greatest.clone())
        })
    }

    /// The nearest integer, halves away from zero.
    pub(crate) fn round(&self) -> Integer {
        self.decide(|numerator, denominator| {
            let nearest = (&numerator.abs().shl(1) + denominator).quotient(&denominator.shl(1));
            if numerator.is_negative() { -nearest } else { nearest }
        })
    }

    /// The greatest integer that is not above this number.
    pub(crate) fn floor(&self) -> Integer {
        self.floor_in_bits(0)
    }

    pub(crate) fn power_of_two(exponent: isize) -> Self {
        let [above, below] = [exponent, -exponent].map(|own| Integer::ONE.shl(own.max(0) as usize));
        Self::ratio(above, below)
    }

    /// The floor of this number times 2^bits.
    pub(crate) fn floor_in_bits(&self, bits: usize) -> Integer {
        let (whole, is_above) = if self.is_rational() {
            let (above, below) = (self.numerators()[0].shl(bits), self.denominator());
            (above.quotient(below), above.is_negative() && !above.remainder(below).is_zero())
        } else {
            let scaled = self.scaled(Integer::ONE.shl(bits), 1);
            let nearest = scaled.round();
            (nearest.clone(), scaled.compare(&nearest.into()).is_lt())
        };
        if is_above { whole - Integer::ONE } else { whole }
    }

    /// The fraction with the least denominator in a closed interval, by continued fractions; its
    /// one point if it has no length.
    pub(crate) fn simplest_between(low: &Self, high: &Self) -> Self {
        if low == high {
            return low.clone();
        }
        let (mut low, mut high) = (low.clone(), high.clone());
        let [mut above, mut below] = [[0, 1], [1, 0]].map(|pair| pair.map(Integer::from));
        loop {
            let (floor, ceiling) = (low.floor(), -(-&low).floor());
            let fits = high.compare(&ceiling.clone().into()).is_ge();
            let whole = if fits { ceiling } else { floor };
            for pair in [&mut above, &mut below] {
                *pair = [pair[1].clone(), &whole * &pair[1] + pair[0].clone()];
            }
            let rest = |x: &Self| x.minus(&whole.clone().into()).inverse().ok().filter(|_| !fits);
            match rest(&high).zip(rest(&low)) {
                Some(next) => (low, high) = next,
                None => return Self::ratio(above[1].clone(), below[1].clone()),
            }
        }
    }

    /// Returns the exact value of a double; fails on infinities and NaN.
    pub fn from_f64(double: f64) -> Result<Self> {
        ensure!(double.is_finite(), "{double} is not a finite number");
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(double);
        let shifted = |value: Integer, bits: i16| value.shl(bits.max(0) as usize);
        Ok(Self::ratio(
            shifted(Integer::from(mantissa) * i32::from(sign).into(), exponent),
            shifted(Integer::ONE, -exponent),
        ))
    }

    /// Returns the nearest double, ties to even; fails if that is infinite.
    pub fn to_f64(&self) -> Result<f64> {
        let nearest = f64::from_bits(self.decide(|n, d| n.quotient_to_f64(d).to_bits()));
        if nearest.is_finite() {
            return Ok(nearest);
        }
        Err(Error::Limit(format!("{} is too large for a double", self.approximately(3))))
    }

    /// Returns the decimal nearest to this number with at most `digits` significant digits,
    /// ties to even. Fails on 0 digits and past [`limits::DIGITS`].
    pub fn to_decimal(&self, digits: usize) -> Result<String> {
        ensure!(digits > 0, "a decimal needs at least 1 digit");
        limits::check("the number of digits", digits, limits::DIGITS)?;
        Ok(self.approximately(digits))
    }

    /// [`Self::to_decimal`] for a digit count known to be in range.
    pub(crate) fn approximately(&self, digits: usize) -> String {
        self.decide(|numerator, denominator| decimal(numerator, denominator, digits))
    }
}

fn decimal(numerator: &Integer, denominator: &Integer, digits: usize) -> String {
    if numerator.is_zero() {
        return "0".into();
    }
    let ten = Integer::from(10);
    let least = ten.pow(digits - 1);
    // Start above the leading digit's place, by log10(2) ≈ 0.30103, and come down to it.
    let mut place = (numerator.bits() as i64 - denominator.bits() as i64) * 30103 / 100_000 + 3;
    let mantissa = loop {
        let shift = digits as i64 - 1 - place;
        let above = numerator.abs() * ten.pow(shift.max(0) as usize);
        let below = denominator * &ten.pow((-shift).max(0) as usize);
        let floor = above.quotient(&below);
        if floor >= least {
            let round_up = match above.remainder(&below).shl(1).cmp(&below) {
                Ordering::Equal => floor.remainder(&2.into()).is_one(),
                side => side.is_gt(),
            };
            break (floor + Integer::from(i32::from(round_up))).to_string();
        }
        place -= 1;
    };
    let place = place + (mantissa.len() - digits) as i64;
    let sign = if numerator.is_negative() { "-" } else { "" };
    format!("{sign}{}", place_point(mantissa.trim_end_matches('0'), place, digits))
}

/// Writes `mantissa`, whose first digit counts 10^`place`.
fn place_point(mantissa: &str, place: i64, digits: usize) -> String {
    let with_point = |at: usize| match mantissa.split_at_checked(at) {
        Some((units, fraction)) if !fraction.is_empty() => format!("{units}.{fraction}"),
        _ => format!("{mantissa}{}", "0".repeat(at - mantissa.len())),
    };
    match place {
        -5..0 => format!("0.{}{mantissa}", "0".repeat((-place - 1) as usize)),
        0.. if (place as usize) < digits.max(6) => with_point(place as usize + 1),
        _ => format!("{}e{place}", with_point(1)),
    }
}

/// The order of the reals; `None` if no field within the limits holds both.
impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let field = self.field().common(other.field()).ok()?;
        Some(self.lifted(field).compare(other))
    }
}
