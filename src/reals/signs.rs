//! Sets of signs, and their arithmetic.

use std::cmp::Ordering;

use itertools::Itertools;

/// The signs that a value may have, or that it must have one of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signs(u8);

impl Signs {
    pub(crate) const NEGATIVE: Self = Self(0b001);
    pub(crate) const ZERO: Self = Self(0b010);
    pub(crate) const POSITIVE: Self = Self(0b100);
    pub(crate) const NONPOSITIVE: Self = Self(0b011);
    pub(crate) const NONNEGATIVE: Self = Self(0b110);
    pub(crate) const NONZERO: Self = Self(0b101);
    pub(crate) const ANY: Self = Self(0b111);

    pub(crate) fn of(signs: impl IntoIterator<Item = Ordering>) -> Self {
        Self(signs.into_iter().fold(0, |set, sign| set | 1 << (sign as i8 + 1)))
    }

    fn members(self) -> impl Iterator<Item = Ordering> + Clone {
        let all = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        all.into_iter().filter(move |&sign| self.has(sign))
    }

    pub(crate) fn has(self, sign: Ordering) -> bool {
        Self::of([sign]).is_within(self)
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.and(other) == self
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether a continuous function with these signs keeps them near by.
    pub(crate) fn is_strict(self) -> bool {
        !self.has(Ordering::Equal)
    }

    /// Whether these are not both negative and positive.
    pub(crate) fn is_one_sided(self) -> bool {
        !Self::NONZERO.is_within(self)
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(crate) fn complement(self) -> Self {
        Self(Self::ANY.0 & !self.0)
    }

    pub(crate) fn without_zero(self) -> Self {
        self.and(Self::NONZERO)
    }

    pub(crate) fn negated(self) -> Self {
        self.times(Self::NEGATIVE)
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let pairs = self.members().cartesian_product(other.members());
        if pairs.clone().any(|(a, b)| a.is_ne() && a == b.reverse()) {
            return Self::ANY;
        }
        Self::of(pairs.map(|(a, b)| a.then(b)))
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let pairs = self.members().cartesian_product(other.members());
        Self::of(pairs.map(|(a, b)| (a as i8 * b as i8).cmp(&0)))
    }

    /// The signs of a power, where it is defined.
    pub(crate) fn power(self, exponent: i64) -> Self {
        let defined = self.members().filter(|sign| exponent >= 0 || sign.is_ne());
        Self::of(defined.map(|sign| match exponent {
            0 => Ordering::Greater,
            even if even % 2 == 0 && sign.is_lt() => Ordering::Greater,
            _ => sign,
        }))
    }
}
