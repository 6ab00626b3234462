//! Whether one direction makes an acute angle with every normal.
//!
//! Some normals suggest a direction, and where its proof fails, that place's normal joins them.
//! By Gordan's theorem there is none if a few exact normals have the origin in their hull.

use itertools::Itertools;

use super::hull::{common_direction, nearest};
use super::pieces::{Piece, Quantity};
use super::regular;
use super::subject::{Search, Subject, by_enclosures};
use crate::domain::{Point, between};
use crate::expr::Expr;
use crate::float::Evaluator;
use crate::number::Number;
use crate::number::linear::{combine, doubles, inner, written};
use crate::prove::{Outcome, Statement, Verdict, Witness};
use crate::vector::{Vector, dot, unit};
use crate::{Result, parallel};

/// The directions that are tried.
const ROUNDS: usize = 24;
/// The rings of places on a single patch, and on each of many.
const RINGS: [usize; 2] = [8, 2];

/// A unit normal, roughly, with its patch and its place.
type Sample = (Vector, usize, Point);

fn samples(subject: &Subject, patch: usize, mut places: Vec<Point>) -> Vec<Sample> {
    places.retain(|own| subject.singular.iter().all(|&i| own != subject.patch.domain().vertex(i)));
    let evaluator = Evaluator::new(subject.patch).map(Evaluator::portable).ok();
    let rough = |place: &Point| {
        let mut tangents = [Default::default()];
        evaluator.as_ref()?.tangents(&[doubles(place).ok()?], &mut tangents).ok()?;
        tangents[0].normal().ok()
    };
    // Doubles fail on a patch that is tiny, or far from the origin.
    let exact = |place: &Point| {
        let normal = subject.values(&subject.normal().ok()?, place)?;
        let largest = normal.iter().map(Number::abs).max_by(Number::compare)?;
        unit(doubles(&combine([(largest.inverse().ok()?, &normal[..])])).ok()?)
    };
    let by = |normal: &dyn Fn(&Point) -> Option<Vector>| {
        places.iter().filter_map(|own| Some((normal(own)?, patch, own.clone()))).collect_vec()
    };
    Some(by(&rough)).filter(|own| !own.is_empty()).unwrap_or_else(|| by(&exact))
}

/// The normal that leans furthest from a direction, by a compass search from the worst of some samples.
/// One that only just fails would rule out few directions.
fn worst_near(subject: &Subject, start: Vec<Sample>, direction: Vector) -> Option<Sample> {
    let worst = |all: Vec<Sample>| {
        all.into_iter().min_by(|a, b| dot(a.0, direction).total_cmp(&dot(b.0, direction)))
    };
    let (mut best, domain) = (worst(start)?, subject.patch.domain());
    let targets = domain.indices().flat_map(|i| {
        [
            domain.vertex(i).clone(),
            between(domain.vertex(i), domain.vertex(i + 1), &Number::ratio(1, 2)),
        ]
    });
    let targets = targets.collect_vec();
    for halvings in (3..=12).flat_map(|k| [k; 2]) {
        let step = |target: &Point| between(&best.2, target, &Number::ratio(1, 1_i64 << halvings));
        let near = samples(subject, best.1, targets.iter().map(step).collect());
        best = worst([best].into_iter().chain(near).collect())?;
    }
    Some(best)
}

/// The refutation by the exact normals at a few places, if they give one.
fn opposed(subjects: &[Subject], chosen: &[&Sample]) -> Option<Verdict> {
    let normal = |(_, patch, place): &&Sample| {
        subjects[*patch].values(&subjects[*patch].normal().ok()?, place)
    };
    let mut normals = chosen.iter().map(normal).collect::<Option<Vec<_>>>()?;
    let field = Number::common_field(normals.iter().flatten()).ok()?;
    normals.iter_mut().flatten().for_each(|x| *x = x.lifted(field));
    let (_, face) = nearest(&normals).filter(|(point, _)| point.iter().all(Number::is_zero))?;
    let line = |&k: &usize| {
        let (normal, patch, place) = chosen[k];
        let on = if subjects.len() > 1 { format!("on patch {patch} ") } else { String::new() };
        format!(
            "{on}at (u, v) = {} the normal points about along ({:.4})",
            written(place),
            normal.map(|x| if x.abs() < 5e-5 { 0.0 } else { x }).iter().format(", ")
        )
    };
    let mut verdict = Verdict::refuted(format!(
        "positive multiples of the normals at {} places sum to zero",
        face.len()
    ));
    verdict.details = face.iter().map(line).collect();
    // The witness compares with 0 the least product of the last place's normal with another.
    let last = face[face.len() - 1];
    let least =
        Number::extremes(&face.iter().map(|&k| inner(&normals[k], &normals[last])).collect_vec()).0;
    verdict.witness = Some(Witness::at(chosen[last].2.clone(), [least, Number::zero()]));
    Some(verdict)
}

