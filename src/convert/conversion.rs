//! The conversion of one patch.

use std::borrow::Cow;

use smallvec::smallvec;

use super::{ConvertOptions, Target, WeightRange};
use crate::domain::{Chart, Compact, Placement, Polygon};
use crate::number::{Field, Number};
use crate::patch::Patch;
use crate::poly::{Bezier, Factor, Polynomial, Product};
use crate::scheme::Scheme;
use crate::{Result, parallel};

/// A patch converted exactly: the same surface as rational Bézier patches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The scheme of the patch that was converted.
    pub source: Scheme,
    /// What it was converted to.
    pub target: Target,
    /// Its domain, over the field of the result: the trim loop of a trimmed piece.
    pub domain: Polygon,
    /// One piece, or several for [`Target::Quads`].
    pub pieces: Vec<Piece>,
    /// The range and the signs of all pieces' weights.
    pub weights: WeightRange,
    /// The sides of the source that are creases of its surface.
    pub(crate) creases: Vec<usize>,
    /// The component of that surface that the source lies in.
    pub(crate) component: usize,
}

/// Two conversions are equal whatever surfaces their sources were parts of.
impl PartialEq for Conversion {
    fn eq(&self, other: &Self) -> bool {
        (&self.source, self.target, &self.domain, &self.pieces)
            == (&other.source, other.target, &other.domain, &other.pieces)
    }
}

/// One patch of a [`Conversion`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The homogeneous control net: a tensor product, or the Bézier simplex of an S-patch.
    pub net: Bezier,
    /// Where it lies in the source's domain.
    pub placement: Placement,
}

/// What the conversions of all patches of one scheme on one domain have in common.
pub(crate) struct Plan {
    target: Target,
    /// The polygon that a patch moves to first, if any.
    fitted: Option<Polygon>,
    domain: Polygon,
    charts: Vec<Chart>,
    /// Under each chart the blending functions, if they are polynomials and were asked for.
    blends: Option<Vec<Vec<Factor>>>,
}

impl Plan {
    pub(crate) fn new(patch: &Patch, options: &ConvertOptions) -> Result<Self> {
        let fitted =
            options.fitted(patch.scheme(), patch.polygon()).filter(|_| !patch.is_trimmed());
        let moved = fitted.clone().map(|polygon| patch.with_polygon(polygon)).transpose()?;
        let patch = moved.as_ref().unwrap_or(patch);
        patch.scheme().check_unity(patch.polygon(), "a conversion")?;
        let domain = patch.domain().written_in(options.field(patch.domain())?);
        options.check_size(patch.estimated_bytes(options)?)?;
        let charts = options.charts(&domain, (!patch.is_trimmed()).then(|| patch.scheme()))?;
        Ok(Self { target: options.target, fitted, domain, charts, blends: None })
    }

    /// This plan for many nets with unit weights. Where blending functions have a denominator, a
    /// net may cancel some of it, so each is still worked out alone.
    pub(crate) fn for_many(self, patch: &Patch) -> Result<Self> {
        let (field, one) = (self.domain.field(), Polynomial::scalar(&Number::one()));
        let formulas = patch.scheme().blends(self.fitted.as_ref().unwrap_or(patch.polygon()))?;
        let mut blends = Vec::new();
        for chart in &self.charts {
            let cleared = chart.cleared(field, &formulas)?;
            if cleared[0] != one {
                return Ok(self);
            }
            let factor = |blend: &Polynomial| Factor::new(blend.clone(), field, 2);
            blends.push(cleared[1..].iter().map(factor).collect());
        }
        Ok(Self { blends: Some(blends), ..self })
    }

    pub(crate) fn convert(&self, patch: &Patch) -> Result<Conversion> {
        let moved = self.fitted.clone().map(|polygon| patch.with_polygon(polygon)).transpose()?;
        let (patch, field) = (moved.as_ref().unwrap_or(patch), self.domain.field());
        let piece = |(k, chart): (usize, &Chart)| {
            let Some(blends) = &self.blends else { return patch.under(chart, field) };
            let scale = &Number::one();
            let term = |(point, blend): (&Vec<Number>, _)| Product {
                scale,
                operand: Cow::Owned(Polynomial::constant(point)),
                factors: smallvec![blend],
            };
            let terms: Vec<_> = patch.points().iter().zip(&blends[k]).map(term).collect();
            Piece::new(&Polynomial::sum_of_products(&terms, field, 2), chart)
        };
        let pieces = parallel::try_map(self.charts.iter().enumerate(), piece)?;
        Ok(Conversion::new(patch.scheme().clone(), self.target, self.domain.clone(), pieces))
    }
}

