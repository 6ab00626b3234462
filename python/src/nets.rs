//! B-splines, and Bézier maps with parameters.

use itertools::Itertools;
use numpy::{PyArray1, PyReadonlyArray2};
use polypatch::basis::{Net, Value};
use polypatch::format::Document as Contents;
use polypatch::request::{
    BlossomRequest, EvalRequest, Listener, Map, NetOptions, NetSource, SubdivideRequest,
};
use polypatch::{Result, Simplex};
use pyo3::prelude::*;

use crate::algebra::{Number, wrapped};
use crate::calls::{asked, listed, long, on, refuse};
use crate::documents::Document;
use crate::keywords::{Keywords, parsed};
use crate::values::Entry;

fn options(given: &Keywords) -> Result<NetOptions> {
    let (vars, degree) = (given.variables.clone(), given.degrees.clone());
    Ok(NetOptions {
        vars,
        degree,
        basis: parsed(&given.basis)?,
        parameters: given.scope()?.parameters,
    })
}

fn map(document: &Py<Document>, given: &Keywords, listener: &dyn Listener) -> Result<Map> {
    let options = NetOptions { parameters: given.scope()?.parameters, ..NetOptions::default() };
    Ok(options.map(document.get().contents.clone().into(), None, listener)?.0)
}

fn held(document: &Document) -> Result<&Net> {
    if let Contents::Net(net) = &document.contents { Ok(net) } else { refuse("this is no net") }
}

/// From the texts of its knots and points. With no knots it is a Bézier map.
#[pyfunction]
pub fn net(
    py: Python,
    shape: Vec<[usize; 2]>,
    #[pyo3(from_py_with = listed)] knots: Vec<Vec<String>>,
    #[pyo3(from_py_with = listed)] points: Vec<Vec<String>>,
    rational: bool,
    given: Keywords,
) -> PyResult<Document> {
    long(py, move || {
        let parameters = given.scope()?.parameters;
        let values = |rows: &[Vec<String>]| -> Result<Vec<Vec<Value>>> {
            rows.iter()
                .map(|row| row.iter().map(|text| Value::parse(text, &parameters)).collect())
                .collect()
        };
        let shape =
            shape.iter().map(|&[dimension, degree]| Simplex { dimension, degree }).collect_vec();
        let net = match knots.is_empty() {
            true => Net::bezier(&shape, values(&points)?),
            false => Net::bspline(
                &shape.iter().map(|own| own.degree).collect_vec(),
                values(&knots)?,
                values(&points)?,
            ),
        }?;
        let net = if rational { net.into_rational()? } else { net };
        Ok(Contents::from(net.with_parameters(&parameters)?).into())
    })
}

#[pyfunction]
pub fn typed_net(py: Python, text: String, given: Keywords) -> PyResult<Document> {
    asked(py, move |listener| {
        Ok(Contents::from(options(&given)?.map(NetSource::Typed(text), None, listener)?.0).into())
    })
}

/// Each simplex's dimension and degree, and whether the points are homogeneous.
#[pyfunction]
pub fn net_shape(document: &Bound<Document>) -> PyResult<(Vec<[usize; 2]>, bool)> {
    on(document, |document| {
        let net = held(document)?;
        Ok((net.shape().iter().map(|own| [own.dimension, own.degree]).collect(), net.is_rational()))
    })
}

#[pyfunction]
pub fn net_at(document: &Bound<Document>, parameters: Vec<Number>) -> PyResult<Document> {
    on(document, move |document| {
        Ok(Contents::from(held(document)?.at(&parameters.into_iter().map(|x| x.0).collect_vec())?)
            .into())
    })
}

/// The exact value and derivatives at a point.
#[pyfunction]
pub fn net_jet(
    document: &Bound<Document>,
    point: Vec<Number>,
    given: Keywords,
) -> PyResult<Vec<Vec<Number>>> {
    on(document, move |document| {
        let jets = given
            .eval()
            .spline_jets(held(document)?, &[point.into_iter().map(|x| x.0).collect()])?;
        Ok(jets.into_iter().flatten().map(wrapped).collect())
    })
}

/// The nearest doubles to the values and derivatives at some points.
#[pyfunction]
pub fn net_doubles<'py>(
    document: &Bound<'py, Document>,
    points: PyReadonlyArray2<f64>,
    given: Keywords,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let points = points.as_array().outer_iter().map(|point| point.to_vec()).collect_vec();
    let values = on(document, move |document| {
        let places: Vec<Vec<_>> = points
            .iter()
            .map(|point| point.iter().map(|&x| polypatch::Number::from_f64(x)).collect())
            .try_collect()?;
        let jets = EvalRequest::spline_jets(given.eval(), held(document)?, &places)?;
        jets.iter().flatten().flatten().map(polypatch::Number::to_f64).collect()
    })?;
    Ok(PyArray1::from_vec(document.py(), values))
}

#[pyfunction]
pub fn blossom(
    py: Python,
    document: Py<Document>,
    at: Vec<String>,
    given: Keywords,
) -> PyResult<Vec<Entry>> {
    asked(py, move |listener| {
        let blossom = BlossomRequest { at, piece: given.piece }
            .run(&map(&document, &given, listener)?, Vec::new())?;
        listener.notes(
            blossom
                .to_string()
                .lines()
                .filter_map(|line| line.strip_prefix("where "))
                .map(|clauses| format!("this holds where {clauses}")),
        );
        Ok(blossom.value.iter().map(Entry::from).collect())
    })
}

#[pyfunction]
pub fn split(
    py: Python,
    document: Py<Document>,
    at: Vec<String>,
    given: Keywords,
) -> PyResult<Vec<Document>> {
    asked(py, move |listener| {
        Ok(SubdivideRequest { at, piece: None }
            .run(&map(&document, &given, listener)?)?
            .into_iter()
            .map(Document::from)
            .collect())
    })
}

#[pyfunction]
pub fn compose(
    py: Python,
    outer: Py<Document>,
    inner: Py<Document>,
    given: Keywords,
) -> PyResult<Document> {
    asked(py, move |listener| {
        map(&outer, &given, listener)?.compose(map(&inner, &given, listener)?).map(Document::from)
    })
}
