//! Where a drawing is seen from.

use std::str::FromStr;

use super::canvas::{Pixel, SIDE};
use crate::error::{excerpt, invalid};
use crate::vector::{Vector, bounds, dot};
use crate::{Error, Result};

/// The direction from which a surface is seen, with z upwards. It parses from `AZIMUTH,ELEVATION`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// Degrees from the x axis towards the y axis.
    pub azimuth: f64,
    /// Degrees above the xy plane.
    pub elevation: f64,
}

impl View {
    /// A little to the side of looking straight down a normal.
    pub(super) fn towards([x, y, z]: Vector) -> Self {
        let elevation = libm::atan2(z, (x * x + y * y).sqrt()).to_degrees();
        let azimuth =
            if x * x + y * y < 1e-6 * z * z { -75.0 } else { libm::atan2(y, x).to_degrees() };
        Self { azimuth: azimuth.round() + 15.0, elevation: (0.6 * elevation).round() + 8.0 }
    }
}

impl FromStr for View {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (azimuth, elevation) = text
            .split_once(',')
            .ok_or_else(|| invalid!("`{}` is not a view such as 30,20", excerpt(text)))?;
        let degrees = |text: &str| text.parse::<crate::Number>()?.to_f64();
        Ok(Self { azimuth: degrees(azimuth)?, elevation: degrees(elevation)? })
    }
}

/// The axis that points upwards in a [`Viewer`](super::Viewer). It parses from `x`, `y` or `z`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axis {
    /// The x axis.
    X,
    /// The y axis, as in most meshes from modellers.
    Y,
    /// The z axis, as in CAD.
    #[default]
    Z,
}

impl Axis {
    /// A vector's coordinates, shifted cyclically so that this axis comes last.
    pub(super) fn upright(self, vector: Vector) -> Vector {
        [1, 2, 3].map(|c| vector[(self as usize + c) % 3])
    }
}

impl FromStr for Axis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "x" | "X" => Ok(Self::X),
            "y" | "Y" => Ok(Self::Y),
            "z" | "Z" => Ok(Self::Z),
            _ => Err(Error::unknown("axis", name, ["x", "y", "z"])),
        }
    }
}

/// A parallel projection that fits some points into the drawing.
pub(super) struct Camera {
    /// To the right, upwards, and towards the viewer.
    axes: [Vector; 3],
    middle: Vector,
    scale: f64,
}

impl Camera {
    pub(super) fn new(view: View, points: impl IntoIterator<Item = Vector>, margin: f64) -> Self {
        // The platform's own sines differ in their last bits, and would make reports differ.
        let [(sin_a, cos_a), (sin_e, cos_e)] =
            [view.azimuth, view.elevation].map(|degrees| libm::sincos(degrees.to_radians()));
        let right = [-sin_a, cos_a, 0.0];
        let up = [-sin_e * cos_a, -sin_e * sin_a, cos_e];
        let near = [cos_e * cos_a, cos_e * sin_a, sin_e];
        Self::along([right, up, near], points, margin)
    }

    /// The view of the domain plane, with u to the right.
    pub(super) fn flat(points: impl IntoIterator<Item = [f64; 2]>, margin: f64) -> Self {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        Self::along(axes, points.into_iter().map(|[u, v]| [u, v, 0.0]), margin)
    }

    fn along(axes: [Vector; 3], points: impl IntoIterator<Item = Vector>, margin: f64) -> Self {
        let [low, high] = bounds(points.into_iter().map(|point| axes.map(|axis| dot(axis, point))));
        let extent = (high[0] - low[0]).max(high[1] - low[1]);
        Self {
            axes,
            middle: [0, 1, 2].map(|c| (low[c] + high[c]) / 2.0),
            scale: (SIDE - 2.0 * margin) / if extent > 0.0 { extent } else { 1.0 },
        }
    }

    pub(super) fn turn(&self, direction: Vector) -> Vector {
        self.axes.map(|axis| dot(axis, direction))
    }

    /// Where a point is drawn, and how near it is, in pixels.
    pub(super) fn place(&self, point: Vector) -> Vector {
        let [x, y, z] = [0, 1, 2].map(|c| (dot(self.axes[c], point) - self.middle[c]) * self.scale);
        [SIDE / 2.0 + x, SIDE / 2.0 - y, z]
    }

    pub(super) fn pixel(&self, [u, v]: [f64; 2]) -> Pixel {
        let [x, y, _] = self.place([u, v, 0.0]);
        [x, y]
    }

    pub(super) fn pixels(&self, points: &[[f64; 2]]) -> Vec<Pixel> {
        points.iter().map(|&point| self.pixel(point)).collect()
    }
}
