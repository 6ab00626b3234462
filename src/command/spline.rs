//! `spline`, and the proof of a surface's seams.

use std::fmt;
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::nurbs::{Goal, NurbsArgs};
use super::output::OutputArgs;
use super::prove::verdict_json;
use super::status::Status;
use super::terminal::{Terminal, note, progress, tell, working};
use crate::format::{Document, read_obj};
use crate::prove::Verdict;
use crate::{Continuity, Rational, Result, Seam, Surface};

#[derive(Args)]
pub struct Spline {
    /// A polygon mesh in an OBJ or OFF file, open or closed, with any of OpenSubdiv's tags
    mesh: PathBuf,
    /// Creases and corners are sharp from this sharpness on, and smooth below it
    #[arg(long, default_value = "10", value_name = "S")]
    sharpness: Rational,
    /// 2 for biquadratic patches, 3 for bicubic ones
    #[arg(long, default_value_t = 3, value_name = "2|3", visible_aliases = ["degree", "depth"])]
    order: usize,
    /// Subdivide at least this often; once is done anyway if the mesh needs it
    #[arg(long, default_value_t = 0, value_name = "K")]
    steps: usize,
    /// The parameter e of the three-sided patches [default: 1/2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    shape: Option<Rational>,
    /// Convert the surface: to nurbs, or as `convert` does
    #[arg(long, value_name = "TARGET")]
    to: Option<Goal>,
    #[command(flatten)]
    nurbs: NurbsArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Spline {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let (output, mesh) = (self.output.open(terminal, &[&self.mesh])?, read_obj(&self.mesh)?);
        let goal = self.nurbs.goal(self.to)?;
        let mesh = mesh.sharp_from(self.sharpness);
        note(mesh.notes());
        let spline = working("building the patches", || {
            mesh.spline_with_creases(self.order, self.steps, self.shape.as_ref())
        })?;
        let seams = Seams::except(spline.surface(), Continuity::G1, Some(&spline))?;
        let unproved = || Ok(("unproved_seams", seams.listed(|verdict| !verdict.is_proved())?));
        let document = match goal {
            Some(Goal(None)) => {
                Document::Nurbs(working("converting", || spline.to_nurbs(&self.nurbs.options()))?)
            }
            Some(goal) => self.nurbs.document(spline.surface().patches().to_vec(), goal)?,
            None => Document::Surface(spline.into_surface()),
        };
        output.write_with(terminal, &document, unproved)?;
        tell(&seams);
        Ok(if seams.verdicts.is_empty() { Status::Done } else { seams.status() })
    }
}

/// The verdict on each seam of a surface.
pub struct Seams {
    continuity: Continuity,
    verdicts: Vec<(Seam, Verdict)>,
    open_sides: usize,
    creases: usize,
}

impl Seams {
    pub fn check(surface: &Surface, continuity: Continuity) -> Result<Self> {
        Self::except(surface, continuity, None)
    }

    /// Without a spline's creases, and the places where its parts touch.
    fn except(
        surface: &Surface,
        continuity: Continuity,
        spline: Option<&crate::Spline>,
    ) -> Result<Self> {
        let (seams, open_sides) = working("finding the seams", || surface.seams())?;
        let (creases, seams): (Vec<_>, Vec<_>) = seams
            .into_iter()
            .filter(|&seam| spline.is_none_or(|own| own.is_own(seam)))
            .partition(|&seam| spline.is_some_and(|own| own.is_crease(seam)));
        let bar = progress(seams.len(), "proving the seams");
        let verdicts = surface.check_all(&seams, continuity, &|| bar.inc(1))?;
        Ok(Self {
            continuity,
            verdicts: seams.into_iter().zip(verdicts).collect(),
            open_sides,
            creases: creases.len(),
        })
    }

    /// With no seam at all, nothing has been shown to meet.
    pub fn status(&self) -> Status {
        if self.verdicts.is_empty() {
            Status::Failed
        } else {
            Status::of(self.verdicts.iter().map(|(_, verdict)| verdict.outcome))
        }
    }

    fn listed(&self, wanted: fn(&Verdict) -> bool) -> Result<Value> {
        let seam = |(seam, verdict): &(Seam, Verdict)| {
            Ok(
                json!({"patches": seam.patches, "sides": seam.sides, "result": verdict_json(verdict)?}),
            )
        };
        self.verdicts.iter().filter(|(_, verdict)| wanted(verdict)).map(seam).collect()
    }

    pub fn json(&self) -> Result<Value> {
        let seams = self.listed(|_| true)?;
        Ok(
            json!({"continuity": self.continuity.to_string(), "seams": seams, "open_sides": self.open_sides}),
        )
    }
}

impl fmt::Display for Seams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (proved, others): (Vec<_>, Vec<_>) =
            self.verdicts.iter().partition(|(_, verdict)| verdict.is_proved());
        others.iter().try_for_each(|(_, verdict)| writeln!(f, "{verdict}"))?;
        let open = proved.iter().filter(|(_, verdict)| verdict.undefined.is_some()).count();
        if open > 0 {
            writeln!(f, "{open} seams end in a base point, and are decided on the open side")?;
        }
        write!(
            f,
            "{} of {} seams are proved {}; ",
            proved.len(),
            self.verdicts.len(),
            self.continuity
        )?;
        if self.creases > 0 {
            write!(f, "{} more are creases; ", self.creases)?;
        }
        match self.open_sides {
            0 => write!(f, "the surface is closed"),
            open => write!(f, "{open} sides meet no other"),
        }
    }
}
