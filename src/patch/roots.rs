//! The values of a patch whose formula has roots, which are enclosed where they are not exact.

use itertools::Itertools;

use super::Patch;
use crate::domain::{Point, between};
use crate::expr::limit::Approach;
use crate::expr::{Expr, Functions, Intervals, Variable};
use crate::number::linear::written;
use crate::number::{Integer, Number};
use crate::{Error, Result};

/// Bits beyond those that are asked for, in turn. A point very near a corner needs the later ones.
const GUARD_BITS: [usize; 2] = [100, 700];
/// A point may lie outside by one over two to this power of its way to the centre, as rounding puts it.
const ROUNDING_BITS: usize = 40;

/// Some formulas, and then their derivatives of each order up to one.
pub(crate) fn with_derivatives(formulas: Vec<Expr>, order: usize) -> Vec<Expr> {
    let (count, mut all, mut last) = (formulas.len(), formulas.clone(), formulas);
    for _ in 0..order {
        let by_v = Expr::derivatives(&last[last.len() - count..], Variable::V);
        last = [Expr::derivatives(&last, Variable::U), by_v].concat();
        all.extend(last.clone());
    }
    all
}

/// Each formula's value to so many bits, with `extra` ones for what cancels. What is still not told
/// from 0 with the most bits is given as 0.
fn enclosed(formulas: &[Expr], point: &Point, bits: usize, extra: usize) -> Option<Vec<Number>> {
    let attempt = |guard: usize| {
        let mut intervals = Intervals::at(bits + extra + guard, point);
        let value = |formula: &Expr| {
            let [low, high] = intervals.ends(formula)?;
            let slack = high.minus(&low).scaled(Integer::ONE.shl(bits), 1);
            let is_tiny = guard > GUARD_BITS[0] && slack.floor_in_bits(guard / 2).is_zero();
            match low.sign() == high.sign() {
                true => (slack <= low.abs()).then(|| low.plus(&high).scaled(1, 2)),
                false => is_tiny.then(Number::zero),
            }
        };
        formulas.iter().map(value).collect()
    };
    GUARD_BITS.into_iter().find_map(attempt)
}

impl Patch {
    pub(crate) fn has_roots(&self) -> bool {
        self.scheme().program().is_some()
            && self.scheme().facts(self.polygon()).is_ok_and(|facts| facts.has_roots)
    }

    fn vectors(&self, values: &[Number]) -> Vec<Vec<Number>> {
        values.chunks(self.dimension()).map(<[_]>::to_vec).collect()
    }

    /// [`Self::derivatives`], which fails unless the roots are rational at this point.
    pub(super) fn exactly_with_roots(
        &self,
        point: &Point,
        order: usize,
    ) -> Result<Vec<Vec<Number>>> {
        let formulas = with_derivatives(self.formulas()?, order);
        let numbers = |formulas: &[Expr]| {
            let mut values = Functions::at(self.field(), point)?;
            formulas.iter().map(|own| values.number(own)).collect::<Result<Vec<_>>>()
        };
        let found = match numbers(&formulas) {
            Err(_) if enclosed(&formulas, point, 1, 0).is_none() => {
                let field = self.field().common(Number::common_field(point)?)?;
                let approach = Approach {
                    point: point.each_ref().map(|x| x.lifted(field)),
                    sectors: self.approaches(point, field)?,
                };
                let missing = |why| {
                    Error::Undefined(format!(
                        "at {} the formula has no value, and {why}",
                        written(point)
                    ))
                };
                numbers(&approach.limits(&formulas).map_err(missing)?)
            }
            found => found,
        };
        Ok(self.vectors(&found?))
    }

    /// The values where a formula has none, from just inside. Three directions must agree on them.
    fn approached(
        &self,
        formulas: &[Expr],
        point: &Point,
        bits: usize,
    ) -> Result<Vec<Number>, &'static str> {
        const NOT_REAL: &str =
            "its formula takes the root of a negative number, or divides by zero";
        let polygon = self
            .polygon()
            .sharing_field(Number::common_field(point).map_err(|_| NOT_REAL)?)
            .map_err(|_| NOT_REAL)?;
        let (centre, point) =
            (polygon.centre(), point.each_ref().map(|x| x.lifted(polygon.field())));
        let crossing = |side: isize| {
            let [constant, du, dv] = polygon.side_function(side);
            let [here, there] =
                [&point, &centre].map(|[u, v]| du.times(u).plus(&dv.times(v)).plus(&constant));
            here.over(&here.minus(&there))
                .ok()
                .filter(|share| here.is_negative() && share.floor_in_bits(ROUNDING_BITS).is_zero())
        };
        let start = between(
            &point,
            &centre,
            &polygon
                .indices()
                .filter_map(crossing)
                .max_by(Number::compare)
                .unwrap_or_else(Number::zero),
        );
        // A square root of the step is still below the bits that are asked for.
        let (step, n) = (2 * bits + 40, polygon.sides() as isize);
        let from = |k: isize| {
            let target = between(
                polygon.vertex(k * n / 3),
                polygon.vertex(k * n / 3 + 1),
                &Number::ratio(1, 17),
            );
            let near = between(
                &start,
                &between(&target, &centre, &Number::ratio(1, 10)),
                &Number::ratio(1, Integer::ONE.shl(step)),
            );
            enclosed(formulas, &near, bits, 3 * step)
        };
        let found = (0..3).filter_map(from).collect_vec();
        let [first, others @ ..] = &found[..] else { return Err(NOT_REAL) };
        let is_small = |x: &Number| x.abs().floor_in_bits(bits - 4).is_zero();
        let is_close = |(a, b): (&Number, &Number)| {
            a.minus(b).over(&a.abs().plus(&Number::one())).is_ok_and(|own| is_small(&own))
        };
        if others.is_empty() || !others.iter().all(|other| first.iter().zip(other).all(is_close)) {
            return Err("its formula has none, and no limit that is the same from all directions");
        }
        Ok(first.iter().map(|x| if is_small(x) { Number::zero() } else { x.clone() }).collect())
    }

    /// [`Self::derivatives`]; with roots, to so many bits, which are at least a double's.
    pub(crate) fn derivatives_to(
        &self,
        point: &Point,
        order: usize,
        bits: usize,
    ) -> Result<Vec<Vec<Number>>> {
        if !self.has_roots() {
            return self.derivatives(point, order);
        }
        let formulas = with_derivatives(self.formulas()?, order);
        let found = enclosed(&formulas, point, bits, 0)
            .map_or_else(|| self.approached(&formulas, point, bits), Ok);
        found.map(|values| self.vectors(&values)).map_err(|why| {
            let what =
                if order == 0 { "value".into() } else { format!("derivatives of order {order}") };
            let [u, v] = point.each_ref().map(|x| x.approximately(6));
            Error::Undefined(format!("at ({u}, {v}) the patch has no {what}: {why}"))
        })
    }
}
