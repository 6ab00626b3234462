//! What users have stored opens whole. The fixtures are never rewritten.

use std::path::{Path, PathBuf};

use polypatch::claims::{Claim, Selection};
use polypatch::format::{Document, Format};
use polypatch::report::Study;
use polypatch::{Result, SchemeKind};
use serde_json::Value;

use crate::common::written;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A later release may add keys.
fn contains(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => old.iter().all(|(k, old)| contains(&new[k], old)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| contains(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn every_value_of_a_stored_file_is_written_again() -> Result<()> {
    let folders = ["format-1-extended", "format-1-derived"]
        .map(|name| std::fs::read_dir(fixture(name)).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|own| own == "json")).collect();
    assert!(paths.len() >= 15);
    for path in paths {
        let name = path.display();
        let texts = [written(&Document::read(&path)?, Format::Json), std::fs::read(&path)?];
        let [new, old]: [Value; 2] = texts.map(|text| serde_json::from_slice(&text).unwrap());
        assert!(contains(&new, &old), "{name}");
        assert!(!contains(&new["format"], &old), "{name}");
    }
    Ok(())
}

#[test]
fn scheme_files_keep_their_meaning() -> Result<()> {
    for (name, degree, points) in
        [("ribbons", 2, 11), ("layers", 1, 6), ("simplex", 2, 15), ("labels", 1, 5)]
    {
        let text = std::fs::read_to_string(fixture(&format!("scheme-1/{name}.scheme")))?;
        let kind = SchemeKind::parse(&text)?;
        assert_eq!(kind.scheme(5, degree).labels()?.len(), points, "{name}");
        let mut selection = Selection::default();
        (selection.sides, selection.degrees) = ("5".parse().ok(), degree.to_string().parse().ok());
        selection.scheme = Some(kind);
        let claim = Claim::named("boundary")?;
        assert!(claim.check(&claim.cases(&selection)?[0])?.is_proved(), "{name}");
    }
    Ok(())
}

#[test]
fn a_study_with_schemes_theorems_b_splines_and_a_viewer_renders() -> Result<()> {
    let report = Study::read(fixture("format-1-extended/study.toml"))?.render(&|| ())?;
    let text = |name: &str| &report.files.iter().find(|file| file.0 == name).unwrap().1;
    for part in ["| side-based patch | n = 3", "telescope", "for all e=0..1", "converted to nurbs"]
    {
        assert!(text("study.md").contains(part), "{part}");
    }
    assert!(text("study.html").contains("<iframe"));
    Ok(())
}

#[test]
fn a_study_of_derived_results_renders() -> Result<()> {
    let report = Study::read(fixture("format-1-derived/study.toml"))?.render(&|| ())?;
    let (markdown, html) = (&report.files[0].1, &report.files[1].1);
    for part in [
        "(all.md)",
        "$`w_0^2`$",
        "2\\, a",
        "e <= 9/8",
        "Q[0,1] = P[1,0,0]",
        "is `2/3`",
        "more than 0.05",
        "pub fn basis",
        "| proved |",
    ] {
        assert!(markdown.contains(part), "{part}");
    }
    assert!(html.contains("creases: 1") && report.notes.is_empty());
    Ok(())
}

#[test]
fn a_scheme_file_with_a_family_and_roots_keeps_its_meaning() -> Result<()> {
    let kind =
        SchemeKind::parse(&std::fs::read_to_string(fixture("format-1-derived/family.scheme"))?)?;
    let blends = kind.scheme(4, 1).blends(&polypatch::Polygon::inscribed(4)?)?;
    // At this place the root is 5/4, and the coordinates are 7, 9, 9 and 7 over 32.
    assert_eq!(blends[0].at(&["9/16".parse()?, "1/2".parse()?])?, "7/80".parse()?);
    Ok(())
}
