//! The example nets that come with the crate.

use crate::format::{Document, Format};
use crate::{Error, Family, Patch, Polygon, Result};

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../examples/", $name)))),*] };
}

/// Each example's file name and text. The first line says what it shows.
pub const FILES: &[(&str, &str)] = files!(
    "box-corner.gbp",
    "five-sided-hole.gbp",
    "six-sided-hole.gbp",
    "dome.sp",
    "sphere-triangle.sp",
    "warren-hexagon.sp",
    "ribbons.json",
    "fillets.json",
    "cube.obj",
    "prism.obj",
    "toric-pentagon.trp",
    "gregory.scheme",
    "midpoint.scheme",
    "coons.scheme",
    "c0-coons.scheme",
    "gb-g2.scheme",
    "mean-value.scheme",
    "gregory-g2.scheme",
    "hole.scheme",
    "fair.scheme",
    "corner.scheme",
    "shk.scheme",
    "checker.py"
);

/// Returns the comment that an example's text starts with.
pub fn description(text: &str) -> &str {
    let first = text.lines().next().unwrap_or_default();
    first.trim_start_matches("{\"comment\": ").trim_matches(['#', ' ', '"', ','])
}

/// Returns an example's file name and text, by its name with or without the suffix.
pub fn file(name: &str) -> Result<(&'static str, &'static str)> {
    let stem = |file: &'static str| file.split_once('.').map_or(file, |(stem, _)| stem);
    let found = FILES.iter().find(|(file, _)| *file == name || stem(file) == name);
    found
        .copied()
        .ok_or_else(|| Error::unknown("example", name, FILES.iter().map(|(file, _)| stem(file))))
}

/// Returns an example as its own patch, or as an RP-Gregory patch if it has ribbons.
pub fn patch(name: &str) -> Result<Patch> {
    let (file, text) = file(name)?;
    let format = Format::of_path(file.as_ref())?;
    let family = (format == Format::Gbp).then_some(Family::Gregory);
    match Document::parse(text.as_bytes(), format)? {
        Document::Ribbons(ribbons) => {
            ribbons.fill(Family::Gregory, Polygon::inscribed(ribbons.sides().len())?)
        }
        other => other.patch(None, family),
    }
}
