//! Where patches, surfaces and tables come from.

use std::path::PathBuf;

use polypatch::format::{Document as Contents, read_obj};
use polypatch::request::{
    CoefficientsRequest, Fallback, FillRequest, Listener, SplineRequest, Subdivision, gb_part,
};
use polypatch::{ControlMesh, Field, JoinOptions, Patch, Polygon, Result, Ribbons, Scheme};
use pyo3::prelude::*;

use crate::algebra::{Number, Polynomial, in_one_field, wrapped};
use crate::calls::{asked, listed, long, on};
use crate::documents::Document;
use crate::keywords::{Keywords, needed, parsed};
use crate::schemes::{Labels, indices};

type Points = Vec<Vec<Number>>;

pub fn scheme_on_polygon(given: &Keywords, listener: &dyn Listener) -> Result<(Scheme, Polygon)> {
    given.case()?.resolve(&needed(given.scheme())?, listener)
}

#[pyfunction]
pub fn labels(py: Python, given: Keywords) -> PyResult<Labels> {
    asked(py, move |listener| Ok(indices(&scheme_on_polygon(&given, listener)?.0.labels()?)))
}

#[pyfunction]
pub fn patch(
    py: Python,
    #[pyo3(from_py_with = listed)] points: Points,
    given: Keywords,
) -> PyResult<Document> {
    asked(py, move |listener| {
        let (scheme, polygon) = scheme_on_polygon(&given, listener)?;
        let points = in_one_field(points, polygon.field())?.0;
        Patch::rational(scheme, polygon, points).map(Document::from)
    })
}

#[pyfunction]
pub fn dome(py: Python, given: Keywords) -> PyResult<Document> {
    asked(py, move |listener| {
        let (scheme, polygon) = scheme_on_polygon(&given, listener)?;
        Patch::dome(&scheme, &polygon).map(Document::from)
    })
}

#[pyfunction]
pub fn represent(polynomial: &Bound<Polynomial>, given: Keywords) -> PyResult<Document> {
    on(polynomial, move |Polynomial(polynomial)| {
        let depth = given.degree.unwrap_or(polynomial.degree().max(1));
        Patch::from_polynomial(polynomial, &given.domain()?.with_sides(given.sides)?, depth)
            .map(Document::from)
    })
}

/// One of the nets that are made from another, by its name and any points that it needs.
#[pyfunction]
pub fn derived(
    document: &Bound<Document>,
    name: String,
    vertex: usize,
    points: Points,
) -> PyResult<Document> {
    on(document, move |document| {
        let (patch, points) =
            (document.contents.only_patch()?, in_one_field(points, Field::rationals())?.0);
        match (name.as_str(), &points[..]) {
            ("graph", _) => patch.graph(),
            ("integral", _) => patch.integral(),
            ("middle", []) => patch.with_default_centre(),
            ("middle", [middle]) => patch.with_middle_point(middle),
            ("twists", [before, after]) => patch.with_twists(vertex, [before, after]),
            _ => gb_part(&patch, name.trim_start_matches("part ")),
        }
        .map(Document::from)
    })
}

#[pyfunction]
pub fn join(document: &Bound<Document>, side: usize, given: Keywords) -> PyResult<Document> {
    on(document, move |document| {
        let mut options =
            JoinOptions::new(needed(given.sides)?, needed(parsed(&given.continuity)?)?);
        options.depth = given.degree;
        options.stretch = given.stretch.map_or(options.stretch, |stretch| stretch.0);
        options.shear = given.shear.map_or(options.shear, |shear| shear.map(|x| x.0));
        Ok(Contents::Join(document.contents.only_patch()?.join(side, &options)?).into())
    })
}

#[pyfunction]
pub fn ribbons(
    py: Python,
    #[pyo3(from_py_with = listed)] sides: Vec<[Points; 2]>,
    is_bare: bool,
) -> PyResult<Document> {
    let row = |row: Points| {
        row.into_iter().map(|point| point.into_iter().map(|x| x.0).collect()).collect()
    };
    let make = move || match is_bare {
        true => Ribbons::of_curves(sides.into_iter().map(|[curve, _]| row(curve)).collect()),
        false => Ribbons::rational(sides.into_iter().map(|rows| rows.map(row)).collect()),
    };
    long(py, make).map(|ribbons| Contents::Ribbons(ribbons).into())
}

