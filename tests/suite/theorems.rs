//! Parameters, every polygon, every n, and the complete decision.

use polypatch::claims::{Claim, Selection, Span, catalogue};
use polypatch::prove::Outcome::{Proved, Refuted, Undecided};
use polypatch::prove::{Outcome, Parameter, Polygons, Theorem, Verdict};
use polypatch::{Expr, Family, Polygon, Result, Scheme, SchemeKind};

use crate::common::{refused, theorem};

/// A witness must fail again when its values are typed into the statement.
fn decided(theorem: &Theorem) -> Result<Verdict> {
    let verdict = theorem.prove()?;
    if let Some(witness) = verdict
        .witness
        .as_ref()
        .filter(|own| own.parameters.iter().all(|(name, _)| !name.contains('[')))
    {
        let values: String = witness
            .parameters
            .iter()
            .map(|(name, value)| format!("let {name} = {value}; "))
            .collect();
        let own = if let Polygons::One(own) = &theorem.polygons {
            Some(own)
        } else {
            witness.polygon.as_ref()
        };
        let left = theorem.statement.split(['<', '>']).next().unwrap().split("==").next().unwrap();
        let point = witness.point.clone().unwrap_or_else(|| [0.into(), 0.into()]);
        assert!(Expr::parse(&(values + left), own)?.at(&point)?.sub(&witness.left)?.is_zero());
        assert!(own.is_none_or(|own| witness.point.is_none() || own.contains(&point).unwrap()));
    }
    Ok(verdict)
}

fn check(polygons: Polygons, cases: &[(Outcome, &str, &str)]) -> Result<()> {
    for &(expected, parameters, text) in cases {
        let verdict = decided(&theorem(text, &polygons, parameters)?)?;
        assert_eq!(verdict.outcome, expected, "{text}: {verdict}");
    }
    Ok(())
}

#[test]
fn parameters_range_over_their_boxes() -> Result<()> {
    check(
        Polygons::None,
        &[
            (Proved, "e=0..1", "e*B(3, 1, u) <= 4/9"),
            (Refuted, "e=0..1", "e*B(3, 1, u) < 4/9"),
            (Proved, "a b", "a^2 + b^2 >= 2*a*b"),
            (Refuted, "a", "a^3 + 1000000 >= 0"),
            (Proved, "a=-100..", "a^3 + 1000000 >= 0"),
            (Proved, "a", "1/(1 + a^2) > 0"),
            (Proved, "a=2..2", "a*u == 2*u"),
            (Proved, "e=0..1", "e*(u - 1/3)^2 + (1 - e)*(v - 1/3)^2 + (u - v)^2 >= 0"),
            (Proved, "a", "diff(a^2*u, a) == 2*a*u"),
        ],
    )?;
    check(
        Polygons::One(Polygon::affine(6)?),
        &[
            (Proved, "r[]=0..1", "sum(i, l[i]*r[i]) <= 1"),
            (Refuted, "r[]=0..1", "sum(i, l[i]*r[i]) < 1"),
            (Refuted, "r[]", "sum(i, l[i]*r[i]) == r[0]"),
        ],
    )?;
    let pole = theorem("u/(u + a) <= 1", &Polygons::None, "a=0..1")?.prove()?;
    assert!(pole.is_proved() && pole.undefined.unwrap().contains("a = 0"));
    assert_eq!(theorem("u/(u + a) <= 1", &Polygons::None, "a=1..2")?.prove()?.undefined, None);
    Ok(())
}

#[test]
fn bad_parameters_are_refused() -> Result<()> {
    for (text, complaint) in [
        ("u", "meaning"),
        ("a=1..0", "empty"),
        ("a=1", "such as"),
        ("2a", "such as"),
        ("x[]", "meaning"),
    ] {
        refused(text.parse::<Parameter>(), &[complaint]);
    }
    refused(theorem("a == a", &Polygons::None, "a a")?.prove(), &["twice"]);
    refused(theorem("r[0] == 1", &Polygons::None, "r[]")?.prove(), &["needs a polygon"]);
    refused(
        theorem("1/(n - 4) == 1/(n - 4)", &Polygons::EveryConvex, "")?.prove(),
        &["identically zero"],
    );
    Ok(())
}

