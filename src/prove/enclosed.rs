//! Statements with integrals that have no exact value, and numbers with those or with roots.

use itertools::Itertools;

use super::theorem::ONE_POLYGON;
use super::{Outcome, Parameter, Prover, Statement, Theorem, Verdict, Witness};
use crate::error::ensure;
use crate::expr::integral::Integral;
use crate::expr::syntax::BuiltIn;
use crate::expr::{Expr, Intervals, Relation, Variable};
use crate::number::Number;
use crate::quadrature::{are_narrow, rounded_outwards};
use crate::{Error, Result, limits, parallel};

/// The digits to which a statement's integrals are enclosed, in turn.
const DIGITS: [usize; 2] = [12, 30];

fn enclosures(integrals: &[Integral], digits: usize) -> Result<Vec<[Number; 2]>> {
    parallel::try_map(integrals, |integral| integral.enclose(digits))
}

/// A formula of numbers and enclosed integrals; none if it has another variable, or may divide by zero.
fn value(formula: &Expr, enclosures: &[[Number; 2]], digits: usize) -> Option<[Number; 2]> {
    let sides =
        enclosures.iter().enumerate().map(|(k, ends)| (Variable::Integral(k), ends.each_ref()));
    Intervals::new(8 * digits + 200, sides).ends(formula)
}

/// The refutation at a witness that was found for some values in the enclosures, if it stands for all.
fn confirmed(
    link: &Statement,
    mut witness: Witness,
    enclosures: &[[Number; 2]],
    digits: usize,
) -> Option<Verdict> {
    witness.parameters.truncate(witness.parameters.len().checked_sub(enclosures.len())?);
    let point = witness.point.clone().unwrap_or_else(|| [Number::zero(), Number::zero()]);
    let place = point
        .iter()
        .chain(witness.parameters.iter().map(|(_, value)| value))
        .map(Expr::from)
        .collect_vec();
    let placed = link.clone().substituted(&place);
    let at = |formula: &Expr| value(formula, enclosures, digits);
    placed.typed_divisors().try_for_each(|divisor| at(&divisor.pow(-1)).map(drop))?;
    let [low, high] = at(&placed.difference())?;
    let fails = high.is_negative() || link.relation == Relation::Equal && low.is_positive();
    let [left, right] =
        [at(&placed.left)?, at(&placed.right)?].map(|[low, _]| low.approximately(digits));
    let (name, has_point) = (
        link.name.iter().map(|name| format!("{name}: ")).join(""),
        Expr::variables(link.expressions()).into_iter().any(Variable::is_of_point),
    );
    let place =
        format!("{}{}", witness.setting(), if has_point { witness.place() } else { String::new() });
    fails.then(|| Verdict::refuted(format!("{name}{place}the left side is about {left} and the right side about {right}, by proved enclosures")))
}

impl Prover {
    /// What holds for all values in the enclosures holds for the integrals.
    pub(super) fn with_enclosures(&self, statement: &Statement) -> Result<Verdict> {
        let (mut open, first) = (statement.links(), self.region.parameters.len());
        let mut all = Verdict::new(Outcome::Proved, []);
        let divisors = Expr::variables(&Statement::divisors(std::slice::from_ref(statement)));
        let divides_by_integral = divisors.iter().any(|own| matches!(own, Variable::Integral(_)));
        for digits in DIGITS {
            let enclosures = enclosures(&statement.integrals, digits)?
                .iter()
                .map(|ends| rounded_outwards(ends, digits))
                .collect_vec();
            let range = |(k, [low, high]): (usize, &[Number; 2])| Parameter {
                name: format!("integral {}", k + 1),
                is_per_vertex: false,
                low: Some(low.clone()),
                high: Some(high.clone()),
            };
            let mut prover = self.clone();
            prover.region.parameters.extend(enclosures.iter().enumerate().map(range));
            let as_parameter = |own| {
                if let Variable::Integral(k) = own {
                    Some(Expr::variable(Variable::Parameter(first + k)))
                } else {
                    None
                }
            };
            for link in std::mem::take(&mut open) {
                let verdict = prover.prove(&link.clone().replaced(as_parameter))?;
                match verdict
                    .witness
                    .clone()
                    .and_then(|witness| confirmed(&link, witness, &enclosures, digits))
                {
                    Some(refutation) => return Ok(refutation),
                    // Such a divisor may be zero everywhere, for the true values.
                    None if verdict.undefined.is_some() && divides_by_integral => open.push(link),
                    None if verdict.is_proved() => all = all.together_with(verdict),
                    None => open.push(link),
                }
            }
            if open.is_empty() {
                let reason = format!(
                    "for all values within proved enclosures of the integrals, {}",
                    all.reason
                );
                return Ok(Verdict { reason, ..all });
            }
        }
        Ok(Verdict::undecided(format!(
            "enclosures of the integrals to {} digits do not decide it",
            DIGITS[1]
        )))
    }
}

impl Theorem {
    /// Returns two rational numbers that agree to so many digits and have a bare formula's value between
    /// them; none if it has no root and all its integrals are exact, so that [`Self::simplify`] gives it. Around 0 they
    /// are within twice as many places of it. Fails on an integral that may diverge.
    ///
    /// ```
    /// use polypatch::prove::{Polygons, Theorem};
    /// let [low, high] = Theorem::new("integral(1/(1 + u))", Polygons::None).enclose(6)?.unwrap();
    /// assert_eq!([low.to_decimal(5)?, high.to_decimal(5)?], ["0.69315", "0.69315"]);
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn enclose(&self, digits: usize) -> Result<Option<[Number; 2]>> {
        let coordinates = self.coordinates(ONE_POLYGON)?;
        if !Statement::mentions(
            &self.statement,
            &[BuiltIn::Integral, BuiltIn::Root, BuiltIn::At, BuiltIn::Limit],
        )? {
            return Ok(None);
        }
        let reading = self.read(coordinates.as_ref())?;
        let is_root = !Expr::radicals(&reading.formulas).is_empty()
            && Expr::variables(&reading.formulas).is_empty();
        if reading.integrals.is_empty() && !is_root {
            return Ok(None);
        }
        ensure!(reading.relations.is_empty(), "expected a formula, not a comparison");
        limits::check("the number of digits of an integral", digits, limits::INTEGRAL_DIGITS)?;
        // A divisor or a root counts even where the formula has dropped it.
        let inverses = reading.divisors.typed.iter().map(|(_, divisor)| divisor.pow(-1));
        let dropped = inverses.chain(Expr::radicals(&reading.divisors.built_in)).sum::<Expr>()
            * Expr::from(0);
        let formula = &reading.formulas[0] + dropped;
        ensure!(
            Expr::variables([&formula]).iter().all(|own| matches!(own, Variable::Integral(_))),
            "an integral or a root here has no exact value, so the formula must be a number to be enclosed; compare it with another"
        );
        for working in [digits + 1, 2 * digits + 3, 3 * digits + 20]
            .map(|own| own.min(limits::INTEGRAL_DIGITS))
        {
            let found = value(&formula, &enclosures(&reading.integrals, working)?, working);
            if let Some(ends) = found.filter(|ends| are_narrow(std::slice::from_ref(ends), digits))
            {
                return Ok(Some(rounded_outwards(&ends, digits)));
            }
        }
        Err(Error::Limit(format!(
            "the formula was not enclosed to {digits} digits; it may divide by zero, or take the root of a negative number"
        )))
    }
}
