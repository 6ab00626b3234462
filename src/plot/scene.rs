//! Patches, sampled for a picture.

use std::ops::Range;

use itertools::Itertools;

use super::{Axis, View};
use crate::float::{Evaluator, Face, Jet, Tessellation, Vertex};
use crate::patch::Patch;
use crate::vector::{Vector, bounds, dot, sub};
use crate::{Result, parallel};

/// Each patch with vertices of its own, so that a kink between two shows.
pub(super) struct Scene {
    pub mesh: Tessellation,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[usize; 3]>,
    /// Each patch's outermost ring, which ends its vertices.
    pub outlines: Vec<Range<usize>>,
}

/// One kind of curvature at each vertex, with NaN where there is none.
#[derive(Default)]
pub(super) struct Curvatures {
    pub values: Vec<f64>,
    /// The size at which its colours saturate.
    pub limit: f64,
}

impl Scene {
    pub(super) fn new(patches: &[Patch], resolution: usize) -> Result<Self> {
        let mesh = Tessellation::with_evaluators(patches, resolution, Evaluator::portable)?;
        let (mut vertices, mut triangles, mut outlines) = (Vec::new(), Vec::new(), Vec::new());
        for face in mesh.faces() {
            let (rings, first) = (&face.rings, vertices.len());
            vertices.extend(face.vertices(&rings.all_points().collect_vec())?);
            let index = |(ring, place)| first + rings.before(ring) + place;
            let corners = (1..=resolution).flat_map(|ring| rings.triangles(ring));
            triangles.extend(corners.map(|corners| corners.map(index)));
            outlines.push(first + rings.before(resolution)..vertices.len());
        }
        Ok(Self { mesh, vertices, triangles, outlines })
    }

    pub(super) fn positions(&self) -> impl Iterator<Item = Vector> {
        self.vertices.iter().map(|vertex| vertex.position)
    }

    /// The mean and the Gaussian curvature at each vertex. The mean one is for the normal that the
    /// mesh faces along, which on a closed surface points outwards.
    pub(super) fn curvatures(&self) -> Result<[Curvatures; 2]> {
        let of_face = |face: &Face| {
            // At some corners the curvature has no limit, so the rim's is taken from just inside.
            let rings = &face.rings;
            let rim = rings.points(rings.count).map(|point| rings.shrunk(point, 0.002));
            let points =
                rings.all_points().take(rings.before(rings.count)).chain(rim).collect_vec();
            let mut jets = vec![Jet::default(); points.len()];
            // A formula with roots may have a crease, which a small step leaves.
            let beside = || points.iter().map(|[u, v]| [u + 1e-9, v + 1.7e-9]).collect_vec();
            face.evaluator
                .jets(&points, &mut jets)
                .or_else(|error| face.evaluator.jets(&beside(), &mut jets).map_err(|_| error))?;
            let turn = if face.flipped { -1.0 } else { 1.0 };
            let both = |jet: &Jet| {
                [jet.mean_curvature().map(|k| turn * k), jet.gaussian_curvature()]
                    .map(|k| k.unwrap_or(f64::NAN))
            };
            Ok(jets.iter().map(both).collect_vec())
        };
        let pairs = parallel::try_map(self.mesh.faces(), of_face)?.concat();
        let [low, high] = bounds(self.positions());
        let mean = 2.0 / sub(high, low).into_iter().fold(0.0, f64::max);
        let distance = mean * low.iter().chain(&high).fold(0.0, |most, x| x.abs().max(most));
        Ok([(0, mean), (1, mean * mean)].map(|(c, unit)| {
            let values = pairs.iter().map(|pair| pair[c]).collect_vec();
            Curvatures { limit: colour_limit(&values, unit, distance), values }
        }))
    }

    /// From the side that the surface faces; a closed one faces none.
    pub(super) fn natural_view(&self, up: Axis) -> View {
        let total = |c: usize| self.vertices.iter().map(|vertex| vertex.normal[c]).sum::<f64>();
        let mean = up.upright([0, 1, 2].map(|c| total(c) / self.vertices.len() as f64));
        View::towards(if dot(mean, mean) > 0.01 { mean } else { [0.9, 0.25, 0.55] })
    }
}

/// The size at which the colours of some curvatures saturate. It is that of the largest, unless a few
/// spikes would then leave the rest of the surface pale. `unit` is the curvature of a sphere of the surface's size,
/// and `distance` is how many such radii the surface reaches from the origin.
fn colour_limit(curvatures: &[f64], unit: f64, distance: f64) -> f64 {
    let sizes = curvatures.iter().map(|k| k.abs()).filter(|k| k.is_finite());
    let sizes = sizes.sorted_by(f64::total_cmp).collect_vec();
    let [most, largest] =
        [sizes.get(sizes.len() * 95 / 100), sizes.last()].map(|k| k.copied().unwrap_or(0.0));
    // Anything below this is taken for rounding, as on a plane.
    let noise = (1e-11 * distance).min(1e-3) * unit;
    let limit = if largest > 5.0 * most && most > noise { most } else { largest };
    [limit, unit].into_iter().find(|&k| k > noise && k.is_normal()).unwrap_or(1.0)
}

/// The colour of a curvature over its limit.
pub(super) fn diverging(t: f64) -> [u8; 3] {
    colorous::RED_BLUE.eval_continuous(0.5 - 0.45 * t.clamp(-1.0, 1.0)).as_array()
}
