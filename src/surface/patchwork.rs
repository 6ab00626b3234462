//! A surface of many patches, and where they meet.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;

use crate::cancel::checkpoint;
use crate::convert::{Conversion, ConvertOptions, Plan};
use crate::error::ensure;
use crate::join::Continuity;
use crate::number::Number;
use crate::number::linear::{project, up_to_scale};
use crate::patch::Patch;
use crate::prove::Verdict;
use crate::scheme::Net;
use crate::scheme::rows::Rows;
use crate::{Result, parallel};

/// Patches of one dimension that make up a surface.
///
/// The surface over a mesh also knows its creases. Two surfaces are equal if their patches are.
#[derive(Clone, Debug)]
pub struct Surface {
    patches: Vec<Patch>,
    /// The sides that are meant to be sharp, each as a patch and one of its sides.
    pub(crate) creases: BTreeSet<(usize, usize)>,
    /// For each patch, the connected piece of the mesh that it comes from. It may be empty if there is only one.
    pub(crate) components: Vec<usize>,
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        self.patches == other.patches
    }
}

/// Two sides that are exactly the same curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seam {
    /// The positions of the two patches, the lower one first.
    pub patches: [usize; 2],
    /// The side of each.
    pub sides: [usize; 2],
    /// Whether the sides run in opposite directions, as they do between patches that face the same way.
    pub opposite: bool,
}

impl Seam {
    pub(crate) fn name(self) -> String {
        let Self { patches: [a, b], sides: [i, j], .. } = self;
        format!("side {i} of patch {a} and side {j} of patch {b}")
    }
}

/// Lists of numbers, each with its group.
type Bin = Vec<(Vec<Number>, usize)>;

/// Groups equal lists of exact numbers. Equal numbers round alike in any field, so their
/// doubles, or a fraction's numerator, only sort them into bins; what is equal is decided exactly.
#[derive(Default)]
pub(crate) struct Register {
    bins: foldhash::HashMap<(usize, u64), Bin>,
    count: usize,
    /// Values that are entered under different components are never one group.
    pub component: usize,
}

