//! A patch's exact values and derivatives, and their limits where its formula is 0/0.

use itertools::Itertools;

use super::Patch;
use super::rows::Rows;
use crate::domain::Point;
use crate::error::ensure;
use crate::expr::{Expr, Functions, Variable};
use crate::number::linear::{project, written};
use crate::number::{Integer, Number};
use crate::poly::{Polynomial, vanishing_weight};
use crate::{Error, Result, limits};

impl Patch {
    /// Returns the exact point at (u, v), which must lie in [`Self::domain`].
    pub fn evaluate(&self, point: &[Number; 2]) -> Result<Vec<Number>> {
        ensure!(
            self.domain().contains(point)?,
            "the point {} lies outside the domain; --outside extrapolates",
            written(point)
        );
        self.extrapolate(point)
    }

    /// Returns the exact point at any (u, v) of the plane, or the limit where the formula is 0/0.
    /// Fails at a pole, and at a base point that has no limit.
    pub fn extrapolate(&self, point: &[Number; 2]) -> Result<Vec<Number>> {
        if let Some(value) = self.formula_at(point)? {
            return project(&value).ok_or_else(|| vanishing_weight(&value, point));
        }
        // A net of rows has its corner points on the surface, as the catalogue proves.
        let vertex = self.polygon().vertices().iter().position(|vertex| vertex == point);
        let corner = Rows::on_boundary(self.scheme()).zip(vertex).and_then(|(net, vertex)| {
            project(&self.points()[net.position(vertex as isize + 1, 0, 0)])
        });
        corner.map_or_else(|| Ok(self.limits(point, 0)?.remove(0)), Ok)
    }

    /// The homogeneous value of the formula at a point, unless that is 0/0.
    fn formula_at(&self, point: &Point) -> Result<Option<Vec<Number>>> {
        match self.cleared(&mut Functions::at(self.field(), point)?, &[]) {
            Ok(value) => Ok((!value.is_zero()).then(|| value.constant_term())),
            Err(Error::Undefined(_)) => Ok(None),
            Err(other) => Err(other),
        }
    }

    pub(crate) fn is_singular_at(&self, point: &Point) -> bool {
        matches!(self.formula_at(point), Ok(None))
    }

    /// Returns the exact point and its partial derivatives up to `order` at any (u, v), in the order
    /// S, S_u, S_v, S_uu, S_uv, S_vv and so on.
    ///
    /// Where the formula is 0/0 they are those of its Taylor polynomial. That fails if the surface
    /// has none of this order, as at a corner whose twist depends on the direction of approach.
    pub fn derivatives(&self, point: &[Number; 2], order: usize) -> Result<Vec<Vec<Number>>> {
        let position = self.extrapolate(point)?;
        if order == 0 {
            return Ok(vec![position]);
        }
        // Formulas grow with each derivative, and an expansion does not.
        if order > 2 || self.is_singular_at(point) {
            return self.limits(point, order);
        }
        let (mut all, mut last) = (Vec::new(), self.formulas()?);
        for _ in 0..order {
            last = [
                Expr::derivatives(&last, Variable::U),
                Expr::derivatives(&last[last.len() - self.dimension()..], Variable::V),
            ]
            .concat();
            all.extend(last.clone());
        }
        let mut values = Functions::at(self.field(), point)?;
        let slopes = all
            .chunks(self.dimension())
            .map(|vector| vector.iter().map(|x| values.number(x)).collect());
        [Ok(position)].into_iter().chain(slopes).collect()
    }

    /// The homogeneous coordinates as a polynomial in the offset from a point.
    pub(super) fn about(&self, point: &Point) -> Result<Polynomial> {
        let field = self.field().common(Number::common_field(point)?)?;
        let shifted = [0, 1]
            .map(|c| Polynomial::variable(2, c).plus(&Polynomial::scalar(&point[c].lifted(field))));
        self.cleared(&mut Functions::new(field, &shifted)?, &[Number::zero(), Number::zero()])
    }

    /// The derivatives from the expansion about a point. With N = S·W sorted by degree, each term of
    /// S follows from the lower ones by a division by W's lowest term, which must leave no remainder.
    fn limits(&self, point: &Point, order: usize) -> Result<Vec<Vec<Number>>> {
        limits::check("the order of a derivative", order, limits::DEGREE)?;
        if let Some(error) = self.cut_vertex_error(point) {
            return Err(error);
        }
        let whole = self.about(point)?;
        let (numerator, weight) =
            (whole.slice(0..self.dimension()), whole.slice(self.dimension()..self.dimension() + 1));
        let degree = |monomial: &[u32]| monomial.iter().sum::<u32>() as usize;
        let part = |p: &Polynomial, k: usize| {
            p.renamed(2, |monomial| (degree(monomial) == k).then(|| monomial.to_vec()))
        };
        let lowest = weight.monomials().map(degree).min().unwrap_or(0);
        if weight.is_zero() || numerator.monomials().any(|monomial| degree(monomial) < lowest) {
            return Err(vanishing_weight(&[Number::one()], point));
        }
        let mut terms: Vec<Polynomial> = Vec::new();
        for k in 0..=order {
            let rest = (0..k).fold(part(&numerator, lowest + k), |rest, j| {
                rest.minus(&terms[j].times(&part(&weight, lowest + k - j)))
            });
            let what = if k == 0 {
                "a base point: its value".into()
            } else {
                format!("no derivatives of order {k}: their limit")
            };
            let no_limit = || {
                Error::Undefined(format!(
                    "at {} the patch has {what} depends on the direction of approach",
                    written(point)
                ))
            };
            terms.push(rest.divided(&part(&weight, lowest)).ok_or_else(no_limit)?);
        }
        let factorial = |k: u32| Integer::multinomial(&vec![1; k as usize]);
        let derivative = |(i, j): (u32, u32)| {
            terms[(i + j) as usize]
                .coefficient(&[i, j])
                .iter()
                .map(|x| x.scaled(factorial(i) * factorial(j), 1))
                .collect_vec()
        };
        Ok((0..=order as u32)
            .flat_map(|k| (0..=k).map(move |j| (k - j, j)))
            .map(derivative)
            .collect())
    }
}
