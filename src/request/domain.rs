//! The polygon that a request asks for.

use std::str::FromStr;

use clap::Args;

use super::OrFormula;
use crate::domain::{DomainKind, OpenPolygon};
use crate::error::{ensure, invalid};
use crate::{Error, Polygon, Rational, Result, Scheme, SchemeKind};

#[derive(Clone)]
pub enum Rotation {
    Degrees(Rational),
    Best,
}

impl FromStr for Rotation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "best" { Ok(Self::Best) } else { text.parse().map(Self::Degrees) }
    }
}

/// What a number of sides counts. The two differ for a Warren patch.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum SidesOf {
    #[default]
    Surface,
    /// As in studies: the domain's if the scheme has such a one, and otherwise the surface's.
    Domain,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Domain")]
#[group(id = "domain options")]
pub struct Domain {
    /// The regular domain [default: a JSON file's own, else inscribed]
    #[arg(id = "domain", long, value_name = "KIND")]
    pub kind: Option<DomainKind>,
    /// Any convex polygon, counter-clockwise, such as "0,0 4,0 5,3 2,5 -1,2"
    #[arg(long, conflicts_with = "domain", allow_hyphen_values = true, value_name = "VERTICES")]
    pub polygon: Option<OrFormula<Polygon>>,
    /// Turn the domain by an exact angle in degrees; `convert` also takes `best`
    #[arg(long, allow_hyphen_values = true, value_name = "DEGREES")]
    pub rotate: Option<Rotation>,
    #[arg(skip)]
    pub sides_of: SidesOf,
    /// As in Python beside a number of sides: a toric patch does not take `polygon` for its lattice.
    #[arg(skip)]
    pub keeps_lattice: bool,
    /// As in Python for the enlarged polygon: it is not scaled into the unit square.
    #[arg(skip)]
    pub keeps_size: bool,
}

impl Domain {
    pub fn is_given(&self) -> bool {
        self.kind.is_some() || self.polygon.is_some() || self.rotate.is_some()
    }

    fn chosen(&self) -> Result<Option<&Polygon>> {
        self.polygon.as_ref().map(OrFormula::given).transpose()
    }

    /// Vertices that have formulas are set aside, which leaves their number as the `sides`.
    pub(super) fn parted(
        &self,
        sides: Option<usize>,
    ) -> Result<(Self, Option<usize>, Option<String>)> {
        let Some(text) = self.polygon.as_ref().and_then(OrFormula::formula) else {
            return Ok((self.clone(), sides, None));
        };
        ensure!(
            self.kind.is_none() && self.rotate.is_none(),
            "a polygon with formulas is taken as it is, without ‹domain› or ‹rotate›"
        );
        let (count, given) = (OpenPolygon::vertices_in(text)?.len(), sides.unwrap_or_default());
        ensure!(
            sides.is_none_or(|sides| sides == count),
            "the polygon has {count} sides, not {given}"
        );
        Ok((Self { sides_of: SidesOf::Domain, ..Self::default() }, Some(count), Some(text.into())))
    }

    /// The polygon before it is turned or enlarged; `own` stands in if none is asked for.
    pub(super) fn base(&self, sides: usize, own: Option<&Polygon>) -> Result<Polygon> {
        ensure!(
            self.kind.is_none() || self.polygon.is_none(),
            "give ‹domain› or ‹polygon›, not both"
        );
        match (self.chosen()?.or(own.filter(|_| self.kind.is_none())), self.kind) {
            (Some(polygon), _) if polygon.sides() == sides => Ok(polygon.clone()),
            (Some(polygon), _) => {
                Err(invalid!("the polygon has {} sides, not {sides}", polygon.sides()))
            }
            (None, Some(DomainKind::Affine)) => Polygon::affine(sides),
            (None, _) => Polygon::inscribed(sides),
        }
    }

    /// Enlarging comes last, as it depends on how the polygon is turned.
    pub(super) fn place(&self, turned: Polygon) -> Polygon {
        if self.kind == Some(DomainKind::Enlarged) { turned.enlarged() } else { turned }
    }

    pub fn polygon(&self, sides: usize, own: Option<&Polygon>) -> Result<Polygon> {
        let base = self.base(sides, own)?;
        match &self.rotate {
            None => Ok(self.place(base)),
            Some(Rotation::Degrees(degrees)) => Ok(self.place(base.rotated(degrees)?)),
            Some(Rotation::Best) => Err(invalid!(
                "the best rotation depends on a net, so only `convert` finds it; give an angle"
            )),
        }
    }

    /// The polygon of a request with a number of sides, which a chosen polygon makes needless.
    pub fn with_sides(&self, sides: Option<usize>) -> Result<Polygon> {
        let sides = sides.or(self.chosen()?.map(Polygon::sides));
        self.polygon(sides.ok_or_else(|| invalid!("give ‹sides› or ‹polygon›"))?, None)
    }

    /// A kind's scheme and its domain.
    pub fn scheme(
        &self,
        kind: &SchemeKind,
        sides: Option<usize>,
        degree: usize,
    ) -> Result<(Scheme, Polygon)> {
        let of_domain = self.sides_of == SidesOf::Domain;
        let scheme = match (self.chosen()?, sides) {
            (Some(polygon), None) if of_domain => kind.scheme(polygon.sides(), degree),
            (Some(polygon), None) => kind.scheme_on(polygon, degree),
            (_, Some(sides)) if of_domain && kind.scheme(sides, degree).labels().is_ok() => {
                kind.scheme(sides, degree)
            }
            _ => kind.scheme_with_sides(sides, degree)?,
        };
        let polygon = self.polygon(scheme.sides, scheme.polygon().ok().as_ref())?;
        let is_chosen =
            self.polygon.is_some() && !self.keeps_lattice || of_domain && self.is_given();
        Ok((if is_chosen { scheme.kind().scheme_on(&polygon, degree) } else { scheme }, polygon))
    }
}
