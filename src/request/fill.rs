//! The fill of a hole, and the choice of its scheme.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::{
    Domain, Filled, FitOptions, Goal, Listener, Numbers, SchemeName, Settings, read_document,
};
use crate::error::{ensure, invalid};
use crate::format::cloud::read_cloud;
use crate::format::{Document, Format};
use crate::prove::Outcome;
use crate::{
    Continuity, Error, FairOptions, Family, Hole, Patch, Rational, Result, Ribbons, Scheme, Surface,
};

/// When the default fill, `gb`, gives way to a blend although it can take the ribbons.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Fallback {
    /// Where a quadratic one is not G1, unless programs may rely on getting its net from tidy neighbours.
    #[default]
    KinkedQuadratic,
    /// As in Python: wherever it is not G1.
    Kinked,
}

#[derive(Args, Default)]
pub struct FillRequest {
    /// A .json file of ribbons; a net whose first two rows are the ribbons; or the tensor product
    /// patches around the hole, in any order, as one surface or as several files
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Three-sided shk: the parameter e [default: 1/2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    pub shape: Option<Rational>,
    /// The scheme that fills the hole: a .scheme file, or gb, gb-g2, gregory, gregory-h, gregory-g2, kato, midpoint,
    /// coons, c0-coons, shk, sabin, spatch or mean-value [default: gb, or a blend where the ribbons disagree]
    #[arg(long = "as", value_name = "SCHEME")]
    pub family: Option<SchemeName>,
    /// C0, G1 or G2: meet the neighbours so, and exit by the verdict on that. G2 and bare curves get a fair fill
    #[arg(long)]
    pub continuity: Option<Continuity>,
    /// Choose the domain and all that continuity leaves free by least bending, and decide `regular` and `facing`
    #[arg(long)]
    pub fair: bool,
    /// Fit what is free to the points x, y, z in this file. Without --fair and --as, one patch keeps its own scheme
    #[arg(long, value_name = "FILE")]
    pub points: Option<PathBuf>,
    /// Those points, in place of a file.
    #[arg(skip)]
    pub samples: Vec<[f64; 3]>,
    /// Where the sides close in several loops, which one to fill; 0 is the shortest
    #[arg(long = "loop", default_value_t = 0, value_name = "K")]
    pub chosen: usize,
    /// Convert the fill: to nurbs, or as `convert` does
    #[arg(long, value_name = "TARGET")]
    pub to: Option<Goal>,
    #[command(flatten)]
    pub settings: Settings,
    /// For a scheme with a central point: where the polygon's centre is to go [default: wherever the default central point takes it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    pub middle: Option<Numbers>,
    #[command(flatten)]
    pub domain: Domain,
    #[command(flatten)]
    pub fit: FitOptions,
    #[arg(skip)]
    pub fallback: Fallback,
}

/// What is known of the hole.
enum Border {
    /// With the net that they are the first rows of, if any.
    Ribbons(Ribbons, Option<Box<Patch>>),
    /// Tidy neighbours came in order, and close one loop exactly.
    Neighbours { hole: Hole, is_tidy: bool },
}

impl Border {
    fn is_bare(&self) -> bool {
        matches!(self, Self::Ribbons(ribbons, _) if ribbons.is_bare())
    }

