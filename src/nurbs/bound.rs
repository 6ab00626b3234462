//! A proved bound on the distance between a rational Bézier patch and a B-spline.
//!
//! On a cell write the two as N/D and S/W. If the Bernstein coefficients of E = N·W - S·D are at
//! most ε times those of D·W, the distance is at most ε, at a base point too.
//!
//! The coefficients are computed in doubles, by sums of products with positive factors. After k
//! roundings such a sum is off by at most k·2⁻⁵² times the same sum of absolute values (Higham,
//! "Accuracy and Stability of Numerical Algorithms", section 3.1). A fifth coordinate carries that
//! sum through all steps, and the bound includes it.

use itertools::{Itertools, izip};
use pulp::Arch;

use super::basis::{Grid, Weighted, blend, projected};
use super::net::{Net, Products};
use super::pieces::Piece;
use crate::cancel::checkpoint;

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

/// The spline's nets have the coordinates S and W. The patch's have N, D, and |N| + R·|D|.
struct Comparison<'a> {
    spline: &'a Grid,
    /// Whether all its weights are 1.
    is_polynomial: bool,
    /// R, which is at least the length of any of the spline's points.
    reach: f64,
    /// The relative error of any coefficient.
    rounding: f64,
    wanted: f64,
    products: Products,
    /// Nets that are done with, whose memory is used again.
    spare: Vec<Net<5>>,
    /// The bound on each cell so far, by its spans.
    bounds: Vec<([usize; 2], Bound)>,
}

