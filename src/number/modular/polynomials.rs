//! Polynomials in one variable modulo a prime, from the constant term up and without leading zeros.

use super::Residues;
use crate::cancel::checkpoint;

pub(crate) fn trimmed(mut polynomial: Vec<u64>) -> Vec<u64> {
    while polynomial.pop_if(|c| *c == 0).is_some() {}
    polynomial
}

impl Residues {
    pub(crate) fn value(&self, polynomial: &[u64], x: u64) -> u64 {
        checkpoint();
        polynomial.iter().rev().fold(0, |sum, c| (sum * x + c) % self.prime)
    }

    pub(crate) fn scaled(&self, polynomial: &[u64], factor: u64) -> Vec<u64> {
        polynomial.iter().map(|&c| self.mul(c, factor)).collect()
    }

    pub(crate) fn product(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = vec![0; a.len() + b.len()];
        a.iter()
            .enumerate()
            .for_each(|(k, &c)| self.eliminate(&mut product[k..], self.sub(0, c), b));
        trimmed(product)
    }

    /// The quotient and the remainder; nothing is taken off by a divisor of zero.
    pub(crate) fn divide(&self, dividend: &[u64], divisor: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let mut rest = dividend.to_vec();
        let Some(&lead) = divisor.last() else { return (Vec::new(), rest) };
        let inverse = if lead == 1 { 1 } else { self.inverse(lead) };
        let mut quotient = vec![0; (rest.len() + 1).saturating_sub(divisor.len())];
        while let Some(shift) = rest.len().checked_sub(divisor.len()) {
            quotient[shift] = self.mul(rest[rest.len() - 1], inverse);
            self.eliminate(&mut rest[shift..], quotient[shift], divisor);
            rest = trimmed(rest);
        }
        (quotient, rest)
    }

    /// The monic greatest common divisor.
    pub(crate) fn gcd(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            a = self.divide(&a, &b).1;
            std::mem::swap(&mut a, &mut b);
        }
        self.scaled(&a, self.inverse(a.last().copied().unwrap_or(1)))
    }

    /// The first powers of a number, from the 0th on.
    pub(crate) fn powers(&self, x: u64, count: usize) -> Vec<u64> {
        std::iter::successors(Some(1), |&power| Some(self.mul(power, x))).take(count).collect()
    }

    pub(crate) fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let sum: u128 = a.iter().zip(b).map(|(a, b)| u128::from(a * b)).sum();
        (sum % u128::from(self.prime)) as u64
    }

    /// All coefficients of the polynomial with these values at 0, 1, 2, …, by Newton's differences.
    pub(crate) fn through(&self, mut values: Vec<u64>) -> Vec<u64> {
        let (count, mut factorial, mut newton) = (values.len(), 1, Vec::new());
        for order in 1..=count {
            checkpoint();
            newton.push(self.mul(values[0], self.inverse(factorial)));
            factorial = self.mul(factorial, order as u64);
            for k in 0..count - order {
                let difference = values[k + 1] + self.prime - values[k];
                values[k] = difference.min(difference.wrapping_sub(self.prime));
            }
        }
        newton.into_iter().enumerate().rfold(Vec::new(), |lower: Vec<u64>, (node, constant)| {
            let mut product = [&[constant], &lower[..]].concat();
            self.eliminate(&mut product, node as u64, &lower);
            product
        })
    }

    /// For each of some different nodes, the polynomial that is 1 there and 0 at the others.
    pub(crate) fn lagrange_basis(&self, nodes: &[u64]) -> Vec<Vec<u64>> {
        let factor = |node: u64| [self.sub(0, node), 1];
        let all =
            nodes.iter().fold(vec![1], |product, &node| self.product(&factor(node), &product));
        let own = |&node: &u64| {
            let others = self.divide(&all, &factor(node)).0;
            self.scaled(&others, self.inverse(self.value(&others, node)))
        };
        nodes.iter().map(own).collect()
    }

    /// All coefficients of the polynomial with these values at the nodes of a Lagrange basis.
    pub(crate) fn interpolated(
        &self,
        basis: &[Vec<u64>],
        values: impl IntoIterator<Item = u64>,
    ) -> Vec<u64> {
        checkpoint();
        let mut sums = vec![0_u128; basis.len()];
        for (own, value) in basis.iter().zip(values) {
            sums.iter_mut().zip(own).for_each(|(sum, c)| *sum += u128::from(c * value));
        }
        sums.into_iter().map(|sum| (sum % u128::from(self.prime)) as u64).collect()
    }
}
