//! Whether a patch's Gaussian curvature is nowhere negative.

use super::pieces::Quantity;
use super::regular;
use super::subject::{Search, Subject, by_enclosures};
use crate::expr::{Expr, Variable};
use crate::prove::{Outcome, Statement, Verdict};
use crate::{Error, Result};

/// The rings of places that are tried before any enclosure.
const RINGS: usize = 3;

/// LN - M² for the normal S_u × S_v, and the square of that normal.
fn curvature(subject: &Subject) -> Result<[Expr; 2]> {
    let [by_u, by_v] = subject.tangents()?;
    let normal = Expr::cross(&by_u, &by_v);
    let second = [(&by_u, Variable::U), (&by_u, Variable::V), (&by_v, Variable::V)];
    let [l, m, n] =
        second.map(|(own, variable)| Expr::dot(&normal, &Expr::derivatives(own, variable)));
    Ok([l * n - m.pow(2), Expr::dot(&normal, &normal)])
}

pub(super) fn decide(subject: &Subject) -> Result<Verdict> {
    let ([above, area], prover) = (curvature(subject)?, subject.prover().where_defined());
    let statement =
        Statement::at_least(&above / area.pow(2), 0).named("Gaussian curvature against 0");
    if let Some(failure) =
        prover.failure_among(&statement, subject.spread_places(RINGS).into_iter())?
    {
        return Ok(failure);
    }
    let doubts = match (subject.search(Quantity::Curvature), subject.search(Quantity::Weight)) {
        (Search::Holds(squares), Search::Holds(_)) => {
            let how = format!("it is positive, {}", by_enclosures(squares));
            return Ok(subject.without_corners(Verdict::proved(how)));
        }
        (Search::Holds(_), _) => Vec::new(),
        (Search::Stalls(doubts), _) => doubts,
    };
    if let Some(failure) =
        prover.failure_among(&statement, doubts.iter().flat_map(|own| subject.places_near(own)))?
    {
        return Ok(failure);
    }
    let verdict = match prover.prove(
        &Statement::at_least(above, 0).named("the numerator of Gaussian curvature against 0"),
    ) {
        Err(Error::Undefined(why)) => Verdict::undecided(why),
        verdict => verdict?,
    };
    if verdict.outcome == Outcome::Refuted {
        let place = verdict.witness.as_ref().and_then(|own| own.point.clone());
        return Ok(prover.failure_among(&statement, place.into_iter())?.unwrap_or(verdict));
    }
    if !verdict.is_proved() {
        return Ok(verdict);
    }
    // Without a tangent plane there is no curvature.
    let regular = Verdict::within_limits(regular::decide(subject))?;
    if regular.is_proved() {
        return Ok(Verdict { undefined: regular.undefined, ..verdict });
    }
    if prover.prove(&Statement::equal(area, 0))?.outcome != Outcome::Refuted {
        return Ok(Verdict::undecided("no point was found at which the patch has a tangent plane"));
    }
    let undefined = format!(
        "meant where the patch has a tangent plane; `regular` is {}: {}",
        regular.outcome, regular.reason
    );
    Ok(Verdict { undefined: Some(undefined), ..verdict })
}
