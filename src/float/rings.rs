//! The triangulation of a polygon in rings about its centre.

use crate::Result;
use crate::domain::Polygon;
use crate::number::linear::doubles;

/// Ring k has k points on each side, and ring 0 is the centre.
#[derive(Clone, Debug)]
pub(crate) struct Rings {
    corners: Vec<[f64; 2]>,
    centre: [f64; 2],
    pub count: usize,
}

impl Rings {
    pub(crate) fn new(polygon: &Polygon, count: usize) -> Result<Self> {
        let corners = polygon
            .indices()
            .map(|side| doubles(polygon.vertex(side - 1)))
            .collect::<Result<_>>()?;
        Ok(Self { corners, centre: doubles(&polygon.centre())?, count })
    }

    pub(crate) fn len(&self, ring: usize) -> usize {
        (self.corners.len() * ring).max(1)
    }

    /// How many points the rings before this one have.
    pub(crate) fn before(&self, ring: usize) -> usize {
        if ring == 0 { 0 } else { 1 + self.corners.len() * ring * (ring - 1) / 2 }
    }

    /// A point moved this fraction of the way to the centre.
    pub(crate) fn shrunk(&self, point: [f64; 2], fraction: f64) -> [f64; 2] {
        [0, 1].map(|c| point[c] + fraction * (self.centre[c] - point[c]))
    }

    pub(crate) fn points(&self, ring: usize) -> impl Iterator<Item = [f64; 2]> {
        (0..self.len(ring)).map(move |place| {
            let side = place / ring.max(1);
            let t = (place % ring.max(1)) as f64 / ring.max(1) as f64;
            let (from, to) = (self.corners[side], self.corners[(side + 1) % self.corners.len()]);
            let on_side = [0, 1].map(|c| from[c] + t * (to[c] - from[c]));
            self.shrunk(on_side, (self.count - ring) as f64 / self.count as f64)
        })
    }

    /// The points of all rings, from the centre outwards.
    pub(crate) fn all_points(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..=self.count).flat_map(|ring| self.points(ring))
    }

    /// The triangles between a ring and the one inside it, counter-clockwise. A corner is a ring
    /// and a place in it.
    pub(crate) fn triangles(&self, ring: usize) -> impl Iterator<Item = [(usize, usize); 3]> {
        let outer = move |place: usize| (ring, place % self.len(ring));
        let inner = move |place: usize| (ring - 1, place % self.len(ring - 1));
        (0..self.len(ring)).flat_map(move |place| {
            let below = place - place / ring;
            let upright = [outer(place), outer(place + 1), inner(below)];
            let inverted = || [outer(place + 1), inner(below + 1), inner(below)];
            [upright].into_iter().chain((place % ring + 1 < ring).then(inverted))
        })
    }

    /// The triangles of all rings, as positions among [`Self::all_points`].
    pub(crate) fn all_triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        let triangles = (1..=self.count).flat_map(move |ring| self.triangles(ring));
        triangles.map(move |corners| corners.map(|(ring, place)| self.before(ring) + place))
    }
}
