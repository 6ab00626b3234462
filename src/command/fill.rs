//! `fill`.

use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;

use super::input::{DomainArgs, Numbers, Settings, read_document};
use super::nurbs::{Goal, NurbsArgs};
use super::output::OutputArgs;
use super::status::{Status, refuse};
use super::terminal::{Terminal, note, tell, working};
use crate::format::Document;
use crate::prove::Outcome;
use crate::{Error, Hole, Patch, Rational, Result, Ribbons, Surface};

#[derive(Args)]
pub struct Fill {
    /// A .json file of ribbons; a net whose first two rows are the ribbons; or the tensor product
    /// patches around the hole, in any order, as one surface or as several files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Three-sided shk: the parameter e [default: 1/2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    shape: Option<Rational>,
    /// The scheme that fills the hole: a .scheme file, or gb, gb-g2, gregory, gregory-h, kato, midpoint,
    /// coons, c0-coons, shk, sabin or spatch [default: gb, or a blend where the ribbons disagree]
    #[arg(long = "as", value_name = "SCHEME")]
    family: Option<String>,
    /// Where the sides close in several loops, which one to fill; 0 is the shortest
    #[arg(long = "loop", default_value_t = 0, value_name = "K")]
    chosen: usize,
    /// Convert the fill: to nurbs, or as `convert` does
    #[arg(long, value_name = "TARGET")]
    to: Option<Goal>,
    #[command(flatten)]
    settings: Settings,
    /// For a scheme with a central point: where the polygon's centre is to go [default: wherever the default central point takes it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    middle: Option<Numbers>,
    #[command(flatten)]
    domain: DomainArgs,
    #[command(flatten)]
    nurbs: NurbsArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// What is known of the hole.
enum Border {
    Ribbons(Ribbons),
    /// With whether they came in order, and close one loop exactly.
    Neighbours(Hole, bool),
}

/// Says what was made of the neighbours.
fn report(hole: &Hole, fill: &Patch) -> Result<Status> {
    let verdicts = working("proving G1", || hole.check(fill))?;
    note(hole.notes()?);
    let others = verdicts
        .iter()
        .filter(|verdict| !verdict.is_proved())
        .inspect(|verdict| tell(verdict))
        .count();
    if others > 0 && *fill.scheme() == crate::Scheme::new(crate::Family::Gb, verdicts.len(), 2) {
        tell(
            "note: a quadratic `gb` patch need not be G1; `--as shk` and `--to nurbs` fill the hole otherwise",
        );
    }
    let is_open = verdicts.iter().any(|verdict| verdict.undefined.is_some());
    tell(format!(
        "{} of {} sides are proved G1{}",
        verdicts.len() - others,
        verdicts.len(),
        if is_open { ", without the corners, where the formula is 0/0" } else { "" }
    ));
    Ok(Status::Done)
}

impl Fill {
    fn border(&self, documents: &[Document]) -> Result<Border> {
        let patches = match documents {
            [Document::Ribbons(ribbons)] => return Ok(Border::Ribbons(ribbons.clone())),
            _ => {
                documents.iter().map(Document::patches).flatten_ok().collect::<Result<Vec<_>>>()?
            }
        };
        if let [net] = &patches[..] {
            return Ribbons::of(net).map(Border::Ribbons);
        }
        let holes = Surface::new(patches)?.holes()?;
        let Some(hole) = holes.get(self.chosen) else {
            return refuse(format!("the sides close in {} loops, counted from 0", holes.len()));
        };
        if holes.len() > 1 {
            let lengths = holes.iter().map(|hole| format!("{:.4}", hole.length())).join(", ");
            let which = if self.chosen == 0 {
                "the shorter".into()
            } else {
                format!("number {}", self.chosen)
            };
            tell(format!(
                "note: the sides close in {} loops, of lengths {lengths}; this fills {which}, and --loop picks another",
                holes.len()
            ));
        }
        if hole.gap() > 0.0 {
            tell(format!(
                "note: corners that missed by up to {:.2e} were snapped; the fill meets the neighbours as so moved",
                hole.gap()
            ));
        }
        let is_tidy = holes.len() == 1 && hole.gap() == 0.0 && hole.neighbours().is_sorted();
        Ok(Border::Neighbours(hole.clone(), is_tidy))
    }

    fn fill(&self, border: &Border, is_converted: bool) -> Result<Patch> {
        let (ribbons, sides) = match border {
            Border::Ribbons(ribbons) => (Ok(ribbons.clone()), ribbons.sides().len()),
            Border::Neighbours(hole, _) => (hole.ribbons(), hole.neighbours().len()),
        };
        let (polygon, kind) = (
            self.domain.polygon(sides, None)?,
            self.settings.kind(self.family.as_deref().unwrap_or("gb"))?,
        );
        let attempt = ribbons.and_then(|ribbons| match &self.middle {
            None => ribbons.fill_as(&kind, polygon.clone()),
            Some(middle) => ribbons.fill_through(&kind, polygon.clone(), &middle.0),
        });
        // A quadratic GB patch has only one row of its own along each side, so it need not be G1.
        // Programs rely on getting its net from tidy neighbours all the same.
        let is_kinked = |patch: &Patch| match border {
            Border::Neighbours(hole, is_tidy)
                if (is_converted || !is_tidy)
                    && self.family.is_none()
                    && patch.scheme().degree == 2 =>
            {
                hole.check(patch)
                    .is_ok_and(|all| all.iter().any(|own| own.outcome == Outcome::Refuted))
            }
            _ => false,
        };
        let obstacle = match attempt {
            Ok(patch) if is_kinked(&patch) => String::new(),
            Err(Error::Invalid(obstacle)) if self.family.is_none() => obstacle,
            other => return other,
        };
        let blend = match border {
            Border::Ribbons(ribbons) => ribbons.blend(polygon).or_else(|_| refuse(obstacle))?,
            Border::Neighbours(hole, _) => hole.blend(polygon)?,
        };
        tell(
            "note: `gb` cannot take these ribbons, so the scheme is `hole.scheme`, in which each side has its own",
        );
        self.middle.iter().try_fold(blend, |blend, middle| blend.with_middle_point(&middle.0))
    }

    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let inputs =
            self.files.iter().map(PathBuf::as_path).chain(self.family.as_deref().map(Path::new));
        let (output, goal) =
            (self.output.open(terminal, &inputs.collect_vec())?, self.nurbs.goal(self.to)?);
        let in_file =
            |error: Error| if let [only] = &self.files[..] { error.in_file(only) } else { error };
        let documents: Vec<_> = self.files.iter().map(read_document).try_collect()?;
        let border = self.border(&documents).map_err(in_file)?;
        let patch = working("filling", || self.fill(&border, goal.is_some() || output.is_cad()))
            .map_err(in_file)?;
        let mut scheme = patch.scheme().clone();
        if scheme.twists {
            tell("note: the twists differ at a corner, so the patch has variable inner points");
        }
        note(patch.note_as_fill());
        scheme.shape = self.shape;
        let patch = patch.with_scheme(scheme)?;
        let document = goal.map_or_else(
            || Ok(Document::Patch(patch.clone())),
            |goal| self.nurbs.document(vec![patch.clone()], goal),
        )?;
        output.write(terminal, &document)?;
        match border {
            Border::Neighbours(hole, _) if patch.dimension() == 3 => report(&hole, &patch),
            _ => Ok(Status::Done),
        }
    }
}
