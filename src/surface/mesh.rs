//! Closed polygon meshes, and their subdivision.

use std::collections::HashMap;

use itertools::Itertools;

use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::number::linear::{combine, mean};
use crate::{Result, limits};

/// A closed, oriented polygon mesh with exact vertices.
#[derive(Clone, Debug)]
pub struct ControlMesh {
    pub(super) vertices: Vec<Vec<Number>>,
    pub(super) faces: Vec<Vec<usize>>,
    /// The corner at which each directed edge starts.
    corners: HashMap<[usize; 2], Corner>,
}

/// A face and a place in its list of vertices. It also stands for the edge that starts there.
pub(super) type Corner = (usize, usize);

impl ControlMesh {
    /// Returns the mesh with these vertices, and faces that list them counter-clockwise from
    /// outside, by position from 0. Vertices of no face are ignored.
    ///
    /// Fails on an open or non-manifold mesh, naming the edge or vertex. Messages count vertices
    /// and faces from 1, as OBJ files do.
    pub fn new(vertices: Vec<Vec<Number>>, faces: Vec<Vec<usize>>) -> Result<Self> {
        ensure!(!faces.is_empty(), "the mesh has no faces");
        ensure!(vertices.iter().all(|vertex| vertex.len() == 3), "a vertex needs x, y and z");
        Number::matching_field(vertices.iter().flatten())?;
        for (face, number) in faces.iter().zip(1..) {
            ensure!(face.len() >= 3, "face {number} has fewer than 3 vertices");
            limits::check(
                format_args!("the number of sides of face {number}"),
                face.len(),
                limits::SIDES,
            )?;
            ensure!(
                face.iter().all(|&vertex| vertex < vertices.len()),
                "face {number} names a vertex past the last, {}",
                vertices.len()
            );
            ensure!(face.iter().all_unique(), "face {number} repeats a vertex");
        }
        let mesh = Self::connected(vertices, faces);
        mesh.check_edges()?;
        mesh.check_vertices().map(|()| mesh)
    }

    pub(crate) fn vertices(&self) -> &[Vec<Number>] {
        &self.vertices
    }

    pub(crate) fn faces(&self) -> &[Vec<usize>] {
        &self.faces
    }

    fn connected(vertices: Vec<Vec<Number>>, faces: Vec<Vec<usize>>) -> Self {
        let mut mesh = Self { vertices, faces, corners: HashMap::new() };
        mesh.corners = mesh.all_corners().map(|corner| (mesh.edge(corner), corner)).collect();
        mesh
    }

    fn check_edges(&self) -> Result<()> {
        let uses = self
            .all_corners()
            .into_group_map_by(|&corner| self.edge(corner).into_iter().sorted().collect_vec());
        for corner in self.all_corners() {
            let [a, b] = self.edge(corner);
            let (users, edge) = (
                &uses[&vec![a.min(b), a.max(b)]],
                format!("the edge between vertices {} and {}", a + 1, b + 1),
            );
            let faces = users.iter().map(|(face, _)| face + 1).join(", ");
            ensure!(users.len() > 1, "the mesh is open: {edge} has only face {faces}");
            ensure!(users.len() < 3, "the mesh is not a manifold: {edge} has the faces {faces}");
            ensure!(
                self.corners.contains_key(&[b, a]),
                "the faces {faces} run the same way along {edge}; reverse one of them"
            );
        }
        Ok(())
    }

    fn check_vertices(&self) -> Result<()> {
        let counts = self.faces.iter().flatten().counts();
        for fan in self.fans() {
            let [vertex, next] = self.edge(fan[0]).map(|vertex| vertex + 1);
            if fan.len() < counts[&(vertex - 1)] {
                return Err(invalid!(
                    "the mesh is not a manifold: separate sheets touch at vertex {vertex}, one with the edge to vertex {next}"
                ));
            }
            ensure!(
                fan.len() >= 3,
                "vertex {vertex} has only 2 edges, one to vertex {next}; it needs 3"
            );
            limits::check(
                format_args!("the number of edges at vertex {vertex}"),
                fan.len(),
                limits::SIDES,
            )?;
        }
        Ok(())
    }

    pub(super) fn all_corners(&self) -> impl Iterator<Item = Corner> {
        self.faces
            .iter()
            .enumerate()
            .flat_map(|(face, vertices)| (0..vertices.len()).map(move |place| (face, place)))
    }

    pub(super) fn step(&self, (face, place): Corner, steps: isize) -> Corner {
        (face, (place as isize + steps).rem_euclid(self.faces[face].len() as isize) as usize)
    }

    pub(super) fn edge(&self, corner: Corner) -> [usize; 2] {
        [corner, self.step(corner, 1)].map(|(face, place)| self.faces[face][place])
    }

    /// The corner at which the same edge starts in the other face.
    pub(super) fn twin(&self, corner: Corner) -> Corner {
        let [a, b] = self.edge(corner);
        self.corners[&[b, a]]
    }

