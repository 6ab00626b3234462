//! Formulas as shared graphs.

use std::collections::BTreeMap;
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::iter::{Product, Sum};
use std::mem::discriminant;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use itertools::Itertools;

use super::{Radical, Variable};
use crate::Result;
use crate::cancel::checkpoint;
use crate::number::{Field, Integer, Number};
use crate::poly::Polynomial;

/// A function of the domain point (u, v), as a formula. It is rational unless it was typed with a root.
///
/// Building one computes nothing and never fails; a division by zero shows when it is used.
/// Cloning shares the formula, and a shared part is evaluated once.
///
/// ```
/// use polypatch::{Expr, Number};
/// let (u, v) = (Expr::u(), Expr::v());
/// let slope = (u.pow(2) / (1 + v)).diff_u();
/// assert_eq!(slope.at(&[3.into(), 1.into()])?, Number::from(3));
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    operation: Operation,
    operands: SmallVec<[Expr; 2]>,
}

/// What a node does with its operands.
#[derive(Clone)]
pub(super) enum Operation {
    Constant(Number),
    Variable(Variable),
    Sum,
    Product,
    Power(i32),
    Radical(Radical),
}

/// The values found so far for the nodes of some expressions.
pub(crate) struct Memo<T>(HashMap<usize, (Expr, T)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T> Memo<T> {
    pub(crate) fn get(&self, node: &Expr) -> Option<&T> {
        self.0.get(&node.address()).map(|(_, value)| value)
    }

    /// Gives a node its value, so that its operands are not looked at.
    pub(crate) fn preset(&mut self, node: &Expr, value: T) {
        self.0.insert(node.address(), (node.clone(), value));
    }
}

impl Expr {
    pub(super) fn new(operation: Operation, operands: impl Into<SmallVec<[Self; 2]>>) -> Self {
        Self(Arc::new(Node { operation, operands: operands.into() }))
    }

    pub(super) fn operation(&self) -> &Operation {
        &self.0.operation
    }

    pub(super) fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    /// What tells this node from all others that are alive.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn variable(variable: Variable) -> Self {
        Self::new(Operation::Variable(variable), Vec::new())
    }

    /// Returns the first coordinate of the domain point.
    pub fn u() -> Self {
        Self::variable(Variable::U)
    }

    /// Returns the second coordinate of the domain point.
    pub fn v() -> Self {
        Self::variable(Variable::V)
    }

    /// Returns an integer power.
    pub fn pow(&self, exponent: i32) -> Self {
        if exponent == 1 {
            return self.clone();
        }
        Self::new(Operation::Power(exponent), SmallVec::from_iter([self.clone()]))
    }

    /// A power whose exponent is a count within the limits.
    pub(crate) fn power(&self, exponent: usize) -> Self {
        self.pow(exponent as i32)
    }

    /// The Bernstein polynomials of a degree, at `t` with `rest` = 1 - t.
    pub(crate) fn bernstein(degree: usize, t: &Self, rest: &Self) -> Vec<Self> {
        let basis =
            |j| Self::from(Integer::binomial(degree, j)) * t.power(j) * rest.power(degree - j);
        (0..=degree).map(basis).collect()
    }

    /// A scalar polynomial as a formula in u, v and the parameters.
    pub(crate) fn of_polynomial(polynomial: &Polynomial) -> Self {
        let variables: Vec<_> =
            (0..polynomial.variables()).map(Variable::nth).map(Self::variable).collect();
        let term = |(monomial, value): (&[u32], Vec<Number>)| {
            let used = variables.iter().zip(monomial).filter(|(_, e)| **e > 0);
            let powers = used.map(|(x, &e)| x.power(e as usize));
            powers.chain([(&value[0]).into()]).product::<Self>()
        };
        polynomial.terms().map(term).sum()
    }

    /// Computes a value for each node from those of its operands, each shared node once.
    pub(super) fn walk<T: Clone, E>(
        &self,
        memo: &mut Memo<T>,
        mut visit: impl FnMut(&Self, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        // The memo holds on to its nodes, so no other can take their addresses.
        let mut pending: SmallVec<[_; 16]> = smallvec![(self, false)];
        while let Some((node, operands_done)) = pending.pop() {
            checkpoint();
            if memo.get(node).is_some() {
                continue;
            }
            let operands = &node.0.operands;
            if operands_done || operands.is_empty() {
                let values = operands.iter().map(|operand| memo.0[&operand.address()].1.clone());
                let value = visit(node, values.collect())?;
                memo.preset(node, value);
            } else {
                pending.push((node, true));
                pending.extend(operands.iter().rev().map(|operand| (operand, false)));
            }
        }
        Ok(memo.0[&self.address()].1.clone())
    }

    pub(super) fn map<T: Clone>(
        &self,
        memo: &mut Memo<T>,
        mut visit: impl FnMut(&Operation, &[Self], Vec<T>) -> T,
    ) -> T {
        let Ok(value) = self.walk(memo, |node, values| {
            Ok::<_, Infallible>(visit(&node.0.operation, &node.0.operands, values))
        });
        value
    }

    /// A field that contains `field` and every constant of `expressions`.
    pub(crate) fn common_field<'a>(
        mut field: Field,
        expressions: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Field> {
        let mut seen = Memo::default();
        for expression in expressions {
            expression.walk(&mut seen, |node, _| -> Result<()> {
                if let Operation::Constant(value) = &node.0.operation {
                    field = field.common(value.field())?;
                }
                Ok(())
            })?;
        }
        Ok(field)
    }

    /// The variables in `expressions`, in order.
    pub(crate) fn variables<'a>(expressions: impl IntoIterator<Item = &'a Self>) -> Vec<Variable> {
        let (mut seen, mut variables) = (Memo::default(), BTreeSet::new());
        for expression in expressions {
            expression.map(&mut seen, |operation, _, _| {
                if let Operation::Variable(variable) = operation {
                    variables.insert(*variable);
                }
            });
        }
        variables.into_iter().collect()
    }

    /// What `expressions` divide by, each once and the innermost first.
    pub(crate) fn divisors<'a>(expressions: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let (mut seen, mut divisors) = (Memo::default(), Vec::new());
        for expression in expressions {
            expression.map(&mut seen, |operation, operands, _| {
                if matches!(operation, Operation::Power(..0)) {
                    divisors.push(operands[0].clone());
                }
            });
        }
        divisors
    }

    /// How often each node of `expressions` is an operand, by its address, without looking into `leaves`.
    pub(super) fn uses<'a>(
        expressions: &[&Self],
        leaves: impl Iterator<Item = &'a Self>,
    ) -> HashMap<usize, usize> {
        let (mut seen, mut uses) = (Memo::default(), HashMap::default());
        leaves.for_each(|leaf| seen.preset(leaf, ()));
        for expression in expressions {
            expression.map(&mut seen, |_, operands, _| {
                for operand in operands {
                    *uses.entry(operand.address()).or_default() += 1;
                }
            });
        }
        uses
    }

    /// The number of nodes in `expressions`.
    pub(crate) fn size(expressions: &[Self]) -> usize {
        let (mut seen, mut size) = (Memo::default(), 0);
        expressions.iter().for_each(|expression| expression.map(&mut seen, |_, _, _| size += 1));
        size
    }

    /// This expression with each sum replaced by what `rewrite` makes of it, from the innermost on.
    pub(crate) fn with_sums(&self, mut rewrite: impl FnMut(Self) -> Self) -> Self {
        self.map(&mut Memo::default(), |operation, _, operands| {
            let own = Self::new(operation.clone(), operands);
            if matches!(operation, Operation::Sum) { rewrite(own) } else { own }
        })
    }

    /// This expression with a variable for each inverse and each quotient, and their number. If
    /// that is zero, so is this one.
    pub(crate) fn with_opaque_quotients(&self) -> (Self, usize) {
        let is_inverse = |node: &Self| matches!(node.0.operation, Operation::Power(..0));
        let (mut count, mut known) = (0, BTreeMap::new());
        let opaque = self.map(&mut Memo::default(), |operation, operands, values| {
            let is_kept = match operation {
                Operation::Constant(_) | Operation::Sum | Operation::Power(0..) => true,
                Operation::Product => !operands.iter().any(is_inverse),
                _ => false,
            };
            if is_kept {
                return Self::new(operation.clone(), values);
            }
            let mut fresh = || {
                count += 1;
                Self::variable(Variable::nth(count))
            };
            if !matches!(operation, Operation::Product) {
                return fresh();
            }
            // Quotients of the same factors share a variable, whatever their constants.
            let (constants, factors): (Vec<_>, Vec<_>) =
                operands.iter().partition(|own| matches!(own.0.operation, Operation::Constant(_)));
            let key = factors.iter().map(|own| own.address()).sorted().collect_vec();
            constants.into_iter().chain([&*known.entry(key).or_insert_with(fresh)]).product()
        });
        let variables = Self::variables([&opaque]);
        let renumbered = |variable| variables.binary_search(&variable).ok().map(Variable::nth);
        (opaque.with_variables(|own| renumbered(own).map(Self::variable)), variables.len())
    }

    /// A bound on the number of operations in this expression's derivative.
    pub(crate) fn derivative_size(&self) -> usize {
        let mut size = 0;
        self.map(&mut Memo::default(), |operation, operands, _| {
            size +=
                operands.len().pow(if matches!(operation, Operation::Product) { 2 } else { 1 }) + 1;
        });
        size
    }

    /// These expressions with each variable replaced by its entry of `values`, if it has one.
    pub(crate) fn substituted(expressions: &[Self], values: &[Self]) -> Vec<Self> {
        Self::replaced(expressions, |variable| variable.entry(values).cloned())
    }

    /// These expressions with each variable replaced by what `value` gives for it, if anything.
    pub(crate) fn replaced(
        expressions: &[Self],
        mut value: impl FnMut(Variable) -> Option<Self>,
    ) -> Vec<Self> {
        let mut memo = Memo::default();
        let mut replace = |operation: &Operation, _: &[Self], operands| {
            let value =
                if let Operation::Variable(variable) = operation { value(*variable) } else { None };
            value.unwrap_or_else(|| Self::new(operation.clone(), operands))
        };
        expressions.iter().map(|expression| expression.map(&mut memo, &mut replace)).collect()
    }

    /// [`Self::replaced`] for this expression alone.
    pub(crate) fn with_variables(&self, value: impl FnMut(Variable) -> Option<Self>) -> Self {
        Self::replaced(std::slice::from_ref(self), value).remove(0)
    }

    pub(crate) fn has_operands(&self) -> bool {
        !self.0.operands.is_empty()
    }

    /// Whether the two are one node.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.address() == other.address()
    }

    /// This expression with each node replaced by what `better` gives for it, if anything.
    pub(crate) fn rewritten(
        &self,
        memo: &mut Memo<Self>,
        mut better: impl FnMut(&Self) -> Option<Self>,
    ) -> Self {
        self.map(memo, |operation, _, operands| {
            let node = Self::new(operation.clone(), operands);
            better(&node).unwrap_or(node)
        })
    }

    /// The partial derivatives of these expressions by one variable.
    pub(crate) fn derivatives(expressions: &[Self], variable: Variable) -> Vec<Self> {
        // `None` is the derivative of whatever does not depend on the variable.
        let rule = |operation: &Operation, operands: &[Self], slopes: Vec<Option<Self>>| {
            let moving = slopes.into_iter().enumerate().filter_map(|(i, slope)| Some((i, slope?)));
            let terms: Vec<Self> = match *operation {
                Operation::Variable(other) if other == variable => vec![1.into()],
                Operation::Constant(_) | Operation::Variable(_) | Operation::Power(0) => Vec::new(),
                Operation::Sum => moving.map(|(_, slope)| slope).collect(),
                Operation::Product => {
                    let others = |i: usize| operands[..i].iter().chain(&operands[i + 1..]).cloned();
                    moving.map(|(i, slope)| others(i).chain([slope]).product()).collect()
                }
                Operation::Power(k) => moving
                    .map(|(_, slope)| k * operands[0].pow(k.saturating_sub(1)) * slope)
                    .collect(),
                Operation::Radical(kind) => {
                    moving.map(|(_, slope)| kind.slope(&operands[0]) * slope).collect()
                }
            };
            (!terms.is_empty()).then(|| terms.into_iter().sum())
        };
        let mut memo = Memo::default();
        expressions.iter().map(|e| e.map(&mut memo, rule).unwrap_or_else(|| 0.into())).collect()
    }

    pub(crate) fn diff(&self, variable: Variable) -> Self {
        Self::derivatives(std::slice::from_ref(self), variable).remove(0)
    }

    /// Returns the partial derivative by u.
    pub fn diff_u(&self) -> Self {
        self.diff(Variable::U)
    }

    /// Returns the partial derivative by v.
    pub fn diff_v(&self) -> Self {
        self.diff(Variable::V)
    }

    fn of(operation: Operation, mut operands: Vec<Self>) -> Self {
        if operands.len() == 1 { operands.remove(0) } else { Self::new(operation, operands) }
    }

    /// Appends to a sum or product that nobody shares, so that a chain of operators is one node.
    fn joined(mut self, operation: Operation, other: Self) -> Self {
        match Arc::get_mut(&mut self.0) {
            Some(node) if discriminant(&node.operation) == discriminant(&operation) => {
                node.operands.push(other);
                self
            }
            _ => Self::new(operation, [self, other]),
        }
    }
}

