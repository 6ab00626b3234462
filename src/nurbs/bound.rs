//! A proved bound on the distance between a rational Bézier patch and a B-spline.
//!
//! On a cell write the two as N/D and S/W. If the Bernstein coefficients of E = N·W - S·D are at
//! most ε times those of D·W, the distance is at most ε, at a base point too.
//!
//! The coefficients are computed in doubles, by sums of products with positive factors. After k
//! roundings such a sum is off by at most k·2⁻⁵² times the same sum of absolute values (Higham,
//! "Accuracy and Stability of Numerical Algorithms", section 3.1). A fifth coordinate carries that
//! sum through all steps, and the bound includes it.

use itertools::Itertools;
use rayon::prelude::*;

use pulp::Arch;

use super::basis::{Grid, Weighted, blend, projected, transposed};
use super::pieces::Piece;
use crate::cancel::checkpoint;

/// N, D, and |N| + R·|D|, where R is at least the length of any of the spline's points.
type Tracked = [f64; 5];

/// How often a cell is quartered when its own coefficients do not show the bound.
const REFINEMENTS: usize = 3;
/// Below this size, products could underflow.
const TINY: f64 = 1e-200;

/// A bound on a cell, and on each of its sides in the order of [`Grid::side`].
#[derive(Clone, Copy, Default)]
pub(super) struct Bound {
    pub inside: f64,
    pub sides: [f64; 4],
}

#[derive(Clone)]
struct Net<const N: usize> {
    rows: Vec<Vec<[f64; N]>>,
}

impl<const N: usize> Net<N> {
    fn halves(&self, parameter: usize) -> [Self; 2] {
        if parameter == 1 {
            let turned = |net: &Self| Self { rows: transposed(&net.rows) };
            return turned(self).halves(0).each_ref().map(turned);
        }
        let (mut first, mut rows) = (Vec::new(), self.rows.clone());
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for count in (0..rows.len()).rev() {
                    first.push(rows[0].clone());
                    for k in 0..count {
                        let (here, after) = rows.split_at_mut(k + 1);
                        for (a, b) in
                            here[k].as_flattened_mut().iter_mut().zip(after[0].as_flattened())
                        {
                            *a = 0.5 * (*a + b);
                        }
                    }
                }
            },
        );
        [Self { rows: first }, Self { rows }]
    }

    /// Each point times its binomials, so that a product's points are plain convolutions.
    fn scaled(&self) -> Vec<Vec<[f64; N]>> {
        let binomials = |count: usize| {
            let next = |&(k, value): &(usize, f64)| {
                Some((k + 1, value * (count - 1 - k.min(count - 1)) as f64 / (k + 1) as f64))
            };
            std::iter::successors(Some((0, 1.0)), next)
                .take(count)
                .map(|(_, value)| value)
                .collect_vec()
        };
        let across = binomials(self.rows[0].len());
        let row = |(row, a): (&Vec<[f64; N]>, f64)| {
            row.iter().zip(&across).map(|(point, b)| point.map(|x| x * (a * b))).collect()
        };
        self.rows.iter().zip(binomials(self.rows.len())).map(row).collect()
    }
}

