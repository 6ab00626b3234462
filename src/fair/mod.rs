//! Fair fills: what continuity leaves free is chosen by least bending.
//!
//! A [`Space`] is a patch with the moves of its points that keep its contact with the neighbours,
//! whatever their sizes. Doubles choose those sizes, so they decide the shape and nothing else.

mod domain;
mod energy;
mod minimise;
mod ribbons;
mod side;
mod sites;
mod space;

use itertools::Itertools;

use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::join::Continuity;
use crate::patch::Patch;
use crate::surface::Hole;
use crate::{Result, parallel};
use domain::Ground;
use energy::Energy;
use side::Sides;
use space::Space;

/// Curvatures that differ by less than this over the hole's size count as one for the choice of an energy.
const SMOOTH: f64 = 1e-3;
/// A smaller difference is put down to rounding.
const NOTABLE: f64 = 1e-4;
/// Energies that differ by less than this are equal.
const ROUNDING: f64 = 1e-6;
/// A later domain is taken if it needs less than this share of the energy.
const BETTER: f64 = 0.98;
/// Following the neighbours' curvature may cost so many times the least energy.
const AFFORDABLE: f64 = 1.1;

/// What a fair patch is to keep, and to come near to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FairOptions {
    /// How it meets its neighbours: C0, G1 or G2. The default is G1.
    pub continuity: Continuity,
    /// A fill's domain; by default it is chosen too.
    pub polygon: Option<Polygon>,
    /// Points in space that it is fitted to.
    pub points: Vec<[f64; 3]>,
}

impl Default for FairOptions {
    fn default() -> Self {
        Self { continuity: Continuity::G1, polygon: None, points: Vec::new() }
    }
}

/// A fair patch. Its figures are estimates in doubles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Faired {
    /// The patch, whose numbers are exact.
    pub patch: Patch,
    /// The integral of κ₁² + κ₂² over its area.
    pub energy: f64,
    /// The largest distance of a point that it was fitted to.
    pub distance: Option<f64>,
    /// Whether two of its normals at neighbouring samples oppose each other.
    is_folded: bool,
}

impl Faired {
    fn is_better(&self, share: f64, other: &Self) -> bool {
        (self.is_folded, self.energy) < (other.is_folded, share * other.energy)
    }
}

impl FairOptions {
    fn check(&self) -> Result<()> {
        ensure!(
            self.points.iter().flatten().all(|x| x.is_finite()),
            "a point to fit is not finite"
        );
        Hole::check_continuity(self.continuity)
    }
}

impl Hole {
    /// Returns the fill that bends least, in the scheme of the example `fair.scheme`.
    ///
    /// If the neighbours have the same curvature at every corner, they are taken for parts of one
    /// smooth surface. The fill is then G2, and its curvature varies least, unless that would fold it
    /// or add a tenth to its bending energy.
    ///
    /// ```
    /// use polypatch::format::{Document, Format};
    /// use polypatch::{Continuity, FairOptions, Surface, examples};
    /// let fillets = Document::parse(examples::file("fillets")?.1.as_bytes(), Format::Json)?;
    /// let hole = Surface::new(fillets.patches()?)?.holes()?.remove(0);
    /// let mut options = FairOptions::default();
    /// options.continuity = Continuity::G2;
    /// let fill = hole.fair(&options)?.patch;
    /// assert!(hole.meets(&fill, Continuity::G2)?.iter().all(|verdict| verdict.is_proved()));
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn fair(&self, options: &FairOptions) -> Result<Faired> {
        options.check()?;
        let (sides, order) = (Sides::of(self)?, options.continuity.order());
        let grounds = options
            .polygon
            .clone()
            .map_or_else(|| Ground::candidates(&sides), |own| Ok(vec![Ground::plain(own)?]))?;
        let fill = |ground: &Ground, order: usize, energy: Energy| {
            minimise::minimised(&ribbons::space(&sides, ground, order)?, energy, &options.points)
        };
        let is_smooth = order > 0
            && options.points.is_empty()
            && sides.curvature_jumps().all(|jump| jump * sides.size < SMOOTH);
        // The domain of a smooth fill is chosen on two rows, which takes less time.
        let rows = if is_smooth { 1 } else { order };
        let all = parallel::map(&grounds, |ground| {
            fill(ground, rows, Energy::of_order(rows)).map(|own| (ground, own))
        });
        let better = |best: Result<(_, Faired)>, next: Result<(_, Faired)>| match (&best, &next) {
            (Ok((_, known)), Ok((_, own))) if own.is_better(BETTER, known) => next,
            (Err(_), Ok(_)) => next,
            _ => best,
        };
        let (ground, best) =
            all.into_iter().reduce(better).ok_or_else(|| invalid!("the hole has no domain"))??;
        if !is_smooth {
            return Ok(best);
        }
        match fill(ground, 2, Energy::Variation) {
            Ok(smooth)
                if !smooth.is_folded && smooth.energy <= AFFORDABLE * best.energy + ROUNDING =>
            {
                Ok(smooth)
            }
            _ if order == 1 => Ok(best),
            _ => fill(ground, 2, Energy::of_order(2)),
        }
    }

    /// A sentence for each corner at which the neighbours' curvatures differ.
    pub(crate) fn curvature_notes(&self) -> Result<Vec<String>> {
        let (sides, neighbours) = (Sides::of(self)?, self.neighbours());
        let jumps =
            sides.curvature_jumps().enumerate().filter(|(_, jump)| jump * sides.size >= NOTABLE);
        let note = |(corner, jump): (usize, f64)| {
            let [a, b] = [corner, corner + 1].map(|side| neighbours[side % neighbours.len()]);
            format!(
                "G2 cannot hold at corner {corner}, between patches {a} and {b}: their curvatures differ by up to {jump:.2e}"
            )
        };
        Ok(jumps.filter(|(_, jump)| jump.is_finite()).map(note).collect_vec())
    }
}

impl Patch {
    /// Returns this patch with its free points where it bends least, or fits the options' points best.
    /// A point is free if it has no effect on any side, up to the order of the continuity.
    pub fn fair(&self, options: &FairOptions) -> Result<Faired> {
        options.check()?;
        let moved =
            options.polygon.clone().map_or(Ok(self.clone()), |own| self.with_polygon(own))?;
        let space = Space::of_free_points(moved, options.continuity)?;
        minimise::minimised(&space, Energy::of_order(options.continuity.order()), &options.points)
    }
}
