//! The conversion of one patch.

use rayon::prelude::*;

use super::{ConvertOptions, Target, WeightRange};
use crate::Result;
use crate::domain::{Chart, Compact, Placement, Polygon};
use crate::number::{Field, Number};
use crate::poly::Bezier;
use crate::scheme::{Patch, Scheme};

/// A patch converted exactly: the same surface as rational Bézier patches.
#[derive(Clone, Debug, PartialEq)]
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
        let options = options.into();
        if let Some(fitted) =
            options.fitted(self.scheme(), self.polygon()).filter(|_| !self.is_trimmed())
        {
            return self.with_polygon(fitted)?.convert(options);
        }
        self.scheme().check_unity(self.polygon(), "a conversion")?;
        let field = options.field(self.domain())?;
        let domain = self.domain().written_in(field);
        options.check_size(self.estimated_bytes(&options)?)?;
        let charts = options.charts(&domain, (!self.is_trimmed()).then(|| self.scheme()))?;
        let pieces =
            charts.par_iter().map(|chart| self.under(chart, field)).collect::<Result<_>>()?;
        Ok(Conversion::new(self.scheme().clone(), options.target, domain, pieces))
    }

    pub(crate) fn estimated_bytes(&self, options: &ConvertOptions) -> Result<usize> {
        let bits = self.points().iter().flatten().map(Number::bits).max().unwrap_or(0);
        options.estimate(
            self.scheme().facts(self.polygon())?.degree_bound,
            self.domain(),
            self.dimension() + 1,
            bits,
        )
    }

    /// This patch under one chart, over a field that holds both.
    pub(crate) fn under(&self, chart: &Chart, field: Field) -> Result<Piece> {
        let is_plain = !self.is_trimmed()
            && self.scheme().facts(self.polygon())?.is_portable()
            && self.points().iter().flatten().all(Number::is_rational);
        let homogeneous = match Compact::of(self.polygon(), chart)?.filter(|_| is_plain) {
            Some(compact) => {
                let mut functions = compact.chart.functions(compact.polygon.field())?;
                compact.restored(
                    &self.cleared_over(&compact.polygon, &mut functions, compact.chart.inside())?,
                    field,
                )
            }
            None => self.cleared_under(chart, field)?,
        };
        // A net whose weights are all negative is the same surface as its opposite.
        let is_opposite = !self.points().iter().any(|point| point[self.dimension()].is_positive());
        let homogeneous = if is_opposite { -&homogeneous } else { homogeneous };
        let degrees = chart.degrees(std::slice::from_ref(&homogeneous));
        Ok(Piece {
            net: chart.bernstein(&homogeneous, &degrees)?.into_rational()?,
            placement: chart.placement()?,
        })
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
        let weights = WeightRange::of(pieces.iter().map(|piece| piece.net.weights()));
        Self { source, target, domain, pieces, weights }
    }

    /// Returns the field of the result.
    pub fn field(&self) -> Field {
        self.domain.field()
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