/// Without recursion, so that a deep formula cannot overflow the stack.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut node) = Arc::into_inner(operand.0) {
                self.operands.append(&mut node.operands);
            }
        }
    }
}

impl std::fmt::Debug for Expr {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Expr").finish_non_exhaustive()
    }
}

impl<T: Into<Number>> From<T> for Expr {
    fn from(value: T) -> Self {
        Self::new(Operation::Constant(value.into()), Vec::new())
    }
}

impl From<&Number> for Expr {
    fn from(value: &Number) -> Self {
        value.clone().into()
    }
}

impl From<&Expr> for Expr {
    fn from(value: &Expr) -> Self {
        value.clone()
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        Self::of(Operation::Sum, terms.map(Into::into).collect())
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        Self::of(Operation::Product, factors.map(Into::into).collect())
    }
}

impl Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        self * -1
    }
}

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -self.clone()
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operation:ident, $right:expr) => {
        impl<T: Into<Expr>> $trait<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                let right: fn(Expr) -> Expr = $right;
                self.joined(Operation::$operation, right(other.into()))
            }
        }
        impl<T: Into<Expr>> $trait<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        }
        impl $trait<Expr> for i32 {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr {
                Expr::from(self).$method(other)
            }
        }
        impl $trait<&Expr> for i32 {
            type Output = Expr;
            fn $method(self, other: &Expr) -> Expr {
                Expr::from(self).$method(other)
            }
        }
    };
}
operator!(Add, add, Sum, |x| x);
operator!(Sub, sub, Sum, Neg::neg);
operator!(Mul, mul, Product, |x| x);
operator!(Div, div, Product, |x| x.pow(-1));
