//! Convex polygons with exact vertices.

use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;

use super::Cyclic;
use crate::error::{ensure, excerpt, invalid};
use crate::number::linear::{difference, written};
use crate::number::{Field, Number};
use crate::{Error, Result, limits};

/// A point of the domain plane.
pub(crate) type Point = [Number; 2];

/// A strictly convex polygon. Vertices run counter-clockwise, and side i runs from vertex
/// i - 1 to vertex i.
///
/// ```
/// use polypatch::Polygon;
/// assert_eq!(Polygon::affine(5)?.vertices()[1][0].to_string(), "(3 + √5)/8");
/// let kite: Polygon = "0,0 4,0 5,3 0,2".parse()?;
/// assert!(!kite.is_regular());
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    /// Shared among the many patches of a surface.
    vertices: Arc<Cyclic<Point>>,
    field: Field,
}

/// Twice the signed area of a triangle.
pub(super) fn area(a: &Point, b: &Point, c: &Point) -> Number {
    let (x, y) = (difference(b, a), difference(c, a));
    x[0].times(&y[1]).minus(&x[1].times(&y[0]))
}

/// The point a fraction `t` of the way from `a` to `b`.
pub(crate) fn between(a: &Point, b: &Point, t: &Number) -> Point {
    [0, 1].map(|c| a[c].plus(&b[c].minus(&a[c]).times(t)))
}

pub(super) fn check_sides(sides: usize) -> Result<()> {
    ensure!(sides >= 3, "a polygon has at least 3 sides, not {sides}");
    limits::check("the number of sides", sides, limits::SIDES)
}

impl Polygon {
    /// Returns the polygon with these vertices, over a field that holds them all.
    /// Fails, naming the vertex, unless it is strictly convex and counter-clockwise.
    pub fn new(vertices: &[[Number; 2]]) -> Result<Self> {
        check_sides(vertices.len())?;
        let polygon = Self::convex(vertices, Number::common_field(vertices.iter().flatten())?);
        polygon.check_convexity().map(|()| polygon)
    }

    /// A polygon that is known to be convex.
    pub(super) fn convex(vertices: &[Point], field: Field) -> Self {
        let lifted = vertices.iter().map(|v| v.each_ref().map(|x| x.lifted(field)));
        Self { vertices: Arc::new(lifted.collect()), field }
    }

    fn check_convexity(&self) -> Result<()> {
        let v = &*self.vertices;
        let named = |i: isize| format!("vertex {i} {}", written(&v[i]));
        if let Some([i, j]) = v.indices().array_combinations().find(|&[i, j]| v[i] == v[j]) {
            return Err(invalid!("{} repeats vertex {i}", named(j)));
        }
        let turns = v.indices().map(|i| self.corner_area(i).sign()).collect_vec();
        ensure!(
            !turns.iter().all(|turn| turn.is_lt()),
            "the vertices run clockwise; list them counter-clockwise"
        );
        for (i, turn) in v.indices().zip(turns) {
            ensure!(!turn.is_eq(), "{} is collinear with its neighbours", named(i));
            ensure!(turn.is_gt(), "{} is reflex, but the polygon must be convex", named(i));
        }
        // With left turns only, it may still wind round more than once.
        match (2..v.len() as isize).find(|&i| !area(&v[0], &v[i - 1], &v[i]).is_positive()) {
            Some(i) => Err(invalid!("the polygon crosses itself before {}", named(i))),
            None => Ok(()),
        }
    }

    /// Returns the number of sides.
    pub fn sides(&self) -> usize {
        self.vertices.len()
    }

    /// Returns the vertices.
    pub fn vertices(&self) -> &[[Number; 2]] {
        self.vertices.as_slice()
    }

    pub(crate) fn vertex(&self, index: isize) -> &Point {
        &self.vertices[index]
    }

    /// The indices of the vertices and of the sides.
    pub(crate) fn indices(&self) -> std::ops::Range<isize> {
        self.vertices.indices()
    }

    /// Returns the field of the vertices.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The same polygon over a field that contains its own.
    pub(crate) fn written_in(&self, field: Field) -> Self {
        if field == self.field { self.clone() } else { Self::convex(self.vertices(), field) }
    }

    /// The same polygon over a field that also contains `other`.
    pub(crate) fn sharing_field(&self, other: Field) -> Result<Self> {
        Ok(self.written_in(self.field.common(other)?))
    }

    /// Returns the mean of the vertices.
    pub fn centre(&self) -> [Number; 2] {
        [0, 1].map(|c| Number::total(self.vertices().iter().map(|v| &v[c])).scaled(1, self.sides()))
    }

    /// Twice the area of the triangle of a vertex and its neighbours.
    pub(super) fn corner_area(&self, vertex: isize) -> Number {
        area(self.vertex(vertex - 1), self.vertex(vertex), self.vertex(vertex + 1))
    }

    /// Twice the signed area of the triangle of a side and a point.
    fn area_over(&self, side: isize, point: &Point) -> Number {
        area(self.vertex(side - 1), self.vertex(side), point)
    }

