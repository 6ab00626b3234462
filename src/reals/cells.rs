//! The complete decision: one point of each cell on which no polynomial changes its sign (Collins,
//! "Quantifier elimination for real closed fields by cylindrical algebraic decomposition", 1975).

use itertools::Itertools;

use super::projection::Projection;
use super::search::{Method, Search};
use super::system::{Answer, Sample};
use super::{Coordinate, Point, Stack, System};
use crate::poly::Polynomial;
use crate::{Error, Result};

/// Of the equations that end in one variable, how many are used to find those of the variables before.
const EQUATIONS: usize = 4;

struct Lifting {
    projection: Projection,
    /// For each variable, equations that every solution meets and that have it for their last.
    equations: Vec<Vec<Polynomial>>,
    /// Whether to give up where the equations leave a variable infinitely many values.
    is_finite: bool,
}

impl Lifting {
    /// Equations that are only implied are not projected, so they serve only if no cells are needed.
    fn new(system: &System, is_finite: bool) -> Self {
        let projection = Projection::new(system, None);
        let mut equations = vec![Vec::new(); projection.order.len()];
        let add = |equations: &mut [Vec<Polynomial>], own: Polynomial| {
            if let Some(&last) = own.used().last() {
                equations[last].push(own);
            }
        };
        for own in projection.system.conditions.iter().filter(|own| own.is_equation()) {
            add(&mut equations, own.polynomial.clone());
        }
        for last in (1..equations.len()).rev() {
            equations[last].sort_by_key(|own| (own.degree_in(last), own.degree()));
            let own = equations[last].iter().take(EQUATIONS).cloned().collect_vec();
            for other in own.iter().skip(1) {
                if let Ok(resultant) = projection.resultant([&own[0], other], last) {
                    add(&mut equations, resultant);
                }
            }
        }
        if let Some(first) = equations.first_mut() {
            *first = first.drain(..).reduce(|a, b| a.gcd(&b)).into_iter().collect();
        }
        Self { projection, equations, is_finite }
    }

    /// The values that the next variable is tried with; those that are not roots come first.
    fn candidates(&mut self, point: &Point) -> Result<Vec<Coordinate>> {
        let next = point.0.len();
        let range = self.projection.system.ranges[next].clone();
        let ends =
            range.ends().filter(|(_, end)| end.is_included).map(|(_, end)| end.value.clone());
        let mut equations = self.equations[next].iter();
        let (samples, roots) = match equations.find(|own| !point.trimmed(own).is_zero()) {
            Some(equation) => (Vec::new(), point.roots(equation, &range)),
            None if self.is_finite => return Err(Error::Limit(String::new())),
            None => {
                let Stack { samples, roots } =
                    Stack::new(point, self.projection.level(next)?, &range);
                (samples, if self.projection.is_open { Vec::new() } else { roots })
            }
        };
        Ok(samples.into_iter().chain(ends).map(Coordinate::from).chain(roots).collect())
    }

    fn extended(&mut self, point: &Point) -> Result<Option<Point>> {
        let next = point.0.len();
        if next == self.equations.len() {
            return Ok(Some(point.clone()));
        }
        for candidate in self.candidates(point)? {
            let longer = point.with(point.settled(&candidate));
            let holds = self
                .projection
                .system
                .stated()
                .filter(|(own, _)| own.used().last().is_none_or(|&last| last == next))
                .all(|(own, signs)| signs.has(longer.sign(own)));
            if holds && let Some(whole) = self.extended(&longer)? {
                return Ok(Some(whole));
            }
        }
        Ok(None)
    }

    fn solution(mut self, system: &System) -> Answer {
        let Some(point) = self.extended(&Point::default())? else { return Ok(None) };
        let (values, is_exact) = point.approximation();
        let mut at = system.ranges.iter().map(|range| range.inner()).collect_vec();
        self.projection.order.iter().zip(values).for_each(|(&k, value)| at[k] = value);
        Ok(Some(Sample { at, is_exact }))
    }
}

impl Search {
    pub(super) fn by_cells(&mut self, system: &System) -> Answer {
        if self.is_quick && system.used().len() > 2 {
            return Err(Error::Limit("it needs a complete decision".into()));
        }
        let stated = system.keeping(|own| !own.is_implied);
        let has_implied = stated.conditions.len() < system.conditions.len();
        let answer = match has_implied.then(|| Lifting::new(system, true).solution(system)) {
            Some(Ok(answer)) => Ok(answer),
            _ => Lifting::new(&stated, false).solution(system),
        };
        self.crediting(Method::Cells, answer)
    }
}
