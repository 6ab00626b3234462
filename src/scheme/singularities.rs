//! Where a scheme's formula divides by zero, and forms of it that doubles can evaluate.

use std::collections::HashMap;

use itertools::Itertools;

use super::Scheme;
use crate::domain::{Coordinates, Point, Polygon, between};
use crate::expr::{Combination, Expr, Functions, Memo, Samples, Variable};
use crate::number::{Field, Number};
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
        // A value that is not zero modulo a prime is not zero.
        let none_is_zero = |mut samples: Samples| {
            self.all.iter().all(|divisor| samples.of(divisor).is_some_and(|value| value[0] != 0))
        };
        let field = Number::common_field(point).and_then(|field| field.common(self.field));
        let samples =
            field.ok().and_then(|field| Samples::at(field, *field.residues(), &[point.to_vec()]));
        !samples.is_some_and(none_is_zero)
            && !self.all.is_empty()
            && Functions::at(self.field, point).is_ok_and(any_is_zero)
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

impl Scheme {
    /// The blending functions, with what is 0/0 along a whole side cancelled.
    pub(crate) fn regular_blends(&self, coordinates: &Coordinates) -> Result<Vec<Expr>> {
        let (blends, polygon) = (self.blends_in(coordinates)?, &coordinates.polygon);
        let field = Expr::common_field(polygon.field(), &blends)?;
        let divisors = Divisors::of(&self.surface(&Coordinates::new(polygon))?, field);
        let is_singular = |i: isize| {
            divisors.vanish_at(&between(
                polygon.vertex(i - 1),
                polygon.vertex(i),
                &Number::ratio(3, 7),
            ))
        };
        if !polygon.indices().any(is_singular) {
            return Ok(blends);
        }
        if coordinates.variables.is_some() {
            let limit = "a formula that is 0/0 along a side is cancelled on one polygon at a time";
            return Err(Error::Limit(limit.into()));
        }
        // Factors are found in numbered variables, so unknowns and roots take the numbers after the parameters.
        let roots = Expr::radicals(&blends);
        let blends = Expr::with_dummies(&blends, &roots);
        let own = (0..2 + coordinates.parameters.len()).map(Variable::nth);
        let variables = own.chain(Expr::variables(&blends)).unique().collect_vec();
        let place = |variable| {
            variables
                .iter()
                .position(|&own| own == variable)
                .map(|k| Expr::variable(Variable::nth(k)))
        };
        let mut functions = Functions::symbolic(field, variables.len())?;
        coordinates
            .lines
            .as_slice()
            .iter()
            .try_for_each(|line| functions.evaluate(line).map(drop))?;
        let cancelled: Vec<_> = Expr::replaced(&blends, place)
            .iter()
            .map(|blend| functions.refactored(blend))
            .try_collect()?;
        Ok(Expr::replaced(&cancelled, |variable| match *variable.entry(&variables)? {
            Variable::Dummy(k) => roots.get(k).cloned(),
            other => Some(Expr::variable(other)),
        }))
    }
}
