//! Sections of matrices.

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::asking::Asking;
use super::content::{Block, cells, paragraph, table};
use super::results::facts;
use super::section::parsed;
use crate::basis::{Matrix, Rewriting, Value};
use crate::claims::Span;
use crate::format::Document;
use crate::format::matrix::Typeset;
use crate::number::Field;
use crate::{Result, parallel};

/// A matrix with more entries than this is given by its digest alone.
const SHOWN: usize = 400;

/// The SHA-256 of values as text, each on a line.
pub(super) fn digest<'a>(values: impl Iterator<Item = &'a Value>) -> String {
    Sha256::digest(values.map(|value| format!("{value}\n")).join(""))
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// Rows of values as a matrix, unless they are too many.
pub(super) fn typeset(entries: &[Vec<Value>], field: Field, digits: Option<usize>) -> Vec<Block> {
    if entries.iter().flatten().count() > SHOWN {
        return vec![paragraph(format!("It has more than {SHOWN} entries, so it is not shown."))];
    }
    let Typeset { blocks, long_entries } = Typeset::new(entries, field, digits);
    let parts = blocks.into_iter().flat_map(|part| {
        let range = part.range.map(|range| paragraph(format!("In {range}:")));
        range.into_iter().chain([Block::Formula(part.formula.replace('\n', " "))])
    });
    parts
        .chain(
            long_entries
                .into_iter()
                .map(|equation| Block::Formula(equation.replace(r"\allowbreak ", ""))),
        )
        .collect()
}

fn in_full(matrix: Matrix) -> Vec<Block> {
    let (parts, digest) = (
        typeset(&matrix.entries, matrix.field(), matrix.digits()),
        digest(matrix.entries.iter().flatten()),
    );
    facts(&Document::Matrix(matrix), digest).into_iter().chain(parts).collect()
}

/// For a range of sides, only whether each matrix exists.
pub(super) fn matrix(asking: &Asking, from: &str) -> Result<Vec<Block>> {
    let run = |sides| asking.matrix(from, sides)?.run(asking.listener);
    let sides =
        parsed::<Span>(&asking.section.sides)?.into_iter().flat_map(Span::iter).collect_vec();
    if sides.len() <= 1 {
        return Ok(match run(sides.first().copied())? {
            Rewriting::Matrix(matrix) => in_full(matrix),
            Rewriting::Gap(gap) => vec![paragraph(format!(
                "There is no matrix: {}.",
                gap.to_string().replace("\n  ", "; ")
            ))],
        });
    }
    let row = |sides: usize| {
        let (exists, grounds) = match run(Some(sides))? {
            Rewriting::Matrix(matrix) => (
                "yes",
                format!(
                    "{} rows, {} columns, nullity {}",
                    matrix.rows.len(),
                    matrix.columns.len(),
                    matrix.nullity
                ),
            ),
            Rewriting::Gap(gap) => (
                "no",
                format!(
                    "functions outside the span: at least {}, such as {}",
                    gap.labels.len(),
                    gap.labels[0]
                ),
            ),
        };
        Ok(cells([&sides.to_string(), exists, &grounds]))
    };
    Ok(vec![table(cells(["n", "is there a matrix", "grounds"]), parallel::try_map(sides, row)?)])
}
