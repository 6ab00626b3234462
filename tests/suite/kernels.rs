//! The basis as an array, and the requests for source code. Other compilers run that in `tests/readers`.

use polypatch::float::{Blends, Evaluator};
use polypatch::{Family, Number, Polygon, Result, Scheme};

use crate::common::{Folder, Random, refused};

#[test]
fn the_basis_times_a_net_is_the_patch() -> Result<()> {
    let mut random = Random::new(30);
    for (family, sides, degree) in
        [(Family::Gregory, 5, 3), (Family::Gb, 6, 4), (Family::SPatch, 4, 3), (Family::Kato, 3, 3)]
    {
        let (scheme, polygon) = (Scheme::new(family, sides, degree), Polygon::inscribed(sides)?);
        let (patch, blends) =
            (random.patch(&scheme, &polygon, false), Blends::new(&scheme, &polygon)?);
        let rough = |x: &Number| x.to_f64().unwrap();
        let size = patch.points().iter().flatten().map(|x| rough(x).abs()).fold(0.0, f64::max);
        let (evaluator, count) = (Evaluator::new(&patch)?, blends.count());
        let sum = |row: &[f64], c: usize| {
            row.iter().zip(patch.points()).map(|(x, point)| x * rough(&point[c])).sum::<f64>()
        };
        let corner = polygon.vertices()[1].each_ref().map(rough);
        let inside = (0..20).map(|_| random.inside(&polygon).each_ref().map(rough));
        for place in inside.chain([corner, corner.map(|x| x + 1e-9 * (0.5 - x))]) {
            let (values, mut tangents) = (blends.values(&[place], 1)?, [Default::default()]);
            evaluator.tangents(&[place], &mut tangents)?;
            let expected = [evaluator.position(place)?, tangents[0].du, tangents[0].dv];
            for (row, expected) in values.chunks(count).zip(expected) {
                assert!(
                    (0..3).all(|c| (sum(row, c) - expected[c]).abs() < 1e-10 * size),
                    "{scheme} at {place:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn the_basis_refuses_what_it_cannot_give() -> Result<()> {
    let blends = Blends::new(&Scheme::new(Family::SPatch, 4, 1), &Polygon::affine(4)?)?;
    refused(blends.values(&[[9.0, 9.0]], 0), &["outside"]);
    refused(blends.values(&[[f64::NAN, 0.0]], 0), &["not finite"]);
    refused(blends.values(&[], 3), &["0, 1 or 2"]);
    assert!(
        (blends.allow_outside().values(&[[9.0, 9.0]], 0)?.iter().sum::<f64>() - 1.0).abs() < 1e-9
    );
    Ok(())
}

#[test]
fn the_command_and_a_study_write_the_same_code() {
    let folder = Folder::new();
    let code = folder.run(0, "code spatch --sides 4 --degree 1 --language rust").0;
    folder.write(
        "study.toml",
        "title = 'Code'\n[[section]]\ncode = 'spatch'\nsides = 4\ndegree = 1\nlanguage = 'rust'",
    );
    folder.run(0, "report study.toml");
    assert!(
        folder.read("reports/study.md").contains(code.split_once("pub const").unwrap().1.trim())
    );
    assert!(folder.run(2, "code gb --sides 5 --degree 3 -o gb.java").1.contains("--language"));
    let far = "code gb --degree 3 --polygon \"1e7,0 10000003,0 10000003,2 1e7,1\" --language wgsl";
    assert!(folder.run(2, far).1.contains("single precision"));
    assert!(folder.run(2, "code gb --sides 5 --degree 3 --derivatives 3").1.contains("0, 1 or 2"));
}
