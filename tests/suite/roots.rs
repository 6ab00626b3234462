//! Square roots and absolute values, and the scheme `mean-value`.

use polypatch::float::Evaluator;
use polypatch::prove::Polygons;
use polypatch::{Family, Number, Polygon, Result, Scheme};

use crate::common::{Folder, Random, assert_outcomes, number, refused, theorem};

const PENTAGON: &str = "0,0 4,0 5,3 2,5 -1,2";

#[test]
fn identities_and_inequalities_with_roots_are_decided() -> Result<()> {
    assert_outcomes(
        &Polygons::None,
        "proved | | sqrt(2 + sqrt(2)) == 2*cos(pi/8)
        proved | | sqrt(5 + 2*sqrt(6)) == sqrt(2) + sqrt(3)
        refuted | | sqrt(5 - 2*sqrt(6)) == sqrt(2) - sqrt(3)
        proved | | sqrt(503)*sqrt(509) == sqrt(503*509)
        refuted | | sqrt(10^60 + 1) == 10^30
        proved | | sqrt((u - 1/2)^2) == abs(u - 1/2)
        refuted | | sqrt((u - 1/2)^2) == u - 1/2
        proved | | sqrt(u)*sqrt(v) == sqrt(u*v)
        proved | | sqrt(u^2 + v^2) <= u + v
        refuted | | sqrt(u^2 + v^2) < u + v
        proved | | diff(sqrt(1 + u^2), u) == u/sqrt(1 + u^2)
        proved | a b | max(a, b) + min(a, b) == a + b and abs(a + b) <= abs(a) + abs(b)
        proved | a | sqrt(a) + sqrt(-a) == 0
        refuted | a b | max(a, b, 0) == max(a, b)
        proved | | sum(k, 1, 12, sqrt(k + u*v)) > 29.24
        refuted | | sum(k, 1, 12, sqrt(k + u*v)) > 29.25",
    )
}

/// Each dip is far narrower than the spacing of the simple points, so only the boxes can find it.
#[test]
fn boxes_miss_no_narrow_dip_of_a_root() -> Result<()> {
    let mut random = Random::new(5);
    for _ in 0..12 {
        let [a, b] = [(); 2].map(|()| 1009 + random.below(7000));
        let bowl =
            format!("sqrt(4 + (u - {a}/9973)^2 + 3*(v - {b}/9973)^2) + sqrt(1 + (u - {a}/9973)^4)");
        let cases = format!("refuted | | {bowl} >= 3 + 1e-12\nproved | | {bowl} >= 3 - 1e-12");
        assert_outcomes(&Polygons::None, &cases)?;
    }
    assert_outcomes(&Polygons::None, "proved | e=1..2 | assume e^2 == 3; sqrt(e^2 + 1) <= 2")
}

#[test]
fn a_root_of_a_negative_number_is_undefined() -> Result<()> {
    let prove = |text: &str| theorem(text, &Polygons::None, "")?.prove();
    let verdict = prove("0*sqrt(u - 1/2) + u >= 1/2")?;
    assert!(verdict.is_proved() && verdict.undefined.unwrap().contains("a root is not real"));
    assert!(prove("sqrt(u) >= u")?.undefined.is_none());
    refused(prove("sqrt(u - 2)^2 == u - 2"), &["defined nowhere"]);
    refused(prove("1/(sqrt(u^2) - u) == 1/(sqrt(u^2) - u)"), &["defined nowhere"]);
    refused(theorem("sqrt(u)", &Polygons::None, "")?.simplify(), &["has a root"]);
    Ok(())
}

#[test]
fn values_with_roots_are_rounded_and_say_so() -> Result<()> {
    let witness = theorem("sqrt(2 + u) <= 1.7", &Polygons::None, "")?.prove()?.witness.unwrap();
    assert!(witness.is_rounded && (witness.left.to_f64()? - 3_f64.sqrt()).abs() < 1e-12);
    let [low, high] = theorem("sqrt(2 + sqrt(503))", &Polygons::None, "")?.enclose(30)?.unwrap();
    let square = |x: &Number| x.pow(2)?.sub(&number("2"))?.pow(2);
    assert!(
        square(&low)? < number("503")
            && number("503") < square(&high)?
            && high.sub(&low)? < number("1e-29")
    );
    Ok(())
}

/// Floater's weights, from the angles themselves.
fn by_angles(vertices: &[[f64; 2]], [u, v]: [f64; 2]) -> Vec<f64> {
    let n = vertices.len();
    let angle = |i: usize| (vertices[i % n][1] - v).atan2(vertices[i % n][0] - u);
    let tangent = |i: usize| ((angle(i + 1) - angle(i)) / 2.0).tan();
    let weight = |i: usize| {
        (tangent(i + n - 1) + tangent(i)) / (vertices[i][0] - u).hypot(vertices[i][1] - v)
    };
    (0..n).map(|i| weight(i) / (0..n).map(weight).sum::<f64>()).collect()
}

