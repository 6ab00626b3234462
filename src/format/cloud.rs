//! Lists of points in space.

use std::path::Path;

use itertools::Itertools;

use super::read_text;
use super::rows::{Row, all_rows, check_decimal_marks, plain_number};
use crate::Result;
use crate::error::ensure;
use crate::number::linear::doubles;

/// The columns that a header calls x, y and z, and how many it has.
fn named_columns(header: &Row) -> Option<([usize; 3], usize)> {
    let names = header.cells.iter().filter(|cell| !cell.starts_with(['(', '['])).collect_vec();
    let has_word = |cell: &str, name: &str| {
        cell.split(|c: char| !c.is_alphanumeric()).any(|own| own.eq_ignore_ascii_case(name))
    };
    let column = |name| names.iter().positions(|cell| has_word(cell, name)).exactly_one().ok();
    let columns = [column("x")?, column("y")?, column("z")?];
    columns.iter().all_unique().then_some((columns, names.len()))
}

/// A line with three numbers may be a point, whatever words stand beside them.
fn is_title(row: &Row) -> bool {
    let words = row.cells.iter().flat_map(|cell| cell.split([',', ' ']));
    row.is_title() && words.filter(|word| plain_number(word).is_ok()).count() < 3
}

/// The rows after the header or the titles, with the columns of x, y and z and the number of all columns.
fn table(text: &str) -> (Vec<Row<'_>>, ([usize; 3], usize)) {
    // Names and labels may hold spaces if commas part them.
    let by_commas = (1..).zip(text.lines()).map(|(line, own)| Row::between_commas(line, own));
    let by_commas = by_commas.filter(|row| !row.cells.is_empty()).collect_vec();
    let with_header = |mut all: Vec<_>| {
        let titles = all.iter().take_while(|row| is_title(row));
        let (k, columns) =
            titles.enumerate().find_map(|(k, row)| Some((k, named_columns(row)?)))?;
        Some((all.split_off(k + 1), columns))
    };
    let found = with_header(by_commas)
        .filter(|(rows, _)| rows.iter().any(|row| row.len() >= 3))
        .or_else(|| with_header(all_rows(text)));
    let (all, columns) = found.unwrap_or_else(|| (all_rows(text), ([0, 1, 2], 3)));
    let is_skipped =
        |row: &Row| is_title(row) && (columns.1 == 3 && row.len() != 3 || !row.has_number());
    (all.into_iter().skip_while(is_skipped).collect(), columns)
}

/// Reads x, y and z from each line. Under a header that names them, other columns are ignored.
pub(crate) fn read_cloud(path: &Path) -> Result<Vec<[f64; 3]>> {
    let text = read_text(path)?;
    let read = || {
        let ((all, (columns, width)), mut rows) = (table(&text), Vec::new());
        for row in all {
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
