//! The point of a convex hull in space that is nearest to the origin (Gilbert, Johnson and Keerthi,
//! "A fast procedure for computing the distance between complex objects in three-dimensional space", 1988).

use itertools::Itertools;

use crate::number::Number;
use crate::number::linear::{combine, difference, doubles, inner};
use crate::vector::{Vector, dot, length};

/// A hull that comes this near to the origin may hold it.
const NEAR: f64 = 1e-9;
const STEPS: usize = 100;

fn determinant(rows: &[Vec<Number>]) -> Number {
    let Some((first, rest)) = rows.split_first() else { return Number::one() };
    let term = |k: usize| {
        let minor = rest.iter().map(|row| [&row[..k], &row[k + 1..]].concat()).collect_vec();
        first[k].times(&determinant(&minor)).scaled(1 - 2 * (k as i32 % 2), 1)
    };
    Number::total(&(0..rows.len()).map(term).collect_vec())
}

/// The origin's foot on a simplex, if that is not flat and the foot lies in it.
fn foot(corners: &[&Vec<Number>]) -> Option<Vec<Number>> {
    let edges = corners[1..].iter().map(|own| difference(own, corners[0])).collect_vec();
    let products = |vector: &[Number]| edges.iter().map(|edge| inner(edge, vector)).collect_vec();
    let gram = edges.iter().map(|edge| products(edge)).collect_vec();
    let scale = -determinant(&gram).inverse().ok()?;
    let share = |k: usize| {
        determinant(&[&gram[..k], &[products(corners[0])], &gram[k + 1..]].concat()).times(&scale)
    };
    let shares = (0..edges.len()).map(share).collect_vec();
    let is_inside =
        !shares.iter().any(Number::is_negative) && Number::total(&shares) <= Number::one();
    let steps = shares.into_iter().zip(edges.iter().map(Vec::as_slice));
    is_inside.then(|| combine(steps.chain([(Number::one(), &corners[0][..])])))
}

/// The nearest point of the hull of a few points, and the positions of the fewest that it needs.
pub(super) fn nearest(points: &[Vec<Number>]) -> Option<(Vec<Number>, Vec<usize>)> {
    let faces = (0..points.len()).powerset().filter(|face| (1..=4).contains(&face.len()));
    let feet = faces
        .filter_map(|face| Some((foot(&face.iter().map(|&k| &points[k]).collect_vec())?, face)));
    feet.min_by(|(a, _), (b, _)| inner(a, a).compare(&inner(b, b)))
}

/// For unit vectors, a direction that is well acute to all. Otherwise up to four of them whose hull
/// seems to hold the origin. Either is only a suggestion.
pub(super) fn common_direction(vectors: &[Vector]) -> Result<Vec<Number>, Vec<usize>> {
    let whole = |vector: Vector, scale: f64| {
        vector.map(|x| Number::from((x * scale).round() as i64)).to_vec()
    };
    let margin = |direction: Vector| {
        vectors.iter().map(|&own| dot(own, direction)).fold(f64::INFINITY, f64::min)
            / length(direction)
    };
    let (mut support, grid) = (vec![0], (1_u64 << 44) as f64);
    for _ in 0..STEPS {
        let Some((point, face)) =
            nearest(&support.iter().map(|&k| whole(vectors[k], grid)).collect_vec())
        else {
            break;
        };
        support = face.into_iter().map(|k| support[k]).collect();
        let point: Vector = doubles(&point).unwrap_or_default().map(|x| x / grid);
        let (distance, best) = (length(point), margin(point));
        if distance < NEAR {
            break;
        }
        if best > 0.9 * distance {
            let rounded =
                (0..44).map(|bits| point.map(|x| (x / distance * (1_u64 << bits) as f64).round()));
            return rounded
                .into_iter()
                .find(|&own| margin(own) > 0.7 * best)
                .map(|own| whole(own, 1.0))
                .ok_or(support);
        }
        support.extend(
            vectors.iter().position_min_by(|a, b| dot(**a, point).total_cmp(&dot(**b, point))),
        );
    }
    Err(support)
}
