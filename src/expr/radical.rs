//! Square roots and absolute values, which take a formula beyond the rational functions.

use itertools::Itertools;

use super::expression::Operation;
use super::{Expr, Memo, Variable};
use crate::Error;
use crate::error::invalid;
use crate::reals::Signs;

/// An operation whose result has a rational square.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Radical {
    /// The square root, which a negative number lacks.
    Root,
    /// The absolute value.
    Magnitude,
}

impl Radical {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Root => "sqrt",
            Self::Magnitude => "abs",
        }
    }

    /// The error of whatever needs a rational function.
    pub(crate) fn refusal() -> Error {
        invalid!(
            "the formula has a root (`sqrt`, `abs`, `min` or `max`), so it is not rational and has no exact form"
        )
    }

    pub(crate) fn of(self, operand: Expr) -> Expr {
        Expr::new(Operation::Radical(self), vec![operand])
    }

    /// The square of the result.
    pub(crate) fn square(self, operand: &Expr) -> Expr {
        operand.pow(if self == Self::Root { 1 } else { 2 })
    }

    /// The derivative, which is undefined where the operand is zero.
    pub(super) fn slope(self, operand: &Expr) -> Expr {
        let inverse = self.of(operand.clone()).pow(-1);
        if self == Self::Root { inverse / 2 } else { inverse * operand }
    }

    /// The signs of the result, where it is defined.
    pub(crate) fn signs(self, operand: Signs) -> Signs {
        if self == Self::Root { operand.and(Signs::NONNEGATIVE) } else { operand.power(2) }
    }
}

impl Expr {
    pub(crate) fn as_radical(&self) -> Option<(Radical, &Self)> {
        let Operation::Radical(kind) = self.operation() else { return None };
        Some((*kind, &self.operands()[0]))
    }

    /// The roots and absolute values in `expressions`, each once and the innermost first.
    pub(crate) fn radicals<'a>(expressions: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let (mut seen, mut radicals) = (Memo::default(), Vec::new());
        for expression in expressions {
            let Ok(()) = expression.walk(&mut seen, |node, _| {
                radicals.extend(node.as_radical().map(|_| node.clone()));
                Ok::<_, std::convert::Infallible>(())
            });
        }
        radicals
    }

    pub(crate) fn has_radicals(&self) -> bool {
        !Self::radicals([self]).is_empty()
    }

    /// These formulas with a [`Variable::Dummy`] for each of some nodes, by its position.
    pub(crate) fn with_dummies(formulas: &[Self], nodes: &[Self]) -> Vec<Self> {
        let mut memo = Memo::default();
        for (k, node) in nodes.iter().enumerate() {
            memo.preset(node, Self::variable(Variable::Dummy(k)));
        }
        formulas.iter().map(|own| own.rewritten(&mut memo, |_| None)).collect()
    }

    /// The parts with roots that a formula is best first expanded in: the terms of its divisors, such
    /// as the weights of barycentric coordinates, and the roots outside those.
    pub(super) fn weights(&self) -> Vec<Self> {
        let sums = Self::divisors([self])
            .into_iter()
            .filter(|own| matches!(own.operation(), Operation::Sum));
        let terms = sums.flat_map(|own| own.operands().to_vec()).filter(Self::has_radicals);
        terms.chain(Self::radicals([self])).unique_by(Self::address).collect()
    }
}
