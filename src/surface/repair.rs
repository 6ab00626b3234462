//! From a mesh as a modeller saved it to an oriented manifold.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::mesh::{Corner, Tags};
use super::{ControlMesh, Register};
use crate::cancel::checkpoint;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::{Result, limits};

/// A mesh that has not been checked.
#[derive(Default)]
pub(crate) struct Draft {
    pub vertices: Vec<Vec<Number>>,
    pub faces: Vec<Vec<usize>>,
    pub tags: Tags,
    /// The faces to leave out.
    pub holes: Vec<usize>,
    pub notes: Vec<String>,
}

/// The first few of some positions, counted from 1.
fn listed(positions: &[usize]) -> String {
    positions.iter().take(5).map(|k| k + 1).join(", ")
        + if positions.len() > 5 { ", …" } else { "" }
}

impl Draft {
    fn check_faces(&self) -> Result<()> {
        ensure!(!self.faces.is_empty(), "the mesh has no faces");
        ensure!(self.vertices.iter().all(|vertex| vertex.len() == 3), "a vertex needs x, y and z");
        Number::matching_field(self.vertices.iter().flatten())?;
        for (face, number) in self.faces.iter().zip(1..) {
            ensure!(face.len() >= 3, "face {number} has fewer than 3 vertices");
            let what = format_args!("the number of sides of face {number}");
            limits::check(what, face.len(), limits::SIDES)?;
            let count = self.vertices.len();
            ensure!(
                face.iter().all(|&vertex| vertex < count),
                "face {number} names a vertex past the last, {count}"
            );
            ensure!(face.iter().all_unique(), "face {number} repeats a vertex");
        }
        Ok(())
    }

    /// The faces at each edge, each with whether it runs from the lower vertex to the higher.
    fn edges(&self) -> BTreeMap<[usize; 2], Vec<(usize, bool)>> {
        let mut edges = BTreeMap::<_, Vec<_>>::new();
        for (face, vertices) in self.faces.iter().enumerate() {
            checkpoint();
            for (&a, &b) in vertices.iter().circular_tuple_windows() {
                edges.entry([a.min(b), a.max(b)]).or_default().push((face, a < b));
            }
        }
        edges
    }

    /// Joins each two open edges that lie on each other. Closed parts that touch stay apart.
    fn weld(&mut self) {
        let (mut places, mut groups) = (Register::default(), BTreeMap::<_, Vec<_>>::new());
        for (edge, _) in self.edges().into_iter().filter(|(_, users)| users.len() == 1) {
            let mut ends =
                edge.map(|vertex| (places.enter(self.vertices[vertex].clone()).0, vertex));
            ends.sort_unstable();
            groups.entry(ends.map(|end| end.0)).or_default().push(ends.map(|end| end.1));
        }
        let mut joined = (0..self.vertices.len()).collect_vec();
        let root = |joined: &[usize], mut vertex: usize| {
            while joined[vertex] != vertex {
                vertex = joined[vertex];
            }
            vertex
        };
        for (_, edges) in groups.iter().filter(|([a, b], edges)| a != b && edges.len() == 2) {
            for pair in edges[0].into_iter().zip(edges[1]) {
                let [a, b] = [pair.0, pair.1].map(|vertex| root(&joined, vertex));
                joined[a.max(b)] = a.min(b);
            }
        }
        let joined = (0..joined.len()).map(|vertex| root(&joined, vertex)).collect_vec();
        let welded = (0..joined.len()).filter(|&vertex| joined[vertex] != vertex).collect_vec();
        self.faces.iter_mut().flatten().for_each(|vertex| *vertex = joined[*vertex]);
        for (pair, sharpness) in std::mem::take(&mut self.tags.sharpness) {
            self.tags
                .set(pair.map(|vertex| joined.get(vertex).copied().unwrap_or(vertex)), sharpness);
        }
        if !welded.is_empty() {
            let (count, list) = (welded.len(), listed(&welded));
            self.notes
                .push(format!("{count} vertices were welded to others across open edges: {list}"));
        }
    }

