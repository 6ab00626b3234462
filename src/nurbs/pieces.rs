//! The exact pieces of a patch: how they meet, and the weights that keep their outer edges exact.

use std::collections::HashMap;

use itertools::Itertools;

use super::basis::{Basis, Grid, Weighted, projected};
use crate::convert::Target;
use crate::domain::Placement;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::number::linear::project;
use crate::patch::Patch;
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::Net;
use crate::surface::Register;
use crate::{Error, Result, parallel};

/// A piece, and one of its sides in the order of [`Grid::side`].
pub(super) type Side = (usize, usize);

/// The corners at the start and the end of each side, as positions in a bilinear net.
const ENDS: [[usize; 2]; 4] = [[0, 2], [1, 3], [0, 1], [2, 3]];

pub(super) struct Piece {
    pub chart: Bezier,
    /// The exact net, if it was computed.
    pub net: Option<Bezier>,
    /// The net in doubles.
    pub rounded: Grid,
    /// How many roundings that took, relative to the weight times `reach` and to each number itself.
    pub roundings: usize,
    pub reach: f64,
    /// The exact corners, each rounded once, in the order of a bilinear net.
    pub corners: [[f64; 3]; 4],
}

pub(super) struct Pieces {
    pub all: Vec<Piece>,
    /// Two sides, and whether they run against each other.
    pub seams: Vec<([Side; 2], bool)>,
}

/// From here on, exact pieces are not worth trying first.
const MANY_SIDES: usize = 11;

/// The nearest doubles, if they are far enough from overflow and underflow for a bound.
pub(super) fn safe_doubles<const N: usize>(point: &[Number]) -> Result<[f64; N]> {
    let mut rounded = [0.0; N];
    for (double, x) in rounded.iter_mut().zip(point) {
        *double = x.to_f64()?;
        if double.abs() < 1e-150 && !x.is_zero() || double.abs() > 1e150 {
            let x = x.approximately(3);
            return Err(Error::Limit(format!("{x} is too far from 1 for a bound in doubles")));
        }
    }
    Ok(rounded)
}

impl Piece {
    fn new(chart: Bezier, net: &Bezier) -> Result<Self> {
        let steps = net.degrees().iter().map(|&d| usize::from(d == 0)).collect_vec();
        let net = net.homogeneous().elevate(&steps)?;
        let (degrees, points) = (net.degrees(), net.each_point(Number::unreduced).collect_vec());
        let rounded: Vec<Weighted> = parallel::try_map(&points, |point| safe_doubles(point))?;
        let (last, width) = (points.len() - 1, degrees[1] + 1);
        // At a base point, the limit along a side.
        let corner = |(start, step): (usize, isize)| {
            let mut along =
                (0..=degrees[0] as isize).map(|k| &points[(start as isize + k * step) as usize]);
            let first = along.find(|point| point.iter().any(|x| !x.is_zero()));
            let limit = first.and_then(|point| project(point));
            safe_doubles(&limit.ok_or_else(|| invalid!("the patch has a pole at a corner"))?)
        };
        let step = width as isize;
        let [a, b, c, d] =
            [(0, step), (width - 1, step), (last + 1 - width, -step), (last, -step)].map(corner);
        let rows = rounded.chunks(width).map(<[_]>::to_vec).collect();
        let rounded = Grid { bases: [0, 1].map(|c| Basis::bezier(degrees[c])), rows };
        let corners = [a?, b?, c?, d?];
        Ok(Self { chart, net: Some(net), roundings: 1, reach: 0.0, rounded, corners })
    }

