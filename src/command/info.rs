//! `info`.

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::output::summary_json;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::Result;
use crate::format::Document;
use crate::request::PatchRequest;

#[derive(Args)]
pub struct Info {
    /// Also list which control points the net connects
    #[arg(long)]
    edges: bool,
    /// Also show each side's exact curve
    #[arg(long)]
    boundary: bool,
    #[command(flatten)]
    input: PatchRequest,
}

impl Info {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let document = self.input.read(STDERR)?;
        let summary = document.summary();
        let (mut text, mut json) = (summary.to_string(), summary_json(&summary));
        if let Document::Patch(patch) = &document {
            json["scheme"] = json!(patch.scheme());
        }
        if self.edges {
            let scheme = document.only_patch()?.scheme().clone();
            let (labels, edges) = (scheme.labels()?, scheme.edges()?);
            let mut lines = edges.iter().map(|&[a, b]| format!("  {} - {}", labels[a], labels[b]));
            text += &format!("\n{} edges\n{}\n", edges.len(), lines.join("\n"));
            json["edges"] = json!(edges);
        }
        if self.boundary {
            let patch = document.only_patch()?;
            let curves: Vec<_> =
                (0..patch.boundary_count()).map(|side| patch.describe_side(side)).try_collect()?;
            for (side, curve) in curves.iter().enumerate() {
                text += &format!("\nside {side}: {curve}");
            }
            json["boundary"] = json!(curves);
        }
        terminal.show(text, || Ok(json)).map(|()| Status::Done)
    }
}
