//! Ring operations, derivatives and substitution.
//!
//! The public methods check fields, dimensions and limits; the crate's own trust them.

use std::ops::Neg;

use super::{Multiplier, Polynomial, index};
use crate::error::ensure;
use crate::number::packed::Packed;
use crate::number::{Field, Number, power};
use crate::{Result, limits};

impl Polynomial {
    /// Returns the sum; fails on differing dimensions and on mixed fields.
    pub fn add(&self, other: &Self) -> Result<Self> {
        let (a, b) = (self.dimension, other.dimension);
        ensure!(a == b, "cannot add points of {a} and of {b} coordinates");
        self.field.matching(other.field).map(|_| self.plus(other))
    }

    /// Returns the difference; fails as [`Self::add`] does.
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&-other)
    }

    /// Returns the product; fails unless one factor is scalar, and on mixed fields.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        ensure!(self.dimension.min(other.dimension) == 1, "one factor of a product must be scalar");
        let variables = self.variables.max(other.variables);
        check_size(variables, self.degree() + other.degree(), self.len.saturating_mul(other.len))?;
        self.field.matching(other.field).map(|_| self.times(other))
    }

    /// Returns a power of a scalar polynomial.
    pub fn pow(&self, exponent: usize) -> Result<Self> {
        ensure!(self.dimension == 1, "only a scalar polynomial has powers");
        let terms = index::count(self.len.max(1), exponent);
        check_size(self.variables, self.degree().saturating_mul(exponent), terms)?;
        let bits = self.bits().saturating_mul(exponent);
        limits::check("the size of a power in bits", bits, limits::POWER_BITS)?;
        Ok(self.raised(exponent))
    }

    /// Returns the same polynomial over `field`, which must contain [`Self::field`].
    pub fn embed(&self, field: Field) -> Result<Self> {
        Number::generator(self.field).embed(field).map(|_| self.lifted(field))
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let one = Number::one();
        Self::combination(&[(&one, self), (&one, other)])
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::combination(&[(&Number::one(), self), (&Number::from(-1), other)])
    }

    pub(crate) fn scaled(&self, factor: &Number) -> Self {
        let ([whole], false) = (factor.numerators(), factor.is_zero()) else {
            return Self::combination(&[(factor, self)]);
        };
        let mut product = self.clone();
        if !whole.is_one() {
            product.numerators.widen(self.numerators.bits() + whole.bits());
            product.numerators.multiply_all(&whole.into());
        }
        Self { denominator: &self.denominator * factor.denominator(), ..product }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let size = |p: &Self| (p.dimension, p.len);
        let (operand, scalar) =
            if size(self) < size(other) { (other, self) } else { (self, other) };
        let (field, variables) =
            (self.field.larger(other.field), self.variables.max(other.variables));
        Multiplier::new(scalar, field, variables).apply(operand)
    }

    pub(crate) fn raised(&self, exponent: usize) -> Self {
        match self.len {
            0 | 1 => power(self, exponent, Self::times),
            // Squaring a dense polynomial costs more than many products with a short one.
            _ => Some(Self::scalar(&Number::one()).times_power(self, exponent)),
        }
        .unwrap_or_else(|| Self::scalar(&Number::one()))
        .widened(self.variables)
    }

    /// The product with a power of `scalar`.
    pub(crate) fn times_power(&self, scalar: &Self, exponent: usize) -> Self {
        let (field, variables) =
            (self.field.larger(scalar.field), self.variables.max(scalar.variables));
        let multiplier = Multiplier::new(scalar, field, variables);
        (0..exponent).fold(self.clone(), |product, _| multiplier.apply(&product))
    }

    /// Returns the partial derivative by a variable.
    pub fn derivative(&self, variable: usize) -> Self {
        let lowered = self.renamed(self.variables, |monomial| {
            let mut lowered = monomial.to_vec();
            *lowered.get_mut(variable)? = monomial[variable].checked_sub(1)?;
            Some(lowered)
        });
        let old_exponents: Vec<_> = (1..=lowered.degree() + 1).map(Number::from).collect();
        lowered.graded(&old_exponents, |monomial| monomial[variable] as usize)
    }

    /// Returns the value at a point with one coordinate for each variable.
    pub fn evaluate(&self, point: &[Number]) -> Result<Vec<Number>> {
        let values: Vec<_> = point.iter().map(Self::scalar).collect();
        Ok(self.substitute(&values)?.constant_term())
    }

    /// [`Self::evaluate`] at a point that is known to fit.
    pub(crate) fn value_at(&self, point: &[Number]) -> Vec<Number> {
        if point.iter().all(Number::is_zero) {
            return self.constant_term();
        }
        self.composed(&point.iter().map(Self::scalar).collect::<Vec<_>>()).constant_term()
    }

    /// Returns this polynomial with each variable replaced by a scalar polynomial.
    pub fn substitute(&self, values: &[Self]) -> Result<Self> {
        let (given, needed) = (values.len(), self.variables);
        ensure!(given == needed, "{given} values for {needed} variables");
        ensure!(values.iter().all(|v| v.dimension == 1), "a variable's value must be scalar");
        values.iter().try_fold(self.field, |field, value| field.matching(value.field))?;
        let degrees: Vec<_> = values.iter().map(Self::degree).collect();
        let degree_of = |m: &[u32]| m.iter().zip(&degrees).map(|(&e, d)| e as usize * d).sum();
        let degree = self.monomials().map(degree_of).max().unwrap_or(0);
        check_size(values.iter().map(|v| v.variables).max().unwrap_or(0), degree, usize::MAX)?;
        Ok(self.composed(values))
    }

    /// [`Self::substitute`] for values that are known to fit.
    pub(crate) fn composed(&self, values: &[Self]) -> Self {
        let field = values.iter().fold(self.field, |field, value| field.larger(value.field));
        let variables = values.iter().map(|value| value.variables).max().unwrap_or(0);
        if self.is_zero() {
            return Self::zero(variables, self.dimension);
        }
        let multipliers: Vec<_> =
            values.iter().map(|value| Multiplier::new(value, field, variables)).collect();
        self.horner(0..self.len, &multipliers, &mut vec![Self::scalar(&Number::one())])
            .widened(variables)
    }

    /// Horner's scheme over a run of terms, in the last variables, one for each multiplier.
    fn horner(
        &self,
        terms: std::ops::Range<usize>,
        multipliers: &[Multiplier],
        last_powers: &mut Vec<Self>,
    ) -> Self {
        let Some((multiplier, later)) = multipliers.split_first() else {
            let mut numerators = Packed::zeros(self.block(), self.numerators.capacity());
            numerators.copy(0, &self.numerators, terms.start * self.block(), self.block());
            let (exponents, denominator) = (Vec::new(), self.denominator.clone());
            return Self { variables: 0, len: 1, exponents, numerators, denominator, ..*self };
        };
        let exponent = |term: usize| self.monomial(term)[self.variables - multipliers.len()];
        if later.is_empty() && terms.len() == 1 && exponent(terms.start) > 2 && self.len > 1 {
            // In a form every last bracket is one term, and they all share the powers.
            while last_powers.len() <= exponent(terms.start) as usize {
                last_powers.push(multiplier.apply(&last_powers[last_powers.len() - 1]));
            }
            let power = exponent(terms.start) as usize;
            return self.horner(terms, later, last_powers).times(&last_powers[power]);
        }
        let (mut sum, mut start) = (None::<Self>, terms.start);
        while start < terms.end {
            let power = exponent(start);
            let end = (start..terms.end).find(|&term| exponent(term) != power).unwrap_or(terms.end);
            let group = self.horner(start..end, later, last_powers);
            let partial = sum.map(|sum| sum.plus(&group)).unwrap_or(group);
            let next = if end < terms.end { exponent(end) } else { 0 };
            sum = Some((next..power).fold(partial, |product, _| multiplier.apply(&product)));
            start = end;
        }
        sum.unwrap_or_else(|| Self::zero(0, self.dimension))
    }
}

/// Refuses a result of this degree that may have too many terms; it has at most `terms`.
pub(super) fn check_size(variables: usize, degree: usize, terms: usize) -> Result<()> {
    limits::check("the degree of a polynomial", degree, limits::POLYNOMIAL_DEGREE)?;
    let terms = terms.min(index::count(variables + 1, degree));
    limits::check("the number of terms of a polynomial", terms, limits::TERMS)
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.scaled(&Number::from(-1))
    }
}
