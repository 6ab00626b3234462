//! Packed integers modulo primes, and back.

use super::arithmetic::add_word_multiple;
use super::{Packed, sign_fill};
use crate::cancel::checkpoint;
use crate::number::Integer;

impl Packed {
    /// The residue of each of some integers modulo a prime below 2³².
    pub(crate) fn residues(
        &self,
        indices: impl Iterator<Item = usize>,
        prime: u64,
    ) -> impl Iterator<Item = u32> {
        let base = (u64::MAX % prime + 1) % prime;
        let powers = std::iter::successors(Some(1), |power| Some(power * base % prime));
        let powers: Vec<_> = powers.take(self.width + 1).collect();
        indices.map(move |index| {
            let value = self.run(index, 1);
            // A negative integer is its limbs less 2^(64·width).
            let start = u128::from(sign_fill(value) & (prime - powers[value.len()]));
            let terms = value
                .iter()
                .zip(&powers)
                .map(|(&limb, &power)| u128::from(limb) * u128::from(power));
            let sum = start + terms.sum::<u128>();
            ((((sum >> 64) as u64 % prime) * base + sum as u64 % prime) % prime) as u32
        })
    }

    /// The integers of `bits` bits at most that have these residues, each times the inverse of the
    /// other primes' product. All the primes' product M has at least `bits` + 3 bits.
    ///
    /// Each is Σ y·M/p less the multiple of M that is nearest, which is within 1/4 of Σ y/p.
    pub(crate) fn from_residues(rows: &[(u64, Vec<u32>)], bits: usize) -> Self {
        let (count, one) = (rows[0].1.len(), Integer::ONE);
        let product = rows.iter().fold(one, |product, (prime, _)| product * (*prime).into());
        let mut result = Self::zeros(count, bits);
        let cofactors = rows.iter().map(|(prime, _)| product.quotient(&(*prime).into()));
        let sources: Vec<_> = cofactors.chain([-&product]).collect();
        let sources = Self::from_integers(&sources).as_wide_as(&result).into_owned();
        let reciprocals: Vec<_> = rows.iter().map(|(prime, _)| u64::MAX / prime).collect();
        for (to, sum) in result.limbs.chunks_exact_mut(result.width).enumerate() {
            checkpoint();
            let digits = || rows.iter().map(|(_, row)| u64::from(row[to]));
            let shares =
                digits().zip(&reciprocals).map(|(y, reciprocal)| u128::from(y * reciprocal));
            let nearest = ((shares.sum::<u128>() + (1 << 63)) >> 64) as u64;
            for (from, word) in digits().chain([nearest]).enumerate() {
                add_word_multiple(sum, sources.run(from, 1), word, false);
            }
        }
        result
    }
}
