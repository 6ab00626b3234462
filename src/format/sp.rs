//! `.sp`, an S-patch's net: `n d`, then a multi-index and a point on each line, in any order.

use foldhash::{HashMap, HashMapExt};
use std::io::Write;

use itertools::Itertools;

use super::rows::{Decimals, header, rows};
use crate::Result;
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::scheme::{Family, Label, Net, Patch, Scheme};

pub(super) fn read(text: &str) -> Result<Patch> {
    let rows = rows(text)?;
    let (head, [sides, depth], body) = header(&rows)?;
    let scheme = Scheme::new(Family::SPatch, sides, depth);
    let labels = scheme.labels().map_err(|error| head.error(error))?;
    let expected = format!("{sides} sides of depth {depth} need {} points", labels.len());
    // All lines have a weight or none has, so that a lost value cannot pass for a missing weight.
    let weighted = body.first().is_some_and(|row| row.len() == sides + 4);
    let what = format!(
        "{sides} indices and {}",
        if weighted { "wx, wy, wz, w as on the first line" } else { "x, y, z" }
    );
    let mut found = HashMap::with_capacity(body.len());
    for row in body {
        let mut index = row.numbers(&[sides + 3 + usize::from(weighted)], &what)?;
        index.resize(sides + 4, Number::one());
        let point = index.split_off(sides);
        let index: Vec<_> = index.iter().map(|i| row.whole(i, "an index")).try_collect()?;
        if index.iter().fold(0, |sum: usize, &i| sum.saturating_add(i)) != depth {
            return Err(row.error(invalid!(
                "the indices {} do not sum to the depth {depth}",
                index.iter().join(" ")
            )));
        }
        if let Some((earlier, _)) = found.insert(Label::of(&index), (row.line, point)) {
            return Err(row.error(invalid!(
                "the point {} is repeated from line {earlier}; {expected}, each once",
                Label::of(&index)
            )));
        }
    }
    let missing = |label: &Label| {
        body.last().unwrap_or(head).error(invalid!(
            "the point {label} is missing: {expected}, but there are {}",
            body.len()
        ))
    };
    let points = labels
        .iter()
        .map(|label| found.remove(label).map(|(_, point)| point).ok_or_else(|| missing(label)));
    Patch::rational(scheme, Polygon::inscribed(sides)?, points.try_collect()?)
}

pub(super) fn write(out: &mut dyn Write, patch: &Patch, decimals: &mut Decimals) -> Result<()> {
    let scheme = patch.scheme();
    ensure!(
        matches!(scheme.net(), Net::Simplex),
        "a .sp file holds an S-patch, not a {scheme}; write .json"
    );
    ensure!(patch.dimension() == 3, "a .sp file holds points x, y, z; write .json");
    writeln!(out, "{} {}", scheme.sides, scheme.degree)?;
    let values = 3 + usize::from(patch.is_rational());
    for (index, point) in
        crate::poly::index::multi_indices(scheme.sides, scheme.degree).zip(patch.points())
    {
        writeln!(out, "{} {}", index.iter().format(" "), decimals.line(&point[..values]))?;
    }
    Ok(())
}
