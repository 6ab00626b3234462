//! Statements, claims and reports.

use std::path::PathBuf;

use polypatch::claims::{Span, catalogue, general};
use polypatch::report::Study;
use polypatch::request::{Decision, Evaluation, Finding, Listener, ProveRequest, VerifyRequest};
use polypatch::{Result, prove as library};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::algebra::{Number, Polynomial};
use crate::calls::{asked, refuse};
use crate::keywords::{Keywords, needed, parsed};
use crate::schemes::Polygon;

/// Names and texts.
type Files = Vec<(String, String)>;
/// The point, the parameters, the polygon, the two sides' values, and whether those are rounded.
type Witness = (Option<[Number; 2]>, Vec<(String, Number)>, Option<Polygon>, Number, Number, bool);

#[pyclass(frozen, get_all, module = "polypatch._native")]
pub struct Verdict {
    outcome: String,
    reason: String,
    text: String,
    undefined: Option<String>,
    witness: Option<Witness>,
    certificate: Option<String>,
    details: Vec<String>,
    recorded: Option<String>,
}

impl From<library::Verdict> for Verdict {
    fn from(verdict: library::Verdict) -> Self {
        let witness = |own: library::Witness| {
            let values = own.parameters.into_iter().map(|(name, x)| (name, Number(x))).collect();
            (
                own.point.map(|point| point.map(Number)),
                values,
                own.polygon.map(Polygon),
                Number(own.left),
                Number(own.right),
                own.is_rounded,
            )
        };
        Self {
            outcome: verdict.outcome.to_string(),
            text: verdict.to_string(),
            reason: verdict.reason,
            undefined: verdict.undefined,
            witness: verdict.witness.map(witness),
            certificate: None,
            details: verdict.details,
            recorded: None,
        }
    }
}

fn certified((verdict, certificate): Decision) -> Verdict {
    Verdict { certificate: certificate.map(|own| format!("{own}\n")), ..verdict.into() }
}

pub fn request(given: &Keywords) -> Result<ProveRequest> {
    let (of, scheme) = given.about();
    Ok(ProveRequest {
        scheme,
        of,
        degree: given.degree.map(|degree| Span::new(degree, degree)),
        scope: given.scope()?,
        domain: parsed(&given.domain)?,
        rotate: parsed(&given.rotate)?,
        on_side: given.on_side,
        interior: given.interior,
        everywhere: given.everywhere,
        effort: given.effort(),
        options: given.options()?,
        ..ProveRequest::default()
    })
}

#[pyfunction]
pub fn prove(py: Python, text: PyBackedStr, given: Keywords) -> PyResult<Verdict> {
    asked(py, move |listener| {
        let request = request(&given)?;
        let mut decisions = request.prove(&request.theorems(&text, listener)?, listener)?;
        match decisions.len() {
            1 => needed(decisions.pop()).map(certified),
            _ => Ok(library::Verdict::on_each_patch(
                decisions.into_iter().map(|(own, _)| own).collect(),
            )
            .into()),
        }
    })
}

/// A formula has one value, so it cannot be about several patches.
fn one_case(
    request: &ProveRequest,
    text: &str,
    listener: &dyn Listener,
) -> Result<Vec<library::Theorem>> {
    let theorems = request.theorems(text, listener)?;
    if theorems.len() > 1 {
        refuse("`of` has several patches; give one of them")
    } else {
        Ok(theorems)
    }
}

#[pyfunction]
pub fn simplify(
    py: Python,
    text: PyBackedStr,
    given: Keywords,
) -> PyResult<([Polynomial; 2], Vec<String>)> {
    asked(py, move |listener| {
        let request = request(&given)?;
        let fraction = needed(request.simplify(&one_case(&request, &text, listener)?)?.pop())?;
        let (names, conditions) = (fraction.variables().to_vec(), fraction.conditions());
        if !conditions.is_empty() {
            listener.note(&format!(
                "the formula has this value where {} ≠ 0",
                conditions.join(" ≠ 0, ")
            ));
        }
        Ok(([fraction.numerator, fraction.denominator].map(Polynomial), names))
    })
}

#[pyfunction]
pub fn enclose(py: Python, text: PyBackedStr, given: Keywords) -> PyResult<[Number; 2]> {
    asked(py, move |listener| {
        let request = request(&given)?;
        let theorems = one_case(&request, &text, listener)?;
        match needed(request.evaluate(&theorems, given.digits, listener)?.pop())? {
            Evaluation::Enclosed(ends, _) => Ok(ends.map(Number)),
            Evaluation::Exact(value) => match value.constant() {
                Some(value) => Ok([value.clone(), value].map(Number)),
                None => refuse("this formula is no constant; `simplify` gives its value"),
            },
        }
    })
}

/// Each verdict with its claim's name and formula, and its case. With no claims, a scheme's report card.
#[pyfunction]
pub fn verify(
    py: Python,
    claims: Vec<String>,
    given: Keywords,
) -> PyResult<Vec<([String; 3], Verdict)>> {
    asked(py, move |listener| {
        let (of, scheme) = given.about();
        let request = VerifyRequest {
            claims,
            scheme,
            of,
            scope: given.scope()?,
            domain: parsed(&given.domain)?,
            degree: parsed(&given.degree_span)?,
            control: given.control,
            effort: given.effort(),
            options: Default::default(),
        };
        if let Some(verdicts) = request.shapes(listener)? {
            let named = |(claim, verdict): (polypatch::ShapeClaim, library::Verdict)| {
                let [name, _, formula] = claim.texts();
                ([name, formula, "this surface"].map(String::from), verdict.into())
            };
            return Ok(verdicts.into_iter().map(named).collect());
        }
        let named = |finding: Finding| {
            let recorded = finding.record().map(|record| record.to_string());
            let Finding { claim, case, verdict, certificate } = finding;
            (
                [claim.name.into(), claim.formula.into(), case.to_string()],
                Verdict { recorded, ..certified((verdict, certificate)) },
            )
        };
        Ok(request.run(listener)?.findings.into_iter().map(named).collect())
    })
}

/// Each claim's name, statement, formula, paper and place.
#[pyfunction]
pub fn claims() -> Vec<[&'static str; 5]> {
    catalogue()
        .chain(general())
        .map(|own| [own.name, own.statement, own.formula, own.paper, own.place])
        .collect()
}

/// A study's files by name, and with `check` how those in the folder differ; otherwise they are written there.
#[pyfunction]
pub fn render(
    py: Python,
    study: PathBuf,
    folder: Option<PathBuf>,
    check: bool,
) -> PyResult<(Files, Option<String>)> {
    asked(py, move |listener| {
        let report = Study::find(&study)?.beside(folder.as_deref(), &[]).render(&|| ())?;
        listener.notes(&report.notes);
        let drift = match folder {
            Some(folder) if check => report.drift(folder)?,
            Some(folder) => report.write(folder).map(|()| None)?,
            None => None,
        };
        Ok((report.files, drift))
    })
}
