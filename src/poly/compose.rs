//! Composition of Bézier maps.

use itertools::Itertools;

use super::{Bezier, Simplex};
use crate::error::ensure;
use crate::{Error, Result};

impl Bezier {
    /// Returns this map after `inner`, whose values are this one's parameters.
    ///
    /// The degrees are `inner`'s times the sum of this map's, and the result is rational if
    /// either map is. It is the control net of DeRose, "Composing Bézier simplexes", found by
    /// Horner's scheme in the inner map's barycentric coordinates instead of by blossoming.
    pub fn compose(&self, inner: &Self) -> Result<Self> {
        let (given, needed) = (inner.dimension(), self.parameters());
        ensure!(
            given == needed,
            "the outer map has {needed} parameters, but the inner map's values have {given} coordinates"
        );
        self.field().matching(inner.field())?;
        let degree: usize = self.degrees().iter().sum();
        let shape =
            inner.shape.iter().map(|s| Simplex { degree: s.degree * degree, ..*s }).collect_vec();
        Simplex::count_points(&shape)?;
        let (numerator, weight) = inner.fraction();
        let (mut coordinates, mut barycentric) = (numerator.coordinates().into_iter(), Vec::new());
        for simplex in &self.shape {
            let own = coordinates.by_ref().take(simplex.dimension).collect_vec();
            barycentric.push(own.iter().fold(weight.clone(), |rest, x| rest.minus(x)));
            barycentric.extend(own);
        }
        let outer = if inner.rational { &self.homogeneous() } else { self };
        let composite = Self::from_form(&shape, outer.form.composed(&barycentric), outer.rational);
        if composite.rational && composite.fraction().1.is_zero() {
            let why = "the outer map's weight is zero on all of the inner map's image";
            return Err(Error::Undefined(why.into()));
        }
        Ok(composite)
    }
}
