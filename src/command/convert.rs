//! `coefficients` and `convert`.

use clap::Args;

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::Result;
use crate::request::{CoefficientsRequest, ConvertRequest};

#[derive(Args)]
pub struct Coefficients {
    #[command(flatten)]
    request: CoefficientsRequest,
    /// In text and LaTeX, show one grid for each control point
    #[arg(long, help_heading = "Output")]
    grids: bool,
    /// In text and LaTeX, show only the first piece where a symmetry gives the others
    #[arg(long, help_heading = "Output")]
    one_piece: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Coefficients {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let mut output = self.output.open(terminal, self.request.scheme.path().as_slice())?;
        (output.options.grids, output.options.one_piece) = (self.grids, self.one_piece);
        output.write(terminal, &self.request.run(STDERR)?)
    }
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    request: ConvertRequest,
    #[command(flatten)]
    output: OutputArgs,
}

impl Convert {
    pub fn run(mut self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &self.request.input.paths())?;
        let document = self.request.input.open(STDERR)?;
        output.write(terminal, &self.request.run(&document, Some(output.format), STDERR)?)
    }
}
