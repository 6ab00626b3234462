//! Inequalities on every convex polygon with a number of sides.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::{Ground, Outcome, Prover, Statement, Verdict};
use crate::Result;
use crate::domain::area_of;
use crate::expr::{Expr, Functions, Memo, Question, Reply, Samples, Variable};
use crate::number::Number;
use crate::reals::{Range, Signs};

pub(super) const NO_SIGNS: &str = "no counterexample was found, and on more than one polygon an inequality is proved only from the signs of its factors";
pub(super) const BY_AREAS: &str = "by the signs of the areas that a convex polygon's sides make with the point and with its vertices";

/// The pieces for each example, and for the signs of the factors.
const PIECES: usize = 200;

impl Prover {
    /// Twice the area of each side with the point and with each other vertex, and the range that it lies in.
    fn areas(&self) -> Vec<(Expr, Range)> {
        let (region, n) = (&self.region, self.region.polygon.sides());
        let vertices =
            (0..n).map(|i| [0, 1].map(|c| Expr::variable(Variable::of_vertex(i, c)))).collect_vec();
        let over = |side: usize, apex: &[Expr; 2]| {
            area_of(apex, &vertices[(side + n - 1) % n], &vertices[side])
        };
        let from_zero = Range::closed([Some(Number::zero()), None]);
        let range = |side: usize| match region.side {
            Some(own) if own as usize == side => {
                Range::closed([Some(Number::zero()), Some(Number::zero())])
            }
            _ if region.is_open => from_zero.clone().interior(),
            _ => from_zero.clone(),
        };
        let with_point = (0..n).map(|side| (over(side, &[Expr::u(), Expr::v()]), range(side)));
        let pairs = (0..n).cartesian_product(1..n - 1);
        let with_vertex = pairs
            .map(|(side, k)| (over(side, &vertices[(side + k) % n]), from_zero.clone().interior()));
        with_point.chain(with_vertex).collect()
    }

    /// Whether a statement holds even if the areas in it may take any values of their signs.
    fn follows_from_areas(&self, statement: &Statement) -> bool {
        let (areas, field) = (self.areas(), self.field());
        let (mut samples, mut memo, mut known) =
            (Samples::new(field, 1, 2), Memo::default(), HashMap::new());
        for (k, sense) in (0..areas.len()).rev().cartesian_product([1, -1]) {
            known.extend(samples.of(&(&areas[k].0 * sense)).map(|own| (own, (k, sense))));
        }
        // Samples suggest which area a part is, and expanding that decides.
        let mut as_area = |node: &Expr| {
            let &(k, sense) = known.get(&samples.of(node)?)?;
            let rest = &areas[k].0 * sense - node;
            let mut functions = Functions::of_variables(field, &Expr::variables([&rest])).ok()?;
            functions
                .evaluate(&rest)
                .ok()?
                .is_zero()
                .then(|| Expr::variable(Variable::Dummy(k)) * sense)
        };
        let failure = (statement.difference(), statement.signs().complement());
        let divisors = statement.typed_divisors().map(|own| (own.clone(), Signs::NONZERO));
        let conditions = statement.hypotheses.iter().cloned().chain(divisors).chain([failure]);
        let conditions = conditions
            .map(|(own, signs)| (own.rewritten(&mut memo, &mut as_area), signs))
            .collect_vec();
        let range = |variable| match variable {
            Variable::Dummy(k) => (variable, areas[k].1.clone()),
            Variable::Parameter(k) => (variable, self.region.parameters[k].range()),
            _ => (variable, Range::default()),
        };
        let variables =
            Expr::variables(conditions.iter().map(|(own, _)| own)).into_iter().map(range).collect();
        let question =
            Question { conditions, max_pieces: PIECES, is_quick: true, ..Question::new(variables) };
        matches!(question.answer(), Ok(Reply::None(_)))
    }

    /// A proof by signs or of equality, and otherwise a wider search for a counterexample.
    pub(super) fn on_any_polygon(&self, statements: &[&Statement]) -> Result<Verdict> {
        let open = statements.iter().filter(|own| !self.follows_from_areas(own)).collect_vec();
        let signs = (open.len() < statements.len()).then(|| Ground::Search(BY_AREAS.into()));
        if open.is_empty() {
            return Ok(Verdict::new(Outcome::Proved, signs));
        }
        // The examples have no negative coordinate.
        let moved = self.region.examples().take(1).map(|own| own.moved(&(-20).into()));
        for region in self.region.examples().take(6).chain(moved) {
            let values: BTreeMap<_, _> = region.vertex_values().collect();
            let placed = |own: &&&Statement| {
                Statement::clone(own).replaced(|k| values.get(&k).map(|x| Expr::from(*x)))
            };
            let example = self.on_example(&region).max_pieces(PIECES);
            let verdict = example.decide(&open.iter().map(placed).collect_vec(), &mut None);
            if let Some(verdict) = verdict.ok().filter(|own| own.outcome == Outcome::Refuted) {
                return Ok(verdict.on(&region.polygon));
            }
        }
        Ok(match self.are_equalities(open.into_iter().copied())? {
            true => Verdict::new(Outcome::Proved, signs.into_iter().chain([Ground::Expansion(1)])),
            false => Verdict::undecided(NO_SIGNS),
        })
    }

    /// Whether the two sides of each statement are the same, and may be.
    pub(super) fn are_equalities<'a>(
        &self,
        mut statements: impl Iterator<Item = &'a Statement>,
    ) -> Result<bool> {
        let mut functions = self.region.functions()?.with_max_degree(self.max_degree);
        Ok(statements.all(|own| {
            let looks_zero =
                Samples::new(self.field(), 1, 2).of(&own.difference()).is_none_or(|x| *x == [0, 0]);
            !own.is_strict()
                && (looks_zero || self.region.side.is_some())
                && functions.evaluate(&own.difference()).is_ok_and(|own| own.is_zero())
        }))
    }
}
