//! A patch's boundary curves, and its behaviour next to them.

use super::Patch;
use crate::Result;
use crate::domain::Chart;
use crate::error::ensure;
use crate::number::Field;
use crate::number::linear::{up_to_scale, written};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::families::warren::Border;
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Lattice, Net};

impl Patch {
    /// Returns the number of boundary curves.
    pub fn boundary_count(&self) -> usize {
        self.borders().len()
    }

    /// Where each boundary curve comes from. Only a whole Warren patch has curves at vertices.
    pub(crate) fn borders(&self) -> Vec<Border> {
        if self.is_trimmed() {
            self.domain().indices().map(Border::Side).collect()
        } else {
            self.scheme().borders()
        }
    }

    /// The homogeneous coordinates under a chart, over a field that holds both.
    pub(crate) fn cleared_under(&self, chart: &Chart, field: Field) -> Result<Polynomial> {
        self.cleared(&mut chart.functions(field)?, chart.inside())
    }

    /// The homogeneous coordinates next to a side, in a parameter that runs from 0 to 1 along it
    /// and one that is 0 on it and positive inside.
    pub(crate) fn collar(&self, side: usize, field: Field) -> Result<Polynomial> {
        let count = self.boundary_count();
        ensure!(side < count, "the patch has the sides 0 to {}, not {side}", count - 1);
        let domain = self.domain().written_in(field);
        let chart = match self.borders()[side] {
            Border::Side(side) => Chart::beside(&domain, side)?,
            Border::Vertex(i) => {
                Chart::bilinear([0, -1, 0, 1].map(|step| domain.vertex(i + step)))?
            }
        };
        let collar = self.cleared_under(&chart, field)?.without_power_of(1);
        ensure!(
            !collar.layer(1, 0).coordinates()[self.dimension()].is_zero(),
            "side {side} lies at infinity: its weights are zero"
        );
        Ok(collar)
    }

    /// Whether the sides' Bézier curves are not run through at even speed.
    pub(crate) fn has_uneven_sides(&self) -> bool {
        matches!(self.scheme().net(), Net::Lattice) && !self.is_trimmed()
    }

    /// [`Self::collar`] to second order, but in the parameter of the side's own Bézier curve.
    pub(crate) fn natural_collar(&self, side: usize, field: Field) -> Result<Polynomial> {
        if self.has_uneven_sides() && side < self.boundary_count() {
            let lattice = Lattice::of(self.scheme())?;
            return Ok(lattice.collar(self.points(), side as isize).lifted(field));
        }
        self.collar(side, field)
    }

    /// The homogeneous coordinates on a side. The formula alone gives them, unless it is 0/0 there.
    fn on_side(&self, side: usize) -> Result<Polynomial> {
        let border = self.borders().get(side).copied().filter(|_| !self.has_uneven_sides());
        if let Some(Border::Side(i)) = border {
            let [a, b] = [i - 1, i].map(|vertex| self.domain().vertex(vertex));
            let curve = self.cleared_under(&Chart::bilinear([a, a, b, b])?, self.field());
            let has_weight = |curve: &Polynomial| !curve.coordinates()[self.dimension()].is_zero();
            if let Some(curve) = curve.ok().filter(has_weight) {
                return Ok(curve);
            }
        }
        Ok(self.natural_collar(side, self.field())?.layer(1, 0))
    }

    /// Returns the exact curve of a side, in lowest terms: a polynomial curve if it is one.
    pub fn boundary_curve(&self, side: usize) -> Result<Bezier> {
        let is_whole_side = !self.is_trimmed() && side < self.boundary_count();
        let curve = match Rows::on_boundary(self.scheme()).filter(|_| is_whole_side) {
            // Each of these schemes has its first row for a boundary, as the catalogue proves.
            Some(net) => {
                let row = self.row_points(net, side as isize, 0);
                Bezier::curve(&row)?.into_rational()?.to_power()
            }
            None => self.on_side(side)?.renamed(1, |monomial| Some(vec![monomial[0]])),
        };
        let coordinates = curve.coordinates();
        let common = coordinates.iter().rfold(Polynomial::zero(1, 1), |common, c| common.gcd(c));
        let curve = curve.divided(&common).unwrap_or(curve);
        let weight = curve.slice(self.dimension()..self.dimension() + 1);
        let curve = curve.scaled(&weight.normalised().0.inverse()?);
        let net = Bezier::from_power(&curve, &Simplex::intervals(&[curve.degree().max(1)]))?;
        Bezier::from_homogeneous(net.shape(), &net.points())
    }

    /// Returns [`Self::boundary_curve`] in words, with its control points.
    pub fn describe_side(&self, side: usize) -> Result<String> {
        let curve = match self.scheme().family {
            // Its degree is the paper's, even where the points would allow a lower one.
            Family::Warren if !self.is_trimmed() => {
                let row = self.row_curve(side, 0)?;
                Bezier::from_homogeneous(row.shape(), &up_to_scale(&row.points()))?
            }
            _ => self.boundary_curve(side)?,
        };
        let (kind, points) = if curve.is_rational() {
            ("rational curve", "homogeneous points")
        } else {
            ("curve", "points")
        };
        let list = itertools::join(curve.points().iter().map(|point| written(point)), " ");
        Ok(format!("the {kind} of degree {} with the {points} {list}", curve.degrees()[0]))
    }
}
