//! What a hole's neighbours give along its sides.

use itertools::Itertools;

use crate::Result;
use crate::domain::Cyclic;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::number::linear::{difference, doubles, project};
use crate::poly::Polynomial;
use crate::surface::Hole;
use crate::vector::{Vector, bounds, cross, dot, length, sub, unit};

/// The chords by which a side is measured.
const CHORDS: usize = 16;

/// A neighbour S(t, h) where h is 0, in polynomials of t. It runs along the side, and h into the hole.
pub(super) struct Side {
    /// (wx, wy, wz, w), with w near 1.
    pub curve: Polynomial,
    /// w² times S_t, and the same of S_h.
    pub first: [Polynomial; 2],
    /// w³ times S_tt, S_th and S_hh.
    pub second: [Polynomial; 3],
}

impl Side {
    fn new(collar: &Polynomial) -> Result<Self> {
        let on_side = |own: &Polynomial| own.layer(1, 0).in_one_variable();
        let weight = on_side(collar).slice(3..4);
        ensure!(
            !weight.is_zero() && weight.roots().is_empty(),
            "a side's weight has a zero, so it has a pole or is 0/0"
        );
        let ends = [0, 1].map(|t| weight.value_at(&[t.into()]).remove(0));
        let collar = collar.scaled(&Number::from(2).over(&ends[0].plus(&ends[1]))?);
        // The derivative of a quotient by w^power is this, over one more power.
        let slope = |own: &Polynomial, power: i32, c: usize| {
            let weight = collar.slice(3..4);
            own.derivative(c)
                .times(&weight)
                .minus(&own.times(&weight.derivative(c)).scaled(&power.into()))
        };
        let first = [0, 1].map(|c| slope(&collar.slice(0..3), 1, c));
        let second = [(0, 0), (0, 1), (1, 1)].map(|(k, c)| on_side(&slope(&first[k], 2, c)));
        Ok(Self { curve: on_side(&collar), first: first.each_ref().map(on_side), second })
    }

    pub(super) fn weight(&self) -> Polynomial {
        self.curve.slice(3..4)
    }

    /// One of its polynomials at an end, over a power of the weight.
    pub(super) fn at_end(&self, own: &Polynomial, end: usize, power: i32) -> Vec<Number> {
        let scale =
            self.weight().value_at(&[end.into()])[0].pow(-power).unwrap_or_else(|_| Number::one());
        own.scaled(&scale).value_at(&[end.into()])
    }

    /// S_t at an end.
    pub(super) fn velocity(&self, end: usize) -> Vec<Number> {
        self.at_end(&self.first[0], end, 2)
    }

    /// The unit normal at an end, and a function that gives the curvature in a unit direction there.
    fn bending(&self, end: usize) -> Option<(Vector, impl Fn(Vector) -> f64)> {
        let rough = |own: &Polynomial, power: i32| doubles(&self.at_end(own, end, power)).ok();
        let ([t, h], [tt, th, hh]) = (
            self.first.each_ref().map(|own| rough(own, 2)),
            self.second.each_ref().map(|own| rough(own, 3)),
        );
        let (t, h) = (t?, h?);
        let normal = unit(cross(unit(t)?, unit(h)?))?;
        let ([l, m, n], area) =
            ([tt?, th?, hh?].map(|own| dot(own, normal)), dot(cross(t, h), normal));
        Some((normal, move |direction: Vector| {
            let [a, b] =
                [cross(direction, h), cross(t, direction)].map(|own| dot(own, normal) / area);
            a * a * l + 2.0 * a * b * m + b * b * n
        }))
    }
}

pub(super) struct Sides {
    pub all: Cyclic<Side>,
    /// The first side's start.
    pub origin: Vec<Number>,
    /// Points along each side from its start to its end, measured from the origin in units of the size.
    pub outlines: Vec<Vec<Vector>>,
    /// The diagonal of the box round them.
    pub size: f64,
}

impl Sides {
    pub(super) fn of(hole: &Hole) -> Result<Self> {
        let collars = hole.collars()?;
        ensure!(collars[0].dimension() == 4, "a fair fill needs points x, y, z");
        let side = |(k, own): (usize, &Polynomial)| {
            Side::new(own).map_err(|error| invalid!("side {k}: {error}"))
        };
        let all: Cyclic<_> = collars.iter().enumerate().map(side).try_collect()?;
        let point = |side: &Side, k: usize| {
            project(&side.curve.value_at(&[Number::ratio(k, CHORDS)])).unwrap_or_default()
        };
        let origin = point(&all[0], 0);
        let outline = |side: &Side| {
            (0..=CHORDS).map(|k| doubles(&difference(&point(side, k), &origin))).collect()
        };
        let mut outlines: Vec<Vec<Vector>> = all.iter().map(outline).try_collect()?;
        let [low, high] = bounds(outlines.iter().flatten().copied());
        let size = length(sub(high, low));
        ensure!(
            (1e-70..1e70).contains(&size),
            "the hole is a single point, or too large or too small for doubles"
        );
        outlines.iter_mut().flatten().for_each(|point| *point = point.map(|x| x / size));
        Ok(Self { all, origin, outlines, size })
    }

    /// The normal of the plane on which the outline has the largest area, by Newell's sum.
    pub(super) fn normal(&self) -> Vector {
        let steps = self.outlines.iter().flat_map(|own| own.iter().tuple_windows());
        let sum = steps.fold([0.0; 3], |sum, (a, b)| sub(sum, cross(*b, *a)));
        unit(sum).unwrap_or([0.0, 0.0, 1.0])
    }

    /// At each corner, the most by which the two neighbours' curvatures differ in one direction. It is
    /// infinite where they have no common tangent plane.
    pub(super) fn curvature_jumps(&self) -> impl Iterator<Item = f64> {
        let jump = |i: isize| {
            let ((normal, before), (other, after)) =
                (self.all[i].bending(1)?, self.all[i + 1].bending(0)?);
            (length(sub(normal, other)) < 1e-3).then_some(())?;
            let first = unit(doubles(&self.all[i].velocity(1)).ok()?)?;
            let second = cross(normal, first);
            let [a, b, c] =
                [first, second, unit(sub(first, second))?].map(|own| before(own) - after(own));
            Some((a + b).abs() / 2.0 + libm::hypot((a - b) / 2.0, c - (a + b) / 2.0))
        };
        self.all.indices().map(move |i| jump(i).unwrap_or(f64::INFINITY))
    }
}
