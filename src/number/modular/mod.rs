//! A field's image modulo a prime.
//!
//! The map is a ring homomorphism, so it gives one-sided proofs: what is nonzero, independent
//! or coprime in the image is so in the field. It never shows the opposite.

mod echelon;
mod images;
mod lifting;
mod polynomials;
mod solve;

pub(crate) use images::Images;
use itertools::Itertools;
pub(crate) use lifting::Lifted;
pub(crate) use polynomials::trimmed;
pub(crate) use solve::{SparseRow, solve_definite};

use super::{Field, Integer, Number, power};
use crate::cancel::checkpoint;

/// Arithmetic modulo a prime at which θ has an image.
#[derive(Clone, Copy)]
pub(crate) struct Residues {
    prime: u64,
    generator: u64,
}

/// For odd numbers from 9 to 3·10⁹, the strong tests to the bases 2, 3, 5 and 7 decide this
/// (Pomerance, Selfridge and Wagstaff, "The pseudoprimes to 25·10⁹").
fn is_prime(number: u64) -> bool {
    let (ring, twos) = (Residues { prime: number, generator: 0 }, (number - 1).trailing_zeros());
    [2, 3, 5, 7].into_iter().all(|base| {
        let first = ring.pow(base, (number - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(ring.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == number - 1)
    })
}

impl Residues {
    /// The primes lie above this power of 2.
    pub(crate) const LEAST_BITS: usize = 30;

    /// For a prime p ≡ 1 (mod N), θ maps to z + 1/z with z of order N.
    fn at(field: Field, prime: u64) -> Self {
        let mut residues = Self { prime, generator: 0 };
        for base in 2.. {
            let z = residues.pow(base, (prime - 1) / u64::from(field.conductor()));
            residues.generator = (z + residues.inverse(z)) % prime;
            if residues.of_coordinates(field.minimal_polynomial()) == 0 {
                break;
            }
        }
        residues
    }

    fn primes(field: Field) -> impl Iterator<Item = u64> {
        let turn = u64::from(field.turn());
        ((1_u64 << Self::LEAST_BITS).next_multiple_of(turn) + 1..3_000_000_000)
            .step_by(turn as usize)
            .filter(|&p| p % 2 == 1 && is_prime(p))
    }

    pub(super) fn new(field: Field) -> Self {
        Self::at(field, Self::primes(field).next().unwrap_or(2))
    }

    /// For one prime after another, the images of a field under all its conjugates.
    pub(crate) fn all(field: Field) -> impl Iterator<Item = Vec<Self>> {
        Self::primes(field).map(move |prime| {
            // The conjugates are among the 2cos(kα), which follow Chebyshev's recurrence.
            let first = Self::at(field, prime);
            let next =
                |&(a, b): &(u64, u64)| Some((b, first.sub(first.mul(first.generator, b), a)));
            let waves =
                std::iter::successors(Some((2, first.generator)), next).map(|(_, wave)| wave);
            let rings = waves.unique().map(|generator| Self { prime, generator });
            rings
                .filter(|ring| ring.of_coordinates(field.minimal_polynomial()) == 0)
                .take(field.degree())
                .collect()
        })
    }

    /// The Lagrange basis that gives a number's coordinates from its images under all conjugates.
    pub(crate) fn conjugate_basis(rings: &[Self]) -> Vec<Vec<u64>> {
        rings[0].lagrange_basis(&rings.iter().map(|ring| ring.generator).collect_vec())
    }

    /// Different residues, which change with the prime.
    pub(crate) fn arbitrary(&self) -> impl Iterator<Item = u64> {
        self.pow(3, 77) / 2..self.prime
    }

    pub(crate) fn sub(&self, a: u64, b: u64) -> u64 {
        (a + self.prime - b) % self.prime
    }

    pub(crate) fn of_integer(&self, integer: &Integer) -> u64 {
        let rest = integer.to_i64().unwrap_or_else(|| {
            let step = |rest: u64, limb: &u64| {
                (((rest << 32 | limb >> 32) % self.prime) << 32 | limb & 0xffff_ffff) % self.prime
            };
            let magnitude = integer.limbs().iter().rfold(0, step) as i64;
            if integer.is_negative() { -magnitude } else { magnitude }
        });
        rest.rem_euclid(self.prime as i64) as u64
    }

    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        (a + b) % self.prime
    }

    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        a * b % self.prime
    }

    pub(crate) fn pow(&self, base: u64, exponent: u64) -> u64 {
        power(&base, exponent as usize, |a, b| self.mul(*a, *b)).unwrap_or(1)
    }

    pub(crate) fn inverse(&self, a: u64) -> u64 {
        self.pow(a, self.prime - 2)
    }

    /// The image of c₀ + c₁θ + c₂θ² + ….
    pub(crate) fn of_coordinates(&self, coordinates: &[Integer]) -> u64 {
        self.of_residues(coordinates.iter().rev().map(|c| self.of_integer(c)))
    }

    /// The same from the coordinates' residues, the last one first.
    pub(crate) fn of_residues(&self, residues: impl Iterator<Item = u64>) -> u64 {
        residues.reduce(|sum, c| (sum * self.generator + c) % self.prime).unwrap_or(0)
    }

    /// The image of a number of this field, unless the prime divides its denominator.
    pub(crate) fn of_number(&self, number: &Number) -> Option<u64> {
        let denominator = self.of_integer(number.denominator());
        (denominator != 0)
            .then(|| self.mul(self.of_coordinates(number.numerators()), self.inverse(denominator)))
    }

    /// Subtracts `multiple` times `source` from `target`, entry by entry.
    pub(crate) fn eliminate(&self, target: &mut [u64], multiple: u64, source: &[u64]) {
        checkpoint();
        // Shoup's trick: one division gives each product's quotient to within 1.
        let (prime, factor) = (self.prime, self.sub(0, multiple));
        let ratio = (factor << 32) / prime;
        let reduced = |x: u64| x.min(x.wrapping_sub(prime));
        for (t, &s) in target.iter_mut().zip(source) {
            *t = reduced(*t + reduced(factor * s - ((ratio * s) >> 32) * prime));
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn primes_are_those_of_trial_division() {
        // The last is the least strong pseudoprime to the bases 2, 3 and 5.
        for n in ((1 << 30) + 1..(1 << 30) + 4000).step_by(2).chain([25_326_001_u64]) {
            assert_eq!(super::is_prime(n), (3..=n.isqrt()).all(|d| n % d != 0), "{n}");
        }
    }
}
