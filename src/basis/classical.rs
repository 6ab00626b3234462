//! The bases of the textbooks, as formulas.

use itertools::Itertools;

use crate::expr::Expr;
use crate::number::{Integer, Number};
use crate::poly::index::multi_indices;

/// Polynomials from 1 and x = 2t - 1 on, of which `next` gives number k + 1 from numbers k and k - 1.
fn recurrence(degree: usize, t: &Expr, next: impl Fn(usize, Expr, &Expr) -> Expr) -> Vec<Expr> {
    let x = t * 2 - 1;
    let mut all = vec![1.into(), x.clone()];
    for k in 1..degree {
        all.push(next(k, &x * &all[k], &all[k - 1]));
    }
    all.truncate(degree + 1);
    all
}

pub(super) fn legendre(degree: usize, t: &Expr) -> Vec<Expr> {
    recurrence(degree, t, |k, last, before| {
        last * Number::ratio(2 * k + 1, k + 1) - before * Number::ratio(k, k + 1)
    })
}

pub(super) fn chebyshev(degree: usize, t: &Expr) -> Vec<Expr> {
    recurrence(degree, t, |_, last, before| last * 2 - before)
}

pub(super) fn lagrange(nodes: &[Expr], t: &Expr) -> Vec<Expr> {
    let distances = nodes.iter().map(|node| t - node).collect_vec();
    let function = |j: usize| {
        let others = (0..nodes.len()).filter(|&k| k != j);
        others.map(|k| &distances[k] / (&nodes[j] - &nodes[k])).product()
    };
    (0..nodes.len()).map(function).collect()
}

/// The functions of the derivatives of orders 0 to `order` at t = 0, and then of those at t = 1.
pub(super) fn hermite(order: usize, t: &Expr) -> Vec<Expr> {
    let at_end = |near: Expr, far: Expr, sign: i32| {
        (0..=order).map(move |j| {
            let series = (0..=order - j).map(|i| near.power(i) * Integer::binomial(order + i, i));
            let factorial: Expr = (1..=j).product();
            (&near * sign).power(j) / factorial * far.power(order + 1) * series.sum::<Expr>()
        })
    };
    at_end(t.clone(), 1 - t, 1).chain(at_end(1 - t, t.clone(), -1)).collect()
}

/// The Bernstein polynomials on the simplex of the origin and the unit vectors, with their multi-indices.
pub(super) fn simplex(degree: usize, variables: &[Expr]) -> Vec<(Vec<u32>, Expr)> {
    let rest = 1 - variables.iter().sum::<Expr>();
    let function = |index: Vec<u32>| {
        let powers =
            [&rest].into_iter().chain(variables).zip(&index).map(|(x, &e)| x.power(e as usize));
        let function = powers.product::<Expr>() * Integer::multinomial(&index);
        (index, function)
    };
    multi_indices(variables.len() + 1, degree).map(function).collect()
}

/// The B-splines that are not zero between the knots `span` and `span + 1`, which differ. This is
/// the recurrence of de Boor, "On calculating with B-splines", 1972.
pub(super) fn bsplines(degree: usize, knots: &[Expr], span: usize, t: &Expr) -> Vec<Expr> {
    let mut values = vec![Expr::from(1)];
    for level in 1..=degree {
        let (mut next, mut carried) = (Vec::new(), Expr::from(0));
        for (k, value) in values.iter().enumerate() {
            let (low, high) = (&knots[span + k + 1 - level], &knots[span + k + 1]);
            let share = value / (high - low);
            next.push(carried + (high - t) * &share);
            carried = (t - low) * &share;
        }
        next.push(carried);
        values = next;
    }
    values
}
