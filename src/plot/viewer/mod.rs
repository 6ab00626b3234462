//! One page in which a surface can be turned, under isophotes or its curvature.

use std::collections::HashMap;

use base64::Engine;
use itertools::Itertools;
use serde_json::json;

use super::scene::{Scene, diverging};
use super::{Shading, View};
use crate::Result;
use crate::float::{ControlNet, Jet};
use crate::format::html::escaped;
use crate::join::Continuity;
use crate::patch::Patch;
use crate::surface::Surface;
use crate::vector::{Vector, bounds, length, sub};

/// About how many triangles a browser draws by itself while the surface is turned.
const TRIANGLES: usize = 120_000;
/// Of the seams that are not proved, how many are named.
const NAMED: usize = 50;

/// A page that shows some patches, and needs no other file and no network.
///
/// ```
/// use polypatch::{examples, plot::Viewer};
/// let viewer = Viewer::new(&[examples::patch("dome")?])?.titled("A <dome>");
/// assert!(viewer.page().contains("A &lt;dome&gt;"));
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Viewer {
    title: String,
    data: serde_json::Value,
    /// A line on all seams, and one on each that is not proved.
    findings: Vec<String>,
}

/// What is known of a patch's side. The page has a colour for each.
#[derive(Clone, Copy)]
enum Side {
    Open,
    Proved,
    Unproved,
    Unchecked,
}

fn encoded(words: impl IntoIterator<Item = [u8; 4]>) -> String {
    base64::engine::general_purpose::STANDARD.encode(words.into_iter().flatten().collect_vec())
}

fn singles(values: impl IntoIterator<Item = f64>) -> String {
    encoded(values.into_iter().map(|x| (x as f32).to_le_bytes()))
}

fn indices(values: impl IntoIterator<Item = usize>) -> String {
    encoded(values.into_iter().map(|k| (k as u32).to_le_bytes()))
}

type Sides = HashMap<(usize, usize), Side>;

/// The sides that lie on seams, by patch and side, and the findings in words.
fn seams(surface: &Surface, is_checked: bool) -> Result<(Sides, Vec<String>)> {
    // A lone patch may have a side at infinity.
    let seams = match surface.seams() {
        Err(_) if surface.patches().len() == 1 => Vec::new(),
        found => found?.0,
    };
    let is_checked = is_checked && surface.patches()[0].dimension() == 3;
    let verdicts =
        surface.check_all(if is_checked { &seams } else { &[] }, Continuity::G1, &|| ())?;
    let mut sides = Sides::new();
    for (k, seam) in seams.iter().enumerate() {
        for place in seam.patches.into_iter().zip(seam.sides) {
            match verdicts.get(k).map(|verdict| verdict.is_proved()) {
                Some(false) => drop(sides.insert(place, Side::Unproved)),
                Some(true) => drop(sides.entry(place).or_insert(Side::Proved)),
                None => drop(sides.insert(place, Side::Unchecked)),
            }
        }
    }
    let unproved = verdicts.iter().filter(|verdict| !verdict.is_proved()).collect_vec();
    let (count, proved) = (seams.len(), verdicts.len() - unproved.len());
    let summary = match (count, is_checked) {
        (0, _) if surface.patches().len() == 1 => "one patch".into(),
        (0, _) => "no two sides are exactly the same curve".into(),
        (_, true) => format!("{proved} of {count} seams are proved G1"),
        (_, false) => format!("{count} seams, not checked"),
    };
    let more = unproved.len().checked_sub(NAMED + 1).map(|more| format!("and {} more", more + 1));
    let named = unproved.iter().take(NAMED).map(|own| format!("{}: {}", own.outcome, own.reason));
    Ok((sides, [summary].into_iter().chain(named).chain(more).collect()))
}

impl Viewer {
    /// Returns the viewer of some patches. It decides G1 on each seam, and marks those not proved.
    pub fn new(patches: &[Patch]) -> Result<Self> {
        Self::of(patches, true)
    }

    /// Returns the viewer without those proofs, which can take long at a high degree.
    pub fn unchecked(patches: &[Patch]) -> Result<Self> {
        Self::of(patches, false)
    }

