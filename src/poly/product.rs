//! Sums of products of polynomials, computed in integers over one denominator.

use std::borrow::Cow;
use std::iter;

use smallvec::SmallVec;

use super::factor::{Multiplier, Product, accumulate};
use super::{Dense, Polynomial, conjugates};
use crate::number::packed::{Grid, Packed};
use crate::number::{Field, Integer, Number};

impl Polynomial {
    pub(crate) fn adapted(&self, field: Field, variables: usize) -> Cow<'_, Self> {
        let mut adapted = Cow::Borrowed(self);
        if self.variables < variables {
            adapted = Cow::Owned(self.widened(variables));
        }
        if self.field != field {
            adapted = Cow::Owned(adapted.lifted(field));
        }
        adapted
    }

    /// The same polynomial over a field that contains its own.
    pub(crate) fn lifted(&self, field: Field) -> Self {
        if self.field == field {
            return self.clone();
        }
        if self.field.degree() == 1 {
            let (length, step) = (self.len * self.dimension, field.degree());
            let mut numerators = Packed::zeros(length * step, self.numerators.capacity());
            numerators
                .scatter(&self.numerators, iter::once(Grid { first: 0, lines: 1, length, step }));
            let (exponents, denominator) = (self.exponents.clone(), self.denominator.clone());
            return Self { field, exponents, numerators, denominator, ..*self };
        }
        let embedding =
            Multiplier::of_images(field, self.variables, &self.basis_in(field), &Number::one());
        accumulate(&[(self, &embedding)], self.denominator.clone())
    }

    /// The powers of this polynomial's θ, written in a field that contains it.
    fn basis_in(&self, field: Field) -> Vec<Number> {
        if self.field.degree() == 1 {
            return vec![Number::one()];
        }
        let theta = Number::generator(self.field).lifted(field);
        iter::successors(Some(Number::one()), |power| Some(power.times(&theta)))
            .take(self.field.degree())
            .collect()
    }

    /// Σ weight · polynomial, for at least one polynomial, all of one dimension.
    pub(crate) fn combination(terms: &[(&Number, &Self)]) -> Self {
        let field =
            terms.iter().fold(Field::rationals(), |f, (w, p)| f.larger(p.field).larger(w.field()));
        let variables = terms.iter().map(|(_, p)| p.variables).max().unwrap_or(0);
        let denominator =
            terms.iter().fold(Integer::ONE, |d, (w, p)| d.lcm(&(w.denominator() * &p.denominator)));
        let prepare = |(w, p): &(&Number, &Self)| {
            Multiplier::constant(w, &denominator.quotient(&p.denominator), field, variables)
        };
        let multipliers: SmallVec<[_; 2]> = terms.iter().map(prepare).collect();
        let operands: SmallVec<[_; 2]> =
            terms.iter().map(|(_, p)| p.adapted(field, variables)).collect();
        let pairs: SmallVec<[_; 2]> = operands.iter().map(Cow::as_ref).zip(&multipliers).collect();
        accumulate(&pairs, denominator)
    }

    /// The sum of one or more products of one dimension. Their factors were prepared for `field`
    /// and `variables`, which hold the scales and the operands.
    pub(crate) fn sum_of_products(terms: &[Product], field: Field, variables: usize) -> Self {
        if let [Product { scale, operand, factors }] = terms
            && scale.is_rational()
            && factors.is_empty()
            && (operand.field, operand.variables) == (field, variables)
        {
            return operand.scaled(scale);
        }
        if variables != 2 || !terms.iter().all(|term| Dense::suits(&term.operand)) {
            return Self::sparse_sum_of_products(terms).widened(variables);
        }
        if let Some(sum) = conjugates::sum_of_products(terms, field) {
            return sum;
        }
        let product = |Product { scale, operand, factors }: &Product| {
            let mut product = Dense::new(operand, field);
            product.reserve(factors.iter().fold(product.degree(), |sum, own| sum + own.degrees[2]));
            factors.iter().for_each(|factor| product.multiply(factor));
            product.scale(scale);
            product
        };
        let sum = match terms {
            [a, b] if a.operand.len.min(b.operand.len) > 100 => {
                let (a, b) = rayon::join(|| product(a), || product(b));
                Some(a.plus(b))
            }
            _ => terms.iter().map(product).reduce(Dense::plus),
        };
        sum.map_or_else(|| Self::zero(2, 1), Dense::into_polynomial)
    }

    fn sparse_sum_of_products(terms: &[Product]) -> Self {
        let expanded: Vec<_> = match terms {
            [a, b] if a.operand.len > 100 => {
                <[_; 2]>::from(rayon::join(|| a.unscaled(), || b.unscaled())).into()
            }
            _ => terms.iter().map(Product::unscaled).collect(),
        };
        let scaled = terms.iter().zip(&expanded).map(|(term, product)| (term.scale, &**product));
        Self::combination(&scaled.collect::<SmallVec<[_; 2]>>())
    }

    /// Multiplies each term by the one of the nonzero `weights` that its monomial's `grade` picks.
    pub(crate) fn graded(&self, weights: &[Number], grade: impl Fn(&[u32]) -> usize) -> Self {
        let field = weights.iter().fold(self.field, |field, weight| field.larger(weight.field()));
        let scale = weights.iter().fold(Integer::ONE, |d, weight| d.lcm(weight.denominator()));
        let basis = self.basis_in(field);
        let prepare = |weight: &Number| {
            Multiplier::of_images(field, 0, &basis, &weight.scaled(scale.clone(), 1))
        };
        let multipliers: Vec<_> = weights.iter().map(prepare).collect();
        let (block, growth) = (
            self.dimension * field.degree(),
            multipliers.iter().map(|m| m.norm.bits()).max().unwrap_or(0),
        );
        let mut numerators = Packed::zeros(self.len * block, self.numerators.bits() + growth);
        let source = self.numerators.as_wide_as(&numerators);
        for (term, monomial) in self.monomials().enumerate() {
            let (start, columns) = (term * block, &multipliers[grade(monomial)].columns);
            numerators.add_products(
                (&[start], field.degree()),
                (&source, term * self.block(), self.dimension),
                columns,
            );
        }
        let (exponents, denominator) = (self.exponents.clone(), &self.denominator * &scale);
        Self { field, exponents, numerators, denominator, ..*self }
    }
}

