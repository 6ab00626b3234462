//! Vectors of three doubles.

pub(crate) type Vector = [f64; 3];

pub(crate) fn sub(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|c| a[c] - b[c])
}

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(crate) fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The unit vector in a direction, whatever its length; `None` for the zero vector.
pub(crate) fn unit(a: Vector) -> Option<Vector> {
    let largest = a.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let scaled = a.map(|x| x / largest);
    Some(scaled.map(|x| x / length(scaled))).filter(|unit| unit.iter().all(|x| x.is_finite()))
}

/// The corners of the smallest box around some points.
pub(crate) fn bounds(points: impl IntoIterator<Item = Vector>) -> [Vector; 2] {
    let widen = |[low, high]: [Vector; 2], p: Vector| {
        [[0, 1, 2].map(|c| low[c].min(p[c])), [0, 1, 2].map(|c| high[c].max(p[c]))]
    };
    points.into_iter().fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], widen)
}
