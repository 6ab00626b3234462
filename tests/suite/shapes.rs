//! `regular`, `facing` and `convex`, and statements about a patch.

use polypatch::float::Evaluator;
use polypatch::prove::Outcome::{Proved, Refuted, Undecided};
use polypatch::prove::Theorem;
use polypatch::{Family, Number, Patch, Polygon, Result, Scheme, ShapeClaim, Surface, examples};

use crate::common::{Folder, Random, number, place, refused, tensor};

const CLAIMS: [ShapeClaim; 3] = [ShapeClaim::Regular, ShapeClaim::Facing, ShapeClaim::Convex];

#[test]
fn pinches_folds_and_saddles_are_told_apart() -> Result<()> {
    for (text, expected) in [
        ("(u, v, u^2 + v^2)", [Proved; 3]),
        ("(u, v, u^2 + (v - 1/3)^4)", [Proved; 3]),
        ("(u, v, u^2 + (v - 1/3)^4 - 1e-40*v^2)", [Proved, Proved, Refuted]),
        ("(u, v, u*v)", [Proved, Proved, Refuted]),
        // Whitney's umbrella, at a rational place and at an irrational one, and just outside.
        ("((u - 1/3)^2, (u - 1/3)*(v - 1/4), v)", [Refuted; 3]),
        ("((2*u^2 - 1)^2, (2*u^2 - 1)*(3*v^2 - 1), u + v)", [Refuted; 3]),
        ("((u + 1e-9)^2, (u + 1e-9)*(v + 1), v)", [Proved, Proved, Refuted]),
        // A fold along an irrational curve, and a side that is one point.
        ("((2*u^2 + v^2 - 1)^2, v, 0)", [Refuted, Refuted, Proved]),
        ("(u, u*v, u^2)", [Refuted, Refuted, Proved]),
        // Half a cylinder, and a little less.
        ("(1 - u^2, 2*u, v*(1 + u^2), 1 + u^2)", [Proved; 3]),
        (
            "(1 - (2*u - 1)^2, 4*u - 2, v*(1 + (2*u - 1)^2), 1 + (2*u - 1)^2)",
            [Proved, Refuted, Proved],
        ),
        (
            "(1 - (1.99*u - 1)^2, 3.98*u - 2, v*(1 + (1.99*u - 1)^2), 1 + (1.99*u - 1)^2)",
            [Proved; 3],
        ),
        ("(u, v, 1, 3*u - 1)", [Refuted, Refuted, Proved]),
        ("(u + v, 0, 0)", [Refuted, Refuted, Undecided]),
    ] {
        let found = CLAIMS.map(|claim| tensor(text).verify(claim).unwrap().outcome);
        assert_eq!(found, expected, "{text}");
    }
    refused(tensor("(u, v)").verify(ShapeClaim::Regular), &["x, y, z"]);
    Ok(())
}

#[test]
fn a_corner_that_is_left_out_still_counts_if_it_is_at_rest_or_infinite() -> Result<()> {
    for text in
        ["((u + v)*(u^2 - v^2), (u + v)*2*u*v, 0, u + v)", "(u*(u + v^2), v*(u + v^2), v, u + v^2)"]
    {
        assert_eq!(tensor(text).verify(ShapeClaim::Regular)?.outcome, Refuted, "{text}");
        assert_eq!(tensor(text).verify(ShapeClaim::Facing)?.outcome, Refuted, "{text}");
    }
    Ok(())
}

#[test]
fn a_patch_that_doubles_cannot_hold_still_faces() -> Result<()> {
    assert!(tensor("(u/10^400, v/10^400, u*v/10^400)").verify(ShapeClaim::Facing)?.is_proved());
    Ok(())
}

#[test]
fn witnesses_are_the_places_that_fail() -> Result<()> {
    let umbrella = tensor("((u - 1/3)^2, (u - 1/3)*(v - 1/4), v)").verify(ShapeClaim::Regular)?;
    assert_eq!(umbrella.witness.and_then(|own| own.point), Some(place("1/3 1/4")));
    let moved =
        tensor("((2*u^2 - 1)^2, (2*u^2 - 1)*(3*v^2 - 1), v)").verify(ShapeClaim::Regular)?;
    assert!(moved.details[0].contains("u ≈ 0.707106781, v ≈ 0.577350269"), "{moved}");
    let saddle = tensor("(u, v, u*v)").verify(ShapeClaim::Convex)?.witness.unwrap();
    assert_eq!((saddle.point, saddle.left), (Some(place("1/2 1/2")), number("-4/9")));
    Ok(())
}

#[test]
fn corners_that_are_not_defined_are_left_out() -> Result<()> {
    let gregory = examples::patch("five-sided-hole")?;
    assert_eq!(gregory.verify(ShapeClaim::Facing)?.undefined, None);
    let verdict = gregory.read_as(Family::Kato)?.verify(ShapeClaim::Regular)?;
    assert!(verdict.is_proved() && verdict.undefined.unwrap().contains("corners 0, 1, 2, 3, 4"));
    assert!(examples::patch("warren-hexagon")?.verify(ShapeClaim::Regular)?.outcome != Undecided);
    Ok(())
}

