//! Solutions that are found by trying points.

use itertools::Itertools;

use super::system::Sample;
use super::{Range, Signs, System};
use crate::number::{Integer, Number, scattered};
use crate::poly::Polynomial;

/// Short members of a range that is not empty, roughly by simplicity.
fn simple_values(range: &Range) -> Vec<Number> {
    const SHORT: [(i32, i32); 13] = [
        (0, 1),
        (1, 1),
        (2, 1),
        (1, 2),
        (3, 1),
        (1, 3),
        (3, 2),
        (2, 3),
        (4, 1),
        (3, 5),
        (4, 5),
        (1, 10),
        (10, 1),
    ];
    let short = SHORT.into_iter().flat_map(|(p, q)| [Number::ratio(p, q), Number::ratio(-p, q)]);
    let ends = range.values().into_iter().flatten().cloned();
    let all = ends.chain(short).chain([range.inner()]).filter(|value| range.contains(value));
    all.unique_by(ToString::to_string).collect()
}

impl System {
    fn sample(&self, at: Vec<Number>) -> Option<Sample> {
        self.holds_at(&at).then_some(Sample { at, is_exact: true })
    }

    /// A solution among so many points with short coordinates.
    pub(super) fn simple_solution(&self, trials: usize) -> Option<Sample> {
        let (choices, mut next) =
            (self.ranges.iter().map(simple_values).collect_vec(), scattered(2));
        let used = self.used();
        let mut point = |trial: usize| {
            let value = |(k, own): (usize, &Vec<Number>)| {
                let reach = if used.contains(&k) { 1 + trial.div_ceil(4) } else { 1 };
                own[next(reach.min(own.len()))].clone()
            };
            choices.iter().enumerate().map(value).collect()
        };
        (0..trials).find_map(|trial| self.sample(point(trial)))
    }

    /// An exact solution at a point or near it, if one is found.
    pub(super) fn solution_near(&self, point: &[Number]) -> Option<Sample> {
        if self.has_equation() {
            return self.sample(point.to_vec()).or_else(|| self.on_quadric(point));
        }
        let mut next = scattered(3);
        let mut moved = |bits: usize| {
            let step = |(value, range): (&Number, &Range)| {
                let (offset, share) = (range.inner().minus(value), 1 + next(7));
                let offset = if offset.is_zero() && range.only().is_none() {
                    [1, -1][next(2)].into()
                } else {
                    offset
                };
                value.plus(&offset.scaled(share, Integer::ONE.shl(bits + 3)))
            };
            point.iter().zip(&self.ranges).map(step).collect()
        };
        let steps = (0..11).flat_map(|k| [1 << k; 3]);
        self.sample(point.to_vec())
            .or_else(|| steps.into_iter().find_map(|k| self.sample(moved(k))))
    }

    /// A line through a rational point of a quadric meets it in another.
    fn on_quadric(&self, point: &[Number]) -> Option<Sample> {
        let equations = self.stated().filter(|(_, signs)| *signs == Signs::ZERO);
        let (quadric, _) = equations.exactly_one().ok().filter(|(own, _)| own.degree() == 2)?;
        let plain = Self::new(vec![Range::default(); point.len()]).with(quadric, Signs::ZERO);
        let (start, used) = (plain.simple_solution(400)?.at, quadric.used());
        let through = |denominator: Integer| {
            let segment = |k: usize| {
                let end = Number::ratio(
                    point[k].scaled(denominator.clone(), 1).round(),
                    denominator.clone(),
                );
                Polynomial::segment(if used.contains(&k) { &start[k] } else { &end }, &end)
            };
            let line = (0..point.len()).map(segment).collect_vec();
            let along = quadric.composed(&line);
            let t = along.coefficient(&[1])[0].over(&-&along.coefficient(&[2])[0]).ok()?;
            self.sample(
                line.iter().flat_map(|own| own.value_at(std::slice::from_ref(&t))).collect(),
            )
        };
        (1..100).map(|bits| Integer::ONE.shl(bits)).find_map(through)
    }

    /// A solution with coordinates as short as are found.
    pub(super) fn shortened(&self, sample: Sample) -> Sample {
        let rounded = |bits: usize| {
            let slack = Number::ratio(1, Integer::ONE.shl(bits));
            let short = |x: &Number| Number::simplest_between(&x.minus(&slack), &x.plus(&slack));
            self.sample(sample.at.iter().map(short).collect())
        };
        let found = (1..30).map(|k| k + k * k / 8).find_map(rounded);
        found.or_else(|| self.solution_near(&sample.at)).unwrap_or(sample)
    }
}
