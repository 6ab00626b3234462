//! A complete decision of a polynomial's sign on a convex polygon.
//!
//! Between the roots of its discriminant and of its restrictions to the sides, a curve's branches
//! neither meet nor end, so one line there shows all signs (Collins, "Quantifier elimination for
//! real closed fields by cylindrical algebraic decomposition", 1975). An isolated zero is found
//! from subresultants (González-Vega and Necula, "Efficient topology determination of implicitly
//! defined algebraic plane curves", 2002).

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::region::fractions;
use crate::domain::{Point, between};
use crate::number::Number;
use crate::poly::{Polynomial, Root};
use crate::{Error, Result, limits};

/// Directions of projection that are tried. All but finitely many will do.
const SHEARS: i32 = 40;

/// A point at which a polynomial vanishes.
pub(super) struct Zero {
    pub at: Vec<Number>,
    /// Otherwise the zero is irrational, and lies close by.
    pub is_exact: bool,
}

fn restricted(polynomial: &Polynomial, from: &[Number], to: &[Number]) -> Polynomial {
    let line = from.iter().zip(to).map(|(a, b)| Polynomial::segment(a, b)).collect_vec();
    polynomial.widened(line.len()).composed(&line).widened(1)
}

/// A zero on a segment, in any number of variables, that is not one of `excluded`.
pub(super) fn zero_on_segment(
    polynomial: &Polynomial,
    excluded: &[Polynomial],
    [from, to]: [&[Number]; 2],
) -> Option<Zero> {
    let along = restricted(polynomial, from, to);
    let roots = if along.is_zero() { Vec::new() } else { along.roots() };
    if roots.is_empty() && !along.is_zero() {
        return None;
    }
    let others = excluded.iter().map(|other| restricted(other, from, to)).collect_vec();
    let zero = |t: Number, is_exact| Zero {
        at: from.iter().zip(to).map(|(a, b)| a.plus(&b.minus(a).times(&t))).collect(),
        is_exact,
    };
    if others.iter().any(Polynomial::is_zero) {
        return None;
    }
    if along.is_zero() {
        let is_free = |t: &Number| others.iter().all(|other| other.sign_at(t).is_ne());
        return fractions().find(is_free).map(|t| zero(t, true));
    }
    let free = roots.iter().filter(|root| others.iter().all(|other| root.sign_of(other).is_ne()));
    let found = free.map(|root| match root.value() {
        Some(t) => zero(t, true),
        None => zero(root.approximation(), false),
    });
    found.find_or_first(|zero| zero.is_exact)
}

/// A curve without repeated parts on a polygon, in coordinates in which that lies over 0 ≤ x ≤ 1.
struct Projection {
    curve: Polynomial,
    vertices: Vec<Point>,
    /// The former coordinates in terms of these.
    former: [Polynomial; 2],
    /// Vanishes wherever the curve has a singular point, a vertical tangent or an asymptote.
    discriminant: Polynomial,
}

impl Projection {
    fn new(curve: &Polynomial, vertices: &[Point], shear: i32) -> Result<Self> {
        let across = |[x, y]: &Point| x.minus(&y.scaled(shear, 1));
        let (least, greatest) = Number::extremes(&vertices.iter().map(across).collect_vec());
        let (low, high) = (Number::from(least.floor()), -Number::from((-greatest).floor()));
        let span = high.minus(&low);
        let sheared = Polynomial::linear(2, [(0, span.clone()), (1, shear.into())]);
        let former = [sheared.plus(&Polynomial::scalar(&low)), Polynomial::variable(2, 1)];
        let curve = curve.composed(&former).in_lowest_terms();
        let placed =
            |vertex: &Point| Ok([across(vertex).minus(&low).over(&span)?, vertex[1].clone()]);
        let discriminant = match curve.degrees()[..] {
            [0, _] => Polynomial::variable(1, 0),
            [_, 0] => in_x_alone(&curve),
            _ => curve.subresultant(0).remove(0),
        };
        let vertices = vertices.iter().map(placed).collect::<Result<_>>()?;
        Ok(Self { curve, vertices, former, discriminant })
    }

    fn sides(&self) -> impl Iterator<Item = (&Point, &Point)> {
        self.vertices.iter().circular_tuple_windows()
    }

