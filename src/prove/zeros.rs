//! Where formulas vanish on a region. For a statement's divisors, that is where it is undefined.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use itertools::Itertools;

use super::Prover;
use super::faces::{Face, FaceSigns};
use super::region::Region;
use super::sign::{Budget, SQUARE_FREE_DEGREE, Sign, subdivide};
use super::verdict::described;
use crate::domain::{Point, between};
use crate::expr::{Expr, Question, Reply, Variable};
use crate::number::Number;
use crate::number::linear::{project, written};
use crate::poly::Polynomial;
use crate::reals::{Sample, Signs};
use crate::{Error, Result};

/// Points that are tried for a change of sign before any piece is cut.
const TRIED_POINTS: usize = 60;
/// Of each kind of place, how many are named.
const NAMED: usize = 4;
/// The pieces for a search that follows one that has stalled.
const TOUCHING_PIECES: usize = 500;

/// What is known of the points at which some formulas vanish.
#[derive(Default)]
pub(super) struct Zeros {
    faces: BTreeSet<Face>,
    points: Vec<Point>,
    /// Other places, in words.
    pub others: Vec<String>,
    /// A place, in words, at which a root has a negative operand.
    pub unreal: Option<String>,
    /// Why there may be more.
    pub limit: Option<String>,
}

/// A zero of a polynomial in the polygon, by isolating its roots.
fn zero_in(polynomial: &Polynomial, region: &Region) -> Result<Reply> {
    let question = Question { max_pieces: TOUCHING_PIECES, ..region.question(&[Variable::U]) };
    question.with(Expr::of_polynomial(polynomial), Signs::ZERO).answer()
}

impl Zeros {
    /// The zeros of formulas whose own divisors are among them.
    pub(super) fn of(formulas: &[Expr], prover: &Prover) -> Result<Self> {
        let region = &prover.region;
        let (mut zeros, mut signs, mut open) = (Self::default(), FaceSigns::on(region), Vec::new());
        for formula in formulas {
            let is_open = |(_, signs): &(Face, Signs)| *signs != Signs::ZERO && !signs.is_strict();
            let mut faces = signs.of(formula);
            if faces.iter().any(is_open) {
                let clearer = signs.clarified(formula);
                faces = Some(signs.of(&clearer))
                    .filter(|own| !own.iter().any(is_open))
                    .unwrap_or(faces);
            }
            let (whole, rest): (Vec<_>, Vec<_>) =
                faces.into_iter().partition(|(_, signs)| *signs == Signs::ZERO);
            let counts = |face: &&Face| !region.is_open || **face == Face::Interior;
            zeros.faces.extend(whole.iter().map(|(face, _)| face).filter(counts));
            if rest.iter().any(|(_, signs)| !signs.is_strict()) {
                open.push(formula);
            }
        }
        if open.is_empty() {
            return Ok(zeros);
        }
        let functions = region.point_functions(region.polygon.field())?;
        let (mut functions, mut seen) = (functions.with_max_degree(prover.max_degree), Vec::new());
        for formula in open {
            let function = match functions.evaluate(formula) {
                Err(Error::Limit(limit)) => {
                    zeros.limit = Some(limit);
                    continue;
                }
                other => functions.factored(&other?),
            };
            for (factor, exponent) in functions.factors(&function).1 {
                if exponent > 0 && !seen.contains(factor) {
                    seen.push(factor.clone());
                    zeros.add_factor(factor, prover)?;
                }
            }
        }
        Ok(zeros)
    }

    fn add_factor(&mut self, factor: &Polynomial, prover: &Prover) -> Result<()> {
        let region = &prover.region;
        if let Some([from, to]) = region.ends() {
            for root in factor.roots() {
                match root.value() {
                    Some(t) => self.add_point(between(from, to, &t), region),
                    None => self.others.push(format!("at t {root} of the way along the side")),
                }
            }
            return Ok(());
        }
        let factor =
            if factor.degree() <= SQUARE_FREE_DEGREE { &factor.square_free() } else { factor };
        let sign_at = |point: &Point| factor.value_at(point)[0].sign();
        let Some(start) = region.simple_points().find(|point| sign_at(point).is_ne()) else {
            return Ok(());
        };
        let sign = sign_at(&start);
        let is_beyond = |point: &Point| sign_at(point) == sign.reverse();
        let mut beyond = region.simple_points().take(TRIED_POINTS).find(is_beyond);
        let formula = Expr::of_polynomial(factor) * sign as i32;
        for chart in region.pieces()? {
            if beyond.is_some() {
                break;
            }
            let polynomial =
                chart.cleared(region.polygon.field(), std::slice::from_ref(&formula))?.remove(1);
            let mut budget = Budget::new(prover.max_pieces);
            let place = |at: &[Number]| Point::try_from(project(&chart.map().value_at(at))?).ok();
            let mut visit = |face: &[Polynomial]| {
                let end = |end: i32| {
                    let corner = [Number::from(end), Number::from(end)];
                    place(&face.iter().flat_map(|p| p.value_at(&corner)).collect_vec())
                };
                if let (Some(from), Some(to)) = (end(0), end(1)) {
                    self.add_segment([from, to], region);
                }
                ControlFlow::Continue(())
            };
            let fails_at = |at: &[Number]| place(at).is_some_and(|point| is_beyond(&point));
            match subdivide(&polynomial, &fails_at, &mut budget, Some(&mut visit))? {
                Sign::Nonnegative(_) => {}
                Sign::NegativeAt(at) => {
                    let point = place(&at);
                    let near = point.iter().flat_map(|point| region.roundings(point));
                    beyond = near.flat_map(Point::try_from).find(is_beyond);
                }
                Sign::Unknown(limit) => {
                    self.add_touching(factor, region, limit);
                    break;
                }
            }
        }
        self.others.extend(beyond.map(|beyond| {
            format!("on a curve that passes between {} and {}", written(&start), written(&beyond))
        }));
        Ok(())
    }

