//! The values that one variable may take.

use std::cmp::Ordering;

use super::Signs;
use crate::number::Number;
use crate::poly::Polynomial;

/// A rational end of a range.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct End {
    pub value: Number,
    pub is_included: bool,
}

/// An interval, a half-line or the whole line, by its lower and its upper end.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Range(pub(super) [Option<End>; 2]);

/// How the members of a range compare with its lower end, and with its upper one.
const INWARDS: [Ordering; 2] = [Ordering::Greater, Ordering::Less];

impl End {
    /// The signs that a member has, less this end.
    pub(super) fn signs(&self, side: usize) -> Signs {
        Signs::of([INWARDS[side]].into_iter().chain(self.is_included.then_some(Ordering::Equal)))
    }
}

impl Range {
    /// The range with these rational ends, which belong to it.
    pub(crate) fn closed(ends: [Option<Number>; 2]) -> Self {
        Self(ends.map(|end| end.map(|value| End { value, is_included: true })))
    }

    pub(crate) fn values(&self) -> [Option<&Number>; 2] {
        self.0.each_ref().map(|end| end.as_ref().map(|end| &end.value))
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = (usize, &End)> {
        self.0.iter().enumerate().filter_map(|(side, end)| Some((side, end.as_ref()?)))
    }

    /// This range without its ends, unless it is one point.
    pub(crate) fn interior(mut self) -> Self {
        let is_point = self.only().is_some();
        self.0.iter_mut().flatten().for_each(|end| end.is_included &= is_point);
        self
    }

    pub(super) fn closure(&self) -> Self {
        Self::closed(self.values().map(Option::<&Number>::cloned))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.ends().count() == 2
    }

    pub(super) fn is_whole(&self) -> bool {
        self.ends().count() == 0
    }

    /// Whether it has the positive multiples of its members.
    pub(super) fn is_cone(&self) -> bool {
        self.ends().all(|(_, end)| end.value.is_zero())
    }

    pub(crate) fn contains(&self, value: &Number) -> bool {
        self.ends().all(|(side, end)| end.signs(side).has(value.compare(&end.value)))
    }

    /// The signs of its members, less a number.
    pub(crate) fn signs_from(&self, value: &Number) -> Signs {
        let beyond = |(side, end): (usize, &End)| {
            end.signs(side).plus(Signs::of([end.value.compare(value)]))
        };
        self.ends().map(beyond).fold(Signs::ANY, Signs::and)
    }

    /// Keeps the members that, less a rational number, have one of some signs. False if that
    /// would part the range in two, and so was not done.
    pub(super) fn restrict(&mut self, value: &Number, signs: Signs) -> bool {
        let signs = signs.and(self.signs_from(value));
        for side in [0, 1] {
            let is_tighter = self.0[side].as_ref().is_none_or(|end| {
                let order = value.compare(&end.value);
                order == INWARDS[side] || order.is_eq() && end.is_included
            });
            if is_tighter && !signs.has(INWARDS[side].reverse()) {
                self.0[side] = Some(End { value: value.clone(), is_included: !signs.is_strict() });
            }
        }
        signs != Signs::NONZERO
    }

    pub(super) fn is_empty(&self) -> bool {
        let [Some(low), Some(high)] = &self.0 else { return false };
        let order = low.value.compare(&high.value);
        order.is_gt() || order.is_eq() && !(low.is_included && high.is_included)
    }

    /// Its member, if it has just one.
    pub(super) fn only(&self) -> Option<&Number> {
        let [low, high] = self.values();
        low.filter(|_| low == high)
    }

    /// A short fraction that is not near an end.
    pub(crate) fn inner(&self) -> Number {
        match self.values() {
            [Some(low), Some(high)] => {
                let margin = high.minus(low).scaled(1, 4);
                Number::simplest_between(&low.plus(&margin), &high.minus(&margin))
            }
            [Some(low), None] => Number::from(low.floor()).plus(&Number::one()),
            [None, Some(high)] => -Number::from((-high).floor()).plus(&Number::one()),
            [None, None] => Number::zero(),
        }
    }

    /// Numerators and denominators in one variable, whose images of the unit interval make up
    /// the closed range. A half-line's denominator is 1 - t.
    pub(crate) fn charts(&self) -> Vec<[Polynomial; 2]> {
        let (zero, one) = (Number::zero(), Number::one());
        let ray = |start: &Number, sense: i32| {
            [Polynomial::segment(start, &sense.into()), Polynomial::segment(&one, &zero)]
        };
        match self.values() {
            [Some(low), Some(high)] => {
                vec![[Polynomial::segment(low, high), Polynomial::segment(&one, &one)]]
            }
            [Some(low), None] => vec![ray(low, 1)],
            [None, Some(high)] => vec![ray(high, -1)],
            [None, None] => vec![ray(&zero, 1), ray(&zero, -1)],
        }
    }
}
