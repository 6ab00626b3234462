//! Formulas as polynomials in the unknowns, one for each power of u and v.

use itertools::Itertools;

use super::system::System;
use crate::Result;
use crate::basis::Value;
use crate::expr::{Expr, Functions, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;

/// The rational functions of the variables in some formulas.
pub(super) struct Expansion {
    functions: Functions,
    pub variables: Vec<Variable>,
    pub field: Field,
}

impl Expansion {
    pub(super) fn of(formulas: &[Expr], max_degree: usize) -> Result<Self> {
        let (field, variables) =
            (Expr::common_field(Field::rationals(), formulas)?, Expr::variables(formulas));
        let functions = Functions::of_variables(field, &variables)?.with_max_degree(max_degree);
        Ok(Self { functions, variables, field })
    }

    /// The numerator and the denominator, in lowest terms.
    pub(super) fn fraction(&mut self, formula: &Expr) -> Result<[Polynomial; 2]> {
        Ok(<[_; 2]>::from(self.functions.fraction(formula)?)
            .map(|part| part.widened(self.variables.len())))
    }

    /// A polynomial's coefficients, as one in the variables of some kind.
    pub(super) fn coefficients(
        &self,
        polynomial: &Polynomial,
        is_of_kind: impl Fn(Variable) -> bool,
    ) -> Vec<Polynomial> {
        polynomial
            .parted(|k| self.variables.get(k).is_some_and(|&own| is_of_kind(own)))
            .into_values()
            .collect()
    }

    /// The variables that a polynomial has.
    pub(super) fn variables_in(&self, polynomial: &Polynomial) -> Vec<Variable> {
        self.variables
            .iter()
            .zip(polynomial.degrees())
            .filter(|(_, degree)| *degree > 0)
            .map(|(own, _)| *own)
            .collect()
    }

    /// What must be zero for a formula to be zero at every point. No factor has only parameters.
    pub(super) fn equations(&mut self, formula: &Expr) -> Result<Vec<Expr>> {
        let [above, _] = self.fraction(formula)?;
        let simplest = |polynomial: Polynomial| {
            let parts = self.coefficients(&polynomial, |own| matches!(own, Variable::Unknown(_)));
            let content =
                parts.into_iter().reduce(|a, b| if a.degree() == 0 { a } else { a.gcd(&b) });
            content
                .and_then(|content| polynomial.divided(&content))
                .unwrap_or(polynomial)
                .normalised()
                .1
        };
        let all = self.coefficients(&above, Variable::is_of_point).into_iter().map(simplest);
        Ok(all.dedup().map(|polynomial| formula_in(&polynomial, &self.variables)).collect())
    }

    /// A polynomial with the user's names.
    pub(super) fn named(&self, polynomial: &Polynomial, system: &System) -> Result<Value> {
        let name = |variable: &Variable| match *variable {
            Variable::Unknown(k) => system.unknowns[k].clone(),
            Variable::Parameter(k) => system.parameters[k].name.clone(),
            Variable::V => "v".into(),
            _ => "u".into(),
        };
        let whole = Value::new(
            [polynomial, &Polynomial::scalar(&Number::one())],
            &self.variables.iter().map(name).collect(),
            &[],
        )?;
        Ok(whole)
    }
}

pub(super) fn formula_in(polynomial: &Polynomial, variables: &[Variable]) -> Expr {
    Expr::of_polynomial(polynomial)
        .with_variables(|variable| variable.entry(variables).copied().map(Expr::variable))
}