    /// The neighbours, or what stands in for them up to the order of a continuity.
    fn hole(&self, continuity: Continuity) -> Result<Hole> {
        match (self, continuity.order()) {
            (Self::Neighbours { hole, .. }, _) => Ok(hole.clone()),
            (Self::Ribbons(ribbons, _), 0) => ribbons.hole(),
            (Self::Ribbons(ribbons, _), 1) if !ribbons.is_bare() => ribbons.hole(),
            (Self::Ribbons(ribbons, net), _) => {
                ribbons.check_not_bare()?;
                net.as_ref().and_then(|net| Hole::of_three_rows(net)).unwrap_or_else(|| {
                    Err(invalid!("two rows give no curvature; for G2, give the neighbouring patches, or a net with three rows"))
                })
            }
        }
    }
}

impl FillRequest {
    fn border(&self, documents: &[&Document], listener: &dyn Listener) -> Result<Border> {
        if let [Document::Ribbons(ribbons)] = documents {
            listener
                .notes((self.chosen > 0).then_some("ribbons make one loop, so ‹loop› is ignored"));
            return Ok(Border::Ribbons(ribbons.clone(), None));
        }
        let has_knots = |own: &&Document| match own {
            Document::Nurbs(_) => true,
            Document::Net(net) => net.is_spline(),
            _ => false,
        };
        for spline in documents.iter().copied().filter(has_knots) {
            let faces = if let Document::Nurbs(all) = spline {
                all.iter().map(|own| own.faces.len()).sum()
            } else {
                1
            };
            ensure!(
                spline.patches()?.len() == faces,
                "a neighbour with several knot spans is not taken; each side of the hole needs one Bézier patch"
            );
        }
        let patches: Vec<_> =
            documents.iter().map(|own| own.patches()).flatten_ok().try_collect()?;
        if let [net] = &patches[..] {
            return Ok(Border::Ribbons(Ribbons::of(net)?, Some(net.clone().into())));
        }
        let holes = Surface::new(patches)?.holes()?;
        let (count, chosen) = (holes.len(), self.chosen);
        let hole = holes
            .get(chosen)
            .ok_or_else(|| invalid!("the sides close in {count} loops, counted from 0"))?;
        if count > 1 {
            let lengths = holes.iter().map(|hole| format!("{:.4}", hole.length())).join(", ");
            let which = if chosen == 0 { "the shorter".into() } else { format!("number {chosen}") };
            let start = hole.start().iter().map(|x| x.approximately(4)).join(", ");
            listener.note(&format!("the sides close in {count} loops, of lengths {lengths}; this fills {which}, through ({start}), and ‹loop› picks another"));
        }
        let gap = hole.gap();
        if gap > 0.0 {
            listener.note(&format!("corners that missed by up to {gap:.2e} were snapped; the fill meets the neighbours as so moved"));
        }
        let is_tidy = count == 1 && gap == 0.0 && hole.neighbours().is_sorted();
        Ok(Border::Neighbours { hole: hole.clone(), is_tidy })
    }

    /// Whether the default fill is to give way. A quadratic one has only one row of its own along each side.
    fn is_kinked(&self, patch: &Patch, border: &Border, goal: Option<Goal>) -> bool {
        let Border::Neighbours { hole, is_tidy } = border else { return false };
        let counts = self.fallback == Fallback::Kinked
            || self.continuity == Some(Continuity::G1)
            || patch.scheme().degree == 2 && (goal.is_some() || !is_tidy);
        counts
            && hole
                .check(patch)
                .is_ok_and(|all| all.iter().any(|own| own.outcome == Outcome::Refuted))
    }

    fn patch(&self, border: &Border, goal: Option<Goal>, listener: &dyn Listener) -> Result<Patch> {
        let (ribbons, sides) = match border {
            Border::Ribbons(ribbons, _) => (Ok(ribbons.clone()), ribbons.sides().len()),
            Border::Neighbours { hole, .. } => (hole.ribbons(), hole.neighbours().len()),
        };
        let polygon = self.domain.polygon(sides, None)?;
        let named = self.family.as_ref().map(|name| name.kind(listener)).transpose()?;
        let kind = named.as_ref().map_or(Ok(Family::Gb.into()), |kind| self.settings.kind(kind))?;
        let attempt = ribbons.and_then(|ribbons| match &self.middle {
            None => ribbons.fill_as(&kind, polygon.clone()),
            Some(middle) => ribbons.fill_through(&kind, polygon.clone(), &middle.0),
        });
        if named.is_none() && !self.settings.set.is_empty() {
            listener.note("‹set› is for the scheme file that ‹as› names, so it is ignored");
        }
        let obstacle = match attempt {
            _ if named.is_some() => return attempt,
            Ok(patch) if self.is_kinked(&patch, border, goal) => String::new(),
            // A central point that has no effect cannot reach a middle point, but the blend's can.
            Err(Error::Invalid(obstacle) | Error::Undefined(obstacle)) => obstacle,
            other => return other,
        };
        let blend = match border {
            Border::Ribbons(ribbons, _) => {
                ribbons.blend(polygon).map_err(|_| Error::Invalid(obstacle))?
            }
            Border::Neighbours { hole, .. } => hole.blend(polygon)?,
        };
        let blend = self
            .middle
            .iter()
            .try_fold(blend, |blend, middle| blend.with_middle_point(&middle.0))?;
        listener.note("`gb` cannot take these ribbons, so the scheme is `hole.scheme`, in which each side has its own");
        Ok(blend)
    }

