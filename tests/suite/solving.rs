//! Solving finds what was planted, all of it, and nothing else.

use itertools::Itertools;
use polypatch::prove::{Outcome, Polygons, Theorem};
use polypatch::solve::{Problem, Solutions, Solved};
use polypatch::{Number, Polygon, Result};

use crate::common::{Folder, Random, refused};

fn problem(unknowns: &str, equations: &str) -> Problem {
    let unknowns = unknowns.split(' ').map(|name| name.parse().unwrap()).collect();
    Problem::new(Theorem::new(equations, Polygons::None), unknowns)
}

fn listed(found: &Solutions) -> String {
    match found.outcome {
        Outcome::Undecided => format!("undecided: {}", found.equations.join("; ")),
        _ => found.solutions.iter().map(|own| found.values(own).join(", ")).join(" | "),
    }
}

#[test]
fn small_systems_have_the_solutions_that_one_finds_by_hand() -> Result<()> {
    for (unknowns, equations, expected) in [
        ("a b", "a + b == 1", "1 - b, b"),
        ("b a", "a + b == 1", "1 - a, a"),
        ("a", "0*a == 0", "a"),
        ("a", "a*u == v", ""),
        ("a", "a^2 == -1", ""),
        ("a", "(a - 1)^3*(a + 2)^2 == 0", "-2 | 1"),
        ("a=0..", "a^2 == 4", "2"),
        ("a", "a^2 == 4 and a != 2", "-2"),
        ("a", "a == 1 and 1 > 2", ""),
        ("a", "(a^2 - 1)/(a - 1) == 2", ""),
        ("a", "a*(a - 1) + 0*(1/a) == 0", "1"),
        ("a", "(a^3 - 2)*(a - 1) + 0/(a^3 - 2) == 0", "1"),
        ("a", "integral((a*u + a)/(a*u + a)) == 1 + a", ""),
        ("x", "x[0] == 2 and x[1] == x[0]", "2, 2"),
        ("a", "a^2 == 2", "-√2 | √2"),
        ("a b", "a^2 + (b - 1)^2 == 0", "0, 1"),
        ("a b", "(a^2 + b^2)*(a - 1) == 0 and (a^2 + b^2)*(b - 2) == 0", "0, 0 | 1, 2"),
        ("a b c", "c == a^2 + 2*b^2 + c^2 and c + a*b + b^2 + c^2 == 0", "0, 0, 0"),
        ("a b c", "(a - 1)^2 + (b - a)^2 + (c*b - 2)^2 == 0", "1, 1, 2"),
        ("a b c e", "a^2 + (b - 1)^2 + (c + b)^2 + e^2 == 0", "0, 1, -1, 0"),
        ("a b", "a^2 + b^2 == -1", ""),
        ("a b", "a*(b - 2) == 0 and a*(a - 3) == 0 and 1/a != 0", "3, 2"),
        ("b a c", "a^2 == 1 and b == a + c", "-1 + c, -1, c | 1 + c, 1, c"),
        ("a b", "1/(u + a) == b/(2*u + 6)", "3, 2"),
        ("a b", "a*b == 1", "undecided: a*b - 1 == 0"),
        ("a b", "a == b and a > 0", "undecided: a == b; b > 0"),
        ("c", "all(k, 0, 1, c[k] == integral(u^k))", "1, 1/2"),
    ] {
        assert_eq!(listed(&problem(unknowns, equations).solve()?), expected, "{equations}");
    }
    Ok(())
}

#[test]
fn planted_points_are_all_that_is_found() -> Result<()> {
    let mut random = Random::new(2701);
    for _ in 0..12 {
        let mut small = || random.below(19) as i64 - 9;
        let (first, second, [p, q, r]) =
            ([small(), small()], [small(), small()], [small(), small(), small()]);
        // The change of variables has determinant 1, and the last factor has no real root.
        let equations = format!(
            "let f = a + ({p})*b + ({q})*c; let g = b + ({r})*c; (f - ({}))*(f - ({}))*(f^2 + 1) == 0 and (g - ({}))*(g - ({})) == 0 and c == f*g",
            first[0], first[1], second[0], second[1]
        );
        let point =
            |(f, g): (i64, i64)| [f - p * (g - r * f * g) - q * f * g, g - r * f * g, f * g];
        let planted = first.into_iter().cartesian_product(second).map(point).unique().sorted();
        assert_eq!(
            listed(&problem("a b c", &equations).solve()?),
            planted.map(|own| own.iter().join(", ")).join(" | "),
            "{equations}"
        );
    }
    Ok(())
}

