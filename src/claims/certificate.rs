//! The certificates of `boundary`, `g1` and `g2`.

use super::Case;
use super::contact::{self, Strip};
use super::shared::blends_equal;
use crate::number::Number;
use crate::poly::Root;
use crate::prove::{Certificate, Contact, Fraction, Outcome, Statement};
use crate::scheme::Scheme;
use crate::{Error, Result};

/// The claims that have one, by their order of contact.
const CLAIMS: [&str; 3] = ["boundary", "g1", "g2"];

/// None if a side is not meant to run at even speed, or if a factor has only irrational zeros that it does not cross.
fn grounds(case: &Case, scheme: &Scheme, order: usize) -> Result<Option<Contact>> {
    let (coordinates, mut factors) = (case.coordinates(), Vec::new());
    let blends = scheme.regular_blends(&coordinates)?;
    for side in coordinates.indices() {
        let (prover, t) = (case.on_side(side), coordinates.along(side));
        if order == 0
            && !prover
                .prove(&Statement::equal(scheme.curve_parameter(&coordinates, side)?, &t))?
                .is_proved()
        {
            return Ok(None);
        }
        let (statements, factor) = match order {
            0 => (
                blends_equal(
                    scheme,
                    &blends,
                    &Strip::of(scheme, side, 0)?.jet(blends.len(), [0, 0], &t),
                )?,
                None,
            ),
            _ => contact::statements(case, scheme, &blends, side, order)
                .map(|(all, factor)| (all, Some(factor)))?,
        };
        match prover.prove_all(&statements).map(|verdict| verdict.outcome) {
            Ok(Outcome::Proved) => {}
            Ok(Outcome::Refuted) | Err(Error::Undefined(_)) => return Ok(Some(Contact::Gap(side))),
            other => return other.map(|_| None),
        }
        let Some(factor) = factor else { continue };
        let Fraction { numerator, denominator, .. } = prover.simplify(&factor)?;
        let product = numerator.times(&denominator);
        if product.is_zero() {
            return Ok(Some(Contact::Gap(side)));
        }
        let roots = product.roots();
        let mut places =
            Root::samples_between(&roots).into_iter().chain(roots.iter().filter_map(Root::value));
        match places.find(|at: &Number| product.sign_at(at).is_le()) {
            Some(at) => return Ok(Some(Contact::Turn(side, [numerator, denominator].into(), at))),
            None if roots.is_empty() => factors.push([numerator, denominator]),
            None => return Ok(None),
        }
    }
    Ok(Some(Contact::Holds(factors)))
}

/// The certificate of a claim's outcome, if it is one of these on one polygon with no parameter open.
pub(super) fn of(name: &str, case: &Case, outcome: Outcome) -> Result<Option<Certificate>> {
    let is_plain = case.pick(true, false)
        && !case.any_polygon
        && case.parameters.is_empty()
        && outcome != Outcome::Undecided;
    let (Some(order), Ok(scheme), true) =
        (CLAIMS.iter().position(|own| *own == name), case.subject(), is_plain)
    else {
        return Ok(None);
    };
    let Some(text) = scheme.as_file(&case.polygon)? else { return Ok(None) };
    let agrees = |own: &Contact| matches!(own, Contact::Holds(_)) == (outcome == Outcome::Proved);
    let contact = grounds(case, scheme, order)?.filter(agrees);
    contact
        .map(|own| Certificate::of_contact(name, (scheme, &text), &case.polygon, &own))
        .transpose()
}
