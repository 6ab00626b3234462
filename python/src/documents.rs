//! Whatever a file can hold: patches, surfaces, conversions and tables.

use std::path::PathBuf;

use itertools::Itertools;
use numpy::{PyReadonlyArray2, PyReadwriteArray2};
use polypatch::float::{self, Jet, Tangents, Tessellation};
use polypatch::format::{self, Document as Contents, Format, MeshFormat, WriteOptions};
use polypatch::plot::Viewer;
use polypatch::prove::Outcome;
use polypatch::{
    Continuity, ControlMesh, Field, NurbsOptions, Placement, Result, Ribbons, Spline, Surface,
};
use pyo3::prelude::*;

use crate::algebra::{Bezier, Number, in_one_field, wrapped};
use crate::calls::{Error, long, quick};
use crate::proofs::Verdict;
use crate::schemes::{Kind, Labels, Polygon, indices, options};
use crate::status::refuse;

#[pyclass(frozen, from_py_object, module = "polypatch._native")]
#[derive(Clone)]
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
/// The knots in each parameter, the rows of points, and the chart.
type Face = ([Vec<f64>; 2], Vec<Vec<[f64; 4]>>, Bezier);

fn chart(placement: &Placement) -> Option<Bezier> {
    if let Placement::Chart(chart) = placement { Some(Bezier(chart.clone())) } else { None }
}

impl Document {
    fn surface(&self) -> Result<Surface> {
        Surface::new(self.contents.patches()?)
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
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        long(py, || Contents::read(path)).map(Self::from)
    }

    #[staticmethod]
    fn parse(py: Python, data: &[u8], format: &str) -> PyResult<Self> {
        long(py, || Contents::parse(data, format.parse()?)).map(Self::from)
    }

    #[staticmethod]
    fn of_bezier(net: &Bezier) -> Self {
        Contents::Bezier(net.0.clone()).into()
    }

    #[staticmethod]
    fn of_patches(py: Python, all: Vec<Self>) -> PyResult<Self> {
        let patches = || all.iter().map(|own| own.contents.patches()).flatten_ok().try_collect();
        long(py, || Surface::new(patches()?)).map(|surface| Contents::Surface(surface).into())
    }

    #[staticmethod]
    fn spline_of_file(
        py: Python,
        path: PathBuf,
        order: usize,
        steps: usize,
        sharpness: &str,
    ) -> PyResult<(Self, Vec<String>)> {
        long(py, || Self::of_mesh(format::read_obj(path)?, order, steps, sharpness))
    }

