//! Formulas' values at arbitrary points modulo a prime.
//!
//! Values that differ prove that two formulas do. Equal ones only suggest that they are equal.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use super::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::modular::Residues;
use crate::number::{Field, Number};

/// One set of points, and the values found there so far.
pub(crate) struct Samples {
    field: Field,
    residues: Residues,
    seed: u64,
    count: usize,
    /// The variables whose values are chosen.
    given: BTreeMap<Variable, Rc<[u64]>>,
    memo: Memo<Rc<[u64]>>,
}

impl Samples {
    /// `count` points, which `seed` chooses, for formulas with constants in `field`.
    pub(crate) fn new(field: Field, seed: u64, count: usize) -> Self {
        Self {
            field,
            residues: *field.residues(),
            seed,
            count,
            given: BTreeMap::new(),
            memo: Memo::default(),
        }
    }

    /// Samples at these points, whose coordinates follow [`Variable::nth`]; none if the prime divides a denominator.
    pub(crate) fn at(field: Field, residues: Residues, points: &[Vec<Number>]) -> Option<Self> {
        let coordinate = |k: usize| {
            let values = points.iter().map(|point| residues.of_number(&point[k].lifted(field)));
            Some((Variable::nth(k), values.collect::<Option<_>>()?))
        };
        let given = (0..points.first()?.len()).map(coordinate).collect::<Option<_>>()?;
        Some(Self { residues, given, ..Self::new(field, 0, points.len()) })
    }

    /// The same modulo another of the field's primes.
    pub(crate) fn modulo(self, residues: Residues) -> Self {
        Self { residues, ..Self::new(self.field, self.seed, self.count) }
    }

    /// A formula's values; `None` if it has a root, or divides by zero at one of the points.
    pub(crate) fn of(&mut self, formula: &Expr) -> Option<Rc<[u64]>> {
        let mut memo = std::mem::take(&mut self.memo);
        let values = formula.evaluate(self, &mut memo);
        self.memo = memo;
        values.ok()
    }

    fn at_each_point(&self, value: impl Fn(usize) -> u64) -> Found<Self> {
        Ok((0..self.count).map(value).collect())
    }
}

impl Arithmetic for Samples {
    type Value = Rc<[u64]>;
    type Error = ();

    fn constant(&mut self, value: &Number) -> Found<Self> {
        let residue = self.residues.of_number(&value.lifted(self.field)).ok_or(())?;
        self.at_each_point(|_| residue)
    }

    /// Powers with exponents that are far from linear in k lie on no curve of low degree.
    fn variable(&mut self, variable: Variable) -> Found<Self> {
        if let Some(values) = self.given.get(&variable) {
            return Ok(values.clone());
        }
        let base = 2 + (BuildHasherDefault::<DefaultHasher>::new().hash_one(variable) >> 35);
        self.at_each_point(|k| self.residues.pow(base, (k as u64 + 11 * self.seed).pow(3)))
    }

    fn sum(&mut self, terms: Vec<Self::Value>) -> Found<Self> {
        self.at_each_point(|k| terms.iter().fold(0, |sum, term| self.residues.add(sum, term[k])))
    }

    fn product(&mut self, factors: Vec<Self::Value>) -> Found<Self> {
        self.at_each_point(|k| factors.iter().fold(1, |a, b| self.residues.mul(a, b[k])))
    }

    fn power(&mut self, base: Self::Value, exponent: i32) -> Found<Self> {
        if exponent < 0 && base.contains(&0) {
            return Err(());
        }
        let signed = |x| if exponent < 0 { self.residues.inverse(x) } else { x };
        self.at_each_point(|k| self.residues.pow(signed(base[k]), exponent.unsigned_abs().into()))
    }

    fn radical(&mut self, _: Radical, _: Self::Value) -> Found<Self> {
        Err(())
    }
}
