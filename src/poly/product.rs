//! Sums of products of polynomials, computed in integers over one denominator.

use std::borrow::Cow;
use std::iter;
use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::support::{Monomial, Monomials, Support};
use super::{Dense, Polynomial, conjugates, dense};
use crate::number::packed::{Column, Entry, Grid, Packed};
use crate::number::{Coordinates, Field, Integer, Number};

/// A scalar polynomial, prepared as the integer matrices by which its terms multiply.
pub(crate) struct Multiplier {
    field: Field,
    variables: usize,
    pub(super) exponents: Monomial,
    pub(super) len: usize,
    /// For each power of θ in an operand, what it adds to which term and power.
    pub(super) columns: SmallVec<[Column; 2]>,
    /// A bound on how much a product grows: on the sum of the magnitudes in any row of the matrices.
    pub(super) norm: Integer,
    /// The numerator's constant term, if that is a positive word.
    pub(super) last_word: Option<i64>,
    denominator: Integer,
}

/// A scalar polynomial that many products may have. In a large field its matrices are large, so they
/// wait until they are needed.
pub(crate) struct Factor {
    pub polynomial: Polynomial,
    /// If it is in two variables.
    pub(super) degrees: dense::Degrees,
    multiplier: OnceLock<Multiplier>,
    laurent_norm: OnceLock<Integer>,
}

impl Factor {
    /// For operands over `field` in `variables` variables; both hold its own.
    pub(crate) fn new(scalar: Polynomial, field: Field, variables: usize) -> Self {
        let fits = scalar.field == field && scalar.variables == variables;
        let polynomial = if fits { scalar } else { scalar.adapted(field, variables).into_owned() };
        let degrees =
            if variables == 2 { dense::degrees_of(&polynomial.exponents) } else { [0; 3] };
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
    fn empty(field: Field, variables: usize, exponents: Monomial, len: usize) -> Self {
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

impl Product<'_> {
    fn unscaled(&self) -> Cow<'_, Polynomial> {
        let operand = Cow::Borrowed(&*self.operand);
        self.factors
            .iter()
            .fold(operand, |product, factor| Cow::Owned(factor.multiplier().apply(&product)))
    }
}

impl Polynomial {
    pub(crate) fn adapted(&self, field: Field, variables: usize) -> Cow<'_, Self> {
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
        if self.field.degree() == 1 {
            let (length, step) = (self.len * self.dimension, field.degree());
            let mut numerators = Packed::zeros(length * step, self.numerators.capacity());
            numerators
                .scatter(&self.numerators, iter::once(Grid { first: 0, lines: 1, length, step }));
            let (exponents, denominator) = (self.exponents.clone(), self.denominator.clone());
            return Self { field, exponents, numerators, denominator, ..*self };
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

    /// The sum of one or more products of one dimension. Their factors were prepared for `field`
    /// and `variables`, which hold the scales and the operands.
    pub(crate) fn sum_of_products(terms: &[Product], field: Field, variables: usize) -> Self {
        if let [Product { scale, operand, factors }] = terms
            && scale.is_rational()
            && factors.is_empty()
            && (operand.field, operand.variables) == (field, variables)
        {
            return operand.scaled(scale);
        }
        if variables != 2 || !terms.iter().all(|term| Dense::suits(&term.operand)) {
            return Self::sparse_sum_of_products(terms).widened(variables);
        }
        if let Some(sum) = conjugates::sum_of_products(terms, field) {
            return sum;
        }
        let product = |Product { scale, operand, factors }: &Product| {
            let mut product = Dense::new(operand, field);
            product.reserve(factors.iter().fold(product.degree(), |sum, own| sum + own.degrees[2]));
            factors.iter().for_each(|factor| product.multiply(factor));
            product.scale(scale);
            product
        };
        let sum = match terms {
            [a, b] if a.operand.len.min(b.operand.len) > 100 => {
                let (a, b) = rayon::join(|| product(a), || product(b));
                Some(a.plus(b))
            }
            _ => terms.iter().map(product).reduce(Dense::plus),
        };
        sum.map_or_else(|| Self::zero(2, 1), Dense::into_polynomial)
    }

    fn sparse_sum_of_products(terms: &[Product]) -> Self {
        let expanded: Vec<_> = match terms {
            [a, b] if a.operand.len > 100 => {
                <[_; 2]>::from(rayon::join(|| a.unscaled(), || b.unscaled())).into()
            }
            _ => terms.iter().map(Product::unscaled).collect(),
        };
        let scaled = terms.iter().zip(&expanded).map(|(term, product)| (term.scale, &**product));
        Self::combination(&scaled.collect::<SmallVec<[_; 2]>>())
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

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn dense_products_equal_sparse_ones_across_limb_boundaries() -> crate::Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["u", "v"]);
        for (conductor, bits) in iproduct!([1, 5, 7, 37, 68], [1, 58, 62, 63, 64, 126, 127, 600]) {
            let field = Field::new(conductor)?;
            let (theta, large) = (Number::generator(field), format!("(2^{bits} - 1)"));
            let mixed = |a: &str, b: &str| parse(b)?.scaled(&theta).add(&parse(a)?);
            let factors = [
                mixed("1 + u + v", "u + v")?,
                mixed("1 - u/3", "v^2")?,
                mixed("u*v", "-u")?,
                mixed(&format!("1 - {large}*v"), "0")?,
                mixed(&format!("{large} + u"), "v")?,
                mixed("u - 3", "0")?,
                mixed("2 + v", "1")?,
            ]
            .map(|factor| Factor::new(factor, field, 2));
            let point = mixed(&format!("{large}*(1 + u + v)^2"), &large)?.stacked(&parse("-v/7")?);
            let constant = Polynomial::constant(&[theta.clone(), Number::ratio(-2, 9)]);
            let scale = theta.plus(&Number::ratio(1, 2));
            // Scalars in a large field go by their conjugates.
            let is_large = field.degree() >= conjugates::LEAST_FIELD_DEGREE;
            let [point, constant] =
                [point, constant].map(|p| if is_large { p.slice(0..1) } else { p });
            let product = |operand, order: &[usize]| Product {
                scale: &scale,
                operand: Cow::Borrowed(operand),
                factors: order.iter().map(|&i| &factors[i]).collect(),
            };
            let terms =
                [product(&point, &[0; 40]), product(&constant, &[1, 3, 0, 4, 2, 5, 3, 6, 1])];
            assert!(terms.iter().all(|term| Dense::suits(&term.operand)));
            let sparse = Polynomial::sparse_sum_of_products(&terms);
            assert_eq!(Polynomial::sum_of_products(&terms, field, 2), sparse);
            assert_ne!(Polynomial::sum_of_products(&terms[..1], field, 2), sparse);
        }
        Ok(())
    }
}
