//! `.gbp`, the format of the Generalized Bézier patch's authors: `n d`, the central point, then
//! the other points layer by layer.

use std::io::Write;

use super::rows::{Decimals, header, rows};
use crate::Result;
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::patch::Patch;
use crate::scheme::{Elevation, Family, Scheme};

pub(super) fn read(text: &str) -> Result<Patch> {
    let rows = rows(text)?;
    let (head, [sides, degree], body) = header(&rows)?;
    let scheme = Scheme::new(Family::Gb, sides, degree);
    let count = scheme.labels().map_err(|error| head.error(error))?.len();
    let mut points: Vec<_> =
        body.iter().map(|row| row.numbers(&[3], "x, y and z")).collect::<Result<_>>()?;
    let expected =
        format!("{sides} sides of degree {degree} need {count} points, the central one included");
    let found = body.len();
    if let Some(extra) = body.get(count) {
        return Err(extra.error(invalid!("one point too many: {expected}, but there are {found}")));
    }
    if found < count {
        let last = body.last().unwrap_or(head);
        return Err(last.error(invalid!("the file ends after {found} points, but {expected}")));
    }
    points.rotate_left(1);
    Patch::new(scheme, Polygon::inscribed(sides)?, &points)
}

pub(super) fn write(out: &mut dyn Write, patch: &Patch, decimals: &mut Decimals) -> Result<()> {
    let scheme = patch.scheme();
    ensure!(
        scheme.elevation() == Elevation::Layers,
        "a .gbp file holds a Generalized Bézier patch, not a {scheme}; write .json"
    );
    ensure!(
        patch.dimension() == 3 && !patch.is_rational(),
        "a .gbp file holds points x, y, z without weights; write .json"
    );
    writeln!(out, "{} {}", scheme.sides, scheme.degree)?;
    let (others, centre) = patch.points().split_at(patch.points().len() - 1);
    for point in centre.iter().chain(others) {
        writeln!(out, "{}", decimals.line(&point[..3]))?;
    }
    Ok(())
}
