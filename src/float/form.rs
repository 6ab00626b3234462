//! A patch's formula, compiled for doubles.

use std::sync::OnceLock;

use itertools::Itertools;

use super::program::Program;
use super::tape::{Points, Tape, Value, WIDTH};
use crate::Result;
use crate::cancel::host::long_step;
use crate::domain::{Coordinates, Point, Polygon, between};
use crate::error::ensure;
use crate::expr::{Combination, Memo};
use crate::number::Number;
use crate::number::linear::doubles;
use crate::patch::Patch;
use crate::prove::keep_their_signs;
use crate::scheme::{Divisors, Net};
use crate::vector::Vector;

/// A side function above minus this counts as inside, so that a rounded boundary point does.
pub(super) const ON_BOUNDARY: f64 = 1e-12;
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

/// What is prepared for a patch, or for all of one kind.
pub(super) struct Form {
    pub patch: Patch,
    coordinates: Coordinates,
    pub formula: Combination,
    /// Whether the control points are the programs' parameters.
    is_open: bool,
    /// For the position, and for derivatives up to the first and the second order; then the same
    /// for points that may lie outside the domain.
    programs: [[OnceLock<Program>; 3]; 2],
    pub corners: Vec<SingularCorner>,
    pub exact_within: [f64; 3],
}

/// A vertex, or a whole side, where the patch's formula is 0/0.
pub(super) struct SingularCorner {
    /// None for a side.
    pub vertex: Option<Point>,
    /// The functions of the sides that it lies on, as the coefficients of 1, u and v.
    pub lines: [[f64; 3]; 2],
    /// The limits there, as far as they exist.
    pub jet: OnceLock<Vec<Vector>>,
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

/// (wx, wy, wz, w), scaled so that the largest weight is near 1 however they were given.
pub(super) fn rounded_points(patch: &Patch) -> Result<Vec<[f64; WIDTH]>> {
    let dimension = patch.dimension();
    let (least, greatest) = Number::extremes(patch.points().iter().map(|point| &point[dimension]));
    let largest = if greatest.plus(&least).is_negative() { least } else { greatest };
    let in_range = largest.to_f64().is_ok_and(|weight| (1e-30..1e30).contains(&weight.abs()));
    let scale = if in_range { Number::one() } else { largest.inverse()? };
    let round = |point: &Vec<Number>| {
        let scaled = point.iter().map(|x| x.times(&scale)).collect_vec();
        let [x, y, z] = doubles(&scaled[..dimension])?;
        Ok([x, y, z, scaled[dimension].to_f64()?])
    };
    patch.points().iter().map(round).collect()
}

impl Form {
    pub(super) fn new(patch: &Patch) -> Result<Self> {
        let count = patch.dimension();
        ensure!(count <= 3, "doubles are for up to 3 coordinates, not {count}; evaluate exactly");
        let (scheme, domain) = (patch.scheme(), patch.domain());
        let by_weights = patch.points().iter().any(|point| !point[count].is_positive());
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
        let inner =
            |i: isize| between(domain.vertex(i - 1), domain.vertex(i), &Number::ratio(3, 7));
        let on_side = |&i: &isize| is_typed && divisors.vanish_at(&inner(i));
        let on_sides = domain.indices().filter(on_side).map(|i| place(None, [i, i]));
        let corners: Vec<_> = at_vertices.chain(on_sides).collect::<Result<_>>()?;
        let cancels = is_typed && !corners.is_empty() && !keep_their_signs(domain, &divisors.all);
        let exact_within = match scheme.net() {
            Net::Cut => EXACT_WITHIN_OF_CUTS,
            _ if by_weights || cancels => EXACT_WITHIN_FOR_WEIGHTS,
            _ => EXACT_WITHIN,
        };
        let (patch, programs) = (patch.clone(), Default::default());
        Ok(Self { patch, coordinates, formula, is_open: false, programs, corners, exact_within })
    }

