//! Smoothly shaded triangles with hidden ones removed, which SVG has no way to draw.

use tiny_skia::{ColorU8, Pixmap};

use super::canvas::SIDE;
use crate::Result;
use crate::cancel::checkpoint;
use crate::error::invalid;

/// Samples along each side of a pixel of the drawing, and of the image.
const SAMPLES: usize = 3;
const PER_IMAGE_PIXEL: usize = 2;
const SIZE: usize = SAMPLES * SIDE as usize;

/// A corner of a triangle: where it is drawn, how near it is, and what is interpolated over it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub place: [f64; 3],
    pub values: [f64; 4],
}

/// The nearest triangle's values at each sample, before they are coloured.
pub(super) struct DepthBuffer(Vec<Option<(f64, [f64; 4])>>);

impl DepthBuffer {
    pub(super) fn new() -> Self {
        Self(vec![None; SIZE * SIZE])
    }

    pub(super) fn triangle(&mut self, corners: [Corner; 3]) {
        checkpoint();
        let [a, b, c] = corners
            .map(|corner| [corner.place[0] * SAMPLES as f64, corner.place[1] * SAMPLES as f64]);
        let area = |p: [f64; 2], q: [f64; 2], r: [f64; 2]| {
            (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
        };
        let whole = area(a, b, c);
        let range = |k: usize| {
            a[k].min(b[k]).min(c[k]).max(0.0) as usize
                ..(a[k].max(b[k]).max(c[k]) + 1.0).min(SIZE as f64) as usize
        };
        for y in range(1) {
            for x in range(0) {
                let p = [x as f64 + 0.5, y as f64 + 0.5];
                let shares = [area(p, b, c), area(a, p, c), area(a, b, p)].map(|part| part / whole);
                let mix = |value: &dyn Fn(&Corner) -> f64| {
                    let terms = corners.iter().zip(shares);
                    terms.map(|(corner, share)| share * value(corner)).sum::<f64>()
                };
                let sample = &mut self.0[y * SIZE + x];
                if shares.iter().all(|&share| share >= -1e-9)
                    && sample.is_none_or(|(nearness, _)| mix(&|corner| corner.place[2]) > nearness)
                {
                    let values = [0, 1, 2, 3].map(|k| mix(&|corner| corner.values[k]));
                    *sample = Some((mix(&|corner| corner.place[2]), values));
                }
            }
        }
    }

    /// Whether a point is in front of what is drawn near it, or at most `slack` behind.
    pub(super) fn shows(&self, [x, y, nearness]: [f64; 3], slack: f64) -> bool {
        let [x, y] = [x, y].map(|c| ((c * SAMPLES as f64) as usize).clamp(1, SIZE - 2));
        let around = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
        around
            .iter()
            .any(|(x, y)| self.0[y * SIZE + x].is_none_or(|(front, _)| nearness + slack >= front))
    }

    /// Colours each sample, and averages them into an image that covers the drawing.
    pub(super) fn coloured(&self, colour: impl Fn([f64; 4]) -> [u8; 3]) -> Result<Pixmap> {
        let size = SIZE / PER_IMAGE_PIXEL;
        let mut pixmap = Pixmap::new(size as u32, size as u32)
            .ok_or_else(|| invalid!("the picture is empty"))?;
        for (position, pixel) in pixmap.pixels_mut().iter_mut().enumerate() {
            let first = PER_IMAGE_PIXEL * (position / size * SIZE + position % size);
            let samples = (0..PER_IMAGE_PIXEL.pow(2))
                .map(|k| self.0[first + k / PER_IMAGE_PIXEL * SIZE + k % PER_IMAGE_PIXEL]);
            let colours =
                samples.map(|sample| sample.map_or([255; 3], |(_, values)| colour(values)));
            let sum = colours
                .fold([0; 3], |sum, colour| [0, 1, 2].map(|c| sum[c] + usize::from(colour[c])));
            let [r, g, b] = sum.map(|total| (total / PER_IMAGE_PIXEL.pow(2)) as u8);
            *pixel = ColorU8::from_rgba(r, g, b, 255).premultiply();
        }
        Ok(pixmap)
    }
}
