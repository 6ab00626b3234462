//! Conversions and their coefficients.

use std::borrow::Cow;
use std::str::FromStr;

use clap::Args;

use super::{Domain, Listener, PatchRequest, Rotation, SchemeName, SchemeRequest};
use crate::basis::{Basis, MatrixOptions};
use crate::domain::Parameter;
use crate::error::{ensure, invalid};
use crate::format::{Document, Format};
use crate::{
    ConvertOptions, Error, NurbsOptions, Patch, Polygon, Rational, Result, Scheme, Surface, Target,
    limits,
};

/// What to convert to.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Exact(Target),
    Nurbs,
}

impl FromStr for Goal {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        if name == "nurbs" { Ok(Self::Nurbs) } else { name.parse().map(Self::Exact) }
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "B-splines")]
pub struct FitOptions {
    /// The largest distance, which is proved [default: 1e-5 of the net's diagonal]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub tolerance: Option<Rational>,
    /// The widest angle between normals on edges and seams, which is sampled [default: 0.1]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    pub angle: Option<f64>,
    /// The B-splines' degree, from 3 up [default: 5]
    #[arg(long, value_name = "P")]
    pub nurbs_degree: Option<usize>,
}

impl FitOptions {
    /// The goal, which these options imply if none is named.
    pub(super) fn goal(&self, to: Option<Goal>) -> Result<Option<Goal>> {
        match to {
            _ if *self == Self::default() => Ok(to),
            Some(Goal::Exact(target)) => Err(invalid!(
                "`{target}` is exact; ‹tolerance›, ‹angle› and ‹nurbs-degree› go with ‹to nurbs›"
            )),
            _ => Ok(Some(Goal::Nurbs)),
        }
    }

    pub(super) fn options(&self) -> NurbsOptions {
        let NurbsOptions { angle, degree, .. } = NurbsOptions::default();
        let (angle, degree) = (self.angle.unwrap_or(angle), self.nurbs_degree.unwrap_or(degree));
        NurbsOptions { tolerance: self.tolerance.clone(), angle, degree }
    }

    pub(super) fn convert(
        &self,
        surface: &Surface,
        goal: Goal,
        listener: &dyn Listener,
    ) -> Result<Document> {
        listener.working("converting", || match goal {
            Goal::Nurbs => surface.to_nurbs(&self.options()).map(Document::Nurbs),
            Goal::Exact(target) => converted(surface, target.into()),
        })
    }
}

fn converted(surface: &Surface, options: ConvertOptions) -> Result<Document> {
    let only = <[_; 1]>::try_from(surface.convert(options)?);
    Ok(only.map_or_else(Document::Conversions, |[only]| Document::Conversion(only)))
}

#[derive(Args)]
pub struct ExactOptions {
    /// What to convert to: tensor, quads, triangle or spatch:N; a net also to nurbs [default: tensor, or
    /// nurbs if a CAD system would refuse that]
    #[arg(long, value_name = "TARGET")]
    pub to: Option<Goal>,
    /// The regular polygon of a triangle or spatch:N target, in the source's (u, v) plane
    #[arg(long, allow_hyphen_values = true, value_name = "VERTICES")]
    pub to_polygon: Option<Polygon>,
    /// Refuse a result that is estimated to be larger
    #[arg(long, default_value_t = limits::RESULT_MEGABYTES, value_name = "MB")]
    pub max_megabytes: usize,
}

impl From<Option<Goal>> for ExactOptions {
    fn from(to: Option<Goal>) -> Self {
        Self { to, to_polygon: None, max_megabytes: limits::RESULT_MEGABYTES }
    }
}

impl ExactOptions {
    fn options(&self, target: Target) -> ConvertOptions {
        ConvertOptions {
            target,
            polygon: self.to_polygon.clone(),
            max_megabytes: self.max_megabytes,
        }
    }
}

/// A tensor product patch lives on the unit square, so a chosen polygon moves into it.
fn scaled(
    scheme: &Scheme,
    polygon: &Polygon,
    domain: &Domain,
    listener: &dyn Listener,
) -> Result<Option<Polygon>> {
    let is_scaled = domain.polygon.is_some() && !domain.keeps_size;
    let scaled = is_scaled.then(|| scheme.within_unit_square(polygon)).transpose()?;
    Ok(scaled.filter(|scaled| scaled != polygon).inspect(|_| {
        listener.note("the polygon was scaled into the unit square; the result's \"domain\" has its new vertices");
    }))
}

#[derive(Args)]
pub struct CoefficientsRequest {
    /// A .scheme file, or spatch, gregory, gregory-h, gregory-g2, kato, gb, gb-g2, midpoint, coons, c0-coons, toric,
    /// warren, tpatch, shk, sabin or tensor
    pub scheme: SchemeName,
    #[command(flatten)]
    pub exact: ExactOptions,
    /// A name that stays symbolic, in the polygon, in the options, or as a scheme file's `param`
    #[arg(long = "param", value_name = "NAME[=A..B]")]
    pub parameters: Vec<Parameter>,
    #[command(flatten)]
    pub case: SchemeRequest,
}

