//! Roots as further variables of the vertices.
//!
//! A formula is first brought to the form in which no root is squared or divided by. What is then
//! zero for all values of the variables is zero for the roots.

use itertools::Itertools;

use super::ring::Ring;
use super::telescoping::Basis;
use super::vertices::{levels, moved, part_of, window};
use crate::Result;
use crate::error::ensure;
use crate::expr::{Expr, Memo, Variable, VertexPart};
use crate::poly::Polynomial;

/// The square of each root so far, at level 1 and from offset 0.
#[derive(Default)]
pub(super) struct Roots(Vec<Expr>);

impl Roots {
    fn position(&mut self, square: Expr) -> Result<usize> {
        for (k, earlier) in self.0.iter().enumerate() {
            if Ring::is_zero(&(earlier - &square))? {
                return Ok(k);
            }
        }
        self.0.push(square);
        Ok(self.0.len() - 1)
    }

    /// A formula with a variable for each root.
    pub(super) fn extracted(&mut self, formula: &Expr) -> Result<Expr> {
        let mut memo = Memo::default();
        for root in Expr::radicals([formula]) {
            let Some((kind, operand)) = root.as_radical() else { continue };
            let (square, levels) = (kind.square(operand), levels(operand).unique().collect_vec());
            let has_total =
                Expr::variables([operand]).iter().any(|own| matches!(own, Variable::Total(_)));
            ensure!(
                levels.len() <= 1 && !has_total && !operand.has_radicals(),
                "a root has another in it, or a sum round the polygon, or vertices of two counters"
            );
            let variable =
                match levels.first().and_then(|&level| Some((level, window(operand, level)?))) {
                    Some((level, [low, _])) => part_of(
                        level,
                        low,
                        VertexPart::Radical(self.position(moved(&square, level, 1, -low))?),
                    ),
                    None => Expr::variable(Variable::Dummy(self.position(square)?)),
                };
            memo.preset(&root, variable);
        }
        Ok(formula.rewritten(&mut memo, |_| None))
    }

    /// The square of a variable, if that stands for a root.
    pub(super) fn square(&self, variable: Variable) -> Option<Expr> {
        match variable {
            Variable::Vertex { level, offset, part: VertexPart::Radical(k) } => {
                Some(moved(&self.0[k], 1, level, offset))
            }
            Variable::Dummy(k) => self.0.get(k).cloned(),
            _ => None,
        }
    }

    /// What the names of the vertices' roots mean, in words.
    pub(super) fn definitions(&self, basis: &Basis) -> Vec<String> {
        let from_point = |variable| match variable {
            Variable::Vertex { part: VertexPart::Coordinate(c), .. } => {
                Some(Expr::variable(variable) + Expr::variable(Variable::Point(c)))
            }
            _ => None,
        };
        let definition = |(k, square): (usize, &Expr)| {
            window(square, 1)?;
            let [name, square] =
                [part_of(1, 0, VertexPart::Radical(k)), square.with_variables(from_point)]
                    .map(|own| basis.written(&own).ok());
            Some(format!("with {} the root of {}", name?, square?))
        };
        self.0.iter().enumerate().filter_map(definition).collect()
    }
}

/// A formula with no power of a root but the first, given the `squares` of the variables that are roots.
pub(super) fn reduced(formula: &Expr, squares: &[(Variable, Expr)]) -> Result<Expr> {
    let mut ring = Ring::of([formula])?;
    let (scale, factors) = ring.factors(formula)?;
    let square_of = |k: usize| {
        squares.iter().find(|(own, _)| *own == ring.variables[k]).map(|(_, square)| square)
    };
    let (mut above, mut rest) =
        (Polynomial::scalar(&scale).widened(ring.variables.len()), Expr::from(1));
    for (factor, exponent) in factors {
        let roots = factor.used().into_iter().filter_map(square_of).collect_vec();
        rest = match roots[..] {
            [square] if exponent < 0 && factor.term_count() == 1 => {
                above = above.times_power(&factor, exponent.unsigned_abs() as usize);
                rest * square.pow(exponent)
            }
            [_, ..] if exponent > 0 => {
                above = above.times_power(&factor, exponent as usize);
                rest
            }
            _ => rest * ring.formula(&factor).pow(exponent),
        };
    }
    let term = |(monomial, part): (Vec<u32>, Polynomial)| {
        let power = |(k, &exponent): (usize, &u32)| {
            Some(
                Expr::variable(ring.variables[k]).pow(exponent as i32 % 2)
                    * square_of(k)?.pow(exponent as i32 / 2),
            )
        };
        monomial
            .iter()
            .enumerate()
            .filter(|(_, exponent)| **exponent > 0)
            .filter_map(power)
            .product::<Expr>()
            * ring.formula(&part)
    };
    Ok(rest * above.parted(|k| square_of(k).is_some()).into_iter().map(term).sum::<Expr>())
}
