//! A fill, and what is proved of it.

use itertools::Itertools;

use super::Listener;
use crate::format::Document;
use crate::prove::Verdict;
use crate::{Continuity, Faired, Family, Hole, Patch, Result, Scheme, ShapeClaim, limits, shape};

/// The degree up to which the general prover is asked about a fill's shape.
const FILL_DEGREE: usize = 40;
/// Ten times the bending energy of a sphere.
const PLEATED: f64 = 80.0 * std::f64::consts::PI;

pub struct Filled {
    /// The patch, or what it was converted to.
    pub document: Document,
    pub(super) patch: Patch,
    /// What it is to meet, if that is to be checked.
    pub(super) hole: Option<Hole>,
    pub continuity: Continuity,
    /// The same patch with its figures, if it is fair.
    pub faired: Option<Faired>,
}

impl Filled {
    pub(super) fn of_fair(faired: Faired, hole: Option<Hole>, continuity: Continuity) -> Self {
        let patch = faired.patch.clone();
        Self {
            document: Document::Patch(patch.clone()),
            patch,
            hole,
            continuity,
            faired: Some(faired),
        }
    }

    /// The verdict on the continuity along each side, if there is anything to meet. It remarks on each that is no proof.
    pub fn check(&self, listener: &dyn Listener) -> Result<Vec<Verdict>> {
        let (Some(hole), name) = (&self.hole, self.continuity.to_string()) else {
            return Ok(Vec::new());
        };
        let verdicts = listener
            .working(&format!("proving {name}"), || hole.meets(&self.patch, self.continuity))?;
        if self.continuity.is_geometric() {
            listener.notes(hole.notes()?);
        }
        if self.continuity == Continuity::G2 {
            listener.notes(hole.curvature_notes()?);
        }
        let unproved = verdicts.iter().filter(|verdict| !verdict.is_proved()).collect_vec();
        unproved.iter().for_each(|verdict| listener.unproved(&name, verdict));
        if !unproved.is_empty()
            && *self.patch.scheme() == Scheme::new(Family::Gb, verdicts.len(), 2)
        {
            listener.note("a quadratic `gb` patch need not be G1; `‹as shk›` and `‹to nurbs›` fill the hole otherwise");
        }
        Ok(verdicts)
    }

    /// For a fair fill, the verdicts on whether it is regular and facing.
    pub fn shape(&self, listener: &dyn Listener) -> Result<Vec<(ShapeClaim, Verdict)>> {
        let claims = self
            .faired
            .iter()
            .flat_map(|_| [ShapeClaim::Regular, ShapeClaim::Facing])
            .collect_vec();
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        if self.faired.as_ref().is_some_and(|own| own.energy > PLEATED) {
            listener.note("it bends more than ten whole spheres do, so it may have a pleat; `view` shows its curvature");
        }
        // What enclosures leave open in a patch of this size, an expansion would not settle soon.
        let effort = [FILL_DEGREE, limits::PROOF_PIECES];
        let verdicts = listener.working("looking for folds", || {
            shape::verify(std::slice::from_ref(&self.patch), &claims, effort)
        })?;
        Ok(claims.into_iter().zip(verdicts).collect())
    }
}
