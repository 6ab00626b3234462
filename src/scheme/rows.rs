//! Control nets that are laid out in rows along each side, and the ribbons in their first two.

use super::definition::{Definition, Elevation, Net};
use super::{Label, Scheme};
use crate::Result;
use crate::error::ensure;
use crate::expr::{Combination, Expr};

/// What the published schemes of ribbons have in common.
pub(super) const RIBBONS: Definition = Definition {
    net: |scheme| Net::Rows(Rows::ribbons(scheme)),
    first_row_is_boundary: true,
    turn: Some(|index, sides| index[0] = (index[0] + 1) % sides),
    elevation: |_| Elevation::Ribbons { exact: true },
    labels,
    edges,
    ..Definition::DEFAULT
};

/// The points C^i_{j,k} in the first `rows` rows k along each side i.
///
/// Near a corner two sides share their points: C^i_{j,k} = C^{i-1}_{d-k,j}. Each is stored once,
/// row by row, then side by side, with k ≤ j < d - k; any central point comes last.
#[derive(Clone, Copy)]
pub(crate) struct Rows {
    pub sides: usize,
    pub degree: usize,
    pub rows: usize,
    pub has_centre: bool,
    /// Whether each side has its own C_{d-1,1} in place of the next side's C_{1,1}. These follow the rows.
    pub own_twists: bool,
}

impl Rows {
    /// The two rows of a net of ribbons. At degree 2 the second rows all meet in the centre.
    pub(crate) fn ribbons(scheme: &Scheme) -> Self {
        Self {
            sides: scheme.sides,
            degree: scheme.degree,
            rows: 2,
            has_centre: scheme.degree == 2 && !scheme.twists,
            own_twists: scheme.twists,
        }
    }

    /// All the rows that fit, and a central point.
    pub(crate) fn layers(sides: usize, degree: usize) -> Self {
        Self { sides, degree, rows: degree.div_ceil(2), has_centre: true, own_twists: false }
    }

    /// The layout of a scheme that has rows.
    pub(crate) fn of(scheme: &Scheme) -> Option<Self> {
        if let Net::Rows(rows) = scheme.net() { Some(rows) } else { None }
    }

    /// The layout of a scheme whose first row is known to be its boundary.
    pub(crate) fn on_boundary(scheme: &Scheme) -> Option<Self> {
        Self::of(scheme).filter(|_| scheme.family.definition().first_row_is_boundary)
    }

    /// Whether this net has every point of another with the same sides and degree.
    pub(crate) fn covers(self, other: Self) -> bool {
        self.centre() >= other.centre()
            && self.has_centre >= other.has_centre
            && self.own_twists == other.own_twists
    }

    /// The (side, j, k) of each stored point but the centre.
    pub(crate) fn indices(self) -> impl Iterator<Item = (usize, usize, usize)> {
        let row = move |k: usize| {
            (0..self.sides).flat_map(move |i| (k..self.degree - k).map(move |j| (i, j, k)))
        };
        let twists =
            (0..self.sides).filter(move |_| self.own_twists).map(move |i| (i, self.degree - 1, 1));
        (0..self.rows).flat_map(row).chain(twists)
    }

    pub(crate) fn labels(self) -> Vec<Label> {
        let labels = self.indices().map(|(i, j, k)| Label::of(&[i, j, k]));
        labels.chain(self.has_centre.then_some(Label::Centre)).collect()
    }

    /// How many points the first `rows` rows store.
    fn before(self, rows: usize) -> usize {
        self.sides * rows * (self.degree + 1 - rows)
    }

    pub(crate) fn count(self) -> usize {
        self.centre() + usize::from(self.has_centre) + if self.own_twists { self.sides } else { 0 }
    }

    /// For four sides, the positions in the order of a tensor product net on the unit square.
    pub(crate) fn grid(self) -> impl Iterator<Item = usize> {
        let d = self.degree;
        (0..=d).flat_map(move |i| {
            (0..=d).map(move |j| {
                if 2 * j <= d { self.position(1, i, j) } else { self.position(3, d - i, d - j) }
            })
        })
    }

    /// Where the rows end, and any central point is.
    pub(crate) fn centre(self) -> usize {
        self.before(self.rows)
    }

    /// Where C^side_{j,k} is stored, for k ≤ d/2.
    pub(crate) fn position(self, side: isize, j: usize, k: usize) -> usize {
        let d = self.degree;
        if self.own_twists && (j, k) == (d - 1, 1) {
            self.centre() + side.rem_euclid(self.sides as isize) as usize
        } else if 2 * j == d && 2 * k == d {
            self.centre()
        } else if j < k {
            self.position(side - 1, d - k, j)
        } else if j >= d - k {
            self.position(side + 1, k, d - j)
        } else {
            self.before(k) + side.rem_euclid(self.sides as isize) as usize * (d - 2 * k) + j - k
        }
    }

    pub(crate) fn point(self, side: isize, j: usize, k: usize) -> Combination {
        Combination::Point(self.position(side, j, k))
    }

    /// The curve of row k, given the Bernstein polynomials at its parameter.
    fn row(self, side: isize, k: usize, basis: &[Expr]) -> Combination {
        basis.iter().enumerate().map(|(j, bernstein)| self.point(side, j, k) * bernstein).sum()
    }

    /// The Bernstein polynomials along a row, given s and 1 - s.
    pub(crate) fn basis(self, [s, rest]: &[Expr; 2]) -> Vec<Expr> {
        Expr::bernstein(self.degree, s, rest)
    }

    /// The linear ribbon R_i(s, h) = P_i(s) + h·D_i(s), given the [basis](Self::basis) at s: eq. 4
    /// of the RP-Gregory paper.
    pub(crate) fn ribbon(self, side: isize, basis: &[Expr], h: &Expr) -> Combination {
        let reach = h * self.degree;
        self.row(side, 0, basis) * (1 - &reach) + self.row(side, 1, basis) * reach
    }
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    ensure!(scheme.degree >= 2, "a net of ribbons has degree 2 or more, not {}", scheme.degree);
    Ok(Rows::ribbons(scheme).labels())
}

/// Along each row, and from each row to the next. At an even degree the innermost lead to the centre.
pub(super) fn edges(scheme: &Scheme) -> Vec<[usize; 2]> {
    let Some(net) = Rows::of(scheme) else { return Vec::new() };
    let mut edges = Vec::new();
    for (side, j, k) in net.indices() {
        let at = |j, k| net.position(side as isize, j, k);
        edges.push([at(j, k), at(j + 1, k)]);
        if j > k && (k + 1 < net.rows || net.has_centre && 2 * (k + 1) == net.degree) {
            edges.push([at(j, k), at(j, k + 1)]);
        }
    }
    edges
}
