//! A field modulo a prime at which it splits. There a product costs one word's for each conjugate.

use pulp::Simd;

use super::Residues;
use crate::cancel::checkpoint;

/// A residue with its quotient by the prime in 32 bits, which multiplies without a division (Shoup's
/// method, in Harvey, "Faster arithmetic for number-theoretic transforms", 2014).
#[derive(Clone, Copy)]
pub(crate) struct Scalar(u32, u32);

/// The maps between a number's coordinates and its images under all conjugates, as matrices by rows.
pub(crate) struct Images {
    pub ring: Residues,
    pub of_coordinates: Vec<Scalar>,
    pub to_coordinates: Vec<Scalar>,
}

impl Images {
    pub(crate) fn new(rings: &[Residues]) -> Self {
        let (ring, basis) = (rings[0], Residues::conjugate_basis(rings));
        let powers = |own: &Residues| {
            let generator = own.generator;
            std::iter::successors(Some(1), move |&power| Some(ring.mul(power, generator)))
                .take(rings.len())
        };
        let transposed = (0..rings.len()).flat_map(|power| basis.iter().map(move |own| own[power]));
        Self {
            ring,
            of_coordinates: rings.iter().flat_map(powers).map(|x| ring.scalar(x)).collect(),
            to_coordinates: transposed.map(|x| ring.scalar(x)).collect(),
        }
    }
}

impl Residues {
    pub(crate) fn prime(&self) -> u64 {
        self.prime
    }

    pub(crate) fn scalar(&self, residue: u64) -> Scalar {
        Scalar(residue as u32, ((residue << 32) / self.prime) as u32)
    }

    /// Adds a multiple of some residues to as many sums, in whole vectors, for a prime below 2³¹.
    #[inline(always)]
    pub(crate) fn add_multiple<S: Simd>(
        &self,
        simd: S,
        sums: &mut [u32],
        values: &[u32],
        Scalar(factor, quotient): Scalar,
    ) {
        let prime = simd.splat_u32s(self.prime as u32);
        let (factor, quotient) = (simd.splat_u32s(factor), simd.splat_u32s(quotient));
        for (sum, &value) in S::as_mut_simd_u32s(sums).0.iter_mut().zip(S::as_simd_u32s(values).0) {
            let excess = simd.mul_u32s(simd.widening_mul_u32s(value, quotient).1, prime);
            let product = simd.sub_u32s(simd.mul_u32s(value, factor), excess);
            let total = simd.add_u32s(*sum, simd.min_u32s(product, simd.sub_u32s(product, prime)));
            *sum = simd.min_u32s(total, simd.sub_u32s(total, prime));
        }
    }

    /// A square matrix times rows of residues.
    #[inline(always)]
    pub(crate) fn transformed(&self, simd: impl Simd, matrix: &[Scalar], rows: &[u32]) -> Vec<u32> {
        let (size, mut result) = (matrix.len().isqrt(), vec![0; rows.len()]);
        let length = rows.len() / size;
        for (sums, factors) in result.chunks_mut(length).zip(matrix.chunks(size)) {
            checkpoint();
            for (values, &factor) in rows.chunks(length).zip(factors) {
                self.add_multiple(simd, sums, values, factor);
            }
        }
        result
    }
}
