//! Equations in unknowns, and the conditions across a seam.

use polypatch::format::Document as Contents;
use polypatch::request::{ConditionsRequest, Neighbour, SolveRequest};
use polypatch::solve::{Interval, Solution, Solutions, Solved};
use pyo3::prelude::*;

use crate::algebra::{Number, Polynomial};
use crate::calls::asked;
use crate::documents::Document;
use crate::keywords::{Keywords, needed};
use crate::matrices::Basis;
use crate::proofs::request;

#[derive(IntoPyObject)]
enum Value {
    Number(Number),
    Formula(String),
    /// The minimal polynomial, the interval and the nearest double.
    Root(Polynomial, [Number; 2], Option<f64>),
}

/// The values, the free unknowns and the conditions.
type Found = (Vec<Value>, Vec<String>, Vec<String>);
/// The ends of an interval, and whether they belong to it.
type Between = ([Option<Value>; 2], [bool; 2]);

#[derive(IntoPyObject)]
pub struct Answer {
    outcome: String,
    text: String,
    reason: Option<String>,
    unknowns: Vec<String>,
    solutions: Vec<Found>,
    intervals: Option<Vec<Between>>,
    equations: Vec<String>,
}

fn constant(own: &Solved) -> Option<Value> {
    Some(match own {
        Solved::Root(root) => Value::Root(
            Polynomial(root.polynomial.clone()),
            root.interval.clone().map(Number),
            own.to_f64(),
        ),
        _ => Value::Number(Number(own.number()?.clone())),
    })
}

fn between(own: &Interval) -> Between {
    (own.ends.each_ref().map(|end| end.as_ref().and_then(constant)), own.is_closed)
}

fn found(all: &Solutions, solution: &Solution) -> Found {
    let theta = format!(" with θ = 2cos(2π/{})", all.field.conductor());
    let value = |((own, text), is_settled): ((&Solved, String), bool)| {
        let formula = || Value::Formula(if text.contains('θ') { text + &theta } else { text });
        constant(own).filter(|_| is_settled).unwrap_or_else(formula)
    };
    (
        solution
            .particular
            .iter()
            .zip(all.values(solution))
            .zip(solution.settled())
            .map(value)
            .collect(),
        solution.free.iter().map(|&k| all.unknowns[k].clone()).collect(),
        solution.conditions.iter().map(|own| own.to_formula()).collect(),
    )
}

#[pyfunction]
pub fn solve(
    py: Python,
    equations: Option<String>,
    unknowns: Vec<String>,
    claim: Option<String>,
    given: Keywords,
) -> PyResult<Answer> {
    asked(py, move |listener| {
        let unknowns = unknowns.iter().map(|name| name.parse()).collect::<Result<_, _>>()?;
        let request = SolveRequest { unknowns, claim, cases: request(&given)? };
        let (_, all) = needed(request.run(equations.as_deref(), listener)?.pop())?;
        Ok(Answer {
            outcome: all.outcome.to_string(),
            text: all.to_string(),
            solutions: all.solutions.iter().map(|own| found(&all, own)).collect(),
            intervals: all.intervals.as_ref().map(|all| all.iter().map(between).collect()),
            reason: all.reason,
            unknowns: all.unknowns,
            equations: all.equations,
        })
    })
}

/// Each neighbour has its number of sides, and its side.
#[pyfunction]
pub fn conditions(
    py: Python,
    neighbours: [(Basis, Option<usize>, usize); 2],
    glue: Option<String>,
    given: Keywords,
) -> PyResult<Document> {
    asked(py, move |listener| {
        let neighbours =
            neighbours.map(|(basis, sides, side)| (Neighbour::Named(basis.into(), sides), side));
        let parameters = given.scope()?.parameters;
        let request =
            ConditionsRequest { neighbours, continuity: given.continuity, glue, parameters };
        Ok(Contents::Matrix(request.run(listener)?).into())
    })
}
