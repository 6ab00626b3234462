//! The fill of a hole, and the choice of its scheme.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::{Domain, FitOptions, Goal, Listener, Numbers, SchemeName, Settings, read_document};
use crate::error::invalid;
use crate::format::{Document, Format};
use crate::prove::{Outcome, Verdict};
use crate::{Error, Family, Hole, Patch, Rational, Result, Ribbons, Scheme, Surface};

/// When the default fill, `gb`, gives way to a blend although it can take the ribbons.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Fallback {
    /// Where a quadratic one is not G1, unless programs may rely on getting its net from tidy neighbours.
    #[default]
    KinkedQuadratic,
    /// As in Python: wherever it is not G1.
    Kinked,
}

#[derive(Args, Default)]
pub struct FillRequest {
    /// A .json file of ribbons; a net whose first two rows are the ribbons; or the tensor product
    /// patches around the hole, in any order, as one surface or as several files
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Three-sided shk: the parameter e [default: 1/2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    pub shape: Option<Rational>,
    /// The scheme that fills the hole: a .scheme file, or gb, gb-g2, gregory, gregory-h, kato, midpoint,
    /// coons, c0-coons, shk, sabin, spatch or mean-value [default: gb, or a blend where the ribbons disagree]
    #[arg(long = "as", value_name = "SCHEME")]
    pub family: Option<SchemeName>,
    /// Where the sides close in several loops, which one to fill; 0 is the shortest
    #[arg(long = "loop", default_value_t = 0, value_name = "K")]
    pub chosen: usize,
    /// Convert the fill: to nurbs, or as `convert` does
    #[arg(long, value_name = "TARGET")]
    pub to: Option<Goal>,
    #[command(flatten)]
    pub settings: Settings,
    /// For a scheme with a central point: where the polygon's centre is to go [default: wherever the default central point takes it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    pub middle: Option<Numbers>,
    #[command(flatten)]
    pub domain: Domain,
    #[command(flatten)]
    pub fit: FitOptions,
    #[arg(skip)]
    pub fallback: Fallback,
}

/// What is known of the hole.
enum Border {
    Ribbons(Ribbons),
    /// Tidy neighbours came in order, and close one loop exactly.
    Neighbours {
        hole: Hole,
        is_tidy: bool,
    },
}

pub struct Filled {
    /// The patch, or what it was converted to.
    pub document: Document,
    patch: Patch,
    border: Border,
}

impl Filled {
    /// The verdict on G1 along each side, if there are neighbours in space. It remarks on each that is no proof.
    pub fn check(&self, listener: &dyn Listener) -> Result<Vec<Verdict>> {
        let (Border::Neighbours { hole, .. }, 3) = (&self.border, self.patch.dimension()) else {
            return Ok(Vec::new());
        };
        let verdicts = listener.working("proving G1", || hole.check(&self.patch))?;
        listener.notes(hole.notes()?);
        let unproved = verdicts.iter().filter(|verdict| !verdict.is_proved()).collect_vec();
        unproved.iter().for_each(|verdict| listener.unproved("G1", verdict));
        if !unproved.is_empty()
            && *self.patch.scheme() == Scheme::new(Family::Gb, verdicts.len(), 2)
        {
            listener.note("a quadratic `gb` patch need not be G1; `‹as shk›` and `‹to nurbs›` fill the hole otherwise");
        }
        Ok(verdicts)
    }
}

impl FillRequest {
    fn border(&self, documents: &[&Document], listener: &dyn Listener) -> Result<Border> {
        if let [Document::Ribbons(ribbons)] = documents {
            return Ok(Border::Ribbons(ribbons.clone()));
        }
        let patches: Vec<_> =
            documents.iter().map(|own| own.patches()).flatten_ok().try_collect()?;
        if let [net] = &patches[..] {
            return Ribbons::of(net).map(Border::Ribbons);
        }
        let holes = Surface::new(patches)?.holes()?;
        let (count, chosen) = (holes.len(), self.chosen);
        let hole = holes
            .get(chosen)
            .ok_or_else(|| invalid!("the sides close in {count} loops, counted from 0"))?;
        if count > 1 {
            let lengths = holes.iter().map(|hole| format!("{:.4}", hole.length())).join(", ");
            let which = if chosen == 0 { "the shorter".into() } else { format!("number {chosen}") };
            listener.note(&format!("the sides close in {count} loops, of lengths {lengths}; this fills {which}, and ‹loop› picks another"));
        }
        let gap = hole.gap();
        if gap > 0.0 {
            listener.note(&format!("corners that missed by up to {gap:.2e} were snapped; the fill meets the neighbours as so moved"));
        }
        let is_tidy = count == 1 && gap == 0.0 && hole.neighbours().is_sorted();
        Ok(Border::Neighbours { hole: hole.clone(), is_tidy })
    }

