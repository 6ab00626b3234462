//! One function for each parser. Each says whether the input was accepted, and panics only on a bug.
//! The fuzzer and the seeded tests share them.

use polypatch::claims::Span;
use polypatch::format::{Document, Format, WriteOptions, parse_obj, read_points};
use polypatch::prove::{Prover, Statement, typeset};
use polypatch::report::Study;
use polypatch::{Continuity, Label, Number, Polygon, Polynomial, SchemeKind, Target};

/// Whatever is read must be describable, and must come back from JSON as it is.
fn document(bytes: &[u8], format: Format) -> bool {
    let Ok(document) = Document::parse(bytes, format) else { return false };
    let (mut json, options) = (Vec::new(), WriteOptions::default());
    document.write(&mut json, Format::Json, &options).unwrap();
    // A number with a large exponent is longer, written out, than any that may be read.
    if json.len() < 100_000 {
        assert_eq!(Document::parse(&json, Format::Json).unwrap(), document);
        document.write(&mut Vec::new(), Format::Text, &options).unwrap();
    }
    true
}

/// `.gbp` nets.
pub fn gbp(bytes: &[u8]) -> bool {
    document(bytes, Format::Gbp)
}

/// `.sp` nets.
pub fn sp(bytes: &[u8]) -> bool {
    document(bytes, Format::Sp)
}

/// JSON documents.
pub fn json(bytes: &[u8]) -> bool {
    document(bytes, Format::Json)
}

/// OBJ meshes. What is accepted is closed, so it can be subdivided.
pub fn obj(bytes: &[u8]) -> bool {
    parse_obj(bytes)
        .map(|mesh| mesh.catmull_clark().and_then(|mesh| mesh.doo_sabin()).unwrap())
        .is_ok()
}

/// CSV lists of points.
pub fn points(bytes: &[u8]) -> bool {
    read_points(bytes).is_ok()
}

/// Statements and typed polynomials.
pub fn statement(bytes: &[u8]) -> bool {
    let (text, hexagon) = (String::from_utf8_lossy(bytes), Polygon::affine(6).unwrap());
    assert!(!typeset(&text).is_ok_and(|latex| latex.is_empty()));
    let prover = Prover::on(&hexagon).max_degree(20).max_pieces(8);
    match Statement::parse(&text, Some(&hexagon)).and_then(|statement| prover.prove(&statement)) {
        Ok(verdict) => !verdict.to_string().is_empty(),
        Err(error) => {
            !error.to_string().is_empty() && Polynomial::parse(&text, &["u", "v"]).is_ok()
        }
    }
}

/// The values of options: numbers, polygons, ranges, labels, targets and continuities.
pub fn words(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let names = [
        text.parse::<Span>().is_ok(),
        text.parse::<Label>().is_ok(),
        text.parse::<Target>().is_ok(),
        text.parse::<Continuity>().is_ok(),
    ];
    text.parse::<Number>().is_ok() | text.parse::<Polygon>().is_ok() | names.contains(&true)
}

/// Studies, which are read but not rendered.
pub fn study(bytes: &[u8]) -> bool {
    Study::parse("fuzzed", bytes).is_ok()
}

/// `.trp` nets.
pub fn trp(bytes: &[u8]) -> bool {
    document(bytes, Format::Trp)
}

/// `.bv` and `.bpt` lists of patches.
pub fn bv(bytes: &[u8]) -> bool {
    document(bytes, Format::Bv) | Document::parse(bytes, Format::Bpt).is_ok()
}

/// Scheme files, worked out for one small case.
pub fn scheme(bytes: &[u8]) -> bool {
    let (kind, hexagon) =
        (SchemeKind::parse(&String::from_utf8_lossy(bytes)), Polygon::affine(6).unwrap());
    kind.and_then(|kind| kind.scheme(6, 3).blends(&hexagon)).is_ok()
}
