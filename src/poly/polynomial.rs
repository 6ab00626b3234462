//! Polynomials in the power basis: storage, construction and access.

use std::collections::BTreeMap;

use itertools::Itertools;
use smallvec::SmallVec;

use crate::error::ensure;
use crate::number::packed::{Grid, Packed};
use crate::number::{Coordinates, Field, Integer, Number};
use crate::{Result, limits};

/// A polynomial in any number of variables, whose coefficients are points.
///
/// A scalar polynomial has [dimension](Self::dimension) 1. Variables count from 0, and a
/// polynomial in fewer variables is also one in more.
///
/// ```
/// use polypatch::{Number, Polynomial};
/// let p = Polynomial::parse("u^2*v - 1/3", &["u", "v"])?;
/// assert_eq!(p.derivative(0).to_string(), "2*u*v");
/// assert_eq!(p.evaluate(&[2.into(), 3.into()])?, ["35/3".parse::<Number>()?]);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Polynomial {
    pub(super) field: Field,
    pub(super) variables: usize,
    pub(super) dimension: usize,
    pub(super) len: usize,
    /// One row per nonzero term, in descending lexicographic order.
    pub(super) exponents: Vec<u32>,
    /// By term, then coordinate, then power of θ. Common factors with the denominator stay in:
    /// a gcd per operation would cost more than the operation.
    pub(super) numerators: Packed,
    pub(super) denominator: Integer,
}

impl Polynomial {
    /// Returns the sum of `terms`, each the variables' exponents and a point of `dimension`
    /// coordinates. Fails on other lengths, on mixed fields, and past the [limits](crate::limits).
    pub fn new(
        variables: usize,
        dimension: usize,
        terms: impl IntoIterator<Item = (Vec<u32>, Vec<Number>)>,
    ) -> Result<Self> {
        ensure!(dimension > 0, "a polynomial's values need at least 1 coordinate");
        limits::check("the number of variables", variables, limits::VARIABLES)?;
        limits::check("the number of coordinates", dimension, limits::TERMS)?;
        let terms: Vec<_> = terms.into_iter().collect();
        for (exponents, point) in &terms {
            let (powers, length) = (exponents.len(), point.len());
            ensure!(powers == variables, "{powers} exponents for {variables} variables");
            ensure!(length == dimension, "a point has {length} coordinates, not {dimension}");
            let degree = exponents.iter().map(|&e| e as usize).sum();
            limits::check("the degree of a polynomial", degree, limits::POLYNOMIAL_DEGREE)?;
        }
        Number::matching_field(terms.iter().flat_map(|(_, point)| point))?;
        Ok(Self::from_terms(variables, dimension, terms))
    }

    /// [`Self::new`] for terms that are known to fit.
    pub(crate) fn from_terms(
        variables: usize,
        dimension: usize,
        terms: impl IntoIterator<Item = (Vec<u32>, Vec<Number>)>,
    ) -> Self {
        let mut sums = BTreeMap::<Vec<u32>, Vec<Number>>::new();
        for (exponents, point) in terms {
            let add = |sum: &mut Vec<Number>| {
                sum.iter_mut().zip(&point).for_each(|(s, x)| *s = s.plus(x))
            };
            sums.entry(exponents).and_modify(add).or_insert(point);
        }
        let exponents = sums.keys().rev().flatten().copied().collect();
        let values: Vec<Number> = sums.into_values().rev().flatten().collect();
        Self::from_sorted(variables, dimension, exponents, &values)
    }

    fn from_sorted(
        variables: usize,
        dimension: usize,
        exponents: Vec<u32>,
        values: &[Number],
    ) -> Self {
        let field = values.iter().fold(Field::rationals(), |field, x| field.larger(x.field()));
        let denominator = values.iter().fold(Integer::ONE, |d, x| d.lcm(x.denominator()));
        let mut numerators = SmallVec::<[_; 8]>::with_capacity(values.len() * field.degree());
        for (value, end) in values.iter().zip(1..) {
            let value = if value.is_rational() { value } else { &value.lifted(field) };
            let factor = denominator.quotient(value.denominator());
            numerators.extend(value.numerators().iter().map(|n| n * &factor));
            numerators.resize(end * field.degree(), Integer::ZERO);
        }
        let (len, numerators) = (values.len() / dimension, Packed::from_integers(&numerators));
        Self { field, variables, dimension, len, exponents, numerators, denominator }.pruned()
    }

    /// The constant with a value of at least one coordinate.
    pub(crate) fn constant(point: &[Number]) -> Self {
        Self::from_sorted(0, point.len(), Vec::new(), point)
    }

    pub(crate) fn scalar(value: &Number) -> Self {
        Self::constant(std::slice::from_ref(value))
    }

