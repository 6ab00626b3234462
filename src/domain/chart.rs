//! Charts: maps from a target's domain into the polygon. Every conversion substitutes one.

use itertools::Itertools;

use super::{Point, Polygon, between};
use crate::Result;
use crate::expr::{Expr, Functions};
use crate::number::linear::combine;
use crate::number::{Field, Number};
use crate::poly::{Bezier, Interval, Polynomial};

/// How the parameters of a converted patch relate to the point (u, v) of the source's domain.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// A tensor product patch whose parameters are (u, v), trimmed to the domain.
    Trimmed,
    /// A whole tensor product patch; this rational bilinear map takes its parameters to (u, v).
    Chart(Bezier),
    /// An S-patch over this polygon of the (u, v) plane. For a triangle that is a Bézier triangle.
    Polygon(Polygon),
}

/// A chart in the two working variables that keep its arithmetic smallest.
pub(crate) struct Chart {
    /// (wu, wv, w).
    map: Polynomial,
    /// A point of the working variables that lies inside the polygon.
    inside: Point,
    basis: Basis,
}

enum Basis {
    /// Over the square from -1 to 1.
    Centred,
    /// Over the unit square, then reparametrised by this ratio of neighbouring weights.
    Corner(Number),
    /// Over the vertices of a polygon, in the working variables of `Centred`.
    Simplex(Polygon),
}

fn centred(point: &Point) -> Point {
    point.each_ref().map(|x| x.scaled(2, 1).minus(&Number::one()))
}

/// A vertex, the midpoints of the sides before and after it, and the centre.
fn quadrilateral(polygon: &Polygon, vertex: isize) -> [Point; 4] {
    let middle =
        |step| between(polygon.vertex(vertex), polygon.vertex(vertex + step), &Number::ratio(1, 2));
    [polygon.vertex(vertex).clone(), middle(-1), middle(1), polygon.centre()]
}

impl Chart {
    /// The unit square around `polygon`.
    ///
    /// The working variables are 2u - 1 and 2v - 1, in which a regular polygon's side functions have
    /// small coefficients and the constant term 1.
    pub(crate) fn square(polygon: &Polygon) -> Self {
        let half = |x: i32, y: i32, w: i32| [x, y, w].map(|c| Number::ratio(c, 2)).to_vec();
        let terms =
            [(vec![0, 0], half(1, 1, 2)), (vec![1, 0], half(1, 0, 0)), (vec![0, 1], half(0, 1, 0))];
        let map = Polynomial::from_terms(2, 3, terms);
        Self { map, inside: centred(&polygon.centre()), basis: Basis::Centred }
    }

    /// The regular polygon `target`, in the plane of `polygon` and over the same field.
    pub(crate) fn simplex(polygon: &Polygon, target: Polygon) -> Self {
        Self { basis: Basis::Simplex(target), ..Self::square(polygon) }
    }

    /// The bilinear map with these images of (0,0), (0,1), (1,0) and (1,1).
    pub(crate) fn bilinear(corners: [&Point; 4]) -> Result<Self> {
        Self::weighted(corners.map(|corner| (corner, Number::one())), Number::one())
    }

    /// A parallelogram whose first parameter runs along a side. The second leaves it in the
    /// direction from its midpoint to that of the two vertices next to it.
    pub(crate) fn beside(polygon: &Polygon, side: isize) -> Result<Self> {
        let [before, a, b, after] = [-2, -1, 0, 1].map(|step| polygon.vertex(side + step));
        let step = |c: usize| before[c].plus(&after[c]).minus(&a[c]).minus(&b[c]).scaled(1, 2);
        let moved = |point: &Point| [0, 1].map(|c| point[c].plus(&step(c)));
        Self::bilinear([a, &moved(a), b, &moved(b)])
    }

    /// The working variables as polynomials in (u, v), for an affine chart with weight 1.
    pub(crate) fn affine_inverse(&self) -> Result<[Polynomial; 2]> {
        let [origin, x, y] =
            [[0, 0], [1, 0], [0, 1]].map(|monomial| self.map.coefficient(&monomial));
        let inverse = x[0].times(&y[1]).minus(&x[1].times(&y[0])).inverse()?;
        let [du, dv] =
            [0, 1].map(|c| Polynomial::variable(2, c).minus(&Polynomial::scalar(&origin[c])));
        let across = |d: &[Number]| du.scaled(&d[1]).minus(&dv.scaled(&d[0])).scaled(&inverse);
        Ok([across(&y), -&across(&x)])
    }

