//! One page in which a surface can be turned, under isophotes or its curvature.

mod model;
mod seams;

use serde_json::json;

use super::{Axis, Shading, View};
use crate::Result;
use crate::error::ensure;
use crate::format::Document;
use crate::format::html::escaped;
use crate::patch::Patch;
use crate::surface::Surface;

const SCRIPTS: [&str; 5] = [
    include_str!("model.js"),
    include_str!("draw.js"),
    include_str!("legend.js"),
    include_str!("controls.js"),
    include_str!("seams.js"),
];

/// How a [`Viewer`] samples its surface, and how it shows it at first.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ViewerOptions {
    /// Whether to leave out the proofs on the seams, which can take long at a high degree.
    pub unchecked: bool,
    /// The number of segments on each side of a patch, rounded up to a multiple of 3. By default it
    /// is from 3 to 48, and lower for more patches.
    pub resolution: Option<usize>,
    /// The axis that points upwards.
    pub up: Axis,
    /// The curvatures at the two ends of the legend.
    pub range: Option<[f64; 2]>,
}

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
    /// A sentence on the seams.
    summary: String,
}

impl Viewer {
    /// Returns the viewer of some patches. It decides G1 on each seam, and marks those not proved.
    pub fn new(patches: &[Patch]) -> Result<Self> {
        Self::of(&Document::Surface(Surface::new(patches.to_vec())?), &ViewerOptions::default())
    }

    /// Returns the viewer without those proofs, which can take long at a high degree.
    pub fn unchecked(patches: &[Patch]) -> Result<Self> {
        let options = ViewerOptions { unchecked: true, ..ViewerOptions::default() };
        Self::of(&Document::Surface(Surface::new(patches.to_vec())?), &options)
    }

    /// Returns the viewer of a document. It shows a surface's creases as such, and B-splines as an approximation.
    pub fn of(document: &Document, options: &ViewerOptions) -> Result<Self> {
        let is_interval = |[low, high]: [f64; 2]| low < high && (high - low).is_finite();
        ensure!(
            options.range.is_none_or(is_interval),
            "a range runs from a lower curvature to a higher one"
        );
        let (mut data, summary) = model::data(document, options.resolution, !options.unchecked)?;
        (data["up"], data["range"]) = (json!(options.up as usize), json!(options.range));
        let title = match document {
            Document::Nurbs(_) => document.summary().title,
            _ => match document.surface()?.patches() {
                [only] => only.scheme().to_string(),
                all => format!("surface of {} patches", all.len()),
            },
        };
        Ok(Self { title, data, summary }.shaded(Shading::Isophotes))
    }

    /// Returns this viewer with another title.
    pub fn titled(self, title: &str) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Returns this viewer, starting from another direction. The elevation is towards its upward axis.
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
        // The slots are filled in one pass, so that no text is taken for a slot.
        let slot = |(k, part): (usize, &str)| match part {
            _ if k % 2 == 0 => part.into(),
            "title" => escaped(&self.title),
            "summary" => escaped(&self.summary),
            // No string of the data may end its element.
            "data" => self.data.to_string().replace('<', r"\u003c"),
            _ => SCRIPTS.join("\n"),
        };
        include_str!("page.html").split("@@").enumerate().map(slot).collect()
    }

    /// Returns the page as an `iframe`, for a place in another page. It has no access to that one.
    pub fn frame(&self) -> String {
        format!(
            "<iframe title=\"{}\" sandbox=\"allow-scripts\" style=\"width:100%;height:38rem;border:1px solid #d9dee3\" srcdoc=\"{}\"></iframe>",
            escaped(&self.title),
            self.page().replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;")
        )
    }
}
