//! The samples and the lines that the viewer's page draws.
//!
//! The page reads each ten neighbouring samples as a cubic triangle, so it stays smooth at any zoom.

use std::collections::HashSet;

use base64::Engine;
use itertools::Itertools;
use serde_json::{Value, json};

use super::seams::{Findings, Kind};
use crate::Result;
use crate::float::{ControlNet, Evaluator};
use crate::format::{Document, rounded_up};
use crate::number::Number;
use crate::number::linear::doubles;
use crate::nurbs::Nurbs;
use crate::patch::Patch;
use crate::plot::Axis;
use crate::plot::scene::{Curvatures, Scene, diverging};
use crate::surface::Surface;
use crate::vector::{Vector, bounds, length, sub};

/// By default the samples form at most about so many triangles.
const TRIANGLES: usize = 330_000;

fn encoded<const N: usize>(words: impl IntoIterator<Item = [u8; N]>) -> String {
    base64::engine::general_purpose::STANDARD.encode(words.into_iter().flatten().collect_vec())
}

fn singles(values: impl IntoIterator<Item = f64>) -> String {
    encoded(values.into_iter().map(|x| (x as f32).to_le_bytes()))
}

fn indices(values: impl IntoIterator<Item = usize>) -> String {
    encoded(values.into_iter().map(|k| (k as u32).to_le_bytes()))
}

/// A line on the surface, by its samples.
struct Line {
    kind: Kind,
    /// Its place among the findings, if it is a seam.
    seam: Option<usize>,
    points: Vec<usize>,
}

struct Model<'a> {
    surface: &'a Surface,
    scene: Scene,
    resolution: usize,
    /// The scene's, and after them those that only lines have.
    positions: Vec<Vector>,
}

impl Model<'_> {
    /// For each patch, the first of the scene's faces that shows it.
    fn first_faces(&self) -> Vec<usize> {
        let mut faces =
            self.scene.mesh.faces().iter().map(|face| face.patch).enumerate().collect_vec();
        faces.dedup_by_key(|(_, patch)| *patch);
        faces.into_iter().map(|(face, _)| face).collect()
    }

    /// The samples along a side of the patch that a face shows.
    fn side(&mut self, face: usize, side: usize) -> Result<Vec<usize>> {
        let (patch, count) =
            (&self.surface.patches()[self.scene.mesh.faces()[face].patch], self.resolution);
        if !patch.is_meshed_in_pieces() {
            let outline = &self.scene.outlines[face];
            return Ok((0..=count)
                .map(|k| outline.start + (side * count + k) % outline.len())
                .collect());
        }
        let (curve, first) = (patch.boundary_curve(side)?, self.positions.len());
        for k in 0..=count {
            self.positions.push(doubles(&curve.evaluate(&[Number::ratio(k, count)])?)?);
        }
        Ok((first..self.positions.len()).collect())
    }

    /// Each seam once, and each side that lies on none.
    fn lines(&mut self, findings: &Findings) -> Result<Vec<Line>> {
        let (faces, mut lines) = (self.first_faces(), Vec::new());
        let mut on_seams = HashSet::new();
        for (k, finding) in findings.all.iter().enumerate() {
            let (patches, sides) = (finding.seam.patches, finding.seam.sides);
            on_seams.extend(patches.into_iter().zip(sides));
            lines.push(Line {
                kind: finding.kind,
                seam: Some(k),
                points: self.side(faces[patches[0]], sides[0])?,
            });
        }
        for (k, patch) in self.surface.patches().iter().enumerate() {
            for side in (0..patch.boundary_count()).filter(|&side| !on_seams.contains(&(k, side))) {
                // A side at infinity is left out.
                let points = self.side(faces[k], side).ok();
                lines.extend(points.map(|points| Line { kind: Kind::Edge, seam: None, points }));
            }
        }
        Ok(lines)
    }

    /// The outlines of B-spline faces, whose Bézier patches the surface has.
    fn face_outlines(&mut self) -> Result<Vec<Line>> {
        let mut lines = Vec::new();
        for (k, patch) in self.surface.patches().iter().enumerate() {
            for side in 0..4 {
                let ends = [side - 1, side].map(|i| patch.domain().vertex(i));
                let is_outer = |c: usize| {
                    ends[0][c] == ends[1][c] && (ends[0][c].is_zero() || ends[0][c].is_one())
                };
                if is_outer(0) || is_outer(1) {
                    lines.push(Line {
                        kind: Kind::Face,
                        seam: None,
                        points: self.side(k, side as usize)?,
                    });
                }
            }
        }
        Ok(lines)
    }

    /// For each face: its number of sides, the number to show for it, which piece of that it is from 1
    /// on, and whether it is turned over.
    fn faces(&self, numbers: &[usize]) -> Vec<usize> {
        let firsts = self.first_faces();
        let each = self.scene.mesh.faces().iter().enumerate().flat_map(|(k, face)| {
            let piece = if self.surface.patches()[face.patch].is_meshed_in_pieces() {
                1 + k - firsts[face.patch]
            } else {
                0
            };
            [face.rings.len(1), numbers[face.patch], piece, face.flipped.into()]
        });
        each.collect()
    }
}