#[test]
fn the_mean_value_patch_follows_the_angles() -> Result<()> {
    let (mut random, polygon) = (Random::new(28), PENTAGON.parse::<Polygon>()?);
    let doubles = |point: &[Number]| [0, 1].map(|c| point[c].to_f64().unwrap());
    let vertices: Vec<_> = polygon.vertices().iter().map(|own| doubles(own)).collect();
    let patch = random.patch(&Scheme::new(Family::MeanValue, 5, 1), &polygon, false);
    let (evaluator, heights) =
        (Evaluator::new(&patch)?, patch.points().iter().map(|own| own[0].to_f64().unwrap()));
    let heights: Vec<_> = heights.collect();
    let expected = |at: [f64; 2]| {
        by_angles(&vertices, at).iter().zip(&heights).map(|(w, x)| w * x).sum::<f64>()
    };
    for _ in 0..20 {
        let place = random.inside(&polygon);
        let ([u, v], step) = (doubles(&place), 1e-6);
        let found = evaluator.jet([u, v])?.tangents;
        assert!((found.position[0] - expected([u, v])).abs() < 1e-10);
        assert!(
            (found.du[0] - (expected([u + step, v]) - expected([u - step, v])) / (2.0 * step))
                .abs()
                < 1e-5
        );
        assert!(
            (patch.evaluate_to(&place, 100)?[0].parse::<f64>().unwrap() - found.position[0]).abs()
                < 1e-10
        );
    }
    for (k, vertex) in polygon.vertices().iter().enumerate() {
        assert_eq!(patch.evaluate(vertex)?[..], patch.points()[k][..3]);
        assert!((evaluator.position(vertices[k])?[0] - heights[k]).abs() < 1e-12);
    }
    refused(patch.evaluate(&[number("1"), number("1")]), &["has a root"]);
    Ok(())
}

#[test]
fn a_scheme_with_roots_has_its_card_and_meshes_but_no_exact_form() {
    let folder = Folder::new();
    let claims = "partition-of-unity nonnegativity independence linear-precision boundary";
    folder.run(
        0,
        &format!("verify {claims} --scheme mean-value --polygon \"{PENTAGON}\" --degree 1"),
    );
    folder.run(
        1,
        &format!(
            "verify {claims} --scheme mean-value --polygon \"{PENTAGON}\" --degree 1 --control"
        ),
    );
    folder.run(0, "verify symmetry --scheme mean-value --sides 4 --degree 2");
    folder.run(0, "net copy dome.sp --as mean-value -o mean.json");
    folder.run(0, "mesh mean.json -o mean.obj");
    assert!(folder.run(2, "convert mean.json --to quads -o quads.json").1.contains("has a root"));
    assert!(
        folder
            .run(2, "coefficients mean-value --sides 4 --degree 1 -o table.json")
            .1
            .contains("has a root")
    );
    // Distances alone, with no angles, are positive weights without linear precision.
    let weight = "let w(i) = 1/sqrt((x[i] - u)^2 + (y[i] - v)^2)";
    folder.write(
        "near.scheme",
        format!("net simplex\n{weight}\nsurface over(m, P[m]*sum(i, m[i]*w(i)))/sum(i, w(i))"),
    );
    folder.run(
        0,
        "verify partition-of-unity nonnegativity --scheme near.scheme --sides 4 --degree 1",
    );
    folder.run(1, "verify linear-precision --scheme near.scheme --sides 4 --degree 1");
    folder.run(1, "verify boundary --scheme near.scheme --sides 4 --degree 1");
}

#[test]
fn a_root_that_vanishes_on_a_side_refutes_nothing() {
    let folder = Folder::empty();
    let weights =
        "let b = u*(1 - u)*v*(1 - v)\nlet w(m) = sum(i, m[i]*lambda[i]) + (m[0] - m[2])*b/sqrt(b)";
    folder.write("dent.scheme", format!("net simplex\n{weights}\nsurface over(m, P[m]*w(m))"));
    folder.run(3, "verify boundary --scheme dent.scheme --sides 4 --degree 1");
}

#[test]
fn a_formula_that_is_undefined_on_the_sides_is_taken_from_inside() {
    let folder = Folder::new();
    let definitions = "let r(i) = sqrt((x[i] - u)^2 + (y[i] - v)^2)
let t(i) = ((x[i-1] - u)*(y[i] - v) - (x[i] - u)*(y[i-1] - v))/(r(i-1)*r(i) + (x[i-1] - u)*(x[i] - u) + (y[i-1] - v)*(y[i] - v))
let w(i) = (t(i) + t(i+1))/r(i)";
    folder.write(
        "tan.scheme",
        format!("net simplex\n{definitions}\nsurface over(m, P[m]*sum(i, m[i]*w(i)))/sum(i, w(i))"),
    );
    folder.run(0, "net dome spatch --sides 4 --degree 1 -o net.json");
    for place in ["0,0", "0,1", "0.25,0", "1,0.75"] {
        let [own, linear] = ["--as tan.scheme", ""].map(|how| {
            folder.run(0, &format!("eval net.json {how} --precision 50 --at {place}")).0
        });
        assert_eq!(own, linear, "{place}");
    }
}
