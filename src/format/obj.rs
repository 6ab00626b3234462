//! Control meshes from Wavefront OBJ files. Only `v` and `f` lines matter, and OpenSubdiv's `t` lines.

use std::io::Write;
use std::path::Path;

use itertools::Itertools;

use super::decode::{decode, read_bytes};
use super::off;
use super::options::has_suffix;
use super::rows::{Decimals, Row, check_decimal_marks, without_comment};
use crate::Result;
use crate::error::{ensure, excerpt, invalid};
use crate::number::Number;
use crate::surface::{ControlMesh, Draft};

/// Statements that carry nothing about the mesh's shape.
const IGNORED: [&str; 16] = [
    "vt", "vn", "vp", "g", "o", "s", "l", "p", "usemtl", "mtllib", "mg", "lod", "bevel",
    "c_interp", "d_interp", "maplib",
];

/// Reads a mesh from an OBJ or an OFF file.
pub fn read_obj(path: impl AsRef<Path>) -> Result<ControlMesh> {
    let path = path.as_ref();
    let parse = |bytes: Vec<u8>| match has_suffix(path, "off") {
        true => off::read(&decode(&bytes)?),
        false => parse_obj(&bytes),
    };
    let others = ["ply", "stl", "json", "gbp", "sp", "bv", "bpt"];
    let is_other = others.into_iter().any(|suffix| has_suffix(path, suffix));
    let explained = |error| if is_other { invalid!("{ONLY_OBJ}") } else { error };
    read_bytes(path)
        .and_then(|bytes| parse(bytes).map_err(explained))
        .map_err(|error| error.in_file(path))
}

const ONLY_OBJ: &str =
    "a control mesh is read from OBJ, with `v` and `f` lines, or from OFF; save it as one of those";

/// Reads a mesh from the contents of an OBJ or an OFF file, in any common encoding.
pub fn parse_obj(bytes: &[u8]) -> Result<ControlMesh> {
    let text = decode(bytes)?;
    if off::is_off(&text) && !text.lines().any(|line| line.starts_with("v ")) {
        return off::read(&text);
    }
    let (mut vertices, mut faces, mut statement) = (Vec::new(), Vec::new(), String::new());
    let (mut draft, mut ignored) = (Draft::default(), Vec::new());
    // The empty line ends a last statement that is marked as going on.
    for (line, text) in (1..).zip(text.lines().chain([""])) {
        statement += without_comment(text, &["#"]);
        if statement.ends_with('\\') {
            statement.replace_range(statement.len() - 1.., " ");
            continue;
        }
        let whole = std::mem::take(&mut statement);
        let (keyword, rest) = whole
            .split_once(|c: char| c.is_whitespace() || c == ',' || c == ';')
            .unwrap_or((&whole, ""));
        let keyword = keyword.trim_matches('"').to_ascii_lowercase();
        match keyword.as_str() {
            "v" => vertices.push((line, rest.to_owned())),
            "f" => faces.push(face(rest, vertices.len()).map_err(|error| error.on_line(line))?),
            "t" if rest.contains('/') => {
                ignored.extend(tag(rest, &mut draft).map_err(|error| error.on_line(line))?)
            }
            // Before the first vertex anything else is a title.
            _ if keyword.is_empty()
                || vertices.is_empty()
                || IGNORED.contains(&keyword.as_str()) => {}
            _ => {
                let name = excerpt(&keyword);
                let cause =
                    invalid!("unknown statement `{name}`; a control mesh has `v` and `f` lines");
                return Err(cause.on_line(line));
            }
        }
    }
    ensure!(!vertices.is_empty(), "no vertices found: {ONLY_OBJ}");
    let vertices: Vec<_> = vertices.iter().map(|(line, text)| Row::new(*line, text)).collect();
    check_decimal_marks(&vertices)?;
    // A fourth value is a weight that only curves use, and values after that are a colour.
    let point =
        |row: &Row| row.numbers(&[3, 4, 6, 7], "x, y and z").map(|values| values[..3].to_vec());
    let points: Vec<_> = vertices.iter().map(point).collect::<Result<_>>()?;
    if !ignored.is_empty() {
        let names = ignored.iter().unique().take(8).join(", ");
        draft.notes.push(format!("{} tags are ignored: {names}", ignored.len()));
    }
    Draft { vertices: points, faces, ..draft }.finished()
}

/// Takes in `NAME I/F/S`, and then I integers, F numbers and S words. Vertices and faces count from
/// 0 here. Gives the name back if the tag is of no use.
fn tag(text: &str, draft: &mut Draft) -> Result<Option<String>> {
    let words = text.split_whitespace().collect_vec();
    let width = match words[0] {
        "crease" => 2,
        "corner" | "hole" => 1,
        other => return Ok(Some(excerpt(other))),
    };
    let whole = |word: &str| {
        word.parse::<usize>()
            .map_err(|_| invalid!("`{}` is not a count or a position", excerpt(word)))
    };
    let counts: Vec<_> =
        words.iter().skip(1).take(1).flat_map(|word| word.split('/')).map(whole).try_collect()?;
    let (Some(&integers), Some(&numbers)) = (counts.first(), counts.get(1)) else {
        return Err(invalid!("write a tag as `t crease 2/1/0 4 5 10`"));
    };
    ensure!(
        words.len() - 2 >= integers.saturating_add(numbers) && integers % width == 0,
        "this tag has too few values"
    );
    let positions: Vec<_> = words[2..2 + integers].iter().copied().map(whole).try_collect()?;
    let values: Vec<Number> =
        words[2 + integers..][..numbers].iter().map(|word| word.parse()).try_collect()?;
    if words[0] == "hole" {
        draft.holes.extend(positions);
        return Ok(None);
    }
    for (k, ends) in positions.chunks(width).enumerate() {
        let sharpness = values.get(k).or(values.first());
        let sharpness = sharpness.ok_or_else(|| invalid!("this tag has no sharpness"))?;
        draft.tags.set([ends[0], ends[width - 1]], sharpness.clone());
    }
    Ok(None)
}

impl ControlMesh {
    /// Writes the mesh as OBJ, and returns a note if any number had to be rounded.
    pub fn write_obj(&self, out: &mut dyn Write) -> Result<Vec<String>> {
        let mut decimals = Decimals::new(None);
        for vertex in self.vertices() {
            writeln!(out, "v {}", decimals.line(vertex))?;
        }
        for face in self.faces() {
            writeln!(out, "f {}", face.iter().map(|vertex| vertex + 1).format(" "))?;
        }
        for (&[a, b], sharpness) in &self.tags.sharpness {
            let what =
                if a == b { format!("corner 1/1/0 {a}") } else { format!("crease 2/1/0 {a} {b}") };
            writeln!(out, "t {what} {}", decimals.line(std::slice::from_ref(sharpness)))?;
        }
        Ok(decimals.note("`spline --steps` subdivides exactly").into_iter().collect())
    }
}

/// A face's vertices from 0. The file counts them from 1, or backwards from the latest.
fn face(text: &str, known: usize) -> Result<Vec<usize>> {
    let vertex = |word: &str| {
        let number = word.split('/').next().unwrap_or(word);
        let index = number.parse::<Number>().ok().and_then(|index| index.to_i64());
        let position = index.filter(|&index| index != 0).and_then(|index| {
            usize::try_from(if index < 0 { known as i64 + index } else { index - 1 }).ok()
        });
        position.ok_or_else(|| invalid!("`{}` is not the number of a vertex", excerpt(word)))
    };
    text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
        .filter(|word| !word.is_empty())
        .map(vertex)
        .collect()
}
