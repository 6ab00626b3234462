//! Gauss and Legendre's rule on [-1, 1], with a proved bound on its error.
//!
//! Newton's method only suggests the nodes and weights. The bound is from the errors that those very
//! numbers make on each power of x.

use itertools::Itertools;

use super::ball::{Ball, Precision};
use crate::number::{Integer, Number};
use crate::{Error, Result};

pub(super) struct Rule {
    pub nodes: Vec<Ball>,
    pub weights: Vec<Ball>,
    /// At least the sum over k of the error on x^k, over 2^k. By Cauchy's estimate, the error on a
    /// function is then at most this times its largest magnitude on the disc of radius 2.
    pub error: Ball,
}

/// A node near the k-th root of Legendre's polynomial, and its weight.
fn node(count: usize, k: usize, Precision(bits): Precision) -> Result<[Integer; 2]> {
    let (one, times) = (Integer::ONE.shl(bits), |a: &Integer, b: &Integer| (a * b).shr(bits));
    let guess = libm::cos(std::f64::consts::PI * (k as f64 + 0.75) / (count as f64 + 0.5));
    let (mut x, mut weight) =
        (Precision(bits).ball(&Number::from_f64(guess)?).middle, Integer::ZERO);
    for _ in 0..bits.ilog2() {
        let (mut before, mut value) = (one.clone(), x.clone());
        for j in 1..count {
            let next = (times(&x, &value) * (2 * j + 1).into() - &before * &j.into())
                .quotient(&(j + 1).into());
            before = std::mem::replace(&mut value, next);
        }
        // The derivative is `slope` over `room`.
        let (slope, room) = ((before - times(&x, &value)) * count.into(), &one - &times(&x, &x));
        weight = room.shl(2 * bits + 1).quotient(&(&slope * &slope));
        x -= (&value * &room).quotient(&slope);
    }
    Ok([x, weight])
}

impl Rule {
    /// For a function that does not depend on this variable.
    pub(super) fn constant(precision: Precision) -> Self {
        Self {
            nodes: vec![Ball::ZERO],
            weights: vec![precision.ball(&2.into())],
            error: Ball::ZERO,
        }
    }

    pub(super) fn new(count: usize, precision: Precision) -> Result<Self> {
        let pairs: Vec<_> = (0..count).map(|k| node(count, k, precision)).try_collect()?;
        let (nodes, weights): (Vec<_>, Vec<_>) =
            pairs.into_iter().map(|pair| pair.map(Ball::exactly).into()).unzip();
        let (one, last) = (precision.one().middle, 4 * count + 8);
        // Each further power has an error of at most 2 and the sum of the weights.
        let mass = weights.iter().fold(one.shl(1), |sum, weight| sum + weight.upper());
        let (mut terms, mut error) = (weights.clone(), mass.shr(last - 1) + Integer::ONE);
        for k in 0..last {
            let moment = precision.ball(&Number::ratio(if k % 2 == 0 { -2 } else { 0 }, k + 1));
            error +=
                terms.iter().fold(moment, |sum, term| sum.plus(term)).upper().shr(k) + Integer::ONE;
            terms.iter_mut().zip(&nodes).for_each(|(term, x)| *term = precision.times(term, x));
        }
        if error > one || nodes.iter().any(|x| x.upper() > one) {
            return Err(Error::Limit(format!("no rule with {count} nodes was found")));
        }
        Ok(Self { nodes, weights, error: Ball::exactly(error) })
    }
}

/// The nodes and weights of the rule on [0, 1] in doubles, with no bound.
pub(crate) fn rough_rule(count: usize) -> Result<Vec<[f64; 2]>> {
    let pair = |k: usize| {
        let [x, weight] =
            node(count, k, Precision(64))?.map(|own| own.quotient_to_f64(&Integer::ONE.shl(65)));
        Ok([0.5 - x, weight])
    };
    (0..count).map(pair).collect()
}
