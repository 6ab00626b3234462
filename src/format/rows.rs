//! Lines of numbers, as people type them and spreadsheets save them.

use crate::error::{excerpt, invalid};
use crate::number::Number;
use crate::{Error, Result};

/// What a spreadsheet saves for a failed formula: a broken value, though it starts as a comment does.
const ERROR_CELLS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// The values on one line that is neither blank nor a comment.
pub(super) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<&'a str>,
}

/// The values of a line of plain decimals between spaces, as nearly every line is.
fn plain_cells(line: &str) -> Option<Vec<&str>> {
    let (mut cells, mut start) = (Vec::with_capacity(line.len() / 4), 0);
    for (place, byte) in line.bytes().enumerate() {
        match byte {
            b'0'..=b'9' | b'.' | b'-' => {}
            b' ' if start == place => start += 1,
            b' ' => cells.push(&line[std::mem::replace(&mut start, place + 1)..place]),
            _ => return None,
        }
    }
    cells.extend(Some(&line[start..]).filter(|last| !last.is_empty()));
    Some(cells)
}

/// Splits a line at semicolons if it has any, else at white space, else at commas. A comma left
/// inside a value is a decimal comma.
fn cells(line: &str) -> Vec<&str> {
    // A spreadsheet pads a line with empty cells, even if all its values stand in the first.
    let unpadded = line.trim_end_matches(';');
    let line = if unpadded.trim().contains(char::is_whitespace) { unpadded } else { line };
    let words =
        line.split_whitespace().map(|word| word.trim_matches(',')).filter(|word| !word.is_empty());
    trimmed(if line.contains(';') {
        line.split(';').collect()
    } else if line.contains('"') && !line.contains(char::is_whitespace) {
        at_commas(line)
    } else if line.contains(char::is_whitespace) {
        words.collect()
    } else {
        line.split(',').collect()
    })
}

/// Splits a line at the commas that stand outside quotes.
fn at_commas(line: &str) -> Vec<&str> {
    let mut quoted = false;
    line.split(|c| {
        quoted ^= c == '"';
        c == ',' && !quoted
    })
    .collect()
}

fn trimmed(mut cells: Vec<&str>) -> Vec<&str> {
    cells.iter_mut().for_each(|cell| *cell = cell.trim().trim_matches('"').trim());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A line up to the first of the comment `marks`, and nothing of one that starts as a MATLAB or Fortran comment.
pub(super) fn without_comment<'a>(line: &'a str, marks: &[&str]) -> &'a str {
    let cut = |line: &'a str, mark: &&str| {
        if line.contains(mark) { line.split(mark).next().unwrap_or(line) } else { line }
    };
    let line = marks.iter().fold(line, cut).trim();
    if line.starts_with(['%', '!']) { "" } else { line }
}

/// A decimal or a fraction, with either decimal mark.
pub(super) fn plain_number(cell: &str) -> Result<Number> {
    cell.parse().or_else(|_| cell.replace(',', ".").parse())
}

pub(super) fn is_error_cell(text: &str) -> bool {
    ERROR_CELLS.iter().any(|cell| text.starts_with(cell))
}

/// A line without its comment.
pub(super) fn row_of(line: usize, text: &str) -> Row<'_> {
    match plain_cells(text) {
        Some(cells) => Row { line, cells },
        None if is_error_cell(text) => Row::new(line, text),
        None => Row::new(line, without_comment(text, &["#", "//"])),
    }
}

/// The rows of a text, titles included.
pub(super) fn all_rows(text: &str) -> Vec<Row<'_>> {
    let rows = (1..).zip(text.lines()).map(|(line, text)| row_of(line, text));
    rows.filter(|row| !row.cells.is_empty()).collect()
}

/// The rows of a text, after any title lines.
pub(super) fn rows(text: &str) -> Result<Vec<Row<'_>>> {
    let rows: Vec<_> = all_rows(text).into_iter().skip_while(Row::is_title).collect();
    if text.contains(',') {
        check_decimal_marks(&rows)?;
    }
    Ok(rows)
}

/// Beside "1.5", "1,234" may be a decimal, a thousands separator or two values.
pub(super) fn check_decimal_marks(rows: &[Row]) -> Result<()> {
    let first_with = |mark: char| {
        rows.iter()
            .find_map(|row| Some((row.line, row.cells.iter().find(|cell| cell.contains(mark))?)))
    };
    let Some(((line, comma), (other, stop))) = first_with(',').zip(first_with('.')) else {
        return Ok(());
    };
    let (comma, stop) = (excerpt(comma), excerpt(stop));
    Err(invalid!("`{comma}` is ambiguous, as `{stop}` on line {other} has a decimal point; use one decimal mark, one separator, and no thousands separators").on_line(line))
}

impl<'a> Row<'a> {
    pub(super) fn new(line: usize, text: &'a str) -> Self {
        Self { line, cells: plain_cells(text).unwrap_or_else(|| cells(text.trim())) }
    }

