//! Proved enclosures of the integrals of rational functions.
//!
//! Each cell of a region is cut into boxes, until no divisor has a zero within twice a box's reach in
//! the complex plane. There the integrand has a bound, from which Gauss's rule gets its number of
//! nodes and its error. All arithmetic is on integers, with every rounding accounted for.

mod ball;
mod factored;
pub(crate) mod gauss;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;

use crate::expr::Expr;
use crate::expr::integral::{Cell, Integral};
use crate::number::{Integer, Number};
use crate::poly::Polynomial;
use crate::{Error, Result, limits, parallel};
use ball::Ball;
use factored::{Factored, Product};
use gauss::Rule;

use ball::Precision;

/// A box is halved so often at most, and a cell has so many.
const HALVINGS: usize = 64;
const BOXES: usize = 3000;
/// The number of nodes is a multiple of `STEP`, up to `NODES`.
const STEP: usize = 2;
const NODES: usize = 400;
/// So often the precision is raised for a result that is small beside its parts.
const ROUNDS: usize = 4;

/// A multiple of the product of the functions at some positions.
pub(crate) type Term = (Integer, Vec<usize>);

/// A box of the unit square.
#[derive(Clone)]
struct Patch {
    centre: [Number; 2],
    size: [Number; 2],
}

/// The coefficients of x^i y^j.
type Grid = Vec<Vec<Ball>>;

struct Work<'a> {
    precision: Precision,
    /// The bits after the point that the rule's error is to leave alone.
    wanted: usize,
    sums: &'a [Vec<Term>],
    rules: Vec<OnceLock<Rule>>,
}

fn too_near() -> Error {
    Error::Limit(
        "the integrand may have a pole in its region or very near it, so the integral is not enclosed".into(),
    )
}

fn transposed(grid: &Grid) -> Grid {
    (0..grid[0].len()).map(|j| grid.iter().map(|row| row[j].clone()).collect()).collect()
}

/// The sum of the magnitudes of some coefficients.
fn norm<'a>(coefficients: impl Iterator<Item = &'a Ball>) -> Integer {
    coefficients.fold(Integer::ZERO, |sum, coefficient| sum + coefficient.upper())
}

