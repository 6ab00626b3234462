//! G1 and G2 on all seams of a surface at once.
//!
//! The claim `g1` is proved once for each kind of patch. Then a seam is G1 if the two ribbons are
//! each other's mirror images, and their normal does not vanish. Two such tensor product patches
//! are G2 if their second differences across the seam agree too.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Seam, Surface};
use crate::claims::follows_ribbons;
use crate::domain::Polygon;
use crate::join::Continuity;
use crate::number::{Integer, Number};
use crate::patch::Patch;
use crate::prove::Verdict;
use crate::scheme::{Net, Scheme};
use crate::vector::{cross, unit};
use crate::{Result, parallel};

/// Points over one denominator, which spares a gcd in each operation.
type Whole = [Integer; 3];

fn step(from: &Whole, to: &Whole) -> Whole {
    [0, 1, 2].map(|c| &to[c] - &from[c])
}

/// The tensor product of a side's first two rows, which has them along its side 1.
fn ribbon(patch: &Patch, side: usize) -> Result<Patch> {
    let [outer, inner] = [0, 1].map(|k| patch.scheme().row(side as isize, k).unwrap_or_default());
    let points = outer.iter().interleave(&inner).map(|&k| patch.points()[k].clone()).collect();
    Patch::rational(Scheme::tensor(outer.len() - 1, 1), Polygon::unit_square(), points)
}

/// If two sides' rows mirror each other, whether their normal is plainly nowhere zero.
fn mirror(patches: [&Patch; 2], Seam { sides, opposite, .. }: Seam) -> Option<bool> {
    let row = |which: usize, k: usize| {
        let mut row = patches[which].scheme().row(sides[which] as isize, k)?;
        (which == 1 && opposite).then(|| row.reverse());
        Some(row.into_iter().map(|position| &patches[which].points()[position][..3]).collect_vec())
    };
    let (curve, mine, theirs) = (row(0, 0)?, row(0, 1)?, row(1, 1)?);
    (curve == row(1, 0)?).then_some(())?;
    let numbers = || [&curve, &mine, &theirs].into_iter().flatten().copied().flatten();
    numbers().all(Number::is_rational).then_some(())?;
    let common = numbers().map(Number::denominator).fold(Integer::ONE, |common, own| {
        if common.remainder(own).is_zero() { common } else { common.lcm(own) }
    });
    let whole = |point: &&[Number]| {
        [0, 1, 2].map(|c| &point[c].numerators()[0] * &common.quotient(point[c].denominator()))
    };
    let [curve, mine, theirs] =
        [curve, mine, theirs].map(|row| row.iter().map(whole).collect_vec());
    let across = curve.iter().zip(&mine).map(|(outer, inner)| step(outer, inner)).collect_vec();
    let arriving = theirs.iter().zip(&curve).map(|(beyond, outer)| step(beyond, outer));
    arriving.eq(across.iter().cloned()).then_some(())?;
    // The normal is a sum of the products of steps along and across, with factors that are not
    // negative. Any direction that is acute to all of them shows that it is not zero.
    let rough = |own: &Whole| own.each_ref().map(|x| x.quotient_to_f64(&Integer::ONE));
    let chord = step(&curve[0], &curve[curve.len() - 1]);
    let guess = unit(cross(rough(&chord), rough(&across[across.len() / 2]))).unwrap_or_default();
    let normal = guess.map(|x| Integer::from((x * 64.0) as i64));
    let along = curve.iter().tuple_windows().map(|(a, b)| step(a, b)).collect_vec();
    let is_acute = |own: &Whole| {
        let [x, y, z] =
            [(1, 2), (2, 0), (0, 1)].map(|(a, b)| &own[a] * &normal[b] - &own[b] * &normal[a]);
        along.iter().all(|[a, b, c]| a * &x + b * &y + c * &z > Integer::ZERO)
    };
    Some(across.iter().all(is_acute))
}