    #[staticmethod]
    fn spline(
        py: Python,
        vertices: Vec<Vec<Number>>,
        faces: Vec<Vec<usize>>,
        order: usize,
        steps: usize,
    ) -> PyResult<(Self, Vec<String>)> {
        long(py, || {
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

    fn json(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        long(py, || self.contents.write(&mut bytes, Format::Json, &WriteOptions::default()))?;
        Ok(bytes)
    }

    fn write(
        &self,
        py: Python,
        path: PathBuf,
        digits: Option<usize>,
        title: Option<String>,
        unit: Option<&str>,
    ) -> PyResult<Vec<String>> {
        long(py, || {
            let mut options = WriteOptions::default();
            (options.digits, options.title, options.unit) =
                (digits, title, unit.map(str::parse).transpose()?);
            self.contents.save(path, &options)
        })
    }

    fn summary(&self, py: Python) -> PyResult<(String, Vec<String>)> {
        long(py, || Ok(self.contents.summary())).map(|summary| (summary.to_string(), summary.notes))
    }

    fn equals(&self, py: Python, other: &Self) -> PyResult<bool> {
        long(py, || Ok(self.contents == other.contents))
    }

    fn patches(&self, py: Python) -> PyResult<Vec<Self>> {
        Ok(long(py, || self.contents.patches())?
            .into_iter()
            .map(|own| Contents::Patch(own).into())
            .collect())
    }

    fn read_as(&self, py: Python, kind: Option<Kind>, polygon: Option<Polygon>) -> PyResult<Self> {
        long(py, || {
            let patch = self.contents.patch_as(None, kind.as_ref().map(|own| &own.0))?;
            polygon.into_iter().try_fold(patch, |patch, polygon| patch.with_polygon(polygon.0))
        })
        .map(|patch| Contents::Patch(patch).into())
    }

    /// A patch's or a table's scheme, degree, domain and labels.
    fn layout(&self, py: Python) -> PyResult<(Kind, usize, Polygon, Labels)> {
        long(py, || {
            let (scheme, domain) = match &self.contents {
                Contents::Table(table) => (table.scheme.clone(), table.domain.clone()),
                other => {
                    other.only_patch().map(|own| (own.scheme().clone(), own.domain().clone()))?
                }
            };
            Ok((Kind(scheme.kind()), scheme.degree, Polygon(domain), indices(&scheme.labels()?)))
        })
    }

    fn points(&self) -> PyResult<Vec<Vec<Number>>> {
        quick(|| Ok(self.contents.only_patch()?.points().iter().cloned().map(wrapped).collect()))
    }

    fn bezier(&self, py: Python) -> PyResult<Bezier> {
        long(py, || match &self.contents {
            Contents::Bezier(net) => Ok(net.clone()),
            other => other.only_patch()?.to_bezier(),
        })
        .map(Bezier)
    }

    fn at(&self, py: Python, point: [Number; 2], outside: bool) -> PyResult<Vec<Number>> {
        let value =
            if outside { polypatch::Patch::extrapolate } else { polypatch::Patch::evaluate };
        long(py, || value(&self.contents.only_patch()?, &point.map(|x| x.0)).map(wrapped))
    }

    fn change_degree(&self, py: Python, steps: usize, is_upwards: bool) -> PyResult<Self> {
        let change = if is_upwards { polypatch::Patch::elevate } else { polypatch::Patch::reduce };
        long(py, || change(&self.contents.only_patch()?, steps))
            .map(|patch| Contents::Patch(patch).into())
    }

    fn meets(
        &self,
        py: Python,
        side: usize,
        other: &Self,
        other_side: usize,
        continuity: &str,
    ) -> PyResult<Verdict> {
        long(py, || {
            self.contents.only_patch()?.meets(
                side,
                &other.contents.only_patch()?,
                other_side,
                continuity.parse()?,
            )
        })
        .map(Verdict::from)
    }

    /// Without a spline's creases, and the places where its parts touch.
    fn seams(&self, py: Python, continuity: &str) -> PyResult<Vec<Seam>> {
        long(py, || {
            let surface = self.surface()?;
            let mut seams = surface.seams()?.0;
            seams.retain(|&seam| {
                self.spline.as_ref().is_none_or(|own| own.is_own(seam) && !own.is_crease(seam))
            });
            let verdicts = surface.check_all(&seams, continuity.parse::<Continuity>()?, &|| ())?;
            Ok(seams
                .iter()
                .zip(verdicts)
                .map(|(seam, verdict)| (seam.patches, seam.sides, verdict.into()))
                .collect())
        })
    }

    fn convert(&self, py: Python, goal: (String, Option<usize>)) -> PyResult<Self> {
        let all = long(py, || self.surface()?.convert(options(&goal)?))?;
        Ok(<[_; 1]>::try_from(all)
            .map_or_else(Contents::Conversions, |[only]| Contents::Conversion(only))
            .into())
    }

    fn nurbs(
        &self,
        py: Python,
        tolerance: Option<&str>,
        angle: f64,
        degree: usize,
    ) -> PyResult<Self> {
        long(py, || {
            let mut options = NurbsOptions::default();
            (options.tolerance, options.angle, options.degree) =
                (tolerance.map(str::parse).transpose()?, angle, degree);
            self.spline
                .as_ref()
                .map_or_else(|| self.surface()?.to_nurbs(&options), |own| own.to_nurbs(&options))
        })
        .map(|all| Contents::Nurbs(all).into())
    }

    /// Each piece's net or weights, its blends, and its chart.
    fn pieces(&self) -> Vec<(Bezier, Vec<Bezier>, Option<Bezier>)> {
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

    /// The bound, and the faces.
    fn faces(&self) -> (f64, Vec<Face>) {
        let all = if let Contents::Nurbs(all) = &self.contents { &all[..] } else { &[] };
        let faces = all.iter().flat_map(|own| &own.faces);
        let faces = faces.map(|own| {
            (own.knots().map(Vec::from), own.points().into(), Bezier(own.chart().clone()))
        });
        (all.iter().map(|own| own.bound).fold(0.0, f64::max), faces.collect())
    }

    /// The fill, and notes on what is wrong with it.
    fn fill(&self, py: Python, kind: Option<Kind>, chosen: usize) -> PyResult<(Self, Vec<String>)> {
        long(py, || {
            let (ribbons, hole) = match &self.contents {
                Contents::Ribbons(ribbons) => (Ok(ribbons.clone()), None),
                Contents::Patch(patch) => (Ribbons::of(patch), None),
                _ => match self.surface()?.holes()?.into_iter().nth(chosen) {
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
            let notes = gap.chain(unproved.map(|own| format!("G1 is {own}"))).collect();
            Ok((Contents::Patch(patch).into(), notes))
        })
    }

    fn mesh(&self, py: Python, path: PathBuf, resolution: Option<usize>) -> PyResult<()> {
        long(py, || {
            let (patches, kind) = (self.contents.patches()?, MeshFormat::of_path(&path)?);
            let mesh = Tessellation::new(
                &patches,
                resolution.unwrap_or_else(|| Tessellation::default_resolution(&patches)),
            )?;
            format::write_atomically(&path, |out| mesh.write(out, kind, None, &|_| ()))
        })
    }

    /// The viewer as a frame, or else written to a file.
    fn view(
        &self,
        py: Python,
        path: Option<PathBuf>,
        title: Option<&str>,
        shading: &str,
        check: bool,
    ) -> PyResult<String> {
        long(py, || {
            let viewer =
                if check { Viewer::new } else { Viewer::unchecked }(&self.contents.patches()?)?;
            let viewer = title.into_iter().fold(viewer.shaded(shading.parse()?), Viewer::titled);
            if let Some(path) = path {
                format::write_atomically(
                    &path,
                    |out| Ok(out.write_all(viewer.page().as_bytes())?),
                )?;
            }
            Ok(viewer.frame())
        })
    }

    fn evaluator(&self, py: Python, outside: bool) -> PyResult<Evaluator> {
        let evaluator = long(py, || float::Evaluator::new(&self.contents.only_patch()?))?;
        Ok(Evaluator(if outside { evaluator.allow_outside() } else { evaluator }))
    }
}

#[pyclass(frozen, module = "polypatch._native")]
pub struct Evaluator(float::Evaluator);

/// So few points take one thread less time than waking another would.
const FEW: usize = 4096;

impl Evaluator {
    fn fill(&self, what: &str, points: &[[f64; 2]], results: &mut [f64]) -> Result<()> {
        match what {
            "position" => self.0.positions(points, results.as_chunks_mut().0),
            "normal" => {
                let mut all = vec![Tangents::default(); points.len()];
                self.0.tangents(points, &mut all)?;
                all.iter()
                    .zip(results.as_chunks_mut().0)
                    .try_for_each(|(at, row)| at.normal().map(|own| *row = own))
            }
            _ => {
                let mut all = vec![Jet::default(); points.len()];
                self.0.jets(points, &mut all)?;
                let both = |at: &Jet| Ok([at.mean_curvature()?, at.gaussian_curvature()?]);
                all.iter()
                    .zip(results.as_chunks_mut().0)
                    .try_for_each(|(at, row)| both(at).map(|own| *row = own))
            }
        }
    }
}

#[pymethods]
impl Evaluator {
    fn run(
        &self,
        py: Python,
        what: &str,
        points: PyReadonlyArray2<f64>,
        mut results: PyReadwriteArray2<f64>,
    ) -> PyResult<()> {
        let (Ok(points), Ok(results)) = (points.as_slice(), results.as_slice_mut()) else {
            return Err(Error::new_err("the arrays must be contiguous"));
        };
        let points = points.as_chunks().0;
        let job = || self.fill(what, points, results);
        if points.len() <= FEW { py.detach(|| quick(job)) } else { long(py, job) }
    }
}
