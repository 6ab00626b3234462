//! Inequalities: by Bernstein coefficients where those settle them, and otherwise by a complete decision.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::cell::{Cell, CellProof};
use super::decomposition::{self, Zero, zero_on_segment};
use super::region::{Place, Region};
use super::sign::{Budget, Factor, Sign, certify, subdivide, without_squares};
use super::{Ground, Outcome, Prover, Statement, Verdict};
use crate::domain::scattered;
use crate::expr::{Expr, Functions, Variable};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Error, Result};

/// Parameters that may each be taken to the two ends of their intervals in turn.
const AFFINE_PARAMETERS: usize = 8;

/// What became of a statement on a cell.
enum Finding {
    /// The factors' cuts show it all.
    Holds(Option<Vec<Factor>>),
    /// It holds, but the divisors had to be looked at.
    HoldsApartFromPoles,
    Fails(Box<Verdict>),
    Stalls(String),
}

impl Prover {
    /// Decides inequalities. `proofs` takes the grounds, and is emptied if they are not all of one kind.
    pub(super) fn inequalities(
        &self,
        statements: &[&Statement],
        proofs: &mut Option<Vec<CellProof>>,
    ) -> Result<Verdict> {
        let (region, mut budget) = (&self.region, Budget::new(self.max_pieces));
        let (charts, mut cubes) = (region.pieces()?, 0);
        let charts = &charts[..if self.symmetric { 1 } else { charts.len() }];
        let used = Expr::variables(statements.iter().flat_map(|own| own.expressions()));
        // What the complete decision made of a statement, once subdivision has stalled on it.
        let mut completed: Vec<Option<Verdict>> = vec![None; statements.len()];
        for (corner, chart) in charts.iter().enumerate() {
            for cell in region.cells(chart, &used)? {
                let mut functions = cell.functions(region)?.with_max_degree(self.max_degree);
                cubes += 1;
                for (statement, completed) in statements.iter().zip(&mut completed) {
                    if completed.as_ref().is_some_and(Verdict::is_proved) {
                        continue;
                    }
                    match self.on_cell(statement, &cell, &mut functions, &mut budget)? {
                        Finding::Holds(factors) => {
                            if let Some(all) = proofs.as_mut() {
                                all.push(CellProof { corner, cell: cell.clone(), factors });
                            }
                        }
                        Finding::Fails(verdict) => return Ok(*verdict),
                        Finding::Stalls(limit) if completed.is_none() => {
                            *proofs = None;
                            // If that is undecided, another cell may still hold a counterexample.
                            let verdict = self.after_stalling(statement, limit)?;
                            if verdict.outcome == Outcome::Refuted {
                                return Ok(verdict);
                            }
                            *completed = Some(verdict);
                        }
                        _ => *proofs = None,
                    }
                }
            }
        }
        if let Some(verdict) = completed.iter().flatten().find(|verdict| !verdict.is_proved()) {
            return Ok(verdict.clone());
        }
        let (pieces, is_symmetric) = (cubes + budget.added_pieces, self.symmetric);
        let by_signs = completed.contains(&None).then_some(match budget.coefficients {
            0 => Ground::Square,
            coefficients => Ground::Signs { coefficients, pieces, is_symmetric },
        });
        let others = completed.into_iter().flatten().flat_map(|verdict| verdict.grounds);
        Ok(Verdict::new(Outcome::Proved, by_signs.into_iter().chain(others)))
    }

