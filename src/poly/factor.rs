//! Factors that are prepared for many multiplications, and products that are not yet expanded.

use std::borrow::Cow;
use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::Polynomial;
use super::support::{Monomial, Monomials, Support};
use crate::number::packed::{Column, Entry, Packed};
use crate::number::{Coordinates, Field, Integer, Number};

/// Bounds on the degree in each variable, and on the total degree.
pub(super) type Degrees = [usize; 3];

pub(super) fn degrees_of(exponents: &[u32]) -> Degrees {
    let (monomials, _) = exponents.as_chunks();
    let most = |[u, v, total]: [u32; 3], &[i, j]: &[u32; 2]| [u.max(i), v.max(j), total.max(i + j)];
    monomials.iter().fold([0; 3], most).map(|degree| degree as usize)
}

/// A scalar polynomial, prepared as the integer matrices by which its terms multiply.
pub(crate) struct Multiplier {
    pub(super) field: Field,
    pub(super) variables: usize,
    pub(super) exponents: Monomial,
    pub(super) len: usize,
    /// For each power of θ in an operand, what it adds to which term and power.
    pub(super) columns: SmallVec<[Column; 2]>,
    /// A bound on how much a product grows: on the sum of the magnitudes in any row of the matrices.
    pub(super) norm: Integer,
    /// The numerator's constant term, if that is a positive word.
    pub(super) last_word: Option<i64>,
    pub(super) denominator: Integer,
}

/// A scalar polynomial that many products may have. In a large field its matrices are large, so they
/// wait until they are needed.
pub(crate) struct Factor {
    pub polynomial: Polynomial,
    /// If it is in two variables.
    pub(super) degrees: Degrees,
    pub(super) multiplier: OnceLock<Multiplier>,
    pub(super) laurent_norm: OnceLock<Integer>,
}

impl Factor {
    /// For operands over `field` in `variables` variables; both hold its own.
    pub(crate) fn new(scalar: Polynomial, field: Field, variables: usize) -> Self {
        let fits = scalar.field == field && scalar.variables == variables;
        let polynomial = if fits { scalar } else { scalar.adapted(field, variables).into_owned() };
        let degrees = if variables == 2 { degrees_of(&polynomial.exponents) } else { [0; 3] };
        Self { polynomial, degrees, multiplier: OnceLock::new(), laurent_norm: OnceLock::new() }
    }

    pub(super) fn multiplier(&self) -> &Multiplier {
        let scalar = &self.polynomial;
        self.multiplier.get_or_init(|| Multiplier::new(scalar, scalar.field, scalar.variables))
    }

    /// The sum of its numerators' [Laurent norms](Field::laurent_norm).
    pub(super) fn laurent_norm(&self) -> &Integer {
        let norm = |term| Field::laurent_norm(&self.polynomial.numerator(term, 0));
        self.laurent_norm
            .get_or_init(|| (0..self.polynomial.len).map(norm).fold(Integer::ZERO, |a, b| a + b))
    }
}

/// scale · operand · Π factors, not yet expanded.
pub(crate) struct Product<'a> {
    pub scale: &'a Number,
    pub operand: Cow<'a, Polynomial>,
    pub factors: SmallVec<[&'a Factor; 16]>,
}

impl Multiplier {
    pub(super) fn empty(field: Field, variables: usize, exponents: Monomial, len: usize) -> Self {
        let columns = (0..field.degree()).map(|_| Column::new()).collect();
        Self {
            field,
            variables,
            exponents,
            len,
            columns,
            norm: Integer::ZERO,
            last_word: None,
            denominator: Integer::ONE,
        }
    }

    pub(super) fn set_column(&mut self, column: usize, block: usize, image: &[Integer]) {
        for (offset, value) in image.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
            self.norm += value.abs();
            self.columns[column].push(Entry { block, offset, factor: value.into() });
        }
    }

    pub(super) fn set_term(&mut self, term: usize, mut image: Coordinates) {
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
        let is_constant = |&term: &usize| scalar.monomial(term).iter().all(|&e| e == 0);
        let last_word = scalar.len.checked_sub(1).filter(is_constant).and_then(|term| {
            let numerator = scalar.numerator(term, 0);
            numerator[0]
                .to_i64()
                .filter(|&word| word > 0 && numerator[1..].iter().all(Integer::is_zero))
        });
        Self { last_word, denominator: scalar.denominator.clone(), ..multiplier }
    }

    /// Prepares a number times an integer `scale` that cancels its denominator.
    pub(super) fn constant(
        value: &Number,
        scale: &Integer,
        field: Field,
        variables: usize,
    ) -> Self {
        let factor = scale.quotient(value.denominator());
        let mut multiplier = Self::empty(field, variables, smallvec![0; variables], 1);
        if let [numerator] = value.numerators() {
            let product = numerator * &factor;
            for (offset, column) in
                multiplier.columns.iter_mut().enumerate().filter(|_| !product.is_zero())
            {
                column.push(Entry { block: 0, offset, factor: (&product).into() });
            }
            return Self { norm: product.abs(), ..multiplier };
        }
        multiplier
            .set_term(0, value.lifted(field).numerators().iter().map(|n| n * &factor).collect());
        multiplier
    }

    /// Prepares a number with no denominator for operands whose powers of θ are `basis`.
    pub(super) fn of_images(
        field: Field,
        variables: usize,
        basis: &[Number],
        factor: &Number,
    ) -> Self {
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

impl Product<'_> {
    pub(super) fn unscaled(&self) -> Cow<'_, Polynomial> {
        let operand = Cow::Borrowed(&*self.operand);
        self.factors
            .iter()
            .fold(operand, |product, factor| Cow::Owned(factor.multiplier().apply(&product)))
    }
}

/// Σ operand · multiplier, as numerators over `denominator`.
pub(super) fn accumulate(pairs: &[(&Polynomial, &Multiplier)], denominator: Integer) -> Polynomial {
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
