//! Points and vectors with exact coordinates.

use super::Number;
use crate::{Result, limits};

/// The nearest doubles to the first coordinates of a point, with zeros for those that it lacks.
pub(crate) fn doubles<const COUNT: usize>(point: &[Number]) -> Result<[f64; COUNT]> {
    let mut rounded = [0.0; COUNT];
    for (double, exact) in rounded.iter_mut().zip(point) {
        *double = exact.to_f64()?;
    }
    Ok(rounded)
}

/// Σ weight · point, for at least one point, all of one dimension.
pub(crate) fn combine<'a>(terms: impl IntoIterator<Item = (Number, &'a [Number])>) -> Vec<Number> {
    let mut sum = Vec::new();
    for (weight, point) in terms {
        sum.reserve_exact(point.len().saturating_sub(sum.len()));
        sum.resize(point.len(), Number::zero());
        sum.iter_mut().zip(point).for_each(|(s, x)| *s = s.plus(&weight.times(x)));
    }
    sum
}

pub(crate) fn difference(a: &[Number], b: &[Number]) -> Vec<Number> {
    a.iter().zip(b).map(|(x, y)| x.minus(y)).collect()
}

/// The point that the homogeneous (wx, wy, …, w) stands for; `None` if w is 0.
pub(crate) fn project(homogeneous: &[Number]) -> Option<Vec<Number>> {
    let (weight, coordinates) = homogeneous.split_last()?;
    let inverse = weight.inverse().ok()?;
    Some(coordinates.iter().map(|x| x.times(&inverse)).collect())
}

/// A point as "(x, y, z)", and a scalar as itself.
pub(crate) fn written(point: &[Number]) -> String {
    match point {
        [scalar] => scalar.to_string(),
        _ => format!("({})", itertools::join(point, ", ")),
    }
}

/// The rows of the identity matrix.
pub(crate) fn unit_vectors(count: usize) -> Result<Vec<Vec<Number>>> {
    limits::check(
        "the number of entries of a matrix",
        count.saturating_mul(count),
        5 * limits::TERMS,
    )?;
    Ok((0..count)
        .map(|row| (0..count).map(|column| Number::from(u32::from(row == column))).collect())
        .collect())
}

/// The mean of at least one point.
pub(crate) fn mean(points: impl IntoIterator<Item = impl AsRef<[Number]>>) -> Vec<Number> {
    let points: Vec<_> = points.into_iter().collect();
    let share = Number::ratio(1, points.len());
    let total = |c: usize| Number::total(points.iter().map(|point| &point.as_ref()[c]));
    (0..points.first().map_or(0, |point| point.as_ref().len()))
        .map(|c| total(c).times(&share))
        .collect()
}

/// Homogeneous points over their first nonzero weight, so that nets in one ratio become equal.
pub(crate) fn up_to_scale(homogeneous: &[Vec<Number>]) -> Vec<Vec<Number>> {
    let inverse = homogeneous
        .iter()
        .find_map(|point| point.last()?.inverse().ok())
        .unwrap_or_else(Number::one);
    homogeneous.iter().map(|point| point.iter().map(|x| x.times(&inverse)).collect()).collect()
}

pub(crate) fn inner(a: &[Number], b: &[Number]) -> Number {
    a.iter().zip(b).fold(Number::zero(), |sum, (x, y)| sum.plus(&x.times(y)))
}

pub(crate) fn cross(a: &[Number], b: &[Number]) -> Vec<Number> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i].times(&b[j]).minus(&a[j].times(&b[i]))).into()
}
