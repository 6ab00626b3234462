//! Results that may have parameters, as named arrays.

use itertools::Itertools;

use super::arrays::{
    Array, BLENDED, Export, HOMOGENEOUS, ascii, axes, field_line, indices, polygon_array,
};
use crate::Result;
use crate::basis::{Matrix, Net, SymbolicTable};
use crate::error::ensure;
use crate::format::{Document, Summary};

/// A user's formulas without anything that could end a comment or a cell.
fn inert(line: &str) -> String {
    let numbered = |c: char| {
        if c.is_ascii() || "é×–θπ√".contains(c) {
            c.into()
        } else {
            format!("U+{:04X}", u32::from(c))
        }
    };
    let line = ascii(&line.chars().map(numbered).collect::<String>())
        .replace(|c: char| !c.is_alphanumeric() && !" .+-*/^()[]<:_".contains(c), " ");
    ["*/", "/*", "(*", "*)"]
        .iter()
        .fold(line, |line, mark| line.replace(mark, &mark.chars().join(" ")))
}

impl<'a> Export<'a> {
    /// With the document's summary before its own lines.
    pub(super) fn described(mut self, document: &Document) -> Self {
        let Summary { title, facts, notes } = document.summary();
        let facts =
            facts.iter().filter(|(name, _)| ["parameters", "holds where"].contains(&name.as_str()));
        let facts = facts.map(|(name, value)| format!("{name}: {value}"));
        let mut lines = [title]
            .into_iter()
            .chain(facts)
            .chain(self.about.drain(..))
            .chain(notes)
            .map(|line| inert(&line))
            .collect_vec();
        lines.push(field_line(self.field));
        lines.extend(self.arrays().map(Array::describe));
        lines.push("all indices count from 0".into());
        Self { about: lines, ..self }
    }

    pub(super) fn of_matrix(matrix: &'a Matrix) -> Self {
        let axes = [("row", matrix.rows.len()), ("column", matrix.columns.len())];
        let labels = [("rows", &matrix.rows), ("columns", &matrix.columns)];
        Self {
            about: labels.map(|(name, labels)| format!("{name}: {}", labels.join(" : "))).into(),
            parameters: matrix.validity.parameters.clone(),
            ..Self::new(
                matrix.field(),
                vec![Array::of_values("matrix", &[&axes], matrix.entries.iter().flatten())],
            )
        }
    }

    pub(super) fn of_net(net: &'a Net) -> Result<Self> {
        const KNOTS: [(&str, &str); 3] = [("knots_u", "i"), ("knots_v", "j"), ("knots_w", "k")];
        ensure!(
            net.knots().len() <= KNOTS.len(),
            "this format has knots in at most three directions; write .json"
        );
        let grid = KNOTS.iter().map(|(_, axis)| *axis).zip(net.lengths()).collect();
        let (along, count) =
            (if net.is_spline() { grid } else { axes(net.shape()) }, net.points()[0].len());
        let coordinates = Vec::from_iter((count > 1).then_some(("coordinate", count)));
        let points =
            Array::of_values("points", &[&along, &coordinates], net.points().iter().flatten());
        let knots = KNOTS
            .iter()
            .zip(net.knots())
            .map(|((name, _), knots)| Array::of_values(name, &[&[("knot", knots.len())]], knots));
        Ok(Self {
            about: Vec::from_iter(net.is_rational().then(|| HOMOGENEOUS.into())),
            indices: indices(net.shape()),
            geometry: knots.collect(),
            parameters: net.validity().parameters.clone(),
            ..Self::new(net.field(), vec![points])
        })
    }

    pub(super) fn of_symbolic_table(table: &'a SymbolicTable) -> Result<Self> {
        let (pieces, patch) = (&table.pieces, [("patch", table.pieces.len())]);
        ensure!(
            pieces.iter().map(|piece| (&piece.shape, piece.chart.is_some())).all_equal(),
            "the patches differ in degree, so they make no one array; write .json"
        );
        let (net, label) = (axes(&pieces[0].shape), [("label", table.labels.len())]);
        let blends = Array::of_values(
            "blends",
            &[&patch, &label, &net],
            pieces.iter().flat_map(|piece| &piece.blends).flatten(),
        );
        let weights = Array::of_values(
            "weights",
            &[&patch, &net],
            pieces.iter().flat_map(|piece| &piece.weights),
        );
        let vertices = [("vertex", table.domain.len()), ("coordinate", 2)];
        let mut geometry =
            vec![Array::of_values("domain", &[&vertices], table.domain.iter().flatten())];
        geometry.extend(pieces[0].chart.is_some().then(|| {
            let charts = pieces.iter().flat_map(|piece| &piece.chart).flatten().flatten();
            Array::of_values("charts", &[&patch, &[("i", 2), ("j", 2), ("coordinate", 3)]], charts)
        }));
        geometry.extend(pieces[0].polygon.iter().map(|polygon| polygon_array("polygon", polygon)));
        Ok(Self {
            about: vec![BLENDED.into()],
            labels: table.labels.clone(),
            indices: indices(&pieces[0].shape),
            geometry,
            parameters: table.validity.parameters.clone(),
            ..Self::new(table.field(), vec![blends, weights])
        })
    }
}
