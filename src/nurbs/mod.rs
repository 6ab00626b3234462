//! B-spline faces of a low degree, within a proved distance of a patch.

mod basis;
mod bound;
mod fit;
mod net;
mod pieces;
pub(crate) mod products;

use itertools::Itertools;

use crate::domain::{Polygon, between};
use crate::error::ensure;
use crate::float::Evaluator;
use crate::number::linear::{combine, doubles, project};
use crate::number::{Number, Rational};
use crate::patch::Patch;
use crate::poly::{Bezier, Simplex};
use crate::scheme::{Family, Scheme};
use crate::surface::{Spline, Surface};
use crate::vector::{bounds, length, sub};
use crate::{Result, limits, parallel};
use fit::{Fit, Goal};
use pieces::Pieces;

pub(crate) use basis::{Basis, Grid, Weighted, blend, projected};

/// How close B-splines must come to a patch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NurbsOptions {
    /// The largest distance; by default 1e-5 of the diagonal of the net's bounding box.
    pub tolerance: Option<Rational>,
    /// The widest angle in degrees between normals on an edge or across a seam; 0.1 by default.
    /// Unlike the distance, it is sampled.
    pub angle: f64,
    /// The degree, from 3 up; 5 by default.
    pub degree: usize,
}

impl Default for NurbsOptions {
    fn default() -> Self {
        Self { tolerance: None, angle: 0.1, degree: 5 }
    }
}

/// One patch as untrimmed B-spline faces, whose numbers are all doubles.
///
/// ```
/// use polypatch::{NurbsOptions, examples};
/// let mut options = NurbsOptions::default();
/// options.tolerance = Some("1/1000".parse()?);
/// let nurbs = examples::patch("five-sided-hole")?.to_nurbs(&options)?;
/// assert!(nurbs.bound <= 1e-3 && nurbs.faces.len() == 5);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nurbs {
    /// The scheme of the patch.
    pub source: Scheme,
    /// Its domain.
    pub domain: Polygon,
    /// One face for each piece of [`Target::Quads`](crate::Target::Quads), or one for a tensor product patch.
    pub faces: Vec<NurbsFace>,
    /// No face is further than this from the patch under its chart.
    pub bound: f64,
    /// The widest angle in degrees that was sampled between normals on an edge or across a seam.
    pub angle: f64,
    /// Faces of different parts share no edge in a CAD file, even where they touch.
    pub(crate) part: usize,
}

/// One face of [`Nurbs`], over the unit square.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsFace {
    pub(crate) grid: Grid,
    pub(crate) chart: Bezier,
}

impl NurbsFace {
    /// Returns the degree in each parameter.
    pub fn degrees(&self) -> [usize; 2] {
        self.grid.bases.each_ref().map(|basis| basis.degree)
    }

    /// Returns the knots in each parameter, from 0 to 1 and with repeats.
    pub fn knots(&self) -> [&[f64]; 2] {
        self.grid.bases.each_ref().map(|basis| &basis.knots[..])
    }

    /// Returns the rows of homogeneous control points; the second parameter runs along a row.
    pub fn points(&self) -> &[Vec<[f64; 4]>] {
        &self.grid.rows
    }

    /// Returns the rational bilinear map from the face's parameters into the patch's domain.
    pub fn chart(&self) -> &Bezier {
        &self.chart
    }

    /// The knots at which the cell of a point in doubles starts, as in [`Self::patch_at`].
    pub(crate) fn cell_at(&self, point: [f64; 2]) -> [usize; 2] {
        [0, 1].map(|c| {
            let basis = &self.grid.bases[c];
            basis.spans().take_while(|&k| basis.knots[k] <= point[c]).last().unwrap_or(basis.degree)
        })
    }

    /// How many Bézier patches it consists of.
    pub(crate) fn cell_count(&self) -> usize {
        self.grid.bases.iter().map(|basis| basis.spans().count()).product()
    }

    pub(crate) fn cell(&self, [i, j]: [usize; 2]) -> Result<Patch> {
        let Grid { bases: [along, across], rows } = &self.grid;
        let exact = |x: f64| Number::from_f64(x).unwrap_or_else(|_| Number::zero());
        let between = |[a, b]: [&Vec<Number>; 2], interval: [f64; 2], t: f64| {
            let [low, high] = interval.map(exact);
            let share =
                exact(t).minus(&low).over(&high.minus(&low)).unwrap_or_else(|_| Number::zero());
            combine([(Number::one().minus(&share), &a[..]), (share, &b[..])])
        };
        let row =
            |k: usize| across.on_span(j, |m| rows[k][m].map(exact).to_vec(), between).concat();
        let strip = (i - along.degree..=i).map(row).collect_vec();
        let points = along.on_span(i, |k| strip[k + along.degree - i].clone(), between).concat();
        let points = points.chunks(4).map(<[_]>::to_vec).collect_vec();
        let net = Bezier::from_homogeneous(&Simplex::intervals(&self.degrees()), &points)?;
        let corner = |[a, b]: [usize; 2]| [along.knots[i + a], across.knots[j + b]].map(exact);
        Patch::from_bezier(&net, Polygon::new(&[[0, 0], [1, 0], [1, 1], [0, 1]].map(corner))?)
    }

