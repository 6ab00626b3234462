//! Interpolation of a patch's pieces, with knots bisected towards the worst error.
//!
//! Samples choose the knots. Only [`bound`](super::bound) says how far the result is off.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct, izip};

use super::basis::{Basis, Grid, Weighted, projected, transposed};
use super::bound::{self, Bound};
use super::pieces::{Piece, Pieces};
use crate::cancel::checkpoint;
use crate::vector::{Vector, cross, dot, length, sub};
use crate::{Error, Result, limits, parallel};

/// The share of a tolerance that samples may use; the proved bound is somewhat larger.
const MARGIN: f64 = 0.7;
/// Within this distance an outer edge sews to its neighbours.
pub(super) const EDGE_TOLERANCE: f64 = 1e-7;
/// No span is halved below this length, for the distance and for the angle.
const SHORTEST: [f64; 2] = [1.0 / (1_u64 << 30) as f64, 1.0 / 1024.0];

pub(super) struct Goal {
    pub tolerance: f64,
    /// In radians.
    pub angle: f64,
    pub degree: usize,
}

impl Goal {
    /// The error for a tolerance that is out of reach.
    fn unmet(&self, why: &str) -> Error {
        Error::Limit(format!("the tolerance {:.2e} cannot be met: {why}", self.tolerance))
    }
}

pub(super) struct Fit {
    pub grids: Vec<Grid>,
    pub bound: f64,
    /// The widest sampled angle in radians between normals on an edge or across a seam.
    pub angle: f64,
}

/// A span to halve: the piece, the parameter, a value in the span, and by which factor the goal is missed.
type Mark = (usize, usize, f64, f64);

/// The normals along a side.
fn normals(grid: &Grid, side: usize, along: &[f64]) -> Vec<Vector> {
    checkpoint();
    let fixed = [(side % 2) as f64];
    let parameters: [&[f64]; 2] = if side / 2 == 0 { [along, &fixed] } else { [&fixed, along] };
    let [at, du, dv] = [[false, false], [true, false], [false, true]]
        .map(|slopes| grid.values(parameters, slopes).concat());
    let tangent =
        |p: &Weighted, d: &Weighted| [0, 1, 2].map(|c| (d[c] - p[c] / p[3] * d[3]) / p[3]);
    let normal = |(p, du, dv): (&Weighted, &Weighted, &Weighted)| {
        let (a, b) = (tangent(p, du), tangent(p, dv));
        let size = dot(a, a) + dot(b, b);
        // Where rounding decides the direction, there is none.
        let is_lost =
            length(cross(a, b)) < 1e-7 * size + 1e-11 * size.sqrt() * length(projected(*p));
        if is_lost { [0.0; 3] } else { cross(a, b) }
    };
    izip!(&at, &du, &dv).map(normal).collect()
}

struct Fitting<'a> {
    pieces: &'a Pieces,
    goal: &'a Goal,
    /// Each piece's weight as a Bézier patch, unless all are 1.
    weights: Option<Vec<Grid>>,
    /// For each piece and parameter, the bits of the different knots, which sort as they do.
    breaks: Vec<[BTreeSet<u64>; 2]>,
    edge_tolerance: f64,
}

