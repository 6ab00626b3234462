//! A document as named arrays of exact numbers.

use std::borrow::Cow;
use std::io::Write;

use itertools::Itertools;

use crate::basis::{Notation, Value};
use crate::convert::{Conversion, Table};
use crate::domain::{Placement, Polygon};
use crate::error::{ensure, invalid};
use crate::format::Document;
use crate::format::document::pieces;
use crate::join::Join;
use crate::number::{Field, Number};
use crate::patch::Patch;
use crate::poly::{Bezier, Simplex};
use crate::scheme::Label;
use crate::{Result, parallel};

/// What a file holds, and the arrays that hold it.
pub(super) struct Export<'a> {
    /// Lines in ASCII, with nothing of a user's that could end a comment or a cell.
    pub about: Vec<String>,
    pub field: Field,
    /// The names along the axis `label`.
    pub labels: Vec<Label>,
    /// The multi-indices along the axis `index`, which a simplex has in place of `i` and `j`.
    pub indices: Vec<Label>,
    /// Where the patches lie.
    pub geometry: Vec<Array<'a>>,
    /// `points`, or `blends` and `weights`, or `matrix`.
    pub values: Vec<Array<'a>>,
    /// The names that the values may depend on.
    pub parameters: Vec<String>,
}

pub(super) struct Array<'a> {
    pub name: &'static str,
    /// Each axis with its length; the last runs fastest.
    pub axes: Vec<(&'static str, usize)>,
    source: Source<'a>,
}

