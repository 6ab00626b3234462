//! Patches, sampled for a picture.

use std::ops::Range;

use itertools::Itertools;

use super::View;
use crate::Result;
use crate::float::{Evaluator, Jet, Tessellation, Vertex};
use crate::patch::Patch;
use crate::vector::{Vector, dot};

/// Each patch with vertices of its own, so that a kink between two shows.
pub(super) struct Scene {
    pub mesh: Tessellation,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[usize; 3]>,
    /// Each patch's outermost ring, which ends its vertices.
    pub outlines: Vec<Range<usize>>,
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

    /// A curvature at each vertex, and the size at which the colours saturate, which all but a few
    /// points stay below.
    pub(super) fn curvatures(&self, kind: fn(&Jet) -> Result<f64>) -> Result<(Vec<f64>, f64)> {
        let mut values = Vec::new();
        for face in self.mesh.faces() {
            // At some corners the curvature has no limit, so it is taken from just inside.
            let points =
                face.rings.all_points().map(|point| face.rings.shrunk(point, 0.005)).collect_vec();
            let mut jets = vec![Jet::default(); points.len()];
            // A formula with roots may have a crease, which a small step leaves.
            let beside = || points.iter().map(|[u, v]| [u + 1e-9, v + 1.7e-9]).collect_vec();
            face.evaluator
                .jets(&points, &mut jets)
                .or_else(|error| face.evaluator.jets(&beside(), &mut jets).map_err(|_| error))?;
            values.extend(jets.iter().map(|jet| kind(jet).unwrap_or(0.0)));
        }
        let sizes = values.iter().map(|k| k.abs()).sorted_by(f64::total_cmp).collect_vec();
        let limit = sizes.get(sizes.len() * 95 / 100).copied().filter(|&limit| limit > 1e-12);
        Ok((values, limit.unwrap_or(1.0)))
    }

    /// From the side that the surface faces; a closed one faces none.
    pub(super) fn natural_view(&self) -> View {
        let total = |c: usize| self.vertices.iter().map(|vertex| vertex.normal[c]).sum::<f64>();
        let mean = [0, 1, 2].map(|c| total(c) / self.vertices.len() as f64);
        View::towards(if dot(mean, mean) > 0.01 { mean } else { [0.9, 0.25, 0.55] })
    }
}

/// The colour of a curvature over its limit.
pub(super) fn diverging(t: f64) -> [u8; 3] {
    colorous::RED_BLUE.eval_continuous(0.5 - 0.45 * t.clamp(-1.0, 1.0)).as_array()
}
