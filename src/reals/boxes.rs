//! Ruling out boxes by the signs of Bernstein coefficients.
//!
//! A box is halved where the polynomials vary most, and gives way to a face where they are monotone
//! (Muñoz and Narkawicz, "Formalization of Bernstein polynomials and applications to global
//! optimization", 2013). No halving settles the boxes round a point where a polynomial touches zero,
//! so a rational such point is blown up.

use itertools::Itertools;

use super::search::{Method, Search};
use super::system::{Answer, Sample};
use super::tensor::Tensor;
use super::{Range, Signs, System};
use crate::cancel::checkpoint;
use crate::number::{Integer, Number};
use crate::poly::Polynomial;
use crate::{Error, Result, limits};

/// Halvings of each variable, after which a box is searched for a point of contact.
const CONTACT_DEPTH: usize = 6;
/// Blow-ups inside one another.
const BLOW_UPS: usize = 3;
/// Variables that range over the whole line, each of which doubles the work.
const WHOLE_LINES: usize = 6;

/// A part of the unit cube, with the polynomials that are not known to be negative all over it.
struct Piece {
    sides: Vec<[Number; 2]>,
    degrees: Vec<usize>,
    /// Each must be negative; or not positive, unless it is marked as strict.
    bounds: Vec<(Tensor, bool)>,
    halvings: usize,
}

/// Where the halving of a cube has ended.
enum End {
    Empty,
    Solution(Sample),
    /// The polynomial of a strict inequality is zero at this point of the cube.
    Contact(Vec<Number>),
}

impl Piece {
    fn is_empty(&self) -> bool {
        let fails = |(tensor, is_strict): &(Tensor, bool)| {
            tensor.0.iter().all(|x| !x.is_negative() && (*is_strict || !x.is_zero()))
        };
        let clash = |[(a, is_strict), (b, other_is)]: [&(Tensor, bool); 2]| {
            (*is_strict || *other_is) && a.is_offset_by(b)
        };
        self.bounds.iter().any(fails) || self.bounds.iter().array_combinations().any(clash)
    }

    fn moving(&self) -> impl Iterator<Item = usize> + use<> {
        self.degrees.clone().into_iter().positions(|degree| degree > 0)
    }

    /// A face that has a solution if the piece has one.
    fn narrowed(mut self) -> Self {
        self.bounds.retain(|(tensor, _)| !tensor.0.iter().all(Integer::is_negative));
        for axis in self.moving() {
            let is_best = |&end: &usize| {
                self.bounds.iter().all(|(own, _)| own.is_least_at(&self.degrees, axis, end))
            };
            if let Some(end) = (0..2).find(is_best) {
                self.bounds
                    .iter_mut()
                    .for_each(|(own, _)| *own = own.face(&self.degrees, axis, end));
                self.sides[axis][1 - end] = self.sides[axis][end].clone();
                self.degrees[axis] = 0;
            }
        }
        self
    }

    /// A corner at which the coefficients, which are values there, meet the conditions.
    fn good_corner(&self) -> Option<Vec<Number>> {
        let ends = self.degrees.iter().map(|&degree| 0..=degree.min(1));
        let is_good = |corner: &Vec<usize>| {
            let at = corner.iter().zip(&self.degrees).fold(0, |k, (end, d)| k * (d + 1) + end * d);
            let holds = |(own, is_strict): &(Tensor, bool)| {
                own.0[at].is_negative() || !is_strict && own.0[at].is_zero()
            };
            self.bounds.iter().all(holds)
        };
        let corner = ends.multi_cartesian_product().find(is_good)?;
        Some(self.sides.iter().zip(corner).map(|(side, end)| side[end].clone()).collect())
    }

