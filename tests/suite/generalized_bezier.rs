//! Generalized Bézier nets, and ribbons.

use polypatch::format::Document;
use polypatch::{Family, Label, Number, Patch, Polygon, Result, Ribbons, Scheme, examples};

use crate::common::{IRREGULAR, Random, example, number, numbers, place, refused, sum};

fn gb(random: &mut Random, sides: usize, degree: usize) -> Patch {
    random.patch(&Scheme::new(Family::Gb, sides, degree), &Polygon::affine(sides).unwrap(), false)
}

#[test]
fn the_deficiency_has_known_values() -> Result<()> {
    let at = |polygon: &Polygon, degree, point| {
        Scheme::new(Family::Gb, polygon.sides(), degree).blend(polygon, &Label::Centre)?.at(&point)
    };
    let triangle = Polygon::affine(3)?;
    // At the centre s = 1/2 and h = 1/3, so each side adds 10/27 at degree 3.
    assert_eq!(at(&triangle, 3, triangle.centre())?, number("-1/9"));
    assert_eq!(at(&triangle, 4, triangle.centre())?, number("-2/9"));
    assert_eq!(at(&"0,0 3,0 2,2 0,3".parse()?, 3, place("1 1"))?, number("-1/640"));
    Ok(())
}

#[test]
fn corners_have_exact_values_on_any_polygon() -> Result<()> {
    for degree in 1..=5 {
        let patch =
            Random::new(40).patch(&Scheme::new(Family::Gb, 5, degree), &IRREGULAR.parse()?, false);
        assert_eq!(patch.evaluate(&place("0 0"))?, patch.points()[degree][..3]);
    }
    Ok(())
}

#[test]
fn the_three_parts_sum_to_the_patch() -> Result<()> {
    let mut random = Random::new(41);
    let patch = gb(&mut random, 5, 6);
    let (parts, point) = (patch.gb_parts()?, random.inside(patch.polygon()));
    let all: Vec<_> = [&parts.base, &parts.interior]
        .into_iter()
        .chain(&parts.displacements)
        .map(|part| part.evaluate(&point).unwrap())
        .collect();
    assert_eq!(
        (0..3).map(|c| sum(all.iter().map(|value| value[c].clone()))).collect::<Vec<_>>(),
        patch.evaluate(&point)?
    );
    // The interior part leaves all ribbons alone, and a displacement all but its own.
    let is_flat = |part: &Patch, side: usize| {
        Ribbons::of(part).unwrap().sides()[side]
            .iter()
            .flatten()
            .all(|p| p[..3].iter().all(Number::is_zero))
    };
    assert!((0..5).all(|side| is_flat(&parts.interior, side)
        && is_flat(&parts.displacements[2], side) == (side != 2)));
    Ok(())
}

#[test]
fn the_central_point_can_interpolate_a_middle_point() -> Result<()> {
    let (mut random, middle) = (Random::new(42), numbers("1 2 3"));
    for patch in [
        gb(&mut random, 5, 3),
        gb(&mut random, 4, 4),
        random.patch(&Scheme::new(Family::Gb, 5, 4), &IRREGULAR.parse()?, true),
    ] {
        assert_eq!(patch.with_middle_point(&middle)?.evaluate(&patch.polygon().centre())?, middle);
    }
    for (sides, degree) in [(4, 5), (6, 1), (3, 2)] {
        refused(gb(&mut random, sides, degree).with_middle_point(&middle), &["no effect"]);
    }
    let given = example("five-sided-hole").patch(None, None)?;
    assert_eq!(given.with_default_centre()?, given);
    Ok(())
}

