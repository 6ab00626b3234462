//! Formats for other programs. The programs themselves read them in `tests/readers`.

use polypatch::format::{Document, Format, WriteOptions};
use polypatch::{Family, Polygon, Result, Scheme, Target, examples};

use crate::common::{Random, refused, snapshot, text, written};

fn table() -> Document {
    Document::Table(
        Scheme::new(Family::SPatch, 3, 1)
            .coefficients(&Polygon::inscribed(3).unwrap(), Target::Tensor)
            .unwrap(),
    )
}

/// The numbers are the barycentric coordinates of the unit square's corners.
#[test]
fn each_format_says_what_it_holds() {
    for format in [
        Format::Json,
        Format::Csv,
        Format::Latex,
        Format::Python,
        Format::Mathematica,
        Format::C,
        Format::Rust,
    ] {
        snapshot!(format!("export-{format}"), text(&table(), format));
    }
    let npy = written(&table(), Format::Npy);
    let (header, values) = npy.split_at(npy.len() - 8 * 16);
    assert!(
        header.len() % 64 == 0
            && String::from_utf8_lossy(header).contains("'shape': (1, 4, 2, 2,), }  ")
    );
    assert_eq!(values[..8], (-1.0_f64 / 3.0).to_le_bytes());
}

#[test]
fn titles_stay_text() -> Result<()> {
    let mut options = WriteOptions::default();
    options.title = Some("a\"b'c\\\n*/ *) #,=1; é $x$ \u{1f600}".into());
    let conversion =
        Document::Conversion(examples::patch("sphere-triangle")?.convert(Target::Tensor)?);
    let mut lines = String::new();
    for format in [
        Format::Csv,
        Format::Latex,
        Format::Python,
        Format::Mathematica,
        Format::C,
        Format::Rust,
        Format::Step,
        Format::Iges,
    ] {
        let mut bytes = Vec::new();
        conversion.write(&mut bytes, format, &options)?;
        let text = String::from_utf8(bytes).unwrap();
        let is_title = |line: &&str| {
            ["title", "section*", "file_description", "1h,"]
                .iter()
                .any(|mark| line.to_lowercase().contains(mark))
        };
        lines += &format!("{format}: {}\n", text.lines().find(is_title).unwrap());
        assert!(format == Format::Latex || text.is_ascii());
    }
    snapshot!("titles", lines);
    Ok(())
}

#[test]
fn digits_and_ranges_are_respected() -> Result<()> {
    let (mut options, mut bytes) = (WriteOptions::default(), Vec::new());
    options.digits = Some(50);
    table().write(&mut bytes, Format::Csv, &options)?;
    assert!(String::from_utf8(bytes).unwrap().contains(&format!(",-0.{}\n", "3".repeat(50))));
    refused(table().write(&mut Vec::new(), Format::Json, &options), &["always exact"]);
    let huge = Document::parse(b"3 1\n1 0 0 1e400 0 0\n0 1 0 0 1 0\n0 0 1 0 0 1", Format::Sp)?;
    for format in [Format::C, Format::Rust, Format::Npy, Format::Step, Format::Iges] {
        refused(
            huge.write(&mut Vec::new(), format, &WriteOptions::default()),
            &["too large for a double"],
        );
    }
    Ok(())
}

#[test]
fn cad_files_refuse_or_warn_of_what_kernels_reject() -> Result<()> {
    let mut random = Random::new(90);
    let mut write = |sides, degree, target| {
        let conversion = random
            .patch(&Scheme::new(Family::Gregory, sides, degree), &Polygon::affine(sides)?, false)
            .convert(target)?;
        Document::Conversion(conversion).write(
            &mut Vec::new(),
            Format::Step,
            &WriteOptions::default(),
        )
    };
    refused(write(8, 2, Target::Tensor), &["zero", "‹to quads›"]);
    refused(write(5, 2, Target::Triangle), &["tensor product patches only"]);
    assert!(write(5, 5, Target::Tensor)?[0].ends_with("`--to quads` fits, at degree 24"));
    assert!(write(6, 4, Target::Tensor)?[0].ends_with("`--to nurbs` fits"));
    assert!(write(5, 3, Target::Tensor)?.is_empty());
    Ok(())
}

#[test]
fn a_closed_surface_is_one_solid_whose_faces_share_their_edges() -> Result<()> {
    let cube = Document::Conversions(
        crate::surfaces::mesh("cube").spline(2, 0, None)?.convert(Target::Quads)?,
    );
    let step = text(&cube, Format::Step);
    let counts = ["=MANIFOLD_SOLID_BREP", "=ADVANCED_FACE", "=EDGE_CURVE", "=VERTEX_POINT"]
        .map(|entity| step.matches(entity).count());
    assert_eq!(counts, [1, 24, 48, 26]);
    let iges = text(&cube, Format::Iges);
    assert!(
        iges.lines().all(|line| line.len() == 80)
            && iges.lines().filter(|line| line.starts_with("186,")).count() == 1
    );
    Ok(())
}