    /// The halves, with the one that is likelier to have a solution last; none for a point.
    fn halves(self) -> Option<[Self; 2]> {
        let shares = self.bounds.iter().map(|(own, _)| own.variations(&self.degrees)).collect_vec();
        let share = |axis: &usize| shares.iter().map(|own| own[*axis]).sum::<f64>();
        let axis = self.moving().max_by(|a, b| share(a).total_cmp(&share(b)))?;
        let middle = self.sides[axis][0].plus(&self.sides[axis][1]).scaled(1, 2);
        let mut halves = [0, 1].map(|half| {
            let mut sides = self.sides.clone();
            sides[axis][1 - half] = middle.clone();
            Self {
                sides,
                degrees: self.degrees.clone(),
                bounds: Vec::new(),
                halvings: self.halvings + 1,
            }
        });
        for (tensor, is_strict) in &self.bounds {
            let parts = halves.iter_mut().zip(tensor.halves(&self.degrees, axis));
            parts.for_each(|(half, part)| half.bounds.push((part, *is_strict)));
        }
        let least = |own: &Self| own.bounds.last().and_then(|(own, _)| own.0.iter().min().cloned());
        if least(&halves[0]) < least(&halves[1]) {
            halves.reverse();
        }
        Some(halves)
    }

    /// Roughly the number of machine words in its coefficients, with some for each allocation.
    fn cost(&self) -> usize {
        let of = |(own, _): &(Tensor, bool)| own.0.len() * (4 + own.0[0].bits() / 256);
        100 + self.bounds.iter().map(of).sum::<usize>()
    }
}

/// A system on one image of the unit cube.
struct Cube<'a> {
    system: &'a System,
    charts: Vec<[Polynomial; 2]>,
}

fn stalled() -> Error {
    Error::Limit("some Bernstein coefficients are still negative at the limit of pieces (‹max-pieces›); the two sides may touch".into())
}

impl Cube<'_> {
    fn whole(&self) -> Result<Piece> {
        let count = self.charts.len();
        let highest = |k: usize| self.system.stated().map(|(own, _)| own.degree_in(k)).max();
        let degrees = (0..count).map(|k| highest(k).unwrap_or(0)).collect_vec();
        limits::check(
            "the number of Bernstein coefficients",
            Tensor::size(&degrees),
            limits::TERMS / 4,
        )?;
        let mut bounds = Vec::new();
        for (polynomial, signs) in self.system.stated() {
            for (sense, allowed) in [(1, Signs::NONPOSITIVE), (-1, Signs::NONNEGATIVE)] {
                if signs.is_within(allowed) {
                    let own = Tensor::coefficients(
                        &polynomial.scaled(&sense.into()),
                        &degrees,
                        &self.charts,
                    );
                    bounds.push((Tensor::new(&own), signs.is_strict()));
                }
            }
        }
        Ok(Piece { sides: vec![[0, 1].map(Number::from); count], degrees, bounds, halvings: 0 })
    }

    /// The image of a point of the cube; none at infinity.
    fn place(&self, point: &[Number]) -> Option<Vec<Number>> {
        let image = |([above, below], t): (&[Polynomial; 2], &Number)| {
            let value = |own: &Polynomial| own.value_at(std::slice::from_ref(t)).remove(0);
            value(above).over(&value(below)).ok()
        };
        self.charts.iter().zip(point).map(image).collect()
    }

    /// A solution at a point of the cube, or on the way from there to its middle.
    fn solution_near(&self, point: &[Number]) -> Option<Sample> {
        let moved = |bits: usize| {
            let step = |t: &Number| {
                t.plus(&Number::ratio(1, 2).minus(t).scaled(1, Integer::ONE.shl(bits)))
            };
            point.iter().map(step).collect()
        };
        let points = [point.to_vec()].into_iter().chain((0..10).map(|k| moved(1 << k)));
        let at = points.filter_map(|own| self.place(&own)).find(|at| self.system.holds_at(at))?;
        Some(Sample { at, is_exact: true })
    }

    /// The system in the cube's own coordinates.
    fn pulled_back(&self) -> System {
        let pull = |polynomial: &Polynomial| {
            self.charts.iter().enumerate().fold(polynomial.clone(), |own, (k, chart)| {
                own.with_quotient(
                    k,
                    &chart.each_ref().map(|part| part.composed(&[self.system.variable(k)])),
                )
            })
        };
        let ranges =
            vec![Range::closed([0, 1].map(|end| Some(end.into()))).interior(); self.charts.len()];
        System { ranges, ..self.system.mapped(pull) }
    }

    fn halve(&self, work: &mut usize, depth: usize) -> Result<End> {
        let (mut pending, count) = (vec![self.whole()?], self.system.used().len().max(1));
        let mut pulled_back = None;
        while let Some(piece) = pending.pop() {
            checkpoint();
            *work = work.checked_sub(piece.cost()).ok_or_else(stalled)?;
            if piece.is_empty() {
                continue;
            }
            let piece = piece.narrowed();
            if piece.is_empty() {
                continue;
            }
            if let Some(corner) = piece.good_corner() {
                // What is met only outside the ranges is met there in every smaller piece too.
                return self.solution_near(&corner).map(End::Solution).ok_or_else(stalled);
            }
            if piece.halvings > 0 && piece.halvings % (CONTACT_DEPTH * count) == 0 {
                let point =
                    piece.sides.iter().map(|[a, b]| Number::simplest_between(a, b)).collect_vec();
                if let Some(at) = self.place(&point).filter(|at| self.system.holds_at(at)) {
                    return Ok(End::Solution(Sample { at, is_exact: true }));
                }
                let cube = pulled_back.get_or_insert_with(|| self.pulled_back());
                let values = cube
                    .stated()
                    .map(|(own, signs)| (own.value_at(&point)[0].sign(), signs))
                    .collect_vec();
                let is_near = values
                    .iter()
                    .all(|&(sign, signs)| signs.is_strict() && (sign.is_eq() || signs.has(sign)));
                if is_near && values.iter().any(|(sign, _)| sign.is_eq()) {
                    return Ok(End::Contact(point));
                }
            }
            let is_too_deep = piece.halvings / count >= depth;
            pending.extend(piece.halves().filter(|_| !is_too_deep).ok_or_else(stalled)?);
        }
        Ok(End::Empty)
    }

    /// The cube is made of the cones from a point over its facets. On each, the distance from the
    /// point is a factor of what vanishes there, and is divided out.
    fn blow_up(&self, apex: &[Number], work: &mut usize, depth: usize, blow_ups: usize) -> Answer {
        let (cube, used) = (self.pulled_back(), self.system.used());
        for (&axis, end) in used.iter().cartesian_product([0, 1].map(Number::from)) {
            if apex[axis] == end {
                continue;
            }
            let coordinate = |k: usize| {
                let base = if k == axis { Polynomial::scalar(&end) } else { cube.variable(k) };
                let start = Polynomial::scalar(&apex[k]);
                start.plus(&base.minus(&start).times(&cube.variable(axis)))
            };
            let map = (0..apex.len()).map(coordinate).collect_vec();
            let cone = cube.mapped(|own| own.composed(&map).without_power_of(axis));
            if let Some(Sample { at, .. }) = on_boxes(&cone, work, depth, blow_ups + 1)? {
                let point = map.iter().flat_map(|own| own.value_at(&at)).collect_vec();
                return self.solution_near(&point).map(Some).ok_or_else(stalled);
            }
        }
        Ok(None)
    }
}

