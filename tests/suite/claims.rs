//! The catalogue.

use itertools::Itertools;
use polypatch::Result;
use polypatch::claims::{Case, Claim, Selection, catalogue};
use polypatch::prove::Outcome;
use rayon::prelude::*;

use crate::common::{IRREGULAR, refused, snapshot};

fn all_cases() -> Vec<(&'static Claim, Case)> {
    catalogue()
        .flat_map(|claim| {
            claim.cases(&Selection::default()).unwrap().into_iter().map(move |case| (claim, case))
        })
        .collect()
}

#[test]
fn every_verdict_is_the_recorded_one() {
    assert!(catalogue().map(|claim| claim.name).all_unique());
    all_cases().par_iter().for_each(|(claim, case)| {
        let verdict = claim.check(case).unwrap();
        assert_eq!(verdict.outcome, claim.recorded(case), "{} for {case}: {verdict}", claim.name);
    });
}

#[test]
fn every_wrong_variant_is_refuted() {
    all_cases().par_iter().for_each(|(claim, case)| {
        let verdict = claim.check(&case.control()).unwrap();
        assert_eq!(
            verdict.outcome,
            Outcome::Refuted,
            "{} where {}, for {case}",
            claim.name,
            claim.control
        );
    });
}

#[test]
fn ranks_are_exact_and_come_with_relations() -> Result<()> {
    let independence =
        |n, d| Claim::named("spatch-independence")?.check(&Case::regular(n, Some(d))?);
    for (n, d, rank) in [(4, 2, "rank 9 of 10"), (5, 2, "rank 13 of 15"), (6, 5, "rank 96 of 252")]
    {
        assert_eq!(independence(n, d)?.reason, rank);
    }
    // The relation that Loop and DeRose give after Lemma 6.1.
    assert_eq!(independence(4, 2)?.details, ["-W[1,0,1,0] + W[0,1,0,1] = 0"]);
    // Exact elimination and the two bounds are independent ways to the rank.
    assert_eq!(
        (independence(5, 3)?.details.len(), independence(5, 3)?.reason),
        (10, "rank 25 of 35".into())
    );
    let relations = independence(5, 2)?;
    snapshot!("pentagon-relations", relations.to_string());
    let precision = Claim::named("gb-linear-precision")?.check(&Case::regular(6, Some(3))?)?;
    assert!(precision.reason.contains("rank 25, and 26"));
    Ok(())
}

#[test]
fn the_deficiency_fails_from_13_sides_next_to_a_corner() -> Result<()> {
    let witness =
        Claim::named("gb-deficiency")?.check(&Case::regular(13, Some(3))?)?.witness.unwrap();
    assert!((-1e-9..0.0).contains(&witness.left.to_f64()?));
    Ok(())
}

#[test]
fn cases_outside_a_claim_are_refused() -> Result<()> {
    refused(
        Claim::named("square-blends")?.check(&Case::regular(5, Some(2))?),
        &["no claim for 5 sides"],
    );
    refused(
        Claim::named("gregory-g1")?.check(&Case::new(IRREGULAR.parse()?, Some(3))),
        &["regular polygons only"],
    );
    refused(Claim::named("gregory-g1")?.check(&Case::regular(5, None)?), &["degree of 2 or more"]);
    refused(Claim::named("pseudoafinity"), &["did you mean `pseudoaffinity`"]);
    Ok(())
}
