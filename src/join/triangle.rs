//! Joining an S-patch to a Bézier triangle: section 7 of Loop and DeRose.

use itertools::Itertools;

use super::Continuity;
use crate::Result;
use crate::domain::{Chart, Point, Polygon};
use crate::error::ensure;
use crate::number::linear::{combine, difference};
use crate::number::{Number, Rational};
use crate::patch::Patch;
use crate::poly::Polynomial;
use crate::poly::index::multi_indices;
use crate::scheme::Label;

/// An S-patch that continues a Bézier triangle across its own side 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Join {
    /// The S-patch, whose polygon lies beside the triangle's in the same plane.
    pub patch: Patch,
    /// The control points that can move without harming the join.
    pub free: Vec<Label>,
}

/// What to join to a triangle, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JoinOptions {
    /// The number of sides of the S-patch.
    pub sides: usize,
    /// How smooth the join is.
    pub continuity: Continuity,
    /// The depth of the S-patch; the least possible by default. More depth frees more points.
    pub depth: Option<usize>,
    /// G1 only: the positive factor between the two cross-derivatives; 1 by default.
    pub stretch: Number,
    /// G1 only: the multiple of the boundary's tangent that is added to the cross-derivative at
    /// the start and the end of the triangle's side; 0 by default.
    pub shear: [Number; 2],
}

impl JoinOptions {
    /// Returns the options with their defaults.
    pub fn new(sides: usize, continuity: Continuity) -> Self {
        let shear = [Number::zero(), Number::zero()];
        Self { sides, continuity, depth: None, stretch: Number::one(), shear }
    }
}

/// The affinely regular polygon on the far side of the triangle's side from `a` to `b`, whose
/// vertices next to that side have the mirror image of `apex` for their midpoint.
fn polygon_beside([a, b, apex]: [&Point; 3], sides: usize) -> Result<Polygon> {
    Polygon::affine(sides)?;
    let cosine = Number::cos_turns(&Rational::new(1, sides)?)?;
    let field = Number::common_field([a, b, apex].into_iter().flatten().chain([&cosine]))?;
    let [a, b, apex] = [a, b, apex].map(|p| p.each_ref().map(|x| x.lifted(field)));
    let chord = cosine.lifted(field).scaled(2, 1).plus(&Number::one());
    let (one, edge) = (Number::one, difference(&a, &b));
    let mirrored = combine([(one(), &a[..]), (one(), &b[..]), (-one(), &apex[..])]);
    let next = combine([(one(), &mirrored[..]), (chord.scaled(1, 2), &edge[..])]);
    let mut vertices = vec![b.to_vec(), a.to_vec(), next];
    // Each chord V_{i+2} - V_{i-1} is 1 + 2cos α times the side between them.
    for i in 1..sides - 2 {
        let side = difference(&vertices[i + 1], &vertices[i]);
        vertices.push(combine([(one(), &vertices[i - 1][..]), (chord.clone(), &side[..])]));
    }
    vertices.rotate_left(1);
    Polygon::new(&vertices.into_iter().map(|v| [v[0].clone(), v[1].clone()]).collect_vec())
}

impl Patch {
    /// Returns an S-patch that joins this Bézier triangle, a three-sided S-patch, along `side`.
    ///
    /// For C^k it is the triangle's own polynomial on a neighbouring polygon (Claim 6.3). For G1 it
    /// is first changed by the options' stretch and shear, which keep its tangent planes on the side.
    pub fn join(&self, side: usize, options: &JoinOptions) -> Result<Join> {
        let JoinOptions { sides, continuity, depth, stretch, shear } = options;
        let (scheme, triangle) = (self.scheme(), self.polygon());
        ensure!(
            scheme.is_bezier_simplex() && scheme.sides == 3 && !self.is_trimmed(),
            "a join starts from a whole Bézier triangle, not a {scheme}"
        );
        ensure!(side < 3, "a triangle has the sides 0, 1 and 2, not {side}");
        ensure!(stretch.is_positive(), "the stretch must be positive, not {stretch}");
        ensure!(
            shear.iter().chain([stretch]).all(Number::is_rational),
            "stretch and shear must be rational"
        );
        ensure!(
            *continuity == Continuity::G1 || stretch.is_one() && shear.iter().all(Number::is_zero),
            "stretch and shear belong to a G1 join"
        );
        let side = side as isize;
        let polygon = polygon_beside([-1, 0, 1].map(|step| triangle.vertex(side + step)), *sides)?
            .sharing_field(self.field())?;
        // In the collar's parameters the side is h = 0, and the new polygon has h < 0.
        let chart = Chart::beside(&triangle.written_in(polygon.field()), side)?;
        let q = self.cleared_under(&chart, polygon.field())?;
        let [t, h] = [0, 1].map(|variable| Polynomial::variable(2, variable));
        let slant = t.scaled(&shear[1].minus(&shear[0])).plus(&Polynomial::scalar(&shear[0]));
        let stretched = q.derivative(1).scaled(&stretch.minus(&Number::one()));
        let bent = q.plus(&stretched.minus(&q.derivative(0).times(&slant)).times(&h));
        let surface = bent.composed(&chart.affine_inverse()?);
        let depth = depth.unwrap_or(surface.degree().max(scheme.degree));
        let patch = Self::from_homogeneous_polynomial(&surface, true, &polygon, depth)?;
        let is_free =
            |index: &Vec<u32>| depth - (index[0] + index[sides - 1]) as usize > continuity.order();
        let free = multi_indices(*sides, depth).filter(is_free).map(Label::Index).collect();
        Ok(Join { patch, free })
    }
}
