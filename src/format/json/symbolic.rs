//! Tables with parameters in JSON. They have the layout of those with numbers.

use std::io;

use itertools::Itertools;

use super::node::{Node, Object};
use super::read::{Layout, Reader, label};
use super::values::Values;
use super::write::Writer;
use crate::Result;
use crate::basis::{SymbolicPiece, SymbolicTable, Value};
use crate::error::ensure;
use crate::poly::Simplex;

impl Writer<'_> {
    /// Items in lists within lists, of these lengths.
    pub(super) fn nested<T>(
        &mut self,
        lengths: &[usize],
        items: &[T],
        each: fn(&mut Self, &T) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some((length, inner)) = lengths.split_first() else { return each(self, &items[0]) };
        self.list(items.chunks(items.len() / length), ",\n  ", |json, run| {
            json.nested(inner, run, each)
        })
    }

    pub(super) fn symbolic_table(&mut self, table: &SymbolicTable) -> io::Result<()> {
        self.value("title", &table.title)?;
        self.value("scheme", &table.scheme)?;
        self.value("target", &table.target.to_string())?;
        self.validity(&table.validity)?;
        self.rows("domain", &table.domain)?;
        self.labels("labels", &table.labels)?;
        self.objects("patches", &table.pieces, |json, piece| {
            let lengths = Simplex::lengths(&piece.shape);
            json.degree(&piece.shape)?;
            if let Some(chart) = &piece.chart {
                json.key("chart")?;
                json.nested(&[2, 2], chart, |json, point| json.entries(point))?;
            }
            piece.polygon.iter().try_for_each(|polygon| json.polygon("polygon", polygon))?;
            json.key("weights")?;
            json.nested(&lengths, &piece.weights, Self::entry)?;
            json.key("blends")?;
            json.list(&piece.blends, ",\n", |json, blend| json.nested(&lengths, blend, Self::entry))
        })
    }
}

impl Values {
    /// Points with so many coordinates.
    fn points(&self, nodes: Vec<Node>, count: usize) -> Result<Vec<Vec<Value>>> {
        nodes
            .into_iter()
            .map(|node| node.exactly(count, "coordinates").and_then(|_| self.list(node)))
            .collect()
    }

    fn piece(&self, reader: &Reader, node: Node, count: usize) -> Result<SymbolicPiece> {
        let mut object = node.object()?;
        let polygon = object.optional("polygon").map(|node| reader.polygon(node)).transpose()?;
        let corners = |node: Node| self.points(Layout::of_chart().values(node)?, 3);
        let chart = object.optional("chart").map(corners).transpose()?;
        let dimensions = polygon.as_ref().map_or(vec![1, 1], |polygon| vec![polygon.sides() - 1]);
        let layout = Layout::of(&mut object, &dimensions)?;
        let values = |node| {
            layout
                .values(node)?
                .into_iter()
                .map(|node| self.value(node))
                .collect::<Result<Vec<_>>>()
        };
        let weights = values(object.required("weights")?)?;
        let blends = object
            .required("blends")?
            .exactly(count, "blends")?
            .into_iter()
            .map(values)
            .try_collect()?;
        object.finish().map(|()| SymbolicPiece {
            shape: layout.shape,
            weights,
            blends,
            chart,
            polygon,
        })
    }

    pub(super) fn table(&self, reader: &Reader, root: &mut Object) -> Result<SymbolicTable> {
        let labels = root.required("labels")?.each(label)?;
        let pieces = root
            .required("patches")?
            .each(|node| node.locate(self.piece(reader, node, labels.len())))?;
        let domain = self.points(root.required("domain")?.items()?, 2)?;
        ensure!(!pieces.is_empty() && !labels.is_empty(), "a table needs a patch and a label");
        ensure!(domain.len() >= 3, "a polygon has at least 3 sides, not {}", domain.len());
        Ok(SymbolicTable {
            title: root.required("title")?.parse()?,
            scheme: root.required("scheme")?.parse()?,
            target: Reader::target(root.required("target")?)?,
            validity: self.validity(root)?,
            domain,
            labels,
            pieces,
        })
    }
}
