//! Scalar polynomials with short coefficients that are near to given ones.

use itertools::Itertools;

use super::Polynomial;
use crate::number::packed::Packed;
use crate::number::{Field, Integer, Number};

impl Polynomial {
    /// A polynomial with about so many bits in its largest coefficient, and a power of 2. Each of its
    /// coefficients is a multiple of that, and differs from this one's by less.
    pub(crate) fn rounded(&self, bits: usize) -> (Self, Number) {
        let exponent = self.numerators.bits() as isize - (self.denominator.bits() + bits) as isize;
        let unit = Number::power_of_two(exponent);
        let whole = |term: usize| match self.field.degree() {
            1 => self.numerators.get(term).over_in_units(&self.denominator, exponent),
            _ => self.scalar_at(term).times(&Number::power_of_two(-exponent)).floor(),
        };
        let numerators = Packed::from_integers(&(0..self.len).map(whole).collect_vec());
        let (field, exponents, denominator) =
            (Field::rationals(), self.exponents.clone(), Integer::ONE);
        (Self { field, exponents, numerators, denominator, ..*self }.pruned().scaled(&unit), unit)
    }

    /// The sum of the magnitudes of rational coefficients.
    pub(crate) fn norm(&self) -> Number {
        let sum =
            (0..self.len).fold(Integer::ZERO, |sum, term| sum + self.numerators.get(term).abs());
        Number::ratio(sum, self.denominator.clone())
    }
}
