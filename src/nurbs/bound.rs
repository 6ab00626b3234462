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
use pulp::{Arch, Simd, WithSimd};

use super::basis::{Grid, Weighted, blend, projected, transposed};
use super::pieces::Piece;
use crate::cancel::checkpoint;
use crate::parallel;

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

/// The spline has the coordinates S and W. The patch has N, D, and |N| + R·|D|, where R is at least
/// the length of any of the spline's points.
#[derive(Clone)]
struct Net<const N: usize> {
    rows: Vec<Vec<[f64; N]>>,
}

/// So many numbers of each row are halved together, and by so many levels at once, which keeps
/// them in registers.
const STRIP: usize = 8;
const LEVELS: usize = 4;

/// De Casteljau's algorithm at 1/2. It leaves the second half in `points`.
struct Halving<'a> {
    points: &'a mut [[f64; STRIP]],
    first: &'a mut [[f64; STRIP]],
}

impl WithSimd for Halving<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let mean = |sum: [f64; STRIP], level: usize| sum.map(|x| x * (1.0 / f64::from(1 << level)));
        for (round, first) in self.first.chunks_mut(LEVELS).enumerate() {
            let length = self.points.len() - round * LEVELS;
            // The latest sum on each level.
            let (points, mut latest) = (&mut self.points[..length], [[0.0; STRIP]; LEVELS]);
            for k in 0..length {
                let mut sum = points[k];
                for before in &mut latest {
                    (sum, *before) = (std::array::from_fn(|c| sum[c] + before[c]), sum);
                }
                if k >= LEVELS {
                    points[k - LEVELS] = mean(sum, LEVELS);
                } else {
                    first[k] = mean({ latest }[k], k);
                }
            }
            for level in 0..first.len() {
                points[length - 1 - level] = mean({ latest }[level], level);
            }
        }
    }
}

fn binomials(count: usize) -> Vec<f64> {
    let next = |&(k, value): &(usize, f64)| {
        Some((k + 1, value * (count - 1 - k.min(count - 1)) as f64 / (k + 1) as f64))
    };
    std::iter::successors(Some((0, 1.0)), next).take(count).map(|(_, value)| value).collect()
}

impl<const N: usize> Net<N> {
    fn halves(&self, parameter: usize) -> [Self; 2] {
        if parameter == 1 {
            let turned = |net: &Self| Self { rows: transposed(&net.rows) };
            return turned(self).halves(0).each_ref().map(turned);
        }
        let [mut first, mut second] = [self.clone(), self.clone()];
        let [mut front, mut back] = [(); 2].map(|()| vec![[0.0; STRIP]; self.rows.len()]);
        // The last strip overlaps the one before it. A row has two points at least, so it fills one.
        let last = N * self.rows[0].len() - STRIP;
        for start in (0..last).step_by(STRIP).chain([last]) {
            for (point, row) in back.iter_mut().zip(&self.rows) {
                point.copy_from_slice(&row.as_flattened()[start..][..STRIP]);
            }
            Arch::new().dispatch(Halving { points: &mut back, first: &mut front });
            for (net, strip) in [(&mut first, &front), (&mut second, &back)] {
                for (row, point) in net.rows.iter_mut().zip(strip) {
                    row.as_flattened_mut()[start..][..STRIP].copy_from_slice(point);
                }
            }
        }
        [first, second]
    }

    /// One coordinate times the binomials, so that a product's points are plain convolutions. The
    /// rows lie `width` apart, after a `margin` of zeros.
    fn plane(&self, c: usize, width: usize, margin: usize, length: usize) -> Vec<f64> {
        let (mut plane, across) = (vec![0.0; margin + length], binomials(self.rows[0].len()));
        let rows = self.rows.iter().zip(binomials(self.rows.len()));
        for (own, (row, a)) in plane[margin..].chunks_mut(width).zip(rows) {
            izip!(own, row, &across).for_each(|(x, point, b)| *x = point[c] * (a * b));
        }
        plane
    }
}

/// Sums of multiples of some slices, in blocks that stay in registers.
struct Sum<'a> {
    terms: Vec<(&'a [f64], f64)>,
    sums: &'a mut [f64],
}

const BLOCK: usize = 32;

impl WithSimd for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (block, target) in self.sums.chunks_exact_mut(BLOCK).enumerate() {
            let mut sums = [0.0; BLOCK];
            for &(values, factor) in &self.terms {
                let values = &values[block * BLOCK..][..BLOCK];
                (0..BLOCK).for_each(|k| sums[k] += values[k] * factor);
            }
            target.copy_from_slice(&sums);
        }
    }
}