impl Fitting<'_> {
    fn interpolant(&self, k: usize) -> Grid {
        checkpoint();
        let piece = &self.pieces.all[k];
        let breaks = self.breaks[k]
            .each_ref()
            .map(|own| own.iter().copied().map(f64::from_bits).collect_vec());
        let bases = breaks.map(|breaks| Basis::new(self.goal.degree, &breaks));
        let nodes = bases.each_ref().map(Basis::nodes);
        let parameters = [&nodes[0][..], &nodes[1][..]];
        let weights = self.weights.as_ref().map(|all| all[k].values(parameters, [false; 2]));
        let row = |(i, row): (usize, Vec<Vector>)| {
            let weight = |j: usize| weights.as_ref().map_or(1.0, |weights| weights[i][j][3]);
            let weighted = |(j, [x, y, z]): (usize, Vector)| [x, y, z, 1.0].map(|c| c * weight(j));
            row.into_iter().enumerate().map(weighted).collect_vec()
        };
        let mut rows = piece.positions(parameters).into_iter().enumerate().map(row).collect_vec();
        for basis in &bases {
            basis.interpolate(&mut rows);
            rows = transposed(&rows);
        }
        if weights.is_none() {
            rows.iter_mut().flatten().for_each(|point| point[3] = 1.0);
        }
        let mut grid = Grid { bases, rows };
        piece.pin(&mut grid);
        grid
    }

    fn interpolants(&self) -> Vec<Grid> {
        let mut grids = parallel::map(0..self.breaks.len(), |k| self.interpolant(k));
        share_seams(self.pieces, &mut grids);
        grids
    }

    /// The spans in which samples miss the goal, and the widest angle.
    fn misses(&self, k: usize, grid: &Grid) -> (Vec<Mark>, f64) {
        let (piece, mut marks, mut widest) = (&self.pieces.all[k], Vec::new(), 0.0_f64);
        // The nodes, at which only the other parameter's error shows, and between them.
        let samples = grid.bases.each_ref().map(|basis| {
            let nodes = basis.nodes();
            let middles = nodes.iter().tuple_windows().map(|(a, b)| 0.5 * (a + b)).collect_vec();
            nodes.into_iter().interleave(middles).collect_vec()
        });
        let parameters = [&samples[0][..], &samples[1][..]];
        let (wanted, found) = (piece.positions(parameters), grid.values(parameters, [false; 2]));
        let error = |i: usize, j: usize| length(sub(wanted[i][j], projected(found[i][j])));
        let last = samples.each_ref().map(|own| own.len() - 1);
        let is_outer = [0, 1, 2, 3].map(|side| self.pieces.is_outer((k, side)));
        for (i, j) in iproduct!(0..=last[0], 0..=last[1]).filter(|(i, j)| i % 2 + j % 2 > 0) {
            let on = [j == 0, j == last[1], i == 0, i == last[0]];
            let is_edge = (0..4).any(|side| on[side] && is_outer[side]);
            let excess = error(i, j)
                / (MARGIN * if is_edge { self.edge_tolerance } else { self.goal.tolerance });
            if excess > 1.0 || excess.is_nan() {
                let c = usize::from(error(i - i % 2, j) > error(i, j - j % 2) || i % 2 == 0);
                marks.push((k, c, samples[c][[i, j][c]], excess));
            }
        }
        for (side, is_outer) in is_outer.into_iter().enumerate() {
            let (c, share) = (side / 2, if is_outer { 1.0 } else { 2.0 });
            let along = &samples[c][1..last[c]];
            let angle = |(a, b): (&Vector, Vector)| {
                share * libm::atan2(length(cross(*a, b)), dot(*a, b).abs())
            };
            let [exact, fitted] = [&piece.rounded, grid].map(|own| normals(own, side, along));
            let angles = exact.iter().zip(fitted).map(angle).collect_vec();
            for (position, (&t, &angle)) in along.iter().zip(&angles).enumerate() {
                widest = widest.max(angle);
                let excess = angle / (MARGIN * self.goal.angle);
                // An error at a node comes from the other parameter.
                let at_node = angles[(position | 1).min(angles.len() - 2)];
                let mark = if at_node > 0.5 * angle { (1 - c, (side % 2) as f64) } else { (c, t) };
                let marked = [mark, (c, t)]
                    .into_iter()
                    .find(|&(c, t)| self.span(k, c, t).is_some_and(|[a, b]| b - a > SHORTEST[1]));
                marks.extend(marked.filter(|_| excess > 1.0).map(|(c, t)| (k, c, t, excess)));
            }
        }
        (marks, widest)
    }

    fn span(&self, k: usize, c: usize, t: f64) -> Option<[f64; 2]> {
        let (breaks, bits) = (&self.breaks[k][c], t.min(1.0 - f64::EPSILON).to_bits());
        let ends = [*breaks.range(..=bits).next_back()?, *breaks.range(bits + 1..).next()?];
        Some(ends.map(f64::from_bits))
    }

    /// Halves the spans that miss by most. Near a singularity the others often follow.
    fn refine(&mut self, marks: &[Mark]) -> Result<()> {
        let worst = marks.iter().map(|mark| mark.3).fold(0.0, f64::max);
        let chosen = marks.iter().filter(|mark| mark.3 >= worst / 4.0 || mark.3.is_nan());
        let spans =
            chosen.filter_map(|&(k, c, t, _)| Some((k, c, self.span(k, c, t)?))).collect_vec();
        for (k, c, [low, high]) in spans {
            if high - low <= SHORTEST[0] {
                let why = "the patch has a pole or a jump, or doubles are too coarse";
                return Err(self.goal.unmet(why));
            }
            self.breaks[k][c].insert((0.5 * (low + high)).to_bits());
        }
        let count = |breaks: &[[BTreeSet<u64>; 2]]| {
            breaks.iter().flatten().map(BTreeSet::len).sum::<usize>()
        };
        let mut before = 0;
        while std::mem::replace(&mut before, count(&self.breaks)) < before {
            for (&([a, b], is_reversed), swaps) in iproduct!(&self.pieces.seams, [false, true]) {
                let ((k, side), (other, theirs)) = if swaps { (b, a) } else { (a, b) };
                let turned = |&bits: &u64| {
                    if is_reversed { (1.0 - f64::from_bits(bits)).to_bits() } else { bits }
                };
                let shared = self.breaks[k][side / 2].iter().map(turned).collect_vec();
                self.breaks[other][theirs / 2].extend(shared);
            }
        }
        let points = |breaks: &[BTreeSet<u64>; 2]| {
            breaks.iter().map(|own| own.len() + self.goal.degree - 1).product::<usize>()
        };
        let most = self.breaks.iter().map(points).max().unwrap_or(0);
        limits::check("the number of control points of a B-spline", most, limits::SPLINE_POINTS)
            .map_err(|limit| {
                self.goal.unmet(&format!("{limit}; widen it, or raise ‹nurbs-degree›"))
            })
    }

    /// The largest bound, and the spans of the cells that miss the goal.
    fn proved(&self, k: usize, grid: &Grid) -> (Vec<Mark>, f64) {
        let bounds = bound::on_cells(&self.pieces.all[k], grid, self.goal.tolerance);
        let marks = |&(cell, Bound { inside, sides }): &([usize; 2], Bound)| {
            let misses_edge = move |side: usize| {
                let across = &grid.bases[1 - side / 2];
                let is_on_edge = across.knots[cell[1 - side / 2] + side % 2] == (side % 2) as f64;
                is_on_edge && self.pieces.is_outer((k, side)) && sides[side] > self.edge_tolerance
            };
            let misses = move |&c: &usize| {
                inside > self.goal.tolerance || misses_edge(2 * c) || misses_edge(2 * c + 1)
            };
            (0..2).filter(misses).map(move |c| (k, c, grid.bases[c].knots[cell[c]], 2.0))
        };
        let largest = bounds.iter().map(|(_, bound)| bound.inside).fold(0.0, f64::max);
        (bounds.iter().flat_map(marks).collect(), largest)
    }

    fn on_each(
        &self,
        grids: &[Grid],
        check: fn(&Self, usize, &Grid) -> (Vec<Mark>, f64),
    ) -> (Vec<Mark>, f64) {
        let each = parallel::map(grids.iter().enumerate(), |(k, grid)| check(self, k, grid));
        let largest = each.iter().map(|own| own.1).fold(0.0, f64::max);
        (each.into_iter().flat_map(|(marks, _)| marks).collect(), largest)
    }
}

