//! A space of patches at points of its domain, in doubles.

use itertools::{Itertools, iproduct};
use nalgebra::{DMatrix, DVector};

use super::space::Space;
use crate::Result;
use crate::float::Blends;
use crate::number::linear::doubles;
use crate::quadrature::gauss::rough_rule;
use crate::vector::Vector;

pub(super) type Place = [f64; 2];

/// A space, ready for evaluation. Its derivatives are by lengths, in which the polygon's area is 1.
pub(super) struct Sampler {
    blends: Blends,
    order: usize,
    net: Vec<Vector>,
    moves: Vec<Vec<(usize, Vector)>>,
    vertices: Vec<Place>,
    centre: Place,
    area: f64,
    /// For the position and each derivative, its factor for those lengths.
    pub scales: Vec<f64>,
}

fn turn(from: Place, a: Place, b: Place) -> f64 {
    (a[0] - from[0]) * (b[1] - from[1]) - (a[1] - from[1]) * (b[0] - from[0])
}

impl Sampler {
    pub(super) fn new(space: &Space, order: usize) -> Result<Self> {
        let polygon = space.patch.polygon();
        let (vertices, centre): (Vec<Place>, _) = (
            polygon.vertices().iter().map(|own| doubles(own)).try_collect()?,
            doubles(&polygon.centre())?,
        );
        let area = vertices
            .iter()
            .circular_tuple_windows()
            .map(|(a, b)| turn(centre, *a, *b))
            .sum::<f64>()
            / 2.0;
        let [u, v] =
            space.stretch.map(|own| (area * space.stretch[0] * space.stretch[1]).sqrt() / own);
        let scales = (0..=order).flat_map(|k| {
            (0..=k).map(move |j| (0..k).map(|i| if i < j { v } else { u }).product())
        });
        let steps = |own: &super::space::Move| {
            own.steps.iter().map(|(k, step)| Ok((*k, space.relative(step)?))).collect()
        };
        let blends = Blends::of(&space.patch)?.portable();
        // Once its program is made, evaluation cannot fail.
        blends.inner_values(&[], order)?;
        Ok(Self {
            blends,
            order,
            net: space.net()?,
            moves: space.moves.iter().map(steps).collect::<Result<_>>()?,
            vertices,
            centre,
            area,
            scales: scales.collect(),
        })
    }

    /// Gauss' rule of so many nodes each way on the quadrilateral at each corner, with weights that sum to 1.
    pub(super) fn rule(&self, count: usize) -> Result<(Vec<Place>, Vec<f64>)> {
        let rule = rough_rule(count)?;
        let between = |a: Place, b: Place, t: f64| [0, 1].map(|c| a[c] + t * (b[c] - a[c]));
        let corners =
            self.vertices.iter().copied().circular_tuple_windows::<(_, _, _)>().collect_vec();
        let node = |((before, here, after), [x, a], [y, b]): (
            (Place, Place, Place),
            [f64; 2],
            [f64; 2],
        )| {
            let (behind, ahead) = (between(here, before, 0.5), between(here, after, 0.5));
            let at = |x: f64, y: f64| {
                between(between(here, ahead, x), between(behind, self.centre, x), y)
            };
            (at(x, y), a * b * turn(at(x, y), at(x + 1.0, y), at(x, y + 1.0)) / self.area)
        };
        Ok(iproduct!(corners, rule.clone(), rule).map(node).unzip())
    }

    /// A place, drawn towards the centre until it is just inside the polygon.
    pub(super) fn inside(&self, place: Place) -> Place {
        let reach =
            |(a, b): (&Place, &Place)| 1.0 - turn(*a, *b, place) / turn(*a, *b, self.centre);
        let furthest = self.vertices.iter().circular_tuple_windows().map(reach).fold(0.0, f64::max);
        [0, 1].map(|c| self.centre[c] + (place[c] - self.centre[c]) / (furthest + 1e-6).max(1.0))
    }

    /// Each place's position and derivatives, after moves of these sizes.
    pub(super) fn jets(&self, places: &[Place], sizes: &DVector<f64>) -> Vec<Vec<Vector>> {
        let mut net = self.net.clone();
        for (steps, size) in self.moves.iter().zip(sizes) {
            steps.iter().for_each(|(k, step)| (0..3).for_each(|c| net[*k][c] += size * step[c]));
        }
        let vector = |(blends, scale): (&[f64], &f64)| {
            [0, 1, 2].map(|c| {
                scale * blends.iter().zip(&net).map(|(x, point)| x * point[c]).sum::<f64>()
            })
        };
        let jet = |values: &[f64]| values.chunks(net.len()).zip(&self.scales).map(vector).collect();
        let batch = |places: &[Place]| {
            self.blends
                .inner_values(places, self.order)
                .unwrap_or_default()
                .chunks(net.len() * self.scales.len())
                .map(jet)
                .collect_vec()
        };
        places.chunks(256).flat_map(batch).collect()
    }

    /// How the jet at each place changes: a row for each move, and a column for each coordinate of each vector.
    pub(super) fn rates(&self, places: &[Place]) -> Vec<DMatrix<f64>> {
        let (count, values) =
            (self.net.len(), self.blends.inner_values(places, self.order).unwrap_or_default());
        let rates = |values: &[f64]| {
            DMatrix::from_fn(self.moves.len(), 3 * self.scales.len(), |k, column| {
                let (blends, c) = (&values[column / 3 * count..], column % 3);
                self.scales[column / 3]
                    * self.moves[k].iter().map(|(j, step)| blends[*j] * step[c]).sum::<f64>()
            })
        };
        values.chunks(count * self.scales.len()).map(rates).collect()
    }
}