    pub(super) fn add_point(&mut self, point: Point, region: &Region) {
        match region.polygon.indices().find(|&i| *region.polygon.vertex(i) == point) {
            _ if region.leaves_out(&point) => {}
            Some(vertex) => drop(self.faces.insert(Face::Vertex(vertex))),
            None if self.points.contains(&point) => {}
            None => self.points.push(point),
        }
    }

    /// The zeros of a factor that may touch zero without crossing it, which no cuts can show.
    fn add_touching(&mut self, factor: &Polynomial, region: &Region, limit: String) {
        let is_zero = |point: &Point| factor.value_at(point)[0].is_zero();
        let simple = region.simple_points().take(20 * TRIED_POINTS).filter(is_zero);
        simple.for_each(|point| self.add_point(point, region));
        if !self.exist() {
            match zero_in(factor, region) {
                Ok(Reply::None(_)) => return,
                Ok(Reply::Some(Sample { at, is_exact: true })) => {
                    self.others.push(format!("at {}", written(&at)))
                }
                Ok(Reply::Some(Sample { at, .. })) => {
                    let at = at.iter().map(|x| x.approximately(6)).join(", ");
                    self.others.push(format!("near ({at})"))
                }
                Err(_) => {}
            }
        }
        self.limit = Some(limit);
    }

    /// A polynomial that vanishes on a segment vanishes on its whole line.
    fn add_segment(&mut self, [from, to]: [Point; 2], region: &Region) {
        if from == to {
            return self.add_point(from, region);
        }
        let polygon = &region.polygon;
        let has_both = |&i: &isize| polygon.is_on_line(i, &from) && polygon.is_on_line(i, &to);
        let line = || format!("on the line through {} and {}", written(&from), written(&to));
        match polygon.indices().find(has_both) {
            Some(_) if region.is_open => {}
            Some(side) => drop(self.faces.insert(Face::Side(side))),
            None => self.others.push(line()),
        }
    }

    /// Whether a zero has been found.
    pub(super) fn exist(&self) -> bool {
        !(self.faces.is_empty() && self.points.is_empty() && self.others.is_empty())
    }

    /// The places in words, such as "at the corners 0 and 2".
    pub(super) fn places(&self, region: &Region) -> String {
        let (polygon, n) = (&region.polygon, region.polygon.sides() as isize);
        let sides =
            polygon.indices().filter(|&i| self.faces.contains(&Face::Side(i))).collect_vec();
        let is_apart = |&i: &isize| {
            self.faces.contains(&Face::Vertex(i))
                && !sides.contains(&i)
                && !sides.contains(&((i + 1) % n))
        };
        let corner = |i: isize| match polygon.field().degree() {
            1 => format!("{i} {}", written(polygon.vertex(i))),
            _ => i.to_string(),
        };
        let listed = |start: &str, items: Vec<String>| {
            let plural = if items.len() > 1 { "s" } else { "" };
            (!items.is_empty()).then(|| format!("{start}{plural} {}", items.join(", ")))
        };
        let is_off_sides = |point: &&Point| !sides.iter().any(|&i| polygon.is_on_line(i, point));
        let points =
            self.points.iter().filter(is_off_sides).map(|point| format!("at {}", written(point)));
        let others = points.chain(self.others.iter().cloned()).unique().collect_vec();
        let more =
            others.len().checked_sub(NAMED + 1).map(|more| format!("in {} more places", more + 1));
        let corners = listed("at corner", polygon.indices().filter(is_apart).map(corner).collect());
        let sides = listed("on side", sides.iter().map(isize::to_string).collect());
        let faces = corners.into_iter().chain(sides);
        faces.chain(others.into_iter().take(NAMED)).chain(more).join("; ")
    }

    /// For the zeros of a statement's divisors, what its verdict says of them.
    pub(super) fn poles(&self, region: &Region) -> Option<String> {
        let has_points = !self.points.is_empty()
            || !self.others.is_empty()
            || region.polygon.field().degree() == 1;
        let places = match region.is_any || region.is_named && has_points {
            true => format!("{}, on {}", self.places(region), described(&region.polygon)),
            false => self.places(region),
        };
        let unreal = self.unreal.iter().map(|place| format!("a root is not real {place}"));
        let found = self
            .exist()
            .then(|| format!("a divisor is zero {places}"))
            .into_iter()
            .chain(unreal)
            .join("; ");
        Some(match (found.is_empty(), &self.limit) {
            (true, None) => return None,
            (false, None) => found,
            (false, Some(_)) => format!("{found}; whether elsewhere too was not decided"),
            (true, Some(limit)) => format!("whether that is everywhere was not decided: {limit}"),
        })
    }
}
