//! Exact solutions of integer systems by p-adic lifting (Dixon, "Exact solution of linear
//! equations using p-adic expansions", 1982).

use itertools::Itertools;

use super::{Lifted, Residues};
use crate::cancel::checkpoint;
use crate::number::{Field, Integer};
use crate::parallel;

/// A row's nonzero entries, each with its column.
pub(crate) type SparseRow = Vec<(usize, i64)>;

/// L·D·Lᵀ modulo a prime.
struct Factors {
    ring: Residues,
    /// Each row of L before its diagonal, without the zeros in front.
    lower: Vec<Vec<u64>>,
    inverse_pivots: Vec<u64>,
}

impl Factors {
    /// The product of two rows that end in the same column.
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        checkpoint();
        let length = a.len().min(b.len());
        let pairs = a[a.len() - length..].iter().zip(&b[b.len() - length..]);
        (pairs.map(|(x, y)| u128::from(x * y)).sum::<u128>() % u128::from(self.ring.prime)) as u64
    }

    fn new(matrix: &[SparseRow], ring: Residues) -> Option<Self> {
        let mut factors = Self { ring, lower: Vec::new(), inverse_pivots: Vec::new() };
        for (i, row) in matrix.iter().enumerate() {
            let (ring, first) = (&factors.ring, row.iter().map(|entry| entry.0).min()?.min(i));
            let mut entries = vec![0; i + 1 - first];
            row.iter()
                .filter(|(j, _)| *j <= i)
                .for_each(|&(j, entry)| entries[j - first] = ring.of_integer(&entry.into()));
            for j in first..i {
                entries[j - first] = ring
                    .sub(entries[j - first], factors.dot(&entries[..j - first], &factors.lower[j]));
            }
            let diagonal = entries.pop()?;
            let lower = entries
                .iter()
                .zip(&factors.inverse_pivots[first..])
                .map(|(&a, &b)| ring.mul(a, b))
                .collect_vec();
            let pivot = Some(ring.sub(diagonal, factors.dot(&entries, &lower)))
                .filter(|&pivot| pivot != 0)?;
            factors.inverse_pivots.push(ring.inverse(pivot));
            factors.lower.push(lower);
        }
        Some(factors)
    }

    fn solve(&self, mut x: Vec<u64>) -> Vec<u64> {
        for (i, row) in self.lower.iter().enumerate() {
            x[i] = self.ring.sub(x[i], self.dot(row, &x[..i]));
        }
        let mut taken = vec![0_u128; x.len()];
        for (i, row) in self.lower.iter().enumerate().rev() {
            let own = self.ring.mul(x[i], self.inverse_pivots[i]);
            x[i] = self.ring.sub(own, (taken[i] % u128::from(self.ring.prime)) as u64);
            taken[i - row.len()..i]
                .iter_mut()
                .zip(row)
                .for_each(|(sum, l)| *sum += u128::from(l * x[i]));
        }
        x
    }
}

fn times(row: &SparseRow, x: impl Fn(usize) -> Integer) -> Integer {
    row.iter().fold(Integer::ZERO, |sum, &(j, entry)| sum + x(j) * entry.into())
}

/// For each right side, the solution's numerators and their denominator, checked exactly. `None`
/// if the matrix, which is symmetric, is not definite.
pub(crate) fn solve_definite(
    matrix: &[SparseRow],
    right_sides: &[Vec<Integer>],
) -> Option<Vec<(Vec<Integer>, Integer)>> {
    let mut rings = Residues::all(Field::rationals()).take(8);
    let factors = rings.find_map(|mut rings| Factors::new(matrix, rings.pop()?))?;
    let ring = &factors.ring;
    let solve = |right: &Vec<Integer>| {
        let (mut rest, mut lifted, mut next_try) = (right.clone(), Lifted::new(right.len()), 64);
        loop {
            let digits = factors.solve(rest.iter().map(|b| ring.of_integer(b)).collect());
            lifted.push_digits(ring, &digits);
            for (b, row) in rest.iter_mut().zip(matrix) {
                *b = (&*b - &times(row, |j| digits[j].into())).quotient(&ring.prime.into());
            }
            if lifted.bits() < next_try {
                continue;
            }
            next_try += next_try / 3;
            if let Some((x, denominator)) = lifted.fractions()
                && matrix
                    .iter()
                    .zip(right)
                    .all(|(row, b)| times(row, |j| x[j].clone()) == b * &denominator)
            {
                return (x, denominator);
            }
        }
    };
    Some(parallel::map(right_sides, solve))
}
