//! IGES 5.3. One face is a trimmed surface (entity 144), which every system reads; several are a
//! shell (514) with shared edges, and a closed one a solid (186), unless they are to stay separate.

use std::io::Write;

use itertools::Itertools;

use super::brep::{Face, Model, Net, Side};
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
        let token =
            format!("{parameter}{}", if position + 1 == parameters.len() { ';' } else { ',' });
        match lines.last_mut() {
            Some(line) if line.len() + token.len() <= width => *line += &token,
            _ => lines.extend(
                token
                    .as_bytes()
                    .chunks(width)
                    .map(|part| String::from_utf8_lossy(part).into_owned()),
            ),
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
        self.directory.push(format!(
            "{kind:8}{0:8}{0:8}{1:8}{form:8}{2:24}{0:8}",
            0,
            lines.len(),
            ""
        ));
        self.parameters.extend(lines.iter().map(|line| format!("{line:64} {pointer:7}")));
        pointer
    }

    /// A rational B-spline curve (126) or surface (128).
    fn spline(&mut self, net: &Net, status: &str) -> usize {
        let polynomial = usize::from(!net.is_rational());
        let (knots, last) = (
            net.knots.iter().flatten().copied(),
            net.counts().iter().map(|count| count - 1).collect_vec(),
        );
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
        self.spline(
            &Net {
                degrees: vec![1],
                knots: vec![vec![0.0, 0.0, 1.0, 1.0]],
                points: ends.map(|[u, v]| [u, v, 0.0]).into(),
                weights: vec![1.0; 2],
            },
            PARAMETRIC,
        )
    }

    fn trimmed_surface(&mut self, model: &Model, face: &Face) {
        let (surface, mut lines, mut curves) =
            (self.spline(&face.surface, PART), vec![face.sides.len()], vec![face.sides.len()]);
        for side in &face.sides {
            let mut curve = model.edges[side.edge].curve.clone();
            if !side.forwards {
                curve.knots[0] = curve.knots[0].iter().rev().map(|knot| 1.0 - knot).collect();
                curve.points.reverse();
                curve.weights.reverse();
            }
            lines.push(self.parameter_line(counter_clockwise(side)));
            curves.push(self.spline(&curve, PART));
        }
        let (lines, curves) = (
            self.add((102, 0), PARAMETRIC, integers(lines)),
            self.add((102, 0), PART, integers(curves)),
        );
        let boundary = self.add((142, 0), PART, integers([0, surface, lines, curves, 3]));
        self.add((144, 0), ROOT, integers([surface, 1, 0, boundary]));
    }

    fn shells(&mut self, model: &Model) {
        let vertices = self.add(
            (502, 1),
            PART,
            [integers([model.vertices.len()]), reals(model.vertices.concat())].concat(),
        );
        let edges = model.edges.iter().flat_map(|edge| {
            [
                self.spline(&edge.curve, PART),
                vertices,
                edge.vertices[0] + 1,
                vertices,
                edge.vertices[1] + 1,
            ]
        });
        let edges = integers([model.edges.len()].into_iter().chain(edges));
        let edges = self.add((504, 1), PART, edges);
        let mut shells = Vec::new();
        for shell in &model.shells {
            let mut faces = vec![shell.faces.len()];
            for face in shell.faces.iter().map(|&face| &model.faces[face]) {
                let sides = face.sides.iter().flat_map(|side| {
                    [
                        0,
                        edges,
                        side.edge + 1,
                        usize::from(side.forwards),
                        1,
                        0,
                        self.parameter_line(side.ends),
                    ]
                });
                let sides = integers([face.sides.len()].into_iter().chain(sides));
                let (ring, surface) =
                    (self.add((508, 1), PART, sides), self.spline(&face.surface, PART));
                faces.extend([
                    self.add((510, 1), PART, integers([surface, 1, 1, ring])),
                    usize::from(!face.flipped),
                ]);
            }
            let (form, status) = if shell.closed { (1, PART) } else { (2, ROOT) };
            shells.push(self.add((514, form), status, integers(faces)));
        }
        for (outer, cavities) in model.bodies().into_iter().filter(|&(k, _)| model.shells[k].closed)
        {
            // A cavity's shell is used against the way that its faces point.
            let voids = cavities.iter().flat_map(|&k| [shells[k], 0]);
            self.add(
                (186, 0),
                ROOT,
                integers([shells[outer], 1, cavities.len()].into_iter().chain(voids)),
            );
        }
    }
}

fn counter_clockwise(side: &Side) -> [[f64; 2]; 2] {
    if side.forwards { side.ends } else { [side.ends[1], side.ends[0]] }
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
        lines
            .iter()
            .zip(1..)
            .try_for_each(|(line, number)| writeln!(out, "{line:72}{letter}{number:7}"))?;
    }
    Ok(())
}