impl Work<'_> {
    fn grid(&self, atom: &Polynomial) -> Grid {
        let degrees = atom.degrees();
        let mut grid = vec![vec![Ball::ZERO; degrees[1] + 1]; degrees[0] + 1];
        atom.terms().for_each(|(monomial, x)| {
            grid[monomial[0] as usize][monomial[1] as usize] = self.precision.ball(&x[0])
        });
        grid
    }

    /// The polynomial in the distance from a box's centre over its size, so that the box reaches to 1/2.
    fn local(&self, grid: &Grid, patch: &Patch) -> Grid {
        let precision = self.precision;
        (0..2).fold(grid.clone(), |grid, direction| {
            let [centre, size] =
                [&patch.centre, &patch.size].map(|own| precision.ball(&own[direction]));
            let mut lines = transposed(&grid);
            for line in &mut lines {
                let (degree, mut scale) = (line.len() - 1, precision.one());
                for k in (0..degree).flat_map(|first| (first..degree).rev()) {
                    line[k] = line[k].plus(&precision.times(&line[k + 1], &centre));
                }
                for coefficient in &mut line[1..] {
                    scale = precision.times(&scale, &size);
                    *coefficient = precision.times(coefficient, &scale);
                }
            }
            lines
        })
    }

    /// Boxes on whose discs each divisor keeps a quarter of its value at the centre.
    fn patches(&self, divisors: &[&Grid]) -> Result<Vec<Patch>> {
        let whole = Patch {
            centre: [Number::ratio(1, 2), Number::ratio(1, 2)],
            size: [Number::one(), Number::one()],
        };
        let (mut pending, mut done) = (vec![(whole, 0)], Vec::new());
        while let Some((patch, halvings)) = pending.pop() {
            let is_close = |local: &Grid| {
                norm(local.iter().flatten().skip(1)) * 4.into() >= local[0][0].lower() * 3.into()
            };
            let Some(local) = divisors.iter().map(|grid| self.local(grid, &patch)).find(is_close)
            else {
                done.push(patch);
                continue;
            };
            if halvings == HALVINGS || done.len() > BOXES {
                return Err(too_near());
            }
            let direction = usize::from(
                norm(local[1..].iter().flatten()) < norm(local.iter().flat_map(|row| &row[1..])),
            );
            for sign in [-1, 1] {
                let mut half = patch.clone();
                half.centre[direction] =
                    patch.centre[direction].plus(&patch.size[direction].scaled(sign, 4));
                half.size[direction] = patch.size[direction].scaled(1, 2);
                pending.push((half, halvings + 1));
            }
        }
        Ok(done)
    }

    fn rule(&self, bound: &Integer) -> Result<&Rule> {
        // Each node gains about 3.8 bits.
        let bits = (bound.bits() + self.wanted + 4).saturating_sub(self.precision.0);
        let count = (bits * 10 / 37 + 1).next_multiple_of(STEP);
        let slot = self.rules.get(count / STEP).ok_or_else(too_near)?;
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        let rule = Rule::new(count, self.precision)?;
        Ok(slot.get_or_init(|| rule))
    }

    /// A product, given each atom's power.
    fn product(
        &self,
        product: &Product,
        power: impl Fn(usize, i64) -> Option<Ball>,
    ) -> Result<Ball> {
        let mut powers = product.powers.iter().map(|&(atom, exponent)| power(atom, exponent));
        let scale = self.precision.ball(&product.scale);
        powers
            .try_fold(scale, |all, factor| Some(self.precision.times(&all, &factor?)))
            .ok_or_else(too_near)
    }

    /// Each sum at one point, given x, the Jacobian and the functions there, all without their powers of x.
    fn sums_at(
        &self,
        terms: &[Vec<(&Term, i64)>],
        x: &Ball,
        jacobian: &Ball,
        functions: &[Ball],
    ) -> Vec<Ball> {
        let (precision, mut weights) = (self.precision, BTreeMap::new());
        let mut term = |&((multiple, factors), order): &(&Term, i64)| {
            let weight = weights.entry(order).or_insert_with(|| {
                (0..order).fold(jacobian.clone(), |all, _| precision.times(&all, x))
            });
            let Ball { middle, radius } =
                factors.iter().fold(weight.clone(), |all, &k| precision.times(&all, &functions[k]));
            Ball { middle: &middle * multiple, radius: &radius * multiple }
        };
        terms
            .iter()
            .map(|terms| terms.iter().fold(Ball::ZERO, |sum, own| sum.plus(&term(own))))
            .collect()
    }

    fn on_patch(
        &self,
        cell: &Factored,
        grids: &[Grid],
        terms: &[Vec<(&Term, i64)>],
        patch: &Patch,
    ) -> Result<Vec<Ball>> {
        let (precision, locals) =
            (self.precision, grids.iter().map(|grid| self.local(grid, patch)).collect_vec());
        let bound = |product: &Product| {
            let power = |atom: usize, exponent: i64| {
                let (middle, rest) =
                    (&locals[atom][0][0], norm(locals[atom].iter().flatten().skip(1)));
                precision.power(
                    &Ball::exactly(if exponent < 0 {
                        middle.lower() - rest
                    } else {
                        middle.upper() + rest
                    }),
                    exponent,
                )
            };
            self.product(product, power).map(|ball| Ball::exactly(ball.upper()))
        };
        let bounds: Vec<_> = cell.functions.iter().map(bound).try_collect()?;
        let bounds = self.sums_at(
            terms,
            &precision.ball(&patch.centre[0].plus(&patch.size[0])),
            &bound(&cell.jacobian)?,
            &bounds,
        );
        let along = self.rule(&bounds.iter().map(Ball::upper).max().unwrap_or(Integer::ZERO))?;
        let across = if grids.iter().any(|grid| grid[0].len() > 1) {
            along
        } else {
            &Rule::constant(precision)
        };
        // The moments of one direction and the rule's sums in the other add up to less than 9.
        let error = precision.times(&along.error, &precision.ball(&9.into()));
        let mut totals = bounds
            .iter()
            .map(|bound| Ball {
                middle: Integer::ZERO,
                radius: precision.times(bound, &error).upper(),
            })
            .collect_vec();
        let [half, centre, size] =
            [&Number::ratio(1, 2), &patch.centre[0], &patch.size[0]].map(|x| precision.ball(x));
        for (x, weight) in
            along.nodes.iter().map(|node| precision.times(node, &half)).zip(&along.weights)
        {
            let line = |local: &Grid| {
                (0..local[0].len())
                    .map(|j| precision.horner(local.iter().map(|row| &row[j]), &x))
                    .collect_vec()
            };
            let (lines, x) =
                (locals.iter().map(line).collect_vec(), centre.plus(&precision.times(&x, &size)));
            for (y, other) in
                across.nodes.iter().map(|node| precision.times(node, &half)).zip(&across.weights)
            {
                let atoms =
                    lines.iter().map(|line| precision.horner(line.iter(), &y)).collect_vec();
                let value = |product| {
                    self.product(product, |atom, exponent| precision.power(&atoms[atom], exponent))
                };
                let functions: Vec<_> = cell.functions.iter().map(value).try_collect()?;
                let jacobian =
                    precision.times(&value(&cell.jacobian)?, &precision.times(weight, other));
                totals
                    .iter_mut()
                    .zip(self.sums_at(terms, &x, &jacobian, &functions))
                    .for_each(|(total, sum)| *total = total.plus(&sum));
            }
        }
        let area = precision.ball(&patch.size[0].times(&patch.size[1]).scaled(1, 4));
        Ok(totals.iter().map(|total| precision.times(total, &area)).collect())
    }

    fn on_cell(&self, cell: &Factored) -> Result<Vec<Vec<Ball>>> {
        let with_order = |term: &'_ Term| {
            let factors = term.1.iter().map(|&k| &cell.functions[k]).chain([&cell.jacobian]);
            factors
                .clone()
                .all(|factor| !factor.scale.is_zero())
                .then(|| factors.map(|factor| factor.order).sum::<i64>())
        };
        let terms = self
            .sums
            .iter()
            .map(|sum| sum.iter().filter_map(|term| Some((term, with_order(term)?))).collect_vec())
            .collect_vec();
        if terms.iter().flatten().any(|(_, order)| *order < 0) {
            return Err(Error::Undefined("the integral diverges at a vertex or an end".into()));
        }
        let grids = cell.atoms.iter().map(|atom| self.grid(atom)).collect_vec();
        let patches =
            self.patches(&cell.divisors().into_iter().map(|k| &grids[k]).collect_vec())?;
        parallel::try_map(&patches, |patch| self.on_patch(cell, &grids, &terms, patch))
    }
}

