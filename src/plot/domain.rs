//! Pictures in the domain plane.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Figure;
use super::camera::Camera;
use super::canvas::{INK, Pixel, SIDE};
use super::raster::{Corner, DepthBuffer};
use crate::domain::{Point, Polygon};
use crate::error::ensure;
use crate::expr::Expr;
use crate::float::rings::Rings;
use crate::float::sample;
use crate::number::linear::doubles;
use crate::{Error, Result};

const RINGS: usize = 64;
const SINGULAR: &str = "#d1352b";

fn rounded_points(points: &[Point]) -> Result<Vec<[f64; 2]>> {
    points.iter().map(|point| doubles(point)).collect()
}

fn closed(mut corners: Vec<Pixel>) -> Vec<Pixel> {
    corners.extend(corners.first().copied());
    corners
}

/// The curves on which a function, linear on each triangle, takes a value.
fn level_curves(
    triangles: &[[usize; 3]],
    pixels: &[Pixel],
    values: &[f64],
    level: f64,
) -> Vec<Vec<Pixel>> {
    // With the higher values on its left, a curve enters each triangle by one edge and leaves by another.
    let crossing = |triangle: &[usize; 3], rising: bool| {
        let edges = triangle.iter().copied().circular_array_windows();
        edges
            .map(|[a, b]| if rising { [a, b] } else { [b, a] })
            .find(|&[low, high]| values[low] < level && values[high] >= level)
    };
    let mut next: BTreeMap<_, _> = triangles
        .iter()
        .filter_map(|triangle| crossing(triangle, false).zip(crossing(triangle, true)))
        .collect();
    let ends: BTreeSet<_> = next.values().copied().collect();
    let starts = next.keys().copied().sorted_by_key(|edge| ends.contains(edge)).collect_vec();
    let pixel = |[low, high]: [usize; 2]| {
        let share = (level - values[low]) / (values[high] - values[low]);
        [0, 1].map(|c| pixels[low][c] + share * (pixels[high][c] - pixels[low][c]))
    };
    let curve = |start: [usize; 2]| -> Vec<Pixel> {
        std::iter::successors(Some(start), |edge| next.remove(edge)).map(pixel).collect()
    };
    starts.into_iter().map(curve).collect()
}

impl Figure {
    /// Draws a polygon's outline, and numbers its vertices.
    fn outline(&mut self, corners: &[Pixel]) {
        self.lines([closed(corners.to_vec())], INK, 1.5);
        let centre = [0, 1]
            .map(|c| corners.iter().map(|corner| corner[c]).sum::<f64>() / corners.len() as f64);
        for (number, corner) in corners.iter().enumerate() {
            let away = crate::vector::unit([corner[0] - centre[0], corner[1] - centre[1], 0.0])
                .unwrap_or_default();
            self.text([0, 1].map(|c| corner[c] + 13.0 * away[c]), &number.to_string());
        }
    }

    /// Returns the contours of a formula over a polygon, in `bands` even steps from its least
    /// value there to its greatest.
    pub fn contours(formula: &Expr, polygon: &Polygon, bands: usize) -> Result<Self> {
        ensure!((1..=200).contains(&bands), "a contour plot has 1 to 200 bands, not {bands}");
        let (rings, corners) = (Rings::new(polygon, RINGS)?, rounded_points(polygon.vertices())?);
        // Just inside the boundary, a formula that is 0/0 on it has its limit.
        let points = rings.all_points().map(|point| rings.shrunk(point, 1e-7)).collect_vec();
        let values = sample(formula, &points)?;
        let camera = Camera::flat(corners.iter().copied(), 26.0);
        let triangles = (1..=RINGS)
            .flat_map(|ring| rings.triangles(ring))
            .map(|corners| corners.map(|(ring, place)| rings.before(ring) + place))
            .filter(|triangle| triangle.iter().all(|&k| values[k].is_finite()))
            .collect_vec();
        let [low, high] = value_range(&values)?;
        let (pixels, step) = (camera.pixels(&points), (high - low) / bands as f64);
        let mut buffer = DepthBuffer::new();
        let corner =
            |k: usize| Corner { place: [pixels[k][0], pixels[k][1], 0.0], values: [values[k]; 4] };
        triangles.iter().for_each(|triangle| buffer.triangle(triangle.map(corner)));
        let middles = (0..bands).map(|band| (band as f64 + 0.5) / bands as f64);
        let colours =
            middles.map(|t| colorous::VIRIDIS.eval_continuous(t).as_array()).collect_vec();
        let band_of = |value: f64| (((value - low) / step) as usize).min(bands - 1);
        let mut figure = Self::blank();
        figure.image(buffer.coloured(|[value, ..]| colours[band_of(value)])?)?;
        let levels = (1..bands).filter(|_| step > 0.0).map(|band| low + band as f64 * step);
        let curves = levels.flat_map(|level| level_curves(&triangles, &pixels, &values, level));
        figure.lines(curves, "#ffffff", 0.6);
        figure.outline(&camera.pixels(&corners));
        // The nudge off the boundary moves an extreme by far less than this.
        let slack = 1e-3 * (high - low).max(high.abs() * 1e-6);
        let is_clipped =
            [values.iter().any(|&x| x < low - slack), values.iter().any(|&x| x > high + slack)];
        figure.colour_bar(&colours, [low, high], is_clipped);
        Ok(figure)
    }

