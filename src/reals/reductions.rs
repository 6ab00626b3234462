//! Fewer variables, by homogeneity, by symmetry, and where a variable has a low degree.

use itertools::Itertools;

use super::search::{Method, Search};
use super::system::{Answer, Condition};
use super::{Range, Signs, System};
use crate::Error;
use crate::number::Number;
use crate::poly::Polynomial;

/// The ways to write `total` as `count` numbers from 1 to `most` that do not rise.
fn partitions(total: usize, count: usize, most: usize) -> Vec<Vec<usize>> {
    if count == 0 {
        return (total == 0).then(Vec::new).into_iter().collect();
    }
    let starting = |first: usize| {
        let rests = partitions(total - first, count - 1, first).into_iter();
        rests.map(move |rest| [vec![first], rest].concat())
    };
    (1..=most.min(total)).flat_map(starting).collect()
}

impl System {
    fn is_symmetric_in(&self, used: &[usize]) -> bool {
        let swapped = |own: &Polynomial, pair: &[usize]| {
            own.renamed(own.variables(), |monomial| {
                let mut monomial = monomial.to_vec();
                monomial.swap(pair[0], pair[1]);
                Some(monomial)
            })
        };
        used.iter().map(|&k| self.ranges[k].closure()).all_equal()
            && used.windows(2).all(|pair| self.stated().all(|(own, _)| swapped(own, pair) == *own))
    }

    /// A variable that only one condition has, to a degree of at most 2; and that condition.
    fn low_degree(&self) -> Option<(usize, &Condition)> {
        let only = |k: usize| {
            let own = self.conditions.iter().filter(|own| own.polynomial.degree_in(k) > 0);
            own.exactly_one()
                .ok()
                .filter(|own| own.polynomial.degree_in(k) <= 2)
                .map(|own| (k, own))
        };
        self.used().into_iter().filter_map(only).min_by_key(
            |(k, Condition { polynomial: own, .. })| {
                (own.degree_in(*k), !self.ranges[*k].is_whole(), own.leading_in(*k).degree())
            },
        )
    }

    /// Whether eliminating a variable is a step of Lagrange's reduction of a quadratic form.
    pub(super) fn is_quadratic_form(&self) -> bool {
        self.low_degree()
            .is_some_and(|(k, own)| self.ranges[k].is_whole() && own.polynomial.degree() <= 2)
    }
}

impl Search {
    /// If the conditions are forms in the variables that may be scaled, one of those is 1, -1 or 0.
    pub(super) fn by_homogeneity(&mut self, system: &System) -> Option<Answer> {
        let cones = system.used().into_iter().filter(|&k| system.ranges[k].is_cone()).collect_vec();
        let degree = |&&k: &&usize| {
            (!system.ranges[k].is_whole(), system.stated().map(|(own, _)| own.degree_in(k)).max())
        };
        let variable = *cones.iter().max_by_key(degree)?;
        system.conditions.iter().all(|own| own.polynomial.is_form_in(&cones)).then_some(())?;
        let is_even = |own: &Condition| {
            own.polynomial.monomials().all(|m| cones.iter().map(|&k| m[k]).sum::<u32>() % 2 == 0)
        };
        let is_mirrored = cones.iter().all(|&k| system.ranges[k].is_whole())
            && system.conditions.iter().all(is_even);
        // A solution of strict inequalities can be moved off zero.
        let is_open = system.stated().all(|(_, signs)| signs.is_strict());
        let values = [Some(1), (!is_mirrored).then_some(-1), (!is_open).then_some(0)];
        let fixed =
            |value: i32| system.clone().with(&system.offset(variable, &value.into()), Signs::ZERO);
        let answer = self.any_of(values.into_iter().flatten().map(fixed));
        Some(self.crediting(Method::Homogeneity, answer))
    }

    /// Symmetric conditions of low degree have a solution with few different coordinates if they have
    /// any, not counting the end of a half-line (Timofte, "On the positivity of symmetric polynomial
    /// functions", 2003; Riener, "On the degree and half-degree principle for symmetric polynomials", 2012).
    pub(super) fn by_symmetry(&mut self, system: &System) -> Option<Answer> {
        let (system, used) = (system.keeping(|own| !own.is_implied), system.used());
        let mut sorted =
            system.conditions.iter().sorted_by_key(|own| own.polynomial.degree()).rev();
        // One inequality counts with half its degree.
        let highest = sorted
            .next()
            .map(|own| own.polynomial.degree() / if own.is_equation() { 1 } else { 2 })?;
        let different = sorted.map(|own| own.polynomial.degree()).fold(highest.max(2), usize::max);
        let range = system.ranges[*used.first()?].closure();
        if different >= used.len() || range.is_bounded() || !system.is_symmetric_in(&used) {
            return None;
        }
        let end = range.values().into_iter().flatten().next();
        let moving = if end.is_some() { 1 } else { used.len() }..=used.len();
        let patterns = moving.flat_map(|count| partitions(count, different.min(count), count));
        let answer = self.any(patterns, |search, pattern| {
            let mut map = (0..system.ranges.len()).map(|k| system.variable(k)).collect_vec();
            let groups =
                pattern.iter().zip(&used).flat_map(|(&size, &k)| vec![system.variable(k); size]);
            let ends = end.into_iter().map(Polynomial::scalar).cycle();
            used.iter()
                .zip(groups.chain(ends))
                .for_each(|(&k, value)| map[k] = value.widened(system.ranges.len()));
            let mut smaller = system.mapped(|own| own.composed(&map));
            used.iter().for_each(|&k| smaller.ranges[k] = range.clone());
            let Some(mut sample) = search.solve(&smaller)? else { return Ok(None) };
            sample.at = map.iter().flat_map(|own| own.value_at(&sample.at)).collect();
            // The ranges have been closed, so this may not be a solution.
            let is_closed = used.iter().all(|&k| system.ranges[k] == range);
            let found = system.solution_near(&sample.at).or(is_closed.then_some(sample));
            found
                .map(Some)
                .ok_or_else(|| Error::Limit("a solution lies at the end of a range".into()))
        });
        Some(self.crediting(Method::Symmetry, answer))
    }

