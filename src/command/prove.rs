//! `prove`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};

use super::output::has_suffix;
use super::status::Status;
use super::terminal::{STDERR, Terminal, field_json, field_of, number_json, point_json};
use crate::error::{ensure, invalid};
use crate::format::{Finding, read_text, write_atomically, write_findings};
use crate::prove::{Polygons, Statement, Theorem, Verdict};
use crate::request::{Evaluation, ProveRequest, explain_theta};
use crate::{Error, Polygon, Result};

#[derive(Args)]
pub struct Prove {
    /// A == B, A >= B, A <= B, A > B or A < B, or a chain of them; or a bare formula to simplify. Put -- before one that starts with -
    #[arg(required_unless_present = "file")]
    statement: Option<String>,
    /// Read the statement from a file
    #[arg(long, value_name = "FILE", conflicts_with = "statement")]
    file: Option<PathBuf>,
    #[command(flatten)]
    request: ProveRequest,
    /// The digits to which a bare formula with an integral or a root is enclosed, if it is not exact [default: 12]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// Also write the statement and its verdicts to a .tex file; - gives LaTeX in place of the text
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

const UNIT_SQUARE: &str = "with no polygon given, (u, v) ranges over the unit square";

pub fn verdict_json(verdict: &Verdict) -> Result<Value> {
    let mut json = json!({"verdict": verdict.outcome.to_string(), "reason": verdict.reason, "details": verdict.details});
    if let Some(undefined) = &verdict.undefined {
        json["undefined"] = json!(undefined);
    }
    if let Some(witness) = &verdict.witness {
        let vertices = witness.polygon.iter().flat_map(Polygon::vertices);
        let values = witness.parameters.iter().map(|(_, value)| value);
        let places = witness.point.iter().chain(vertices).flatten().chain(values);
        let field = field_of(places.chain([&witness.left, &witness.right]))?;
        let point = witness.point.as_ref().map(|point| point_json(point, field)).transpose()?;
        json["witness"] = json!({"field": field_json(field), "point": point, "left": number_json(&witness.left, field)?, "right": number_json(&witness.right, field)?});
        if witness.is_rounded {
            json["witness"]["rounded"] = json!(true);
        }
        for (name, value) in &witness.parameters {
            json["witness"]["parameters"][name] = number_json(value, field)?;
        }
        if let Some(polygon) = &witness.polygon {
            let vertices = polygon.vertices().iter().map(|vertex| point_json(vertex, field));
            json["witness"]["polygon"] = vertices.collect::<Result<_>>()?;
        }
    }
    Ok(json)
}

/// Verdicts in a column, each after the name of its case.
pub fn table<'a>(rows: impl Iterator<Item = (String, &'a Verdict)>) -> String {
    let rows = rows.collect_vec();
    let widths = rows.iter().map(|(case, _)| case.chars().count());
    let width = widths.filter(|&width| width < 20).max().unwrap_or(0);
    let new_line = format!("\n{:width$}  ", "");
    let row = |(case, verdict): &(String, &Verdict)| {
        format!("{case:width$}  {}", verdict.to_string().replace('\n', &new_line))
    };
    rows.iter().map(row).join("\n")
}

pub fn sides(theorem: &Theorem) -> Value {
    match &theorem.polygons {
        Polygons::None => json!(theorem.scheme.as_ref().map(|scheme| scheme.sides)),
        Polygons::One(polygon) => json!(polygon.sides()),
        Polygons::Convex(sides) => json!(sides),
        _ => json!("any"),
    }
}

pub fn case_name(theorem: &Theorem) -> String {
    if let Some(position) = theorem.position {
        return format!("patch {position}");
    }
    let degree = theorem.degree.iter().map(|degree| format!("d = {degree}"));
    let sides =
        (!sides(theorem).is_null()).then(|| format!("n = {}", sides(theorem)).replace('"', ""));
    sides.into_iter().chain(degree).join(", ")
}

fn finding(evaluation: &Evaluation) -> Finding<'_> {
    match evaluation {
        Evaluation::Exact(fraction) => Finding::Value(fraction),
        enclosed => Finding::Words(enclosed.to_string()),
    }
}