    /// Turns the faces of each part that are wound against most of it.
    fn orient(&mut self) -> Result<()> {
        let (edges, mut is_turned, mut turned) =
            (self.edges(), vec![None; self.faces.len()], Vec::new());
        let named =
            |[a, b]: [usize; 2]| format!("the edge between vertices {} and {}", a + 1, b + 1);
        if let Some((&edge, users)) = edges.iter().find(|(_, users)| users.len() > 2) {
            let faces = users.iter().map(|(face, _)| face + 1).join(", ");
            let edge = named(edge);
            return Err(invalid!("the mesh is not a manifold: {edge} has the faces {faces}"));
        }
        for first in 0..self.faces.len() {
            let (mut part, mut done) =
                (Vec::from_iter(is_turned[first].is_none().then_some(first)), 0);
            is_turned[first].get_or_insert(false);
            while let Some(&face) = part.get(done) {
                for (&a, &b) in self.faces[face].iter().circular_tuple_windows() {
                    checkpoint();
                    let [one, other] = edges[&[a.min(b), a.max(b)]][..] else { continue };
                    let next = one.0 + other.0 - face;
                    let wanted = is_turned[face].map(|own| own ^ (one.1 == other.1));
                    part.extend(is_turned[next].is_none().then_some(next));
                    is_turned[next] = is_turned[next].or(wanted);
                    ensure!(
                        is_turned[next] == wanted,
                        "the mesh has only one side, like a Möbius strip; it turns over at {}",
                        named([a, b])
                    );
                }
                done += 1;
            }
            let (against, with): (Vec<_>, Vec<_>) =
                part.into_iter().partition(|&face| is_turned[face] == Some(true));
            turned.extend(if against.len() <= with.len() { against } else { with });
        }
        turned.sort_unstable();
        turned.iter().for_each(|&face| self.faces[face].reverse());
        if !turned.is_empty() {
            let (count, list) = (turned.len(), listed(&turned));
            self.notes.push(format!(
                "{count} faces were wound against their neighbours, and were turned: {list}"
            ));
        }
        let sharpness = &mut self.tags.sharpness;
        let count = sharpness.len();
        sharpness
            .retain(|&[a, b], _| a == b && a < self.vertices.len() || edges.contains_key(&[a, b]));
        let lost = count - sharpness.len();
        if lost > 0 {
            self.notes
                .push(format!("{lost} tags name no edge or vertex of the mesh, and are ignored"));
        }
        Ok(())
    }

    pub(crate) fn finished(mut self) -> Result<ControlMesh> {
        self.check_faces()?;
        self.weld();
        self.check_faces()?;
        self.orient()?;
        let Self { vertices, faces, tags, holes, mut notes } = self;
        let mut mesh = ControlMesh::connected(vertices, faces, tags);
        let fans = mesh.fans(|corner| mesh.twin(corner));
        let ends = |fan: &[Corner]| mesh.edge(fan[0]).map(|vertex| vertex + 1);
        for pair in fans.windows(2) {
            let [vertex, next] = ends(&pair[0]);
            ensure!(
                vertex != ends(&pair[1])[0],
                "the mesh is not a manifold: separate sheets touch at vertex {vertex}, one with the edge to vertex {next}"
            );
        }
        for fan in &fans {
            let [vertex, _] = ends(fan);
            let what = format_args!("the number of edges at vertex {vertex}");
            limits::check(what, fan.len(), limits::SIDES)?;
        }
        if !holes.is_empty() {
            let count = mesh.faces.len();
            mesh = mesh.without(&holes)?;
            let lost = count - mesh.faces.len();
            notes.push(format!("{lost} faces are tagged as holes, and are left out"));
        }
        mesh.repairs = notes;
        Ok(mesh)
    }
}

impl ControlMesh {
    /// Returns the mesh with these vertices, and faces that list them counter-clockwise from
    /// outside, by position from 0. Vertices of no face are ignored.
    ///
    /// Open edges that lie on each other are welded, and faces that are wound against their
    /// neighbours are turned; [`Self::notes`] says so. Fails on what is then no manifold, naming the
    /// edge or vertex. Messages count vertices and faces from 1, as OBJ files do.
    pub fn new(vertices: Vec<Vec<Number>>, faces: Vec<Vec<usize>>) -> Result<Self> {
        Draft { vertices, faces, ..Draft::default() }.finished()
    }

    /// Returns [`Self::new`] with the sharpness of some edges, or of vertices as pairs of themselves,
    /// and without the faces that are `holes`.
    #[doc(hidden)]
    pub fn tagged(
        vertices: Vec<Vec<Number>>,
        faces: Vec<Vec<usize>>,
        sharpness: Vec<([usize; 2], Number)>,
        holes: Vec<usize>,
    ) -> Result<Self> {
        let mut draft = Draft { vertices, faces, holes, ..Draft::default() };
        sharpness.into_iter().for_each(|(ends, value)| draft.tags.set(ends, value));
        draft.finished()
    }

    /// Where two holes touch, each of the sheets between them gets a vertex of its own.
    fn without(self, holes: &[usize]) -> Result<Self> {
        let mut faces = self.faces.into_iter().map(Some).collect_vec();
        for &hole in holes {
            ensure!(hole < faces.len(), "the hole {hole} is past the last face; tags count from 0");
            faces[hole] = None;
        }
        let mesh = Self::connected(self.vertices, faces.into_iter().flatten().collect(), self.tags);
        ensure!(!mesh.faces.is_empty(), "all faces are tagged as holes");
        let (mut vertices, mut faces, mut tags) =
            (mesh.vertices.clone(), mesh.faces.clone(), mesh.tags.clone());
        for (before, fan) in mesh.fans(|corner| mesh.twin(corner)).iter().tuple_windows() {
            if mesh.edge(before[0])[0] == mesh.edge(fan[0])[0] {
                fan.iter().for_each(|&(face, place)| faces[face][place] = vertices.len());
                vertices.push(mesh.position(fan[0]).to_vec());
            }
        }
        for corner in mesh.all_corners() {
            let moved = [corner, mesh.step(corner, 1)].map(|(face, place)| faces[face][place]);
            if let Some(sharpness) = mesh.tags.get(mesh.edge(corner)) {
                tags.set(moved, sharpness.clone());
            }
        }
        Ok(Self::connected(vertices, faces, tags))
    }
}
