//! Formulas expanded: as polynomials in their variables, and as values in the parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::Value;
use super::setting::Setting;
use crate::Result;
use crate::domain::Parameter;
use crate::expr::{Expr, Function, Functions, Variable};
use crate::number::Number;
use crate::poly::{Bezier, Polynomial, Simplex};

/// The rational functions of the variables in some formulas.
pub(super) struct Ring<'a> {
    pub setting: &'a Setting,
    pub functions: Functions,
    pub variables: Vec<Variable>,
    pub names: Arc<[String]>,
    /// Polynomials in the parameters where one of the functions has no value at any point.
    pub divisors: Vec<Value>,
}

impl<'a> Ring<'a> {
    pub(super) fn new<'b>(
        setting: &'a Setting,
        formulas: impl IntoIterator<Item = &'b Expr> + Clone,
    ) -> Result<Self> {
        let (functions, variables) = setting.functions(formulas)?;
        let names = setting.parameter_names().into();
        Ok(Self { setting, functions, variables, names, divisors: Vec::new() })
    }

    pub(super) fn is_parameter(&self, position: usize) -> bool {
        self.variables.get(position).is_some_and(|&variable| self.setting.is_parameter(variable))
    }

    pub(super) fn has_parameters(&self, polynomial: &Polynomial) -> bool {
        polynomial
            .degrees()
            .iter()
            .enumerate()
            .any(|(k, &degree)| degree > 0 && self.is_parameter(k))
    }

    /// A polynomial's coefficients as one in the parameters, or else as one in the other variables.
    pub(super) fn split(
        &self,
        polynomial: &Polynomial,
        by_parameters: bool,
    ) -> BTreeMap<Vec<u32>, Polynomial> {
        polynomial.parted(|k| self.is_parameter(k) == by_parameters)
    }

    pub(super) fn formula(&self, polynomial: &Polynomial) -> Expr {
        Expr::of_polynomial(polynomial)
            .with_variables(|variable| variable.entry(&self.variables).copied().map(Expr::variable))
    }

    /// A monomial's exponent of each parameter.
    pub(super) fn exponents(&self, monomial: &[u32]) -> Vec<u32> {
        let place = |k| self.variables.iter().position(|&own| own == Variable::Parameter(k));
        (0..self.names.len()).map(|k| place(k).map_or(0, |place| monomial[place])).collect()
    }

    /// A polynomial that has only parameters, in all of them.
    fn in_parameters(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.renamed(self.names.len(), |monomial| Some(self.exponents(monomial)))
    }

    /// A function that has only parameters.
    pub(super) fn value(&self, function: &Function) -> Result<Value> {
        if let Some(number) = function.constant() {
            return Ok(number.into());
        }
        let (above, below) = self.functions.lowest_terms(function)?;
        let atoms = self.functions.factors(function).1.into_iter().map(|(atom, _)| atom);
        let known = atoms.filter(|atom| atom.degree() > 0).sorted_by_key(|atom| atom.degree());
        let known =
            known.map(|atom| self.in_parameters(&atom.widened(self.variables.len()))).collect_vec();
        let [above, below] =
            [above, below].map(|part| self.in_parameters(&part.widened(self.variables.len())));
        Value::new([&above, &below], &self.names, &known)
    }

    /// A polynomial's coefficient of each monomial in the parameters, in the other variables alone.
    pub(super) fn parts(&self, polynomial: &Polynomial) -> Result<Vec<(Vec<u32>, Polynomial)>> {
        let others = (0..self.variables.len()).filter(|&k| !self.is_parameter(k)).collect_vec();
        let mut parts = self.split(polynomial, true);
        parts
            .entry(vec![0; self.variables.len()])
            .or_insert_with(|| Polynomial::zero(self.variables.len(), 1));
        let narrowed = |(key, part): (Vec<u32>, Polynomial)| {
            (
                self.exponents(&key),
                part.renamed(others.len(), |monomial| {
                    Some(others.iter().map(|&k| monomial[k]).collect())
                }),
            )
        };
        Ok(parts.into_iter().map(narrowed).collect())
    }

    /// The control values of a polynomial that is given by its [parts](Self::parts), and their
    /// shape, under a `linear` map that knows no parameters.
    pub(super) fn image(
        &self,
        parts: &[(Vec<u32>, Polynomial)],
        linear: impl Fn(&Polynomial) -> Result<Bezier>,
    ) -> Result<(Vec<Simplex>, Vec<Value>)> {
        let nets: Vec<_> = parts.iter().map(|(_, part)| linear(part)).try_collect()?;
        let (points, one) =
            (nets.iter().map(Bezier::points).collect_vec(), Polynomial::scalar(&Number::one()));
        let value = |k: usize| {
            let terms = parts
                .iter()
                .zip(&points)
                .map(|((key, _), points)| (key.clone(), points[k].clone()));
            Value::new([&Polynomial::new(self.names.len(), 1, terms)?, &one], &self.names, &[])
        };
        Ok((nets[0].shape().into(), (0..points[0].len()).map(value).collect::<Result<_>>()?))
    }

    /// The common denominator of some formulas, and then their numerators.
    pub(super) fn cleared(&mut self, formulas: &[Expr]) -> Result<Vec<Polynomial>> {
        let values = formulas.iter().map(|formula| self.functions.evaluate(formula));
        let values: Vec<_> = [Ok(Number::one().into())].into_iter().chain(values).try_collect()?;
        let inside = Number::patternless().take(self.variables.len()).collect_vec();
        let cleared = self.functions.clear_denominators(&values, &inside)?;
        let cleared =
            cleared.iter().map(|polynomial| polynomial.widened(self.variables.len())).collect_vec();
        if self.has_parameters(&cleared[0]) {
            let content = self.split(&cleared[0], false).into_values().reduce(|a, b| a.gcd(&b));
            for content in content.filter(|content| content.degree() > 0).into_iter() {
                let content = self.functions.factored(&content.into());
                let inverse = self.functions.raised(&content, -1)?;
                self.divisors.push(self.value(&inverse)?);
            }
        }
        Ok(cleared)
    }
}

