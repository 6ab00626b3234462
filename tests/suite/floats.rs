//! The float back end, against the exact one.

use std::collections::HashMap;

use polypatch::float::{Evaluator, Jet, Tangents, Tessellation};
use polypatch::{Family, Number, Patch, Polygon, Result, Scheme, Target, examples};

use crate::common::{Folder, Random, example, place, points, refused, schemes};

/// The random nets' largest coordinate.
const SIZE: f64 = 100.0;

fn doubles(point: &[Number; 2]) -> [f64; 2] {
    point.each_ref().map(|x| x.to_f64().unwrap())
}

fn exact(patch: &Patch, point: [f64; 2], order: usize) -> Result<Vec<Vec<Number>>> {
    patch.derivatives(&point.map(|x| Number::from_f64(x).unwrap()), order)
}

#[track_caller]
fn assert_close(found: [f64; 3], exact: &[Number], tolerance: f64, what: impl std::fmt::Debug) {
    let error =
        found.iter().zip(exact).map(|(x, y)| (x - y.to_f64().unwrap()).abs()).fold(0.0, f64::max);
    assert!(
        found.iter().all(|x| x.is_finite()) && error <= tolerance,
        "{what:?}: off by {error:e}"
    );
}

#[test]
fn positions_and_derivatives_are_accurate_for_every_scheme() -> Result<()> {
    let mut random = Random::new(70);
    for (scheme, k) in schemes().iter().zip(0..) {
        let patch = random.patch(scheme, &Polygon::affine(scheme.sides)?, k % 2 == 0);
        for patch in [patch.convert(Target::Quads)?.patches()?.remove(1), patch] {
            let point =
                doubles(&random.inside(patch.domain())).map(|x| (x * 1024.0).round() / 1024.0);
            let truth = exact(&patch, point, 2)?;
            for evaluator in [Evaluator::new(&patch)?, Evaluator::new(&patch)?.portable()] {
                let Jet { tangents: Tangents { position, du, dv, .. }, duu, duv, dvv, .. } =
                    evaluator.jet(point)?;
                assert_close(evaluator.position(point)?, &truth[0], 2e-14 * SIZE, scheme);
                [position, du, dv, duu, duv, dvv]
                    .into_iter()
                    .zip(&truth)
                    .for_each(|(found, truth)| assert_close(found, truth, 1e-11 * SIZE, scheme));
            }
        }
    }
    Ok(())
}

#[test]
fn exact_derivatives_agree_between_formulas_and_expansions() -> Result<()> {
    let patch = examples::patch("five-sided-hole")?;
    assert_eq!(exact(&patch, [0.5, 0.25], 3)?[..6], exact(&patch, [0.5, 0.25], 2)?);
    Ok(())
}

#[test]
fn corners_give_their_limits_or_a_clear_error() -> Result<()> {
    let mut random = Random::new(71);
    for family in [Family::Gb, Family::Kato] {
        let patch = random.patch(&Scheme::new(family, 5, 3), &Polygon::inscribed(5)?, false);
        let gregory = patch.read_as(Family::Gregory)?;
        for patch in [patch.convert(Target::Tensor)?.patches()?.remove(0), patch] {
            let (evaluator, corner) = (Evaluator::new(&patch)?, &patch.domain().vertices()[1]);
            let (truth, mut found) = (gregory.derivatives(corner, 1)?, [Tangents::default()]);
            evaluator.tangents(&[doubles(corner)], &mut found)?;
            [found[0].position, found[0].du, found[0].dv]
                .into_iter()
                .zip(&truth)
                .for_each(|(found, truth)| assert_close(found, truth, 1e-11, family));
            assert_close(evaluator.position(doubles(corner))?, &truth[0], 2e-14 * SIZE, family);
            refused(evaluator.jet(doubles(corner)), &["order 2", "direction of approach"]);
        }
    }
    Ok(())
}

#[test]
fn accuracy_holds_right_next_to_a_singular_corner() -> Result<()> {
    let patch = Random::new(72).patch(&Scheme::new(Family::Gb, 6, 3), &Polygon::affine(6)?, false);
    let evaluator = Evaluator::new(&patch)?;
    for distance in [1e-2, 1e-4, 1e-7, 1e-11] {
        let point = [1.0 - distance, 0.5 + distance / 3.0];
        let truth = exact(&patch, point, 2)?;
        assert_close(evaluator.position(point)?, &truth[0], 2e-14 * SIZE, distance);
        assert_close(evaluator.jet(point)?.duv, &truth[4], 1e-9 * SIZE, distance);
    }
    Ok(())
}

#[test]
fn the_sphere_has_its_normal_and_curvatures() -> Result<()> {
    let jet = Evaluator::new(&examples::patch("sphere-triangle")?)?.jet([0.4, 0.6])?;
    assert!(
        jet.tangents
            .normal()?
            .iter()
            .zip(jet.tangents.position)
            .all(|(normal, position)| (normal - position).abs() < 1e-14)
    );
    assert!(
        (jet.mean_curvature()? + 1.0).abs() < 1e-13
            && (jet.gaussian_curvature()? - 1.0).abs() < 1e-13
    );
    refused(Tangents::default().normal(), &["no normal"]);
    Ok(())
}

