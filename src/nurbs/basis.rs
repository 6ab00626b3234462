//! Clamped B-splines in one parameter, in doubles (Piegl and Tiller, "The NURBS Book", chapters 2, 5 and 9).

use itertools::Itertools;

/// A homogeneous point (wx, wy, wz, w).
pub(crate) type Weighted = [f64; 4];

/// Σ factor · point.
pub(crate) fn blend<const N: usize>(terms: impl IntoIterator<Item = (f64, [f64; N])>) -> [f64; N] {
    terms
        .into_iter()
        .fold([0.0; N], |sum, (factor, point)| std::array::from_fn(|c| sum[c] + factor * point[c]))
}

/// The functions that are not zero at a parameter: the first one's position, and each one's value
/// and derivative.
pub(super) struct Values {
    pub first: usize,
    pub values: Vec<f64>,
    pub slopes: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Basis {
    pub degree: usize,
    /// From 0 to 1, with the ends repeated.
    pub knots: Vec<f64>,
}

impl Basis {
    /// The basis with simple knots at `breaks`, which run from 0 to 1.
    pub(super) fn new(degree: usize, breaks: &[f64]) -> Self {
        Self { degree, knots: [&vec![0.0; degree], breaks, &vec![1.0; degree]].concat() }
    }

    pub(super) fn bezier(degree: usize) -> Self {
        Self::new(degree, &[0.0, 1.0])
    }

    pub(crate) fn len(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The positions of the knots at which a span of some length starts.
    pub(super) fn spans(&self) -> impl Iterator<Item = usize> + Clone {
        (self.degree..self.len()).filter(|&k| self.knots[k] < self.knots[k + 1])
    }

    /// The Bernstein polynomials of a degree, with two zeros at the ends.
    fn bernstein(degree: usize, t: f64) -> Vec<f64> {
        let (mut values, mut factor) = (vec![0.0; degree + 3], 1.0);
        for k in 0..=degree {
            (values[k + 1], factor) = (factor, factor * t * (degree - k) as f64 / (k + 1) as f64);
        }
        values[..=degree + 1].iter_mut().rev().fold(1.0, |power, value| {
            *value *= power;
            power * (1.0 - t)
        });
        values
    }

    pub(super) fn at(&self, t: f64) -> Values {
        let (p, knots) = (self.degree, &self.knots);
        if self.len() == p + 1 {
            let lower = Self::bernstein(p - 1, t);
            let values = lower.windows(2).map(|pair| t * pair[0] + (1.0 - t) * pair[1]).collect();
            let slopes = lower.windows(2).map(|pair| p as f64 * (pair[0] - pair[1])).collect();
            return Values { first: 0, values, slopes };
        }
        let span = knots.partition_point(|&knot| knot <= t).clamp(p + 1, self.len()) - 1;
        let (mut values, mut slopes) = (vec![0.0; p + 1], vec![0.0; p + 1]);
        values[0] = 1.0;
        for level in 1..=p {
            let (mut carried, mut before) = (0.0, 0.0);
            for r in 0..level {
                let (low, high) = (knots[span + 1 + r - level], knots[span + 1 + r]);
                let share = values[r] / (high - low);
                (values[r], carried) = (carried + (high - t) * share, (t - low) * share);
                (slopes[r], before) = (level as f64 * (before - share), share);
            }
            (values[level], slopes[level]) = (carried, level as f64 * before);
        }
        Values { first: span - p, values, slopes }
    }

    /// Greville's abscissae, at which interpolation is well posed.
    pub(super) fn nodes(&self) -> Vec<f64> {
        let windows = self.knots[1..].windows(self.degree).take(self.len());
        windows.map(|knots| knots.iter().sum::<f64>() / self.degree as f64).collect()
    }

    /// Turns rows of values at the nodes into rows of control points. The matrix is banded and
    /// totally positive, so it needs no pivoting.
    pub(super) fn interpolate(&self, rows: &mut [Vec<Weighted>]) {
        let mut matrix = self.nodes().into_iter().map(|t| self.at(t)).collect_vec();
        let mut subtract = |target: usize, factor: f64, source: usize, scale: f64| {
            for j in 0..rows[target].len() {
                rows[target][j] =
                    blend([(scale, rows[target][j]), (-factor * scale, rows[source][j])]);
            }
        };
        for i in 0..matrix.len() {
            let (earlier, [own, ..]) = matrix.split_at_mut(i) else { return };
            for (k, row) in earlier.iter().enumerate().skip(own.first) {
                let pivot = &row.values[k - row.first..];
                let factor = own.values[k - own.first] / pivot[0];
                let rest = &mut own.values[k - own.first..];
                rest.iter_mut().zip(pivot).for_each(|(x, y)| *x -= factor * y);
                subtract(i, factor, k, 1.0);
            }
        }
        for (i, own) in matrix.iter().enumerate().rev() {
            let (diagonal, later) = (own.values[i - own.first], &own.values[i - own.first + 1..]);
            later.iter().zip(i + 1..).for_each(|(&factor, k)| subtract(i, factor, k, 1.0));
            subtract(i, 0.0, i, 1.0 / diagonal);
        }
    }

    /// The Bézier points of a span, by de Boor's steps; each is a convex combination.
    pub(super) fn on_span<T: Clone>(
        &self,
        span: usize,
        point: impl Fn(usize) -> T,
        between: impl Fn([&T; 2], [f64; 2], f64) -> T,
    ) -> Vec<T> {
        let (p, knots) = (self.degree, &self.knots);
        let bezier = |ends: usize| {
            let mut row = (span - p..=span).map(&point).collect_vec();
            for level in 1..=p {
                let t = knots[span + usize::from(level <= ends)];
                for j in (level..=p).rev() {
                    let interval = [knots[span - p + j], knots[span + j + 1 - level]];
                    row[j] = between([&row[j - 1], &row[j]], interval, t);
                }
            }
            row.swap_remove(p)
        };
        (0..=p).map(bezier).collect()
    }
}

/// A tensor product of two bases, with rows of points along the second.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub bases: [Basis; 2],
    pub rows: Vec<Vec<Weighted>>,
}

pub(super) fn transposed<T: Copy>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..rows[0].len()).map(|j| rows.iter().map(|row| row[j]).collect()).collect()
}

