//! The patch of a scheme that has given ribbons.

use super::{biharmonic, gb};
use crate::Result;
use crate::domain::{Coordinates, Polygon};
use crate::error::invalid;
use crate::expr::{Expr, Functions};
use crate::number::Number;
use crate::number::linear::{mean, project};
use crate::patch::{Patch, Ribbons};
use crate::scheme::rows::Rows;
use crate::scheme::{Elevation, Family, Net, Scheme, SchemeKind};

impl Ribbons {
    /// Returns the patch of a family that has these ribbons, at the highest of their degrees; an
    /// S-patch has a depth of 3 more. Fails, naming the corner and the amount, where two of them
    /// disagree. An SHK-patch may have differing twists, and then gets variable inner points.
    pub fn fill(&self, family: Family, polygon: Polygon) -> Result<Patch> {
        self.fill_as(&family.into(), polygon)
    }

    /// Returns [`Self::fill`] for any kind of scheme, at the least degree that it admits.
    pub fn fill_as(&self, kind: &SchemeKind, polygon: Polygon) -> Result<Patch> {
        let patch = self.filled(kind, polygon, None)?;
        let middle = patch.declared_middle()?;
        // The square's central point, for one, has no effect.
        gb::aimed(patch, middle.as_deref())
    }

    /// Returns the fill that takes the polygon's centre to `middle`, for a scheme with a central
    /// point. A GB patch's interior rows follow, as each degree on the way is aimed there too.
    pub fn fill_through(
        &self,
        kind: &SchemeKind,
        polygon: Polygon,
        middle: &[Number],
    ) -> Result<Patch> {
        self.filled(kind, polygon, Some(middle))?.with_middle_point(middle)
    }

    fn filled(
        &self,
        kind: &SchemeKind,
        polygon: Polygon,
        middle: Option<&[Number]>,
    ) -> Result<Patch> {
        self.check_not_bare()?;
        let (sides, least) = (self.sides().len(), self.highest_degree().max(2));
        let mut scheme = kind.scheme(sides, least);
        if scheme.program().is_some() && !matches!(scheme.net(), Net::Simplex) {
            let mut higher = (least..least + 8).map(|degree| kind.scheme(sides, degree));
            scheme = higher.find(|scheme| scheme.labels().is_ok()).unwrap_or(scheme);
        }
        let (Net::Rows(_) | Net::Simplex) = scheme.net() else {
            return Err(invalid!("`{kind}` patches are not defined by ribbons"));
        };
        let even = self.at_degree(scheme.degree)?;
        scheme.twists = scheme.family == Family::Shk && even.check_corners(true).is_err();
        even.check_corners(!scheme.twists)?;
        let Net::Rows(net) = scheme.net() else {
            let patch = biharmonic::fill(&even, polygon)?;
            return patch.with_scheme(kind.scheme(sides, patch.scheme().degree));
        };
        if scheme.elevation() == Elevation::Layers && scheme.degree > 2 {
            return gb::fill(if scheme.degree > least { &even } else { self }, polygon, middle)?
                .with_scheme(scheme);
        }
        let mut points = even.net(Rows::ribbons(&scheme));
        if net.has_centre && scheme.degree > 2 {
            points.push(mean(&points[sides * scheme.degree..]));
        }
        Patch::rational(scheme, polygon, points)
    }
}

impl Patch {
    /// Returns what this patch's name may wrongly suggest of how it meets the neighbours that it was to fill between.
    pub(crate) fn note_as_fill(&self) -> Option<String> {
        // The scheme's file may have been written out, and named in its place.
        let title = |scheme: &Scheme| scheme.program()?.title().map(String::from);
        let is_own = |&family: &Family| title(self.scheme()) == title(&Scheme::new(family, 5, 5));
        [Family::GbG2, Family::GregoryG2].into_iter().find(is_own).map(|family| {
            format!("`{family}` is G2 to its own third rows, but it takes only two from the neighbours, so it meets them only G1; without ‹as›, ‹continuity G2› has their curvature")
        })
    }

    /// The point that a scheme file's `middle` line gives for this net.
    fn declared_middle(&self) -> Result<Option<Vec<Number>>> {
        let Some(program) = self.scheme().program() else { return Ok(None) };
        let middle = program.middle(self.scheme(), &Coordinates::new(self.polygon()))?;
        let Some(middle) = middle else { return Ok(None) };
        let coordinate = |c: usize| {
            let formula = self.coordinate_of(&middle, c);
            let field = Expr::common_field(self.field(), [&formula])?;
            Functions::at(field, &self.polygon().centre())?.number(&formula)
        };
        Ok(project(&(0..=self.dimension()).map(coordinate).collect::<Result<Vec<_>>>()?))
    }
}
