//! A patch, prepared for evaluation at many points.

use std::sync::OnceLock;

use itertools::Itertools;
use pulp::Arch;
use rayon::prelude::*;

use super::program::{Block, Program};
use super::tape::{Tape, Value, WIDTH};
use super::{Jet, Tangents};
use crate::Result;
use crate::domain::{Coordinates, Point, Polygon, between};
use crate::error::{ensure, invalid};
use crate::expr::{Combination, Expr, Memo};
use crate::number::Number;
use crate::number::vector::Vector;
use crate::prove::keep_their_signs;
use crate::scheme::{Divisors, Net, Patch};

/// A side function above minus this counts as inside, so that a rounded boundary point does.
const ON_BOUNDARY: f64 = 1e-12;
/// Side functions are kept above this inside the polygon. At a corner where a formula is 0/0 that
/// gives its limit, and the square of it is still a normal double.
const FLOOR: f64 = 1e-100;
/// Near a 0/0 corner, the r-th derivative loses the r-th power of the distance to cancellation.
/// Within these distances, in side functions, it is computed exactly instead.
const EXACT_WITHIN: [f64; 3] = [ON_BOUNDARY, 1e-5, 2e-3];
/// The same where the cancellation is in the weights or in a divisor, and so affects the position too.
const EXACT_WITHIN_FOR_WEIGHTS: [f64; 3] = [1e-3, 2e-3, 5e-3];
/// The same at a cut vertex, where the position follows the ratio of two small side functions.
const EXACT_WITHIN_OF_CUTS: [f64; 3] = [1e-2; 3];
/// Points that one thread takes at a time.
const BATCH: usize = 4096;

/// Evaluates one patch in doubles, at batches of points and on all cores.
///
/// A patch with fewer than three coordinates gets zeros for the others.
///
/// ```
/// use polypatch::{examples, float::Evaluator};
/// let sphere = Evaluator::new(&examples::patch("sphere-triangle")?)?;
/// let mut points = [[0.0; 3]; 2];
/// sphere.positions(&[[0.5, 0.5], [0.6, 0.45]], &mut points)?;
/// assert!(points.iter().all(|[x, y, z]| (x * x + y * y + z * z - 1.0).abs() < 1e-15));
/// assert!((sphere.jet([0.5, 0.5])?.gaussian_curvature()? - 1.0).abs() < 1e-13);
/// # Ok::<(), polypatch::Error>(())
/// ```
pub struct Evaluator {
    patch: Patch,
    coordinates: Coordinates,
    formula: Combination,
    outside: bool,
    lanes: Arch,
    /// For the position, and for derivatives up to the first and the second order.
    programs: [OnceLock<Program>; 3],
    corners: Vec<SingularCorner>,
    exact_within: [f64; 3],
}

/// A vertex, or a whole side, where the patch's formula is 0/0.
struct SingularCorner {
    /// None for a side.
    vertex: Option<Point>,
    /// The functions of the sides that it lies on, as the coefficients of 1, u and v.
    lines: [[f64; 3]; 2],
    /// The limits there, as far as they exist.
    jet: OnceLock<Vec<Vector>>,
}

pub(super) fn doubles<const COUNT: usize>(point: &[Number]) -> Result<[f64; COUNT]> {
    let mut rounded = [0.0; COUNT];
    for (double, exact) in rounded.iter_mut().zip(point) {
        *double = exact.to_f64()?;
    }
    Ok(rounded)
}

/// A polygon's side functions on a tape, measured from near its centre so that little cancels.
fn side_functions(tape: &mut Tape, polygon: &Polygon) -> Result<Vec<Value>> {
    let centre: [f64; 2] = doubles(&polygon.centre())?;
    let offsets = [0, 1].map(|c| {
        let input = tape.input(c);
        tape.sum([input, (-centre[c]).into()])
    });
    let (u, v) = (Number::from_f64(centre[0])?, Number::from_f64(centre[1])?);
    let line = |side| {
        let [constant, du, dv] = polygon.side_function(side);
        let [constant, du, dv] =
            doubles(&[constant.plus(&du.times(&u)).plus(&dv.times(&v)), du, dv])?;
        Ok(tape.sum([offsets[0].times(du), offsets[1].times(dv), constant.into()]))
    };
    polygon.indices().map(line).collect()
}

