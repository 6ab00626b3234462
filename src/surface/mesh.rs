//! Oriented polygon meshes with rims and creases.

use std::collections::BTreeMap;

use foldhash::HashMap;
use itertools::Itertools;

use crate::cancel::checkpoint;
use crate::number::linear::{combine, mean};
use crate::number::{Number, Rational};

/// An oriented polygon mesh with exact vertices. It may be open, and have creases and corners.
#[derive(Clone, Debug)]
pub struct ControlMesh {
    pub(super) vertices: Vec<Vec<Number>>,
    pub(super) faces: Vec<Vec<usize>>,
    /// The corner at which each directed edge starts.
    corners: HashMap<[usize; 2], Corner>,
    pub(crate) tags: Tags,
    pub(super) repairs: Vec<String>,
}

/// The sharpness of edges, by their vertices in order, and of vertices, each as a pair of itself.
#[derive(Clone, Debug)]
pub(crate) struct Tags {
    pub sharpness: BTreeMap<[usize; 2], Number>,
    /// From here on a tag is sharp, and below it has no effect.
    pub threshold: Number,
}

impl Default for Tags {
    /// OpenSubdiv's threshold.
    fn default() -> Self {
        Self { sharpness: BTreeMap::new(), threshold: 10.into() }
    }
}

impl Tags {
    pub(crate) fn set(&mut self, [a, b]: [usize; 2], sharpness: Number) {
        self.sharpness.insert([a.min(b), a.max(b)], sharpness);
    }

    pub(super) fn get(&self, [a, b]: [usize; 2]) -> Option<&Number> {
        self.sharpness.get(&[a.min(b), a.max(b)])
    }

    pub(super) fn is_sharp(&self, pair: [usize; 2]) -> bool {
        self.get(pair).is_some_and(|own| own.is_positive() && own.compare(&self.threshold).is_ge())
    }

    pub(super) fn sharpen(&mut self, pair: [usize; 2]) {
        let sharpness =
            if self.threshold.is_zero() { Number::one() } else { self.threshold.clone() };
        self.set(pair, sharpness);
    }

    pub(super) fn emptied(&self) -> Self {
        Self { sharpness: BTreeMap::new(), threshold: self.threshold.clone() }
    }
}

/// A face and a place in its list of vertices. It also stands for the edge that starts there.
pub(super) type Corner = (usize, usize);

/// What the surface does at a vertex.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Smooth,
    /// A crease ends.
    Dart,
    /// A crease or the rim passes through.
    Crease,
    Corner,
}

/// The corners at a vertex from one sharp edge to the next, or all of them; counter-clockwise.
pub(super) struct Sector {
    pub vertex: usize,
    pub kind: Kind,
    pub corners: Vec<Corner>,
}

impl ControlMesh {
    /// Returns this mesh with tags sharp from this sharpness on, instead of from 10.
    pub fn sharp_from(mut self, sharpness: Rational) -> Self {
        self.tags.threshold = sharpness.into();
        self
    }

    /// Returns a note on each repair, and on whatever is taken as smooth or ignored.
    pub fn notes(&self) -> Vec<String> {
        crate::Dialect::stored(self.remarks())
    }

