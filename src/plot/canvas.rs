//! What every drawing is made of.

use tiny_skia::Pixmap;

use super::title::Title;
use crate::Error;
use crate::error::invalid;

/// The side of the square in which everything is drawn, in pixels.
pub(super) const SIDE: f64 = 520.0;

pub(super) const INK: &str = "#1f2933";
pub(super) const FONT_SIZE: f64 = 13.0;
/// The lengths of a dash and of a gap.
pub(super) const DASHES: [f32; 2] = [5.0, 4.0];

/// A point of the drawing; y runs downwards.
pub(super) type Pixel = [f64; 2];

/// One thing that is drawn. A colour is written as `#rrggbb`.
#[derive(Clone, Debug)]
pub(super) enum Mark {
    Lines {
        lines: Vec<Vec<Pixel>>,
        colour: String,
        width: f64,
        dashed: bool,
    },
    Area {
        corners: Vec<Pixel>,
        colour: String,
    },
    Dot {
        centre: Pixel,
        radius: f64,
        colour: String,
    },
    Bar {
        corner: Pixel,
        size: Pixel,
        colour: String,
    },
    /// With the middle of its baseline.
    Text {
        place: Pixel,
        text: String,
        size: f64,
    },
    /// It covers the square, and comes with its PNG file.
    Image(Pixmap, Vec<u8>),
}

/// Marks on white paper.
pub(super) struct Page<'a> {
    pub height: f64,
    /// How far down the marks are moved.
    pub top: f64,
    pub marks: &'a [Mark],
    pub title: &'a Title,
}

pub(super) fn failure(error: impl ToString) -> Error {
    invalid!("the picture cannot be drawn: {}", error.to_string())
}