impl Piece {
    /// From homogeneous coordinates in a chart's working variables.
    fn new(homogeneous: &Polynomial, chart: &Chart) -> Result<Self> {
        let degrees = chart.degrees(std::slice::from_ref(homogeneous));
        let net = chart.bernstein(homogeneous, &degrees)?.into_rational()?;
        Ok(Self { net, placement: chart.placement()? })
    }
}

impl Patch {
    /// Returns the same surface as patches of the target's kind, over a field that holds the
    /// polygons of both. Fails if the result would pass a [limit](crate::limits).
    ///
    /// ```
    /// use polypatch::{Target, examples};
    /// let conversion = examples::patch("five-sided-hole")?.convert(Target::Tensor)?;
    /// assert_eq!(conversion.pieces[0].net.degrees(), [21, 21]);
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn convert(&self, options: impl Into<ConvertOptions>) -> Result<Conversion> {
        Plan::new(self, &options.into())?.convert(self)
    }

    pub(crate) fn estimated_bytes(&self, options: &ConvertOptions) -> Result<usize> {
        let bits = self.points().iter().flatten().map(Number::bits).max().unwrap_or(0);
        let degree = self.scheme().facts(self.polygon())?.degree_bound;
        options.estimate(degree, self.domain(), self.dimension() + 1, bits)
    }

    /// This patch under one chart, over a field that holds both.
    pub(crate) fn under(&self, chart: &Chart, field: Field) -> Result<Piece> {
        let is_plain = !self.is_trimmed()
            && self.scheme().facts(self.polygon())?.is_portable()
            && self.points().iter().flatten().all(Number::is_rational);
        let homogeneous = match Compact::of(self.polygon(), chart)?.filter(|_| is_plain) {
            Some(compact) => {
                let mut functions = compact.chart.functions(compact.polygon.field())?;
                let inside = compact.chart.inside();
                let small = self.cleared_over(&compact.polygon, &mut functions, inside)?;
                compact.restored(&small, field)
            }
            None => self.cleared_under(chart, field)?,
        };
        // A net whose weights are all negative is the same surface as its opposite.
        let is_opposite = !self.points().iter().any(|point| point[self.dimension()].is_positive());
        Piece::new(&if is_opposite { -&homogeneous } else { homogeneous }, chart)
    }
}

impl Scheme {
    /// The conversion of one scalar net with unit weights and no pattern. It has the degrees and
    /// the weights of the coefficient table, at a small part of the cost.
    pub(crate) fn outline(&self, polygon: &Polygon, target: Target) -> Result<Conversion> {
        let values: Vec<_> =
            Number::patternless().take(self.labels()?.len()).map(|x| vec![x]).collect();
        Patch::new(self.clone(), polygon.clone(), &values)?.convert(target)
    }
}

impl Conversion {
    pub(crate) fn new(source: Scheme, target: Target, domain: Polygon, pieces: Vec<Piece>) -> Self {
        let weights = WeightRange::of(pieces.iter().map(|piece| &piece.net));
        Self { source, target, domain, pieces, weights, creases: Vec::new(), component: 0 }
    }

    /// Returns the field of the result.
    pub fn field(&self) -> Field {
        self.domain.field()
    }

    /// The pieces that lie along a side of the source, each with its own side there.
    pub(crate) fn along(&self, side: usize) -> Vec<(usize, usize)> {
        match self.pieces.len() {
            0 | 1 => vec![(0, side)],
            // A corner's piece leaves its vertex along its side 1, and arrives there along its side 0.
            count => vec![((side + count - 1) % count, 1), (side, 0)],
        }
    }

    /// Returns the pieces as patches. One that keeps the source's (u, v) is trimmed to its domain.
    pub fn patches(&self) -> Result<Vec<Patch>> {
        let patch = |Piece { net, placement }: &Piece| match placement {
            Placement::Trimmed => {
                Patch::from_bezier(net, Polygon::unit_square())?.trimmed(self.domain.clone())
            }
            Placement::Chart(_) => Patch::from_bezier(net, Polygon::unit_square()),
            Placement::Polygon(polygon) => {
                Patch::from_bezier(net, polygon.clone())?.trimmed(self.domain.clone())
            }
        };
        self.pieces.iter().map(patch).collect()
    }
}
