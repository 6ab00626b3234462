//! Hypotheses, three and more variables, and signs on any polygon.

use polypatch::prove::{Outcome, Polygons};
use polypatch::{Expr, Polygon, Result};

use crate::common::{Folder, Random, assert_outcomes, refused, theorem};

#[test]
fn known_inequalities_hold_and_their_neighbours_fail() -> Result<()> {
    assert_outcomes(
        &Polygons::None,
        "proved | a b c | a^2 + b^2 + c^2 >= a*b + b*c + c*a
        refuted | a b c | a^2 + b^2 + c^2 > a*b + b*c + c*a
        proved | a=0.. b=0.. c=0.. | a/(b + c) + b/(c + a) + c/(a + b) >= 3/2
        refuted | a=0.. b=0.. c=0.. | a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 + 1e-40
        proved | a b c | (a^2 + b^2 + c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a)
        refuted | a b c | (a^2 + b^2 + c^2)^2 + 1e-30*((a - b)^2 + (b - c)^2)^2 >= 3*(a^3*b + b^3*c + c^3*a) + 2e-30*((a - b)^2 + (b - c)^2)^2
        proved | a b c e | a^4 + b^4 + c^4 + e^4 >= 4*a*b*c*e
        proved | a=0.. b=0.. c=0.. e=0.. f=0.. | a^5 + b^5 + c^5 + e^5 + f^5 >= 5*a*b*c*e*f
        refuted | a b c e f | a^5 + b^5 + c^5 + e^5 + f^5 >= 5*a*b*c*e*f
        proved | e=0..1 | (u - e)^2 + (v - e^2)^2*(1 + u) + (u - e)*(v - e^2)/7 >= 0
        refuted | e=0..2 | (2*u^2 - 1)^2 + (v^3 - u)^2 + (e^2 - v - 1)^2 > 0
        proved | e=0..1 | (2*u^2 - 1)^2 + (v^3 - u)^2 + (e^2 - v - 1)^2 > 0",
    )
}

#[test]
fn a_margin_is_enough_in_eight_variables() -> Result<()> {
    let mut random = Random::new(28);
    let (names, ranges) =
        (["u", "v", "a", "b", "c", "e", "f", "g"], "a=0..1 b=0..1 c=0..1 e=0..1 f=0..1 g=0..1");
    // Each term is zero at the planted point, and is written out so that no square shows.
    let mut term = |x: &str| {
        let at = format!("({}/11)", 1 + random.below(9));
        format!("{x}^2 - 2*{at}*{x} + {at}^2")
    };
    let sum = names.map(&mut term).join(" + ");
    assert_outcomes(
        &Polygons::None,
        &format!("proved | {ranges} | {sum} > -1e-25\nrefuted | {ranges} | {sum} >= 1e-25"),
    )
}

#[test]
fn hypotheses_narrow_a_statement() -> Result<()> {
    assert_outcomes(
        &Polygons::None,
        "proved | a=0.. b=0.. c=0.. | assume a + b + c == 3; a*b*c <= 1
        refuted | a b c | assume a + b + c == 3; a*b*c <= 1
        proved | a b | assume a^2 + b^2 == 1; (a + b)^2 == 1 + 2*a*b
        proved | a b | assume a*b == 0 and a != 0; b == 0
        refuted | a b | assume a*b == 0; b == 0
        proved | a | let k = 2; assume 1 < a <= k; let m = k^2; assume a > 3/2; 2 < a^2 <= m
        proved | a | assume a^2 == 2; a^4 == 4
        refuted | a | assume a^2 == 2; a > 0
        proved | a | assume 1/a > 0; a > 0
        proved | | assume u^2 + v^2 == 0; u + v == 0
        undecided | a | assume a^2 < 0; 1 == 2
        undecided | a | assume a == 0; 1/a == 2
        undecided | | assume u + v > 2; u == u",
    )?;
    refused(theorem("assume u; u > 0", &Polygons::None, "")?.prove(), &[]);
    Ok(())
}

#[test]
fn a_witness_meets_the_hypotheses() -> Result<()> {
    let verdict = theorem("assume u^2 + v^2 == 1; u + v <= 1.41", &Polygons::None, "")?.prove()?;
    let witness = verdict.witness.unwrap();
    let at = |text: &str| Expr::parse(text, None)?.at(witness.point.as_ref().unwrap());
    assert!(
        at("u^2 + v^2")? == 1.into()
            && at("u + v")? == witness.left
            && witness.left > witness.right
    );
    Ok(())
}

