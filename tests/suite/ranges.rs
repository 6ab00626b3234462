//! The intervals of one unknown on which inequalities hold.

use itertools::Itertools;
use polypatch::Result;
use polypatch::prove::{Outcome, Polygons};
use polypatch::solve::Problem;
use serde_json::json;

use crate::common::{Folder, Random, theorem};

/// The intervals in the usual notation.
fn intervals(text: &str, parameters: &str, unknown: &str) -> Result<String> {
    let found = Problem::new(theorem(text, &Polygons::None, parameters)?, vec![unknown.parse()?])
        .solve()?;
    let all = found.intervals.unwrap();
    assert_eq!(found.outcome == Outcome::Refuted, all.is_empty());
    let mut written = all.iter().map(|own| {
        let [low, high] = own.ends.each_ref().map(|end| end.iter().join(""));
        format!(
            "{}{low}, {high}{}",
            ["(", "["][usize::from(own.is_closed[0])],
            [")", "]"][usize::from(own.is_closed[1])]
        )
    });
    Ok(written.join(" "))
}

#[test]
fn ranges_have_their_exact_ends() -> Result<()> {
    for (text, parameters, expected) in [
        ("e*B(3, 1, u) <= 1/2", "", "(, 9/8]"),
        ("e*B(3, 1, u) < 1/2", "", "(, 9/8)"),
        ("u^2 + e*u*v + v^2 >= 0", "", "[-2, )"),
        ("a^2 + e*a*b + b^2 >= 0", "a b", "[-2, 2]"),
        ("a^2 + b^2 + c^2 >= e*(a*b + b*c + c*a)", "a b c", "[-2, 1]"),
        ("(u - 1/2)^2 + e^2*v <= 1", "", "[-√3/2, √3/2]"),
        ("e^3*u^2 - u + 1/2 > 0", "", "(the root of 2*x^3 - 1 between 0 and 1, )"),
        ("e^2*u >= u", "", "(, -1] [1, )"),
        ("(e^2 - 2)^2*u <= 0", "", "[-√2, -√2] [√2, √2]"),
        ("u/e^2 >= 0", "", "(, 0) (0, )"),
        ("sqrt(u + e) <= 2", "", "[-1, 3]"),
        ("sqrt(e^2 + 1) <= 2", "", "[-√3, √3]"),
        ("min(1/4, sqrt(e)) > e", "", "(0, 1/4)"),
        ("sqrt(e) == e - 1", "", "[(3 + √5)/2, (3 + √5)/2]"),
        ("(3 - e)^2*(a + e)^2 + 16 >= e", "a", "(, 16]"),
        ("assume u >= e; u^2 >= 1/2", "", "[√2/2, 1]"),
        ("0 <= e*u + 1 <= 3 and e^2 > 0", "", "[-1, 0) (0, 2]"),
        ("u + e^2 >= 0", "", "(, )"),
        ("e*u > 0", "", ""),
    ] {
        assert_eq!(intervals(text, parameters, "e")?, expected, "{text}");
    }
    assert_eq!(intervals("e^2*u >= u", "", "e=-3..1")?, "[-3, -1] [1, 1]");
    Ok(())
}

#[test]
fn the_prover_agrees_at_single_values() -> Result<()> {
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let [a, b, c] = [(); 3].map(|()| random.small());
        let text = format!("(u - ({a})*v)^2 + e*(u - ({b}))*v + ({c})*e^2*u + 1 >= 0");
        let problem = Problem::new(theorem(&text, &Polygons::None, "")?, vec!["e".parse()?]);
        let all = problem.solve()?.intervals.unwrap();
        let ends = all
            .iter()
            .map(|own| own.ends.each_ref().map(|end| end.as_ref().and_then(|end| end.to_f64())))
            .collect_vec();
        for e in ends
            .iter()
            .flatten()
            .flatten()
            .flat_map(|end| [end - 1e-7, end + 1e-7])
            .chain([-7.3, 0.0, 9.1])
        {
            let is_inside = ends
                .iter()
                .any(|[low, high]| low.is_none_or(|x| x < e) && high.is_none_or(|x| e < x));
            let verdict = theorem(&format!("let e = {e}; {text}"), &Polygons::None, "")?.prove()?;
            assert_eq!(verdict.is_proved(), is_inside, "{text} for {e}");
        }
    }
    Ok(())
}

/// The claim `shk-triangle-full-range` proves these ranges by another method.
#[test]
fn the_shk_triangle_has_its_full_range() {
    let found = Folder::empty().json(
        0,
        "solve --for e --claim nonnegativity --scheme shk --shape e --sides 3 --order 2..4",
    );
    let ends =
        found["results"].as_array().unwrap().iter().map(|own| &own["intervals"]).collect_vec();
    assert_eq!(json!(ends), json!([[[-1.0, 2.0]], [[-1.0, 1.0]], [[-1.0, 0.75]]]));
}

#[test]
fn the_command_gives_decimals_and_exact_ends() {
    let folder = Folder::empty();
    let found = &folder.json(0, "solve --for e \"e*B(3, 1, u) < 1/2\"")["results"][0];
    assert_eq!(found["intervals"], json!([[null, 1.125]]));
    assert_eq!(found["ends"], json!([[null, {"value": "9/8", "included": false}]]));
    assert_eq!(folder.json(1, "solve --for e \"e*u > 0\"")["results"][0]["intervals"], json!([]));
    assert!(folder.run(2, "solve --for a,b \"a*u >= b\"").1.contains("several unknowns"));
    assert!(folder.run(2, "solve --for a,b \"assume u > 0; a*u == b\"").1.contains("one unknown"));
    assert!(folder.run(2, "solve --for e --sides any \"e*u >= 0\"").1.contains("one polygon"));
}
