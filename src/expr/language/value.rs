//! What a term can stand for, and the arithmetic on that.

use std::rc::Rc;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::error::{ensure, invalid};
use crate::expr::{Combination, Expr, Radical, Variable};
use crate::number::Number;
use crate::{Result, limits};

#[derive(Clone)]
pub(crate) enum Value {
    /// Worked out at once, since most are indices.
    Rational(Number),
    Formula(Expr),
    Points(Combination),
    /// The name of a control point: its indices, or none for the centre.
    Label(Rc<[u32]>),
}

/// Equal keys belong to equal values, as long as those are kept alive.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Fraction(i64, i64),
    Node(usize),
    Label(Rc<[u32]>),
}

impl Value {
    pub(super) fn key(&self) -> Option<Key> {
        match self {
            Self::Rational(value) => {
                Some(Key::Fraction(value.numerators()[0].to_i64()?, value.denominator().to_i64()?))
            }
            Self::Formula(formula) => Some(Key::Node(formula.address())),
            Self::Points(_) => None,
            Self::Label(label) => Some(Key::Label(label.clone())),
        }
    }

    pub(crate) fn integer(&self) -> Option<i64> {
        if let Self::Rational(value) = self { value.to_i64() } else { None }
    }

    /// The formulas that this value is made of.
    pub(super) fn formulas(&self) -> Vec<&Expr> {
        match self {
            Self::Formula(formula) => vec![formula],
            Self::Points(points) => points.factors(),
            Self::Rational(_) | Self::Label(_) => Vec::new(),
        }
    }

    /// This value with others in the place of its [`Self::formulas`].
    pub(super) fn with_formulas(self, mut others: impl Iterator<Item = Expr>) -> Result<Self> {
        let mut next = |own: &Expr| Ok(others.next().unwrap_or_else(|| own.clone()));
        match self {
            Self::Formula(formula) => next(&formula).map(Self::Formula),
            Self::Points(points) => points.try_map(&mut next).map(Self::Points),
            Self::Rational(_) | Self::Label(_) => Ok(self),
        }
    }

    /// What it costs to use this value once more.
    pub(super) fn size(&self) -> usize {
        if let Self::Points(points) = self { points.size() } else { 1 }
    }
}

impl From<Number> for Value {
    fn from(value: Number) -> Self {
        if value.is_rational() { Self::Rational(value) } else { Self::Formula(value.into()) }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Rational(value.into())
    }
}

/// Builds formulas so that what is written twice is one node, and so is computed once.
#[derive(Default)]
pub(super) struct Algebra {
    constants: HashMap<Key, Expr>,
    variables: HashMap<Variable, Expr>,
    /// By the operation, as a sum, a product or an exponent, and the operands' addresses.
    nodes: HashMap<(Node, SmallVec<[usize; 4]>), Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Sum,
    Product,
    Power(i32),
    Radical(Radical),
}

const NONLINEAR: &str = "the formula is not linear in the points";

impl Algebra {
    fn node(&mut self, node: Node, operands: Vec<Expr>) -> Expr {
        let mut addresses: SmallVec<_> = operands.iter().map(Expr::address).collect();
        addresses.sort_unstable();
        let build = || match node {
            Node::Sum => operands.into_iter().sum(),
            Node::Product => operands.into_iter().product(),
            Node::Power(exponent) => operands[0].pow(exponent),
            Node::Radical(kind) => kind.of(operands[0].clone()),
        };
        self.nodes.entry((node, addresses)).or_insert_with(build).clone()
    }

    pub(super) fn variable(&mut self, variable: Variable) -> Expr {
        self.variables.entry(variable).or_insert_with(|| Expr::variable(variable)).clone()
    }

    pub(super) fn formula(&mut self, value: Value) -> Result<Expr> {
        match (value.key(), value) {
            (_, Value::Formula(formula)) => Ok(formula),
            (Some(key), Value::Rational(number)) => {
                Ok(self.constants.entry(key).or_insert_with(|| number.into()).clone())
            }
            (None, Value::Rational(number)) => Ok(number.into()),
            (_, Value::Points(_)) => Err(invalid!("{NONLINEAR}: a number is needed here")),
            (_, Value::Label(_)) => Err(invalid!(
                "a label is not a number; it stands alone in brackets, or gives its entries as m[0]"
            )),
        }
    }

    /// The rational operands worked into one, the formulas, and the combinations of points.
    fn partitioned(
        &mut self,
        operands: Vec<Value>,
        mut constant: Number,
        join: fn(&Number, &Number) -> Number,
    ) -> Result<(Number, Vec<Expr>, Vec<Combination>)> {
        let (mut formulas, mut points) = (Vec::new(), Vec::new());
        for operand in operands {
            match operand {
                Value::Rational(value) => constant = join(&constant, &value),
                Value::Points(combination) => points.push(combination),
                other => formulas.push(self.formula(other)?),
            }
            limits::check("the size of a number in bits", constant.bits(), limits::POWER_BITS)?;
        }
        Ok((constant, formulas, points))
    }

    pub(super) fn sum(&mut self, terms: Vec<Value>) -> Result<Value> {
        let (constant, mut formulas, mut points) =
            self.partitioned(terms, Number::zero(), Number::plus)?;
        if !points.is_empty() {
            let has_number = !constant.is_zero() || !formulas.is_empty();
            ensure!(!has_number, "{NONLINEAR}: this adds a number to a point");
            let sum = if points.len() == 1 { points.remove(0) } else { Combination::Sum(points) };
            return Ok(Value::Points(sum));
        }
        if formulas.is_empty() {
            return Ok(Value::Rational(constant));
        }
        if !constant.is_zero() {
            formulas.insert(0, self.formula(Value::Rational(constant))?);
        }
        Ok(Value::Formula(self.node(Node::Sum, formulas)))
    }

    pub(super) fn product(&mut self, factors: Vec<Value>) -> Result<Value> {
        let (constant, mut formulas, mut points) =
            self.partitioned(factors, Number::one(), Number::times)?;
        ensure!(points.len() < 2, "{NONLINEAR}: this multiplies two of them");
        if points.is_empty() && formulas.is_empty() || constant.is_zero() {
            return Ok(Value::Rational(constant));
        }
        if !constant.is_one() {
            formulas.push(self.formula(Value::Rational(constant))?);
        }
        Ok(match points.pop() {
            Some(points) if formulas.is_empty() => Value::Points(points),
            Some(points) => Value::Points(points * self.node(Node::Product, formulas)),
            None => Value::Formula(self.node(Node::Product, formulas)),
        })
    }

    pub(super) fn radical(&mut self, kind: Radical, operand: Value) -> Result<Expr> {
        let operand = self.formula(operand)?;
        Ok(self.node(Node::Radical(kind), vec![operand]))
    }

    pub(super) fn negated(&mut self, value: Value) -> Result<Value> {
        self.product(vec![value, (-1).into()])
    }

    pub(super) fn power(&mut self, base: Value, exponent: i32) -> Result<Value> {
        Ok(match base {
            _ if exponent == 1 => base,
            Value::Rational(value) => Value::Rational(value.pow(exponent)?),
            Value::Points(_) => {
                return Err(invalid!("{NONLINEAR}: this divides by one, or raises it to a power"));
            }
            other => {
                let base = self.formula(other)?;
                Value::Formula(self.node(Node::Power(exponent), vec![base]))
            }
        })
    }
}