#[cfg(test)]
mod tests {
    use crate::poly::Factor;
    use itertools::iproduct;

    use super::*;

    #[test]
    fn dense_products_equal_sparse_ones_across_limb_boundaries() -> crate::Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["u", "v"]);
        for (conductor, bits) in iproduct!([1, 5, 7, 37, 68], [1, 58, 62, 63, 64, 126, 127, 600]) {
            let field = Field::new(conductor)?;
            let (theta, large) = (Number::generator(field), format!("(2^{bits} - 1)"));
            let mixed = |a: &str, b: &str| parse(b)?.scaled(&theta).add(&parse(a)?);
            let factors = [
                mixed("1 + u + v", "u + v")?,
                mixed("1 - u/3", "v^2")?,
                mixed("u*v", "-u")?,
                mixed(&format!("1 - {large}*v"), "0")?,
                mixed(&format!("{large} + u"), "v")?,
                mixed("u - 3", "0")?,
                mixed("2 + v", "1")?,
            ]
            .map(|factor| Factor::new(factor, field, 2));
            let point = mixed(&format!("{large}*(1 + u + v)^2"), &large)?.stacked(&parse("-v/7")?);
            let constant = Polynomial::constant(&[theta.clone(), Number::ratio(-2, 9)]);
            let scale = theta.plus(&Number::ratio(1, 2));
            // Scalars in a large field go by their conjugates.
            let is_large = field.degree() >= conjugates::LEAST_FIELD_DEGREE;
            let [point, constant] =
                [point, constant].map(|p| if is_large { p.slice(0..1) } else { p });
            let product = |operand, order: &[usize]| Product {
                scale: &scale,
                operand: Cow::Borrowed(operand),
                factors: order.iter().map(|&i| &factors[i]).collect(),
            };
            let terms =
                [product(&point, &[0; 40]), product(&constant, &[1, 3, 0, 4, 2, 5, 3, 6, 1])];
            assert!(terms.iter().all(|term| Dense::suits(&term.operand)));
            let sparse = Polynomial::sparse_sum_of_products(&terms);
            assert_eq!(Polynomial::sum_of_products(&terms, field, 2), sparse);
            assert_ne!(Polynomial::sum_of_products(&terms[..1], field, 2), sparse);
        }
        Ok(())
    }
}
