//! `coefficients` and `convert`.

use clap::Args;

use super::input::{DomainArgs, PatchArgs, Rotation, SchemeOptions, read_document, scheme_named};
use super::nurbs::{Goal, NurbsArgs};
use super::output::OutputArgs;
use super::status::{Status, refuse};
use super::terminal::{Terminal, tell, working};
use crate::format::{Document, Format};
use crate::{ConvertOptions, Patch, Polygon, Result, Scheme, Surface, Target, limits};

#[derive(Args)]
struct TargetArgs {
    /// What to convert to: tensor, quads, triangle or spatch:N; a net also to nurbs [default: tensor, or
    /// nurbs if a CAD system would refuse that]
    #[arg(long, value_name = "TARGET")]
    to: Option<Goal>,
    /// The regular polygon of a triangle or spatch:N target, in the source's (u, v) plane
    #[arg(long, allow_hyphen_values = true, value_name = "VERTICES")]
    to_polygon: Option<Polygon>,
    /// Refuse a result that is estimated to be larger
    #[arg(long, default_value_t = limits::RESULT_MEGABYTES, value_name = "MB")]
    max_megabytes: usize,
}

impl TargetArgs {
    fn exact(&self) -> Target {
        self.to.and_then(|goal| goal.0).unwrap_or_default()
    }

    fn options(&self) -> ConvertOptions {
        let mut options = ConvertOptions::from(self.exact());
        options.polygon.clone_from(&self.to_polygon);
        options.max_megabytes = self.max_megabytes;
        options
    }

    /// A tensor product patch lives on the unit square, so a chosen polygon moves into it.
    fn fitted(
        &self,
        scheme: &Scheme,
        polygon: &Polygon,
        domain: &DomainArgs,
    ) -> Result<Option<Polygon>> {
        if self.exact() != Target::Tensor || domain.polygon.is_none() {
            return Ok(None);
        }
        let fitted = Some(scheme.within_unit_square(polygon)?).filter(|fitted| fitted != polygon);
        Ok(fitted.inspect(|_| tell("note: the polygon was scaled into the unit square; the result's \"domain\" has its new vertices")))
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
    pub fn scheme(&self, name: &str) -> Result<(Scheme, Polygon)> {
        let mut scheme = self.options.apply(scheme_named(name)?.scheme(0, 0))?;
        scheme.degree_v = self.degree_v;
        let Some(degree) = self.degree else { return refuse("give --degree") };
        self.domain.scheme(&scheme.kind(), self.sides, degree)
    }
}

#[derive(Args)]
pub struct Coefficients {
    /// A .scheme file, or spatch, gregory, gregory-h, kato, gb, gb-g2, midpoint, coons, c0-coons, toric,
    /// warren, tpatch, shk, sabin or tensor
    scheme: String,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    parameters: SchemeArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Coefficients {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &[self.scheme.as_ref()])?;
        if self.target.to == Some(Goal(None)) {
            return refuse(
                "B-splines are fitted to one net, so they have no coefficients; use `convert`",
            );
        }
        let (scheme, polygon) = self.parameters.scheme(&self.scheme)?;
        let polygon =
            self.target.fitted(&scheme, &polygon, &self.parameters.domain)?.unwrap_or(polygon);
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
    nurbs: NurbsArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Convert {
    pub fn run(mut self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &self.input.paths())?;
        let document = working("reading", || read_document(&self.input.file))?;
        self.target.to = self.nurbs.goal(self.target.to)?;
        let is_open = self.target.to.is_none();
        let is_held = output.is_bv()
            && document.write(&mut std::io::sink(), Format::Bv, &Default::default()).is_ok();
        if is_open && self.input.is_plain() && (is_held || matches!(document, Document::Nurbs(_))) {
            return output.write(terminal, &document);
        }
        if is_open && output.is_bv() {
            self.target.to = Some(Goal(Some(Target::Quads)));
        }
        let is_nurbs = self.target.to == Some(Goal(None));
        let patches = match document.patches() {
            Ok(patches) if patches.len() > 1 && self.input.is_plain() => patches,
            _ => {
                let patch = match self.input.domain.rotate {
                    Some(Rotation::Best) => self.calmest(&self.input.select(&document)?)?,
                    _ => self.input.place(&document)?,
                };
                let fitted = if is_nurbs {
                    None
                } else {
                    self.target.fitted(patch.scheme(), patch.polygon(), &self.input.domain)?
                };
                vec![
                    fitted
                        .map_or_else(|| Ok(patch.clone()), |polygon| patch.with_polygon(polygon))?,
                ]
            }
        };
        let converted = if is_nurbs {
            self.nurbs.document(patches, Goal(None))?
        } else if is_open && output.is_cad() && self.target.to_polygon.is_none() {
            let (converted, note) =
                working("converting", || Document::for_cad(patches, &[Target::Tensor]))?;
            if matches!(converted, Document::Nurbs(_)) {
                tell(format!("note: {note}"));
            }
            converted
        } else {
            let all =
                working("converting", || Surface::new(patches)?.convert(self.target.options()))?;
            <[_; 1]>::try_from(all)
                .map_or_else(Document::Conversions, |[only]| Document::Conversion(only))
        };
        output.write(terminal, &converted)
    }

    fn calmest(&self, patch: &Patch) -> Result<Patch> {
        if self.target.to.is_some_and(|goal| goal.0 != Some(Target::Tensor)) {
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