/// Whether two tensor product patches whose ribbons mirror each other have one second derivative across the seam.
fn bend_alike(patches: [&Patch; 2], Seam { sides, opposite, .. }: Seam) -> bool {
    let difference = |which: usize| {
        let (patch, side) = (patches[which], sides[which] as isize);
        matches!(patch.scheme().net(), Net::Grid).then_some(())?;
        let [near, far] = [1, 2].map(|k| patch.scheme().row(side, k));
        // The boundary row is the same for both patches, so it is left out of the difference.
        let term = |(near, far): (usize, usize)| {
            let [near, far] = [near, far].map(|position| &patch.points()[position]);
            [0, 1, 2].map(|c| far[c].minus(&near[c].scaled(2, 1)))
        };
        let mut row = near?.into_iter().zip(far?).map(term).collect_vec();
        (which == 1 && opposite).then(|| row.reverse());
        Some((patch.scheme().row(side + 1, 0)?.len(), row))
    };
    difference(0).is_some_and(|first| Some(first) == difference(1))
}

impl Surface {
    /// Returns [`Self::check`] for many seams, calling `progress` after each. For G1 and G2 it proves
    /// once what holds for every net of a kind, which leaves little to do at a spline's seam.
    pub fn check_all(
        &self,
        seams: &[Seam],
        continuity: Continuity,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Vec<Verdict>> {
        let is_plain = |patch: &Patch| {
            let has_rows = matches!(patch.scheme().net(), Net::Grid | Net::Rows(_));
            let is_known = continuity == Continuity::G1 && has_rows
                || continuity == Continuity::G2 && matches!(patch.scheme().net(), Net::Grid);
            is_known && patch.dimension() == 3
        };
        let kinds = self.kinds().into_iter().zip(self.patches());
        let kinds = kinds.map(|(kind, patch)| kind.filter(|_| is_plain(patch))).collect_vec();
        let kinds_of = |seam: &Seam| {
            let [a, b] = seam.patches.map(|k| kinds.get(k).copied().flatten());
            let kinds = [a?, b?];
            mirror(seam.patches.map(|k| &self.patches()[k]), *seam)
                .map(|is_plain| (kinds, is_plain))
        };
        let mirrored = parallel::map(seams, kinds_of);
        let needed = mirrored.iter().flatten().flat_map(|own| own.0).unique();
        let proved = parallel::map(needed, |k| (k, follows_ribbons(&self.patches()[k])));
        let proved: HashMap<_, _> = proved.into_iter().collect();
        // At a crease, too, the ribbons stand for patches with many sides.
        let creased = |seam: Seam| {
            let [a, b] = seam
                .patches
                .map(|k| kinds.get(k).copied().flatten().filter(|kind| proved.contains_key(kind)));
            let has_many = seam
                .patches
                .iter()
                .any(|&k| self.patches().get(k).is_some_and(|own| own.scheme().sides != 4));
            has_many.then_some(([a?, b?], false))
        };
        let check = |(&seam, kinds): (&Seam, Option<([usize; 2], bool)>)| match kinds
            .or_else(|| creased(seam))
            .filter(|(kinds, _)| kinds.iter().all(|kind| proved[kind]))
        {
            Some((_, true))
                if continuity == Continuity::G2
                    && bend_alike(seam.patches.map(|k| &self.patches()[k]), seam) =>
            {
                Ok(Verdict::proved(
                    "the derivatives across it agree to second order, and the normal has no zero on the seam",
                ))
            }
            _ if continuity == Continuity::G2 => self.check(seam, continuity),
            Some((_, true)) => Ok(Verdict::proved(
                "the ribbons mirror each other, so the normals point the same way, and neither has a zero on the seam",
            )),
            // The patches have their ribbons' normals, and those are quick to decide.
            Some((_, false)) => {
                let [a, b] =
                    [0, 1].map(|k| ribbon(&self.patches()[seam.patches[k]], seam.sides[k]));
                Ok(a?.meets(1, &b?, 1, continuity)?.about(seam.name()))
            }
            _ => self.check(seam, continuity),
        };
        parallel::try_map(seams.iter().zip(mirrored), |own| check(own).inspect(|_| progress()))
    }
}
