//! Cutting corners off a patch, and its pieces without base points, after Warren.

use itertools::Itertools;

use super::Patch;
use crate::domain::Point;
use crate::error::{ensure, invalid};
use crate::number::linear::combine;
use crate::number::{Integer, Number};
use crate::poly::Bezier;
use crate::scheme::families::warren::Border;
use crate::scheme::{Family, Label, Scheme};
use crate::{Error, Result};

impl Patch {
    /// The Warren patch of a Bézier triangle or tensor product patch, with the cuts that its zero weights make.
    pub(crate) fn as_warren(&self) -> Result<Self> {
        let (scheme, dimension) = (self.scheme(), self.dimension());
        ensure!(
            scheme.family == Family::Tensor || scheme.family == Family::SPatch && scheme.sides == 3,
            "a {scheme} cannot be read as a Warren patch"
        );
        let labelled = scheme.labels()?.into_iter().zip(self.points());
        let weighted = labelled.filter(|(_, point)| !point[dimension].is_zero()).collect_vec();
        let cut = |vertex| {
            let corner = Border::Vertex(vertex);
            weighted.iter().map(|(label, _)| scheme.distance(label, corner)).min().unwrap_or(0)
        };
        let patch = self.cut(&self.polygon().indices().map(cut).collect_vec())?;
        let nonzero = |net: &Self| net.points().iter().flatten().filter(|x| !x.is_zero()).count();
        ensure!(
            nonzero(&patch) == nonzero(self),
            "a point of weight zero at a corner must be zero in every homogeneous coordinate"
        );
        Ok(patch)
    }

    /// Returns the Warren patch that is left of a Bézier triangle, tensor product patch or Warren
    /// patch when the weights less than `cuts[k]` rows from vertex k are set to zero (section 3.1).
    pub fn cut(&self, cuts: &[usize]) -> Result<Self> {
        let whole = self.uncut()?;
        let Scheme { degree, degree_v, .. } = *whole.scheme();
        let scheme = Scheme { degree_v, ..Scheme::warren(degree, cuts) };
        ensure!(
            scheme.uncut() == Scheme { coordinates: None, ..whole.scheme().clone() },
            "a {} cannot be cut at {} vertices",
            self.scheme(),
            cuts.len()
        );
        let labels = scheme.labels()?;
        let labelled = whole.scheme().labels()?.into_iter().zip(whole.points());
        let kept = labelled.filter(|(label, _)| scheme.keeps(label));
        let patch =
            self.with_net(scheme.clone(), kept.map(|(_, point)| point.clone()).collect())?;
        for corner in scheme.newton_positions(&labels) {
            ensure!(
                !patch.points()[corner][self.dimension()].is_zero(),
                "the weight of {} is zero, so the zero weights are not whole rows at the corners; read the net as it is, without `warren`",
                labels[corner]
            );
        }
        Ok(patch)
    }

    /// Returns the whole net of a Warren patch, with zeros for the points that are cut, as a Bézier
    /// triangle or tensor product patch. Any other patch is returned as it is.
    pub fn uncut(&self) -> Result<Self> {
        if self.scheme().family != Family::Warren {
            return Ok(self.clone());
        }
        let (whole, mut kept) = (self.scheme().uncut(), self.points().iter().cloned());
        let point = |label| {
            let stored = if self.scheme().keeps(label) { kept.next() } else { None };
            stored.unwrap_or_else(|| vec![Number::zero(); self.dimension() + 1])
        };
        self.with_net(whole.clone(), whole.labels()?.iter().map(point).collect())
    }

    /// Returns the corners of a Warren patch's Newton polygon, the convex hull of the indices whose
    /// weights are not zero (section 4). Side k of the patch runs from corner k to corner k + 1.
    pub fn newton_polygon(&self) -> Result<Vec<Label>> {
        let scheme = self.read_as(Family::Warren)?.scheme().clone();
        let labels = scheme.labels()?;
        Ok(scheme.newton_positions(&labels).map(|corner| labels[corner].clone()).collect())
    }

    /// Returns the curve of the `row`-th row of control points along a side of a Warren patch, with
    /// the weights of eq. 4. Row 0 is the boundary curve.
    pub fn row_curve(&self, side: usize, row: usize) -> Result<Bezier> {
        let patch = self.read_as(Family::Warren)?;
        let (scheme, labels) = (patch.scheme(), patch.scheme().labels()?);
        let border =
            *scheme.borders().get(side).ok_or_else(|| invalid!("the patch has no side {side}"))?;
        let positions = scheme.row_along(&labels, border, row.min(scheme.degree * 4));
        ensure!(!positions.is_empty(), "side {side} has no row {row}");
        let point = |(k, &position): (usize, &usize)| {
            let binomial = Integer::binomial(positions.len() - 1, k);
            let factor = Number::ratio(scheme.multinomial(&labels[position]), binomial);
            combine([(factor, &patch.points()[position][..])])
        };
        Bezier::curve(&positions.iter().enumerate().map(point).collect_vec())?.into_rational()
    }

    /// Returns Gregory's corner as a Warren patch of one degree more (section 3.4).
    ///
    /// This is a Bézier triangle of degree 3 or more. Its twist point at `vertex` is replaced by
    /// `twists[0]` along the side that ends there, and by `twists[1]` along the one that starts there.
    pub fn with_twists(&self, vertex: usize, twists: [&[Number]; 2]) -> Result<Self> {
        let (scheme, d) = (self.scheme(), self.scheme().degree);
        let is_triangle =
            scheme.family == Family::SPatch && scheme.sides == 3 && !self.is_rational();
        ensure!(
            is_triangle && d >= 3,
            "Gregory's corner starts from a Bézier triangle of degree 3 or more with unit weights"
        );
        ensure!(vertex < 3, "a triangle has the vertices 0, 1 and 2, not {vertex}");
        ensure!(
            twists.iter().all(|twist| twist.len() == self.dimension()),
            "a twist point needs {} coordinates",
            self.dimension()
        );
        let twist = Label::of(&(0..3).map(|k| if k == vertex { d - 2 } else { 1 }).collect_vec());
        let position = scheme.labels()?.iter().position(|label| *label == twist).unwrap_or(0);
        // Each twist is weighted by the coordinate that grows along its side, over the two's sum.
        let weighted = |point: &[Number], neighbour: usize| {
            let mut points = self.points().to_vec();
            points[position] = [point, &[Number::one()]].concat();
            let values =
                [0, 1, 2].map(|k: usize| vec![Number::from(u32::from(k == neighbour % 3))]);
            let coordinate = Bezier::simplex(2, 1, &values)?;
            Bezier::simplex(2, d, &points)?.mul(&coordinate)
        };
        let net = weighted(twists[0], vertex + 2)?.add(&weighted(twists[1], vertex + 1)?)?;
        self.with_bezier_net(&net.into_rational()?)?.as_warren()
    }

    /// The error for evaluating at a vertex that is cut, if `point` is one.
    pub(crate) fn cut_vertex_error(&self, point: &Point) -> Option<Error> {
        let vertex = self.polygon().vertices().iter().position(|vertex| vertex == point)?;
        let borders = self.scheme().borders();
        let side = borders.iter().position(|&border| border == Border::Vertex(vertex as isize))?;
        let curve = self.describe_side(side).unwrap_or_else(|_| "a whole curve".into());
        Some(Error::Undefined(format!(
            "vertex {vertex} is a base point: it stands for side {side}, {curve}"
        )))
    }
}
