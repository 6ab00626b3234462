//! Long products in two variables, where nearly every monomial occurs.
//!
//! With a place for each monomial there are no exponents to match, and a factor whose constant
//! term is a positive word multiplies in place. Every conversion spends most of its products here.

use smallvec::SmallVec;

use super::factor::{Degrees, degrees_of};
use super::{Factor, Multiplier, Polynomial};
use crate::number::packed::{Entry, Grid, Multiple, Packed};
use crate::number::{Field, Integer, Number};

/// Where a polynomial's integers are: by total degree, then power of θ, then exponent of the
/// second variable, then coordinate.
#[derive(Clone, Copy)]
struct Layout {
    powers: usize,
    dimension: usize,
}

/// A polynomial in two variables with a place for each monomial.
pub(crate) struct Dense {
    field: Field,
    layout: Layout,
    degrees: Degrees,
    numerators: Packed,
    /// A bound on their length in binary.
    bits: usize,
    denominator: Integer,
}

/// How many monomials have a lower total degree.
fn triangle(degree: usize) -> usize {
    degree * (degree + 1) / 2
}

pub(super) fn of_product(a: Degrees, b: Degrees) -> Degrees {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

/// All monomials within some degrees, in the order of a [`Polynomial`].
pub(super) fn monomials(degrees: Degrees) -> Vec<[u32; 2]> {
    let [u, v, total] = degrees.map(|degree| degree as u32);
    let mut monomials = Vec::with_capacity(triangle(degrees[2] + 1));
    for i in (0..=u).rev() {
        monomials.extend((0..v.min(total - i) + 1).rev().map(|j| [i, j]));
    }
    monomials
}

impl Layout {
    fn place(self, total: usize, power: usize, j: usize) -> usize {
        (triangle(total) * self.powers + power * (total + 1) + j) * self.dimension
    }

    fn size(self, degrees: Degrees) -> usize {
        self.place(degrees[2] + 1, 0, 0)
    }

    /// The places of some monomials' integers, in the order of a [`Polynomial`].
    fn places(self, exponents: &[u32]) -> impl Iterator<Item = Grid> {
        exponents.as_chunks().0.iter().map(move |&[i, j]| {
            let (total, lines) = ((i + j) as usize, self.dimension);
            let first = self.place(total, 0, j as usize);
            Grid { first, lines, length: self.powers, step: (total + 1) * lines }
        })
    }
}

impl Dense {
    /// Whether a polynomial is a constant, or has a fair share of the monomials up to its degree.
    pub(crate) fn suits(operand: &Polynomial) -> bool {
        match operand.variables {
            0 => operand.len == 1,
            2 => triangle(operand.degree()) < 6 * operand.len,
            _ => false,
        }
    }

    /// A polynomial in two variables or none, over a field that holds its own.
    pub(crate) fn new(operand: &Polynomial, field: Field) -> Self {
        let operand = operand.adapted(field, 0);
        let layout = Layout { powers: field.degree(), dimension: operand.dimension };
        let (degrees, bits) = (degrees_of(&operand.exponents), operand.numerators.bits());
        let mut numerators = Packed::zeros(layout.size(degrees), bits);
        let exponents =
            if operand.variables == 0 { &[0, 0][..2 * operand.len] } else { &operand.exponents };
        numerators.scatter(&operand.numerators, layout.places(exponents));
        Self { field, layout, degrees, numerators, bits, denominator: operand.denominator.clone() }
    }

    /// A constant over a field that holds it.
    pub(crate) fn constant(point: &[Number], field: Field) -> Self {
        if !point.iter().all(Number::is_rational) {
            return Self::new(&Polynomial::constant(point), field);
        }
        let layout = Layout { powers: field.degree(), dimension: point.len() };
        let denominator = point.iter().fold(Integer::ONE, |d, x| d.lcm(x.denominator()));
        let values: SmallVec<[_; 4]> = point
            .iter()
            .map(|x| &x.numerators()[0] * &denominator.quotient(x.denominator()))
            .collect();
        let bits = values.iter().map(Integer::bits).max().unwrap_or(0);
        let mut numerators = Packed::zeros(layout.size([0; 3]), bits);
        values.iter().enumerate().for_each(|(index, value)| numerators.set(index, value));
        Self { field, layout, degrees: [0; 3], numerators, bits, denominator }
    }

    /// Makes room for products up to this total degree.
    pub(crate) fn reserve(&mut self, degree: usize) {
        self.numerators.reserve(self.layout.size([degree; 3]));
    }

    pub(crate) fn into_polynomial(self) -> Polynomial {
        let Self { field, layout, degrees, numerators, denominator, .. } = self;
        let (monomials, dimension) = (monomials(degrees), layout.dimension);
        let (len, exponents) = (monomials.len(), monomials.into_flattened());
        let numerators =
            numerators.gathered(len * dimension * layout.powers, layout.places(&exponents));
        Polynomial { field, variables: 2, dimension, len, exponents, numerators, denominator }
            .pruned()
    }

    /// A bound on the total degree.
    pub(crate) fn degree(&self) -> usize {
        self.degrees[2]
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerators.all_zero(0, self.layout.size(self.degrees))
    }

    /// Makes room for results that are so many bits longer.
    fn grow_by(&mut self, growth: usize) {
        if self.bits + growth > self.numerators.capacity() {
            self.bits = self.numerators.bits();
            self.numerators.widen(self.bits + growth);
        }
        self.bits += growth;
    }

    pub(crate) fn multiply(&mut self, factor: &Factor) {
        self.apply(factor.multiplier(), factor.degrees);
        self.denominator = &self.denominator * &factor.polynomial.denominator;
    }

    fn apply(&mut self, multiplier: &Multiplier, own: Degrees) {
        let degrees = self.degrees;
        self.grow_by(multiplier.norm.bits());
        self.degrees = of_product(degrees, own);
        let (layout, size) = (self.layout, self.layout.size(self.degrees));
        let source = if multiplier.last_word.is_some() {
            self.numerators.extend_to(size);
            None
        } else {
            let zeros = Packed::zeros(size, self.numerators.capacity());
            Some(std::mem::replace(&mut self.numerators, zeros))
        };
        let end = multiplier.len - usize::from(multiplier.last_word == Some(1));
        let (exponents, mut steps) =
            (multiplier.exponents.as_chunks().0, SmallVec::<[_; 8]>::new());
        for (power, column) in multiplier.columns.iter().enumerate() {
            for entry in column.iter().take_while(|entry| entry.block < end) {
                steps.push((power, exponents[entry.block], entry));
            }
        }
        let ([u, v, top], steps) = (degrees, &steps[..]);
        // From the top down, so that each term is read and scaled before anything is added to it.
        let rows = (0..top + 1).rev().map(|total| {
            let first = total.saturating_sub(u);
            let count = (total.min(v) + 1).saturating_sub(first) * layout.dimension;
            steps.iter().map(move |&(power, [i, j], Entry { offset, factor, .. })| Multiple {
                to: layout.place(total + (i + j) as usize, *offset, first + j as usize),
                from: layout.place(total, power, first),
                count,
                factor,
            })
        });
        self.numerators.add_multiples(source.as_ref(), rows);
    }

    /// Multiplies by a number of this polynomial's field.
    pub(crate) fn scale(&mut self, factor: &Number) {
        match factor.numerators() {
            [whole] => self.scale_numerators(whole),
            _ => self
                .apply(&Multiplier::constant(factor, factor.denominator(), self.field, 2), [0; 3]),
        }
        self.denominator = &self.denominator * factor.denominator();
    }

    fn scale_numerators(&mut self, factor: &Integer) {
        if !factor.is_one() {
            self.grow_by(factor.bits());
            self.numerators.multiply_all(&factor.into());
        }
    }

    /// The sum, which takes the place of the longer term.
    pub(crate) fn plus(mut self, mut other: Self) -> Self {
        self.absorb(&mut other);
        self
    }

    /// [`Self::plus`] in place, after which `other` is either term.
    pub(crate) fn absorb(&mut self, other: &mut Self) {
        if other.degree() > self.degree() {
            std::mem::swap(self, other);
        }
        let denominator = self.denominator.lcm(&other.denominator);
        self.scale_numerators(&denominator.quotient(&self.denominator));
        let factor = denominator.quotient(&other.denominator);
        let bound = |own: &Self, other: &Self| own.bits.max(other.bits + factor.bits()) + 1;
        if bound(self, other) > self.numerators.capacity() {
            (self.bits, other.bits) = (self.numerators.bits(), other.numerators.bits());
        }
        self.bits = bound(self, other);
        self.numerators.widen(self.bits);
        let (source, count) =
            (other.numerators.as_wide_as(&self.numerators), other.layout.size(other.degrees));
        self.numerators
            .add_multiple(&source, Multiple { to: 0, from: 0, count, factor: &(&factor).into() });
        self.degrees = [0, 1, 2].map(|c| self.degrees[c].max(other.degrees[c]));
        self.denominator = denominator;
    }
}
