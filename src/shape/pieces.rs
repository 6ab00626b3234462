//! A patch as polynomials on squares, and the search for the signs of its weight, normal and curvature.

use itertools::Itertools;

use super::model::Model;
use super::net::Net;
use crate::Result;
use crate::cancel::checkpoint;
use crate::domain::{Chart, Point};
use crate::number::Number;
use crate::number::linear::{cross, project};
use crate::patch::Patch;
use crate::poly::Polynomial;

/// The bits that are kept of a piece, and those of the factors of a product.
const BITS: [usize; 2] = [256, 62];
/// A square is quartered so often before its sign is taken to have no margin.
const DEPTH: u32 = 16;

/// What is to be positive, or to have no zero.
#[derive(Clone, Copy)]
pub(super) enum Quantity<'a> {
    Weight,
    Normal,
    NormalAlong(&'a [Number]),
    Curvature,
}

/// A part of a patch over the unit square of x and y.
pub(super) struct Piece {
    /// (wx, wy, wz, w), moved so that it starts at the origin if it starts at one point.
    pub surface: Polynomial,
    /// (wu, wv, w).
    map: Polynomial,
    /// Whether the side x = 0 stands for a corner at which the patch is 0/0.
    pub is_blown_up: bool,
    /// -1 if x and y turn the other way than u and v.
    sense: i32,
}

/// One of the squares that some quarterings make of a piece.
#[derive(Clone, Copy)]
pub(super) struct Square {
    depth: u32,
    place: [u64; 2],
}

impl Square {
    /// The point so many halves of the way along each side.
    pub(super) fn at(self, halves: [u64; 2]) -> Point {
        [0, 1].map(|c| Number::ratio((2 * self.place[c] + halves[c]) as i64, 2_i64 << self.depth))
    }

    /// The map onto this square from that between -1 and 1.
    fn map(self) -> [Polynomial; 2] {
        let (middle, half) = (self.at([1, 1]), Number::ratio(1, 2_i64 << self.depth));
        [0, 1]
            .map(|c| Polynomial::variable(2, c).scaled(&half).plus(&Polynomial::scalar(&middle[c])))
    }

    fn quarters(self) -> impl Iterator<Item = Self> {
        (0..4).map(move |k| Self {
            depth: self.depth + 1,
            place: [2 * self.place[0] + k / 2, 2 * self.place[1] + k % 2],
        })
    }
}

/// A homogeneous coordinate and its derivatives, by x, y, xx, xy and yy.
type Column = Vec<Model>;

/// A homogeneous coordinate that is within `radius` of x^order times `rest`, as are its derivatives.
struct Source {
    rest: Polynomial,
    /// Given where the side x = 0 is one point. Then x·∂/∂x takes the place of ∂/∂x, which changes no
    /// sign and keeps this power of x in the whole column, so that it is left out.
    order: Option<u32>,
    radius: Number,
    sense: i32,
}

impl Source {
    /// Its column on a square, up to an order of derivatives.
    fn column(&self, square: Square, derivatives: usize) -> Column {
        let (map, scale) = (square.map(), Number::from(2_i64 << square.depth));
        let by_x = |own: &Polynomial| {
            let slope = own.derivative(0).scaled(&scale);
            self.order.map_or_else(
                || slope.clone(),
                |order| slope.times(&map[0]).plus(&own.scaled(&order.into())),
            )
        };
        let by_y = |own: &Polynomial| own.derivative(1).scaled(&scale.scaled(self.sense, 1));
        let mut all = vec![self.rest.composed(&map).widened(2)];
        if derivatives >= 1 {
            all.extend([by_x(&all[0]), by_y(&all[0])]);
        }
        if derivatives == 2 {
            all.extend([by_x(&all[1]), by_y(&all[1]), by_y(&all[2])]);
        }
        all.into_iter()
            .map(|middle| Model { middle, radius: self.radius.clone() }.rounded(BITS[1]))
            .collect()
    }
}

fn order_in_x(polynomial: &Polynomial) -> Option<u32> {
    polynomial.monomials().map(|monomial| monomial[0]).min()
}