/// Whether some enclosures are narrow: by so many digits beside the largest, or by twice as many if all may be 0.
pub(crate) fn are_narrow(enclosures: &[[Number; 2]], digits: usize) -> bool {
    let largest = |values: &mut dyn Iterator<Item = Number>| {
        values.max_by(Number::compare).unwrap_or_else(Number::zero)
    };
    let size = largest(&mut enclosures.iter().flat_map(|[low, high]| [low.clone(), -high]));
    let (width, unit) = (
        largest(&mut enclosures.iter().map(|[low, high]| high.minus(low))),
        Integer::from(10).pow(digits + 1),
    );
    let allowed =
        if size.is_positive() { size.scaled(1, unit) } else { Number::ratio(1, &unit * &unit) };
    width.compare(&allowed).is_le()
}

/// For each sum of terms with positive multiples, the ends of an interval that holds its integral. Each
/// cell has its own functions. The intervals [`are_narrow`].
pub(crate) fn enclose(
    cells: &[(Cell, &[Expr])],
    sums: &[Vec<Term>],
    digits: usize,
) -> Result<Vec<[Number; 2]>> {
    limits::check("the number of digits of an integral", digits, limits::INTEGRAL_DIGITS)?;
    let cells = parallel::try_map(cells, |(cell, formulas)| Factored::new(cell, formulas))?;
    let degree =
        cells.iter().flat_map(|cell| &cell.atoms).map(Polynomial::degree).max().unwrap_or(0);
    let mut wanted = digits * 10 / 3 + 12;
    for round in 0..ROUNDS {
        let (precision, rules) = (
            Precision(wanted + (64 << round) + 2 * degree),
            (0..=NODES / STEP).map(|_| OnceLock::new()).collect(),
        );
        let work = Work { precision, wanted, sums, rules };
        let parts = parallel::try_map(&cells, |cell| work.on_cell(cell))?.concat();
        let total = |k: usize| {
            precision.ends(&parts.iter().fold(Ball::ZERO, |sum, part| sum.plus(&part[k])))
        };
        let enclosures = (0..sums.len()).map(total).collect_vec();
        if are_narrow(&enclosures, digits) {
            return Ok(enclosures);
        }
        wanted += wanted / 2;
    }
    Err(Error::Limit(format!("the integral was not enclosed to {digits} digits")))
}

impl Integral {
    pub(crate) fn enclose(&self, digits: usize) -> Result<[Number; 2]> {
        let cells =
            self.region.cells().into_iter().map(|cell| (cell, std::slice::from_ref(&self.formula)));
        Ok(enclose(&cells.collect_vec(), &[vec![(Integer::ONE, vec![0])]], digits)?.remove(0))
    }
}

/// An enclosure whose ends are decimals, two digits longer than those that it is to have.
pub(crate) fn rounded_outwards([low, high]: &[Number; 2], digits: usize) -> [Number; 2] {
    let (size, mut scale) = (
        if low.abs() > high.abs() { low.abs() } else { high.abs() },
        Number::from(Integer::from(10).pow(digits + 2)),
    );
    let target = scale.clone();
    while !size.is_zero() && size.times(&scale) < target {
        scale = scale.scaled(10, 1);
    }
    let down = |x: &Number| {
        Number::from(x.times(&scale).floor()).over(&scale).unwrap_or_else(|_| x.clone())
    };
    [down(low), -down(&-high)]
}
