//! From factored functions to polynomials with no common factor.

use std::cell::OnceCell;
use std::ops::Neg;

use super::{Atom, Function, Functions, Powers, merged};
use crate::expr::Expr;
use crate::number::Number;
use crate::poly::{Polynomial, Product, Shadow};
use crate::{Error, Result, parallel};

/// Polynomials over a factor of `atom` that they all have, if there is one; it is positive at `inside`.
fn without_part_of(
    atom: &Polynomial,
    polynomials: &[Polynomial],
    inside: &[Number],
) -> Option<Vec<Polynomial>> {
    if atom.degree() <= 1 || polynomials.iter().all(Polynomial::is_zero) {
        return None;
    }
    let each = polynomials.iter().flat_map(|p| (0..p.dimension()).map(|c| p.slice(c..c + 1)));
    // A factor that seems to divide is spared the gcd, since the division at the end tests it.
    let common = |is_hopeful: bool| {
        each.clone().filter(|p| !p.is_zero()).try_fold(atom.clone(), |common, p| {
            let field = common.field().common(p.field()).ok().filter(|_| is_hopeful);
            match field
                .is_some_and(|own| Shadow::new(&common, own).may_divide(&Shadow::new(&p, own)))
            {
                true => Some(common),
                false => Some(common.gcd(&p)).filter(|gcd| gcd.degree() > 0),
            }
        })
    };
    let without = |common: Polynomial| {
        all_divided(
            polynomials,
            &if common.value_at(inside)[0].is_negative() { -&common } else { common },
        )
    };
    without(common(true)?).or_else(|| without(common(false)?))
}

fn all_divided(polynomials: &[Polynomial], divisor: &Polynomial) -> Option<Vec<Polynomial>> {
    polynomials.iter().map(|p| p.divided(divisor)).collect()
}

impl Atom {
    fn is_negative_at(&self, point: &[Number]) -> bool {
        self.factor.polynomial.value_at(point)[0].is_negative()
    }
}

impl Functions {
    /// [`Self::clear_denominators`], but for the factors that sums happen to share. The atoms that were taken out follow.
    pub(crate) fn over_one_denominator(
        &self,
        functions: &[Function],
        inside: &[Number],
    ) -> Result<(Vec<Polynomial>, Powers)> {
        let nonzero = functions.iter().filter(|function| !function.is_zero());
        let powers = nonzero.map(|f| f.powers.clone());
        let common = powers.reduce(|a, b| merged(&a, &b, i64::min)).unwrap_or_default();
        let flips =
            common.iter().filter(|&&(k, e)| e % 2 != 0 && self.atoms[k].is_negative_at(inside));
        let sign = if flips.count() % 2 == 1 { -1 } else { 1 };
        Ok((parallel::try_map(functions, |f| self.expanded(f, &common, sign))?, common))
    }

    /// Polynomials in the same ratio as `functions`, with no atom common to all. They are the
    /// functions times one that is positive at the point `inside`, unless it is 0 or infinite there.
    pub(crate) fn clear_denominators(
        &self,
        functions: &[Function],
        inside: &[Number],
    ) -> Result<Vec<Polynomial>> {
        let (mut cleared, common) = self.over_one_denominator(functions, inside)?;
        // A sum can cancel a denominator that its terms have, as the square's GB patch does.
        let mut shadows = vec![OnceCell::new(); cleared.len()];
        for atom in common.iter().filter(|(_, e)| *e < 0).map(|&(atom, _)| &self.atoms[atom]) {
            let may_divide = |(p, shadow): (&Polynomial, &OnceCell<_>)| {
                atom.shadow.may_divide(shadow.get_or_init(|| Shadow::new(p, self.field)))
            };
            while cleared.iter().zip(&shadows).all(may_divide)
                && cleared.iter().any(|p| !p.is_zero())
                && let Some(quotients) = all_divided(&cleared, &atom.factor.polynomial)
            {
                let flips = atom.is_negative_at(inside);
                cleared = if flips { quotients.iter().map(Neg::neg).collect() } else { quotients };
                shadows.fill(OnceCell::new());
            }
            while self.has_suspect_atoms
                && let Some(quotients) = without_part_of(&atom.factor.polynomial, &cleared, inside)
            {
                cleared = quotients;
                shadows.fill(OnceCell::new());
            }
        }
        Ok(cleared)
    }

    fn expanded(
        &self,
        function: &Function,
        common: &[(usize, i64)],
        sign: i32,
    ) -> Result<Polynomial> {
        if function.is_zero() {
            return Ok(Polynomial::zero(self.variables, function.dimension()));
        }
        let scale = &function.scale.scaled(sign, 1);
        let product = Product { scale, ..self.cofactor(function, common)? };
        Ok(Polynomial::sum_of_products(&[product], self.field, self.variables))
    }

    /// The value of an expression in [lowest terms](Self::lowest_terms).
    pub(crate) fn fraction(&mut self, expression: &Expr) -> Result<(Polynomial, Polynomial)> {
        let function = self.evaluate(expression)?;
        self.lowest_terms(&function)
    }

    /// A scalar function as a numerator and a denominator with no common factor. The
    /// denominator's last coefficient is 1.
    pub(crate) fn lowest_terms(&self, function: &Function) -> Result<(Polynomial, Polynomial)> {
        let mut denominator = Polynomial::scalar(&Number::one()).widened(self.variables);
        let powers = function.powers.iter().copied();
        let below: Powers = powers.filter(|&(_, e)| e < 0 && !function.is_zero()).collect();
        self.check_product(&denominator, &below)?;
        let mut numerator = self.expanded(function, &below, 1)?;
        for (atom, exponent) in below {
            let atom = &self.atoms[atom].factor.polynomial;
            for left in (1..=exponent.unsigned_abs() as usize).rev() {
                let common = numerator.gcd(atom);
                if common.degree() == 0 {
                    denominator = denominator.times_power(atom, left);
                    break;
                }
                let quotients = numerator.divided(&common).zip(atom.divided(&common));
                let (above, below) = quotients.ok_or_else(Error::division_by_zero)?;
                (numerator, denominator) = (above, denominator.times(&below));
            }
        }
        Ok((numerator, denominator))
    }
}
