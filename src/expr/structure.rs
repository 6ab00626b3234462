//! The signs of a formula that follow from those of its parts, with nothing expanded.

use std::convert::Infallible;

use super::expression::Operation;
use super::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::Number;
use crate::reals::Signs;

type Lemmas<'a> = Box<dyn Fn(&Expr) -> Signs + 'a>;

/// The signs that formulas may have where they are defined.
pub(crate) struct Structure<'a> {
    variables: Box<dyn Fn(Variable) -> Signs + 'a>,
    /// Is asked about each sum whose terms leave its sign open.
    lemmas: Option<Lemmas<'a>>,
    memo: Memo<Signs>,
}

impl<'a> Structure<'a> {
    pub(crate) fn new(variables: impl Fn(Variable) -> Signs + 'a) -> Self {
        Self { variables: Box::new(variables), lemmas: None, memo: Memo::default() }
    }

    pub(super) fn with_lemmas(self, lemmas: impl Fn(&Expr) -> Signs + 'a) -> Self {
        Self { lemmas: Some(Box::new(lemmas)), ..self }
    }

    /// Gives one node its signs.
    pub(crate) fn know(&mut self, node: &Expr, signs: Signs) {
        self.memo.preset(node, signs);
    }

    pub(crate) fn of(&mut self, formula: &Expr) -> Signs {
        let mut memo = std::mem::take(&mut self.memo);
        let Ok(signs) = formula.evaluate(self, &mut memo);
        self.memo = memo;
        signs
    }
}

impl Arithmetic for Structure<'_> {
    type Value = Signs;
    type Error = Infallible;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        Ok(Signs::of([value.sign()]))
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        Ok((self.variables)(variable))
    }

    fn sum(&mut self, terms: Vec<Signs>) -> Found<Self> {
        Ok(terms.into_iter().fold(Signs::ZERO, Signs::plus))
    }

    fn product(&mut self, factors: Vec<Signs>) -> Found<Self> {
        Ok(factors.into_iter().fold(Signs::POSITIVE, Signs::times))
    }

    fn power(&mut self, base: Signs, exponent: i32) -> Found<Self> {
        Ok(base.power(exponent.into()))
    }

    fn radical(&mut self, kind: Radical, operand: Signs) -> Found<Self> {
        Ok(kind.signs(operand))
    }

    fn visited(&mut self, node: &Expr, signs: &mut Signs) {
        if let (Some(lemmas), Operation::Sum, false) =
            (&self.lemmas, node.operation(), signs.is_one_sided())
        {
            *signs = signs.and(lemmas(node));
        }
    }
}
