//! Lists of domain points: CSV, or columns between spaces.

use std::borrow::Cow;
use std::io::Read;

use itertools::Itertools;

use super::decode::{decode, read_all};
use super::rows::{Row, check_decimal_marks, is_error_cell, plain_number, row_of};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::poly::Polynomial;

/// What separates the cells of a line of CSV. A label may have one of the other marks in it.
fn delimiter(line: &str) -> u8 {
    let marks = [';', '\t', ','].into_iter().filter(|&mark| line.contains(mark));
    let gives_point =
        |&mark: &char| line.split(mark).filter(|cell| number(cell.trim()).is_ok()).count() >= 2;
    marks.find_or_first(gives_point).unwrap_or(',') as u8
}

/// Splits records of CSV. One reader serves all, since it is slow to set up.
struct Splitter(csv_core::Reader);

impl Splitter {
    fn new(delimiter: u8) -> Self {
        Self(csv_core::ReaderBuilder::new().delimiter(delimiter).build())
    }

    /// A record's cells, without any empty ones at its end.
    fn cells(&mut self, record: &str) -> Vec<String> {
        let (mut bytes, mut ends) = (vec![0; record.len() + 1], vec![0; record.len() + 2]);
        self.0.reset();
        let (.., count) =
            self.0.read_record(format!("{record}\n").as_bytes(), &mut bytes, &mut ends);
        let spans = [0].iter().chain(&ends[..count]).tuple_windows();
        let cell = |(&start, &end): (&usize, &usize)| {
            String::from_utf8_lossy(&bytes[start..end]).trim().trim_matches('"').to_owned()
        };
        let mut cells = spans.map(cell).collect_vec();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

/// A [`plain_number`], or a formula such as sqrt(2)/2.
fn number(cell: &str) -> Result<Number> {
    let formula =
        || Polynomial::parse(cell, &[]).ok()?.constant_term().into_iter().exactly_one().ok();
    // After `#` the language would see a comment.
    plain_number(cell).or_else(|error| formula().filter(|_| !cell.contains('#')).ok_or(error))
}

/// Whether a cell is meant for a number, even if it is none that can be read.
fn looks_numeric(cell: &str) -> bool {
    let is_formula =
        cell.contains(|c: char| c.is_ascii_digit()) && cell.contains(['/', '(', '*', '^', '√']);
    let is_prose = cell.contains(char::is_whitespace)
        && (cell.contains('(') || Polynomial::variables_in(cell).is_err());
    number(cell).is_ok() || is_formula && !is_prose
}

/// Which columns hold u and v.
struct Layout {
    /// The number of columns, if a header names them.
    width: Option<usize>,
    columns: [usize; 2],
    splitter: Splitter,
}

/// The words of a column's name, as in `u_mm` and `coordU`.
fn words(name: &str) -> impl Iterator<Item = String> {
    let letters = name.chars().collect_vec();
    let is_one_word = |a: &char, b: &char| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    letters.chunk_by(is_one_word).map(String::from_iter).collect_vec().into_iter()
}

/// The columns that are called u and v, or x and y: so or as in `u (m)`, or else as in `u_mm` and `param u`.
fn named_columns(cells: &[String]) -> Option<[usize; 2]> {
    let exact = |name: &str| {
        let before_unit = cells.iter().map(|cell| cell.split(['(', '[']).next().unwrap_or(cell));
        let plain = cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        plain.or(before_unit.map(str::trim).position(|cell| cell.eq_ignore_ascii_case(name)))
    };
    let loose = |name: &str| {
        let fits = |cell: &String| words(cell).any(|word| word.eq_ignore_ascii_case(name));
        cells.iter().positions(fits).exactly_one().ok()
    };
    let column = |name| exact(name).or_else(|| loose(name));
    let pairs = [["u", "v"], ["x", "y"]];
    // Beside a z, the x and y are of a point in space.
    let planar = &pairs[..if exact("z").is_some() { 1 } else { 2 }];
    let by_exact = planar.iter().find_map(|[u, v]| exact(u).zip(exact(v)));
    let found = by_exact.or_else(|| pairs.iter().find_map(|[u, v]| column(u).zip(column(v))));
    found.filter(|(u, v)| u != v).map(Into::into)
}

impl Layout {
    /// The layouts that a line may give as a header, perhaps as a comment.
    fn of_header(line: &str) -> impl Iterator<Item = Self> {
        let line = line.trim_start_matches(['#', '%', ' ']);
        let words =
            Row::new(0, line).cells.into_iter().filter(|word| !word.starts_with(['(', '[']));
        let splits =
            [Splitter::new(delimiter(line)).cells(line), words.map(String::from).collect()];
        splits.into_iter().filter_map(|cells| {
            let (columns, splitter) = (named_columns(&cells)?, Splitter::new(delimiter(line)));
            Some(Self { width: Some(cells.len()), columns, splitter })
        })
    }

    fn plain(first_row: &str) -> Self {
        Self { width: None, columns: [0, 1], splitter: Splitter::new(delimiter(first_row)) }
    }

    /// The cells of u and v in a record, if CSV gives them.
    fn in_csv<'a>(&mut self, record: &str) -> Option<[Cow<'a, str>; 2]> {
        let cells = self.splitter.cells(record);
        let fits = match self.width {
            Some(width) => cells.len() <= width,
            // With no header, a third number could be either coordinate.
            None => !cells.iter().skip(2).any(|cell| {
                cell.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
                    || number(cell).is_ok()
            }),
        };
        let pair = [cells.get(self.columns[0])?, cells.get(self.columns[1])?];
        let is_readable = fits && pair.iter().all(|cell| number(cell).is_ok());
        is_readable.then(|| pair.map(|cell| Cow::Owned(cell.clone())))
    }

    /// The cells of u and v in a record; none for a comment.
    fn pair<'a>(&mut self, record: &'a str) -> Result<Option<[Cow<'a, str>; 2]>> {
        let (row, width) = (row_of(0, record), self.width.unwrap_or(2));
        if row.len() == 0 && !record.starts_with("\"#") {
            let is_tight =
                record.starts_with(['#', '%', '!']) && !record[1..].starts_with([' ', '#']);
            ensure!(
                !is_tight || self.in_csv(record).is_none(),
                "this line may be a comment or a point; put its first value in quotes, or a space after the mark"
            );
            return Ok(None);
        }
        let cells = if width > 2 { self.splitter.cells(record) } else { Vec::new() };
        ensure!(
            cells.len() != width || self.columns.iter().all(|&k| !cells[k].is_empty()),
            "u or v is an empty value"
        );
        let has_label = self.width.is_none()
            && !record.contains([',', ';'])
            && row.cells.get(2..).is_some_and(|rest| {
                rest.iter()
                    .all(|word| word.starts_with(char::is_alphabetic) && !looks_numeric(word))
            })
            && row.cells[..2].iter().all(|word| plain_number(word).is_ok());
        let by_words = (row.len() == width || has_label)
            .then(|| self.columns.map(|k| Cow::Borrowed(row.cells[k])));
        // Beside other columns, spaces may be part of a label.
        let is_readable = |pair: &[Cow<str>; 2]| pair.iter().all(|cell| number(cell).is_ok());
        if width == 2 && by_words.as_ref().is_some_and(is_readable) {
            return Ok(by_words);
        }
        let what =
            if width == 2 { "u and v".into() } else { format!("{width} values, as in the header") };
        self.in_csv(record).or(by_words).map(Some).ok_or_else(|| row.length_error(&what))
    }
}