/// A formula's values at some points, in plain doubles so that they are the same on every machine.
pub(crate) fn sample(formula: &Expr, points: &[[f64; 2]]) -> Result<Vec<f64>> {
    let mut tape = Tape::default();
    let variables = [0, 1].map(|c| tape.input(c));
    let (value, mut values) =
        (tape.expression(formula, &variables, &mut Memo::default())?, Vec::new());
    Program::new(tape, &[value])
        .run(Arch::Scalar, points, |_, block| values.extend(block.output(0)));
    Ok(values)
}

impl Evaluator {
    /// Prepares a patch. Fails on more than three coordinates, and on numbers past a double's range.
    pub fn new(patch: &Patch) -> Result<Self> {
        ensure!(
            patch.dimension() <= 3,
            "doubles are for up to 3 coordinates, not {}; evaluate exactly",
            patch.dimension()
        );
        let (scheme, domain) = (patch.scheme(), patch.domain());
        let by_weights = patch.points().iter().any(|point| !point[patch.dimension()].is_positive());
        let coordinates = Coordinates::new(patch.polygon());
        let formula = scheme.stable_surface(&coordinates)?;
        let divisors = Divisors::of(&formula, patch.field());
        let place = |vertex: Option<&Point>, sides: [isize; 2]| {
            let [a, b] = sides.map(|side| doubles(&domain.side_function(side)));
            Ok(SingularCorner { vertex: vertex.cloned(), lines: [a?, b?], jet: OnceLock::new() })
        };
        let is_singular =
            |point: &Point| divisors.vanish_at(point) || by_weights && patch.is_singular_at(point);
        let at_vertices = domain
            .indices()
            .filter(|&i| is_singular(domain.vertex(i)))
            .map(|i| place(Some(domain.vertex(i)), [i, i + 1]));
        // The published formulas are regular on the open sides, and nothing cancels in their divisors.
        let is_typed = scheme.program().is_some();
        let on_side = |&i: &isize| {
            is_typed
                && divisors.vanish_at(&between(
                    domain.vertex(i - 1),
                    domain.vertex(i),
                    &Number::ratio(3, 7),
                ))
        };
        let corners: Vec<_> = at_vertices
            .chain(domain.indices().filter(on_side).map(|i| place(None, [i, i])))
            .collect::<Result<_>>()?;
        let cancels = is_typed && !corners.is_empty() && !keep_their_signs(domain, &divisors.all);
        let exact_within = match scheme.net() {
            Net::Cut => EXACT_WITHIN_OF_CUTS,
            _ if by_weights || cancels => EXACT_WITHIN_FOR_WEIGHTS,
            _ => EXACT_WITHIN,
        };
        let evaluator = Self {
            patch: patch.clone(),
            coordinates,
            formula,
            outside: false,
            lanes: Arch::new(),
            programs: Default::default(),
            corners,
            exact_within,
        };
        evaluator.program(0)?;
        Ok(evaluator)
    }

    /// Returns this evaluator, accepting points outside the domain too.
    pub fn allow_outside(self) -> Self {
        Self { outside: true, programs: Default::default(), ..self }
    }

    /// Returns this evaluator without SIMD or fused multiply-adds. It is slower, but gives the
    /// same bits on every machine.
    pub fn portable(self) -> Self {
        Self { lanes: Arch::Scalar, ..self }
    }

    fn program(&self, order: usize) -> Result<&Program> {
        match self.programs[order].get() {
            Some(program) => Ok(program),
            None => self.compile(order).map(|program| self.programs[order].get_or_init(|| program)),
        }
    }

