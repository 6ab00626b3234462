//! Triangle meshes that are made ring by ring, so that a large one needs little memory.

use itertools::Itertools;

use super::rings::Rings;
use super::shells::{Shells, Use, outline};
use super::{Evaluator, Tangents};
use crate::convert::Target;
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::project;
use crate::patch::Patch;
use crate::scheme::Net;
use crate::surface::{Register, Surface, is_collapsed};
use crate::vector::Vector;
use crate::{Result, limits};

/// Points to evaluate at a time.
const BATCH: usize = 1 << 16;

/// A vertex of a [`Tessellation`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Its position.
    pub position: [f64; 3],
    /// The surface's unit normal; on a seam, that of the first patch. Zero where there is none.
    pub normal: [f64; 3],
}

/// A triangle mesh of some patches. Sides that are exactly the same curve share their vertices, so
/// the mesh of a closed surface is watertight. It faces outwards, and a cavity's faces into the cavity.
///
/// Each domain is cut into `resolution` rings about its centre, and each side into as many
/// segments. The vertices on the sides come first, then each patch's inner ones.
#[derive(Debug)]
pub struct Tessellation {
    resolution: usize,
    rims: Vec<Vertex>,
    faces: Vec<Face>,
}

#[derive(Debug)]
pub(crate) struct Face {
    /// The position of the patch that it shows, or shows a piece of.
    pub patch: usize,
    pub evaluator: Evaluator,
    pub rings: Rings,
    /// The vertices of the outermost ring, which are shared.
    rim: Vec<usize>,
    /// The first of its own vertices, which is the centre.
    first: usize,
    /// Whether the mesh faces against du × dv.
    pub flipped: bool,
}

impl Face {
    /// The vertices at some points. Where a side collapses, or a corner has no derivatives, the
    /// normal is taken from just inside.
    pub(crate) fn vertices(&self, points: &[[f64; 2]]) -> Result<Vec<Vertex>> {
        let mut tangents = vec![Tangents::default(); points.len()];
        if self.evaluator.tangents(points, &mut tangents).is_err() {
            for (point, at) in points.chunks(1).zip(tangents.chunks_mut(1)) {
                if self.evaluator.tangents(point, at).is_err() {
                    at[0] = Tangents::default();
                    self.evaluator.positions(point, std::slice::from_mut(&mut at[0].position))?;
                }
            }
        }
        let inside = |point| -> Result<Vector> {
            let mut nearby = [Tangents::default()];
            self.evaluator.tangents(&[self.rings.shrunk(point, 1e-4)], &mut nearby)?;
            nearby[0].normal()
        };
        let vertex = |(at, &point): (&Tangents, _)| Vertex {
            position: at.position,
            normal: at.normal().or_else(|_| inside(point)).unwrap_or_default(),
        };
        Ok(tangents.iter().zip(points).map(vertex).collect())
    }

    fn turned(&self, vertex: Vertex) -> Vertex {
        Vertex { normal: vertex.normal.map(|x| if self.flipped { 0.0 - x } else { x }), ..vertex }
    }

    fn index(&self, (ring, place): (usize, usize)) -> usize {
        if ring == self.rings.count {
            self.rim[place]
        } else {
            self.first + self.rings.before(ring) + place
        }
    }

    /// The triangles inside a ring, without those that a collapsed side flattens.
    fn triangles(&self, ring: usize) -> impl Iterator<Item = [(usize, usize); 3]> {
        let kept = self.rings.triangles(ring).filter(move |corners| {
            ring < self.rings.count || corners.iter().map(|&corner| self.index(corner)).all_unique()
        });
        kept.map(|[a, b, c]| if self.flipped { [a, c, b] } else { [a, b, c] })
    }
}

impl Patch {
    /// A Warren patch is meshed as its pieces, which have no base points.
    pub(crate) fn is_meshed_in_pieces(&self) -> bool {
        matches!(self.scheme().net(), Net::Cut) && !self.is_trimmed()
    }
}

impl Tessellation {
    /// Returns 32, halved while the mesh of these patches would have over ten million vertices.
    pub fn default_resolution(patches: &[Patch]) -> usize {
        let sides: usize = patches.iter().map(Patch::boundary_count).sum();
        [32, 16, 8, 4].into_iter().find(|r| sides * r * r / 2 <= 10_000_000).unwrap_or(2)
    }

    /// Returns the mesh of some patches with `resolution` segments on each side. A Warren patch is
    /// meshed as its pieces, which have no base points.
    pub fn new(patches: &[Patch], resolution: usize) -> Result<Self> {
        Self::with_evaluators(patches, resolution, |evaluator| evaluator)
    }

