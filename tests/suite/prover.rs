//! The prover and its language.

use polypatch::prove::Outcome::{self, Proved, Refuted};
use polypatch::prove::{Prover, Statement, Verdict};
use polypatch::{Coordinates, Expr, Polygon, Result};

use crate::common::{IRREGULAR, number, place, refused, snapshot};

fn prove(polygon: &Polygon, text: &str) -> Result<Verdict> {
    Prover::on(polygon).prove(&Statement::parse(text, Some(polygon))?)
}

#[track_caller]
fn expect(polygon: &Polygon, cases: &[(Outcome, &str)]) {
    for &(outcome, text) in cases {
        let verdict = prove(polygon, text).unwrap();
        assert_eq!(verdict.outcome, outcome, "{text}: {verdict}");
        // A witness must stand on its own: both sides, evaluated afresh, at a point of the polygon.
        assert_eq!(verdict.witness.is_some(), outcome == Refuted, "{text}");
        if let Some((witness, point)) =
            verdict.witness.as_ref().and_then(|witness| Some((witness, witness.point.as_ref()?)))
        {
            let sides = text
                .replace(['<', '>'], "=")
                .split("==")
                .map(|side| Expr::parse(side, Some(polygon)).unwrap().at(point).unwrap())
                .collect::<Vec<_>>();
            assert!(
                polygon.contains(point).unwrap()
                    && sides == [witness.left.clone(), witness.right.clone()]
                    && sides[0] != sides[1],
                "{text}"
            );
        }
    }
}

#[test]
fn identities_are_decided() -> Result<()> {
    expect(
        &Polygon::inscribed(7)?,
        &[
            (Proved, "sum(i, l[i]*x[i]) == u"),
            (Proved, "s[2] == lambda[2]/(lambda[1] + lambda[2])"),
            (Proved, "h[-1] == 1 - lambda[n - 2] - lambda[6]"),
            (Proved, "sum(i, diff(lambda[i], v)*y[i]) == 1"),
            (Proved, "sum(j, 0, 5, j*B(5, j, s[0])) == 5*s[0]"),
            (Proved, "prod(k, 1, 4, k) == binom(4, 2)*2^2"),
            (Proved, "diff(diff(1/L[0], u), v) == diff(diff(L[0]^-1, v), u)"),
            (Proved, "cos(2*pi/7) + cos(4*pi/7) + cos(6*pi/7) == -1/2"),
            (Proved, "sin(pi/5)^2 == (5 - sqrt(5))/8"),
            (Proved, "sqrt(21/4)*sqrt(3) == 3*sqrt(7)/2"),
            (Proved, "sqrt(72*1999^2) + sqrt(0) == 6*1999*sqrt(2)"),
            (Refuted, "cos(2*pi/7) + cos(4*pi/7) + cos(6*pi/7) == -1/2 + 1e-200"),
            (Refuted, "sum(i, l[i]*x[i]) == u + 1e-500*prod(i, L[i])"),
            // This is zero at every simple point.
            (Refuted, "prod(q, 1, 12, prod(p, 0, q, q*u - p)) == 0"),
        ],
    );
    expect(
        &IRREGULAR.parse()?,
        &[
            (Refuted, "sum(i, l[i]*x[i]) == u"),
            (Proved, "sum(i, lambda[i]*x[i]) == u"),
            (Proved, "s[1] == lambda[1]/(1 - h[1])"),
        ],
    );
    Ok(())
}

#[test]
fn inequalities_are_decided() -> Result<()> {
    expect(
        &Polygon::inscribed(5)?,
        &[
            (Proved, "lambda[0] >= 0"),
            (Proved, "lambda[0] <= 1"),
            (Proved, "s[0]*(1 - s[0]) <= 1/4"),
            (Proved, "u^2 - 2*u/3 + 1/9 >= 0"),
            (Proved, "L[0]^2 - L[0]*L[1] + L[1]^2 >= 0"),
            (Proved, "(u - 0.6)^2 + (v - 0.3)^2 + 1e-6 >= 0"),
            (Proved, "1/(L[0] + 1) >= 1/3"),
            (Proved, "sqrt(2) >= 1.41421356237309504880168872420969807"),
            (Refuted, "sqrt(2) <= 1.41421356237309504880168872420969807"),
            (Refuted, "L[0] <= 1"),
            (Refuted, "(u - 0.61)^2 + (v - 0.33)^2 >= 1e-9"),
            (Refuted, "1/(u - 1/2) >= 0"),
            (Refuted, "lambda[0] >= 1e-100"),
            // True, but it touches zero at an inner point that no halving reaches.
            (Proved, "(u - 1/3)^2 + (v - 3/7)^2 >= 0"),
        ],
    );
    Ok(())
}

#[test]
fn a_side_is_a_region_of_its_own() -> Result<()> {
    let pentagon = Polygon::inscribed(5)?;
    let on = |side, text| {
        Prover::on_side(&pentagon, side).prove(&Statement::parse(text, Some(&pentagon))?)
    };
    assert!(
        on(1, "h[0] == s[1]")?.is_proved()
            && on(-4, "L[0] <= 1")?.is_proved()
            && on(3, "s[0] >= 0")?.is_proved()
    );
    assert_eq!([on(3, "h[0] == s[1]")?.outcome, on(3, "L[0] <= 1")?.outcome], [Refuted; 2]);
    refused(on(0, "1/L[0] == 1"), &["column 3", "identically zero"]);
    Ok(())
}