impl Grid {
    /// The homogeneous values at all pairs of parameters, differentiated once where `slopes` says so.
    pub(super) fn values(&self, parameters: [&[f64]; 2], slopes: [bool; 2]) -> Vec<Vec<Weighted>> {
        let factors = |c: usize| {
            let own = |Values { first, values, slopes: own }| {
                (first, if slopes[c] { own } else { values })
            };
            parameters[c].iter().map(|&t| own(self.bases[c].at(t))).collect_vec()
        };
        let across = factors(1);
        // On a side, only one or two columns count.
        let used = across
            .iter()
            .flat_map(|(first, own)| own.iter().positions(|&x| x != 0.0).map(move |k| first + k));
        let columns = used.minmax().into_option().map_or(0..0, |(low, high)| low..high + 1);
        let row = |(first, along): (usize, Vec<f64>)| {
            let mut curve = vec![[0.0; 4]; self.rows[0].len()];
            let rows = along.iter().zip(&self.rows[first..]);
            for (&factor, row) in rows.filter(|(factor, _)| **factor != 0.0) {
                let sums = curve[columns.clone()].as_flattened_mut().iter_mut();
                sums.zip(row[columns.clone()].as_flattened())
                    .for_each(|(sum, x)| *sum += factor * x);
            }
            let value = |(first, own): &(usize, Vec<f64>)| {
                blend(own.iter().copied().zip(curve[*first..].iter().copied()))
            };
            across.iter().map(value).collect()
        };
        factors(0).into_iter().map(row).collect()
    }

    /// The control points along a side, on which parameter `side / 2` runs and the other is `side % 2`.
    pub(crate) fn side(&self, side: usize) -> Vec<Weighted> {
        let end = |count: usize| side % 2 * (count - 1);
        match side / 2 {
            0 => self.rows.iter().map(|row| row[end(row.len())]).collect(),
            _ => self.rows[end(self.rows.len())].clone(),
        }
    }

    pub(super) fn set_side(&mut self, side: usize, points: &[Weighted]) {
        let ends = self.bases.each_ref().map(|basis| side % 2 * (basis.len() - 1));
        for (k, &point) in points.iter().enumerate() {
            let (i, j) = if side / 2 == 0 { (k, ends[1]) } else { (ends[0], k) };
            self.rows[i][j] = point;
        }
    }

    /// The point at some parameters.
    pub(crate) fn position(&self, [u, v]: [f64; 2]) -> [f64; 3] {
        projected(self.values([&[u], &[v]], [false; 2])[0][0])
    }
}

pub(crate) fn projected([x, y, z, w]: Weighted) -> [f64; 3] {
    [x / w, y / w, z / w]
}
