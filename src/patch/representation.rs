//! Polynomials as S-patches: sections 6.4 and 6.5 of Loop and DeRose.

use itertools::Itertools;

use super::Patch;
use crate::Result;
use crate::domain::Polygon;
use crate::error::ensure;
use crate::poly::{Bezier, Polynomial};
use crate::scheme::{Embedding, Family, Scheme};

impl Patch {
    /// Returns the S-patch of a depth that equals a polynomial in (u, v). Its control points are
    /// the blossom's values at the vertices (Claim 6.3). On an irregular polygon it has Wachspress
    /// coordinates, since the paper's are not pseudoaffine there.
    pub fn from_polynomial(
        polynomial: &Polynomial,
        polygon: &Polygon,
        depth: usize,
    ) -> Result<Self> {
        Self::from_homogeneous_polynomial(polynomial, false, polygon, depth)
    }

    /// [`Self::from_polynomial`], where the last coordinate may be a weight.
    pub(crate) fn from_homogeneous_polynomial(
        polynomial: &Polynomial,
        rational: bool,
        polygon: &Polygon,
        depth: usize,
    ) -> Result<Self> {
        let (variables, degree) = (polynomial.variables(), polynomial.degree());
        ensure!(variables <= 2, "a patch is a function of 2 variables, not {variables}");
        ensure!(
            degree <= depth,
            "a polynomial of degree {degree} needs depth {degree} or more, not {depth}"
        );
        let polygon = polygon.sharing_field(polynomial.field())?;
        let vertices = polygon.vertices().iter().map(|vertex| vertex.to_vec()).collect_vec();
        let lifted = polynomial.lifted(polygon.field());
        let points = Bezier::simplex_from_power(&lifted, depth, &vertices)?.points();
        let coordinates = (!polygon.is_regular()).then_some(Embedding::Wachspress);
        let scheme = Scheme { coordinates, ..Scheme::new(Family::SPatch, polygon.sides(), depth) };
        if rational {
            Self::rational(scheme, polygon, points)
        } else {
            Self::new(scheme, polygon, &points)
        }
    }

    /// Returns the S-patch of the identity map, whose points are means of vertices (eq. 6.3).
    pub fn identity(polygon: &Polygon, depth: usize) -> Result<Self> {
        let identity = Polynomial::variable(2, 0).stacked(&Polynomial::variable(2, 1));
        Self::from_polynomial(&identity, polygon, depth)
    }

    /// Returns the graph (u, v, f) of a scalar S-patch f with unit weights (section 6.5).
    pub fn graph(&self) -> Result<Self> {
        let scheme = self.scheme();
        ensure!(
            scheme.family == Family::SPatch && self.dimension() == 1 && !self.is_rational(),
            "a graph needs a scalar S-patch with unit weights"
        );
        let pseudoaffine =
            self.polygon().is_regular() || scheme.coordinates == Some(Embedding::Wachspress);
        ensure!(pseudoaffine, "on an irregular polygon a graph needs Wachspress coordinates");
        let abscissae = Self::identity(self.polygon(), scheme.degree)?;
        let pairs = abscissae.points().iter().zip(self.points());
        let points = pairs.map(|(place, value)| [&place[..2], value].concat());
        self.with_net(scheme.clone(), points.collect())
    }
}