    /// The coefficients of 1, u and v in L_i, which is 0 on side i and 1 at vertex i + 1.
    pub(crate) fn side_function(&self, side: isize) -> [Number; 3] {
        let (a, b) = (self.vertex(side - 1), self.vertex(side));
        let scale = self.corner_area(side).inverse().unwrap_or_else(|_| Number::one());
        let origin = [Number::zero(), Number::zero()];
        [area(a, b, &origin), a[1].minus(&b[1]), b[0].minus(&a[0])].map(|x| x.times(&scale))
    }

    /// Whether a point over the polygon's field lies on the line of a side.
    pub(crate) fn is_on_line(&self, side: isize, point: &Point) -> bool {
        self.area_over(side, point).is_zero()
    }

    /// Where the lines of two sides cross; fails if they are parallel.
    pub(crate) fn meeting_point(&self, first: isize, second: isize) -> Result<Point> {
        let height = |vertex: isize| self.area_over(second, self.vertex(vertex));
        let t = height(first - 1).over(&height(first - 1).minus(&height(first)))?;
        Ok(between(self.vertex(first - 1), self.vertex(first), &t))
    }

    /// Returns whether a point lies inside or on the boundary.
    pub fn contains(&self, point: &[Number; 2]) -> Result<bool> {
        let polygon = self.sharing_field(Number::common_field(point)?)?;
        let point = point.each_ref().map(|x| x.lifted(polygon.field));
        Ok(self.indices().all(|i| !polygon.area_over(i, &point).is_negative()))
    }

    /// 2cos(2π/n) if this is an affine image of the regular n-gon, in which every
    /// V_{i-1} + V_{i+1} is that multiple of V_i, measured from the centre.
    pub(crate) fn regularity(&self) -> Option<Number> {
        let centre = self.centre();
        let spokes: Cyclic<_> = self.vertices().iter().map(|v| difference(v, &centre)).collect();
        let neighbours = |i: isize, c: usize| spokes[i - 1][c].plus(&spokes[i + 1][c]);
        let ratio = (0..2).find_map(|c| neighbours(0, c).over(&spokes[0][c]).ok())?;
        let holds = |(i, c): (isize, usize)| neighbours(i, c) == ratio.times(&spokes[i][c]);
        self.indices().cartesian_product(0..2).all(holds).then_some(ratio)
    }

    /// Returns whether this is an affine image of a regular polygon.
    pub fn is_regular(&self) -> bool {
        self.regularity().is_some()
    }

    /// Whether an affine map takes another polygon's vertices to this one's, in order.
    pub(crate) fn is_image_of(&self, other: &Self) -> bool {
        let shares = |polygon: &Self| {
            let whole = polygon.corner_area(0).inverse().unwrap_or_else(|_| Number::one());
            let share = |(side, vertex)| polygon.area_over(side, vertex).times(&whole);
            (0..2).cartesian_product(polygon.vertices()).map(share).collect_vec()
        };
        shares(self) == shares(other)
    }

    /// The least and the greatest value of a function of the vertices.
    pub(crate) fn range(&self, function: impl Fn(&Point) -> Number) -> (Number, Number) {
        Number::extremes(&self.vertices().iter().map(function).collect_vec())
    }

    /// The image under an affine map that keeps orientation.
    pub(super) fn mapped(&self, map: impl Fn(&Point) -> Point) -> Self {
        Self::convex(&self.vertices().iter().map(map).collect_vec(), self.field)
    }

    /// Returns this polygon if it lies in the unit square, and otherwise its image under the
    /// map of its bounding box onto that square.
    pub fn within_unit_square(&self) -> Self {
        let ranges = [0, 1].map(|c| self.range(|v| v[c].clone()));
        let one = Number::one();
        if ranges.iter().all(|(low, high)| !low.is_negative() && high.compare(&one).is_le()) {
            return self.clone();
        }
        let fit = |x: &Number, (low, high): &(Number, Number)| {
            x.minus(low).over(&high.minus(low)).unwrap_or_else(|_| x.clone())
        };
        self.mapped(|v| [0, 1].map(|c| fit(&v[c], &ranges[c])))
    }
}

/// Reads vertices such as `0,0 4,0 5,3 1/2,2.5`.
impl FromStr for Polygon {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let tight = text.split(',').map(str::trim).join(",");
        let pairs = tight.split([' ', '\t', '\n', ';']).filter(|pair| !pair.is_empty());
        let mut vertices: Vec<Point> = Vec::new();
        for (i, pair) in pairs.enumerate() {
            let parts = pair.trim_matches(['(', ')']).split(',').collect_vec();
            ensure!(
                parts.len() == 2,
                "vertex {i} is `{}`; write each as x,y with spaces between vertices",
                excerpt(pair)
            );
            vertices.push([parts[0].parse()?, parts[1].parse()?]);
        }
        Self::new(&vertices)
    }
}

impl std::fmt::Display for Polygon {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.vertices().iter().map(|v| written(v)).format(" "))
    }
}
