//! The catalogue.

use itertools::Itertools;
use polypatch::Result;
use polypatch::claims::{Case, Claim, Selection, catalogue};
use polypatch::prove::Outcome;

use crate::common::{Folder, IRREGULAR, refused, snapshot};

#[test]
fn the_catalogues_own_cases_all_have_records() -> Result<()> {
    assert!(catalogue().map(|claim| claim.name).all_unique());
    for claim in catalogue() {
        let cases = claim.cases(&Selection::default())?;
        assert!(
            cases.iter().all(|case| claim.recorded(case) != Outcome::Undecided),
            "{}",
            claim.name
        );
    }
    Ok(())
}

#[test]
fn released_names_keep_their_exit_status() {
    let folder = Folder::empty();
    for stem in "gregory-ribbon gb-side-parameter warren-curve warren-tangent-test warren-corner-plane \
        tpatch-corner-map shk-extension-degree shk-inner-slope shk-triangle-identities shk-triangle-equation \
        tpatch-triangle-degree tpatch-triangle-range shk-triangle-cubic sabin-partition-of-unity"
        .split(' ')
    {
        let name = format!("{stem}-as-printed");
        assert_eq!(folder.json(1, &format!("verify {name}"))["results"][0]["claim"], name);
    }
    assert!(!folder.run(0, "verify --list").0.contains("printed"));
}

#[test]
fn a_claim_uses_the_polygon_given_or_refuses_it() {
    let folder = Folder::empty();
    for (status, claim, polygon) in [
        (1, "unit-square-clear", "0,0 .1,0 .2,.1 .2,.2 .1,.2 0,.1"),
        (0, "unit-square-clear", "-9,-9 0,-9 9,0 9,9 0,9 -9,0"),
        (0, "gb-side-parameter-as-transcribed", "0,0 2,0 3,1 1,1"),
        (1, "gb-side-parameter-as-transcribed", "0,0 7,0 4,4 0,4"),
        (0, "pseudoaffinity", "0,0 1,0 3,2 3,3 1,3 0,2"),
        (2, "warren-curve", "0,0 5,1 2,4"),
        (2, "shk-identities", "0,0 1,0 2,1 2,2 1,2 0,1"),
    ] {
        folder.run(status, &format!("verify {claim} --polygon \"{polygon}\""));
    }
    let overview = folder.run(0, "verify --polygon \"0,0 4,0 3,3 0,2\" --degree 2").0;
    assert!(overview.contains("no verdict is recorded") && !overview.contains("recorded as"));
    folder.run(3, "verify pseudoaffinity --sides 9 --max-degree 2");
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
