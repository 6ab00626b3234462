//! Whatever a file can hold: patches, surfaces, conversions and tables.

use std::path::PathBuf;

use itertools::Itertools;
use polypatch::format::{Document as Contents, Format, WriteOptions, write_atomically};
use polypatch::request::{ConvertRequest, DegreeChange, DegreeRequest, Seams, read_document};
use polypatch::{Dialect, Patch, Placement, Surface};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::algebra::{Bezier, Number, wrapped};
use crate::calls::{asked, listed, long, on};
use crate::keywords::{Keywords, parsed};
use crate::proofs::Verdict;
use crate::schemes::{Kind, Labels, Polygon, indices};

#[pyclass(frozen, module = "polypatch._native")]
pub struct Document {
    pub contents: Contents,
}

impl From<Contents> for Document {
    fn from(contents: Contents) -> Self {
        Self { contents }
    }
}

impl From<Patch> for Document {
    fn from(patch: Patch) -> Self {
        Contents::Patch(patch).into()
    }
}

/// Two patches, a side of each, and the verdict.
type Seam = ([usize; 2], [usize; 2], Verdict);
/// A piece's net or weights, its blends, and its chart.
type Piece = (Bezier, Vec<Bezier>, Option<Bezier>);
/// The knots in each parameter, the rows of points, and the chart.
type Face = ([Vec<f64>; 2], Vec<Vec<[f64; 4]>>, Bezier);

fn chart(placement: &Placement) -> Option<Bezier> {
    if let Placement::Chart(chart) = placement { Some(Bezier(chart.clone())) } else { None }
}

impl Document {
    fn each_piece(&self) -> Vec<Piece> {
        let conversions = match &self.contents {
            Contents::Table(table) => {
                let blends = |own: &[polypatch::Bezier]| own.iter().cloned().map(Bezier).collect();
                return table
                    .pieces
                    .iter()
                    .map(|own| {
                        (Bezier(own.weights.clone()), blends(&own.blends), chart(&own.placement))
                    })
                    .collect();
            }
            Contents::Conversion(only) => std::slice::from_ref(only),
            Contents::Conversions(all) => all,
            _ => &[],
        };
        let pieces = conversions.iter().flat_map(|own| &own.pieces);
        pieces.map(|own| (Bezier(own.net.clone()), Vec::new(), chart(&own.placement))).collect()
    }

    fn each_face(&self) -> (f64, Vec<Face>) {
        let all = if let Contents::Nurbs(all) = &self.contents { &all[..] } else { &[] };
        let faces = all.iter().flat_map(|own| &own.faces);
        let faces = faces.map(|own| {
            (own.knots().map(Vec::from), own.points().into(), Bezier(own.chart().clone()))
        });
        (all.iter().map(|own| own.bound).fold(0.0, f64::max), faces.collect())
    }
}