    /// [`Self::notes`] for a front end to spell.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let tags = self.tags.sharpness.iter();
        let soft = tags.filter(|(pair, own)| own.is_positive() && !self.tags.is_sharp(**pair));
        let (vertices, edges): (Vec<_>, Vec<_>) = soft.partition(|([a, b], _)| a == b);
        let soft = (vertices.len() + edges.len() > 0).then(|| {
            format!(
                "{} creased edges and {} corners have a sharpness below {}, and are taken as smooth; ‹sharpness› moves that threshold",
                edges.len(),
                vertices.len(),
                self.tags.threshold
            )
        });
        let tips = Some(self.tips().len()).filter(|&count| count > 0).map(|count| {
            format!("{count} sharp corners lie on no crease that goes on, so their edges are creased for part of their length")
        });
        self.repairs.iter().cloned().chain(soft).chain(tips).collect()
    }

    #[doc(hidden)]
    pub fn vertices(&self) -> &[Vec<Number>] {
        &self.vertices
    }

    #[doc(hidden)]
    pub fn faces(&self) -> &[Vec<usize>] {
        &self.faces
    }

    pub(super) fn connected(
        vertices: Vec<Vec<Number>>,
        faces: Vec<Vec<usize>>,
        tags: Tags,
    ) -> Self {
        let mut mesh =
            Self { vertices, faces, corners: HashMap::default(), tags, repairs: Vec::new() };
        mesh.corners = mesh.all_corners().map(|corner| (mesh.edge(corner), corner)).collect();
        mesh
    }

    pub(super) fn all_corners(&self) -> impl Iterator<Item = Corner> {
        let faces = self.faces.iter().enumerate();
        faces.flat_map(|(face, vertices)| (0..vertices.len()).map(move |place| (face, place)))
    }

    pub(super) fn step(&self, (face, place): Corner, steps: isize) -> Corner {
        checkpoint();
        (face, (place as isize + steps).rem_euclid(self.faces[face].len() as isize) as usize)
    }

    pub(super) fn edge(&self, corner: Corner) -> [usize; 2] {
        [corner, self.step(corner, 1)].map(|(face, place)| self.faces[face][place])
    }

    /// The corner at which the same edge starts in the other face, unless the edge is open.
    pub(super) fn twin(&self, corner: Corner) -> Option<Corner> {
        let [a, b] = self.edge(corner);
        self.corners.get(&[b, a]).copied()
    }

    /// [`Self::twin`], unless the edge is sharp.
    pub(super) fn across(&self, corner: Corner) -> Option<Corner> {
        self.twin(corner).filter(|_| !self.tags.is_sharp(self.edge(corner)))
    }

    /// The corners at each vertex, counter-clockwise as far as `cross` leads over edges, in the
    /// vertices' order.
    pub(super) fn fans(&self, cross: impl Fn(Corner) -> Option<Corner>) -> Vec<Vec<Corner>> {
        let mut is_seen = self.faces.iter().map(|face| vec![false; face.len()]).collect_vec();
        let (starts, mut fans) =
            (self.all_corners().filter(|&corner| cross(corner).is_none()), Vec::new());
        for first in starts.chain(self.all_corners()) {
            if !is_seen[first.0][first.1] {
                let next =
                    |&corner: &Corner| cross(self.step(corner, -1)).filter(|&next| next != first);
                let fan = std::iter::successors(Some(first), next).collect_vec();
                fan.iter().for_each(|&(face, place)| is_seen[face][place] = true);
                fans.push(fan);
            }
        }
        fans.sort_by_key(|fan| self.edge(fan[0])[0]);
        fans
    }

    pub(super) fn sectors(&self) -> Vec<Sector> {
        let fans = self.fans(|corner| self.across(corner));
        let at_vertex = |fans: &[Vec<Corner>]| {
            let vertex = self.edge(fans[0][0])[0];
            let is_open = fans.iter().any(|fan| self.twin(fan[0]).is_none());
            let sharp = fans.iter().filter(|fan| self.across(fan[0]).is_none()).count()
                + usize::from(is_open);
            let is_corner = self.tags.is_sharp([vertex; 2]) || is_open && fans[0].len() == 1;
            let kind = match sharp {
                0 => Kind::Smooth,
                1 => Kind::Dart,
                2 if !is_corner => Kind::Crease,
                _ => Kind::Corner,
            };
            fans.iter().map(|fan| Sector { vertex, kind, corners: fan.clone() }).collect_vec()
        };
        fans.chunk_by(|a, b| self.edge(a[0])[0] == self.edge(b[0])[0]).flat_map(at_vertex).collect()
    }

    /// The vertices that are tagged as corners, but have at most one sharp edge.
    pub(super) fn tips(&self) -> Vec<Sector> {
        let is_tip = |own: &Sector| {
            matches!(own.kind, Kind::Smooth | Kind::Dart) && self.tags.is_sharp([own.vertex; 2])
        };
        if self.tags.sharpness.is_empty() {
            return Vec::new();
        }
        self.sectors().into_iter().filter(is_tip).collect()
    }

    /// For each face, the first one that it hangs together with.
    pub(super) fn parts(&self) -> Vec<usize> {
        let mut parts = vec![usize::MAX; self.faces.len()];
        for first in 0..parts.len() {
            let mut pending = vec![first];
            while let Some(face) = pending.pop() {
                if parts[face] == usize::MAX {
                    parts[face] = first;
                    let twins =
                        (0..self.faces[face].len()).filter_map(|place| self.twin((face, place)));
                    pending.extend(twins.map(|twin| twin.0));
                }
            }
        }
        parts
    }

    /// The far ends of a sector's first edge and of its last.
    pub(super) fn ends(&self, Sector { corners, .. }: &Sector) -> [usize; 2] {
        [self.edge(corners[0])[1], self.edge(self.step(corners[corners.len() - 1], -1))[0]]
    }

    pub(super) fn position(&self, corner: Corner) -> &[Number] {
        &self.vertices[self.edge(corner)[0]]
    }

    pub(super) fn midpoint(&self, corner: Corner) -> Vec<Number> {
        mean(self.edge(corner).map(|vertex| &self.vertices[vertex]))
    }

    /// The point a fraction of the way from one vertex to another.
    pub(super) fn along(&self, [from, to]: [usize; 2], t: Number) -> Vec<Number> {
        combine([(Number::one().minus(&t), &self.vertices[from][..]), (t, &self.vertices[to][..])])
    }

    pub(super) fn centroids(&self) -> Vec<Vec<Number>> {
        let centroid = |face: &Vec<usize>| mean(face.iter().map(|&vertex| &self.vertices[vertex]));
        self.faces.iter().map(centroid).collect()
    }

    /// For each corner, the point a fraction `t` of the way to its face's centroid, bilinearly
    /// between the midpoints of its two edges.
    pub(super) fn insets(&self, t: &Number) -> Vec<Vec<Vec<Number>>> {
        let rest = Number::one().minus(t);
        let [near, side, far] = [rest.times(&rest), rest.times(t), t.times(t)];
        let in_face = |(face, centroid): (usize, Vec<Number>)| {
            let middles =
                (0..self.faces[face].len()).map(|place| self.midpoint((face, place))).collect_vec();
            let inset = |place: usize| {
                let (before, after) = (&middles[self.step((face, place), -1).1], &middles[place]);
                combine([
                    (near.clone(), self.position((face, place))),
                    (side.clone(), before),
                    (side.clone(), after),
                    (far.clone(), &centroid),
                ])
            };
            (0..middles.len()).map(inset).collect()
        };
        self.centroids().into_iter().enumerate().map(in_face).collect()
    }
}
