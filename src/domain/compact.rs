//! Working in a field of half the degree.
//!
//! An inscribed polygon needs sin α only for its heights. With v scaled by tan(α/2), its side
//! functions have coefficients in Z[2cos α], and no scheme can tell the two polygons apart.

use super::{Chart, Polygon};
use crate::Result;
use crate::number::{Field, Number, Rational};
use crate::poly::Polynomial;

/// A stand-in for an inscribed polygon under [`Chart::square`].
pub(crate) struct Compact {
    pub polygon: Polygon,
    pub chart: Chart,
    /// The stand-in's second working variable over the inscribed polygon's.
    scale: Number,
}

impl Compact {
    /// The stand-in, if there is one and its field is smaller.
    pub(crate) fn of(polygon: &Polygon, chart: &Chart) -> Result<Option<Self>> {
        let sides = polygon.sides();
        if sides < 5
            || sides.is_multiple_of(4)
            || !chart.is_centred()
            || polygon.vertices() != Polygon::inscribed(sides)?.vertices()
        {
            return Ok(None);
        }
        let angle = Rational::new(1, sides)?;
        let height = Number::one().minus(&Number::cos_turns(&angle)?);
        let field = polygon.field();
        let scale = height.lifted(field).over(&Number::sin_turns(&angle)?.lifted(field))?;
        let polygon = Polygon::regular(sides, Field::new(sides as u32)?, |_| Ok(height.clone()))?;
        Ok(Some(Self { chart: Chart::square(&polygon), polygon, scale }))
    }

    /// A polynomial of the stand-in, in the inscribed polygon's working variables and over `field`.
    pub(crate) fn restored(&self, polynomial: &Polynomial, field: Field) -> Polynomial {
        let scale = self.scale.lifted(field);
        let powers = std::iter::successors(Some(Number::one()), |power| Some(power.times(&scale)));
        let powers: Vec<_> = powers.take(polynomial.degrees()[1] + 1).collect();
        let graded = polynomial.graded(&powers, |monomial| monomial[1] as usize);
        if graded.field() == field { graded } else { graded.lifted(field) }
    }
}
