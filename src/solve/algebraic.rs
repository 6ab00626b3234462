//! Real numbers that lie outside the fields of polygons.

use std::cmp::Ordering;
use std::fmt;

use itertools::Itertools;

use crate::Result;
use crate::number::{Integer, Number};
use crate::poly::{Polynomial, Root};

/// A real root of a polynomial.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Algebraic {
    /// Its minimal polynomial over the rationals, with coprime whole coefficients.
    pub polynomial: Polynomial,
    /// Rational numbers between which the polynomial has no other root.
    pub interval: [Number; 2],
}

/// A real root of any size, as one in the unit interval.
#[derive(Clone)]
pub(super) struct RealRoot {
    /// From the unit interval onto one that holds the root.
    stretch: Polynomial,
    root: Root,
}

impl RealRoot {
    /// Those of a polynomial in one variable, in order.
    pub(super) fn all(polynomial: &Polynomial) -> Result<Vec<Self>> {
        // Cauchy's bound.
        let inverse = polynomial.scalar_at(0).inverse()?;
        let bits = polynomial.terms().map(|(_, x)| x[0].times(&inverse).abs().floor().bits()).max();
        let bound = Number::from(Integer::ONE.shl(bits.unwrap_or(0) + 1));
        let stretch = Polynomial::segment(&-&bound, &bound);
        let roots = polynomial.composed(std::slice::from_ref(&stretch)).roots();
        Ok(roots.into_iter().map(|root| Self { stretch: stretch.clone(), root }).collect())
    }

    /// The sign here of a polynomial in one variable.
    pub(super) fn sign_of(&self, polynomial: &Polynomial) -> Ordering {
        self.root.sign_of(&polynomial.widened(1).composed(std::slice::from_ref(&self.stretch)))
    }

    /// Equal ones if the root is known exactly.
    pub(super) fn ends(&self) -> [Number; 2] {
        [&self.root.low, &self.root.high]
            .map(|t| self.stretch.value_at(std::slice::from_ref(t)).remove(0))
    }
}

impl Algebraic {
    /// The first of ever shorter intervals round this number that `finish` makes something of.
    fn narrowed<T>(&self, mut finish: impl FnMut(&[Number; 2]) -> Result<Option<T>>) -> Result<T> {
        let mut ends = self.interval.clone();
        let below = self.polynomial.sign_at(&ends[0]);
        loop {
            if let Some(found) = finish(&ends)? {
                return Ok(found);
            }
            let middle = ends[0].plus(&ends[1]).scaled(1, 2);
            match self.polynomial.sign_at(&middle) {
                Ordering::Equal => ends = [middle.clone(), middle],
                sign => ends[usize::from(sign != below)] = middle,
            }
        }
    }

    /// The same number in an interval no longer than 1, which shows where it is.
    pub(super) fn new(polynomial: Polynomial, interval: [Number; 2]) -> Result<Self> {
        let wide = Self { polynomial, interval };
        let interval = wide.narrowed(|ends| {
            Ok((ends[1].minus(&ends[0]) <= Number::one()).then(|| ends.clone()))
        })?;
        Ok(Self { interval, ..wide })
    }

    /// Returns the nearest decimal with so many significant digits.
    pub fn to_decimal(&self, digits: usize) -> Result<String> {
        self.narrowed(|[low, high]| {
            Ok([low.to_decimal(digits)?, high.to_decimal(digits)?]
                .into_iter()
                .all_equal_value()
                .ok())
        })
    }

    /// Returns the nearest double; fails if that is infinite.
    pub fn to_f64(&self) -> Result<f64> {
        self.narrowed(|[low, high]| {
            Ok([low.to_f64()?, high.to_f64()?].into_iter().all_equal_value().ok())
        })
    }
}

impl fmt::Display for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = &self.interval;
        write!(f, "the root of {} between {low} and {high}", self.polynomial.to_string_with(&["x"]))
    }
}
