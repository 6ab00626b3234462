//! Reading JSON.

use foldhash::HashMap;
use itertools::Itertools;

use super::FORMAT;
use super::node::{Node, Object, without_remarks};
use super::values::Values;
use crate::convert::{Conversion, Piece, Table, TablePiece, Target};
use crate::domain::{Placement, Polygon};
use crate::error::{ensure, excerpt, invalid};
use crate::format::Document;
use crate::join::Join;
use crate::number::{Field, Number};
use crate::patch::{Patch, Ribbons};
use crate::poly::{Bezier, Simplex};
use crate::scheme::{Label, Scheme};
use crate::surface::Surface;
use crate::{Error, Result, parallel};

const KINDS: [&str; 7] =
    ["patch", "surface", "ribbons", "bezier", "conversion", "coefficients", "matrix"];

pub(crate) fn read(text: &str) -> Result<Document> {
    let text = without_remarks(text);
    let mut root = Node::root(&text).object()?;
    let node = root.required("format")?;
    let version: String = node.parse()?;
    if version != FORMAT {
        let version = excerpt(&version);
        let cause = invalid!("the format is `{version}`, but this release reads `{FORMAT}`");
        return Err(node.error(cause));
    }
    members(root, true)
}

fn surface(root: &mut Object) -> Result<Document> {
    let parts =
        parallel::try_map(root.required("parts")?.items()?, |node| members(node.object()?, false))?;
    if !parts.is_empty() && parts.iter().all(|part| matches!(part, Document::Nurbs(_))) {
        // It is the largest of the parts' own.
        root.optional("bound");
        let own = |part| if let Document::Nurbs(own) = part { own } else { Vec::new() };
        return Ok(Document::Nurbs(parts.into_iter().flat_map(own).collect()));
    }
    if !parts.is_empty() && parts.iter().all(|part| matches!(part, Document::Conversion(_))) {
        let own = |part| if let Document::Conversion(own) = part { Some(own) } else { None };
        let mut all = parts.into_iter().filter_map(own).collect_vec();
        for (part, side) in
            creases(root, &all.iter().map(|part| part.domain.sides()).collect_vec())?
        {
            all[part].creases.push(side);
        }
        let components = components(root, all.len())?;
        all.iter_mut().zip(components).for_each(|(part, component)| part.component = component);
        return Ok(Document::Conversions(all));
    }
    let mut surface =
        Surface::new(parts.iter().map(Document::patches).flatten_ok().try_collect()?)?;
    let sides = surface.patches().iter().map(Patch::boundary_count).collect_vec();
    surface.creases.extend(creases(root, &sides)?);
    surface.components = components(root, sides.len())?;
    Ok(Document::Surface(surface))
}

/// The creases of a surface whose patches have so many sides.
fn creases(root: &mut Object, sides: &[usize]) -> Result<Vec<(usize, usize)>> {
    let crease = |node: Node| {
        let pair = node.exactly(2, "numbers, a patch and its side")?;
        let (patch, side): (usize, usize) = (pair[0].parse()?, pair[1].parse()?);
        let missing = || {
            invalid!("a crease names side {side} of patch {patch}, which the surface does not have")
        };
        sides
            .get(patch)
            .filter(|&&count| side < count)
            .map(|_| (patch, side))
            .ok_or_else(|| node.error(missing()))
    };
    root.optional("creases").map_or(Ok(Vec::new()), |node| node.each(crease))
}

fn components(root: &mut Object, patches: usize) -> Result<Vec<usize>> {
    let Some(node) = root.optional("components") else { return Ok(Vec::new()) };
    node.exactly(patches, "components, one for each patch")?.into_iter().map(Node::parse).collect()
}