    fn on_cell(
        &self,
        statement: &Statement,
        cell: &Cell,
        functions: &mut Functions,
        budget: &mut Budget,
    ) -> Result<Finding> {
        let region = &self.region;
        statement.check_divisors(functions)?;
        let difference = functions.evaluate(&statement.difference())?;
        if difference.is_zero() {
            return Ok(match statement.is_strict() {
                true => Finding::Fails(region.refute(statement, region.simple_places()).into()),
                false => Finding::Holds(None),
            });
        }
        let fails_at = |at: &[Number]| {
            cell.place(at).is_some_and(|place| region.witness(statement, &place).is_some())
        };
        let sign = certify(functions.factors(&difference), cell.variables, &fails_at, budget)?;
        let mut factors = match sign {
            Sign::Nonnegative(factors) => factors,
            Sign::NegativeAt(at) => {
                return Ok(Finding::Fails(region.refute_near(statement, cell.place(&at)).into()));
            }
            Sign::Unknown(limit) => return Ok(Finding::Stalls(limit)),
        };
        if !statement.is_strict() {
            return Ok(Finding::Holds(Some(factors)));
        }
        let divisors = Statement::divisors(std::slice::from_ref(statement));
        let outside = cell.excluded(region, &[], functions)?;
        let excluded = cell.excluded(region, &divisors, functions)?;
        let mut is_plain = true;
        for factor in factors.iter_mut().filter(|factor| factor.exponent > 0) {
            match zero_on_cube(factor, [&outside, &excluded], &mut is_plain, budget)? {
                Ok(None) => {}
                Ok(Some(zero)) => {
                    let verdict = region.refute_at_zero(statement, cell, &zero);
                    return Ok(Finding::Fails(verdict.into()));
                }
                Err(limit) => return Ok(Finding::Stalls(limit)),
            }
        }
        Ok(if is_plain { Finding::Holds(Some(factors)) } else { Finding::HoldsApartFromPoles })
    }

    fn after_stalling(&self, statement: &Statement, limit: String) -> Result<Verdict> {
        let undecided = |why: &str| Verdict::undecided(Ground::Search(format!("{limit}; {why}")));
        let verdict = match self.completely(statement) {
            Ok(Some(verdict)) => return Ok(verdict),
            Ok(None) => undecided("a complete decision takes two variables at most"),
            Err(Error::Limit(why)) => undecided(&why),
            Err(error) => return Err(error),
        };
        Ok(statement.name.iter().fold(verdict, Verdict::about))
    }

    fn completely(&self, statement: &Statement) -> Result<Option<Verdict>> {
        let region = &self.region;
        let Some(planes) = region.planes(statement)? else { return self.at_ends(statement) };
        let divisors = Statement::divisors(std::slice::from_ref(statement));
        for (polygon, cell) in planes {
            let mut functions = cell.functions(region)?.with_max_degree(self.max_degree);
            let difference = functions.evaluate(&statement.difference())?;
            let excluded = cell.excluded(region, &divisors, &mut functions)?;
            let (scale, factors) = functions.factors(&difference);
            let odd = factors.iter().filter(|(_, exponent)| exponent % 2 != 0);
            let odd = odd.fold(Polynomial::scalar(scale), |product, (own, _)| product.times(own));
            let odd = without_squares(odd.widened(2)).0;
            if let Some(at) = decomposition::negative_point(&odd, polygon.vertices())? {
                // The point may be a pole, or a zero of a square, but not all that approach it.
                let step = |k: i32| {
                    let small = |base: i32| Number::from(base).pow(-k).unwrap_or(Number::zero());
                    [at[0].plus(&small(7)), at[1].plus(&small(11))]
                };
                let near = [at.clone()].into_iter().chain((1..400).map(step));
                let mut places = near.filter_map(|at| cell.place(&at));
                let place = places
                    .find(|own| region.contains(own) && region.witness(statement, own).is_some());
                return Ok(Some(region.refute_near(statement, place)));
            }
            for (factor, _) in factors.iter().filter(|(_, e)| *e > 0 && statement.is_strict()) {
                if let Some(zero) = decomposition::zero(factor, &excluded, polygon.vertices())? {
                    return Ok(Some(region.refute_at_zero(statement, &cell, &zero)));
                }
            }
        }
        Ok(Some(Verdict::proved(Ground::Roots)))
    }

    /// What is affine in a parameter holds on its interval if it does at both ends.
    fn at_ends(&self, statement: &Statement) -> Result<Option<Verdict>> {
        let (parameters, difference) = (&self.region.parameters, statement.difference());
        let dividing = Expr::variables(&Statement::divisors(std::slice::from_ref(statement)));
        let used = Expr::variables([&difference]);
        let is_open =
            |&k: &usize| used.contains(&Variable::Parameter(k)) && !parameters[k].is_fixed();
        let open = (0..parameters.len()).filter(is_open).collect_vec();
        let mut functions = self.region.functions()?.with_max_degree(self.max_degree);
        for &k in open.iter().filter(|_| open.len() <= AFFINE_PARAMETERS) {
            let variable = Variable::Parameter(k);
            let (Some(low), Some(high)) = (&parameters[k].low, &parameters[k].high) else {
                continue;
            };
            if dividing.contains(&variable)
                || !functions.evaluate(&difference.diff(variable).diff(variable))?.is_zero()
            {
                continue;
            }
            let at = |end: &Number| {
                let mut prover = self.clone();
                prover.region.parameters[k] = parameters[k].fixed_at(end);
                prover.inequalities(&[statement], &mut None)
            };
            let verdicts: Vec<_> = [low, high].into_iter().map(at).try_collect()?;
            let worst = verdicts.into_iter().sorted_by_key(|own| own.outcome != Outcome::Refuted);
            let how = Ground::Ends(parameters[k].name.clone());
            return Verdict::all(worst.map(Ok), how).map(Some);
        }
        Ok(None)
    }
}

