//! A drawing, and what can be put on it.

use std::path::Path;

use itertools::Itertools;
use tiny_skia::Pixmap;

use super::canvas::{FONT_SIZE, Mark, Page, Pixel, SIDE, failure};
use super::title::Title;
use crate::Result;
use crate::error::invalid;
use crate::format::write_atomically;

/// Room below the drawing for a legend.
const LEGEND: f64 = 48.0;

/// A picture.
#[derive(Clone, Debug)]
pub struct Figure {
    marks: Vec<Mark>,
    title: Title,
    has_legend: bool,
}

/// A value to three digits.
fn rounded(value: f64) -> String {
    crate::Number::from_f64(value)
        .map_or_else(|_| value.to_string(), |exact| exact.approximately(3))
}

impl Figure {
    pub(super) fn blank() -> Self {
        Self { marks: Vec::new(), title: Title::default(), has_legend: false }
    }

    /// Returns this picture with a text above it, in as many lines as that needs.
    pub fn titled(self, title: &str) -> Self {
        Self { title: Title::new(title, SIDE), ..self }
    }

    pub(super) fn lines(
        &mut self,
        lines: impl IntoIterator<Item = Vec<Pixel>>,
        colour: &str,
        width: f64,
    ) {
        let lines = lines.into_iter().filter(|line| line.len() > 1).collect_vec();
        if !lines.is_empty() {
            self.marks.push(Mark::Lines { lines, colour: colour.into(), width, dashed: false });
        }
    }

    pub(super) fn dashed_line(&mut self, line: Vec<Pixel>, colour: &str, width: f64) {
        let lines = vec![line];
        self.marks.push(Mark::Lines { lines, colour: colour.into(), width, dashed: true });
    }

    pub(super) fn area(&mut self, corners: &[Pixel], colour: &str) {
        self.marks.push(Mark::Area { corners: corners.into(), colour: colour.into() });
    }

    pub(super) fn dot(&mut self, centre: Pixel, radius: f64, colour: &str) {
        self.marks.push(Mark::Dot { centre, radius, colour: colour.into() });
    }

    pub(super) fn text(&mut self, [x, y]: Pixel, text: &str) {
        self.text_on([x, y + 4.5], text, FONT_SIZE);
    }

    /// A text of any size, by the middle of its baseline.
    pub(super) fn text_on(&mut self, place: Pixel, text: &str, size: f64) {
        self.marks.push(Mark::Text { place, text: text.into(), size });
    }

    pub(super) fn image(&mut self, image: Pixmap) -> Result<()> {
        let png = image.encode_png().map_err(failure)?;
        self.marks.push(Mark::Image(image, png));
        Ok(())
    }

    /// A line of text below the drawing.
    pub(super) fn caption(&mut self, text: &str) {
        self.has_legend = true;
        self.text([SIDE / 2.0, SIDE + 18.0], text);
    }

    /// A bar of colours below the drawing, with the values at its ends and middle. An end
    /// that `is_clipped` also stands for the values beyond it.
    pub(super) fn colour_bar(
        &mut self,
        colours: &[[u8; 3]],
        [low, high]: [f64; 2],
        is_clipped: [bool; 2],
    ) {
        self.has_legend = true;
        let (left, width) = (0.15 * SIDE, 0.7 * SIDE);
        for (k, [r, g, b]) in colours.iter().enumerate() {
            let start = width * k as f64 / colours.len() as f64;
            self.marks.push(Mark::Bar {
                corner: [left + start, SIDE + 4.0],
                size: [width - start, 12.0],
                colour: format!("#{r:02x}{g:02x}{b:02x}"),
            });
        }
        let [below, above] =
            [(0, "≤ "), (1, "≥ ")].map(|(end, sign)| if is_clipped[end] { sign } else { "" });
        for (t, sign) in [(0.0, below), (0.5, ""), (1.0, above)] {
            self.text(
                [left + t * width, SIDE + 30.0],
                &format!("{sign}{}", rounded(low + t * (high - low))),
            );
        }
    }

    fn page(&self) -> Page<'_> {
        let top = self.title.height();
        let height = top + SIDE + if self.has_legend { LEGEND } else { 0.0 };
        Page { height, top, marks: &self.marks, title: &self.title }
    }

    /// Returns the picture as an SVG document. Shading is an image inside it.
    pub fn svg(&self) -> String {
        self.page().svg()
    }

    /// Returns the picture as a PNG file, at twice the size of the SVG.
    pub fn png(&self) -> Result<Vec<u8>> {
        self.page().png()
    }

    /// Writes the picture [atomically](write_atomically) to a `.svg` or `.png` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let suffix = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let bytes = match suffix.as_str() {
            "svg" => self.svg().into_bytes(),
            "png" => self.png()?,
            _ => return Err(invalid!("a picture is written as .svg or .png").in_file(path)),
        };
        write_atomically(path, |out| Ok(out.write_all(&bytes)?))
    }
}
