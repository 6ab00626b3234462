//! G2 between two patches, and the scheme `gregory-g2`.

use polypatch::prove::Outcome::{Proved, Refuted, Undecided};
use polypatch::{Continuity, Family, Number, Patch, Polygon, Result, Scheme, Surface, Target};

use crate::common::{Folder, Random, tensor};

/// Two pieces of one graph, in parameters that agree only on the seam. A term across it then spoils one order.
#[test]
fn pieces_of_one_surface_are_g2_in_any_parameters() -> Result<()> {
    let mut random = Random::new(2);
    for _ in 0..6 {
        let [a, b, c, d, e] = [(); 5].map(|()| 1 + random.below(5));
        let piece = |x: &str, y: &str, more: &str| {
            tensor(&format!(
                "({x}, {y}, {a}*({x})^2 - {b}*({x})*({y}) + {c}*({y})^2 + ({y})*({x})^2 + {more})"
            ))
        };
        let first = piece("u + u*v", "v + v^2", "0");
        let second =
            |more: &str| piece(&format!("u + {d}*u^2*v - v^2"), &format!("-v*(1 + {e}*u)"), more);
        for (more, expected) in [
            ("v^3", [Proved; 2]),
            ("1e-30*u*(1 - u)*v^2", [Proved, Refuted]),
            ("u*(1 - u)*v", [Refuted; 2]),
        ] {
            let outcome =
                |continuity| first.meets(1, &second(more), 1, continuity).unwrap().outcome;
            assert_eq!([Continuity::G1, Continuity::G2].map(outcome), expected, "{more}");
        }
    }
    Ok(())
}

#[test]
fn g2_needs_the_regularity_of_g1() -> Result<()> {
    let meets = |text: &str| tensor("(u, v, v^2)").meets(1, &tensor(text), 1, Continuity::G2);
    assert_eq!(meets("(u, -(2*u - 1)^2*v, (2*u - 1)^4*v^2)")?.outcome, Undecided);
    assert_eq!(meets("(u, -(2*u - 1)^2*v, v^2)")?.outcome, Refuted);
    assert_eq!(meets("(u, -v^3, v^6)")?.outcome, Undecided);
    assert_eq!(meets("(u, v, v^2)")?.outcome, Refuted);
    let flatter = meets("(u, -2*v, v^2)")?;
    assert!(flatter.details[1].ends_with("about 2 and 0.5, which differ by 1.5"), "{flatter}");
    Ok(())
}

#[test]
fn the_pieces_of_any_patch_are_g2_and_a_spline_is_not() -> Result<()> {
    let patch =
        Random::new(3).patch(&Scheme::new(Family::SPatch, 3, 2), &Polygon::affine(3)?, true);
    let pieces = Surface::new(patch.convert(Target::Quads)?.patches()?)?;
    let seams = pieces.seams()?.0;
    let verdicts = pieces.check_all(&seams, Continuity::G2, &|| ())?;
    assert!(seams.len() == 3 && verdicts.iter().all(|own| own.is_proved()));
    let folder = Folder::new();
    // Mirror images with one tangent plane bend alike, and the cube's patches are such.
    folder.run(0, "spline cube.obj --order 2 -o cube.json");
    folder.run(0, "join --check cube.json --continuity G2");
    folder.write(
        "skew.obj",
        polypatch::examples::file("cube")?.1.replace("v 10 10 10", "v 13 11 17"),
    );
    folder.run(0, "spline skew.obj --order 2 -o skew.json");
    folder.run(0, "join --check skew.json --continuity G1");
    folder.run(1, "join --check skew.json --continuity G2");
    Ok(())
}

/// A toric patch on a rectangle or a triangle is a Bézier patch, whose other half is known.
#[test]
fn a_toric_side_is_compared_to_second_order() -> Result<()> {
    let bowl = tensor("(u, v, u^2 + u*v + v^2)");
    let toric = Scheme::new(Family::Toric, 4, 2);
    // The toric basis has binomial coefficients only along the sides, so a weight brings the inner one.
    let weighted =
        bowl.points().iter().zip([1, 1, 1, 1, 4, 1, 1, 1, 1]).map(|(point, weight)| {
            point.iter().map(|x| x.mul(&weight.into())).collect::<Result<_>>()
        });
    let toric = Patch::rational(toric.clone(), toric.polygon()?, weighted.collect::<Result<_>>()?)?;
    let side = (0..4)
        .find(|&side| toric.meets(side, &bowl, 1, Continuity::C(0)).unwrap().is_proved())
        .unwrap();
    let meets =
        |text: &str| toric.meets(side, &tensor(text), 1, Continuity::G2).map(|own| own.outcome);
    assert_eq!(
        [meets("(u, -v, u^2 - u*v + v^2)")?, meets("(u, -v, u^2 - u*v)")?],
        [Proved, Refuted]
    );
    Ok(())
}

#[test]
fn gregory_g2_is_g2_and_converts_exactly() -> Result<()> {
    let folder = Folder::new();
    folder.run(0, "verify g2 --scheme gregory-g2 --sides 4..6 --degree 5");
    let (mut random, polygon) = (Random::new(4), Polygon::affine(5)?);
    let patch = random.patch(&Scheme::new(Family::GregoryG2, 5, 5), &polygon, false);
    let quads = patch.convert(Target::Quads)?;
    assert!(quads.pieces.iter().all(|piece| piece.net.degrees() == [27, 27]));
    assert_eq!(
        quads.patches()?[0].evaluate(&[0.into(), 0.into()])?,
        patch.evaluate(&polygon.vertices()[0])?
    );
    assert_eq!(patch.derivatives(&polygon.vertices()[0], 3)?.len(), 10);
    Ok(())
}

#[test]
fn the_quick_proof_of_g2_between_tensor_products_agrees_with_the_general_one() -> Result<()> {
    let mut random = Random::new(31);
    let mut proofs = 0;
    for (mine, theirs) in itertools::iproduct!(1..=3, 1..=3, 0..4).map(|(a, b, _)| (a, b)) {
        // Heights across the seam u = 0, whose rows mirror each other and may have one second difference.
        let mut height = || Number::from(random.below(3));
        let rows: Vec<[_; 2]> = (0..3).map(|_| [height(), height()]).collect();
        let bump = Number::from(random.below(2));
        let patch = |degree: usize, sense: i32| -> Result<Patch> {
            let point = |(i, j): (usize, usize)| -> Result<Vec<Number>> {
                let x = Number::from(sense * i as i32);
                let bend = if sense < 0 { rows[j][1].add(&bump)? } else { rows[j][1].clone() };
                let z = x.mul(&rows[j][0])?.add(&bend.mul(&(i * i.saturating_sub(1)).into())?)?;
                Ok(vec![x, j.into(), z])
            };
            let points: Vec<_> =
                itertools::iproduct!(0..=degree, 0..3).map(point).collect::<Result<_>>()?;
            Patch::new(Scheme::tensor(degree, 2), Polygon::inscribed(4)?, &points)
        };
        let surface = Surface::new(vec![patch(mine, 1)?, patch(theirs, -1)?])?;
        let (seams, g2) = (surface.seams()?.0, Continuity::G2);
        let quick = surface.check_all(&seams, g2, &|| ())?.remove(0);
        assert_eq!(quick.outcome, surface.check(seams[0], g2)?.outcome, "{mine} {theirs} {rows:?}");
        proofs += usize::from(quick.reason.contains("agree to second order"));
    }
    assert!((1..8).contains(&proofs), "{proofs}");
    Ok(())
}
