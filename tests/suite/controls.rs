//! Every claim's control fails, in every kind of case that the claim admits, and for the right reason.

use itertools::Itertools;
use polypatch::Polygon;
use polypatch::claims::{Case, Claim, Selection, catalogue};
use polypatch::prove::Outcome;
use rayon::prelude::*;

/// Words that a control's refutation must have, and the claims that they are for. They name the
/// property that the claim is about, so that a control cannot fail on a side issue.
const REASONS: &[(&str, &str)] = &[
    (
        "the two sides differ",
        "spatch-partition-of-unity edge-preservation pseudoaffinity wachspress-pseudoaffinity three-point-linear-precision mean-value-linear-precision square-blends \
         polynomial-span blossom-net identity-net spatch-boundary depth-elevation change-of-sides function-graph \
         side-functions side-parameters gregory-boundary gregory-g1 gregory-ribbon power-to-bernstein \
         wachspress-products singular-lines gregory-h-g1 kato-g1 gb-side-parameter gb-boundary gb-cross-derivative \
         gb-square warren-tangent-test tpatch-boundary tpatch-cross-derivative tpatch-corner-map \
         shk-cross-derivative shk-extended shk-twists shk-as-tpatch tpatch-edge-identities shk-identities \
         shk-inner-slope shk-triangle-identities shk-triangle-equation sabin-partition-of-unity \
         sabin-common-member sabin-g1 shk-integral quads-exact",
    ),
    (
        "the left side is smaller",
        "spatch-nonnegativity gb-deficiency tpatch-nonnegativity tpatch-triangle-range shk-triangle-cubic \
         shk-triangle-range shk-triangle-full-range",
    ),
    ("the left side is larger", "h-at-most-one"),
    (
        "weights -",
        "spatch-quads-positive gregory-quads-positive tpatch-split shk-split warren-transformation warren-pieces",
    ),
    ("have degree", "gregory-degree gregory-h-degree kato-degree gb-degree tpatch-triangle-degree"),
    ("rank", "spatch-independence spatch-rank tpatch-independence gb-linear-precision"),
    ("singular line", "unit-square-clear enlarged-square-clear"),
    ("the ribbon of side", "gb-elevation gb-fill"),
    ("computed coefficients of", "square-to-tensor"),
    ("affects the derivatives", "derivative-separation"),
    ("do not agree", "two-routes"),
    ("Taylor coefficient", "triangle-join"),
    ("points", "gb-point-count"),
    ("the two curves differ", "warren-curve"),
    ("is another curve", "warren-sides"),
    ("vanishes to order 1", "warren-hexagon"),
    ("the cross-derivative is not", "warren-gregory-corner"),
    ("the tangents at P involve", "warren-corner-plane"),
    ("the computed degree", "shk-extension-degree"),
];

/// Variants are themselves another claim's control.
fn is_variant(claim: &Claim) -> bool {
    claim.control.starts_with("none") || claim.name.ends_with("-as-transcribed")
}

/// The catalogue's own cases, and all that the claim admits of the small and the oddly placed ones.
fn admitted(claim: &Claim) -> Vec<Case> {
    let selection = |sides: Option<&str>, polygon: Option<&str>, degrees: &str| {
        let mut selection = Selection::default();
        selection.sides = sides.map(|sides| sides.parse().unwrap());
        selection.polygon = polygon.map(|polygon| polygon.parse::<Polygon>().unwrap());
        selection.degrees = degrees.parse().ok();
        selection
    };
    let polygons = [
        "0,0 5,1 2,4",
        "-9,-9 9,-8 10,9 -8,8",
        "0,0 3,0 2,2 0,3",
        "0,0 1,0 3,2 3,3 1,3 0,2",
        "0,0 1,0 2,1 2,2 1,2 0,1",
    ];
    let wide = [
        selection(Some("3..7"), None, "0..3"),
        selection(Some("3"), None, "4..7"),
        Selection::default(),
    ];
    let chosen = polygons.map(|polygon| selection(None, Some(polygon), "0..3"));
    let cases =
        wide.iter().chain(&chosen).filter_map(|selection| claim.cases(selection).ok()).flatten();
    cases.unique_by(Case::to_string).collect()
}

#[test]
fn every_control_is_refuted_on_the_claims_own_property() {
    let cases =
        catalogue().flat_map(|claim| admitted(claim).into_iter().map(move |case| (claim, case)));
    let failure = |(claim, case): &(&Claim, Case)| {
        let listed = REASONS.iter().find(|(_, names)| names.split(' ').contains(&claim.name));
        let reason = listed.map(|(reason, _)| *reason).or(is_variant(claim).then_some(""));
        let verdict = claim.check(&case.control()).unwrap();
        let fits = verdict.outcome == Outcome::Refuted
            && reason.is_some_and(|reason| verdict.reason.contains(reason));
        (!fits).then(|| format!("{} for {case}: {verdict}", claim.name))
    };
    let failures: Vec<_> = cases.collect_vec().par_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_record_is_the_verdict() {
    // A proof takes longer than a refutation, so no case is larger than the catalogue's own.
    let cases = catalogue().flat_map(|claim| {
        let own = claim.cases(&Selection::default()).unwrap();
        let is_small = move |case: &Case| {
            own.iter().any(|own| {
                own.degree() >= case.degree() && own.polygon().sides() >= case.polygon().sides()
            })
        };
        admitted(claim).into_iter().filter(is_small).map(move |case| (claim, case))
    });
    let failure = |(claim, case): &(&Claim, Case)| {
        let record = Some(claim.recorded(case)).filter(|&record| record != Outcome::Undecided)?;
        let verdict = claim.check(case).unwrap();
        (verdict.outcome != record).then(|| format!("{} for {case}: {verdict}", claim.name))
    };
    let failures: Vec<_> = cases.collect_vec().par_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