#[test]
fn one_direction_must_serve_a_whole_surface() -> Result<()> {
    let [top, wall, floor] = ["(u, v, 1)", "(u, 1, 1 - v)", "(u, 1 - v, 0)"].map(tensor);
    assert!(Surface::new(vec![top.clone(), wall.clone()])?.verify(ShapeClaim::Facing)?.is_proved());
    let all = Surface::new(vec![top, wall, floor, tensor("(u, v, u*v)")])?;
    assert_eq!(CLAIMS.map(|claim| all.verify(claim).unwrap().outcome), [Proved, Refuted, Refuted]);
    assert!(all.verify(ShapeClaim::Convex)?.reason.starts_with("patch 3"));
    Ok(())
}

/// Domes that are shaken ever harder. Samples in doubles must bear out each proof, and a refutation's place.
#[test]
fn verdicts_on_random_nets_agree_with_samples() -> Result<()> {
    let (mut random, mut seen) = (Random::new(29), Vec::new());
    let schemes = [
        Scheme::tensor(3, 2),
        Scheme::new(Family::SPatch, 3, 3),
        Scheme::new(Family::Kato, 3, 2),
        Scheme::new(Family::Gb, 4, 3),
    ];
    for (scheme, shaking) in schemes.iter().flat_map(|own| [1, 30, 300].map(|k| (own, k))) {
        let polygon = Polygon::affine(scheme.sides)?;
        let mut points = Patch::dome(scheme, &polygon)?.points().to_vec();
        for x in points.iter_mut().flat_map(|point| &mut point[..3]) {
            *x = x.add(&number(&format!("{}/1000", (random.below(41) as i64 - 20) * shaking)))?;
        }
        let patch = Patch::rational(scheme.clone(), polygon.clone(), points)?;
        let (evaluator, rough) = (Evaluator::new(&patch)?, |place: &[Number; 2]| {
            place.each_ref().map(|x| x.to_f64().unwrap())
        });
        let jets: Vec<_> = (0..200)
            .map(|_| evaluator.jet(rough(&random.inside(&polygon))))
            .collect::<Result<_>>()?;
        let [regular, facing, convex] = CLAIMS.map(|claim| patch.verify(claim).unwrap());
        if let Some((_, rest)) = facing.reason.split_once("acute angle with (") {
            let direction: Vec<f64> =
                rest.split(')').next().unwrap().split(", ").map(|x| x.parse().unwrap()).collect();
            let along =
                |normal: [f64; 3]| normal.iter().zip(&direction).map(|(a, b)| a * b).sum::<f64>();
            assert!(
                regular.is_proved()
                    && jets.iter().all(|jet| along(jet.tangents.normal().unwrap()) > 0.0)
            );
        }
        if let Some(place) = regular.details.first().filter(|own| own.contains('≈')) {
            let [u, v] = [1, 2].map(|k| {
                place.split("≈ ").nth(k).unwrap().split(',').next().unwrap().parse().unwrap()
            });
            let (a, b) = evaluator.jet([u, v]).map(|own| (own.tangents.du, own.tangents.dv))?;
            assert!(
                [(0, 1), (1, 2), (2, 0)]
                    .iter()
                    .all(|&(i, j)| (a[i] * b[j] - a[j] * b[i]).abs() < 1e-4),
                "{regular}"
            );
        }
        match &convex.witness {
            Some(witness) => assert!(
                evaluator.jet(rough(witness.point.as_ref().unwrap()))?.gaussian_curvature()? < 0.0
            ),
            None => assert!(
                convex.is_proved()
                    && jets.iter().all(|jet| jet.gaussian_curvature().unwrap() > 0.0),
                "{convex}"
            ),
        }
        seen.push([regular.outcome, facing.outcome, convex.outcome]);
    }
    for outcome in [Proved, Refuted] {
        assert!((0..3).all(|k| seen.iter().any(|own| own[k] == outcome)), "{seen:?}");
    }
    assert!(!seen.concat().contains(&Undecided), "{seen:?}");
    Ok(())
}

#[test]
fn statements_name_a_patch_by_its_coordinates() -> Result<()> {
    let outcome =
        |text: &str| Theorem::about(text, tensor("(u, 2*v, u*v)")).prove().map(|own| own.outcome);
    assert_eq!(
        [outcome("2*Z == X*Y")?, outcome("diff(Z, u) <= 1")?, outcome("Z < 1")?],
        [Proved, Proved, Refuted]
    );
    refused(Theorem::about("Z == 0", tensor("(u, v)")).prove(), &["`Z`"]);
    let folder = Folder::new();
    let results = folder.json(1, r#"prove --of fillets.json "Z <= 0""#)["results"].clone();
    assert_eq!([&results[0]["verdict"], &results[1]["verdict"]], ["proved", "refuted"]);
    assert_eq!(results[2]["patch"], 2);
    for (line, cause) in [
        ("verify regular", "--of"),
        ("verify g1 --of dome.sp", "regular"),
        ("verify --of dome.sp --sides 4", "its own sides"),
        ("prove X>0 --as gb", "--of"),
        ("prove X>0 --of dome.sp --param X", "another name"),
    ] {
        assert!(folder.run(2, line).1.contains(cause), "{line}");
    }
    folder.write("study.toml", "title = 'A'\n[[section]]\nclaim = 'convex'\nof = 'sphere-triangle.sp'\n[[section]]\nstatement = 'Z > 2'\nof = 'sphere-triangle.sp'");
    folder.run(0, "report study.toml --out pages");
    let page = folder.read("pages/study.md");
    assert!(page.contains("it is positive") && page.contains("**refuted**"), "{page}");
    Ok(())
}
