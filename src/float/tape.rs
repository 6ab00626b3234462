//! From formulas to straight-line code: each value is computed once, and derivatives follow by
//! the chain rule.

use std::collections::HashMap;

use itertools::Itertools;

use crate::Result;
use crate::error::invalid;
use crate::expr::{Arithmetic, Combination, Expr, Found, Memo, Radical, Variable};
use crate::number::Number;

/// The position of a step, and of the value that it gives.
pub(super) type Slot = usize;

/// The most coordinates that one step sums side by side.
pub(super) const WIDTH: usize = 4;

#[derive(Clone)]
#[repr(u8)]
pub(super) enum Step {
    Input(usize),
    /// A number that is given with each run, and is the same at all points.
    Parameter(usize),
    Product(Slot, Slot),
    /// Two products in one step. Only a finished program has these.
    Triple(Slot, Slot, Slot),
    Reciprocal(Slot),
    /// The square root. That of a negative value is not a number.
    Root(Slot),
    Magnitude(Slot),
    /// Its derivative is that of the first operand: the second is only a floor.
    Max(Slot, Slot),
    /// Σ factor · a · b.
    Inner(Vec<(Slot, Slot, f64)>),
    /// constant + Σ factor · value, for `count` coordinates. The later ones are the next slots.
    Linear {
        count: usize,
        constant: [f64; WIDTH],
        terms: Vec<(Slot, [f64; WIDTH])>,
    },
    /// A later coordinate of the `Linear` step at this slot.
    Part(Slot),
}

/// A constant factor times a slot's value, or times 1. Factors wait to be folded into a sum.
#[derive(Clone, Copy)]
pub(super) struct Value {
    factor: f64,
    slot: Option<Slot>,
}

impl From<f64> for Value {
    fn from(factor: f64) -> Self {
        Self { factor, slot: None }
    }
}

impl Value {
    fn of(slot: Slot) -> Self {
        Self { factor: 1.0, slot: Some(slot) }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self { factor: self.factor * factor, ..self }
    }
}

/// The control points of a combination.
#[derive(Clone, Copy)]
pub(super) enum Points<'a> {
    Known(&'a [[f64; WIDTH]]),
    /// Coordinate c of point k is the parameter `WIDTH`·k + c.
    Open,
}

/// Values, each with the point that it multiplies.
type Terms = Vec<(Value, [f64; WIDTH])>;

#[derive(Clone, Default)]
pub(super) struct Tape {
    pub steps: Vec<Step>,
    /// Steps by their kind and operands, so that none is made twice.
    known: HashMap<Vec<u64>, Slot>,
}

/// Puts formulas on a tape.
struct Recorder<'a> {
    tape: &'a mut Tape,
    variables: &'a [Value],
}

impl Arithmetic for Recorder<'_> {
    type Value = Value;
    type Error = crate::Error;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        value.to_f64().map(Value::from)
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        let value = variable.entry(self.variables).copied();
        value.ok_or_else(|| invalid!("a formula of u and v is needed"))
    }

    fn sum(&mut self, terms: Vec<Value>) -> Found<Self> {
        Ok(self.tape.sum(terms))
    }

    fn product(&mut self, factors: Vec<Value>) -> Found<Self> {
        Ok(factors.into_iter().fold(1.0.into(), |a, b| self.tape.product(a, b)))
    }

    fn power(&mut self, base: Value, exponent: i32) -> Found<Self> {
        Ok(self.tape.power(base, exponent))
    }

    fn radical(&mut self, kind: Radical, operand: Value) -> Found<Self> {
        Ok(self.tape.radical(kind, operand))
    }
}

impl Tape {
    fn push(&mut self, step: Step) -> Value {
        let key = match &step {
            Step::Input(index) => vec![0, *index as u64],
            Step::Product(a, b) => vec![1, *a.min(b) as u64, *a.max(b) as u64],
            Step::Reciprocal(a) => vec![2, *a as u64],
            Step::Parameter(index) => vec![5, *index as u64],
            Step::Root(a) => vec![6, *a as u64],
            Step::Magnitude(a) => vec![7, *a as u64],
            Step::Linear { count: 1, constant, terms } => {
                let terms =
                    terms.iter().flat_map(|(slot, factors)| [*slot as u64, factors[0].to_bits()]);
                [3, constant[0].to_bits()].into_iter().chain(terms).collect()
            }
            _ => vec![4, self.steps.len() as u64],
        };
        Value::of(*self.known.entry(key).or_insert_with(|| {
            self.steps.push(step);
            self.steps.len() - 1
        }))
    }

    pub(super) fn input(&mut self, index: usize) -> Value {
        self.push(Step::Input(index))
    }

    /// The slot that holds a value, factor and all.
    pub(super) fn slot(&mut self, value: Value) -> Slot {
        let (constant, terms) = match value.slot {
            Some(slot) if value.factor == 1.0 => return slot,
            Some(slot) => (0.0, vec![(slot, [value.factor; WIDTH])]),
            None => (value.factor, Vec::new()),
        };
        self.push(Step::Linear { count: 1, constant: [constant; WIDTH], terms }).slot.unwrap_or(0)
    }

