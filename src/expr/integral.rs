//! The regions of integrals, and exact integrals of polynomials.

use itertools::Itertools;

use super::{Expr, Functions, Variable};
use crate::Result;
use crate::number::{Field, Integer, Number};
use crate::poly::Polynomial;

/// What an integral is taken over.
#[derive(Clone, Debug)]
pub(crate) enum Region {
    /// One variable, from an end to the other.
    Interval(Variable, [Expr; 2]),
    /// The points from one to another, by a parameter from 0 to 1.
    Side([[Expr; 2]; 2]),
    /// A convex polygon, counter-clockwise.
    Polygon(Vec<[Expr; 2]>),
}

/// A map from the unit square of [`Cell::VARIABLES`] onto a part of a region.
pub(crate) struct Cell {
    map: Vec<(Variable, Expr)>,
    pub jacobian: Expr,
}

/// The integral of a formula that is no polynomial, and has no other variables than its region's.
#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pub formula: Expr,
    pub region: Region,
}

impl Cell {
    pub(crate) const VARIABLES: [Variable; 2] = [Variable::Dummy(0), Variable::Dummy(1)];

    /// One side of the square goes to the apex. That turns a quotient that is 0/0 there into a
    /// smooth function (Duffy, "Quadrature over a pyramid or cube of integrands with a singularity
    /// at a vertex", 1982). The `sign` is that of the triangle's orientation.
    fn triangle([apex, b, c]: [&[Expr; 2]; 3], sign: i32) -> Self {
        let [x, y] = Self::VARIABLES.map(Expr::variable);
        let [along, across] =
            [[b, apex], [c, b]].map(|[to, from]| [0, 1].map(|k| &to[k] - &from[k]));
        let map =
            (0..2).map(|k| (Variable::Point(k), &apex[k] + &x * (&along[k] + &y * &across[k])));
        Self {
            map: map.collect(),
            jacobian: (&along[0] * &across[1] - &along[1] * &across[0]) * sign * &x,
        }
    }

    /// Formulas as functions on the square.
    pub(crate) fn pulled(&self, formulas: &[Expr]) -> Vec<Expr> {
        Expr::replaced(formulas, |own| {
            self.map
                .iter()
                .find(|(variable, _)| *variable == own)
                .map(|(_, formula)| formula.clone())
        })
    }

    /// None unless the formula is a polynomial on the square.
    fn integral(&self, formula: &Expr) -> Result<Option<Expr>> {
        let integrand = self.pulled(std::slice::from_ref(formula)).remove(0) * &self.jacobian;
        let variables = Expr::variables([&integrand]);
        let mut functions = Functions::of_variables(
            Expr::common_field(Field::rationals(), [&integrand])?,
            &variables,
        )?;
        let (above, below) = functions.fraction(&integrand)?;
        let is_dummy = |k: usize| Self::VARIABLES.contains(&variables[k]);
        if below.degrees().iter().enumerate().any(|(k, &degree)| degree > 0 && is_dummy(k)) {
            return Ok(None);
        }
        let term = |(monomial, value): (&[u32], Vec<Number>)| {
            let exponents = monomial.iter().enumerate();
            let divisor = exponents
                .clone()
                .filter(|(k, _)| is_dummy(*k))
                .fold(Integer::ONE, |all, (_, &e)| all * Integer::from(e + 1));
            (
                exponents.map(|(k, &e)| if is_dummy(k) { 0 } else { e }).collect_vec(),
                value[0].scaled(1, divisor),
            )
        };
        let groups = above.terms().map(term).into_group_map().into_iter();
        let total = Polynomial::new(
            above.variables(),
            1,
            groups.map(|(rest, terms)| (rest, vec![Number::total(&terms)])),
        )?;
        let quotient = Expr::of_polynomial(&total) / Expr::of_polynomial(&below);
        Ok(Some(quotient.with_variables(|own| own.entry(&variables).copied().map(Expr::variable))))
    }
}