    /// A line of a table in which only commas part the values.
    pub(super) fn between_commas(line: usize, text: &'a str) -> Self {
        let text = if is_error_cell(text) { text } else { without_comment(text, &["#", "//"]) };
        Self { line, cells: trimmed(at_commas(text)) }
    }

    /// A title has a word in it: a value with a letter but no digit, other than a float's spellings of non-numbers.
    pub(super) fn is_title(&self) -> bool {
        let is_word = |cell: &&str| {
            cell.trim_start_matches(['(', '[']).starts_with(char::is_alphabetic)
                && cell.parse::<f64>().is_err()
        };
        self.cells.iter().any(is_word)
            || !self.cells.iter().any(|cell| cell.contains(|c: char| c.is_alphanumeric()))
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| cell.replace(',', ".").parse::<Number>().is_ok())
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn error(&self, error: Error) -> Error {
        error.on_line(self.line)
    }

    /// There must be one of the `counts` of values; `what` names them.
    pub(super) fn check_length(&self, counts: &[usize], what: &str) -> Result<()> {
        if counts.contains(&self.len()) { Ok(()) } else { Err(self.error(self.length_error(what))) }
    }

    pub(super) fn length_error(&self, what: &str) -> Error {
        match self.len() {
            1 => invalid!("expected {what}, found one value"),
            count => invalid!("expected {what}, found {count} values"),
        }
    }

    /// [`Self::check_length`], and none of the values may be empty.
    pub(super) fn check_filled(&self, counts: &[usize], what: &str) -> Result<()> {
        self.check_length(counts, what)?;
        match self.cells.iter().any(|cell| cell.is_empty()) {
            true => Err(self.error(invalid!("expected {what}, found an empty value"))),
            false => Ok(()),
        }
    }

    /// All values, if they pass [`Self::check_filled`].
    pub(super) fn numbers(&self, counts: &[usize], what: &str) -> Result<Vec<Number>> {
        self.check_filled(counts, what)?;
        self.numbers_from(0)
    }

    /// The values from a place on, with room for a weight.
    pub(super) fn numbers_from(&self, first: usize) -> Result<Vec<Number>> {
        let mut values = Vec::with_capacity(self.len() - first + 1);
        for place in first..self.len() {
            values.push(self.number(place)?);
        }
        Ok(values)
    }

    fn number(&self, place: usize) -> Result<Number> {
        plain_number(self.cells[place]).map_err(|error| self.error(error))
    }

    /// The value at a place as a count.
    pub(super) fn whole_at(&self, place: usize, what: &str) -> Result<usize> {
        match self.cells[place].parse::<u32>() {
            Ok(count) => Ok(count as usize),
            Err(_) => self.whole(&self.number(place)?, what),
        }
    }

    /// A value of this row as a count.
    pub(super) fn whole(&self, value: &Number, what: &str) -> Result<usize> {
        let count = value.to_i64().and_then(|count| usize::try_from(count).ok());
        count.ok_or_else(|| {
            let shown = excerpt(&value.to_string());
            self.error(invalid!("{what} must be a whole number from 0 up, not {shown}"))
        })
    }
}

/// The line `n d` that starts a net, and the rows after it.
pub(super) fn header<'a>(rows: &'a [Row<'a>]) -> Result<(&'a Row<'a>, [usize; 2], &'a [Row<'a>])> {
    let (head, body) = rows.split_first().ok_or_else(|| {
        invalid!("no numbers found; expected a line with the number of sides and the degree")
    })?;
    let values = head.numbers(&[2], "the number of sides and the degree")?;
    let sides = head.whole(&values[0], "the number of sides")?;
    Ok((head, [sides, head.whole(&values[1], "the degree")?], body))
}

/// Writes numbers as decimals, and remembers whether any had to be rounded.
pub(super) struct Decimals {
    digits: Option<usize>,
    rounded: usize,
}

impl Decimals {
    /// Digits for a number that has no finite decimal: enough for any double.
    const DEFAULT_DIGITS: usize = 17;

    pub(super) fn new(digits: Option<usize>) -> Self {
        Self { digits, rounded: 0 }
    }

    pub(super) fn line(&mut self, values: &[Number]) -> String {
        let decimal = |value: &Number| {
            // A fraction with a finite decimal has no more digits in it than bits.
            let digits = self.digits.unwrap_or(2 * value.bits() + Self::DEFAULT_DIGITS);
            let whole = value.approximately(digits);
            if whole.parse::<Number>().is_ok_and(|read| read == *value) {
                return whole;
            }
            self.rounded += 1;
            value.approximately(self.digits.unwrap_or(Self::DEFAULT_DIGITS))
        };
        itertools::join(values.iter().map(decimal), " ")
    }

    pub(super) fn note(&self, way_out: &str) -> Option<String> {
        let (count, digits) = (self.rounded, self.digits.unwrap_or(Self::DEFAULT_DIGITS));
        (count > 0).then(|| {
            format!("{count} numbers were rounded to {digits} significant digits; {way_out}")
        })
    }
}
