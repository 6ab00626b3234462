//! The region that a statement is meant on, and its simple points.

use itertools::Itertools;

use crate::Result;
use crate::domain::{Chart, Parameter, Point, Polygon, between};
use crate::expr::{Expr, Functions, Variable};
use crate::number::scattered;
use crate::number::{Field, Integer, Number};
use crate::poly::Polynomial;

/// A point (u, v), and then a value of each parameter.
pub(super) type Place = Vec<Number>;

/// A polygon or one of its sides, times the ranges of any parameters.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub polygon: Polygon,
    pub side: Option<isize>,
    /// Whether the polygon's sides, or the side's ends, are left out.
    pub is_open: bool,
    /// Whether the vertices are variables, so that the polygon is only an example.
    pub is_any: bool,
    /// Whether verdicts that give a point must say what the polygon is.
    pub is_named: bool,
    /// One for each variable after u and v.
    pub parameters: Vec<Parameter>,
}

/// The fractions from 0 to 1 in lowest terms, simplest first, without end.
pub(super) fn fractions() -> impl Iterator<Item = Number> {
    let coprime = |p: usize, q: usize| Integer::from(p).gcd(&q.into()).is_one();
    (1..).flat_map(move |q| {
        (0..=q).filter(move |&p| coprime(p, q)).map(move |p| Number::ratio(p, q))
    })
}

impl Region {
    pub(super) fn of(polygon: &Polygon) -> Self {
        let polygon = polygon.clone();
        Self {
            polygon,
            side: None,
            is_open: false,
            is_any: false,
            is_named: false,
            parameters: Vec::new(),
        }
    }

    /// This region, or if its vertices are variables, the same on ever more examples.
    pub(super) fn examples(&self) -> impl Iterator<Item = Self> {
        let count = if self.is_any { 300 } else { 0 };
        let others = Polygon::examples(self.polygon.sides()).take(count);
        // They all touch the axes, where a statement may be undefined, so later ones are moved.
        let on = |(k, own): (usize, Polygon)| {
            Self { polygon: own.written_in(self.polygon.field()), ..self.clone() }
                .moved(&(k / 20).into())
        };
        [self.clone()].into_iter().chain(others.enumerate().map(on))
    }

    /// This region with a number added to each coordinate.
    pub(super) fn moved(self, shift: &Number) -> Self {
        let vertices =
            self.polygon.vertices().iter().map(|vertex| vertex.each_ref().map(|x| x.plus(shift)));
        match Polygon::new(&vertices.collect_vec()) {
            Ok(moved) => Self { polygon: moved.written_in(self.polygon.field()), ..self },
            Err(_) => self,
        }
    }

    /// The middle of the polygon or of the side.
    pub(super) fn middle(&self) -> Point {
        let Some([a, b]) = self.ends() else { return self.polygon.centre() };
        between(a, b, &Number::ratio(1, 2))
    }

    /// The sides whose points are left out.
    fn left_out(&self) -> impl Iterator<Item = isize> {
        self.polygon.indices().filter(|&i| self.is_open && Some(i) != self.side)
    }

    /// Affine functions that vanish on the sides that are left out.
    pub(super) fn open_sides(&self) -> Vec<Expr> {
        self.left_out().map(|i| self.line(i)).collect()
    }

    /// An affine function that vanishes on a side, and is positive inside.
    pub(super) fn line(&self, side: isize) -> Expr {
        let [constant, du, dv] = self.polygon.side_function(side);
        Expr::u() * du + Expr::v() * dv + constant
    }

    pub(super) fn leaves_out(&self, place: &[Number]) -> bool {
        self.left_out().any(|i| self.polygon.is_on_line(i, &[place[0].clone(), place[1].clone()]))
    }

    pub(super) fn ends(&self) -> Option<[&Point; 2]> {
        self.side.map(|side| [self.polygon.vertex(side - 1), self.polygon.vertex(side)])
    }

    /// A chart whose image is dense in the region's line or plane.
    pub(super) fn chart(&self) -> Result<Chart> {
        let Some([a, b]) = self.ends() else { return Ok(Chart::square(&self.polygon)) };
        Chart::bilinear([a, a, b, b])
    }

    /// Functions of u and v, or on a side of the parameter along it.
    pub(super) fn point_functions(&self, field: Field) -> Result<Functions> {
        match self.side {
            Some(_) => self.chart()?.functions(field),
            None => Functions::symbolic(field, 2),
        }
    }

    /// Charts whose images of the unit square make up the region.
    pub(super) fn pieces(&self) -> Result<Vec<Chart>> {
        if self.side.is_some() {
            return Ok(vec![self.chart()?]);
        }
        self.polygon.indices().map(|vertex| Chart::corner(&self.polygon, vertex)).collect()
    }

