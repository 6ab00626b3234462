//! A patch: a scheme, its domain and its control net.

use std::sync::Arc;

use itertools::Itertools;

use crate::Result;
use crate::domain::{Coordinates, Polygon};
use crate::error::{ensure, invalid};
use crate::expr::{Combination, Expr, Function, Functions};
use crate::number::linear::unit_vectors;
use crate::number::{Field, Number};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Scheme};

/// A surface patch over a polygon, with exact control points of any dimension.
///
/// ```
/// use polypatch::{Family, Number, Patch, Polygon, Scheme};
/// let heights = [0, 0, 0, 0, 0, 6].map(|z| vec![Number::from(z)]);
/// let tent = Patch::new(Scheme::new(Family::SPatch, 6, 1), Polygon::inscribed(6)?, &heights)?;
/// assert_eq!(tent.evaluate(&tent.polygon().centre())?, [Number::one()]);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    scheme: Scheme,
    polygon: Polygon,
    trim: Option<Polygon>,
    /// Homogeneous, each rational or written in the field of `polygon` and `trim`.
    points: Arc<Vec<Vec<Number>>>,
}

impl Patch {
    /// Returns the patch with these control points, in the order of [`Scheme::labels`], and unit
    /// weights. The points and the polygon are embedded in a common field.
    pub fn new(scheme: Scheme, polygon: Polygon, points: &[Vec<Number>]) -> Result<Self> {
        let homogeneous =
            |point: &Vec<Number>| point.iter().cloned().chain([Number::one()]).collect();
        Self::rational(scheme, polygon, points.iter().map(homogeneous).collect())
    }

    /// Returns the patch with these homogeneous control points (wx, wy, …, w); see [`Self::new`].
    pub fn rational(scheme: Scheme, polygon: Polygon, points: Vec<Vec<Number>>) -> Result<Self> {
        let count = scheme.labels()?.len();
        scheme.check_polygon(&polygon)?;
        let given = points.len();
        ensure!(given == count, "{given} control points, but a {scheme} has {count}");
        ensure!(points.iter().map(Vec::len).all_equal(), "the control points differ in dimension");
        ensure!(
            points[0].len() > 1,
            "a control point needs at least 1 coordinate besides its weight"
        );
        let mut weights = points.iter().filter_map(|point| point.last());
        ensure!(weights.any(|w| !w.is_zero()), "all weights are zero");
        if points.iter().any(|point| !point[point.len() - 1].is_one()) {
            scheme.check_unity(&polygon, "a net with weights")?;
        }
        let field =
            Number::common_field(points.iter().flatten())?.common(scheme.facts(&polygon)?.field)?;
        Self { scheme, polygon, trim: None, points: points.into() }.sharing_field(field)
    }

    /// The same patch over a field that also contains `other`.
    pub(crate) fn sharing_field(mut self, other: Field) -> Result<Self> {
        self.polygon = self.polygon.sharing_field(other)?;
        let field = self.polygon.field();
        self.trim = self.trim.map(|trim| trim.written_in(field));
        if self.points.iter().flatten().any(|x| !x.is_rational() && x.field() != field) {
            Arc::make_mut(&mut self.points).iter_mut().flatten().for_each(|x| *x = x.lifted(field));
        }
        Ok(self)
    }

    /// Returns the same net over another polygon. Fails on a trimmed patch, whose trim would not follow.
    pub fn with_polygon(&self, polygon: Polygon) -> Result<Self> {
        ensure!(self.trim.is_none(), "a trimmed patch cannot move to another domain");
        Self::rational(self.scheme.clone(), polygon, self.points.to_vec())
    }

    /// Returns the same net under a scheme with other options.
    pub fn with_scheme(&self, scheme: Scheme) -> Result<Self> {
        self.with_net(scheme, self.points.to_vec())
    }

    /// Returns the patch whose k-th control point is the k-th unit vector. Its k-th coordinate is
    /// the k-th blending function, so what a linear operation makes of it is that operation's matrix.
    pub fn universal(scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        Self::new(scheme.clone(), polygon.clone(), &unit_vectors(scheme.labels()?.len())?)
    }

    /// Another homogeneous net on the same domain.
    pub(crate) fn with_net(&self, scheme: Scheme, points: Vec<Vec<Number>>) -> Result<Self> {
        let patch = Self::rational(scheme, self.polygon.clone(), points)?;
        self.trim.iter().try_fold(patch, |patch, trim| patch.trimmed(trim.clone()))
    }

    /// Returns the same map, meant only on another polygon of the (u, v) plane.
    pub fn trimmed(self, trim: Polygon) -> Result<Self> {
        let field = trim.field();
        let trim = (trim.vertices() != self.polygon.vertices()).then_some(trim);
        Self { trim, ..self }.sharing_field(field)
    }

    /// Returns the scheme.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// Returns the polygon that the scheme is defined over.
    pub fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// Returns the polygon on which the patch is meant: its trim if it has one, else its own.
    pub fn domain(&self) -> &Polygon {
        self.trim.as_ref().unwrap_or(&self.polygon)
    }

