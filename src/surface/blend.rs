//! The fill of a hole whose ribbons disagree at the corners.
//!
//! A cross-derivative D may be replaced by a·D + b·P′ with a > 0, which keeps every tangent plane.
//! Linear a and b make it end in the tangents of the next sides. Doubles choose a and b, and so the
//! shape; the contact with the neighbours is exact whatever they are.

use std::fmt;

use itertools::Itertools;

use super::Hole;
use super::hole::doubles;
use crate::domain::{Cyclic, Polygon};
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::{self, combine, project};
use crate::patch::{Patch, Ribbons};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::SchemeKind;
use crate::vector::{Vector, cross, dot, length, sub};
use crate::{Error, Result};

/// At a corner that is wider than the angle of this cosine, the next side would skew the ribbon.
const WIDEST: f64 = -0.87;

/// A side's homogeneous curve, and its derivatives along and into the hole, each up to a positive factor.
struct Frame {
    curve: Polynomial,
    tangent: Polynomial,
    inward: Polynomial,
}

fn vector(point: &[Number]) -> Vector {
    let rounded = doubles(point);
    [0, 1, 2].map(|c| rounded[c])
}

/// A short number for a double.
pub(crate) fn decimal(value: f64) -> Result<Number> {
    format!("{value:.11e}")
        .parse()
        .map_err(|_| Error::Undefined("a side of the hole is degenerate".into()))
}

impl Frame {
    /// From the side's row, and the change of the homogeneous points into the hole.
    fn new(row: &[Vec<Number>], change: &Polynomial) -> Result<Self> {
        let curve = Bezier::curve(row)?.to_power();
        // With weights near 1 on all sides, none outweighs the others.
        let scale = Number::from(2).over(&row[0][3].plus(&row[row.len() - 1][3]))?;
        let (curve, change) = (curve.scaled(&scale), change.scaled(&scale));
        let (point, weight) = (curve.slice(0..3), curve.slice(3..4));
        let slope = |own: &Polynomial| {
            let slope = own.slice(0..3).times(&weight).minus(&point.times(&own.slice(3..4)));
            slope.divided(&weight).unwrap_or(slope)
        };
        Ok(Self { tangent: slope(&curve.derivative(0)), inward: slope(&change), curve })
    }

    fn at(polynomial: &Polynomial, t: &Number) -> Vec<Number> {
        polynomial.widened(1).value_at(std::slice::from_ref(t))
    }

    fn weight(&self, t: &Number) -> Number {
        Self::at(&self.curve, t).remove(3)
    }

    /// The derivative of the projected curve.
    fn speed(&self, t: &Number) -> Vector {
        let [point, slope] =
            [&self.curve, &self.curve.derivative(0)].map(|p| doubles(&Self::at(p, t)));
        [0, 1, 2].map(|c| (slope[c] - point[c] / point[3] * slope[3]) / point[3])
    }

    fn normal(&self, t: &Number) -> Vec<Number> {
        let [a, b] = [&self.tangent, &self.inward].map(|p| Self::at(p, t));
        linear::cross(&a, &b)
    }

    /// The a and b that come closest to `wanted` at an end, or else leave the side at a right angle.
    fn factors(&self, t: &Number, wanted: Vector, onwards: Vector) -> Result<[Number; 2]> {
        let weight = self.weight(t).to_f64()?;
        let [d, p] =
            [&self.inward, &self.tangent].map(|own| vector(&Self::at(own, t)).map(|x| x / weight));
        let (normal, skew) = (cross(p, d), dot(d, p) / dot(p, p));
        let a = dot(cross(p, wanted), normal) / dot(normal, normal);
        let height = length(normal) / length(p);
        let is_sharp = a * height > 0.05 * length(wanted) || a > 0.0 && dot(wanted, onwards) > 0.0;
        let is_narrow = dot(wanted, onwards) > WIDEST * length(wanted) * length(onwards);
        let (a, along) = match is_sharp && is_narrow {
            true => (a, dot(wanted, p) / dot(p, p)),
            false => (length(wanted) / height, 0.0),
        };
        Ok(if a.is_finite() && a > 0.0 {
            [decimal(a)?, decimal(along - a * skew)?]
        } else {
            [Number::one(), Number::zero()]
        })
    }
}

