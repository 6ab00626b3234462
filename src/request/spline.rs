//! The surface over a control mesh, and the proof of a surface's seams.

use clap::Args;

use super::{FitOptions, Goal, Listener};
use crate::format::Document;
use crate::prove::Verdict;
use crate::{Continuity, ControlMesh, Rational, Result, Seam, Spline, Surface};

#[derive(Args)]
pub struct SplineRequest {
    /// Creases and corners are sharp from this sharpness on, and smooth below it
    #[arg(long, default_value = "10", value_name = "S")]
    pub sharpness: Rational,
    /// 2 for biquadratic patches, 3 for bicubic ones
    #[arg(long, default_value_t = 3, value_name = "2|3", visible_aliases = ["degree", "depth"])]
    pub order: usize,
    /// Subdivide at least this often; once is done anyway if the mesh needs it
    #[arg(long, default_value_t = 0, value_name = "K")]
    pub steps: usize,
    /// The parameter e of the three-sided patches [default: 1/2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    pub shape: Option<Rational>,
    /// Convert the surface: to nurbs, or as `convert` does
    #[arg(long, value_name = "TARGET")]
    pub to: Option<Goal>,
    #[command(flatten)]
    pub fit: FitOptions,
}

impl SplineRequest {
    pub fn run(&self, mesh: ControlMesh, listener: &dyn Listener) -> Result<Spline> {
        self.fit.goal(self.to)?;
        let mesh = mesh.sharp_from(self.sharpness.clone());
        listener.notes(mesh.remarks());
        listener.working("building the patches", || {
            mesh.spline_with_creases(self.order, self.steps, self.shape.as_ref())
        })
    }
}

impl FitOptions {
    /// A spline's surface, or what it is converted to.
    pub fn of_spline(
        &self,
        spline: Spline,
        to: Option<Goal>,
        listener: &dyn Listener,
    ) -> Result<Document> {
        match self.goal(to)? {
            Some(goal) => self.convert(spline.surface(), goal, listener),
            None => Ok(Document::Surface(spline.into_surface())),
        }
    }
}

/// A step that refines a control mesh.
#[derive(Clone, Copy)]
pub enum Subdivision {
    CatmullClark,
    DooSabin,
}

impl Subdivision {
    pub fn run(self, mesh: &ControlMesh, listener: &dyn Listener) -> Result<ControlMesh> {
        listener.notes(mesh.remarks());
        match self {
            Self::CatmullClark => mesh.catmull_clark(),
            Self::DooSabin => mesh.doo_sabin(),
        }
    }
}

/// The verdict on each seam of a surface.
pub struct Seams {
    pub continuity: Continuity,
    pub verdicts: Vec<(Seam, Verdict)>,
    pub open_sides: usize,
    pub creases: usize,
}

impl Seams {
    /// [`Self::check`] for the patches of a document.
    pub fn of(
        document: &Document,
        continuity: Continuity,
        listener: &dyn Listener,
    ) -> Result<Self> {
        Self::check(&*document.surface()?, continuity, listener)
    }

    /// It leaves out the places where pieces of a mesh only touch, and beyond C0 the creases too.
    pub fn check(
        surface: &Surface,
        continuity: Continuity,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let (seams, open_sides) = listener.working("finding the seams", || surface.seams())?;
        let (creases, seams): (Vec<_>, Vec<_>) = seams
            .into_iter()
            .filter(|&seam| surface.is_within_component(seam))
            .partition(|&seam| continuity != Continuity::C(0) && surface.is_crease(seam));
        let stage = listener.stage("proving the seams", Some(seams.len()));
        let verdicts = seams
            .iter()
            .copied()
            .zip(surface.check_all(&seams, continuity, &|| stage(1))?)
            .collect();
        Ok(Self { continuity, verdicts, open_sides, creases: creases.len() })
    }
}
