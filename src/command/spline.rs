//! `spline`, and the proof of a surface's seams.

use std::fmt;
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::output::OutputArgs;
use super::prove::verdict_json;
use super::status::Status;
use super::terminal::{STDERR, Terminal, tell};
use crate::format::read_obj;
use crate::prove::Verdict;
use crate::request::{Seams, SplineRequest};
use crate::{Continuity, Result, Seam};

#[derive(Args)]
pub struct Spline {
    /// A polygon mesh in an OBJ or OFF file, open or closed, with any of OpenSubdiv's tags
    mesh: PathBuf,
    #[command(flatten)]
    request: SplineRequest,
    #[command(flatten)]
    output: OutputArgs,
}

impl Spline {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let (output, mesh) = (self.output.open(terminal, &[&self.mesh])?, read_obj(&self.mesh)?);
        let spline = self.request.run(mesh, STDERR)?;
        let seams = Seams::check(spline.surface(), Continuity::G1, STDERR)?;
        let unproved = || Ok(("unproved_seams", seams.listed(|verdict| !verdict.is_proved())?));
        let document = self.request.fit.of_spline(spline, self.request.to, STDERR)?;
        output.write_with(terminal, &document, unproved)?;
        tell(&seams);
        Ok(if seams.verdicts.is_empty() { Status::Done } else { seams.status() })
    }
}

impl Seams {
    /// With no seam and no crease, nothing has been shown to meet.
    pub(super) fn status(&self) -> Status {
        if self.verdicts.is_empty() && self.creases == 0 {
            Status::Failed
        } else {
            Status::of(self.verdicts.iter().map(|(_, verdict)| verdict.outcome))
        }
    }

    fn listed(&self, wanted: fn(&Verdict) -> bool) -> Result<Value> {
        let seam = |(seam, verdict): &(Seam, Verdict)| {
            let result = verdict_json(verdict)?;
            Ok(json!({"patches": seam.patches, "sides": seam.sides, "result": result}))
        };
        self.verdicts.iter().filter(|(_, verdict)| wanted(verdict)).map(seam).collect()
    }

    pub(super) fn json(&self) -> Result<Value> {
        let (seams, continuity) = (self.listed(|_| true)?, self.continuity.to_string());
        Ok(
            json!({"continuity": continuity, "seams": seams, "open_sides": self.open_sides, "creases": self.creases}),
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
        let count = self.verdicts.len();
        write!(f, "{} of {count} seams are proved {}; ", proved.len(), self.continuity)?;
        if self.creases > 0 {
            write!(f, "{} more are creases; ", self.creases)?;
        }
        match self.open_sides {
            0 => write!(f, "the surface is closed"),
            open => write!(f, "{open} sides meet no other"),
        }
    }
}
