//! A region and a statement as conditions on real variables.

use itertools::Itertools;

use super::region::{Place, Region};
use super::{Ground, Prover, Statement, Verdict};
use crate::Result;
use crate::domain::between;
use crate::expr::{Expr, Question, Reply, Variable};
use crate::number::Number;
use crate::reals::{Range, Sample, Signs};

/// An irrational end of a polygon's box is rounded outwards to a multiple of one over this.
const GRID: i32 = 64;

impl Region {
    fn moving_parameters(&self, used: &[Variable]) -> impl Iterator<Item = usize> {
        (0..self.parameters.len()).filter(|&k| used.contains(&Variable::Parameter(k)))
    }

    /// The number of variables that some formulas have here.
    pub(super) fn dimension<'a>(&self, formulas: impl IntoIterator<Item = &'a Expr>) -> usize {
        let used = Expr::variables(formulas);
        let point = used.iter().filter(|own| own.is_of_point()).count();
        let open = self.moving_parameters(&used).filter(|&k| !self.parameters[k].is_fixed());
        open.count() + point.min(if self.side.is_some() { 1 } else { 2 })
    }

    /// The conditions for a place to lie in this region, for formulas in the variables `used`.
    /// On a side the point is [`Variable::AlongSide`].
    pub(super) fn question(&self, used: &[Variable]) -> Question {
        let ranges = self
            .moving_parameters(used)
            .map(|k| (Variable::Parameter(k), self.parameters[k].range()));
        let mut question = Question::new(ranges.collect());
        if !used.iter().copied().any(Variable::is_of_point) {
            return question;
        }
        if self.side.is_some() {
            let unit = Range::closed([0, 1].map(|end| Some(end.into())));
            question
                .variables
                .push((Variable::AlongSide, if self.is_open { unit.interior() } else { unit }));
            return question;
        }
        let below = |x: Number| {
            if x.is_rational() { x } else { Number::ratio(x.scaled(GRID, 1).floor(), GRID) }
        };
        for c in [0, 1] {
            let (low, high) = self.polygon.range(|vertex| vertex[c].clone());
            question
                .variables
                .push((Variable::Point(c), Range::closed([Some(below(low)), Some(-below(-high))])));
        }
        let inside = if self.is_open { Signs::POSITIVE } else { Signs::NONNEGATIVE };
        self.polygon.indices().fold(question, |question, i| question.with(self.line(i), inside))
    }

    /// A statement in the variables of [`Self::question`].
    pub(super) fn restricted(&self, statement: &Statement) -> Statement {
        let Some([from, to]) = self.ends() else { return statement.clone() };
        let along =
            |c: usize| Expr::variable(Variable::AlongSide) * to[c].minus(&from[c]) + &from[c];
        statement.clone().substituted(&[along(0), along(1)])
    }

    /// The place at which a question's variables have these values.
    fn place(&self, question: &Question, at: &[Number]) -> Place {
        let inner = self.parameters.iter().map(|own| own.range().inner());
        let mut place = self.middle().into_iter().chain(inner).collect_vec();
        for ((variable, _), value) in question.variables.iter().zip(at) {
            match (variable.position(), self.ends()) {
                (Some(position), _) => place[position] = value.clone(),
                (None, Some([from, to])) => place[..2].clone_from_slice(&between(from, to, value)),
                (None, None) => {}
            }
        }
        place
    }
}

impl Prover {
    /// Asks for a place at which a statement is defined, its hypotheses are met, and it fails.
    pub(super) fn failures(&self, statement: &Statement) -> Question {
        let mut question = self.region.question(&Expr::variables(statement.expressions()));
        let own = self.region.restricted(statement);
        question.conditions.extend(own.hypotheses.iter().cloned());
        question
            .conditions
            .extend(own.typed_divisors().map(|divisor| (divisor.clone(), Signs::NONZERO)));
        question.defined = own.expressions().cloned().collect();
        Question { max_degree: self.max_degree, max_pieces: self.max_pieces, ..question }
            .with(own.difference(), own.signs().complement())
    }

    /// A proof or a refutation on one polygon, or else the limit that was reached.
    pub(super) fn completely(&self, statement: &Statement) -> Result<Verdict> {
        let (region, question) = (&self.region, self.failures(statement));
        let has_point =
            question.variables.iter().any(|(own, _)| !matches!(own, Variable::Parameter(_)));
        Ok(match question.answer()? {
            Reply::None(methods) if has_point => {
                Verdict::proved(Ground::Search(format!("by {methods}")))
            }
            Reply::None(methods) => Verdict::proved(format!("by {methods}")),
            Reply::Some(sample) => region
                .refute_at(statement, Sample { at: region.place(&question, &sample.at), ..sample }),
        })
    }
}