fn members(mut root: Object, outermost: bool) -> Result<Document> {
    let reader = Reader { field: root.optional("field").map_or(Ok(Field::rationals()), field)? };
    // Notes follow from the rest, and are made anew.
    root.optional("notes");
    let kind = root.optional("kind").map_or(Ok("conversion".to_owned()), Node::parse)?;
    let document = match kind.as_str() {
        "patch" => {
            reader.patch(&mut root).and_then(|patch| with_free_points(patch, root.optional("free")))
        }
        "surface" if outermost => surface(&mut root),
        "surface" => Err(invalid!("a surface cannot be a part of another")),
        "ribbons" => reader.ribbons(&mut root).map(Document::Ribbons),
        "bezier" if root.has("knots") || root.has("parameters") => {
            Values::new(root.optional("parameters"), reader.field)?
                .net(&mut root)
                .map(Document::from)
        }
        "bezier" => reader.bezier(&mut root).map(Document::Bezier),
        "conversion" if let Some(bound) = root.optional("bound") => {
            reader.nurbs(&mut root, bound).map(|nurbs| Document::Nurbs(vec![nurbs]))
        }
        "conversion" => reader.conversion(&mut root).map(Document::Conversion),
        "matrix" => Values::new(root.optional("parameters"), reader.field)?
            .matrix(&mut root)
            .map(Document::Matrix),
        "coefficients" if let names @ Some(_) = root.optional("parameters") => {
            Values::new(names, reader.field)?.table(&reader, &mut root).map(Document::SymbolicTable)
        }
        "coefficients" => reader.table(&mut root).map(Document::Table),
        other => Err(Error::unknown("kind", other, KINDS)),
    };
    let document = root.node.locate(document)?;
    root.finish().map(|()| document)
}

fn field(node: Node) -> Result<Field> {
    let mut object = node.object()?;
    let field = node.locate(Field::new(object.required("conductor")?.parse()?))?;
    if let Some(minimal) = object.optional("minimal_polynomial") {
        let expected = field.minimal_polynomial().iter().cloned().map(Number::from).collect_vec();
        if minimal.point(Field::rationals())? != expected {
            let conductor = field.conductor();
            let cause = invalid!("this is not the minimal polynomial of 2cos(2π/{conductor})");
            return Err(minimal.error(cause));
        }
    }
    object.finish().map(|()| field)
}

pub(super) fn label(node: Node) -> Result<Label> {
    // An error counts the lines before it, so none is made on the way to a good label.
    let is_centre = !node.is_list() && node.parse::<String>().is_ok_and(|name| name == "centre");
    if is_centre { Ok(Label::Centre) } else { node.parse().map(Label::Index) }
}

fn with_free_points(patch: Patch, free: Option<Node>) -> Result<Document> {
    let Some(free) = free else { return Ok(Document::Patch(patch)) };
    Ok(Document::Join(Join { patch, free: free.each(label)? }))
}

/// Brings `items` from the order of the labels in `given` into that of `wanted`.
fn in_order<'a>(items: Node<'a>, given: Option<Node>, wanted: &[Label]) -> Result<Vec<Node<'a>>> {
    let count = wanted.len();
    let items = items.exactly(count, "control points")?;
    let Some(given) = given else { return Ok(items) };
    let mut found = HashMap::default();
    for (node, item) in given.exactly(count, "labels")?.into_iter().zip(items) {
        if found.insert(label(node)?, item).is_some() {
            let label = label(node)?;
            let cause = invalid!("the label {label} is repeated; expected {count} different ones");
            return Err(node.error(cause));
        }
    }
    let missing = |label: &Label| given.error(invalid!("the label {label} is missing"));
    wanted.iter().map(|label| found.remove(label).ok_or_else(|| missing(label))).collect()
}

/// How the values of a patch's nets are arranged.
pub(super) struct Layout<'a> {
    pub shape: Vec<Simplex>,
    indices: Option<Node<'a>>,
}

impl<'a> Layout<'a> {
    pub(super) fn of_chart() -> Self {
        Self { shape: Simplex::intervals(&[1, 1]), indices: None }
    }

    pub(super) fn of(object: &mut Object<'a>, dimensions: &[usize]) -> Result<Self> {
        let node = object.required("degree")?;
        let degrees = node.exactly(dimensions.len(), "degrees")?;
        let mut shape = Vec::new();
        for (&dimension, degree) in dimensions.iter().zip(degrees) {
            shape.push(Simplex { dimension, degree: degree.parse()? });
        }
        node.locate(Simplex::count_points(&shape))?;
        let is_tensor = dimensions.iter().all(|&dimension| dimension == 1);
        Ok(Self { shape, indices: if is_tensor { None } else { object.optional("indices") } })
    }

