//! Faces that hang together: which way they face, and which closed shells are cavities in others.

use itertools::Itertools;

use super::Evaluator;
use super::rings::Rings;
use crate::Result;
use crate::domain::Polygon;
use crate::vector::{Vector, bounds, cross, dot, length, sub};

/// A rough mesh of a patch, which faces along du × dv. Among many `faces` its corners show enough.
pub(crate) fn outline(
    evaluator: &Evaluator,
    domain: &Polygon,
    faces: usize,
) -> Result<Vec<[Vector; 3]>> {
    let rings = Rings::new(domain, if faces > 20_000 { 1 } else { 4 })?;
    let positions = evaluator.positions_at(&rings.all_points().collect_vec())?;
    Ok(rings.all_triangles().map(|corners| corners.map(|k| positions[k])).collect())
}

/// A face's use of an edge: which edge, and whether the face runs along it in the edge's own direction.
pub(crate) type Use = (usize, bool);

/// Faces that hang together.
#[derive(Debug)]
pub(crate) struct Shell {
    pub faces: Vec<usize>,
    pub closed: bool,
    /// The shell of the solid in which this one is a cavity.
    pub cavity_of: Option<usize>,
}

/// The shells of a surface.
#[derive(Debug, Default)]
pub(crate) struct Shells {
    pub all: Vec<Shell>,
    /// For each face, whether it must be turned over to agree with its neighbours and, in a closed
    /// shell, to face away from what that encloses.
    pub flipped: Vec<bool>,
}

impl Shells {
    /// `faces` lists each face's edges, and `triangles` gives a rough mesh of one.
    pub(crate) fn new(
        faces: &[Vec<Use>],
        triangles: impl Fn(usize) -> Result<Vec<[Vector; 3]>>,
    ) -> Result<Self> {
        let mut shells = Self::connected(faces);
        let mut bodies = Vec::new();
        for (index, shell) in shells.all.iter().enumerate().filter(|(_, shell)| shell.closed) {
            let mut mesh = Vec::new();
            for &face in &shell.faces {
                let turn = |[a, b, c]: [Vector; 3]| {
                    if shells.flipped[face] { [a, c, b] } else { [a, b, c] }
                };
                mesh.extend(triangles(face)?.into_iter().map(turn));
            }
            let body = Body::new(index, mesh);
            shell.faces.iter().for_each(|&face| shells.flipped[face] ^= body.volume < 0.0);
            bodies.push(body);
        }
        bodies.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
        // A cavity lies inside a solid and is wound against it. One wound alike is a solid of its own.
        for (rank, body) in bodies.iter().enumerate() {
            let around = bodies[..rank].iter().rfind(|outer| outer.encloses(body));
            let solid = around.filter(|outer| shells.all[outer.shell].cavity_of.is_none());
            let opposite = solid.filter(|outer| (outer.volume < 0.0) != (body.volume < 0.0));
            shells.all[body.shell].cavity_of = opposite.map(|outer| outer.shell);
        }
        Ok(shells)
    }

    /// Groups the faces, and turns each the way of its shell's first.
    fn connected(faces: &[Vec<Use>]) -> Self {
        let uses = faces.iter().enumerate().flat_map(|(face, uses)| {
            uses.iter().map(move |&(edge, forwards)| (edge, (face, forwards)))
        });
        let users = uses.into_group_map();
        let (mut flipped, mut all) = (vec![None; faces.len()], Vec::new());
        for first in 0..faces.len() {
            if flipped[first].is_some() {
                continue;
            }
            flipped[first] = Some(false);
            let closed = !faces[first].is_empty();
            let (mut shell, mut done) = (Shell { faces: vec![first], closed, cavity_of: None }, 0);
            while let Some(&face) = shell.faces.get(done) {
                for (edge, _) in &faces[face] {
                    let [a, b] = users[edge][..] else {
                        shell.closed = false;
                        continue;
                    };
                    // Neighbours that face the same way run along their edge in opposite directions.
                    let other = if a.0 == face { b.0 } else { a.0 };
                    let wanted = flipped[face].map(|own| own ^ (a.1 == b.1));
                    if flipped[other].is_none() {
                        flipped[other] = wanted;
                        shell.faces.push(other);
                    }
                    shell.closed &= flipped[other] == wanted;
                }
                done += 1;
            }
            all.push(shell);
        }
        Self { all, flipped: flipped.into_iter().map(|face| face == Some(true)).collect() }
    }

    /// For each face, whether it must be turned over to face away from the material.
    pub(crate) fn out_of_material(&self) -> Vec<bool> {
        let mut flipped = self.flipped.clone();
        let cavities = self.all.iter().filter(|shell| shell.cavity_of.is_some());
        cavities.flat_map(|shell| &shell.faces).for_each(|&face| flipped[face] ^= true);
        flipped
    }
}

/// A closed shell, roughly.
struct Body {
    shell: usize,
    mesh: Vec<[Vector; 3]>,
    bounds: [Vector; 2],
    /// Negative if it faces inwards.
    volume: f64,
}

/// Points of one body that are tested against another.
const PROBES: usize = 32;

impl Body {
    fn new(shell: usize, mesh: Vec<[Vector; 3]>) -> Self {
        let bounds = bounds(mesh.iter().flatten().copied());
        let cone =
            |&[a, b, c]: &[Vector; 3]| dot(sub(a, bounds[0]), cross(sub(b, a), sub(c, a))) / 6.0;
        Self { shell, volume: mesh.iter().map(cone).sum(), mesh, bounds }
    }

    fn encloses(&self, other: &Self) -> bool {
        let is_within = |c: usize| {
            self.bounds[0][c] <= other.bounds[0][c] && other.bounds[1][c] <= self.bounds[1][c]
        };
        let mut probes = other.mesh.iter().step_by(other.mesh.len().div_ceil(PROBES).max(1));
        (0..3).all(is_within)
            && probes.all(|triangle| self.solid_angle(triangle[0]).abs() > std::f64::consts::TAU)
    }

    /// 4π inside and 0 outside (Van Oosterom and Strackee, "The solid angle of a plane triangle", 1983).
    fn solid_angle(&self, point: Vector) -> f64 {
        let angle = |triangle: &[Vector; 3]| {
            let [a, b, c] = triangle.map(|corner| sub(corner, point));
            let [x, y, z] = [a, b, c].map(length);
            let below = x * y * z + dot(a, b) * z + dot(b, c) * x + dot(c, a) * y;
            2.0 * libm::atan2(dot(a, cross(b, c)), below)
        };
        self.mesh.iter().map(angle).sum()
    }
}
