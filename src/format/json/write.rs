//! Writing JSON. Nets stream out one by one, so memory follows a table and not its text.

use std::io;
use std::io::Write;

use itertools::Itertools;

use super::FORMAT;
use super::net::net_text;
use crate::cancel::checkpoint;
use crate::convert::Target;
use crate::domain::{Placement, Polygon};
use crate::format::Document;
use crate::join::Join;
use crate::number::{Field, Number};
use crate::patch::Patch;
use crate::poly::{Bezier, Simplex};
use crate::scheme::{Label, Scheme};
use crate::{Result, parallel};

pub(crate) fn write(out: &mut dyn Write, document: &Document) -> Result<()> {
    write!(out, "{{\n\"format\": \"{FORMAT}\"")?;
    members(&mut Writer { out, field: Field::rationals(), first_key: false }, document)?;
    Ok(out.write_all(b"\n}\n")?)
}

/// Each crease as a part and one of its sides, and the component of each part.
fn creases_and_components(document: &Document) -> (Vec<(usize, usize)>, Vec<usize>) {
    match document {
        Document::Surface(surface) => {
            (surface.creases.iter().copied().collect(), surface.components.clone())
        }
        Document::Conversions(all) => {
            let creases = all
                .iter()
                .enumerate()
                .flat_map(|(k, part)| part.creases.iter().map(move |&side| (k, side)));
            (creases.collect(), all.iter().map(|part| part.component).collect())
        }
        _ => Default::default(),
    }
}

fn members(json: &mut Writer, document: &Document) -> io::Result<()> {
    let (kind, field) = match document {
        Document::Patch(patch) | Document::Join(Join { patch, .. }) => ("patch", patch.field()),
        Document::Ribbons(ribbons) => ("ribbons", ribbons.field()),
        Document::Bezier(net) => ("bezier", net.field()),
        Document::Net(net) => ("bezier", net.field()),
        Document::Conversion(conversion) => ("conversion", conversion.field()),
        Document::Matrix(matrix) => ("matrix", matrix.field()),
        Document::Table(table) => ("coefficients", table.field()),
        Document::SymbolicTable(table) => ("coefficients", table.field()),
        Document::Nurbs(all) if let [only] = &all[..] => ("conversion", only.domain.field()),
        Document::Nurbs(all) => {
            json.value("kind", &"surface")?;
            json.key("bound")?;
            json.double(all.iter().map(|nurbs| nurbs.bound).fold(0.0, f64::max))?;
            return json.objects("parts", document.parts(), |json, part| members(json, &part));
        }
        // Each part has its own field, which keeps them all small.
        Document::Surface(_) | Document::Conversions(_) => {
            json.value("kind", &"surface")?;
            let (creases, components) = creases_and_components(document);
            if !creases.is_empty() {
                json.value("creases", &creases)?;
            }
            if !components.iter().all_equal() {
                json.value("components", &components)?;
            }
            return json.objects("parts", document.parts(), |json, part| members(json, &part));
        }
    };
    json.value("kind", &kind)?;
    json.key("field")?;
    let minimal =
        field.minimal_polynomial().iter().format_with(", ", |c, f| f(&format_args!("\"{c}\"")));
    let conductor = field.conductor();
    write!(json.out, "{{\"conductor\": {conductor}, \"minimal_polynomial\": [{minimal}]}}")?;
    json.field = field;
    match document {
        Document::Patch(patch) => json.patch(patch)?,
        Document::Join(join) => {
            json.patch(&join.patch)?;
            json.labels("free", &join.free)?;
        }
        Document::Ribbons(ribbons) => {
            json.objects("ribbons", ribbons.sides(), |json, [boundary, inner]| {
                json.points("boundary", boundary.iter().map(Vec::as_slice))?;
                if ribbons.is_bare() {
                    Ok(())
                } else {
                    json.points("inner", inner.iter().map(Vec::as_slice))
                }
            })?
        }
        Document::Bezier(net) => {
            json.kind_of_net(net.shape(), net.is_rational())?;
            json.net("points", &net.homogeneous())?;
        }
        Document::Conversion(conversion) => {
            json.result(&conversion.source, conversion.target, &conversion.domain)?;
            json.value("notes", &conversion.notes())?;
            json.objects("patches", &conversion.pieces, |json, piece| {
                json.degree(piece.net.shape())?;
                json.placement(&piece.placement)?;
                json.net("points", &piece.net)
            })?;
        }
        Document::Table(table) => {
            json.result(&table.scheme, table.target, &table.domain)?;
            json.value("notes", &table.notes())?;
            json.labels("labels", &table.labels)?;
            json.objects("patches", &table.pieces, |json, piece| {
                json.degree(piece.weights.shape())?;
                json.placement(&piece.placement)?;
                json.net("weights", &piece.weights)?;
                json.nets("blends", &piece.blends)
            })?;
        }
        Document::Nurbs(all) => all.iter().try_for_each(|nurbs| json.nurbs(nurbs))?,
        Document::Net(net) => json.symbolic_net(net)?,
        Document::Matrix(matrix) => json.matrix(matrix)?,
        Document::SymbolicTable(table) => json.symbolic_table(table)?,
        Document::Surface(_) | Document::Conversions(_) => {}
    }
    Ok(())
}

pub(super) struct Writer<'a> {
    pub out: &'a mut dyn Write,
    pub field: Field,
    first_key: bool,
}

