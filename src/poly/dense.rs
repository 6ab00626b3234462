//! Long products in two variables, where nearly every monomial occurs.
//!
//! With a place for each monomial there are no exponents to match, and a factor whose constant
//! term is 1 multiplies in place. Every conversion spends most of its products here.

use smallvec::SmallVec;

use super::{Factor, Multiplier, Polynomial};
use crate::number::Integer;
use crate::number::packed::{Entry, Grid, Multiple, Packed};

/// Where a polynomial's integers are: by total degree, then power of θ, then exponent of the
/// second variable, then coordinate.
#[derive(Clone, Copy)]
struct Layout {
    powers: usize,
    dimension: usize,
}

/// Bounds on the degree in each variable, and on the total degree.
pub(super) type Degrees = [usize; 3];

/// A polynomial's numerators, with room up to some total degree.
struct Dense {
    layout: Layout,
    degrees: Degrees,
    numerators: Packed,
    /// A bound on their length in binary.
    bits: usize,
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
    fn zero(layout: Layout, degrees: Degrees, room: Degrees, bits: usize) -> Self {
        Self { layout, degrees, numerators: Packed::zeros(layout.size(room), bits), bits }
    }

    /// The numerators of `operand` times all `factors`.
    fn product(layout: Layout, operand: &Polynomial, factors: &[&Factor]) -> Self {
        let own = degrees_of(&operand.exponents);
        let room = factors.iter().map(|factor| factor.degrees).fold(own, of_product);
        let bits = operand.numerators.bits();
        let first = factors.first().map_or(0, |factor| factor.multiplier().norm.bits());
        let mut product = Self { bits, ..Self::zero(layout, own, room, bits + first) };
        let exponents = if operand.variables == 0 { &[0, 0] } else { &operand.exponents[..] };
        product.numerators.scatter(&operand.numerators, layout.places(exponents));
        factors.iter().for_each(|factor| product.multiply(factor, room));
        product
    }

    fn multiply(&mut self, factor: &Factor, room: Degrees) {
        let multiplier = factor.multiplier();
        let (layout, degrees, growth) = (self.layout, self.degrees, multiplier.norm.bits());
        if self.bits + growth > self.numerators.capacity() {
            self.bits = self.numerators.bits();
            self.numerators.widen(self.bits + growth);
        }
        if multiplier.ends_in_one {
            // From the top down, so that each term is read before anything is added to it.
            for total in (0..=degrees[2]).rev() {
                self.add_row(None, (degrees, total), multiplier, multiplier.len - 1);
            }
        } else {
            let mut product = Self::zero(layout, degrees, room, self.numerators.capacity());
            product.add_product(self, multiplier);
            self.numerators = product.numerators;
        }
        self.degrees = of_product(degrees, factor.degrees);
        self.bits += growth;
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

    fn add_product(&mut self, operand: &Self, multiplier: &Multiplier) {
        let source = operand.numerators.as_wide_as(&self.numerators);
        if let ([column], 1, [0, 0]) =
            (&multiplier.columns[..], multiplier.len, &multiplier.exponents[..])
            && let [Entry { factor, .. }] = &column[..]
        {
            let count = self.layout.size(operand.degrees);
            return self
                .numerators
                .add_multiples(Some(&source), Multiple { to: 0, from: 0, count, factor });
        }
        for total in 0..=operand.degrees[2] {
            self.add_row(Some(&source), (operand.degrees, total), multiplier, multiplier.len);
        }
    }
}

/// Whether a polynomial is a constant, or has a fair share of the monomials up to its degree.
pub(super) fn suits(operand: &Polynomial) -> bool {
    match operand.variables {
        0 => operand.len == 1,
        2 => triangle(operand.degree()) < 6 * operand.len,
        _ => false,
    }
}

/// Σ scale · operand · Π factors, as numerators over `denominator`. The operands [suit](suits),
/// and have the field of the multipliers. Those are in two variables, and the scales are constants.
pub(super) fn sum_of_products(
    terms: &[(&Multiplier, &Polynomial, &[&Factor])],
    denominator: Integer,
) -> Polynomial {
    let (field, dimension) = (terms[0].1.field, terms[0].1.dimension);
    let layout = Layout { powers: field.degree(), dimension };
    let product = |term: usize| Dense::product(layout, terms[term].1, terms[term].2);
    let products: SmallVec<[_; 2]> = match terms {
        [(_, a, _), (_, b, _)] if a.len.min(b.len) > 100 && rayon::current_num_threads() > 1 => {
            <[_; 2]>::from(rayon::join(|| product(0), || product(1))).into()
        }
        _ => (0..terms.len()).map(product).collect(),
    };
    let degrees = [0, 1, 2].map(|c| products.iter().map(|p| p.degrees[c]).max().unwrap_or(0));
    let scaled = || products.iter().zip(terms).map(|(product, (scale, ..))| (product, scale));
    let carries = terms.len().next_power_of_two().ilog2() as usize;
    // A bound that fits one limb needs no second look.
    let length = |(product, scale): (&Dense, &&Multiplier)| match product.bits + scale.norm.bits() {
        bound if bound + carries < 64 => bound,
        _ => product.numerators.bits() + scale.norm.bits(),
    };
    let bits = scaled().map(length).max();
    let mut sum = Dense::zero(layout, degrees, degrees, bits.unwrap_or(0) + carries);
    scaled().for_each(|(product, scale)| sum.add_product(product, scale));
    drop(products);

    let monomials = monomials(degrees);
    let (len, exponents) = (monomials.len(), monomials.into_flattened());
    let count = len * dimension * layout.powers;
    let numerators = sum.numerators.gathered(count, layout.places(&exponents));
    Polynomial { field, variables: 2, dimension, len, exponents, numerators, denominator }.pruned()
}
