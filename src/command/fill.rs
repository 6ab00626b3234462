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
        let FillRequest { files, family, points, continuity, .. } = &self.request;
        let inputs = files
            .iter()
            .chain(points)
            .map(PathBuf::as_path)
            .chain(family.iter().flat_map(SchemeName::path));
        let output = self.output.open(terminal, &inputs.collect_vec())?;
        let filled = self.request.run(None, Some(output.format), STDERR)?;
        output.write(terminal, &filled.document)?;
        let verdicts = filled.check(STDERR)?;
        if !verdicts.is_empty() {
            let proved = verdicts.iter().filter(|verdict| verdict.is_proved()).count();
            let is_open = verdicts.iter().any(|verdict| verdict.undefined.is_some());
            let corners =
                if is_open { ", without the corners, where the formula is 0/0" } else { "" };
            tell(format!(
                "{proved} of {} sides are proved {}{corners}",
                verdicts.len(),
                filled.continuity
            ));
        }
        for (claim, mut verdict) in filled.shape(STDERR)? {
            match verdict.is_proved() {
                true => tell(format!(
                    "`{claim}` is proved{}",
                    verdict.undefined.take().map_or("", |_| ", without the corners")
                )),
                false => tell(format!("`{claim}` is {verdict}")),
            }
        }
        match &filled.faired {
            Some(faired) => {
                let fit = faired
                    .distance
                    .map(|own| format!(", and the points are within about {own:.2e}"));
                tell(format!(
                    "the bending energy is about {:.3}{}",
                    faired.energy,
                    fit.unwrap_or_default()
                ));
            }
            None if family.is_none() => tell(
                "it is not checked for folds; --fair gives the fill that bends least, and checks that",
            ),
            None => {}
        }
        Ok(Status::of(
            verdicts.iter().filter(|_| continuity.is_some()).map(|verdict| verdict.outcome),
        ))
    }
}
