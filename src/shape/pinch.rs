//! A proof that the normal has a zero near a place, where that is an isolated algebraic point.
//!
//! Two coordinates of the normal have a common zero in a box if a Newton step maps the box into
//! itself (Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", 1969).
//! The third is then zero too, since the normal is orthogonal to the tangents.

use itertools::Itertools;

use crate::domain::{Point, Polygon};
use crate::expr::{Expr, Intervals, Variable};
use crate::number::{Integer, Number};

/// The bits after the point of the intervals, of the place, and of the box's radius.
const BITS: [usize; 3] = [600, 120, 80];
const NEWTON_STEPS: usize = 12;

type Matrix = [[Number; 2]; 2];

fn short(x: &Number) -> Number {
    Number::ratio(x.floor_in_bits(BITS[1]), Integer::ONE.shl(BITS[1]))
}

/// Two functions, and their derivatives by u and by v.
struct System([Vec<Expr>; 3]);

impl System {
    /// The Newton step from a place, and the inverse of the Jacobian that it used.
    fn step(&self, place: &Point) -> Option<(Point, Matrix)> {
        let mut at = Intervals::at(BITS[0], place);
        let mut value = |k: usize, c: usize| at.ends(&self.0[k][c]).map(|[low, _]| low);
        let ([f, g], [a, b, c, d]) = (
            [value(0, 0)?, value(0, 1)?],
            [value(1, 0)?, value(2, 0)?, value(1, 1)?, value(2, 1)?],
        );
        let scale = a.times(&d).minus(&b.times(&c)).inverse().ok()?;
        let inverse = [[d, -b], [-c, a]].map(|row| row.map(|x| x.times(&scale)));
        let next = [0, 1].map(|k| {
            short(&place[k].minus(&inverse[k][0].times(&f)).minus(&inverse[k][1].times(&g)))
        });
        Some((next, inverse))
    }

    /// Whether x - inverse·f(x) maps the box about a place into itself.
    fn contracts(&self, place: &Point, inverse: &Matrix, on_box: &mut Intervals) -> Option<bool> {
        let mut at = Intervals::at(BITS[0], place);
        for (k, [a, b]) in inverse.iter().enumerate() {
            let row = |order: usize| &self.0[order][0] * a + &self.0[order][1] * b;
            let size = |ends: [Number; 2]| Number::extremes(&ends.map(|x| x.abs())).1;
            let mut reach = size(at.ends(&row(0))?).times(&Number::power_of_two(BITS[2] as isize));
            for c in 0..2 {
                reach = reach.plus(&size(on_box.ends(&(row(1 + c) - i32::from(c == k)))?));
            }
            if reach >= Number::one() {
                return Some(false);
            }
        }
        Some(true)
    }
}

/// A place within 2^-80 of a zero of the cross product of two tangents, inside a polygon.
pub(super) fn pinch_near(
    tangents: &[Vec<Expr>; 2],
    polygon: &Polygon,
    start: &Point,
) -> Option<Point> {
    let (normal, mut at) = (Expr::cross(&tangents[0], &tangents[1]), Intervals::at(BITS[0], start));
    let sizes = tangents
        .concat()
        .iter()
        .map(|own| at.ends(own).map(|[x, _]| x.abs()))
        .collect::<Option<Vec<_>>>()?;
    let largest = sizes.iter().position_max_by(|a, b| a.compare(b))?;
    let pair = vec![normal[(largest + 1) % 3].clone(), normal[(largest + 2) % 3].clone()];
    let [by_u, by_v] = [Variable::U, Variable::V].map(|own| Expr::derivatives(&pair, own));
    let (system, mut place) = (System([pair, by_u, by_v]), start.each_ref().map(short));
    for _ in 0..NEWTON_STEPS {
        place = system
            .step(&place)
            .map(|(next, _)| next)
            .filter(|own| polygon.contains(own).unwrap_or(false))?;
    }
    let radius = Number::power_of_two(-(BITS[2] as isize));
    let sides = place.each_ref().map(|x| [x.minus(&radius), x.plus(&radius)]);
    let mut corners = sides[0].iter().cartesian_product(&sides[1]);
    let mut on_box = Intervals::new(
        BITS[0],
        [Variable::U, Variable::V].into_iter().zip(sides.iter().map(<[_; 2]>::each_ref)),
    );
    let holds = corners.all(|(u, v)| polygon.contains(&[u.clone(), v.clone()]).unwrap_or(false))
        && on_box.of(&tangents[largest / 3][largest % 3])?.signs().is_strict()
        && system.contracts(&place, &system.step(&place)?.1, &mut on_box)?;
    holds.then_some(place)
}
