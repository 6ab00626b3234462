//! Statements, claims and reports.

use std::path::PathBuf;

use itertools::Itertools;
use polypatch::Result;
use polypatch::claims::{Card, Claim, Selection, catalogue, general};
use polypatch::prove::{self as library, Certificate, Polygons, Theorem};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use rayon::prelude::*;

use crate::algebra::{Number, Polynomial};
use crate::calls::long;
use crate::calls::refuse;
use crate::schemes::{Kind, Polygon};

/// Names and texts.
type Files = Vec<(String, String)>;
/// The point, the parameters, the polygon, and the two sides' values.
type Witness = (Option<[Number; 2]>, Vec<(String, Number)>, Option<Polygon>, Number, Number);

#[pyclass(frozen, get_all, module = "polypatch._native")]
pub struct Verdict {
    outcome: String,
    reason: String,
    text: String,
    undefined: Option<String>,
    witness: Option<Witness>,
    certificate: Option<String>,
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
            )
        };
        Self {
            outcome: verdict.outcome.to_string(),
            text: verdict.to_string(),
            reason: verdict.reason,
            undefined: verdict.undefined,
            witness: verdict.witness.map(witness),
            certificate: None,
        }
    }
}

fn certified((verdict, certificate): (library::Verdict, Option<Certificate>)) -> Verdict {
    Verdict { certificate: certificate.map(|own| format!("{own}\n")), ..verdict.into() }
}

/// What a statement or a claim is meant for.
#[derive(FromPyObject)]
pub struct Scope {
    sides: Option<usize>,
    any_sides: bool,
    polygon: Option<Polygon>,
    any_polygon: bool,
    scheme: Option<Kind>,
    degree: Option<usize>,
    parameters: Vec<String>,
    side: Option<isize>,
    interior: bool,
    everywhere: bool,
    max_degree: Option<usize>,
    max_pieces: Option<usize>,
    certify: bool,
}

impl Scope {
    fn limits(&self) -> (usize, usize) {
        use polypatch::limits::{PROOF_DEGREE, PROOF_PIECES};
        (self.max_degree.unwrap_or(PROOF_DEGREE), self.max_pieces.unwrap_or(PROOF_PIECES))
    }

    fn theorem(&self, text: &str) -> Result<Theorem> {
        let placed = match (&self.scheme, self.degree) {
            (Some(_), _) if self.any_sides => {
                return refuse("a scheme's net changes with the number of sides, so give that");
            }
            (Some(kind), Some(degree)) => {
                Some(kind.placed(self.sides, degree, self.polygon.clone())?)
            }
            (Some(_), None) => return refuse("give the scheme's degree"),
            (None, _) => None,
        };
        let polygons = match (self.sides, &self.polygon, &placed) {
            _ if self.any_sides && self.any_polygon => Polygons::EveryConvex,
            _ if self.any_sides => Polygons::EveryInscribed,
            (Some(sides), ..) if self.any_polygon => Polygons::Convex(sides),
            _ if self.any_polygon => return refuse("polygon=\"any\" needs `sides`"),
            (.., Some((_, polygon))) => Polygons::One(polygon.clone()),
            (_, Some(polygon), _) => Polygons::One(polygon.0.clone()),
            (Some(sides), ..) => Polygons::One(polypatch::Polygon::inscribed(sides)?),
            _ => Polygons::None,
        };
        let mut theorem = Theorem::new(text, polygons);
        (theorem.scheme, theorem.degree) = (placed.map(|(scheme, _)| scheme), self.degree);
        theorem.parameters = self.parameters.iter().map(|own| own.parse()).try_collect()?;
        (theorem.side, theorem.interior, theorem.everywhere) =
            (self.side, self.interior, self.everywhere);
        (theorem.max_degree, theorem.max_pieces) = self.limits();
        Ok(theorem)
    }
}

#[pyfunction]
pub fn prove(py: Python, text: PyBackedStr, scope: Scope) -> PyResult<(Verdict, Vec<String>)> {
    long(py, move || {
        let theorem = scope.theorem(&text)?;
        let verdict =
            if scope.certify { certified(theorem.certify()?) } else { theorem.prove()?.into() };
        Ok((verdict, theorem.warnings()))
    })
}

#[pyfunction]
pub fn simplify(
    py: Python,
    text: PyBackedStr,
    scope: Scope,
) -> PyResult<([Polynomial; 2], Vec<String>)> {
    long(py, move || {
        let theorem = scope.theorem(&text)?;
        let fraction = theorem.simplify()?;
        Ok(([fraction.numerator, fraction.denominator].map(Polynomial), theorem.warnings()))
    })
}

/// Each verdict with its claim's name and formula, and its case. With no name, a scheme's report card.
#[pyfunction]
pub fn verify(
    py: Python,
    name: Option<String>,
    sides: Option<String>,
    degrees: Option<String>,
    scope: Scope,
) -> PyResult<Vec<([String; 3], Verdict)>> {
    long(py, move || {
        let mut selection = Selection::default();
        (selection.sides, selection.degrees) = (
            sides.map(|own| own.parse()).transpose()?,
            degrees.map(|own| own.parse()).transpose()?,
        );
        (selection.any_sides, selection.any_polygon) = (scope.any_sides, scope.any_polygon);
        selection.polygon = scope.polygon.clone().map(|own| own.0);
        selection.scheme = scope.scheme.clone().map(|own| own.0);
        selection.parameters = scope.parameters.iter().map(|own| own.parse()).try_collect()?;
        let (max_degree, max_pieces) = scope.limits();
        let limited = |cases: Vec<polypatch::claims::Case>| {
            cases.into_iter().map(|own| own.with_limits(max_degree, max_pieces)).collect_vec()
        };
        let names = |claim: &Claim, case: String| [claim.name.into(), claim.formula.into(), case];
        let Some(name) = name else {
            let Card { cases, rows, .. } = Card::new(limited(Card::cases(&selection)?), &|| ())?;
            let cells = rows.into_iter().flat_map(|(claim, row)| {
                row.into_iter().zip(&cases).map(move |cell| (claim, cell))
            });
            return Ok(cells
                .filter_map(|(claim, (verdict, case))| {
                    Some((names(claim, case.to_string()), verdict?.into()))
                })
                .collect());
        };
        let claim = Claim::named(&name)?;
        let check = |case: &_| {
            if scope.certify {
                claim.certify(case).map(certified)
            } else {
                claim.check(case).map(Verdict::from)
            }
        };
        let cases = limited(claim.cases(&selection)?);
        cases
            .par_iter()
            .with_max_len(1)
            .map(|case| Ok((names(claim, case.to_string()), check(case)?)))
            .collect()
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
    long(py, move || {
        let report = polypatch::command::study(&study)?.render(&|| ())?;
        let drift = match folder {
            Some(folder) if check => report.drift(folder)?,
            Some(folder) => report.write(folder).map(|()| None)?,
            None => None,
        };
        Ok((report.files, drift))
    })
}
