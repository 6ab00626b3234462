//! Matrices between bases.

use itertools::Itertools;
use polypatch::basis::{Matrix, Rewriting};
use polypatch::format::Document as Contents;
use polypatch::request::{BasisName, MatrixRequest};
use polypatch::{Error, Result};
use pyo3::prelude::*;

use crate::algebra::{Number, Polynomial, wrapped};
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
        let Keywords { map, fit, keep, gram, sides, .. } = given;
        match (MatrixRequest { from, to, map, fit, keep, gram, parameters, sides, options, domain })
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
    parameters: Vec<String>,
    conditions: Vec<Polynomial>,
    order: Option<String>,
    nullity: usize,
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
            parameters: matrix.validity.parameters.clone(),
            conditions: matrix
                .validity
                .conditions
                .iter()
                .map(|own| Polynomial(own.quotient()[0].clone()))
                .collect(),
            order: matrix
                .validity
                .order
                .iter()
                .map(|chain| chain.iter().join(" < "))
                .reduce(|a, b| format!("{a} and {b}")),
            nullity: matrix.nullity,
            latex: matrix.to_latex(),
        })
    })
}

#[pyfunction]
pub fn entries_at(
    document: &Bound<Document>,
    parameters: Vec<Number>,
) -> PyResult<Vec<Vec<Number>>> {
    let parameters: Vec<_> = parameters.into_iter().map(|x| x.0).collect();
    on(document, move |document| {
        Ok(held(document)?.at(&parameters)?.into_iter().map(wrapped).collect())
    })
}

/// Each entry's numerator and denominator.
#[pyfunction]
pub fn quotients(document: &Bound<Document>) -> PyResult<Vec<Vec<[Polynomial; 2]>>> {
    on(document, |document| {
        let rows = held(document)?.entries.iter();
        Ok(rows
            .map(|row| row.iter().map(|entry| entry.quotient().map(Polynomial)).collect())
            .collect())
    })
}
