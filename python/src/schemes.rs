//! Polygons, and schemes before their sides and degree are chosen.

use std::path::PathBuf;

use polypatch::request::{DomainKind, OrFormula, Settings};
use polypatch::{Label, Scheme, SchemeKind};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use serde_json::Value;

use crate::algebra::Number;
use crate::calls::{listed, long, on, quick, refuse};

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
        long(py, move || domain.parse::<DomainKind>()?.polygon(sides)).map(Self)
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
        serde_json::to_value(self.0.options()).unwrap_or(Value::Null).to_string()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn title(&self) -> String {
        self.0.to_string()
    }

    fn set(this: &Bound<Self>, name: String, value: Number) -> PyResult<Self> {
        on(this, move |this| {
            Settings { set: vec![(name, OrFormula::Given(value.0))] }.kind(&this.0).map(Self)
        })
    }
}

#[pyfunction]
pub fn example(name: &str) -> PyResult<(&'static str, &'static str)> {
    quick(|| polypatch::examples::file(name))
}