#[test]
fn a_verdict_says_where_a_statement_is_meant() {
    let folder = Folder::empty();
    assert!(
        folder.run(3, "prove \"assume u > 2; u == 5\"").0.contains("no point meets the hypotheses")
    );
    folder.run(0, "prove --everywhere \"assume u > 0; 1/u >= 1\"");
    folder.run(1, "prove --everywhere \"assume u >= 0; 1/u >= 1\"");
    folder.run(0, "prove --sides 5 --on-side 1 \"assume s[1] >= 1/2; lambda[1] >= lambda[0]\"");
    folder.run(1, "prove --sides 5 --on-side 1 \"assume s[1] >= 1/3; lambda[1] >= lambda[0]\"");
    assert!(
        folder
            .run(0, "prove --certificate c.json \"assume u > v; u >= v\"")
            .1
            .contains("no certificate")
    );
}

#[test]
fn signs_follow_from_areas_on_any_polygon() -> Result<()> {
    assert_outcomes(
        &Polygons::Convex(5),
        "proved | | 0 <= lambda[0] <= 1
        proved | | 0 <= s[1] <= 1 and h[2] >= 0 and L[0] >= 0
        proved | | lambda[0]*lambda[2] <= 1/4
        proved | | (x[0] - u)*(y[1] - v) >= (x[1] - u)*(y[0] - v)
        refuted | | (x[0] - u)*(y[2] - v) >= (x[2] - u)*(y[0] - v)
        refuted | | lambda[0] > 0
        refuted | | abs(u) == u
        refuted | | prod(i, 1, n - 1, max(x[i], 0))*(abs(u)^2 - u^2) == min(x[0], 0)
        refuted | | L[0] <= 1",
    )?;
    assert_outcomes(
        &Polygons::EveryConvex,
        "proved | r[]=0.. | sum(i, r[i]*l[i]*h[i]) >= 0
        refuted | r[] | sum(i, r[i]*l[i]*h[i]) >= 0
        refuted | | prod(i, -L[i]) >= 0
        proved | | sqrt(lambda[0]) + abs(u) >= 0
        undecided | | assume n < 3; lambda[0] >= 0",
    )?;
    let mut inside = theorem("lambda[0] > 0", &Polygons::Convex(6), "")?;
    inside.interior = true;
    assert_eq!(inside.prove()?.outcome, Outcome::Proved);
    let mut everywhere = theorem("sqrt(u) >= 0", &Polygons::Convex(4), "")?;
    everywhere.everywhere = true;
    assert_ne!(everywhere.prove()?.outcome, Outcome::Proved);
    Ok(())
}

#[test]
fn products_and_angles_hold_for_every_n() -> Result<()> {
    assert_outcomes(
        &Polygons::EveryInscribed,
        "proved | | prod(i, L[i]/L[i+1]) == 1
        proved | r[] | prod(i, 6*r[i]*L[i]) == prod(i, 2*r[i+1])*prod(i, 3*L[i-1])
        refuted | | prod(i, -L[i]/L[i+1]) == 1
        proved | | 2*cos(pi/n)^2 - 1 == cos(2*pi/n)
        proved | | sin(3*pi/n) == 3*sin(pi/n) - 4*sin(pi/n)^3
        proved | | cos(pi/2 - pi/n) == tan(pi/n)*cos(pi/n)
        refuted | | sin(pi - pi/n) == -sin(pi/n)
        refuted | | cos(pi/n) == cos(2*pi/n)",
    )
}

#[test]
fn limits_are_taken_from_within_the_region() -> Result<()> {
    assert_outcomes(
        &Polygons::None,
        "proved | | limit(u*v/(u + v), 0, 0) == 0
        proved | a | limit((a*u + a*v + u^2)/(u + v), 0, 0) == a
        refuted | | limit((u^2 - v^2)/(u - v), 1/2, 1/2) == 0
        proved | | limit(u^2/sqrt(u^2 + v^2), 0, 0) == 0",
    )?;
    assert_outcomes(
        &Polygons::One(Polygon::affine(5)?),
        "proved | | limit(lambda[0]*L[0]^2/(L[0] + L[1]), x[0], y[0]) == 0",
    )?;
    for (text, words) in [
        ("limit(u/(u + v), 0, 0)", "on the path"),
        ("limit(u^2*v/(u^4 + v^2), 0, 0)", "t^2"),
        ("limit(1/u, 0, 1/2)", "without bound"),
        ("limit(u/sqrt(u^2 + v^2), 0, 0)", "directions"),
        ("limit(sqrt(1 - sqrt(1 + u + v)), 0, 0)", "not decided"),
        ("limit(u, 2, 0)", "in the region"),
    ] {
        refused(theorem(&format!("{text} == 0"), &Polygons::None, "")?.prove(), &[words]);
    }
    Ok(())
}
