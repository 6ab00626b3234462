//! Linear dependence of functions: ranks from below modulo a prime, and exact relations.

use itertools::Itertools;

use crate::domain::{Chart, Polygon};
use crate::expr::{Expr, Samples};
use crate::number::modular::Residues;
use crate::number::{Field, Number};
use crate::poly::{self, Polynomial, Relation};
use crate::{Result, limits};

/// Steps of Gaussian elimination modulo a prime.
const MODULAR_STEPS: usize = 20_000_000_000;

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
