//! Joins, and the verdicts on how patches meet.

use polypatch::Continuity::{C, G1};
use polypatch::prove::Outcome;
use polypatch::{Family, JoinOptions, Patch, Polygon, Polynomial, Result, Scheme, examples};

use crate::common::{Folder, Random, number, numbers, place, points, refused};

fn moved(patch: &Patch, positions: impl IntoIterator<Item = usize>) -> Result<Patch> {
    let mut net = patch.points().to_vec();
    positions.into_iter().for_each(|position| net[position] = numbers("5 -7 11 2"));
    Patch::rational(patch.scheme().clone(), patch.polygon().clone(), net)
}

#[test]
fn free_points_are_free_and_the_others_are_not() -> Result<()> {
    let triangle =
        Random::new(60).patch(&Scheme::new(Family::SPatch, 3, 3), &Polygon::inscribed(3)?, true);
    for (side, sides, order) in [(0, 5, 1), (2, 4, 2), (1, 6, 0)] {
        let join = triangle.join(side, &JoinOptions::new(sides, C(order)))?;
        let labels = join.patch.scheme().labels()?;
        let (free, fixed): (Vec<_>, Vec<_>) =
            (0..labels.len()).partition(|&k| join.free.contains(&labels[k]));
        let changed = moved(&join.patch, free)?;
        assert!(triangle.meets(side, &changed, 0, C(order))?.is_proved());
        assert!(triangle.meets(side, &changed, 0, C(order + 1))?.witness.is_some());
        assert_eq!(
            triangle.meets(side, &moved(&join.patch, [fixed[1]])?, 0, C(order))?.outcome,
            Outcome::Refuted
        );
    }
    Ok(())
}

#[test]
fn the_g1_join_is_not_c1() -> Result<()> {
    let (sphere, mut options) = (examples::patch("sphere-triangle")?, JoinOptions::new(5, G1));
    (options.stretch, options.shear) = (number("1/2"), place("1/5 -1/7"));
    let join = sphere.join(1, &options)?;
    assert_eq!(join.patch.scheme().degree, 3);
    assert!(
        sphere.meets(1, &join.patch, 0, G1)?.is_proved()
            && !sphere.meets(1, &join.patch, 0, C(1))?.is_proved()
    );
    options.stretch = number("-1");
    refused(sphere.join(1, &options), &["positive"]);
    refused(examples::patch("dome")?.join(1, &JoinOptions::new(5, G1)), &["Bézier triangle"]);
    Ok(())
}

#[test]
fn creases_folds_and_gaps_are_told_apart() -> Result<()> {
    let square = |net: &str| {
        Patch::new(Scheme::tensor(1, 1), Polygon::inscribed(4).unwrap(), &points(net)).unwrap()
    };
    let left = square("-1 0 0, -1 1 0, 0 0 0, 0 1 0");
    for (net, expected) in [
        ("0 0 0, 0 1 0, 1 0 0, 1 1 0", [true, true, true]),
        ("0 0 0, 0 1 0, 2 0 0, 3 1 0", [true, false, true]),
        ("0 0 0, 0 1 0, 1 0 1, 1 1 1", [true, false, false]),
        ("0 0 0, 0 1 0, -1 0 0, -1 1 0", [true, false, false]),
        ("0 0 0, 0 1 1e-300, 1 0 0, 1 1 0", [false, false, false]),
        // The other way up: its side runs in the same direction as the left one's.
        ("0 1 0, 0 0 0, 1 1 0, 1 0 0", [true, true, true]),
    ] {
        assert_eq!(
            [C(0), C(1), G1]
                .map(|continuity| left.meets(2, &square(net), 0, continuity).unwrap().is_proved()),
            expected,
            "{net}"
        );
    }
    refused(left.meets(4, &left, 0, G1), &["sides 0 to 3"]);
    Ok(())
}

#[test]
fn patches_of_different_schemes_meet() -> Result<()> {
    let hole = crate::common::example("box-corner").patch(None, None)?;
    // Mirrored in the plane x = -10 of side 0, along whose normal its ribbon runs.
    let mirror = |point: &Vec<_>| {
        [&[crate::common::number("-20").sub(&point[0]).unwrap()], &point[1..3]].concat()
    };
    let mirrored = Patch::new(
        hole.scheme().clone(),
        hole.polygon().clone(),
        &hole.points().iter().map(mirror).collect::<Vec<_>>(),
    )?;
    for family in [Family::Gregory, Family::Kato, Family::Shk, Family::Sabin] {
        assert!(hole.meets(0, &mirrored.read_as(family)?, 0, G1)?.is_proved(), "{family}");
    }
    Ok(())
}

fn polynomial_patch(text: &str, polygon: &Polygon) -> Result<Patch> {
    let polynomial = Polynomial::parse(text, &["u", "v"])?;
    Patch::from_polynomial(&polynomial, polygon, polynomial.degree().max(2))
}

