//! `fill`.

use std::path::PathBuf;

use clap::Args;
use polypatch::format::Document;
use polypatch::{Family, Result, Ribbons};

use crate::Status;
use crate::input::{DomainArgs, Numbers};
use crate::output::OutputArgs;
use crate::terminal::Terminal;

#[derive(Args)]
pub struct Fill {
    /// A .json file of ribbons, or a net whose first two rows are the ribbons
    file: PathBuf,
    /// The scheme that fills the hole: gb, gregory, gregory-h or kato
    #[arg(long = "as", default_value = "gb", value_name = "SCHEME")]
    family: Family,
    /// gb: where the polygon's centre is to go [default: wherever the default central point takes it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    middle: Option<Numbers>,
    #[command(flatten)]
    domain: DomainArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Fill {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &[&self.file])?;
        let in_file = |error: polypatch::Error| error.in_file(&self.file);
        let ribbons = match Document::read(&self.file)? {
            Document::Ribbons(ribbons) => ribbons,
            other => {
                other.patch(None, None).and_then(|patch| Ribbons::of(&patch)).map_err(in_file)?
            }
        };
        let patch = ribbons
            .fill(self.family, self.domain.polygon(ribbons.sides().len(), None)?)
            .map_err(in_file)?;
        let patch = self
            .middle
            .iter()
            .try_fold(patch, |patch, middle| patch.with_middle_point(&middle.0))?;
        output.write(terminal, &Document::Patch(patch))
    }
}
