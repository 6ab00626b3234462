//! Theorems about every convex polygon, or about every number of sides.

use itertools::Itertools;

use super::any_polygon::{BY_AREAS, NO_SIGNS};
use super::cyclic::{self, Assumption, Proof, Telescoping};
use super::statement::read_scalar;
use super::theorem::{Evidence, Instance, SEARCHED};
use super::{Ground, Outcome, Polygons, Theorem, Verdict};
use crate::domain::{Coordinates, Polygon};
use crate::error::ensure;
use crate::expr::Relation;
use crate::expr::language::{Names, is_zero_divisor};
use crate::{Error, Result};

/// How many telescoping terms a verdict shows.
const SHOWN: usize = 4;
/// A longer summand is not shown.
const READABLE: usize = 80;

impl Theorem {
    /// The method for all numbers of sides expands far less, so it goes first.
    pub(super) fn on_any(&self, sides: usize) -> Result<(Verdict, Evidence)> {
        let coordinates = Coordinates::on_any(&Polygon::irregular(sides)?);
        let Instance { prover, statement, .. } = self.instance(coordinates)?;
        prover.check_divisors(&statement)?;
        let statements = [statement];
        if statements[0].relation == Relation::Equal
            && prover.plain_failure(&statements)?.is_none()
            && let Ok(proof) = self.telescoped(&[Assumption::Convex])
        {
            let verdict = prover.holding(&statements)?.qualified(proof.verdict(), &statements)?;
            return Ok((verdict, Evidence::Telescoping(proof)));
        }
        let verdict = prover.prove(&statements[0])?;
        let is_expanded = verdict.grounds.iter().all(|own| matches!(own, Ground::Expansion(_)));
        Ok((verdict, if is_expanded { Evidence::Expansion } else { Evidence::Signs(None) }))
    }

    /// A proof under the first assumption that gives one, or why there is none.
    fn telescoped(&self, assumptions: &[Assumption]) -> Result<Proof, String> {
        let mut obstacle = "the sums do not telescope far enough".into();
        for &assumption in assumptions.iter().filter(|_| self.scheme.is_none()) {
            let read = |names: &dyn Names| self.link_of(read_scalar(&self.statement, names)?);
            match cyclic::prove(read, &self.parameters, self.degree, self.side, assumption) {
                Ok(Some(proof)) => return Ok(proof),
                Ok(None) => {}
                Err(Error::Syntax { message, .. }) => {
                    obstacle = format!("with n left open: {message}")
                }
                Err(error) => obstacle = error.to_string(),
            }
        }
        Err(obstacle)
    }

    /// The polygon that stands for those with a number of sides.
    pub(super) fn example(&self, sides: usize) -> Result<Polygon> {
        match self.polygons {
            Polygons::EveryInscribed => Polygon::inscribed(sides),
            Polygons::EveryAffine => Polygon::affine(sides),
            _ => Polygon::irregular(sides),
        }
    }

    fn is_for_every_convex(&self) -> bool {
        self.polygons == Polygons::EveryConvex
    }

    /// The theorem on those of its polygons that an example stands for.
    pub(super) fn on_example(&self, example: &Polygon) -> Result<Instance> {
        let new = if self.is_for_every_convex() { Coordinates::on_any } else { Coordinates::new };
        self.instance(new(example))
    }

    /// A refutation on the polygons with this many sides, if a few points give one.
    fn failure(&self, sides: usize) -> Result<Option<Verdict>> {
        let polygon = self.example(sides)?;
        let Instance { prover, statement, .. } = self.on_example(&polygon)?;
        prover.check_divisors(&statement)?;
        let failure = prover.plain_failure(&[statement])?;
        Ok(failure.map(|own| if self.is_for_every_convex() { own } else { own.on(&polygon) }))
    }

    /// The verdict on the regular polygon with this many sides.
    fn on_regular(&self, sides: usize, max_pieces: usize) -> Result<Verdict> {
        let polygon =
            if self.is_for_every_convex() { Polygon::affine(sides)? } else { self.example(sides)? };
        let Instance { prover, statement, .. } = self.instance(Coordinates::new(&polygon))?;
        let verdict = prover.max_pieces(max_pieces).where_defined().prove(&statement)?;
        Ok(if verdict.outcome == Outcome::Refuted { verdict.on(&polygon) } else { verdict })
    }