/// The 2 by 2 minor of two columns in two rows.
fn minor([a, b]: [&Column; 2], [i, j]: [usize; 2]) -> Model {
    a[i].times(&b[j]).minus(&a[j].times(&b[i])).rounded(BITS[1])
}

/// The determinant of three columns' values and first derivatives.
fn determinant([a, b, c]: [&Column; 3]) -> Model {
    let term = |k: usize| c[k].times(&minor([a, b], [(k + 1) % 3, (k + 2) % 3]));
    term(0).plus(&term(1)).plus(&term(2)).rounded(BITS[1])
}

impl Piece {
    /// One for each corner, or two where that is `singular`; a plain quadrilateral is one piece.
    pub(super) fn all(patch: &Patch, singular: &[isize]) -> Result<Vec<Self>> {
        let domain = patch.domain();
        let of_chart = |chart: Chart, is_singular: bool| {
            let (surface, map) =
                (patch.cleared_under(&chart, patch.field())?.widened(2), chart.map());
            let stretched =
                |own: &Polynomial, c: usize| own.renamed(2, |m| Some(vec![m[0] + m[1], m[c]]));
            let triangle =
                |(c, sense)| Self::new(stretched(&surface, c), stretched(map, c), true, sense);
            Ok(match is_singular {
                true => [(1, 1), (0, -1)].map(triangle).into(),
                false => vec![Self::new(surface, map.clone(), false, 1)],
            })
        };
        if domain.sides() == 4 && singular.is_empty() {
            return of_chart(Chart::bilinear([0, 3, 1, 2].map(|i| domain.vertex(i)))?, false);
        }
        let corner = |i: isize| of_chart(Chart::corner(domain, i)?, singular.contains(&i));
        Ok(crate::parallel::try_map(domain.indices(), corner)?.into_iter().flatten().collect())
    }

    fn new(surface: Polynomial, map: Polynomial, is_blown_up: bool, sense: i32) -> Self {
        let surface = surface.without_power_of(0).without_power_of(1);
        let (point, weight) = (surface.slice(0..3), surface.slice(3..4));
        let start =
            project(&surface.layer(0, 0).lowest_form().value_at(&[Number::one(), Number::one()]));
        let moved = start.map_or(point.clone(), |start| {
            point.minus(&Polynomial::constant(&start).times(&weight))
        });
        let middle = weight.value_at(&[Number::ratio(1, 2), Number::ratio(1, 2)]).remove(0);
        let sign = Number::from(if middle.is_negative() { -1 } else { 1 });
        Self { surface: moved.stacked(&weight).scaled(&sign), map, is_blown_up, sense }
    }

    /// Whether it leaves a blown-up corner at no speed, which the search does not see.
    pub(super) fn starts_at_rest(&self) -> bool {
        self.is_blown_up && order_in_x(&self.surface.slice(0..3)).is_some_and(|own| own > 1)
    }

    /// The point (u, v) of a point (x, y).
    pub(super) fn place(&self, at: &Point) -> Option<Point> {
        project(&self.map.value_at(at))?.try_into().ok()
    }

    /// The coordinates whose determinants give a quantity, each with the power of x that is divided out of it.
    fn coordinates(&self, quantity: Quantity) -> Vec<(Polynomial, u32)> {
        let (mut all, weight) = (self.surface.slice(0..3).coordinates(), self.surface.slice(3..4));
        let along = |all: &[Polynomial], vector: &[Number]| {
            Polynomial::combination(&vector.iter().zip(all).collect_vec())
        };
        let order = order_in_x(&self.surface.slice(0..3)).unwrap_or(0);
        match quantity {
            Quantity::Weight => all.clear(),
            Quantity::NormalAlong(direction) => {
                // The cross product of these two vectors is a positive multiple of the direction.
                let least =
                    direction.iter().position_min_by(|a, b| a.abs().compare(&b.abs())).unwrap_or(0);
                let first =
                    cross(direction, &[0, 1, 2].map(|c| Number::from(u32::from(c == least))));
                all = vec![along(&all, &first), along(&all, &cross(direction, &first))];
            }
            // The height over a blown-up corner's tangent plane vanishes to a higher order.
            Quantity::Curvature if order > 0 => {
                let tangents = self.surface.slice(0..3).layer(0, order as usize);
                let [a, b] = [0, 1].map(|y| tangents.value_at(&[Number::zero(), y.into()]));
                let normal = cross(&a, &b);
                if let Some(c) = normal.iter().position(|x| !x.is_zero()) {
                    all[c] = along(&all, &normal);
                }
            }
            _ => {}
        }
        let with_order = |own: Polynomial| {
            let its_own =
                order_in_x(&own).filter(|_| matches!(quantity, Quantity::Curvature) && order > 0);
            (own, its_own.unwrap_or(order))
        };
        all.into_iter().map(with_order).chain([(weight, 0)]).collect()
    }

