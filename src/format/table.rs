//! Tables of coefficients laid out for people: as lists or grids, whole or by one piece.

use std::collections::HashMap;
use std::io::Write;

use itertools::Itertools;

use super::text::{heading, place};
use super::{WriteOptions, matrix};
use crate::Result;
use crate::basis::{SymbolicPiece, SymbolicTable, Value};
use crate::convert::Table;
use crate::domain::Placement;
use crate::error::ensure;
use crate::number::Number;
use crate::poly::Simplex;
use crate::scheme::Label;

pub(crate) const RULE: &str =
    "Each new control point Q is the sum of its multiples of the old points P, over its weight.";
const RULE_OF_LISTS: &str = "Each new control point Q is the sum of the multiples of the old points P below it, over its weight.";

pub(crate) fn point_name(label: &Label) -> String {
    format!("P{label}").replace("centre", "[centre]")
}

impl SymbolicPiece {
    /// Where it lies, in words.
    pub(crate) fn place(&self) -> String {
        let corner =
            |point: &Vec<Value>| match point[2].number().and_then(|weight| weight.inverse().ok()) {
                Some(inverse) => {
                    format!("({}, {})", point[0].times(&inverse), point[1].times(&inverse))
                }
                None => format!("({})", point.iter().join(" : ")),
            };
        match (&self.chart, &self.polygon) {
            (Some(chart), _) => {
                [0, 2, 3, 1].iter().filter_map(|&k| chart.get(k)).map(corner).join(" ")
            }
            (_, Some(polygon)) => polygon.to_string(),
            _ => place(&Placement::Trimmed),
        }
    }

    /// The weights and each blend that is not zero, with a caption and in rows.
    pub(crate) fn grids(
        &self,
        labels: &[Label],
    ) -> impl Iterator<Item = (String, Vec<Vec<Value>>)> {
        let firsts =
            Simplex::labels(&self.shape).iter().map(|label| label.index()[0]).collect_vec();
        let blends = labels
            .iter()
            .map(point_name)
            .zip(&self.blends)
            .filter(|(_, blend)| !blend.iter().all(Value::is_zero));
        [("weights".to_owned(), &self.weights)].into_iter().chain(blends).map(
            move |(caption, values)| {
                let mut values = values.iter().cloned();
                let rows = firsts
                    .iter()
                    .dedup_with_count()
                    .map(|(count, _)| values.by_ref().take(count).collect());
                (caption, rows.collect())
            },
        )
    }
}

impl SymbolicTable {
    /// For each label, the one that has its coefficients in the next piece, if there is one for all.
    fn turn(&self) -> Option<Vec<usize>> {
        let count = self.pieces.len();
        let signature = |label: usize, shift: usize| {
            (0..count)
                .map(|k| self.pieces[(k + shift) % count].blends[label].iter().join(","))
                .join(";")
        };
        let is_alike = self.pieces.iter().map(|piece| (&piece.shape, &piece.weights)).all_equal();
        let mut takers: HashMap<_, _> =
            (0..self.labels.len()).rev().into_group_map_by(|&label| signature(label, 1));
        (0..self.labels.len())
            .map(|label| takers.get_mut(&signature(label, 0))?.pop().filter(|_| is_alike))
            .collect()
    }