#[test]
fn witnesses_are_simple_and_limits_are_named() -> Result<()> {
    let square = Polygon::inscribed(4)?;
    let witness = prove(&square, "u*(1 - u)*v == 0")?.witness.unwrap();
    assert_eq!((witness.point, witness.left), (Some(place("1/2 1/2")), number("1/8")));
    assert_eq!(prove(&square, "1 == 2")?.witness.unwrap().point, None);
    let large = Statement::parse(
        "(u + v + 1)^30*(u + v) + (u + v + 1)^30 - (u + v + 1)^31 + (u + 2)^40 - 1 == ((u + 2)^20 - 1)*((u + 2)^20 + 1)",
        None,
    )?;
    assert!(
        Prover::default()
            .max_degree(10)
            .prove(&large)?
            .to_string()
            .starts_with("undecided: the degree")
    );
    assert!(Prover::default().prove(&large)?.is_proved());
    let verdicts =
        ["sum(i, l[i]) == 1", "L[0] <= 1", "lambda[0] >= 0", "(u - 1/3)^2 + (v - 3/7)^2 >= 0"];
    snapshot!(
        "verdicts",
        verdicts
            .map(|text| format!("{text}\n{}\n", prove(&Polygon::affine(5).unwrap(), text).unwrap()))
            .join("\n")
    );
    Ok(())
}

#[test]
fn repeated_squaring_is_refused_before_its_exponents_overflow() -> Result<()> {
    let squared = |base: Expr, times| (0..times).fold(base, |x, _| &x * &x);
    let (above, below) = (Expr::u() + 1, (Expr::u() + 1).pow(-1));
    let formula = |a, b| squared(above.clone(), a) * squared(below.clone(), b);
    let simplified = |a, b| Prover::default().simplify(&formula(a, b));
    assert_eq!(simplified(25, 25)?.to_string(), "1");
    refused(simplified(70, 69), &["an exponent"]);
    Ok(())
}

#[test]
fn bad_statements_point_at_their_column() -> Result<()> {
    let pentagon = Polygon::inscribed(5)?;
    for (text, column, words) in [
        ("sum(i, l[i] == 1", 17, "expected `)`"),
        ("u + * v == 1", 5, "expected a number"),
        ("2u == 1", 2, "operator"),
        ("u = 1", 3, "`==`"),
        ("lamda[0] == 1", 1, "did you mean `lambda`"),
        ("L[1/2] == 1", 3, "integer"),
        ("L == 1", 1, "needs an index"),
        ("cos(1) == 1", 5, "multiple of pi"),
        ("pi == 3", 1, "inside cos, sin or tan"),
        ("diff(u, x) == 1", 9, "variable"),
        ("1/(sum(i, l[i]) - 1) == 0", 4, "identically zero"),
        ("diff(1/(n - 5), u) == 0", 9, "identically zero"),
        ("sum(i, 1, 10^9, i) == 0", 17, "limit"),
        ("u^10^10 == 0", 1, "limit"),
        ("u^.33333333333333333^33333", 3, "limit"),
    ] {
        refused(prove(&pentagon, text), &[&format!("column {column}:"), words]);
    }
    refused(Statement::parse(&"(".repeat(100_000), None), &["nesting"]);
    refused(Statement::parse("L[0] == 0", None), &["‹sides›"]);
    Ok(())
}

#[test]
fn a_bare_formula_is_brought_to_lowest_terms() -> Result<()> {
    let square = Polygon::inscribed(4)?;
    for (text, expected) in [
        ("lambda[2]", "u*v"),
        ("cos(pi/5)", "(1 + √5)/4"),
        ("(u^2 - 1)/(u^2 + 2*u + 1)", "(u - 1)/(u + 1)"),
        ("(u^3 - v^3)/(u^2*v - v^3)", "(u^2 + u*v + v^2)/(u*v + v^2)"),
        ("1/u - 1/u", "0"),
    ] {
        assert_eq!(
            Prover::on(&square).simplify(&Expr::parse(text, Some(&square))?)?.to_string(),
            expected
        );
    }
    assert_eq!(
        Prover::on_side(&square, 2).simplify(&Expr::parse("u + v", None)?)?.to_string(),
        "t + 1"
    );
    Ok(())
}

#[test]
fn rust_callers_need_no_strings() -> Result<()> {
    let hexagon = Polygon::affine(6)?;
    let c = Coordinates::new(&hexagon);
    let statements = [
        Statement::equal((0..6).map(|i| c.wachspress(i)).sum::<Expr>(), 1),
        Statement::at_most(c.distance_parameter(0), 1),
    ];
    assert!(Prover::on(&hexagon).prove_all(&statements)?.is_proved());
    let deep = (0..100_000).fold(Expr::u(), |deep, _| -(deep + 1));
    assert!(Prover::default().prove(&Statement::equal(deep, Expr::u()))?.is_proved());
    refused(Prover::default().prove(&Statement::equal(Expr::u() / 0, 1)), &["division by zero"]);
    Ok(())
}

#[test]
fn identities_in_a_large_field_are_told_from_near_misses() -> Result<()> {
    let polygon = Polygon::inscribed(23)?;
    let outcome = |text: &str| {
        Prover::on(&polygon).prove(&Statement::parse(text, Some(&polygon))?).map(|own| own.outcome)
    };
    assert_eq!(outcome("sum(i, l[i]*y[i]) == v")?, Outcome::Proved);
    assert_eq!(outcome("sum(i, l[i]*y[i]) == v + l[0]/10^60")?, Outcome::Refuted);
    Ok(())
}
