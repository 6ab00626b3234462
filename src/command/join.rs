//! `join`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::output::OutputArgs;
use super::prove::verdict_json;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::error::{ensure, invalid};
use crate::format::Document;
use crate::prove::Parameter;
use crate::request::{ConditionsRequest, Neighbour, Numbers, SchemeName, Seams, read_document};
use crate::{Continuity, JoinOptions, Number, Patch, Result};

#[derive(Args)]
pub struct Join {
    /// The Bézier triangle to join to; with --check or --conditions, the first patch
    file: PathBuf,
    /// With --check or --conditions, the second patch
    #[arg(requires = "pair")]
    other: Option<PathBuf>,
    /// Decide exactly whether two patches meet, or with one file all the seams of a surface
    #[arg(long, group = "pair", conflicts_with_all = ["sides", "degree", "stretch", "shear", "output", "format", "digits"])]
    check: bool,
    /// Give the linear equations on two nets, each a file or a scheme with its degree, such as "spatch(3)"
    #[arg(long, group = "pair", requires = "other", conflicts_with_all = ["degree", "stretch", "shear", "warren_test"])]
    conditions: bool,
    /// C0, C1, C2, …, G1 or G2 [default: C1]
    #[arg(long)]
    continuity: Option<String>,
    /// The first patch's side, which runs from vertex I-1 to vertex I
    #[arg(long, value_name = "I", default_value_t = 0)]
    side: usize,
    /// Read the first file as this scheme
    #[arg(long = "as", value_name = "SCHEME")]
    family: Option<SchemeName>,
    /// Which patch of the first file
    #[arg(long, value_name = "K")]
    patch: Option<usize>,
    /// The second patch's side
    #[arg(long, value_name = "J", default_value_t = 0, help_heading = "Checking")]
    other_side: usize,
    /// For G1, use Warren's test on the rows of control points
    #[arg(long, requires = "other", help_heading = "Checking")]
    warren_test: bool,
    /// Read the second file as this scheme
    #[arg(long = "other-as", value_name = "SCHEME", requires = "pair", help_heading = "Checking")]
    other_family: Option<SchemeName>,
    /// Which patch of the second file
    #[arg(long, value_name = "K", requires = "pair", help_heading = "Checking")]
    other_patch: Option<usize>,
    /// The number of sides of the new S-patch, which joins with its side 0; with --conditions, of the schemes
    #[arg(long, value_name = "N", help_heading = "Joining")]
    sides: Option<usize>,
    /// Its depth; more frees more control points [default: the least]
    #[arg(long, value_name = "D", visible_aliases = ["depth", "order"], help_heading = "Joining")]
    degree: Option<usize>,
    /// G1: the factor between the two cross-derivatives [default: 1]
    #[arg(long, value_name = "FACTOR", help_heading = "Joining")]
    stretch: Option<Number>,
    /// G1: how much of the boundary's tangent is added at the side's start and end [default: 0,0]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, help_heading = "Joining")]
    shear: Option<Numbers>,
    /// The number of sides of the second scheme, if it differs
    #[arg(long, value_name = "N", requires = "conditions", help_heading = "Conditions")]
    other_sides: Option<usize>,
    /// For G1 and G2: the second patch's parameters along and across its side, in t and h of the first
    #[arg(
        long,
        value_name = "FORMULAS",
        requires = "conditions",
        allow_hyphen_values = true,
        help_heading = "Conditions"
    )]
    glue: Option<String>,
    /// A name in --glue that stays symbolic
    #[arg(
        long = "param",
        value_name = "NAME",
        requires = "conditions",
        help_heading = "Conditions"
    )]
    parameters: Vec<Parameter>,
    #[command(flatten)]
    output: OutputArgs,
}

fn read(path: &Path, index: Option<usize>, name: Option<SchemeName>) -> Result<Patch> {
    let kind = name.map(|name| name.kind(STDERR)).transpose()?;
    read_document(path, STDERR)?.patch_as(index, kind.as_ref()).map_err(|error| error.in_file(path))
}

impl Join {
    fn derive_conditions(self, terminal: &mut Terminal) -> Result<Status> {
        let other = self.other.unwrap_or_default();
        let neighbour = |path: &Path, index, family, sides| match path
            .to_str()
            .filter(|text| text.ends_with(')'))
        {
            Some(text) => Ok(Neighbour::Named(text.to_owned().into(), sides)),
            None => read(path, index, family).map(|patch| Neighbour::Like(patch.into())),
        };
        let neighbours = [
            (neighbour(&self.file, self.patch, self.family, self.sides)?, self.side),
            (
                neighbour(
                    &other,
                    self.other_patch,
                    self.other_family,
                    self.other_sides.or(self.sides),
                )?,
                self.other_side,
            ),
        ];

        let output = self.output.open(terminal, &[&self.file, &other])?;
        let (continuity, glue, parameters) = (self.continuity, self.glue, self.parameters);
        let matrix = ConditionsRequest { neighbours, continuity, glue, parameters }.run(STDERR)?;
        if output.is_plain() {
            let text = format!("{}\n  {}", matrix.title, matrix.equations().join("\n  "));
            return terminal.show(text, || Ok(().into())).map(|()| Status::Done);
        }
        output.write(terminal, &Document::Matrix(matrix))
    }

    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        if self.conditions {
            return self.derive_conditions(terminal);
        }
        let given: Option<Continuity> = self.continuity.as_deref().map(str::parse).transpose()?;
        ensure!(
            !self.warren_test || given.is_none_or(|given| given == Continuity::G1),
            "--warren-test compares tangent planes, so it goes with G1 only"
        );
        let continuity = given.unwrap_or(Continuity::C(1));
        if self.check && self.other.is_none() {
            let seams = Seams::of(&read_document(&self.file, STDERR)?, continuity, STDERR);
            let seams = seams.map_err(|error| error.in_file(&self.file))?;
            terminal.show_verdict(&seams, || seams.json())?;
            return Ok(seams.status());
        }
        let patch = read(&self.file, self.patch, self.family)?;
        if let Some(other) = &self.other {
            let other = read(other, self.other_patch, self.other_family)?;
            let verdict = STDERR.working("comparing", || {
                crate::prove::Verdict::unless_cancelled(|| match self.warren_test {
                    true => patch.shares_tangent_planes(self.side, &other, self.other_side),
                    false => patch.meets(self.side, &other, self.other_side, continuity),
                })
            })?;
            let what = match self.warren_test {
                true => "a common tangent plane".into(),
                false => continuity.to_string(),
            };
            terminal.show_verdict(format!("{what} is {verdict}"), || verdict_json(&verdict))?;
            return Ok(Status::of([verdict.outcome]));
        }
        let output = self.output.open(terminal, &[&self.file])?;
        let Some(sides) = self.sides else {
            return Err(invalid!("give --sides for the new patch, or --check and a second file"));
        };
        let mut options = JoinOptions::new(sides, continuity);
        options.depth = self.degree;
        options.stretch = self.stretch.unwrap_or(options.stretch);
        options.shear = self.shear.map_or(Ok(options.shear), |shear| shear.exactly("--shear"))?;
        output.write(terminal, &Document::Join(patch.join(self.side, &options)?))
    }
}
