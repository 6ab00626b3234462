//! A field modulo a prime at which it splits. There a product costs one word's for each conjugate.

use super::Residues;
use crate::cancel::checkpoint;

/// Rows of residues are padded to a multiple of this, which is the most SIMD lanes that there are.
pub(crate) const LANES: usize = 16;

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

    /// Adds a multiple of some residues to as many sums, for a prime below 2³¹. It has no branch,
    /// so that it runs in SIMD lanes.
    #[inline(always)]
    pub(crate) fn add_multiple(
        &self,
        sums: &mut [u32],
        values: &[u32],
        Scalar(factor, quotient): Scalar,
    ) {
        let prime = self.prime as u32;
        let reduced = |x: u32| x.min(x.wrapping_sub(prime));
        let (sums, values) = (sums.as_chunks_mut::<LANES>().0, values.as_chunks::<LANES>().0);
        for (sums, &values) in sums.iter_mut().zip(values) {
            for (sum, value) in sums.iter_mut().zip(values) {
                let estimate = ((u64::from(value) * u64::from(quotient)) >> 32) as u32;
                let product = value.wrapping_mul(factor).wrapping_sub(estimate.wrapping_mul(prime));
                *sum = reduced(sum.wrapping_add(reduced(product)));
            }
        }
    }

    /// A square matrix times rows of residues.
    #[inline(always)]
    pub(crate) fn transformed(&self, matrix: &[Scalar], rows: &[u32]) -> Vec<u32> {
        let (size, mut result) = (matrix.len().isqrt(), vec![0; rows.len()]);
        let length = rows.len() / size;
        for (sums, factors) in result.chunks_mut(length).zip(matrix.chunks(size)) {
            checkpoint();
            for (values, &factor) in rows.chunks(length).zip(factors) {
                self.add_multiple(sums, values, factor);
            }
        }
        result
    }
}
