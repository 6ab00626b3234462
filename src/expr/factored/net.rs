//! The value of a combination of control points.

use super::{Atom, Function, Functions, Powers, both, merged};
use crate::error::invalid;
use crate::expr::{Combination, Expr};
use crate::number::Number;
use crate::poly::{Dense, Polynomial, Shadow};
use crate::{Result, limits, parallel};

/// From so many atoms on, sums up to this degree are searched for factors that cancel.
const MANY_ATOMS: usize = 24;
const SHORT_SUM: usize = 16;

/// A [`Function`] of two variables whose rest stays in place from one bracket to the next.
struct Bracket {
    scale: Number,
    powers: Powers,
    rest: Dense,
}

impl Combination {
    fn has_sum(&self) -> bool {
        match self {
            Self::Scaled(_, inner) => inner.has_sum(),
            _ => matches!(self, Self::Sum(_)),
        }
    }
}

fn is_worth_sharing(terms: &[Combination]) -> bool {
    terms.iter().any(Combination::has_sum) && rayon::current_num_threads() > 1
}

impl Functions {
    /// The combination of these control points.
    pub(crate) fn combined(
        &mut self,
        formula: &Combination,
        points: &[&[Number]],
    ) -> Result<Function> {
        let mut is_dense = self.variables == 2;
        for factor in formula.factors() {
            if self.memo.get(factor).is_none() {
                self.shared_value(factor)?;
            }
            is_dense &= self.known(factor)?.rest.is_none();
        }
        if !is_dense {
            let constant = |point: &&[Number]| match Polynomial::constant(point) {
                rational if rational.field().degree() == 1 => rational.into(),
                other => other.lifted(self.field).into(),
            };
            let points: Vec<Function> = points.iter().map(constant).collect();
            return self.combined_plainly(formula, &points);
        }
        let Some(bracket) = self.bracket(formula, points)? else {
            return Ok(Number::zero().into());
        };
        let Bracket { scale, powers, rest } = *bracket;
        Ok(Function { scale, powers, ..rest.into_polynomial().into() })
    }

    fn known(&self, factor: &Expr) -> Result<&Function> {
        let value = self.memo.get(factor).map(|value| &**value);
        value.ok_or_else(|| invalid!("a factor was not evaluated"))
    }

    fn combined_plainly(&self, formula: &Combination, points: &[Function]) -> Result<Function> {
        let of = |part| self.combined_plainly(part, points);
        match formula {
            Combination::Point(position) => Ok(points[*position].clone()),
            Combination::Sum(terms) => self.total(&parallel::try_map(terms, of)?),
            Combination::Scaled(factor, inner) => self.times(self.known(factor)?, &of(inner)?),
        }
    }

    /// The value of a combination, or `None` if that is zero.
    fn bracket(&self, formula: &Combination, points: &[&[Number]]) -> Result<Option<Box<Bracket>>> {
        match formula {
            Combination::Point(position) => {
                let rest = Dense::constant(points[*position], self.field);
                let (scale, powers) = (Number::one(), Powers::new());
                Ok((!rest.is_zero()).then(|| Box::new(Bracket { scale, powers, rest })))
            }
            Combination::Sum(terms) => {
                let sum = self.sum_of_brackets(terms, points)?;
                Ok(sum.map(|sum| self.cancelled(sum)))
            }
            Combination::Scaled(factor, inner) => {
                let factor = self.known(factor)?;
                if factor.is_zero() {
                    return Ok(None);
                }
                let Some(mut bracket) = self.bracket(inner, points)? else { return Ok(None) };
                // With its multinomial in the point, a Bernstein sum has one scale for all terms.
                if factor.powers.is_empty() && bracket.rest.degree() == 0 {
                    bracket.rest.scale(&factor.scale);
                    return Ok(Some(bracket));
                }
                bracket.scale = bracket.scale.times(&factor.scale);
                bracket.powers = merged(&bracket.powers, &factor.powers, i64::saturating_add);
                let bits = bracket.scale.bits();
                limits::check("the size of a product in bits", bits, limits::POWER_BITS)?;
                Ok(Some(bracket))
            }
        }
    }

    /// A short sum without the denominators that it cancels, as a straight side of a cubic net does
    /// two of its three. Left in, they would be multiplied through and then divided out of a long sum.
    fn cancelled(&self, mut sum: Box<Bracket>) -> Box<Bracket> {
        // The search would slow the tuned built-in schemes, and costs more than it saves on a small patch.
        let is_worthwhile = self.has_suspect_atoms && self.atoms.len() >= MANY_ATOMS;
        if !is_worthwhile || sum.rest.degree() > SHORT_SUM || sum.powers.iter().all(|&(_, e)| e > 0)
        {
            return sum;
        }
        let mut rest = sum.rest.into_polynomial();
        let mut shadow = Shadow::new(&rest, self.field);
        for (atom, exponent) in &mut sum.powers {
            let Atom { factor, shadow: divisor, .. } = &self.atoms[*atom];
            while *exponent < 0
                && divisor.may_divide(&shadow)
                && let Some(quotient) = rest.divided(&factor.polynomial)
            {
                (*exponent, shadow, rest) =
                    (*exponent + 1, Shadow::new(&quotient, self.field), quotient);
            }
        }
        sum.powers.retain(|&mut (_, exponent)| exponent != 0);
        sum.rest = Dense::new(&rest, self.field);
        sum
    }

    /// Pairwise, as [`Self::sum`] adds.
    fn sum_of_brackets(
        &self,
        terms: &[Combination],
        points: &[&[Number]],
    ) -> Result<Option<Box<Bracket>>> {
        let (left, right) = match terms {
            [] => return Ok(None),
            [only] => return self.bracket(only, points),
            _ => terms.split_at(terms.len() / 2),
        };
        let half = |terms| self.sum_of_brackets(terms, points);
        let halves = both(is_worth_sharing(terms), || half(left), || half(right));
        let (mut a, mut b) = match (halves.0?, halves.1?) {
            (Some(a), Some(b)) => (a, b),
            (a, b) => return Ok(a.or(b)),
        };
        let powers = merged(&a.powers, &b.powers, i64::min);
        let scale = if a.scale == b.scale { a.scale.clone() } else { Number::one() };
        let is_long = a.rest.degree().min(b.rest.degree()) > 12 && rayon::current_num_threads() > 1;
        let expand = |bracket| self.expand(bracket, &powers, &scale);
        let (first, second) = both(is_long, || expand(&mut a), || expand(&mut b));
        first.and(second)?;
        a.rest.absorb(&mut b.rest);
        (a.scale, a.powers) = (scale, powers);
        Ok(Some(a).filter(|sum| !sum.rest.is_zero()))
    }

    /// Multiplies all of a bracket into its rest but the `common` powers, and the scale if that is common.
    fn expand(&self, bracket: &mut Bracket, common: &Powers, scale: &Number) -> Result<()> {
        let left = self.beyond(&bracket.powers, common);
        let growth =
            left.iter().map(|&(atom, e)| self.atoms[atom].degree.saturating_mul(e as usize));
        let degree = growth.fold(bracket.rest.degree(), usize::saturating_add);
        self.check_degree(degree)?;
        if bracket.scale != *scale {
            bracket.rest.scale(&bracket.scale);
        }
        bracket.rest.reserve(degree);
        for &(atom, exponent) in &left {
            (0..exponent).for_each(|_| bracket.rest.multiply(&self.atoms[atom].factor));
        }
        Ok(())
    }
}
