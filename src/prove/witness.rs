//! The places at which a statement fails.

use itertools::Itertools;

use super::estimate::looks_positive;
use super::region::{Place, Region};
use super::{Ground, Statement, Verdict, Witness};
use crate::expr::{Expr, Functions, Intervals, Relation, Variable};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::quadrature::rounded_outwards;
use crate::reals::{Sample, Signs};
use crate::{Error, Result};

/// The bits after the point with which roots are enclosed, in turn.
const BITS: [usize; 2] = [128, 1024];

impl Statement {
    /// The two sides among the `values` at a place, if it fails there. A root may have no such value.
    fn exact_failure(&self, values: &mut Functions) -> Result<Option<[Number; 2]>> {
        for (formula, signs) in &self.hypotheses {
            if !signs.has(values.number(formula)?.sign()) {
                return Ok(None);
            }
        }
        self.check_divisors(values)?;
        self.expressions().try_for_each(|own| values.evaluate(own).map(drop))?;
        let [left, right] = [values.number(&self.left)?, values.number(&self.right)?];
        Ok((!self.relation.admits(left.compare(&right))).then_some([left, right]))
    }

    /// The two sides, rounded, if `intervals` show that it fails at the place of these `values`.
    fn enclosed_failure(
        &self,
        values: &mut Functions,
        mut intervals: Intervals,
    ) -> Option<[Number; 2]> {
        let mut has = |formula: &Expr, signs: Signs| match values.number(formula) {
            Ok(value) => signs.has(value.sign()),
            Err(_) => intervals.of(formula).is_some_and(|own| own.signs().is_within(signs)),
        };
        let fails = has(&self.difference(), self.signs().complement())
            && self.hypotheses.iter().all(|(formula, signs)| has(formula, *signs))
            && self.typed_divisors().all(|own| has(own, Signs::NONZERO))
            && self.expressions().all(|own| has(own, Signs::ANY));
        fails.then_some(())?;
        let sides = [intervals.ends(&self.left)?, intervals.ends(&self.right)?];
        let rounded = |k: usize| {
            sides.each_ref().map(|[low, high]| {
                let middle = if low.sign() == high.sign() {
                    low.plus(high).scaled(1, 2)
                } else {
                    Number::zero()
                };
                rounded_outwards(&[middle.clone(), middle], 15 * k)[0].clone()
            })
        };
        (1..=20)
            .map(rounded)
            .find_or_first(|[left, right]| !self.relation.admits(left.compare(right)))
    }
}

impl Region {
    /// The two sides' values at a place, if they are defined there, the hypotheses are met and the statement fails.
    pub(super) fn witness(&self, statement: &Statement, place: &[Number]) -> Option<Witness> {
        let is_inequality = statement.relation != Relation::Equal;
        if self.leaves_out(place) || is_inequality && looks_positive(&statement.difference(), place)
        {
            return None;
        }
        let mut values = Functions::at(self.polygon.field(), place).ok()?;
        for (variable, value) in self.vertex_values() {
            values.set_input(variable, &[value, &Number::one()].map(Polynomial::scalar)).ok()?;
        }
        let intervals = |bits: usize| {
            let own = place.iter().enumerate().map(|(k, value)| (Variable::nth(k), value));
            Intervals::new(
                bits,
                own.chain(self.vertex_values()).map(|(own, value)| (own, [value; 2])),
            )
        };
        let ([left, right], is_rounded) = match statement.exact_failure(&mut values) {
            Err(Error::Invalid(_)) => {
                let plainly_holds = intervals(BITS[0])
                    .of(&statement.difference())
                    .is_some_and(|own| own.signs().is_within(statement.signs()));
                let mut attempts = BITS.into_iter().filter(|_| !plainly_holds);
                (
                    attempts.find_map(|bits| {
                        statement.enclosed_failure(&mut values, intervals(bits))
                    })?,
                    true,
                )
            }
            exact => (exact.ok()??, false),
        };
        let names = self.parameters.iter().map(|own| own.name.clone());
        Some(Witness {
            point: Some([place[0].clone(), place[1].clone()]),
            parameters: names.zip(place[2..].iter().cloned()).collect(),
            polygon: (self.is_any || self.is_named).then(|| self.polygon.clone()),
            left,
            right,
            is_rounded,
        })
    }

    /// The verdict on a statement that is known to fail, with the first of `places` at which it does.
    pub(super) fn refute(
        &self,
        statement: &Statement,
        places: impl Iterator<Item = Place>,
    ) -> Verdict {
        // The places never end, and a limit on the size of numbers could stop every one of them.
        let mut witness = places.take(20_000).find_map(|place| self.witness(statement, &place));
        if let Some(witness) = &mut witness
            && !Expr::variables(statement.expressions()).into_iter().any(Variable::is_of_point)
        {
            witness.point = None;
            witness.polygon.take_if(|_| !self.is_any);
        }
        let reason = match statement.relation {
            Relation::Equal => "the two sides differ",
            Relation::AtLeast => "the left side is smaller",
            Relation::AtMost => "the left side is larger",
            Relation::Above => "the left side is not larger",
            Relation::Below => "the left side is not smaller",
            Relation::Unequal => "the two sides are equal",
        };
        statement.name.iter().fold(Verdict { witness, ..Verdict::refuted(reason) }, Verdict::about)
    }

    /// The verdict on a statement that fails at a place, with a simpler one if it finds any.
    pub(super) fn refute_near(&self, statement: &Statement, place: Option<Place>) -> Verdict {
        let near = place.iter().flat_map(|place| self.roundings(place));
        self.refute(
            statement,
            self.simple_places().take(60).chain(near.filter(|own| self.contains(own))),
        )
    }

    /// [`Self::refute_near`] for a place that may only be close to one where it fails.
    pub(super) fn refute_at(
        &self,
        statement: &Statement,
        Sample { at, is_exact }: Sample,
    ) -> Verdict {
        let mut verdict = self.refute_near(statement, Some(at.clone()));
        if verdict.witness.is_some() {
            return verdict;
        }
        let used = Expr::variables(statement.expressions());
        let has_point = used.iter().copied().any(Variable::is_of_point);
        let names = ["u", "v"].into_iter().chain(self.parameters.iter().map(|own| &*own.name));
        let value = |(name, x): (&str, &Number)| match is_exact && x.is_rational() {
            true => format!("{name} = {x}"),
            false => format!("{name} ≈ {}", x.approximately(6)),
        };
        let values = names.zip(&at).skip(if has_point { 0 } else { 2 }).map(value).join(", ");
        let what = match Statement::are_plain(std::slice::from_ref(statement)) {
            true => "the two sides are equal",
            false => "it fails",
        };
        verdict.details.extend(
            (!values.is_empty()).then(|| format!("{what} at an algebraic point with {values}")),
        );
        verdict.resting_on(if has_point { Ground::Search } else { Ground::Finding })
    }
}
