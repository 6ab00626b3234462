//! `.trp`, a toric patch's net as Salvi's programs have it: the number of sides, the vertices, the
//! number of points, and `u v x y z w` for each. There x, y and z are not multiplied by w.

use std::collections::HashMap;
use std::io::Write;

use itertools::Itertools;

use super::rows::{Decimals, Row, rows};
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::number::linear::project;
use crate::patch::Patch;
use crate::scheme::{Family, Lattice, Net, Scheme};
use crate::{Result, limits};

fn spot(row: &Row, values: &[Number]) -> Result<[i64; 2]> {
    let whole = values[0].to_i64().zip(values[1].to_i64());
    whole.map(Into::into).ok_or_else(|| row.error(invalid!("u and v must be integers")))
}

pub(super) fn read(text: &str) -> Result<Patch> {
    let rows = rows(text)?;
    let row = |k: usize, what: &str| {
        rows.get(k).ok_or_else(|| {
            invalid!("the file ends before {what}").on_line(rows.last().map_or(1, |last| last.line))
        })
    };
    let count = |k: usize, what: &str| {
        row(k, what).and_then(|row| row.whole(&row.numbers(&[1], what)?[0], what))
    };
    let sides = count(0, "the number of sides")?;
    limits::check("the number of sides", sides, limits::SIDES)
        .map_err(|error| rows[0].error(error))?;
    let vertex = |k: usize| {
        row(k, "the last vertex")
            .and_then(|row| spot(row, &row.numbers(&[2], "a vertex's u and v")?))
    };
    let vertices: Vec<_> = (1..=sides).map(vertex).try_collect()?;
    let stated = count(sides + 1, "the number of points")?;
    let scheme = Scheme { lattice: Some(vertices), ..Scheme::new(Family::Toric, sides, 1) };
    let spots =
        Lattice::of(&scheme).map_err(|error| rows[sides].error(error))?.points().collect_vec();
    let (head, body) = (&rows[sides + 1], &rows[sides + 2..]);
    if stated != spots.len() || body.len() != stated {
        return Err(head.error(invalid!(
            "the polygon has {} integer points; this line says {stated}, and {} follow",
            spots.len(),
            body.len()
        )));
    }
    let mut found: HashMap<_, _> = spots.iter().map(|spot| (*spot, None)).collect();
    for row in body {
        let values = row.numbers(&[6], "u, v, x, y, z and w")?;
        let Some(slot @ None) = found.get_mut(&spot(row, &values)?) else {
            let (u, v) = (&values[0], &values[1]);
            let cause = invalid!("the point ({u}, {v}) is repeated, or lies outside the polygon");
            return Err(row.error(cause));
        };
        let weight = &values[5];
        *slot =
            Some(values[2..5].iter().map(|x| x.times(weight)).chain([weight.clone()]).collect());
    }
    let polygon = scheme.polygon()?;
    Patch::rational(scheme, polygon, spots.iter().filter_map(|spot| found.remove(spot)?).collect())
}

pub(super) fn write(out: &mut dyn Write, patch: &Patch, decimals: &mut Decimals) -> Result<()> {
    let scheme = patch.scheme();
    ensure!(
        matches!(scheme.net(), Net::Lattice) && patch.dimension() == 3,
        "a .trp file holds a toric patch with points x, y, z, not a {scheme}; write .json"
    );
    writeln!(out, "{}", scheme.sides)?;
    scheme.polygon()?.vertices().iter().try_for_each(|[u, v]| writeln!(out, "{u} {v}"))?;
    writeln!(out, "{}", patch.points().len())?;
    for ([u, v], point) in Lattice::of(scheme)?.points().zip(patch.points()) {
        let place = project(point)
            .ok_or_else(|| invalid!("a .trp file has no points of weight zero; write .json"))?;
        writeln!(out, "{u} {v} {}", decimals.line(&[&place[..], &point[3..]].concat()))?;
    }
    Ok(())
}