    /// The program whose outputs are how far outside the domain a point is, then x, y, z of the
    /// position and of each derivative up to `order`.
    fn compile(&self, order: usize) -> Result<Program> {
        let (patch, mut tape) = (&self.patch, Tape::default());
        let beyond = side_functions(&mut tape, patch.domain())?
            .into_iter()
            .map(|line| line.times(-1.0))
            .collect_vec();
        let beyond = beyond.into_iter().reduce(|a, b| tape.max(a, b)).unwrap_or(0.0.into());
        let mut lines = side_functions(&mut tape, patch.polygon())?;
        if !self.outside && !patch.is_trimmed() && !self.corners.is_empty() {
            lines.iter_mut().for_each(|line| *line = tape.max(*line, FLOOR.into()));
        }
        let (mut memo, point) = (Memo::default(), [0, 1].map(|c| tape.input(c)));
        self.coordinates
            .lines
            .as_slice()
            .iter()
            .zip(lines)
            .for_each(|(line, value)| memo.preset(line, value));
        let formula =
            self.formula.try_map(&mut |factor| tape.expression(factor, &point, &mut memo))?;

        let (points, count) = (self.rounded_points()?, if patch.is_rational() { 4 } else { 3 });
        let bracketed = |depth| {
            let mut tape = tape.clone();
            let sums = tape.combination(&formula, &points, count, depth);
            (tape, sums)
        };
        let cheapest = (1..=formula.depth().clamp(1, 6))
            .map(bracketed)
            .min_by_key(|(tape, sums)| tape.cost(sums));
        let (mut tape, sums) = cheapest.unwrap_or_else(|| bracketed(1));
        let inverse = sums.get(3).map_or(1.0.into(), |&weight| tape.power(weight, -1));
        let mut outputs = sums[..3].iter().map(|&sum| tape.product(sum, inverse)).collect_vec();
        // By u and by v of the position; by u of both of those; and by v of the second.
        for (range, input) in
            [(0..3, 0), (0..3, 1), (3..9, 0), (6..9, 1)].into_iter().take(2 * order)
        {
            let slopes = tape.derivatives(&outputs[range], input);
            outputs.extend(slopes);
        }
        outputs.insert(0, beyond);
        Ok(Program::new(tape, &outputs))
    }

    /// (wx, wy, wz, w), scaled so that the largest weight is near 1 however they were given.
    fn rounded_points(&self) -> Result<Vec<[f64; WIDTH]>> {
        let dimension = self.patch.dimension();
        let (least, greatest) =
            Number::extremes(self.patch.points().iter().map(|point| &point[dimension]));
        let largest = if greatest.plus(&least).is_negative() { least } else { greatest };
        let in_range = largest.to_f64().is_ok_and(|weight| (1e-30..1e30).contains(&weight.abs()));
        let scale = if in_range { Number::one() } else { largest.inverse()? };
        let round = |point: &Vec<Number>| {
            let scaled = point.iter().map(|x| x.times(&scale)).collect_vec();
            let [x, y, z] = doubles(&scaled[..dimension])?;
            Ok([x, y, z, scaled[dimension].to_f64()?])
        };
        self.patch.points().iter().map(round).collect()
    }

    /// Fills `results` from the `COUNT` vectors of derivatives up to `order` at each point.
    fn fill<T: Send, const COUNT: usize>(
        &self,
        order: usize,
        points: &[[f64; 2]],
        results: &mut [T],
        make: impl Fn([Vector; COUNT]) -> T + Sync,
    ) -> Result<()> {
        ensure!(
            points.len() == results.len(),
            "{} points, but room for {} results",
            points.len(),
            results.len()
        );
        let program = self.program(order)?;
        let batch = |(points, results): (&[[f64; 2]], &mut [T])| {
            let mut doubtful = Vec::new();
            program.run(
                self.lanes,
                points,
                #[inline(always)]
                |start, block| {
                    let columns: [[&[f64]; 3]; COUNT] =
                        std::array::from_fn(|k| [1, 2, 3].map(|c| block.output(3 * k + c)));
                    for (i, result) in results[start..][..block.len].iter_mut().enumerate() {
                        *result = make(columns.map(|[x, y, z]| [x[i], y[i], z[i]]));
                    }
                    let points = &points[start..][..block.len];
                    if !self.is_plain::<COUNT>(order, block, points) {
                        let is_doubtful = |&i: &usize| {
                            !self.is_inside(block.output(0)[i])
                                || columns.iter().flatten().any(|column| !column[i].is_finite())
                                || self.corner_near(points[i], order).is_some()
                        };
                        doubtful.extend(
                            (0..block.len)
                                .filter(is_doubtful)
                                .map(|i| (start + i, block.output(0)[i])),
                        );
                    }
                },
            );
            for (position, beyond) in doubtful {
                let vectors = self.exactly(points[position], beyond, order)?;
                results[position] = make(std::array::from_fn(|k| vectors[k]));
            }
            Ok(())
        };
        if points.len() <= BATCH {
            return batch((points, results));
        }
        // The first failure in the points' order, whichever thread finds it.
        points
            .par_chunks(BATCH)
            .zip(results.par_chunks_mut(BATCH))
            .map(batch)
            .find_first(Result::is_err)
            .unwrap_or(Ok(()))
    }

    #[inline(always)]
    fn is_inside(&self, beyond: f64) -> bool {
        self.outside | (beyond <= ON_BOUNDARY)
    }

