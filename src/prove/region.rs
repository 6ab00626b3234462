//! The region that a statement is meant on, and the search for a simple counterexample in it.

use itertools::Itertools;

use super::{Statement, Verdict, Witness};
use crate::Result;
use crate::domain::{Chart, Point, Polygon, between};
use crate::expr::{Expr, Functions, Memo, Operation, Relation};
use crate::number::{Integer, Number, power};

/// A polygon, or one of its sides.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub polygon: Polygon,
    pub side: Option<isize>,
}

/// The fractions from 0 to 1 in lowest terms, simplest first, without end.
fn fractions() -> impl Iterator<Item = Number> {
    let coprime = |p: usize, q: usize| Integer::from(p).gcd(&q.into()).is_one();
    (1..).flat_map(move |q| {
        (0..=q).filter(move |&p| coprime(p, q)).map(move |p| Number::ratio(p, q))
    })
}

/// Whether doubles put a formula well above zero at a point. That only spares an exact evaluation
/// in the search for a counterexample; it decides nothing.
fn looks_positive(formula: &Expr, point: &Point) -> bool {
    // Each value comes with a rough bound on its error, in units of the last place of 1.
    let estimate = formula.fold(&mut Memo::default(), |operation, _, operands: Vec<(f64, f64)>| {
        let times = |(a, x): (f64, f64), (b, y): (f64, f64)| (a * b, x * b.abs() + y * a.abs());
        let rounded = |exact: Option<&Number>| {
            exact.and_then(|x| x.to_f64().ok()).map(|x| (x, x.abs())).ok_or(())
        };
        Ok::<_, ()>(match *operation {
            Operation::Constant(ref value) => rounded(Some(value))?,
            Operation::Variable(index) => rounded(point.get(index))?,
            Operation::Sum => operands.iter().fold((0.0, 0.0), |(a, x), (b, y)| (a + b, x + y)),
            Operation::Product => operands.into_iter().fold((1.0, 0.0), times),
            Operation::Power(k) => {
                let (a, x) = operands[0];
                let base = if k < 0 { (1.0 / a, x / (a * a)) } else { (a, x) };
                power(&base, k.unsigned_abs() as usize, |a, b| times(*a, *b)).unwrap_or((1.0, 0.0))
            }
        })
    });
    estimate.is_ok_and(|(value, error)| value > 4.0 * f64::EPSILON * error)
}

impl Region {
    pub(super) fn ends(&self) -> Option<[&Point; 2]> {
        self.side.map(|side| [self.polygon.vertex(side - 1), self.polygon.vertex(side)])
    }

    /// A chart whose image is dense in the region's line or plane.
    pub(super) fn chart(&self) -> Result<Chart> {
        self.ends().map_or_else(
            || Ok(Chart::square(&self.polygon)),
            |[a, b]| Chart::bilinear([a, a, b, b]),
        )
    }

    /// Charts whose images of the unit square make up the region.
    pub(super) fn pieces(&self) -> Result<Vec<Chart>> {
        match self.side {
            Some(_) => Ok(vec![self.chart()?]),
            None => {
                self.polygon.indices().map(|vertex| Chart::corner(&self.polygon, vertex)).collect()
            }
        }
    }

    fn contains(&self, point: &Point) -> bool {
        self.polygon.contains(point).unwrap_or(false)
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
            multiples(0, q)
                .cartesian_product(multiples(1, q).collect_vec())
                .filter(is_new)
                .map(<[Number; 2]>::from)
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
        let steps = (0..2).cartesian_product(1..9).filter(|_| self.side.is_none());
        steps.map(|(vertex, k)| {
            between(
                self.polygon.vertex(vertex),
                &self.polygon.centre(),
                &Number::ratio(1, 4_i64.pow(k)),
            )
        })
    }

    /// Rational points of the region that come ever closer to `point`, and then that point.
    pub(super) fn roundings(&self, point: &Point) -> impl Iterator<Item = Point> {
        let denominators =
            (0..9).flat_map(|power| [1, 2, 4, 5].map(|digit| digit * 10_i64.pow(power)));
        let rounded = denominators
            .map(|q| point.each_ref().map(|x| Number::ratio(x.scaled(q, 1).round(), q)));
        rounded
            .filter(|rounded| self.side.is_none() && self.contains(rounded))
            .chain([point.clone()])
    }

    /// The two sides' values at a point, if they are defined there and the statement fails.
    pub(super) fn witness(&self, statement: &Statement, point: &Point) -> Option<Witness> {
        if statement.relation != Relation::Equal && looks_positive(&statement.difference(), point) {
            return None;
        }
        let mut values = Functions::at(self.polygon.field(), point).ok()?;
        statement.check_divisors(&mut values).ok()?;
        let (left, right) =
            (values.number(&statement.left).ok()?, values.number(&statement.right).ok()?);
        let holds = statement.relation.admits(left.compare(&right));
        (!holds).then(|| Witness { point: Some(point.clone()), left, right })
    }

    /// The verdict on a statement that is known to fail, with the first of `points` at which it does.
    pub(super) fn refute(
        &self,
        statement: &Statement,
        points: impl Iterator<Item = Point>,
    ) -> Result<Verdict> {
        // The points never end, and a limit on the size of numbers could stop every one of them.
        let mut witness = points.take(20_000).find_map(|point| self.witness(statement, &point));
        let mut constants = Functions::new(self.polygon.field(), &[])?;
        if let Some(witness) = &mut witness
            && statement.expressions().all(|side| constants.number(side).is_ok())
        {
            witness.point = None;
        }
        let reason = match statement.relation {
            Relation::Equal => "the two sides differ",
            Relation::AtLeast => "the left side is smaller",
            Relation::AtMost => "the left side is larger",
            Relation::Above => "the left side is not larger",
            Relation::Below => "the left side is not smaller",
            Relation::Unequal => "the two sides are equal",
        };
        Ok(statement
            .name
            .iter()
            .fold(Verdict { witness, ..Verdict::refuted(reason) }, Verdict::about))
    }
}
