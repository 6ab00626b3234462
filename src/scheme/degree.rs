//! Changing the degree of a patch, in the way that its family does.

use super::rows::Rows;
use super::{Family, Patch, Ribbons, Scheme, gb};
use crate::error::{ensure, invalid};
use crate::expr::Functions;
use crate::poly::Bezier;
use crate::{Error, Result};

impl Patch {
    /// The patch of the same scheme and domain whose Bézier net is `change` of this one's.
    fn with_bezier(
        &self,
        steps: usize,
        change: fn(&Bezier, &[usize]) -> Result<Bezier>,
    ) -> Result<Self> {
        let net = self.to_bezier()?;
        self.with_bezier_net(&change(&net, &vec![steps; net.shape().len()])?)
    }

    /// Returns the patch of the same family and domain with another [`Self::to_bezier`].
    pub fn with_bezier_net(&self, net: &Bezier) -> Result<Self> {
        let plain = Self::from_bezier(net, self.polygon().clone())?;
        let scheme = Scheme { coordinates: self.scheme().coordinates, ..plain.scheme().clone() };
        let patch = self.with_net(scheme, plain.points().to_vec())?;
        if self.scheme().family == Family::Warren { patch.as_warren() } else { Ok(patch) }
    }

    fn with_ribbons(&self, degree: usize) -> Result<Self> {
        let scheme = Scheme { degree, ..self.scheme().clone() };
        ensure!(
            scheme.rings.is_none() && scheme.extension.is_none(),
            "an extended SHK-patch has no change of order; convert it first"
        );
        let points = Ribbons::of(self)?.at_degree(degree)?.net(Rows::ribbons(&scheme));
        self.with_net(scheme, points)
    }

    /// Returns the patch with its degree raised by `steps`.
    ///
    /// That is the same surface, except for GB, SHK and Sabin patches, which keep their boundary
    /// and cross-derivatives but change a little inside. Fails on a T-patch, which has no elevation.
    pub fn elevate(&self, steps: usize) -> Result<Self> {
        let degree = self.scheme().degree.saturating_add(steps);
        match self.scheme().family {
            Family::SPatch | Family::Tensor | Family::Warren => {
                self.with_bezier(steps, Bezier::elevate)
            }
            Family::TPatch => Err(invalid!("a T-patch has no change of order; convert it first")),
            Family::Gregory | Family::GregoryH | Family::Kato | Family::Shk | Family::Sabin => {
                self.with_ribbons(degree)
            }
            Family::Gb => {
                Scheme { degree, ..self.scheme().clone() }.labels()?;
                (0..steps).try_fold(self.clone(), |patch, _| gb::elevate(&patch))
            }
        }
    }

    /// Returns the patch that [`Self::elevate`] turns into this one; fails if there is none.
    pub fn reduce(&self, steps: usize) -> Result<Self> {
        if matches!(self.scheme().family, Family::SPatch | Family::Tensor | Family::Warren) {
            return self.with_bezier(steps, Bezier::reduce);
        }
        let reduced = self.reduce_approximately(steps)?;
        let elevated = reduced.elevate(steps)?;
        // A point whose blending function is zero, as a square GB patch's centre can be, need not match.
        let differing =
            (0..self.points().len()).filter(|&k| elevated.points()[k] != self.points()[k]);
        let (blends, mut functions) =
            (self.scheme().blends(self.polygon())?, Functions::symbolic(self.field(), 2)?);
        if differing
            .map(|k| functions.evaluate(&blends[k]))
            .all(|blend| blend.is_ok_and(|blend| blend.is_zero()))
        {
            return Ok(reduced);
        }
        Err(Error::Undefined(format!(
            "no exact reduction: this net is not the elevation of one of degree {}; \
             the approximate reduction (`reduce --approximate`) gives a nearby patch",
            reduced.scheme().degree
        )))
    }

    /// Returns a nearby patch of a degree lower by `steps`; see [`Bezier::reduce_approximately`].
    pub fn reduce_approximately(&self, steps: usize) -> Result<Self> {
        let degree = self.scheme().degree;
        let lower = degree
            .checked_sub(steps)
            .ok_or_else(|| invalid!("degree {degree} cannot be reduced by {steps}"))?;
        match self.scheme().family {
            Family::SPatch | Family::Tensor | Family::Warren => {
                self.with_bezier(steps, Bezier::reduce_approximately)
            }
            Family::TPatch => Err(invalid!("a T-patch has no change of order; convert it first")),
            Family::Gregory | Family::GregoryH | Family::Kato | Family::Shk | Family::Sabin => {
                ensure!(
                    lower >= 3 || steps == 0,
                    "below degree 3 the ribbons would no longer agree at the corners"
                );
                self.with_ribbons(lower)
            }
            Family::Gb => (0..steps).try_fold(self.clone(), |patch, _| gb::reduce(&patch)),
        }
    }
}
