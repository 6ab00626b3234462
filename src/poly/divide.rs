//! Exact division.

use std::collections::BTreeMap;

use super::Polynomial;
use crate::number::modular::Residues;
use crate::number::{Field, Integer, Number};

/// From so many products of terms on, a division goes by forms.
const LONG_DIVISION: usize = 600;

/// A polynomial's first nonzero coordinate modulo a prime, along one line through the origin.
///
/// A factor's shadow divides the product's, so shadows rule out most divisors at no cost.
#[derive(Clone)]
pub(crate) struct Shadow {
    residues: &'static Residues,
    /// Monic, or empty.
    coefficients: Vec<u64>,
    keeps_degree: bool,
}

impl Shadow {
    /// The shadow over `field`, which contains the polynomial's.
    pub(crate) fn new(polynomial: &Polynomial, field: Field) -> Self {
        let polynomial =
            if polynomial.field == field { polynomial } else { &polynomial.lifted(field) };
        let residues = field.residues();
        let is_used = |&c: &usize| {
            polynomial.len > 0 && !polynomial.numerator(0, c).iter().all(Integer::is_zero)
        };
        let coordinate = (0..polynomial.dimension).find(is_used).unwrap_or(0);
        let mut coefficients = vec![0; polynomial.degree() + 1];
        // Any direction is sound. An arbitrary one is unlikely to meet a special point.
        let slope = |variable: usize| residues.pow(48_271, (variable * variable * 97 + 7) as u64);
        let powers = |(variable, top): (usize, usize)| -> Vec<u64> {
            let slope = slope(variable);
            std::iter::successors(Some(1), |&p| Some(residues.mul(p, slope)))
                .take(top + 1)
                .collect()
        };
        let powers: Vec<_> = polynomial.degrees().into_iter().enumerate().map(powers).collect();
        let (count, block) = (field.degree(), polynomial.block());
        let highest_first =
            |term| (0..count).rev().map(move |k| term * block + coordinate * count + k);
        let indices = (0..polynomial.len).flat_map(highest_first);
        let mut images = polynomial.numerators.residues(indices, residues.prime());
        for monomial in polynomial.monomials() {
            let coefficient = residues.of_residues(images.by_ref().take(count).map(u64::from));
            let factors = monomial.iter().zip(&powers).map(|(&e, p)| p[e as usize]);
            let value = factors.fold(coefficient, |value, factor| residues.mul(value, factor));
            let sum = &mut coefficients[monomial.iter().sum::<u32>() as usize];
            *sum = residues.add(*sum, value);
        }
        let keeps_degree = coefficients.last() != Some(&0);
        while coefficients.pop_if(|c| *c == 0).is_some() {}
        let inverse = residues.inverse(coefficients.last().copied().unwrap_or(1));
        coefficients.iter_mut().for_each(|c| *c = residues.mul(*c, inverse));
        Self { residues, coefficients, keeps_degree }
    }

    /// False proves that this polynomial does not divide the other.
    pub(crate) fn may_divide(&self, other: &Self) -> bool {
        match (&self.coefficients[..], &other.coefficients[..]) {
            ([], _) | (_, []) => true,
            (own, other) if own.len() >= other.len() => own == other,
            (own, other) => self.residues.divide(other, own).1.is_empty(),
        }
    }

    /// True proves that the two have no common factor: one of a polynomial that keeps its
    /// degree keeps its own, and so would show.
    pub(crate) fn proves_coprime(&self, other: &Self) -> bool {
        (self.keeps_degree || other.keeps_degree)
            && self.residues.gcd(&self.coefficients, &other.coefficients).len() == 1
    }
}

impl Polynomial {
    /// The quotient by a scalar polynomial, if there is no remainder.
    pub(crate) fn divided(&self, divisor: &Self) -> Option<Self> {
        let is_long =
            self.variables.max(divisor.variables) >= 2 && self.len * divisor.len > LONG_DIVISION;
        if is_long && divisor.lowest_form().len < divisor.len {
            self.divided_by_forms(divisor)
        } else {
            self.divided_by_terms(divisor)
        }
    }

    /// The terms of each degree.
    fn forms(&self) -> Vec<Self> {
        let form = |k: usize| {
            self.renamed(self.variables, |m| {
                (m.iter().sum::<u32>() as usize == k).then(|| m.to_vec())
            })
        };
        (0..=self.degree()).map(form).collect()
    }

    /// As for power series, each form of the quotient follows from the lower ones. That leaves most
    /// of the work to products of whole polynomials, which reduce no fractions.
    fn divided_by_forms(&self, divisor: &Self) -> Option<Self> {
        let variables = self.variables.max(divisor.variables);
        let [dividend, divisor] = [self, divisor].map(|own| own.widened(variables).forms());
        let lowest = divisor.iter().position(|form| !form.is_zero())?;
        let count = (dividend.len() + 1).checked_sub(divisor.len())?;
        let inverse = (lowest == 0).then(|| divisor[0].scalar_at(0).inverse().ok()).flatten();
        let (mut quotient, [one, minus_one]) = (Vec::<Self>::new(), [1, -1].map(Number::from));
        for (k, form) in dividend.iter().enumerate() {
            crate::cancel::checkpoint();
            let known = quotient
                .iter()
                .enumerate()
                .filter_map(|(j, own)| Some(own.times(divisor.get(k - j)?)));
            let known: Vec<_> = known.filter(|own| !own.is_zero()).collect();
            let terms: Vec<_> =
                known.iter().map(|own| (&minus_one, own)).chain([(&one, form)]).collect();
            let rest = Self::combination(&terms);
            match &inverse {
                _ if k < lowest || quotient.len() == count => rest.is_zero().then_some(())?,
                _ if rest.is_zero() => quotient.push(rest),
                Some(inverse) => quotient.push(rest.scaled(inverse).in_lowest_terms()),
                None => quotient.push(rest.divided_by_terms(&divisor[lowest])?),
            }
        }
        let terms: Vec<_> = quotient.iter().map(|own| (&one, own)).collect();
        (!terms.is_empty()).then(|| Self::combination(&terms).in_lowest_terms())
    }

