//! SHK-patches as T-patches, and their polynomial form: sections 3.3.2 and 5.2 of Karčiauskas.

use super::Patch;
use crate::Result;
use crate::domain::{Chart, Coordinates, Polygon};
use crate::error::ensure;
use crate::expr::Functions;
use crate::number::linear::{combine, mean};
use crate::number::{Integer, Number};
use crate::poly::relations;
use crate::scheme::families::shk::{basis, mixtures, underlying};
use crate::scheme::families::tpatch;
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Scheme};

/// The weights with which a scheme's functions sum to 1, if there are any.
fn unit_denominator(scheme: &Scheme, polygon: &Polygon) -> Result<Option<Vec<Number>>> {
    let mut weights = vec![Number::zero(); scheme.labels()?.len()];
    let functions = basis(scheme, &Coordinates::new(polygon), &tpatch::shape(scheme));
    let mut polynomials = Chart::corner(polygon, 0)?.cleared(polygon.field(), &functions)?;
    polynomials.rotate_left(1);
    let mut relation = relations(&polynomials)?.pop().unwrap_or_default();
    Ok(relation.pop_if(|(last, _)| *last == weights.len()).map(|_| {
        relation.into_iter().for_each(|(position, factor)| weights[position] = -factor);
        weights
    }))
}

impl Patch {
    /// The same surface as a T-patch (section 3.3.2).
    pub(crate) fn as_tpatch(&self) -> Result<Self> {
        let scheme = self.scheme();
        ensure!(!scheme.twists, "an SHK-patch with variable inner points is not a T-patch");
        let mut constants = Functions::new(self.field(), &[])?;
        let mut terms = vec![Vec::new(); underlying(scheme).labels()?.len()];
        let mixtures = mixtures(scheme, &Coordinates::new(self.polygon()), &tpatch::shape(scheme));
        for (mixture, point) in mixtures.into_iter().zip(self.points()) {
            for (position, factor) in mixture {
                terms[position].push((constants.number(&factor)?, &point[..]));
            }
        }
        self.with_net(underlying(scheme), terms.into_iter().map(combine).collect())
    }

    /// Returns the polynomial patch with the points of this three-sided SHK-patch: e is 1, and the
    /// weights make the denominator 1 (section 5.2, item 5). The inner ones are 2 at order 2, and 5/3
    /// at order 3. Higher orders need inner rings; any that the net lacks go to the mean of its second row.
    pub fn integral(&self) -> Result<Self> {
        let (given, plain) = (self.scheme(), Scheme::new(Family::Shk, 3, self.scheme().degree));
        ensure!(
            plain == Scheme { shape: None, rings: None, ..given.clone() } && !self.is_rational(),
            "only a three-sided SHK-patch with unit weights, extended by rings at most, has an integral form, not a {given}"
        );
        let mut scheme = Scheme { shape: Some(Integer::ONE.into()), rings: given.rings, ..plain };
        let weights = loop {
            match unit_denominator(&scheme, self.polygon())? {
                Some(weights) => break weights,
                None => scheme.rings = Some(scheme.rings.unwrap_or(1) + 1),
            }
        };
        let filler = mean(&self.points()[3 * given.degree..Rows::ribbons(given).count()]);
        let points = self.points().iter().chain(std::iter::repeat(&filler));
        let weighted = weights.into_iter().zip(points).map(|(w, point)| combine([(w, &point[..])]));
        self.with_net(scheme, weighted.collect())
    }
}
