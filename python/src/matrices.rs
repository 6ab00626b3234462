//! Matrices between bases.

use polypatch::basis::{Matrix, Rewriting};
use polypatch::format::Document as Contents;
use polypatch::request::{BasisName, MatrixRequest};
use polypatch::{Error, Result};
use pyo3::prelude::*;

use crate::algebra::Number;
use crate::calls::{asked, on, refuse};
use crate::documents::Document;
use crate::keywords::Keywords;
use crate::schemes::Kind;

#[derive(FromPyObject)]
pub enum Basis {
    Typed(String),
    Scheme(Py<Kind>, usize),
}

impl From<Basis> for BasisName {
    fn from(basis: Basis) -> Self {
        match basis {
            Basis::Typed(text) => text.into(),
            Basis::Scheme(kind, degree) => Self::Scheme(kind.get().0.clone().into(), degree),
        }
    }
}

#[pyfunction]
pub fn matrix(
    py: Python,
    source: Basis,
    target: Option<Basis>,
    given: Keywords,
) -> PyResult<Document> {
    asked(py, move |listener| {
        let (from, to, parameters) =
            (source.into(), target.map(Into::into), given.scope()?.parameters);
        let (options, domain) = (given.options()?, given.domain()?);
        let Keywords { map, fit, keep, gram, sides, digits: precision, .. } = given;
        match (MatrixRequest {
            from,
            to,
            map,
            fit,
            keep,
            gram,
            parameters,
            sides,
            options,
            domain,
            precision,
        })
        .run(listener)?
        {
            Rewriting::Matrix(matrix) => Ok(Contents::Matrix(matrix).into()),
            Rewriting::Gap(gap) => Err(Error::Undefined(gap.to_string())),
        }
    })
}

/// All of a matrix but its entries.
#[pyclass(frozen, get_all, module = "polypatch._native")]
pub struct Frame {
    rows: Vec<String>,
    columns: Vec<String>,
    nullity: usize,
    bound: Option<Number>,
    latex: Option<String>,
}

fn held(document: &Document) -> Result<&Matrix> {
    if let Contents::Matrix(matrix) = &document.contents {
        Ok(matrix)
    } else {
        refuse("this is no matrix")
    }
}

#[pyfunction]
pub fn frame(document: &Bound<Document>) -> PyResult<Frame> {
    on(document, |document| {
        let matrix = held(document)?;
        Ok(Frame {
            rows: matrix.rows.clone(),
            columns: matrix.columns.clone(),
            nullity: matrix.nullity,
            bound: matrix.bound.clone().map(Number),
            latex: matrix.to_latex(),
        })
    })
}
