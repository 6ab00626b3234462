//! `coefficients` and `convert`.

use clap::Args;
use polypatch::format::Document;
use polypatch::{ConvertOptions, Family, Patch, Polygon, Result, Scheme, Surface, Target, limits};

use crate::input::{DomainArgs, PatchArgs, Rotation, SchemeOptions};
use crate::output::OutputArgs;
use crate::terminal::{Terminal, tell, working};
use crate::{Status, refuse};

#[derive(Args)]
struct TargetArgs {
    /// What to convert to: tensor, quads, triangle or spatch:N
    #[arg(long, default_value = "tensor", value_name = "TARGET")]
    to: Target,
    /// The regular polygon of a triangle or spatch:N target, in the source's (u, v) plane
    #[arg(long, allow_hyphen_values = true, value_name = "VERTICES")]
    to_polygon: Option<Polygon>,
    /// Refuse a result that is estimated to be larger
    #[arg(long, default_value_t = limits::RESULT_MEGABYTES, value_name = "MB")]
    max_megabytes: usize,
}

impl TargetArgs {
    fn options(&self) -> ConvertOptions {
        let mut options = ConvertOptions::from(self.to);
        options.polygon.clone_from(&self.to_polygon);
        options.max_megabytes = self.max_megabytes;
        options
    }

    /// A tensor product patch lives on the unit square, so a chosen polygon moves into it.
    /// Every scheme is affinely invariant, so the surface stays the same.
    fn fitted(&self, polygon: &Polygon, domain: &DomainArgs) -> Option<Polygon> {
        let fitted = polygon.within_unit_square();
        let moves = self.to == Target::Tensor && domain.polygon.is_some() && fitted != *polygon;
        moves.then(|| tell("note: the polygon was scaled into the unit square; the result's \"domain\" has its new vertices"))?;
        Some(fitted)
    }
}

#[derive(Args)]
pub struct SchemeArgs {
    /// The number of sides
    #[arg(long, value_name = "N")]
    sides: Option<usize>,
    /// The degree of the boundary curves, which some papers call depth or order
    #[arg(long, value_name = "D", visible_aliases = ["depth", "order"])]
    degree: Option<usize>,
    /// tensor: the degree along v, if it differs
    #[arg(long, value_name = "D")]
    degree_v: Option<usize>,
    #[command(flatten)]
    options: SchemeOptions,
    #[command(flatten)]
    pub domain: DomainArgs,
}

impl SchemeArgs {
    pub fn scheme(&self, family: Family) -> Result<(Scheme, Polygon)> {
        let Some(degree) = self.degree else { return refuse("give --degree") };
        let mut scheme = self.options.apply(Scheme::new(family, 0, degree))?;
        scheme.degree_v = self.degree_v;
        let sides = match family {
            Family::Warren => Some(self.warren_cuts(&mut scheme)?),
            Family::Tensor => self.sides.or(Some(4)),
            Family::Sabin => self.sides.or(Some(3)),
            _ => self.sides,
        };
        let polygon = self.domain.with_sides(sides)?;
        scheme.sides = polygon.sides();
        Ok((scheme, polygon))
    }

    /// Sets a Warren patch's cuts, and gives the sides of its domain. `--sides` counts those of the surface.
    fn warren_cuts(&self, scheme: &mut Scheme) -> Result<usize> {
        let cuts = match (scheme.cuts.take(), self.sides) {
            (Some(cuts), _) => cuts,
            (None, Some(sides @ 3..=8)) => Scheme::cuts_for_sides(sides),
            _ => return refuse("give --cuts, or --sides from 3 to 8 for cuts of one row"),
        };
        let (domain, surface) =
            (cuts.len(), cuts.len() + cuts.iter().filter(|&&cut| cut > 0).count());
        scheme.cuts = Some(cuts);
        match self.sides {
            Some(sides) if sides != domain && sides != surface => {
                refuse(format!("these cuts give {surface} sides, not {sides}"))
            }
            _ => Ok(domain),
        }
    }
}

#[derive(Args)]
pub struct Coefficients {
    /// spatch, gregory, gregory-h, kato, gb, warren, tpatch, shk, sabin or tensor
    scheme: Family,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    parameters: SchemeArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Coefficients {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &[])?;
        let (scheme, polygon) = self.parameters.scheme(self.scheme)?;
        let polygon = self.target.fitted(&polygon, &self.parameters.domain).unwrap_or(polygon);
        let table = working("computing the coefficients", || {
            scheme.coefficients(&polygon, self.target.options())
        })?;
        output.write(terminal, &Document::Table(table))
    }
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    input: PatchArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Convert {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &[&self.input.file])?;
        let document = Document::read(&self.input.file)?;
        if self.input.is_plain()
            && !matches!(document, Document::Patch(_))
            && let Ok(patches) = document.patches()
            && patches.len() > 1
        {
            let conversions =
                working("converting", || Surface::new(patches)?.convert(self.target.options()))?;
            return output.write(terminal, &Document::Conversions(conversions));
        }
        let patch = match self.input.domain.rotate {
            Some(Rotation::Best) => self.calmest(&self.input.select(&document)?)?,
            _ => self.input.place(&document)?,
        };
        let patch = match self.target.fitted(patch.polygon(), &self.input.domain) {
            Some(polygon) => patch.with_polygon(polygon)?,
            None => patch,
        };
        let conversion = working("converting", || patch.convert(self.target.options()))?;
        output.write(terminal, &Document::Conversion(conversion))
    }

    fn calmest(&self, patch: &Patch) -> Result<Patch> {
        if self.target.to != Target::Tensor {
            return refuse("--rotate best ranks tensor product nets, so it goes with --to tensor");
        }
        let domain = &self.input.domain;
        let patch =
            patch.with_polygon(domain.base(patch.scheme().sides, Some(patch.polygon()))?)?;
        let place = |turned| {
            if domain.polygon.is_some() {
                Polygon::within_unit_square(&turned)
            } else {
                domain.place(turned)
            }
        };
        let ranking =
            working("trying rotations", || patch.rank_rotations(place, self.target.max_megabytes))?;
        let ((best, least), (worst, most)) = (&ranking[0], &ranking[ranking.len() - 1]);
        tell(format!(
            "the calmest of {} rotations is --rotate {best}, with roughness {least:.4e}; the roughest, {worst}, has {most:.4e}",
            ranking.len()
        ));
        patch.with_polygon(domain.place(patch.polygon().rotated(best)?))
    }
}
