//! Formulas that are linear in the control points.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use super::Expr;
use crate::Result;
use crate::number::Number;

/// A sum of control points with scalar factors, bracketed as its paper writes it.
///
/// The type admits nothing nonlinear, so what holds for [`Self::blends`] holds for every net.
#[derive(Clone)]
pub(crate) enum Combination<Scalar = Expr> {
    /// The control point at this position of the net.
    Point(usize),
    Sum(Vec<Self>),
    Scaled(Scalar, Box<Self>),
}

impl<Scalar> Combination<Scalar> {
    /// How many sums deep the brackets go.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Self::Point(_) => 0,
            Self::Sum(terms) => 1 + terms.iter().map(Self::depth).max().unwrap_or(0),
            Self::Scaled(_, inner) => inner.depth(),
        }
    }

    /// Every scalar factor in the order in which they are written, with repeats.
    pub(crate) fn factors(&self) -> Vec<&Scalar> {
        let (mut pending, mut factors) = (vec![self], Vec::new());
        while let Some(part) = pending.pop() {
            match part {
                Self::Point(_) => {}
                Self::Sum(terms) => pending.extend(terms.iter().rev()),
                Self::Scaled(factor, inner) => {
                    factors.push(factor);
                    pending.push(inner);
                }
            }
        }
        factors
    }

    /// How many steps deep the tree goes.
    pub(super) fn nesting(&self) -> usize {
        match self {
            Self::Point(_) => 0,
            Self::Sum(terms) => 1 + terms.iter().map(Self::nesting).max().unwrap_or(0),
            Self::Scaled(_, inner) => 1 + inner.nesting(),
        }
    }

    /// The number of steps in the tree.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Point(_) => 1,
            Self::Sum(terms) => 1 + terms.iter().map(Self::size).sum::<usize>(),
            Self::Scaled(_, inner) => 1 + inner.size(),
        }
    }

    pub(crate) fn try_map<T>(
        &self,
        map: &mut impl FnMut(&Scalar) -> Result<T>,
    ) -> Result<Combination<T>> {
        Ok(match self {
            Self::Point(position) => Combination::Point(*position),
            Self::Sum(terms) => {
                Combination::Sum(terms.iter().map(|term| term.try_map(map)).collect::<Result<_>>()?)
            }
            Self::Scaled(factor, inner) => {
                Combination::Scaled(map(factor)?, Box::new(inner.try_map(map)?))
            }
        })
    }
}

impl Combination {
    /// Σ f_k P_k / Σ f_k.
    pub(crate) fn normalised(functions: Vec<Expr>) -> Self {
        let inverse = functions.iter().sum::<Expr>().pow(-1);
        functions.into_iter().enumerate().map(|(k, f)| Self::Point(k) * f).sum::<Self>() * inverse
    }

    /// The derivative, given that of each factor.
    pub(super) fn derivative(&self, slope: &mut impl FnMut(&Expr) -> Result<Expr>) -> Result<Self> {
        Ok(match self {
            Self::Point(_) => Self::Sum(Vec::new()),
            Self::Sum(terms) => {
                Self::Sum(terms.iter().map(|term| term.derivative(slope)).collect::<Result<_>>()?)
            }
            Self::Scaled(factor, inner) => {
                (**inner).clone() * slope(factor)? + inner.derivative(slope)? * factor
            }
        })
    }

    /// The formula for a scalar net, with its brackets as they are; `None` if no term is left.
    pub(crate) fn of_values(&self, values: &[&Number]) -> Option<Expr> {
        match self {
            Self::Point(position) => {
                (!values[*position].is_zero()).then(|| values[*position].into())
            }
            Self::Sum(parts) => {
                let terms: Vec<_> =
                    parts.iter().filter_map(|part| part.of_values(values)).collect();
                (!terms.is_empty()).then(|| terms.into_iter().sum())
            }
            Self::Scaled(factor, inner) => Some(inner.of_values(values)? * factor),
        }
    }

    /// The factor of each of the net's `count` control points.
    pub(crate) fn blends(&self, count: usize) -> Vec<Expr> {
        let mut terms = vec![Vec::new(); count];
        self.distribute(&1.into(), &mut terms);
        terms.into_iter().map(|terms| terms.into_iter().sum()).collect()
    }

    fn distribute(&self, outer: &Expr, terms: &mut [Vec<Expr>]) {
        match self {
            Self::Point(position) => terms[*position].push(outer.clone()),
            Self::Sum(parts) => parts.iter().for_each(|part| part.distribute(outer, terms)),
            Self::Scaled(factor, inner) => inner.distribute(&(outer * factor), terms),
        }
    }
}

impl Sum for Combination {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        Self::Sum(terms.collect())
    }
}

impl Add for Combination {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::Sum(vec![self, other])
    }
}

impl Sub for Combination {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1
    }
}

impl<T: Into<Expr>> Mul<T> for Combination {
    type Output = Self;

    fn mul(self, factor: T) -> Self {
        Self::Scaled(factor.into(), Box::new(self))
    }
}
