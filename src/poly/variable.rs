//! A scalar polynomial as one in a single variable, whose coefficients have the others.

use itertools::Itertools;

use super::Polynomial;
use crate::number::{Integer, Number};

/// A polynomial of a higher degree is not factored over the rationals.
const FACTORED_DEGREE: usize = 150;

impl Polynomial {
    /// The variables that occur, in order.
    pub(crate) fn used(&self) -> Vec<usize> {
        self.degrees().into_iter().positions(|degree| degree > 0).collect()
    }

    pub(crate) fn degree_in(&self, variable: usize) -> usize {
        self.monomials()
            .filter_map(|monomial| monomial.get(variable))
            .max()
            .map_or(0, |&e| e as usize)
    }

    /// The coefficient of a variable's highest power.
    pub(crate) fn leading_in(&self, variable: usize) -> Self {
        self.widened(variable + 1).layer(variable, self.degree_in(variable))
    }

    /// The coefficients of a variable's powers, from the 0th up.
    pub(crate) fn layers(&self, variable: usize) -> Vec<Self> {
        let wide = self.widened(variable + 1);
        (0..=self.degree_in(variable)).map(|power| wide.layer(variable, power)).collect()
    }

    /// Whether all terms have one degree in some variables together.
    pub(crate) fn is_form_in(&self, variables: &[usize]) -> bool {
        self.monomials().map(|m| variables.iter().map(|&k| m[k]).sum::<u32>()).all_equal()
    }

    /// A polynomial in which at most one variable occurs, with that for its only one.
    pub(crate) fn in_one_variable(&self) -> Self {
        self.renamed(1, |monomial| Some(vec![monomial.iter().sum()]))
    }

    /// This polynomial with a number for one variable.
    pub(crate) fn with_value(&self, variable: usize, value: &Number) -> Self {
        if self.degree_in(variable) == 0 {
            return self.clone();
        }
        let image =
            |k| if k == variable { Self::scalar(value) } else { Self::variable(self.variables, k) };
        self.composed(&(0..self.variables).map(image).collect_vec()).widened(self.variables)
    }

    /// This polynomial with a quotient for one variable, times the denominator to its degree in that.
    pub(crate) fn with_quotient(&self, variable: usize, [above, below]: &[Self; 2]) -> Self {
        let (mut sum, mut power) = (Self::zero(self.variables, 1), Self::scalar(&Number::one()));
        for (k, layer) in self.layers(variable).iter().enumerate().rev() {
            sum = sum.times(above).plus(&layer.times(&power));
            power = if k > 0 { power.times(below) } else { power };
        }
        sum.in_lowest_terms()
    }

    /// The remainder by a divisor in one variable, times a power of its leading coefficient: one more
    /// than the difference of their degrees.
    pub(crate) fn pseudo_remainder(&self, variable: usize, divisor: &Self) -> Self {
        let (degree, lead) = (divisor.degree_in(variable), divisor.leading_in(variable));
        let x = Self::variable(self.variables.max(variable + 1), variable);
        (degree..=self.degree_in(variable)).rfold(self.widened(variable + 1), |rest, power| {
            let term = rest.layer(variable, power).times(&x.raised(power - degree));
            rest.times(&lead).minus(&term.times(divisor))
        })
    }

    /// The remainder by a divisor whose leading coefficient in one variable is a number.
    pub(crate) fn remainder_in(&self, variable: usize, divisor: &Self) -> Self {
        let Some(steps) = (self.degree_in(variable) + 1)
            .checked_sub(divisor.degree_in(variable))
            .filter(|&k| k > 0)
        else {
            return self.clone();
        };
        let divisor = divisor.whole_multiple();
        let lead = divisor.leading_in(variable).constant_term().remove(0);
        let scale =
            crate::number::power(&lead, steps, Number::times).and_then(|own| own.inverse().ok());
        self.pseudo_remainder(variable, &divisor).scaled(&scale.unwrap_or(lead)).in_lowest_terms()
    }

    /// The positive number that leaves whole coefficients with no common factor when it is divided out.
    pub(super) fn rational_content(&self) -> Number {
        let numerators = (0..self.len).cartesian_product(0..self.dimension);
        let numerators = numerators.flat_map(|(term, coordinate)| self.numerator(term, coordinate));
        let next = |gcd: Integer, own: Integer| if gcd.is_one() { gcd } else { gcd.gcd(&own) };
        Number::ratio(
            numerators.fold(Integer::ZERO, next).max(Integer::ONE),
            self.denominator.clone(),
        )
    }

