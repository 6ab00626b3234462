//! A first control net for any scheme.

use itertools::Itertools;

use super::rings::Rings;
use super::sample;
use crate::Result;
use crate::domain::Polygon;
use crate::number::Number;
use crate::scheme::{Patch, Scheme};

impl Patch {
    /// Returns a net to start from: a dome about 10 wide, with each control point above the place
    /// where its blending function is largest. Its coordinates have two decimals.
    pub fn dome(scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        let rings = Rings::new(polygon, 60)?;
        let places = (0..=rings.count)
            .flat_map(|ring| rings.points(ring))
            .map(|place| rings.shrunk(place, 1e-6))
            .collect_vec();
        let offsets =
            places.iter().map(|place| [0, 1].map(|c| place[c] - places[0][c])).collect_vec();
        let radius = offsets.iter().map(|[x, y]| libm::hypot(*x, *y)).fold(0.0, f64::max);
        let point = |blend| {
            let values = sample(blend, &places)?;
            let peak = values
                .iter()
                .map(|value| if value.is_finite() { *value } else { 0.0 })
                .position_min_by(|a, b| b.total_cmp(a));
            let [x, y] = offsets[peak.unwrap_or(0)].map(|offset| offset / radius);
            Ok([5.0 * x, 5.0 * y, 3.0 * (1.0 - x * x - y * y)]
                .map(|c| Number::ratio((100.0 * c).round() as i64, 100))
                .into())
        };
        Self::new(
            scheme.clone(),
            polygon.clone(),
            &scheme.blends(polygon)?.iter().map(point).collect::<Result<Vec<_>>>()?,
        )
    }
}