    /// A box may hide that the conditions are forms, or symmetric. What has no solution on half-lines
    /// or whole lines has none in it.
    pub(super) fn by_widening(&mut self, system: &System) -> Option<Answer> {
        let (used, mut wider) = (system.used(), system.clone());
        used.iter().any(|&k| system.ranges[k].is_bounded()).then_some(())?;
        let is_positive =
            used.iter().all(|&k| system.ranges[k].signs_from(&Number::zero()) == Signs::POSITIVE);
        used.iter().for_each(|&k| {
            wider.ranges[k] = Range::closed([is_positive.then(Number::zero), None]).interior()
        });
        (wider.is_symmetric_in(&used) || wider.stated().all(|(own, _)| own.is_form_in(&used)))
            .then_some(())?;
        let was_quick = std::mem::replace(&mut self.is_quick, true);
        let answer = self.solve(&wider);
        self.is_quick = was_quick;
        answer
            .ok()
            .filter(|found| found.as_ref().is_none_or(|own| system.holds_at(&own.at)))
            .map(Ok)
    }

    /// A linear inequality such as a > b becomes the range of a new variable a - b, if that makes the
    /// range of a evident.
    pub(super) fn by_slack(&mut self, system: &System) -> Option<Answer> {
        let linear = system.conditions.iter().filter(|own| own.polynomial.degree() == 1);
        let mut pairs =
            linear.flat_map(|own| own.polynomial.used().into_iter().map(move |k| (own, k)));
        let (changed, variable, value) = pairs.find_map(|(condition, k)| {
            let (slack, x) = (-&condition.downwards(), system.variable(k));
            let inverse = slack.leading_in(k).constant_term()[0].inverse().ok()?;
            let value = x.minus(&slack.layer(k, 0)).scaled(&inverse);
            let mut changed = system.keeping(|own| !std::ptr::eq(own, condition));
            changed.ranges[k] = Range::closed([Some(Number::zero()), None]).interior();
            let is_evident = system.ranges[k].ends().all(|(side, end)| {
                changed
                    .evident(&value.minus(&Polynomial::scalar(&end.value)))
                    .is_within(end.signs(side))
            });
            is_evident.then_some((changed, k, value))
        })?;
        let quotient = [value, Polynomial::scalar(&Number::one())];
        let found = self.solve(&changed.mapped(|own| own.with_quotient(variable, &quotient)));
        Some(found.map(|found| {
            found.map(|mut sample| {
                sample.at[variable] = quotient[0].value_at(&sample.at).remove(0);
                sample
            })
        }))
    }

    /// For strict inequalities. A polynomial of degree 1 or 2 is least at an end or at its vertex.
    pub(super) fn by_low_degree(&mut self, system: &System) -> Option<Answer> {
        let (variable, condition) = system.low_degree()?;
        let (own, range) = (condition.downwards(), &system.ranges[variable]);
        let (rest, layers) =
            (system.keeping(|other| !std::ptr::eq(other, condition)), own.layers(variable));
        let at_end = |(side, end): (usize, Option<&Number>)| match end {
            Some(value) => rest.clone().with(&own.with_value(variable, value), Signs::NEGATIVE),
            None if side == 0 && layers.len() == 2 => {
                rest.clone().with(&layers[1], Signs::POSITIVE)
            }
            None => rest.clone().with(&own.leading_in(variable), Signs::NEGATIVE),
        };
        let ends = range.values().into_iter().enumerate();
        let mut cases =
            ends.skip(usize::from(range.is_whole() && layers.len() == 3)).map(at_end).collect_vec();
        if let [c, b, a] = &layers[..] {
            let mut vertex =
                rest.with(&b.times(b).minus(&a.times(c).scaled(&4.into())), Signs::POSITIVE);
            for (side, end) in range.ends() {
                let slope = own.derivative(variable).with_value(variable, &end.value);
                vertex.require(&slope, [Signs::NEGATIVE, Signs::POSITIVE][side]);
            }
            cases.push(vertex);
        }
        let answer = match self.any_of(cases) {
            Ok(Some(sample)) => {
                let mut line = system.clone();
                let others = sample.at.into_iter().enumerate().filter(|(k, _)| *k != variable);
                others.for_each(|(k, value)| {
                    line.ranges[k] = Range::closed([Some(value.clone()), Some(value)])
                });
                let lost = || Error::Limit("a solution was lost in rounding".into());
                self.solve(&line).and_then(|found| found.ok_or_else(lost)).map(Some)
            }
            other => other,
        };
        Some(self.crediting(Method::LowDegree, answer))
    }
}
