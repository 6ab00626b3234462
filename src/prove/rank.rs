//! Linear dependence of functions: ranks from below modulo a prime, and exact relations.

use itertools::Itertools;

use crate::domain::{Chart, Polygon};
use crate::expr::{Expr, Functions, Intervals, Samples, Variable};
use crate::number::modular::Residues;
use crate::number::{Field, Number, scattered};
use crate::poly::{self, Polynomial, Relation};
use crate::reals::{Bits, Bounds};
use crate::{Error, Result, limits};

/// Steps of Gaussian elimination modulo a prime.
const MODULAR_STEPS: usize = 20_000_000_000;
/// Functions with roots, whose rank is found in intervals.
const ENCLOSED_FUNCTIONS: usize = 130;

/// A lower bound on the dimension that functions span, up to `at_most`: the rank of their values
/// at some points modulo a prime. The choice of points can only make it too low.
pub(crate) fn rank_from_below(functions: &[Expr], at_most: usize) -> Result<usize> {
    let field = Expr::common_field(Field::rationals(), functions)?;
    let count = at_most.min(functions.len());
    let steps = functions.len().saturating_mul(count * count);
    limits::check("the number of steps to find a rank", steps, MODULAR_STEPS)?;
    let attempt = |(rings, seed): (Vec<Residues>, u64)| {
        let mut samples = Samples::new(field, seed, count).modulo(rings[0]);
        let rows = functions.iter().map(|function| Some(samples.of(function)?.to_vec()));
        Some(rings[0].rank(rows.collect::<Option<Vec<_>>>()?))
    };
    // Where a divisor vanishes modulo every prime that is tried, the bound is 0.
    Ok(Residues::all(field).zip(1..9).find_map(attempt).unwrap_or(0))
}

/// [`rank_from_below`] for functions on a polygon. Those with roots are eliminated in intervals.
pub(crate) fn rank_on(polygon: &Polygon, functions: &[Expr]) -> Result<usize> {
    let count = functions.len();
    if Expr::radicals(functions).is_empty() {
        return rank_from_below(functions, count);
    }
    limits::check(
        "the number of functions with roots whose rank is found",
        count,
        ENCLOSED_FUNCTIONS,
    )?;
    let (bits, mut next) = (Bits(128 + 8 * count), scattered(4));
    let row = |_| {
        let weights = polygon.indices().map(|_| (1 + next(30)).pow(4)).collect_vec();
        let share = |c: usize| {
            let parts = polygon
                .vertices()
                .iter()
                .zip(&weights)
                .map(|(vertex, &own)| vertex[c].scaled(own, weights.iter().sum::<usize>()));
            Number::total(&parts.collect_vec())
        };
        let mut intervals = Intervals::at(bits.0, &[share(0), share(1)]);
        functions.iter().map(|own| intervals.of(own)).collect::<Option<Vec<Bounds>>>()
    };
    let (mut rows, mut rank) =
        ((0..8 * count + 40).filter_map(row).take(count + 10).collect_vec(), 0);
    for column in 0..count {
        let best = rows.iter().position_max_by_key(|row| row[column].least_magnitude());
        let Some((best, inverse)) =
            best.and_then(|best| Some((best, bits.inverse(&rows[best][column])?)))
        else {
            continue;
        };
        let pivot = rows.swap_remove(best);
        for row in &mut rows {
            let factor = bits.times(&row[column], &inverse).negated();
            (column + 1..count).for_each(|k| row[k] = row[k].plus(&bits.times(&factor, &pivot[k])));
        }
        rank += 1;
    }
    Ok(rank)
}

/// Relations that follow from the squares of the roots are all, if the rank leaves room for no more.
fn relations_with_roots(polygon: &Polygon, functions: &[Expr]) -> Result<Vec<Relation>> {
    let (field, roots) =
        (Expr::common_field(polygon.field(), functions)?, Expr::radicals(functions).len());
    let rank = rank_on(polygon, functions)?;
    if rank == functions.len() {
        return Ok(Vec::new());
    }
    let mut ring = Functions::of_variables_and_radicals(
        field,
        &[Variable::U, Variable::V, Variable::Dummy(0)],
        roots,
    )?;
    let values: Vec<_> = functions.iter().map(|own| ring.evaluate(own)).try_collect()?;
    let cleared = ring.clear_denominators(&values, &vec![Number::one(); 3 + roots])?;
    // As the coefficients of one polynomial, all are multiplied alike when it is reduced.
    let marker = Polynomial::variable(3 + roots, 2);
    let whole =
        cleared.iter().rfold(Polynomial::zero(0, 1), |sum, own| sum.times(&marker).plus(own));
    let mut reduced = ring.reduced(&whole)?.layers(2);
    reduced.resize(functions.len(), Polynomial::zero(3 + roots, 1));
    let found = poly::relations(&reduced)?;
    match rank + found.len() == functions.len() {
        true => Ok(found),
        false => Err(Error::Limit(format!(
            "the rank is at least {rank}, and the roots may depend on each other"
        ))),
    }
}

/// The functions on a polygon as polynomials over their least common denominator, which comes first.
pub(crate) fn numerators(
    chart: &Chart,
    polygon: &Polygon,
    functions: &[Expr],
) -> Result<Vec<Polynomial>> {
    chart.cleared(Expr::common_field(polygon.field(), functions)?, functions)
}

/// The [linear relations](poly::relations) among functions on a polygon.
pub(crate) fn relations(polygon: &Polygon, functions: &[Expr]) -> Result<Vec<Relation>> {
    if !Expr::radicals(functions).is_empty() {
        return relations_with_roots(polygon, functions);
    }
    // At a corner many functions have the two variables as factors, which keeps the rows short.
    poly::relations(&numerators(&Chart::corner(polygon, 0)?, polygon, functions)?[1..])
}

/// A relation as text, such as "W[0,1,0,1] - W[1,0,1,0] = 0".
pub(crate) fn written_relation(relation: &Relation, names: &[String]) -> String {
    let terms =
        relation.iter().enumerate().map(|(variable, (_, factor))| (variable, factor.clone()));
    let names = relation.iter().map(|(position, _)| &names[*position]).collect_vec();
    format!("{} = 0", Polynomial::linear(relation.len(), terms).to_string_with(&names))
}

/// The least total degree of the rational functions with these blending functions, which sum to 1.
pub(crate) fn least_degree(polygon: &Polygon, blends: &[Expr]) -> Result<usize> {
    let polynomials = numerators(&Chart::square(polygon), polygon, blends)?;
    // A factor of all the numerators divides any combination of them, such as this one.
    let weights = (1..polynomials.len()).map(|k| Number::from(k * k * k % 1009)).collect_vec();
    let mixed = Polynomial::combination(&weights.iter().zip(&polynomials[1..]).collect_vec());
    let start = polynomials[0].gcd(&mixed);
    let common = polynomials[1..].iter().fold(start, |common, p| p.common_factor(&common));
    Ok(polynomials.iter().map(Polynomial::degree).max().unwrap_or(0) - common.degree())
}