    fn divided_by_terms(&self, divisor: &Self) -> Option<Self> {
        let variables = self.variables.max(divisor.variables);
        // By Gauss' lemma a rational quotient is then whole, which spares reducing fractions.
        let scale = self.rational_content().over(&divisor.rational_content()).ok()?;
        let [dividend, divisor] =
            [self, divisor].map(|own| own.whole_multiple().widened(variables));
        let divisor: Vec<_> = divisor.terms().collect();
        let ((lead, coefficient), tail) = divisor.split_first()?;
        let inverse = coefficient[0].inverse().ok()?;
        let mut rest: BTreeMap<_, _> =
            dividend.terms().map(|(m, point)| (m.to_vec(), point)).collect();
        let (top, mut quotient) = (dividend.degrees(), Vec::new());
        while let Some((monomial, point)) = rest.pop_last() {
            if point.iter().all(Number::is_zero) {
                continue;
            }
            if monomial.iter().zip(&top).any(|(&e, &top)| e as usize > top) {
                return None;
            }
            let shift = monomial.iter().zip(*lead).map(|(a, b)| a.checked_sub(*b));
            let shift = shift.collect::<Option<Vec<u32>>>()?;
            let multiple: Vec<_> = point.iter().map(|x| x.times(&inverse)).collect();
            for (monomial, coefficient) in tail {
                let target = monomial.iter().zip(&shift).map(|(a, b)| a + b).collect();
                let entry =
                    rest.entry(target).or_insert_with(|| vec![Number::zero(); self.dimension]);
                for (e, m) in entry.iter_mut().zip(&multiple) {
                    *e = e.minus(&m.times(&coefficient[0]));
                }
            }
            quotient.push((shift, multiple));
            crate::cancel::checkpoint();
        }
        Some(Self::from_terms(variables, self.dimension, quotient).scaled(&scale).in_lowest_terms())
    }

    /// A nonzero scalar polynomial as its last coefficient and a polynomial that ends in 1.
    pub(crate) fn normalised(&self) -> (Number, Self) {
        let unit = self.scalar_at(self.len - 1);
        if unit.is_one() {
            return (unit, self.in_lowest_terms());
        }
        let inverse = unit.inverse().unwrap_or_else(|_| Number::one());
        (unit, self.scaled(&inverse).in_lowest_terms())
    }

    /// The coefficient of one variable's power, as a polynomial in the others.
    pub(crate) fn layer(&self, variable: usize, power: usize) -> Self {
        self.renamed(self.variables, |monomial| {
            let mut rest = monomial.to_vec();
            (std::mem::take(&mut rest[variable]) as usize == power).then_some(rest)
        })
    }

    /// A scalar polynomial's coefficients as one in some of its variables, by their monomials.
    pub(crate) fn parted(&self, is_key: impl Fn(usize) -> bool) -> BTreeMap<Vec<u32>, Self> {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for (monomial, value) in self.terms() {
            let part = |wanted: bool| {
                monomial
                    .iter()
                    .enumerate()
                    .map(|(k, &e)| if is_key(k) == wanted { e } else { 0 })
                    .collect::<Vec<_>>()
            };
            parts.entry(part(true)).or_default().push((part(false), value));
        }
        parts
            .into_iter()
            .map(|(key, terms)| (key, Self::from_terms(self.variables, 1, terms)))
            .collect()
    }

    /// The terms of the lowest degree.
    pub(crate) fn lowest_form(&self) -> Self {
        let degree = |monomial: &[u32]| monomial.iter().sum::<u32>();
        let lowest = self.monomials().map(degree).min().unwrap_or(0);
        self.renamed(self.variables, |m| (degree(m) == lowest).then(|| m.to_vec()))
    }

    /// The quotient by the highest power of a variable that divides this polynomial.
    pub(crate) fn without_power_of(&self, variable: usize) -> Self {
        let lowest = self.monomials().map(|monomial| monomial[variable]).min().unwrap_or(0);
        self.renamed(self.variables, |monomial| {
            let mut lower = monomial.to_vec();
            lower[variable] -= lowest;
            Some(lower)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::scattered;

    #[test]
    fn division_by_forms_equals_that_by_terms() -> crate::Result<()> {
        let mut next = scattered(30);
        for (conductor, lowest) in itertools::iproduct!([1, 7], 0..3) {
            let theta = Number::generator(Field::new(conductor)?);
            let mut polynomial = |lowest: u32, degree: u32| {
                let monomials =
                    itertools::iproduct!(0..=degree, 0..=degree).filter(|(i, j)| i + j >= lowest);
                let mut value =
                    || theta.scaled(next(9) as i64 - 4, 1 + next(5)).plus(&next(3).into());
                Polynomial::from_terms(2, 1, monomials.map(|(i, j)| (vec![i, j], vec![value()])))
            };
            let (divisor, quotient) =
                (polynomial(lowest, 3), polynomial(0, 4).stacked(&polynomial(2, 2)));
            let product = quotient.times(&divisor);
            assert_eq!(product.divided_by_forms(&divisor), Some(quotient));
            for power in [0, 5, 14, 15] {
                let term = Polynomial::variable(2, 1).raised(power);
                let spoiled = product.plus(&term.stacked(&term));
                assert_eq!(
                    [spoiled.divided_by_forms(&divisor), spoiled.divided_by_terms(&divisor)],
                    [None, None]
                );
            }
        }
        Ok(())
    }
}
