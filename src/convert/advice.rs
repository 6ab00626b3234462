//! What is wrong with a result, and what to try instead.

use super::{Conversion, Table, Target, WeightRange};
use crate::domain::{Placement, Polygon};
use crate::scheme::{Family, Scheme};

fn advice(
    scheme: &Scheme,
    target: Target,
    domain: &Polygon,
    placement: Option<&Placement>,
    weights: &WeightRange,
) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(Placement::Polygon(polygon)) = placement
        && !domain.vertices().iter().all(|vertex| polygon.contains(vertex).unwrap_or(false))
    {
        notes.push("the new polygon does not cover the domain: outside it the same surface is an extrapolation; `--to triangle` covers it".into());
    }
    if weights.is_positive() {
        return notes;
    }
    let base_points = (scheme.family.definition().has_base_points)(scheme);
    notes.push(if base_points && scheme.family != Family::Warren {
        let way_out = if scheme.twists { "make the twists agree to avoid them" } else { "`--as gregory` fills the same ribbons without them" };
        format!("the corners of a {scheme} are base points, where its formula is 0/0, so no target has only positive weights; {way_out}")

    } else if target == Target::Quads {
        "some weights are not positive because the net's own are not; give the net positive weights".into()
    } else {
        let or_enlarged = if target == Target::Tensor && domain.sides() > 7 { ", or `--domain enlarged`" } else { "" };
        format!("CAD systems need positive weights; try `--to quads`{or_enlarged}")
    });
    notes
}

impl Conversion {
    /// Returns what limits the use of this result, and what to try instead.
    pub fn notes(&self) -> Vec<String> {
        advice(
            &self.source,
            self.target,
            &self.domain,
            self.pieces.first().map(|piece| &piece.placement),
            &self.weights,
        )
    }
}

impl Table {
    /// Returns what limits the use of these coefficients, and what to try instead.
    pub fn notes(&self) -> Vec<String> {
        advice(
            &self.scheme,
            self.target,
            &self.domain,
            self.pieces.first().map(|piece| &piece.placement),
            &self.weights,
        )
    }
}
