//! Conversion coefficients: the conversion of all control nets of a scheme at once.

use itertools::Itertools;

use super::{ConvertOptions, Target, WeightRange};
use crate::domain::{Chart, Compact, Placement, Polygon};
use crate::expr::Expr;
use crate::number::Field;
use crate::poly::{Bezier, Polynomial};
use crate::scheme::{Label, Scheme};
use crate::{Result, parallel};

/// The exact linear map from a scheme's control points to a target's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The scheme that is converted.
    pub scheme: Scheme,
    /// What it is converted to.
    pub target: Target,
    /// Its domain, over the field of the table.
    pub domain: Polygon,
    /// Its control points, in the order of each piece's blends.
    pub labels: Vec<Label>,
    /// One piece, or several for [`Target::Quads`].
    pub pieces: Vec<TablePiece>,
    /// The range and the signs of all pieces' weights.
    pub weights: WeightRange,
}

/// The coefficients of one patch of a [`Table`].
///
/// Its homogeneous control point at some index is Σ_k `blends[k]` · (w_k P_k, w_k), with each
/// blend's control value at that index.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TablePiece {
    /// The sum of the blends: the patch's weights if all w_k are 1.
    pub weights: Bezier,
    /// The numerator of each control point's blending function.
    pub blends: Vec<Bezier>,
    /// Where the patch lies in the scheme's domain.
    pub placement: Placement,
}

impl Scheme {
    /// Returns the conversion coefficients over a polygon. Fails if the scheme is not defined
    /// there, or the table would pass a [limit](crate::limits).
    ///
    /// ```
    /// use polypatch::{Family, Polygon, Scheme, Target};
    /// let table = Scheme::new(Family::SPatch, 4, 2).coefficients(&Polygon::inscribed(4)?, Target::Tensor)?;
    /// // The point [1,0,1,0] makes up half of the biquadratic patch's middle point.
    /// assert_eq!(table.labels[2].to_string(), "[1,0,1,0]");
    /// assert_eq!(table.pieces[0].blends[2].points()[4][0].to_string(), "1/2");
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn coefficients(
        &self,
        polygon: &Polygon,
        options: impl Into<ConvertOptions>,
    ) -> Result<Table> {
        let (options, labels) = (options.into(), self.labels()?);
        self.check_polygon(polygon)?;
        self.check_unity(polygon, "a table")?;
        let facts = self.facts(polygon)?;
        let polygon =
            options.fitted(self, polygon).as_ref().unwrap_or(polygon).sharing_field(facts.field)?;
        let domain = polygon.written_in(options.field(&polygon)?);
        let bytes = options.estimate(facts.degree_bound, &domain, labels.len() + 1, 0)?;
        options.check_size(bytes)?;
        let (charts, field) = (options.charts(&domain, Some(self))?, domain.field());
        let compact = Compact::of(&domain, &charts[0])?.filter(|_| facts.is_portable());
        let pieces = if let Some(compact) = compact {
            let small =
                compact.chart.cleared(compact.polygon.field(), &self.blends(&compact.polygon)?)?;
            let restored = parallel::map(small, |p| compact.restored(&p, field));
            vec![TablePiece::of_cleared(restored, &charts[0])?]
        } else {
            let blends = self.blends(&domain)?;
            let piece = |chart| TablePiece::new(&blends, chart, field);
            match self.turned_labels(&labels).filter(|_| charts.len() > 1 && domain.is_regular()) {
                Some(turned) => piece(&charts[0])?.all_round(&charts[1..], &turned)?,
                None => parallel::try_map(&charts, piece)?,
            }
        };
        Ok(Table::new(self.clone(), options.target, domain, labels, pieces))
    }
}

impl TablePiece {
    /// Blending functions that sum to 1, under one chart.
    pub(crate) fn new(blends: &[Expr], chart: &Chart, field: Field) -> Result<Self> {
        Self::of_cleared(chart.cleared(field, blends)?, chart)
    }

    /// From the common denominator and then the numerators, in the chart's working variables.
    fn of_cleared(polynomials: Vec<Polynomial>, chart: &Chart) -> Result<Self> {
        let degrees = chart.degrees(&polynomials);
        let mut blends = parallel::try_map(polynomials, |p| chart.bernstein(&p, &degrees))?;
        Ok(Self { weights: blends.remove(0), blends, placement: chart.placement()? })
    }

    /// This piece and those of the following corners. Turning a regular polygon by one side takes
    /// each corner's chart to the next, and each blend to that of the `turned` label.
    fn all_round(self, charts: &[Chart], turned: &[usize]) -> Result<Vec<Self>> {
        let mut pieces = vec![self];
        for chart in charts {
            let Self { weights, blends, .. } = &pieces[pieces.len() - 1];
            let moved = turned.iter().zip(blends).sorted_by_key(|(to, _)| **to);
            let blends = moved.map(|(_, blend)| blend.clone()).collect();
            pieces.push(Self { weights: weights.clone(), blends, placement: chart.placement()? });
        }
        Ok(pieces)
    }
}

impl Table {
    pub(crate) fn new(
        scheme: Scheme,
        target: Target,
        domain: Polygon,
        labels: Vec<Label>,
        pieces: Vec<TablePiece>,
    ) -> Self {
        let weights = WeightRange::of(pieces.iter().map(|piece| &piece.weights));
        Self { scheme, target, domain, labels, pieces, weights }
    }

    /// Returns the field of the coefficients.
    pub fn field(&self) -> Field {
        self.domain.field()
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::Family;

    #[test]
    fn tables_from_the_small_field_are_those_of_the_large_one() -> Result<()> {
        for (family, sides) in [Family::SPatch, Family::Gregory, Family::Gb, Family::Shk]
            .into_iter()
            .cartesian_product(5..=7)
        {
            let (scheme, polygon) = (Scheme::new(family, sides, 2), Polygon::inscribed(sides)?);
            let chart = Chart::square(&polygon);
            assert!(Compact::of(&polygon, &chart)?.is_some());
            let plain = TablePiece::new(&scheme.blends(&polygon)?, &chart, polygon.field())?;
            assert!(scheme.coefficients(&polygon, Target::Tensor)?.pieces == [plain], "{scheme}");
        }
        Ok(())
    }

    #[test]
    fn pieces_by_symmetry_are_those_computed_one_by_one() -> Result<()> {
        use Family::{Gb, Gregory, GregoryH, Kato, SPatch};
        for (family, sides) in
            [SPatch, Gregory, GregoryH, Kato, Gb].into_iter().cartesian_product(3..=6)
        {
            let scheme = Scheme::new(family, sides, if family == SPatch { 2 } else { 3 });
            let table = scheme.coefficients(&Polygon::affine(sides)?, Target::Quads)?;
            assert!(scheme.turned_labels(&table.labels).is_some());
            let (blends, chart) = (scheme.blends(&table.domain)?, Chart::corner(&table.domain, 2)?);
            assert!(
                table.pieces[2] == TablePiece::new(&blends, &chart, table.field())?,
                "{scheme}"
            );
            assert!(table.pieces[2].blends != table.pieces[1].blends);
        }
        Ok(())
    }
}
