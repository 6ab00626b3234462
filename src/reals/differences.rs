//! Successive difference substitutions (Yang, "Solving harder problems with lesser mathematics", 2005).
//!
//! The numbers that are not negative are cut into cones by their order, and each cone is mapped onto
//! the whole. A form with no negative coefficient on any cone is not negative. Most textbook
//! inequalities are tight where variables are equal or zero, which the cones have for edges.

use foldhash::HashSet;
use itertools::Itertools;

use super::search::{Method, Search};
use super::system::{Answer, Sample};
use super::{Range, System};
use crate::Error;
use crate::cancel::checkpoint;
use crate::number::{Integer, Number};
use crate::poly::{Polynomial, index};

/// The most variables of a form, which has as many cones as they have orders.
const VARIABLES: usize = 6;
/// The terms of all the forms that are expanded.
const TERMS: usize = 150_000;

/// A form on a cone, and the cone's edges in the first coordinates.
type Cone = (Polynomial, Vec<Vec<Number>>);

/// A cone with its edges in another order.
fn permuted((form, edges): &Cone, order: &[usize]) -> Cone {
    let form =
        form.renamed(order.len(), |monomial| Some(order.iter().map(|&k| monomial[k]).collect()));
    (form, order.iter().map(|&k| edges[k].clone()).collect())
}

/// What is equal for cones with equal forms.
fn key((form, _): &Cone) -> Vec<(Vec<u32>, Vec<Integer>)> {
    let whole = form.whole_multiple();
    whole
        .monomials()
        .enumerate()
        .map(|(k, own)| (own.to_vec(), whole.numerator(k, 0).to_vec()))
        .collect()
}

/// The part of a cone where the coordinates fall. Its edges are the means of the first ones.
fn falling((form, edges): &Cone) -> Cone {
    let count = edges.len();
    let value =
        |k: usize| Polynomial::linear(count, (k..count).map(|j| (j, Number::ratio(1, j + 1))));
    let mean = |j: usize| {
        let coordinate =
            |c: usize| Number::total(edges[..=j].iter().map(|edge| &edge[c])).scaled(1, j + 1);
        (0..count).map(coordinate).collect()
    };
    (form.composed(&(0..count).map(value).collect_vec()), (0..count).map(mean).collect())
}

/// A point with no negative coordinate at which a form is negative, if there is one.
fn negative_point(form: Polynomial, terms: &mut usize) -> Result<Option<Vec<Number>>, ()> {
    let (count, degree) = (form.variables(), form.degree());
    let unit = |k: usize| (0..count).map(|c| Number::from(usize::from(c == k))).collect_vec();
    let is_settled = |(form, _): &Cone| form.terms().all(|(_, value)| !value[0].is_negative());
    let mut cones = vec![(form, (0..count).map(unit).collect_vec())];
    while !cones.is_empty() {
        for (form, edges) in &cones {
            let is_pure = |monomial: &[u32]| monomial.iter().position(|&e| e as usize == degree);
            let mut negative = form.terms().filter(|(_, value)| value[0].is_negative());
            if let Some(edge) = negative.find_map(|(monomial, _)| is_pure(monomial)) {
                return Ok(Some(edges[edge].clone()));
            }
        }
        let (open, mut seen) = (std::mem::take(&mut cones), HashSet::default());
        for cone in open.iter().filter(|own| !is_settled(own)) {
            for part in (0..count).permutations(count).map(|order| permuted(cone, &order)) {
                checkpoint();
                let (is_new, size) = (seen.insert(key(&part)), 20 + index::count(count, degree));
                *terms = terms.checked_sub(if is_new { size } else { size / 20 }).ok_or(())?;
                cones.extend(is_new.then(|| falling(&part)));
            }
        }
    }
    Ok(None)
}

impl Search {
    /// For one strict inequality on half-lines and whole lines. It is made a form by one more variable.
    pub(super) fn by_differences(&mut self, system: &System) -> Option<Answer> {
        let ([condition], used) = (&system.conditions[..], system.used()) else { return None };
        if used.len() >= VARIABLES || used.iter().any(|&k| system.ranges[k].is_bounded()) {
            return None;
        }
        let rays = |range: &Range| match range.values() {
            [Some(low), _] => vec![(low.clone(), 1)],
            [_, Some(high)] => vec![(high.clone(), -1)],
            _ => vec![(Number::zero(), 1), (Number::zero(), -1)],
        };
        let (polynomial, mut terms, mut seen) = (condition.downwards(), TERMS, Vec::new());
        let stalled =
            || Error::Limit("difference substitutions leave a negative coefficient".into());
        for rays in used.iter().map(|&k| rays(&system.ranges[k])).multi_cartesian_product() {
            let inner = system.ranges.iter().map(|range| Polynomial::scalar(&range.inner()));
            let mut map = inner.map(|own| own.widened(used.len())).collect_vec();
            for (j, (start, sense)) in rays.into_iter().enumerate() {
                map[used[j]] = Polynomial::linear(used.len(), [(j, sense.into())])
                    .plus(&Polynomial::scalar(&start));
            }
            let degree = polynomial.degree() as u32;
            let completed = |m: &[u32]| Some([m, &[degree - m.iter().sum::<u32>()]].concat());
            let form = polynomial.composed(&map).renamed(used.len() + 1, completed);
            if seen.contains(&form) {
                continue;
            }
            seen.push(form.clone());
            let Ok(found) = negative_point(form, &mut terms) else { return Some(Err(stalled())) };
            let Some((weight, point)) = found.as_deref().and_then(<[_]>::split_last) else {
                continue;
            };
            // A point at infinity is approached.
            let near = |weight: Number| -> Option<Sample> {
                let point =
                    point.iter().map(|x| x.over(&weight).ok()).collect::<Option<Vec<_>>>()?;
                system.solution_near(&map.iter().flat_map(|own| own.value_at(&point)).collect_vec())
            };
            let small = (0..10).map(|k| Number::ratio(1, Integer::ONE.shl(1 << k)));
            let sample = [weight.clone()].into_iter().chain(small).find_map(near);
            return Some(sample.map(Some).ok_or_else(stalled));
        }
        Some(self.crediting(Method::Differences, Ok(None)))
    }
}