/// N·W - S·D, D·W and the sum of absolute values, from nets that are [scaled](Net::scaled).
fn products(exact: &[Vec<Tracked>], spline: &[Vec<Weighted>]) -> Vec<Vec<Tracked>> {
    let (height, width) = (exact.len() + spline.len() - 1, exact[0].len() + spline[0].len() - 1);
    // One coordinate at a time and with whole rows end to end, the sums are long and vectorise.
    let planes: [Vec<f64>; 5] = std::array::from_fn(|c| {
        let mut plane = vec![0.0; exact.len() * width];
        for (own, row) in plane.chunks_mut(width).zip(exact) {
            own.iter_mut().zip(row).for_each(|(x, point)| *x = point[c]);
        }
        plane
    });
    let sums: [Vec<f64>; 5] = std::array::from_fn(|c| {
        let mut sums = vec![0.0; height * width];
        for (a, row) in spline.iter().enumerate() {
            for (b, point) in row.iter().enumerate() {
                let (w, s) = (point[3], if c < 3 { point[c] } else { 0.0 });
                let terms = sums[a * width + b..].iter_mut().zip(planes[c].iter().zip(&planes[3]));
                Arch::new().dispatch(
                    #[inline(always)]
                    || {
                        for (sum, (n, d)) in terms {
                            *sum += n * w - d * s;
                        }
                    },
                );
            }
        }
        sums
    });
    let row = |i: usize| {
        (i * width..(i + 1) * width).map(|k| std::array::from_fn(|c| sums[c][k])).collect()
    };
    (0..height).map(row).collect()
}

struct Comparison<'a> {
    spline: &'a Grid,
    /// R.
    reach: f64,
    /// The relative error of any coefficient.
    rounding: f64,
    wanted: f64,
}

impl Comparison<'_> {
    /// Halves the true patch down to the cells of some spans in each parameter. The knots come
    /// from bisection, so the middle of such a range is one of them.
    fn on_spans(&self, exact: Net<5>, spans: [&[usize]; 2], bounds: &mut Vec<([usize; 2], Bound)>) {
        let Some(c) = spans.iter().position(|own| own.len() > 1) else {
            let cell = spans.map(|own| own[0]);
            return bounds.push((cell, self.on_cell(&exact, &self.cell(cell), REFINEMENTS)));
        };
        let (knots, own) = (&self.spline.bases[c].knots, spans[c]);
        let middle = 0.5 * (knots[own[0]] + knots[own[own.len() - 1] + 1]);
        let count = own.partition_point(|&span| knots[span] < middle);
        if count == own.len() || knots[own[count]] != middle {
            return bounds
                .push((spans.map(|own| own[0]), Bound { inside: f64::INFINITY, sides: [0.0; 4] }));
        }
        let part = |own| if c == 0 { [own, spans[1]] } else { [spans[0], own] };
        let ([first, second], mut later) = (exact.halves(c), Vec::new());
        rayon::join(
            || self.on_spans(first, part(&own[..count]), bounds),
            || self.on_spans(second, part(&own[count..]), &mut later),
        );
        bounds.extend(later);
    }

    fn cell(&self, [i, j]: [usize; 2]) -> Net<4> {
        let Grid { bases: [along, across], rows } = self.spline;
        let between = |[a, b]: [&Weighted; 2], [low, high]: [f64; 2], t: f64| {
            blend([((high - t) / (high - low), *a), ((t - low) / (high - low), *b)])
        };
        let of_rows = |[a, b]: [&Vec<Weighted>; 2], interval, t| {
            a.iter().zip(b).map(|(a, b)| between([a, b], interval, t)).collect()
        };
        let strip = (i - along.degree..=i)
            .map(|k| across.on_span(j, |m| rows[k][m], between))
            .collect_vec();
        Net { rows: along.on_span(i, |k| strip[k + along.degree - i].clone(), of_rows) }
    }

    fn on_cell(&self, exact: &Net<5>, spline: &Net<4>, refinements: usize) -> Bound {
        let bound = self.by_coefficients(exact, spline);
        // A bound that is far too large will not come down.
        if refinements == 0
            || bound.inside <= self.wanted
            || bound.inside.is_finite() && bound.inside > 3.0 * self.wanted
        {
            return bound;
        }
        let mut whole = Bound::default();
        for (i, (exact, spline)) in exact.halves(0).iter().zip(&spline.halves(0)).enumerate() {
            for (j, (exact, spline)) in exact.halves(1).iter().zip(&spline.halves(1)).enumerate() {
                let part = self.on_cell(exact, spline, refinements - 1);
                whole.inside = whole.inside.max(part.inside);
                [j, 2 + i]
                    .into_iter()
                    .for_each(|side| whole.sides[side] = whole.sides[side].max(part.sides[side]));
            }
        }
        whole
    }

    fn by_coefficients(&self, exact: &Net<5>, spline: &Net<4>) -> Bound {
        checkpoint();
        let is_tiny = exact.rows.iter().flatten().any(|point| point[4] > 0.0 && point[4] < TINY);
        let (exact, spline) = (exact.scaled(), spline.scaled());
        let products = products(&exact, &spline);
        let ratio = |&[x, y, z, weight, size]: &Tracked| {
            let error = self.rounding * size;
            let below = weight - error / self.reach;
            let [x, y, z, error] = [x, y, z, error].map(|own| own * below.recip());
            let ratio = (x * x + y * y + z * z).sqrt() + 2.0 * error;
            match size == 0.0 {
                true => 0.0,
                false if below > 0.0 && ratio.is_finite() && !is_tiny => {
                    ratio * (1.0 + self.rounding)
                }
                false => f64::INFINITY,
            }
        };
        let largest =
            |points: &mut dyn Iterator<Item = &Tracked>| points.map(ratio).fold(0.0, f64::max);
        let last = [products.len() - 1, products[0].len() - 1];
        let [columns, rows] = [[0, last[1]], [0, last[0]]];
        let ([a, b], [c, d]) = (
            columns.map(|j| largest(&mut products.iter().map(|row| &row[j]))),
            rows.map(|i| largest(&mut products[i].iter())),
        );
        Bound { inside: largest(&mut products.iter().flatten()), sides: [a, b, c, d] }
    }
}

