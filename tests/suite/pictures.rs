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
