//! Building GB nets: the central point, elevation and reduction (5.1), and filling a hole (5.2).

use itertools::Itertools;

use super::Patch;
use crate::error::ensure;
use crate::expr::Functions;
use crate::number::Number;
use crate::number::linear::{combine, mean};
use crate::scheme::rows::Rows;
use crate::scheme::{Elevation, Label};
use crate::{Error, Result};

type Point = Vec<Number>;

fn rows(patch: &Patch) -> Rows {
    Rows::layers(patch.scheme().sides, patch.scheme().degree)
}

/// Eq. 12: the mean of the innermost points C^i_{l,l-1}.
pub(crate) fn default_centre(net: Rows, points: &[Point]) -> Point {
    mean((0..net.sides).map(|side| &points[net.position(side as isize, net.rows, net.rows - 1)]))
}

/// Eq. 24, which is the tensor product rule in each corner's quadrant.
pub(crate) fn elevate(patch: &Patch) -> Result<Patch> {
    let (old, points) = (rows(patch), patch.points());
    let (d, new) = (old.degree, Rows::layers(old.sides, old.degree + 1));
    let neighbours = |i: usize| {
        [(i.wrapping_sub(1), i), (i, d + 1 - i)].into_iter().filter(|&(_, share)| share > 0)
    };
    let point = |(side, j, k): (usize, usize, usize)| {
        let term = |((j, a), (k, b))| {
            let share = Number::ratio(a * b, (d + 1) * (d + 1));
            (share, &points[old.position(side as isize, j, k)][..])
        };
        combine(neighbours(j).cartesian_product(neighbours(k)).map(term))
    };
    let mut elevated = new.indices().map(point).collect_vec();
    // From an odd degree the centre is a new point of the grid, in the middle of the old
    // innermost ones. Taking it from the new ones instead would change even the square's patch.
    let centre =
        if d % 2 == 1 { default_centre(old, points) } else { default_centre(new, &elevated) };
    elevated.push(centre);
    patch.with_net(patch.scheme().at_degree(d + 1), elevated)
}

/// Eqs. 22 and 23 in both directions of each corner's quadrant. A point that several quadrants
/// hold is the mean of their results, as a curve's middle point is.
pub(crate) fn reduce(patch: &Patch) -> Result<Patch> {
    let (old, points) = (rows(patch), patch.points());
    ensure!(old.degree > 1, "a Generalized Bézier patch has degree 1 or more");
    let (d, new) = (old.degree - 1, Rows::layers(old.sides, old.degree - 1));
    let undo = |elevated: Vec<Point>| {
        let mut row: Vec<Point> = vec![elevated[0].clone()];
        for (i, point) in elevated.iter().enumerate().skip(1) {
            row.push(combine([
                (Number::ratio(d + 1, d + 1 - i), &point[..]),
                (-Number::ratio(i, d + 1 - i), &row[i - 1][..]),
            ]));
        }
        row
    };
    let mut results = vec![Vec::new(); new.centre() + 1];
    for side in patch.polygon().indices() {
        let row = |k: usize| {
            undo((0..=d / 2).map(|j| points[old.position(side, j, k)].clone()).collect())
        };
        let quadrant = (0..=d / 2).map(row).collect_vec();
        for j in 0..=d / 2 {
            let column = undo(quadrant.iter().map(|row| row[j].clone()).collect());
            for (k, point) in column.into_iter().enumerate() {
                results[new.position(side, j, k)].push(point);
            }
        }
    }
    let mut reduced = results.iter().filter(|all| !all.is_empty()).map(mean).collect_vec();
    if d % 2 == 1 {
        reduced.push(default_centre(new, &reduced));
    }
    patch.with_net(patch.scheme().at_degree(d), reduced)
}

impl Patch {
    pub(crate) fn gb_rows(&self) -> Result<Rows> {
        let is_gb = self.scheme().elevation() == Elevation::Layers;
        ensure!(is_gb, "this needs a Generalized Bézier patch, not a {}", self.scheme());
        Ok(rows(self))
    }

    /// Returns this GB patch with the default central point: the mean of the innermost points (eq. 12).
    pub fn with_default_centre(&self) -> Result<Self> {
        let centre = default_centre(self.gb_rows()?, self.points());
        let others = &self.points()[..self.points().len() - 1];
        self.with_net(self.scheme().clone(), others.iter().cloned().chain([centre]).collect())
    }

    /// Returns this patch with the central point that takes the polygon's centre to `middle`
    /// (eq. 26). Fails where the central point has no effect.
    pub fn with_middle_point(&self, middle: &[Number]) -> Result<Self> {
        let labelled = self.scheme().program().and_then(|_| {
            self.scheme().labels().ok()?.iter().position(|label| *label == Label::Centre)
        });
        let centre = labelled.map_or_else(|| self.gb_rows().map(Rows::centre), Ok)?;
        let (given, dimension) = (middle.len(), self.dimension());
        ensure!(given == dimension, "the middle point has {given} coordinates, not {dimension}");
        let patch = self.clone().sharing_field(Number::common_field(middle)?)?;
        let mut values = Functions::at(patch.field(), &patch.polygon().centre())?;
        let formulas = patch.scheme().blends(patch.polygon())?;
        let blends: Vec<_> = formulas.iter().map(|blend| values.number(blend)).try_collect()?;
        let inverse = blends[centre].inverse().map_err(|_| {
            Error::Undefined(format!("the central point of this {} has no effect on its middle: the deficiency is zero there", self.scheme()))
        })?;
        // The central point keeps its weight, so the weight at the middle stays too.
        let now = combine(blends.iter().cloned().zip(patch.points().iter().map(Vec::as_slice)));
        let weighted = |x: &Number| x.lifted(patch.field()).times(&now[dimension]);
        let wanted = middle.iter().chain([&Number::one()]).map(weighted).collect_vec();
        let mut points = patch.points().to_vec();
        points[centre] = combine([
            (Number::one(), &points[centre][..]),
            (inverse.clone(), &wanted[..]),
            (-inverse, &now[..]),
        ]);
        patch.with_net(patch.scheme().clone(), points)
    }

    /// Returns this GB patch at a degree higher by `steps`, with each step's central point set so
    /// that the middle of the surface stays where it is (section 5.1).
    pub fn elevate_keeping_middle(&self, steps: usize) -> Result<Self> {
        self.scheme().at_degree(self.gb_rows()?.degree.saturating_add(steps)).labels()?;
        let centre = self.polygon().centre();
        let middle = self.extrapolate(&centre)?;
        (0..steps).try_fold(self.clone(), |patch, _| {
            let elevated = elevate(&patch)?;
            let stays = elevated.extrapolate(&centre)? == middle;
            if stays { Ok(elevated) } else { elevated.with_middle_point(&middle) }
        })
    }
}
