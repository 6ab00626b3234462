//! Changing the degree of a patch, in the way that its family does.

use super::{Patch, Ribbons, gb};
use crate::error::{ensure, invalid};
use crate::expr::Functions;
use crate::poly::Bezier;
use crate::scheme::rows::Rows;
use crate::scheme::{Elevation, Family, Scheme};
use crate::{Error, Result};

impl Patch {
    /// The patch of the same scheme and domain whose Bézier net is `change` of this one's.
    fn with_bezier(
        &self,
        steps: usize,
        change: fn(&Bezier, &[usize]) -> Result<Bezier>,
    ) -> Result<Self> {
        if self.scheme().elevation() == Elevation::Simplex {
            let Scheme { sides, degree, .. } = *self.scheme();
            let net = change(&Bezier::simplex(sides - 1, degree, self.points())?, &[steps])?;
            return self.with_net(self.scheme().at_degree(net.degrees()[0]), net.points());
        }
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

    fn no_change(&self) -> Error {
        invalid!("a {} has no change of degree; convert it first", self.scheme())
    }

    fn with_ribbons(&self, degree: usize) -> Result<Self> {
        let scheme = self.scheme().at_degree(degree);
        ensure!(
            scheme.rings.is_none() && scheme.extension.is_none(),
            "an extended SHK-patch has no change of order; convert it first"
        );
        let mut points = Ribbons::of(self)?.at_degree(degree)?.net(Rows::ribbons(&scheme));
        // A central point beside the ribbons stays where it is.
        let has_separate_centre = degree > 2 && Rows::of(&scheme).is_some_and(|net| net.has_centre);
        points.extend(self.points().last().filter(|_| has_separate_centre).cloned());
        self.with_net(scheme, points)
    }

    /// Returns the patch with its degree raised by `steps`.
    ///
    /// That is the same surface if [`Scheme::elevates_exactly`]. Other patches keep their ribbons,
    /// but may change inside. Fails on a scheme that has no elevation, such as a T-patch.
    pub fn elevate(&self, steps: usize) -> Result<Self> {
        let degree = self.scheme().degree.saturating_add(steps);
        match self.scheme().elevation() {
            Elevation::Bezier | Elevation::Simplex => self.with_bezier(steps, Bezier::elevate),
            Elevation::None => Err(self.no_change()),
            Elevation::Ribbons { .. } => self.with_ribbons(degree),
            Elevation::Layers => {
                self.scheme().at_degree(degree).labels()?;
                (0..steps).try_fold(self.clone(), |patch, _| gb::elevate(&patch))
            }
        }
    }

    /// Returns the patch that [`Self::elevate`] turns into this one; fails if there is none.
    pub fn reduce(&self, steps: usize) -> Result<Self> {
        if matches!(self.scheme().elevation(), Elevation::Bezier | Elevation::Simplex) {
            return self.with_bezier(steps, Bezier::reduce);
        }
        let reduced = self.reduce_approximately(steps)?;
        let elevated = reduced.elevate(steps)?;
        // A point whose blending function is zero, as a square GB patch's centre can be, need not match.
        let differing =
            (0..self.points().len()).filter(|&k| elevated.points()[k] != self.points()[k]);
        let blends = self.scheme().blends(self.polygon())?;
        let mut functions = Functions::symbolic(self.field(), 2)?;
        let mut values = differing.map(|k| functions.evaluate(&blends[k]));
        if values.all(|value| value.is_ok_and(|value| value.is_zero())) {
            return Ok(reduced);
        }
        Err(Error::Undefined(format!(
            "no exact reduction: this net is not the elevation of one of degree {}; \
             the approximate reduction (`reduce ‹approximate›`) gives a nearby patch",
            reduced.scheme().degree
        )))
    }

    /// Returns a nearby patch of a degree lower by `steps`; see [`Bezier::reduce_approximately`].
    pub fn reduce_approximately(&self, steps: usize) -> Result<Self> {
        let degree = self.scheme().degree;
        ensure!(steps <= degree, "degree {degree} cannot be reduced by {steps}");
        let lower = degree - steps;
        match self.scheme().elevation() {
            Elevation::Bezier | Elevation::Simplex => {
                self.with_bezier(steps, Bezier::reduce_approximately)
            }
            Elevation::None => Err(self.no_change()),
            Elevation::Ribbons { .. } => {
                ensure!(
                    lower >= 3 || steps == 0,
                    "below degree 3 the ribbons would no longer agree at the corners"
                );
                self.with_ribbons(lower)
            }
            Elevation::Layers => (0..steps).try_fold(self.clone(), |patch, _| gb::reduce(&patch)),
        }
    }
}