/// The two pieces of a seam have computed its points, to within rounding.
fn share_seams(pieces: &Pieces, grids: &mut [Grid]) {
    // The second round settles the corners that several pieces have.
    for &([a, b], is_reversed) in pieces.seams.iter().chain(&pieces.seams) {
        let ((k, side), (other, theirs)) = if a.0 < b.0 { (a, b) } else { (b, a) };
        let mut points = grids[k].side(side);
        if is_reversed {
            points.reverse();
        }
        grids[other].set_side(theirs, &points);
    }
}

/// The pieces themselves, if they are B-splines of the degree already.
fn unchanged(pieces: &Pieces, goal: &Goal) -> Option<Fit> {
    let fits = |Piece { rounded, .. }: &Piece| {
        rounded.bases.iter().all(|basis| basis.degree <= goal.degree)
            && rounded.rows.iter().flatten().all(|point| (1e-6..1e6).contains(&point[3]))
    };
    if !pieces.all.iter().all(fits) {
        return None;
    }
    let grids = pieces.all.iter().map(|piece| piece.rounded.clone()).collect_vec();
    // Rounding a point and its weight, and then their quotient, moves the surface by a few units of the last place.
    let bound = grids.iter().map(bound::reach).fold(0.0, f64::max) * 4.0 * f64::EPSILON;
    Some(Fit { grids, bound, angle: 0.0 })
}

/// `is_polynomial` says that all outer edges are.
pub(super) fn fit(pieces: &Pieces, goal: &Goal, is_polynomial: bool) -> Result<Fit> {
    let corners = pieces.all.iter().flat_map(|piece| piece.corners);
    let floor = corners.map(length).fold(0.0, f64::max) * 2e-12;
    let too_fine =
        |least: f64| goal.unmet(&format!("rounding to doubles takes {least:.1e} at this size"));
    if let Some(fit) = unchanged(pieces, goal) {
        return if fit.bound <= goal.tolerance { Ok(fit) } else { Err(too_fine(fit.bound)) };
    }
    if goal.tolerance < floor {
        return Err(too_fine(floor));
    }
    let grid = |net: Vec<Vec<f64>>| Grid {
        bases: [(); 2].map(|()| Basis::bezier(goal.degree)),
        rows: net.iter().map(|row| row.iter().map(|&w| [0.0, 0.0, 0.0, w]).collect()).collect(),
    };
    let weights = if is_polynomial { Vec::new() } else { pieces.weights(goal.degree)? };
    let is_rational = weights.iter().flatten().flatten().any(|w| (w - 1.0).abs() > 1e-14);
    let ends = BTreeSet::from([0.0, 1.0].map(f64::to_bits));
    let mut fitting = Fitting {
        pieces,
        goal,
        weights: is_rational.then(|| weights.into_iter().map(grid).collect()),
        breaks: vec![[ends.clone(), ends]; pieces.all.len()],
        edge_tolerance: EDGE_TOLERANCE.max(10.0 * floor).min(goal.tolerance),
    };
    let mut failures = 0;
    loop {
        let grids = fitting.interpolants();
        let (mut marks, angle) = fitting.on_each(&grids, Fitting::misses);
        if marks.is_empty() {
            let bound;
            (marks, bound) = fitting.on_each(&grids, Fitting::proved);
            if marks.is_empty() {
                return Ok(Fit { grids, bound, angle });
            }
            failures += 1;
            if failures > 12 {
                return Err(Error::Limit(format!(
                    "no bound within {:.2e} could be proved: the patch's weights come too close to zero",
                    goal.tolerance
                )));
            }
        }
        fitting.refine(&marks)?;
    }
}