fn approximation(all: &[Nurbs]) -> String {
    let [bound, angle] = [|own: &Nurbs| own.bound, |own: &Nurbs| own.angle]
        .map(|of| all.iter().map(of).fold(0.0, f64::max));
    let normals = (angle > 0.0).then(|| {
        format!(
            " In samples on the edges and seams, their normals are off by up to {}°.",
            rounded_up(angle)
        )
    });
    format!(
        "These B-splines approximate their source, so their seams are not checked for exact G1. A distance of {} at most was proved when they were fitted.{}",
        rounded_up(bound),
        normals.unwrap_or_default()
    )
}

/// The page's data, and a sentence on the seams.
pub(super) fn data(
    document: &Document,
    resolution: Option<usize>,
    is_checked: bool,
) -> Result<(Value, String)> {
    let surface = &*document.surface()?;
    let patches = surface.patches();
    let sides: usize = patches.iter().map(Patch::boundary_count).sum();
    let usual = ((TRIANGLES / sides.max(1)).isqrt() / 3 * 3).clamp(3, 48);
    let resolution = resolution.map_or(usual, |asked| asked.div_ceil(3).saturating_mul(3));
    let (scene, net) = (Scene::new(patches, resolution)?, ControlNet::new(patches)?);
    // Single precision is enough once the surface fills the unit ball.
    let [low, high] = bounds(scene.positions());
    let middle = [0, 1, 2].map(|c| low[c] / 2.0 + high[c] / 2.0);
    let size = [0, 1, 2].map(|c| high[c] - middle[c]).into_iter().fold(f64::MIN_POSITIVE, f64::max);
    let scaled = |point: Vector| sub(point, middle).map(|x| x / size);
    let radius = scene.positions().map(|point| length(scaled(point))).fold(1.0, f64::max);
    let placed = |point: &Vector| scaled(*point).map(|x| x / radius);

    let mut model = Model { surface, positions: scene.positions().collect(), scene, resolution };
    let (findings, lines, numbers) = if let Document::Nurbs(all) = document {
        let cells = all.iter().flat_map(|nurbs| &nurbs.faces).map(|face| face.cell_count());
        let numbers = cells.enumerate().flat_map(|(k, count)| std::iter::repeat_n(k, count));
        (
            Findings { all: Vec::new(), summary: approximation(all) },
            model.face_outlines()?,
            numbers.collect(),
        )
    } else {
        let evaluator = |(patch, face): (&Patch, usize)| {
            (!patch.is_meshed_in_pieces()).then(|| &model.scene.mesh.faces()[face].evaluator)
        };
        let evaluators: Vec<Option<&Evaluator>> =
            patches.iter().zip(model.first_faces()).map(evaluator).collect();
        let findings = Findings::of(surface, is_checked.then_some(&evaluators))?;
        let lines = model.lines(&findings)?;
        (findings, lines, (0..patches.len()).collect_vec())
    };
    let Model { scene, positions, .. } = &model;
    let [mean, gaussian] = scene.curvatures()?.map(|Curvatures { values, limit }| {
        json!({"shares": singles(values.iter().map(|k| k / limit)), "limit": limit})
    });
    let domains = scene.mesh.faces().iter().flat_map(|face| {
        face.rings.points(0).chain(face.rings.points(resolution).step_by(resolution))
    });
    let views = [Axis::X, Axis::Y, Axis::Z]
        .map(|up| scene.natural_view(up))
        .map(|view| [view.azimuth, view.elevation]);
    let data = json!({
        "resolution": resolution,
        "middle": middle,
        "radius": size * radius,
        "positions": singles(positions.iter().flat_map(placed)),
        "normals": singles(scene.vertices.iter().flat_map(|vertex| vertex.normal)),
        "mean": mean,
        "gaussian": gaussian,
        "faces": indices(model.faces(&numbers)),
        "domains": singles(domains.flatten()),
        "lines": lines.iter().map(|line| (line.kind, line.seam)).collect_vec(),
        "linePoints": indices(lines.iter().flat_map(|line| &line.points).copied()),
        "seams": findings.all.iter().map(|finding| (finding.seam.patches, finding.seam.sides, &finding.reason)).collect_vec(),
        "points": singles(net.points.iter().flat_map(placed)),
        "edges": indices(net.edges.iter().flatten().copied()),
        "colours": (-128..=128).map(|k| diverging(f64::from(k) / 128.0)).collect_vec(),
        "views": views,
    });
    Ok((data, findings.summary))
}