enum Source<'a> {
    Numbers(Vec<Number>),
    /// Reduced only as they are written, which keeps a table small.
    Nets(Vec<Cow<'a, Bezier>>),
    Values(Vec<&'a Value>),
}

/// How a language writes lists and formulas.
pub(super) struct Syntax {
    pub brackets: [&'static str; 2],
    /// The parameter at a position.
    pub parameter: fn(usize) -> String,
    pub power: fn(String, u32) -> String,
}

impl<'a> Array<'a> {
    fn of_points(
        name: &'static str,
        first: &[(&'static str, usize)],
        points: &[impl AsRef<[Number]>],
    ) -> Self {
        let axes = [first, &[("coordinate", points[0].as_ref().len())]].concat();
        let numbers = points.iter().flat_map(|point| point.as_ref().to_vec()).collect();
        Self { name, axes, source: Source::Numbers(numbers) }
    }

    pub(super) fn of_values(
        name: &'static str,
        axes: &[&[(&'static str, usize)]],
        values: impl IntoIterator<Item = &'a Value>,
    ) -> Self {
        Self { name, axes: axes.concat(), source: Source::Values(values.into_iter().collect()) }
    }

    /// Nets of one kind, at the highest of their degrees.
    fn of_nets(
        name: &'static str,
        first: &[(&'static str, usize)],
        nets: &[&'a Bezier],
    ) -> Result<Self> {
        let kind = |net: &&Bezier| {
            (net.shape().iter().map(|simplex| simplex.dimension).collect_vec(), net.dimension())
        };
        ensure!(
            nets.iter().map(kind).all_equal(),
            "the patches differ in kind, so they make no one array; write .json"
        );
        let degrees = (0..nets[0].shape().len())
            .map(|k| nets.iter().map(|net| net.degrees()[k]).max().unwrap_or(0))
            .collect_vec();
        let raised = |&net: &&'a Bezier| match net.degrees() {
            own if own == degrees => Ok(Cow::Borrowed(net)),
            own => net
                .elevate(&degrees.iter().zip(own).map(|(most, own)| most - own).collect_vec())
                .map(Cow::Owned),
        };
        let nets: Vec<_> = nets.iter().map(raised).try_collect()?;
        let mut axes = [first, &axes(nets[0].shape())].concat();
        let coordinates = nets[0].dimension() + usize::from(nets[0].is_rational());
        axes.extend((coordinates > 1).then_some(("coordinate", coordinates)));
        Ok(Self { name, axes, source: Source::Nets(nets) })
    }

    /// The numbers in order, not yet in lowest terms. They are all the values unless there are parameters.
    pub(super) fn numbers(&self) -> Box<dyn Iterator<Item = Number> + '_> {
        match &self.source {
            Source::Numbers(numbers) => Box::new(numbers.iter().cloned()),
            Source::Values(values) => {
                Box::new(values.iter().filter_map(|value| value.number()).cloned())
            }
            Source::Nets(nets) => {
                Box::new(nets.iter().flat_map(|net| net.each_point(Number::unreduced)).flatten())
            }
        }
    }

    /// The nearest doubles in order, made a few nets at a time on all cores.
    pub(super) fn doubles(&self) -> Box<dyn Iterator<Item = Result<f64>> + '_> {
        let Source::Nets(nets) = &self.source else {
            return Box::new(self.numbers().map(|x| x.to_f64()));
        };
        let batch = |nets: &[Cow<Bezier>]| parallel::map(nets, |net| net.to_f64());
        Box::new(nets.chunks(32 * rayon::current_num_threads()).flat_map(batch).flatten_ok())
    }

    /// The values with their positions along the axes.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Vec<usize>, Value)> {
        let values: Box<dyn Iterator<Item = Value>> = match &self.source {
            Source::Values(values) => Box::new(values.iter().map(|&value| value.clone())),
            _ => Box::new(self.numbers().map(Value::from)),
        };
        self.axes.iter().map(|&(_, length)| 0..length).multi_cartesian_product().zip(values)
    }

    /// Writes nested lists, with a line for each innermost one.
    pub(super) fn write_nested(
        &self,
        out: &mut dyn Write,
        Syntax { brackets: [open, close], parameter, power }: &Syntax,
        show: impl Fn(&Number) -> Result<String>,
    ) -> Result<()> {
        let depth = self.axes.len();
        for (position, value) in self.entries() {
            let starting = position.iter().rev().take_while(|&&index| index == 0).count();
            match starting {
                0 => write!(out, ", ")?,
                _ if starting == depth => write!(out, "{}", open.repeat(depth))?,
                _ => {
                    let (closed, opened) = (close.repeat(starting), open.repeat(starting));
                    write!(out, "{closed},\n{}{opened}", " ".repeat(depth - starting))?
                }
            }
            let text = match value.number() {
                Some(number) => show(number)?,
                None => {
                    value.coefficients().try_for_each(|number| show(&number).map(drop))?;
                    let number = |number: &Number| match show(number).unwrap_or_default() {
                        text if text.contains(['+', '-', '/', ' ']) => format!("({text})"),
                        text => text,
                    };
                    value.written(&Notation { number: &number, name: parameter, power })
                }
            };
            write!(out, "{text}")?;
        }
        Ok(write!(out, "{}", close.repeat(depth))?)
    }

    pub(super) fn describe(&self) -> String {
        let axes = self.axes.iter().map(|(name, _)| format!("[{name}]")).join("");
        format!("{}{axes}: {}", self.name, self.axes.iter().map(|(_, length)| length).join(" x "))
    }
}

pub(super) fn field_line(field: Field) -> String {
    match field.conductor() {
        1 => "field: the rationals".into(),
        conductor => format!(
            "field: Q(theta), theta = 2*cos(2*pi/{conductor}), of degree {}",
            field.degree()
        ),
    }
}

pub(in crate::format) fn ascii(line: &str) -> String {
    let line = line
        .replace('á', "a")
        .replace('ó', "o")
        .replace('č', "c")
        .replace('é', "e")
        .replace('×', "x")
        .replace('–', "-");
    let line = line.replace('θ', "theta").replace('π', "*pi").replace('√', "sqrt ");
    line.replace(|c: char| !c.is_ascii(), "?")
}

fn has_grid(shape: &[Simplex]) -> bool {
    Simplex::are_intervals(shape) && shape.len() <= 3
}

/// The axes along which a net's control points lie.
pub(super) fn axes(shape: &[Simplex]) -> Vec<(&'static str, usize)> {
    match Simplex::lengths(shape) {
        lengths if has_grid(shape) => ["i", "j", "k"].into_iter().zip(lengths).collect(),
        lengths => vec![("index", lengths.iter().product())],
    }
}

pub(super) fn polygon_array<'a>(name: &'static str, polygon: &Polygon) -> Array<'a> {
    Array::of_points(name, &[("vertex", polygon.sides())], polygon.vertices())
}

/// The domain, and the pieces' charts or the one piece's polygon.
fn geometry<'a>(domain: &Polygon, placements: &[&'a Placement]) -> Result<Vec<Array<'a>>> {
    let chart = |&placement: &&'a Placement| {
        if let Placement::Chart(chart) = placement { Some(chart) } else { None }
    };
    let mut arrays = vec![polygon_array("domain", domain)];
    if let Some(charts) = placements.iter().map(chart).collect::<Option<Vec<_>>>() {
        arrays.push(Array::of_nets("charts", &[("patch", charts.len())], &charts)?);
    } else if let [Placement::Polygon(polygon)] = placements {
        arrays.push(polygon_array("polygon", polygon));
    }
    Ok(arrays)
}

