//! All real solutions of identities in unknowns, or a proof that there is none; and the
//! intervals of one unknown on which inequalities hold.
//!
//! ```
//! use polypatch::prove::{Polygons, Theorem};
//! use polypatch::solve::Problem;
//! let theorem = Theorem::new("a*u + b == 2*u - 1/3", Polygons::None);
//! let found = Problem::new(theorem, vec!["a".parse()?, "b".parse()?]).solve()?;
//! assert_eq!(found.values(&found.solutions[0]), ["2", "-1/3"]);
//! # Ok::<(), polypatch::Error>(())
//! ```

mod admission;
mod algebraic;
mod elimination;
mod expansion;
mod ideal;
mod intervals;
mod linear;
mod points;
mod real;
mod solutions;
mod system;

pub use algebraic::Algebraic;
pub use intervals::Interval;
pub use solutions::{Solution, Solutions, Solved};

use crate::prove::{Outcome, Parameter, Theorem};
use crate::{Error, Result};
use elimination::Elimination;
use system::System;

/// The question for which values of some unknowns a theorem holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Equations or inequalities on one polygon, which are meant for all points and all values of the parameters.
    pub theorem: Theorem,
    /// Each may have a range. One that is written with indices is a family. Later ones stay free.
    pub unknowns: Vec<Parameter>,
    /// In place of the theorem's text, a claim of its scheme's report card, such as `g1`.
    pub claim: Option<String>,
}

impl Problem {
    /// Returns the problem of a theorem's own equations.
    pub fn new(theorem: Theorem, unknowns: Vec<Parameter>) -> Self {
        Self { theorem, unknowns, claim: None }
    }

    /// Returns all real solutions. Fails on bad text; what the method does not reach is undecided.
    pub fn solve(&self) -> Result<Solutions> {
        if let Some(theorem) = self.as_range()? {
            let none = Solutions::none(vec![self.unknowns[0].name.clone()]);
            return match self.intervals(&theorem) {
                Ok(all) => {
                    let outcome = if all.is_empty() { Outcome::Refuted } else { Outcome::Proved };
                    Solutions { outcome, intervals: Some(all), ..none }.in_one_field()
                }
                Err(Error::Limit(reason)) => {
                    Ok(Solutions { outcome: Outcome::Undecided, reason: Some(reason), ..none })
                }
                Err(error) => Err(error),
            };
        }
        let system = System::of(self)?;
        let mut elimination = Elimination::new(&system);
        let none = Solutions::none(system.unknowns.clone());
        match elimination.solutions() {
            Ok(solutions) if solutions.is_empty() => Ok(none),
            Ok(solutions) => {
                Solutions { outcome: Outcome::Proved, solutions, ..none }.in_one_field()
            }
            Err(Error::Limit(reason)) => Ok(Solutions {
                outcome: Outcome::Undecided,
                reason: Some(reason),
                equations: elimination.reduced()?,
                ..none
            }),
            Err(error) => Err(error),
        }
    }
}