    /// Those coordinates with short coefficients.
    fn sources(&self, quantity: Quantity) -> Vec<Source> {
        let coordinates = self.coordinates(quantity);
        let is_collapsed = self.is_blown_up && coordinates.iter().any(|(_, order)| *order > 0);
        let source = |(exact, order): (Polynomial, u32)| {
            let ((short, unit), order) =
                (exact.widened(2).rounded(BITS[0]), Some(order).filter(|_| is_collapsed));
            Source {
                rest: short.renamed(2, |m| Some(vec![m[0] - order.unwrap_or(0), m[1]])),
                order,
                // Each coefficient is off by less than the unit, and a derivative multiplies that by an exponent.
                radius: unit.scaled(exact.term_count() * exact.degree().max(1).pow(2), 1),
                sense: self.sense,
            }
        };
        coordinates.into_iter().map(source).collect()
    }

    /// The number of squares that show a quantity to be positive, or a normal to have no zero.
    /// Otherwise a square on which it is negative, or on which the search stalled.
    pub(super) fn search(&self, quantity: Quantity, max_pieces: usize) -> Result<usize, Square> {
        let (sources, whole) = (self.sources(quantity), Square { depth: 0, place: [0, 0] });
        let (mut pending, mut count) = (vec![(whole, net(&sources, quantity, whole))], 0);
        while let Some((square, own)) = pending.pop() {
            checkpoint();
            let [low, high] = own.bounds();
            count += usize::from(low > 0);
            if low > 0 {
                continue;
            }
            if high < 0 || square.depth == DEPTH || count > max_pieces {
                return Err(square);
            }
            let own = if square.depth > 0 && own.is_spent() {
                net(&sources, quantity, square)
            } else {
                own
            };
            if own.is_spent() {
                return Err(square);
            }
            // The most doubtful quarter goes first, so that a failure is found soon.
            pending.extend(
                square
                    .quarters()
                    .zip(own.quarters())
                    .sorted_by_cached_key(|(_, own)| -own.bounds()[0]),
            );
        }
        Ok(count)
    }
}

/// A positive multiple of a quantity on a square.
fn net(sources: &[Source], quantity: Quantity, square: Square) -> Net {
    let order = match quantity {
        Quantity::Weight => 0,
        Quantity::Curvature => 2,
        _ => 1,
    };
    let all = sources.iter().map(|own| own.column(square, order)).collect_vec();
    let without = |c: usize| determinant([&all[(c + 1) % 3], &all[(c + 2) % 3], &all[3]]);
    Net::new(&match quantity {
        Quantity::Weight => all[0].clone(),
        Quantity::NormalAlong(_) => vec![determinant([&all[0], &all[1], &all[2]])],
        Quantity::Normal => (0..3).map(without).collect(),
        Quantity::Curvature => {
            // The tangent plane's coordinates give the second fundamental form, up to a common factor.
            let last = determinant([&all[0], &all[1], &all[2]]).scaled(&(-1).into());
            let plane = [without(0), without(1), without(2), last];
            let [l, m, n] = [3, 4, 5].map(|k| {
                let terms = plane.iter().zip(&all).map(|(own, column)| own.times(&column[k]));
                terms.reduce(|a, b| a.plus(&b)).unwrap_or_else(|| plane[0].clone()).rounded(BITS[1])
            });
            vec![l.times(&n).minus(&m.times(&m)).rounded(BITS[1])]
        }
    })
}
