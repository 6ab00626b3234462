//! What a name means, what a text divides by, and formulas as people paste them.

use polypatch::prove::Outcome::{Proved, Refuted, Undecided};
use polypatch::prove::{Outcome, Polygons, Prover, Statement, Theorem, typeset};
use polypatch::{Expr, Patch, Polygon, Polynomial, Result, SchemeKind, Target};

use crate::common::{Folder, place, refused};

fn outcome(text: &str) -> Result<Outcome> {
    Ok(Theorem::new(text, Polygons::None).prove()?.outcome)
}

fn everywhere(text: &str, polygons: Polygons) -> Result<Outcome> {
    let mut theorem = Theorem::new(text, polygons);
    theorem.everywhere = true;
    Ok(theorem.prove()?.outcome)
}

#[test]
fn a_hidden_name_has_only_its_new_meaning() -> Result<()> {
    for text in [
        "let sum(a, b) = a + b; sum(u, v) == u + v",
        "let prod(i, t) = i*t; let i = 3; prod(i, i) == 9",
        "let sqrt(a) = a; √4 + sqrt(4) == 6",
        "let pi = 3; pi == 3",
        "let f(v) = diff(v^4, v); f(v) == 4*v^3",
        "let u = v; at(u, 2, 3) == 3",
        "let a = 1; let b = a; let a = 2; a + b == 3",
        "let θ = 5; θ == 5 with θ = 2cos(2π/7)",
        "θ^2 + θ == 1 with θ = 2cos(2π/5) # and not with θ = 2",
        "if(1 < 2, u, nothing) == u",
    ] {
        assert_eq!(outcome(text)?, Proved, "{text}");
    }
    for text in [
        "let f(v) = diff(v^2, v); f(1/3) == 2/3",
        "let f(v) = diff(v^2, v); f(u) == 0",
        "let f(u, w) = diff(u*w, u); f(u, u) == u",
        "sum(u, 0, 2, diff(u, u)) == 0",
    ] {
        refused(outcome(text), &["hides the variable"]);
    }
    assert_eq!(Polynomial::variables_in("let sum(a, b) = a*b; sum(x, y)")?, ["x", "y"]);
    assert!(!typeset("let sum(a, b) = a*b; sum(x, y)")?.contains(r"\sum"));
    Ok(())
}

#[test]
fn no_divisor_is_lost() -> Result<()> {
    for text in [
        "let f = 1/u; at(f, 1, 1) + 0*f == 1",
        "let f(t) = t/u; at(f(1), 1, 1) + 0*f(1) == 1",
        "u^(u/u) == u",
        "if(v/v == 1, 1, 2) == 1",
        "cos(pi*u/u) == -1",
        "sum(i, 0, u/u, 1) == 2",
        "let f(t) = 1; f(1/u) == 1",
        "B(2, 3, 1/u) == 0",
        "diff(1/v, u) == 0",
    ] {
        assert_eq!(
            (outcome(text)?, everywhere(text, Polygons::None)?),
            (Proved, Refuted),
            "{text}"
        );
    }
    for text in ["let f(t) = at(t, 1, 1); f(1/v) == 1", "let g = 1/u; at(g, 2, 0) == 1/2"] {
        assert_eq!(everywhere(text, Polygons::None)?, Proved, "{text}");
    }
    refused(outcome("let f = 0*(1/u); 0*f + at(f, 0, 0) == 0"), &["identically zero"]);
    let triangle = Polygons::One(Polygon::affine(3)?);
    assert_eq!(everywhere("0*s[0] == 0", triangle)?, Refuted);
    // The zero is irrational, and no curve of zeros passes through it.
    assert_eq!(everywhere("1/((5*u^2 - 1)^2 + (3*v^2 - 2)^2) > 0", Polygons::None)?, Refuted);
    Ok(())
}

#[test]
fn a_divisor_may_vanish_for_one_number_of_sides() -> Result<()> {
    for (divisor, expected) in [
        ("cos(8*pi/n)", Refuted),
        ("(sum(i, 2) - 18)", Refuted),
        ("(sum(i, 1) - 40)", Undecided),
        ("(n - 77)", Undecided),
        ("n", Proved),
    ] {
        let text = format!("{divisor}/{divisor} == 1");
        assert_eq!(everywhere(&text, Polygons::EveryInscribed)?, expected, "{text}");
    }
    assert!(Theorem::new("u/x[0] == u/x[0]", Polygons::EveryConvex).prove()?.is_proved());
    assert!(Theorem::new("1/y[0] == 1/7", Polygons::Convex(3)).prove()?.witness.is_some());
    Ok(())
}

