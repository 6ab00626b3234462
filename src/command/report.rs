//! `report`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::error::invalid;
use crate::report::Study;
use crate::{Result, parallel};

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

impl Report {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let mut studies: Vec<_> =
            self.studies.iter().map(|name| Study::find(name)).try_collect()?;
        if studies.is_empty() {
            studies = Study::built_in()?;
            studies.retain(|study| self.slow || !study.is_slow());
        }
        if let Some(name) = studies.iter().map(Study::name).duplicates().next() {
            return Err(invalid!("two studies would both write the report `{name}`"));
        }
        let names = studies.iter().map(|study| study.name().to_owned()).collect_vec();
        let studies =
            studies.into_iter().map(|study| study.beside(Some(&self.out), &names)).collect_vec();
        let stage = STDERR.stage("rendering", Some(studies.iter().map(Study::section_count).sum()));
        // All are rendered before any is written, so that a failure changes nothing.
        let reports = parallel::try_map(&studies, |study| study.render(&|| stage(1)))?;
        drop(stage);
        STDERR.notes(reports.iter().flat_map(|report| &report.notes));
        let files = reports.iter().flat_map(|report| &report.files);
        let files = files.map(|(name, _)| self.out.join(name).display().to_string()).collect_vec();
        if !self.check {
            let joined = reports.into_iter().reduce(|mut all, report| {
                all.files.extend(report.files);
                all
            });
            joined.iter().try_for_each(|all| all.write(&self.out))?;
            let pages = files.iter().filter(|file| !file.ends_with(".svg"));
            let text = pages.map(|file| format!("wrote {file}")).join("\n");
            return terminal.show(text, || Ok(json!({"written": files}))).map(|()| Status::Done);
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
