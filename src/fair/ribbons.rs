//! The nets of `fair.scheme` that meet a hole's neighbours.
//!
//! Ribbon i is its neighbour S(t + b·h + d·h², a·h + c·h²) up to the square of h, for any functions
//! a > 0, b, c and d of t (DeRose, "Geometric continuity: a parametrization independent measure of
//! continuity for computer aided geometric design", 1985). At its ends, a and b give it the tangents of the next sides.

use itertools::Itertools;

use super::domain::Ground;
use super::side::{Side, Sides};
use super::space::{Move, Space, round_scale};
use crate::Result;
use crate::domain::{Point, Polygon};
use crate::number::linear::{self, combine, doubles, inner};
use crate::number::{Integer, Number, Rational};
use crate::patch::Patch;
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::SchemeKind;
use crate::surface::decimal;
use crate::vector::{Vector, cross, dot, length, unit};

/// The degree of the polynomial inside, for two rows and for three.
const INSIDE: [usize; 2] = [6, 5];
/// A corner whose angle has a smaller sine is treated as one of these two, in radians.
const FLAT: (f64, [f64; 2]) = (0.03, [0.2, 2.6]);
/// An a or a b at a corner with more bits than this is rounded, which costs the patch its derivatives at that point.
const EXACT_BITS: usize = 100;
/// The share of its linear interpolant below which a coefficient of a may not fall.
const LEAST_SHARE: f64 = 0.1;

/// The scheme's parameters along and away from a side, at a point.
fn parameters(polygon: &Polygon, side: isize, point: &Point) -> Result<[Number; 2]> {
    let line = |side: isize, [u, v]: &Point| {
        inner(&polygon.side_function(side), &[Number::one(), u.clone(), v.clone()])
    };
    let centre = polygon.centre();
    let away = line(side, point).over(&line(side, &centre))?;
    Ok([
        line(side - 1, point)
            .minus(&line(side - 1, &centre).minus(&Number::ratio(1, 2)).times(&away)),
        away,
    ])
}

/// A vector in place of `next`, if that and `onwards` are the sides of a flat, pointed or concave corner.
fn widened(onwards: Vector, next: Vector, normal: Vector) -> Option<Vector> {
    let (first, size) =
        (unit(onwards)?, if length(next) > 0.0 { length(next) } else { length(onwards) });
    let second = unit(cross(normal, first))?;
    let angle = FLAT.1[usize::from(dot(first, next) <= 0.0)];
    let turned =
        [0, 1, 2].map(|c| size * (libm::cos(angle) * first[c] + libm::sin(angle) * second[c]));
    (dot(next, second) < FLAT.0 * size).then_some(turned)
}

/// The derivative by the parameter away from a side that its ribbon needs at an end.
fn wanted(
    sides: &Sides,
    polygon: &Polygon,
    (i, end): (isize, usize),
    normal: Vector,
) -> Result<Vec<Number>> {
    let (sense, own) = (2 * end as isize - 1, sides.all[i].velocity(end));
    let mut next =
        combine([(Number::from(sense as i64), &sides.all[i + sense].velocity(1 - end)[..])]);
    let onwards = doubles(&own)?.map(|x| -x * sense as f64);
    if let Some(other) = widened(onwards, doubles(&next)?, normal.map(|x| -x * sense as f64)) {
        next = other.into_iter().map(decimal).try_collect()?;
    }
    let [along, away] = parameters(polygon, i, polygon.vertex(i - 2 + 3 * end as isize))?;
    Ok(combine([
        (away.inverse()?, &next[..]),
        (Number::from(end).minus(&along).over(&away)?, &own[..]),
    ]))
}