    /// The positive multiple whose coefficients are whole and have no common factor.
    pub(crate) fn whole_multiple(&self) -> Self {
        self.scaled(&self.rational_content().inverse().unwrap_or_else(|_| Number::one()))
            .in_lowest_terms()
    }

    /// For a square-free rational polynomial in which one variable occurs, its irreducible factors.
    /// There are none for other coefficients, or past a limit.
    pub(crate) fn rational_factors(&self) -> Vec<Self> {
        let is_plain = self.field.degree() == 1 && self.degree() <= FACTORED_DEGREE;
        let ([variable], true) = (&self.used()[..], is_plain) else { return Vec::new() };
        let factors =
            self.in_one_variable().square_free().irreducible_factors().unwrap_or_default();
        factors
            .iter()
            .map(|own| own.composed(&[Self::variable(self.variables, *variable)]))
            .collect()
    }

    /// A nonzero polynomial as a number times powers of square-free factors. These are the ones that
    /// greatest common divisors show, and any of those `known`.
    pub(crate) fn evident_factors(&self, known: &[&Self]) -> (Number, Vec<(Self, usize)>) {
        let (mut pending, mut factors) =
            (vec![(self.normalised().1, 1)], Vec::<(Self, usize)>::new());
        while let Some((own, exponent)) = pending.pop() {
            match own.parts(known) {
                Some(parts) => pending
                    .extend(parts.into_iter().map(|(part, e)| (part.normalised().1, e * exponent))),
                None if own.degree() == 0 => {}
                None => match factors.iter_mut().find(|(other, _)| *other == own) {
                    Some((_, total)) => *total += exponent,
                    None => factors.push((own, exponent)),
                },
            }
        }
        // The last coefficients multiply, and each factor's is 1.
        (self.normalised().0, factors)
    }

    /// Powers of smaller polynomials, of whose product this is a multiple, if any are found.
    fn parts(&self, known: &[&Self]) -> Option<Vec<(Self, usize)>> {
        let used = self.used();
        let is_proper = |part: &Self| (1..self.degree()).contains(&part.degree());
        let split = |part: Self| Some(vec![(self.divided(&part)?, 1), (part, 1)]);
        for &k in used.iter().filter(|_| self.degree() > 1) {
            let lowest = self.monomials().map(|monomial| monomial[k]).min().unwrap_or(0) as usize;
            if lowest > 0 {
                return Some(vec![
                    (self.without_power_of(k), 1),
                    (Self::variable(self.variables, k), lowest),
                ]);
            }
        }
        let shadow = std::cell::LazyCell::new(|| super::Shadow::new(self, self.field));
        let may_divide = |own: &&&Self| {
            is_proper(own)
                && self.field.larger(own.field) == self.field
                && super::Shadow::new(own, self.field).may_divide(&shadow)
        };
        if let Some(parts) = known.iter().filter(may_divide).find_map(|own| split((*own).clone())) {
            return Some(parts);
        }
        if let Some(content) =
            used.iter().filter(|_| used.len() > 1).map(|&k| self.content_in(k)).find(is_proper)
        {
            return split(content);
        }
        // With no content in any variable, each repeated factor divides each derivative.
        let variable = used
            .into_iter()
            .min_by_key(|&k| self.degree_in(k))
            .filter(|&k| self.degree_in(k) > 1)?;
        let mut repeated = Some(self.gcd(&self.derivative(variable))).filter(is_proper)?;
        let (mut distinct, mut parts) = (self.divided(&repeated)?, Vec::new());
        while distinct.degree() > 0 {
            let higher = distinct.gcd(&repeated);
            parts.push((distinct.divided(&higher)?, parts.len() + 1));
            (repeated, distinct) = (repeated.divided(&higher)?, higher);
        }
        Some(parts)
    }

    /// A greatest common divisor of the coefficients of a variable's powers.
    pub(super) fn content_in(&self, variable: usize) -> Self {
        let layers = self.layers(variable).into_iter().filter(|own| !own.is_zero());
        let next = |common: Self, layer: Self| {
            if common.degree() > 0 { common.gcd(&layer) } else { common }
        };
        layers.sorted_by_key(Self::term_count).reduce(next).unwrap_or_else(|| self.clone())
    }
}
