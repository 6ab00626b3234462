//! Control meshes from Geomview's OFF files: three counts, the vertices, and the faces.

use super::rows::{Row, all_rows, check_decimal_marks};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::surface::{ControlMesh, Draft};

/// Whether a word is the format's keyword, with any letters for texture, colour and normal before it.
fn is_keyword(word: &str) -> bool {
    word.strip_suffix("OFF").is_some_and(|before| before.chars().all(|c| "STCN4n".contains(c)))
}

/// Whether a text begins as an OFF file does.
pub(super) fn is_off(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    lines.find_map(|line| line.split_whitespace().next()).is_some_and(is_keyword)
}

pub(super) fn read(text: &str) -> Result<ControlMesh> {
    let mut rows = all_rows(text);
    if let Some(first) = rows.first_mut().filter(|row| is_keyword(row.cells[0])) {
        let is_plain = !first.cells[0].contains(['4', 'n']) && !first.cells.contains(&"BINARY");
        ensure!(is_plain, "only OFF files in text, with points x, y, z, are read");
        first.cells.remove(0);
    }
    // ModelNet's files have no space after the keyword.
    rows.iter_mut().take(1).flat_map(|row| row.cells.first_mut()).for_each(|first| {
        *first = first.strip_prefix("OFF").unwrap_or(first);
    });
    rows.retain(|row| row.len() > 0);
    check_decimal_marks(&rows)?;
    let (counts, rest) = rows.split_first().ok_or_else(|| invalid!("no numbers found"))?;
    counts.check_length(&[2, 3], "the numbers of vertices, faces and edges")?;
    let (vertices, faces) =
        (counts.whole_at(0, "the number of vertices")?, counts.whole_at(1, "the number of faces")?);
    if vertices.checked_add(faces) != Some(rest.len()) {
        let cause = invalid!(
            "{vertices} vertices and {faces} faces are announced, but {} lines follow",
            rest.len()
        );
        return Err(counts.error(cause));
    }
    let (vertices, faces) = rest.split_at(vertices);
    // What follows a point or a face on its line is a normal or a colour.
    let point = |row: &Row| {
        let cells = row.cells[..row.len().min(3)].to_vec();
        Row { cells, line: row.line }.numbers(&[3], "x, y and z")
    };
    let face = |row: &Row| match row.whole_at(0, "a face's number of sides")? {
        sides if sides < row.len() => (1..=sides).map(|k| row.whole_at(k, "a vertex")).collect(),
        sides => Err(row.error(invalid!("expected {sides} vertices, found {}", row.len() - 1))),
    };
    let vertices = vertices.iter().map(point).collect::<Result<_>>()?;
    let faces = faces.iter().map(face).collect::<Result<_>>()?;
    Draft { vertices, faces, ..Draft::default() }.finished()
}