fn on_boxes(system: &System, work: &mut usize, depth: usize, blow_ups: usize) -> Answer {
    let used = system.used();
    let whole_lines = used.iter().filter(|&&k| system.ranges[k].is_whole()).count();
    limits::check("the number of unbounded variables", whole_lines, WHOLE_LINES)?;
    let charts = |(k, range): (usize, &Range)| match used.contains(&k) {
        true => range.charts(),
        false => Range::closed([Some(range.inner()), Some(range.inner())]).charts(),
    };
    for charts in system.ranges.iter().enumerate().map(charts).multi_cartesian_product() {
        let cube = Cube { system, charts };
        let found = match cube.halve(work, depth)? {
            End::Empty => None,
            End::Solution(sample) => Some(sample),
            End::Contact(apex) if blow_ups < BLOW_UPS => {
                cube.blow_up(&apex, work, depth, blow_ups)?
            }
            End::Contact(_) => return Err(stalled()),
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

impl Search {
    /// Halves boxes with one part in `parts` of the work that is left, and each variable at most
    /// `depth` times.
    pub(super) fn by_boxes(&mut self, system: &System, parts: usize, depth: usize) -> Answer {
        let (allowed, mut left) = (self.work / parts, self.work / parts);
        let answer = on_boxes(system, &mut left, depth, 0);
        self.work -= allowed - left;
        self.crediting(Method::Boxes, answer)
    }
}
