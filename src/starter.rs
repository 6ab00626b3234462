//! A first control net for any scheme.

use itertools::{Itertools, izip};

use crate::domain::Polygon;
use crate::expr::Expr;
use crate::float::rings::Rings;
use crate::float::sample;
use crate::number::Number;
use crate::patch::Patch;
use crate::scheme::{Label, Lattice, Net, Scheme};
use crate::{Result, parallel};

type Place = [f64; 2];

/// Rings of places at which a blending function's peak is sought.
const FINE: usize = 60;
/// Rings of places at which a dome is looked at, and fitted.
const COARSE: usize = 16;
/// A triangle that the dome shrinks to less than this share of its area counts as a fold.
const PINCHED: f64 = 0.1;
/// The middle of a dome may lie so far below its highest point.
const DIP: f64 = 0.3;
/// A dome may be so high.
const TALLEST: f64 = 4.0;
/// A net with a coordinate beyond this is of no use to edit, whatever its surface.
const FARTHEST: f64 = 6.0;
/// In a fit, how firmly a control point is held at its place, beside the pull of all samples.
const STIFFNESS: f64 = 1e-5;

/// A point of the bilinear patch with the corners `a`, `b`, and over them `c`, `d`.
fn bilinear([a, b, c, d]: [Place; 4], [s, t]: Place) -> Place {
    [0, 1].map(|k| (1.0 - t) * ((1.0 - s) * a[k] + s * b[k]) + t * ((1.0 - s) * c[k] + s * d[k]))
}

/// The places of a net's rows: each corner has an even grid, between the middles of its two sides
/// and the centre. None for the points that are in no row.
fn by_rows(scheme: &Scheme, corners: &[Place], count: usize) -> Vec<Option<Place>> {
    let (mut places, n) = (vec![None; count], corners.len() as isize);
    let corner = |i: isize| corners[i.rem_euclid(n) as usize];
    let middle = |i: isize| [0, 1].map(|c| (corner(i - 1)[c] + corner(i)[c]) / 2.0);
    for (side, k) in (0..n).cartesian_product(0..=scheme.degree.div_ceil(2)) {
        let row = scheme.row(side, k).unwrap_or_default();
        let across = 2.0 * k as f64 / scheme.degree.max(2) as f64;
        for (j, &position) in row.iter().enumerate() {
            let along = 2.0 * j as f64 / (row.len() - 1).max(1) as f64;
            let (vertex, other, along) = if along <= 1.0 {
                (side - 1, side - 1, along)
            } else {
                (side, side + 1, 2.0 - along)
            };
            let quarter = [corner(vertex), middle(side), middle(other), [0.0; 2]];
            places[position].get_or_insert(bilinear(quarter, [along, across]));
        }
    }
    places
}

/// The places that a net's layout gives to its points, measured from the middle.
fn by_layout(scheme: &Scheme, corners: &[Place], count: usize) -> Result<Vec<Option<Place>>> {
    Ok(match scheme.net() {
        Net::Rows(net) => {
            let mut places = by_rows(scheme, corners, count);
            places.iter_mut().skip(net.centre()).for_each(|own| _ = own.get_or_insert([0.0; 2]));
            places
        }
        Net::Other => by_rows(scheme, corners, count),
        // The domain is an affine image of the lattice polygon, which three vertices fix.
        Net::Lattice => {
            let (lattice, own) = (Lattice::of(scheme)?, scheme.polygon()?);
            let value = |side: isize, [u, v]: &[Number; 2]| {
                let [constant, du, dv] = own.side_function(side);
                constant.plus(&du.times(u)).plus(&dv.times(v)).to_f64()
            };
            let [before, here, after] = [corners.len() - 1, 0, 1].map(|i| corners[i]);
            let place = |spot: [i64; 2]| {
                let spot = spot.map(Number::from);
                let (s, t) = (value(0, &spot)?, value(1, &spot)? / value(1, own.vertex(-1))?);
                let at = |c: usize| here[c] + s * (after[c] - here[c]) + t * (before[c] - here[c]);
                Ok(Some([0, 1].map(at)))
            };
            lattice.points().map(place).collect::<Result<_>>()?
        }
        Net::Cut => {
            let share = |entry: u32, c: usize| f64::from(entry) / scheme.bidegree()[c] as f64;
            let place = |label: &Label| match (label.index(), corners) {
                (&[i, j], &[a, b, c, d]) => bilinear([a, b, d, c], [share(i, 0), share(j, 1)]),
                (index, _) => [0, 1]
                    .map(|c| index.iter().zip(corners).map(|(&k, at)| share(k, 0) * at[c]).sum()),
            };
            scheme.labels()?.iter().map(place).map(Some).collect()
        }
        _ => vec![None; count],
    })
}