#[test]
fn zeros_inside_are_decided() -> Result<()> {
    const PAIR: &str =
        "(u^8 + 3*u^3*v^4 - v^7 + u*v - 1/3)^2 + (v^8 - 2*u^5*v^2 + u^6 + u - v/2 - 1/5)^2";
    check(
        Polygons::None,
        &[
            (Proved, "", &format!("{PAIR} >= 0")),
            (Refuted, "", &format!("{PAIR} > 0")),
            (Refuted, "", "(2*u^2 - 1)^2 + (3*v^2 - 1)^2 >= 1e-40"),
            (Proved, "", "(2*u^2 - 1)^2 + (3*v^2 - 1)^2 + 1e-60 > 0"),
            // The only real zeros lie outside the square, or where the formula is undefined.
            (Proved, "", "(2*u^2 - 1)^2 + (v^2 - 1 - 1e-30)^2 > 0"),
            (Proved, "", "let f = (2*u^2 - 1)^2 + (3*v^2 - 1)^2; f^2/f > 0"),
            // Four zeros, in pairs above one another.
            (Refuted, "", "(8*u^2 - 8*u + 1)^2 + (8*v^2 - 8*v + 1)^2 > 0"),
            (Refuted, "", "(2*u^2 - 1)^2 > 0"),
            (Proved, "", "(u^15 + u*v - 1/3)^2 + (v^15 - u + 1/7)^2 >= 0"),
        ],
    )
}

#[test]
fn the_interior_leaves_the_boundary_out() -> Result<()> {
    for (side, text) in [(None, "lambda[0] > 0"), (Some(0), "s[0]*(1 - s[0]) > 0")] {
        let mut theorem = theorem(text, &Polygons::One(Polygon::inscribed(5)?), "")?;
        theorem.side = side;
        assert_eq!(theorem.prove()?.outcome, Refuted);
        theorem.interior = true;
        assert_eq!(theorem.prove()?.outcome, Proved);
        theorem.statement = text.replace("> 0", "> 1e-9");
        assert_eq!(theorem.prove()?.outcome, Refuted);
    }
    Ok(())
}

#[test]
fn identities_hold_on_any_polygon() -> Result<()> {
    check(Polygons::Convex(3), &[(Proved, "", "sum(i, l[i]*x[i]) == u")])?;
    check(
        Polygons::Convex(7),
        &[
            (Refuted, "", "sum(i, l[i]*x[i]) == u"),
            (Proved, "", "sum(i, 0, 6, lambda[i]*y[i]) == v"),
            (Proved, "", "at(lambda[2], x[2], y[2]) + at(lambda[2], x[3], y[3]) == 1"),
            (Refuted, "", "L[0] <= 1"),
            (Proved, "", "lambda[0] >= 0"),
        ],
    )
}

#[test]
fn identities_hold_for_every_n() -> Result<()> {
    check(
        Polygons::EveryConvex,
        &[
            (Proved, "", "sum(i, diff(lambda[i], u)*x[i]) == 1"),
            (Proved, "", "sum(i, sum(j, lambda[i]*lambda[j]*x[i]*y[j])) == u*v"),
            (Proved, "", "sum(i, h[i]) == n - 2"),
            (Proved, "", "h[0] == sum(i, 1, n - 2, lambda[i])"),
            (Refuted, "", "sum(i, l[i]*x[i]) == u"),
            (Refuted, "", "sum(i, x[i]*y[i+1]) == sum(i, x[i]*y[i-1])"),
            (Refuted, "r[]", "sum(i, r[i]*r[i+1]) == sum(i, r[i]*r[i+2])"),
            // True for many n, which proves nothing.
            (Undecided, "", "prod(k, 3, 60, n - k)*u == 0"),
            (Undecided, "", "sum(i, i) == n*(n - 1)/2"),
        ],
    )?;
    check(
        Polygons::EveryAffine,
        &[
            (Proved, "", "sum(i, x[i]) == n/2"),
            (Proved, "", "sum(i, (x[i] - u)/(L[i]*L[i+1])) == 0"),
            (Proved, "", "diff(L[-1] + L[1] - 2*cos(2*pi/n)*L[0], u) == 0"),
            // From 7 sides on, the mean of a seventh power is 0 but for the heptagon.
            (Refuted, "", "(n - 3)*(n - 4)*(n - 5)*(n - 6)*(sum(i, (2*x[i] - 1)^7)) == 0"),
            (Refuted, "", "L[0] <= 1"),
        ],
    )?;
    let shown = theorem("sum(i, lambda[i]*x[i]) == u", &Polygons::EveryConvex, "")?.prove()?;
    assert!(
        shown.details[0].ends_with("for G(i) = -(x[i] - x[i-1])/A(i)")
            || shown.details[0].ends_with("G(i) = (x[i-1] - x[i])/A(i)"),
        "{shown}"
    );
    Ok(())
}