#[test]
fn pasted_formulas_are_read_as_meant() -> Result<()> {
    for text in [
        "u³⋅v² ÷ 2 == u^3*v^2/2",
        "(1 + u)⁻¹ ⩽ 1",
        "-u² ⩽ 0",
        "2¹⁰ == 1024",
        "0 ≤ u*v ≤ u < 2",
        "if(0 < 1 < 1, 5, 6) == 6",
        "cos(2π/3) == −1∕2",
        "\u{feff}u\u{200b} +\u{a0}1 ≧ 1",
        "u # a comment\r + 1 == u + 1",
    ] {
        assert_eq!(outcome(text)?, Proved, "{text}");
    }
    let verdict = Prover::default().prove(&Statement::parse("0 <= u <= 1/2", None)?)?;
    assert!(verdict.outcome == Refuted && verdict.reason.contains("comparison 2"));
    assert_eq!(everywhere("0 <= u <= 1/u", Polygons::None)?, Refuted);
    for (text, advice) in [
        ("u^(1/2)", "sqrt(u)"),
        ("Sqrt[5]", "write sqrt(E)"),
        ("B[3,1,u]", "write B(d, j, E)"),
        ("u(v + 1)", "u*("),
        ("u²^3", "brackets"),
        ("u ≡ v", "U+2261"),
    ] {
        refused(Expr::parse(text, None), &[advice]);
    }
    Ok(())
}

#[test]
fn a_doubtful_reading_gets_a_note() {
    let folder = Folder::empty();
    assert!(folder.run(0, "prove 3/4√2").1.contains("`4√2` is read as the divisor"));
    assert_eq!(folder.run(0, "prove 3/(4√2)+4√2").1, "");
    let (out, error) = folder.run(0, "elevate \"ab + a + b\"");
    assert!(out.contains("ab") && error.contains("a*b"));
    assert_eq!(folder.run(0, "elevate \"ab + a\" --vars a,ab").1, "");
    assert!(folder.run(0, "prove --degree 2 --param d d==2").1.contains("not used"));
}

const FAN: &str = "net labels
points [i] for i in 0..n-1
points centre
";

fn at_middle(text: &str) -> Result<Vec<polypatch::Number>> {
    let scheme = SchemeKind::parse(&format!("{FAN}{text}"))?.scheme(5, 1);
    let patch = Patch::dome(&scheme, &Polygon::inscribed(5)?)?;
    let (point, converted) = (place("1/2 1/3"), patch.convert(Target::Tensor)?);
    assert_eq!(converted.pieces[0].net.evaluate(&point)?, patch.evaluate(&point)?, "{text}");
    patch.evaluate(&point)
}

#[test]
fn a_line_of_a_scheme_file_sees_the_definitions_above_it() -> Result<()> {
    let surface = "surface (1 - w)*sum(i, lambda[i]*P[i]) + w*P[centre]\n";
    let bump = "let w = u*prod(i, L[i])/2\n";
    let expected = at_middle(&format!("{bump}{surface}"))?;
    for (text, warning) in [
        (format!("{bump}{surface}let w = 1"), "line 5 does not see the `w` of line 6"),
        (format!("{bump}{surface}let lambda[i] = 1"), "does not see the `lambda`"),
        (format!("{surface}{bump}"), "defined only below"),
        (format!("param d = 2\n{bump}{surface}"), "hides the built-in `d`"),
        (format!("let over(a, b) = a/b\nlet w = over(u, 2)*prod(i, L[i])\n{surface}"), ""),
    ] {
        assert_eq!(at_middle(&text)?, expected, "{text}");
        let warnings = SchemeKind::parse(&format!("{FAN}{text}"))?.warnings().concat();
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    }
    let rows = format!("{FAN}{bump}let row(i, j, k) = P[0]\n{surface}let row(i, j, k) = P[1]");
    assert!(SchemeKind::parse(&rows)?.warnings().concat().contains("`row` is defined again"));
    Ok(())
}

#[test]
fn a_scheme_file_may_be_indented_as_a_whole() -> Result<()> {
    let text = polypatch::examples::file("gregory")?.1;
    let blend = |text: &str| {
        SchemeKind::parse(text)?.scheme(5, 3).blends(&Polygon::affine(5)?)?[7].at(&place("1/2 1/3"))
    };
    for indent in ["    ", "\t"] {
        let indented: String = text.lines().map(|line| format!("{indent}{line}\n")).collect();
        assert_eq!(blend(&indented)?, blend(text)?);
    }
    Ok(())
}