/// A polygon that is moved to the origin and scaled into the unit circle, with places on it.
struct Ground {
    rings: Rings,
    /// In the polygon's own coordinates, and just inside it.
    places: Vec<Place>,
    radius: f64,
}

impl Ground {
    fn new(polygon: &Polygon, count: usize) -> Result<Self> {
        let rings = Rings::new(polygon, count)?;
        let places = rings.all_points().map(|place| rings.shrunk(place, 1e-6)).collect_vec();
        let mut ground = Self { rings, places, radius: 1.0 };
        let distances =
            ground.places.iter().map(|&place| ground.offset(place)).map(|[x, y]| libm::hypot(x, y));
        ground.radius = distances.fold(0.0, f64::max);
        Ok(ground)
    }

    fn offset(&self, place: Place) -> Place {
        [0, 1].map(|c| (place[c] - self.places[0][c]) / self.radius)
    }

    fn values(&self, blend: &Expr) -> Result<Vec<f64>> {
        let finite = |x: f64| if x.is_finite() { x } else { 0.0 };
        Ok(sample(blend, &self.places)?.into_iter().map(finite).collect())
    }

    fn peak(&self, blend: &Expr) -> Result<Place> {
        let peak = self.values(blend)?.into_iter().position_min_by(|a, b| b.total_cmp(a));
        Ok(self.offset(self.places[peak.unwrap_or(0)]))
    }

    /// The offset of each control point: by the net's layout, or else where its blending function peaks.
    fn layout(&self, scheme: &Scheme, polygon: &Polygon, blends: &[Expr]) -> Result<Vec<Place>> {
        let corner = |[x, y]: &[Number; 2]| Ok(self.offset([x.to_f64()?, y.to_f64()?]));
        let corners = polygon.vertices().iter().map(corner).collect::<Result<Vec<_>>>()?;
        let laid = by_layout(scheme, &corners, blends.len())?;
        let place = |(known, blend): (Option<Place>, _)| known.map_or_else(|| self.peak(blend), Ok);
        parallel::try_map(laid.into_iter().zip(blends), place)
    }

    /// The least share of its area, seen from above, that a triangle of the ground keeps on a surface.
    fn least_share(&self, [x, y, _]: &[Vec<f64>; 3]) -> f64 {
        let area =
            |[a, b, c]: [Place; 3]| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        let share = |corners: [usize; 3]| {
            let below =
                corners.map(|k| raised(self.offset(self.places[k]))).map(|[x, y, _]| [x, y]);
            area(corners.map(|k| [x[k], y[k]])) / area(below)
        };
        self.rings.all_triangles().map(share).fold(f64::INFINITY, f64::min)
    }

    /// Whether a surface has no fold, no dip in its middle, and about the height of [`raised`].
    fn is_dome(&self, surface: &[Vec<f64>; 3]) -> bool {
        let heights = &surface[2];
        let allowed = -0.05..(heights[0] + DIP).min(TALLEST);
        self.least_share(surface) > PINCHED && heights.iter().all(|z| allowed.contains(z))
    }
}

/// The point (u, v) of the polygon that each control point belongs over.
pub(crate) fn places(scheme: &Scheme, polygon: &Polygon) -> Result<Vec<Place>> {
    let ground = Ground::new(polygon, FINE)?;
    let place = |offset: Place| [0, 1].map(|c| ground.places[0][c] + ground.radius * offset[c]);
    Ok(ground.layout(scheme, polygon, &scheme.blends(polygon)?)?.into_iter().map(place).collect())
}

/// The point of the dome over a place.
fn raised([x, y]: Place) -> [f64; 3] {
    [5.0 * x, 5.0 * y, 3.0 * (1.0 - x * x - y * y)]
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The sum of some columns' multiples.
fn combined(columns: &[Vec<f64>], multiples: &[f64]) -> Vec<f64> {
    let at = |k: usize| columns.iter().zip(multiples).map(|(column, x)| column[k] * x).sum();
    (0..columns[0].len()).map(at).collect()
}

/// Moves the `free` values so that the surface comes near to `wanted`: least squares, by conjugate
/// gradients on the normal equations.
fn fit(columns: &[Vec<f64>], values: &mut [f64], free: &[bool], wanted: &[f64]) {
    let stiffness = STIFFNESS * wanted.len() as f64;
    let projected = |surface: &[f64]| {
        let pull =
            |(column, &is_free): (&Vec<f64>, _)| if is_free { dot(column, surface) } else { 0.0 };
        columns.iter().zip(free).map(pull).collect_vec()
    };
    let gap = wanted.iter().zip(combined(columns, values)).map(|(a, b)| a - b).collect_vec();
    let mut residual = projected(&gap);
    let mut direction = residual.clone();
    for _ in 0..200 {
        let size = dot(&residual, &residual);
        if size < 1e-18 {
            break;
        }
        let mut image = projected(&combined(columns, &direction));
        image.iter_mut().zip(&direction).for_each(|(x, own)| *x += stiffness * own);
        let step = size / dot(&direction, &image);
        for (value, rest, along, image) in izip!(&mut *values, &mut residual, &direction, image) {
            (*value, *rest) = (*value + step * along, *rest - step * image);
        }
        let ratio = dot(&residual, &residual) / size;
        direction.iter_mut().zip(&residual).for_each(|(x, rest)| *x = rest + ratio * *x);
    }
}

fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = f64::from(10_i32.pow(decimals as u32));
    (scale * value).round() / scale
}

