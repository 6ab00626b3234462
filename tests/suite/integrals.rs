//! Integrals, against closed forms and against each other.

use polypatch::prove::{Outcome, Polygons, Theorem};
use polypatch::{Number, Polygon, Result};

use crate::common::{Folder, Random, number};

fn holds_between(formula: &str, polygons: Polygons, digits: usize, exact: &Number) -> Result<()> {
    let [low, high] = Theorem::new(formula, polygons).enclose(digits)?.expect("it is not exact");
    assert!(low <= *exact && *exact <= high, "{formula}: {low} to {high}");
    assert!(
        high.sub(&low)? <= exact.abs().mul(&number(&format!("1e{}", 1 - digits as i32)))?,
        "{formula}"
    );
    Ok(())
}

#[test]
fn a_mixed_derivative_integrates_to_the_values_at_the_corners() -> Result<()> {
    let mut random = Random::new(2704);
    for digits in [3, 12, 25, 40] {
        let mut count = || random.below(9) + 1;
        let f = format!("({} + u^2*v)/(1/{} + {}*u*v + (u - v)^2)", count(), count(), count());
        let corners = format!("at({f}, 1, 1) - at({f}, 0, 1) - at({f}, 1, 0) + at({f}, 0, 0)");
        let exact = Theorem::new(corners, Polygons::None).simplify()?.constant().unwrap();
        holds_between(&format!("integral(diff(diff({f}, u), v))"), Polygons::None, digits, &exact)?;
    }
    Ok(())
}

#[test]
fn corners_where_the_formula_is_zero_over_zero_are_enclosed() -> Result<()> {
    // A mirror image takes s to 1 - s, and the square's area is 1.
    holds_between("integral(u/(u + v))", Polygons::None, 15, &number("1/2"))?;
    holds_between(
        "integral(s[0])/integral(1)",
        Polygons::One(Polygon::affine(3)?),
        12,
        &number("1/2"),
    )?;
    holds_between(
        "integral(lambda[0])/integral(1)",
        Polygons::One(Polygon::inscribed(7)?),
        12,
        &number("1/7"),
    )
}

#[test]
fn statements_with_integrals_and_conjunctions_get_their_verdicts() -> Result<()> {
    for (statement, outcome) in [
        ("all(i, 0, 4, all(j, 0, 3, integral(u^i*v^j) == 1/((i + 1)*(j + 1))))", Outcome::Proved),
        ("all(i, 0, 4, integral(u^i) == 1/(i + 1) + if(i == 3, 1, 0))", Outcome::Refuted),
        ("u >= 0 and v <= 1/2", Outcome::Refuted),
        ("let z = integral(1/(1 + u)) - integral(1/(1 + v)); z/z == 1", Outcome::Undecided),
        ("integral(u*v, u, 0, v) == v^3/2", Outcome::Proved),
        ("0.69314718 < integral(1/(1 + u)) < 0.69314719", Outcome::Proved),
        ("integral(1/(1 + u)) < 0.69314718", Outcome::Refuted),
        ("integral(1/(1 + u)) == integral(1/(2 - u))", Outcome::Undecided),
    ] {
        assert_eq!(
            Theorem::new(statement, Polygons::None).prove()?.outcome,
            outcome,
            "{statement}"
        );
    }
    Ok(())
}

#[test]
fn a_divergent_integral_is_never_a_number() {
    for formula in [
        "1/u",
        "1/(u - 1/3)^2",
        "1/(u^2 + v^2)",
        "(u - v)/(u + v)^3",
        "1/(u - v)",
        "1/((u - 1/2)^2 + (v - 1/3)^2)",
    ] {
        assert!(
            Theorem::new(format!("integral({formula})"), Polygons::None).enclose(6).is_err(),
            "{formula}"
        );
    }
}

#[test]
fn a_mass_matrix_sums_to_the_area_within_its_bound() -> Result<()> {
    let json =
        Folder::new().json(0, "matrix spatch(1) --polygon \"0,0 4,0 5,3 2,5 -1,2\" --gram 0");
    let value = |json: &serde_json::Value| number(json.as_str().unwrap());
    let entries =
        json["entries"].as_array().unwrap().iter().flat_map(|row| row.as_array().unwrap());
    let (miss, bound) =
        (crate::common::sum(entries.map(value)).sub(&20.into())?.abs(), value(&json["bound"]));
    assert!(miss <= bound.mul(&25.into())? && bound < number("1e-10"));
    Ok(())
}

#[test]
fn a_divisor_counts_where_it_is_zero_on_the_whole_region() {
    let folder = Folder::new();
    folder.run(1, "prove --everywhere --param a=-1..1 \"integral(a*u/(a*u)) == 1\"");
    folder.run(0, "prove --everywhere --param a=-1..1 \"integral((a + u)/(a + u)) == 1\"");
    folder.run(2, "prove --sides 5 --on-side 2 \"integral(0/L[2]) == 0\"");
    let found = folder.run(0, "solve --for b,a \"integral(a*(u + 1)^2/(a*u + a)) == b\"").0;
    assert!(found.ends_with("where a ≠ 0\n"), "{found}");
}
