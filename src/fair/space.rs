//! A patch, and the ways in which its points may move.

use itertools::Itertools;

use crate::Result;
use crate::error::{ensure, invalid};
use crate::join::Continuity;
use crate::number::Number;
use crate::number::linear::{combine, difference, doubles, project};
use crate::patch::Patch;
use crate::prove::Prover;
use crate::vector::{Vector, bounds, length, sub};

/// The decimals to which the size of a move is rounded.
const DECIMALS: i32 = 9;

/// A change of some weighted points by multiples of vectors.
pub(super) struct Move {
    pub steps: Vec<(usize, Vec<Number>)>,
    /// The least multiple that is allowed.
    pub least: f64,
}

pub(super) struct Space {
    pub patch: Patch,
    pub moves: Vec<Move>,
    /// The lengths that a unit of u and of v stand for, in any common scale.
    pub stretch: [f64; 2],
    /// A point of the patch, and about its diameter. Doubles are measured from the one, in units of the other.
    pub origin: Vec<Number>,
    pub size: f64,
}

/// The power of ten that is nearest to a positive double.
pub(super) fn round_scale(size: f64) -> Result<Number> {
    ensure!(size.is_normal(), "the hole is a single point, or too large or too small for doubles");
    Number::from(10).pow(libm::log10(size).round() as i32)
}

impl Move {
    /// The moves of some points along each axis, by multiples of a length.
    pub(super) fn along_axes(shares: &[(usize, Number)], unit: &Number) -> [Self; 3] {
        [0, 1, 2].map(|axis| {
            let step = |share: &Number| {
                (0..3).map(|c| share.times(unit).scaled(u32::from(c == axis), 1)).collect()
            };
            Self {
                steps: shares.iter().map(|(position, share)| (*position, step(share))).collect(),
                least: f64::NEG_INFINITY,
            }
        })
    }
}

impl Space {
    /// The moves of the points whose blending functions vanish beyond an order on every side.
    pub(super) fn of_free_points(patch: Patch, continuity: Continuity) -> Result<Self> {
        let (scheme, polygon) = (patch.scheme(), patch.polygon());
        ensure!(patch.dimension() == 3, "a fair patch needs points x, y, z");
        ensure!(
            !patch.is_trimmed(),
            "a trimmed patch has no points that leave its sides as they are"
        );
        let (blends, order) = (scheme.blends(polygon)?, continuity.order() as i64);
        let orders = crate::parallel::try_map(polygon.indices(), |side| {
            Prover::vanishing_orders(polygon, side, &blends)
        })?;
        let is_free = |&k: &usize| orders.iter().all(|all| all[k].is_some_and(|own| own > order));
        let free = (0..blends.len()).filter(is_free).collect_vec();
        ensure!(
            !free.is_empty(),
            "a {scheme} has no point that is free while its sides stay {continuity}; use `elevate` first, or another scheme"
        );
        let points = patch.points().iter().filter_map(|point| project(point)).collect_vec();
        let origin = points.first().cloned().ok_or_else(|| invalid!("all weights are zero"))?;
        let [low, high] = bounds(
            points
                .iter()
                .map(|own| doubles(&difference(own, &origin)))
                .collect::<Result<Vec<_>>>()?,
        );
        let size = length(sub(high, low));
        let unit = round_scale(size)?;
        let moves =
            free.into_iter().flat_map(|k| Move::along_axes(&[(k, Number::one())], &unit)).collect();
        Ok(Self { patch, moves, stretch: [1.0; 2], origin, size })
    }

    /// A vector in doubles, in units of the size.
    pub(super) fn relative(&self, vector: &[Number]) -> Result<Vector> {
        Ok(doubles(vector)?.map(|x| x / self.size))
    }

    /// The weighted points in doubles, measured from the origin.
    pub(super) fn net(&self) -> Result<Vec<Vector>> {
        let moved = |point: &Vec<Number>| {
            combine([(Number::one(), &point[..3]), (-&point[3], &self.origin[..])])
        };
        self.patch.points().iter().map(|point| self.relative(&moved(point))).collect()
    }

    /// The patch after each move by a size, which is rounded to a short decimal.
    pub(super) fn moved(&self, sizes: &[f64]) -> Result<Patch> {
        let (mut points, grid) = (self.patch.points().to_vec(), Number::from(10).pow(DECIMALS)?);
        for (own, &size) in self.moves.iter().zip(sizes) {
            let size = Number::from(Number::from_f64(size)?.times(&grid).round()).over(&grid)?;
            for (position, step) in &own.steps {
                points[*position]
                    .iter_mut()
                    .zip(step)
                    .for_each(|(x, step)| *x = x.plus(&step.times(&size)));
            }
        }
        self.patch.with_net(self.patch.scheme().clone(), points)
    }
}
