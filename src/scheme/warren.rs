//! Multi-sided patches from base points: Warren, "Creating multi-sided rational Bézier surfaces
//! using base points", 1990.
//!
//! Zero weights *cut* a corner off a Bézier triangle or tensor product patch, and the corner's
//! vertex becomes a side. The net holds only the points that remain.

use std::collections::HashMap;

use itertools::Itertools;

use super::definition::{Definition, Elevation, Facts, Net};
use super::{Family, Label, Patch, Scheme};
use crate::domain::{Chart, Coordinates, Point, Polygon, between};
use crate::error::{ensure, invalid};
use crate::expr::{Combination, Expr};
use crate::number::linear::combine;
use crate::number::{Integer, Number};
use crate::poly::Bezier;
use crate::{Error, Result};

pub(super) static WARREN: Definition = Definition {
    name: "warren",
    title: ["Warren patch", "degree"],
    options: &["cuts", "degree_v"],
    sized,
    net: |_| Net::Cut,
    elevation: |_| Elevation::Bezier,
    charts,
    labels,
    edges,
    surface,
    facts: |scheme, _| {
        Facts::of_degree(if scheme.sides == 3 {
            scheme.degree
        } else {
            scheme.bidegree().iter().sum()
        })
    },
    ..Definition::DEFAULT
};

/// Where a side of a Warren patch comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Border {
    Side(isize),
    Vertex(isize),
}

impl Scheme {
    /// Returns the scheme of Warren patches whose weights are zero less than `cuts[k]` rows from
    /// vertex k: of a Bézier triangle for three cuts, and of a tensor product patch for four.
    pub fn warren(degree: usize, cuts: &[usize]) -> Self {
        Self { cuts: Some(cuts.to_vec()), ..Self::new(Family::Warren, cuts.len(), degree) }
    }

    /// Returns the shallowest cuts that give 3 to 8 sides: of a triangle up to 6, then of a square.
    pub fn cuts_for_sides(sides: usize) -> Vec<usize> {
        let vertices = if sides <= 6 { 3 } else { 4 };
        (0..vertices).rev().map(|vertex| usize::from(vertices + vertex < sides)).collect()
    }

    pub(crate) fn cut_depths(&self) -> Vec<usize> {
        self.cuts.clone().unwrap_or_else(|| vec![0; self.sides])
    }

    /// The scheme of the whole net that a Warren patch is cut from.
    pub(crate) fn uncut(&self) -> Self {
        Self {
            family: if self.sides == 3 { Family::SPatch } else { Family::Tensor },
            cuts: None,
            ..self.clone()
        }
    }

    /// The sides of the surface in order: each side of the domain, then its end if that is cut.
    pub(crate) fn borders(&self) -> Vec<Border> {
        let at = |(cut, i): (usize, isize)| {
            [Border::Side(i)].into_iter().chain((cut > 0).then_some(Border::Vertex(i)))
        };
        self.cut_depths().into_iter().zip(0..).flat_map(at).collect()
    }

    /// The exponent of a side's function in the Bernstein polynomial of a label of the whole net.
    fn exponent(&self, label: &Label, side: isize) -> usize {
        let (index, [m, n]) = (label.index(), self.bidegree());
        match (self.sides, side.rem_euclid(self.sides as isize) as usize) {
            (3, side) => index[(side + 1) % 3] as usize,
            (_, side @ (0 | 1)) => index[side] as usize,
            (_, side) => [m, n][side - 2] - index[side - 2] as usize,
        }
    }

    /// How many rows a label lies from a side or a vertex of the domain.
    fn distance(&self, label: &Label, border: Border) -> usize {
        match border {
            Border::Side(i) => self.exponent(label, i),
            Border::Vertex(i) => self.exponent(label, i) + self.exponent(label, i + 1),
        }
    }

    fn keeps(&self, label: &Label) -> bool {
        self.cut_depths()
            .into_iter()
            .zip(0..)
            .all(|(cut, vertex)| self.distance(label, Border::Vertex(vertex)) >= cut)
    }

    /// The constant factor of a label's Bernstein polynomial.
    fn multinomial(&self, label: &Label) -> Integer {
        let exponents =
            (0..self.sides as isize).map(|side| self.exponent(label, side) as u32).collect_vec();
        match exponents[..] {
            [a, b, c, d] => Integer::multinomial(&[a, c]) * Integer::multinomial(&[b, d]),
            _ => Integer::multinomial(&exponents),
        }
    }

