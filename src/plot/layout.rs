//! Pictures of how things are numbered: sides, pieces and control points.

use itertools::Itertools;

use super::Figure;
use super::camera::Camera;
use super::canvas::{FONT_SIZE, INK, Pixel};
use crate::domain::Polygon;
use crate::number::linear::doubles;
use crate::scheme::Scheme;
use crate::{Result, limits, starter};

const PAPER: &str = "#e8f0f8";
const NET: &str = "#d9a58f";
const POINT: &str = "#b4451f";
/// The colours of a piece's first and second parameter.
const AXES: [&str; 2] = ["#d1352b", "#2b6cb0"];
/// More labels than this cannot be read in one picture.
const LABELS: usize = 200;
const SMALLEST: f64 = 3.0;

fn between(from: Pixel, to: Pixel, share: f64) -> Pixel {
    [0, 1].map(|c| from[c] + share * (to[c] - from[c]))
}

fn direction(from: Pixel, to: Pixel) -> Pixel {
    let [x, y, _] =
        crate::vector::unit([to[0] - from[0], to[1] - from[1], 0.0]).unwrap_or_default();
    [x, y]
}

/// A polygon as it is drawn.
struct Drawn {
    camera: Camera,
    corners: Vec<Pixel>,
    centre: Pixel,
}

impl Drawn {
    fn new(polygon: &Polygon) -> Result<Self> {
        let corners: Vec<_> =
            polygon.vertices().iter().map(|vertex| doubles(vertex)).try_collect()?;
        let camera = Camera::flat(corners.iter().copied(), 84.0);
        Ok(Self {
            corners: camera.pixels(&corners),
            centre: camera.pixel(doubles(&polygon.centre())?),
            camera,
        })
    }

    /// Each side's start and end, from side 0 on.
    fn sides(&self) -> impl Iterator<Item = [Pixel; 2]> {
        let count = self.corners.len();
        (0..count).map(move |side| [self.corners[(side + count - 1) % count], self.corners[side]])
    }

    /// The polygon with the number of each side beside it, so far away across and down.
    fn figure(&self, [across, down]: Pixel) -> Figure {
        let mut figure = Figure::blank();
        figure.area(&self.corners, PAPER);
        figure.lines(self.sides().map(Vec::from), INK, 1.5);
        for (side, [from, to]) in self.sides().enumerate() {
            // The picture's y runs downwards, so the outside is on this hand.
            let ([dx, dy], [x, y]) = (direction(from, to), between(from, to, 0.5));
            figure.text([x - across * dy, y + down * dx], &format!("side {side}"));
        }
        figure
    }

    fn with_vertices(&self) -> Figure {
        let mut figure = self.figure([40.0, 26.0]);
        for (vertex, &corner) in self.corners.iter().enumerate() {
            let [dx, dy] = direction(self.centre, corner);
            figure.dot(corner, 3.5, INK);
            figure
                .text([corner[0] + 38.0 * dx, corner[1] + 18.0 * dy], &format!("vertex {vertex}"));
        }
        figure
    }
}

impl Figure {
    fn arrow(&mut self, from: Pixel, to: Pixel, colour: &str, width: f64) {
        let [dx, dy] = direction(from, to);
        let barb = |hand: f64| [to[0] - 11.0 * dx + hand * dy, to[1] - 11.0 * dy - hand * dx];
        self.lines([vec![from, barb(0.0)]], colour, width);
        self.area(&[to, barb(5.0), barb(-5.0)], colour);
    }

    /// Returns a polygon with the numbers of its vertices and sides, and the direction of each side.
    pub fn polygon(polygon: &Polygon) -> Result<Self> {
        let drawn = Drawn::new(polygon)?;
        let mut figure = drawn.with_vertices();
        drawn.sides().for_each(|[from, to]| figure.arrow(from, between(from, to, 0.55), INK, 1.5));
        Ok(figure)
    }

    /// Returns a polygon cut into the pieces of [`Target::Quads`](crate::Target::Quads), each with its two parameters.
    pub fn split(polygon: &Polygon) -> Result<Self> {
        let drawn = Drawn::new(polygon)?;
        let mut figure = drawn.with_vertices();
        let middles = drawn.sides().map(|[from, to]| between(from, to, 0.5)).collect_vec();
        figure.lines(middles.iter().map(|&middle| vec![middle, drawn.centre]), INK, 1.0);
        for (k, &corner) in drawn.corners.iter().enumerate() {
            for (middle, colour) in
                [middles[(k + 1) % middles.len()], middles[k]].into_iter().zip(AXES)
            {
                figure.arrow(corner, between(corner, middle, 0.6), colour, 3.0);
            }
            figure.text(between(corner, drawn.centre, 0.48), &format!("patch {k}"));
        }
        figure.caption("red: a patch's first parameter; blue: its second");
        Ok(figure)
    }

    /// Returns the labels of a scheme's control points, each over its place in the polygon.
    pub fn labels(scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        let (drawn, labels) = (Drawn::new(polygon)?, scheme.labels()?);
        limits::check("the number of labels in a picture", labels.len(), LABELS)?;
        let places = drawn.camera.pixels(&starter::places(scheme, polygon)?);
        let mut figure = drawn.figure([60.0, 48.0]);
        figure.lines(scheme.edges()?.iter().map(|edge| edge.map(|k| places[k]).into()), NET, 1.0);
        let distance = |[a, b]: &Pixel, [x, y]: &Pixel| [(a - x).abs(), (b - y).abs()];
        let coincide = |a: &Pixel, b: &Pixel| distance(a, b).iter().all(|&gap| gap < 2.0);
        // The letters shrink until no two labels overlap. Each is about half as wide as it is high.
        let width =
            0.52 * labels.iter().map(|label| label.to_string().len()).max().unwrap_or(1) as f64;
        let pairs = places.iter().array_combinations().filter(|[a, b]| !coincide(a, b));
        let room = pairs
            .map(|[a, b]| distance(a, b))
            .map(|[across, down]| (across / width).max(down / 1.1));
        let size = room.fold(FONT_SIZE, f64::min).max(SMALLEST);
        places.iter().for_each(|&place| figure.dot(place, size / 4.5, POINT));
        for (k, (label, place)) in labels.iter().zip(&places).enumerate() {
            // Points that share a place get a line each.
            let earlier = places[..k].iter().filter(|other| coincide(other, place)).count();
            let line = if earlier > 0 { 0.3 + earlier as f64 } else { -0.5 };
            figure.text_on([place[0], place[1] + size * line], &label.to_string(), size);
        }
        Ok(figure)
    }
}