    pub(super) fn product(&mut self, a: Value, b: Value) -> Value {
        match (a.slot, b.slot) {
            _ if a.factor == 0.0 || b.factor == 0.0 => 0.0.into(),
            (Some(x), Some(y)) => self.push(Step::Product(x, y)).times(a.factor * b.factor),
            (x, y) => Value { factor: a.factor * b.factor, slot: x.or(y) },
        }
    }

    pub(super) fn max(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = (self.slot(a), self.slot(b));
        self.push(Step::Max(a, b))
    }

    pub(super) fn radical(&mut self, kind: Radical, operand: Value) -> Value {
        let slot = self.slot(operand);
        self.push(match kind {
            Radical::Root => Step::Root(slot),
            Radical::Magnitude => Step::Magnitude(slot),
        })
    }

    pub(super) fn power(&mut self, base: Value, exponent: i32) -> Value {
        match (exponent, base.slot) {
            (0, _) => 1.0.into(),
            (1, _) => base,
            (-1, None) => (1.0 / base.factor).into(),
            (-1, Some(slot)) => self.push(Step::Reciprocal(slot)).times(1.0 / base.factor),
            (..0, _) => {
                let inverse = self.power(base, -1);
                self.power(inverse, exponent.saturating_neg())
            }
            _ => {
                // Of all the powers of one base, each then costs one product.
                let half = self.power(base, exponent / 2);
                let other =
                    if exponent % 2 == 0 { half } else { self.power(base, exponent / 2 + 1) };
                self.product(half, other)
            }
        }
    }

    /// Σ value · point, for `count` coordinates.
    fn linear(&mut self, terms: Terms, count: usize) -> Vec<Value> {
        let (mut constant, mut merged, mut places) = ([0.0; WIDTH], Vec::new(), HashMap::new());
        for (Value { factor, slot }, point) in terms {
            let sum = match slot {
                None => &mut constant,
                Some(slot) => {
                    let place = *places.entry(slot).or_insert(merged.len());
                    merged.resize(merged.len().max(place + 1), (slot, [0.0; WIDTH]));
                    &mut merged[place].1
                }
            };
            (0..count).for_each(|c| sum[c] += factor * point[c]);
        }
        merged.retain(|(_, factors)| *factors != [0.0; WIDTH]);
        match merged[..] {
            [] => constant[..count].iter().map(|&c| c.into()).collect(),
            [(slot, factors)] if constant == [0.0; WIDTH] => {
                factors[..count].iter().map(|&f| Value::of(slot).times(f)).collect()
            }
            _ => {
                let first = self.push(Step::Linear { count, constant, terms: merged });
                let later = (1..count).map(|_| self.push(Step::Part(first.slot.unwrap_or(0))));
                [first].into_iter().chain(later).collect()
            }
        }
    }

    pub(super) fn sum(&mut self, values: impl IntoIterator<Item = Value>) -> Value {
        self.linear(values.into_iter().map(|value| (value, [1.0; WIDTH])).collect(), 1)[0]
    }

    /// Σ a · b.
    fn inner(&mut self, pairs: impl IntoIterator<Item = (Value, Value)>) -> Value {
        let (mut products, mut simple) = (Vec::new(), Vec::new());
        for (a, b) in pairs.into_iter().filter(|(a, b)| a.factor != 0.0 && b.factor != 0.0) {
            match a.slot.zip(b.slot) {
                Some((x, y)) => products.push((x, y, a.factor * b.factor)),
                None => simple.push(self.product(a, b)),
            }
        }
        simple.push(match products[..] {
            [] => 0.0.into(),
            [(x, y, factor)] => self.product(Value::of(x), Value::of(y)).times(factor),
            _ => self.push(Step::Inner(products)),
        });
        self.sum(simple)
    }

    /// The value of a formula whose variables have these values.
    pub(super) fn expression(
        &mut self,
        expression: &Expr,
        variables: &[Value],
        memo: &mut Memo<Value>,
    ) -> Result<Value> {
        expression.evaluate(&mut Recorder { tape: self, variables }, memo)
    }

    /// The first `count` coordinates of a combination of `points`.
    ///
    /// Brackets up to `depth` sums deep are multiplied out, since one long sum of points keeps
    /// the processor busier than many short ones. The outer ones stay, as in Horner's scheme.
    pub(super) fn combination(
        &mut self,
        combination: &Combination<Value>,
        points: Points,
        count: usize,
        depth: usize,
    ) -> Vec<Value> {
        if combination.depth() <= depth {
            let terms = self.multiplied_out(combination);
            let Points::Known(points) = points else {
                let coordinate = |c: usize| {
                    let pair = |&(value, k)| (value, self.push(Step::Parameter(WIDTH * k + c)));
                    let pairs = terms.iter().map(pair).collect_vec();
                    self.inner(pairs)
                };
                return (0..count).map(coordinate).collect();
            };
            let terms = terms.into_iter().map(|(value, k)| (value, points[k]));
            return self.linear(terms.collect(), count);
        }
        let parts = match combination {
            Combination::Sum(parts) => &parts[..],
            _ => std::slice::from_ref(combination),
        };
        let mut brackets = Vec::new();
        for mut part in parts {
            let mut factor = Value::from(1.0);
            while let Combination::Scaled(outer, inner) = part {
                (factor, part) = (self.product(factor, *outer), inner);
            }
            brackets.push((factor, self.combination(part, points, count, depth)));
        }
        (0..count)
            .map(|c| self.inner(brackets.iter().map(|(factor, values)| (*factor, values[c]))))
            .collect()
    }

