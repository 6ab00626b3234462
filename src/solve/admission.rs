//! Whether a solution of the equations also meets the inequalities, and divides by nothing that is zero.

use std::cmp::Ordering;

use itertools::Itertools;

use super::algebraic::RealRoot;
use super::elimination::if_defined;
use super::expansion::{Expansion, formula_in};
use super::linear::substituted;
use super::system::System;
use super::{Solution, Solved};
use crate::basis::{Direction, Value};
use crate::error::invalid;
use crate::expr::{Expr, Relation, Variable};
use crate::poly::Polynomial;
use crate::prove::{Outcome, Prover};
use crate::{Error, Polygon, Result};

/// The linear form that tells finitely many solutions apart.
pub(super) const FORM: Variable = Variable::Dummy(0);

pub(super) struct Candidate {
    pub particular: Vec<Solved>,
    pub directions: Vec<(usize, Direction)>,
    /// Each unknown in the free ones, the parameters and [`FORM`].
    pub formulas: Vec<Expr>,
    /// The value of the form, if they have it.
    pub root: Option<RealRoot>,
    /// Whether the identities were all affine, so that solving them has expanded them at this solution.
    pub is_checked: bool,
}

pub(super) enum Admission {
    Yes(Solution),
    No,
    /// If these hold.
    Provided(Vec<String>),
}

impl Candidate {
    /// The sign of a polynomial that has no variable but the form.
    fn sign(&self, polynomial: &Polynomial) -> Ordering {
        let alone = polynomial.renamed(1, |monomial| Some(vec![monomial.iter().sum()]));
        self.root
            .as_ref()
            .map_or_else(|| polynomial.constant_term()[0].sign(), |root| root.sign_of(&alone))
    }

    /// Whether a polynomial is zero for all values of all variables but the form.
    fn is_zero(&self, expansion: &Expansion, polynomial: &Polynomial) -> bool {
        expansion
            .coefficients(polynomial, |own| own != FORM)
            .iter()
            .all(|own| self.sign(own).is_eq())
    }
}

fn is_constant(expansion: &Expansion, polynomial: &Polynomial) -> bool {
    expansion.variables_in(polynomial).iter().all(|&own| own == FORM)
}

impl System {
    /// What must not be zero for a candidate to have a value; None if it has none.
    fn conditions(&self, candidate: &Candidate) -> Result<Option<Vec<Value>>> {
        let is_open =
            |divisor: &&Expr| !Expr::variables([*divisor]).into_iter().all(Variable::is_of_point);
        let open = self
            .divisors
            .iter()
            .filter(is_open)
            .unique_by(|own| own.address())
            .cloned()
            .collect_vec();
        let divisors = substituted(&open, &candidate.formulas);
        let (mut expansion, mut conditions) =
            (Expansion::of(&divisors, self.max_degree)?, Vec::new());
        for divisor in &divisors {
            let Some([above, _]) = if_defined(expansion.fraction(divisor))? else {
                return Ok(None);
            };
            if candidate.is_zero(&expansion, &above) {
                return Ok(None);
            }
            let parts = expansion.coefficients(&above, Variable::is_of_point);
            if parts
                .iter()
                .any(|part| is_constant(&expansion, part) && candidate.sign(part).is_ne())
            {
                continue;
            }
            if expansion.variables_in(&above).contains(&FORM) {
                return Err(Error::Limit("a divisor would have both a free unknown and a root outside the fields of polygons".into()));
            }
            let content = parts.iter().cloned().reduce(|a, b| a.gcd(&b));
            let content = content
                .filter(|content| parts.iter().any(|part| part.degree() == content.degree()));
            conditions.extend(expansion.named(&content.unwrap_or(above), self)?.factors(1));
        }
        let own = candidate.particular.iter().filter_map(Solved::value);
        let steps = candidate
            .directions
            .iter()
            .flat_map(|(_, direction)| direction)
            .map(|(_, value)| value);
        conditions.extend(own.chain(steps).flat_map(|value| value.factors(-1)));
        Ok(Some(conditions.into_iter().unique_by(Value::to_formula).collect()))
    }

    /// Puts a candidate into the identities as they were given.
    fn check(&self, candidate: &Candidate) -> Result<()> {
        for group in &self.identities {
            let group = substituted(group, &candidate.formulas);
            let mut expansion = Expansion::of(&group, usize::MAX)?;
            for formula in &group {
                let [above, _] = expansion.fraction(formula)?;
                if !candidate.is_zero(&expansion, &above) {
                    return Err(invalid!(
                        "a solution failed its check by substitution; please report this"
                    ));
                }
            }
        }
        Ok(())
    }

    pub(super) fn admit(&self, candidate: Candidate) -> Result<Admission> {
        let Some(mut conditions) = self.conditions(&candidate)? else { return Ok(Admission::No) };
        let mut provisos = Vec::new();
        for (formula, relation) in &self.requirements {
            let formula = substituted(std::slice::from_ref(formula), &candidate.formulas);
            let mut expansion = Expansion::of(&formula, self.max_degree)?;
            let Some([above, below]) = if_defined(expansion.fraction(&formula[0]))? else {
                return Ok(Admission::No);
            };
            let product = above.times(&below);
            if is_constant(&expansion, &product) {
                if !relation.admits(candidate.sign(&product)) {
                    return Ok(Admission::No);
                }
            } else if candidate.root.is_some() {
                provisos.push("the inequalities that were given".into());
            } else if *relation == Relation::Unequal {
                conditions.extend(expansion.named(&above, self)?.factors(1));
            } else {
                provisos.push(
                    expansion
                        .named(&product, self)?
                        .to_formula_with(&format!(" {} 0", relation.symbol())),
                );
            }
        }
        let prover =
            Prover::on(&Polygon::unit_square()).leaving_open(false, &self.parameters).along(1);
        for (factor, side) in &self.factors {
            let factor = substituted(std::slice::from_ref(factor), &candidate.formulas);
            let mut expansion = Expansion::of(&factor, self.max_degree)?;
            let parts = expansion.fraction(&factor[0])?;
            let is_known = parts
                .iter()
                .flat_map(|part| expansion.variables_in(part))
                .all(|own| own.position().is_some());
            let [above, below] = parts.map(|part| formula_in(&part, &expansion.variables));
            match is_known
                .then(|| prover.positive_along(&(above / below)))
                .transpose()?
                .map(|own| own.outcome)
            {
                Some(Outcome::Proved) => {}
                Some(Outcome::Refuted) if self.parameters.is_empty() => return Ok(Admission::No),
                _ => provisos.push(format!(
                    "the factor of the cross-derivative is positive along side {side}"
                )),
            }
        }
        if !provisos.is_empty() {
            return Ok(Admission::Provided(provisos.into_iter().unique().collect()));
        }
        if !candidate.is_checked {
            self.check(&candidate)?;
        }
        let (free, basis) = candidate.directions.into_iter().unzip();
        Ok(Admission::Yes(Solution { particular: candidate.particular, free, basis, conditions }))
    }
}