#[test]
fn a_schemes_parameter_stays_open() -> Result<()> {
    let kind = SchemeKind::parse(
        "net simplex\nparam w = 0\nsurface over(m, P[m]*(w/n + (1 - w)*prod(i, lambda[i]^m[i])))",
    )?;
    let outcome = |name: &str, range: &str| -> Result<Outcome> {
        let mut selection = Selection::default();
        (selection.scheme, selection.parameters) = (Some(kind.clone()), vec![range.parse()?]);
        (selection.sides, selection.degrees) = (Some(Span::new(5, 5)), Some(Span::new(1, 1)));
        let claim = Claim::named(name)?;
        Ok(claim.check(&claim.cases(&selection)?[0])?.outcome)
    };
    assert_eq!(outcome("partition-of-unity", "w")?, Proved);
    assert_eq!(outcome("nonnegativity", "w=0..1")?, Proved);
    assert_eq!(outcome("nonnegativity", "w=0..2")?, Refuted);
    assert_eq!(outcome("boundary", "w=0..1")?, Refuted);
    assert_eq!(outcome("independence", "w=0..1")?, Undecided);
    refused(outcome("boundary", "other"), &["not a `param`"]);
    Ok(())
}

#[test]
fn lifted_claims_have_their_records_and_their_controls_fail() -> Result<()> {
    let mut lifted = 0;
    for (claim, [any_polygon, any_sides]) in catalogue()
        .flat_map(|claim| [[true, false], [false, true], [true, true]].map(|any| (claim, any)))
    {
        let mut selection = Selection::default();
        (selection.any_polygon, selection.any_sides) = (any_polygon, any_sides);
        selection.sides = (!any_sides).then_some(Span::new(4, 4));
        let Some(case) = claim.cases(&selection).ok().and_then(|cases| cases.into_iter().next())
        else {
            continue;
        };
        let outcome = claim.check(&case)?.outcome;
        assert!(
            [outcome, Undecided].contains(&claim.recorded(&case)),
            "{} for {case} is {outcome}",
            claim.name
        );
        assert_eq!(claim.check(&case.control())?.outcome, Refuted, "{} for {case}", claim.name);
        lifted += usize::from(outcome == Proved);
    }
    assert!(lifted >= 20, "{lifted}");
    Ok(())
}

#[test]
fn the_certified_deficiency_is_the_central_blending_function() -> Result<()> {
    let claim = Claim::named("gb-deficiency")?;
    for degree in 1..=7 {
        let case = polypatch::claims::Case::regular(6, Some(degree))?;
        let certificate: serde_json::Value =
            serde_json::from_str(&claim.certify(&case)?.1.unwrap().to_string()).unwrap();
        let text = certificate["statement"].as_str().unwrap().replace(">= 0", "== blend[centre]");
        let mut same = Theorem::new(text, case.polygons());
        same.scheme = Some(Scheme::new(Family::Gb, 6, degree));
        assert!(same.prove()?.is_proved(), "{degree}");
    }
    Ok(())
}
