//! Where statements are undefined.

use polypatch::prove::{Outcome, Prover, Statement};
use polypatch::{Expr, Polygon, Result};

use crate::common::Folder;

#[test]
fn verdicts_name_the_places() -> Result<()> {
    for (sides, side, text, place) in [
        (4, None, "1/(u - 1/4)^2 >= 1", "on a curve that passes between (0, 0) and (1, 0)"),
        (4, None, "1/(9*u^2 - 6*u + 1) >= 0", "on a curve"),
        (4, None, "u/u == 1", "on side 0"),
        (4, None, "diff(1/u, v) == 0", "on side 0"),
        (4, None, "0*(1/(u + v)) == 0", "at corner 0 (0, 0)"),
        (4, None, "1/(u^2 - u*v + v^2) >= 0", "at corner 0 (0, 0)"),
        (4, None, "1/((u - 1/2)^2 + (v - 1/2)^2) >= 0", "at (1/2, 1/2)"),
        (
            4,
            None,
            "1/((u - 1/3)^2 + (v - 2/7)^2 - 1e-12) == 1/((u - 1/3)^2 + (v - 2/7)^2 - 1e-12)",
            "on a curve",
        ),
        (3, None, "sum(i, s[i]) >= 0", "at corners 0, 1, 2"),
        (6, None, "h[0]/(h[0] + h[1]) <= 1", "at corner 0"),
        (5, Some(1), "1/(2*s[1]^2 - 1)^2 >= 0", "t ≈ 0.707107"),
    ] {
        let polygon = Polygon::inscribed(sides)?;
        let prover = side.map_or(Prover::on(&polygon), |side| Prover::on_side(&polygon, side));
        let statement = Statement::parse(text, Some(&polygon))?;
        let verdict = prover.prove(&statement)?;
        assert!(verdict.is_proved() && verdict.to_string().contains(place), "{text}: {verdict}");
        assert_eq!(prover.everywhere().prove(&statement)?.outcome, Outcome::Refuted, "{text}");
    }
    Ok(())
}

#[test]
fn what_is_defined_everywhere_needs_no_remark() -> Result<()> {
    for (sides, text) in [
        (24, "sum(i, lambda[i]) == 1"),
        (7, "s[0]*(1 - s[0]) >= 0"),
        (5, "1/(u^2 - u + 1/2) >= 0"),
        (5, "1/(u + v) >= 0"),
        (4, "1/((u - 1/3)^2 + 1e-6) >= 0"),
    ] {
        let polygon = Polygon::inscribed(sides)?;
        let verdict =
            Prover::on(&polygon).everywhere().prove(&Statement::parse(text, Some(&polygon))?)?;
        assert!(verdict.is_proved() && verdict.undefined.is_none(), "{text}: {verdict}");
    }
    Ok(())
}

#[test]
fn a_search_that_gives_up_says_so() -> Result<()> {
    let divisor = (Expr::u().pow(2) * 2 - 1).pow(20) + (Expr::v().pow(2) * 3 - 1).pow(20);
    let (statement, prover) =
        (Statement::equal(&divisor / &divisor, 1), Prover::default().max_pieces(8));
    let verdict = prover.prove(&statement)?;
    assert!(verdict.is_proved() && verdict.undefined.unwrap().contains("not decided"));
    assert_eq!(prover.everywhere().prove(&statement)?.outcome, Outcome::Undecided);
    Ok(())
}

#[test]
fn json_has_the_poles_and_the_region() {
    let folder = Folder::empty();
    let result = &folder.json(0, "prove \"1/(v - 1/5)^2 >= 1\"")["results"][0];
    assert!(result["undefined"].as_str().unwrap().contains("defined"));
    assert!(result["region"].as_str().unwrap().contains("unit square"));
    folder.run(1, "prove --everywhere \"1/(v - 1/5)^2 >= 1\"");
}

#[test]
fn what_is_printed_reads_back() {
    let folder = Folder::empty();
    for formula in [
        "cos(pi/5)*u - 3*sin(pi/10)",
        "cos(pi/7)^2*u^2/(1 + v) - sin(pi/7)",
        "-3*tan(pi/6)/(2*u + 4)",
    ] {
        let printed = folder.run(0, &format!("prove -- \"{formula}\"")).0;
        folder.run(0, &format!("prove -- \"{formula} == {printed}\""));
    }
    assert!(folder.run(2, "elevate \"(2 + θ)/4*u\"").1.contains("with θ = 2cos(2π/N)"));
    assert!(
        folder.run(0, "elevate \"(2 + θ)/4*u, with θ = 2cos(2π/8)\"").0.contains("(2 + √2)/4*u")
    );
    folder.run(2, "prove tan(pi/2)");
}

#[test]
fn a_divisor_that_a_scheme_file_drops_still_counts() -> polypatch::Result<()> {
    use polypatch::prove::{Polygons, Theorem};
    let is_proved = |factor: &str| {
        let text = format!("net layers\nsurface sum(i, lambda[i]*P[i+1, 0, 0])*{factor}");
        let square = Polygons::One(polypatch::Polygon::inscribed(4)?);
        let mut theorem = Theorem::new("over(m, blend[m]) == 1", square);
        theorem.scheme = Some(polypatch::SchemeKind::parse(&text)?.scheme(4, 1));
        theorem.everywhere = true;
        theorem.prove().map(|verdict| verdict.is_proved())
    };
    assert!(is_proved("(1 + 0/(u + 1))")?);
    assert!(!is_proved("(1 + 0/v)")? && !is_proved("3^(u/u)/3")?);
    Ok(())
}
