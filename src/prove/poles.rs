//! What a verdict says of the points at which a statement is undefined.

use std::collections::BTreeMap;

use super::conditional::MANY_ROOTS;
use super::zeros::Zeros;
use super::{Outcome, Prover, Statement, Verdict, Witness};
use crate::Result;
use crate::expr::{Expr, Radical, Variable};

/// What a verdict makes of the points where a statement is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Poles {
    /// The caller deals with them.
    Ignored,
    Reported,
    Refuting,
}

/// What vanishes just where a divisor does, without the roots that are round it.
fn without_outer_roots(divisor: Expr) -> Expr {
    match divisor.as_radical() {
        Some((_, operand)) => without_outer_roots(operand.clone()),
        None => divisor,
    }
}

impl Prover {
    /// The verdict on a condition for having a value, which is not sought hard among many roots.
    fn on_condition(&self, condition: Statement) -> Result<Verdict> {
        let (roots, condition) = (Expr::radicals([&condition.left]).len(), [condition]);
        if roots < MANY_ROOTS {
            return self.decide(&condition, &mut None);
        }
        Ok(self.plain_failure(&condition)?.unwrap_or_else(|| self.by_structure(&condition[0])))
    }

    /// Where a condition has failed, in words.
    fn place_of_breach(&self, witness: Option<Witness>) -> String {
        match witness {
            Some(own) => format!("{}{}among other places, perhaps", own.setting(), own.place()),
            None if self.region.parameters.is_empty() => "at an irrational point".into(),
            None => "for some values of the parameters".into(),
        }
    }

    fn by_structure(&self, statement: &Statement) -> Verdict {
        // On any polygon, the example's bounds say nothing of the point.
        let mut used = Expr::variables(statement.expressions());
        used.retain(|own| !(self.region.is_any && own.is_of_point()));
        let restricted =
            if self.region.is_any { statement } else { &self.region.restricted(statement) };
        match self
            .region
            .question(&used)
            .structure()
            .of(&restricted.difference())
            .is_within(statement.signs())
        {
            true => Verdict::proved(""),
            false => Verdict::undecided("a divisor or the operand of a root has too many roots"),
        }
    }

    /// The zeros of the divisors of `statements`, and the places where a root of theirs is not real.
    fn zeros(&self, statements: &[Statement]) -> Result<Zeros> {
        let (region, mut divisors) = (&self.region, Statement::divisors(statements));
        let roots = Expr::radicals(statements.iter().flat_map(Statement::expressions));
        let operands =
            roots.iter().filter_map(Expr::as_radical).filter(|(kind, _)| *kind == Radical::Root);
        let mut operands: Vec<_> = operands.map(|(_, own)| own.clone()).collect();
        let mut assumed = [Statement::above(0, 0).assuming_as(statements)];
        if region.is_any {
            let is_known = |own: &Expr| self.positive.iter().any(|known| known.is(own));
            divisors.retain(|own| !is_known(own) && !Expr::variables([own]).is_empty());
            operands.retain(|own| !self.by_structure(&Statement::at_least(own, 0)).is_proved());
            let values: BTreeMap<_, _> = region.vertex_values().collect();
            let value = |own| values.get(&own).map(|x| Expr::from(*x));
            (divisors, operands) =
                (Expr::replaced(&divisors, value), Expr::replaced(&operands, value));
            assumed = assumed.map(|own| own.replaced(value));
        }
        let (example, is_all_known) =
            (self.on_example(region), divisors.is_empty() && operands.is_empty());
        let is_plain = |own: &Expr| {
            assumed[0].hypotheses.is_empty()
                && !own.has_radicals()
                && Expr::variables([own]).into_iter().all(Variable::is_of_point)
        };
        let (plain, open): (Vec<_>, Vec<_>) =
            divisors.into_iter().map(without_outer_roots).partition(is_plain);
        let mut without_parameters = example.clone();
        without_parameters.region.parameters.clear();
        let zeros = Zeros::of(&plain, &without_parameters);
        // On one example a divisor may vanish altogether.
        let mut zeros = if region.is_any { zeros.unwrap_or_default() } else { zeros? };
        for divisor in open {
            let verdict =
                example.on_condition(Statement::above(divisor.pow(2), 0).assuming_as(&assumed))?;
            match (verdict.outcome, verdict.witness) {
                (Outcome::Proved, _) => {}
                (Outcome::Undecided, _) => zeros.limit = Some(verdict.reason),
                (_, Some(Witness { point: Some(point), parameters, .. }))
                    if parameters.is_empty() =>
                {
                    zeros.add_point(point, region);
                    zeros.limit = Some("the search ended at one point".into());
                }
                (_, witness) => zeros.others.push(self.place_of_breach(witness)),
            }
        }
        for operand in operands {
            let condition = Statement::at_least(operand, 0).assuming_as(&assumed);
            if zeros.unreal.is_none() && !example.by_structure(&condition).is_proved() {
                let verdict = example.on_condition(condition)?;
                match verdict.outcome {
                    Outcome::Proved => {}
                    Outcome::Undecided => zeros.limit = Some(verdict.reason),
                    Outcome::Refuted => zeros.unreal = Some(self.place_of_breach(verdict.witness)),
                }
            }
        }
        if region.is_any && !is_all_known {
            zeros.limit = Some(format!("only the polygon {} was searched", region.polygon));
        }
        Ok(zeros)
    }

    /// A verdict with all that is to be said of the points at which `statements` are meant.
    pub(super) fn qualified(&self, verdict: Verdict, statements: &[Statement]) -> Result<Verdict> {
        self.with_poles(self.unless_vacuous(verdict, statements)?, statements)
    }

    /// A verdict with what this prover makes of the points where `statements` are undefined.
    pub(super) fn with_poles(&self, verdict: Verdict, statements: &[Statement]) -> Result<Verdict> {
        if self.poles == Poles::Ignored {
            return Ok(verdict);
        }
        let zeros = self.zeros(statements)?;
        let verdict = match verdict.outcome {
            Outcome::Refuted => verdict,
            _ if self.poles == Poles::Reported => verdict,
            _ if zeros.exist() || zeros.unreal.is_some() => {
                Verdict::refuted("it is not defined everywhere")
            }
            Outcome::Proved if zeros.limit.is_some() => {
                Verdict::undecided("it holds wherever it is defined")
            }
            _ => verdict,
        };
        Ok(verdict.with_poles(zeros.poles(&self.region)))
    }

    /// What a verdict says of the places at which `formulas` are undefined.
    pub(crate) fn poles_of(&self, formulas: &[Expr]) -> Result<Option<String>> {
        let statements = [Statement::equal(formulas.iter().sum::<Expr>(), 0)];
        let prover = self.holding(&statements)?;
        Ok(prover.zeros(&statements)?.poles(&prover.region))
    }
}
