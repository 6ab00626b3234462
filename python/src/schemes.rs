//! Polygons, and schemes before their sides and degree are chosen.

use std::path::PathBuf;

use polypatch::format::Document as Contents;
use polypatch::{ConvertOptions, Label, Patch, Result, Scheme, SchemeKind, Target};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use serde_json::Value;

use crate::algebra::{Number, in_one_field};
use crate::calls::refuse;
use crate::calls::{listed, long, on, quick};
use crate::documents::Document;

#[pyclass(frozen, from_py_object, module = "polypatch._native")]
#[derive(Clone)]
pub struct Polygon(pub polypatch::Polygon);

#[pymethods]
impl Polygon {
    #[staticmethod]
    fn new(
        py: Python,
        #[pyo3(from_py_with = listed)] vertices: Vec<[Number; 2]>,
    ) -> PyResult<Self> {
        let vertices = vertices.into_iter().map(|pair| pair.map(|x| x.0));
        long(py, move || polypatch::Polygon::new(&vertices.collect::<Vec<_>>())).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python, text: PyBackedStr) -> PyResult<Self> {
        long(py, move || text.parse()).map(Self)
    }

    #[staticmethod]
    fn regular(py: Python, sides: usize, domain: String) -> PyResult<Self> {
        long(py, move || match domain.as_str() {
            "inscribed" => polypatch::Polygon::inscribed(sides),
            "affine" => polypatch::Polygon::affine(sides),
            "enlarged" => Ok(polypatch::Polygon::inscribed(sides)?.enlarged()),
            _ => refuse(format!("the domain is inscribed, affine or enlarged, not `{domain}`")),
        })
        .map(Self)
    }

    fn rotated(this: &Bound<Self>, degrees: String) -> PyResult<Self> {
        on(this, move |this| this.0.rotated(&degrees.parse()?)).map(Self)
    }

    fn vertices(&self) -> Vec<[Number; 2]> {
        self.0.vertices().iter().map(|pair| pair.clone().map(Number)).collect()
    }
}

/// Each label's numbers; none for the centre.
pub type Labels = Vec<Option<Vec<u32>>>;

pub fn indices(labels: &[Label]) -> Labels {
    labels
        .iter()
        .map(|label| if let Label::Index(index) = label { Some(index.clone()) } else { None })
        .collect()
}

#[pyclass(frozen, from_py_object, module = "polypatch._native")]
#[derive(Clone)]
pub struct Kind(pub SchemeKind);

impl Kind {
    /// The scheme, and the polygon that is given or else its own.
    pub fn placed(
        &self,
        sides: Option<usize>,
        degree: usize,
        polygon: Option<Polygon>,
    ) -> Result<(Scheme, polypatch::Polygon)> {
        let scheme = match &polygon {
            Some(polygon) if sides.is_none() => self.0.scheme_on(&polygon.0, degree),
            _ => self.0.scheme_with_sides(sides, degree)?,
        };
        scheme.labels()?;
        let polygon = polygon.map_or_else(|| scheme.polygon(), |own| Ok(own.0))?;
        Ok((scheme, polygon))
    }
}

#[pymethods]
impl Kind {
    #[staticmethod]
    fn named(py: Python, name: PathBuf) -> PyResult<Self> {
        long(py, move || SchemeKind::named(&name.to_string_lossy())).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python, text: PyBackedStr) -> PyResult<Self> {
        long(py, move || SchemeKind::parse(&text)).map(Self)
    }

    /// From a `scheme` as `polypatch/1` has it.
    #[staticmethod]
    fn from_json(py: Python, text: PyBackedStr) -> PyResult<Self> {
        long(py, move || {
            serde_json::from_str::<Scheme>(&text).or_else(|error| {
                let message = error.to_string();
                refuse(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
            })
        })
        .map(|scheme| Self(scheme.kind()))
    }

    fn json(&self) -> String {
        serde_json::to_value(self.0.scheme(0, 0)).unwrap_or(Value::Null).to_string()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn title(&self) -> String {
        self.0.to_string()
    }

    fn set(this: &Bound<Self>, name: String, value: String) -> PyResult<Self> {
        on(this, move |this| Ok(Self(this.0.clone().set(&name, value.parse()?))))
    }

    fn labels(
        this: &Bound<Self>,
        sides: Option<usize>,
        degree: usize,
        polygon: Option<Polygon>,
    ) -> PyResult<Labels> {
        on(this, move |this| Ok(indices(&this.placed(sides, degree, polygon)?.0.labels()?)))
    }

    fn patch(
        this: &Bound<Self>,
        sides: Option<usize>,
        degree: usize,
        polygon: Option<Polygon>,
        #[pyo3(from_py_with = listed)] points: Vec<Vec<Number>>,
    ) -> PyResult<Document> {
        on(this, move |this| {
            let (scheme, polygon) = this.placed(sides, degree, polygon)?;
            let points = in_one_field(points, polygon.field())?.0;
            Patch::rational(scheme, polygon, points).map(|patch| Contents::Patch(patch).into())
        })
    }

    fn table(
        this: &Bound<Self>,
        sides: Option<usize>,
        degree: usize,
        polygon: Option<Polygon>,
        goal: (String, Option<usize>),
    ) -> PyResult<Document> {
        on(this, move |this| {
            let (is_chosen, options) = (polygon.is_some(), options(&goal)?);
            let (scheme, polygon) = this.placed(sides, degree, polygon)?;
            let is_fitted = is_chosen && options.target == Target::Tensor && !is_enlarged(&polygon);
            let polygon = if is_fitted { scheme.within_unit_square(&polygon)? } else { polygon };
            scheme.coefficients(&polygon, options).map(|table| Contents::Table(table).into())
        })
    }
}

/// Such a domain reaches past the unit square on purpose.
fn is_enlarged(polygon: &polypatch::Polygon) -> bool {
    polypatch::Polygon::inscribed(polygon.sides())
        .is_ok_and(|own| own.enlarged().vertices() == polygon.vertices())
}

/// From a target's name and any limit in megabytes.
pub fn options((target, megabytes): &(String, Option<usize>)) -> Result<ConvertOptions> {
    let mut options = ConvertOptions::from(target.parse::<Target>()?);
    options.max_megabytes = megabytes.unwrap_or(options.max_megabytes);
    Ok(options)
}

#[pyfunction]
pub fn example(name: &str) -> PyResult<(&'static str, &'static str)> {
    quick(|| polypatch::examples::file(name))
}
