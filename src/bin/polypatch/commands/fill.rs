//! `fill`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use polypatch::format::Document;
use polypatch::{Rational, Result, Ribbons, Surface};

use crate::Status;
use crate::input::{DomainArgs, Numbers, Settings};
use crate::output::OutputArgs;
use crate::terminal::{Terminal, tell, working};

#[derive(Args)]
pub struct Fill {
    /// A .json file of ribbons; a net whose first two rows are the ribbons; or the tensor product
    /// patches around the hole, counter-clockwise, as one surface or as several files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Three-sided shk: the parameter e [default: 1/2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    shape: Option<Rational>,
    /// The scheme that fills the hole: a .scheme file, or gb, gb-g2, gregory, gregory-h, kato, midpoint,
    /// coons, c0-coons, shk, sabin or spatch
    #[arg(long = "as", default_value = "gb", value_name = "SCHEME")]
    family: String,
    #[command(flatten)]
    settings: Settings,
    /// For a scheme with a central point: where the polygon's centre is to go [default: wherever the default central point takes it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    middle: Option<Numbers>,
    #[command(flatten)]
    domain: DomainArgs,
    #[command(flatten)]
    output: OutputArgs,
}

fn ribbons(documents: &[Document]) -> Result<Ribbons> {
    if let [Document::Ribbons(ribbons)] = documents {
        return Ok(ribbons.clone());
    }
    match &documents.iter().map(Document::patches).flatten_ok().collect::<Result<Vec<_>>>()?[..] {
        [net] => Ribbons::of(net),
        neighbours => Surface::new(neighbours.to_vec())?.hole_ribbons(),
    }
}

impl Fill {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(
            terminal,
            &self.files.iter().map(PathBuf::as_path).chain([self.family.as_ref()]).collect_vec(),
        )?;
        let in_file = |error: polypatch::Error| {
            if let [only] = &self.files[..] { error.in_file(only) } else { error }
        };
        let documents: Vec<_> = self.files.iter().map(Document::read).try_collect()?;
        let ribbons = ribbons(&documents).map_err(in_file)?;
        let polygon = self.domain.polygon(ribbons.sides().len(), None)?;
        let kind = self.settings.kind(&self.family)?;
        let patch = working("filling", || match &self.middle {
            None => ribbons.fill_as(&kind, polygon),
            Some(middle) => ribbons.fill_through(&kind, polygon, &middle.0),
        });
        let patch = patch.map_err(in_file)?;
        let mut scheme = patch.scheme().clone();
        if scheme.twists {
            tell("note: the twists differ at a corner, so the patch has variable inner points");
        }
        scheme.shape = self.shape;
        output.write(terminal, &Document::Patch(patch.with_scheme(scheme)?))
    }
}