    /// The positions in the net of the `row`-th row along a side of the surface, in order.
    pub(crate) fn row_along(&self, labels: &[Label], border: Border, row: usize) -> Vec<usize> {
        let (start, growing) = match border {
            Border::Side(i) => (0, i - 1),
            Border::Vertex(i) => (self.cut_depths()[i as usize], i),
        };
        let positions =
            labels.iter().positions(|label| self.distance(label, border) == start + row);
        positions.sorted_by_key(|&position| self.exponent(&labels[position], growing)).collect()
    }
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    let (sides, cuts) = (scheme.sides, scheme.cut_depths());
    ensure!(
        sides <= 4,
        "a Warren patch is cut from a triangle or a square, so its domain has 3 or 4 sides, not {sides}"
    );
    ensure!(cuts.len() == sides, "{} cuts for a domain with {sides} vertices", cuts.len());
    let whole = scheme.uncut().labels()?;
    for side in 0..sides {
        let (start, end) = (cuts[(side + sides - 1) % sides], cuts[side]);
        let degree = scheme.bidegree()[if sides == 4 { 1 - side % 2 } else { 0 }];
        ensure!(
            start.saturating_add(end) < degree,
            "the cuts {start} and {end} at the ends of side {side} must sum to less than its degree {degree}"
        );
    }
    Ok(whole.into_iter().filter(|label| scheme.keeps(label)).collect())
}

fn edges(scheme: &Scheme) -> Vec<[usize; 2]> {
    let whole = scheme.uncut();
    let all = whole.labels().unwrap_or_default();
    let kept: HashMap<_, _> = all.iter().positions(|label| scheme.keeps(label)).zip(0..).collect();
    let inner = (whole.family.definition().edges)(&whole)
        .into_iter()
        .filter_map(|[a, b]| Some([*kept.get(&a)?, *kept.get(&b)?]));
    let labels = labels(scheme).unwrap_or_default();
    let rims = scheme
        .borders()
        .into_iter()
        .flat_map(|border| scheme.row_along(&labels, border, 0).into_iter().array_windows());
    inner.chain(rims).collect()
}

/// Eq. 2, without the points that are cut.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let bernstein = |label: &Label| {
        let powers = coordinates
            .indices()
            .map(|side| coordinates.lines[side].power(scheme.exponent(label, side)));
        powers.product::<Expr>() * scheme.multinomial(label)
    };
    Ok(Combination::normalised(labels(scheme)?.iter().map(bernstein).collect()))
}

/// Transformation 6, with δ for the first parameter and λ for the second: the vertex is
/// stretched into the side δ = 0.
fn stretched([vertex, from, to]: [&Point; 3]) -> Result<Chart> {
    Chart::bilinear([vertex, vertex, from, to])
}

/// A number of sides counts those of the surface, unless cuts are given and it is the domain's.
fn sized(scheme: Scheme, sides: Option<usize>) -> Result<Scheme> {
    let cuts = match (scheme.cuts.clone(), sides) {
        (Some(cuts), _) => cuts,
        (None, Some(sides @ 3..=8)) => Scheme::cuts_for_sides(sides),
        _ => return Err(invalid!("give --cuts, or --sides from 3 to 8 for cuts of one row")),
    };
    let surface = cuts.len() + cuts.iter().filter(|&&cut| cut > 0).count();
    match sides {
        Some(sides) if sides != cuts.len() && sides != surface => {
            Err(invalid!("these cuts give {surface} sides, not {sides}"))
        }
        _ => Ok(Scheme { sides: cuts.len(), cuts: Some(cuts), ..scheme }),
    }
}

fn charts(scheme: &Scheme, polygon: &Polygon, pieces: bool) -> Option<Result<Vec<Chart>>> {
    match pieces {
        true => Some(piece_charts(polygon)),
        false => (scheme.sides == 3).then(|| Ok(vec![whole_chart(scheme, polygon)?])),
    }
}

/// Transformation 6 on the whole triangle, at the vertex that is cut deepest.
fn whole_chart(scheme: &Scheme, triangle: &Polygon) -> Result<Chart> {
    let deepest = scheme.cut_depths().into_iter().position_max().unwrap_or(2) as isize;
    stretched([0, 1, 2].map(|step| triangle.vertex(deepest + step)))
}

/// The pieces of section 3.2: a triangle at each vertex, then the polygon of the sides' midpoints.
fn piece_charts(polygon: &Polygon) -> Result<Vec<Chart>> {
    let middle =
        |side: isize| between(polygon.vertex(side - 1), polygon.vertex(side), &Number::ratio(1, 2));
    let corners =
        polygon.indices().map(|i| stretched([polygon.vertex(i), &middle(i + 1), &middle(i)]));
    let inner = Chart::bilinear([&middle(0), &middle(3), &middle(1), &middle(2)]);
    corners.chain([inner]).collect()
}