    /// The values in the order of [`Bezier::indices`].
    pub(super) fn values(&self, node: Node<'a>) -> Result<Vec<Node<'a>>> {
        if self.shape.iter().any(|simplex| simplex.dimension > 1) {
            let labels = Simplex::indices(&self.shape).map(Label::Index).collect_vec();
            return in_order(node, self.indices, &labels);
        }
        node.grid(&Simplex::lengths(&self.shape), "entries, one more than the degree")
    }
}

pub(super) struct Reader {
    field: Field,
}

impl Reader {
    fn points(&self, nodes: Vec<Node>) -> Result<Vec<Vec<Number>>> {
        let points: Vec<_> = nodes.iter().map(|node| node.point(self.field)).try_collect()?;
        let expected = points.first().map_or(0, Vec::len).max(2);
        let Some(odd) = points.iter().position(|point| point.len() != expected) else {
            return Ok(points);
        };
        let found = points[odd].len();
        let cause = invalid!("expected {expected} homogeneous coordinates, found {found}");
        Err(nodes[odd].error(cause))
    }

    pub(super) fn polygon(&self, node: Node) -> Result<Polygon> {
        let vertex = |node: Node| -> Result<[Number; 2]> {
            let pair = node.exactly(2, "coordinates")?;
            Ok([pair[0].number(self.field)?, pair[1].number(self.field)?])
        };
        let vertices = node.each(vertex)?;
        let square = Some(Polygon::unit_square()).filter(|square| square.vertices() == vertices);
        node.locate(square.map_or_else(|| Polygon::new(&vertices), Ok))
            .map(|polygon| polygon.written_in(self.field))
    }

    pub(super) fn scheme(node: Node) -> Result<(Scheme, Vec<Label>)> {
        let scheme: Scheme = node.parse()?;
        node.locate(scheme.labels()).map(|labels| (scheme, labels))
    }

    fn patch(&self, object: &mut Object) -> Result<Patch> {
        let (scheme, labels) = Self::scheme(object.required("scheme")?)?;
        let domain = match object.optional("domain") {
            Some(node) => self.polygon(node)?,
            None => Polygon::inscribed(scheme.sides)?,
        };
        let polygon =
            object.optional("polygon").map_or(Ok(domain.clone()), |node| self.polygon(node))?;
        let points = in_order(object.required("points")?, object.optional("labels"), &labels)?;
        Patch::rational(scheme, polygon, self.points(points)?)?.trimmed(domain)
    }

    fn ribbons(&self, root: &mut Object) -> Result<Ribbons> {
        let ribbon = |node: Node| {
            let mut object = node.object()?;
            let boundary = self.points(object.required("boundary")?.items()?)?;
            let inner =
                object.optional("inner").map(|own| self.points(own.items()?)).transpose()?;
            object.finish().map(|()| (boundary, inner))
        };
        let sides = root.required("ribbons")?.each(ribbon)?;
        match sides.iter().position(|(_, inner)| inner.is_none()) {
            None => Ribbons::rational(
                sides.into_iter().map(|(own, inner)| [own, inner.unwrap_or_default()]).collect(),
            ),
            Some(bare) => {
                let is_uniform = sides.iter().all(|(_, inner)| inner.is_none());
                ensure!(
                    is_uniform,
                    "ribbon {bare} has no \"inner\" row; give one for every ribbon, or for none"
                );
                Ribbons::of_curves(sides.into_iter().map(|(own, _)| own).collect())
            }
        }
    }

    fn bezier(&self, object: &mut Object) -> Result<Bezier> {
        let dimensions: Vec<usize> = object.required("dimensions")?.parse()?;
        let layout = Layout::of(object, &dimensions)?;
        let points = self.points(layout.values(object.required("points")?)?)?;
        let net = Bezier::from_homogeneous(&layout.shape, &points)?;
        let Some(node) = object.optional("rational") else { return Ok(net) };
        match node.parse()? {
            true => Ok(net.homogeneous()),
            false if net.weights().points().iter().all_equal() => Ok(net),
            false => Err(node.error(invalid!("\"rational\" is false, but the weights vary"))),
        }
    }

