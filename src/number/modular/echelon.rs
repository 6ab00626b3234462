//! Gaussian elimination modulo a prime.

use itertools::Itertools;

use super::Residues;

/// The independent rows so far, each with its pivot, where it is 1.
type Echelon = Vec<(usize, Vec<u64>)>;

impl Residues {
    /// Reduces a row, and adds it to `echelon`. If its first `width` entries vanish, gives it back instead.
    fn include(&self, echelon: &mut Echelon, mut row: Vec<u64>, width: usize) -> Option<Vec<u64>> {
        for (pivot, earlier) in &*echelon {
            let multiple = row[*pivot];
            if multiple != 0 {
                self.eliminate(&mut row[*pivot..], multiple, &earlier[*pivot..]);
            }
        }
        let Some(pivot) = row.iter().take(width).position(|&entry| entry != 0) else {
            return Some(row);
        };
        echelon.push((pivot, self.scaled(&row, self.inverse(row[pivot]))));
        None
    }

    /// The rank of a matrix. That of any matrix it is the image of is no lower.
    pub(crate) fn rank(&self, rows: impl IntoIterator<Item = Vec<u64>>) -> usize {
        let mut echelon = Vec::new();
        rows.into_iter().for_each(|row| drop(self.include(&mut echelon, row, usize::MAX)));
        echelon.len()
    }

    /// For each row that is independent of the earlier ones among the first `candidates`, its pivot.
    pub(crate) fn pivots(
        &self,
        rows: impl IntoIterator<Item = Vec<u64>>,
        candidates: usize,
    ) -> Vec<Option<usize>> {
        let mut echelon = Vec::new();
        let pivot = |(k, row)| {
            self.include(&mut echelon, row, usize::MAX).is_none().then_some(())?;
            if k < candidates {
                echelon.last().map(|row| row.0)
            } else {
                echelon.pop().map(|row| row.0)
            }
        };
        rows.into_iter().enumerate().map(pivot).collect()
    }

    /// Turns the columns after the first square of `rows` into the solutions for them, unless a pivot
    /// on the diagonal is zero. Zeros at the end of a row cost nothing, so a band stays cheap.
    pub(crate) fn solve_square(&self, rows: &mut [Vec<u64>]) -> Option<()> {
        let count = rows.len();
        for k in 0..count {
            let (pivot, later) = rows[k..].split_first_mut()?;
            let inverse = (pivot[k] != 0).then(|| self.inverse(pivot[k]))?;
            let end = 1 + pivot[..count].iter().rposition(|&entry| entry != 0)?;
            let (square, sides) = pivot.split_at_mut(count);
            square[k..end]
                .iter_mut()
                .chain(sides)
                .for_each(|entry| *entry = self.mul(*entry, inverse));
            for row in later.iter_mut().filter(|row| row[k] != 0) {
                let multiple = row[k];
                self.eliminate(&mut row[k..end], multiple, &pivot[k..end]);
                self.eliminate(&mut row[count..], multiple, &pivot[count..]);
            }
        }
        for k in (0..count).rev() {
            let (row, later) = rows[k..].split_first_mut()?;
            let (square, sides) = row.split_at_mut(count);
            for (&multiple, solved) in
                square[k + 1..].iter().zip(&*later).filter(|(multiple, _)| **multiple != 0)
            {
                self.eliminate(sides, multiple, &solved[count..]);
            }
        }
        Some(())
    }

    /// The multiples of independent `rows` that sum to `target`, if there are any.
    pub(crate) fn combination(&self, rows: &[&[u64]], target: &[u64]) -> Option<Vec<u64>> {
        let (width, mut echelon) = (target.len(), Vec::new());
        let mut include = |(k, row): (usize, &&[u64])| {
            let unit = (0..rows.len()).map(|j| u64::from(j == k));
            self.include(&mut echelon, row.iter().copied().chain(unit).collect_vec(), width)
        };
        rows.iter().enumerate().for_each(|row| drop(include(row)));
        Some(include((rows.len(), &target))?[width..].iter().map(|&x| self.sub(0, x)).collect())
    }
}
