//! Reading one scheme's net as another's.

use std::collections::HashMap;

use crate::Result;
use crate::error::invalid;
use crate::patch::{Patch, Ribbons};
use crate::scheme::rows::Rows;
use crate::scheme::{Elevation, Family, SchemeKind};

impl Patch {
    /// Returns this net as a patch of another family. A net of rows along the sides gives its
    /// first two to any scheme of ribbons or to an S-patch's [fill](Ribbons::fill),
    /// an SHK-patch is a T-patch, and a Bézier triangle or
    /// tensor product patch is the Warren patch of its zero weights.
    pub fn read_as(&self, family: Family) -> Result<Self> {
        self.read_as_kind(&family.into())
    }

    /// Returns [`Self::read_as`] for any kind of scheme. A scheme file also takes the points that
    /// have its labels, or failing that [fills](Ribbons::fill_as) this net's ribbons.
    pub fn read_as_kind(&self, kind: &SchemeKind) -> Result<Self> {
        let source = self.scheme();
        let scheme = kind.scheme(source.sides, source.degree);
        match (source.family, scheme.family) {
            (a, b) if a == b && *kind == a.into() => return Ok(self.clone()),
            (_, Family::Warren) => return self.as_warren(),
            (Family::Warren, family) if source.uncut().family == family => return self.uncut(),
            (_, Family::SPatch) if Rows::of(source).is_some() => {
                return Ribbons::of(self)?.fill_as(kind, self.polygon().clone());
            }
            (Family::Shk, Family::TPatch) => return self.as_tpatch(),
            (_, Family::TPatch) if source.program().is_none() || Rows::of(source).is_some() => {
                return self.read_as(Family::Shk)?.as_tpatch();
            }
            _ => {}
        }
        let rows = Rows::of(source).zip(Rows::of(&scheme));
        let is_typed = scheme.program().or(source.program()).is_some();
        let labels = match scheme.labels() {
            Ok(labels) if rows.is_none_or(|(from, to)| from.covers(to)) => labels,
            // Fewer rows than the scheme has, or too low a degree; only the ribbons are kept.
            _ if rows.is_some() && scheme.program().is_some() => return self.refilled(kind),
            Ok(_) => return Err(invalid!("a {source} cannot be read as a {scheme}")),
            Err(error) => return Err(error),
        };
        let points = match rows {
            Some((from, to)) => {
                let centre = to.has_centre.then(|| self.points()[from.centre()].clone());
                Some(self.points()[..to.centre()].iter().cloned().chain(centre).collect())
            }
            None if is_typed => {
                let by_label: HashMap<_, _> =
                    source.labels()?.into_iter().zip(self.points()).collect();
                labels.iter().map(|label| by_label.get(label).map(|&point| point.clone())).collect()
            }
            None => None,
        };
        let points = points.ok_or_else(|| {
            invalid!("a {source} cannot be read as a {scheme}: their labels differ")
        })?;
        self.with_net(scheme, points)
    }

    /// A whole net is elevated to the degree that a scheme needs, so that its inner rows count.
    fn refilled(&self, kind: &SchemeKind) -> Result<Self> {
        let filled = Ribbons::of(self)?.fill_as(kind, self.polygon().clone())?;
        let steps = filled.scheme().degree - self.scheme().degree;
        if self.scheme().elevation() == Elevation::Layers && steps > 0 {
            return self.read_as(Family::Gb)?.elevate(steps)?.read_as_kind(kind);
        }
        self.with_net(filled.scheme().clone(), filled.points().to_vec())
    }
}
