//! Where a scheme's formula divides by zero, and forms of it that doubles can evaluate.

use std::collections::HashMap;

use super::Scheme;
use crate::domain::{Coordinates, Point, Polygon};
use crate::expr::{Combination, Expr, Functions, Memo, Samples};
use crate::number::Field;
use crate::{Error, Result};

/// What a formula divides by, the innermost first.
pub(crate) struct Divisors {
    pub all: Vec<Expr>,
    field: Field,
}

impl Divisors {
    /// `field` holds the formula's constants.
    pub(crate) fn of(formula: &Combination, field: Field) -> Self {
        Self { all: Expr::divisors(formula.factors()), field }
    }

    pub(crate) fn vanish_at(&self, point: &Point) -> bool {
        let any_is_zero = |mut values: Functions| {
            self.all.iter().any(|divisor| match values.evaluate(divisor) {
                Ok(value) => value.is_zero(),
                Err(error) => matches!(error, Error::Undefined(_)),
            })
        };
        !self.all.is_empty() && Functions::at(self.field, point).is_ok_and(any_is_zero)
    }
}

impl Scheme {
    /// The vertices at which the formula is 0/0, or has a pole.
    pub(crate) fn singular_corners(&self, polygon: &Polygon) -> Result<Vec<isize>> {
        self.check_polygon(polygon)?;
        let field = polygon.field().common(self.facts(polygon)?.field)?;
        let divisors = Divisors::of(&self.surface(&Coordinates::new(polygon))?, field);
        Ok(polygon.indices().filter(|&i| divisors.vanish_at(polygon.vertex(i))).collect())
    }

    /// The formula for evaluation in doubles. Wherever a scheme file spells out a coordinate or its
    /// complement, such as 1 - s[i], the form without cancellation takes its place. Values modulo
    /// a prime suggest which form that is, and an expansion confirms it.
    pub(crate) fn stable_surface(&self, coordinates: &Coordinates) -> Result<Combination> {
        let formula = self.surface(coordinates)?;
        if self.program().is_none() {
            return Ok(formula);
        }
        let field = coordinates.polygon.field().common(self.facts(&coordinates.polygon)?.field)?;
        let (mut samples, mut memo, mut known) =
            (Samples::new(field, 1, 3), Memo::default(), HashMap::new());
        for form in coordinates.stable_forms() {
            memo.preset(&form, form.clone());
            if let Some(values) = samples.of(&form) {
                known.entry(values).or_insert(form);
            }
        }
        let mut functions = Functions::symbolic(field, 2)?;
        let mut better = |node: &Expr| {
            let form = known.get(&samples.of(node)?)?;
            functions.evaluate(&(node - form)).ok()?.is_zero().then(|| form.clone())
        };
        formula.try_map(&mut |factor| Ok(factor.rewritten(&mut memo, &mut better)))
    }
}
