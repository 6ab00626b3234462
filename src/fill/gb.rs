//! The Generalized Bézier patch of given ribbons (section 5.2 of Várady, Salvi and Karikó), and its parts.

use itertools::Itertools;

use crate::domain::Polygon;
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::combine;
use crate::patch::gb::{default_centre, elevate};
use crate::patch::{Patch, Ribbons};
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Scheme};
use crate::{Error, Result};

/// The patch with its middle at `middle`, if that is given and the central point has an effect there.
pub(super) fn aimed(patch: Patch, middle: Option<&[Number]>) -> Result<Patch> {
    match middle.map(|middle| patch.with_middle_point(middle)) {
        None | Some(Err(Error::Undefined(_))) => Ok(patch),
        Some(aimed) => aimed,
    }
}

/// Section 5.2: the cubic base patch of the corners, then at each degree an elevation, after which
/// the ribbons' points move to where that degree's reduction of the ribbons has them. With a
/// `middle` point, each phase's central point is set to reach it (section 6.1).
pub(super) fn fill(
    ribbons: &Ribbons,
    polygon: Polygon,
    middle: Option<&[Number]>,
) -> Result<Patch> {
    let sides = ribbons.sides().len();
    let two_rows = |degree| {
        let rows = Rows { rows: 2, has_centre: false, ..Rows::layers(sides, degree) };
        ribbons.at_degree(degree).map(|even| even.net(rows))
    };
    let mut points = two_rows(3)?;
    points.push(default_centre(Rows::layers(sides, 3), &points));
    let base = Patch::rational(Scheme::new(Family::Gb, sides, 3), polygon, points)?;
    // A phase whose central point has no effect is left as it is.
    (4..=ribbons.highest_degree()).try_fold(aimed(base, middle)?, |patch, degree| {
        let (elevated, mut points) = (elevate(&patch)?, two_rows(degree)?);
        points.extend_from_slice(&elevated.points()[points.len()..]);
        aimed(patch.with_net(patch.scheme().at_degree(degree), points)?, middle)
    })
}

/// The terms of eq. 3, each a GB patch of the same degree. Their sum is the whole patch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GbParts {
    /// The elevated cubic patch with the same positions, tangents and twists at the corners.
    pub base: Patch,
    /// For each side, what its ribbon adds between the corners. Its points are vectors.
    pub displacements: Vec<Patch>,
    /// What the inner layers and the central point add. Its points are vectors.
    pub interior: Patch,
}

impl Patch {
    /// Returns the base, displacement and interior parts of a GB patch of degree 3 or more with unit weights.
    pub fn gb_parts(&self) -> Result<GbParts> {
        let net = self.gb_rows()?;
        ensure!(
            net.degree >= 3 && !self.is_rational(),
            "the parts of a GB patch need degree 3 or more, and unit weights"
        );
        let base = fill(&Ribbons::of(self)?.at_degree(3)?, self.polygon().clone(), None)?
            .with_scheme(self.scheme().at_degree(3))?
            .elevate(net.degree - 3)?;
        // The corners' points are the base's own, so every other point has one owner.
        let owners =
            net.indices().map(|(side, _, k)| (k < 2).then_some(side)).chain([None]).collect_vec();
        let dimension = self.dimension();
        let part = |owner: Option<usize>| {
            let vector = |k: usize| {
                let share = Number::from(u32::from(owners[k] == owner));
                let (to, from) = (&self.points()[k][..dimension], &base.points()[k][..dimension]);
                combine([(share.clone(), to), (-share, from)])
            };
            let vectors = (0..owners.len()).map(vector).collect_vec();
            Self::new(self.scheme().clone(), self.polygon().clone(), &vectors)
        };
        Ok(GbParts {
            displacements: (0..net.sides).map(|side| part(Some(side))).try_collect()?,
            interior: part(None)?,
            base,
        })
    }
}