#[test]
fn linear_solutions_are_proved_when_put_back() -> Result<()> {
    let mut random = Random::new(2702);
    for count in 1..=5 {
        let mut row = || {
            (0..5)
                .map(|k| {
                    format!("({})*{}*c{k}", random.small(), random.pick(&["1", "e", "cos(pi/7)"]))
                })
                .join(" + ")
        };
        let equations = (0..count).map(|k| format!("{} == {k}", row())).join(" and ");
        let mut problem = problem("c0 c1 c2 c3 c4", &equations);
        problem.theorem.parameters = vec!["e".parse()?];
        let found = problem.solve()?;
        let (solution, values) = (&found.solutions[0], found.values(&found.solutions[0]));
        assert_eq!(found.dimension(), Some(5 - count));
        let settled = (0..5)
            .filter(|k| !solution.free.contains(k))
            .map(|k| format!("let c{k} = {};", values[k]))
            .join(" ");
        let mut theorem = Theorem::new(
            format!("{settled} {equations} with θ = 2cos(2π/{})", found.field.conductor()),
            Polygons::None,
        );
        theorem.parameters = solution
            .free
            .iter()
            .map(|k| format!("c{k}"))
            .chain(["e".into()])
            .map(|name| name.parse())
            .try_collect()?;
        assert!(theorem.prove()?.is_proved(), "{equations}");
    }
    Ok(())
}

#[test]
fn a_root_has_its_minimal_polynomial_unless_it_is_in_the_field() -> Result<()> {
    let found = problem("a b", "(a^3 - 2)*(a^2 + 3) == 0 and b == a^2 + 1").solve()?;
    let [Solved::Root(a), Solved::Root(b)] = &found.solutions[0].particular[..] else {
        panic!("{found}")
    };
    assert_eq!(
        [a, b].map(|own| own.polynomial.to_string_with(&["x"])),
        ["x^3 - 2", "x^3 - 3*x^2 + 3*x - 5"]
    );
    assert_eq!(a.to_decimal(30)?, "1.25992104989487316476721060728");
    let mut heptagon = problem("a", "a^2 == 4*cos(2*pi/7)^2");
    heptagon.theorem.polygons = Polygons::One(Polygon::affine(7)?);
    let (found, theta) = (heptagon.solve()?, Number::generator(polypatch::Field::new(7)?));
    assert_eq!(
        found.solutions.iter().map(|own| own.particular[0].number().cloned()).collect_vec(),
        [Some(-&theta), Some(theta)]
    );
    Ok(())
}

#[test]
fn what_cannot_be_solved_for_is_refused() {
    refused(problem("z", "u == 1").solve(), &["`z`", "neither"]);
    refused(problem("a a", "a == 1").solve(), &["twice"]);
    refused(problem("a", "a + 1").solve(), &["expected equations"]);
    refused(problem("a b", "a*u >= b").solve(), &["inequality", "unknowns alone"]);
    refused(problem("a", "a/(u - u) == 1").solve(), &["zero"]);
    refused(problem("a", "integral(1/(1 + u)) == a").solve(), &["polynomials"]);
}

