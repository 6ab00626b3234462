//! Integrals of products of bases: Gram matrices, and the equations of least squares.

use itertools::Itertools;

use super::pieces::Pieces;
use super::ring::Ring;
use super::setting::{Cell, Setting};
use crate::error::{ensure, invalid};
use crate::expr::integral::Region;
use crate::expr::{Expr, Variable};
use crate::number::{Integer, Number};
use crate::poly::Polynomial;
use crate::quadrature::enclose;
use crate::{Result, limits, parallel};

/// An affine map from the unit interval, square or simplex onto a part of the domain.
struct Part {
    piece: usize,
    cell: Cell,
    /// What stands for each variable.
    map: Vec<(Variable, Expr)>,
    determinant: Expr,
}

fn parts(setting: &Setting, pieces: &Pieces) -> Vec<Part> {
    let (cell, t) = (pieces.cell, setting.t());
    match (cell, &setting.coordinates) {
        (Cell::Interval, _) => {
            let part = |(piece, [low, high]): (usize, &[Expr; 2])| {
                let map = vec![(t, low + (high - low) * Expr::variable(t))];
                Part { piece, cell, map, determinant: high - low }
            };
            pieces.all.iter().map(|piece| &piece.ends).enumerate().map(part).collect()
        }
        (Cell::Polygon, Some(coordinates)) => {
            let first = |k| coordinates.vertex(0, k);
            let triangle = |last: isize| {
                let [along, across] = [last - 1, last]
                    .map(|vertex| [0, 1].map(|k| coordinates.vertex(vertex, k) - first(k)));
                let map = (0..2).map(|k| {
                    (Variable::Point(k), Expr::u() * &along[k] + Expr::v() * &across[k] + first(k))
                });
                let determinant = &along[0] * &across[1] - &along[1] * &across[0];
                Part { piece: 0, cell: Cell::Simplex(2), map: map.collect(), determinant }
            };
            coordinates.indices().skip(2).map(triangle).collect()
        }
        _ => vec![Part { piece: 0, cell, map: Vec::new(), determinant: 1.into() }],
    }
}

/// The integral of a monomial over the unit cell. On a simplex that is Dirichlet's formula.
fn moment(cell: Cell, exponents: &[u32]) -> Number {
    let Cell::Simplex(dimension) = cell else {
        return Number::ratio(
            1,
            exponents.iter().fold(Integer::ONE, |product, &e| product * Integer::from(e + 1)),
        );
    };
    let degree = exponents.iter().sum::<u32>() as usize;
    Number::ratio(
        1,
        (1..=dimension).fold(Integer::multinomial(exponents), |product, k| {
            product * Integer::from(degree + k)
        }),
    )
}

/// For each target and each function, the integral of the product of their derivatives of an
/// order. In several variables that is summed over all ways to differentiate so often. None
/// unless they are polynomials.
pub(super) fn products(
    setting: &Setting,
    pieces: &Pieces,
    order: usize,
) -> Result<Option<Vec<Vec<Expr>>>> {
    let (variables, count) = (setting.variables(pieces.cell), pieces.all[0].functions.len());
    limits::check("the order of the derivatives", order, limits::DEGREE)?;
    let mut sums = vec![vec![Vec::new(); count]; pieces.targets];
    for Part { piece, cell, map, determinant } in parts(setting, pieces) {
        for (ways, functions) in derivatives(&pieces.all[piece].functions, &variables, order) {
            let functions = Expr::replaced(&functions, |own| {
                map.iter()
                    .find(|(variable, _)| *variable == own)
                    .map(|(_, formula)| formula.clone())
            });
            let mut ring = Ring::new(setting, &functions)?;
            let cleared = ring.cleared(&functions)?;
            let denominator = ring.formula(&cleared[0]);
            if !setting.variables_in([&denominator]).is_empty() {
                return Ok(None);
            }
            let factor = &determinant * ways / denominator.pow(2);
            let is_variable =
                ring.variables.iter().map(|variable| variables.contains(variable)).collect_vec();
            let row = |target: &Polynomial| {
                let integral =
                    |function: &Polynomial| integrated(&target.times(function), cell, &is_variable);
                cleared[1..].iter().map(integral).collect::<Result<Vec<_>>>()
            };
            for (sums, row) in
                sums.iter_mut().zip(parallel::try_map(&cleared[1..=pieces.targets], row)?)
            {
                let nonzero = sums.iter_mut().zip(row).filter(|(_, integral)| !integral.is_zero());
                nonzero.for_each(|(sum, integral)| sum.push(ring.formula(&integral) * &factor));
            }
        }
    }
    Ok(Some(
        sums.into_iter()
            .map(|row| row.into_iter().map(|terms| terms.into_iter().sum()).collect())
            .collect(),
    ))
}

/// The functions' derivatives of an order, each with the number of ways to take it.
fn derivatives(
    functions: &[Expr],
    variables: &[Variable],
    order: usize,
) -> Vec<(Integer, Vec<Expr>)> {
    let each = |by: Vec<&Variable>| {
        let ways = Integer::multinomial(
            &by.iter().dedup_with_count().map(|(count, _)| count as u32).collect_vec(),
        );
        (ways, by.iter().fold(functions.to_vec(), |all, &&by| Expr::derivatives(&all, by)))
    };
    variables.iter().combinations_with_replacement(order).map(each).collect()
}

