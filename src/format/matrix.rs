//! A matrix laid out as one: in the terminal, and in LaTeX.

use std::io::Write;
use std::ops::Range;

use itertools::Itertools;

use super::WriteOptions;
use super::math::{breakable, value_latex};
use crate::Result;
use crate::basis::{Matrix, Value};
use crate::number::{Field, Integer, Number};

/// The characters in a line of a terminal, and in one of a page.
const TERMINAL: usize = 100;
const PAGE: usize = 60;
/// Those that the brackets and a common denominator take beside a single column.
const MARGIN: usize = 6;
/// The rows of a matrix on one page.
const PAGE_ROWS: usize = 28;
/// A common denominator that has more bits than this stays in the entries.
const COMMON_BITS: usize = 20;

/// Runs of columns whose widths add up to no more than `room`, but at least one column.
fn blocks(widths: &[usize], room: usize) -> Vec<Range<usize>> {
    let mut blocks: Vec<Range<usize>> = Vec::new();
    for k in 0..widths.len() {
        match blocks
            .last_mut()
            .filter(|block| widths[block.start..=k].iter().sum::<usize>() <= room)
        {
            Some(block) => block.end = k + 1,
            None => blocks.push(k..k + 1),
        }
    }
    blocks
}

fn widths(rows: &[Vec<String>], width: impl Fn(&str) -> usize) -> Vec<usize> {
    let widest = |k: usize| {
        rows.iter().filter_map(|row| row.get(k)).map(|cell| width(cell)).max().unwrap_or(0) + 2
    };
    (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(widest).collect()
}

/// With the labels above and to the left. A wide matrix comes in blocks of columns, and a short row ends early.
pub(super) fn write_text(
    out: &mut dyn Write,
    [labels, columns]: [&[String]; 2],
    entries: &[Vec<Value>],
    options: &WriteOptions,
) -> Result<()> {
    let rows =
        entries.iter().map(|row| row.iter().map(|entry| options.shown_value(entry)).collect());
    let rows = [columns.to_vec()].into_iter().chain(rows).collect_vec();
    let margin = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let widths = widths(&rows, |cell| cell.chars().count());
    for block in blocks(&widths, TERMINAL.saturating_sub(margin + 2)) {
        writeln!(out)?;
        for (label, row) in [&String::new()].into_iter().chain(labels).zip(&rows) {
            let cells =
                block.clone().filter_map(|k| Some(format!("{:>1$}", row.get(k)?, widths[k])));
            writeln!(
                out,
                "{label:>margin$} {}{}",
                if label.is_empty() { ' ' } else { '|' },
                cells.format("")
            )?;
        }
    }
    Ok(())
}

/// How many characters of a line some LaTeX takes, roughly. A fraction is as wide as its longer part.
fn typeset_width(formula: &str) -> usize {
    let words = formula
        .split('\\')
        .enumerate()
        .map(|(k, part)| part.trim_start_matches(|c: char| k > 0 && c.is_alphabetic()));
    let symbols = words.flat_map(str::chars).filter(|c| !"{}^ ,".contains(*c));
    let named = formula.matches(r"\theta").count() + formula.matches(r"\sqrt").count();
    let width = named + symbols.map(|c| if "+-".contains(c) { 2 } else { 1 }).sum::<usize>();
    let below = formula
        .rsplit_once("}{")
        .filter(|_| formula.contains(r"\frac"))
        .map_or(0, |(_, below)| typeset_width(below));
    (width - below.min(width)).max(below)
}

/// One part of a matrix that fits on a page.
pub(crate) struct Block {
    /// Which rows and columns it has, unless those are all.
    pub range: Option<String>,
    pub formula: String,
}

/// A matrix for math mode, with a common denominator taken out where that is short.
pub(crate) struct Typeset {
    pub blocks: Vec<Block>,
    /// An entry that is wider than a page has a name in the matrix. These equations give their values.
    pub long_entries: Vec<String>,
}

impl Typeset {
    pub(crate) fn new(entries: &[Vec<Value>], field: Field, digits: Option<usize>) -> Self {
        let is_short = |common: &Integer| common.bits() <= COMMON_BITS && digits.is_none();
        let widen =
            |common: Integer, entry: &Value| Some(common.lcm(entry.denominator())).filter(is_short);
        let common = entries.iter().flatten().try_fold(Integer::ONE, widen).unwrap_or(Integer::ONE);
        let factor =
            if common.is_one() { String::new() } else { format!(r"\frac{{1}}{{{common}}}") };
        let (common, mut long_entries) = (Number::from(common), Vec::new());
        let mut cell = |[i, j]: [usize; 2]| {
            let value = entries[i][j].times(&common).lifted(field);
            Some(value_latex(&value, digits))
                .filter(|formula| typeset_width(formula) + MARGIN <= PAGE)
                .unwrap_or_else(|| {
                    let name = format!(r"\mathsf{{m}}_{{{i},{j}}}");
                    long_entries.push(format!("{name} = {}", breakable(&value, digits)));
                    name
                })
        };
        let rows = (0..entries.len())
            .map(|i| (0..entries[i].len()).map(|j| cell([i, j])).collect())
            .collect_vec();
        let columns = blocks(&widths(&rows, typeset_width), PAGE);
        let is_whole = columns.len() == 1 && rows.len() <= PAGE_ROWS;
        let block = |(columns, (page, rows)): (Range<usize>, (usize, &[Vec<String>]))| {
            let (first, last) = (page * PAGE_ROWS, page * PAGE_ROWS + rows.len() - 1);
            let range =
                format!("rows {first} to {last}, columns {} to {}", columns.start, columns.end - 1);
            let line = |row: &Vec<String>| columns.clone().filter_map(|k| row.get(k)).join(" & ");
            let body = rows.iter().map(line).join(" \\\\\n");
            Block {
                range: (!is_whole).then_some(range),
                formula: format!("{factor}\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"),
            }
        };
        let blocks = columns
            .into_iter()
            .cartesian_product(rows.chunks(PAGE_ROWS).enumerate())
            .map(block)
            .collect();
        Self { blocks, long_entries }
    }
}

impl Matrix {
    /// If the entries are decimals near the true values, enough digits for the longest.
    pub(crate) fn digits(&self) -> Option<usize> {
        let inverse = self.bound.as_ref()?.inverse().ok()?;
        let length = |x: &Number| x.abs().times(&inverse).scaled(9, 1).round().to_string().len();
        self.entries.iter().flatten().filter_map(Value::number).map(length).max()
    }

    /// Returns the matrix as a formula of LaTeX, unless it is too large for a page.
    pub fn to_latex(&self) -> Option<String> {
        let is_small = self.rows.len() <= PAGE_ROWS && self.columns.len() <= PAGE;
        let Typeset { blocks, long_entries } =
            is_small.then(|| Typeset::new(&self.entries, self.field(), self.digits()))?;
        blocks
            .into_iter()
            .exactly_one()
            .ok()
            .filter(|_| long_entries.is_empty())
            .map(|block| block.formula)
    }
}
