//! The intervals of one unknown on which inequalities hold.

use std::fmt;

use itertools::Itertools;

use super::algebraic::RealRoot;
use super::ideal::Ideal;
use super::points::Points;
use super::{Problem, Solved};
use crate::domain::Coordinates;
use crate::error::{ensure, invalid};
use crate::expr::{Expr, Relation};
use crate::poly::Polynomial;
use crate::prove::{Part, Statement, Theorem};
use crate::reals::Coordinate;
use crate::{Error, Number, Result};

/// The one claim of a report card that is an inequality.
const NONNEGATIVITY: &str = "nonnegativity";

/// The values between two ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower and the upper end; none where it has none.
    pub ends: [Option<Solved>; 2],
    /// Whether each end belongs to it.
    pub is_closed: [bool; 2],
}

fn solved(end: &Coordinate) -> Result<Solved> {
    if let Some(value) = end.exact() {
        return Ok(Solved::Value(value.into()));
    }
    let polynomial = end.polynomial.in_one_variable();
    let lost =
        || Error::Limit("an end of an interval was not found among its polynomial's roots".into());
    let points =
        Points::of(&Ideal::new(1, std::slice::from_ref(&polynomial))?, polynomial.field())?
            .ok_or_else(lost)?;
    let (x, sides) = (&points.coordinates[0], end.ends().map(|end| Polynomial::scalar(&end)));
    let mut values = points.values(x)?.into_iter().zip(&points.roots);
    let is_inside = |root: &RealRoot| {
        root.sign_of(&x.minus(&sides[0])).is_gt() && root.sign_of(&x.minus(&sides[1])).is_lt()
    };
    values.find(|(_, root)| is_inside(root)).map(|(value, _)| value).ok_or_else(lost)
}

impl Interval {
    /// The runs of parts that hold.
    fn all(parts: &[(Part, bool)]) -> Result<Vec<Self>> {
        let runs = (0..parts.len()).chunk_by(|&k| parts[k].1);
        let runs = runs
            .into_iter()
            .filter(|(holds, _)| *holds)
            .filter_map(|(_, run)| run.minmax().into_option());
        let end = |own: usize, beyond: usize| match (&parts[own].0, parts.get(beyond)) {
            (Part::Value(end), _) => solved(end).map(|end| (Some(end), true)),
            (_, Some((Part::Value(end), _))) => solved(end).map(|end| (Some(end), false)),
            _ => Ok((None, false)),
        };
        let interval = |(first, last): (usize, usize)| {
            let [low, high] = [end(first, first.wrapping_sub(1))?, end(last, last + 1)?];
            Ok(Self { ends: [low.0, high.0], is_closed: [low.1, high.1] })
        };
        runs.map(interval).collect()
    }

    /// The interval in words, and then each end that is not a fraction.
    pub(super) fn lines(&self, name: &str) -> Vec<String> {
        let short = |end: &Solved| {
            end.decimal().map_or_else(|| end.to_string(), |decimal| format!("{decimal}…"))
        };
        let [below, above] = self.is_closed.map(|is_closed| if is_closed { "<=" } else { "<" });
        let whole = match &self.ends {
            [None, None] => format!("any {name}"),
            [Some(low), Some(high)] if low == high => format!("{name} = {}", short(low)),
            [Some(low), Some(high)] => {
                format!("{} {below} {name} {above} {}", short(low), short(high))
            }
            [Some(low), None] => format!("{name} {} {}", below.replace('<', ">"), short(low)),
            [None, Some(high)] => format!("{name} {above} {}", short(high)),
        };
        let exact = self.ends.iter().flatten().dedup().filter(|end| end.decimal().is_some());
        [whole]
            .into_iter()
            .chain(exact.map(|end| format!("where {} is {end}", short(end))))
            .collect()
    }
}

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Root(root) => root.fmt(f),
        }
    }
}

impl Problem {
    /// The theorem with its one unknown for a last parameter, if the answer is intervals. Plain
    /// equations have solutions in place of those.
    pub(super) fn as_range(&self) -> Result<Option<Theorem>> {
        let is_claim = self.claim.as_deref() == Some(NONNEGATIVITY);
        let is_single = self.unknowns.len() == 1 && !self.is_family(&self.unknowns[0])?;
        ensure!(
            is_single || !is_claim,
            "`{NONNEGATIVITY}` is solved for one unknown, which has no index"
        );
        if !is_single || self.claim.is_some() && !is_claim {
            return Ok(None);
        }
        let mut theorem = self.theorem.clone();
        let unknown = &self.unknowns[0];
        ensure!(
            theorem.parameters.iter().all(|own| own.name != unknown.name),
            "`{}` is given twice among the unknowns and the parameters",
            unknown.name
        );
        theorem.parameters.push(unknown.clone());
        if is_claim {
            theorem.statement = "0 >= 0".into();
        } else {
            let coordinates = theorem
                .coordinates("`solve` takes one polygon at a time; give numbers, not `any`")?;
            let reading = theorem.read_with(coordinates.as_ref(), &Default::default())?;
            let is_plain =
                reading.hypotheses.is_empty() && Expr::radicals(&reading.formulas).is_empty();
            if is_plain
                && (reading.relations.is_empty()
                    || reading.relations.contains(&Some(Relation::Equal)))
            {
                return Ok(None);
            }
        }
        ensure!(
            theorem.vertices.is_none(),
            "a range is found on a polygon whose vertices are numbers"
        );
        ensure!(
            theorem.parameters.iter().all(|own| !own.is_per_vertex),
            "a range is found with no parameter at each vertex"
        );
        Ok(Some(theorem))
    }

    /// The intervals for [`Self::as_range`].
    pub(super) fn intervals(&self, theorem: &Theorem) -> Result<Vec<Interval>> {
        let of_scheme = |coordinates: &Coordinates| {
            let Some(scheme) = &theorem.scheme else {
                return self.claim.as_ref().map_or(Ok(Vec::new()), |_| {
                    Err(invalid!("a claim is about a scheme; give ‹scheme›"))
                });
            };
            let (coordinates, required) =
                theorem.open.read_with_requirements(scheme, coordinates)?;
            let mut all = required
                .into_iter()
                .map(|(own, relation)| Statement::new(own, relation, 0))
                .collect_vec();
            if self.claim.is_some() {
                let nothing = scheme
                    .dropped_inverses(&coordinates)?
                    .into_iter()
                    .map(|own| own * Number::zero());
                all.extend(
                    scheme
                        .blends_in(&coordinates)?
                        .into_iter()
                        .chain(nothing)
                        .map(|own| Statement::at_least(own, 0)),
                );
            }
            Ok(all)
        };
        Interval::all(&theorem.parts(of_scheme)?)
    }
}