    pub(crate) fn is_trimmed(&self) -> bool {
        self.trim.is_some()
    }

    /// Returns the homogeneous control points, in the order of [`Scheme::labels`].
    pub fn points(&self) -> &[Vec<Number>] {
        &self.points
    }

    /// The homogeneous points of row k along a side, in a net of rows.
    pub(super) fn row_points(&self, net: Rows, side: isize, k: usize) -> Vec<Vec<Number>> {
        (0..=net.degree).map(|j| self.points[net.position(side, j, k)].clone()).collect()
    }

    /// Returns the number of coordinates of a point of the surface.
    pub fn dimension(&self) -> usize {
        self.points[0].len() - 1
    }

    /// Returns whether any weight differs from 1.
    pub fn is_rational(&self) -> bool {
        self.points.iter().any(|point| !point[self.dimension()].is_one())
    }

    /// Returns the field of the domain and the control points.
    pub fn field(&self) -> Field {
        self.polygon.field()
    }

    /// Returns the Bézier simplex of an S-patch, or a tensor product patch as a Bézier map.
    pub fn to_bezier(&self) -> Result<Bezier> {
        let shape = match self.scheme.family {
            Family::SPatch => {
                vec![Simplex { dimension: self.scheme.sides - 1, degree: self.scheme.degree }]
            }
            Family::Tensor => Simplex::intervals(&self.scheme.bidegree()),
            Family::Warren => return self.uncut()?.to_bezier(),
            _ => return Err(invalid!("a {} is not a Bézier net; convert it first", self.scheme)),
        };
        Bezier::from_homogeneous(&shape, &self.points)
    }

    /// Returns the S-patch of a Bézier simplex, or the patch of a tensor product of two curves.
    pub fn from_bezier(net: &Bezier, polygon: Polygon) -> Result<Self> {
        let scheme = match *net.shape() {
            [Simplex { dimension: dimension @ 2.., degree }] => {
                Scheme::new(Family::SPatch, dimension + 1, degree)
            }
            [Simplex { dimension: 1, degree: m }, Simplex { dimension: 1, degree: n }] => {
                Scheme::tensor(m, n)
            }
            _ => {
                return Err(invalid!(
                    "only a Bézier simplex or a tensor product of two curves is a surface patch"
                ));
            }
        };
        Self::rational(scheme, polygon, net.homogeneous().points())
    }

    /// Returns each coordinate of the surface as a formula in (u, v).
    pub fn formulas(&self) -> Result<Vec<Expr>> {
        self.formulas_in(&Coordinates::new(&self.polygon))
    }

    /// [`Self::formulas`] in coordinates that other formulas share.
    pub(crate) fn formulas_in(&self, coordinates: &Coordinates) -> Result<Vec<Expr>> {
        let surface = self.scheme.surface(coordinates)?;
        let sum = |c: usize| self.coordinate_of(&surface, c);
        let inverse = if self.is_rational() { sum(self.dimension()).pow(-1) } else { 1.into() };
        Ok((0..self.dimension()).map(|c| sum(c) * &inverse).collect())
    }

    /// One homogeneous coordinate of a combination of the control points.
    pub(crate) fn coordinate_of(&self, combination: &Combination, c: usize) -> Expr {
        let values = self.points.iter().map(|point| &point[c]).collect_vec();
        combination.of_values(&values).unwrap_or_else(|| 0.into())
    }

    /// The surface in homogeneous coordinates, as one point valued function or, with unit
    /// weights, as that and the constant 1.
    pub(crate) fn homogeneous(
        &self,
        polygon: &Polygon,
        functions: &mut Functions,
    ) -> Result<Vec<Function>> {
        let formula = self.scheme.surface(&Coordinates::new(polygon))?;
        if self.scheme.program().is_some() {
            functions.suspect_atoms();
        }
        let rational = self.is_rational();
        let count = self.dimension() + usize::from(rational);
        let points = self.points.iter().map(|point| &point[..count]).collect_vec();
        let surface = functions.combined(&formula, &points)?;
        // An empty sum has no dimension of its own.
        let zero = || Polynomial::zero(0, count).into();
        let surface = if surface.is_zero() { zero() } else { surface };
        Ok(if rational { vec![surface] } else { vec![surface, Number::one().into()] })
    }

    /// The homogeneous coordinates as one polynomial in the variables of `functions`, times a
    /// function that is positive at `inside`.
    pub(crate) fn cleared(
        &self,
        functions: &mut Functions,
        inside: &[Number],
    ) -> Result<Polynomial> {
        self.cleared_over(&self.polygon, functions, inside)
    }

    /// [`Self::cleared`] for this net over an affine image of its polygon.
    pub(crate) fn cleared_over(
        &self,
        polygon: &Polygon,
        functions: &mut Functions,
        inside: &[Number],
    ) -> Result<Polynomial> {
        let parts = self.homogeneous(polygon, functions)?;
        let parts = functions.clear_denominators(&parts, inside)?;
        let stacked = parts.into_iter().reduce(|point, weight| point.stacked(&weight));
        Ok(stacked.unwrap_or_else(|| Polynomial::zero(0, 1)))
    }
}
