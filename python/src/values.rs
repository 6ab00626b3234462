//! Values that may have parameters, and the results that consist of them.

use itertools::Itertools;
use polypatch::Result;
use polypatch::basis::{self, Validity};
use polypatch::format::Document as Contents;
use pyo3::prelude::*;

use crate::algebra::{Number, Polynomial, wrapped};
use crate::calls::{on, refuse};
use crate::documents::Document;

/// A number, or else a formula's text with its numerator and denominator.
#[derive(IntoPyObject)]
pub enum Entry {
    Number(Number),
    Formula(String, [Polynomial; 2]),
}

impl From<&basis::Value> for Entry {
    fn from(value: &basis::Value) -> Self {
        let formula = || Self::Formula(value.to_formula(), value.quotient().map(Polynomial));
        value.number().map_or_else(formula, |number| Self::Number(Number(number.clone())))
    }
}

/// The lengths of an array's axes, and its values.
type Array<'a> = (Vec<usize>, Vec<&'a basis::Value>);

fn array<'a>(rows: &'a [Vec<basis::Value>], mut lengths: Vec<usize>) -> Array<'a> {
    lengths.retain(|_| !rows.is_empty());
    (lengths, rows.iter().flatten().collect())
}

/// A matrix's entries; a net's points, and then its knots; or each piece's blends, weights and chart.
fn contents(document: &Document) -> Result<(Vec<Array<'_>>, &Validity)> {
    match &document.contents {
        Contents::Matrix(matrix) => Ok((
            vec![array(&matrix.entries, vec![matrix.rows.len(), matrix.columns.len()])],
            &matrix.validity,
        )),
        Contents::Net(net) => {
            let coordinates = Some(net.points()[0].len()).filter(|&count| count > 1);
            let points =
                array(net.points(), net.lengths().into_iter().chain(coordinates).collect());
            let knots = net.knots().chunks(1).map(|knots| array(knots, vec![knots[0].len()]));
            Ok(([points].into_iter().chain(knots).collect(), net.validity()))
        }
        Contents::SymbolicTable(table) => {
            let arrays = table.pieces.iter().flat_map(|piece| {
                let lengths = match &piece.shape[..] {
                    [along, across] => vec![along.degree + 1, across.degree + 1],
                    _ => vec![piece.weights.len()],
                };
                [
                    array(&piece.blends, [&[piece.blends.len()], &lengths[..]].concat()),
                    array(std::slice::from_ref(&piece.weights), lengths),
                    array(piece.chart.as_deref().unwrap_or_default(), vec![2, 2, 3]),
                ]
            });
            Ok((arrays.collect(), &table.validity))
        }
        _ => refuse("this has no parameters"),
    }
}

/// The names of the parameters, what must not be zero, and the order that must hold.
#[pyfunction]
pub fn validity(
    document: &Bound<Document>,
) -> PyResult<(Vec<String>, Vec<Polynomial>, Option<String>)> {
    on(document, |document| {
        let Validity { parameters, conditions, order, .. } = contents(document)?.1;
        let conditions =
            conditions.iter().map(|condition| Polynomial(condition.quotient()[0].clone()));
        let order = order
            .iter()
            .map(|chain| chain.iter().map(basis::Value::to_formula).join(" < "))
            .reduce(|a, b| format!("{a} and {b}"));
        Ok((parameters.clone(), conditions.collect(), order))
    })
}

#[pyfunction]
pub fn arrays(document: &Bound<Document>) -> PyResult<Vec<(Vec<usize>, Vec<Entry>)>> {
    on(document, |document| {
        Ok(contents(document)?
            .0
            .into_iter()
            .map(|(lengths, values)| (lengths, values.into_iter().map(Entry::from).collect()))
            .collect())
    })
}

/// [`arrays`] at a value of each parameter.
#[pyfunction]
pub fn arrays_at(
    document: &Bound<Document>,
    parameters: Vec<Number>,
) -> PyResult<Vec<(Vec<usize>, Vec<Number>)>> {
    let parameters = parameters.into_iter().map(|x| x.0).collect_vec();
    on(document, move |document| {
        let (arrays, validity) = contents(document)?;
        validity.check(&parameters)?;
        let valued = |(lengths, values): Array| {
            Ok((
                lengths,
                wrapped(values.iter().map(|value| value.at(&parameters)).collect::<Result<_>>()?),
            ))
        };
        arrays.into_iter().map(valued).collect()
    })
}
