//! B-splines within a proved bound, holes as models have them, and lists of Bézier patches.

use itertools::Itertools;
use polypatch::format::{Document, Format};
use polypatch::prove::Verdict;
use polypatch::{
    Family, Number, Nurbs, NurbsFace, NurbsOptions, Patch, Polygon, Result, Scheme, Surface,
    examples,
};

use crate::common::{Folder, Random, number, place, points, refused};

fn within(tolerance: &str, degree: usize) -> NurbsOptions {
    let mut options = NurbsOptions::default();
    (options.tolerance, options.degree) = (tolerance.parse().ok(), degree);
    options
}

fn distance(patch: &Patch, face: &NurbsFace, at: &[Number; 2]) -> Result<f64> {
    let wanted = patch.evaluate(&face.chart().evaluate(at)?.try_into().unwrap())?;
    let found = face.patch_at(at)?.evaluate(at)?;
    let gaps = wanted.iter().zip(&found).map(|(a, b)| a.sub(b).unwrap().to_f64().unwrap());
    Ok(gaps.fold(0.0, f64::hypot))
}

/// The largest distance at some parameters, from exact values of both surfaces.
fn error(patch: &Patch, nurbs: &Nurbs, parameters: &[[Number; 2]]) -> Result<f64> {
    let mut largest = 0.0_f64;
    for (face, at) in nurbs.faces.iter().cartesian_product(parameters) {
        largest = largest.max(distance(patch, face, at)?);
    }
    Ok(largest)
}

fn grid() -> Vec<[Number; 2]> {
    let values = ["1/300", "1/23", "3/10", "4/7", "14/15"].map(number);
    values.iter().cloned().cartesian_product(values.clone()).map(Into::into).collect()
}

#[test]
fn the_bound_holds_and_is_close() -> Result<()> {
    let gb = Document::parse(examples::file("five-sided-hole")?.1.as_bytes(), Format::Gbp)?
        .only_patch()?;
    let others = [
        examples::patch("sphere-triangle")?,
        examples::patch("warren-hexagon")?.read_as(Family::Warren)?,
        examples::patch("toric-pentagon")?,
    ];
    for (patch, degree) in
        [gb.read_as(Family::Kato)?, gb].into_iter().chain(others).cartesian_product([3, 5])
    {
        let nurbs = patch.to_nurbs(&within("1e-4", degree))?;
        let sampled = error(&patch, &nurbs, &grid())?;
        assert!(
            sampled <= nurbs.bound && nurbs.bound <= 1e-4,
            "{}: {sampled} {}",
            patch.scheme(),
            nurbs.bound
        );
        assert!(
            nurbs.bound < 20.0 * sampled + 1e-12 && nurbs.angle <= 0.1,
            "{}: {sampled} {}",
            patch.scheme(),
            nurbs.bound
        );
        assert!(nurbs.faces.iter().flat_map(|face| face.degrees()).all(|own| own <= degree));
    }
    Ok(())
}

#[test]
fn pieces_in_doubles_keep_the_bound() -> Result<()> {
    for order in [2, 3] {
        let patch = Patch::dome(&Scheme::new(Family::Shk, 12, order), &Polygon::affine(12)?)?;
        let mut net = patch.points().to_vec();
        net[3][2] = number("1/3");
        let patch = Patch::rational(patch.scheme().clone(), patch.polygon().clone(), net)?;
        let nurbs = patch.to_nurbs(&within("1e-4", 5))?;
        assert!(
            error(&patch, &nurbs, &["1/7 2/5", "5/6 9/10", "0 1/3"].map(place))? <= nurbs.bound
        );
    }
    Ok(())
}

#[test]
fn weights_that_span_hundreds_of_powers_of_ten_have_a_bound() -> Result<()> {
    let patch = Patch::dome(&Scheme::new(Family::Shk, 44, 3), &Polygon::affine(44)?)?;
    let mut options = within("1", 5);
    options.angle = 90.0;
    let nurbs = patch.to_nurbs(&options)?;
    assert!(nurbs.faces.len() == 44 && nurbs.bound <= 1.0);
    let (face, at) = (&nurbs.faces[7], place("1/2 1/2"));
    assert!(distance(&patch, face, &at)? <= nurbs.bound);
    Ok(())
}

fn fillets() -> Result<Vec<Patch>> {
    Document::parse(examples::file("fillets")?.1.as_bytes(), Format::Json)?.patches()
}

