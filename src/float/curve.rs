//! Bézier maps of any degree in doubles.

use itertools::Itertools;

use crate::error::ensure;
use crate::poly::Bezier;
use crate::poly::index::multi_indices;
use crate::{Error, Result};

/// De Casteljau's algorithm on a simplex whose values are blocks of `block` doubles.
fn de_casteljau(
    mut values: Vec<f64>,
    block: usize,
    degree: usize,
    barycentric: &[f64],
) -> Vec<f64> {
    for degree in (1..=degree).rev() {
        // The indices whose k-th entry is not 0 are, in order, those of one degree less plus e_k.
        let mut lower = Vec::new();
        for (k, weight) in barycentric.iter().enumerate() {
            let neighbours = multi_indices(barycentric.len(), degree)
                .zip(values.chunks(block))
                .filter(|(index, _)| index[k] > 0);
            let terms = neighbours.flat_map(|(_, value)| value).map(|x| weight * x).collect_vec();
            lower.resize(terms.len(), 0.0);
            lower.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        values = lower;
    }
    values
}

impl Bezier {
    /// Returns the value at a point in doubles, by de Casteljau's algorithm. That forms no
    /// binomial, so it works at any degree. For many points of a patch, use an
    /// [`Evaluator`](crate::float::Evaluator).
    pub fn evaluate_f64(&self, mut point: &[f64]) -> Result<Vec<f64>> {
        let (given, needed) = (point.len(), self.parameters());
        ensure!(given == needed, "a point of this domain has {needed} parameters, not {given}");
        let place = format!("{point:?}");
        let mut values: Vec<f64> =
            self.points().iter().flatten().map(|x| x.to_f64()).try_collect()?;
        for simplex in self.shape() {
            let own = point.split_off(..simplex.dimension).unwrap_or_default();
            let barycentric = [&[1.0 - own.iter().sum::<f64>()], own].concat();
            let block = values.len() / crate::poly::index::count(barycentric.len(), simplex.degree);
            values = de_casteljau(values, block, simplex.degree, &barycentric);
        }
        let weight = if self.is_rational() { values.pop().unwrap_or(1.0) } else { 1.0 };
        values.iter_mut().for_each(|x| *x /= weight);
        match values.iter().all(|x| x.is_finite()) {
            true => Ok(values),
            false if weight == 0.0 => Err(Error::Undefined(format!(
                "the map has a pole or a base point at {place}: its weight is zero there"
            ))),
            false => Err(Error::Limit(format!("the value at {place} is too large for a double"))),
        }
    }
}