impl CoefficientsRequest {
    /// A table, which is symbolic if there is a parameter or a formula.
    pub fn run(&self, listener: &dyn Listener) -> Result<Document> {
        let Goal::Exact(target) = self.exact.to.unwrap_or(Goal::Exact(Target::Tensor)) else {
            return Err(invalid!(
                "B-splines are fitted to one net, so they have no coefficients; use `convert`"
            ));
        };
        let (options, open) = self.case.options.parted();
        let (domain, sides, vertices) = self.case.domain.parted(self.case.sides)?;
        let case = SchemeRequest { options, domain, sides, ..self.case.clone() };
        let (scheme, mut polygon) = case.resolve(&self.scheme, listener)?;
        if target == Target::Tensor {
            polygon = scaled(&scheme, &polygon, &case.domain, listener)?.unwrap_or(polygon);
        }
        let (to, parameters) = (self.exact.options(target), self.parameters.clone());
        listener.working("computing the coefficients", || {
            if parameters.is_empty() && open.0.is_empty() && vertices.is_none() {
                return scheme.coefficients(&polygon, to).map(Document::Table);
            }
            let polygon = vertices.is_none().then_some(polygon);
            let options =
                MatrixOptions { polygon, vertices, parameters, ..MatrixOptions::default() };
            Basis::of_open_scheme(scheme, open)?
                .coefficients(&options, to)
                .map(Document::SymbolicTable)
        })
    }
}

#[derive(Args)]
pub struct ConvertRequest {
    #[command(flatten)]
    pub exact: ExactOptions,
    #[command(flatten)]
    pub input: PatchRequest,
    #[command(flatten)]
    pub fit: FitOptions,
    /// As in Python, where a patch may have got its polygon in an earlier step: note one that is not scaled.
    #[arg(skip)]
    pub notes_unscaled: bool,
}

impl ConvertRequest {
    /// Without a goal, the result is one that the `format` of its destination can hold.
    pub fn run(
        &self,
        document: &Document,
        format: Option<Format>,
        listener: &dyn Listener,
    ) -> Result<Document> {
        let (asked, is_bv) = (self.fit.goal(self.exact.to)?, format == Some(Format::Bv));
        let is_held = || {
            is_bv && document.write(&mut std::io::sink(), Format::Bv, &Default::default()).is_ok()
        };
        if asked.is_none()
            && self.input.is_plain()
            && (matches!(document, Document::Nurbs(_)) || is_held())
        {
            return Ok(document.clone());
        }
        let goal = asked.unwrap_or(Goal::Exact(if is_bv { Target::Quads } else { Target::Tensor }));
        if goal == Goal::Nurbs && self.exact.to_polygon.is_some() {
            listener.note("B-splines have no target polygon, so ‹to-polygon› has no effect");
        }
        let surface = match document.surface() {
            Ok(surface) if surface.patches().len() > 1 && self.input.is_plain() => surface,
            _ => Cow::Owned(Surface::new(vec![self.patch(document, goal, listener)?])?),
        };
        let Goal::Exact(target) = goal else {
            return self.fit.convert(&surface, goal, listener);
        };
        if asked.is_none() && format.is_some_and(Format::is_cad) && self.exact.to_polygon.is_none()
        {
            let (converted, note) = listener
                .working("converting", || Document::surface_for_cad(&surface, &[target]))?;
            listener.notes(matches!(converted, Document::Nurbs(_)).then_some(note));
            return Ok(converted);
        }
        listener.working("converting", || converted(&surface, self.exact.options(target)))
    }

    fn patch(&self, document: &Document, goal: Goal, listener: &dyn Listener) -> Result<Patch> {
        let (domain, is_tensor) = (&self.input.domain, goal == Goal::Exact(Target::Tensor));
        let patch = if matches!(domain.rotate, Some(Rotation::Best)) {
            let patch = self.input.select(document, listener)?;
            ensure!(
                is_tensor,
                "‹rotate best› ranks tensor product nets, so it goes with ‹to tensor›"
            );
            self.calmest(&patch, listener)?
        } else {
            self.input.patch(document, listener)?
        };
        let polygon = patch.polygon();
        if self.notes_unscaled
            && is_tensor
            && !domain.is_given()
            && polygon.within_unit_square() != *polygon
            && patch.scheme().polygon()? != *polygon
        {
            listener.note("the patch's polygon reaches past the unit square, and is kept; give it as ‹polygon› to have it scaled");
        }
        match is_tensor
            .then(|| scaled(patch.scheme(), patch.polygon(), domain, listener))
            .transpose()?
            .flatten()
        {
            Some(polygon) => patch.with_polygon(polygon),
            None => Ok(patch),
        }
    }

    fn calmest(&self, patch: &Patch, listener: &dyn Listener) -> Result<Patch> {
        let domain = &self.input.domain;
        let patch =
            patch.with_polygon(domain.base(patch.scheme().sides, Some(patch.polygon()))?)?;
        let place = |turned| match domain.polygon {
            Some(_) => Polygon::within_unit_square(&turned),
            None => domain.place(turned),
        };
        let ranking = listener.working("trying rotations", || {
            patch.rank_rotations(place, self.exact.max_megabytes)
        })?;
        let ((best, least), (worst, most)) = (&ranking[0], &ranking[ranking.len() - 1]);
        listener.remark(&format!(
            "the calmest of {} rotations is ‹rotate› {best}, with roughness {least:.4e}; the roughest, {worst}, has {most:.4e}",
            ranking.len()
        ));
        patch.with_polygon(domain.place(patch.polygon().rotated(best)?))
    }
}
