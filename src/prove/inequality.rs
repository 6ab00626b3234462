//! Inequalities: by Bernstein coefficients where those settle them, and otherwise by a complete decision.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::cell::{Cell, CellProof};
use super::region::fractions;
use super::sign::{Budget, Factor, Sign, certify, subdivide};
use super::{Ground, Outcome, Prover, Statement, Verdict};
use crate::expr::{Expr, Functions, Variable};
use crate::number::Number;
use crate::number::scattered;
use crate::poly::Polynomial;
use crate::reals::Sample;
use crate::{Error, Result};

/// Parameters that may each be taken to the two ends of their intervals in turn.
const AFFINE_PARAMETERS: usize = 8;
/// In three or more variables, one in so many of the pieces is cut before the other methods are tried.
const FIRST_SHARE: usize = 100;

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
        let completed = |statement: &Statement, limit| self.after_stalling(statement, limit);
        if !self.is_hasty
            && self.region.dimension(statements.iter().flat_map(|own| own.expressions())) <= 2
        {
            return self.by_pieces(statements, proofs, self.max_pieces, completed);
        }
        let mut own = proofs.as_ref().map(|_| Vec::new());
        let verdict =
            match self.by_pieces(statements, &mut own, self.max_pieces / FIRST_SHARE, completed) {
                Err(Error::Limit(limit)) => {
                    *proofs = None;
                    let each = statements.iter().map(|own| completed(own, limit.clone()));
                    return each.process_results(|each| {
                        each.fold(Verdict::new(Outcome::Proved, []), Verdict::together_with)
                    });
                }
                verdict => verdict?,
            };
        // Only the signs of coefficients have a certificate.
        if verdict.outcome == Outcome::Undecided
            || verdict.is_proved() && own.is_none() && proofs.is_some()
        {
            let stalled = |_: &Statement, limit| Ok(Verdict::undecided(limit));
            match Verdict::within_limits(self.by_pieces(
                statements,
                proofs,
                self.max_pieces,
                stalled,
            ))? {
                longer if longer.outcome != Outcome::Undecided => return Ok(longer),
                _ => {}
            }
        }
        *proofs = own;
        Ok(verdict)
    }

    /// Cuts up to so many pieces, and leaves a statement on which that stalls to `complete`.
    fn by_pieces(
        &self,
        statements: &[&Statement],
        proofs: &mut Option<Vec<CellProof>>,
        pieces: usize,
        complete: impl Fn(&Statement, String) -> Result<Verdict>,
    ) -> Result<Verdict> {
        let (region, mut budget) = (&self.region, Budget::new(pieces));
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
                            let verdict = complete(statement, limit)?;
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
                    let verdict = match cell.place(&zero.at) {
                        Some(at) => region.refute_at(statement, Sample { at, ..zero }),
                        None => region.refute_near(statement, None),
                    };
                    return Ok(Finding::Fails(verdict.into()));
                }
                Err(limit) => return Ok(Finding::Stalls(limit)),
            }
        }
        Ok(if is_plain { Finding::Holds(Some(factors)) } else { Finding::HoldsApartFromPoles })
    }

    fn after_stalling(&self, statement: &Statement, limit: String) -> Result<Verdict> {
        if self.region.dimension(statement.expressions()) > 2
            && let Ok(Some(verdict)) = self.at_ends(statement)
            && verdict.outcome != Outcome::Undecided
        {
            return Ok(verdict);
        }
        match self.completely(statement) {
            Err(Error::Limit(why)) => {
                let verdict = Verdict::undecided(Ground::Search(format!("{limit}; {why}")));
                Ok(statement.name.iter().fold(verdict, Verdict::about))
            }
            verdict => verdict,
        }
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
) -> Result<Result<Option<Sample>, String>> {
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
        Sign::NegativeAt(at) if !is_negative(&at) => Ok(Some(Sample { at, is_exact: true })),
        Sign::NegativeAt(at) => zero_on_segment(polynomial, excluded, [&start, &at])
            .map(Some)
            .ok_or_else(|| "a factor changes its sign where a divisor is zero".into()),
        Sign::Unknown(limit) => Err(limit),
    })
}

fn restricted(polynomial: &Polynomial, from: &[Number], to: &[Number]) -> Polynomial {
    let line = from.iter().zip(to).map(|(a, b)| Polynomial::segment(a, b)).collect_vec();
    polynomial.widened(line.len()).composed(&line).widened(1)
}

/// A zero on a segment, in any number of variables, that is not one of `excluded`.
fn zero_on_segment(
    polynomial: &Polynomial,
    excluded: &[Polynomial],
    [from, to]: [&[Number]; 2],
) -> Option<Sample> {
    let along = restricted(polynomial, from, to);
    let roots = if along.is_zero() { Vec::new() } else { along.roots() };
    if roots.is_empty() && !along.is_zero() {
        return None;
    }
    let others = excluded.iter().map(|other| restricted(other, from, to)).collect_vec();
    let zero = |t: Number, is_exact| Sample {
        at: from.iter().zip(to).map(|(a, b)| a.plus(&b.minus(a).times(&t))).collect(),
        is_exact,
    };
    if others.iter().any(Polynomial::is_zero) {
        return None;
    }
    if along.is_zero() {
        let is_free = |t: &Number| others.iter().all(|other| other.sign_at(t).is_ne());
        return fractions().find(is_free).map(|t| zero(t, true));
    }
    let free = roots.iter().filter(|root| others.iter().all(|other| root.sign_of(other).is_ne()));
    let found = free.map(|root| match root.value() {
        Some(t) => zero(t, true),
        None => zero(root.approximation(), false),
    });
    found.find_or_first(|zero| zero.is_exact)
}
