//! Values that may have parameters, and their validity, in JSON.

use std::io;

use itertools::Itertools;

use super::node::{Node, Object};
use super::write::Writer;
use crate::Result;
use crate::basis::{Validity, Value};
use crate::domain::Parameter;
use crate::error::{ensure, invalid};
use crate::number::Field;

impl Writer<'_> {
    pub(super) fn entry(&mut self, value: &Value) -> io::Result<()> {
        match value.number() {
            Some(number) => self.number(number),
            None => {
                Ok(serde_json::to_writer(&mut *self.out, &value.lifted(self.field).to_formula())?)
            }
        }
    }

    pub(super) fn entries(&mut self, values: &[Value]) -> io::Result<()> {
        self.list(values, ", ", Self::entry)
    }

    pub(super) fn rows(&mut self, name: &str, rows: &[Vec<Value>]) -> io::Result<()> {
        self.key(name)?;
        self.list(rows, ",\n  ", |json, row| json.entries(row))
    }

    pub(super) fn validity(&mut self, validity: &Validity) -> io::Result<()> {
        self.value("parameters", &validity.parameters)?;
        self.key("conditions")?;
        self.entries(&validity.conditions)?;
        if validity.order.is_empty() { Ok(()) } else { self.rows("order", &validity.order) }
    }
}

/// Reads the values of one document.
pub(super) struct Values {
    field: Field,
    pub parameters: Vec<Parameter>,
}

impl Values {
    pub(super) fn new(names: Option<Node>, field: Field) -> Result<Self> {
        let parameter = |node: Node| {
            let name: String = node.parse()?;
            ensure!(!name.contains(['=', '[']), "`{name}` is not a plain name");
            name.parse::<Parameter>()
        };
        let parameters = names.map(|names| names.each(|node| node.locate(parameter(node))));
        Ok(Self {
            field,
            parameters: Parameter::expanded(&parameters.transpose()?.unwrap_or_default(), None)?,
        })
    }

    fn formula(&self, text: String) -> Result<Value> {
        let text = match text.contains('θ') && !text.contains(" with ") {
            true => format!("{text} {}", self.field.theta_clause()),
            false => text,
        };
        let value = Value::parse(&text, &self.parameters)?;
        let conductor = value.field().common(self.field)?.conductor();
        ensure!(
            self.field.contains(value.field()),
            "this number needs \"field\": {{\"conductor\": {conductor}}}"
        );
        Ok(value)
    }

    pub(super) fn value(&self, node: Node) -> Result<Value> {
        match node.number(self.field) {
            Err(_)
                if !node.is_list()
                    && node.parse::<String>().is_ok_and(|text| {
                        text.contains(|c: char| c.is_alphabetic() || c == '√')
                    }) =>
            {
                node.locate(self.formula(node.parse()?))
            }
            number => number.map(Value::from),
        }
    }

    pub(super) fn list(&self, node: Node) -> Result<Vec<Value>> {
        node.each(|node| self.value(node))
    }

    pub(super) fn rows(&self, node: Node) -> Result<Vec<Vec<Value>>> {
        node.each(|row| match row.is_list() {
            true => self.list(row),
            false => {
                Err(row.error(invalid!("expected a list within the list, as in [[0, 0, 1, 1]]")))
            }
        })
    }

    pub(super) fn validity(&self, root: &mut Object) -> Result<Validity> {
        Ok(Validity {
            parameters: self
                .parameters
                .iter()
                .map(|parameter| parameter.name.clone())
                .collect_vec(),
            conditions: root
                .optional("conditions")
                .map_or(Ok(Vec::new()), |node| self.list(node))?,
            order: root.optional("order").map_or(Ok(Vec::new()), |node| self.rows(node))?,
        })
    }
}
