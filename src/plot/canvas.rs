//! The size and the ink of every drawing.

/// The side of the square in which everything is drawn, in pixels.
pub(super) const SIDE: f64 = 520.0;

pub(super) const INK: &str = "#1f2933";

/// A point of the drawing; y runs downwards.
pub(super) type Pixel = [f64; 2];