    pub(super) fn contains(&self, place: &[Number]) -> bool {
        let point = [place[0].clone(), place[1].clone()];
        self.polygon.contains(&point).unwrap_or(false)
            && self.side.is_none_or(|side| self.polygon.is_on_line(side, &point))
            && self.parameters.iter().zip(&place[2..]).all(|(own, value)| own.contains(value))
    }

    /// [`Self::simple_points`] with values of the parameters, which are as simple and as dense.
    pub(super) fn simple_places(&self) -> Box<dyn Iterator<Item = Place> + '_> {
        if self.parameters.is_empty() {
            return Box::new(self.simple_points().map(Vec::from));
        }
        let values = |parameter: &Parameter| {
            let charts = parameter.range().charts();
            let at = |t: Number| {
                let value = |p: &Polynomial| p.value_at(std::slice::from_ref(&t)).remove(0);
                charts.iter().filter_map(|[p, q]| value(p).over(&value(q)).ok()).collect_vec()
            };
            fractions().take(100).flat_map(at).dedup().collect_vec()
        };
        let choices = self.parameters.iter().map(values).collect_vec();
        let (mut points, mut known, mut next) = (self.simple_points(), Vec::new(), scattered(0));
        Box::new((0_usize..).map(move |trial| {
            let bound = 3 + trial / 4;
            known.extend(points.by_ref().take(2 * bound - known.len()));
            let point = known[next(known.len())].clone();
            let values = choices.iter().map(|own| own[next(bound.min(own.len()))].clone());
            point.into_iter().chain(values).collect()
        }))
    }

    /// Points of the region, roughly by simplicity and without end. No nonzero polynomial
    /// vanishes on all of them.
    pub(super) fn simple_points(&self) -> Box<dyn Iterator<Item = Point> + '_> {
        if let Some([a, b]) = self.ends() {
            return Box::new(fractions().map(|t| between(a, b, &t)));
        }
        let ranges = [0, 1].map(|c| self.polygon.range(|v| v[c].clone()));
        let multiples = move |c: usize, q: usize| {
            let (low, high) = (ranges[c].0.scaled(q, 1).round(), ranges[c].1.scaled(q, 1).round());
            std::iter::successors(Some(low), |p| Some(p + &Integer::ONE))
                .take_while(move |p| *p <= high)
                .take(13)
                .map(move |p| Number::ratio(p, q))
        };
        let grid = (1..=12).flat_map(move |q| {
            let is_new =
                move |(x, y): &(Number, Number)| x.denominator().lcm(y.denominator()) == q.into();
            let pairs = multiples(0, q).cartesian_product(multiples(1, q).collect_vec());
            pairs.filter(is_new).map(Point::from)
        });
        let [a, b, c] = [0, 1, 2].map(|i| self.polygon.vertex(i));
        let lattice = (1_usize..).flat_map(move |q| {
            let point = move |(i, j)| {
                between(&between(a, b, &Number::ratio(i, q)), c, &Number::ratio(j, q))
            };
            (0..=q).cartesian_product(0..q).map(point)
        });
        Box::new(grid.filter(|point| self.contains(point)).chain(lattice))
    }

    /// Points that approach the first two corners from inside; none on a side.
    pub(super) fn near_corners(&self) -> impl Iterator<Item = Point> {
        let is_plain = self.side.is_none() && self.parameters.is_empty();
        let steps = (0..2).cartesian_product(1..9).filter(move |_| is_plain);
        steps.map(|(vertex, k)| {
            let step = Number::ratio(1, 4_i64.pow(k));
            between(self.polygon.vertex(vertex), &self.polygon.centre(), &step)
        })
    }

    /// Rational places of the region that come ever closer to `place`, and then that place.
    pub(super) fn roundings(&self, place: &[Number]) -> impl Iterator<Item = Place> {
        let denominators =
            (0..9).flat_map(|power| [1, 2, 4, 5].map(|digit| digit * 10_i64.pow(power)));
        // Rounding would take a point off its side.
        let (kept, free) = place.split_at(if self.side.is_some() { 2 } else { 0 });
        let rounded = move |q: i64| {
            let rounded = free.iter().map(|x| Number::ratio(x.scaled(q, 1).round(), q));
            kept.iter().cloned().chain(rounded).collect_vec()
        };
        let near = denominators.filter(|_| !free.is_empty()).map(rounded);
        near.filter(|rounded| self.contains(rounded)).chain([place.to_vec()])
    }

    /// The vertices' variables and their values, if there are any.
    pub(super) fn vertex_values(&self) -> impl Iterator<Item = (Variable, &Number)> {
        let vertices = self.polygon.vertices().iter().enumerate().filter(|_| self.is_any);
        vertices.flat_map(|(i, vertex)| [0, 1].map(|c| (Variable::of_vertex(i, c), &vertex[c])))
    }
}