/// The b and the a at an end of a side.
fn factors(sides: &Sides, polygon: &Polygon, (i, end): (isize, usize)) -> Result<[Number; 2]> {
    let side = &sides.all[i];
    let [along, across] = side.first.each_ref().map(|own| side.at_end(own, end, 1));
    let normal = linear::cross(&along, &across);
    let Some(rough) = unit(doubles(&normal)?) else { return Ok([Number::zero(), Number::one()]) };
    let wanted = wanted(sides, polygon, (i, end), rough)?;
    let share = |own: Vec<Number>| {
        let exact = inner(&own, &normal).over(&inner(&normal, &normal))?;
        if exact.bits() <= EXACT_BITS { Ok(exact) } else { decimal(exact.to_f64()?) }
    };
    let [b, a] = [linear::cross(&wanted, &across), linear::cross(&along, &wanted)].map(share);
    Ok([b?, Some(a?).filter(Number::is_positive).unwrap_or_else(Number::one)])
}

/// A ribbon's coefficients of 1, h and h², and the changes that its last one may take.
struct Ribbon {
    terms: Vec<Polynomial>,
    /// Each with the least multiple of it.
    changes: Vec<(Polynomial, f64)>,
}

/// The Bernstein polynomials of a degree.
fn bernstein(degree: usize) -> Vec<Polynomial> {
    let [t, rest] = [[0, 1], [1, 0]].map(|[a, b]| Polynomial::segment(&a.into(), &b.into()));
    (0..=degree)
        .map(|k| {
            t.raised(k).times_power(&rest, degree - k).scaled(&Integer::binomial(degree, k).into())
        })
        .collect()
}

impl Ribbon {
    /// With no tangent planes to keep, the cross-derivative is free between its ends.
    fn of_curve(sides: &Sides, polygon: &Polygon, i: isize) -> Result<Self> {
        let side = &sides.all[i];
        let end = |(end, share): (usize, &Polynomial)| {
            let corner = linear::cross(
                &sides.all[i - 1 + end as isize].velocity(1),
                &sides.all[i + end as isize].velocity(0),
            );
            let normal = unit(doubles(&corner)?)
                .filter(|&own| dot(own, sides.normal()) > 0.0)
                .unwrap_or(sides.normal());
            wanted(sides, polygon, (i, end), normal)
                .map(|own| Polynomial::constant(&own).times(share).times(&side.weight()))
        };
        let ends: Vec<_> = bernstein(1).iter().enumerate().map(end).try_collect()?;
        let axes = linear::unit_vectors(3)?.into_iter().map(|axis| Polynomial::constant(&axis));
        let changes = axes
            .cartesian_product(bernstein(3)[1..3].to_vec())
            .map(|(axis, share)| (axis.times(&share), f64::NEG_INFINITY));
        Ok(Self {
            terms: vec![side.curve.clone(), ends[0].plus(&ends[1])],
            changes: changes.collect(),
        })
    }

    fn new(sides: &Sides, polygon: &Polygon, i: isize, order: usize) -> Result<Self> {
        let Side { curve, first, second } = &sides.all[i];
        let ends = [factors(sides, polygon, (i, 0))?, factors(sides, polygon, (i, 1))?];
        let [b, a] = [0, 1].map(|c| Polynomial::segment(&ends[0][c], &ends[1][c]));
        let mut terms = vec![curve.clone(), first[0].times(&b).plus(&first[1].times(&a))];
        let mut changes = Vec::new();
        if order == 1 {
            for (c, (k, share)) in (0..2)
                .cartesian_product(bernstein(3).into_iter().enumerate().filter(|(k, _)| k % 3 > 0))
            {
                let now = a.value_at(&[Number::ratio(k, 3)])[0].to_f64()?;
                changes.push((
                    first[c].times(&share),
                    if c == 0 { f64::NEG_INFINITY } else { (LEAST_SHARE - 1.0) * now },
                ));
            }
        } else {
            // The second term is quadratic in a and b, so those stay linear, and c and d are free.
            let products = [b.times(&b), a.times(&b).scaled(&2.into()), a.times(&a)];
            let sum = second
                .iter()
                .zip(&products)
                .fold(Polynomial::zero(1, 3), |sum, (x, y)| sum.plus(&x.times(y)));
            terms.push(sum.scaled(&Number::ratio(1, 2)));
            changes.extend(
                first
                    .iter()
                    .cartesian_product(bernstein(2))
                    .map(|(own, share)| (own.times(&share), f64::NEG_INFINITY)),
            );
        }
        Ok(Self { terms, changes })
    }