impl Patch {
    /// The Warren patch of a Bézier triangle or tensor product patch, with the cuts that its zero weights make.
    pub(super) fn as_warren(&self) -> Result<Self> {
        let (own, dimension) = (self.scheme(), self.dimension());
        ensure!(
            own.family == Family::Tensor || own.family == Family::SPatch && own.sides == 3,
            "a {own} cannot be read as a Warren patch"
        );
        let weighted = own
            .labels()?
            .into_iter()
            .zip(self.points())
            .filter(|(_, point)| !point[dimension].is_zero())
            .collect_vec();
        let cut = |vertex| {
            weighted
                .iter()
                .map(|(label, _)| own.distance(label, Border::Vertex(vertex)))
                .min()
                .unwrap_or(0)
        };
        let patch = self.cut(&self.polygon().indices().map(cut).collect_vec())?;
        let kept = patch.points().iter().flatten().filter(|x| !x.is_zero()).count();
        ensure!(
            kept == self.points().iter().flatten().filter(|x| !x.is_zero()).count(),
            "a point of weight zero at a corner must be zero in every homogeneous coordinate"
        );
        Ok(patch)
    }

    /// Returns the Warren patch that is left of a Bézier triangle, tensor product patch or Warren
    /// patch when the weights less than `cuts[k]` rows from vertex k are set to zero (section 3.1).
    pub fn cut(&self, cuts: &[usize]) -> Result<Self> {
        let whole = self.uncut()?;
        let scheme = Scheme {
            degree_v: whole.scheme().degree_v,
            ..Scheme::warren(whole.scheme().degree, cuts)
        };
        ensure!(
            scheme.uncut() == Scheme { coordinates: None, ..whole.scheme().clone() },
            "a {} cannot be cut at {} vertices",
            self.scheme(),
            cuts.len()
        );
        let labels = scheme.labels()?;
        let points = whole
            .scheme()
            .labels()?
            .into_iter()
            .zip(whole.points())
            .filter(|(label, _)| scheme.keeps(label));
        let patch =
            self.with_net(scheme.clone(), points.map(|(_, point)| point.clone()).collect())?;
        match scheme
            .newton_positions(&labels)
            .find(|&corner| patch.points()[corner][self.dimension()].is_zero())
        {
            Some(corner) => Err(invalid!(
                "the weight of {} is zero, so the zero weights are not whole rows at the corners; read the net as it is, without `warren`",
                labels[corner]
            )),
            None => Ok(patch),
        }
    }

    /// Returns the whole net of a Warren patch, with zeros for the points that are cut, as a Bézier
    /// triangle or tensor product patch. Any other patch is returned as it is.
    pub fn uncut(&self) -> Result<Self> {
        if self.scheme().family != Family::Warren {
            return Ok(self.clone());
        }
        let (whole, mut kept) = (self.scheme().uncut(), self.points().iter().cloned());
        let point = |label| {
            self.scheme()
                .keeps(label)
                .then(|| kept.next())
                .flatten()
                .unwrap_or_else(|| vec![Number::zero(); self.dimension() + 1])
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
            let factor = Number::ratio(
                scheme.multinomial(&labels[position]),
                Integer::binomial(positions.len() - 1, k),
            );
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
        let weighted = |(point, neighbour): (&[Number], usize)| {
            let mut points = self.points().to_vec();
            points[position] = [point, &[Number::one()]].concat();
            let coordinate = Bezier::simplex(
                2,
                1,
                &(0..3).map(|k| vec![Number::from(u32::from(k == neighbour % 3))]).collect_vec(),
            )?;
            Bezier::simplex(2, d, &points)?.mul(&coordinate)
        };
        let net = weighted((twists[0], vertex + 2))?.add(&weighted((twists[1], vertex + 1))?)?;
        self.with_bezier_net(&net.into_rational()?)?.as_warren()
    }

    /// The error for evaluating at a vertex that is cut, if `point` is one.
    pub(crate) fn cut_vertex_error(&self, point: &Point) -> Option<Error> {
        let vertex = self.polygon().vertices().iter().position(|vertex| vertex == point)?;
        let side = self
            .scheme()
            .borders()
            .iter()
            .position(|&border| border == Border::Vertex(vertex as isize))?;
        let curve = self.describe_side(side).unwrap_or_else(|_| "a whole curve".into());
        Some(Error::Undefined(format!(
            "vertex {vertex} is a base point: it stands for side {side}, {curve}"
        )))
    }
}

impl Scheme {
    fn newton_positions(&self, labels: &[Label]) -> impl Iterator<Item = usize> {
        self.borders().into_iter().map(|border| self.row_along(labels, border, 0)[0])
    }
}