/// [`products`] of rational functions with no parameters, as decimals and a bound on their error.
pub(super) fn enclosed_products(
    setting: &Setting,
    pieces: &Pieces,
    order: usize,
    digits: usize,
) -> Result<(Vec<Vec<Number>>, Number)> {
    let (variables, count) = (setting.variables(pieces.cell), pieces.targets);
    ensure!(
        setting.parameters.is_empty() && variables.len() <= 2,
        "these functions are rational, so their integrals are enclosed, which is for one or two variables and no parameters"
    );
    let piece = &pieces.all[0];
    let region = match (pieces.cell, &setting.coordinates) {
        (Cell::Interval, _) => Region::Interval(setting.t(), piece.ends.clone()),
        (Cell::Polygon, Some(own)) => {
            Region::Polygon(own.indices().map(|i| [0, 1].map(|c| own.vertex(i, c))).collect())
        }
        _ => Region::unit_square(),
    };
    let (ways, functions): (Vec<_>, Vec<_>) =
        derivatives(&piece.functions, &variables, order).into_iter().unzip();
    let pairs = (0..count).flat_map(|i| (0..=i).map(move |j| [i, j]));
    let sum = |pair: [usize; 2]| {
        ways.iter()
            .enumerate()
            .map(|(k, ways)| (ways.clone(), pair.map(|i| k * count + i).into()))
            .collect()
    };
    let functions = functions.concat();
    let cells = region.cells().into_iter().map(|cell| (cell, &functions[..])).collect_vec();
    let enclosures = enclose(&cells, &pairs.map(sum).collect_vec(), digits)?;
    let largest = Number::extremes(&enclosures.iter().flatten().map(Number::abs).collect_vec()).1;
    let mut unit = Number::one();
    while unit.scaled(Integer::from(10).pow(digits), 1) > largest && !largest.is_zero() {
        unit = unit.scaled(1, 10);
    }
    let rounded = |[low, high]: &[Number; 2]| {
        Ok(unit.scaled(low.plus(high).over(&unit.scaled(2, 1))?.round(), 1))
    };
    let middles = enclosures.iter().map(rounded).collect::<Result<Vec<_>>>()?;
    let is_within = |unit: &Number| {
        middles
            .iter()
            .zip(&enclosures)
            .all(|(x, ends)| ends.iter().all(|end| end.minus(x).abs() <= *unit))
    };
    let bound = std::iter::successors(Some(unit.clone()), |unit| Some(unit.scaled(2, 1)))
        .find(is_within)
        .unwrap_or(largest);
    let entry = |i: usize, j: usize| middles[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)].clone();
    Ok(((0..count).map(|i| (0..count).map(|j| entry(i, j)).collect()).collect(), bound))
}

/// A polynomial's integral over a unit cell, as one in the variables that are left.
fn integrated(polynomial: &Polynomial, cell: Cell, is_variable: &[bool]) -> Result<Polynomial> {
    let term = |(monomial, value): (&[u32], Vec<Number>)| {
        let part = |wanted: bool| {
            monomial
                .iter()
                .zip(is_variable)
                .map(|(&e, &is)| if is == wanted { e } else { 0 })
                .collect_vec()
        };
        (part(false), value[0].times(&moment(cell, &part(true))))
    };
    let groups = polynomial.terms().map(term).into_group_map().into_iter();
    Polynomial::new(
        polynomial.variables(),
        1,
        groups.map(|(rest, terms)| (rest, vec![Number::total(&terms)])),
    )
}

/// The equations of the least-squares fit that keeps the derivatives below order `keep` at a curve's
/// ends. Each has the targets' coefficients, those of Lagrange's multipliers, and the sources' sides.
pub(super) fn normal_equations(
    setting: &Setting,
    pieces: &Pieces,
    keep: usize,
) -> Result<Vec<Vec<Expr>>> {
    ensure!(keep == 0 || pieces.cell == Cell::Interval, "‹keep› is for the ends of curves");
    limits::check("the order of the derivatives", keep, limits::DEGREE)?;
    let (t, targets, mut conditions) = (setting.t(), pieces.targets, Vec::new());
    for (end, piece) in [&pieces.all[0], &pieces.all[pieces.all.len() - 1]].into_iter().enumerate()
    {
        let mut functions = piece.functions.clone();
        for _ in 0..keep {
            conditions.push(Expr::replaced(&functions, |own| {
                (own == t).then(|| piece.ends[end].clone())
            }));
            functions = Expr::derivatives(&functions, t);
        }
    }
    let row = |row: &[Expr], multipliers: Vec<Expr>| {
        [&row[..targets], &multipliers, &row[targets..]].concat()
    };
    let products = products(setting, pieces, 0)?.ok_or_else(|| {
        invalid!("a fit is exact for polynomials only, and these functions are rational")
    })?;
    let normal = products.iter().enumerate().map(|(i, own)| {
        row(own, conditions.iter().map(|condition| condition[i].clone()).collect())
    });
    Ok(normal.chain(conditions.iter().map(|own| row(own, vec![0.into(); 2 * keep]))).collect())
}