    pub(super) fn for_all_sides(&self) -> Result<(Verdict, Evidence)> {
        ensure!(
            self.scheme.is_none(),
            "a scheme's net changes with the number of sides, so give that"
        );
        let search = |mut range: std::ops::RangeInclusive<usize>| {
            range.find_map(|n| self.failure(n).transpose()).transpose()
        };
        let [first, later] = SEARCHED;
        if let Some(failure) = search(first)? {
            return Ok((failure, Evidence::Expansion));
        }
        let statement = self.on_example(&self.example(3)?)?.statement;
        let assumptions: &[_] = match self.polygons {
            _ if statement.is_strict() => &[],
            Polygons::EveryConvex => &[Assumption::Convex],
            _ => &[Assumption::OneKind, Assumption::Regular],
        };
        let obstacle = match self.telescoped(assumptions) {
            Ok(proof) => {
                let small = (3..=proof.above).map(|n| self.on_regular(n, self.max_pieces));
                let verdict = match Verdict::all(small, "")? {
                    verdict if verdict.is_proved() => self.with_poles(&proof)?,
                    verdict => verdict,
                };
                return Ok((verdict, Evidence::Telescoping(proof)));
            }
            Err(obstacle) => obstacle,
        };
        // What is sound for a few sides may pass a limit for more.
        let mut failure = search(later.clone()).unwrap_or_default();
        if statement.relation != Relation::Equal {
            let is_refuted = |own: &Verdict| own.outcome == Outcome::Refuted;
            let on_any = |n| self.on_any(n).ok().map(|(own, _)| own).filter(is_refuted);
            let on_regular = |n| self.on_regular(n, 200).ok().filter(is_refuted);
            if self.is_for_every_convex() {
                failure = failure.or_else(|| (3..=6).find_map(on_any));
            }
            failure = failure.or_else(|| (3..=14).find_map(on_regular));
        }
        let undecided = || match statement.relation {
            Relation::Equal => {
                format!("no counterexample was found up to n = {}, and {obstacle}", later.end())
            }
            _ => NO_SIGNS.into(),
        };
        Ok((failure.unwrap_or_else(|| Verdict::undecided(undecided())), Evidence::Expansion))
    }

    /// The least number of sides that was searched for which a divisor is identically zero.
    fn sides_with_zero_divisor(&self) -> Option<usize> {
        let check = |sides| {
            let Instance { prover, statement, .. } = self.on_example(&self.example(sides)?)?;
            prover.check_divisors(&statement)
        };
        let [_, mut later] = SEARCHED;
        later.find(|&sides| check(sides).is_err_and(|error| is_zero_divisor(&error)))
    }

    /// A proof's verdict, with what a few polygons show of where it is undefined.
    fn with_poles(&self, proof: &Proof) -> Result<Verdict> {
        if self.ignores_poles {
            return Ok(proof.verdict());
        }
        // A hypothesis need not be met for every n.
        let is_meant = |sides| {
            let Instance { prover, statement, .. } = self.on_example(&self.example(sides)?)?;
            let statements = [statement];
            prover.holding(&statements)?.unless_vacuous(proof.verdict(), &statements)
        };
        let tried = [5, 3, 4, 6].into_iter().map(is_meant);
        match tried.find_or_first(|own| own.as_ref().is_ok_and(Verdict::is_proved)).transpose()? {
            Some(verdict) if !verdict.is_proved() => return Ok(verdict.about("for n = 5")),
            _ => {}
        }
        if proof.has_varying_divisor
            && let Some(sides) = self.sides_with_zero_divisor()
        {
            let verdict = match self.everywhere {
                true => Verdict::refuted("it is not defined everywhere"),
                false => proof.verdict(),
            };
            let remark =
                format!("a divisor is identically zero for n = {sides}, and perhaps for more");
            return Ok(verdict.with_poles(Some(remark)));
        }
        for sides in [5, 3] {
            let coordinates = Coordinates::on_any(&self.example(sides)?);
            let Instance { prover, statement, .. } = self.instance(coordinates)?;
            let statements = [statement];
            let verdict = prover.holding(&statements)?.with_poles(proof.verdict(), &statements)?;
            if verdict.undefined.is_some() {
                return Ok(verdict);
            }
        }
        let open = Some("whether that is for every n was not decided".into());
        Ok(match (proof.has_varying_divisor, self.everywhere) {
            (false, _) => proof.verdict(),
            (true, false) => proof.verdict().with_poles(open),
            (true, true) => Verdict::undecided("it holds wherever it is defined").with_poles(open),
        })
    }
}

impl Proof {
    fn verdict(&self) -> Verdict {
        if self.is_by_signs {
            return Verdict::proved(format!("for every n, {BY_AREAS}"));
        }
        let line = |Telescoping { counter: i, summand, term, .. }: &Telescoping| {
            let is_short = summand.len() <= READABLE;
            let is = if is_short { format!("{summand} =") } else { "a summand is".into() };
            format!("{is} G({i}+1) - G({i}) for G({i}) = {term}")
        };
        let mut details = self.terms.iter().take(SHOWN).map(line).collect_vec();
        let areas = Telescoping::definitions(&details.concat()).collect_vec();
        details.extend(areas.iter().map(|own| own.replacen("let", "with", 1).replace(';', "")));
        details.extend(self.roots.iter().filter(|_| !self.terms.is_empty()).cloned());
        let more = self.terms.len().saturating_sub(SHOWN);
        details.extend((more > 0).then(|| format!("and {more} more such terms")));
        let how = match self.assumption {
            Assumption::Regular => "with the vertices as powers of a root of unity, ",
            _ => "",
        };
        let sums =
            if self.terms.is_empty() { "" } else { "sums round the polygon telescope, and " };
        let reason =
            format!("for every n, {how}{sums}the difference of the two sides expands to zero");
        Verdict { details, ..Verdict::proved(reason) }
    }
}
