//! What stands for any convex polygon: vertices that are variables, and examples.

use itertools::Itertools;

use super::{Point, Polygon};
use crate::Result;
use crate::expr::Expr;
use crate::number::{Field, Number, scattered};

/// Twice the signed area of a triangle.
pub(crate) fn area_of([x, y]: &[Expr; 2], b: &[Expr; 2], c: &[Expr; 2]) -> Expr {
    (&b[0] - x) * (&c[1] - y) - (&c[0] - x) * (&b[1] - y)
}

impl Polygon {
    /// Convex polygons with integer vertices, small ones first and without end. `sides` is valid.
    pub(crate) fn examples(sides: usize) -> impl Iterator<Item = Self> {
        (0..).filter_map(move |trial| Self::example(sides, trial))
    }

    /// An example that is irregular, unless it is a triangle.
    pub(crate) fn irregular(sides: usize) -> Result<Self> {
        super::polygon::check_sides(sides)?;
        let found = Self::examples(sides).find(|example| sides == 3 || !example.is_regular());
        found.map_or_else(|| Self::affine(sides), Ok)
    }

    /// Edges that sum to zero make a convex polygon once they are sorted by direction.
    fn example(sides: usize, trial: usize) -> Option<Self> {
        let (mut next, reach) = (scattered(trial as u64), sides.isqrt() + trial / 6);
        let edge = || [(); 2].map(|()| next(2 * reach + 1) as i64 - reach as i64);
        let direction = |&[x, y]: &[i64; 2]| {
            let divisor = (1..=reach as i64).rfind(|k| x % k == 0 && y % k == 0).unwrap_or(1);
            [x / divisor, y / divisor]
        };
        let drawn = std::iter::repeat_with(edge).take(20 * sides).filter(|edge| *edge != [0, 0]);
        let mut edges = drawn.unique_by(direction).take(sides - 1).collect_vec();
        edges.push([0, 1].map(|c| -edges.iter().map(|edge| edge[c]).sum::<i64>()));
        edges.retain(|edge| *edge != [0, 0]);
        let is_downward = |&[x, y]: &[i64; 2]| (y, x) < (0, 0);
        edges.sort_by(|a, b| {
            is_downward(a).cmp(&is_downward(b)).then((a[1] * b[0]).cmp(&(a[0] * b[1])))
        });
        let turns_left = |(a, b): (&[i64; 2], &[i64; 2])| a[0] * b[1] > a[1] * b[0];
        if edges.len() < sides || !edges.iter().circular_tuple_windows().all(turns_left) {
            return None;
        }
        let walk = edges.iter().scan([0, 0], |at: &mut [i64; 2], edge| {
            Some(std::mem::replace(at, [at[0] + edge[0], at[1] + edge[1]]))
        });
        let corners = walk.collect_vec();
        let left = corners.iter().map(|corner| corner[0]).min()?;
        let vertex = |&[x, y]: &[i64; 2]| -> Point { [x - left, y].map(Number::from) };
        Some(Self::convex(&corners.iter().map(vertex).collect_vec(), Field::rationals()))
    }
}
