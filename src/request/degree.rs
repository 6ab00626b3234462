//! Raising and lowering the degree.

use clap::Args;

use super::{Listener, PatchRequest};
use crate::error::invalid;
use crate::format::Document;
use crate::{Bezier, Number, Patch, Result, Surface};

#[derive(Clone, Copy, PartialEq)]
pub enum DegreeChange {
    Elevate,
    ElevateKeepingMiddle,
    Reduce,
    ReduceApproximately,
    DropBasePoints,
}

impl DegreeChange {
    fn of_net(self, net: &Bezier, steps: &[usize]) -> Result<Bezier> {
        let steps = if let [step] = *steps { &vec![step; net.shape().len()] } else { steps };
        match self {
            Self::Elevate => net.elevate(steps),
            Self::ElevateKeepingMiddle => {
                Err(invalid!("‹keep-middle› is for Generalized Bézier patches"))
            }
            Self::Reduce => net.reduce(steps),
            Self::ReduceApproximately => net.reduce_approximately(steps),
            Self::DropBasePoints => net.without_base_points(),
        }
    }

    fn of_patch(self, patch: &Patch, steps: &[usize]) -> Result<Patch> {
        match (self, steps) {
            (Self::Elevate, &[steps]) => patch.elevate(steps),
            (Self::ElevateKeepingMiddle, &[steps]) => patch.elevate_keeping_middle(steps),
            (Self::Reduce, &[steps]) => patch.reduce(steps),
            (Self::ReduceApproximately, &[steps]) => patch.reduce_approximately(steps),
            _ => patch.with_bezier_net(&self.of_net(&patch.to_bezier()?, steps)?),
        }
    }
}

#[derive(Args)]
pub struct DegreeRequest {
    /// By how much; a tensor product also takes one step for each direction
    #[arg(long, value_delimiter = ',', default_value = "1", value_name = "STEPS")]
    pub by: Vec<usize>,
    /// Give the exact linear map instead: each new point's coordinates are its shares of the old points
    #[arg(long)]
    pub matrix: bool,
    #[command(flatten)]
    pub input: PatchRequest,
}

impl DegreeRequest {
    pub fn run(
        &self,
        change: DegreeChange,
        document: &Document,
        listener: &dyn Listener,
    ) -> Result<Document> {
        // Only the approximate reduction is a linear map on all nets; on the reducible ones it is the exact one.
        let change = if self.matrix && change == DegreeChange::Reduce {
            DegreeChange::ReduceApproximately
        } else {
            change
        };
        match document {
            Document::Bezier(net) if self.matrix => {
                change.of_net(&net.universal()?, &self.by).map(Document::Bezier)
            }
            Document::Bezier(net) => change.of_net(net, &self.by).map(Document::Bezier),
            Document::Surface(surface) if self.by.len() == 1 && !self.matrix => {
                let patches =
                    surface.patches().iter().map(|patch| change.of_patch(patch, &self.by));
                Surface::new(patches.collect::<Result<_>>()?).map(Document::Surface)
            }
            _ => {
                let given = document.only_patch().map_err(|error| self.input.in_file(error))?;
                let patch = if self.matrix {
                    Patch::universal(given.scheme(), given.polygon())?
                } else {
                    given
                };
                let changed = change.of_patch(&patch, &self.by)?;
                if (change == DegreeChange::ReduceApproximately
                    || !patch.scheme().elevates_exactly())
                    && let Ok(deviation) = patch.deviation(&changed).and_then(Number::from_f64)
                {
                    let deviation = deviation.to_decimal(3)?;
                    listener.note(&format!(
                        "the surface moves by up to {deviation}, as sampled in doubles"
                    ));
                }
                Ok(Document::Patch(changed))
            }
        }
    }
}