    /// The options of a fair patch, if one is asked for or is the only kind that will do.
    fn fair_options(&self, is_bare: bool, points: &[[f64; 3]]) -> Result<(FairOptions, bool)> {
        let continuity =
            self.continuity.unwrap_or(if is_bare { Continuity::C(0) } else { Continuity::G1 });
        Hole::check_continuity(continuity)?;
        let is_needed = self.family.is_none() && (is_bare || continuity == Continuity::G2);
        let is_fair = self.fair || is_needed || !points.is_empty();
        ensure!(
            !is_fair || self.middle.is_none(),
            "a fair fill chooses its own middle; ‹points› draws it towards others"
        );
        ensure!(
            !is_fair
                || self.family.is_some()
                || self.shape.is_none() && self.settings.set.is_empty(),
            "‹shape› and ‹set› are for the scheme that ‹as› names"
        );
        Ok((FairOptions { continuity, points: points.to_vec(), ..FairOptions::default() }, is_fair))
    }

    /// The fill of a border, which is not yet converted.
    fn filled(
        &self,
        border: &Border,
        points: &[[f64; 3]],
        goal: Option<Goal>,
        listener: &dyn Listener,
    ) -> Result<Filled> {
        let (mut options, is_fair) = self.fair_options(border.is_bare(), points)?;
        let has_neighbours = matches!(border, Border::Neighbours { .. });
        let hole = (is_fair || has_neighbours || self.continuity.is_some())
            .then(|| border.hole(options.continuity))
            .transpose()?;
        if let Some(hole) = hole.as_ref().filter(|own| !has_neighbours && own.gap() > 0.0) {
            listener.note(&format!("corners that missed by up to {:.2e} were snapped", hole.gap()));
        }
        if let Some(own) = hole.as_ref().filter(|_| is_fair && self.family.is_none()) {
            options.polygon = self
                .domain
                .is_given()
                .then(|| self.domain.polygon(own.neighbours().len(), None))
                .transpose()?;
            return Ok(Filled::of_fair(own.fair(&options)?, hole, options.continuity));
        }
        let patch = self.patch(border, goal, listener)?;
        if patch.scheme().twists {
            listener.note("the twists differ at a corner, so the patch has variable inner points");
        }
        listener.notes(patch.note_as_fill());
        let shape = self.shape.clone().or(patch.scheme().shape.clone());
        let patch = patch.with_scheme(Scheme { shape, ..patch.scheme().clone() })?;
        if is_fair {
            return Ok(Filled::of_fair(patch.fair(&options)?, hole, options.continuity));
        }
        let hole = hole.filter(|_| patch.dimension() == 3 || self.continuity.is_some());
        Ok(Filled {
            document: Document::Patch(patch.clone()),
            patch,
            hole,
            continuity: options.continuity,
            faired: None,
        })
    }

    /// One patch with its own free points fitted, if that is what is asked.
    fn refitted(&self, documents: &[&Document], points: &[[f64; 3]]) -> Result<Option<Filled>> {
        let keeps_scheme = !self.fair && self.family.is_none() && !points.is_empty();
        let ([document], true) = (documents, keeps_scheme) else { return Ok(None) };
        let Ok([patch]) = <[_; 1]>::try_from(document.patches().unwrap_or_default()) else {
            return Ok(None);
        };
        let (mut options, _) = self.fair_options(false, points)?;
        options.polygon =
            Some(self.domain.polygon(patch.polygon().sides(), Some(patch.polygon()))?)
                .filter(|_| self.domain.is_given());
        Ok(Some(Filled::of_fair(patch.fair(&options)?, None, options.continuity)))
    }

    /// Fills the hole of the files, or else of a `given` document. A CAD `format` converts the fill.
    pub fn run(
        &self,
        given: Option<&Document>,
        format: Option<Format>,
        listener: &dyn Listener,
    ) -> Result<Filled> {
        let goal = self.fit.goal(self.to)?;
        let in_file =
            |error: Error| if let [only] = &self.files[..] { error.in_file(only) } else { error };
        let read: Vec<_> =
            self.files.iter().map(|file| read_document(file, listener)).try_collect()?;
        // The points' errors name their own file.
        let samples = self.points.as_deref().map_or(Ok(self.samples.clone()), read_cloud)?;
        let documents = read.iter().chain(given).collect_vec();
        let in_the_end = goal.or(format.is_some_and(Format::is_cad).then_some(Goal::Nurbs));
        let fill = || match self.refitted(&documents, &samples)? {
            Some(filled) => Ok(filled),
            None => {
                self.filled(&self.border(&documents, listener)?, &samples, in_the_end, listener)
            }
        };
        let mut filled = listener.working("filling", fill).map_err(in_file)?;
        if let Some(goal) = goal {
            filled.document =
                self.fit.convert(&Surface::new(vec![filled.patch.clone()])?, goal, listener)?;
        }
        Ok(filled)
    }
}
