//! The knots of one direction, and the blossoms that take a B-spline from them to other knots.
//!
//! A control point is the blossom of any piece that it acts on, at the knots inside its function's
//! support (Ramshaw, "Blossoming: a connect-the-dots approach to splines").

use itertools::Itertools;

use crate::Result;
use crate::basis::Value;
use crate::basis::setting::Setting;
use crate::error::ensure;
use crate::expr::Expr;
use crate::number::{Integer, Number};

/// A knot, and where it lies for an example of the parameters.
#[derive(Clone)]
pub(super) struct Placed {
    pub value: Value,
    pub place: Number,
}

#[derive(Clone)]
pub(super) struct Axis {
    pub degree: usize,
    pub knots: Vec<Placed>,
}

/// A new control point's shares of the old ones, from the `first` on.
pub(super) struct Row {
    pub first: usize,
    pub shares: Vec<Value>,
}

impl Axis {
    /// The ends of the interval on which the B-splines sum to 1.
    pub(super) fn ends(&self) -> [&Placed; 2] {
        [&self.knots[self.degree], &self.knots[self.knots.len() - self.degree - 1]]
    }

    pub(super) fn values(&self) -> Vec<Value> {
        self.knots.iter().map(|knot| knot.value.clone()).collect()
    }

    /// Each knot once, after its multiplicity.
    pub(super) fn distinct(&self) -> impl Iterator<Item = (usize, &Placed)> {
        self.knots.iter().dedup_by_with_count(|a, b| a.place == b.place)
    }

    pub(super) fn check(&self) -> Result<()> {
        for (a, b) in self.knots.iter().tuple_windows() {
            let is_ordered = a.place.compare(&b.place).is_lt() || a.value == b.value;
            ensure!(is_ordered, "knots may not decrease, but `{}` follows `{}`", b.value, a.value);
        }
        let ([low, high], most) = (self.ends(), self.degree + 1);
        ensure!(low.place != high.place, "the B-splines of these knots sum to 1 on no interval");
        self.distinct().try_for_each(|(count, Placed { value, .. })| {
            ensure!(
                count <= most,
                "the knot `{value}` would stand {count} times, but the degree allows {most}"
            );
            Ok(())
        })
    }

    /// The positions of the knots at which the pieces start.
    pub(super) fn spans(&self) -> Vec<usize> {
        let all = self.degree..self.knots.len() - self.degree - 1;
        all.filter(|&k| self.knots[k].place != self.knots[k + 1].place).collect()
    }

    /// Which of its `spans` holds a place, or is nearest to it.
    pub(super) fn piece_at(&self, spans: &[usize], place: &Number) -> usize {
        spans.partition_point(|&k| self.knots[k].place.compare(place).is_le()).saturating_sub(1)
    }

    /// The same pieces at a degree, with full ends and a multiplicity for each knot between them.
    pub(super) fn clamped(&self, degree: usize, multiplicity: impl Fn(usize) -> usize) -> Self {
        let [low, high] = self.ends();
        let inner = self.distinct().filter(|(_, knot)| {
            low.place.compare(&knot.place).is_lt() && knot.place.compare(&high.place).is_lt()
        });
        let inner = inner.map(|(count, knot)| (multiplicity(count), knot));
        let all = [(degree + 1, low)].into_iter().chain(inner).chain([(degree + 1, high)]);
        Self { degree, knots: all.flat_map(|(count, knot)| vec![knot.clone(); count]).collect() }
    }

    /// For each B-spline on a span, its coefficients in the distance from the span's start. This is
    /// the recurrence of de Boor, "On calculating with B-splines".
    fn powers(&self, knots: &[Expr]) -> Vec<Vec<Expr>> {
        let (start, zero) = (&knots[self.degree], Expr::from(0));
        let mut functions = vec![vec![Expr::from(1)]];
        for level in 1..=self.degree {
            let mut next = vec![vec![zero.clone(); level + 1]; level + 1];
            for (k, function) in functions.iter().enumerate() {
                let (low, high) =
                    (&knots[self.degree + k + 1 - level], &knots[self.degree + k + 1]);
                let (inverse, ahead, behind) = ((high - low).pow(-1), high - start, start - low);
                for (power, coefficient) in function.iter().enumerate() {
                    let share = coefficient * &inverse;
                    let terms = [
                        (k, power, &share * &ahead),
                        (k, power + 1, -&share),
                        (k + 1, power, &share * &behind),
                        (k + 1, power + 1, share),
                    ];
                    for (function, power, term) in terms {
                        next[function][power] = &next[function][power] + term;
                    }
                }
            }
            functions = next;
        }
        functions
    }