    /// The pieces to show, and lines that say how to read them.
    pub(crate) fn shown(&self, options: &WriteOptions) -> Result<(&[SymbolicPiece], Vec<String>)> {
        let mut remarks = Vec::new();
        if options.grids {
            let mut dimensions = self
                .pieces
                .iter()
                .map(|piece| piece.shape.iter().map(|own| own.dimension).collect_vec());
            let dimensions = dimensions.all_equal_value().unwrap_or_default();
            ensure!(
                dimensions.iter().sum::<usize>() == 2,
                "‹grids› is for triangles and tensor products"
            );
            remarks.push(match dimensions.len() {
                1 => "In a grid, Q[i,j,k] is in column k, and i falls by 1 in each row, down to 0."
                    .into(),
                _ => "In a grid, Q[i,j] is in row i and column j.".into(),
            });
            remarks.push("A grid of zeros is left out.".into());
        }
        if !options.one_piece || self.pieces.len() == 1 {
            return Ok((&self.pieces, remarks));
        }
        let Some(turn) = self.turn() else {
            remarks.push(
                "No renaming of the old points takes each patch to the next, so all are shown."
                    .into(),
            );
            return Ok((&self.pieces, remarks));
        };
        remarks.push("Each further patch has the coefficients of the one before it, with each old point replaced by the next in its cycle:".into());
        for first in 0..turn.len() {
            let cycle =
                std::iter::successors(Some(first), |&k| Some(turn[k]).filter(|&k| k != first))
                    .collect_vec();
            if cycle.iter().all(|&k| k >= first) {
                remarks.push(format!(
                    "  {}",
                    cycle.iter().map(|&k| point_name(&self.labels[k])).join(" ")
                ));
            }
        }
        Ok((&self.pieces[..1], remarks))
    }
}

/// Each new point with its weight, and its multiple of each old one. The values may come one by one.
fn write_list(
    out: &mut dyn Write,
    (shape, labels): (&[Simplex], &[Label]),
    mut columns: Vec<impl Iterator<Item = Value>>,
    options: &WriteOptions,
) -> Result<()> {
    let width = labels.iter().map(|label| 1 + label.to_string().len()).max().unwrap_or(0);
    for target in Simplex::labels(shape) {
        let mut values = columns.iter_mut().filter_map(Iterator::next);
        values.next().iter().try_for_each(|weight| {
            writeln!(out, "\nQ{target}  weight {}", options.shown_value(weight))
        })?;
        for (label, value) in labels.iter().zip(values).filter(|(_, value)| !value.is_zero()) {
            writeln!(out, "  {:width$}  {}", point_name(label), options.shown_value(&value))?;
        }
    }
    Ok(())
}

pub(super) fn write_numbers(
    out: &mut dyn Write,
    table: &Table,
    options: &WriteOptions,
) -> Result<()> {
    if options.rearranges_table() {
        return write_values(out, &table.into(), options);
    }
    writeln!(out, "\n{RULE_OF_LISTS}")?;
    table.pieces.iter().enumerate().try_for_each(|(index, piece)| {
        heading(out, index, place(&piece.placement))?;
        let nets = [&piece.weights].into_iter().chain(&piece.blends);
        let columns = nets.map(|net| net.each_point(Number::reduced).flatten().map(Value::from));
        write_list(out, (piece.weights.shape(), &table.labels), columns.collect(), options)
    })
}

pub(super) fn write_values(
    out: &mut dyn Write,
    table: &SymbolicTable,
    options: &WriteOptions,
) -> Result<()> {
    let (pieces, remarks) = table.shown(options)?;
    writeln!(out, "\n{}", if options.grids { RULE } else { RULE_OF_LISTS })?;
    remarks.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    for (index, piece) in pieces.iter().enumerate() {
        heading(out, index, piece.place())?;
        if !options.grids {
            let columns = [&piece.weights]
                .into_iter()
                .chain(&piece.blends)
                .map(|values| values.iter().cloned());
            write_list(out, (&piece.shape, &table.labels), columns.collect(), options)?;
            continue;
        }
        let rows = Simplex::labels(&piece.shape)
            .iter()
            .map(|label| label.index()[0].to_string())
            .dedup()
            .collect_vec();
        let columns = piece
            .shape
            .iter()
            .rev()
            .take(1)
            .flat_map(|own| 0..=own.degree)
            .map(|j| j.to_string())
            .collect_vec();
        for (caption, grid) in piece.grids(&table.labels) {
            write!(out, "\n{caption}")?;
            matrix::write_text(out, [&rows, &columns], &grid, options)?;
        }
    }
    Ok(())
}
