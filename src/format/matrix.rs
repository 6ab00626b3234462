//! A matrix laid out as one: in the terminal, and in LaTeX.

use std::io::Write;
use std::ops::Range;

use itertools::Itertools;

use super::WriteOptions;
use crate::Result;
use crate::basis::{Matrix, Value};
use crate::expr::syntax::typeset;
use crate::number::{Integer, Number};

/// The characters in a line of a terminal, and in one of a page.
const TERMINAL: usize = 100;
const PAGE: usize = 60;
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
    let widest = |k: usize| rows.iter().map(|row| width(&row[k])).max().unwrap_or(0) + 2;
    (0..rows[0].len()).map(widest).collect()
}

/// With the labels above and to the left. A wide matrix comes in blocks of columns.
pub(super) fn write_text(
    out: &mut dyn Write,
    matrix: &Matrix,
    options: &WriteOptions,
) -> Result<()> {
    let shown = |entry: &Value| {
        entry.number().map_or_else(|| entry.to_string(), |number| options.shown(number))
    };
    let rows = matrix.entries.iter().map(|row| row.iter().map(shown).collect());
    let rows = [matrix.columns.clone()].into_iter().chain(rows).collect_vec();
    let margin = matrix.rows.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let widths = widths(&rows, |cell| cell.chars().count());
    for block in blocks(&widths, TERMINAL.saturating_sub(margin + 2)) {
        writeln!(out)?;
        for (label, row) in [&String::new()].into_iter().chain(&matrix.rows).zip(&rows) {
            let cells = block.clone().map(|k| format!("{:>1$}", row[k], widths[k]));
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

/// A value for math mode.
pub(crate) fn value_latex(value: &Value, digits: Option<usize>) -> String {
    match (value.number(), digits) {
        (Some(number), Some(digits)) => super::math::rounded(number, digits),
        (Some(number), None) => super::math::exact(number),
        (None, _) => {
            let typeset = typeset(&value.to_formula()).unwrap_or_default();
            // What θ is stands once, beside the matrix.
            typeset.split(r", \quad").next().unwrap_or_default().replace(r" \cdot ", r"\,")
        }
    }
}

/// How many characters of a line some LaTeX takes, roughly. A fraction is as wide as its longer part.
fn typeset_width(formula: &str) -> usize {
    let words = formula
        .split('\\')
        .enumerate()
        .map(|(k, part)| part.trim_start_matches(|c: char| k > 0 && c.is_alphabetic()));
    let symbols = words.flat_map(str::chars).filter(|c| !"{}^ ,".contains(*c));
    let width: usize = symbols.map(|c| if "+-".contains(c) { 2 } else { 1 }).sum();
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

impl Matrix {
    /// The matrix for math mode, with a common denominator taken out where that is short.
    pub(crate) fn blocks(&self, digits: Option<usize>) -> Vec<Block> {
        let is_short = |common: &Integer| common.bits() <= COMMON_BITS && digits.is_none();
        let widen =
            |common: Integer, entry: &Value| Some(common.lcm(entry.denominator())).filter(is_short);
        let common =
            self.entries.iter().flatten().try_fold(Integer::ONE, widen).unwrap_or(Integer::ONE);
        let factor =
            if common.is_one() { String::new() } else { format!(r"\frac{{1}}{{{common}}}") };
        let common = Number::from(common);
        let cell = |entry: &Value| value_latex(&entry.times(&common), digits);
        let rows = self.entries.iter().map(|row| row.iter().map(cell).collect()).collect_vec();
        let columns = blocks(&widths(&rows, typeset_width), PAGE);
        let is_whole = columns.len() == 1 && rows.len() <= PAGE_ROWS;
        let block = |(columns, (page, rows)): (Range<usize>, (usize, &[Vec<String>]))| {
            let first = page * PAGE_ROWS;
            let range = format!(
                "rows {first} to {}, columns {} to {}",
                first + rows.len() - 1,
                columns.start,
                columns.end - 1
            );
            let body = rows.iter().map(|row| row[columns.clone()].join(" & ")).join(" \\\\\n");
            Block {
                range: (!is_whole).then_some(range),
                formula: format!("{factor}\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"),
            }
        };
        columns
            .into_iter()
            .cartesian_product(rows.chunks(PAGE_ROWS).enumerate())
            .map(block)
            .collect()
    }

    /// Returns the matrix as a formula of LaTeX, unless it is too large for a page.
    pub fn to_latex(&self) -> Option<String> {
        let is_small = self.rows.len() <= PAGE_ROWS && self.columns.len() <= PAGE;
        is_small
            .then(|| self.blocks(None))?
            .into_iter()
            .exactly_one()
            .ok()
            .map(|block| block.formula)
    }
}