    /// Whether a whole block is inside, finite and away from singular corners. It has no branch
    /// for each point, so that it runs in SIMD lanes too.
    #[inline(always)]
    fn is_plain<const COUNT: usize>(
        &self,
        order: usize,
        block: &Block,
        points: &[[f64; 2]],
    ) -> bool {
        let mut plain =
            block.output(0).iter().fold(true, |plain, &beyond| plain & self.is_inside(beyond));
        for output in 1..=3 * COUNT {
            plain &= block.output(output).iter().fold(true, |plain, x| plain & x.is_finite());
        }
        // A point is near a corner only if it is near the boundary.
        let radius = self.exact_within[order];
        let off_boundary = self.corners.is_empty()
            || block.output(0).iter().fold(true, |off, beyond| off & (beyond.abs() > radius));
        plain
            && (off_boundary
                || points.iter().all(|&point| self.corner_near(point, order).is_none()))
    }

    /// The singular corner that a point is too near to for doubles, and how near.
    fn corner_near(&self, [u, v]: [f64; 2], order: usize) -> Option<(&SingularCorner, f64)> {
        let distance = |corner: &SingularCorner| {
            corner
                .lines
                .iter()
                .fold(0.0, |most: f64, [c, du, dv]| most.max((c + du * u + dv * v).abs()))
        };
        self.corners
            .iter()
            .map(|corner| (corner, distance(corner)))
            .find(|&(_, distance)| distance <= self.exact_within[order])
    }

    /// The derivatives at a point where doubles fail, from the exact back end.
    fn exactly(&self, point: [f64; 2], beyond: f64, order: usize) -> Result<Vec<Vector>> {
        let [u, v] = point;
        ensure!(u.is_finite() && v.is_finite(), "the point ({u}, {v}) is not finite");
        if !self.is_inside(beyond) {
            return Err(invalid!(
                "the point ({u}, {v}) lies outside the domain; --outside extrapolates"
            ));
        }
        let rounded = |vectors: Vec<Vec<Number>>| {
            vectors.iter().map(|vector| doubles(vector)).collect::<Result<Vec<_>>>()
        };
        let Some((corner @ SingularCorner { vertex: Some(vertex), .. }, _)) =
            self.corner_near(point, order).filter(|&(_, distance)| distance <= ON_BOUNDARY)
        else {
            return rounded(
                self.patch.derivatives(&[Number::from_f64(u)?, Number::from_f64(v)?], order)?,
            );
        };
        let count = (order + 1) * (order + 2) / 2;
        match corner.jet.get() {
            Some(jet) if jet.len() >= count => Ok(jet.clone()),
            _ => rounded(self.patch.derivatives(vertex, order)?).inspect(|jet| {
                if order > 0 {
                    corner.jet.get_or_init(|| jet.clone());
                }
            }),
        }
    }

    /// Writes the position at each point (u, v) into `results`, with no allocation for each point.
    /// Fails on the first point that is outside the domain, or where the surface has no value.
    pub fn positions(&self, points: &[[f64; 2]], results: &mut [[f64; 3]]) -> Result<()> {
        self.fill(0, points, results, |[position]| position)
    }

    /// Writes the position and the first derivatives at each point; see [`Self::positions`].
    pub fn tangents(&self, points: &[[f64; 2]], results: &mut [Tangents]) -> Result<()> {
        self.fill(1, points, results, |[position, du, dv]| Tangents { position, du, dv })
    }

    /// Writes the derivatives up to the second order at each point; see [`Self::positions`].
    /// Fails at a corner where the second ones depend on the direction of approach.
    pub fn jets(&self, points: &[[f64; 2]], results: &mut [Jet]) -> Result<()> {
        self.fill(2, points, results, |[position, du, dv, duu, duv, dvv]| Jet {
            tangents: Tangents { position, du, dv },
            duu,
            duv,
            dvv,
        })
    }

    /// Returns the position at one point.
    pub fn position(&self, point: [f64; 2]) -> Result<[f64; 3]> {
        let mut result = [[0.0; 3]];
        self.positions(&[point], &mut result).map(|()| result[0])
    }

    /// Returns the derivatives up to the second order at one point.
    pub fn jet(&self, point: [f64; 2]) -> Result<Jet> {
        let mut result = [Jet::default()];
        self.jets(&[point], &mut result).map(|()| result[0])
    }
}

impl std::fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Evaluator").field("scheme", self.patch.scheme()).finish_non_exhaustive()
    }
}
