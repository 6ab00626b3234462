//! Claims about the shape of a patch: that it has no pinch, no fold and no saddle.
//!
//! Enclosures on the [pieces](pieces) of a patch prove whatever holds with a margin. Where they
//! stall, an exact witness is sought near that place, and after that the general prover decides.

mod convex;
mod facing;
mod hull;
mod model;
mod net;
mod pieces;
mod pinch;
mod regular;
mod subject;

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::ensure;
use crate::patch::Patch;
use crate::prove::{Outcome, Verdict};
use crate::surface::Surface;
use crate::{Error, Result, limits, parallel};
use subject::Subject;

/// A property of a patch or a surface in space.
///
/// ```
/// use polypatch::{ShapeClaim, examples};
/// assert!(examples::patch("sphere-triangle")?.verify(ShapeClaim::Convex)?.is_proved());
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShapeClaim {
    /// `regular`: the normal S_u × S_v is nowhere zero.
    Regular,
    /// `facing`: one direction makes an acute angle with every normal.
    Facing,
    /// `convex`: Gaussian curvature is nowhere negative.
    Convex,
}

impl ShapeClaim {
    pub(crate) const ALL: [Self; 3] = [Self::Regular, Self::Facing, Self::Convex];

    /// Its name, and what it says in words and in LaTeX.
    #[doc(hidden)]
    pub fn texts(self) -> [&'static str; 3] {
        match self {
            Self::Regular => ["regular", "The normal is nowhere zero.", r"S_u \times S_v \ne 0"],
            Self::Facing => [
                "facing",
                "One direction makes an acute angle with every normal.",
                r"\exists\, e : e \cdot (S_u \times S_v) > 0",
            ],
            Self::Convex => ["convex", "Gaussian curvature is nowhere negative.", r"K \ge 0"],
        }
    }
}

/// The verdict on each claim about all of some patches, within limits on the degree and on the pieces.
pub(crate) fn verify(
    patches: &[Patch],
    claims: &[ShapeClaim],
    effort: [usize; 2],
) -> Result<Vec<Verdict>> {
    let dimension = patches.first().map_or(3, Patch::dimension);
    ensure!(
        dimension == 3,
        "a claim about shape needs points x, y, z, not {dimension} coordinates"
    );
    let subjects = parallel::try_map(patches, |patch| Subject::new(patch, effort))?;
    let each = |decide: fn(&Subject) -> Result<Verdict>| {
        parallel::try_map(&subjects, |own| Verdict::within_limits(decide(own)))
            .map(Verdict::on_each_patch)
    };
    let mut facing: Option<Verdict> = None;
    let decide = |claim: &ShapeClaim| {
        if *claim == ShapeClaim::Convex {
            return Verdict::unless_cancelled(|| each(convex::decide));
        }
        if facing.is_none() && claims.contains(&ShapeClaim::Facing) {
            let attempt = || Verdict::within_limits(facing::decide(&subjects));
            facing = Some(Verdict::unless_cancelled(attempt)?);
        }
        // A normal that faces somewhere is not zero.
        let known = facing
            .clone()
            .filter(|own| *claim == ShapeClaim::Facing || own.outcome == Outcome::Proved);
        known.map_or_else(|| Verdict::unless_cancelled(|| each(regular::decide)), Ok)
    };
    claims.iter().map(decide).try_collect()
}

/// The usual limits of a proof.
pub(crate) const EFFORT: [usize; 2] = [limits::PROOF_DEGREE, limits::PROOF_PIECES];

impl Patch {
    /// Returns the verdict on a claim about this patch's shape. A corner at which its formula is 0/0
    /// is left out, and [`Verdict::undefined`] says so.
    pub fn verify(&self, claim: ShapeClaim) -> Result<Verdict> {
        Ok(verify(std::slice::from_ref(self), &[claim], EFFORT)?.remove(0))
    }
}

impl Surface {
    /// Returns [`Patch::verify`] for all patches at once. For `facing`, one direction must serve them all.
    pub fn verify(&self, claim: ShapeClaim) -> Result<Verdict> {
        Ok(verify(self.patches(), &[claim], EFFORT)?.remove(0))
    }
}

impl fmt::Display for ShapeClaim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.texts()[0])
    }
}

impl FromStr for ShapeClaim {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|own| own.texts()[0] == name);
        found.ok_or_else(|| {
            Error::unknown("claim about a patch", name, Self::ALL.map(|own| own.texts()[0]))
        })
    }
}
