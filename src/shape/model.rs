//! A function on a square as a polynomial with short coefficients, and a bound on the rest
//! (Makino and Berz, "Taylor models and other validated functional inclusion methods", 2003).
//!
//! The exact coefficients of a normal have thousands of bits, of which a sign needs few.

use crate::number::Number;
use crate::poly::Polynomial;

/// A function that is within `radius` of `middle` wherever both variables lie between -1 and 1.
#[derive(Clone)]
pub(super) struct Model {
    pub middle: Polynomial,
    pub radius: Number,
}

impl Model {
    /// This model with so many bits. The terms of high degree mostly drop out.
    pub(super) fn rounded(&self, bits: usize) -> Self {
        let (middle, unit) = self.middle.rounded(bits);
        Self {
            middle: middle.widened(2),
            radius: self.radius.plus(&unit.scaled(self.middle.term_count(), 1)),
        }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self { middle: self.middle.plus(&other.middle), radius: self.radius.plus(&other.radius) }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self { middle: self.middle.minus(&other.middle), radius: self.radius.plus(&other.radius) }
    }

    pub(super) fn scaled(&self, factor: &Number) -> Self {
        Self { middle: self.middle.scaled(factor), radius: self.radius.times(&factor.abs()) }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let radius = self
            .radius
            .times(&other.middle.norm().plus(&other.radius))
            .plus(&self.middle.norm().times(&other.radius));
        Self { middle: self.middle.times(&other.middle), radius }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::number::scattered;

    #[test]
    fn rounded_products_enclose_the_exact_ones() {
        let mut next = scattered(29);
        let mut number = move || Number::ratio(next(2001) as i64 - 1000, 1 + next(999));
        for bits in [3, 8, 20, 62] {
            let mut polynomial = || {
                let terms =
                    (0..4).cartesian_product(0..3).map(|(i, j)| (vec![i, j], vec![number()]));
                Polynomial::from_terms(2, 1, terms)
            };
            let [a, b, c] = [(); 3].map(|()| polynomial());
            let model = |own: &Polynomial| {
                Model { middle: own.clone(), radius: Number::zero() }.rounded(bits)
            };
            let found =
                model(&a).times(&model(&b)).rounded(bits).minus(&model(&c)).times(&model(&a));
            let error = a.times(&b).minus(&c).times(&a).minus(&found.middle);
            let places = (-2..=2)
                .cartesian_product(-2..=2)
                .map(|(i, j)| [i, j].map(|k| Number::ratio(k, 2)));
            let errors = places.map(|place| error.value_at(&place)[0].abs()).collect_vec();
            let worst = Number::extremes(&errors).1;
            assert!(worst <= found.radius && found.radius < worst.scaled(1000, 1), "{bits}");
        }
    }
}
