//! Expansion in just the variables that some formulas have.

use crate::expr::{Expr, Functions, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Result, limits};

/// Functions of just the variables in some formulas.
pub(super) struct Ring {
    pub functions: Functions,
    pub variables: Vec<Variable>,
}

impl Ring {
    pub(super) fn of<'a>(formulas: impl IntoIterator<Item = &'a Expr> + Clone) -> Result<Self> {
        let field = Expr::common_field(Field::rationals(), formulas.clone())?;
        let variables = Expr::variables(formulas);
        limits::check("the number of variables", variables.len(), limits::VARIABLES)?;
        let functions =
            Functions::of_variables(field, &variables)?.with_max_degree(limits::PROOF_DEGREE);
        Ok(Self { functions, variables })
    }

    pub(super) fn is_zero(formula: &Expr) -> Result<bool> {
        let mut ring = Self::of([formula])?;
        let Ok(k) = ring.variables.binary_search(&Variable::Imaginary) else {
            return Ok(ring.functions.evaluate(formula)?.is_zero());
        };
        let (scale, factors) = ring.factors(formula)?;
        let modulus = Polynomial::variable(ring.variables.len(), k)
            .raised(2)
            .plus(&Polynomial::scalar(&Number::one()));
        let vanishing =
            factors.iter().filter(|(factor, _)| factor.pseudo_remainder(k, &modulus).is_zero());
        Ok(scale.is_zero()
            || vanishing.map(|(_, exponent)| *exponent).min().is_some_and(|least| least > 0))
    }

    /// A formula as a constant, and factors with their exponents.
    pub(super) fn factors(&mut self, formula: &Expr) -> Result<(Number, Vec<(Polynomial, i32)>)> {
        let function = self.functions.evaluate(formula)?;
        let function = self.functions.factored(&function);
        let (scale, factors) = self.functions.factors(&function);
        Ok((scale.clone(), factors.into_iter().map(|(p, e)| (p.clone(), e as i32)).collect()))
    }

    pub(super) fn formula(&self, polynomial: &Polynomial) -> Expr {
        self.renamed(&Expr::of_polynomial(polynomial))
    }

    /// A formula whose variables are positions in this ring, in the variables that stand there.
    pub(super) fn renamed(&self, formula: &Expr) -> Expr {
        formula.with_variables(|place| place.entry(&self.variables).copied().map(Expr::variable))
    }

    pub(super) fn product(&self, factors: &[(Polynomial, i32)]) -> Expr {
        factors.iter().map(|(factor, exponent)| self.formula(factor).pow(*exponent)).product()
    }
}