/// Each record with its first line's number. A cell in quotes may run over several lines.
fn records(text: &str) -> Vec<(usize, &str)> {
    let (mut records, mut start, mut end, mut open) = (Vec::new(), 0, 0, None);
    for (line, own) in (1..).zip(text.split_inclusive('\n')) {
        // A quotation mark opens a cell only at the start of one, so 2" is just two inches.
        let starts_cell =
            |(place, _)| own[..place].chars().next_back().is_none_or(|c| ",;\t".contains(c));
        let opens = !own.starts_with(['#', '%']) && own.match_indices('"').any(starts_cell);
        end += own.len();
        let flips = own.matches('"').count() % 2 == 1;
        match open {
            None if flips && opens => open = Some(line),
            Some(_) if !flips => {}
            _ => {
                records.push((open.take().unwrap_or(line), text[start..end].trim_end()));
                start = end;
            }
        }
    }
    // A quotation mark that is never closed holds nothing together.
    records.extend((open.unwrap_or(0)..).zip(text[start..].lines()));
    records
}

/// Whether a line is meant for a point, and is no title.
fn is_point(line: &str) -> bool {
    let (row, cells) = (row_of(0, line), Splitter::new(delimiter(line)).cells(line));
    // A number beside one word is a broken point.
    let is_broken = row.len() == 2 && row.cells.iter().any(|cell| looks_numeric(cell));
    let is_value = |word: &str| plain_number(word).is_ok();
    let starts_numeric =
        |cell: &&String| looks_numeric(cell) || cell.split(' ').next().is_some_and(is_value);
    // A title may have whole numbers in a row, as a date does.
    let is_pair = |(a, b): (&&str, &&str)| {
        is_value(a) && is_value(b) && [a, b].iter().any(|word| word.contains('.'))
    };
    let has_two = cells.iter().filter(starts_numeric).count() >= 2
        || row.cells.iter().tuple_windows().any(is_pair);
    row.len() > 0 && (!row.is_title() || is_broken || has_two || is_error_cell(line))
}

