//! Long products in two variables, where nearly every monomial occurs.
//!
//! With a place for each monomial there are no exponents to match, and a factor whose constant
//! term is 1 multiplies in place. Every conversion spends most of its products here.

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

/// Bounds on the degree in each variable, and on the total degree.
pub(super) type Degrees = [usize; 3];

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

pub(super) fn degrees_of(exponents: &[u32]) -> Degrees {
    let (monomials, _) = exponents.as_chunks();
    let most = |[u, v, total]: [u32; 3], &[i, j]: &[u32; 2]| [u.max(i), v.max(j), total.max(i + j)];
    monomials.iter().fold([0; 3], most).map(|degree| degree as usize)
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
        let size = self.layout.size(self.degrees);
        if multiplier.ends_in_one {
            self.numerators.extend_to(size);
            // From the top down, so that each term is read before anything is added to it.
            for total in (0..=degrees[2]).rev() {
                self.add_row(None, (degrees, total), multiplier, multiplier.len - 1);
            }
        } else {
            let zeros = Packed::zeros(size, self.numerators.capacity());
            let source = std::mem::replace(&mut self.numerators, zeros);
            for total in 0..=degrees[2] {
                self.add_row(Some(&source), (degrees, total), multiplier, multiplier.len);
            }
        }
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
        if other.degree() > self.degree() {
            std::mem::swap(&mut self, &mut other);
        }
        let denominator = self.denominator.lcm(&other.denominator);
        self.scale_numerators(&denominator.quotient(&self.denominator));
        let factor = denominator.quotient(&other.denominator);
        let bound = |own: &Self, other: &Self| own.bits.max(other.bits + factor.bits()) + 1;
        if bound(&self, &other) > self.numerators.capacity() {
            (self.bits, other.bits) = (self.numerators.bits(), other.numerators.bits());
        }
        self.bits = bound(&self, &other);
        self.numerators.widen(self.bits);
        let (source, count) =
            (other.numerators.as_wide_as(&self.numerators), other.layout.size(other.degrees));
        self.numerators.add_multiples(
            Some(&source),
            Multiple { to: 0, from: 0, count, factor: &(&factor).into() },
        );
        Self {
            degrees: [0, 1, 2].map(|c| self.degrees[c].max(other.degrees[c])),
            denominator,
            ..self
        }
    }

    /// Adds the terms of one total degree, of `source` or else of this polynomial, times the
    /// multiplier's terms before `end`.
    #[inline(always)]
    fn add_row(
        &mut self,
        source: Option<&Packed>,
        ([u, v, _], total): (Degrees, usize),
        multiplier: &Multiplier,
        end: usize,
    ) {
        let (layout, first) = (self.layout, total.saturating_sub(u));
        let count = (total.min(v) + 1).saturating_sub(first) * layout.dimension;
        for (power, column) in multiplier.columns.iter().enumerate() {
            let from = layout.place(total, power, first);
            for Entry { block, offset, factor } in column.iter().take_while(|own| own.block < end) {
                let [i, j] = [0, 1].map(|c| multiplier.exponents[2 * block + c] as usize);
                let to = layout.place(total + i + j, *offset, first + j);
                self.numerators.add_multiples(source, Multiple { to, from, count, factor });
            }
        }
    }
}
