//! Domains and their coordinates.

use polypatch::float::Evaluator;
use polypatch::{Coordinates, Family, Number, Patch, Polygon, Result, Scheme};

use crate::common::{IRREGULAR, number, place, refused};

#[test]
fn the_inscribed_polygon_is_equation_1() -> Result<()> {
    for (n, conductor) in [(3, 12), (5, 20), (6, 12), (7, 28), (8, 8), (12, 12), (17, 68)] {
        let polygon = Polygon::inscribed(n)?;
        assert_eq!(polygon.field().conductor(), conductor);
        for (i, [x, y]) in polygon.vertices().iter().enumerate() {
            let (sin, cos) = (std::f64::consts::TAU * i as f64 / n as f64).sin_cos();
            assert!(
                (x.to_f64()? - (1.0 + cos) / 2.0).abs() + (y.to_f64()? - (1.0 + sin) / 2.0).abs()
                    < 2e-15
            );
        }
    }
    assert_eq!(Polygon::inscribed(4)?.to_string(), "(0, 0) (1, 0) (1, 1) (0, 1)");
    Ok(())
}

#[test]
fn the_affine_polygon_is_regular_in_the_unit_square_over_the_small_field() -> Result<()> {
    for n in 3..=14 {
        let polygon = Polygon::affine(n)?;
        assert!(
            polygon.is_regular()
                && polygon.within_unit_square() == polygon
                && Polygon::new(polygon.vertices()).is_ok()
        );
        assert_eq!(polygon.field().conductor(), if [3, 4, 6].contains(&n) { 1 } else { n as u32 });
    }
    assert!(!IRREGULAR.parse::<Polygon>()?.is_regular());
    refused(Polygon::affine(2), &["at least 3"]);
    refused(Polygon::inscribed(5000), &["limit"]);
    Ok(())
}

#[test]
fn bad_polygons_are_refused_with_the_vertex() {
    for (vertices, words) in [
        ("0,0 4,0 1,1 0,4", ["vertex 2 (1, 1)", "reflex"]),
        ("0,0 4,0 4,0 0,4", ["vertex 2", "repeats vertex 1"]),
        ("0,0 2,0 4,0 0,4", ["vertex 1", "collinear"]),
        ("0,0 0,1 1,0", ["clockwise", "counter-clockwise"]),
        ("0,0 5,3 -1,2 4,0 2,5", ["crosses itself", "vertex"]),
        ("0,0 1,0 1", ["vertex 2", "x,y"]),
    ] {
        refused(vertices.parse::<Polygon>(), &words);
    }
}

#[test]
fn wachspress_coordinates_have_their_boundary_values() -> Result<()> {
    for polygon in [Polygon::inscribed(7)?, IRREGULAR.parse()?] {
        let (coordinates, n) = (Coordinates::new(&polygon), polygon.sides());
        let mut scheme = Scheme::new(Family::SPatch, n, 1);
        scheme.coordinates = "wachspress".parse().ok();
        let first: Vec<_> = (0..n).map(|k| vec![Number::from(u32::from(k == 0))]).collect();
        let evaluator = Evaluator::new(&Patch::new(scheme, polygon.clone(), &first)?)?;
        for (i, vertex) in polygon.vertices().iter().enumerate() {
            let middle = [0, 1].map(|c| {
                vertex[c]
                    .add(&polygon.vertices()[(i + 1) % n][c])
                    .unwrap()
                    .mul(&number("1/2"))
                    .unwrap()
            });
            for (point, expected) in [
                (vertex, if i == 0 { "1" } else { "0" }),
                (&middle, if i == 0 || i == n - 1 { "1/2" } else { "0" }),
            ] {
                assert_eq!(coordinates.wachspress(0).at(point)?, number(expected));
                assert!(
                    (evaluator.position([point[0].to_f64()?, point[1].to_f64()?])?[0]
                        - number(expected).to_f64()?)
                    .abs()
                        < 1e-15
                );
            }
        }
    }
    Ok(())
}

#[test]
fn rotations_are_exact_and_enlarging_does_the_least() -> Result<()> {
    let pentagon = Polygon::inscribed(5)?;
    assert_eq!(pentagon.rotated(&"72".parse()?)?.vertices()[0], pentagon.vertices()[1]);
    assert_eq!(
        pentagon.rotated(&"7.5".parse()?)?.rotated(&"82.5".parse()?)?.vertices()[0],
        place("1/2 1")
    );
    assert!(
        (3..=7)
            .all(|n| Polygon::inscribed(n).unwrap().enlarged() == Polygon::inscribed(n).unwrap())
    );
    assert!(Polygon::inscribed(8)?.enlarged().vertices()[0][0] > Number::one());
    Ok(())
}