    pub(crate) fn zero(variables: usize, dimension: usize) -> Self {
        Self::from_sorted(variables, dimension, Vec::new(), &[])
    }

    /// Σ coefficient · x_variable.
    pub(crate) fn linear(
        variables: usize,
        terms: impl IntoIterator<Item = (usize, Number)>,
    ) -> Self {
        let unit = |k: usize| (0..variables).map(|i| u32::from(i == k)).collect();
        Self::from_terms(variables, 1, terms.into_iter().map(|(k, c)| (unit(k), vec![c])))
    }

    pub(crate) fn variable(variables: usize, index: usize) -> Self {
        Self::linear(variables, [(index, Number::one())])
    }

    /// The linear function of one variable that is `from` at 0 and `to` at 1.
    pub(crate) fn segment(from: &Number, to: &Number) -> Self {
        Self::linear(1, [(0, to.minus(from))]).plus(&Self::scalar(from))
    }

    /// Drops the terms that are zero.
    pub(super) fn pruned(mut self) -> Self {
        let (block, variables, mut kept) = (self.block(), self.variables, 0);
        for term in 0..self.len {
            if self.numerators.all_zero(term * block, block) {
                continue;
            }
            if kept < term {
                self.numerators.move_down(kept * block, term * block, block);
                self.exponents
                    .copy_within(term * variables..(term + 1) * variables, kept * variables);
            }
            kept += 1;
        }
        self.len = kept;
        self.numerators.truncate(kept * block);
        self.exponents.truncate(kept * variables);
        self
    }

    /// How many integers a term has.
    pub(super) fn block(&self) -> usize {
        self.dimension * self.field.degree()
    }

    /// Returns a field that holds every coefficient.
    pub fn field(&self) -> Field {
        self.field
    }