impl Comparison<'_> {
    /// Calls `visit` on each half of a net in turn, with its position. The net is used up.
    fn on_halves(
        &mut self,
        exact: &mut Net<5>,
        parameter: usize,
        mut visit: impl FnMut(&mut Self, usize, &mut Net<5>),
    ) {
        let mut first = self.spare.pop().unwrap_or_default();
        exact.halve(parameter, &mut first);
        visit(self, 0, &mut first);
        self.spare.push(first);
        visit(self, 1, exact);
    }

    /// Halves the true patch down to the cells of some spans in each parameter. The knots come
    /// from bisection, so the middle of such a range is one of them.
    fn on_spans(&mut self, exact: &mut Net<5>, spans: [&[usize]; 2]) {
        let cell = spans.map(|own| own[0]);
        let Some(c) = spans.iter().rposition(|own| own.len() > 1) else {
            let bound = self.on_cell(exact, &mut self.cell(cell), REFINEMENTS);
            return self.bounds.push((cell, bound));
        };
        let (knots, halved) = (&self.spline.bases[c].knots, spans[c]);
        let middle = 0.5 * (knots[halved[0]] + knots[halved[halved.len() - 1] + 1]);
        let count = halved.partition_point(|&span| knots[span] < middle);
        if count == halved.len() || knots[halved[count]] != middle {
            return self.bounds.push((cell, Bound { inside: f64::INFINITY, sides: [0.0; 4] }));
        }
        let parts = <[_; 2]>::from(halved.split_at(count));
        self.on_halves(exact, c, |this, k, half| {
            this.on_spans(half, if c == 0 { [parts[k], spans[1]] } else { [spans[0], parts[k]] })
        });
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
        Net::new(&along.on_span(i, |k| strip[k + along.degree - i].clone(), of_rows))
    }

    fn on_cell(&mut self, exact: &mut Net<5>, spline: &mut Net<4>, refinements: usize) -> Bound {
        let bound = self.by_coefficients(exact, spline);
        // A bound that is far too large will not come down.
        if refinements == 0
            || bound.inside <= self.wanted
            || bound.inside.is_finite() && bound.inside > 3.0 * self.wanted
        {
            return bound;
        }
        let mut whole = Bound::default();
        let halves = |spline: &mut Net<4>, parameter| {
            let mut first = Net::default();
            spline.halve(parameter, &mut first);
            [first, std::mem::take(spline)]
        };
        let mut quarters = halves(spline, 0).map(|mut half| halves(&mut half, 1));
        self.on_halves(exact, 0, |this, i, half| {
            this.on_halves(half, 1, |this, j, quarter| {
                let part = this.on_cell(quarter, &mut quarters[i][j], refinements - 1);
                whole.inside = whole.inside.max(part.inside);
                for side in [j, 2 + i] {
                    whole.sides[side] = whole.sides[side].max(part.sides[side]);
                }
            });
        });
        whole
    }

    fn by_coefficients(&mut self, exact: &Net<5>, spline: &Net<4>) -> Bound {
        checkpoint();
        let is_tiny = exact.points.iter().any(|point| point[4] > 0.0 && point[4] < TINY);
        let (rounding, reach) = (self.rounding, self.reach);
        // Each size gives way to the ratio at its place.
        let [x, y, z, weights, ratios] = self.products.of(exact, spline, self.is_polynomial);
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (&x, &y, &z, weight, size) in izip!(&*x, &*y, &*z, &*weights, &mut *ratios) {
                    let error = rounding * *size;
                    let below = weight - error / reach;
                    let [x, y, z, error] = [x, y, z, error].map(|own| own * below.recip());
                    let ratio = (x * x + y * y + z * z).sqrt() + 2.0 * error;
                    let is_valid =
                        (below > 0.0) & (below < f64::INFINITY) & (ratio < f64::INFINITY);
                    let ratio =
                        if is_valid & !is_tiny { ratio * (1.0 + rounding) } else { f64::INFINITY };
                    *size = if *size == 0.0 { 0.0 } else { ratio };
                }
            },
        );
        let width = exact.size[1] + spline.size[1] - 1;
        let largest = |ratios: &[f64], step| {
            ratios.iter().step_by(step).fold(0.0, |a, &b| if b > a { b } else { a })
        };
        let [a, b] = [0, width - 1].map(|j| largest(&ratios[j..], width));
        let [c, d] = [0, ratios.len() - width].map(|start| largest(&ratios[start..][..width], 1));
        Bound { inside: largest(ratios, 1), sides: [a, b, c, d] }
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
    let reach = reach(spline).max(piece.reach);
    let spans = spline.bases.each_ref().map(|basis| basis.spans().collect_vec());
    let track =
        |&[x, y, z, w]: &Weighted| [x, y, z, w, x.abs() + y.abs() + z.abs() + reach * w.abs()];
    let mut tracked =
        Net::new(&exact.rows.iter().map(|row| row.iter().map(track).collect()).collect_vec());
    // For each parameter: a mean for each degree in each halving, the binomials, and de Boor's steps.
    let roundings = |c: usize| {
        let (basis, degree) = (&spline.bases[c], exact.bases[c].degree);
        let shortest =
            spans[c].iter().map(|&k| basis.knots[k + 1] - basis.knots[k]).fold(1.0, f64::min);
        let halvings = (1.0 / shortest) as u64;
        (degree + basis.degree) * (halvings.ilog2() as usize + REFINEMENTS + 2) + 5 * basis.degree
    };
    let terms = 2 * spline.bases.iter().map(|basis| basis.degree + 1).product::<usize>();
    let rounding =
        (roundings(0) + roundings(1) + terms + piece.roundings + 16) as f64 * f64::EPSILON;
    let is_positive = spline.rows.iter().flatten().all(|point| (1e-30..1e30).contains(&point[3]));
    let mut comparison = Comparison {
        spline,
        is_polynomial: spline.rows.iter().flatten().all(|point| point[3] == 1.0),
        reach,
        rounding: if is_positive { rounding } else { f64::INFINITY },
        wanted,
        products: Products::default(),
        spare: Vec::new(),
        bounds: Vec::new(),
    };
    comparison.on_spans(&mut tracked, [&spans[0], &spans[1]]);
    comparison.bounds
}
