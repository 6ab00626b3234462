//! Long products in two variables over a large field, by their images modulo primes.
//!
//! In the field a product of two coefficients costs the square of its degree. The number of primes
//! follows from a proved bound on the result, so this is as exact as [`dense`](super::dense).

use pulp::{Arch, Simd, WithSimd};

use super::dense::{monomials, of_product};
use super::factor::{Degrees, degrees_of};
use super::{Factor, Polynomial, Product};
use crate::cancel::{before_allocating, checkpoint};
use crate::number::modular::{Images, Residues};
use crate::number::packed::Packed;
use crate::number::{Field, Integer};
use crate::parallel;

/// From this degree on the images are quicker.
pub(super) const LEAST_FIELD_DEGREE: usize = 16;
/// Longer results would need primes past 2³¹.
const MOST_BITS: usize = 30_000;

/// operand · scale · Π factors, as numerators. All are scalar, in two variables and over one field.
struct Term<'a> {
    operand: Polynomial,
    scale: Factor,
    factors: &'a [&'a Factor],
}

impl Term<'_> {
    fn multipliers(&self) -> impl Iterator<Item = &Factor> {
        [&self.scale].into_iter().chain(self.factors.iter().copied())
    }

    fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        [&self.operand].into_iter().chain(self.multipliers().map(|factor| &factor.polynomial))
    }

    /// A bound on the length in binary of each coefficient's Laurent norm; that of θ^j is 2^j.
    fn norm_bits(&self) -> usize {
        let growth = self.multipliers().fold(Integer::ONE, |all, own| &all * own.laurent_norm());
        self.operand.numerators.bits() + self.operand.field.degree() + growth.bits()
    }

    /// For each conjugate, the images of the polynomials' coefficients one after the other.
    #[inline(always)]
    fn images<S: Simd>(&self, simd: S, Images { ring, of_coordinates, .. }: &Images) -> Vec<u32> {
        let degree = self.operand.field.degree();
        let length =
            self.polynomials().map(|p| p.len).sum::<usize>().next_multiple_of(S::U32_LANES);
        let (mut rows, mut start) = (vec![0; degree * length], 0);
        for polynomial in self.polynomials() {
            let mut residues =
                polynomial.numerators.residues(0..polynomial.len * degree, ring.prime());
            for term in start..start + polynomial.len {
                rows[term..]
                    .iter_mut()
                    .step_by(length)
                    .zip(&mut residues)
                    .for_each(|(slot, x)| *slot = x);
            }
            start += polynomial.len;
        }
        ring.transformed(simd, of_coordinates, &rows)
    }
}

/// One image of a polynomial, with a row for each power of the first variable.
struct Plane {
    stride: usize,
    cells: Vec<u32>,
    degrees: Degrees,
}

impl Plane {
    /// Rows are padded, so that they are whole vectors of so many lanes.
    fn new(room: Degrees, lanes: usize) -> Self {
        let stride = room[1] + lanes;
        Self { stride, cells: vec![0; (room[0] + 1) * stride], degrees: [0; 3] }
    }

    fn clear(&mut self, degrees: Degrees) {
        self.cells[..(self.degrees[0] + 1) * self.stride].fill(0);
        self.degrees = degrees;
    }

    #[inline(always)]
    fn add_product<S: Simd>(
        &mut self,
        simd: S,
        ring: &Residues,
        source: &Self,
        factor: &Polynomial,
        images: &[u32],
    ) {
        let [u, v, total] = source.degrees;
        for (monomial, &image) in factor.monomials().zip(images) {
            checkpoint();
            let (shift, scalar) = (self.place(monomial), ring.scalar(image.into()));
            for i in 0..=u {
                let (start, length) =
                    (i * self.stride, (v.min(total - i) + 1).next_multiple_of(S::U32_LANES));
                let sums = &mut self.cells[start + shift..][..length];
                ring.add_multiple(simd, sums, &source.cells[start..][..length], scalar);
            }
        }
    }

    fn place(&self, monomial: &[u32]) -> usize {
        monomial[0] as usize * self.stride + monomial[1] as usize
    }
}

/// The sum's coordinates modulo one prime and times `factor`, in the order of a [`Polynomial`].
struct Job<'a> {
    terms: &'a [Term<'a>],
    room: Degrees,
    wanted: &'a [[u32; 2]],
    prime: &'a Images,
    factor: u64,
}