    /// The ends of the polygon's vertical chord at an abscissa, in the former coordinates.
    fn chord(&self, x: &Number) -> Option<[Point; 2]> {
        let crossing = |(a, b): (&Point, &Point)| {
            let t = x.minus(&a[0]).over(&b[0].minus(&a[0])).ok()?;
            (!t.is_negative() && t.compare(&Number::one()).is_le())
                .then(|| between(a, b, &t)[1].clone())
        };
        let heights = self.sides().filter_map(crossing).collect_vec();
        heights.first()?;
        Some(<[_; 2]>::from(Number::extremes(&heights)).map(|y| self.back(&[x.clone(), y])))
    }

    fn back(&self, point: &Point) -> Point {
        self.former.each_ref().map(|coordinate| coordinate.value_at(point).remove(0))
    }

    /// Chords that together meet every part into which the curve cuts the polygon.
    fn chords(&self) -> Vec<[Point; 2]> {
        let x = Polynomial::variable(1, 0);
        let on_side = |(a, b): (&Point, &Point)| {
            let slope = b[1].minus(&a[1]).over(&b[0].minus(&a[0])).ok()?;
            let start = a[1].minus(&slope.times(&a[0]));
            let height = Polynomial::segment(&start, &start.plus(&slope));
            Some(self.curve.composed(&[x.clone(), height]))
        };
        let corners = self.vertices.iter().map(|vertex| x.minus(&Polynomial::scalar(&vertex[0])));
        let critical =
            corners.chain(self.sides().filter_map(on_side)).chain([self.discriminant.clone()]);
        let roots = Root::of_all(&critical.filter(|p| p.degree() > 0).collect_vec());
        Root::samples_between(&roots).iter().filter_map(|x| self.chord(x)).collect()
    }

    /// A singular point of the curve in the polygon. The outer `None` asks for another projection.
    fn singular_point(
        &self,
        original: &Polynomial,
        excluded: &[Polynomial],
    ) -> Option<Option<Zero>> {
        let degree = self.curve.degrees()[1];
        let repeated = self.discriminant.gcd(&self.discriminant.derivative(0));
        let leading = in_x_alone(&self.curve.layer(1, degree));
        let mut known = BTreeMap::new();
        for root in if repeated.degree() > 0 { repeated.roots() } else { Vec::new() } {
            if let Some(x) = root.value() {
                let on_chord = |[a, b]: [Point; 2]| zero_on_segment(original, excluded, [&a, &b]);
                match self.chord(&x).and_then(on_chord) {
                    None => continue,
                    zero => return Some(zero),
                }
            }
            root.sign_of(&leading).is_ne().then_some(())?;
            // The first subresultant that keeps its degree there is the gcd with the derivative.
            let k = (1..degree).find(|&k| {
                let coefficients = known.entry(k).or_insert_with(|| self.curve.subresultant(k));
                root.sign_of(&coefficients[k]).is_ne()
            })?;
            let s = &known[&k];
            let times = |count: usize, a: &Polynomial, b| a.times(b).scaled(&count.into());
            let is_one_point = (0..k - 1).all(|j| {
                let defect =
                    times(k * (k - j), &s[k], &s[j]).minus(&times(j + 1, &s[k - 1], &s[j + 1]));
                root.sign_of(&defect).is_eq()
            });
            is_one_point.then_some(())?;
            let height = [-&s[k - 1], s[k].scaled(&k.into())];
            let sign = |polynomial: &Polynomial| sign_at_height(polynomial, &root, &height);
            let is_inside = self.sides().all(|(a, b)| sign(&left_of(a, b)).is_ge());
            if is_inside && excluded.iter().all(|other| sign(&other.composed(&self.former)).is_ne())
            {
                let x = [root.approximation()];
                let [above, below] = height.map(|p| p.value_at(&x).remove(0));
                let at = self.back(&[x[0].clone(), above.over(&below).ok()?]).into();
                return Some(Some(Zero { at, is_exact: false }));
            }
        }
        Some(None)
    }
}

/// A polynomial in x and y that does not depend on y, as one in x.
fn in_x_alone(polynomial: &Polynomial) -> Polynomial {
    polynomial.renamed(1, |monomial| Some(monomial[..1].to_vec()))
}