    /// Whether the default fill is to give way. A quadratic one has only one row of its own along each side.
    fn is_kinked(&self, patch: &Patch, border: &Border, goal: Option<Goal>) -> bool {
        let Border::Neighbours { hole, is_tidy } = border else { return false };
        let counts = self.fallback == Fallback::Kinked
            || patch.scheme().degree == 2 && (goal.is_some() || !is_tidy);
        counts
            && hole
                .check(patch)
                .is_ok_and(|all| all.iter().any(|own| own.outcome == Outcome::Refuted))
    }

    fn patch(&self, border: &Border, goal: Option<Goal>, listener: &dyn Listener) -> Result<Patch> {
        let (ribbons, sides) = match border {
            Border::Ribbons(ribbons) => (Ok(ribbons.clone()), ribbons.sides().len()),
            Border::Neighbours { hole, .. } => (hole.ribbons(), hole.neighbours().len()),
        };
        let polygon = self.domain.polygon(sides, None)?;
        let named = self.family.as_ref().map(|name| name.kind(listener)).transpose()?;
        let kind = named.as_ref().map_or(Ok(Family::Gb.into()), |kind| self.settings.kind(kind))?;
        let attempt = ribbons.and_then(|ribbons| match &self.middle {
            None => ribbons.fill_as(&kind, polygon.clone()),
            Some(middle) => ribbons.fill_through(&kind, polygon.clone(), &middle.0),
        });
        if named.is_none() && !self.settings.set.is_empty() {
            listener.note("‹set› is for the scheme file that ‹as› names, so it is ignored");
        }
        let obstacle = match attempt {
            _ if named.is_some() => return attempt,
            Ok(patch) if self.is_kinked(&patch, border, goal) => String::new(),
            // A central point that has no effect cannot reach a middle point, but the blend's can.
            Err(Error::Invalid(obstacle) | Error::Undefined(obstacle)) => obstacle,
            other => return other,
        };
        let blend = match border {
            Border::Ribbons(ribbons) => {
                ribbons.blend(polygon).map_err(|_| Error::Invalid(obstacle))?
            }
            Border::Neighbours { hole, .. } => hole.blend(polygon)?,
        };
        let blend = self
            .middle
            .iter()
            .try_fold(blend, |blend, middle| blend.with_middle_point(&middle.0))?;
        listener.note("`gb` cannot take these ribbons, so the scheme is `hole.scheme`, in which each side has its own");
        Ok(blend)
    }

    /// Fills the hole of the files, or else of a `given` document. A CAD `format` converts the fill.
    pub fn run(
        &self,
        given: Option<&Document>,
        format: Option<Format>,
        listener: &dyn Listener,
    ) -> Result<Filled> {
        let goal = self.fit.goal(self.to)?;
        let in_file =
            |error: Error| if let [only] = &self.files[..] { error.in_file(only) } else { error };
        let read: Vec<_> =
            self.files.iter().map(|file| read_document(file, listener)).try_collect()?;
        let border =
            self.border(&read.iter().chain(given).collect_vec(), listener).map_err(in_file)?;
        let in_the_end = goal.or(format.is_some_and(Format::is_cad).then_some(Goal::Nurbs));
        let patch = listener
            .working("filling", || self.patch(&border, in_the_end, listener))
            .map_err(in_file)?;
        if patch.scheme().twists {
            listener.note("the twists differ at a corner, so the patch has variable inner points");
        }
        listener.notes(patch.note_as_fill());
        let shape = self.shape.clone().or(patch.scheme().shape.clone());
        let patch = patch.with_scheme(Scheme { shape, ..patch.scheme().clone() })?;
        let document = match goal {
            Some(goal) => self.fit.convert(&Surface::new(vec![patch.clone()])?, goal, listener)?,
            None => Document::Patch(patch.clone()),
        };
        Ok(Filled { document, patch, border })
    }
}
