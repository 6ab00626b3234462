//! A patch's exact values and derivatives, and their limits where its formula is 0/0.

use itertools::Itertools;

use super::Patch;
use super::roots::with_derivatives;
use crate::domain::Point;
use crate::error::ensure;
use crate::expr::{Expr, Functions};
use crate::number::linear::{project, written};
use crate::number::{Field, Integer, Number};
use crate::poly::limit::{Nearby, Sector, vanishes};
use crate::poly::{Polynomial, vanishing_weight};
use crate::scheme::rows::Rows;
use crate::{Error, Result, limits};

fn no_limit(point: &Point, order: usize, way: &str) -> Error {
    let what = match order {
        0 => "a base point: its value".into(),
        _ => format!("no derivatives of order {order}: their limit"),
    };
    let point = written(point);
    Error::Undefined(format!("at {point} the patch has {what} depends on the {way} of approach"))
}

pub(super) fn undecided_limit(point: &Point) -> Error {
    Error::Limit(format!(
        "at {} the formula is 0/0, and whether it has a limit was not decided",
        written(point)
    ))
}

fn numerator_and_weight(whole: &Polynomial) -> (Polynomial, Polynomial) {
    let last = whole.dimension() - 1;
    (whole.slice(0..last), whole.slice(last..last + 1))
}

/// With N = S·W sorted by degree, each term of S follows from the lower ones by a division by W's lowest
/// term, which must leave no remainder.
fn taylor_terms(whole: &Polynomial, point: &Point, order: usize) -> Result<Vec<Polynomial>> {
    let (numerator, weight) = numerator_and_weight(whole);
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
        let term = rest.divided(&part(&weight, lowest));
        terms.push(term.ok_or_else(|| no_limit(point, k, "direction"))?);
    }
    Ok(terms)
}

impl Patch {
    /// Returns the exact point at (u, v), which must lie in [`Self::domain`].
    pub fn evaluate(&self, point: &[Number; 2]) -> Result<Vec<Number>> {
        ensure!(
            self.domain().contains(point)?,
            "the point {} lies outside the domain; ‹outside› extrapolates",
            written(point)
        );
        self.extrapolate(point)
    }

    /// Returns the exact point at any (u, v) of the plane, or the limit where the formula is 0/0,
    /// from within the domain for a point of it. Fails at a pole, and where there is no limit.
    pub fn extrapolate(&self, point: &[Number; 2]) -> Result<Vec<Number>> {
        if self.has_roots() {
            return Ok(self.exactly_with_roots(point, 0)?.remove(0));
        }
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
        if self.has_roots() {
            limits::check("the order of a derivative of a formula with roots", order, 2)?;
            return self.exactly_with_roots(point, order);
        }
        if order > 0 && self.is_singular_at(point) {
            return self.limits(point, order);
        }
        let position = self.extrapolate(point)?;
        if order == 0 {
            return Ok(vec![position]);
        }
        // Formulas grow with each derivative, and an expansion does not.
        if order > 2 {
            return self.limits(point, order);
        }
        let all = with_derivatives(self.formulas()?, order);
        let mut values = Functions::at(self.field(), point)?;
        let slope = |vector: &[Expr]| vector.iter().map(|x| values.number(x)).collect();
        [Ok(position)].into_iter().chain(all.chunks(self.dimension()).skip(1).map(slope)).collect()
    }

    /// Functions of the offset from a point.
    fn centred(&self, point: &Point) -> Result<Functions> {
        let field = self.field().common(Number::common_field(point)?)?;
        let shifted = [0, 1]
            .map(|c| Polynomial::variable(2, c).plus(&Polynomial::scalar(&point[c].lifted(field))));
        Functions::new(field, &shifted)
    }

    /// The homogeneous coordinates as a polynomial in the offset from a point.
    pub(super) fn about(&self, point: &Point) -> Result<Polynomial> {
        self.cleared(&mut self.centred(point)?, &[Number::zero(), Number::zero()])
    }

    /// The directions from which a point is reached: from within the domain, if it lies in that.
    pub(super) fn approaches(&self, point: &Point, field: Field) -> Result<Vec<Sector>> {
        let (domain, point) =
            (self.domain().sharing_field(field)?, point.each_ref().map(|x| x.lifted(field)));
        Ok(Sector::within(domain.vertices(), &point).unwrap_or_else(Sector::whole_plane))
    }

    /// What is left of the surface after each of some terms must vanish to a higher order on every path.
    fn check_remainder(
        &self,
        whole: &Polynomial,
        terms: &[Polynomial],
        point: &Point,
    ) -> Result<()> {
        let (mut rest, weight) = numerator_and_weight(whole);
        if weight.lowest_form().degree() == 0 {
            return Ok(());
        }
        let sectors = self.approaches(point, whole.field())?;
        for (k, term) in terms.iter().enumerate() {
            rest = rest.minus(&term.times(&weight));
            match vanishes(&rest, &weight, k, &sectors) {
                Nearby::Holds => {}
                Nearby::Undecided => return Err(undecided_limit(point)),
                Nearby::Fails => return Err(no_limit(point, k, "path")),
            }
        }
        Ok(())
    }

    /// The derivatives from the expansion about a point. Common factors take long to cancel. They change
    /// no term, and can only hide that the remainder is small.
    fn limits(&self, point: &Point, order: usize) -> Result<Vec<Vec<Number>>> {
        limits::check("the order of a derivative", order, limits::DEGREE)?;
        if let Some(error) = self.cut_vertex_error(point) {
            return Err(error);
        }
        let mut functions = self.centred(point)?;
        let parts = self.homogeneous(self.polygon(), &mut functions)?;
        let (parts, _) =
            functions.over_one_denominator(&parts, &[Number::zero(), Number::zero()])?;
        let whole = parts.into_iter().reduce(|point, weight| point.stacked(&weight));
        let whole = whole.unwrap_or_else(|| Polynomial::zero(2, self.dimension() + 1));
        let terms = taylor_terms(&whole, point, order)?;
        self.check_remainder(&whole, &terms, point)
            .or_else(|_| self.check_remainder(&self.about(point)?, &terms, point))?;
        let factorial = |k: u32| Integer::multinomial(&vec![1; k as usize]);
        let derivative = |i: u32, j: u32| {
            let coefficient = terms[(i + j) as usize].coefficient(&[i, j]);
            coefficient.iter().map(|x| x.scaled(factorial(i) * factorial(j), 1)).collect_vec()
        };
        let orders = (0..=order as u32).flat_map(|k| (0..=k).map(move |j| (k - j, j)));
        Ok(orders.map(|(i, j)| derivative(i, j)).collect())
    }
}
