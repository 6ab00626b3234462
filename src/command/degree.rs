//! `elevate` and `reduce`.

use clap::Args;

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::Result;
use crate::error::ensure;
use crate::format::Format;
use crate::request::{DegreeChange, DegreeRequest, NetOptions, NetSource};

#[derive(Args)]
#[command(mut_arg("file", |file| file.value_name("FILE|POLYNOMIAL").allow_hyphen_values(true).help("A .gbp, .sp or .json file, or a polynomial such as \"u^2*v - 1/3\"")))]
struct Change {
    #[command(flatten)]
    request: DegreeRequest,
    #[command(flatten)]
    typed: NetOptions,
    #[command(flatten)]
    output: OutputArgs,
}

impl Change {
    fn run(&self, terminal: &mut Terminal, change: DegreeChange) -> Result<Status> {
        let input = &self.request.input;
        let (mut output, argument) =
            (self.output.open(terminal, &input.paths())?, input.file.to_string_lossy());
        let document = if NetSource::is_file(&argument) {
            self.typed.refuse_for_file()?;
            ensure!(
                self.typed.parameters.is_empty(),
                "a file lists its own parameters; --param is for typed polynomials here"
            );
            input.read(STDERR)?
        } else {
            ensure!(input.is_plain(), "a typed polynomial has no scheme or domain to choose");
            let (map, names) = self.typed.map(NetSource::Typed(argument.into()), None, STDERR)?;
            output = output.in_variables(names);
            map.into()
        };
        let changed = self.request.run(change, &document, STDERR)?;
        // Programs read the matrix as a net, and people as a matrix.
        if self.request.matrix && matches!(output.format, Format::Text | Format::Latex) {
            return output.write(terminal, &DegreeRequest::as_matrix(&document, &changed)?);
        }
        output.write(terminal, &changed)
    }
}

#[derive(Args)]
pub struct Elevate {
    /// gb: set the central point so that the middle of the surface stays where it is
    #[arg(long)]
    keep_middle: bool,
    #[command(flatten)]
    change: Change,
}

impl Elevate {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let change = match self.keep_middle {
            true => DegreeChange::ElevateKeepingMiddle,
            false => DegreeChange::Elevate,
        };
        self.change.run(terminal, change)
    }
}

#[derive(Args)]
pub struct Reduce {
    /// Accept a nearby map where no exact one of lower degree exists
    #[arg(long)]
    approximate: bool,
    /// Give the least-squares fit of a polynomial curve, triangle, tensor product or B-spline
    #[arg(long, conflicts_with_all = ["approximate", "base_points"])]
    fit: bool,
    /// In a fit, keep the derivatives below this order at the ends of a curve
    #[arg(long, value_name = "K", requires = "fit")]
    keep: Option<usize>,
    /// Drop the rows of zero points at a rational curve's ends, and rescale the other weights
    #[arg(long, conflicts_with_all = ["approximate", "by", "matrix"])]
    base_points: bool,
    #[command(flatten)]
    change: Change,
}

impl Reduce {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let change = match self {
            Self { base_points: true, .. } => DegreeChange::DropBasePoints,
            Self { approximate: true, .. } => DegreeChange::ReduceApproximately,
            Self { fit: true, keep, .. } => DegreeChange::Fit(keep.unwrap_or(0)),
            _ => DegreeChange::Reduce,
        };
        self.change.run(terminal, change)
    }
}
