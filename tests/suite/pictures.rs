//! Pictures. How they look is held by the committed reports.

use polypatch::plot::{Figure, Shading};
use polypatch::{Expr, Polygon, Result, examples};

use crate::common::{Folder, refused};

#[test]
fn contours_lie_at_their_levels() -> Result<()> {
    let svg = Figure::contours(&(2 * Expr::u()), &Polygon::inscribed(4)?, 2)?.svg();
    // The one contour, at the value 1, is the upright line through the middle of the drawing.
    let contour = svg
        .lines()
        .find(|line| line.contains("stroke=\"#ffffff\""))
        .unwrap()
        .split('"')
        .nth(1)
        .unwrap();
    assert!(
        contour.split(['M', ' ']).filter(|word| !word.is_empty()).step_by(2).all(|x| x == "260"),
        "{contour}"
    );
    assert!(Figure::contours(&1.into(), &Polygon::inscribed(5)?, 20).is_ok());
    refused(Figure::contours(&Expr::u(), &Polygon::inscribed(5)?, 0), &["1 to 200"]);
    Ok(())
}

#[test]
fn files_have_the_format_of_their_suffix() -> Result<()> {
    let (folder, figure) = (
        Folder::empty(),
        Figure::surface(&[examples::patch("dome")?], Shading::Gaussian, None)?.titled("a < b"),
    );
    figure.save(folder.path().join("dome.PNG"))?;
    figure.save(folder.path().join("dome.svg"))?;
    assert!(std::fs::read(folder.path().join("dome.PNG"))?.starts_with(b"\x89PNG"));
    assert!(folder.read("dome.svg").contains("a &lt; b"));
    refused(figure.save(folder.path().join("dome.jpg")), &[".svg or .png"]);
    Ok(())
}

#[test]
fn a_colour_bar_says_which_ends_are_clipped() -> Result<()> {
    for (formula, expected) in [("u*v", [false, false]), ("1/(u + v)", [true, true])] {
        let svg = Figure::contours(&Expr::parse(formula, None)?, &Polygon::inscribed(4)?, 9)?.svg();
        assert_eq!(['≤', '≥'].map(|sign| svg.contains(sign)), expected, "{formula}");
    }
    Ok(())
}

#[test]
fn every_point_of_every_scheme_gets_its_label() -> Result<()> {
    for scheme in crate::common::schemes() {
        let (svg, labels) = (Figure::labels(&scheme, &scheme.polygon()?)?.svg(), scheme.labels()?);
        assert!(
            labels.iter().all(|label| svg.contains(&label.to_string())) && !svg.contains("NaN"),
            "{scheme}"
        );
    }
    let large = polypatch::Scheme::new(polypatch::Family::SPatch, 6, 6);
    refused(Figure::labels(&large, &large.polygon()?), &["labels in a picture"]);
    Ok(())
}
