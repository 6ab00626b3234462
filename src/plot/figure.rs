//! A drawing, and its two file formats.

use std::path::Path;

use base64::Engine;
use itertools::Itertools;
use resvg::{tiny_skia, usvg};
use svg::node::element::{Circle, Group, Image, Path as Stroke, Rectangle, Text};
use svg::{Document, Node};

use super::canvas::{INK, Pixel, SIDE};
use super::raster::Raster;
use crate::error::invalid;
use crate::format::write_atomically;
use crate::{Error, Result};

/// Room below the drawing for a legend, and above it for a title.
const LEGEND: f64 = 48.0;
const TITLE: f64 = 34.0;

/// A picture.
#[derive(Clone, Debug)]
pub struct Figure {
    drawing: Group,
    title: Option<String>,
    has_legend: bool,
}

fn short(x: f64) -> String {
    format!("{x:.1}").trim_end_matches(".0").into()
}

/// A value to three digits.
pub(super) fn rounded(value: f64) -> String {
    crate::Number::from_f64(value)
        .map_or_else(|_| value.to_string(), |exact| exact.approximately(3))
}

fn failure(error: impl ToString) -> Error {
    invalid!("the picture cannot be drawn: {}", error.to_string())
}

impl Figure {
    pub(super) fn blank() -> Self {
        Self { drawing: Group::new(), title: None, has_legend: false }
    }

    /// Returns this picture with a line of text above it.
    pub fn titled(self, title: &str) -> Self {
        Self {
            title: Some(title.replace(char::is_control, " ").replace(['\u{fffe}', '\u{ffff}'], "")),
            ..self
        }
    }

    pub(super) fn lines(
        &mut self,
        lines: impl IntoIterator<Item = Vec<Pixel>>,
        colour: &str,
        width: f64,
        dashed: bool,
    ) {
        let path = |line: Vec<Pixel>| {
            format!(
                "M{}",
                line.iter().map(|&[x, y]| format!("{} {}", short(x), short(y))).dedup().join(" ")
            )
        };
        let data = lines.into_iter().filter(|line| line.len() > 1).map(path).join("");
        if !data.is_empty() {
            let stroke = Stroke::new()
                .set("d", data)
                .set("fill", "none")
                .set("stroke", colour)
                .set("stroke-width", width)
                .set("stroke-linejoin", "round");
            self.drawing.append(if dashed {
                stroke.set("stroke-dasharray", "5 4")
            } else {
                stroke
            });
        }
    }

    pub(super) fn area(&mut self, corners: &[Pixel], colour: &str) {
        let data = format!(
            "M{}z",
            corners.iter().map(|&[x, y]| format!("{} {}", short(x), short(y))).join(" ")
        );
        self.drawing.append(Stroke::new().set("d", data).set("fill", colour));
    }

    pub(super) fn dot(&mut self, [x, y]: Pixel, radius: f64, colour: &str) {
        self.drawing.append(
            Circle::new()
                .set("cx", short(x))
                .set("cy", short(y))
                .set("r", radius)
                .set("fill", colour),
        );
    }

    pub(super) fn text(&mut self, [x, y]: Pixel, text: &str) {
        self.drawing.append(Text::new(text).set("x", short(x)).set("y", short(y + 4.5)));
    }

    pub(super) fn image(&mut self, raster: &Raster) -> Result<()> {
        let png = base64::engine::general_purpose::STANDARD
            .encode(raster.pixmap().encode_png().map_err(failure)?);
        self.drawing.append(
            Image::new()
                .set("width", SIDE)
                .set("height", SIDE)
                .set("href", format!("data:image/png;base64,{png}")),
        );
        Ok(())
    }

    /// A line of text below the drawing.
    pub(super) fn caption(&mut self, text: &str) {
        self.has_legend = true;
        self.text([SIDE / 2.0, SIDE + 18.0], text);
    }

    /// A bar of colours below the drawing, with the values at its ends and middle.
    pub(super) fn colour_bar(&mut self, colours: &[[u8; 3]], [low, high]: [f64; 2]) {
        self.has_legend = true;
        let (left, width) = (0.15 * SIDE, 0.7 * SIDE);
        for (k, [r, g, b]) in colours.iter().enumerate() {
            let start = width * k as f64 / colours.len() as f64;
            let bar = Rectangle::new()
                .set("x", short(left + start))
                .set("y", SIDE + 4.0)
                .set("width", short(width - start))
                .set("height", 12);
            self.drawing.append(bar.set("fill", format!("#{r:02x}{g:02x}{b:02x}")));
        }
        for t in [0.0, 0.5, 1.0] {
            self.text([left + t * width, SIDE + 30.0], &rounded(low + t * (high - low)));
        }
    }

    /// Returns the picture as an SVG document. Shading is an image inside it.
    pub fn svg(&self) -> String {
        let top = if self.title.is_some() { TITLE } else { 0.0 };
        let height = top + SIDE + if self.has_legend { LEGEND } else { 0.0 };
        let page = Document::new()
            .set("width", SIDE)
            .set("height", height)
            .set("viewBox", (0, 0, SIDE, height));
        let page = page
            .set("font-family", "DejaVu Sans, Verdana, sans-serif")
            .set("font-size", 13)
            .set("text-anchor", "middle")
            .set("fill", INK);
        let mut page = page
            .add(Rectangle::new().set("width", SIDE).set("height", height).set("fill", "white"));
        page.append(self.drawing.clone().set("transform", format!("translate(0 {top})")));
        if let Some(title) = &self.title {
            // A long title shrinks to fit.
            let size = (1.7 * SIDE / title.chars().count() as f64).min(15.0);
            page.append(
                Text::new(title).set("x", SIDE / 2.0).set("y", 24).set("font-size", short(size)),
            );
        }
        format!("{page}\n")
    }

    /// Returns the picture as a PNG file, at twice the size of the SVG.
    pub fn png(&self) -> Result<Vec<u8>> {
        // The font comes with the crate, so that a picture looks the same everywhere.
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        let resolvers = usvg::Resolvers {
            font: &usvg::FontdbResolver::new(|| fonts),
            ..usvg::Resolvers::default()
        };
        let tree = usvg::Tree::from_str(&self.svg(), &usvg::Options::default(), &resolvers)
            .map_err(failure)?;
        let size = tree.size().to_int_size();
        let mut pixmap = tiny_skia::Pixmap::new(2 * size.width(), 2 * size.height())
            .ok_or_else(|| failure("it is empty"))?;
        resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixmap.as_mut());
        pixmap.encode_png().map_err(failure)
    }

    /// Writes the picture [atomically](write_atomically) to a `.svg` or `.png` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes =
            match path.extension().map(|suffix| suffix.to_string_lossy().to_lowercase()).as_deref()
            {
                Some("svg") => self.svg().into_bytes(),
                Some("png") => self.png()?,
                _ => return Err(invalid!("a picture is written as .svg or .png").in_file(path)),
            };
        write_atomically(path, |out| Ok(out.write_all(&bytes)?))
    }
}
