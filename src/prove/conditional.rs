//! Statements with roots or hypotheses.

use itertools::Itertools;

use super::{Ground, Outcome, Prover, Statement, Verdict};
use crate::domain::Coordinates;
use crate::expr::{Expr, Memo, Radical, Relation};
use crate::number::Number;
use crate::poly::{Polynomial, Root};
use crate::{Error, Result};

/// With so many roots a complete decision is slow, so the signs of small parts are first proved apart.
pub(super) const MANY_ROOTS: usize = 3;
/// The simple places that are tried before an expansion. The first ones are too special.
const FIRST_PLACES: [usize; 2] = [17, 22];

const BY_SQUARES: &str =
    "the difference of the two sides expands to zero, once the square of each root is replaced";

impl Prover {
    /// On a side, a root whose square is a number times the square of a function that keeps its sign
    /// is that number's root times the function. A distance from an end of the side is one.
    fn plain_roots(&self, roots: &[Expr]) -> Memo<Expr> {
        let (region, mut memo) = (&self.region, Memo::default());
        let Some(side) = region.side.filter(|_| !region.is_any) else { return memo };
        let t = [Coordinates::new(&region.polygon).along(side)];
        let plain = |root: &Expr| {
            let ((kind, operand), mut functions) =
                (root.as_radical()?, region.point_functions(self.field()).ok()?);
            let square = functions.evaluate(&kind.square(operand)).ok()?;
            let (scale, factors) = functions.factors(&square);
            let half = |(factor, exponent): (&Polynomial, i64)| {
                (exponent % 2 == 0 && factor.roots().iter().all(Root::is_end)).then_some(())?;
                let positive =
                    Expr::of_polynomial(factor) * factor.sign_at(&Number::ratio(1, 2)) as i32;
                Some(Expr::substituted(&[positive], &t)[0].pow(exponent as i32 / 2))
            };
            Some(
                factors.into_iter().map(half).product::<Option<Expr>>()?
                    * Radical::Root.of(scale.into()),
            )
        };
        roots
            .iter()
            .for_each(|root| plain(root).into_iter().for_each(|own| memo.preset(root, own)));
        memo
    }

    /// The verdict on such statements, which may hold only because they are meant at no point.
    pub(super) fn with_conditions(&self, statements: &[Statement]) -> Result<Verdict> {
        let (region, all) = (&self.region, || statements.iter().flat_map(Statement::expressions));
        let roots = Expr::radicals(all()).len();
        let mut functions = region
            .functions_with_roots(if region.side.is_some() { 2 * roots } else { roots })?
            .with_max_degree(self.max_degree);
        let question = region.question(&Expr::variables(all()));
        let mut structure = question.structure_with_lemmas();
        let places =
            FIRST_PLACES.iter().filter_map(|&k| region.simple_places().nth(k)).collect_vec();
        let (mut verdict, mut plainer) =
            (Verdict::new(Outcome::Proved, []), self.plain_roots(&Expr::radicals(all())));
        for statement in statements {
            if places.iter().any(|place| region.witness(statement, place).is_some()) {
                return Ok(region.refute_near(statement, None));
            }
            statement.check_divisors(&mut functions)?;
            let (difference, is_identity) =
                (statement.difference(), statement.relation == Relation::Equal);
            let own = if is_identity
                && functions
                    .vanishes(&difference.rewritten(&mut plainer, |_| None))
                    .unwrap_or(false)
            {
                Verdict::proved(if roots == 0 { Ground::Expansion(1) } else { BY_SQUARES.into() })
            } else if !is_identity
                && !region.is_any
                && roots >= MANY_ROOTS
                && structure
                    .of(&region.restricted(statement).difference())
                    .is_within(statement.signs())
            {
                Verdict::proved(Ground::Search("by the signs of its terms and factors".into()))
            } else {
                self.by_search(statement)?
            };
            verdict = verdict.together_with(own);
            if verdict.outcome == Outcome::Refuted {
                break;
            }
        }
        Ok(verdict)
    }

    /// Looks for a counterexample: at simple places, and then everywhere.
    pub(super) fn by_search(&self, statement: &Statement) -> Result<Verdict> {
        if let Some(failure) = self.plain_failure(std::slice::from_ref(statement))? {
            return Ok(failure);
        }
        let attempt = if self.region.is_any {
            self.on_any_polygon(&[statement])
        } else {
            self.completely(statement)
        };
        let verdict = Verdict::within_limits(attempt)?;
        if verdict.outcome != Outcome::Undecided {
            return Ok(verdict);
        }
        // Hypotheses that are not needed make the search harder.
        let mut bare = statement.clone();
        bare.hypotheses.clear();
        if !statement.hypotheses.is_empty()
            && let Ok(proof) = self.decide(&[bare], &mut None)
            && proof.is_proved()
        {
            return Ok(proof);
        }
        Ok(statement.name.iter().fold(verdict, Verdict::about))
    }

    /// A proof counts only if some point meets the hypotheses and gives each root a value.
    pub(super) fn unless_vacuous(
        &self,
        verdict: Verdict,
        statements: &[Statement],
    ) -> Result<Verdict> {
        if !verdict.is_proved() || Statement::are_plain(statements) {
            return Ok(verdict);
        }
        let absurdity = Statement::absurdity(statements);
        let has_hypotheses = !absurdity.hypotheses.is_empty();
        Ok(match self.by_search(&absurdity)?.outcome {
            Outcome::Refuted => verdict,
            Outcome::Proved if has_hypotheses => {
                let is_met = |own: Verdict| own.outcome == Outcome::Refuted;
                let bare = Statement::above(0, 0).assuming_as(statements);
                Verdict::undecided(Ground::Search(match self.by_search(&bare).is_ok_and(is_met) {
                    true => {
                        "it is defined at no point that meets the hypotheses, so it says nothing"
                            .into()
                    }
                    false => "no point meets the hypotheses, so it says nothing".into(),
                }))
            }
            Outcome::Proved => {
                return Err(Error::Undefined("the statement is defined nowhere: at each point it divides by zero, or takes the root of a negative number".into()));
            }
            Outcome::Undecided => Verdict::undecided(Ground::Search(match has_hypotheses {
                true => {
                    "it holds wherever the hypotheses are met, but no such point was found".into()
                }
                false => "it holds wherever it is defined, but no such point was found".into(),
            })),
        })
    }
}
