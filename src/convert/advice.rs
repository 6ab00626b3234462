//! What is wrong with a result, and what to try instead.

use super::{Conversion, Table, Target, WeightRange};
use crate::Dialect;
use crate::domain::{Placement, Polygon};
use crate::number::Number;
use crate::poly::Bezier;
use crate::scheme::{Net, Scheme};

/// What conversions and tables have in common.
struct Outcome<'a> {
    scheme: &'a Scheme,
    target: Target,
    domain: &'a Polygon,
    /// Each piece's place and weights.
    pieces: Vec<(&'a Placement, &'a Bezier)>,
    weights: &'a WeightRange,
}

impl Outcome<'_> {
    fn notes(&self) -> Vec<String> {
        let is_uncovered = |(placement, _): &(&Placement, _)| {
            let Placement::Polygon(polygon) = placement else { return false };
            !self.domain.vertices().iter().all(|vertex| polygon.contains(vertex).unwrap_or(false))
        };
        let uncovered = self.pieces.iter().any(is_uncovered).then(|| {
            "the new polygon does not cover the domain: outside it the same surface is an extrapolation; `‹to triangle›` covers it".into()
        });
        let on_weights = (!self.weights.is_positive()).then(|| self.on_weights());
        uncovered.into_iter().chain(on_weights).collect()
    }

    /// Whether the denominator vanishes at a corner of the domain, which no chart of a corner or of
    /// the whole polygon can avoid.
    fn has_zero_corner(&self) -> bool {
        let is_zero = |net: &Bezier, at: &[Number]| {
            let weights = if net.is_rational() { &net.weights() } else { net };
            weights.evaluate(at).is_ok_and(|weight| weight[0].is_zero())
        };
        let at_corners = |&(placement, net): &(&Placement, &Bezier)| match placement {
            Placement::Chart(_) => is_zero(net, &[Number::zero(), Number::zero()]),
            Placement::Trimmed => self.domain.vertices().iter().any(|vertex| is_zero(net, vertex)),
            Placement::Polygon(_) => false,
        };
        self.pieces.iter().any(at_corners)
    }

    fn on_weights(&self) -> String {
        let scheme = self.scheme;
        let has_base_points =
            || scheme.singular_corners(self.domain).is_ok_and(|corners| !corners.is_empty());
        if scheme.piece_charts(self.domain).is_none() && has_base_points() && self.has_zero_corner()
        {
            let way_out = match (scheme.twists, scheme.net()) {
                (true, _) => "; make the twists agree to avoid that",
                (_, Net::Rows(_)) => {
                    "; on a regular polygon, `‹as gregory›` fills the same ribbons without that"
                }
                _ => "",
            };
            return format!(
                "this {scheme} has base points at its corners, where its weight is 0, so no exact target has only positive weights; `‹to nurbs›` has, within a proved bound{way_out}"
            );
        }
        if self.target != Target::Quads {
            let can_grow = self.target == Target::Tensor
                && self.domain.is_regular()
                && self.domain.enlarged() != *self.domain;
            let or_enlarged = if can_grow { ", or `‹domain enlarged›`" } else { "" };
            return format!(
                "CAD systems need positive weights; try `‹to quads›`{or_enlarged}, or `‹to nurbs›` within a bound"
            );
        }
        let cause: String = match scheme.outline(self.domain, Target::Quads).map(|split| split.weights.is_positive()) {
            Ok(true) => "the split has only positive weights if the net's are all 1; this net's are too far from that".into(),
            Ok(false) => format!("the split of a {scheme} has weights that are not positive even if the net's are all 1"),
            Err(_) => "CAD systems need positive weights, and the split of this patch has others".into(),
        };
        cause + "; try `‹to nurbs›`"
    }
}

impl Conversion {
    /// Returns what limits the use of this result, and what to try instead.
    pub fn notes(&self) -> Vec<String> {
        Dialect::stored(self.advice())
    }

    /// [`Self::notes`] for an error to quote.
    pub(crate) fn advice(&self) -> Vec<String> {
        let Self { source: scheme, domain, weights, .. } = self;
        let pieces = self.pieces.iter().map(|piece| (&piece.placement, &piece.net)).collect();
        Outcome { scheme, target: self.target, domain, pieces, weights }.notes()
    }
}

impl Table {
    /// Returns what limits the use of these coefficients, and what to try instead.
    pub fn notes(&self) -> Vec<String> {
        let Self { scheme, domain, weights, .. } = self;
        let pieces = self.pieces.iter().map(|piece| (&piece.placement, &piece.weights)).collect();
        Dialect::stored(Outcome { scheme, target: self.target, domain, pieces, weights }.notes())
    }
}
