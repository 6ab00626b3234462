//! Sums of products of polynomials, computed in integers over one denominator.

use std::borrow::Cow;

use std::iter;

use smallvec::{SmallVec, smallvec};

use super::Polynomial;
use super::support::{Monomial, Monomials, Support};
use crate::number::packed::{Entry, Packed};
use crate::number::{Coordinates, Field, Integer, Number};

/// A scalar polynomial, prepared as the integer matrices by which its terms multiply.
pub(crate) struct Multiplier {
    field: Field,
    variables: usize,
    exponents: Monomial,
    len: usize,
    /// For each power of θ in an operand, what it adds to which term and power.
    columns: Vec<Vec<Entry>>,
    /// The sum of all entries' magnitudes, which bounds how much a product grows.
    norm: Integer,
    denominator: Integer,
}

impl Multiplier {
    fn empty(field: Field, variables: usize, exponents: Monomial, len: usize) -> Self {
        let columns = (0..field.degree()).map(|_| Vec::new()).collect();
        Self {
            field,
            variables,
            exponents,
            len,
            columns,
            norm: Integer::ZERO,
            denominator: Integer::ONE,
        }
    }

    fn set_column(&mut self, column: usize, block: usize, image: &[Integer]) {
        for (offset, value) in image.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
            self.norm += value.abs();
            self.columns[column].push(Entry { block, offset, factor: value.into() });
        }
    }

    fn set_term(&mut self, term: usize, mut image: Coordinates) {
        image.resize(self.field.degree(), Integer::ZERO);
        for column in 0..self.field.degree() {
            if column > 0 {
                self.field.multiply_by_generator(&mut image);
            }
            self.set_column(column, term, &image);
        }
    }

    /// Prepares `scalar` for operands over `field` in `variables` variables; both hold its own.
    pub(crate) fn new(scalar: &Polynomial, field: Field, variables: usize) -> Self {
        let scalar = scalar.adapted(field, variables);
        let mut multiplier = Self::empty(field, variables, scalar.exponents[..].into(), scalar.len);
        (0..scalar.len).for_each(|term| multiplier.set_term(term, scalar.numerator(term, 0)));
        Self { denominator: scalar.denominator.clone(), ..multiplier }
    }

    /// Prepares a number times an integer `scale` that cancels its denominator.
    fn constant(value: &Number, scale: &Integer, field: Field, variables: usize) -> Self {
        let factor = scale.quotient(value.denominator());
        let mut multiplier = Self::empty(field, variables, smallvec![0; variables], 1);
        multiplier
            .set_term(0, value.lifted(field).numerators().iter().map(|n| n * &factor).collect());
        multiplier
    }

    /// Prepares a number with no denominator for operands whose powers of θ are `basis`.
    fn of_images(field: Field, variables: usize, basis: &[Number], factor: &Number) -> Self {
        let mut multiplier = Self::empty(field, variables, smallvec![0; variables], 1);
        multiplier.columns.truncate(basis.len());
        for (column, power) in basis.iter().enumerate() {
            multiplier.set_column(column, 0, power.times(factor).lifted(field).numerators());
        }
        multiplier
    }

    /// The product with a polynomial whose field and variables this multiplier's hold.
    pub(crate) fn apply(&self, operand: &Polynomial) -> Polynomial {
        let denominator = &operand.denominator * &self.denominator;
        accumulate(&[(&operand.adapted(self.field, self.variables), self)], denominator)
    }
}

