//! Starter nets.

use itertools::iproduct;
use polypatch::float::Evaluator;
use polypatch::{Family, Number, Patch, Polygon, Result, SchemeKind};

use crate::common::Folder;

/// Places on the way from the centre to points all round the boundary.
fn places(polygon: &Polygon) -> Vec<[f64; 2]> {
    let corners: Vec<_> =
        polygon.vertices().iter().map(|own| own.each_ref().map(|x| x.to_f64().unwrap())).collect();
    let n = corners.len();
    let centre = [0, 1].map(|c| corners.iter().map(|own| own[c]).sum::<f64>() / n as f64);
    let place = |(i, t, r): (usize, f64, f64)| {
        [0, 1].map(|c| {
            (1.0 - r) * centre[c] + r * ((1.0 - t) * corners[i][c] + t * corners[(i + 1) % n][c])
        })
    };
    iproduct!(0..n, [0.0, 0.1, 0.25, 0.5, 0.75, 0.9], [0.0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.98])
        .map(place)
        .collect()
}

#[test]
fn no_dome_folds() -> Result<()> {
    let families =
        Family::ALL.iter().filter(|&&own| own != Family::File).map(|&own| SchemeKind::from(own));
    let files = SchemeKind::parse(polypatch::examples::file("hole")?.1)?;
    let mut count = 0;
    for (kind, sides, degree) in iproduct!(families.chain([files]), 3..=8, 1..=6) {
        let Some(scheme) =
            kind.scheme_with_sides(Some(sides), degree).ok().filter(|own| own.labels().is_ok())
        else {
            continue;
        };
        let polygon = scheme.polygon()?;
        let dome = Patch::dome(&scheme, &polygon)?;
        let is_near = |x: &Number| x.abs() < Number::from(6);
        assert!(dome.points().iter().flatten().all(is_near), "the net of the {scheme} is wild");
        let (evaluator, places) = (Evaluator::new(&dome)?, places(&polygon));
        let mut tangents = vec![Default::default(); places.len()];
        evaluator.tangents(&places, &mut tangents)?;
        for (at, place) in tangents.iter().zip(&places) {
            let ([x, y, z], up) = (at.position, at.normal()?[2]);
            assert!(
                up > 0.1 && x.hypot(y) < 5.1 && (-0.1..4.5).contains(&z),
                "{scheme} at {place:?}: {up}, {z}"
            );
        }
        count += 1;
    }
    assert!(count > 380, "{count}");
    Ok(())
}

#[test]
fn a_toric_dome_has_each_integer_point_of_its_polygon() {
    for (polygon, count) in [("0,0 3,0 3,1 0,1", 8), ("0,0 2,0 0,2", 6), ("0,0 1,0 1,1 0,1", 4)] {
        let net =
            Folder::empty().json(0, &format!("net dome toric --polygon \"{polygon}\" --degree 1"));
        assert_eq!(net["points"].as_array().unwrap().len(), count);
    }
}
