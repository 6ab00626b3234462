//! The function `limit`.

use itertools::Itertools;

use super::divisors::Divisors;
use super::expansion::constant_of;
use super::{Reader, Scope, Value};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::expr::integral::Region;
use crate::expr::limit::Approach;
use crate::expr::syntax::Term;
use crate::number::Number;
use crate::poly::limit::Sector;

/// The directions from a point of a segment along it; none if the point lies elsewhere.
fn along(ends: &[[Number; 2]], point: &[Number; 2]) -> Option<Vec<Sector>> {
    let [a, b] = [0, 1].map(|k| [0, 1].map(|c| ends[k][c].minus(&point[c])));
    let is_between = a[0].times(&b[1]) == a[1].times(&b[0])
        && !a[0].times(&b[0]).plus(&a[1].times(&b[1])).is_positive();
    let rays = [a, b].into_iter().filter(|own| !own.iter().all(Number::is_zero));
    is_between.then(|| rays.map(|own| Sector([own.clone(), own])).collect())
}

impl<'a> Reader<'a> {
    fn approach(&mut self, point: [&'a Term; 2], scope: &Scope<'a>) -> Result<Approach> {
        let region = self.names.region()?;
        let number = |own: &Expr| {
            constant_of(self.text, own, &[])?
                .ok_or_else(|| invalid!("a limit is taken on one polygon at a time"))
        };
        let mut numbers: Vec<_> = region.formulas().into_iter().map(number).try_collect()?;
        numbers.extend([self.constant(point[0], scope)?, self.constant(point[1], scope)?]);
        let field = Number::common_field(&numbers)?;
        let mut points =
            numbers.iter().map(|own| own.lifted(field)).tuples().map(|(x, y)| [x, y]).collect_vec();
        let point = points.remove(points.len() - 1);
        let sectors = if matches!(region, Region::Side(_)) {
            along(&points, &point)
        } else {
            Sector::within(&points, &point)
        };
        Ok(Approach {
            sectors: sectors
                .ok_or_else(|| invalid!("the point of a limit must lie in the region"))?,
            point,
        })
    }

    pub(super) fn limit(
        &mut self,
        body: &'a Term,
        point: [&'a Term; 2],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        ensure!(self.names.cycle().is_none(), "a limit is taken on one polygon at a time");
        let (approach, start) = (self.approach(point, scope)?, self.log.mark());
        let value = self.value(body, scope)?;
        // What is zero at the point alone is the limit's own affair.
        let Divisors { typed, built_in } = self.log.take_listed(start);
        constant_of(self.text, &0.into(), &typed)?;
        let region = self.names.region()?;
        let hidden = Expr::divisors(&built_in).into_iter().map(|own| (body.column, own));
        for (column, divisor) in hidden.chain(typed).filter(|(_, own)| !own.has_radicals()) {
            if let Some(outer) = region.vanishing(&divisor)? {
                self.log.typed(column, outer);
            }
        }
        let mut formulas = value.formulas().into_iter().cloned().collect_vec();
        let (count, kept) = (formulas.len(), Expr::radicals(&formulas));
        // A root that the formula has dropped must still be real near the point.
        let dropped = Expr::radicals(&built_in)
            .into_iter()
            .filter(|own| !kept.iter().any(|other| other.is(own)));
        formulas.extend(dropped.map(|own| (own.pow(2) + 1).pow(-1) * Expr::from(0)));
        self.spend(Expr::size(&formulas))?;
        let limits = approach.limits(&formulas)?;
        limits.iter().for_each(|own| self.log.built_in(own.clone()));
        value.with_formulas(limits.into_iter().take(count))
    }
}
