//! Polygons that resemble a hole.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::side::Sides;
use crate::Result;
use crate::domain::Polygon;
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::doubles;
use crate::vector::{Vector, bounds, cross, dot, length, sub, unit};

/// A polygon turns by at least this share of an even turn at each vertex.
const LEAST_TURN: f64 = 0.3;
/// Vertices are multiples of one over the first of these that moves them little. Short ones make proofs quick.
const GRIDS: [i64; 4] = [32, 128, 1024, 1 << 16];

/// A domain, with the lengths that a unit of u and of v stand for.
pub(super) struct Ground {
    pub polygon: Polygon,
    pub stretch: [f64; 2],
}

/// The vertices of a path with these lengths and turns, whose gap is spread over its sides.
fn developed(lengths: &[f64], turns: &[f64]) -> Vec<Vector> {
    let (scale, total, mut angle) =
        (TAU / turns.iter().sum::<f64>(), lengths.iter().sum::<f64>(), 0.0);
    let (mut end, mut walked, mut path) = ([0.0; 3], 0.0, Vec::new());
    for (length, turn) in lengths.iter().zip(turns) {
        end = sub(end, [libm::cos(angle), libm::sin(angle), 0.0].map(|x| -x * length));
        (walked, angle) = (walked + length, angle + scale * turn);
        path.push((end, walked / total));
    }
    path.into_iter().map(|(vertex, share)| sub(vertex, end.map(|x| x * share))).collect()
}

impl Ground {
    /// The polynomial inside a fill is in powers of u and v, which doubles tell apart only near the unit square.
    pub(super) fn plain(polygon: Polygon) -> Result<Self> {
        let vertices: Vec<[f64; 2]> =
            polygon.vertices().iter().map(|own| doubles(own)).try_collect()?;
        let [low, high] = bounds(vertices.iter().map(|&[u, v]| [u, v, 0.0]));
        let (size, reach) = (length(sub(high, low)), length(low).max(length(high)));
        ensure!(
            (0.1..=30.0).contains(&size) && reach <= 4.0 * size,
            "a fair fill needs a polygon near the origin, with a size between 0.1 and 30; move or scale this one"
        );
        Ok(Self { polygon, stretch: [1.0; 2] })
    }

    /// Some vertices as seen along a normal, turned so that the longest chord runs along u, and
    /// stretched to fill the unit square. None if they are not convex.
    fn new(vertices: &[Vector], normal: Vector) -> Option<Self> {
        let chords = vertices.iter().array_combinations().map(|[a, b]| cross(normal, sub(*b, *a)));
        let second = unit(chords.max_by(|a, b| length(*a).total_cmp(&length(*b)))?)?;
        let flat = vertices
            .iter()
            .map(|&own| [dot(own, cross(second, normal)), dot(own, second), 0.0])
            .collect_vec();
        let [low, high] = bounds(flat.iter().copied());
        let stretch = [0, 1].map(|c| high[c] - low[c]);
        let fitted = flat
            .iter()
            .map(|own| [0, 1, 2].map(|c| if c < 2 { (own[c] - low[c]) / stretch[c] } else { 0.0 }))
            .collect_vec();
        // How far each vertex stands out from the chord of its neighbours.
        let height = |(a, b, c): (&Vector, &Vector, &Vector)| {
            cross(sub(*b, *a), sub(*c, *a))[2] / length(sub(*c, *a))
        };
        let least = fitted.iter().circular_tuple_windows().map(height).fold(1.0, f64::min);
        let grid = GRIDS.into_iter().find(|&grid| least * grid as f64 > 6.0)?;
        let vertex = |own: &Vector| {
            [0, 1].map(|c| Number::ratio((own[c] * grid as f64).round() as i64, grid))
        };
        Some(Self {
            polygon: Polygon::new(&fitted.iter().map(vertex).collect_vec()).ok()?,
            stretch,
        })
    }

    /// The polygon of the sides' lengths and the corners' angles, that of the projected corners, and the regular one.
    pub(super) fn candidates(sides: &Sides) -> Result<Vec<Self>> {
        let measure = |own: &Vec<Vector>| {
            own.iter().tuple_windows().map(|(a, b)| length(sub(*b, *a))).sum::<f64>()
        };
        let (lengths, count) = (sides.outlines.iter().map(measure).collect_vec(), sides.all.len());
        ensure!(
            lengths.iter().all(|&own| own > 0.0),
            "a side of the hole is a single point; leave it out"
        );
        let turn = |i: isize| {
            let direction = |side: isize, end: usize| {
                doubles(&sides.all[side].velocity(end)).ok().and_then(unit)
            };
            let own = direction(i, 1)
                .zip(direction(i + 1, 0))
                .map(|(a, b)| libm::atan2(length(cross(a, b)), dot(a, b)));
            own.unwrap_or(0.0).max(LEAST_TURN * TAU / count as f64)
        };
        let (corners, up) =
            (sides.outlines.iter().map(|own| own[own.len() - 1]).collect_vec(), [0.0, 0.0, 1.0]);
        let shapes = [
            (developed(&lengths, &sides.all.indices().map(turn).collect_vec()), up),
            (corners, sides.normal()),
            (developed(&vec![1.0; count], &vec![1.0; count]), up),
        ];
        Ok(shapes.iter().filter_map(|(vertices, normal)| Self::new(vertices, *normal)).collect())
    }
}
