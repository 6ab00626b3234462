//! Degree reduction by least squares.

use itertools::Itertools;

use super::{Basis, Matrix, MatrixOptions, Rewriting};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::number::linear::combine;
use crate::poly::{Bezier, Simplex};

impl Bezier {
    /// Returns the polynomial map, of degrees lower by `steps`, that is nearest in the mean of the
    /// squared distance. A curve keeps its derivatives below order `keep` at both ends.
    pub fn fit(&self, steps: &[usize], keep: usize) -> Result<Self> {
        let shape = Simplex::lowered(self.shape(), steps)?;
        ensure!(keep == 0 || self.parameters() == 1, "‹keep› is for the ends of curves");
        ensure!(
            !self.is_rational() || self.weights().points().iter().all_equal(),
            "a least-squares fit is exact for polynomial maps only; `reduce ‹approximate›` takes rational ones"
        );
        let basis = |Simplex { dimension, degree }| match dimension {
            1 => Basis::typed(&format!("bernstein({degree})")),
            _ => Basis::typed(&format!("simplex({dimension}, {degree})")),
        };
        let options = MatrixOptions { fit: Some(keep), ..MatrixOptions::default() };
        // The projection onto a tensor product is that onto each factor in turn.
        let (mut points, mut run) = (self.points(), 1);
        for (&old, &new) in self.shape().iter().zip(&shape).rev() {
            let Rewriting::Matrix(matrix) = Matrix::between(&basis(old), &basis(new), &options)?
            else {
                return Err(invalid!("the fit has no solution"));
            };
            let (rows, columns) = (matrix.at(&[])?, matrix.columns.len());
            let places =
                points.chunks(columns * run).cartesian_product(&rows).cartesian_product(0..run);
            let fitted = places.map(|((block, row), offset)| {
                combine(
                    row.iter().cloned().zip(block[offset..].iter().step_by(run).map(Vec::as_slice)),
                )
            });
            (points, run) = (fitted.collect(), run * rows.len());
        }
        let fitted = Self::new(&shape, &points)?;
        if self.is_rational() { fitted.into_rational() } else { Ok(fitted) }
    }
}
