//! The rows of control points along a side, for any scheme that has them.

use itertools::Itertools;

use super::families::tpatch::Triangulation;
use super::{Embedding, Label, Lattice, Net, Scheme};
use crate::Result;
use crate::domain::Coordinates;
use crate::expr::Expr;

impl Scheme {
    /// The positions of the points in row k along a side, from its start; `None` if there is no such
    /// row. Rows beyond the first are those of a tensor product, so they are as long as it is.
    pub(crate) fn row(&self, side: isize, k: usize) -> Option<Vec<usize>> {
        let (d, n) = (self.degree, self.sides as isize);
        match self.net() {
            Net::Rows(net) => (k < net.rows || net.has_centre && k == net.rows && 2 * k == d)
                .then(|| (0..=d).map(|j| net.position(side, j, k)).collect()),
            Net::Grid => {
                let ([m, n], side) = (self.bidegree(), side.rem_euclid(4));
                let (along, across) = if side % 2 == 1 { (m, n) } else { (n, m) };
                let place = |j: usize| {
                    [[k, n - j.min(n)], [j, k], [m - k.min(m), j], [m - j.min(m), n - k.min(n)]]
                        [side as usize]
                };
                (k <= across)
                    .then(|| (0..=along).map(place).map(|[i, j]| i * (n + 1) + j).collect())
            }
            Net::Other => self.program()?.row(self, side, k),
            _ if k > 0 => None,
            Net::Simplex => {
                let labels = self.labels().ok()?;
                let [start, end] = [side - 1, side].map(|i| i.rem_euclid(n) as usize);
                let indices = labels.iter().map(Label::index);
                let on_side = indices.positions(|index| (index[start] + index[end]) as usize == d);
                Some(on_side.sorted_by_key(|&position| labels[position].index()[end]).collect())
            }
            Net::Rings => {
                Some((0..=d).map(|j| Triangulation::of(self).position(side - 1, 0, j)).collect())
            }
            Net::Lattice => Some(Lattice::of(self).ok()?.row(side, 0)),
            Net::Cut => None,
        }
    }

    /// On a side, the parameter at which the scheme means to run through the curve of its first row.
    pub(crate) fn curve_parameter(&self, coordinates: &Coordinates, side: isize) -> Result<Expr> {
        Ok(match self.net() {
            Net::Lattice => Lattice::of(self)?.side_parameter(coordinates, side),
            Net::Simplex
                if self.is_bezier_simplex() && self.coordinates != Some(Embedding::Wachspress) =>
            {
                coordinates.loop_derose(side)
            }
            _ => coordinates.along(side),
        })
    }
}
