//! `fill`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal, tell};
use crate::Result;
use crate::request::{FillRequest, SchemeName};

#[derive(Args)]
pub struct Fill {
    #[command(flatten)]
    request: FillRequest,
    #[command(flatten)]
    output: OutputArgs,
}

impl Fill {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let FillRequest { files, family, .. } = &self.request;
        let inputs =
            files.iter().map(PathBuf::as_path).chain(family.iter().flat_map(SchemeName::path));
        let output = self.output.open(terminal, &inputs.collect_vec())?;
        let filled = self.request.run(None, Some(output.format), STDERR)?;
        output.write(terminal, &filled.document)?;
        let verdicts = filled.check(STDERR)?;
        if !verdicts.is_empty() {
            let proved = verdicts.iter().filter(|verdict| verdict.is_proved()).count();
            let is_open = verdicts.iter().any(|verdict| verdict.undefined.is_some());
            let corners =
                if is_open { ", without the corners, where the formula is 0/0" } else { "" };
            tell(format!("{proved} of {} sides are proved G1{corners}", verdicts.len()));
        }
        Ok(Status::Done)
    }
}
