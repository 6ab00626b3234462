//! What a patch can be converted to, and how large the result will be.

use std::fmt;
use std::str::FromStr;

use crate::domain::{Chart, Polygon};
use crate::error::{excerpt, invalid};
use crate::number::{Field, Number};
use crate::poly::index;
use crate::scheme::{Domain, Scheme};
use crate::{Error, Result, limits};

/// The kind of patch that a conversion gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// `tensor`: one rational tensor product patch over the unit square, trimmed to the domain.
    /// For a triangular Warren patch it is that paper's transformation 6, which needs no trim.
    #[default]
    Tensor,
    /// `quads`: one whole rational tensor product patch for each corner. A Warren patch gives
    /// the pieces of that paper's section 3.2: a triangle at each vertex, and the middle.
    Quads,
    /// `triangle`: one rational Bézier triangle around the domain.
    Triangle,
    /// `spatch:N`: one S-patch over the inscribed N-gon (Loop and DeRose, Claim 6.4).
    SPatch(usize),
}

/// How to convert. A [`Target`] alone turns into the default options for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// The kind of patch wanted.
    pub target: Target,
    /// For [`Target::SPatch`] and [`Target::Triangle`]: the regular polygon of the (u, v) plane
    /// to use in place of the default one.
    pub polygon: Option<Polygon>,
    /// A result estimated to be larger is refused; [`limits::RESULT_MEGABYTES`] by default.
    pub max_megabytes: usize,
}

impl From<Target> for ConvertOptions {
    fn from(target: Target) -> Self {
        Self { target, polygon: None, max_megabytes: limits::RESULT_MEGABYTES }
    }
}

/// The triangle around a polygon with sides along u, along v and along u + v = constant.
fn enclosing_triangle(polygon: &Polygon) -> Result<Polygon> {
    let [left, bottom] = [0, 1].map(|c| polygon.range(|v| v[c].clone()).0);
    let reach = polygon.range(|v| Number::total(v)).1;
    Polygon::new(&[
        [left.clone(), bottom.clone()],
        [reach.minus(&bottom), bottom],
        [left.clone(), reach.minus(&left)],
    ])
}

impl ConvertOptions {
    /// The polygon of a simplex target.
    fn target_polygon(&self, domain: &Polygon) -> Result<Option<Polygon>> {
        let sides = match self.target {
            Target::Triangle => 3,
            Target::SPatch(sides) => sides,
            _ if self.polygon.is_some() => {
                return Err(invalid!("the target `{}` takes no polygon", self.target));
            }
            _ => return Ok(None),
        };
        Ok(Some(match &self.polygon {
            Some(polygon) if polygon.sides() == sides && polygon.is_regular() => polygon.clone(),
            Some(_) => {
                return Err(invalid!(
                    "the target `{}` needs an affinely regular polygon with {sides} sides",
                    self.target
                ));
            }
            None if domain.sides() == sides && domain.is_regular() => domain.clone(),
            None if self.target == Target::Triangle => enclosing_triangle(domain)?,
            None => Polygon::inscribed(sides)?,
        }))
    }

    /// The field of the result.
    pub(crate) fn field(&self, domain: &Polygon) -> Result<Field> {
        self.target_polygon(domain)?
            .map_or(Ok(domain.field()), |polygon| domain.field().common(polygon.field()))
    }

    /// The charts of a domain that is written in the result's field. `whole` is the scheme,
    /// unless the domain is a trim.
    pub(crate) fn charts(&self, domain: &Polygon, whole: Option<&Scheme>) -> Result<Vec<Chart>> {
        if let Some(polygon) = self.target_polygon(domain)? {
            return Ok(vec![Chart::simplex(domain, polygon.written_in(domain.field()))]);
        }
        if self.target == Target::Quads {
            let pieces = whole.and_then(|scheme| scheme.piece_charts(domain));
            let corner = |vertex| Chart::corner(domain, vertex);
            return pieces.unwrap_or_else(|| domain.indices().map(corner).collect());
        }
        let chart = whole.and_then(|scheme| scheme.whole_chart(domain));
        Ok(vec![chart.transpose()?.unwrap_or_else(|| Chart::square(domain))])
    }

    /// The image of a scheme's own polygon in the unit square, if the target needs that.
    pub(crate) fn fitted(&self, scheme: &Scheme, polygon: &Polygon) -> Option<Polygon> {
        let moves = self.target == Target::Tensor && matches!(scheme.domain(), Domain::Own(_));
        moves.then(|| polygon.within_unit_square()).filter(|fitted| fitted != polygon)
    }

    /// Roughly the bytes of a result of a total degree, with `columns` numbers at each control point, which are
    /// computed from numbers of `input_bits` bits.
    pub(crate) fn estimate(
        &self,
        degree: usize,
        domain: &Polygon,
        columns: usize,
        input_bits: usize,
    ) -> Result<usize> {
        limits::check("the degree of the result", degree, limits::POLYNOMIAL_DEGREE)?;
        let points = match self.target {
            Target::Tensor => (degree + 1).pow(2),
            Target::Quads => (degree + 1).pow(2) * domain.sides(),
            Target::Triangle => index::count(3, degree),
            Target::SPatch(sides) => index::count(sides.max(1), degree),
        };
        // A numerator and a denominator in decimal, each growing by a few bits a degree.
        let vertex_bits = domain.vertices().iter().flatten().map(Number::bits).max().unwrap_or(0);
        let bytes = 4 + (degree * vertex_bits.max(3) + input_bits) * 6 / 10;
        let factors = [columns, self.field(domain)?.degree(), bytes];
        Ok(factors.into_iter().fold(points, usize::saturating_mul))
    }

    pub(crate) fn check_size(&self, bytes: usize) -> Result<()> {
        let megabytes = if bytes == usize::MAX { bytes } else { bytes / 1_000_000 };
        let what = "the estimated size of the result in megabytes";
        limits::check(what, megabytes, self.max_megabytes).map_err(|limit| {
            Error::Limit(format!("{limit}; raise it with ‹max-megabytes› if memory allows"))
        })
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match (name, name.strip_prefix("spatch:")) {
            ("tensor", _) => Ok(Self::Tensor),
            ("quads", _) => Ok(Self::Quads),
            ("triangle", _) => Ok(Self::Triangle),
            ("nurbs", _) => Err(invalid!("`nurbs` approximates one net, so it is no exact target")),
            (_, Some(sides)) => sides
                .parse()
                .map(Self::SPatch)
                .map_err(|_| invalid!("`{}` is not a number of sides", excerpt(sides))),
            _ => Err(Error::unknown("target", name, ["tensor", "quads", "triangle", "spatch:N"])),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tensor => f.write_str("tensor"),
            Self::Quads => f.write_str("quads"),
            Self::Triangle => f.write_str("triangle"),
            Self::SPatch(sides) => write!(f, "spatch:{sides}"),
        }
    }
}
