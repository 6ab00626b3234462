//! The polynomials whose roots bound the cells of a cylindrical decomposition.
//!
//! The projection is Lazard's (McCallum, Parusiński and Paunescu, "Validity proof of Lazard's method
//! for CAD construction", 2019). Strict inequalities need only the open cells, and those no trailing
//! coefficients (McCallum, "Solving polynomial strict inequalities using cylindrical algebraic
//! decomposition", 1993).

use itertools::Itertools;

use super::{Signs, System};
use crate::poly::Polynomial;
use crate::{Result, limits};

/// The highest degree of a resultant that has three variables, or more than three.
const DEGREE_IN_MORE: [usize; 2] = [32, 12];
/// The degree of the last resultants, where four or more variables lead to many of them.
const LAST_OF_MANY: usize = 600;

/// A system with its variables in the order of the lifting.
pub(super) struct Projection {
    pub system: System,
    /// Each variable's former number.
    pub order: Vec<usize>,
    pub is_open: bool,
    /// For each variable the square-free and coprime polynomials that have it for their last.
    levels: Vec<Vec<Polynomial>>,
    /// The levels from this one on have been projected.
    projected: usize,
}

/// Adds a square-free polynomial to a list of coprime ones.
fn add_coprime(basis: &mut Vec<Polynomial>, mut new: Polynomial) {
    for old in std::mem::take(basis) {
        let common = if new.degree() > 0 { old.gcd(&new) } else { new.clone() };
        match old.divided(&common).zip(new.divided(&common)).filter(|_| common.degree() > 0) {
            Some((old, rest)) => {
                basis.extend([old, common].into_iter().filter(|own| own.degree() > 0));
                new = rest;
            }
            None => basis.push(old),
        }
    }
    basis.extend((new.degree() > 0).then_some(new));
}

impl Projection {
    /// The variables of low degree are projected first, and `first` is not projected.
    pub(super) fn new(system: &System, first: Option<usize>) -> Self {
        let weight = |&k: &usize| {
            let own = || system.stated().map(|(own, _)| own).filter(|own| own.degree_in(k) > 0);
            let degree = own().map(|own| own.degree_in(k)).max();
            let lead = own().map(|own| own.leading_in(k).degree()).max();
            std::cmp::Reverse((Some(k) == first, degree, lead))
        };
        let order =
            system.used().into_iter().chain(first).unique().sorted_by_key(weight).collect_vec();
        let renamed = |m: &[u32]| Some(order.iter().map(|&k| m[k]).collect());
        let ranges = order.iter().map(|&k| system.ranges[k].clone()).collect();
        let system = System { ranges, conditions: system.conditions.clone() };
        let system = system.mapped(|own| own.renamed(order.len(), renamed));
        let is_open = system.stated().all(|(_, signs)| signs.is_strict());
        let system = if is_open { system.interior() } else { system };
        let (levels, projected) = (vec![Vec::new(); order.len()], order.len());
        let mut projection = Self { system, order, is_open, levels, projected };
        let stated = projection.system.stated().map(|(own, _)| own.clone()).collect_vec();
        stated.iter().for_each(|own| projection.add(own));
        projection
    }

    fn add(&mut self, polynomial: &Polynomial) {
        if polynomial.degree() == 0 || self.system.evident(polynomial).is_within(Signs::NONZERO) {
            return;
        }
        for (factor, _) in polynomial.widened(self.order.len()).evident_factors(&[]).1 {
            if let Some(&last) = factor.used().last()
                && !self.system.evident(&factor).is_strict()
            {
                add_coprime(&mut self.levels[last], factor);
            }
        }
    }

    /// The resultant by the last variable of two polynomials, if it is within the limits.
    pub(super) fn resultant(&self, [a, b]: [&Polynomial; 2], last: usize) -> Result<Polynomial> {
        let limit = match a.used().into_iter().chain(b.used()).unique().count() {
            ..=2 if self.order.len() > 3 => LAST_OF_MANY,
            ..=2 if self.order.len() < 3 => limits::DECISION_DEGREE.pow(2),
            ..=2 => limits::RESULTANT,
            3 => 2 * limits::RESULTANT.isqrt(),
            4 => DEGREE_IN_MORE[0],
            _ => DEGREE_IN_MORE[1],
        };
        limits::check(
            "the degree of a resultant in a complete decision",
            a.resultant_degree(b, last),
            limit,
        )?;
        Ok(a.resultant(b, last))
    }

    fn project(&mut self, last: usize) -> Result<()> {
        let basis = self.levels[last].clone();
        let slopes = basis.iter().map(|own| own.derivative(last)).collect_vec();
        let bent = basis.iter().zip(&slopes).filter(|(_, slope)| slope.degree_in(last) > 0);
        let pairs = bent.map(<[_; 2]>::from).chain(basis.iter().array_combinations());
        // The largest comes first, so that a limit shows before any work is done.
        let pairs = pairs.sorted_by_key(|[a, b]| std::cmp::Reverse(a.resultant_degree(b, last)));
        let mut found: Vec<_> = pairs.map(|pair| self.resultant(pair, last)).try_collect()?;
        for own in &basis {
            found.push(own.leading_in(last));
            found.extend((!self.is_open).then(|| own.layer(last, 0)));
            found.extend(
                self.system.ranges[last].ends().map(|(_, end)| own.with_value(last, &end.value)),
            );
        }
        found.iter().sorted_by_key(|own| own.degree()).for_each(|own| self.add(own));
        Ok(())
    }

    /// The polynomials that cut the line of one variable.
    pub(super) fn level(&mut self, variable: usize) -> Result<&[Polynomial]> {
        while self.projected > variable + 1 {
            self.project(self.projected - 1)?;
            self.projected -= 1;
        }
        Ok(&self.levels[variable])
    }
}

/// Polynomials in one variable, between whose roots a system has a solution for all values of one of
/// its variables or for none.
pub(crate) fn critical_values(system: &System, variable: usize) -> Result<Vec<Polynomial>> {
    let mut projection = Projection::new(system, Some(variable));
    Ok(projection.level(0)?.iter().map(Polynomial::in_one_variable).collect())
}
