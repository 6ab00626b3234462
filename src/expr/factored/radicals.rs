//! Roots as further variables, whose squares are known.

use itertools::Itertools;

use super::{Function, Functions};
use crate::error::invalid;
use crate::expr::{Expr, Radical, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Error, Result, limits};

/// The roots that some functions have met.
#[derive(Default)]
pub(super) struct Radicals {
    /// The variable of the first; none if roots are refused.
    first: Option<usize>,
    operands: Vec<(Radical, Function)>,
}

impl Functions {
    /// Functions of some variables, which take the places from 0 on, and of so many roots after them.
    pub(crate) fn of_variables_and_radicals(
        field: Field,
        variables: &[Variable],
        count: usize,
    ) -> Result<Self> {
        let all = variables.len() + count;
        limits::check("the number of variables and roots", all, limits::VARIABLES)?;
        let inputs = (0..variables.len()).map(|k| Polynomial::variable(all, k)).collect_vec();
        let mut functions =
            Self::projective(field, &inputs, &Polynomial::scalar(&Number::one()).widened(all))?;
        functions.inputs = variables.iter().copied().zip(functions.inputs.into_values()).collect();
        Ok(functions.taking_radicals(count))
    }

    /// Lets the last so many variables stand for roots.
    pub(crate) fn taking_radicals(mut self, count: usize) -> Self {
        self.radicals.first = Some(self.variables - count);
        self
    }

    pub(super) fn of_radical(&mut self, kind: Radical, operand: &Function) -> Result<Function> {
        let operand = self.factored(operand);
        match (kind, operand.constant()) {
            (Radical::Magnitude, Some(value)) => return Ok(value.abs().into()),
            (_, Some(value)) if value.is_negative() => {
                return Err(Error::Undefined(
                    "the square root of a negative number is not real".into(),
                ));
            }
            (_, Some(value)) if let Some(root) = value.rational_root() => return Ok(root.into()),
            _ => {}
        }
        let is_same = |(own, other): &(Radical, Function)| {
            *own == kind && other.scale == operand.scale && other.powers == operand.powers
        };
        let known = &mut self.radicals.operands;
        let position = known.iter().position(is_same).unwrap_or(known.len());
        let variable =
            self.radicals.first.map(|first| first + position).filter(|&k| k < self.variables);
        let variable = variable.ok_or_else(Radical::refusal)?;
        known.extend((position == known.len()).then_some((kind, operand)));
        Ok(self.factored(&Polynomial::variable(self.variables, variable).into()))
    }

    /// For each root so far its variable, its kind, and its operand's numerator and denominator.
    pub(crate) fn radicals(&self) -> Result<Vec<(usize, Radical, [Polynomial; 2])>> {
        let numbered = self.radicals.operands.iter().zip(self.radicals.first.unwrap_or(0)..);
        numbered
            .map(|((kind, operand), k)| Ok((k, *kind, self.lowest_terms(operand)?.into())))
            .collect()
    }

    /// A polynomial with the square of each root replaced, times what the roots' operands divide by.
    pub(crate) fn reduced(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        self.radicals()?.into_iter().try_rfold(polynomial.clone(), |own, (k, kind, operand)| {
            let [above, below] =
                operand.map(|own| if kind == Radical::Root { own } else { own.times(&own) });
            let square = Polynomial::variable(self.variables, k).raised(2);
            let steps = own.degree_in(k) / 2;
            self.check_size(
                own.degree() + steps * above.degree().max(below.degree()),
                own.term_count() * above.term_count(),
            )?;
            Ok(own.pseudo_remainder(k, &square.times(&below).minus(&above)))
        })
    }

    fn reduces_to_zero(&mut self, formula: &Expr) -> Result<bool> {
        let function = self.evaluate(formula)?;
        let above = self.factors(&function).1.into_iter().filter(|(_, exponent)| *exponent > 0);
        let mut reduced = above.map(|(factor, _)| self.reduced(factor));
        Ok(function.is_zero()
            || reduced
                .find(|own| own.as_ref().map_or(true, Polynomial::is_zero))
                .transpose()?
                .is_some())
    }

    /// Whether a formula is zero by the squares of its roots alone. It may be zero without that,
    /// since roots can depend on each other.
    pub(crate) fn vanishes(&mut self, formula: &Expr) -> Result<bool> {
        match formula.in_its_weights(self.field, self.max_degree) {
            Ok(shorter) => self.reduces_to_zero(&shorter),
            Err(_) => self.reduces_to_zero(formula),
        }
    }
}

impl Expr {
    /// This formula's numerator, if that is affine in the weights once it is expanded in them.
    /// A power of their sum is then never expanded in the roots.
    fn in_its_weights(&self, field: Field, max_degree: usize) -> Result<Self> {
        let weights = self.weights();
        let opaque = Self::with_dummies(std::slice::from_ref(self), &weights).remove(0);
        let variables = Self::variables([&opaque]);
        let mut functions =
            Functions::of_variables_and_radicals(field, &variables, 0)?.with_max_degree(max_degree);
        let function = functions.evaluate(&opaque)?;
        let function = functions.factored(&function);
        let (scale, factors) = functions.factors(&function);
        let above = factors
            .into_iter()
            .filter(|(_, exponent)| *exponent > 0)
            .map(|(own, _)| own)
            .collect_vec();
        let is_weight = |k: &usize| matches!(variables[*k], Variable::Dummy(_));
        let degree = |monomial: &[u32]| {
            (0..variables.len()).filter(is_weight).map(|k| monomial[k]).sum::<u32>()
        };
        if above.iter().any(|own| own.monomials().any(|monomial| degree(monomial) > 1)) {
            return Err(invalid!("nothing cancels"));
        }
        let numerator = above.into_iter().map(Self::of_polynomial).product::<Self>() * scale;
        Ok(numerator.with_variables(|place| match *place.entry(&variables)? {
            Variable::Dummy(k) => weights.get(k).cloned(),
            other => Some(Self::variable(other)),
        }))
    }
}
