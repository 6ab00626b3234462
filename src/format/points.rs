//! Lists of domain points, as CSV.

use std::io::Read;

use super::decode::{decode, read_all};
use super::rows::rows;
use crate::Result;
use crate::error::ensure;
use crate::number::Number;

/// Reads u and v from each line, as exact numbers. The text may have any common encoding and
/// separator, comments, and a title and a header line.
pub fn read_points(reader: impl Read) -> Result<Vec<[Number; 2]>> {
    let text = decode(&read_all(reader)?)?;
    let rows = rows(&text)?;
    ensure!(!rows.is_empty(), "no points found; expected u and v on each line");
    let header = text
        .lines()
        .take(rows[0].line - 1)
        .filter(|line| !line.trim().is_empty())
        .last()
        .unwrap_or_default();
    let names: Vec<_> = header
        .split(|c: char| !c.is_alphanumeric())
        .filter(|name| !name.is_empty())
        .map(str::to_lowercase)
        .collect();
    let [u, v] = if names == ["v", "u"] || names == ["y", "x"] { [1, 0] } else { [0, 1] };
    rows.iter()
        .map(|row| {
            row.numbers(&[2], "u and v").map(|values| [values[u].clone(), values[v].clone()])
        })
        .collect()
}