    /// The blossom of one piece at each list of arguments. With more arguments than the degree it is
    /// that of the elevated piece; with fewer, the highest powers are dropped.
    pub(super) fn blossoms(
        &self,
        setting: &Setting,
        span: usize,
        lists: &[&[Expr]],
    ) -> Result<Vec<Row>> {
        let first = span - self.degree;
        let knots = self.knots[first..=span + self.degree].iter().map(|knot| knot.value.clone());
        let knots = setting.formulas(&knots.collect_vec())?;
        let (powers, mut shares) = (self.powers(&knots), Vec::new());
        for arguments in lists {
            // The blossom of the k-th power is the mean of the products of k arguments.
            let mut sums = vec![Expr::from(1)];
            for argument in arguments.iter().map(|argument| argument - &knots[self.degree]) {
                sums.push(0.into());
                (1..sums.len()).rev().for_each(|k| sums[k] = &sums[k] + &sums[k - 1] * &argument);
            }
            let means = sums
                .iter()
                .enumerate()
                .map(|(k, sum)| sum / Integer::binomial(arguments.len(), k))
                .collect_vec();
            shares.extend(powers.iter().map(|function| {
                function.iter().zip(&means).map(|(c, mean)| c * mean).sum::<Expr>()
            }));
        }
        Ok(setting
            .values(&shares)?
            .chunks(self.degree + 1)
            .map(|shares| Row { first, shares: shares.into() })
            .collect())
    }

    /// The control points on other knots, which must span the same function.
    pub(super) fn written_on(&self, setting: &Setting, other: &Self) -> Result<Vec<Row>> {
        let (spans, others, knots) =
            (self.spans(), other.spans(), setting.formulas(&other.values())?);
        let span = |point: &usize| {
            let own = others[others.partition_point(|k| k < point).min(others.len() - 1)];
            spans[self.piece_at(&spans, &other.knots[own].place)]
        };
        let points = (0..other.knots.len() - other.degree - 1).collect_vec();
        let rows = |run: &[usize]| {
            let lists = run.iter().map(|&point| &knots[point + 1..][..other.degree]);
            self.blossoms(setting, span(&run[0]), &lists.collect_vec())
        };
        let runs = points.chunk_by(|a, b| span(a) == span(b)).collect_vec();
        Ok(crate::parallel::try_map(runs, rows)?.into_iter().flatten().collect())
    }
}

/// The points of a tensor product of these `lengths` under some rows for each direction. Only the
/// points that the rows have a share of are looked at.
pub(super) fn combined(
    setting: &Setting,
    points: &[Vec<Value>],
    lengths: &[usize],
    rows: &[&[Row]],
) -> Result<Vec<Vec<Value>>> {
    let Some((own, inner)) = rows.split_first() else { return Ok(points.into()) };
    let first = own.iter().map(|row| row.first).min().unwrap_or(0);
    let end = own.iter().map(|row| row.first + row.shares.len()).max().unwrap_or(0);
    let layers = points.chunks(points.len() / lengths[0]).take(end).skip(first);
    let layers: Vec<_> =
        layers.map(|layer| combined(setting, layer, &lengths[1..], inner)).try_collect()?;
    let point = |(row, k): (&Row, usize)| {
        let terms = |c: usize| {
            row.shares
                .iter()
                .zip(&layers[row.first - first..])
                .map(move |(share, layer)| [share, &layer[k][c]])
        };
        (0..points[0].len()).map(|c| setting.sum_of_products(terms(c))).collect()
    };
    own.iter().cartesian_product(0..layers[0].len()).map(point).collect()
}