/// An affine function that is positive to the left of the way from a to b.
fn left_of(a: &Point, b: &Point) -> Polynomial {
    let from_a = |c: usize| Polynomial::variable(2, c).minus(&Polynomial::scalar(&a[c]));
    from_a(1).scaled(&b[0].minus(&a[0])).minus(&from_a(0).scaled(&b[1].minus(&a[1])))
}

/// The sign of a polynomial where x is a root and y a quotient of polynomials in x.
fn sign_at_height(polynomial: &Polynomial, x: &Root, [above, below]: &[Polynomial; 2]) -> Ordering {
    let degree = polynomial.degrees()[1];
    let form = polynomial.renamed(3, |m| Some(vec![m[0], m[1], degree as u32 - m[1]]));
    let sign =
        x.sign_of(&form.composed(&[Polynomial::variable(1, 0), above.clone(), below.clone()]));
    if degree % 2 == 1 && x.sign_of(below).is_lt() { sign.reverse() } else { sign }
}

/// A polynomial's different factors, if their discriminant is within the limit.
fn curve_of(polynomial: &Polynomial) -> Result<Polynomial> {
    let check = |p: &Polynomial, slack: usize| {
        let [x, y] = [0, 1].map(|c| p.degrees()[c]);
        let is_small = 3 * x.max(y) <= 2 * slack * limits::DECISION_DEGREE || x.min(y) <= 1;
        let degree = if is_small { 0 } else { p.degree() };
        limits::check("the degree for a complete decision", degree, slack * limits::DECISION_DEGREE)
    };
    let polynomial = polynomial.widened(2);
    check(&polynomial, 3)?;
    let curve = polynomial.square_free().widened(2);
    check(&curve, 1).map(|()| curve)
}

/// A point inside the polygon at which a nonzero polynomial in two variables is negative, if there is one.
pub(super) fn negative_point(polynomial: &Polynomial, vertices: &[Point]) -> Result<Option<Point>> {
    let on_chord = |[a, b]: [Point; 2]| {
        let along = restricted(polynomial, &a, &b);
        let mut samples = Root::samples_between(&along.roots()).into_iter();
        samples.find(|t| along.sign_at(t).is_lt()).map(|t| between(&a, &b, &t))
    };
    let projection = Projection::new(&curve_of(polynomial)?, vertices, 0)?;
    Ok(projection.chords().into_iter().find_map(on_chord))
}

/// A zero in the polygon of a nonzero polynomial in two variables that is not one of `excluded`,
/// if there is one.
pub(super) fn zero(
    polynomial: &Polynomial,
    excluded: &[Polynomial],
    vertices: &[Point],
) -> Result<Option<Zero>> {
    let without = |own: Polynomial, other| own.divided(&own.gcd(other)).unwrap_or(own);
    let curve = excluded.iter().fold(curve_of(polynomial)?, without).widened(2);
    let on =
        |excluded: &[Polynomial], [a, b]: [&Point; 2]| zero_on_segment(&curve, excluded, [a, b]);
    if curve.degree() == 0 {
        return Ok(None);
    }
    let mut sides = vertices.iter().circular_tuple_windows();
    if let Some(zero) = sides.find_map(|(a, b)| on(excluded, [a, b])) {
        return Ok(Some(zero));
    }
    for shear in (1..SHEARS).map(|k| if k % 2 == 0 { k / 2 } else { -k / 2 }) {
        let projection = Projection::new(&curve, vertices, shear)?;
        let chords = projection.chords();
        if let Some(zero) = chords.iter().find_map(|[a, b]| on(excluded, [a, b])) {
            return Ok(Some(zero));
        }
        // A branch has only finitely many excluded points, which another projection misses.
        let misses_branches = chords.iter().all(|[a, b]| on(&[], [a, b]).is_none());
        let has_no_vertical_line = projection.curve.degrees()[1] == projection.curve.degree()
            || (0..=projection.curve.degrees()[1])
                .map(|power| projection.curve.layer(1, power))
                .reduce(|a, b| a.gcd(&b))
                .is_some_and(|content| content.degree() == 0);
        if misses_branches
            && has_no_vertical_line
            && let Some(zero) = projection.singular_point(&curve, excluded)
        {
            return Ok(zero);
        }
    }
    Err(Error::Limit(format!("none of {SHEARS} projections parts the singular points")))
}