impl Polynomial {
    fn adapted(&self, field: Field, variables: usize) -> Cow<'_, Self> {
        let mut adapted = Cow::Borrowed(self);
        if self.variables < variables {
            adapted = Cow::Owned(self.widened(variables));
        }
        if self.field != field {
            adapted = Cow::Owned(adapted.lifted(field));
        }
        adapted
    }

    /// The same polynomial over a field that contains its own.
    pub(crate) fn lifted(&self, field: Field) -> Self {
        if self.field == field {
            return self.clone();
        }
        let embedding =
            Multiplier::of_images(field, self.variables, &self.basis_in(field), &Number::one());
        accumulate(&[(self, &embedding)], self.denominator.clone())
    }

    /// The powers of this polynomial's θ, written in a field that contains it.
    fn basis_in(&self, field: Field) -> Vec<Number> {
        if self.field.degree() == 1 {
            return vec![Number::one()];
        }
        let theta = Number::generator(self.field).lifted(field);
        iter::successors(Some(Number::one()), |power| Some(power.times(&theta)))
            .take(self.field.degree())
            .collect()
    }

    /// A scalar polynomial's numerators as real numbers times 2^`bits`, in units of the bound on
    /// their error.
    pub(super) fn estimates(&self, bits: usize) -> impl Fn(usize) -> Integer {
        let mut multiplier = Multiplier::empty(self.field, 0, Monomial::new(), 1);
        for (column, power) in self.field.fixed_point_powers(bits).iter().enumerate() {
            multiplier.set_column(column, 0, std::slice::from_ref(power));
        }
        let longest = self.numerators.bits();
        let mut sums = Packed::zeros(self.len, longest + multiplier.norm.bits());
        let source = self.numerators.as_wide_as(&sums);
        sums.add_products((&[0], 1), (&source, 0, self.len), &multiplier.columns);
        // Each power is off by less than 2.
        let error = longest + Integer::from(2 * self.field.degree()).bits();
        move |term| sums.get(term).shr(error)
    }

    /// Σ weight · polynomial, for at least one polynomial, all of one dimension.
    pub(crate) fn combination(terms: &[(&Number, &Self)]) -> Self {
        let field =
            terms.iter().fold(Field::rationals(), |f, (w, p)| f.larger(p.field).larger(w.field()));
        let variables = terms.iter().map(|(_, p)| p.variables).max().unwrap_or(0);
        let denominator =
            terms.iter().fold(Integer::ONE, |d, (w, p)| d.lcm(&(w.denominator() * &p.denominator)));
        let prepare = |(w, p): &(&Number, &Self)| {
            Multiplier::constant(w, &denominator.quotient(&p.denominator), field, variables)
        };
        let multipliers: SmallVec<[_; 2]> = terms.iter().map(prepare).collect();
        let operands: SmallVec<[_; 2]> =
            terms.iter().map(|(_, p)| p.adapted(field, variables)).collect();
        let pairs: SmallVec<[_; 2]> = operands.iter().map(Cow::as_ref).zip(&multipliers).collect();
        accumulate(&pairs, denominator)
    }

    /// Multiplies each term by the one of the nonzero `weights` that its monomial's `grade` picks.
    pub(crate) fn graded(&self, weights: &[Number], grade: impl Fn(&[u32]) -> usize) -> Self {
        let field = weights.iter().fold(self.field, |field, weight| field.larger(weight.field()));
        let scale = weights.iter().fold(Integer::ONE, |d, weight| d.lcm(weight.denominator()));
        let basis = self.basis_in(field);
        let prepare = |weight: &Number| {
            Multiplier::of_images(field, 0, &basis, &weight.scaled(scale.clone(), 1))
        };
        let multipliers: Vec<_> = weights.iter().map(prepare).collect();
        let (block, growth) = (
            self.dimension * field.degree(),
            multipliers.iter().map(|m| m.norm.bits()).max().unwrap_or(0),
        );
        let mut numerators = Packed::zeros(self.len * block, self.numerators.bits() + growth);
        let source = self.numerators.as_wide_as(&numerators);
        for (term, monomial) in self.monomials().enumerate() {
            let (start, columns) = (term * block, &multipliers[grade(monomial)].columns);
            numerators.add_products(
                (&[start], field.degree()),
                (&source, term * self.block(), self.dimension),
                columns,
            );
        }
        let (exponents, denominator) = (self.exponents.clone(), &self.denominator * &scale);
        Self { field, exponents, numerators, denominator, ..*self }
    }
}

/// Σ operand · multiplier, as numerators over `denominator`.
fn accumulate(pairs: &[(&Polynomial, &Multiplier)], denominator: Integer) -> Polynomial {
    let (dimension, field, variables) =
        (pairs[0].0.dimension, pairs[0].1.field, pairs[0].1.variables);
    let block = dimension * field.degree();
    let shapes: SmallVec<[_; 2]> = pairs
        .iter()
        .map(|(p, m)| [Monomials::new(&p.exponents, p.len), Monomials::new(&m.exponents, m.len)])
        .collect();
    let support = Support::of(&shapes, variables);
    let bound = pairs.iter().map(|(p, m)| p.numerators.bits() + m.norm.bits()).max().unwrap_or(0);
    let mut numerators = Packed::zeros(
        support.len * block,
        bound + pairs.len().next_power_of_two().ilog2() as usize,
    );
    for (pair, (operand, multiplier)) in pairs.iter().enumerate() {
        let source = operand.numerators.as_wide_as(&numerators);
        support.for_each_run(pair, shapes[pair], block, |terms, blocks| {
            let vectors = (&*source, terms.start * operand.block(), terms.len() * dimension);
            numerators.add_products((blocks, field.degree()), vectors, &multiplier.columns);
        });
    }
    let Support { len, exponents, .. } = support;
    Polynomial { field, variables, dimension, len, exponents, numerators, denominator }.pruned()
}