#[test]
fn circles_stay_exact_and_seams_are_shared() -> Result<()> {
    let fill = Surface::new(fillets()?)?.holes()?[0].blend(Polygon::affine(3)?)?;
    let nurbs = fill.to_nurbs(&within("1e-3", 3))?;
    assert!(error(&fill, &nurbs, &["1/3 0", "0 5/7"].map(place))? < 1e-13);
    assert!(error(&fill, &nurbs, &grid())? > 1e-8);
    for (face, next) in nurbs.faces.iter().circular_tuple_windows() {
        assert_eq!(face.knots()[1], next.knots()[0]);
        assert!(
            face.points()
                .last()
                .unwrap()
                .iter()
                .eq(next.points().iter().flat_map(|row| row.last()))
        );
    }
    let (document, mut json) = (Document::Nurbs(vec![nurbs]), Vec::new());
    document.write(&mut json, Format::Json, &Default::default())?;
    assert_eq!(Document::parse(&json, Format::Json)?.patches()?, document.patches()?);
    Ok(())
}

#[test]
fn what_cannot_be_met_is_refused() -> Result<()> {
    let patch = examples::patch("five-sided-hole")?;
    refused(patch.to_nurbs(&within("1e-18", 5)), &["cannot be met"]);
    refused(patch.to_nurbs(&within("1e-3", 2)), &["degree 3 or more"]);
    refused(patch.to_nurbs(&within("0", 5)), &["positive"]);
    let pole = points("0 0 0 1, 0 1 0 1, 1 0 0 -2, 1 1 1 -2");
    refused(
        Patch::rational(Scheme::tensor(1, 1), Polygon::inscribed(4)?, pole)?
            .to_nurbs(&within("1e-3", 5)),
        &["cannot be met"],
    );
    Ok(())
}

#[test]
fn neighbours_come_in_any_order_and_may_disagree() -> Result<()> {
    let mut neighbours = fillets()?;
    neighbours.swap(0, 2);
    let backwards = neighbours[1].points().iter().rev().cloned().collect();
    neighbours[1] =
        Patch::rational(neighbours[1].scheme().clone(), Polygon::inscribed(4)?, backwards)?
            .elevate(1)?;
    let hole = Surface::new(neighbours.clone())?.holes()?.remove(0);
    let fill = hole.blend(Polygon::affine(3)?)?;
    assert!(
        hole.check(&fill)?.iter().all(Verdict::is_proved)
            && hole.defects()?.is_empty()
            && hole.gap() == 0.0
    );
    // The full proof agrees, and another patch fails.
    let surface = Surface::new([neighbours, vec![fill]].concat())?;
    let seams = surface.seams()?.0;
    assert!(
        seams.len() == 3
            && seams
                .iter()
                .all(|&seam| surface.check(seam, polypatch::Continuity::G1).unwrap().is_proved())
    );
    assert!(!hole.check(&examples::patch("sphere-triangle")?)?.iter().all(Verdict::is_proved));
    Ok(())
}

#[test]
fn walls_close_two_loops_and_their_corners_are_named() -> Result<()> {
    let wall = |net: &str| Patch::new(Scheme::tensor(1, 1), Polygon::inscribed(4)?, &points(net));
    let walls = [
        "0 0 0, 1 1 1, 6 0 0, 4 1 1",
        "6 0 0, 4 1 1, 0 6 0, 1 4 1",
        "0 6 0, 1 4 1, 0 0 0, 1 1.000001 1",
    ];
    let holes = Surface::new(walls.map(wall).into_iter().try_collect()?)?.holes()?;
    assert!(holes.len() == 2 && holes[0].length() < holes[1].length());
    assert!((holes[0].gap() - 1e-6).abs() < 1e-12 && holes[1].gap() == 0.0);
    assert!(
        holes[0]
            .defects()?
            .iter()
            .map(|(corner, why)| (*corner, why.contains("planes differ")))
            .eq((0..3).map(|k| (k, true)))
    );
    assert!(holes[0].check(&holes[0].blend(Polygon::affine(3)?)?)?.iter().all(Verdict::is_proved));
    Ok(())
}

#[test]
fn the_command_fills_the_loop_that_is_asked_for() {
    let (folder, walls) = (Folder::empty(), ["0 0 0,1 1 1", "6 0 0,4 1 1", "0 6 0,1 4 1"]);
    let list = (0..3).map(|k| format!("1 1,{},{}", walls[k], walls[(k + 1) % 3])).join(",");
    folder.write("walls.bpt", format!("3,{list}").replace(',', "\n"));
    for (chosen, height) in [(0, ", 1)"), (1, ", 0)")] {
        folder.run(0, &format!("fill walls.bpt --loop {chosen} -o fill.json"));
        assert!(folder.run(0, "eval fill.json --at vertex:0 --exact").0.contains(height));
    }
    assert!(folder.run(2, "fill walls.bpt --loop 2").1.contains("2 loops"));
}

