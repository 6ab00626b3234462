//! Matrices in JSON.

use std::io;

use super::node::{Node, Object};
use super::values::Values;
use super::write::Writer;
use crate::Result;
use crate::basis::Matrix;
use crate::error::ensure;
use crate::number::Field;

impl Writer<'_> {
    pub(super) fn matrix(&mut self, matrix: &Matrix) -> io::Result<()> {
        self.value("title", &matrix.title)?;
        self.validity(&matrix.validity)?;
        matrix.bound.iter().try_for_each(|bound| self.value("bound", &bound.to_string()))?;
        self.value("nullity", &matrix.nullity)?;
        self.value("rows", &matrix.rows)?;
        self.value("columns", &matrix.columns)?;
        self.rows("entries", &matrix.entries)
    }
}

impl Values {
    pub(super) fn matrix(&self, root: &mut Object) -> Result<Matrix> {
        let rows: Vec<String> = root.required("rows")?.parse()?;
        let columns: Vec<String> = root.required("columns")?.parse()?;
        ensure!(!rows.is_empty() && !columns.is_empty(), "a matrix needs a row and a column");
        let row = |node: Node| node.exactly(columns.len(), "entries").and_then(|_| self.list(node));
        let entries = root.required("entries")?.exactly(rows.len(), "rows")?;
        Ok(Matrix {
            entries: entries.into_iter().map(row).collect::<Result<_>>()?,
            title: root.required("title")?.parse()?,
            nullity: root.required("nullity")?.parse()?,
            validity: self.validity(root)?,
            bound: root
                .optional("bound")
                .map(|node| node.number(Field::rationals()))
                .transpose()?,
            rows,
            columns,
        })
    }
}
