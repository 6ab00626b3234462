//! Whatever a file can hold: patches, surfaces, conversions and tables.

use std::path::PathBuf;

use itertools::Itertools;
use polypatch::float::{self, Tessellation};
use polypatch::format::{self, Document as Contents, Format, MeshFormat, WriteOptions};
use polypatch::plot::Viewer;
use polypatch::prove::Outcome;
use polypatch::{
    Continuity, ControlMesh, Field, NurbsOptions, Placement, Result, Ribbons, Spline, Surface,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::algebra::{Bezier, Number, in_one_field, wrapped};
use crate::calls::refuse;
use crate::calls::{listed, long, on};
use crate::doubles::Evaluator;
use crate::proofs::Verdict;
use crate::schemes::{Kind, Labels, Polygon, indices, options};

#[pyclass(frozen, module = "polypatch._native")]
pub struct Document {
    contents: Contents,
    /// What a surface was made as, if its creases and parts are known.
    spline: Option<Spline>,
}

impl From<Contents> for Document {
    fn from(contents: Contents) -> Self {
        Self { contents, spline: None }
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
    fn surface(&self) -> Result<Surface> {
        Surface::new(self.contents.patches()?)
    }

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

    fn of_mesh(
        mesh: ControlMesh,
        order: usize,
        steps: usize,
        sharpness: &str,
    ) -> Result<(Self, Vec<String>)> {
        let mesh = mesh.sharp_from(sharpness.parse()?);
        let spline = mesh.spline_with_creases(order, steps, None)?;
        Ok((
            Self { contents: Contents::Surface(spline.surface().clone()), spline: Some(spline) },
            mesh.notes(),
        ))
    }
}

#[pymethods]
impl Document {
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<(Self, Vec<String>)> {
        long(py, move || Contents::read_with_notes(path))
            .map(|(contents, notes)| (contents.into(), notes))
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

    #[staticmethod]
    fn spline_of_file(
        py: Python,
        path: PathBuf,
        order: usize,
        steps: usize,
        sharpness: String,
    ) -> PyResult<(Self, Vec<String>)> {
        long(py, move || Self::of_mesh(format::read_obj(path)?, order, steps, &sharpness))
    }

    #[staticmethod]
    fn spline(
        py: Python,
        #[pyo3(from_py_with = listed)] vertices: Vec<Vec<Number>>,
        #[pyo3(from_py_with = listed)] faces: Vec<Vec<usize>>,
        order: usize,
        steps: usize,
    ) -> PyResult<(Self, Vec<String>)> {
        long(py, move || {
            Self::of_mesh(
                ControlMesh::new(in_one_field(vertices, Field::rationals())?.0, faces)?,
                order,
                steps,
                "10",
            )
        })
    }

    fn kind(&self) -> &'static str {
        match self.contents {
            Contents::Patch(_) | Contents::Join(_) => "patch",
            Contents::Bezier(_) => "bezier",
            Contents::Ribbons(_) => "ribbons",
            Contents::Conversion(_) | Contents::Conversions(_) => "conversion",
            Contents::Table(_) => "table",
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

    fn write(
        this: &Bound<Self>,
        path: PathBuf,
        digits: Option<usize>,
        title: Option<String>,
        unit: Option<String>,
        separate_faces: bool,
    ) -> PyResult<Vec<String>> {
        on(this, move |this| {
            let mut options = WriteOptions::default();
            (options.digits, options.title, options.unit) =
                (digits, title, unit.map(|unit| unit.parse()).transpose()?);
            options.separate_faces = separate_faces;
            this.contents.save(path, &options)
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
        on(this, move |this| {
            Ok(this
                .contents
                .patches()?
                .into_iter()
                .map(|own| Contents::Patch(own).into())
                .collect())
        })
    }

    fn read_as(this: &Bound<Self>, kind: Option<Kind>, polygon: Option<Polygon>) -> PyResult<Self> {
        on(this, move |this| {
            let patch = this.contents.patch_as(None, kind.as_ref().map(|own| &own.0))?;
            polygon.into_iter().try_fold(patch, |patch, polygon| patch.with_polygon(polygon.0))
        })
        .map(|patch| Contents::Patch(patch).into())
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

    fn at(this: &Bound<Self>, point: [Number; 2], outside: bool) -> PyResult<Vec<Number>> {
        let value =
            if outside { polypatch::Patch::extrapolate } else { polypatch::Patch::evaluate };
        on(this, move |this| value(&this.contents.only_patch()?, &point.map(|x| x.0)).map(wrapped))
    }

    fn change_degree(this: &Bound<Self>, steps: usize, is_upwards: bool) -> PyResult<Self> {
        let change = if is_upwards { polypatch::Patch::elevate } else { polypatch::Patch::reduce };
        on(this, move |this| change(&this.contents.only_patch()?, steps))
            .map(|patch| Contents::Patch(patch).into())
    }

    fn meets(
        this: &Bound<Self>,
        side: usize,
        other: Py<Self>,
        other_side: usize,
        continuity: String,
    ) -> PyResult<Verdict> {
        on(this, move |this| {
            this.contents.only_patch()?.meets(
                side,
                &other.get().contents.only_patch()?,
                other_side,
                continuity.parse()?,
            )
        })
        .map(Verdict::from)
    }

    /// Without a spline's creases, and the places where its parts touch.
    fn seams(this: &Bound<Self>, continuity: String) -> PyResult<Vec<Seam>> {
        on(this, move |this| {
            let surface = this.surface()?;
            let mut seams = surface.seams()?.0;
            seams.retain(|&seam| {
                this.spline.as_ref().is_none_or(|own| own.is_own(seam) && !own.is_crease(seam))
            });
            let verdicts = surface.check_all(&seams, continuity.parse::<Continuity>()?, &|| ())?;
            Ok(seams
                .iter()
                .zip(verdicts)
                .map(|(seam, verdict)| (seam.patches, seam.sides, verdict.into()))
                .collect())
        })
    }

    fn convert(this: &Bound<Self>, goal: (String, Option<usize>)) -> PyResult<Self> {
        let all = on(this, move |this| this.surface()?.convert(options(&goal)?))?;
        Ok(<[_; 1]>::try_from(all)
            .map_or_else(Contents::Conversions, |[only]| Contents::Conversion(only))
            .into())
    }

    fn nurbs(
        this: &Bound<Self>,
        tolerance: Option<String>,
        angle: f64,
        degree: usize,
    ) -> PyResult<Self> {
        on(this, move |this| {
            let mut options = NurbsOptions::default();
            (options.tolerance, options.angle, options.degree) =
                (tolerance.map(|own| own.parse()).transpose()?, angle, degree);
            this.spline
                .as_ref()
                .map_or_else(|| this.surface()?.to_nurbs(&options), |own| own.to_nurbs(&options))
        })
        .map(|all| Contents::Nurbs(all).into())
    }

    fn pieces(this: &Bound<Self>) -> PyResult<Vec<Piece>> {
        on(this, |own| Ok(own.each_piece()))
    }

    /// The bound, and the faces.
    fn faces(this: &Bound<Self>) -> PyResult<(f64, Vec<Face>)> {
        on(this, |own| Ok(own.each_face()))
    }

    /// The fill, and notes on what is wrong with it.
    fn fill(
        this: &Bound<Self>,
        kind: Option<Kind>,
        chosen: usize,
    ) -> PyResult<(Self, Vec<String>)> {
        on(this, move |this| {
            let (ribbons, hole) = match &this.contents {
                Contents::Ribbons(ribbons) => (Ok(ribbons.clone()), None),
                Contents::Patch(patch) => (Ribbons::of(patch), None),
                _ => match this.surface()?.holes()?.into_iter().nth(chosen) {
                    Some(hole) => (hole.ribbons(), Some(hole)),
                    None => return refuse(format!("the sides close in no loop {chosen}")),
                },
            };
            let sides = match (&hole, &ribbons) {
                (Some(hole), _) => hole.neighbours().len(),
                (None, Ok(ribbons)) => ribbons.sides().len(),
                (None, Err(error)) => return refuse(error),
            };
            let polygon = polypatch::Polygon::inscribed(sides)?;
            let filled = |kind| ribbons.as_ref().or_else(refuse)?.fill_as(kind, polygon.clone());
            let verdicts =
                |patch: &_| hole.as_ref().map_or(Ok(Vec::new()), |hole| hole.check(patch));
            let is_smooth = |patch: &_| {
                verdicts(patch)
                    .is_ok_and(|all| all.iter().all(|own| own.outcome != Outcome::Refuted))
            };
            let default = polypatch::Family::Gb.into();
            let patch = match (&kind, &hole) {
                (Some(kind), _) => filled(&kind.0)?,
                _ if let Some(patch) = filled(&default).ok().filter(is_smooth) => patch,
                (_, Some(hole)) => hole.blend(polygon.clone())?,
                _ => ribbons?.blend(polygon.clone())?,
            };
            let gap = hole.iter().map(|hole| hole.gap()).filter(|&gap| gap > 0.0);
            let gap = gap.map(|gap| format!("corners that missed by up to {gap:.2e} were snapped"));
            let unproved = verdicts(&patch)?.into_iter().filter(|own| !own.is_proved());
            let unproved = unproved.map(|own| format!("G1 is {own}"));
            let notes = gap.chain(unproved).chain(patch.note_as_fill().map(String::from)).collect();
            Ok((Contents::Patch(patch).into(), notes))
        })
    }

    fn mesh(this: &Bound<Self>, path: PathBuf, resolution: Option<usize>) -> PyResult<()> {
        on(this, move |this| {
            let (patches, kind) = (this.contents.patches()?, MeshFormat::of_path(&path)?);
            let mesh = Tessellation::new(
                &patches,
                resolution.unwrap_or_else(|| Tessellation::default_resolution(&patches)),
            )?;
            format::write_atomically(&path, |out| mesh.write(out, kind, None, &|_| ()))
        })
    }

    /// The viewer as a frame, or else written to a file.
    fn view(
        this: &Bound<Self>,
        path: Option<PathBuf>,
        title: Option<String>,
        shading: String,
        check: bool,
    ) -> PyResult<String> {
        on(this, move |this| {
            let viewer =
                if check { Viewer::new } else { Viewer::unchecked }(&this.contents.patches()?)?;
            let viewer =
                title.as_deref().into_iter().fold(viewer.shaded(shading.parse()?), Viewer::titled);
            if let Some(path) = path {
                format::write_atomically(
                    &path,
                    |out| Ok(out.write_all(viewer.page().as_bytes())?),
                )?;
            }
            Ok(viewer.frame())
        })
    }

    fn evaluator(this: &Bound<Self>, outside: bool) -> PyResult<Evaluator> {
        let evaluator = on(this, move |this| float::Evaluator::new(&this.contents.only_patch()?))?;
        Ok(Evaluator(if outside { evaluator.allow_outside() } else { evaluator }))
    }
}
