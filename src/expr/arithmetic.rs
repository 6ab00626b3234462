//! What a formula's operations mean, for each kind of value that it can be evaluated in.

use super::expression::Operation;
use super::{Expr, Memo, Radical, Variable};
use crate::number::Number;

/// The result of one operation of an arithmetic.
pub(crate) type Found<A> = Result<<A as Arithmetic>::Value, <A as Arithmetic>::Error>;

/// A back end for [`Expr::evaluate`], such as exact functions, residues or a program in doubles.
pub(crate) trait Arithmetic {
    type Value: Clone;
    type Error;

    fn constant(&mut self, value: &Number) -> Found<Self>;
    fn variable(&mut self, variable: Variable) -> Found<Self>;
    /// There may be no terms.
    fn sum(&mut self, terms: Vec<Self::Value>) -> Found<Self>;
    /// There may be no factors.
    fn product(&mut self, factors: Vec<Self::Value>) -> Found<Self>;
    fn power(&mut self, base: Self::Value, exponent: i32) -> Found<Self>;
    fn radical(&mut self, kind: Radical, operand: Self::Value) -> Found<Self>;

    /// Sees each node with its value, for a back end whose values refer to nodes.
    fn visited(&mut self, _node: &Expr, _value: &mut Self::Value) {}
}

impl Expr {
    /// This formula's value in an arithmetic. What `memo` has is not computed again.
    pub(crate) fn evaluate<A: Arithmetic>(
        &self,
        arithmetic: &mut A,
        memo: &mut Memo<A::Value>,
    ) -> Found<A> {
        self.walk(memo, |node, mut operands| {
            let mut value = match node.operation() {
                Operation::Constant(value) => arithmetic.constant(value),
                Operation::Variable(variable) => arithmetic.variable(*variable),
                Operation::Sum => arithmetic.sum(operands),
                Operation::Product => arithmetic.product(operands),
                Operation::Power(exponent) => arithmetic.power(operands.swap_remove(0), *exponent),
                Operation::Radical(kind) => arithmetic.radical(*kind, operands.swap_remove(0)),
            }?;
            arithmetic.visited(node, &mut value);
            Ok(value)
        })
    }
}