/// A factor's zero on the unit cube that is not one of `excluded`, or the limit that was reached.
/// If it has none, the factor is made not negative and given the cuts that show this, and
/// `is_plain` is cleared unless all its zeros are among those of `outside`.
fn zero_on_cube(
    factor: &mut Factor,
    [outside, excluded]: [&[Polynomial]; 2],
    is_plain: &mut bool,
    budget: &mut Budget,
) -> Result<Result<Option<Zero>, String>> {
    let (count, mut next) = (factor.polynomial.variables(), scattered(1));
    let value = |p: &Polynomial, at: &[Number]| p.value_at(at).remove(0);
    // Inside the cube, from ever finer grids: no nonzero polynomial vanishes at all of them.
    let mut points = (2_usize..)
        .map(move |q| (0..count).map(|_| Number::ratio(1 + next(q - 1), q)).collect_vec());
    let is_free = |at: &[Number]| excluded.iter().all(|other| !value(other, at).is_zero());
    let start = points.find(|at| !value(&factor.polynomial, at).is_zero()).unwrap_or_default();
    if value(&factor.polynomial, &start).is_negative() {
        factor.polynomial = -&factor.polynomial;
    }
    let polynomial = &factor.polynomial;
    let mut on_face = |map: &[Polynomial]| {
        let has = |others: &[Polynomial]| others.iter().any(|other| other.composed(map).is_zero());
        let is_outside = has(outside);
        *is_plain &= is_outside;
        if is_outside || has(excluded) {
            return ControlFlow::Continue(());
        }
        let mut on_it = points.by_ref().map(|at| map.iter().map(|p| value(p, &at)).collect_vec());
        on_it.find(|at| is_free(at)).map_or(ControlFlow::Continue(()), ControlFlow::Break)
    };
    let is_negative = |at: &[Number]| value(polynomial, at).is_negative();
    Ok(match subdivide(polynomial, &is_negative, budget, Some(&mut on_face))? {
        Sign::Nonnegative(cuts) => {
            factor.cuts = Some(cuts);
            Ok(None)
        }
        Sign::NegativeAt(at) if !is_negative(&at) => Ok(Some(Zero { at, is_exact: true })),
        Sign::NegativeAt(at) => zero_on_segment(polynomial, excluded, [&start, &at])
            .map(Some)
            .ok_or_else(|| "a factor changes its sign where a divisor is zero".into()),
        Sign::Unknown(limit) => Err(limit),
    })
}

impl Region {
    /// The verdict on a statement that fails at a place, with a simpler one if it finds any.
    fn refute_near(&self, statement: &Statement, place: Option<Place>) -> Verdict {
        let near = place.iter().flat_map(|place| self.roundings(place));
        self.refute(statement, self.simple_places().take(60).chain(near))
    }

    fn refute_at_zero(&self, statement: &Statement, cell: &Cell, zero: &Zero) -> Verdict {
        let place = cell.place(&zero.at);
        let mut verdict = self.refute_near(statement, place.clone().filter(|_| zero.is_exact));
        if let Some(place) = place.filter(|_| verdict.witness.is_none()) {
            let names = ["u", "v"].into_iter().chain(self.parameters.iter().map(|own| &*own.name));
            let values =
                names.zip(&place).map(|(name, x)| format!("{name} ≈ {}", x.approximately(6)));
            let detail = "the two sides are equal at an algebraic point with";
            verdict.details.push(format!("{detail} {}", values.format(", ")));
            verdict = verdict.resting_on(Ground::Search);
        }
        verdict
    }
}
