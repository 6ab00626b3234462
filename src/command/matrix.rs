//! `matrix`.

use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal, field_json, field_of, number_json, point_json};
use crate::Result;
use crate::basis::{Gap, Rewriting};
use crate::format::Document;
use crate::request::{BasisName, MatrixRequest, explain_theta};

#[derive(Args)]
pub struct Matrix {
    #[command(flatten)]
    request: MatrixRequest,
    #[command(flatten)]
    output: OutputArgs,
}

impl Matrix {
    pub fn run(mut self, terminal: &mut Terminal) -> Result<Status> {
        let files = self.request.bases().filter_map(|basis| {
            if let BasisName::Scheme(name, _) = basis { name.path() } else { None }
        });
        let mut output = self.output.open(terminal, &files.collect_vec())?;
        self.request.precision = output.options.digits;
        match self.request.run(STDERR)? {
            Rewriting::Matrix(matrix) => {
                // The digits have gone into the entries.
                output.options.digits.take_if(|_| matrix.bound.is_some());
                output.write(terminal, &Document::Matrix(matrix))
            }
            Rewriting::Gap(gap) => show_gap(terminal, &gap).map(|()| Status::Failed),
        }
    }
}

fn show_gap(terminal: &mut Terminal, gap: &Gap) -> Result<()> {
    let values = gap.parameters.iter().map(|(_, value)| value);
    let field = field_of(gap.points.iter().flatten().chain(&gap.weights).chain(values))?;
    terminal.show_verdict(explain_theta(format!("no matrix: {gap}"), field), || {
        let points = gap.points.iter().map(|point| point_json(point, field)).collect::<Result<Value>>()?;
        let mut witness = json!({"variables": gap.variables, "points": points, "weights": point_json(&gap.weights, field)?});
        for (name, value) in &gap.parameters {
            witness["parameters"][name] = number_json(value, field)?;
        }
        Ok(json!({"kind": "gap", "field": field_json(field), "outside": gap.labels, "witness": witness}))
    })
}
