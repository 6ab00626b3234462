//! Matrices in JSON.

use std::io;

use super::node::{Node, Object};
use super::write::Writer;
use crate::Result;
use crate::basis::{Matrix, Value};
use crate::error::ensure;
use crate::number::Field;

impl Writer<'_> {
    fn entry(&mut self, value: &Value) -> io::Result<()> {
        match value.number() {
            Some(number) => self.number(number),
            None => Ok(serde_json::to_writer(&mut *self.out, &value.to_formula())?),
        }
    }

    pub(super) fn matrix(&mut self, matrix: &Matrix) -> io::Result<()> {
        self.value("title", &matrix.title)?;
        self.value("parameters", &matrix.parameters)?;
        self.key("conditions")?;
        self.list(&matrix.conditions, ", ", Self::entry)?;
        matrix.order.iter().try_for_each(|order| self.value("order", order))?;
        self.value("nullity", &matrix.nullity)?;
        self.value("rows", &matrix.rows)?;
        self.value("columns", &matrix.columns)?;
        self.key("entries")?;
        self.list(&matrix.entries, ",\n", |json, row| json.list(row, ",", Self::entry))
    }
}

pub(super) fn read(root: &mut Object, field: Field) -> Result<Matrix> {
    let parameters: Vec<String> = root.required("parameters")?.parse()?;
    let value = |node: Node| match node.number(field) {
        Err(_) if !parameters.is_empty() && !node.is_list() => {
            node.locate(Value::parse(&node.parse::<String>()?, &parameters))
        }
        number => number.map(Value::from),
    };
    let rows: Vec<String> = root.required("rows")?.parse()?;
    let columns: Vec<String> = root.required("columns")?.parse()?;
    ensure!(!rows.is_empty() && !columns.is_empty(), "a matrix needs a row and a column");
    let row = |node: Node| node.exactly(columns.len(), "entries")?.into_iter().map(value).collect();
    let entries = root
        .required("entries")?
        .exactly(rows.len(), "rows")?
        .into_iter()
        .map(row)
        .collect::<Result<Vec<Vec<_>>>>()?;
    let conditions = root.required("conditions")?.each(value)?;
    let mut fields = entries.iter().flatten().chain(&conditions).map(Value::field);
    ensure!(
        fields.all(|own| field.contains(own)),
        "a formula has a number that is not in the `field`"
    );
    Ok(Matrix {
        title: root.required("title")?.parse()?,
        nullity: root.required("nullity")?.parse()?,
        order: root.optional("order").map(Node::parse).transpose()?,
        entries,
        conditions,
        rows,
        columns,
        parameters,
    })
}
