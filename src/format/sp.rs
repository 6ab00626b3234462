//! `.sp`, an S-patch's net: `n d`, then a multi-index and a point on each line, in any order.

use std::io::Write;

use foldhash::HashMap;
use itertools::Itertools;

use super::rows::{Decimals, header, rows};
use crate::Result;
use crate::domain::Polygon;
use crate::error::{ensure, excerpt, invalid};
use crate::number::Number;
use crate::patch::Patch;
use crate::poly::index::multi_indices;
use crate::scheme::{Family, Label, Net, Scheme};

pub(super) fn read(text: &str) -> Result<Patch> {
    let rows = rows(text)?;
    let (head, [sides, depth], body) = header(&rows)?;
    let scheme = Scheme::new(Family::SPatch, sides, depth);
    let labels = scheme.labels().map_err(|error| head.error(error))?;
    let expected = format!("{sides} sides of depth {depth} need {} points", labels.len());
    // All lines have a weight or none has, so that a lost value cannot pass for a missing weight.
    let weighted = body.first().is_some_and(|row| row.len() == sides + 4);
    let coordinates = if weighted { "wx, wy, wz, w as on the first line" } else { "x, y, z" };
    let what = format!("{sides} indices and {coordinates}");
    let positions: HashMap<_, _> = labels.iter().map(Label::index).zip(0..).collect();
    let (mut found, mut index) = (vec![None; labels.len()], Vec::new());
    for row in body {
        row.check_filled(&[sides + 3 + usize::from(weighted)], &what)?;
        index.clear();
        for place in 0..sides {
            index.push(u32::try_from(row.whole_at(place, "an index")?).unwrap_or(u32::MAX));
        }
        let mut point = row.numbers_from(sides)?;
        point.resize_with(4, Number::one);
        let Some(&position): Option<&usize> = positions.get(&index[..]) else {
            let indices = row.cells[..sides].iter().map(|cell| excerpt(cell)).join(" ");
            let cause = invalid!("the indices {indices} do not sum to the depth {depth}");
            return Err(row.error(cause));
        };
        if let Some((earlier, _)) = found[position].replace((row.line, point)) {
            return Err(row.error(invalid!(
                "the point {} is repeated from line {earlier}; {expected}, each once",
                labels[position]
            )));
        }
    }
    let polygon = Polygon::inscribed(sides)?;
    if let Some(gap) = found.iter().position(Option::is_none) {
        let (label, count) = (&labels[gap], body.len());
        let cause = invalid!("the point {label} is missing: {expected}, but there are {count}");
        return Err(body.last().unwrap_or(head).error(cause));
    }
    Patch::rational(scheme, polygon, found.into_iter().flatten().map(|(_, point)| point).collect())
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
    for (index, point) in multi_indices(scheme.sides, scheme.degree).zip(patch.points()) {
        writeln!(out, "{} {}", index.iter().format(" "), decimals.line(&point[..values]))?;
    }
    Ok(())
}