/// N·W - S·D, D·W and the sum of absolute values, each times its binomials and row after row.
fn products(exact: &Net<5>, spline: &Net<4>, is_polynomial: bool) -> [Vec<f64>; 5] {
    let (rows, columns) = (spline.rows.len(), spline.rows[0].len());
    let (height, width) = (exact.rows.len() + rows - 1, exact.rows[0].len() + columns - 1);
    let (margin, length) = (rows * width, (height * width).next_multiple_of(BLOCK));
    let places = || (0..rows).cartesian_product(0..columns).map(|(a, b)| margin - a * width - b);
    let factors = |c: usize| places().zip(spline.plane(c, columns, 0, rows * columns));
    let below = exact.plane(3, width, margin, length);
    std::array::from_fn(|c| {
        let (above, mut elevated) = (exact.plane(c, width, margin, length), Vec::new());
        let mut terms: Vec<_> = if is_polynomial {
            // W = 1 only elevates the degree, which takes one parameter at a time.
            elevated.resize(margin + length, 0.0);
            let terms = (0..columns).map(|b| &above[margin - b..]).zip(binomials(columns));
            Arch::new().dispatch(Sum { terms: terms.collect(), sums: &mut elevated[margin..] });
            (0..rows).map(|a| &elevated[margin - a * width..]).zip(binomials(rows)).collect()
        } else {
            factors(3).map(|(start, w)| (&above[start..], w)).collect()
        };
        if c < 3 {
            terms.extend(factors(c).map(|(start, s)| (&below[start..], -s)));
        }
        let mut sums = vec![0.0; length];
        Arch::new().dispatch(Sum { terms, sums: &mut sums });
        sums.truncate(height * width);
        sums
    })
}

struct Comparison<'a> {
    spline: &'a Grid,
    /// Whether all its weights are 1.
    is_polynomial: bool,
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
        let Some(c) = spans.iter().rposition(|own| own.len() > 1) else {
            let cell = spans.map(|own| own[0]);
            return bounds.push((cell, self.on_cell(&exact, &self.cell(cell), REFINEMENTS)));
        };
        let (knots, own) = (&self.spline.bases[c].knots, spans[c]);
        let middle = 0.5 * (knots[own[0]] + knots[own[own.len() - 1] + 1]);
        let count = own.partition_point(|&span| knots[span] < middle);
        if count == own.len() || knots[own[count]] != middle {
            let unknown = Bound { inside: f64::INFINITY, sides: [0.0; 4] };
            return bounds.push((spans.map(|own| own[0]), unknown));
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
                for side in [j, 2 + i] {
                    whole.sides[side] = whole.sides[side].max(part.sides[side]);
                }
            }
        }
        whole
    }

    fn by_coefficients(&self, exact: &Net<5>, spline: &Net<4>) -> Bound {
        checkpoint();
        let is_tiny = exact.rows.iter().flatten().any(|point| point[4] > 0.0 && point[4] < TINY);
        let [x, y, z, weight, size] = products(exact, spline, self.is_polynomial);
        let ratio = |(x, y, z, weight, size): (f64, f64, f64, f64, f64)| {
            let error = self.rounding * size;
            let below = weight - error / self.reach;
            let [x, y, z, error] = [x, y, z, error].map(|own| own * below.recip());
            let ratio = (x * x + y * y + z * z).sqrt() + 2.0 * error;
            match size == 0.0 {
                true => 0.0,
                false if below > 0.0 && below.is_finite() && ratio.is_finite() && !is_tiny => {
                    ratio * (1.0 + self.rounding)
                }
                false => f64::INFINITY,
            }
        };
        let ratios = izip!(x, y, z, weight, size).map(ratio).collect_vec();
        let width = exact.rows[0].len() + spline.rows[0].len() - 1;
        let largest =
            |ratios: &[f64], step| ratios.iter().step_by(step).fold(0.0, |a, &b| b.max(a));
        let [a, b] = [0, width - 1].map(|j| largest(&ratios[j..], width));
        let [c, d] = [0, ratios.len() - width].map(|start| largest(&ratios[start..][..width], 1));
        Bound { inside: largest(&ratios, 1), sides: [a, b, c, d] }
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
    let tracked = Net { rows: parallel::map(&exact.rows, |row| row.iter().map(track).collect()) };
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
    let mut bounds = Vec::new();
    let comparison = Comparison {
        spline,
        is_polynomial: spline.rows.iter().flatten().all(|point| point[3] == 1.0),
        reach,
        rounding: if is_positive { rounding } else { f64::INFINITY },
        wanted,
    };
    comparison.on_spans(tracked, [&spans[0], &spans[1]], &mut bounds);
    bounds
}
