//! Whether a patch has a point and a normal all along a side.
//!
//! Identities between two patches hold where both are defined, and coplanar tangents say nothing
//! where they span no plane. Both conditions are decided by isolating roots.

use itertools::Itertools;

use crate::number::Number;
use crate::number::linear::{cross, project};
use crate::patch::{Patch, normal_direction};
use crate::poly::{Polynomial, Root};
use crate::prove::{Outcome, Verdict};

/// One of two patches along their seam, in a parameter u that runs from 0 to 1 along it.
pub(super) struct Rim<'a> {
    pub patch: &'a Patch,
    /// "first" or "second".
    pub name: &'static str,
    /// The homogeneous coordinates in u, and a parameter that is 0 on the seam.
    pub collar: Polynomial,
}

impl Rim<'_> {
    fn curve(&self) -> Polynomial {
        self.collar.layer(1, 0)
    }

    /// The ends of the seam, as values of u, at which the formula is 0/0.
    fn base_points(&self) -> impl Iterator<Item = Number> {
        let curve = self.curve();
        [0, 1].map(Number::from).into_iter().filter(move |end| {
            curve.value_at(&[end.clone(), Number::zero()]).iter().all(Number::is_zero)
        })
    }

    /// Why the patch may not be continuous along the seam.
    pub(super) fn pole(&self) -> Option<Verdict> {
        let (name, coordinates) = (self.name, self.curve().coordinates());
        let weight = &coordinates[coordinates.len() - 1];
        if weight.roots().is_empty() {
            return None;
        }
        let common = coordinates.iter().fold(weight.clone(), |common, c| common.gcd(c));
        if let Some(pole) = weight.divided(&common)?.roots().first() {
            return Some(Verdict::refuted(format!(
                "the {name} patch has a pole at u {pole} on the seam: its weight vanishes"
            )));
        }
        common.roots().into_iter().find(|root| !root.is_end()).map(|root| {
            Verdict::undecided(format!("the {name} patch is 0/0 at u {root} on the seam"))
        })
    }

    /// The normal along the seam, times the cube of the weight.
    pub(super) fn normal(&self) -> Vec<Polynomial> {
        let curve = self.curve();
        normal_direction(&curve, &curve.derivative(0), &self.collar.layer(1, 1))
    }

    /// Why the patch may have no tangent plane somewhere on the seam.
    pub(super) fn singularity(&self) -> Option<Verdict> {
        let normal = self.normal();
        let place = if normal.iter().all(Polynomial::is_zero) {
            "all along".into()
        } else {
            let is_defect = |root: &Root| {
                !root.is_end()
                    || !self.base_points().contains(&root.low)
                    || !self.patch.has_uneven_sides() && self.flattens_at(&root.low)
            };
            format!("at u {} on", Polynomial::common_roots(&normal).into_iter().find(is_defect)?)
        };
        Some(Verdict::undecided(format!(
            "the {} patch is not regular: its normal vanishes {place} the seam",
            self.name
        )))
    }

    /// Whether the patch has derivatives at a base point at an end of the seam, and they are parallel.
    fn flattens_at(&self, end: &Number) -> bool {
        let shift = [Polynomial::segment(end, &end.plus(&Number::one())), Polynomial::zero(1, 1)];
        let corner =
            project(&self.curve().composed(&shift).lowest_form().value_at(&[Number::one()]));
        let vertices = self.patch.domain().vertices().iter();
        let at_end = vertices.filter(|vertex| self.patch.extrapolate(vertex).ok() == corner);
        at_end
            .filter_map(|vertex| self.patch.derivatives(vertex, 1).ok())
            .any(|jet| cross(&jet[1], &jet[2]).iter().all(Number::is_zero))
    }
}

/// A proof along a seam, with the ends that it leaves out.
pub(super) fn on_open_seam(mut verdict: Verdict, rims: &[Rim; 2]) -> Verdict {
    let ends = rims.iter().flat_map(Rim::base_points).map(|end| format!("u = {end}"));
    let ends = ends.sorted().dedup().join(" and ");
    if verdict.outcome == Outcome::Proved && !ends.is_empty() {
        verdict.undefined = Some(format!(
            "on the open side: at {ends} a patch has a base point, where its formula is not defined"
        ));
    }
    verdict
}
