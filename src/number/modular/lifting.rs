//! From residues back to integers and fractions.

use super::Residues;
use crate::number::Integer;

/// Integers that are known modulo a growing product of primes, or power of one.
pub(crate) struct Lifted {
    /// From 0 to below the modulus.
    values: Vec<Integer>,
    modulus: Integer,
}

impl Lifted {
    pub(crate) fn new(count: usize) -> Self {
        Self { values: vec![Integer::ZERO; count], modulus: Integer::ONE }
    }

    pub(crate) fn bits(&self) -> usize {
        self.modulus.bits()
    }

    /// Appends each value's next digit in the base of a prime.
    pub(super) fn push_digits(&mut self, ring: &Residues, digits: &[u64]) {
        for (value, &digit) in self.values.iter_mut().zip(digits).filter(|(_, digit)| **digit != 0)
        {
            *value += &self.modulus * &digit.into();
        }
        self.modulus = &self.modulus * &ring.prime.into();
    }

    /// Takes in the values' residues modulo a new prime, by the Chinese remainder theorem.
    pub(crate) fn push_residues(&mut self, ring: &Residues, residues: &[u64]) {
        let inverse = ring.inverse(ring.of_integer(&self.modulus));
        let digit =
            |(value, &residue)| ring.mul(ring.sub(residue, ring.of_integer(value)), inverse);
        let digits: Vec<_> = self.values.iter().zip(residues).map(digit).collect();
        self.push_digits(ring, &digits);
    }

    fn nearest_zero(&self, value: Integer) -> Integer {
        if value.shl(1) > self.modulus { &value - &self.modulus } else { value }
    }

    /// The integers of least size with these residues.
    pub(crate) fn integers(&self) -> Vec<Integer> {
        self.values.iter().map(|value| self.nearest_zero(value.clone())).collect()
    }

    /// Short numerators and a short common denominator with these residues, if there are any. They
    /// are a guess, for the caller to check (Wang, "A p-adic algorithm for univariate partial
    /// fractions", 1981).
    pub(crate) fn fractions(&self) -> Option<(Vec<Integer>, Integer)> {
        let short = self.bits().saturating_sub(8) / 2;
        let scaled =
            |value: &Integer, denominator: &Integer| (value * denominator).remainder(&self.modulus);
        let mut denominator = Integer::ONE;
        for value in &self.values {
            let rest = scaled(value, &denominator);
            if self.nearest_zero(rest.clone()).bits() <= short {
                continue;
            }
            let (mut rests, mut factors) =
                ([self.modulus.clone(), rest], [Integer::ZERO, Integer::ONE]);
            while rests[1].bits() > short {
                let quotient = rests[0].quotient(&rests[1]);
                for pair in [&mut rests, &mut factors] {
                    pair[0] -= &quotient * &pair[1];
                    pair.swap(0, 1);
                }
            }
            denominator =
                Some(&denominator * &factors[1].abs()).filter(|all| all.bits() <= short)?;
        }
        let numerators =
            self.values.iter().map(|value| self.nearest_zero(scaled(value, &denominator)));
        Some((numerators.collect(), denominator))
    }
}
