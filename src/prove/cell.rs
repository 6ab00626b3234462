//! Parts of a region, each as the image of a cube in working variables.

use itertools::Itertools;

use super::region::{Place, Region};
use super::sign::Factor;
use crate::domain::{Chart, Parameter};
use crate::expr::{Expr, Functions, Variable};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Result, limits};

/// How many cells the half-lines of parameters may multiply a corner into.
const RAYS: usize = 1024;

/// A map from working variables to places.
#[derive(Clone)]
pub(super) struct Cell {
    /// (wu, wv, w).
    pub point: Vec<Polynomial>,
    /// Each parameter's numerator and denominator.
    pub values: Vec<[Polynomial; 2]>,
    pub variables: usize,
}

/// The grounds of a proof on one cell: the difference of the two sides is a positive multiple of
/// the factors' product, or zero if there are none at all.
pub(super) struct CellProof {
    pub corner: usize,
    pub cell: Cell,
    pub factors: Option<Vec<Factor>>,
}

impl Cell {
    pub(super) fn functions(&self, region: &Region) -> Result<Functions> {
        let field = region.polygon.field();
        let point =
            self.point.iter().map(|p| p.lifted(field).widened(self.variables)).collect_vec();
        let mut functions = Functions::projective(field, &point[..2], &point[2])?;
        for (k, value) in self.values.iter().enumerate() {
            functions.set_input(Variable::Parameter(k), value)?;
        }
        Ok(functions)
    }

    /// The place at these working variables; none at infinity.
    pub(super) fn place(&self, at: &[Number]) -> Option<Place> {
        let value = |p: &Polynomial| p.value_at(&at[..p.variables()]).remove(0);
        let point = self.point[..2].iter().map(|above| [above, &self.point[2]]);
        let quotients = point.chain(self.values.iter().map(<[_; 2]>::each_ref));
        quotients.map(|[above, below]| value(above).over(&value(below)).ok()).collect()
    }

    /// Polynomials that vanish just where the cell leaves the region, or a statement is undefined.
    pub(super) fn excluded(
        &self,
        region: &Region,
        divisors: &[Expr],
        functions: &mut Functions,
    ) -> Result<Vec<Polynomial>> {
        let mut all = self.values.iter().map(|[_, below]| below.clone()).collect_vec();
        for formula in divisors.iter().chain(&region.open_sides()) {
            let function = functions.evaluate(formula)?;
            let (scale, factors) = functions.factors(&function);
            all.extend(scale.is_zero().then(|| Polynomial::scalar(scale)));
            for (factor, _) in factors.into_iter().filter(|(_, exponent)| *exponent > 0) {
                if !all.contains(factor) {
                    all.push(factor.clone());
                }
            }
        }
        let vanishes = |p: &Polynomial| p.degree() > 0 || p.is_zero();
        Ok(all.into_iter().filter(vanishes).map(|p| p.widened(self.variables)).collect())
    }
}

impl Region {
    /// Cells whose images of the unit cube make up a chart's piece, for formulas in the
    /// variables `used`. Parameter k has the working variable k + 2.
    pub(super) fn cells(&self, chart: &Chart, used: &[Variable]) -> Result<Vec<Cell>> {
        let (point, variables) = (chart.map().coordinates(), 2 + self.parameters.len());
        let choices = self.parameters.iter().enumerate().map(|(k, parameter)| {
            let charts = parameter.range().charts().into_iter();
            let moves = used.contains(&Variable::Parameter(k)) && !parameter.is_fixed();
            let value = moves.then(|| Polynomial::variable(variables, k + 2));
            let count = if value.is_some() { 2 } else { 1 };
            let value = [value.unwrap_or_else(|| Polynomial::scalar(&Number::zero()))];
            charts.take(count).map(|chart| chart.map(|p| p.composed(&value))).collect_vec()
        });
        let choices = choices.collect_vec();
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        limits::check("the number of choices of the parameters' signs", count, RAYS)?;
        let cell = |values| Cell { point: point.to_vec(), values, variables };
        Ok(choices.into_iter().multi_cartesian_product().map(cell).collect())
    }

    /// Functions whose zero is a formula's only if that vanishes on the whole region.
    pub(super) fn functions(&self) -> Result<Functions> {
        self.functions_with_roots(0)
    }

    /// [`Self::functions`], with room for so many roots.
    pub(super) fn functions_with_roots(&self, roots: usize) -> Result<Functions> {
        let (field, count) = (self.polygon.field(), 2 + self.parameters.len());
        let sides = if self.is_any { self.polygon.sides() } else { 0 };
        let variables = count + 2 * sides + roots;
        limits::check("the number of roots", roots, limits::VARIABLES)?;
        let variable = |index: usize| Polynomial::variable(variables, index);
        let one = Polynomial::scalar(&Number::one());
        let value = |(own, index): (&Parameter, usize)| {
            let fixed = own.low.as_ref().filter(|_| own.is_fixed());
            [fixed.map_or_else(|| variable(index), Polynomial::scalar), one.clone()]
        };
        let values = self.parameters.iter().zip(2..).map(value).collect();
        if !self.is_any {
            let point = self.chart()?.map().coordinates();
            return Ok(Cell { point, values, variables }.functions(self)?.taking_radicals(roots));
        }
        // Vertex i is (u, v) + r_i·(1, t_i). With the r_i and the steps of t for variables, the
        // areas over all sides but one are monomials, and on a side its step is 0.
        let point = vec![variable(0), variable(1), one.clone()];
        let mut functions =
            Cell { point, values, variables }.functions(self)?.taking_radicals(roots);
        let first = self.side.map_or(0, |side| side as usize + 1);
        let mut slope = Polynomial::zero(0, 1);
        for step in 0..sides {
            let (vertex, reach) = ((first + step) % sides, variable(count + 2 * step));
            if self.side.is_none() || step + 1 < sides {
                slope = slope.plus(&variable(count + 2 * step + 1));
            }
            for (c, offset) in [reach.clone(), reach.times(&slope)].iter().enumerate() {
                let value = [offset.plus(&variable(c)).lifted(field), one.clone()];
                functions.set_input(Variable::of_vertex(vertex, c), &value)?;
            }
        }
        Ok(functions)
    }
}
