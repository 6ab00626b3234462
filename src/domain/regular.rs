//! The standard regular domains.

use std::sync::LazyLock;

use itertools::Itertools;

use super::polygon::check_sides;
use super::{Point, Polygon, between};
use crate::Result;
use crate::number::{Field, Number, Rational};

/// The point at (x, y) on a scale where the unit square runs from -1 to 1.
fn from_centred(x: &Number, y: &Number) -> Point {
    [x, y].map(|c| c.plus(&Number::one()).scaled(1, 2))
}

/// The solution of z_{k+1} = τ z_k - z_{k-1}, as cos(kα) and sin(kα) are for τ = 2cos α.
fn wave(tau: &Number, first: Number, second: Number, count: usize) -> Vec<Number> {
    let next = |(a, b): &(Number, Number)| Some((b.clone(), tau.times(b).minus(a)));
    std::iter::successors(Some((first, second)), next).map(|(z, _)| z).take(count).collect()
}

impl Polygon {
    pub(crate) fn unit_square() -> Self {
        static SQUARE: LazyLock<Polygon> = LazyLock::new(|| {
            let vertices = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|v| v.map(Number::from));
            Polygon::convex(&vertices, Field::rationals())
        });
        SQUARE.clone()
    }

    pub(crate) fn is_unit_square(&self) -> bool {
        self.vertices().iter().flatten().map(Number::to_i64).eq([0, 0, 1, 0, 1, 1, 0, 1].map(Some))
    }

    pub(crate) fn unit_triangle() -> Self {
        Self::convex(&[[0, 0], [1, 0], [0, 1]].map(|v| v.map(Number::from)), Field::rationals())
    }

    /// The regular polygon whose vertex k is at (cos kα, `height` · sin kα / sin α) from the centre.
    pub(super) fn regular(
        sides: usize,
        field: Field,
        height: impl Fn(&[Number]) -> Result<Number>,
    ) -> Result<Self> {
        if sides == 4 {
            return Ok(Self::unit_square());
        }
        let cosine = Number::cos_turns(&Rational::new(1, sides)?)?.embed(field)?;
        let tau = cosine.scaled(2, 1);
        let xs = wave(&tau, Number::one(), cosine, sides);
        let ys = wave(&tau, Number::zero(), Number::one(), sides);
        let height = height(&ys)?.embed(field)?;
        let vertices = xs.iter().zip(&ys).map(|(x, y)| from_centred(x, &y.times(&height)));
        Ok(Self::convex(&vertices.collect_vec(), field))
    }

    /// Returns the regular polygon inscribed in the unit square's incircle, with vertex 0 at
    /// (1, 1/2) (eq. 1 of the RP-Gregory paper); for 4 sides, the unit square itself.
    ///
    /// Its field has conductor lcm(4, `sides`).
    pub fn inscribed(sides: usize) -> Result<Self> {
        check_sides(sides)?;
        let conductor = (1..=4).map(|k| k * sides as u32).find(|c| c % 4 == 0).unwrap_or(4);
        Self::regular(sides, Field::new(conductor)?, |_| {
            Number::sin_turns(&Rational::new(1, sides)?)
        })
    }

    /// Returns [`Self::inscribed`] stretched along v to the full height of the unit square.
    ///
    /// That lies in the smaller field of conductor `sides`, which is Q for 3, 4 and 6.
    pub fn affine(sides: usize) -> Result<Self> {
        check_sides(sides)?;
        let highest = |ys: &[Number]| {
            ys.iter().max_by(|a, b| a.compare(b)).map_or(Ok(Number::one()), Number::inverse)
        };
        Self::regular(sides, Field::new(sides as u32)?, highest)
    }

    /// Returns this polygon turned counter-clockwise about its centre (section 6.4 of the
    /// RP-Gregory paper). The field grows to hold the angle's cosine and sine.
    pub fn rotated(&self, degrees: &Rational) -> Result<Self> {
        let turns =
            Rational::new(degrees.numerator().clone(), degrees.denominator() * &360.into())?;
        let (cos, sin) = (Number::cos_turns(&turns)?, Number::sin_turns(&turns)?);
        let polygon = self.sharing_field(Number::common_field([&cos, &sin])?)?;
        let (cos, sin, centre) =
            (cos.lifted(polygon.field()), sin.lifted(polygon.field()), polygon.centre());
        Ok(polygon.mapped(|vertex| {
            let [x, y] = [0, 1].map(|c| vertex[c].minus(&centre[c]));
            [
                centre[0].plus(&cos.times(&x).minus(&sin.times(&y))),
                centre[1].plus(&sin.times(&x).plus(&cos.times(&y))),
            ]
        }))
    }

    /// Returns this polygon scaled about its centre by the least number of tenths, from 10 up, that
    /// leaves the unit square strictly inside the singular lines L_{i-1} + L_{i+1} = 0 (section 6.5
    /// of the RP-Gregory paper). A triangle's patch has no such lines, so a triangle stays as it is.
    pub fn enlarged(&self) -> Self {
        if self.sides() == 3 {
            return self.clone();
        }
        let (centre, square) = (self.centre(), Self::unit_square());
        // Scaling by k moves a line k times as far from the centre, so k must exceed each
        // corner's share of the way there.
        let share = |(i, corner): (isize, &Point)| {
            let (before, after) = (self.side_function(i - 1), self.side_function(i + 1));
            let [constant, du, dv] = [0, 1, 2].map(|c| before[c].plus(&after[c]));
            let at = |[u, v]: &Point| constant.plus(&du.times(u)).plus(&dv.times(v));
            at(corner).over(&at(&centre)).map(|ratio| Number::one().minus(&ratio)).ok()
        };
        let shares =
            self.indices().cartesian_product(square.vertices()).filter_map(share).collect_vec();
        let (_, greatest) = Number::extremes(&shares);
        let tenths = greatest.scaled(10, 1).plus(&Number::ratio(1, 2)).round().max(10.into());
        self.mapped(|vertex| between(&centre, vertex, &Number::ratio(tenths.clone(), 10)))
    }
}