#[pyfunction]
pub fn coefficients(py: Python, given: Keywords) -> PyResult<Document> {
    asked(py, move |listener| {
        let (scheme, exact, case) = (needed(given.scheme())?, given.exact()?, given.case()?);
        let parameters = given.scope()?.parameters;
        CoefficientsRequest { scheme, exact, parameters, case }.run(listener).map(Document::from)
    })
}

#[pyfunction]
pub fn code(py: Python, path: Option<PathBuf>, given: Keywords) -> PyResult<String> {
    asked(py, move |listener| {
        let request = polypatch::request::CodeRequest {
            scheme: needed(given.scheme())?,
            derivatives: given.derivatives.into(),
            language: parsed(&given.language)?,
            title: given.title.clone(),
            case: given.case()?,
        };
        let (_, code) = request.run(path.as_deref(), listener)?;
        if let Some(path) = &path {
            polypatch::format::write_atomically(path, |out| Ok(out.write_all(code.as_bytes())?))?;
        }
        Ok(code)
    })
}

#[pyfunction]
pub fn fill(py: Python, border: Py<Document>, given: Keywords) -> PyResult<Document> {
    asked(py, move |listener| {
        let request = FillRequest {
            shape: parsed(&given.shape)?,
            family: given.scheme(),
            chosen: given.hole,
            continuity: parsed(&given.continuity)?,
            fair: given.fair,
            points: given.points_file.clone(),
            samples: given.points.clone(),
            to: parsed(&given.to)?,
            middle: given.middle(),
            domain: given.domain()?,
            fit: given.fit()?,
            fallback: Fallback::Kinked,
            ..FillRequest::default()
        };
        let filled = request.run(Some(&border.get().contents), None, listener)?;
        filled.check(listener)?;
        for (claim, verdict) in filled.shape(listener)?.iter().filter(|(_, own)| !own.is_proved()) {
            listener.unproved(&format!("`{claim}`"), verdict);
        }
        Ok(filled.document.into())
    })
}

#[pyclass(frozen, module = "polypatch._native")]
pub struct Cage(ControlMesh);

#[pymethods]
impl Cage {
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        long(py, move || read_obj(path)).map(Self)
    }

    #[staticmethod]
    fn new(
        py: Python,
        #[pyo3(from_py_with = listed)] vertices: Points,
        #[pyo3(from_py_with = listed)] faces: Vec<Vec<usize>>,
        #[pyo3(from_py_with = listed)] sharpness: Vec<([usize; 2], Number)>,
        holes: Vec<usize>,
    ) -> PyResult<Self> {
        long(py, move || {
            let sharpness = sharpness.into_iter().map(|(ends, value)| (ends, value.0)).collect();
            ControlMesh::tagged(
                in_one_field(vertices, Field::rationals())?.0,
                faces,
                sharpness,
                holes,
            )
            .map(Self)
        })
    }

    fn spline(this: Py<Self>, py: Python, given: Keywords) -> PyResult<Document> {
        asked(py, move |listener| {
            let (sharpness, shape) = (needed(parsed(&given.sharpness)?)?, parsed(&given.shape)?);
            let Keywords { order, steps, .. } = given;
            let request = SplineRequest {
                sharpness,
                order,
                steps,
                shape,
                to: parsed(&given.to)?,
                fit: given.fit()?,
            };
            let spline = request.run(this.get().0.clone(), listener)?;
            request.fit.of_spline(spline, request.to, listener).map(Document::from)
        })
    }

    /// The finer mesh's vertices and faces.
    fn subdivide(
        this: Py<Self>,
        py: Python,
        doo_sabin: bool,
    ) -> PyResult<(Points, Vec<Vec<usize>>)> {
        let step = if doo_sabin { Subdivision::DooSabin } else { Subdivision::CatmullClark };
        asked(py, move |listener| {
            let finer = step.run(&this.get().0, listener)?;
            Ok((finer.vertices().iter().cloned().map(wrapped).collect(), finer.faces().into()))
        })
    }
}