    /// The denominator of a side's curve in lowest terms, and the curve's degree.
    fn denominator(&self, side: usize) -> (Polynomial, usize) {
        let points = self.net.iter().flat_map(Bezier::points).collect_vec();
        let width = self.rounded.rows[0].len();
        let on_side = |k: &usize| match side / 2 {
            0 => k % width == side % 2 * (width - 1),
            _ => k / width == side % 2 * (self.rounded.rows.len() - 1),
        };
        let row = (0..points.len()).filter(on_side).map(|k| points[k].clone()).collect_vec();
        let curve =
            Bezier::curve(&row).map_or_else(|_| Polynomial::zero(1, 4), |curve| curve.to_power());
        let coordinates = curve.coordinates();
        let common = coordinates.iter().rfold(Polynomial::zero(1, 1), |common, c| common.gcd(c));
        let curve = curve.divided(&common).unwrap_or(curve);
        (curve.slice(3..4), curve.degree())
    }

    /// Gives a grid the exact corners, so that all patches that share one have the same doubles.
    pub(super) fn pin(&self, grid: &mut Grid) {
        let last = grid.bases.each_ref().map(|basis| basis.len() - 1);
        for (k, [x, y, z]) in self.corners.into_iter().enumerate() {
            let point = &mut grid.rows[k / 2 * last[0]][k % 2 * last[1]];
            *point = [x * point[3], y * point[3], z * point[3], point[3]];
        }
    }

    /// The points at all pairs of parameters.
    pub(super) fn positions(&self, parameters: [&[f64]; 2]) -> Vec<Vec<[f64; 3]>> {
        let mut positions = (self.rounded.values(parameters, [false; 2]).into_iter())
            .map(|row| row.into_iter().map(projected).collect_vec())
            .collect_vec();
        for (k, &corner) in self.corners.iter().enumerate() {
            let place = |c: usize, end: usize| parameters[c].iter().position(|&t| t == end as f64);
            if let (Some(i), Some(j)) = (place(0, k / 2), place(1, k % 2)) {
                positions[i][j] = corner;
            }
        }
        positions
    }
}

impl Pieces {
    /// A whole tensor product patch is one piece, and any other patch those of [`Target::Quads`].
    pub(super) fn of(patch: &Patch) -> Result<Self> {
        ensure!(patch.dimension() == 3, "B-splines are made for points x, y, z");
        if matches!(patch.scheme().net(), Net::Grid) && !patch.is_trimmed() {
            let corner = |i: isize| [&patch.polygon().vertex(i)[..], &[Number::one()]].concat();
            let chart = Bezier::tensor(&[1, 1], &[0, 3, 1, 2].map(corner))?.into_rational()?;
            let all = vec![Piece::new(chart, &patch.to_bezier()?)?];
            return Ok(Self { all, seams: Vec::new() });
        }
        let piece = |piece: &crate::convert::Piece| match &piece.placement {
            Placement::Chart(chart) => Piece::new(chart.clone(), &piece.net),
            _ => Err(invalid!("a piece has no chart")),
        };
        let exact =
            || -> Result<_> { parallel::try_map(&patch.convert(Target::Quads)?.pieces, piece) };
        let sides = patch.scheme().sides;
        let all: Vec<_> = match (sides >= MANY_SIDES).then(|| super::products::pieces(patch)) {
            None => exact()?,
            Some(Ok(pieces)) => pieces,
            Some(Err(why)) => exact().map_err(|error| match error {
                Error::Limit(_) => Error::Limit(format!(
                    "{sides} sides are too many for B-splines of this patch: its exact pieces are past the limits, and in doubles {why}"
                )),
                other => other,
            })?,
        };
        let (mut places, mut open, mut seams) = (Register::default(), HashMap::new(), Vec::new());
        for (k, piece) in all.iter().enumerate() {
            let enter = |point: &Vec<Number>| places.enter(project(point).unwrap_or_default()).0;
            let corners = piece.chart.points().iter().map(enter).collect_vec();
            let ends = ENDS.map(|ends| ends.map(|end| corners[end]));
            for (side, [from, to]) in ends.into_iter().enumerate().filter(|(_, [a, b])| a != b) {
                let earlier = open.insert([from.min(to), from.max(to)], ((k, side), from));
                seams.extend(earlier.map(|(other, start)| ([other, (k, side)], start != from)));
            }
        }
        Ok(Self { all, seams })
    }