#[test]
fn a_claim_holds_at_its_solution_and_not_beside_it() {
    let folder = Folder::new();
    let case = "--scheme corner.scheme --sides 5 --degree 5";
    let found = folder.json(0, &format!("solve --for a --claim g2 {case}"));
    assert_eq!(
        found["results"][0]["solutions"],
        serde_json::json!([{"values": {"a": "1/2"}, "free": [], "decimals": {"a": 0.5}, "conditions": []}])
    );
    folder.run(0, &format!("verify g2 {case} --set a=1/2"));
    folder.run(1, &format!("verify g2 {case} --set a=1/3"));
    folder.write("bump.scheme", "net labels\nparam c[i] = 1\nparam w = 0\nrequire w < 1\npoints [i] for i in 0..n-1\nsurface sum(i, (c[i]*lambda[i] + w^2 - w)*P[i])");
    let solved = |status, words: &str| {
        folder.run(status, &format!("solve --scheme bump.scheme --sides 3 --degree 1 {words}")).0
    };
    assert_eq!(solved(0, "--for w --claim partition-of-unity"), "one solution\n  w = 0\n");
    assert!(
        solved(0, "--for c --claim partition-of-unity")
            .ends_with("c[0] = 1\n  c[1] = 1\n  c[2] = 1\n")
    );
    assert!(
        solved(0, "--claim linear-precision --domain affine")
            .starts_with("one solution\n  X[0] = ")
    );
    let verdict = folder.run(0, "verify linear-precision --scheme bump.scheme --polygon \"0,0 3,0 1,2\" --degree 1 --json").0;
    assert!(verdict.contains("P[1] = (3, 0)") && verdict.contains("P[2] = (1, 2)"), "{verdict}");
    folder.run(1, "solve --claim linear-precision --scheme gb --sides 5 --degree 3");
}

/// A net whose free points are random and whose others follow from the conditions, or miss one.
#[test]
fn nets_meet_exactly_if_they_meet_the_conditions() -> Result<()> {
    use polypatch::format::{Document, Format};
    use polypatch::{Continuity, Family, Patch, Scheme};
    let (folder, mut random) = (Folder::new(), Random::new(2703));
    for (first, second, sides, continuity) in [
        (Family::SPatch, Family::SPatch, [3, 5], "C1"),
        (Family::Gb, Family::Gregory, [5, 4], "C1"),
        (Family::SPatch, Family::Gb, [4, 6], "C0"),
    ] {
        let line = format!(
            "join --conditions {first}(3) {second}(3) --sides {} --other-sides {} --side 1 --other-side 2 --continuity {continuity} --json",
            sides[0], sides[1]
        );
        let Document::Matrix(matrix) =
            Document::parse(folder.run(0, &line).0.as_bytes(), Format::Json)?
        else {
            panic!("this is no matrix")
        };
        let is_free = |name: &String| !matrix.rows.contains(name);
        let mut net = matrix
            .columns
            .iter()
            .map(|name| if is_free(name) { random.small() } else { Number::zero() })
            .collect_vec();
        let free = net.clone();
        let place = |name: &String| matrix.columns.iter().position(|own| own == name).unwrap();
        for (name, row) in matrix.rows.iter().zip(&matrix.entries) {
            net[place(name)] = -crate::common::sum(
                row.iter().zip(&free).map(|(entry, x)| entry.number().unwrap().mul(x).unwrap()),
            );
        }
        let meets = |net: &[Number]| -> Result<Outcome> {
            let schemes = [Scheme::new(first, sides[0], 3), Scheme::new(second, sides[1], 3)];
            let (mine, theirs) = net.split_at(schemes[0].labels()?.len());
            let patch = |scheme: &Scheme, values: &[Number]| {
                Patch::new(
                    scheme.clone(),
                    Polygon::affine(scheme.sides)?,
                    &values.iter().map(|x| vec![x.clone()]).collect_vec(),
                )
            };
            Ok(patch(&schemes[0], mine)?
                .meets(1, &patch(&schemes[1], theirs)?, 2, continuity.parse::<Continuity>()?)?
                .outcome)
        };
        assert_eq!(meets(&net)?, Outcome::Proved, "{line}");
        let moved = place(&matrix.rows[random.below(matrix.rows.len())]);
        net[moved] = net[moved].add(&Number::one())?;
        assert_eq!(meets(&net)?, Outcome::Refuted, "{line}");
    }
    folder.run(2, "join --conditions triangle(2) tensor(2) --continuity G1");
    folder
        .run(2, "join --conditions triangle(2) tensor(2) --continuity G1 --glue \"1 - t, 1 - h\"");
    Ok(())
}