    /// Returns the face's Bézier patches, exactly, each over its rectangle of the parameters.
    pub fn patches(&self) -> Result<Vec<Patch>> {
        let [along, across] = &self.grid.bases;
        let cells = along.spans().cartesian_product(across.spans());
        parallel::try_map(cells, |cell| self.cell(cell.into()))
    }

    /// Returns the one of [`Self::patches`] that holds a point, or is nearest to it.
    pub fn patch_at(&self, point: &[Number; 2]) -> Result<Patch> {
        let span = |c: usize| {
            let basis = &self.grid.bases[c];
            let is_before = |&k: &usize| {
                Number::from_f64(basis.knots[k]).is_ok_and(|knot| knot.compare(&point[c]).is_le())
            };
            basis.spans().filter(is_before).last().unwrap_or(basis.degree)
        };
        self.cell([span(0), span(1)])
    }
}

impl NurbsOptions {
    fn goal(&self, patches: &[Patch]) -> Result<Goal> {
        ensure!(self.degree >= 3, "B-splines have degree 3 or more here, not {}", self.degree);
        limits::check("the degree of a B-spline", self.degree, limits::SPLINE_DEGREE)?;
        ensure!(self.angle > 0.0 && self.angle.is_finite(), "the angle must be positive");
        let tolerance = match self.tolerance.clone().map(Number::from) {
            Some(exact) => {
                ensure!(exact.is_positive(), "the tolerance must be positive");
                let rounded = exact.to_f64()?;
                let is_above = Number::from_f64(rounded)?.compare(&exact).is_gt();
                if is_above { rounded.next_down() } else { rounded }
            }
            None => {
                let points =
                    patches.iter().flat_map(Patch::points).filter_map(|point| project(point));
                let double = |point: Vec<Number>| {
                    [0, 1, 2].map(|c| point.get(c).and_then(|x| x.to_f64().ok()).unwrap_or(0.0))
                };
                let [low, high] = bounds(points.map(double));
                let tolerance = 1e-5 * length(sub(high, low)).min(outline_size(patches));
                ensure!(tolerance > 0.0, "the net is a single point");
                tolerance
            }
        };
        Ok(Goal { tolerance, angle: self.angle.to_radians(), degree: self.degree })
    }
}

/// A scheme file's points may be coefficients, far from the surface. Its size is then three diagonals of the box
/// round its corners, the middles of its sides and its centre. For other schemes this is infinite.
fn outline_size(patches: &[Patch]) -> f64 {
    let samples = |patch: &Patch| {
        let (domain, half) = (patch.domain(), Number::ratio(1, 2));
        let middles =
            domain.indices().map(|i| between(domain.vertex(i), domain.vertex(i + 1), &half));
        let places = middles.chain(domain.vertices().iter().cloned()).chain([domain.centre()]);
        let evaluator = Evaluator::new(patch)
            .ok()
            .filter(|_| patch.scheme().family == Family::File)?
            .portable();
        Some(places.filter_map(|own| evaluator.position(doubles(&own).ok()?).ok()).collect_vec())
    };
    let all = patches.iter().map(samples).collect::<Option<Vec<_>>>();
    let size = all.map(|own| bounds(own.concat())).map(|[low, high]| 3.0 * length(sub(high, low)));
    size.filter(|own| own.is_normal()).unwrap_or(f64::INFINITY)
}

impl Patch {
    /// Returns B-spline faces within a proved distance. They share their seams, and each outer edge
    /// is the patch's own curve, to rounding, if the degree allows, and otherwise within 1e-7.
    /// Fails if the tolerance cannot be met.
    pub fn to_nurbs(&self, options: &NurbsOptions) -> Result<Nurbs> {
        self.fitted(&options.goal(std::slice::from_ref(self))?)
    }

    fn fitted(&self, goal: &Goal) -> Result<Nurbs> {
        let pieces = Pieces::of(self)?;
        let has_plain_rows =
            !self.is_trimmed() && crate::scheme::rows::Rows::on_boundary(self.scheme()).is_some();
        let Fit { grids, bound, angle } =
            fit::fit(&pieces, goal, has_plain_rows && !self.is_rational())?;
        let faces = grids.into_iter().zip(pieces.all);
        Ok(Nurbs {
            source: self.scheme().clone(),
            domain: self.domain().clone(),
            faces: faces.map(|(grid, piece)| NurbsFace { grid, chart: piece.chart }).collect(),
            bound,
            angle: angle.to_degrees(),
            part: 0,
        })
    }
}

impl Surface {
    /// Returns [`Patch::to_nurbs`] for each patch. In a CAD file of these, pieces of a mesh that only touch stay apart.
    pub fn to_nurbs(&self, options: &NurbsOptions) -> Result<Vec<Nurbs>> {
        let mut goal = options.goal(self.patches())?;
        // Each of two patches may use half of the angle at their seam.
        goal.angle /= if self.patches().len() > 1 { 2.0 } else { 1.0 };
        parallel::try_map(self.patches().iter().enumerate(), |(k, patch)| {
            Ok(Nurbs { part: self.component(k), ..patch.fitted(&goal)? })
        })
    }
}

impl Spline {
    /// Returns [`Surface::to_nurbs`].
    pub fn to_nurbs(&self, options: &NurbsOptions) -> Result<Vec<Nurbs>> {
        self.surface().to_nurbs(options)
    }
}