    fn rational(&self, layout: &Layout, node: Node) -> Result<Bezier> {
        let points = self.points(layout.values(node)?)?;
        node.locate(Bezier::new(&layout.shape, &points).and_then(Bezier::into_rational))
    }

    pub(super) fn chart(&self, node: Node) -> Result<Bezier> {
        let chart = self.rational(&Layout::of_chart(), node)?;
        ensure!(chart.dimension() == 2, "a chart's points are wu, wv, w");
        Ok(chart)
    }

    fn scalar(&self, layout: &Layout, node: Node) -> Result<Bezier> {
        let point = |value: Node| value.number(self.field).map(|x| vec![x]);
        let values: Vec<_> = layout.values(node)?.into_iter().map(point).try_collect()?;
        Bezier::new(&layout.shape, &values)
    }

    /// The entries of "patches", each read by `each` from its object, layout and placement.
    fn pieces<T>(
        &self,
        root: &mut Object,
        each: impl Fn(&mut Object, &Layout, Placement) -> Result<T>,
    ) -> Result<Vec<T>> {
        let piece = |node: Node| {
            let mut object = node.object()?;
            let (placement, dimensions) = if let Some(node) = object.optional("polygon") {
                let polygon = self.polygon(node)?;
                let dimensions = vec![polygon.sides() - 1];
                (Placement::Polygon(polygon), dimensions)
            } else if let Some(node) = object.optional("chart") {
                (Placement::Chart(self.chart(node)?), vec![1, 1])
            } else {
                (Placement::Trimmed, vec![1, 1])
            };
            let layout = Layout::of(&mut object, &dimensions)?;
            let piece = each(&mut object, &layout, placement)?;
            object.finish().map(|()| piece)
        };
        let pieces = root.required("patches")?.each(|node| node.locate(piece(node)))?;
        ensure!(!pieces.is_empty(), "there are no patches");
        Ok(pieces)
    }

    pub(super) fn target(node: Node) -> Result<Target> {
        node.locate(node.parse::<String>()?.parse())
    }

    fn conversion(&self, root: &mut Object) -> Result<Conversion> {
        let pieces = self.pieces(root, |object, layout, placement| {
            Ok(Piece { net: self.rational(layout, object.required("points")?)?, placement })
        })?;
        let mut dimensions = pieces.iter().map(|piece| piece.net.dimension());
        ensure!(dimensions.all_equal(), "the patches differ in dimension");
        let domain = match root.optional("domain") {
            Some(node) => self.polygon(node)?,
            None => Polygon::unit_square().written_in(self.field),
        };
        // A file written by hand need not say where its patches came from.
        let degrees = pieces[0].net.degrees();
        let source = match root.optional("scheme") {
            Some(node) => Self::scheme(node)?.0,
            None => Scheme::tensor(degrees[0], degrees[degrees.len() - 1]),
        };
        let likely = if pieces.len() > 1 { Target::Quads } else { Target::Tensor };
        let target = root.optional("target").map_or(Ok(likely), Self::target)?;
        Ok(Conversion::new(source, target, domain, pieces))
    }

    fn table(&self, root: &mut Object) -> Result<Table> {
        let (scheme, labels) = Self::scheme(root.required("scheme")?)?;
        let given = root.optional("labels");
        let pieces = self.pieces(root, |object, layout, placement| {
            let blends = in_order(object.required("blends")?, given, &labels)?;
            let blends =
                blends.into_iter().map(|blend| self.scalar(layout, blend)).try_collect()?;
            let weights = self.scalar(layout, object.required("weights")?)?;
            Ok(TablePiece { weights, blends, placement })
        })?;
        let target = Self::target(root.required("target")?)?;
        let domain = self.polygon(root.required("domain")?)?;
        Ok(Table::new(scheme, target, domain, labels, pieces))
    }
}
