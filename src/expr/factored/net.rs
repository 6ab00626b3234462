//! The value of a combination of control points.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::{Function, Functions, Powers, merged};
use crate::Result;
use crate::expr::Combination;
use crate::number::Number;
use crate::poly::{Dense, Polynomial};

/// A [`Function`] of two variables whose rest stays in place from one bracket to the next.
struct Bracket {
    scale: Number,
    powers: Powers,
    rest: Dense,
}

impl Combination<Function> {
    fn has_sum(&self) -> bool {
        match self {
            Self::Scaled(_, inner) => inner.has_sum(),
            _ => matches!(self, Self::Sum(_)),
        }
    }
}

fn is_worth_sharing(terms: &[Combination<Function>]) -> bool {
    terms.iter().any(Combination::has_sum) && rayon::current_num_threads() > 1
}

impl Functions {
    /// The combination of these constant control points.
    pub(crate) fn combined(
        &self,
        formula: &Combination<Function>,
        points: &[Polynomial],
    ) -> Result<Function> {
        if self.variables != 2 || formula.factors().iter().any(|factor| factor.rest.is_some()) {
            return self.combined_plainly(formula, points);
        }
        let function = |Bracket { scale, powers, rest }| Function {
            scale,
            powers,
            ..rest.into_polynomial().into()
        };
        Ok(self.bracket(formula, points)?.map_or_else(|| Number::zero().into(), function))
    }

    fn combined_plainly(
        &self,
        formula: &Combination<Function>,
        points: &[Polynomial],
    ) -> Result<Function> {
        let of = |part| self.combined_plainly(part, points);
        match formula {
            Combination::Point(position) => Ok(points[*position].clone().into()),
            Combination::Sum(terms) => {
                self.sum(&terms.par_iter().map(of).collect::<Result<Vec<_>>>()?)
            }
            Combination::Scaled(factor, inner) => self.product(factor, &of(inner)?),
        }
    }

    /// None is zero.
    fn bracket(
        &self,
        formula: &Combination<Function>,
        points: &[Polynomial],
    ) -> Result<Option<Bracket>> {
        match formula {
            Combination::Point(position) => {
                let bracket = |rest| Bracket { scale: Number::one(), powers: Powers::new(), rest };
                Ok(Some(&points[*position])
                    .filter(|own| !own.is_zero())
                    .map(|own| bracket(Dense::new(own, self.field))))
            }
            Combination::Sum(terms) => self.sum_of_brackets(terms, points),
            Combination::Scaled(factor, _) if factor.is_zero() => Ok(None),
            Combination::Scaled(factor, inner) => {
                let Some(mut bracket) = self.bracket(inner, points)? else { return Ok(None) };
                // With its multinomial in the point, a Bernstein sum has one scale for all terms.
                if factor.powers.is_empty() && bracket.rest.degree() == 0 {
                    bracket.rest.scale(&factor.scale);
                } else {
                    bracket.scale = bracket.scale.times(&factor.scale);
                    bracket.powers = merged(&bracket.powers, &factor.powers, i64::saturating_add);
                }
                crate::limits::check(
                    "the size of a product in bits",
                    bracket.scale.bits(),
                    crate::limits::POWER_BITS,
                )?;
                Ok(Some(bracket))
            }
        }
    }

    /// Pairwise, as [`Self::sum`] adds.
    fn sum_of_brackets(
        &self,
        terms: &[Combination<Function>],
        points: &[Polynomial],
    ) -> Result<Option<Bracket>> {
        let (left, right) = match terms {
            [] => return Ok(None),
            [only] => return self.bracket(only, points),
            _ => terms.split_at(terms.len() / 2),
        };
        let half = |terms| self.sum_of_brackets(terms, points);
        let halves = match is_worth_sharing(terms) {
            true => rayon::join(|| half(left), || half(right)),
            false => (half(left), half(right)),
        };
        let (mut a, mut b) = match (halves.0?, halves.1?) {
            (Some(a), Some(b)) => (a, b),
            (a, b) => return Ok(a.or(b)),
        };
        let powers = merged(&a.powers, &b.powers, i64::min);
        let scale = if a.scale == b.scale { a.scale.clone() } else { Number::one() };
        let is_long = a.rest.degree().min(b.rest.degree()) > 12 && rayon::current_num_threads() > 1;
        let expand = |bracket| self.expand(bracket, &powers, &scale);
        let (first, second) = match is_long {
            true => rayon::join(|| expand(&mut a), || expand(&mut b)),
            false => (expand(&mut a), expand(&mut b)),
        };
        first.and(second)?;
        Ok(Some(a.rest.plus(b.rest)).filter(|rest| !rest.is_zero()).map(|rest| Bracket {
            scale,
            powers,
            rest,
        }))
    }

    /// Multiplies all of a bracket into its rest but the `common` powers, and the scale if that is common.
    fn expand(&self, bracket: &mut Bracket, common: &Powers, scale: &Number) -> Result<()> {
        let mut left = merged(&bracket.powers, common, i64::saturating_sub);
        let growth =
            left.iter().map(|&(atom, e)| self.atoms[atom].degree.saturating_mul(e as usize));
        self.check_degree(growth.fold(bracket.rest.degree(), usize::saturating_add))?;
        if bracket.scale != *scale {
            bracket.rest.scale(&bracket.scale);
        }
        // Long atoms go first, while the product is short.
        left.sort_by_key(|&(atom, _)| Reverse(self.atoms[atom].factor.polynomial.term_count()));
        for (atom, exponent) in left {
            (0..exponent).for_each(|_| bracket.rest.multiply(&self.atoms[atom].factor));
        }
        Ok(())
    }
}