    /// A ribbon is used beyond its ends. If its weight has a zero there, the square of that is taken.
    fn with_positive_weight(mut self, polygon: &Polygon, i: isize) -> Result<Self> {
        let places: Vec<_> = polygon
            .vertices()
            .iter()
            .map(|own| parameters(polygon, i, own).map(|[t, _]| t))
            .try_collect()?;
        let ((low, high), weight) = (Number::extremes(&places), self.terms[0].slice(3..4));
        if weight.degree() > 0
            && !weight.composed(&[Polynomial::segment(&low, &high)]).roots().is_empty()
        {
            let all = self.terms.iter_mut().chain(self.changes.iter_mut().map(|(own, _)| own));
            all.for_each(|own| *own = own.times(&weight));
        }
        Ok(self)
    }
}

/// The fills of a hole on a domain, for an order of continuity.
pub(super) fn space(sides: &Sides, ground: &Ground, order: usize) -> Result<Space> {
    let (polygon, rows) = (&ground.polygon, order.max(1) + 1);
    let ribbon = |i: isize| {
        let own = if order == 0 {
            Ribbon::of_curve(sides, polygon, i)
        } else {
            Ribbon::new(sides, polygon, i, order)
        };
        own?.with_positive_weight(polygon, i)
    };
    let ribbons: Vec<_> = sides.all.indices().map(ribbon).try_collect()?;
    let all = ribbons
        .iter()
        .flat_map(|own| own.terms.iter().chain(own.changes.iter().map(|(own, _)| own)));
    let degree = all.map(Polynomial::degree).fold(rows, usize::max);
    // A term's part in each point of its own row. It is binom(k, power) times that in row k.
    let part = |own: &Polynomial, power: usize| {
        let scaled = own.widened(1).scaled(&Number::ratio(1, Integer::binomial(degree, power)));
        Bezier::from_power(&scaled, &Simplex::intervals(&[degree])).map(|net| net.points())
    };
    let (mut points, mut moves) = (Vec::new(), Vec::new());
    for Ribbon { terms, changes } in &ribbons {
        for (change, least) in changes {
            let steps = part(change, rows - 1)?;
            let longest =
                steps.iter().map(|own| doubles(own).map(length)).fold_ok(0.0, f64::max)?;
            let Ok(scale) = round_scale(sides.size / longest) else { continue };
            let step = |(j, own): (usize, &Vec<Number>)| {
                (points.len() + j * rows + rows - 1, combine([(scale.clone(), &own[..])]))
            };
            moves.push(Move {
                steps: steps.iter().enumerate().map(step).collect(),
                least: least / scale.to_f64()?,
            });
        }
        let parts: Vec<_> =
            terms.iter().enumerate().map(|(power, own)| part(own, power)).try_collect()?;
        for (j, k) in (0..=degree).cartesian_product(0..rows) {
            let mut point = combine(
                (0..=k).map(|power| (Integer::binomial(k, power).into(), &parts[power][j][..3])),
            );
            point.push(parts[0][j][3].clone());
            points.push(point);
        }
    }
    let (inside, unit) = (INSIDE[rows - 2], round_scale(sides.size)?);
    let count = (inside + 1) * (inside + 2) / 2;
    moves.extend(
        (0..count).flat_map(|k| Move::along_axes(&[(points.len() + k, Number::one())], &unit)),
    );
    points.extend(std::iter::repeat_n([&sides.origin[..], &[Number::one()]].concat(), count + 1));
    let kind = SchemeKind::parse(include_str!("../../examples/fair.scheme"))?;
    let kind = kind.set("rows", Rational::new(rows, 1)?).set("inside", Rational::new(inside, 1)?);
    let patch = Patch::rational(kind.scheme(ribbons.len(), degree), polygon.clone(), points)?;
    Ok(Space {
        patch,
        moves,
        stretch: ground.stretch,
        origin: sides.origin.clone(),
        size: sides.size,
    })
}