    /// Returns a polygon with the unit square, and the lines and points where an RP-Gregory
    /// patch's denominator vanishes (section 6.5 of its paper).
    pub fn domain(polygon: &Polygon) -> Result<Self> {
        let corners = rounded_points(polygon.vertices())?;
        let square = rounded_points(Polygon::unit_square().vertices())?;
        let meeting =
            |i: isize| polygon.meeting_point(i - 1, i + 1).ok().filter(|_| polygon.sides() > 4);
        let points = rounded_points(&polygon.indices().filter_map(meeting).collect_vec())?;
        let in_view = points.iter().filter(|_| polygon.is_regular());
        let camera = Camera::flat(corners.iter().chain(&square).chain(in_view).copied(), 44.0);
        let mut figure = Self::blank();
        figure.area(&camera.pixels(&corners), "#d9e8f5");
        for i in polygon.indices() {
            let Some(through) = meeting(i) else { continue };
            let (before, after) = (polygon.side_function(i - 1), polygon.side_function(i + 1));
            let through = camera.pixel(doubles(&through)?);
            let [du, dv] = doubles::<2>(&[before[2].plus(&after[2]), -before[1].plus(&after[1])])?;
            let start = camera.pixel(doubles(polygon.vertex(i - 1))?);
            let end = camera.pixel(doubles(polygon.vertex(i))?);
            figure.lines([vec![start, through, end]], "#9aa5b1", 0.8);
            figure.lines([across_drawing(through, [du, -dv])], SINGULAR, 1.1);
        }
        figure.dashed_line(closed(camera.pixels(&square)), "#2b6cb0", 1.6);
        figure.outline(&camera.pixels(&corners));
        points.iter().for_each(|&point| figure.dot(camera.pixel(point), 3.2, SINGULAR));
        figure.caption(if points.is_empty() {
            "dashed: the unit square; there are no singular lines"
        } else {
            "dashed: the unit square; red: singular lines and points"
        });
        Ok(figure)
    }
}

/// The range to colour. Next to a pole the extremes would leave all else in one band.
fn value_range(values: &[f64]) -> Result<[f64; 2]> {
    let finite = values.iter().copied().filter(|value| value.is_finite());
    let sorted = finite.sorted_by(f64::total_cmp).collect_vec();
    if sorted.is_empty() {
        return Err(Error::Undefined("the formula has no finite value on the polygon".into()));
    }
    let [least, low, high, greatest] =
        [0, 4, 96, 100].map(|percent| sorted[(sorted.len() - 1) * percent / 100]);
    let has_pole = greatest - least > 1000.0 * (high - low) && high > low;
    let [low, high] = if has_pole { [low, high] } else { [least, greatest] };
    // What the nudge off the boundary leaves of a zero is not worth a label.
    let size = low.abs().max(high.abs());
    Ok([low, if high - low < 1e-12 * size { low } else { high }]
        .map(|end| if end.abs() < 1e-6 * size { 0.0 } else { end }))
}

/// The part of a line that lies in the drawing.
fn across_drawing(point: Pixel, direction: Pixel) -> Vec<Pixel> {
    let limits = [0, 1].map(|c| [6.0, SIDE - 6.0].map(|edge| (edge - point[c]) / direction[c]));
    let first = limits.iter().map(|[a, b]| a.min(*b)).fold(f64::MIN, f64::max);
    let last = limits.iter().map(|[a, b]| a.max(*b)).fold(f64::MAX, f64::min);
    let at = |t: f64| [0, 1].map(|c| point[c] + t * direction[c]);
    if first < last { vec![at(first), at(last)] } else { Vec::new() }
}