/// A net by its coordinates, if it gives a dome. Otherwise its inner points are fitted to one, or
/// all but its corners, or those are drawn inwards. Failing that, it is whichever folds least among those of a dome's height.
fn mended(
    net: [Vec<f64>; 3],
    scheme: &Scheme,
    ground: &Ground,
    blends: &[Expr],
) -> Result<[Vec<f64>; 3]> {
    let columns = parallel::try_map(blends, |blend| ground.values(blend))?;
    let surface = |net: &[Vec<f64>; 3]| net.each_ref().map(|values| combined(&columns, values));
    let rows = (0..scheme.sides as isize).flat_map(|side| scheme.row(side, 0)).collect_vec();
    let corners = rows.iter().flat_map(|row| [row[0], row[row.len() - 1]]).collect_vec();
    let fitted = |fixed: Vec<usize>| {
        let mut net = net.clone();
        let free = (0..blends.len()).map(|k| !fixed.contains(&k)).collect_vec();
        for (c, values) in net.iter_mut().enumerate() {
            let wanted = ground.places.iter().map(|&place| raised(ground.offset(place))[c]);
            fit(&columns, values, &free, &wanted.collect_vec());
            // A scheme that needs this extrapolates, and so magnifies rounding.
            values.iter_mut().for_each(|value| *value = rounded(*value, 4));
        }
        net
    };
    // Where the surface bulges past its sides, only a plan with hollow sides is free of folds.
    let drawn_in = |tenths: i32| {
        let mut drawn = fitted(corners.clone());
        for (c, k) in (0..2).cartesian_product(0..blends.len()) {
            let share = if corners.contains(&k) { 1.0 } else { f64::from(tenths) / 10.0 };
            drawn[c][k] = share * net[c][k];
        }
        drawn
    };
    let fits = [rows.concat(), corners.clone()].into_iter().map(&fitted);
    let mut tried = Vec::new();
    let nets = [net.clone()].into_iter().chain(fits).chain((4..10).rev().map(drawn_in));
    for own in nets.filter(|net| net.iter().flatten().all(|x| x.abs() < FARTHEST)) {
        let surface = surface(&own);
        if ground.is_dome(&surface) {
            return Ok(own);
        }
        if surface[2].iter().all(|z| (-1.0..5.0).contains(z)) {
            tried.push((ground.least_share(&surface).min(PINCHED), own));
        }
    }
    Ok(tried.into_iter().min_by(|a, b| b.0.total_cmp(&a.0)).map_or(net, |(_, best)| best))
}

impl Patch {
    /// Returns a net to start from: a dome about 10 wide, whose coordinates are short decimals.
    ///
    /// Rows of points are spread evenly over the polygon, and any other point lies where its blending
    /// function is largest. If that surface would fold, the points are fitted to the dome.
    pub fn dome(scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        let blends = scheme.blends(polygon)?;
        let points = Ground::new(polygon, FINE)?.layout(scheme, polygon, &blends)?;
        let even = [0, 1, 2]
            .map(|c| points.iter().map(|&place| rounded(raised(place)[c], 2)).collect_vec());
        // These nets are lattices, whose surfaces run over their polygons at very uneven speeds.
        let net = match scheme.net() {
            Net::Cut | Net::Lattice => even,
            _ => mended(even, scheme, &Ground::new(polygon, COARSE)?, &blends)?,
        };
        let exact = |x: f64| Number::ratio((1e4 * x).round() as i64, 10_000);
        let point = |k: usize| net.iter().map(|own| exact(own[k])).collect();
        Self::new(scheme.clone(), polygon.clone(), &(0..blends.len()).map(point).collect_vec())
    }
}
