//! Conditions on the signs of polynomials, all of which must hold.

use itertools::Itertools;

use super::{Range, Signs};
use crate::Result;
use crate::number::Number;
use crate::poly::Polynomial;

/// A polynomial must have one of some signs.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub polynomial: Polynomial,
    pub signs: Signs,
    /// Whether the other conditions are known to imply this one, so that it may be used or ignored.
    pub is_implied: bool,
    /// Whether the polynomial has been searched for factors.
    pub is_factored: bool,
}

/// A range for each variable, and conditions. All polynomials lie in one field.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) ranges: Vec<Range>,
    pub(super) conditions: Vec<Condition>,
}

/// A solution of a system.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub at: Vec<Number>,
    /// Otherwise the solution may be irrational, and lies close by.
    pub is_exact: bool,
}

/// A solution, or none if there provably is none. [`Error::Limit`](crate::Error::Limit) leaves that open.
pub(crate) type Answer = Result<Option<Sample>>;

impl Condition {
    pub(super) fn is_equation(&self) -> bool {
        self.signs == Signs::ZERO
    }

    /// For an inequality, the polynomial that must be negative, or not positive.
    pub(super) fn downwards(&self) -> Polynomial {
        match self.signs.is_within(Signs::NONPOSITIVE) {
            true => self.polynomial.clone(),
            false => -&self.polynomial,
        }
    }
}

impl System {
    pub(crate) fn new(ranges: Vec<Range>) -> Self {
        Self { ranges, conditions: Vec::new() }
    }

    pub(crate) fn require(&mut self, polynomial: &Polynomial, signs: Signs) {
        let polynomial = polynomial.widened(self.ranges.len());
        self.conditions.push(Condition {
            polynomial,
            signs,
            is_implied: false,
            is_factored: false,
        });
    }

    pub(crate) fn with(mut self, polynomial: &Polynomial, signs: Signs) -> Self {
        self.require(polynomial, signs);
        self
    }

    pub(crate) fn variable(&self, index: usize) -> Polynomial {
        Polynomial::variable(self.ranges.len(), index)
    }

    /// A variable less a number.
    pub(crate) fn offset(&self, index: usize, value: &Number) -> Polynomial {
        self.variable(index).minus(&Polynomial::scalar(value))
    }

    /// Each polynomial, with the signs that it must have.
    pub(crate) fn stated(&self) -> impl Iterator<Item = (&Polynomial, Signs)> {
        let stated = self.conditions.iter().filter(|own| !own.is_implied);
        stated.map(|own| (&own.polynomial, own.signs))
    }

    /// The variables that the conditions have.
    pub(super) fn used(&self) -> Vec<usize> {
        self.conditions.iter().flat_map(|own| own.polynomial.used()).sorted().dedup().collect()
    }

    pub(super) fn has_equation(&self) -> bool {
        self.conditions.iter().any(Condition::is_equation)
    }

    /// This system with some of its conditions.
    pub(super) fn keeping(&self, is_kept: impl Fn(&Condition) -> bool) -> Self {
        let conditions = self.conditions.iter().filter(|own| is_kept(own)).cloned().collect();
        Self { ranges: self.ranges.clone(), conditions }
    }

    /// This system with each polynomial replaced.
    pub(super) fn mapped(&self, image: impl Fn(&Polynomial) -> Polynomial) -> Self {
        let map = |own: &Condition| {
            let polynomial = image(&own.polynomial).widened(self.ranges.len());
            let is_factored = own.is_factored && polynomial == own.polynomial;
            Condition { polynomial, is_factored, ..*own }
        };
        Self { ranges: self.ranges.clone(), conditions: self.conditions.iter().map(map).collect() }
    }

    /// The same system with a variable's range among the conditions, so that it can be replaced.
    pub(super) fn freeing(mut self, variable: usize) -> Self {
        for (side, end) in std::mem::take(&mut self.ranges[variable]).ends() {
            self.require(&self.offset(variable, &end.value), end.signs(side));
        }
        self
    }

    /// This system with every inequality strict.
    pub(super) fn interior(mut self) -> Self {
        self.ranges = self.ranges.into_iter().map(Range::interior).collect();
        self.conditions.iter_mut().for_each(|own| own.signs = own.signs.without_zero());
        self
    }

    pub(super) fn holds_at(&self, point: &[Number]) -> bool {
        self.ranges.iter().zip(point).all(|(range, value)| range.contains(value))
            && self.stated().all(|(own, signs)| signs.has(own.value_at(point)[0].sign()))
    }
}
