//! Kato's patch, as section 6.1 of "Exact conversion of multi-sided patches into trimmed Bézier
//! surfaces" gives it.

use super::rows::{self, Rows};
use super::{Definition, Scheme};
use crate::Result;
use crate::domain::{Coordinates, Cyclic};
use crate::expr::Combination;

pub(super) static KATO: Definition = Definition {
    name: "kato",
    title: ["Kato patch", "degree"],
    options: &[],
    needs_regular_polygon: true,
    has_base_points: |_| true,
    labels: rows::labels,
    edges: rows::edges,
    surface,
    degree_bound: |scheme| scheme.sides * scheme.degree + 2 * scheme.sides - 1,
};

/// Eqs. 23 and 24.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let (net, lines) = (Rows::ribbons(scheme), &coordinates.lines);
    let gamma = lines
        .indices()
        .map(|i| lines.product_without(i, 1).pow(2))
        .collect::<Cyclic<_>>()
        .normalised();
    Ok(lines
        .indices()
        .map(|i| net.ribbon(i, &coordinates.side_parameters[i], &lines[i]) * &gamma[i])
        .sum())
}