impl Setting {
    /// Formulas that have only parameters, in lowest terms.
    pub(super) fn values(&self, formulas: &[Expr]) -> Result<Vec<Value>> {
        let mut ring = Ring::new(self, formulas)?;
        let value =
            |formula| ring.functions.evaluate(formula).and_then(|function| ring.value(&function));
        formulas.iter().map(value).collect()
    }

    /// The same value in this setting's parameters.
    pub(super) fn adopted(&self, value: &Value) -> Result<Value> {
        if value.number().is_some()
            || value.names().iter().eq(self.parameters.iter().map(|own| &own.name))
        {
            return Ok(value.clone());
        }
        Ok(self.values(&self.formulas(std::slice::from_ref(value))?)?.remove(0))
    }

    pub(super) fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = [&'a Value; 2]> + Clone,
    ) -> Result<Value> {
        let field = Value::common_field(pairs.clone().flatten())?;
        let product =
            |[a, b]: [&Value; 2]| Some(a.number()?.lifted(field).times(&b.number()?.lifted(field)));
        if let Some(products) = pairs.clone().map(product).collect::<Option<Vec<_>>>() {
            return Ok(Number::total(&products).into());
        }
        let factors = self.formulas(&pairs.flatten().cloned().collect_vec())?;
        Ok(self.values(&[factors.chunks(2).map(|pair| &pair[0] * &pair[1]).sum()])?.remove(0))
    }
}

impl Value {
    /// Reads a number, or a formula in these parameters such as `(1 - a)^2/w`. A factor that
    /// cancels is forgotten.
    pub fn parse(text: &str, parameters: &[Parameter]) -> Result<Self> {
        if let Ok(number) = text.parse::<Number>() {
            return Ok(number.into());
        }
        let setting = Setting::of_parameters(parameters)?;
        Ok(setting.values(&[Parameter::formula(text, parameters)?])?.remove(0))
    }
}