    pub(crate) fn with_evaluators(
        patches: &[Patch],
        resolution: usize,
        adapt: fn(Evaluator) -> Evaluator,
    ) -> Result<Self> {
        ensure!(resolution > 0, "the resolution is at least 1");
        let pieces = |patch: &Patch| match patch.is_meshed_in_pieces() {
            true => patch.convert(Target::Quads)?.patches(),
            false => Ok(vec![patch.clone()]),
        };
        let pieces: Vec<_> = patches.iter().map(pieces).try_collect()?;
        let owners =
            pieces.iter().enumerate().flat_map(|(k, own)| vec![k; own.len()]).collect_vec();
        let surface = Surface::new(pieces.into_iter().flatten().collect())?;
        let sides: usize = surface.patches().iter().map(Patch::boundary_count).sum();
        let size = sides.saturating_mul(resolution).saturating_mul(resolution) / 2;
        limits::check("the number of vertices of the mesh", size, limits::MESH_VERTICES)?;
        let mut mesh = Self { resolution, rims: Vec::new(), faces: Vec::new() };
        let mut sewing = Sewing::default();
        let (mut rim_ends, count) = (Vec::new(), surface.patches().len());
        let all = surface.patches().iter().zip(surface.boundaries()).zip(Evaluator::all(&surface)?);
        for ((patch, curves), evaluator) in all {
            // A lone patch with a side at infinity has no exact boundary, and is left unsewn.
            let curves = if count == 1 { curves.unwrap_or_default() } else { curves? };
            let (evaluator, rings) = (adapt(evaluator), Rings::new(patch.domain(), resolution)?);
            let mut face = Face {
                patch: owners[mesh.faces.len()],
                evaluator,
                rings,
                rim: Vec::new(),
                first: 0,
                flipped: false,
            };
            sewing.uses.push(Vec::new());
            let vertices = face.vertices(&face.rings.points(resolution).collect_vec())?;
            for (side, vertices) in vertices.chunks(resolution).enumerate() {
                face.rim.extend(sewing.side(curves.get(side), vertices, &mut mesh.rims));
            }
            mesh.faces.push(face);
            rim_ends.push(mesh.rims.len());
        }
        let rough =
            |k: usize| outline(&mesh.faces[k].evaluator, surface.patches()[k].domain(), count);
        let flipped = Shells::new(&sewing.uses, rough)?.out_of_material();
        let own_rims = [0].into_iter().chain(rim_ends).tuple_windows();
        for ((face, flipped), (start, end)) in mesh.faces.iter_mut().zip(flipped).zip(own_rims) {
            face.flipped = flipped;
            mesh.rims[start..end].iter_mut().for_each(|vertex| *vertex = face.turned(*vertex));
        }
        let mut first = mesh.rims.len();
        for face in &mut mesh.faces {
            (face.first, first) = (first, first + face.rings.before(resolution));
        }
        Ok(mesh)
    }

    pub(crate) fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// Returns the number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.rims.len()
            + self.faces.iter().map(|face| face.rings.before(self.resolution)).sum::<usize>()
    }

    /// Returns the number of triangles.
    pub fn triangle_count(&self) -> usize {
        let count = |face: &Face| {
            face.rings.len(1) * (self.resolution - 1).pow(2)
                + face.triangles(self.resolution).count()
        };
        self.faces.iter().map(count).sum()
    }

    /// Hands all vertices to `visit` in order, some thousands at a time.
    pub fn for_each_vertex(&self, mut visit: impl FnMut(&[Vertex]) -> Result<()>) -> Result<()> {
        visit(&self.rims)?;
        for face in &self.faces {
            let inner = (0..self.resolution).flat_map(|ring| face.rings.points(ring));
            for points in &inner.chunks(BATCH) {
                let mut vertices = face.vertices(&points.collect_vec())?;
                vertices.iter_mut().for_each(|vertex| *vertex = face.turned(*vertex));
                visit(&vertices)?;
            }
        }
        Ok(())
    }

    /// Returns the triangles as positions among the vertices, counter-clockwise about the normal.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        let of = |face| {
            (1..=self.resolution).flat_map(move |ring| {
                Face::triangles(face, ring)
                    .map(move |corners| corners.map(|corner| face.index(corner)))
            })
        };
        self.faces.iter().flat_map(of)
    }

    /// Hands the corners of [`Self::triangles`] to `visit` in order, a ring at a time.
    pub fn for_each_triangle(
        &self,
        mut visit: impl FnMut(&[[[f64; 3]; 3]]) -> Result<()>,
    ) -> Result<()> {
        for face in &self.faces {
            let positions = |ring: usize| -> Result<Vec<Vector>> {
                if ring == self.resolution {
                    return Ok(face.rim.iter().map(|&vertex| self.rims[vertex].position).collect());
                }
                face.evaluator.positions_at(&face.rings.points(ring).collect_vec())
            };
            let mut inner = positions(0)?;
            for ring in 1..=self.resolution {
                let outer = positions(ring)?;
                let at = |(k, j): (usize, usize)| if k == ring { outer[j] } else { inner[j] };
                visit(&face.triangles(ring).map(|corners| corners.map(at)).collect_vec())?;
                inner = outer;
            }
        }
        Ok(())
    }
}

/// Gives each exact corner and each exact curve one set of vertices.
#[derive(Default)]
struct Sewing {
    corners: Register,
    curves: Register,
    corner_vertices: Vec<usize>,
    /// For each curve, its inner vertices in the direction that its group stands for.
    curve_vertices: Vec<Vec<usize>>,
    /// The curves of each face so far.
    uses: Vec<Vec<Use>>,
}

impl Sewing {
    /// The vertices of one side without its end, adding those to `all` that are new.
    fn side(
        &mut self,
        curve: Option<&Vec<Vec<Number>>>,
        vertices: &[Vertex],
        all: &mut Vec<Vertex>,
    ) -> Vec<usize> {
        let mut add = |vertices: &[Vertex]| {
            all.extend(vertices);
            (all.len() - vertices.len()..all.len()).collect_vec()
        };
        let Some(curve) = curve else { return add(vertices) };
        let (corner, is_new) = self.corners.enter(project(&curve[0]).unwrap_or_default());
        if is_new {
            self.corner_vertices.extend(add(&vertices[..1]));
        }
        let start = self.corner_vertices[corner];
        if is_collapsed(curve) {
            return vec![start; vertices.len()];
        }
        let (group, is_new, reversed) = self.curves.enter_curve(curve);
        self.uses.last_mut().into_iter().for_each(|uses| uses.push((group, !reversed)));
        let directed =
            |inner: Vec<usize>| if reversed { inner.into_iter().rev().collect() } else { inner };
        if is_new {
            self.curve_vertices.push(directed(add(&vertices[1..])));
        }
        [vec![start], directed(self.curve_vertices[group].clone())].concat()
    }
}