    fn weighted(corners: [(&Point, Number); 4], ratio: Number) -> Result<Self> {
        let homogeneous = corners.map(|([x, y], weight)| {
            combine([(weight, &[x.clone(), y.clone(), Number::one()][..])])
        });
        let inside = [Number::ratio(1, 2), Number::ratio(1, 2)];
        let map = Bezier::tensor(&[1, 1], &homogeneous)?.to_power();
        Ok(Self { map, inside, basis: Basis::Corner(ratio) })
    }

    /// The quadrilateral of a vertex, the midpoints of its two sides, and the centre.
    ///
    /// On a regular polygon of five or more sides its parameter lines pass through the points where
    /// next-but-one sides meet, which lowers the degree (Karčiauskas, "Rational m-sided Sabin and
    /// Hosaka–Kimura like surface patches", Proposition 6). The work is done in the projective map with
    /// those lines; a change of weights to 1, 1, 1, sin²α then makes the sides' speed even.
    pub(crate) fn corner(polygon: &Polygon, vertex: isize) -> Result<Self> {
        let Some(tau) = polygon.regularity().filter(|_| polygon.sides() > 4) else {
            return Self::bilinear_corner(polygon, vertex);
        };
        let [here, behind, ahead, centre] = quadrilateral(polygon, vertex);
        let two = Number::from(2);
        let ratio = two.plus(&tau).scaled(1, 2);
        let middle = ratio.inverse()?;
        let last = two.minus(&tau).over(&two.plus(&tau))?;
        let corners =
            [(&here, Number::one()), (&behind, middle.clone()), (&ahead, middle), (&centre, last)];
        Self::weighted(corners, ratio)
    }

    /// The same quadrilateral with unit weights.
    pub(crate) fn bilinear_corner(polygon: &Polygon, vertex: isize) -> Result<Self> {
        Self::bilinear(quadrilateral(polygon, vertex).each_ref())
    }

    /// Functions in which u and v are this chart's; `field` contains the chart's own.
    pub(crate) fn functions(&self, field: Field) -> Result<Functions> {
        let parts = self.map.lifted(field).coordinates();
        Functions::projective(field, &parts[..2], &parts[2])
    }

    /// The constant 1 and then `formulas` under this chart, all times their least common denominator.
    pub(crate) fn cleared(&self, field: Field, formulas: &[Expr]) -> Result<Vec<Polynomial>> {
        let mut functions = self.functions(field)?;
        functions.suspect_atoms();
        let values = formulas.iter().map(|formula| functions.evaluate(formula));
        let all: Vec<_> = [Ok(Number::one().into())].into_iter().chain(values).try_collect()?;
        functions.clear_denominators(&all, &self.inside)
    }

    /// Whether the working variables are those of [`Self::square`].
    pub(super) fn is_centred(&self) -> bool {
        !matches!(self.basis, Basis::Corner(_))
    }

    /// (wu, wv, w) in the working variables.
    pub(crate) fn map(&self) -> &Polynomial {
        &self.map
    }

    pub(crate) fn inside(&self) -> &Point {
        &self.inside
    }

    pub(crate) fn placement(&self) -> Result<Placement> {
        Ok(match &self.basis {
            Basis::Centred => Placement::Trimmed,
            Basis::Corner(_) => {
                Placement::Chart(self.bernstein(&self.map, &[1, 1])?.into_rational()?)
            }
            Basis::Simplex(polygon) => Placement::Polygon(polygon.clone()),
        })
    }

    /// The least degrees at which this chart's basis holds all of `polynomials`.
    pub(crate) fn degrees(&self, polynomials: &[Polynomial]) -> Vec<usize> {
        let is_total = matches!(self.basis, Basis::Simplex(_));
        let degrees = |p: &Polynomial| if is_total { vec![p.degree()] } else { p.degrees() };
        let higher =
            |a: Vec<usize>, b: Vec<usize>| a.iter().zip(b).map(|(&x, y)| x.max(y)).collect();
        polynomials.iter().map(degrees).reduce(higher).unwrap_or_default()
    }

    /// A polynomial in the working variables, in this chart's Bernstein basis.
    pub(crate) fn bernstein(&self, polynomial: &Polynomial, degrees: &[usize]) -> Result<Bezier> {
        match &self.basis {
            Basis::Centred => Ok(Bezier::tensor_from_power(polynomial, degrees, Interval::Centred)),
            Basis::Corner(ratio) => {
                Ok(Bezier::tensor_from_power(polynomial, degrees, Interval::Unit).reweighted(ratio))
            }
            Basis::Simplex(polygon) => {
                let vertices = polygon.vertices().iter().map(|v| centred(v).to_vec()).collect_vec();
                Bezier::simplex_from_power(polynomial, degrees[0], &vertices)
            }
        }
    }
}