/// The refutation by a normal that is zero, or else `open`.
fn unless_singular(subjects: &[Subject], open: Verdict) -> Result<Verdict> {
    let verdict = Verdict::on_each_patch(parallel::try_map(subjects, |own| {
        Verdict::within_limits(regular::decide(own))
    })?);
    Ok(if verdict.outcome == Outcome::Refuted { verdict } else { open })
}

pub(super) fn decide(subjects: &[Subject]) -> Result<Verdict> {
    let (rings, numbered) =
        (RINGS[usize::from(subjects.len() > 20)], || subjects.iter().enumerate());
    let mut all =
        parallel::map(numbered(), |(k, own)| samples(own, k, own.spread_places(rings))).concat();
    let has_weights =
        parallel::map(subjects, |own| matches!(own.search(Quantity::Weight), Search::Holds(_)));
    let open = || {
        Verdict::undecided(
            "neither a direction that serves nor normals that oppose each other were found; they may fill just half of all directions",
        )
    };
    for _ in 0..if all.is_empty() { 0 } else { ROUNDS } {
        let direction = match common_direction(&all.iter().map(|own| own.0).collect_vec()) {
            Ok(direction) => direction,
            Err(support) => {
                match opposed(subjects, &support.iter().map(|&k| &all[k]).collect_vec()) {
                    Some(refutation) => return Ok(refutation),
                    None => break,
                }
            }
        };
        let searches = parallel::map(subjects, |own| own.search(Quantity::NormalAlong(&direction)));
        let rough = doubles(&direction).ok().and_then(unit).unwrap_or_default();
        let against = |((k, subject), search): ((usize, &Subject), &Search)| match search {
            Search::Holds(_) => Vec::new(),
            Search::Stalls(doubts) => {
                let near = doubts.iter().map(|own| samples(subject, k, subject.places_near(own)));
                let with_worst = |own: Vec<Sample>| {
                    own.clone().into_iter().chain(worst_near(subject, own, rough))
                };
                near.flat_map(with_worst).collect()
            }
        };
        let count = all.len();
        let found = parallel::map(numbered().zip(&searches), against).concat();
        all.extend(found.into_iter().filter(|own| dot(own.0, rough) < 1e-6));
        if all.len() > count {
            continue;
        }
        let is_plain = |k: usize| {
            has_weights[k]
                && matches!(searches[k], Search::Holds(_))
                && !subjects[k].pieces.iter().any(Piece::starts_at_rest)
        };
        if !(0..subjects.len()).all(is_plain) {
            let verdict = unless_singular(subjects, open())?;
            if verdict.outcome == Outcome::Refuted {
                return Ok(verdict);
            }
        }
        let along = direction.iter().map(Expr::from).collect_vec();
        let verdict = |(k, subject): (usize, &Subject)| match searches[k] {
            Search::Holds(squares) if has_weights[k] => {
                Ok(subject.without_corners(Verdict::proved(by_enclosures(squares))))
            }
            _ => Verdict::within_limits(
                subject.decided(&Statement::above(Expr::dot(&subject.normal()?, &along), 0)),
            ),
        };
        let verdicts = parallel::try_map(numbered(), verdict)?;
        if verdicts.iter().all(|own| own.outcome != Outcome::Refuted) {
            let mut verdict = Verdict::on_each_patch(verdicts);
            if verdict.is_proved() {
                verdict.reason = format!(
                    "every normal makes an acute angle with {}, {}",
                    written(&direction),
                    verdict.reason
                );
            }
            return Ok(verdict);
        }
        // That direction fails, but another may not.
        for ((k, subject), verdict) in numbered().zip(verdicts) {
            all.extend(samples(
                subject,
                k,
                verdict.witness.and_then(|own| own.point).into_iter().collect(),
            ));
        }
        if all.len() == count {
            return Ok(open());
        }
    }
    unless_singular(subjects, open())
}