impl Register {
    /// The number of these values' group, counted from 0 in order of appearance, and whether it is new.
    pub(crate) fn enter(&mut self, values: Vec<Number>) -> (usize, bool) {
        let key = |x: &Number| match x.numerators()[0].to_i64().filter(|_| x.is_rational()) {
            Some(numerator) => numerator as u64,
            None => x.to_f64().map_or(0, f64::to_bits),
        };
        let mix = |hash: u64, x: &Number| {
            (hash.rotate_left(23) ^ key(x)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let bin = self.bins.entry((self.component, values.iter().fold(0, mix))).or_default();
        if let Some((_, group)) = bin.iter().find(|(known, _)| *known == values) {
            return (*group, false);
        }
        bin.push((values, self.count));
        self.count += 1;
        (self.count - 1, true)
    }

    /// [`Self::enter`] for a curve in either direction: its group, whether it is new, and whether
    /// it runs against the direction that the group stands for.
    pub(crate) fn enter_curve(&mut self, points: &[Vec<Number>]) -> (usize, bool, bool) {
        let (reversed, values) = if has_unit_weights(points) {
            let mut pairs = points.iter().flatten().zip(points.iter().rev().flatten());
            match pairs.find(|(a, b)| a != b).is_some_and(|(a, b)| b < a) {
                true => (true, points.iter().rev().flatten().cloned().collect()),
                false => (false, points.concat()),
            }
        } else {
            let [forwards, backwards] = [points.to_vec(), points.iter().rev().cloned().collect()]
                .map(|points| up_to_scale(&points).concat());
            if backwards < forwards { (true, backwards) } else { (false, forwards) }
        };
        let (group, is_new) = self.enter(values);
        (group, is_new, reversed)
    }
}

/// The homogeneous control points of a curve in lowest terms.
pub(crate) type Curve = Vec<Vec<Number>>;

fn has_unit_weights(points: &[Vec<Number>]) -> bool {
    points.iter().all(|point| point.last().is_some_and(Number::is_one))
}

/// Whether a curve is a single point.
pub(crate) fn is_collapsed(points: &[Vec<Number>]) -> bool {
    match has_unit_weights(points) {
        true => points.iter().all_equal(),
        false => points.iter().filter_map(|point| project(point)).all_equal(),
    }
}

/// [`Patch::boundary_curve`], which for most nets is their first row as it stands.
fn boundary(patch: &Patch, side: usize) -> Result<Curve> {
    checkpoint();
    let scheme = patch.scheme();
    let has_row = !patch.is_trimmed()
        && (matches!(scheme.net(), Net::Grid) || Rows::on_boundary(scheme).is_some());
    let row = scheme.row(side as isize, 0).filter(|_| has_row).unwrap_or_default();
    let row = row.into_iter().map(|position| patch.points()[position].clone()).collect_vec();
    match row.len() > 1 && has_unit_weights(&row) {
        true => Ok(std::iter::successors(Some(row), |row| reduced(row)).last().unwrap_or_default()),
        false => Ok(patch.boundary_curve(side)?.homogeneous().points()),
    }
}

/// The same polynomial curve of one degree less, if there is one of degree 1 or more.
fn reduced(points: &[Vec<Number>]) -> Option<Curve> {
    let degree = Some(points.len() as i64 - 1).filter(|&degree| degree > 1)?;
    let mut lower = vec![points[0].clone(); degree as usize];
    for c in 0..points[0].len() - 1 {
        for k in 1..degree {
            let [own, before] = [degree, -k].map(|factor| Number::ratio(factor, degree - k));
            let k = k as usize;
            lower[k][c] = own.times(&points[k][c]).plus(&before.times(&lower[k - 1][c]));
        }
        (lower[lower.len() - 1][c] == points[points.len() - 1][c]).then_some(())?;
    }
    Some(lower)
}

impl Surface {
    /// Returns the surface of these patches; fails if there are none, or they differ in dimension.
    pub fn new(patches: Vec<Patch>) -> Result<Self> {
        ensure!(!patches.is_empty(), "a surface needs at least 1 patch");
        let is_uniform = patches.iter().map(Patch::dimension).all_equal();
        ensure!(is_uniform, "the patches differ in dimension");
        Ok(Self { patches, creases: BTreeSet::new(), components: Vec::new() })
    }

    /// This surface with other patches in the places of its own.
    pub(crate) fn with_patches(&self, patches: Vec<Patch>) -> Result<Self> {
        Ok(Self {
            creases: self.creases.clone(),
            components: self.components.clone(),
            ..Self::new(patches)?
        })
    }

    /// Returns whether one of [`Self::seams`] is meant to be sharp.
    pub fn is_crease(&self, seam: Seam) -> bool {
        seam.patches.into_iter().zip(seam.sides).all(|side| self.creases.contains(&side))
    }

    pub(crate) fn component(&self, patch: usize) -> usize {
        self.components.get(patch).copied().unwrap_or(0)
    }

    /// Whether a seam is more than a place where two pieces of a mesh happen to touch.
    pub(crate) fn is_within_component(&self, seam: Seam) -> bool {
        self.component(seam.patches[0]) == self.component(seam.patches[1])
    }

    /// Returns the patches.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// For each patch with unit weights and no trim, the first with its scheme and polygon.
    pub(crate) fn kinds(&self) -> Vec<Option<usize>> {
        /// Of one size, so that the search stays linear where all patches differ.
        const KINDS: usize = 16;
        let mut firsts = BTreeMap::<_, Vec<usize>>::new();
        let first = |(k, patch): (usize, &Patch)| {
            (!patch.is_rational() && !patch.is_trimmed()).then_some(())?;
            let known = firsts.entry((patch.scheme().sides, patch.scheme().degree)).or_default();
            let is_alike = |&other: &usize| {
                let other = &self.patches[other];
                other.scheme() == patch.scheme() && other.polygon() == patch.polygon()
            };
            let found = known.iter().copied().find(is_alike);
            known.extend((found.is_none() && known.len() < KINDS).then_some(k));
            found.or(Some(k))
        };
        self.patches.iter().enumerate().map(first).collect()
    }

    /// For each patch, what `prepare` makes of the first of its [kind](Self::kinds), if that kind is
    /// so common that sharing the work pays.
    pub(crate) fn shared<T>(
        &self,
        prepare: impl Fn(&Patch) -> Result<Option<T>>,
    ) -> Result<Vec<Option<Arc<T>>>> {
        const COMMON: usize = 64;
        let (kinds, mut prepared) = (self.kinds(), BTreeMap::new());
        for (count, &kind) in kinds.iter().flatten().sorted().dedup_with_count() {
            if count >= COMMON {
                prepared.extend(prepare(&self.patches[kind])?.map(|own| (kind, Arc::new(own))));
            }
        }
        Ok(kinds.into_iter().map(|kind| prepared.get(&kind?).cloned()).collect())
    }

    /// Each patch's boundary curves. They are made in batches, since all are as large as the surface.
    pub(crate) fn boundaries(&self) -> impl Iterator<Item = Result<Vec<Curve>>> {
        let curves =
            |patch: &Patch| (0..patch.boundary_count()).map(|side| boundary(patch, side)).collect();
        self.patches.chunks(512).flat_map(move |batch| parallel::map(batch, curves))
    }

    /// Returns every pair of sides that are exactly the same curve at the same speed, and how many
    /// sides have no partner. A closed surface has none of those.
    pub fn seams(&self) -> Result<(Vec<Seam>, usize)> {
        let (mut register, mut groups) = (Register::default(), BTreeMap::<_, Vec<_>>::new());
        for (patch, curves) in self.boundaries().enumerate() {
            for (side, curve) in
                curves?.iter().enumerate().filter(|(_, curve)| !is_collapsed(curve))
            {
                let (group, _, reversed) = register.enter_curve(curve);
                groups.entry(group).or_default().push((patch, side, reversed));
            }
        }
        let seam = |[a, b]: [&(usize, usize, bool); 2]| Seam {
            patches: [a.0, b.0],
            sides: [a.1, b.1],
            opposite: a.2 != b.2,
        };
        let seams =
            groups.values().flat_map(|sides| sides.iter().array_combinations().map(seam)).collect();
        Ok((seams, groups.values().filter(|sides| sides.len() == 1).count()))
    }

    /// Returns the verdict on one of [`Self::seams`]; see [`Patch::meets`].
    pub fn check(&self, seam: Seam, continuity: Continuity) -> Result<Verdict> {
        let (Seam { patches: [a, b], sides: [i, j], .. }, count) = (seam, self.patches.len());
        ensure!(a.max(b) < count, "the surface has only {count} patches");
        let verdict = self.patches[a].meets(i, &self.patches[b], j, continuity)?;
        Ok(verdict.about(seam.name()))
    }

    /// Returns each patch's conversion. The limit on size is for all of them together.
    pub fn convert(&self, options: impl Into<ConvertOptions>) -> Result<Vec<Conversion>> {
        let options = options.into();
        let sizes: Vec<_> =
            self.patches.iter().map(|patch| patch.estimated_bytes(&options)).try_collect()?;
        options.check_size(sizes.into_iter().fold(0, usize::saturating_add))?;
        let plans = self.shared(|patch| Plan::new(patch, &options)?.for_many(patch).map(Some))?;
        let convert = |(k, (patch, plan)): (usize, (&Patch, Option<Arc<Plan>>))| {
            let converted =
                plan.map_or_else(|| patch.convert(options.clone()), |plan| plan.convert(patch))?;
            // The sides of a Warren patch are not those of its domain.
            let creases = self
                .creases
                .range((k, 0)..(k + 1, 0))
                .filter(|_| !matches!(patch.scheme().net(), Net::Cut));
            let (creases, component) =
                (creases.map(|&(_, side)| side).collect(), self.component(k));
            Ok(Conversion { creases, component, ..converted })
        };
        parallel::try_map(self.patches.iter().zip(plans).enumerate(), convert)
    }

    /// The surface of some conversions' pieces, with the creases and components of their sources.
    pub(crate) fn of_conversions(all: &[Conversion]) -> Result<Self> {
        let mut surface =
            Self::new(all.iter().map(Conversion::patches).flatten_ok().try_collect()?)?;
        for conversion in all {
            let (first, sides) = (surface.components.len(), conversion.creases.iter());
            surface.creases.extend(
                sides
                    .flat_map(|&side| conversion.along(side))
                    .map(|(piece, side)| (first + piece, side)),
            );
            surface.components.resize(first + conversion.pieces.len(), conversion.component);
        }
        Ok(surface)
    }
}