/// `rows` are each side's row and the next one, which lies inside the hole or with `sense` -1 outside.
fn frames(rows: &[[Vec<Vec<Number>>; 2]], sense: i32) -> Result<Cyclic<Frame>> {
    let frame = |[outer, next]: &[Vec<Vec<Number>>; 2]| {
        ensure!(outer[0].len() == 4, "ribbons that disagree are blended for points x, y, z only");
        let change = Bezier::curve(next)?.to_power().minus(&Bezier::curve(outer)?.to_power());
        Frame::new(outer, &change.scaled(&sense.into()))
    };
    rows.iter().map(frame).collect()
}

/// Where circular arcs that leave the sides' middles in the ribbons' directions would meet.
fn middle(frames: &Cyclic<Frame>, slopes: &[Polynomial]) -> Result<Vec<Number>> {
    let half = Number::ratio(1, 2);
    let point = |frame: &Frame| {
        project(&Frame::at(&frame.curve, &half)).map_or([f64::NAN; 3], |own| vector(&own))
    };
    let points = frames.as_slice().iter().map(point).collect_vec();
    let mean = |all: &[Vector]| {
        [0, 1, 2].map(|c| all.iter().map(|own| own[c]).sum::<f64>() / all.len() as f64)
    };
    let centre = mean(&points);
    let top = |(&point, (slope, frame)): (&Vector, (&Polynomial, &Frame))| {
        let (chord, slope, tangent) =
            (sub(centre, point), vector(&Frame::at(slope, &half)), frame.speed(&half));
        // The part of the chord in the tangent plane gives the direction, unless the side is upright.
        let normal = cross(tangent, slope);
        let along = dot(chord, tangent) / dot(tangent, tangent);
        let across = cross(normal, tangent);
        let rest = sub(chord, tangent.map(|x| x * along));
        let cosine = dot(rest, across) / (length(rest) * length(across));
        let reach = length(rest) / (1.0 + cosine.max(0.0)) / length(across);
        [0, 1, 2].map(|c| point[c] + reach * across[c] + 0.5 * along * tangent[c])
    };
    let tops = points.iter().zip(slopes.iter().zip(frames.as_slice())).map(top).collect_vec();
    mean(&tops).into_iter().map(decimal).collect()
}

fn blend(frames: &Cyclic<Frame>, polygon: Polygon) -> Result<Patch> {
    let (zero, one) = (Number::zero(), Number::one());
    let slope = |i: isize| {
        let frame = &frames[i];
        let [a, b] =
            frame.factors(&zero, frames[i - 1].speed(&one).map(|x| -x), frame.speed(&zero))?;
        let [c, d] =
            frame.factors(&one, frames[i + 1].speed(&zero), frame.speed(&one).map(|x| -x))?;
        // A term along the side that only rounding leaves would raise the degree.
        let is_skew = [&b, &d].iter().any(|x| x.to_f64().is_ok_and(|x| x.abs() > 1e-10));
        let across = frame.inward.times(&Polynomial::segment(&a, &c));
        let along = || frame.tangent.times(&Polynomial::segment(&b, &d));
        Ok(if is_skew { across.plus(&along()) } else { across })
    };
    let slopes = frames.indices().map(slope).collect::<Result<Vec<_>>>()?;
    let curves = frames.as_slice().iter().map(|frame| &frame.curve);
    let degree = slopes.iter().chain(curves).map(Polynomial::degree).fold(1, usize::max);
    let (shape, mut points) = (Simplex::intervals(&[degree]), Vec::new());
    for (frame, slope) in frames.as_slice().iter().zip(&slopes) {
        let slope = slope.stacked(&Polynomial::zero(1, 1));
        let [row, slope] = [&frame.curve, &slope]
            .map(|p| Bezier::from_power(&p.widened(1), &shape).map(|net| net.points()));
        for (point, slope) in row?.into_iter().zip(slope?) {
            let inner =
                combine([(one.clone(), &point[..]), (Number::ratio(1, degree), &slope[..])]);
            points.extend([point, inner]);
        }
    }
    let middle = middle(frames, &slopes)?;
    points.push([&middle[..], &[one]].concat());
    let scheme =
        SchemeKind::parse(include_str!("../../examples/hole.scheme"))?.scheme(frames.len(), degree);
    let patch = Patch::rational(scheme, polygon, points)?;
    // On a square the central point has no effect.
    match patch.with_middle_point(&middle) {
        Err(Error::Undefined(_)) => Ok(patch),
        aimed => aimed,
    }
}

/// Tangent planes that differ by fewer degrees than this are put down to rounding.
const ROUNDING: f64 = 1e-3;

