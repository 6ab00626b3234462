//! Formulas' values at arbitrary points modulo a prime.
//!
//! Values that differ prove that two formulas do. Equal ones only suggest that they are equal.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use super::{Expr, Memo, Operation};
use crate::number::Field;
use crate::number::modular::Residues;

/// One set of points, and the values found there so far.
pub(crate) struct Samples {
    field: Field,
    residues: Residues,
    seed: u64,
    count: usize,
    memo: Memo<Rc<[u64]>>,
}

impl Samples {
    /// `count` points, which `seed` chooses, for formulas with constants in `field`.
    pub(crate) fn new(field: Field, seed: u64, count: usize) -> Self {
        Self { field, residues: *field.residues(), seed, count, memo: Memo::default() }
    }

    /// The same modulo another of the field's primes.
    pub(crate) fn modulo(self, residues: Residues) -> Self {
        Self { residues, ..Self::new(self.field, self.seed, self.count) }
    }

    /// A formula's values; `None` if it divides by zero at one of the points.
    pub(crate) fn of(&mut self, formula: &Expr) -> Option<Rc<[u64]>> {
        let mut memo = std::mem::take(&mut self.memo);
        let values = formula
            .fold(&mut memo, |operation, _, operands| self.values(operation, &operands).ok_or(()));
        self.memo = memo;
        values.ok()
    }

    fn values(&self, operation: &Operation, operands: &[Rc<[u64]>]) -> Option<Rc<[u64]>> {
        let residues = &self.residues;
        let value = |k: usize| match operation {
            Operation::Constant(value) => residues.of_number(&value.lifted(self.field)),
            // Powers with exponents that are far from linear in k lie on no curve of low degree.
            Operation::Variable(variable) => {
                let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(variable);
                Some(residues.pow(2 + (hash >> 35), (k as u64 + 11 * self.seed).pow(3)))
            }
            Operation::Sum => {
                Some(operands.iter().fold(0, |sum, values| residues.add(sum, values[k])))
            }
            Operation::Product => {
                Some(operands.iter().fold(1, |product, values| residues.mul(product, values[k])))
            }
            Operation::Power(exponent @ 0..) => {
                Some(residues.pow(operands[0][k], *exponent as u64))
            }
            Operation::Power(exponent) => (operands[0][k] != 0).then(|| {
                residues.pow(residues.inverse(operands[0][k]), exponent.unsigned_abs().into())
            }),
        };
        match operation {
            Operation::Constant(_) => Some(vec![value(0)?; self.count].into()),
            _ => (0..self.count).map(value).collect(),
        }
    }
}