#[test]
fn outside_points_and_poles_are_refused() -> Result<()> {
    let patch = examples::patch("dome")?;
    refused(Evaluator::new(&patch)?.position([0.0, 0.0]), &["(0, 0)", "outside"]);
    refused(Evaluator::new(&patch)?.position([f64::NAN, 0.5]), &["not finite"]);
    assert_close(
        Evaluator::new(&patch)?.allow_outside().position([0.0, 0.0])?,
        &exact(&patch, [0.0, 0.0], 0)?[0],
        1e-12,
        "outside",
    );
    let pole = Patch::rational(
        Scheme::tensor(1, 0),
        Polygon::affine(4)?,
        crate::common::points("1 1, 1 -1"),
    )?;
    refused(Evaluator::new(&pole)?.position([0.5, 0.5]), &["pole"]);
    Ok(())
}

#[test]
fn a_batch_is_its_points_one_by_one() -> Result<()> {
    let evaluator = Evaluator::new(&example("five-sided-hole").patch(None, None)?)?;
    let points: Vec<_> =
        (0..10_001).map(|k| [0.2 + f64::from(k) * 7e-5, 0.5 + f64::from(k % 7) * 1e-2]).collect();
    let mut positions = vec![[0.0; 3]; points.len()];
    evaluator.positions(&points, &mut positions)?;
    assert!(
        [0, 63, 64, 4095, 4096, 10_000]
            .iter()
            .all(|&k| evaluator.position(points[k]).unwrap() == positions[k])
    );
    refused(evaluator.positions(&points, &mut positions[1..]), &["room for 10000"]);
    Ok(())
}

/// Euler's characteristic and the number of boundary edges, for a mesh whose triangles all face one way.
fn topology(mesh: &Tessellation) -> (i64, usize) {
    let mut edges = HashMap::new();
    for [a, b, c] in mesh.triangles() {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| {
            assert!(edges.insert(edge, ()).is_none() && edge.0 < mesh.vertex_count())
        });
    }
    assert_eq!(edges.len(), 3 * mesh.triangle_count());
    let open = edges.keys().filter(|(a, b)| !edges.contains_key(&(*b, *a))).count();
    ((mesh.vertex_count() + mesh.triangle_count()) as i64 - (edges.len() + open) as i64 / 2, open)
}

#[test]
fn meshes_are_watertight_across_patches() -> Result<()> {
    let prism = crate::surfaces::mesh("prism").spline(2, 0, None)?;
    assert_eq!(topology(&Tessellation::new(prism.patches(), 5)?), (2, 0));
    assert_eq!(topology(&Tessellation::new(prism.patches(), 1)?), (2, 0));
    let hole = examples::patch("five-sided-hole")?;
    assert_eq!(topology(&Tessellation::new(&hole.convert(Target::Quads)?.patches()?, 4)?), (1, 40));
    assert_eq!(topology(&Tessellation::new(&[hole], 4)?), (1, 20));
    assert_eq!(
        topology(&Tessellation::new(
            &[example("warren-hexagon").patch(None, Some(Family::Warren))?],
            4
        )?),
        (1, 36)
    );
    Ok(())
}

#[test]
fn triangles_and_normals_face_outwards() -> Result<()> {
    let mesh = Tessellation::new(crate::surfaces::mesh("cube").spline(3, 0, None)?.patches(), 3)?;
    let (mut vertices, mut corners) = (Vec::new(), Vec::new());
    mesh.for_each_vertex(|batch| {
        vertices.extend_from_slice(batch);
        Ok(())
    })?;
    mesh.for_each_triangle(|batch| {
        corners.extend_from_slice(batch);
        Ok(())
    })?;
    assert!(
        vertices
            .iter()
            .all(|vertex| (0..3).map(|c| vertex.position[c] * vertex.normal[c]).sum::<f64>() > 5.0)
    );
    for (triangle, [a, b, c]) in mesh.triangles().zip(corners) {
        assert!((0..3).all(|k| (vertices[triangle[1]].position[k] - b[k]).abs() < 1e-13));
        assert!(
            (0..3)
                .map(|k| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]))
                .sum::<f64>()
                > 0.0
        );
    }
    Ok(())
}

#[test]
fn a_collapsed_side_has_its_limit_normal_and_no_flat_triangles() -> Result<()> {
    let square = Polygon::inscribed(4)?;
    let net = points("0 0 2, 0 0 2, 1 0 2, 0 1 2, 2 0 0, 0 2 0");
    let cap = Patch::new(Scheme::tensor(2, 1), square.clone(), &net)?;
    for at in ["0 0", "0 1/3", "0 1"] {
        let normal = cap.normal(&place(at))?;
        assert!(normal[0].is_zero() && normal[1].is_zero() && normal[2] > Number::zero());
    }
    let folder = Folder::empty();
    polypatch::format::Document::Patch(cap.clone())
        .save(folder.path().join("cap.json"), &Default::default())?;
    assert_eq!(folder.json(0, "eval cap.json --at 0,0.5 --normal")["normal"][0][2], 1.0);
    Tessellation::new(&[cap], 5)?.for_each_triangle(|triangles| {
        assert!(triangles.iter().all(|[a, b, c]| a != b && b != c && a != c));
        Ok(())
    })?;
    for singular in ["(u, (2*v - 1)^2, 0)", "((2*u - 1), (2*v - 1)^2, (2*u - 1)*(2*v - 1))"] {
        let patch = Patch::from_polynomial(
            &polypatch::Polynomial::parse(singular, &["u", "v"])?,
            &square,
            2,
        )?;
        refused(patch.normal(&place("1/2 1/2")), &["no limit"]);
    }
    Ok(())
}
