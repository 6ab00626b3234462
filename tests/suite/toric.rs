//! Toric patches.

use polypatch::Continuity::{C, G1};
use polypatch::format::{Document, Format};
use polypatch::{Family, Patch, Polygon, Result, Scheme, Target, examples};

use crate::common::{Random, example, numbers, place, points, refused, written};

#[test]
fn the_square_of_degree_1_is_bilinear_and_the_triangle_of_degree_2_quadratic() -> Result<()> {
    let (mut random, at) = (Random::new(1), place("1/3 1/5"));
    let square = random.patch(&Scheme::new(Family::Toric, 4, 1), &Polygon::inscribed(4)?, true);
    assert_eq!(square.evaluate(&at)?, square.with_scheme(Scheme::tensor(1, 1))?.evaluate(&at)?);
    let triangle = random.patch(&Scheme::new(Family::Toric, 3, 2), &"0,0 2,0 0,2".parse()?, true);
    let order = [0, 3, 1, 5, 4, 2].map(|k| triangle.points()[k].clone()).into();
    let bezier =
        Patch::rational(Scheme::new(Family::SPatch, 3, 2), triangle.polygon().clone(), order)?;
    assert_eq!(triangle.evaluate(&at)?, bezier.evaluate(&at)?);
    Ok(())
}

#[test]
fn a_trp_file_reads_back_and_converts() -> Result<()> {
    let (document, patch) = (example("toric-pentagon"), examples::patch("toric-pentagon")?);
    assert_eq!(patch.points()[4], numbers("8 8 8 2"));
    for format in [Format::Trp, Format::Json] {
        assert_eq!(Document::parse(&written(&document, format), format)?, document);
    }
    let tensor = patch.convert(Target::Tensor)?.pieces.remove(0).net;
    assert_eq!(tensor.evaluate(&place("1/2 1/4"))?, patch.evaluate(&place("1 1/2"))?);
    let text = examples::file("toric-pentagon")?.1;
    refused(
        Document::parse(text.replace("2 1  8", "2 2  8").as_bytes(), Format::Trp),
        &["line 16", "outside"],
    );
    refused(
        Document::parse(text.replace("\n8\n", "\n9\n").as_bytes(), Format::Trp),
        &["8 integer points"],
    );
    Ok(())
}

#[test]
fn an_uneven_side_is_no_gap() -> Result<()> {
    let patch = examples::patch("toric-pentagon")?;
    // Side 1 has the points (0, 0, 0), (4, 0, 1) and (8, 0, 0), and is not run through evenly.
    assert_ne!(patch.evaluate(&place("1 0"))?[0], 4.into());
    let strip = |outer: &str| {
        let [a, b, c] = points(outer).try_into().unwrap();
        let net = vec![a, numbers("0 0 0 1"), b, numbers("4 0 1 1"), c, numbers("8 0 0 1")];
        Patch::rational(Scheme::tensor(2, 1), Polygon::inscribed(4)?, net)
    };
    // In homogeneous points, a multiple of the boundary less the toric patch's second row.
    let smooth = strip("0 -8 -2 1, 8 -4 -1 2, 16 -4 0 2")?;
    assert!(
        patch.meets(1, &smooth, 3, G1)?.is_proved() && smooth.meets(3, &patch, 1, G1)?.is_proved()
    );
    assert!(patch.meets(1, &smooth, 3, C(1))?.reason.contains("different speeds"));
    let creased = strip("0 -8 -2 1, 8 -4 5 2, 16 -4 0 2")?;
    assert!(
        patch.meets(1, &creased, 3, C(0))?.is_proved()
            && !patch.meets(1, &creased, 3, G1)?.is_proved()
    );
    Ok(())
}