    /// The corners at one vertex, counter-clockwise.
    pub(super) fn fan(&self, first: Corner) -> Vec<Corner> {
        std::iter::successors(Some(first), |&corner| {
            Some(self.twin(self.step(corner, -1))).filter(|&next| next != first)
        })
        .collect()
    }

    /// The fan of each vertex, in the vertices' order.
    pub(super) fn fans(&self) -> impl Iterator<Item = Vec<Corner>> {
        let firsts = self.all_corners().unique_by(|&corner| self.edge(corner)[0]);
        firsts.sorted_by_key(|&corner| self.edge(corner)[0]).map(|first| self.fan(first))
    }

    pub(super) fn position(&self, corner: Corner) -> &[Number] {
        &self.vertices[self.edge(corner)[0]]
    }

    pub(super) fn midpoint(&self, corner: Corner) -> Vec<Number> {
        mean(self.edge(corner).map(|vertex| &self.vertices[vertex]))
    }

    pub(super) fn centroids(&self) -> Vec<Vec<Number>> {
        self.faces
            .iter()
            .map(|face| mean(face.iter().map(|&vertex| &self.vertices[vertex])))
            .collect()
    }

    /// The point a fraction `t` of the way from a corner to its face's centroid, bilinearly
    /// between the midpoints of its two edges.
    pub(super) fn inset(&self, corner: Corner, centroid: &[Number], t: &Number) -> Vec<Number> {
        let (rest, [before, after]) =
            (Number::one().minus(t), [-1, 0].map(|steps| self.midpoint(self.step(corner, steps))));
        combine([
            (rest.times(&rest), self.position(corner)),
            (rest.times(t), &before),
            (rest.times(t), &after),
            (t.times(t), centroid),
        ])
    }

    fn check_growth(&self) -> Result<()> {
        limits::check(
            "the number of face corners after subdivision",
            4 * self.corners.len(),
            limits::TERMS,
        )
    }

    /// Returns one step of Catmull and Clark's subdivision, after which every face has four sides.
    pub fn catmull_clark(&self) -> Result<Self> {
        self.check_growth()?;
        let (centroids, mut vertices) = (self.centroids(), self.vertices.clone());
        for fan in self.fans() {
            let (n, midpoints) =
                (fan.len(), fan.iter().map(|&corner| self.midpoint(corner)).collect_vec());
            let (faces, edges) =
                (mean(fan.iter().map(|&(face, _)| &centroids[face])), mean(&midpoints));
            let terms = [
                (Number::ratio(1, n), &faces[..]),
                (Number::ratio(2, n), &edges[..]),
                (Number::ratio(n - 3, n), self.position(fan[0])),
            ];
            vertices[self.edge(fan[0])[0]] = combine(terms);
        }
        let mut on_edge = HashMap::new();
        for corner in self.all_corners().filter(|&corner| corner < self.twin(corner)) {
            let twin = self.twin(corner);
            on_edge.extend([(corner, vertices.len()), (twin, vertices.len())]);
            vertices.push(mean([
                self.position(corner),
                self.position(twin),
                &centroids[corner.0],
                &centroids[twin.0],
            ]));
        }
        let quad = |corner: Corner| {
            vec![
                self.edge(corner)[0],
                on_edge[&corner],
                vertices.len() + corner.0,
                on_edge[&self.step(corner, -1)],
            ]
        };
        let faces = self.all_corners().map(quad).collect();
        Ok(Self::connected([vertices, centroids].concat(), faces))
    }

    /// Returns one step of Doo and Sabin's subdivision, after which every vertex has four edges.
    ///
    /// Each new point is the mean of a corner, its edges' midpoints and its face's centroid. That
    /// form of the rule is the usual one on quadrilaterals, and keeps all points rational.
    pub fn doo_sabin(&self) -> Result<Self> {
        self.check_growth()?;
        let (centroids, number) =
            (self.centroids(), self.all_corners().zip(0..).collect::<HashMap<_, usize>>());
        let vertices = self
            .all_corners()
            .map(|corner| self.inset(corner, &centroids[corner.0], &Number::ratio(1, 2)))
            .collect();
        let shrunk = self
            .all_corners()
            .chunk_by(|corner| corner.0)
            .into_iter()
            .map(|(_, face)| face.collect_vec())
            .collect_vec();
        let edges = self.all_corners().filter(|&corner| corner < self.twin(corner));
        let strips = edges.map(|corner| {
            vec![self.step(corner, 1), corner, self.step(self.twin(corner), 1), self.twin(corner)]
        });
        let faces = shrunk.into_iter().chain(strips).chain(self.fans());
        Ok(Self::connected(
            vertices,
            faces.map(|face| face.iter().map(|corner| number[corner]).collect()).collect(),
        ))
    }
}
