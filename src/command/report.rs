//! `report`.

use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::json;

use super::status::{Status, refuse};
use super::terminal::{Terminal, progress};
use crate::Result;
use crate::report::Study;

#[derive(Args)]
pub struct Report {
    /// TOML files, or names of the built-in studies [default: all of those that are not slow]
    #[arg(value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// Write nothing; print a diff and exit 1 if the reports in the folder have drifted
    #[arg(long)]
    check: bool,
    /// The folder of the reports
    #[arg(long, default_value = "reports", value_name = "DIR")]
    out: PathBuf,
    /// Include the built-in studies that take minutes
    #[arg(long, conflicts_with = "studies")]
    slow: bool,
}

/// The study in a file, or a built-in one.
pub fn study(argument: &Path) -> Result<Study> {
    let is_name =
        argument.extension().is_none() && argument.components().count() == 1 && !argument.is_file();
    if is_name { Study::named(&argument.to_string_lossy()) } else { Study::read(argument) }
}

impl Report {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let studies: Vec<_> = match &self.studies[..] {
            [] => Study::built_in()?
                .into_iter()
                .filter(|study| self.slow || !study.is_slow())
                .collect(),
            given => given.iter().map(|argument| study(argument)).try_collect()?,
        };
        if let Some(name) = studies.iter().map(Study::name).duplicates().next() {
            return refuse(format!("two studies would both write the report `{name}`"));
        }
        let bar = progress(studies.iter().map(Study::section_count).sum(), "rendering");
        // All are rendered before any is written, so that a failure changes nothing.
        let reports: Vec<_> = studies
            .par_iter()
            .map(|study| study.render(&|| bar.inc(1)))
            .collect::<Vec<_>>()
            .into_iter()
            .try_collect()?;
        drop(bar);
        let files = reports
            .iter()
            .flat_map(|report| &report.files)
            .map(|(name, _)| self.out.join(name).display().to_string())
            .collect_vec();
        if !self.check {
            let joined = reports.into_iter().reduce(|mut all, report| {
                all.files.extend(report.files);
                all
            });
            joined.iter().try_for_each(|all| all.write(&self.out))?;
            let pages = files
                .iter()
                .filter(|file| !file.ends_with(".svg"))
                .map(|file| format!("wrote {file}"));
            return terminal
                .show(pages.format("\n"), || Ok(json!({"written": files})))
                .map(|()| Status::Done);
        }
        let diffs: Vec<_> =
            reports.iter().map(|report| report.drift(&self.out)).flatten_ok().try_collect()?;
        let closing = format!("{} of {} reports have drifted", diffs.len(), reports.len());
        terminal.show_verdict(diffs.iter().chain([&closing]).join("\n"), || {
            Ok(json!({"checked": files, "drifted": !diffs.is_empty(), "diffs": diffs}))
        })?;
        Ok(if diffs.is_empty() { Status::Done } else { Status::Failed })
    }
}
