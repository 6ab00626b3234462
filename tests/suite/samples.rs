//! Schemes that look right, or wrong, modulo the first prime that is tried; and what verdicts say.

use polypatch::claims::{Case, Claim};
use polypatch::float::Evaluator;
use polypatch::prove::Outcome::{Proved, Refuted};
use polypatch::prove::Verdict;
use polypatch::{Patch, Polygon, Result, SchemeKind, Target};

use crate::common::{Folder, place, refused};

/// The least prime above 2³⁰.
const PRIME: u64 = 1_073_741_827;

fn verdict(claim: &str, text: &str, sides: usize, degree: usize) -> Result<Verdict> {
    Claim::named(claim)?
        .check(&Case::of_scheme(SchemeKind::parse(text)?.scheme(sides, degree), None)?)
}

#[test]
fn a_multiple_of_the_prime_is_not_zero() -> Result<()> {
    let net = "net labels\npoints [i] for i in 0..n-1\nsurface";
    let lopsided = format!("{net} sum(i, P[i]*lambda[i]) + {PRIME}*L[0]*(P[0] - P[1])");
    assert_eq!(verdict("symmetry", &lopsided, 4, 1)?.outcome, Refuted);
    let tiny = format!("{net} sum(i, P[i]*lambda[i])/{PRIME}");
    assert_eq!(verdict("symmetry", &tiny, 4, 1)?.outcome, Proved);
    assert_eq!(verdict("independence", &tiny, 4, 1)?.outcome, Proved);

    let square = Polygon::inscribed(4)?;
    let heavy =
        SchemeKind::parse(&format!("{net} sum(i, P[i]*lambda[i])*{}", PRIME + 1))?.scheme(4, 1);
    refused(heavy.coefficients(&square, Target::Tensor), &["do not sum to 1"]);
    let far =
        SchemeKind::parse(&format!("{net} sum(i, P[i]*(lambda[i] + {PRIME}*u))"))?.scheme(4, 1);
    let patch = Patch::new(far, square, &crate::common::points("1, 2, 3, 4"))?;
    let (exact, rounded) =
        (patch.evaluate(&place("1/4 1/2"))?, Evaluator::new(&patch)?.position([0.25, 0.5])?);
    assert!((rounded[0] / exact[0].to_f64()? - 1.0).abs() < 1e-14);
    Ok(())
}

#[test]
fn symmetry_matches_one_to_one_and_in_every_row() -> Result<()> {
    let doubled = "net labels
points [i] for i in 0..n
surface sum(i, P[i]*lambda[i]) + P[n]*lambda[0]";
    assert_eq!(verdict("symmetry", doubled, 5, 1)?.outcome, Refuted);
    let rows = |odd: usize| {
        format!("net labels
points [i, j, k] for i in 0..n-1, j in 0..1, k in 0..3
let row(i, j, k) = P[i, j, k]
let swap(i, k) = if(i == 0 and k == {odd}, 1, 0)
surface sum(i, sum(k, 0, 3, (k + 1)*(row(i, swap(i, k), k)*lambda[i-1] + row(i, 1 - swap(i, k), k)*lambda[i])))")
    };
    assert_eq!(verdict("symmetry", &rows(3), 4, 1)?.outcome, Refuted);
    assert_eq!(verdict("symmetry", &rows(9), 4, 1)?.outcome, Proved);

    let folder = Folder::empty();
    let tilted = "net labels\nparam a = 0\npoints [i] for i in 0..n-1\nsurface sum(i, P[i]*lambda[i]) + a*L[0]*P[0]";
    folder.write("tilted.scheme", tilted);
    folder.run(0, "verify symmetry --scheme tilted.scheme --sides 4 --param a=0..0");
    folder.run(1, "verify symmetry --scheme tilted.scheme --sides 4 --param a=0..1");
    Ok(())
}

#[test]
fn verdicts_say_what_a_reader_needs() -> Result<()> {
    let folder = Folder::empty();
    let said = folder.run(1, "verify h-at-most-one --sides 5..6").0;
    assert!(
        said.contains("L[i]")
            && said.contains("on the affine polygon for n = 5")
            && said.contains("on the polygon ")
    );

    let line = "verify independence --scheme spatch --sides 4 --degree 4";
    assert!(folder.run(1, line).0.contains("and 7 more, of 10 in all"));
    assert_eq!(folder.json(1, line)["results"][0]["details"].as_array().unwrap().len(), 10);
    let plain = "net layers\nsurface sum(i, lambda[i]*P[i+1, 0, 0])";
    assert!(verdict("independence", plain, 5, 1)?.reason.contains("the point centre is unused"));

    let uneven =
        "net layers\nlet w(i) = (i + 1)*lambda[i]\nsurface sum(i, w(i)*P[i+1, 0, 0])/sum(i, w(i))";
    assert!(verdict("boundary", uneven, 4, 1)?.reason.contains("not at even speed"));
    assert!(folder.run(2, "verify qqq").1.len() < 300);

    let (card, _) = folder.run(3, "verify --scheme gb-g2 --sides 3..30 --degree 9 --timeout 2");
    assert!(card.contains("proved") && card.contains("undecided"), "{card}");
    Ok(())
}
