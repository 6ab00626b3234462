//! Lists of points in space.

use std::path::Path;

use itertools::Itertools;

use super::read_text;
use super::rows::{Row, all_rows, check_decimal_marks};
use crate::Result;
use crate::error::ensure;
use crate::number::linear::doubles;

/// The columns that a header calls x, y and z, and how many it has.
fn named_columns(header: &Row) -> Option<([usize; 3], usize)> {
    let names = header.cells.iter().filter(|cell| !cell.starts_with(['(', '['])).collect_vec();
    let first_word =
        |cell: &str| cell.split(|c: char| !c.is_alphanumeric()).next().map(str::to_lowercase);
    let column = |name: &str| {
        names
            .iter()
            .positions(|cell| first_word(cell).is_some_and(|own| own == name))
            .exactly_one()
            .ok()
    };
    Some(([column("x")?, column("y")?, column("z")?], names.len()))
}

/// Reads x, y and z from each line. Under a header that names them, other columns are ignored.
pub(crate) fn read_cloud(path: &Path) -> Result<Vec<[f64; 3]>> {
    let text = read_text(path)?;
    let read = || {
        let all = all_rows(&text);
        let header = all
            .iter()
            .take_while(|row| row.is_title())
            .enumerate()
            .find_map(|(k, row)| Some((k, named_columns(row)?)));
        let after = &all[header.map_or(0, |(k, _)| k + 1)..];
        let is_title =
            |row: &&Row| if header.is_some() { !row.has_number() } else { row.is_title() };
        let ((columns, width), mut rows) =
            (header.map_or(([0, 1, 2], 3), |(_, own)| own), Vec::new());
        for row in after.iter().skip_while(is_title) {
            row.check_filled(
                &[width],
                if width == 3 { "x, y and z" } else { "as many values as the header has" },
            )?;
            rows.push(Row { line: row.line, cells: columns.map(|k| row.cells[k]).into() });
        }
        ensure!(!rows.is_empty(), "no points found; expected x, y and z on each line");
        check_decimal_marks(&rows)?;
        rows.iter()
            .map(|row| doubles(&row.numbers_from(0)?).map_err(|error| row.error(error)))
            .collect()
    };
    read().map_err(|error: crate::Error| error.in_file(path))
}