#[pymethods]
impl Document {
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        asked(py, move |listener| read_document(path, listener)).map(Self::from)
    }

    #[staticmethod]
    fn parse(py: Python, data: PyBackedBytes, format: String) -> PyResult<Self> {
        long(py, move || Contents::parse(&data, format.parse()?)).map(Self::from)
    }

    #[staticmethod]
    fn of_bezier(net: &Bound<Bezier>) -> PyResult<Self> {
        on(net, |net| Ok(Contents::Bezier(net.0.clone()).into()))
    }

    #[staticmethod]
    fn of_patches(py: Python, #[pyo3(from_py_with = listed)] all: Vec<Py<Self>>) -> PyResult<Self> {
        let patches =
            move || all.iter().map(|own| own.get().contents.patches()).flatten_ok().try_collect();
        long(py, move || Surface::new(patches()?)).map(|surface| Contents::Surface(surface).into())
    }

    fn kind(&self) -> &'static str {
        match self.contents {
            Contents::Patch(_) | Contents::Join(_) => "patch",
            Contents::Bezier(_) => "bezier",
            Contents::Ribbons(_) => "ribbons",
            Contents::Conversion(_) | Contents::Conversions(_) => "conversion",
            Contents::Table(_) => "table",
            Contents::Net(ref net) if net.knots().is_empty() => "net",
            Contents::Net(_) => "bspline",
            Contents::Matrix(_) => "matrix",
            Contents::SymbolicTable(_) => "symbolictable",
            Contents::Nurbs(_) => "nurbs",
            _ => "surface",
        }
    }

    fn json(this: &Bound<Self>) -> PyResult<Vec<u8>> {
        on(this, move |this| {
            let mut bytes = Vec::new();
            this.contents.write(&mut bytes, Format::Json, &WriteOptions::default()).map(|_| bytes)
        })
    }

    fn write(this: Py<Self>, py: Python, path: PathBuf, given: Keywords) -> PyResult<()> {
        asked(py, move |listener| {
            let mut options = WriteOptions::default();
            (options.digits, options.title, options.unit) =
                (given.digits, given.title, parsed(&given.units)?);
            (options.separate_faces, options.grids, options.one_piece) =
                (given.separate_faces, given.grids, given.one_piece);
            let format = parsed(&given.format)?.map_or_else(|| Format::of_path(&path), Ok)?;
            write_atomically(&path, |out| {
                this.get().contents.write_for(Dialect::Python, out, format, &options)
            })
            .map(|losses| listener.notes(losses))
        })
    }

    fn summary(this: &Bound<Self>) -> PyResult<(String, Vec<String>)> {
        on(this, move |this| Ok(this.contents.summary()))
            .map(|summary| (summary.to_string(), summary.notes))
    }

    fn equals(this: &Bound<Self>, other: Py<Self>) -> PyResult<bool> {
        on(this, move |this| Ok(this.contents == other.get().contents))
    }

    fn patches(this: &Bound<Self>) -> PyResult<Vec<Self>> {
        on(this, move |this| Ok(this.contents.patches()?.into_iter().map(Self::from).collect()))
    }

    fn read_as(this: Py<Self>, py: Python, given: Keywords) -> PyResult<Self> {
        asked(py, move |listener| given.input()?.patch(&this.get().contents, listener))
            .map(Self::from)
    }

    /// A patch's or a table's scheme, degree, domain and labels.
    fn layout(this: &Bound<Self>) -> PyResult<(Kind, usize, Polygon, Labels)> {
        on(this, move |this| {
            let (scheme, domain) = match &this.contents {
                Contents::Table(table) => (table.scheme.clone(), table.domain.clone()),
                other => {
                    other.only_patch().map(|own| (own.scheme().clone(), own.domain().clone()))?
                }
            };
            Ok((Kind(scheme.kind()), scheme.degree, Polygon(domain), indices(&scheme.labels()?)))
        })
    }

    /// The labels of a table with parameters.
    fn table_labels(&self) -> Labels {
        if let Contents::SymbolicTable(table) = &self.contents {
            indices(&table.labels)
        } else {
            Vec::new()
        }
    }

    fn points(this: &Bound<Self>) -> PyResult<Vec<Vec<Number>>> {
        on(this, move |this| {
            Ok(this.contents.only_patch()?.points().iter().cloned().map(wrapped).collect())
        })
    }

    fn bezier(this: &Bound<Self>) -> PyResult<Bezier> {
        on(this, move |this| match &this.contents {
            Contents::Bezier(net) => Ok(net.clone()),
            other => other.only_patch()?.to_bezier(),
        })
        .map(Bezier)
    }

    /// The pairs of points that the net connects.
    fn edges(this: &Bound<Self>) -> PyResult<Vec<[usize; 2]>> {
        on(this, |this| this.contents.only_patch()?.scheme().edges())
    }

    fn boundary(this: &Bound<Self>) -> PyResult<Vec<String>> {
        on(this, |this| {
            let patch = this.contents.only_patch()?;
            (0..patch.boundary_count()).map(|side| patch.describe_side(side)).collect()
        })
    }

    /// The points of a joined patch that can move.
    fn free(&self) -> Labels {
        if let Contents::Join(join) = &self.contents { indices(&join.free) } else { Vec::new() }
    }

    /// Each ribbon's two rows, or its bare curve.
    fn rows(this: &Bound<Self>) -> PyResult<Vec<Vec<Vec<Vec<Number>>>>> {
        on(this, |this| {
            let Contents::Ribbons(ribbons) = &this.contents else { return Ok(Vec::new()) };
            let count = if ribbons.is_bare() { 1 } else { 2 };
            let row = |row: &Vec<Vec<_>>| row.iter().cloned().map(wrapped).collect();
            Ok(ribbons.sides().iter().map(|rows| rows[..count].iter().map(row).collect()).collect())
        })
    }

    fn change_degree(this: Py<Self>, py: Python, change: &str, given: Keywords) -> PyResult<Self> {
        let change = match change {
            "elevate" => DegreeChange::Elevate,
            "keep_middle" => DegreeChange::ElevateKeepingMiddle,
            "approximate" => DegreeChange::ReduceApproximately,
            "fit" => DegreeChange::Fit(given.keep.unwrap_or(0)),
            "base_points" => DegreeChange::DropBasePoints,
            _ => DegreeChange::Reduce,
        };
        let request =
            DegreeRequest { by: given.by, matrix: given.matrix, input: Default::default() };
        asked(py, move |listener| request.run(change, &this.get().contents, listener))
            .map(Self::from)
    }

    /// With no continuity, the verdict is that of Warren's test.
    fn meets(
        this: &Bound<Self>,
        side: usize,
        other: Py<Self>,
        other_side: usize,
        continuity: Option<String>,
    ) -> PyResult<Verdict> {
        on(this, move |this| {
            let (patch, other) = (this.contents.only_patch()?, other.get().contents.only_patch()?);
            match parsed(&continuity)? {
                Some(continuity) => patch.meets(side, &other, other_side, continuity),
                None => patch.shares_tangent_planes(side, &other, other_side),
            }
        })
        .map(Verdict::from)
    }

    fn seams(this: Py<Self>, py: Python, continuity: String) -> PyResult<Vec<Seam>> {
        asked(py, move |listener| {
            let seams = Seams::of(&this.get().contents, continuity.parse()?, listener)?;
            Ok(seams
                .verdicts
                .into_iter()
                .map(|(seam, verdict)| (seam.patches, seam.sides, verdict.into()))
                .collect())
        })
    }

    fn convert(this: Py<Self>, py: Python, given: Keywords) -> PyResult<Self> {
        asked(py, move |listener| {
            let request = ConvertRequest {
                exact: given.exact()?,
                input: given.input()?,
                fit: given.fit()?,
                notes_unscaled: true,
            };
            request.run(&this.get().contents, None, listener)
        })
        .map(Self::from)
    }

    fn pieces(this: &Bound<Self>) -> PyResult<Vec<Piece>> {
        on(this, |own| Ok(own.each_piece()))
    }

    /// The bound, and the faces.
    fn faces(this: &Bound<Self>) -> PyResult<(f64, Vec<Face>)> {
        on(this, |own| Ok(own.each_face()))
    }
}