impl<'a> Export<'a> {
    pub(super) fn of(document: &'a Document) -> Result<Self> {
        let mut export = match document {
            Document::Matrix(matrix) => return Ok(Self::of_matrix(matrix).described(document)),
            Document::SymbolicTable(table) => {
                return Ok(Self::of_symbolic_table(table)?.described(document));
            }
            Document::Net(net) => return Ok(Self::of_net(net)?.described(document)),
            Document::Table(table) => Self::of_table(table)?,
            Document::Conversion(conversion) => {
                Self::of_conversions(std::slice::from_ref(conversion))?
            }
            Document::Conversions(conversions) => Self::of_conversions(conversions)?,
            Document::Patch(patch) | Document::Join(Join { patch, .. }) => Self::of_patch(patch)?,
            Document::Bezier(net) => Self {
                indices: indices(net.shape()),
                ..Self::new(net.field(), vec![Array::of_nets("points", &[], &[net])?])
            },
            Document::Nurbs(_) => {
                return Err(invalid!(
                    "this format has no place for knots; write B-splines as .json, .step, .iges or .bv, or convert ‹to quads›"
                ));
            }
            _ => {
                return Err(invalid!(
                    "this format holds one net, a conversion or coefficients; convert first, or write .json"
                ));
            }
        };
        let mut summary = document.summary();
        if let Some(title) = document.scheme_title() {
            let inert = title.replace(|c: char| !c.is_alphanumeric() && !" .-".contains(c), "_");
            for line in summary.notes.iter_mut().chain([&mut summary.title]) {
                *line = line.replace(title, &inert);
            }
        }
        let field = field_line(export.field);
        let domain = export.geometry.iter().filter(|array| array.name == "domain").map(|array| {
            let vertices = array.numbers().map(|x| x.approximately(6)).tuples();
            let vertices = vertices.map(|(u, v)| format!("({u}, {v})")).join(" ");
            format!("domain: the polygon near {vertices}")
        });
        let mut lines = vec![summary.title, field];
        lines.extend(domain.chain(export.arrays().map(Array::describe)));
        lines.push("all indices count from 0, and i runs along u".into());
        lines.extend(export.about.drain(..).chain(summary.notes));
        export.about = lines.iter().map(|line| ascii(line)).collect();
        Ok(export)
    }

    pub(super) fn new(field: Field, values: Vec<Array<'a>>) -> Self {
        Self {
            about: Vec::new(),
            field,
            labels: Vec::new(),
            indices: Vec::new(),
            geometry: Vec::new(),
            values,
            parameters: Vec::new(),
        }
    }

    pub(super) fn arrays(&self) -> impl Iterator<Item = &Array<'a>> {
        self.geometry.iter().chain(&self.values)
    }

    /// The lists of names along `label` and `index` that there are.
    pub(super) fn name_lists(&self) -> impl Iterator<Item = (&'static str, &[Label])> {
        [("labels", &self.labels[..]), ("indices", &self.indices[..])]
            .into_iter()
            .filter(|(_, list)| !list.is_empty())
    }

    /// A position along an axis as people know it: a label, a multi-index, or the number.
    pub(super) fn position_name(&self, axis: &str, position: usize) -> String {
        match axis {
            "label" => self.labels[position].to_string(),
            "index" => self.indices[position].to_string(),
            _ => position.to_string(),
        }
    }

    fn of_patch(patch: &Patch) -> Result<Self> {
        let labels = patch.scheme().labels()?;
        let points = Array::of_points("points", &[("label", labels.len())], patch.points());
        let own = patch.is_trimmed().then(|| polygon_array("polygon", patch.polygon()));
        let geometry = [polygon_array("domain", patch.domain())].into_iter().chain(own).collect();
        let about = vec![HOMOGENEOUS.into()];
        Ok(Self { about, labels, geometry, ..Self::new(patch.field(), vec![points]) })
    }

    fn of_conversions(conversions: &'a [Conversion]) -> Result<Self> {
        let field = conversions
            .iter()
            .try_fold(Field::rationals(), |field, conversion| field.common(conversion.field()))?;
        let (nets, placements): (Vec<_>, Vec<_>) =
            pieces(conversions).map(|piece| (&piece.net, &piece.placement)).unzip();
        ensure!(!nets.is_empty(), "there are no patches");
        let points = Array::of_nets("points", &[("patch", nets.len())], &nets)?;
        let geometry = match conversions {
            [only] => geometry(&only.domain, &placements)?,
            _ => {
                ensure!(
                    placements.iter().all(|placement| matches!(placement, Placement::Chart(_))),
                    "this format has no room for each patch's own trim; convert ‹to quads›, or write .json"
                );
                Vec::new()
            }
        };
        let (about, indices) = (vec![HOMOGENEOUS.into()], indices(nets[0].shape()));
        Ok(Self { about, indices, geometry, ..Self::new(field, vec![points]) })
    }

    fn of_table(table: &'a Table) -> Result<Self> {
        let (pieces, patch) = (&table.pieces, ("patch", table.pieces.len()));
        ensure!(!pieces.is_empty(), "there are no patches");
        let blends = pieces.iter().flat_map(|piece| &piece.blends).collect_vec();
        let blends = Array::of_nets("blends", &[patch, ("label", table.labels.len())], &blends)?;
        let weights = pieces.iter().map(|piece| &piece.weights).collect_vec();
        let weights = Array::of_nets("weights", &[patch], &weights)?;
        let placements = pieces.iter().map(|piece| &piece.placement).collect_vec();
        let geometry = geometry(&table.domain, &placements)?;
        let about = vec![BLENDED.into()];
        Ok(Self {
            about,
            labels: table.labels.clone(),
            indices: indices(pieces[0].weights.shape()),
            geometry,
            ..Self::new(table.field(), vec![blends, weights])
        })
    }
}

pub(super) const BLENDED: &str =
    "a new control point is the sum over the labels of blend times old point, over its weight";
pub(super) const HOMOGENEOUS: &str =
    "points are homogeneous: the coordinates times the weight, then the weight";

pub(super) fn indices(shape: &[Simplex]) -> Vec<Label> {
    if has_grid(shape) { Vec::new() } else { Simplex::labels(shape) }
}