impl Region {
    pub(crate) fn unit_square() -> Self {
        Self::Polygon([[0, 0], [1, 0], [1, 1], [0, 1]].map(|vertex| vertex.map(Expr::from)).into())
    }

    pub(crate) fn binds(&self, variable: Variable) -> bool {
        if let Self::Interval(own, _) = self { *own == variable } else { variable.is_of_point() }
    }

    pub(crate) fn formulas(&self) -> Vec<&Expr> {
        match self {
            Self::Interval(_, ends) => ends.iter().collect(),
            Self::Side(ends) => ends.iter().flatten().collect(),
            Self::Polygon(vertices) => vertices.iter().flatten().collect(),
        }
    }

    /// Cells that make up the region. A vertex of a polygon is the apex of each cell that touches it.
    pub(crate) fn cells(&self) -> Vec<Cell> {
        let between =
            |from: &Expr, to: &Expr| from + Expr::variable(Cell::VARIABLES[0]) * (to - from);
        match self {
            Self::Interval(variable, [low, high]) => {
                vec![Cell { map: vec![(*variable, between(low, high))], jacobian: high - low }]
            }
            Self::Side([a, b]) => vec![Cell {
                map: (0..2).map(|k| (Variable::Point(k), between(&a[k], &b[k]))).collect(),
                jacobian: 1.into(),
            }],
            Self::Polygon(vertices) => {
                let mean = |points: &[&[Expr; 2]]| {
                    [0, 1]
                        .map(|k| points.iter().map(|point| &point[k]).sum::<Expr>() / points.len())
                };
                let centre = mean(&vertices.iter().collect_vec());
                let halves = |(a, b): (&[Expr; 2], &[Expr; 2])| {
                    [(a, 1), (b, -1)]
                        .map(|(apex, sign)| Cell::triangle([apex, &mean(&[a, b]), &centre], sign))
                };
                vertices.iter().circular_tuple_windows().flat_map(halves).collect()
            }
        }
    }

    /// A formula in the other variables that is zero exactly where a divisor is zero on all of the
    /// region; none if it never is. The divisor is not the zero function.
    pub(crate) fn vanishing(&self, divisor: &Expr) -> Result<Option<Expr>> {
        let (bound, free): (Vec<_>, Vec<_>) =
            Expr::variables([divisor]).into_iter().partition(|&own| self.binds(own));
        if bound.is_empty() || free.is_empty() && matches!(self, Self::Polygon(_)) {
            return Ok(bound.is_empty().then(|| divisor.clone()));
        }
        let pulled = self.cells()[0].pulled(std::slice::from_ref(divisor)).remove(0);
        let (field, variables) =
            (Expr::common_field(Field::rationals(), [&pulled])?, Expr::variables([&pulled]));
        let (above, _) = Functions::of_variables(field, &variables)?.fraction(&pulled)?;
        let parts =
            above.parted(|k| variables.get(k).is_some_and(|own| Cell::VARIABLES.contains(own)));
        let parts = parts.into_values().collect_vec();
        let formula = |part: &Polynomial| {
            Expr::of_polynomial(part)
                .with_variables(|own| own.entry(&variables).copied().map(Expr::variable))
        };
        Ok(
            match parts.iter().find(|part| parts.iter().all(|other| other.divided(part).is_some()))
            {
                Some(common) => (common.degree() > 0).then(|| formula(common)),
                None => Some(parts.iter().map(|part| formula(part).pow(2)).sum()),
            },
        )
    }

    /// The exact integral of a formula, if that is a polynomial on the region.
    pub(crate) fn integral(&self, formula: &Expr) -> Result<Option<Expr>> {
        let cells = match self {
            Self::Polygon(vertices) => vertices[1..]
                .iter()
                .tuple_windows()
                .map(|(b, c)| Cell::triangle([&vertices[0], b, c], 1))
                .collect(),
            _ => self.cells(),
        };
        let parts = cells.iter().map(|cell| cell.integral(formula).transpose());
        parts
            .collect::<Option<Result<Vec<_>>>>()
            .map(|parts| parts.map(|parts| parts.into_iter().sum()))
            .transpose()
    }
}