    pub(super) fn is_outer(&self, side: Side) -> bool {
        self.seams.iter().all(|(sides, _)| !sides.contains(&side))
    }

    /// For each piece a positive Bézier net of weights, of a degree. It is continuous across the
    /// seams, and on each outer side a multiple of the curve's own denominator where the degree
    /// leaves room for that.
    pub(super) fn weights(&self, degree: usize) -> Result<Vec<Vec<Vec<f64>>>> {
        let sides = (0..self.all.len()).cartesian_product(0..4).collect_vec();
        let own = |&(k, side): &Side| -> Result<Option<(Vec<f64>, bool)>> {
            if !self.is_outer((k, side)) {
                return Ok(None);
            }
            let (denominator, needed) = self.all[k].denominator(side);
            if needed > degree || denominator.is_zero() {
                return Ok(None);
            }
            let shape = Simplex::intervals(&[if needed < degree { degree - 1 } else { degree }]);
            let exact = Bezier::from_power(&denominator, &shape)?.points();
            let scaled = exact.iter().map(|w| w[0].over(&exact[0][0]).and_then(|w| w.to_f64()));
            let Ok(weights) = scaled.collect::<Result<Vec<f64>>>() else { return Ok(None) };
            let is_in_range = weights.iter().all(|&w| w > 1e-6 && w < 1e6);
            Ok(is_in_range.then_some((weights, needed < degree)))
        };
        let curves = parallel::try_map(&sides, own)?;
        let ends =
            |(k, side): Side| ENDS[side].map(|end| self.all[k].corners[end].map(f64::to_bits));
        // A curve of the full degree fixes the ratio of the weights at its ends. Others take a linear factor.
        let mut at_corner = HashMap::new();
        let mut tight = Vec::new();
        for (&side, curve) in sides.iter().zip(&curves) {
            if let Some((weights, false)) = curve {
                tight.push((ends(side), weights[degree]));
            }
        }
        while !tight.is_empty() {
            let is_known = |end: &[u64; 3]| at_corner.contains_key(end);
            let next = tight.iter().position(|(ends, _)| ends.iter().any(is_known));
            let ([from, to], ratio) = tight.swap_remove(next.unwrap_or(0));
            let start = at_corner.get(&to).map_or(1.0, |end: &f64| end / ratio);
            let start = *at_corner.entry(from).or_insert(start);
            at_corner.entry(to).or_insert(start * ratio);
        }
        let along = |(&side, curve): (&Side, &Option<(Vec<f64>, bool)>)| {
            let [start, end] = ends(side).map(|end| at_corner.get(&end).copied().unwrap_or(1.0));
            let share = |j: usize| j as f64 / degree as f64;
            let weight = |j: usize| match curve {
                _ if j == degree => end,
                Some((own, false)) => start * own[j],
                Some((own, true)) => {
                    let before = own[j.saturating_sub(1)] * end / own[degree - 1];
                    (1.0 - share(j)) * start * own[j] + share(j) * before
                }
                None => start + share(j) * (end - start),
            };
            (0..=degree).map(weight).collect_vec()
        };
        let borders = sides.iter().zip(&curves).map(along).collect_vec();
        // Coons' blend of the logarithms keeps the net positive.
        let net = |border: &[Vec<f64>]| {
            let weight = |i: usize, j: usize| {
                let [s, t] = [i, j].map(|k| k as f64 / degree as f64);
                let across =
                    |i: usize| (1.0 - t) * libm::log(border[0][i]) + t * libm::log(border[1][i]);
                let along = (1.0 - s) * (libm::log(border[2][j]) - across(0))
                    + s * (libm::log(border[3][j]) - across(degree));
                libm::exp(across(i) + along)
            };
            (0..=degree).map(|i| (0..=degree).map(|j| weight(i, j)).collect()).collect()
        };
        Ok(borders.chunks(4).map(net).collect())
    }
}
