//! Lists of domain points, as CSV.

use std::io::Read;

use super::decode::{decode, read_all};
use super::rows::{Row, all_rows, check_decimal_marks};
use crate::Result;
use crate::error::ensure;
use crate::number::Number;

/// A line that names the columns, perhaps as a comment.
struct Header {
    line: usize,
    width: usize,
    /// Of u and of v.
    columns: [usize; 2],
}

impl Header {
    fn of(line: usize, text: &str) -> Option<Self> {
        let row = Row::new(line, text.trim_start_matches(['#', '%', ' ']));
        let column = |name: &str| row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let (u, v) = column("u").zip(column("v")).or(column("x").zip(column("y")))?;
        Some(Self { line, width: row.len(), columns: [u, v] })
    }
}

/// Reads u and v from each line, as exact numbers. The text may have any common encoding and
/// separator, comments and a title. Under a header that names u and v, other columns are ignored.
pub fn read_points(reader: impl Read) -> Result<Vec<[Number; 2]>> {
    let text = decode(&read_all(reader)?)?;
    let mut rows = all_rows(&text);
    let first_numbers = rows.iter().find(|row| !row.is_title()).map_or(usize::MAX, |row| row.line);
    // A title may mention u and v too, but it has other words, and no rows of its width.
    let heads_rows = |header: &Header| {
        let next = rows.iter().find(|row| row.line > header.line);
        header.width == 2 || next.is_some_and(|row| row.len() == header.width && row.has_number())
    };
    let mut headers =
        (1..first_numbers).zip(text.lines()).filter_map(|(line, text)| Header::of(line, text));
    let header = headers.find(heads_rows).unwrap_or_else(|| {
        // A number beside one word is a broken point, and no title.
        let first = rows.iter().find(|row| !row.is_title() || row.len() == 2 && row.has_number());
        Header { line: first.map_or(usize::MAX, |row| row.line - 1), width: 2, columns: [0, 1] }
    });
    rows.retain(|row| row.line > header.line);
    ensure!(!rows.is_empty(), "no points found; expected u and v on each line");
    let what = if header.width == 2 {
        "u and v".into()
    } else {
        format!("{} values, as in the header", header.width)
    };
    for row in &mut rows {
        row.check_length(&[header.width], &what)?;
        row.cells = header.columns.map(|column| row.cells[column]).to_vec();
    }
    check_decimal_marks(&rows)?;
    let point =
        |row: &Row| row.numbers(&[2], "u and v").map(|values| [0, 1].map(|c| values[c].clone()));
    rows.iter().map(point).collect()
}
