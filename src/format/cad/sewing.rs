//! The boundary representation of B-spline faces.
//!
//! Faces share their corners' doubles, but need not have the same knots along an edge, and one side
//! may meet the halves of two others. So sides are matched by their ends and their middles.

use std::collections::HashMap;

use itertools::Itertools;

use super::brep::{Edge, Face, Model, Net, Side};
use crate::Result;
use crate::error::invalid;
use crate::format::document::faces;
use crate::nurbs::{Basis, Grid, Nurbs, Weighted, projected};
use crate::vector::{Vector, length, sub};

/// Counter-clockwise: each side in the order of [`Grid::side`], and whether it runs that way.
const ROUND: [(usize, bool); 4] = [(0, true), (3, true), (1, false), (2, false)];

impl Net {
    fn of_spline(bases: &[Basis], points: &[Weighted]) -> Self {
        Self {
            degrees: bases.iter().map(|basis| basis.degree).collect(),
            knots: bases.iter().map(|basis| basis.knots.clone()).collect(),
            points: points.iter().copied().map(projected).collect(),
            weights: points.iter().map(|point| point[3]).collect(),
        }
    }
}

fn parameters(side: usize, t: f64) -> [f64; 2] {
    if side / 2 == 0 { [t, (side % 2) as f64] } else { [(side % 2) as f64, t] }
}

/// A side of a face that is more than a point.
struct Rim {
    face: usize,
    side: usize,
    is_forwards: bool,
    vertices: [usize; 2],
    /// The points at a quarter, a half and three quarters of the way.
    marks: [Vector; 3],
}

/// Numbers points, the same for those within a few roundings of each other.
struct Vertices {
    gap: f64,
    cells: HashMap<(usize, [i64; 3]), usize>,
    all: Vec<Vector>,
}

impl Vertices {
    fn number(&mut self, part: usize, point: Vector) -> usize {
        let cell =
            |shift: [f64; 3]| [0, 1, 2].map(|c| (point[c] / self.gap + shift[c]).floor() as i64);
        let shifts = (0..8).map(|k| [1, 2, 4].map(|bit| if k & bit == 0 { -0.5 } else { 0.5 }));
        let known = shifts.filter_map(|shift| self.cells.get(&(part, cell(shift)))).min().copied();
        known.unwrap_or_else(|| {
            self.cells.insert((part, cell([0.0; 3])), self.all.len());
            self.all.push(point);
            self.all.len() - 1
        })
    }
}

impl Model {
    pub(super) fn of_nurbs(all: &[Nurbs]) -> Result<Self> {
        let grids: Vec<&Grid> = faces(all).map(|face| &face.grid).collect();
        let points = grids.iter().flat_map(|grid| grid.rows.iter().flatten());
        let size = points.map(|&point| length(projected(point))).fold(f64::MIN_POSITIVE, f64::max);
        let mut vertices = Vertices { gap: 1e-13 * size, cells: HashMap::new(), all: Vec::new() };
        let bound = all.iter().map(|nurbs| nurbs.bound).fold(0.0, f64::max);
        let near = 2.0 * bound.min(1e-7) + 1e-10 * size;
        let is_near = |a: Vector, b: Vector| length(sub(a, b)) <= near;
        let parts =
            all.iter().flat_map(|nurbs| nurbs.faces.iter().map(|_| nurbs.part)).collect_vec();
        let mut rims = Vec::new();
        for ((face, grid), (side, is_forwards)) in grids.iter().enumerate().cartesian_product(ROUND)
        {
            let row = grid.side(side);
            let ends = [row[0], row[row.len() - 1]].map(projected);
            if !row.iter().all(|&point| is_near(projected(point), ends[0])) {
                let marks = [0.25, 0.5, 0.75].map(|t| grid.position(parameters(side, t)));
                let vertices = ends.map(|end| vertices.number(parts[face], end));
                rims.push(Rim { face, side, is_forwards, vertices, marks });
            }
        }
        let ends = rims.iter().enumerate().flat_map(|(k, rim)| rim.vertices.map(|end| (end, k)));
        let at_vertex = ends.into_group_map();
        // A side from `from` with this middle, whose other end passes a test; and whether it runs that way.
        let leaving = |from: usize, middle: Vector, is_end: &dyn Fn(usize) -> bool| {
            let fits = |&k: &usize| {
                let Rim { vertices: [a, b], marks, .. } = rims[k];
                let is_along = a == from && is_end(b);
                (is_near(marks[1], middle) && (is_along || b == from && is_end(a)))
                    .then_some((k, is_along))
            };
            at_vertex[&from].iter().find_map(fits)
        };
        let mut model = Self::default();
        model.faces.extend(grids.iter().map(|grid| Face {
            surface: Net::of_spline(&grid.bases, &grid.rows.concat()),
            sides: Vec::new(),
            flipped: false,
        }));
        let mut edges = HashMap::new();
        for (position, rim) in rims.iter().enumerate() {
            let ([from, to], [first, middle, last]) = (rim.vertices, rim.marks);
            let is_middle = |vertex: usize| is_near(vertices.all[vertex], middle);
            let halves = leaving(from, first, &is_middle).zip(leaving(to, last, &is_middle));
            let mut parts = if let Some(((a, is_along), (b, is_against))) = halves {
                vec![(a, is_along, [0.0, 0.5]), (b, !is_against, [0.5, 1.0])]
            } else {
                let (k, is_along) =
                    leaving(from, middle, &|end| end == to).unwrap_or((position, true));
                let is_along = if from == to { is_near(rims[k].marks[0], first) } else { is_along };
                vec![(k, is_along, [0.0, 1.0])]
            };
            if !rim.is_forwards {
                parts.reverse();
            }
            for (k, is_along, [start, end]) in parts {
                let Rim { face, side, vertices, .. } = rims[k];
                let edge = *edges.entry(k).or_insert_with(|| {
                    let grid = grids[face];
                    let curve = Net::of_spline(&grid.bases[side / 2..][..1], &grid.side(side));
                    model.edges.push(Edge { curve, vertices });
                    model.edges.len() - 1
                });
                let ends = if is_along { [start, end] } else { [end, start] }
                    .map(|t| parameters(rim.side, t));
                let forwards = is_along == rim.is_forwards;
                model.faces[rim.face].sides.push(Side { edge, forwards, ends });
            }
        }
        if let Some(face) = model.faces.iter().position(|face| face.sides.len() < 2) {
            return Err(invalid!("patch {face} has collapsed: its boundary encloses nothing"));
        }
        model.vertices = vertices.all;
        let rough = |k: usize| {
            let at = |i: u8, j: u8| grids[k].position([i, j].map(|step| f64::from(step) / 2.0));
            let quad = |(i, j): (u8, u8)| {
                let [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
                [[a, b, c], [a, c, d]]
            };
            Ok((0..2).cartesian_product(0..2).flat_map(quad).collect())
        };
        model.find_shells(rough).map(|()| model)
    }
}