#[test]
fn reduction_undoes_elevation() -> Result<()> {
    let mut random = Random::new(43);
    for (sides, degree) in
        [3, 5].into_iter().flat_map(|sides| (1..=6).map(move |degree| (sides, degree)))
    {
        let patch = gb(&mut random, sides, degree);
        // At an odd degree the central point is not part of the grid, and is chosen anew.
        let patch = if degree % 2 == 1 { patch.with_default_centre()? } else { patch };
        assert_eq!(patch.elevate(1)?.reduce(1)?, patch, "{sides} sides, degree {degree}");
    }
    refused(gb(&mut random, 5, 5).reduce(1), &["approximate"]);
    Ok(())
}

#[test]
fn elevation_changes_the_interior_except_on_the_square() -> Result<()> {
    let mut random = Random::new(44);
    for degree in 1..=5 {
        let square = gb(&mut random, 4, degree);
        assert_eq!(
            square.elevate(2)?.evaluate(&place("1/3 1/5"))?,
            square.evaluate(&place("1/3 1/5"))?
        );
    }
    let pentagon = example("five-sided-hole").patch(None, None)?;
    assert!((1e-3..1.0).contains(&pentagon.deviation(&pentagon.elevate(1)?)?));
    let gregory = examples::patch("five-sided-hole")?;
    assert_eq!(
        gregory.elevate(2)?.evaluate(&place("1/2 1/3"))?,
        gregory.evaluate(&place("1/2 1/3"))?
    );
    assert_eq!(gregory.elevate(2)?.reduce(2)?, gregory);
    Ok(())
}

#[test]
fn ribbons_of_differing_degrees_fill_and_disagreeing_ones_are_refused() -> Result<()> {
    let Document::Ribbons(ribbons) = example("ribbons") else { panic!("these are ribbons") };
    let (polygon, families) = (
        Polygon::affine(5)?,
        [Family::Gb, Family::Gregory, Family::Kato, Family::GregoryH, Family::Shk],
    );
    for family in families {
        let patch = ribbons.fill(family, polygon.clone())?;
        assert_eq!(patch.scheme(), &Scheme::new(family, 5, 5));
        assert_eq!(patch.boundary_curve(1)?.points()[2], ribbons.sides()[1][0][2][..3]);
    }
    let mut sides = ribbons.sides().to_vec();
    sides[2][1][1][0] = sides[2][1][1][0].add(&number("1/4"))?;
    let twisted = Ribbons::rational(sides)?;
    refused(twisted.fill(Family::Gregory, polygon.clone()), &["corner 1", "twist", "(1/4, 0, 0)"]);
    assert!(twisted.fill(Family::Shk, polygon)?.scheme().twists);
    Ok(())
}

#[test]
fn a_moved_centre_is_not_reduced_away() -> Result<()> {
    for (sides, degree) in [(4, 3), (5, 3), (5, 4)] {
        let elevated = gb(&mut Random::new(7), sides, degree).elevate(1)?;
        elevated.reduce(1)?;
        refused(elevated.with_middle_point(&numbers("1 2 50"))?.reduce(1), &["no exact reduction"]);
    }
    Ok(())
}

#[test]
fn elevation_and_filling_can_keep_a_middle_point() -> Result<()> {
    for sides in 3..=6 {
        let patch = gb(&mut Random::new(8), sides, 3);
        let centre = patch.polygon().centre();
        assert_eq!(patch.elevate_keeping_middle(3)?.evaluate(&centre)?, patch.evaluate(&centre)?);
    }
    // Ribbons of a cubic patch, raised to degree 5, add nothing to its elevation in any phase.
    let (cubic, middle) = (gb(&mut Random::new(9), 5, 3), numbers("3 -2 40"));
    let ribbons = Ribbons::of(&cubic.elevate(2)?)?;
    let filled = ribbons.fill_through(&Family::Gb.into(), cubic.polygon().clone(), &middle)?;
    assert_eq!(filled, cubic.with_middle_point(&middle)?.elevate_keeping_middle(2)?);
    assert_ne!(
        filled,
        ribbons.fill(Family::Gb, cubic.polygon().clone())?.with_middle_point(&middle)?
    );
    Ok(())
}