/// Why no fill can be regular and G1 at a corner.
#[derive(Clone, Copy)]
enum Defect {
    NoPlane,
    /// The tangent planes differ by so many degrees.
    Kink(f64),
    Tangent,
    Concave,
}

impl fmt::Display for Defect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoPlane => f.write_str("a neighbour has no tangent plane"),
            Self::Kink(angle) => {
                write!(f, "the neighbours' tangent planes differ by {angle:.2e} degrees")
            }
            Self::Tangent => f.write_str("the two sides are tangent to each other"),
            Self::Concave => f.write_str("the hole is not convex"),
        }
    }
}

/// The corners that have a defect, each with its gravest.
fn defects(frames: &Cyclic<Frame>) -> Vec<(usize, Defect)> {
    let (zero, one) = (Number::zero(), Number::one());
    let is_parallel = |a: &[Number], b: &[Number]| linear::cross(a, b).iter().all(Number::is_zero);
    let defect = |i: isize| {
        let (before, after) = (&frames[i], &frames[i + 1]);
        let normals = [before.normal(&one), after.normal(&zero)];
        let tangents = [Frame::at(&before.tangent, &one), Frame::at(&after.tangent, &zero)];
        let [m, n] = normals.each_ref().map(|own| vector(own));
        let [s, t] = tangents.each_ref().map(|own| vector(own));
        let has_no_plane = normals.iter().any(|normal| normal.iter().all(Number::is_zero));
        let angle = libm::atan2(length(cross(m, n)), dot(m, n)).to_degrees();
        let is_kinked = !is_parallel(&normals[0], &normals[1]) || dot(m, n) < 0.0;
        let reason = match () {
            () if has_no_plane => Defect::NoPlane,
            () if is_kinked && angle >= ROUNDING => Defect::Kink(angle),
            () if is_parallel(&tangents[0], &tangents[1]) => Defect::Tangent,
            () if dot(cross(s, t), m) < 0.0 => Defect::Concave,
            () if is_kinked => Defect::Kink(angle),
            () => return None,
        };
        Some((i as usize, reason))
    };
    frames.indices().filter_map(defect).collect()
}

impl Hole {
    /// Returns a patch that has each neighbour's side and tangent planes, whatever their degrees,
    /// weights, cross-derivatives and twists. Its scheme is the example `hole.scheme`.
    pub fn blend(&self, polygon: Polygon) -> Result<Patch> {
        blend(&frames(&self.rows(), -1)?, polygon)
    }

    /// Returns the corners at which no fill can be both regular and G1, each with the reason.
    /// Corner i lies between the sides i and i + 1.
    pub fn defects(&self) -> Result<Vec<(usize, String)>> {
        let all = defects(&frames(&self.rows(), -1)?);
        Ok(all.into_iter().map(|(corner, defect)| (corner, defect.to_string())).collect())
    }

    /// Returns a sentence for each of the [`Self::defects`], and one for all that look like rounding.
    #[doc(hidden)]
    pub fn notes(&self) -> Result<Vec<String>> {
        let (mut notes, mut slight, neighbours) = (Vec::new(), Vec::new(), self.neighbours());
        for (corner, defect) in defects(&frames(&self.rows(), -1)?) {
            let [a, b] = [corner, corner + 1].map(|side| neighbours[side % neighbours.len()]);
            match defect {
                Defect::Kink(angle) if angle < ROUNDING => slight.push(angle),
                _ => notes.push(format!(
                    "G1 cannot hold at corner {corner}, between patches {a} and {b}: {defect}"
                )),
            }
        }
        notes.extend(slight.iter().copied().reduce(f64::max).map(|angle| {
            format!("at {} corners the neighbours' tangent planes differ by up to {angle:.2e} degrees, as after rounding, so no fill is exactly G1 at those points", slight.len())
        }));
        Ok(notes)
    }
}

impl Ribbons {
    /// Returns [`Hole::blend`] for ribbons, which must share their corners but nothing else.
    pub fn blend(&self, polygon: Polygon) -> Result<Patch> {
        self.check_not_bare()?;
        for (corner, (before, after)) in self.sides().iter().circular_tuple_windows().enumerate() {
            let end = before[0].last().and_then(|end| project(end));
            let meets = end.is_some() && end == project(&after[0][0]);
            ensure!(meets, "the ribbons do not meet at corner {corner}");
        }
        blend(&frames(self.sides(), 1)?, polygon)
    }
}
