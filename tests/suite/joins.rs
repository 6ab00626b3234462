//! Joins, and the verdicts on how patches meet.

use polypatch::Continuity::{C, G1};
use polypatch::prove::Outcome;
use polypatch::{Family, JoinOptions, Patch, Polygon, Result, Scheme, examples};

use crate::common::{Random, number, numbers, place, points, refused};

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
