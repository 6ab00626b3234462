//! Writing some functions in others, with coefficients that may depend on the parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::Value;
use super::setting::Setting;
use crate::error::ensure;
use crate::expr::{Expr, Function, Functions, Variable};
use crate::number::Number;
use crate::poly::{Polynomial, Span};
use crate::{Error, Result, parallel};

/// So many values of the parameters are tried for the choice of pivots.
const ATTEMPTS: usize = 10;

pub(super) struct Solution {
    /// The targets that are independent of the earlier ones, for almost all values of the parameters.
    pub pivots: Vec<usize>,
    /// For each source in their span, its multiple of each target.
    pub columns: Vec<Option<Vec<Value>>>,
}

/// The rational functions of the variables in some formulas.
pub(super) struct Ring<'a> {
    setting: &'a Setting,
    pub functions: Functions,
    pub variables: Vec<Variable>,
    names: Arc<[String]>,
    /// Polynomials in the parameters where one of the functions has no value at any point.
    pub divisors: Vec<Value>,
}

impl<'a> Ring<'a> {
    pub(super) fn new<'b>(
        setting: &'a Setting,
        formulas: impl IntoIterator<Item = &'b Expr> + Clone,
    ) -> Result<Self> {
        let (functions, variables) = setting.functions(formulas)?;
        let names = setting.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        Ok(Self { setting, functions, variables, names, divisors: Vec::new() })
    }

    fn is_parameter(&self, position: usize) -> bool {
        self.variables.get(position).is_some_and(|&variable| self.setting.is_parameter(variable))
    }

    fn has_parameters(&self, polynomial: &Polynomial) -> bool {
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
    ) -> Result<BTreeMap<Vec<u32>, Polynomial>> {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for (monomial, value) in polynomial.terms() {
            let part = |is_key: bool| {
                let kept = |(k, &e): (usize, &u32)| {
                    if (self.is_parameter(k) == by_parameters) == is_key { e } else { 0 }
                };
                monomial.iter().enumerate().map(kept).collect_vec()
            };
            parts.entry(part(true)).or_default().push((part(false), value));
        }
        parts
            .into_iter()
            .map(|(key, terms)| Ok((key, Polynomial::new(polynomial.variables(), 1, terms)?)))
            .collect()
    }

    pub(super) fn formula(&self, polynomial: &Polynomial) -> Expr {
        Expr::of_polynomial(polynomial)
            .with_variables(|variable| variable.entry(&self.variables).copied().map(Expr::variable))
    }

    /// A polynomial that has only parameters, in all of them.
    fn in_parameters(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.renamed(self.names.len(), |monomial| {
            let exponent = |k| {
                self.variables
                    .iter()
                    .position(|&own| own == Variable::Parameter(k))
                    .map_or(0, |place| monomial[place])
            };
            Some((0..self.names.len()).map(exponent).collect())
        })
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

    /// The common denominator of some formulas, and then their numerators.
    pub(super) fn cleared(&mut self, formulas: &[Expr]) -> Result<Vec<Polynomial>> {
        let values = formulas.iter().map(|formula| self.functions.evaluate(formula));
        let values: Vec<_> = [Ok(Number::one().into())].into_iter().chain(values).try_collect()?;
        let inside = Number::patternless().take(self.variables.len()).collect_vec();
        let cleared = self.functions.clear_denominators(&values, &inside)?;
        let cleared =
            cleared.iter().map(|polynomial| polynomial.widened(self.variables.len())).collect_vec();
        if self.has_parameters(&cleared[0]) {
            let content = self.split(&cleared[0], false)?.into_values().reduce(|a, b| a.gcd(&b));
            for content in content.filter(|content| content.degree() > 0).into_iter() {
                let content = self.functions.factored(&content.into());
                let inverse = self.functions.raised(&content, -1)?;
                self.divisors.push(self.value(&inverse)?);
            }
        }
        Ok(cleared)
    }

    /// Each list has the same functions on another piece: first so many `targets`, then the sources.
    pub(super) fn solve(&mut self, pieces: &[&[Expr]], targets: usize) -> Result<Solution> {
        // One more variable keeps the pieces apart.
        let (count, mut stacked) = (self.variables.len() + 1, vec![Vec::new(); pieces[0].len()]);
        for (number, functions) in (0..).zip(pieces) {
            for (parts, numerator) in stacked.iter_mut().zip(&self.cleared(functions)?[1..]) {
                parts.push(
                    numerator.renamed(count, |monomial| Some([monomial, &[number]].concat())),
                );
            }
        }
        let joined = |parts: Vec<Polynomial>| parts.into_iter().tree_reduce(|a, b| a.plus(&b));
        let stacked = stacked.into_iter().filter_map(joined).collect_vec();
        if !stacked[..targets].iter().any(|polynomial| self.has_parameters(polynomial)) {
            return self.in_numbers(&stacked, targets);
        }
        let solution = (0..ATTEMPTS)
            .find_map(|attempt| self.in_functions(pieces, &stacked, targets, attempt).transpose());
        solution.unwrap_or_else(|| {
            Err(Error::Limit("no values of the parameters were found that give the rank".into()))
        })
    }

    /// If the targets have no parameters, each power of those in a source is written on its own.
    fn in_numbers(&self, stacked: &[Polynomial], targets: usize) -> Result<Solution> {
        let parts = |source: &Polynomial| match self.has_parameters(source) {
            true => self.split(source, true),
            false => Ok([(vec![0; source.variables()], source.clone())].into()),
        };
        let sources = parallel::try_map(&stacked[targets..], parts)?;
        let all = stacked[..targets].iter().chain(sources.iter().flat_map(BTreeMap::values));
        let Span { pivots, multiples, .. } = Span::new(&all.cloned().collect_vec(), targets)?;
        let mut multiples = multiples.into_iter().skip(targets);
        let grouped =
            sources.iter().map(|parts| (parts, multiples.by_ref().take(parts.len()).collect_vec()));
        let (one, names) = (Polynomial::scalar(&Number::one()), &self.names);
        let places = (0..names.len())
            .map(|k| self.variables.iter().position(|&own| own == Variable::Parameter(k)))
            .collect_vec();
        let column = |(parts, multiples): (&BTreeMap<Vec<u32>, _>, Vec<Option<Vec<Number>>>)| {
            let Some(multiples) = multiples.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            let mut column = vec![Value::from(Number::zero()); targets];
            for (k, &pivot) in pivots.iter().enumerate() {
                let exponents = |key: &Vec<u32>| {
                    places.iter().map(|place| place.map_or(0, |place| key[place])).collect_vec()
                };
                let terms = parts
                    .keys()
                    .zip(&multiples)
                    .map(|(key, all)| (exponents(key), vec![all[k].clone()]));
                column[pivot] = match names.len() {
                    0 => multiples[0][k].clone().into(),
                    count => Value::new([&Polynomial::new(count, 1, terms)?, &one], names, &[])?,
                };
            }
            Ok(Some(column))
        };
        Ok(Solution { columns: parallel::try_map(grouped.collect_vec(), column)?, pivots })
    }

    /// Elimination among the rational functions of the parameters, on the monomials that one value
    /// of them suggests. Every result is then expanded. None if that value lowers the rank.
    fn in_functions(
        &mut self,
        pieces: &[&[Expr]],
        stacked: &[Polynomial],
        targets: usize,
        attempt: usize,
    ) -> Result<Option<Solution>> {
        let count = stacked[0].variables();
        let values = (0..count).zip(Number::patternless().skip(attempt * count)).map(
            |(k, value)| match self.is_parameter(k) {
                true => Polynomial::scalar(&value).widened(count),
                false => Polynomial::variable(count, k),
            },
        );
        let values = values.collect_vec();
        let examples =
            stacked[..targets].iter().map(|target| target.composed(&values)).collect_vec();
        let Span { pivots, monomials, .. } = Span::new(&examples, targets)?;
        let others = (0..stacked.len()).filter(|k| !pivots.contains(k)).collect_vec();
        let columns: Vec<_> =
            pivots.iter().chain(&others).map(|&k| self.split(&stacked[k], false)).try_collect()?;
        let row = |monomial| {
            columns
                .iter()
                .map(|parts| parts.get(monomial).map(|part| self.formula(part)))
                .collect_vec()
        };
        let mut rows = monomials.iter().map(row).collect_vec();
        self.diagonalise(&mut rows)?;
        let mut columns = Vec::new();
        for (position, &k) in (pivots.len()..).zip(&others) {
            let multiples = pivots
                .iter()
                .zip(&rows)
                .filter_map(|(&pivot, row)| Some((pivot, row[position].as_ref()?)));
            let mut is_spanned = true;
            for functions in pieces {
                let sum: Expr =
                    multiples.clone().map(|(pivot, multiple)| multiple * &functions[pivot]).sum();
                is_spanned =
                    is_spanned && self.functions.evaluate(&(sum - &functions[k]))?.is_zero();
            }
            if k < targets && !is_spanned {
                return Ok(None);
            }
            let mut column = vec![Value::from(Number::zero()); targets];
            for (pivot, multiple) in multiples.filter(|_| is_spanned && k >= targets) {
                let function = self.functions.evaluate(multiple)?;
                column[pivot] = self.value(&function)?;
            }
            columns.extend((k >= targets).then(|| is_spanned.then_some(column)));
        }
        Ok(Some(Solution { pivots, columns }))
    }

    /// Gauss and Jordan's elimination on a matrix with no zero leading minor. A zero is left out.
    fn diagonalise(&mut self, rows: &mut [Vec<Option<Expr>>]) -> Result<()> {
        for k in 0..rows.len() {
            let inverse = rows[k][k].as_ref().ok_or_else(Error::division_by_zero)?.pow(-1);
            let pivot = rows[k].iter().map(|entry| Some(entry.as_ref()? * &inverse)).collect_vec();
            for row in rows.iter_mut().enumerate().filter(|(i, _)| *i != k).map(|(_, row)| row) {
                let Some(multiple) = row[k].take() else { continue };
                for (entry, part) in row.iter_mut().zip(&pivot).skip(k + 1) {
                    let Some(part) = part else { continue };
                    let difference: Expr =
                        entry.take().into_iter().chain([-(part * &multiple)]).sum();
                    *entry =
                        (!self.functions.evaluate(&difference)?.is_zero()).then_some(difference);
                }
            }
            rows[k] = pivot;
        }
        Ok(())
    }
}

impl Value {
    /// Reads a formula in the parameters of these names.
    pub(crate) fn parse(text: &str, names: &[String]) -> Result<Self> {
        let parameters: Vec<_> = names.iter().map(|name| name.parse()).try_collect()?;
        let setting = Setting::new(None, &parameters)?;
        let formulas = setting.read(text)?;
        ensure!(
            formulas.len() == 1 && setting.variables_in(&formulas).is_empty(),
            "expected a formula in the parameters"
        );
        let mut ring = Ring::new(&setting, &formulas)?;
        let function = ring.functions.evaluate(&formulas[0])?;
        ring.value(&function)
    }
}