impl Writer<'_> {
    pub(super) fn key(&mut self, name: &str) -> io::Result<()> {
        checkpoint();
        let comma = if std::mem::take(&mut self.first_key) { "" } else { "," };
        write!(self.out, "{comma}\n\"{name}\": ")
    }

    pub(super) fn value(&mut self, name: &str, value: &impl serde::Serialize) -> io::Result<()> {
        self.key(name)?;
        Ok(serde_json::to_writer(&mut self.out, value)?)
    }

    pub(super) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut each: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.out.write_all(b"[")?;
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.out.write_all(separator.as_bytes())?;
            }
            each(self, item)?;
        }
        self.out.write_all(b"]")
    }

    pub(super) fn objects<T>(
        &mut self,
        name: &str,
        items: impl IntoIterator<Item = T>,
        each: impl Fn(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.key(name)?;
        self.list(items, ", ", |json, item| {
            json.out.write_all(b"{")?;
            json.first_key = true;
            each(json, item)?;
            json.out.write_all(b"\n}")
        })
    }

    pub(super) fn number(&mut self, number: &Number) -> io::Result<()> {
        if self.field.degree() == 1 && number.is_rational() {
            return write!(self.out, "\"{number}\"");
        }
        match &number.lifted(self.field).coefficients()[..] {
            [rational] => write!(self.out, "\"{rational}\""),
            coefficients => self.list(coefficients, ",", |json, c| write!(json.out, "\"{c}\"")),
        }
    }

    fn points<'p>(
        &mut self,
        name: &str,
        points: impl IntoIterator<Item = &'p [Number]>,
    ) -> io::Result<()> {
        self.key(name)?;
        self.list(points, ",\n  ", |json, point| json.list(point, ", ", Self::number))
    }

    pub(super) fn polygon(&mut self, name: &str, polygon: &Polygon) -> io::Result<()> {
        self.points(name, polygon.vertices().iter().map(|vertex| &vertex[..]))
    }

    pub(super) fn labels(&mut self, name: &str, labels: &[Label]) -> io::Result<()> {
        self.key(name)?;
        self.list(labels, ", ", |json, label| match label {
            Label::Centre => write!(json.out, "\"{label}\""),
            Label::Index(_) => write!(json.out, "{label}"),
        })
    }

    fn patch(&mut self, patch: &Patch) -> io::Result<()> {
        self.value("scheme", patch.scheme())?;
        self.polygon("domain", patch.domain())?;
        if patch.is_trimmed() {
            self.polygon("polygon", patch.polygon())?;
        }
        self.labels("labels", &patch.scheme().labels().unwrap_or_default())?;
        self.points("points", patch.points().iter().map(Vec::as_slice))
    }

    fn result(&mut self, scheme: &Scheme, target: Target, domain: &Polygon) -> io::Result<()> {
        self.value("scheme", scheme)?;
        self.value("target", &target.to_string())?;
        self.polygon("domain", domain)
    }

    pub(super) fn kind_of_net(&mut self, shape: &[Simplex], is_rational: bool) -> io::Result<()> {
        self.value("dimensions", &shape.iter().map(|simplex| simplex.dimension).collect_vec())?;
        self.value("rational", &is_rational)?;
        self.degree(shape)
    }

    /// The degrees, and the indices where the nesting of the values does not give them.
    pub(super) fn degree(&mut self, shape: &[Simplex]) -> io::Result<()> {
        self.value("degree", &shape.iter().map(|simplex| simplex.degree).collect_vec())?;
        if Simplex::are_intervals(shape) {
            Ok(())
        } else {
            self.labels("indices", &Simplex::labels(shape))
        }
    }

    fn placement(&mut self, placement: &Placement) -> io::Result<()> {
        match placement {
            Placement::Trimmed => Ok(()),
            Placement::Chart(chart) => self.net("chart", chart),
            Placement::Polygon(polygon) => self.polygon("polygon", polygon),
        }
    }

    pub(super) fn net(&mut self, name: &str, net: &Bezier) -> io::Result<()> {
        self.key(name)?;
        let mut written = Ok(());
        let rest = net_text(net, self.field, |text| {
            if written.is_ok() {
                written = self.out.write_all(text);
            }
            text.clear();
        });
        written.and_then(|()| self.out.write_all(&rest))
    }

    /// Several nets, a few at a time. One thread writes a batch while the others make the next.
    fn nets(&mut self, name: &str, nets: &[Bezier]) -> io::Result<()> {
        self.key(name)?;
        self.out.write_all(b"[")?;
        let (field, mut ready, mut separator) = (self.field, Vec::<Vec<u8>>::new(), "");
        for batch in nets.chunks(8 * rayon::current_num_threads()).chain([&[][..]]) {
            let texts = || parallel::map(batch, |net| net_text(net, field, |_| ()));
            let previous = std::mem::take(&mut ready);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready = texts());
                previous.into_iter().try_for_each(|text| {
                    self.out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
                    self.out.write_all(&text)
                })
            })?;
        }
        self.out.write_all(b"]")
    }
}

/// Returns a number as the JSON format writes it in a document over `field`: a string such as
/// `"1/3"`, or a list of the coefficients of 1, θ, θ², …. Fails if the field does not hold it.
pub fn exact_json(number: &Number, field: Field) -> Result<String> {
    let mut text = Vec::new();
    Writer { out: &mut text, field, first_key: false }.number(&number.embed(field)?)?;
    Ok(String::from_utf8_lossy(&text).into())
}
