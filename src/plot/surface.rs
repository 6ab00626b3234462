//! Pictures of surfaces and control nets.

use std::str::FromStr;

use itertools::Itertools;

use super::camera::Camera;
use super::canvas::{INK, Pixel};
use super::raster::{Corner, DepthBuffer};
use super::scene::{Curvatures, Scene, diverging};
use super::{Axis, Figure, View};
use crate::float::ControlNet;
use crate::patch::Patch;
use crate::vector::{Vector, dot, unit};
use crate::{Error, Result};

/// How a surface is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// `plain`: one colour, lit from above.
    Plain,
    /// `isophotes`: stripes of equal angle between the normal and the light. They run on without
    /// a break exactly where the surface is G1.
    Isophotes,
    /// `mean`: by mean curvature.
    Mean,
    /// `gaussian`: by Gaussian curvature.
    Gaussian,
}

impl FromStr for Shading {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "plain" => Ok(Self::Plain),
            "isophotes" => Ok(Self::Isophotes),
            "mean" => Ok(Self::Mean),
            "gaussian" => Ok(Self::Gaussian),
            _ => Err(Error::unknown("shading", name, ["plain", "isophotes", "mean", "gaussian"])),
        }
    }
}

/// A unit vector from the upper left, in the camera's axes.
const LIGHT: Vector = [-0.36, 0.48, 0.8];

impl Scene {
    fn still(patches: &[Patch]) -> Result<Self> {
        Self::new(patches, (6000 / patches.len().max(1)).isqrt().clamp(4, 48))
    }

    fn draw(&self, figure: &mut Figure, camera: &Camera, shading: Shading) -> Result<DepthBuffer> {
        let Curvatures { values: curvatures, limit } = match shading {
            Shading::Mean => std::mem::take(&mut self.curvatures()?[0]),
            Shading::Gaussian => std::mem::take(&mut self.curvatures()?[1]),
            _ => Curvatures::default(),
        };
        let mut buffer = DepthBuffer::new();
        let corner = |k: usize| {
            let [x, y, z] = camera.turn(self.vertices[k].normal);
            Corner {
                place: camera.place(self.vertices[k].position),
                values: [
                    x,
                    y,
                    z,
                    curvatures.get(k).filter(|k| k.is_finite()).map_or(0.0, |k| k / limit),
                ],
            }
        };
        self.triangles.iter().for_each(|triangle| buffer.triangle(triangle.map(corner)));
        let colour = |[x, y, z, curvature]: [f64; 4]| {
            let facing =
                dot(unit([x, y, z]).unwrap_or(LIGHT), LIGHT) * if z < 0.0 { -1.0 } else { 1.0 };
            let stripe = || (libm::acos(facing.clamp(-1.0, 1.0)) * 14.0) as usize;
            let (base, ambient) = match shading {
                Shading::Plain => ([150, 196, 236], 0.42),
                Shading::Isophotes if stripe().is_multiple_of(2) => ([52, 96, 150], 0.6),
                Shading::Isophotes => ([238, 243, 249], 0.6),
                // Light would make these colours differ from the legend's.
                _ => (diverging(curvature), 1.0),
            };
            let brightness = ambient + (1.0 - ambient) * facing.max(0.0);
            base.map(|channel| (f64::from(channel) * brightness) as u8)
        };
        figure.image(buffer.coloured(colour)?)?;
        for outline in &self.outlines {
            let round = outline.clone().chain([outline.start]);
            let places = round.map(|k| camera.place(self.vertices[k].position));
            let runs = places.chunk_by(|&place| buffer.shows(place, 1.5));
            let visible = runs
                .into_iter()
                .filter(|(shows, _)| *shows)
                .map(|(_, run)| run.map(|[x, y, _]| [x, y]).collect_vec());
            figure.lines(visible, INK, 1.0);
        }
        if !curvatures.is_empty() {
            let colours = (-20..=20).map(|k| diverging(f64::from(k) / 20.0)).collect_vec();
            let is_clipped = [-1.0, 1.0].map(|sign| curvatures.iter().any(|k| sign * k > limit));
            figure.colour_bar(&colours, [-limit, limit], is_clipped);
        }
        Ok(buffer)
    }
}

impl Figure {
    /// Returns the shaded surface of some patches, with their boundary curves. Without a `view`, it
    /// is seen from the side that it faces.
    pub fn surface(patches: &[Patch], shading: Shading, view: Option<View>) -> Result<Self> {
        let (scene, mut figure) = (Scene::still(patches)?, Self::blank());
        let view = view.unwrap_or_else(|| scene.natural_view(Axis::Z));
        let camera = Camera::new(view, scene.positions(), 16.0);
        scene.draw(&mut figure, &camera, shading).map(|_| figure)
    }

    /// Returns the control nets of some patches, over their surface. What it hides is drawn faintly.
    pub fn net(patches: &[Patch], view: Option<View>) -> Result<Self> {
        let (scene, net, mut figure) =
            (Scene::still(patches)?, ControlNet::new(patches)?, Self::blank());
        let everything = scene.positions().chain(net.points.iter().copied());
        let camera =
            Camera::new(view.unwrap_or_else(|| scene.natural_view(Axis::Z)), everything, 16.0);
        let buffer = scene.draw(&mut figure, &camera, Shading::Plain)?;
        let places = net.points.iter().map(|&point| camera.place(point)).collect_vec();
        let (pixel, fine) =
            (|k: usize| -> Pixel { [places[k][0], places[k][1]] }, places.len() > 200);
        for (in_front, colour) in [(false, "#d9a58f"), (true, "#b4451f")] {
            let middle =
                |[a, b]: [usize; 2]| [0, 1, 2].map(|c| (places[a][c] + places[b][c]) / 2.0);
            let edges =
                net.edges.iter().filter(|&&edge| buffer.shows(middle(edge), 6.0) == in_front);
            let width = if fine { 0.5 } else { 1.1 };
            figure.lines(edges.map(|edge| edge.map(pixel).to_vec()), colour, width);
            let has_dot = |&k: &usize| !fine && buffer.shows(places[k], 6.0) == in_front;
            for k in (0..places.len()).filter(has_dot) {
                figure.dot(pixel(k), 3.0, colour);
            }
        }
        Ok(figure)
    }
}
