//! A field's image modulo a prime.
//!
//! The map is a ring homomorphism, so it gives one-sided proofs: what is nonzero, independent
//! or coprime in the image is so in the field. It never shows the opposite.

use super::{Field, Integer, Number, power};

/// Arithmetic modulo a prime at which θ has an image.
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
    /// For a prime p ≡ 1 (mod N), θ maps to z + 1/z with z of order N.
    pub(super) fn new(field: Field) -> Self {
        let turn = u64::from(field.turn());
        let mut prime = (1 << 30) / turn * turn + 1;
        while !is_prime(prime) {
            prime += turn;
        }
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
        coordinates.iter().rev().fold(0, |sum, c| {
            let residue = c.remainder(&self.prime.into()).to_i64().unwrap_or(0);
            (sum * self.generator + (residue + self.prime as i64) as u64) % self.prime
        })
    }

    /// The image of a number of this field, unless the prime divides its denominator.
    pub(crate) fn of_number(&self, number: &Number) -> Option<u64> {
        let denominator = self.of_coordinates(std::slice::from_ref(number.denominator()));
        (denominator != 0)
            .then(|| self.mul(self.of_coordinates(number.numerators()), self.inverse(denominator)))
    }

    /// Subtracts `multiple` times `source` from `target`, entry by entry.
    pub(crate) fn eliminate(&self, target: &mut [u64], multiple: u64, source: &[u64]) {
        for (t, s) in target.iter_mut().zip(source) {
            *t = (*t + (self.prime - multiple) * s) % self.prime;
        }
    }

    /// The remainder of univariate polynomials, each without leading zeros; zero is empty.
    pub(crate) fn remainder(&self, dividend: &[u64], divisor: &[u64]) -> Vec<u64> {
        let mut rest = dividend.to_vec();
        let Some(&lead) = divisor.last() else { return rest };
        let inverse = if lead == 1 { 1 } else { self.inverse(lead) };
        while let Some(shift) = rest.len().checked_sub(divisor.len()) {
            let multiple = self.mul(rest[rest.len() - 1], inverse);
            self.eliminate(&mut rest[shift..], multiple, divisor);
            while rest.pop_if(|c| *c == 0).is_some() {}
        }
        rest
    }

    /// Whether two univariate polynomials have no common factor.
    pub(crate) fn are_coprime(&self, a: &[u64], b: &[u64]) -> bool {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            (a, b) = (b.clone(), self.remainder(&a, &b));
        }
        a.len() == 1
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
