//! Raising and lowering the degree.

use clap::Args;
use itertools::Itertools;

use super::{Listener, PatchRequest};
use crate::basis::{Matrix, Net, Value};
use crate::convert::Piece;
use crate::error::{ensure, invalid};
use crate::format::Document;
use crate::{Bezier, Number, Patch, Result, Target, parallel};

#[derive(Clone, Copy, PartialEq)]
pub enum DegreeChange {
    Elevate,
    ElevateKeepingMiddle,
    Reduce,
    ReduceApproximately,
    /// By least squares, keeping the derivatives below this order at a curve's ends.
    Fit(usize),
    DropBasePoints,
}

impl DegreeChange {
    fn is_approximate(self) -> bool {
        matches!(self, Self::ReduceApproximately | Self::Fit(_))
    }

    fn of_net(self, net: &Bezier, steps: &[usize]) -> Result<Bezier> {
        let steps = if let [step] = *steps { &vec![step; net.shape().len()] } else { steps };
        match self {
            Self::Elevate => net.elevate(steps),
            Self::ElevateKeepingMiddle => {
                Err(invalid!("‹keep-middle› is for Generalized Bézier patches"))
            }
            Self::Reduce => net.reduce(steps),
            Self::ReduceApproximately => net.reduce_approximately(steps),
            Self::Fit(keep) => net.fit(steps, keep),
            Self::DropBasePoints => net.without_base_points(),
        }
    }

    fn of_values(self, net: &Net, steps: &[usize]) -> Result<Net> {
        let steps = if let [step] = *steps { &vec![step; net.shape().len()] } else { steps };
        match self {
            Self::Elevate => net.elevate(steps),
            Self::Reduce => net.reduce(steps),
            Self::ReduceApproximately => net.reduce_approximately(steps),
            Self::Fit(keep) => net.fit(steps, keep),
            _ => Err(invalid!(
                "‹keep-middle› and ‹base-points› are not for nets with knots or parameters"
            )),
        }
    }

    fn of_patch(self, patch: &Patch, steps: &[usize]) -> Result<Patch> {
        match (self, steps) {
            (Self::Elevate, &[steps]) => patch.elevate(steps),
            (Self::ElevateKeepingMiddle, &[steps]) => patch.elevate_keeping_middle(steps),
            (Self::Reduce, &[steps]) => patch.reduce(steps),
            (Self::ReduceApproximately, &[steps]) => patch.reduce_approximately(steps),
            (Self::Fit(_), _) if patch.to_bezier().is_ok_and(|net| net.parameters() > 2) => {
                Err(invalid!(
                    "a least-squares fit is exact for polynomial maps only, and a {} is rational; `reduce ‹approximate›` takes it",
                    patch.scheme()
                ))
            }
            _ => patch.with_bezier_net(&self.of_net(&patch.to_bezier()?, steps)?),
        }
    }
}

/// Each piece of one patch with the same piece of another of its family, as Bézier nets.
fn side_by_side(old: &Patch, new: &Patch) -> Result<Vec<(Bezier, Bezier)>> {
    // Their nets are on the whole polygon, where the coordinates are nowhere negative.
    if let (Ok(old_net), Ok(new_net), false) = (old.to_bezier(), new.to_bezier(), old.is_trimmed())
    {
        return Ok(vec![(old_net, new_net)]);
    }
    let [old, new] = [old.convert(Target::Quads)?.pieces, new.convert(Target::Quads)?.pieces];
    let placements =
        |pieces: &[Piece]| pieces.iter().map(|piece| piece.placement.clone()).collect_vec();
    ensure!(placements(&old) == placements(&new), "the two patches have no common pieces");
    Ok(old.into_iter().zip(new).map(|(old, new)| (old.net, new.net)).collect())
}

/// The Bézier pieces of two nets that have the same spans.
fn piece_by_piece(old: &Net, new: &Net) -> Result<Vec<(Bezier, Bezier)>> {
    old.check_numbers()?;
    old.pieces()?
        .iter()
        .zip(new.pieces()?)
        .map(|(old, new)| Ok((old.to_bezier()?, new.to_bezier()?)))
        .collect()
}

/// Says how far a reduction can have moved any of some maps. A failure to tell loses no result.
fn note_bound(pairs: Result<Vec<(Bezier, Bezier)>>, listener: &dyn Listener) {
    let bounds =
        pairs.and_then(|pairs| parallel::try_map(pairs, |(old, new)| old.distance_bound(&new)));
    listener.note(&match bounds.map(|bounds| bounds.into_iter().collect::<Option<Vec<_>>>()) {
        Ok(Some(bounds)) if bounds.iter().all(Number::is_zero) => return,
        Ok(Some(bounds)) => {
            let largest = bounds.into_iter().max_by(Number::compare).unwrap_or_else(Number::zero);
            format!("proved: no point moves by more than {}", largest.approximately(3))
        }
        Ok(None) => "no bound on the error is proved, as the weights are not all positive".into(),
        Err(error) => format!("no bound on the error is proved: {error}"),
    });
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

/// A net's labels, and its points without any weight that a patch adds.
fn labelled_points(document: &Document) -> Result<(Vec<String>, Vec<Vec<Value>>)> {
    let (labels, net) = match document {
        Document::Net(net) => (net.labels(), net.clone()),
        Document::Bezier(net) => (net.labels(), net.into()),
        other => {
            let patch = other.only_patch()?;
            let points = patch.points().iter().map(|point| point[..patch.dimension()].to_vec());
            (patch.scheme().labels()?, Net::from(&Bezier::curve(&points.collect_vec())?))
        }
    };
    Ok((labels.iter().map(ToString::to_string).collect(), net.points().into()))
}

impl DegreeRequest {
    /// The net that `matrix` gives for a document, as a matrix.
    pub fn as_matrix(old: &Document, new: &Document) -> Result<Document> {
        let ((columns, _), (rows, entries)) = (labelled_points(old)?, labelled_points(new)?);
        let title = format!(
            "matrix from the points of a {} to those of a {}",
            old.summary().title,
            new.summary().title
        );
        let validity =
            if let Document::Net(net) = new { net.validity().clone() } else { Default::default() };
        Ok(Document::Matrix(Matrix {
            title,
            rows,
            columns,
            entries,
            nullity: 0,
            validity,
            bound: None,
        }))
    }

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
            Document::Bezier(net) => {
                let changed = change.of_net(net, &self.by)?;
                if change.is_approximate() {
                    note_bound(Ok(vec![(net.clone(), changed.clone())]), listener);
                }
                Ok(Document::Bezier(changed))
            }
            Document::Net(net) if self.matrix => {
                change.of_values(&net.universal()?, &self.by).map(Document::from)
            }
            Document::Net(net) => {
                let changed = change.of_values(net, &self.by)?;
                if change.is_approximate() {
                    note_bound(piece_by_piece(net, &changed), listener);
                }
                Ok(changed.into())
            }
            Document::Surface(surface) if self.by.len() == 1 && !self.matrix => {
                let patches = surface.patches();
                let changed: Vec<_> =
                    patches.iter().map(|patch| change.of_patch(patch, &self.by)).try_collect()?;
                if change.is_approximate() {
                    let pairs =
                        patches.iter().zip(&changed).map(|(old, new)| side_by_side(old, new));
                    note_bound(pairs.flatten_ok().collect(), listener);
                }
                surface.with_patches(changed).map(Document::Surface)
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
                if change.is_approximate() && !self.matrix {
                    note_bound(side_by_side(&patch, &changed), listener);
                }
                Ok(Document::Patch(changed))
            }
        }
    }
}