/// The length of a grid's longest control point, rounded up.
pub(super) fn reach(grid: &Grid) -> f64 {
    let length = |&point: &Weighted| projected(point).iter().map(|x| x.abs()).sum::<f64>();
    grid.rows.iter().flatten().map(length).fold(TINY.sqrt(), f64::max) * 1.001
}

/// Bounds on each cell, by its spans, between a spline and a piece.
/// They hold too when the spline's points are divided by their weights and rounded.
/// Cells are refined until they show `wanted`, if that is likely.
pub(super) fn on_cells(piece: &Piece, spline: &Grid, wanted: f64) -> Vec<([usize; 2], Bound)> {
    let exact = &piece.rounded;
    let (reach, spans) = (
        reach(spline).max(piece.reach),
        spline.bases.each_ref().map(|basis| basis.spans().collect_vec()),
    );
    let track =
        |&[x, y, z, w]: &Weighted| [x, y, z, w, x.abs() + y.abs() + z.abs() + reach * w.abs()];
    let tracked =
        Net { rows: exact.rows.par_iter().map(|row| row.iter().map(track).collect()).collect() };
    // For each parameter: a mean for each degree in each halving, the binomials, and de Boor's steps.
    let roundings = |c: usize| {
        let (basis, degree) = (&spline.bases[c], exact.bases[c].degree);
        let shortest =
            spans[c].iter().map(|&k| basis.knots[k + 1] - basis.knots[k]).fold(1.0, f64::min);
        let halvings = (1.0 / shortest) as u64;
        (degree + basis.degree) * (halvings.ilog2() as usize + REFINEMENTS + 2) + 5 * basis.degree
    };
    let terms = spline.bases.iter().map(|basis| basis.degree + 1).product::<usize>();
    let rounding =
        (roundings(0) + roundings(1) + terms + piece.roundings + 16) as f64 * f64::EPSILON;
    let is_positive = spline.rows.iter().flatten().all(|point| (1e-30..1e30).contains(&point[3]));
    let mut bounds = Vec::new();
    let comparison = Comparison {
        spline,
        reach,
        rounding: if is_positive { rounding } else { f64::INFINITY },
        wanted,
    };
    comparison.on_spans(tracked, [&spans[0], &spans[1]], &mut bounds);
    bounds
}
