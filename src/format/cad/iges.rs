//! IGES 5.3. One face is a trimmed surface (entity 144), which every system reads; several are a
//! shell (514) with shared edges, and a closed one a solid (186), unless they are to stay separate.

use std::io::Write;

use itertools::Itertools;

use super::brep::{Face, Model, Net};
use super::real::Real;
use crate::format::Unit;
use crate::{Result, limits};

/// The status of an entity that stands alone, of one that is part of another, and of a part that
/// lies in a surface's parameters.
const ROOT: &str = "00000000";
const PART: &str = "00010000";
const PARAMETRIC: &str = "00010500";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Faces,
    Shells,
}

/// Entities as their directory and parameter lines, without the line numbers.
#[derive(Default)]
struct Sections {
    directory: Vec<String>,
    parameters: Vec<String>,
}

/// Parameters with commas between them and a semicolon after, in lines of at most `width`.
/// Only a string is ever longer than a line, and only a string may run on into the next.
fn packed(parameters: &[String], width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for (position, parameter) in parameters.iter().enumerate() {
        let mark = if position + 1 == parameters.len() { ';' } else { ',' };
        let token = format!("{parameter}{mark}");
        let parts = token.as_bytes().chunks(width);
        match lines.last_mut() {
            Some(line) if line.len() + token.len() <= width => *line += &token,
            _ => lines.extend(parts.map(|part| String::from_utf8_lossy(part).into_owned())),
        }
    }
    lines
}

/// A text as a counted string. The format has ASCII only, so other characters go by their codes.
fn hollerith(text: &str) -> String {
    let plain = |c: char| {
        if (' '..='~').contains(&c) { c.to_string() } else { c.escape_unicode().to_string() }
    };
    let text: String = text.chars().map(plain).collect();
    if text.is_empty() { text } else { format!("{}H{text}", text.len()) }
}