    fn of(patches: &[Patch], is_checked: bool) -> Result<Self> {
        let count: usize = patches.iter().map(Patch::boundary_count).sum();
        let resolution = (TRIANGLES / count.max(1)).isqrt().clamp(1, 40);
        let (scene, net) = (Scene::new(patches, resolution)?, ControlNet::new(patches)?);
        let faces = scene.mesh.faces();
        let surface =
            Surface::new(faces.iter().map(|face| face.evaluator.patch().clone()).collect())?;
        let (sides, findings) = seams(&surface, is_checked)?;
        let (mut segments, mut turns) = (Vec::new(), Vec::new());
        for (patch, (outline, face)) in scene.outlines.iter().zip(faces).enumerate() {
            for (place, (from, to)) in outline.clone().circular_tuple_windows().enumerate() {
                let side = sides.get(&(patch, place / resolution)).unwrap_or(&Side::Open);
                segments.extend([from, to, *side as usize]);
            }
            turns.resize(outline.end, if face.flipped { -1.0 } else { 1.0 });
        }
        // Single precision is enough once the surface fills the unit ball.
        let [low, high] = bounds(scene.positions());
        let middle = [0, 1, 2].map(|c| low[c] / 2.0 + high[c] / 2.0);
        let size =
            [0, 1, 2].map(|c| high[c] - middle[c]).into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let scaled = |point: Vector| sub(point, middle).map(|x| x / size);
        let radius = scene.positions().map(|point| length(scaled(point))).fold(1.0, f64::max);
        let placed = |point: Vector| scaled(point).map(|x| x / radius);
        let curvature = |kind, is_signed: bool| -> Result<_> {
            let (values, limit) = scene.curvatures(kind)?;
            let share = |(k, turn): (&f64, &f64)| k / limit * if is_signed { *turn } else { 1.0 };
            let shares = values.iter().zip(&turns).map(share);
            Ok(json!({"values": singles(shares), "limit": super::figure::rounded(limit)}))
        };
        let view = scene.natural_view();
        let data = json!({
            "positions": singles(scene.positions().flat_map(placed)),
            "normals": singles(scene.vertices.iter().flat_map(|vertex| vertex.normal)),
            "triangles": indices(scene.triangles.iter().flatten().copied()),
            "segments": indices(segments),
            "points": singles(net.points.iter().copied().flat_map(placed)),
            "edges": indices(net.edges.iter().flatten().copied()),
            "mean": curvature(Jet::mean_curvature, true)?,
            "gaussian": curvature(Jet::gaussian_curvature, false)?,
            "colours": (-32..=32).map(|k| diverging(f64::from(k) / 32.0)).collect_vec(),
        });
        let title = match patches {
            [only] => only.scheme().to_string(),
            _ => format!("surface of {} patches", patches.len()),
        };
        Ok(Self { title, data, findings }.seen_from(view).shaded(Shading::Isophotes))
    }

    /// Returns this viewer with another title.
    pub fn titled(self, title: &str) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Returns this viewer, starting from another direction.
    pub fn seen_from(mut self, view: View) -> Self {
        self.data["view"] = json!([view.azimuth, view.elevation]);
        self
    }

    /// Returns this viewer, starting with another shading.
    pub fn shaded(mut self, shading: Shading) -> Self {
        self.data["shading"] = json!(format!("{shading:?}").to_lowercase());
        self
    }

    /// Returns the page as HTML.
    pub fn page(&self) -> String {
        let items = self.findings[1..].iter().map(|line| format!("<li>{}</li>", escaped(line)));
        // The data holds no text of a user's, and the slots are filled in one pass.
        let slot = |(k, part): (usize, &str)| match part {
            _ if k % 2 == 0 => part.into(),
            "title" => escaped(&self.title),
            "summary" => escaped(&self.findings[0]),
            "unproved" => items.clone().collect(),
            "data" => self.data.to_string(),
            _ => [include_str!("draw.js"), include_str!("controls.js")].concat(),
        };
        include_str!("page.html").split("@@").enumerate().map(slot).collect()
    }

    /// Returns the page as an `iframe`, for a place in another page. It has no access to that one.
    pub fn frame(&self) -> String {
        format!(
            "<iframe title=\"{}\" sandbox=\"allow-scripts\" style=\"width:100%;height:34rem;border:1px solid #d9dee3\" srcdoc=\"{}\"></iframe>",
            escaped(&self.title),
            self.page().replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;")
        )
    }
}
