//! `solve`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::{Map, Value as Json, json};

use super::prove::{case_name, sides};
use super::status::Status;
use super::terminal::{STDERR, Terminal, field_json};
use crate::basis::Value;
use crate::error::invalid;
use crate::format::read_text;
use crate::prove::{Outcome, Theorem};
use crate::request::SolveRequest;
use crate::solve::{Interval, Solution, Solutions, Solved};
use crate::{Error, Number, Result};

#[derive(Args)]
pub struct Solve {
    /// A == B, for all points and parameters, or an inequality in one unknown; join several with `and`. Put -- before one that starts with -
    #[arg(required_unless_present_any = ["file", "claim"])]
    equations: Option<String>,
    /// Read the equations from a file
    #[arg(long, value_name = "FILE", conflicts_with = "equations")]
    file: Option<PathBuf>,
    #[command(flatten)]
    request: SolveRequest,
}

fn exact(own: &Solved) -> Json {
    match own {
        Solved::Value(value) => json!(value.to_string()),
        Solved::Root(root) => {
            json!({"polynomial": root.polynomial.to_string_with(&["x"]), "interval": root.interval.each_ref().map(ToString::to_string)})
        }
    }
}

fn solution_json(all: &Solutions, solution: &Solution) -> Json {
    let name = |k: usize| all.unknowns[k].clone();
    let (settled, own) = (solution.settled(), &solution.particular);
    let value = |(k, text): (usize, String)| {
        (name(k), if settled[k] { exact(&own[k]) } else { json!(text) })
    };
    let decimal = |k: usize| Some((name(k), json!(own[k].to_f64().filter(|_| settled[k])?)));
    let direction = |steps: &Vec<(usize, Value)>| {
        steps.iter().map(|(k, rate)| (name(*k), json!(rate.to_string()))).collect::<Map<_, _>>()
    };
    let mut json = json!({
        "values": all.values(solution).into_iter().enumerate().map(value).collect::<Map<_, _>>(),
        "free": solution.free.iter().map(|&k| name(k)).collect_vec(),
        "decimals": (0..own.len()).filter_map(decimal).collect::<Map<_, _>>(),
        "conditions": solution.conditions.iter().map(Value::to_string).collect_vec(),
    });
    if !solution.free.is_empty() {
        json["particular"] =
            own.iter().enumerate().map(|(k, value)| (name(k), exact(value))).collect();
        json["basis"] = solution.basis.iter().map(direction).collect();
    }
    json
}

/// An end beyond the doubles is the largest of its sign, since `null` stands for none.
fn decimal_end(end: &Solved) -> f64 {
    let is_negative = || match end {
        Solved::Root(root) => root.interval[0].is_negative(),
        _ => end.number().is_some_and(Number::is_negative),
    };
    end.to_f64().unwrap_or_else(|| if is_negative() { f64::MIN } else { f64::MAX })
}

fn result_json((theorem, found): &(Theorem, Solutions)) -> Json {
    let mut json = json!({"sides": sides(theorem), "verdict": found.outcome.to_string(), "unknowns": found.unknowns});
    if let Some(degree) = theorem.degree {
        json["degree"] = json!(degree);
    }
    if found.outcome == Outcome::Undecided {
        (json["reason"], json["equations"]) = (json!(found.reason), json!(found.equations));
    } else if let Some(intervals) = &found.intervals {
        let decimals =
            |own: &Interval| json!(own.ends.each_ref().map(|end| end.as_ref().map(decimal_end)));
        let end = |own: &Interval, k: usize| {
            own.ends[k]
                .as_ref()
                .map(|end| json!({"value": exact(end), "included": own.is_closed[k]}))
        };
        (json["field"], json["intervals"]) =
            (field_json(found.field), intervals.iter().map(decimals).collect());
        json["ends"] = intervals.iter().map(|own| json!([end(own, 0), end(own, 1)])).collect();
    } else {
        (json["field"], json["dimension"]) = (field_json(found.field), json!(found.dimension()));
        json["solutions"] = found.solutions.iter().map(|own| solution_json(found, own)).collect();
    }
    json
}

impl Solve {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let in_file =
            |error: Error| self.file.iter().fold(error, |error, path| error.in_file(path));
        let text = self.file.as_deref().map(read_text).transpose()?.or(self.equations.clone());
        if text.as_ref().is_some_and(|text| text.trim().is_empty()) {
            return Err(in_file(invalid!("the equations are empty")));
        }
        let cases =
            terminal.deadline.run(|| self.request.run(text.as_deref(), STDERR)).map_err(in_file)?;
        let shown = match &cases[..] {
            [(_, only)] => only.to_string(),
            all => all
                .iter()
                .map(|(theorem, found)| format!("{}: {found}", case_name(theorem)))
                .join("\n"),
        };
        terminal.show_verdict(shown, || {
            Ok(json!({"results": cases.iter().map(result_json).collect_vec()}))
        })?;
        Ok(Status::of(cases.iter().map(|(_, found)| found.outcome)))
    }
}
