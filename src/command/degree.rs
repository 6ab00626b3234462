//! `elevate` and `reduce`.

use clap::Args;

use super::input::PatchArgs;
use super::output::OutputArgs;
use super::polynomial::{TypedArgs, is_file};
use super::status::{Status, refuse};
use super::terminal::{Terminal, tell};
use crate::format::Document;
use crate::{Bezier, Number, Patch, Result, Surface};

#[derive(Args)]
#[command(mut_arg("file", |file| file.value_name("FILE|POLYNOMIAL").allow_hyphen_values(true).help("A .gbp, .sp or .json file, or a polynomial such as \"u^2*v - 1/3\"")))]
struct Change {
    /// By how much; a tensor product also takes one step for each direction
    #[arg(long, value_delimiter = ',', default_value = "1", value_name = "STEPS")]
    by: Vec<usize>,
    /// Give the exact linear map instead: each new point's coordinates are its shares of the old points
    #[arg(long)]
    matrix: bool,
    #[command(flatten)]
    input: PatchArgs,
    #[command(flatten)]
    typed: TypedArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Change {
    fn run(
        &self,
        terminal: &mut Terminal,
        exact: bool,
        on_net: fn(&Bezier, &[usize]) -> Result<Bezier>,
        on_patch: fn(&Patch, usize) -> Result<Patch>,
    ) -> Result<Status> {
        let (mut output, argument) =
            (self.output.open(terminal, &self.input.paths())?, self.input.file.to_string_lossy());
        let change = |net: &Bezier| {
            on_net(
                net,
                &if let [step] = self.by[..] {
                    vec![step; net.shape().len()]
                } else {
                    self.by.clone()
                },
            )
        };
        let document = match (is_file(&argument), self.input.is_plain()) {
            (true, _) => self.typed.refuse_for_file().and_then(|()| self.input.document())?,
            (false, true) => {
                let (net, names) = self.typed.bezier(&argument, None)?;
                output = output.in_variables(names);
                Document::Bezier(net)
            }
            (false, false) => {
                return refuse("a typed polynomial has no scheme or domain to choose");
            }
        };
        if let Document::Bezier(net) = &document {
            return output.write(
                terminal,
                &Document::Bezier(change(&if self.matrix {
                    net.universal()?
                } else {
                    net.clone()
                })?),
            );
        }
        if let (Document::Surface(surface), &[steps], false) =
            (&document, &self.by[..], self.matrix)
        {
            let patches = surface
                .patches()
                .iter()
                .map(|patch| on_patch(patch, steps))
                .collect::<Result<_>>()?;
            return output.write(terminal, &Document::Surface(Surface::new(patches)?));
        }
        let given = document.only_patch().map_err(|error| error.in_file(&self.input.file))?;
        let patch =
            if self.matrix { Patch::universal(given.scheme(), given.polygon())? } else { given };
        let changed = match self.by[..] {
            [steps] => on_patch(&patch, steps)?,
            _ => patch.with_bezier_net(&change(&patch.to_bezier()?)?)?,
        };
        let keeps_surface = exact && patch.scheme().elevates_exactly();
        if !keeps_surface
            && let Ok(deviation) = patch.deviation(&changed).and_then(Number::from_f64)
        {
            tell(format!(
                "note: the surface moves by up to {}, as sampled in doubles",
                deviation.to_decimal(3)?
            ));
        }
        output.write(terminal, &Document::Patch(changed))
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
        if self.keep_middle {
            let no_net = |_: &_, _: &_| refuse("--keep-middle is for Generalized Bézier patches");
            return self.change.run(terminal, true, no_net, Patch::elevate_keeping_middle);
        }
        self.change.run(terminal, true, Bezier::elevate, Patch::elevate)
    }
}

#[derive(Args)]
pub struct Reduce {
    /// Accept a nearby map where no exact one of lower degree exists
    #[arg(long)]
    approximate: bool,
    /// Drop the rows of zero points at a rational curve's ends, and rescale the other weights
    #[arg(long, conflicts_with_all = ["approximate", "by", "matrix"])]
    base_points: bool,
    #[command(flatten)]
    change: Change,
}

impl Reduce {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        if self.base_points {
            return self.change.run(
                terminal,
                true,
                |net, _| net.without_base_points(),
                |patch, _| patch.with_bezier_net(&patch.to_bezier()?.without_base_points()?),
            );
        }
        // Only the approximate reduction is a linear map on all nets; on the reducible ones it is the exact one.
        match self.approximate || self.change.matrix {
            true => self.change.run(
                terminal,
                false,
                Bezier::reduce_approximately,
                Patch::reduce_approximately,
            ),
            false => self.change.run(terminal, true, Bezier::reduce, Patch::reduce),
        }
    }
}