    /// Each term's factor, and the position of its point.
    fn multiplied_out(&mut self, combination: &Combination<Value>) -> Vec<(Value, usize)> {
        match combination {
            Combination::Point(position) => vec![(1.0.into(), *position)],
            Combination::Sum(parts) => {
                parts.iter().flat_map(|part| self.multiplied_out(part)).collect()
            }
            Combination::Scaled(factor, inner) => {
                let terms = self.multiplied_out(inner).into_iter();
                terms.map(|(value, point)| (self.product(*factor, value), point)).collect()
            }
        }
    }

    /// The derivatives of `values` by an input.
    pub(super) fn derivatives(&mut self, values: &[Value], input: usize) -> Vec<Value> {
        let needed = self.needed(values.iter().filter_map(|value| value.slot));
        let mut slopes: Vec<Value> = Vec::new();
        while let Some(&is_needed) = needed.get(slopes.len()) {
            let slot = slopes.len();
            let by_parts = |(a, b, factor): (Slot, Slot, f64)| {
                [(slopes[a].times(factor), Value::of(b)), (Value::of(a), slopes[b].times(factor))]
            };
            let found = match self.steps[slot].clone() {
                Step::Linear { count, terms, .. } if is_needed => {
                    let terms = terms.into_iter().map(|(a, point)| (slopes[a], point));
                    self.linear(terms.collect(), count)
                }
                Step::Input(index) => vec![f64::from(index == input).into()],
                Step::Product(a, b) if is_needed => vec![self.inner(by_parts((a, b, 1.0)))],
                Step::Inner(terms) if is_needed => {
                    vec![self.inner(terms.into_iter().flat_map(by_parts).collect_vec())]
                }
                Step::Max(a, _) => vec![slopes[a]],
                Step::Reciprocal(a) if is_needed => {
                    let square = self.power(Value::of(slot), 2);
                    vec![self.product(square, slopes[a]).times(-1.0)]
                }
                Step::Root(a) if is_needed => {
                    let inverse = self.power(Value::of(slot), -1);
                    vec![self.product(inverse, slopes[a]).times(0.5)]
                }
                Step::Magnitude(a) if is_needed => {
                    let inverse = self.power(Value::of(slot), -1);
                    let sign = self.product(inverse, Value::of(a));
                    vec![self.product(sign, slopes[a])]
                }
                _ => vec![0.0.into()],
            };
            slopes.extend(found);
        }
        let slope = |value: &Value| value.slot.map(|slot| slopes[slot].times(value.factor));
        values.iter().map(|value| slope(value).unwrap_or(0.0.into())).collect()
    }

    /// Which steps the `outputs` depend on.
    fn needed(&self, outputs: impl IntoIterator<Item = Slot>) -> Vec<bool> {
        let mut needed = vec![false; self.steps.len()];
        outputs.into_iter().for_each(|slot| needed[slot] = true);
        for slot in (0..self.steps.len()).rev() {
            if needed[slot] {
                self.steps[slot].clone().for_each_operand(|operand| needed[*operand] = true);
            }
        }
        needed
    }

    /// Roughly the cycles that the steps behind `outputs` take for one vector.
    pub(super) fn cost(&self, outputs: &[Value]) -> usize {
        let cost = |step: &Step| match step {
            Step::Linear { count, terms, .. } => (terms.len() + 3) * count.max(&2),
            Step::Inner(terms) => 3 * terms.len() + 3,
            Step::Part(_) => 0,
            _ => 4,
        };
        let needed = self.needed(outputs.iter().filter_map(|value| value.slot));
        let steps = self.steps.iter().zip(needed);
        steps.filter(|(_, needed)| *needed).map(|(step, _)| cost(step)).sum()
    }
}

impl Step {
    pub(super) fn for_each_operand(&mut self, mut visit: impl FnMut(&mut Slot)) {
        match self {
            Self::Input(_) | Self::Parameter(_) => {}
            Self::Reciprocal(a) | Self::Root(a) | Self::Magnitude(a) | Self::Part(a) => visit(a),
            Self::Product(a, b) | Self::Max(a, b) => [a, b].into_iter().for_each(visit),
            Self::Triple(a, b, c) => [a, b, c].into_iter().for_each(visit),
            Self::Inner(terms) => terms.iter_mut().flat_map(|(a, b, _)| [a, b]).for_each(visit),
            Self::Linear { terms, .. } => terms.iter_mut().for_each(|(a, _)| visit(a)),
        }
    }
}