fn integers(values: impl IntoIterator<Item = usize>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

fn reals(values: impl IntoIterator<Item = f64>) -> Vec<String> {
    values.into_iter().map(|value| Real(value).to_string()).collect()
}

impl Sections {
    /// Adds an entity, and returns the pointer to it.
    fn add(
        &mut self,
        (kind, form): (usize, usize),
        status: &str,
        parameters: Vec<String>,
    ) -> usize {
        let (pointer, first) = (self.directory.len() + 1, self.parameters.len() + 1);
        let lines = packed(&[integers([kind]), parameters].concat(), 64);
        self.directory.push(format!("{kind:8}{first:8}{0:8}{0:8}{0:8}{0:8}{0:8}{0:8}{status}", 0));
        let count = lines.len();
        self.directory.push(format!("{kind:8}{0:8}{0:8}{count:8}{form:8}{1:24}{0:8}", 0, ""));
        self.parameters.extend(lines.iter().map(|line| format!("{line:64} {pointer:7}")));
        pointer
    }

    /// A rational B-spline curve (126) or surface (128).
    fn spline(&mut self, net: &Net, status: &str) -> usize {
        let polynomial = usize::from(!net.is_rational());
        let knots = net.knots.iter().flatten().copied();
        let last = net.counts().iter().map(|count| count - 1).collect_vec();
        // Here the first index runs fastest.
        let (kind, header, order) = match last[..] {
            [m, n] => (
                128,
                vec![m, n, net.degrees[0], net.degrees[1], 0, 0, polynomial, 0, 0],
                (0..=n).cartesian_product(0..=m).map(|(j, i)| i * (n + 1) + j).collect_vec(),
            ),
            _ => (
                126,
                vec![last[0], net.degrees[0], usize::from(status == PARAMETRIC), 0, polynomial, 0],
                (0..net.points.len()).collect(),
            ),
        };
        let numbers = knots
            .chain(order.iter().map(|&k| net.weights[k]))
            .chain(order.iter().flat_map(|&k| net.points[k]));
        let ranges = if kind == 128 {
            vec![0.0, 1.0, 0.0, 1.0]
        } else {
            vec![0.0, 1.0, 0.0, 0.0, f64::from(status == PARAMETRIC)]
        };
        self.add((kind, 0), status, [integers(header), reals(numbers.chain(ranges))].concat())
    }

    fn parameter_line(&mut self, ends: [[f64; 2]; 2]) -> usize {
        let (degrees, knots) = (vec![1], vec![vec![0.0, 0.0, 1.0, 1.0]]);
        let points = ends.map(|[u, v]| [u, v, 0.0]).to_vec();
        self.spline(&Net { degrees, knots, points, weights: vec![1.0; 2] }, PARAMETRIC)
    }

    fn trimmed_surface(&mut self, model: &Model, face: &Face) {
        let surface = self.spline(&face.surface, PART);
        let (mut lines, mut curves) = (vec![face.sides.len()], vec![face.sides.len()]);
        for side in &face.sides {
            let (mut curve, mut ends) = (model.edges[side.edge].curve.clone(), side.ends);
            if !side.forwards {
                ends.reverse();
                curve.knots[0] = curve.knots[0].iter().rev().map(|knot| 1.0 - knot).collect();
                curve.points.reverse();
                curve.weights.reverse();
            }
            lines.push(self.parameter_line(ends));
            curves.push(self.spline(&curve, PART));
        }
        let lines = self.add((102, 0), PARAMETRIC, integers(lines));
        let curves = self.add((102, 0), PART, integers(curves));
        let boundary = self.add((142, 0), PART, integers([0, surface, lines, curves, 3]));
        self.add((144, 0), ROOT, integers([surface, 1, 0, boundary]));
    }

    fn shells(&mut self, model: &Model) {
        let vertices = [integers([model.vertices.len()]), reals(model.vertices.concat())];
        let vertices = self.add((502, 1), PART, vertices.concat());
        let mut edges = vec![model.edges.len()];
        for edge in &model.edges {
            let [start, end] = edge.vertices;
            edges.extend([self.spline(&edge.curve, PART), vertices, start + 1, vertices, end + 1]);
        }
        let edges = self.add((504, 1), PART, integers(edges));
        let mut shells = Vec::new();
        for shell in &model.shells {
            let mut faces = vec![shell.faces.len()];
            for face in shell.faces.iter().map(|&face| &model.faces[face]) {
                let mut sides = vec![face.sides.len()];
                for side in &face.sides {
                    let line = self.parameter_line(side.ends);
                    sides.extend([0, edges, side.edge + 1, usize::from(side.forwards), 1, 0, line]);
                }
                let ring = self.add((508, 1), PART, integers(sides));
                let surface = self.spline(&face.surface, PART);
                faces.push(self.add((510, 1), PART, integers([surface, 1, 1, ring])));
                faces.push(usize::from(!face.flipped));
            }
            let (form, status) = if shell.closed { (1, PART) } else { (2, ROOT) };
            shells.push(self.add((514, form), status, integers(faces)));
        }
        for (outer, cavities) in model.bodies().into_iter().filter(|&(k, _)| model.shells[k].closed)
        {
            // A cavity's shell is used against the way that its faces point.
            let voids = cavities.iter().flat_map(|&k| [shells[k], 0]);
            let solid = [shells[outer], 1, cavities.len()].into_iter().chain(voids);
            self.add((186, 0), ROOT, integers(solid));
        }
    }
}

/// The dates are fixed, so that the same surface gives the same file.
fn global(model: &Model, title: &str, unit: Unit) -> Vec<String> {
    let (flag, name) = match unit {
        Unit::Inch => (1, "INCH"),
        Unit::Millimetre => (2, "MM"),
        Unit::Metre => (6, "M"),
        Unit::Centimetre => (10, "CM"),
    };
    let texts = |texts: &[&str]| texts.iter().map(|text| hollerith(text)).collect_vec();
    let date = texts(&["19700101.000000"]);
    let sender = [
        texts(&[",", ";", title, "polypatch", "polypatch", "polypatch"]),
        integers([32, 38, 6, 308, 15]),
        texts(&[title]),
    ];
    let scale = [
        reals([1.0]),
        integers([flag]),
        texts(&[name]),
        integers([1]),
        reals([0.01]),
        date.clone(),
    ];
    let rest =
        [reals([model.tolerance(), model.reach()]), texts(&["", ""]), integers([11, 0]), date];
    packed(&[sender.concat(), scale.concat(), rest.concat()].concat(), 72)
}

pub(super) fn write(
    out: &mut dyn Write,
    model: &Model,
    title: &str,
    unit: Unit,
    layout: Layout,
) -> Result<()> {
    let mut entities = Sections::default();
    match layout {
        Layout::Faces => model.faces.iter().for_each(|face| entities.trimmed_surface(model, face)),
        Layout::Shells => entities.shells(model),
    }
    limits::check("the number of lines of the IGES file", entities.parameters.len(), 9_999_999)?;
    let start = vec!["Multi-sided patches, from polypatch".to_owned()];
    let sections = [
        ('S', start),
        ('G', global(model, title, unit)),
        ('D', entities.directory),
        ('P', entities.parameters),
    ];
    let totals =
        vec![sections.iter().map(|(letter, lines)| format!("{letter}{:7}", lines.len())).join("")];
    for (letter, lines) in sections.into_iter().chain([('T', totals)]) {
        for (line, number) in lines.iter().zip(1..) {
            writeln!(out, "{line:72}{letter}{number:7}")?;
        }
    }
    Ok(())
}
