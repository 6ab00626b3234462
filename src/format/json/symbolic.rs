//! Tables and nets with parameters or knots, in JSON. They have the layout of those without.

use std::io;

use itertools::Itertools;

use super::node::{Node, Object};
use super::read::{Layout, Reader, label};
use super::values::Values;
use super::write::Writer;
use crate::Result;
use crate::basis::{Net, SymbolicPiece, SymbolicTable, Value};
use crate::error::ensure;
use crate::number::Number;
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

    pub(super) fn symbolic_net(&mut self, net: &Net) -> io::Result<()> {
        self.kind_of_net(net.shape(), net.is_rational())?;
        if !net.validity().parameters.is_empty() {
            self.validity(net.validity())?;
        }
        if net.is_spline() {
            self.rows("knots", net.knots())?;
        }
        self.key("points")?;
        self.nested(&net.lengths(), &net.homogeneous_points(), |json, point| json.entries(point))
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

    pub(super) fn net(&self, root: &mut Object) -> Result<Net> {
        let dimensions: Vec<usize> = root.required("dimensions")?.parse()?;
        let layout = Layout::of(root, &dimensions)?;
        let knots = root.optional("knots").map_or(Ok(Vec::new()), |node| self.rows(node))?;
        let points = root.required("points")?;
        let nodes = match Net::lengths_of(&layout.shape, &knots)? {
            _ if knots.is_empty() => layout.values(points)?,
            lengths => points.grid(&lengths, "entries, as the knots and the degree ask")?,
        };
        let count = nodes[0].items()?.len().max(2);
        let mut points = self.points(nodes, count)?;
        let weights = points.iter().filter_map(|point| point.last()).collect_vec();
        let are_units = weights.iter().all(|weight| weight.number().is_some_and(Number::is_one));
        let stated = root.optional("rational").map(Node::parse::<bool>).transpose()?;
        ensure!(
            stated != Some(false) || weights.iter().all_equal(),
            "\"rational\" is false, but the weights vary"
        );
        let is_rational = stated == Some(true) || !are_units;
        points.iter_mut().for_each(|point| point.truncate(count - usize::from(!is_rational)));
        let net = Net::new(&layout.shape, knots, points, self.validity(root)?)?;
        if is_rational { net.into_rational() } else { Ok(net) }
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