    /// Returns the number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Returns the number of coordinates of a value.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Returns whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn term_count(&self) -> usize {
        self.len
    }

    /// A bound on the length in binary of the integers in this polynomial.
    pub(crate) fn bits(&self) -> usize {
        self.numerators.bits().max(self.denominator.bits())
    }

    pub(crate) fn monomial(&self, term: usize) -> &[u32] {
        &self.exponents[term * self.variables..][..self.variables]
    }

    pub(crate) fn monomials(&self) -> impl DoubleEndedIterator<Item = &[u32]> + Clone {
        (0..self.len).map(|term| self.monomial(term))
    }

    /// Returns the total degree, 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        let most = match self.variables {
            2 => self.exponents.as_chunks().0.iter().map(|[i, j]| i + j).max(),
            _ => self.monomials().map(|m| m.iter().sum::<u32>()).max(),
        };
        most.unwrap_or(0) as usize
    }

    /// Returns the degree in each variable.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.variables];
        for monomial in self.monomials() {
            degrees.iter_mut().zip(monomial).for_each(|(d, &e)| *d = (e as usize).max(*d));
        }
        degrees
    }

    /// The position of the term with these exponents.
    fn find(&self, exponents: &[u32]) -> Option<usize> {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = (low + high) / 2;
            match self.monomial(middle).cmp(exponents) {
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => low = middle + 1,
                std::cmp::Ordering::Less => high = middle,
            }
        }
        None
    }

    /// One coordinate of a term's coefficient, times the shared denominator.
    pub(crate) fn numerator(&self, term: usize, coordinate: usize) -> Coordinates {
        let start = term * self.block() + coordinate * self.field.degree();
        (start..start + self.field.degree()).map(|i| self.numerators.get(i)).collect()
    }

    /// A term's coefficient.
    pub(crate) fn point_at(&self, term: usize) -> Vec<Number> {
        let coordinate =
            |c| Number::reduced(self.field, self.numerator(term, c), self.denominator.clone());
        (0..self.dimension).map(coordinate).collect()
    }

    /// A term's coefficient in a scalar polynomial.
    pub(crate) fn scalar_at(&self, term: usize) -> Number {
        Number::reduced(self.field, self.numerator(term, 0), self.denominator.clone())
    }

    /// The value of a polynomial of degree 0.
    pub(crate) fn constant_term(&self) -> Vec<Number> {
        self.coefficient(&vec![0; self.variables])
    }

    /// Returns the coefficient of the term with these exponents, one for each variable.
    pub fn coefficient(&self, exponents: &[u32]) -> Vec<Number> {
        match self.find(exponents) {
            Some(term) => self.point_at(term),
            None => vec![Number::zero(); self.dimension],
        }
    }

    /// Returns the nonzero terms' exponents and coefficients, in descending lexicographic order.
    pub fn terms(&self) -> impl Iterator<Item = (&[u32], Vec<Number>)> {
        (0..self.len).map(|term| (self.monomial(term), self.point_at(term)))
    }

    /// Some of the terms, under new exponents that are distinct.
    pub(crate) fn renamed(
        &self,
        variables: usize,
        rename: impl Fn(&[u32]) -> Option<Vec<u32>>,
    ) -> Self {
        let renamed = |term| Some((rename(self.monomial(term))?, term));
        let mut order: Vec<_> = (0..self.len).filter_map(renamed).collect();
        order.sort_by(|a, b| b.cmp(a));
        let block = self.block();
        let mut numerators = Packed::zeros(order.len() * block, self.numerators.bits());
        for (place, (_, term)) in order.iter().enumerate() {
            numerators.copy(place * block, &self.numerators, term * block, block);
        }
        let (len, denominator) = (order.len(), self.denominator.clone());
        let exponents = order.into_iter().flat_map(|(exponents, _)| exponents).collect();
        Self { variables, len, exponents, numerators, denominator, ..*self }
    }

    /// The same polynomial in at least `variables` variables.
    pub(crate) fn widened(&self, variables: usize) -> Self {
        if variables <= self.variables {
            return self.clone();
        }
        let padded = self
            .monomials()
            .flat_map(|m| m.iter().copied().chain(std::iter::repeat(0)).take(variables));
        Self { variables, exponents: padded.collect(), ..self.clone() }
    }

    /// The coordinates in `range`, which is not empty.
    pub(crate) fn slice(&self, range: std::ops::Range<usize>) -> Self {
        let (dimension, degree, step) = (range.len(), self.field.degree(), 1);
        let grid = |term: usize| {
            let first = term * self.block() + range.start * degree;
            Grid { first, lines: 1, length: dimension * degree, step }
        };
        let numerators =
            self.numerators.gathered(self.len * dimension * degree, (0..self.len).map(grid));
        let (exponents, denominator) = (self.exponents.clone(), self.denominator.clone());
        Self { dimension, exponents, numerators, denominator, ..*self }.pruned()
    }

    /// Returns one scalar polynomial for each coordinate.
    pub fn coordinates(&self) -> Vec<Self> {
        (0..self.dimension).map(|c| self.slice(c..c + 1)).collect()
    }

    /// The polynomial whose coordinates are this one's, then `other`'s.
    pub(crate) fn stacked(&self, other: &Self) -> Self {
        let (field, variables) =
            (self.field.larger(other.field), self.variables.max(other.variables));
        let parts = [self, other].map(|part| part.adapted(field, variables));
        let denominator = self.denominator.lcm(&other.denominator);
        let factors = [self, other].map(|part| denominator.quotient(&part.denominator));
        let merged =
            parts[0].monomials().merge_join_by(parts[1].monomials(), |x, y| y.cmp(x)).collect_vec();
        let (dimension, len) = (self.dimension + other.dimension, merged.len());
        let bits =
            parts.iter().zip(&factors).map(|(part, factor)| part.numerators.bits() + factor.bits());
        let (block, mut start) = (dimension * field.degree(), 0);
        let mut numerators = Packed::zeros(len * block, bits.max().unwrap_or(0));
        for (side, (part, factor)) in parts.iter().zip(&factors).enumerate() {
            let (mut source, length) = (part.numerators.as_wide_as(&numerators), part.block());
            if !factor.is_one() {
                source.to_mut().multiply_all(&factor.into());
            }
            let places = merged.iter().positions(|pair| [pair.has_left(), pair.has_right()][side]);
            let grid = |place| Grid { first: place * block + start, lines: 1, length, step: 1 };
            numerators.scatter(&source, places.map(grid));
            start += length;
        }
        let exponents = merged.into_iter().flat_map(|pair| pair.into_left()).copied().collect();
        Self { field, variables, dimension, len, exponents, numerators, denominator }
    }

    /// The same polynomial over the least denominator.
    pub(crate) fn in_lowest_terms(&self) -> Self {
        let integers = || (0..self.len * self.block()).map(|i| self.numerators.get(i));
        let mut common = self.denominator.clone();
        for integer in integers() {
            common = common.gcd(&integer);
            if common.is_one() {
                return self.clone();
            }
        }
        let numerators: Vec<_> = integers().map(|n| n.quotient(&common)).collect();
        let (exponents, denominator) = (self.exponents.clone(), self.denominator.quotient(&common));
        Self { exponents, numerators: Packed::from_integers(&numerators), denominator, ..*self }
    }
}

impl PartialEq for Polynomial {
    fn eq(&self, other: &Self) -> bool {
        let difference = |field| self.lifted(field).minus(other);
        self.dimension == other.dimension
            && self.len == other.len
            && self.field.common(other.field).is_ok_and(|field| difference(field).is_zero())
    }
}
