//! Multi-sided patches from base points: Warren, "Creating multi-sided rational Bézier surfaces
//! using base points", 1990.
//!
//! Zero weights *cut* a corner off a Bézier triangle or tensor product patch, and the corner's
//! vertex becomes a side. The net holds only the points that remain.

use std::collections::HashMap;

use itertools::Itertools;

use crate::Result;
use crate::domain::{Chart, Coordinates, Point, Polygon, between};
use crate::error::{ensure, invalid};
use crate::expr::{Combination, Expr};
use crate::number::{Integer, Number};
use crate::scheme::definition::{Definition, Elevation, Facts, Net};
use crate::scheme::{Family, Label, Scheme};

pub(crate) static WARREN: Definition = Definition {
    name: "warren",
    title: ["Warren patch", "degree"],
    formula: "S = sum over the labels m of P[m]*F(m)/(sum of all F), where F(m) is the Bernstein polynomial of m on the\n\
        triangle or the square. The labels at a cut corner are left out, which turns its vertex into a side.\n\
        See Warren, \"Creating multi-sided rational Bézier surfaces using base points\".",
    options: &["cuts", "degree_v"],
    sized,
    net: |_| Net::Cut,
    elevation: |_| Elevation::Bezier,
    whole_chart: |scheme, polygon| (scheme.sides == 3).then(|| whole_chart(scheme, polygon)),
    piece_charts: |polygon| Some(piece_charts(polygon)),
    labels,
    edges,
    surface,
    facts: |scheme, _| {
        let [m, n] = scheme.bidegree();
        Facts::of_degree(if scheme.sides == 3 { m } else { m + n })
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
        let family = if self.sides == 3 { Family::SPatch } else { Family::Tensor };
        Self { family, cuts: None, ..self.clone() }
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
    pub(crate) fn distance(&self, label: &Label, border: Border) -> usize {
        match border {
            Border::Side(i) => self.exponent(label, i),
            Border::Vertex(i) => self.exponent(label, i) + self.exponent(label, i + 1),
        }
    }

    pub(crate) fn keeps(&self, label: &Label) -> bool {
        let mut cuts = self.cut_depths().into_iter().zip(0..);
        cuts.all(|(cut, vertex)| self.distance(label, Border::Vertex(vertex)) >= cut)
    }

    /// The constant factor of a label's Bernstein polynomial.
    pub(crate) fn multinomial(&self, label: &Label) -> Integer {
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

    pub(crate) fn newton_positions(&self, labels: &[Label]) -> impl Iterator<Item = usize> {
        self.borders().into_iter().map(|border| self.row_along(labels, border, 0)[0])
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
    let uncut = (whole.family.definition().edges)(&whole);
    let inner = uncut.into_iter().filter_map(|[a, b]| Some([*kept.get(&a)?, *kept.get(&b)?]));
    let labels = labels(scheme).unwrap_or_default();
    let rim = |border| scheme.row_along(&labels, border, 0).into_iter().array_windows();
    inner.chain(scheme.borders().into_iter().flat_map(rim)).collect()
}

/// Eq. 2, without the points that are cut.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let bernstein = |label: &Label| {
        let power = |side: isize| coordinates.lines[side].power(scheme.exponent(label, side));
        coordinates.indices().map(power).product::<Expr>() * scheme.multinomial(label)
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
        _ => return Err(invalid!("give ‹cuts›, or ‹sides› from 3 to 8 for cuts of one row")),
    };
    let surface = cuts.len() + cuts.iter().filter(|&&cut| cut > 0).count();
    match sides {
        Some(sides) if sides != cuts.len() && sides != surface => {
            Err(invalid!("these cuts give {surface} sides, not {sides}"))
        }
        _ => Ok(Scheme { sides: cuts.len(), cuts: Some(cuts), ..scheme }),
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