/// The layout, and how many records come before the points.
fn layout(records: &[(usize, &str)]) -> Result<(Layout, usize)> {
    let first = records.iter().take_while(|(_, record)| row_of(0, record).is_title()).count();
    for (position, (_, record)) in records[..first].iter().enumerate() {
        // A row of units may follow a header.
        let is_units = |next: &str| {
            let (has_digit, mark) = (next.contains(char::is_numeric), delimiter(record) as char);
            !has_digit && next.contains(mark) && Layout::of_header(next).next().is_none()
        };
        let has_units = position + 1 < first && is_units(records[position + 1].1);
        let start = position + 1 + usize::from(has_units);
        let rows = || records[start..].iter().filter(|(_, next)| row_of(0, next).len() > 0);
        // A title may mention u and v too, but it has other words, and no rows of its width.
        let heads_rows = |layout: &mut Layout| {
            let width = layout.width;
            let fits = |row: Row| Some(row.len()) == width && row.has_number();
            let starts_otherwise = layout.columns.contains(&0) && layout.columns != [0, 1];
            width == Some(2)
                || starts_otherwise && !record.starts_with(['#', '%'])
                || rows()
                    .next()
                    .is_some_and(|(_, next)| fits(row_of(0, next)) || layout.in_csv(next).is_some())
                || rows().any(|(_, later)| {
                    layout.splitter.cells(later).len() == width.unwrap_or(0)
                        && layout.in_csv(later).is_some()
                })
        };
        for mut layout in Layout::of_header(record) {
            if heads_rows(&mut layout) {
                return Ok((layout, start));
            }
        }
    }
    let start = records.iter().position(|(_, record)| is_point(record)).unwrap_or(records.len());
    if let Some((line, header)) = records[..start].last()
        && let [first, second] = row_of(0, header).cells[..]
        && (first.eq_ignore_ascii_case("v") || second.eq_ignore_ascii_case("u"))
    {
        return Err(invalid!("this header names only one of u and v").on_line(*line));
    }
    Ok((Layout::plain(records.get(start).map_or("", |(_, record)| record)), start))
}

/// Reads u and v from each line, as exact numbers. The text may have any common encoding and
/// separator, comments and a title. Under a header that names u and v, other columns are ignored.
pub fn read_points(reader: impl Read) -> Result<Vec<[Number; 2]>> {
    let text = decode(&read_all(reader)?)?;
    let (records, mut pairs) = (records(&text), Vec::new());
    let (mut layout, start) = layout(&records)?;
    for &(line, record) in &records[start..] {
        let pair = layout.pair(record).map_err(|error| error.on_line(line))?;
        pairs.extend(pair.map(|pair| (line, pair)));
    }
    ensure!(!pairs.is_empty(), "no points found; expected u and v on each line");
    let rows =
        pairs.iter().map(|(line, [u, v])| Row { line: *line, cells: vec![u, v] }).collect_vec();
    check_decimal_marks(&rows)?;
    let point = |row: &Row| {
        row.check_filled(&[2], "u and v")?;
        let [u, v] = [0, 1].map(|c| number(row.cells[c]).map_err(|error| row.error(error)));
        let (u, v) = (u?, v?);
        let field = u.field().common(v.field()).map_err(|error| row.error(error))?;
        Ok([u.lifted(field), v.lifted(field)])
    };
    rows.iter().map(point).collect()
}