#[test]
fn lists_of_patches_are_read_and_written() -> Result<()> {
    let list = Document::parse(b"1\n1 2\n0 0 0\n0 1 0\n0 2 0\n1 0 0\n1 1 4\n1 2 0\n", Format::Bpt)?;
    assert_eq!(list.only_patch()?.evaluate(&place("1 1/2"))?, points("1 1 2")[0]);
    // The longest row comes first.
    let triangle = Document::parse(
        b"Group 1 a\n3\n2\n0 0 0\n1 0 2\n2 0 0\n0 1 0\n1 1 0\n0 2 0\n",
        Format::Bv,
    )?;
    assert_eq!(triangle.only_patch()?.evaluate(&place("1/2 1/2"))?, points("1 1 0")[0]);
    for document in [list, triangle] {
        let mut text = Vec::new();
        document.write(&mut text, Format::Bv, &Default::default())?;
        assert_eq!(Document::parse(&text, Format::Bv)?, document);
    }
    refused(
        Document::parse(b"2\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n", Format::Bpt),
        &["line 6", "ends before"],
    );
    refused(Document::parse(b"2\n3 3\n", Format::Bv), &["kind 2"]);
    Ok(())
}

#[test]
fn the_bound_holds_on_random_nets() -> Result<()> {
    let mut random = Random::new(240);
    for trial in 0..10 {
        let family =
            random.pick(&[Family::SPatch, Family::Gregory, Family::Kato, Family::Gb, Family::Shk]);
        let scheme = Scheme::new(family, random.pick(&[3, 5, 6]), 2 + random.below(2));
        let patch = random.patch(&scheme, &Polygon::affine(scheme.sides)?, trial % 2 == 0);
        let mut options = within(random.pick(&["1", "1/50"]), 3 + random.below(3));
        options.angle = 90.0;
        let nurbs = patch.to_nurbs(&options)?;
        let mut parameter =
            || number(&format!("{}/997", random.pick(&[1, 30, 997]).min(1 + random.below(997))));
        let places = (0..10).map(|_| [parameter(), parameter()]).collect_vec();
        let found = error(&patch, &nurbs, &places)?;
        assert!(found <= nurbs.bound, "trial {trial}, {scheme}: {found} > {}", nurbs.bound);
    }
    Ok(())
}

#[test]
fn a_bv_triangle_runs_counter_clockwise_and_a_polyhedron_is_skipped() -> Result<()> {
    let folder = Folder::empty();
    let triangle = "3\n2\n0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 5\n0 2 0\n";
    folder.write("both.bv", format!("1\n3 1\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n{triangle}"));
    let (document, notes) = Document::read_with_notes(folder.path().join("both.bv"))?;
    assert!(notes[0].contains("kind 1"));
    for (at, expected) in
        [("0 0", "0 0 0"), ("1 0", "2 0 0"), ("0 1", "0 2 0"), ("1/2 1/2", "1 1 5/2")]
    {
        assert_eq!(document.only_patch()?.evaluate(&place(at))?, points(expected)[0]);
    }
    assert_eq!(crate::common::text(&document, Format::Bv), triangle);
    folder.write("weighted.bv", "11 1\n0 0 0 1\n2 0 0 2\n0 1 0 1");
    assert!(folder.run(0, "convert weighted.bv -o out.bv").1.contains("kind 11"));
    Ok(())
}

#[test]
fn a_g2_scheme_says_that_its_fill_is_g1() {
    assert!(Folder::new().run(0, "fill ribbons.json --as gb-g2 -o out.json").1.contains("only G1"));
}

#[test]
fn differences_of_rounding_get_one_note() -> Result<()> {
    let fillets = Document::parse(examples::file("fillets")?.1.as_bytes(), Format::Json)?;
    let mut random = Random::new(5);
    let mut nudged = |patch: &Patch| {
        let mut nudge = |x: &Number| x.add(&number(&format!("{}e-15", random.below(9))));
        let net = patch
            .points()
            .iter()
            .map(|point| point.iter().map(&mut nudge).collect())
            .try_collect()?;
        Patch::rational(patch.scheme().clone(), patch.polygon().clone(), net)
    };
    let hole =
        Surface::new(fillets.patches()?.iter().map(&mut nudged).try_collect()?)?.holes()?.remove(0);
    let notes = hole.notes()?;
    assert!(
        hole.defects()?.len() == 3 && notes.len() == 1 && notes[0].contains("rounding"),
        "{notes:?}"
    );
    Ok(())
}