impl WithSimd for Job<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<u32> {
        let Self { terms, room, wanted, prime, factor } = self;
        let (ring, degree) = (&prime.ring, terms[0].operand.field.degree());
        let length = wanted.len().next_multiple_of(S::U32_LANES);
        let (mut sums, mut row) = (vec![0; degree * length], vec![0; length]);
        let (mut product, mut next) =
            (Plane::new(room, S::U32_LANES), Plane::new(room, S::U32_LANES));
        for term in terms {
            let images = term.images(simd, prime);
            for (mut images, sums) in
                images.chunks(images.len() / degree).zip(sums.chunks_mut(length))
            {
                let mut take = |p: &Polynomial| images.split_off(..p.len).unwrap_or_default();
                product.clear(degrees_of(&term.operand.exponents));
                for (monomial, &image) in term.operand.monomials().zip(take(&term.operand)) {
                    let place = product.place(monomial);
                    product.cells[place] = image;
                }
                for Factor { polynomial, degrees, .. } in term.multipliers() {
                    next.clear(of_product(product.degrees, *degrees));
                    next.add_product(simd, ring, &product, polynomial, take(polynomial));
                    std::mem::swap(&mut product, &mut next);
                }
                for (slot, monomial) in row.iter_mut().zip(wanted) {
                    *slot = product.cells[product.place(monomial)];
                }
                ring.add_multiple(simd, sums, &row, ring.scalar(factor));
            }
        }
        let rows = ring.transformed(simd, &prime.to_coordinates, &sums);
        (0..wanted.len()).flat_map(|term| rows[term..].iter().step_by(length).copied()).collect()
    }
}

/// The sum of some products in two variables; none unless they are long and scalar, and the field is large.
pub(super) fn sum_of_products(products: &[Product], field: Field) -> Option<Polynomial> {
    let is_scalar = |own: &Product| own.operand.dimension == 1 && !own.scale.is_zero();
    let is_long = products.iter().any(|own| own.factors.len() > 1);
    (field.degree() >= LEAST_FIELD_DEGREE && is_long && products.iter().all(is_scalar))
        .then_some(())?;
    let below = |Product { operand, factors, .. }: &Product| {
        factors.iter().fold(operand.denominator.clone(), |d, own| &d * &own.polynomial.denominator)
    };
    let denominator = products
        .iter()
        .fold(Integer::ONE, |d, own| d.lcm(&(own.scale.denominator() * &below(own))));
    let terms = products.iter().map(|own| {
        let scale = Polynomial::scalar(&own.scale.scaled(denominator.quotient(&below(own)), 1));
        Term {
            operand: own.operand.widened(2).lifted(field),
            scale: Factor::new(scale, field, 2),
            factors: &own.factors,
        }
    });
    let terms = &terms.collect::<Vec<_>>()[..];
    let carries = terms.len().next_power_of_two().ilog2() as usize;
    let bits = terms.iter().map(Term::norm_bits).max()? + carries + field.cosine_bits();
    (bits <= MOST_BITS).then_some(())?;
    let degrees = |term: &Term| {
        term.multipliers()
            .map(|own| own.degrees)
            .fold(degrees_of(&term.operand.exponents), of_product)
    };
    let room = terms.iter().map(degrees).reduce(|a, b| [0, 1, 2].map(|c| a[c].max(b[c])))?;
    let (wanted, count) = (monomials(room), (bits + 3).div_ceil(Residues::LEAST_BITS));
    before_allocating(4 * count * wanted.len() * field.degree());
    let primes = &field.images(count)[..count];
    let row = |prime: &Images| {
        let ring = prime.ring;
        let others =
            primes.iter().map(|other| other.ring.prime()).filter(|&other| other != ring.prime());
        let factor = ring.inverse(others.fold(1, |product, other| ring.mul(product, other)));
        (ring.prime(), Arch::new().dispatch(Job { terms, room, wanted: &wanted, prime, factor }))
    };
    let numerators = Packed::from_residues(&parallel::map(primes, row), bits);
    let (len, exponents) = (wanted.len(), wanted.into_flattened());
    Some(
        Polynomial { field, variables: 2, dimension: 1, len, exponents, numerators, denominator }
            .pruned(),
    )
}