impl Prove {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let in_file =
            |error: Error| self.file.iter().fold(error, |error, path| error.in_file(path));
        let text = match &self.file {
            Some(path) => read_text(path)?,
            None => self.statement.clone().unwrap_or_default(),
        };
        if text.trim().is_empty() {
            return Err(in_file(invalid!("the statement is empty")));
        }
        if let Some(path) = &self.output {
            let is_latex =
                if self.shows_latex() { !terminal.json } else { has_suffix(path, &["tex"]) };
            ensure!(
                is_latex,
                "-o writes LaTeX, to a .tex file or with - to the screen; --json gives JSON"
            );
            let is_input = self
                .file
                .iter()
                .chain(&self.request.of.file)
                .any(|file| same_file::is_same_file(file, path).unwrap_or(false));
            ensure!(!is_input, "{} is an input; choose another output", path.display());
        }
        let theorems = terminal.deadline.run(|| self.request.theorems(&text, STDERR))?;
        let run = if Statement::is_comparison(&text) { Self::prove } else { Self::simplify };
        run(&self, terminal, &text, &theorems).map_err(in_file)
    }

    fn shows_latex(&self) -> bool {
        self.output.as_ref().is_some_and(|path| path.as_os_str() == "-")
    }

    /// Writes the LaTeX that was asked for. Returns what the screen is to show, which is otherwise `text`.
    fn typeset<'a>(
        &self,
        text: String,
        theorems: &[Theorem],
        findings: impl Iterator<Item = Finding<'a>>,
    ) -> Result<String> {
        let Some(path) = &self.output else { return Ok(text) };
        let (mut latex, findings) = (
            Vec::new(),
            theorems.iter().map(|theorem| self.request.scope_of(theorem)).zip(findings),
        );
        write_findings(&mut latex, &theorems[0].statement, &findings.collect_vec())?;
        if self.shows_latex() {
            return Ok(String::from_utf8_lossy(&latex).into());
        }
        write_atomically(path, |out| Ok(out.write_all(&latex)?)).map(|()| text)
    }

    fn prove(
        &self,
        terminal: &mut Terminal,
        statement: &str,
        theorems: &[Theorem],
    ) -> Result<Status> {
        ensure!(
            self.digits.is_none(),
            "--digits is for a bare formula; a comparison finds the digits that it needs"
        );
        let decisions = terminal.deadline.run(|| self.request.prove(theorems, STDERR))?;
        let verdicts = decisions.into_iter().map(|(verdict, _)| verdict).collect_vec();
        let needs_region =
            |verdict: &Verdict| theorems[0].polygons == Polygons::None && verdict.needs_region();
        let text = match &verdicts[..] {
            [only] if needs_region(only) => format!("{only}\n  {UNIT_SQUARE}"),
            [only] => only.to_string(),
            _ => table(theorems.iter().map(case_name).zip(&verdicts)),
        };
        let text = self.typeset(text, theorems, verdicts.iter().map(Finding::Verdict))?;
        let result = |(theorem, verdict): (&Theorem, _)| {
            let mut json = verdict_json(verdict)?;
            json["sides"] = sides(theorem);
            if let Some(degree) = theorem.degree {
                json["degree"] = json!(degree);
            }
            if let Some(position) = theorem.position {
                json["patch"] = json!(position);
            }
            if self.request.scope.any_polygon() {
                json["polygon"] = json!("any");
            }
            if needs_region(verdict) {
                json["region"] = json!(UNIT_SQUARE);
            }
            Ok(json)
        };
        let results = || theorems.iter().zip(&verdicts).map(result).collect::<Result<Vec<_>>>();
        terminal
            .show_verdict(text, || Ok(json!({"statement": statement, "results": results()?})))?;
        Ok(Status::of(verdicts.iter().map(|verdict| verdict.outcome)))
    }

    fn simplify(
        &self,
        terminal: &mut Terminal,
        formula: &str,
        theorems: &[Theorem],
    ) -> Result<Status> {
        let (mut lines, mut results) = (Vec::new(), Vec::new());
        let values =
            terminal.deadline.run(|| self.request.evaluate(theorems, self.digits, STDERR))?;
        for (theorem, evaluation) in theorems.iter().zip(&values) {
            let case = if theorems.len() > 1 {
                format!("{}  ", case_name(theorem))
            } else {
                String::new()
            };
            let fraction = match evaluation {
                Evaluation::Exact(fraction) => fraction,
                Evaluation::Enclosed(ends, digits) => {
                    let (value, enclosure) = (
                        ends[0].plus(&ends[1]).scaled(1, 2).to_decimal(*digits)?,
                        ends.each_ref().map(ToString::to_string),
                    );
                    results.push(json!({"sides": sides(theorem), "value": value, "field": field_json(ends[0].field()), "exact": null, "enclosure": enclosure}));
                    lines.push(format!("{case}{evaluation}"));
                    continue;
                }
            };
            let (value, field) = (fraction.to_string(), fraction.numerator.field());
            let constant = fraction.constant();
            let exact =
                constant.as_ref().map(|constant| number_json(constant, field)).transpose()?;
            let mut result = json!({"sides": sides(theorem), "value": value, "field": field_json(field), "exact": exact});
            let conditions = fraction.conditions();
            if !theorem.parameters.is_empty() {
                result["conditions"] = json!(conditions);
            }
            results.push(result);
            let mut text = case + &value;
            match constant {
                Some(constant) if !constant.is_rational() => {
                    text += &format!(" ≈ {}", constant.to_decimal(15)?)
                }
                None if theorem.side.is_some() => {
                    text += ", where t runs from 0 to 1 along the side"
                }
                _ => {}
            }
            if !conditions.is_empty() {
                text += &format!("\n  where {} ≠ 0", conditions.join(" ≠ 0, "));
            }
            lines.push(explain_theta(text, field));
        }
        let text = self.typeset(lines.join("\n"), theorems, values.iter().map(finding))?;
        terminal.show(text, || Ok(json!({"statement": formula, "results": results})))?;
        Ok(Status::Done)
    }
}
