//! The functions on one cell, as products of polynomials in its two variables.

use itertools::Itertools;

use crate::Result;
use crate::expr::integral::Cell;
use crate::expr::{Expr, Functions};
use crate::number::{Field, Number};
use crate::poly::Polynomial;

pub(super) struct Product {
    pub scale: Number,
    /// The exponent of x, which is zero along the side that goes to an apex.
    pub order: i64,
    /// Positions of atoms, with their exponents.
    pub powers: Vec<(usize, i64)>,
}

pub(super) struct Factored {
    pub atoms: Vec<Polynomial>,
    pub functions: Vec<Product>,
    pub jacobian: Product,
}

/// The same product, in which nothing that divides shares a factor with what it divides.
fn cancelled(mut factors: Vec<(Polynomial, i64)>) -> Vec<(Polynomial, i64)> {
    loop {
        let shared = |[i, j]: [usize; 2]| {
            let ((a, e), (b, f)) = (&factors[i], &factors[j]);
            let common = (e * f < 0).then(|| a.gcd(b)).filter(|common| common.degree() > 0)?;
            Some(([i, j], [a.divided(&common)?, b.divided(&common)?], (common, e + f)))
        };
        let Some((positions, quotients, common)) =
            (0..factors.len()).array_combinations().find_map(shared)
        else {
            return factors;
        };
        positions.into_iter().zip(quotients).for_each(|(k, quotient)| factors[k].0 = quotient);
        factors.push(common);
    }
}

impl Factored {
    pub(super) fn new(cell: &Cell, formulas: &[Expr]) -> Result<Self> {
        let formulas = cell.pulled(formulas);
        let mut functions = Functions::of_variables(
            Expr::common_field(Field::rationals(), formulas.iter().chain([&cell.jacobian]))?,
            &Cell::VARIABLES,
        )?;
        let (x, mut atoms) = (Polynomial::variable(2, 0), Vec::new());
        let mut product = |formula: &Expr| {
            let function = functions.evaluate(formula)?;
            let function = functions.factored(&function);
            let (scale, factors) = functions.factors(&function);
            let mut product = Product { scale: scale.clone(), order: 0, powers: Vec::new() };
            for (factor, exponent) in
                cancelled(factors.into_iter().map(|(factor, e)| (factor.widened(2), e)).collect())
            {
                if factor == x {
                    product.order += exponent;
                } else if exponent != 0 {
                    let position =
                        atoms.iter().position(|atom| *atom == factor).unwrap_or(atoms.len());
                    atoms.extend((position == atoms.len()).then_some(factor));
                    product.powers.push((position, exponent));
                }
            }
            Ok::<_, crate::Error>(product)
        };
        let jacobian = product(&cell.jacobian)?;
        let functions = formulas.iter().map(product).try_collect()?;
        Ok(Self { atoms, functions, jacobian })
    }

    /// The positions of the atoms that something is divided by.
    pub(super) fn divisors(&self) -> Vec<usize> {
        let powers = self.functions.iter().flat_map(|function| &function.powers);
        powers.filter(|(_, exponent)| *exponent < 0).map(|(atom, _)| *atom).unique().collect_vec()
    }
}
