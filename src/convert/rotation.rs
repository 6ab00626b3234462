//! The rotation of the domain that gives the calmest tensor product net.

use itertools::Itertools;

use super::{ConvertOptions, Target};
use crate::domain::Polygon;
use crate::number::{Number, Rational};
use crate::patch::Patch;
use crate::poly::Bezier;
use crate::{Error, Result, parallel};

/// The summed squared distance of each control point from the midpoint of its two neighbours,
/// along rows and columns (Salvi, Várady and Rockwood, doi:10.14733/cadaps.2021.156-169).
/// Infinite if a weight is zero.
fn roughness(net: &Bezier) -> f64 {
    let float = |x: &Number| x.to_f64().unwrap_or(f64::INFINITY);
    let project = |point: Vec<Number>| {
        let weight = float(&point[net.dimension()]);
        point[..net.dimension()].iter().map(|x| float(x) / weight).collect_vec()
    };
    let points = net.each_point(Number::unreduced).map(project).collect_vec();
    let columns = net.degrees()[1] + 1;
    let bend = |k: usize, step: usize| {
        (0..net.dimension())
            .map(|c| (points[k][c] - (points[k - step][c] + points[k + step][c]) / 2.0).powi(2))
            .sum::<f64>()
    };
    let along_u = (columns..points.len().saturating_sub(columns)).map(|k| bend(k, columns));
    let along_v =
        (0..points.len()).filter(|k| (1..columns - 1).contains(&(k % columns))).map(|k| bend(k, 1));
    Some(along_u.chain(along_v).sum::<f64>()).filter(|sum| !sum.is_nan()).unwrap_or(f64::INFINITY)
}

impl Patch {
    /// Returns the angles by which the domain was tried turned, in degrees, each with the
    /// roughness of the tensor product net; the calmest comes first (6.4 of the RP-Gregory paper).
    ///
    /// A quarter turn only transposes the net, so the angles lie below 90°. They are at most 15°
    /// apart, in steps that keep the field small. `place` has the last word on each turned polygon,
    /// as [`Polygon::enlarged`] needs to. The roughness is a double and only ranks the angles:
    /// the conversion at any of them is exact.
    pub fn rank_rotations(
        &self,
        place: impl Fn(Polygon) -> Polygon + Sync,
        max_megabytes: usize,
    ) -> Result<Vec<(Rational, f64)>> {
        let sides = self.scheme().sides;
        let steps =
            (1..).map(|k| k * sides).find(|steps| steps % 4 == 0 && *steps >= 24).unwrap_or(4);
        let trial = |step: usize| {
            let degrees = Rational::new(360 * step, steps)?;
            let turned = self.with_polygon(place(self.polygon().rotated(&degrees)?))?;
            let conversion =
                turned.convert(ConvertOptions { max_megabytes, ..Target::Tensor.into() })?;
            Ok::<_, Error>((degrees, roughness(&conversion.pieces[0].net)))
        };
        let mut ranking = parallel::try_map(0..steps / 4, trial)?;
        ranking.sort_by(|a, b| a.1.total_cmp(&b.1));
        Ok(ranking)
    }
}
