//! Subdivision of control meshes. A rim or a crease is refined as a curve, from its own vertices alone.

use std::collections::HashMap;

use itertools::Itertools;

use super::ControlMesh;
use super::mesh::{Corner, Kind, Sector};
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::{combine, mean};
use crate::{Result, limits};

impl ControlMesh {
    /// Fails if so many subdivisions would give too large a mesh.
    pub(super) fn check_growth(&self, steps: usize) -> Result<()> {
        let factor = 4_usize.saturating_pow(steps.min(64) as u32);
        let corners = self.all_corners().count().saturating_mul(factor);
        limits::check("the number of face corners after subdivision", corners, limits::MESH_CORNERS)
    }

    /// One corner for each edge.
    fn edge_corners(&self) -> impl Iterator<Item = Corner> {
        self.all_corners().filter(|&corner| self.twin(corner).is_none_or(|twin| corner < twin))
    }

    /// Returns one step of Catmull and Clark's subdivision, after which every face has four sides.
    pub fn catmull_clark(&self) -> Result<Self> {
        self.check_growth(1)?;
        let (centroids, mut vertices, mut tags) =
            (self.centroids(), self.vertices.clone(), self.tags.emptied());
        for sector @ Sector { vertex, kind, corners: fan } in &self.sectors() {
            let (n, own) = (fan.len() as i64, &self.vertices[*vertex][..]);
            vertices[*vertex] = match kind {
                _ if self.tags.is_sharp([*vertex; 2]) => own.to_vec(),
                Kind::Corner => own.to_vec(),
                Kind::Crease => mean(
                    self.ends(sector).map(|end| self.along([*vertex, end], Number::ratio(1, 4))),
                ),
                Kind::Smooth | Kind::Dart => {
                    let faces = mean(fan.iter().map(|&(face, _)| &centroids[face]));
                    let edges = mean(fan.iter().map(|&corner| self.midpoint(corner)));
                    let shares = [1, 2, n - 3].map(|share| Number::ratio(share, n));
                    combine(shares.into_iter().zip([&faces[..], &edges[..], own]))
                }
            };
            if let Some(sharpness) = self.tags.get([*vertex; 2]) {
                tags.set([*vertex; 2], sharpness.clone());
            }
        }
        let mut on_edge = HashMap::new();
        for corner in self.edge_corners() {
            let (ends, middle) = (self.edge(corner), vertices.len());
            on_edge.insert(corner, middle);
            on_edge.extend(self.twin(corner).map(|twin| (twin, middle)));
            if let Some(sharpness) = self.tags.get(ends) {
                ends.into_iter().for_each(|end| tags.set([end, middle], sharpness.clone()));
            }
            vertices.push(match self.across(corner) {
                Some(twin) => {
                    let faces = [corner, twin].map(|(face, _)| &centroids[face][..]);
                    mean([self.position(corner), self.position(twin), faces[0], faces[1]])
                }
                None => self.midpoint(corner),
            });
        }
        let quad = |corner: Corner| {
            let (after, before) = (on_edge[&corner], on_edge[&self.step(corner, -1)]);
            vec![self.edge(corner)[0], after, vertices.len() + corner.0, before]
        };
        let faces = self.all_corners().map(quad).collect();
        Ok(Self::connected([vertices, centroids].concat(), faces, tags))
    }

    /// Returns one step of Doo and Sabin's subdivision, after which every smooth vertex has four edges.
    ///
    /// Each new point is the mean of a corner, its edges' midpoints and its face's centroid. That
    /// form of the rule is the usual one on quadrilaterals, and keeps all points rational. Rims and
    /// creases follow Chaikin's rule, and get a row of faces along them.
    pub fn doo_sabin(&self) -> Result<Self> {
        if let Some(simpler) = self.simplified()? {
            return simpler.doo_sabin();
        }
        self.check_growth(1)?;
        let (mut vertices, mut faces, mut tags) =
            (Vec::new(), Vec::<Vec<usize>>::new(), self.tags.emptied());
        for insets in self.insets(&Number::ratio(1, 2)) {
            faces.push((vertices.len()..vertices.len() + insets.len()).collect());
            vertices.extend(insets);
        }
        let firsts = faces.iter().map(|face| face[0]).collect_vec();
        let (number, mut known) = (|(face, place): Corner| firsts[face] + place, HashMap::new());
        // The new point on a sharp edge near its first vertex, or for a pair of one vertex that itself.
        let mut on_rim = |pair: [usize; 2]| {
            *known.entry(pair).or_insert_with(|| {
                vertices.push(self.along(pair, Number::ratio(1, 4)));
                vertices.len() - 1
            })
        };
        for corner in self.all_corners() {
            let [a, b] = self.edge(corner);
            let far = match self.across(corner) {
                Some(twin) if twin < corner => continue,
                Some(twin) => [self.step(twin, 1), twin].map(number),
                None => [[a, b], [b, a]].map(&mut on_rim),
            };
            self.across(corner).is_none().then(|| tags.sharpen(far));
            faces.push([[self.step(corner, 1), corner].map(number), far].concat());
        }
        for sector @ Sector { vertex, kind, corners } in &self.sectors() {
            let [first, last] = self.ends(sector);
            let rim: &[usize] = match kind {
                Kind::Smooth => &[],
                Kind::Dart => &[last],
                Kind::Crease => &[last, first],
                Kind::Corner => &[last, *vertex, first],
            };
            let rim = rim.iter().map(|&end| on_rim([*vertex, end])).collect_vec();
            rim.iter().tuple_windows().for_each(|(&a, &b)| tags.sharpen([a, b]));
            (*kind == Kind::Corner).then(|| tags.sharpen([rim[1]; 2]));
            faces.push(corners.iter().copied().map(number).chain(rim).collect());
        }
        Ok(Self::connected(vertices, faces, tags))
    }

    /// If there are smooth vertices with two edges, or corners with no crease through them: one
    /// Catmull–Clark step, after which the former's two faces are one, and the latter's edges sharp.
    pub(super) fn simplified(&self) -> Result<Option<Self>> {
        let is_thin = |own: &Sector| own.kind == Kind::Smooth && own.corners.len() == 2;
        if self.tips().is_empty() && !self.sectors().iter().any(is_thin) {
            return Ok(None);
        }
        let mut mesh = self.catmull_clark()?;
        for corner in mesh.tips().into_iter().flat_map(|tip| tip.corners) {
            mesh.tags.sharpen(mesh.edge(corner));
        }
        let mut faces = mesh.faces.iter().cloned().map(Some).collect_vec();
        for Sector { corners, .. } in mesh.sectors().into_iter().filter(is_thin) {
            let steps = corners.iter().cartesian_product([1, 2]);
            let merged = steps.map(|(&corner, steps)| mesh.edge(mesh.step(corner, steps))[0]);
            faces[corners[0].0] = Some(merged.collect());
            faces[corners[1].0] = None;
        }
        let mesh = Self::connected(mesh.vertices, faces.into_iter().flatten().collect(), mesh.tags);
        ensure!(
            !mesh.sectors().iter().any(is_thin),
            "two faces lie back to back, with all their edges in common"
        );
        Ok(Some(mesh))
    }
}
