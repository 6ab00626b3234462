//! Patches from base points.

use itertools::Itertools;
use polypatch::format::{Document, Format};
use polypatch::{Continuity, Family, JoinOptions, Patch, Polygon, Result, Scheme, Target};

use crate::common::{Random, example, numbers, points, refused, snapshot, text, written};

fn hexagon() -> Patch {
    example("warren-hexagon").patch(None, Some(Family::Warren)).unwrap()
}

#[test]
fn zero_weights_give_the_cuts_and_the_newton_polygon() -> Result<()> {
    let patch = hexagon();
    assert_eq!(patch.scheme(), &Scheme::warren(6, &[2, 2, 2]));
    assert_eq!(
        patch.newton_polygon()?.iter().join(" "),
        "[2,0,4] [4,0,2] [4,2,0] [2,4,0] [0,4,2] [0,2,4]"
    );
    assert_eq!(
        Document::parse(&written(&Document::Patch(patch.clone()), Format::Sp), Format::Sp)?,
        example("warren-hexagon")
    );
    // The degree-6 example's blend of the middle point is 3/23 at the centre.
    assert_eq!(patch.evaluate(&patch.polygon().centre())?, numbers("0 0 90/23"));
    snapshot!("warren-hexagon", Document::Patch(patch).summary().to_string());
    Ok(())
}

#[test]
fn triangles_and_squares_give_three_to_eight_sides() -> Result<()> {
    for sides in 3..=8 {
        let scheme = Scheme::warren(3, &Scheme::cuts_for_sides(sides));
        let patch = Random::new(50).patch(&scheme, &Polygon::affine(scheme.sides)?, true);
        let ends: Vec<_> = (0..patch.boundary_count())
            .map(|side| {
                [0, 1].map(|t| patch.boundary_curve(side).unwrap().evaluate(&[t.into()]).unwrap())
            })
            .collect();
        assert!(
            ends.len() == sides && ends.iter().circular_array_windows().all(|[a, b]| a[1] == b[0])
        );
        assert!(patch.convert(Target::Quads)?.weights.is_positive());
        assert_eq!(patch.elevate(1)?.scheme().cuts, scheme.cuts);
    }
    Ok(())
}

#[test]
fn a_base_point_names_its_curve() -> Result<()> {
    let patch = hexagon();
    refused(
        patch.evaluate(&patch.polygon().vertices()[0]),
        &["vertex 0 is a base point", "side 1", "degree 2", "(12, -7, 0)"],
    );
    refused(
        polypatch::float::Evaluator::new(&patch)?.position([1.0, 0.5]),
        &["vertex 0 is a base point", "side 1"],
    );
    refused(patch.uncut()?.evaluate(&patch.polygon().vertices()[0]), &["base point"]);
    refused(Scheme::warren(4, &[2, 2, 0]).labels(), &["cuts 2 and 2", "degree 4"]);
    Ok(())
}

#[test]
fn the_quadratic_example_gains_a_factor_2() -> Result<()> {
    let table = Scheme::warren(2, &[0, 0, 1]).coefficients(&Polygon::affine(3)?, Target::Tensor)?;
    assert_eq!(table.pieces[0].weights.points(), points("1, 1, 1, 1/2, 1/2, 1/2"));
    snapshot!("warren-quadratic", text(&Document::Table(table), Format::Text));
    Ok(())
}

#[test]
fn the_test_on_control_rows_agrees_with_the_tangent_planes() -> Result<()> {
    let mut random = Random::new(51);
    let triangle = random.patch(&Scheme::new(Family::SPatch, 3, 3), &Polygon::affine(3)?, true);
    let smooth = triangle.join(1, &JoinOptions::new(3, Continuity::G1))?.patch;
    let mut net = smooth.points().to_vec();
    net[4] = numbers("1 2 3 20");
    let creased = Patch::rational(smooth.scheme().clone(), smooth.polygon().clone(), net)?;
    for (other, expected) in [(&smooth, true), (&creased, false)] {
        assert_eq!(triangle.shares_tangent_planes(1, other, 0)?.is_proved(), expected);
        assert_eq!(triangle.meets(1, other, 0, Continuity::G1)?.is_proved(), expected);
    }
    Ok(())
}

#[test]
fn gregorys_corner_has_a_tangent_plane_but_no_twist() -> Result<()> {
    let triangle =
        Random::new(52).patch(&Scheme::new(Family::SPatch, 3, 3), &Polygon::affine(3)?, false);
    let (corner, vertex) = (
        triangle.with_twists(2, [&numbers("1 0 0"), &numbers("0 1 0")])?.uncut()?,
        &triangle.polygon().vertices()[2],
    );
    assert_eq!(corner.derivatives(vertex, 1)?, triangle.derivatives(vertex, 1)?);
    refused(corner.derivatives(vertex, 2), &["order 2", "direction of approach"]);
    Ok(())
}
