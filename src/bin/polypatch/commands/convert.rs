//! `coefficients` and `convert`.

use clap::Args;
use polypatch::format::Document;
use polypatch::{
    ConvertOptions, Embedding, Family, Patch, Polygon, Result, Scheme, Target, limits,
};

use crate::input::{DomainArgs, PatchArgs, Rotation};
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
    /// spatch: loop-derose (default) or wachspress, which differ on irregular polygons
    #[arg(long, value_name = "KIND")]
    coordinates: Option<Embedding>,
    #[command(flatten)]
    pub domain: DomainArgs,
}

impl SchemeArgs {
    pub fn scheme(&self, family: Family) -> Result<(Scheme, Polygon)> {
        let Some(degree) = self.degree else { return refuse("give --degree") };
        let polygon =
            self.domain.with_sides(self.sides.or((family == Family::Tensor).then_some(4)))?;
        let mut scheme = Scheme::new(family, polygon.sides(), degree);
        scheme.degree_v = self.degree_v;
        scheme.coordinates = self.coordinates;
        Ok((scheme, polygon))
    }
}

#[derive(Args)]
pub struct Coefficients {
    /// spatch, gregory, gregory-h, kato, gb or tensor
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
