//! `eval`.

use clap::Args;
use itertools::Itertools;
use polypatch::{Number, Patch, Result};
use serde_json::json;

use crate::input::{Numbers, PatchArgs};
use crate::terminal::{Terminal, explain_theta, field_json, point_json, tuple};
use crate::{Status, refuse};

#[derive(Args)]
pub struct Eval {
    /// A point of the domain: U,V, or `centre`, or `vertex:K`
    #[arg(long, value_name = "U,V", allow_hyphen_values = true, required = true)]
    at: Vec<String>,
    /// Compute exactly, not in doubles
    #[arg(long)]
    exact: bool,
    /// Allow points outside the domain
    #[arg(long)]
    outside: bool,
    #[command(flatten)]
    input: PatchArgs,
}

fn place(text: &str, patch: &Patch) -> Result<[Number; 2]> {
    match (text, text.strip_prefix("vertex:")) {
        ("centre" | "center", _) => Ok(patch.domain().centre()),
        (_, Some(index)) => {
            match index.parse().ok().and_then(|index: usize| patch.domain().vertices().get(index)) {
                Some(vertex) => Ok(vertex.clone()),
                None => refuse(format!(
                    "no vertex `{index}`: the domain has the vertices 0 to {}",
                    patch.domain().sides() - 1
                )),
            }
        }
        _ => text.parse::<Numbers>()?.exactly("--at"),
    }
}

impl Eval {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let patch = self.input.read()?;
        let evaluate = if self.outside { Patch::extrapolate } else { Patch::evaluate };
        let points: Vec<_> =
            self.at.iter().map(|text| evaluate(&patch, &place(text, &patch)?)).try_collect()?;
        let floats: Vec<Vec<f64>> =
            points.iter().map(|point| point.iter().map(Number::to_f64).collect()).try_collect()?;
        let text = explain_theta(points.iter().map(tuple).join("\n"), patch.field());
        let exact = || {
            points.iter().map(|point| point_json(point, patch.field())).collect::<Result<Vec<_>>>()
        };
        terminal.show(text, || {
            Ok(json!({"points": floats, "exact": exact()?, "field": field_json(patch.field())}))
        })?;
        Ok(Status::Done)
    }
}
