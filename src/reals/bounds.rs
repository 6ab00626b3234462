//! Interval arithmetic in fixed point, which rounds outwards.

use std::cmp::Ordering;

use super::Signs;
use crate::number::{Integer, Number, power};

/// All numbers from `low` to `high`, in units of the last place.
#[derive(Clone)]
pub(crate) struct Bounds {
    low: Integer,
    high: Integer,
}

/// The number of bits after the point.
#[derive(Clone, Copy)]
pub(crate) struct Bits(pub usize);

impl Bounds {
    pub(crate) const ZERO: Self = Self { low: Integer::ZERO, high: Integer::ZERO };

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self { low: &self.low + &other.low, high: &self.high + &other.high }
    }

    pub(crate) fn negated(&self) -> Self {
        Self { low: -&self.high, high: -&self.low }
    }

    pub(crate) fn abs(&self) -> Self {
        let (low, high) = (self.low.clone().max(-&self.high), self.high.clone().max(-&self.low));
        Self { low: low.max(Integer::ZERO), high }
    }

    /// What two enclosures of one value have in common.
    pub(crate) fn and(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub(crate) fn signs(&self) -> Signs {
        let [low, high] = [&self.low, &self.high].map(|end| end.cmp(&Integer::ZERO));
        Signs::of([low, high, Ordering::Equal.clamp(low, high.max(low))])
    }

    /// The sign of all members, if they have one.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        let sign = self.low.cmp(&Integer::ZERO);
        (self.signs() == Signs::of([sign])).then_some(sign)
    }

    pub(crate) fn width(&self) -> Integer {
        &self.high - &self.low
    }

    /// No member's magnitude is below this.
    pub(crate) fn least_magnitude(&self) -> Integer {
        self.abs().low
    }
}

impl Bits {
    fn unit(self) -> Integer {
        Integer::ONE.shl(self.0)
    }

    pub(crate) fn between(self, [low, high]: [&Number; 2]) -> Bounds {
        Bounds { low: low.floor_in_bits(self.0), high: -(-high).floor_in_bits(self.0) }
    }

    pub(crate) fn number(self, value: &Number) -> Bounds {
        self.between([value, value])
    }

    pub(crate) fn one(self) -> Bounds {
        Bounds { low: self.unit(), high: self.unit() }
    }

    pub(crate) fn ends(self, bounds: &Bounds) -> [Number; 2] {
        [&bounds.low, &bounds.high].map(|end| Number::ratio(end.clone(), self.unit()))
    }

    pub(crate) fn times(self, a: &Bounds, b: &Bounds) -> Bounds {
        let mut products = [&a.low * &b.low, &a.low * &b.high, &a.high * &b.low, &a.high * &b.high];
        products.sort_unstable();
        let [low, .., high] = products;
        Bounds { low: low.shr(self.0), high: -(-high).shr(self.0) }
    }

    /// None if zero is a member.
    pub(crate) fn inverse(self, bounds: &Bounds) -> Option<Bounds> {
        let (Bounds { low, high }, square) = (bounds.abs(), Integer::ONE.shl(2 * self.0));
        let is_negative = bounds.sign().filter(|sign| sign.is_ne())?.is_lt();
        let inverse =
            Bounds { low: square.quotient(&high), high: square.quotient(&low) + Integer::ONE };
        Some(if is_negative { inverse.negated() } else { inverse })
    }

    /// None if that may divide by zero.
    pub(crate) fn power(self, bounds: &Bounds, exponent: i64) -> Option<Bounds> {
        let base = if exponent < 0 { self.inverse(bounds)? } else { bounds.clone() };
        let base = if exponent % 2 == 0 { base.abs() } else { base };
        let raised = power(&base, exponent.unsigned_abs() as usize, |a, b| self.times(a, b));
        Some(raised.unwrap_or_else(|| self.one()))
    }

    /// The square roots of the members that have one; none if no member has.
    pub(crate) fn root(self, bounds: &Bounds) -> Option<Bounds> {
        let floor = |end: &Integer| end.clone().max(Integer::ZERO).shl(self.0).floor_sqrt();
        let high = floor(&bounds.high);
        let is_exact = &high * &high == bounds.high.shl(self.0);
        let high = if is_exact { high } else { high + Integer::ONE };
        (!bounds.high.is_negative()).then(|| Bounds { low: floor(&bounds.low), high })
    }
}
