//! Proved enclosures of formulas.

use std::collections::BTreeMap;

use super::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::Number;
use crate::reals::{Bits, Bounds, Signs};

/// Why a formula has no enclosure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gap {
    /// It has no value anywhere in the box.
    Undefined,
    /// It may divide by zero, or it has a variable without bounds.
    Unknown,
}

/// The values of formulas on one box, at the points where they have any.
pub(crate) struct Intervals {
    pub bits: Bits,
    variables: BTreeMap<Variable, Bounds>,
    /// Whether no operand of a square root so far may be negative.
    pub is_real: bool,
    memo: Memo<Bounds>,
}

impl Intervals {
    pub(crate) fn new<'a>(
        bits: usize,
        sides: impl IntoIterator<Item = (Variable, [&'a Number; 2])>,
    ) -> Self {
        let bits = Bits(bits);
        let variables = sides.into_iter().map(|(own, ends)| (own, bits.between(ends))).collect();
        Self { bits, variables, is_real: true, memo: Memo::default() }
    }

    /// At a place whose coordinates follow [`Variable::nth`].
    pub(crate) fn at(bits: usize, place: &[Number]) -> Self {
        Self::new(bits, place.iter().enumerate().map(|(k, value)| (Variable::nth(k), [value; 2])))
    }

    pub(super) fn where_defined(&mut self, formula: &Expr) -> Result<Bounds, Gap> {
        let mut memo = std::mem::take(&mut self.memo);
        let bounds = formula.evaluate(self, &mut memo);
        self.memo = memo;
        bounds
    }

    /// A formula's bounds, if it and those before it surely have values all over the box.
    pub(crate) fn of(&mut self, formula: &Expr) -> Option<Bounds> {
        self.where_defined(formula).ok().filter(|_| self.is_real)
    }

    /// [`Self::of`], as two numbers.
    pub(crate) fn ends(&mut self, formula: &Expr) -> Option<[Number; 2]> {
        self.of(formula).map(|bounds| self.bits.ends(&bounds))
    }
}

impl Arithmetic for Intervals {
    type Value = Bounds;
    type Error = Gap;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        Ok(self.bits.number(value))
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        self.variables.get(&variable).cloned().ok_or(Gap::Unknown)
    }

    fn sum(&mut self, terms: Vec<Bounds>) -> Found<Self> {
        Ok(terms.into_iter().reduce(|a, b| a.plus(&b)).unwrap_or(Bounds::ZERO))
    }

    fn product(&mut self, factors: Vec<Bounds>) -> Found<Self> {
        Ok(factors
            .into_iter()
            .reduce(|a, b| self.bits.times(&a, &b))
            .unwrap_or_else(|| self.bits.one()))
    }

    fn power(&mut self, base: Bounds, exponent: i32) -> Found<Self> {
        let gap = if base.signs() == Signs::ZERO { Gap::Undefined } else { Gap::Unknown };
        self.bits.power(&base, exponent.into()).ok_or(gap)
    }

    fn radical(&mut self, kind: Radical, operand: Bounds) -> Found<Self> {
        if kind == Radical::Magnitude {
            return Ok(operand.abs());
        }
        self.is_real &= operand.signs().is_within(Signs::NONNEGATIVE);
        self.bits.root(&operand).ok_or(Gap::Undefined)
    }
}