    /// The form of all nets with unit weights, unless there are limits at corners to keep for each.
    pub(super) fn of_kind(patch: &Patch) -> Result<Option<Self>> {
        let form = Self::new(patch)?;
        Ok(form.corners.is_empty().then_some(Self { is_open: true, ..form }))
    }

    pub(super) fn program(&self, order: usize, outside: bool) -> Result<&Program> {
        let known = &self.programs[usize::from(outside)][order];
        match known.get() {
            Some(program) => Ok(program),
            None => self.compile(order, outside).map(|program| known.get_or_init(|| program)),
        }
    }

    /// How far outside the domain a point is, in side functions.
    pub(super) fn beyond(&self, tape: &mut Tape) -> Result<Value> {
        let beyond = side_functions(tape, self.patch.domain())?.into_iter().map(|x| x.times(-1.0));
        Ok(beyond.reduce(|a, b| tape.max(a, b)).unwrap_or(0.0.into()))
    }

    /// The values of the formula's side functions, which may be kept above [`FLOOR`].
    pub(super) fn side_values(&self, tape: &mut Tape, is_floored: bool) -> Result<Memo<Value>> {
        let mut memo = Memo::default();
        for (line, value) in
            self.coordinates.lines.iter().zip(side_functions(tape, self.patch.polygon())?)
        {
            memo.preset(line, if is_floored { tape.max(value, FLOOR.into()) } else { value });
        }
        Ok(memo)
    }

    /// Whether the position, too, cancels near a singular corner.
    pub(super) fn cancels(&self) -> bool {
        self.exact_within == EXACT_WITHIN_FOR_WEIGHTS
    }

    /// The singular corner that a point is too near to for doubles, and how near.
    pub(super) fn corner_near(
        &self,
        [u, v]: [f64; 2],
        order: usize,
    ) -> Option<(&SingularCorner, f64)> {
        let distance = |corner: &SingularCorner| {
            let values = corner.lines.iter().map(|[c, du, dv]| (c + du * u + dv * v).abs());
            values.fold(0.0, f64::max)
        };
        let mut corners = self.corners.iter().map(|corner| (corner, distance(corner)));
        corners.find(|&(_, distance)| distance <= self.exact_within[order])
    }

    /// The program whose outputs are how far outside the domain a point is, then x, y, z of the
    /// position and of each derivative up to `order`.
    fn compile(&self, order: usize, outside: bool) -> Result<Program> {
        long_step()?;
        let (patch, mut tape) = (&self.patch, Tape::default());
        let beyond = self.beyond(&mut tape)?;
        let is_floored = !outside && !patch.is_trimmed() && !self.corners.is_empty();
        let (mut memo, point) =
            (self.side_values(&mut tape, is_floored)?, [0, 1].map(|c| tape.input(c)));
        let formula =
            self.formula.try_map(&mut |factor| tape.expression(factor, &point, &mut memo))?;

        let (net, count) = (rounded_points(patch)?, if patch.is_rational() { 4 } else { 3 });
        let points = if self.is_open { Points::Open } else { Points::Known(&net) };
        let bracketed = |depth| {
            let mut tape = tape.clone();
            let sums = tape.combination(&formula, points, count, depth);
            (tape, sums)
        };
        let cheapest = (1..=formula.depth().clamp(1, 6))
            .map(bracketed)
            .min_by_key(|(tape, sums)| tape.cost(sums));
        let (mut tape, sums) = cheapest.unwrap_or_else(|| bracketed(1));
        let inverse = sums.get(3).map_or(1.0.into(), |&weight| tape.power(weight, -1));
        let mut outputs = sums[..3].iter().map(|&sum| tape.product(sum, inverse)).collect_vec();
        // By u and by v of the position; by u of both of those; and by v of the second.
        let steps = [(0..3, 0), (0..3, 1), (3..9, 0), (6..9, 1)];
        for (range, input) in steps.into_iter().take(2 * order) {
            let slopes = tape.derivatives(&outputs[range], input);
            outputs.extend(slopes);
        }
        outputs.insert(0, beyond);
        Ok(Program::new(tape, &outputs))
    }
}