#[test]
fn g1_needs_regular_patches_on_the_closed_seam() -> Result<()> {
    use Outcome::{Proved, Refuted, Undecided};
    let square = Polygon::inscribed(4)?;
    let plane = polynomial_patch("(u, v, 0)", &square)?;
    for (other, outcome, words) in [
        ("(u, -v*((3*u - 1)^2 + 1e-30), v^2)", Proved, "neither has a zero"),
        ("(u, -v*(3*u - 1)^2, v^2)", Undecided, "u = 1/3"),
        ("(u, -v*(2*u^2 - 1)^2, v^2)", Undecided, "u ≈ 0.707107"),
        ("(u, -v*(1 - u), v^2)", Undecided, "u = 1"),
        ("(u, -v*((3*u - 1)^2 - 1e-30), v^2)", Refuted, "fold back"),
        ("(u, -v^2, 0)", Undecided, "all along"),
    ] {
        let verdict = plane.meets(1, &polynomial_patch(other, &square)?, 1, G1)?;
        assert!(verdict.outcome == outcome && verdict.reason.contains(words), "{other}: {verdict}");
    }
    let triangle = "0,0 1,0 0,1".parse()?;
    let [flat, upright, singular] = ["(u, v, 0)", "(u, 0, v)", "(u, v^3, 0)"]
        .map(|text| polynomial_patch(text, &triangle).unwrap());
    assert_eq!(singular.shares_tangent_planes(1, &upright, 1)?.outcome, Undecided);
    assert_eq!(upright.shares_tangent_planes(1, &singular, 1)?.outcome, Undecided);
    assert_eq!(flat.shares_tangent_planes(1, &upright, 1)?.outcome, Refuted);
    assert!(flat.shares_tangent_planes(1, &flat, 1)?.is_proved());
    Ok(())
}

#[test]
fn nothing_is_proved_across_a_zero_weight() -> Result<()> {
    let square =
        |net: &str| Patch::rational(Scheme::tensor(1, 1), Polygon::inscribed(4)?, points(net));
    let left = square("-1 0 0 1, 2 -2 0 -2, 0 0 0 1, 0 -2 0 -2")?;
    let right = square("0 0 0 1, 0 -2 0 -2, 1 0 0 1, -2 -2 0 -2")?;
    for continuity in [C(0), C(1), G1] {
        let verdict = left.meets(2, &right, 0, continuity)?;
        assert!(!verdict.is_proved() && verdict.reason.contains("pole at u = 1/3"), "{verdict}");
    }
    Ok(())
}

#[test]
fn a_closed_side_is_tried_in_both_directions() -> Result<()> {
    let tube = |text: &str| polynomial_patch(text, &Polygon::inscribed(4)?);
    let upper = tube("(u - u^2, u^2 - u^3, v)")?;
    for lower in ["(u - u^2, u^2 - u^3, -v)", "(u - u^2, u*(1 - u)^2, -v)"] {
        assert!(upper.meets(1, &tube(lower)?, 1, G1)?.is_proved(), "{lower}");
    }
    let creased = upper.meets(1, &tube("(u - u^2 + v, u^2 - u^3, -v)")?, 1, G1)?;
    assert!(creased.reason.contains("determinant"), "{creased}");
    Ok(())
}

#[test]
fn a_base_point_is_no_defect_but_a_doubled_point_there_is() -> Result<()> {
    let net = |doubled: bool, sign: i32| {
        let tensor = |(i, j): (i32, i32)| {
            numbers(&format!("{} {} 0", sign * i, if doubled && (i, j) == (0, 1) { 0 } else { j }))
        };
        let rim = [
            (0, 3),
            (0, 2),
            (0, 1),
            (0, 0),
            (1, 0),
            (2, 0),
            (3, 0),
            (4, 1),
            (5, 2),
            (5, 3),
            (4, 4),
            (3, 5),
            (2, 5),
            (1, 5),
            (1, 4),
        ];
        let inner = [(1, 3), (1, 1), (3, 1), (4, 3), (2, 4), (2, 2)];
        let net: Vec<_> = rim.into_iter().chain(inner).map(tensor).collect();
        Patch::new(Scheme::new(Family::Gb, 5, 3), Polygon::affine(5)?, &net)
    };

    let verdict = net(false, 1)?.meets(0, &net(false, -1)?, 0, G1)?;
    assert!(verdict.is_proved() && verdict.to_string().contains("open side"), "{verdict}");
    let verdict = net(true, 1)?.meets(0, &net(true, -1)?, 0, G1)?;
    assert!(verdict.reason.contains("normal vanishes at u = 1"), "{verdict}");
    Ok(())
}

#[test]
fn a_spline_with_unproved_seams_is_written_and_names_them() {
    let folder = Folder::new();
    let flatten = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["v", x, y, _] => format!("v {x} {y} 0\n"),
        _ => format!("{line}\n"),
    };
    folder.write("flat.obj", folder.read("prism.obj").lines().map(flatten).collect::<String>());
    let output = folder.command("spline flat.obj --order 3 -o flat.json --json").output().unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let unproved = summary["unproved_seams"].as_array().unwrap();
    let told = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success() && unproved.len() > 10);
    assert_eq!(told.lines().filter(|line| line.contains("of patch")).count(), unproved.len());
    folder.run(0, "info flat.json");
}
