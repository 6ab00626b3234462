//! The function `integral`.

use super::divisors::Divisors;
use super::expansion::constant_of;
use super::reader::Reader;
use super::scope::Scope;
use super::value::Value;
use crate::Result;
use crate::error::ensure;
use crate::expr::integral::{Integral, Region};
use crate::expr::syntax::Term;
use crate::expr::{Expr, Variable};

impl<'a> Reader<'a> {
    /// `range` is empty, or has a variable and its two ends.
    pub(super) fn integral(
        &mut self,
        body: &'a Term,
        range: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let region = match range {
            [by, low, high] => {
                let variable = self.variable(by, scope);
                Region::Interval(
                    self.at(by, variable)?,
                    [self.formula(low, scope)?, self.formula(high, scope)?],
                )
            }
            _ => self.names.region()?,
        };
        let start = self.log.mark();
        let formula = self.formula(body, scope)?;
        ensure!(
            self.names.cycle().is_none_or(|cycle| cycle.is_explicit(&formula)),
            "a sum over all sides cannot be integrated"
        );
        // The zeros of a divisor within the region are the integral's own affair, unless they fill it.
        let Divisors { typed, built_in } = self.log.take_listed(start);
        ensure!(
            Expr::radicals(&built_in).is_empty(),
            "a formula with `sqrt`, `abs`, `min` or `max` cannot be integrated"
        );
        constant_of(self.text, &0.into(), &typed)?;
        let hidden = Expr::divisors(&built_in).into_iter().map(|own| (body.column, own));
        for (column, divisor) in hidden.chain(typed) {
            if let Some(outer) = region.vanishing(&divisor)? {
                self.log.typed(column, outer);
            }
        }
        let is_same = |known: &Integral| {
            known.formula.is(&formula)
                && match (&known.region, &region) {
                    (Region::Interval(x, ends), Region::Interval(y, others)) => {
                        x == y && ends[0].is(&others[0]) && ends[1].is(&others[1])
                    }
                    (known, _) => !matches!(known, Region::Interval(..)) && range.is_empty(),
                }
        };
        let known = self.integrals.iter().position(is_same);
        if known.is_none() {
            if let Some(exact) = region.integral(&formula)? {
                self.spend(Expr::size(std::slice::from_ref(&exact)) / 10)?;
                return Ok(Value::Formula(exact));
            }
            let is_closed = Expr::variables([&formula]).into_iter().all(|own| region.binds(own))
                && Expr::variables(region.formulas()).is_empty();
            ensure!(
                is_closed,
                "this is no polynomial, so its integral is enclosed, which needs numbers for everything else in it"
            );
            ensure!(
                self.names.encloses(),
                "this is no polynomial, so its integral is not exact; only `prove` encloses one"
            );
            self.integrals.push(Integral { formula, region });
        }
        Ok(Value::Formula(
            self.algebra.variable(Variable::Integral(known.unwrap_or(self.integrals.len() - 1))),
        ))
    }
}
