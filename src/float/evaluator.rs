//! A patch, prepared for evaluation at many points.

use std::sync::Arc;

use pulp::Arch;

use super::form::{Form, ON_BOUNDARY, SingularCorner, rounded_points};
use super::program::{Block, Program};
use super::tape::Tape;
use super::{Jet, Tangents};
use crate::cancel::host::long_step;
use crate::error::ensure;
use crate::expr::{Expr, Memo};
use crate::number::Number;
use crate::number::linear::doubles;
use crate::patch::Patch;
use crate::surface::Surface;
use crate::vector::Vector;
use crate::{Result, parallel};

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
    form: Arc<Form>,
    /// The control points, if the form is that of a whole kind.
    parameters: Vec<f64>,
    outside: bool,
    lanes: Arch,
}

/// A formula's values at some points, in plain doubles so that they are the same on every machine.
pub(crate) fn sample(formula: &Expr, points: &[[f64; 2]]) -> Result<Vec<f64>> {
    let mut tape = Tape::default();
    let variables = [0, 1].map(|c| tape.input(c));
    let value = tape.expression(formula, &variables, &mut Memo::default())?;
    let mut values = Vec::new();
    Program::new(tape, &[value])
        .run(Arch::Scalar, &[], points, |_, block| values.extend(block.output(0)));
    Ok(values)
}

impl Evaluator {
    /// Prepares a patch. Fails on more than three coordinates, and on numbers past a double's range.
    pub fn new(patch: &Patch) -> Result<Self> {
        Self::of(patch, Form::new(patch)?.into(), Vec::new())
    }

    /// An evaluator for each patch of a surface. Those of a common kind share their programs.
    pub(crate) fn all(surface: &Surface) -> Result<Vec<Self>> {
        let prepare = |(patch, form): (&Patch, Option<Arc<Form>>)| match form {
            Some(form) => Self::of(patch, form, rounded_points(patch)?.into_flattened()),
            None => Self::new(patch),
        };
        parallel::try_map(surface.patches().iter().zip(surface.shared(Form::of_kind)?), prepare)
    }

    fn of(patch: &Patch, form: Arc<Form>, parameters: Vec<f64>) -> Result<Self> {
        form.program(0, false)?;
        Ok(Self { patch: patch.clone(), form, parameters, outside: false, lanes: Arch::new() })
    }

    pub(crate) fn patch(&self) -> &Patch {
        &self.patch
    }

    /// Returns this evaluator, accepting points outside the domain too.
    pub fn allow_outside(self) -> Self {
        Self { outside: true, ..self }
    }

    /// Returns this evaluator without SIMD or fused multiply-adds. It is slower, but gives the
    /// same bits on every machine.
    pub fn portable(self) -> Self {
        Self { lanes: Arch::Scalar, ..self }
    }

    /// Fills `results` from the `COUNT` vectors of derivatives up to `order` at each point.
    fn fill<T: Send, const COUNT: usize>(
        &self,
        order: usize,
        points: &[[f64; 2]],
        results: &mut [T],
        make: impl Fn([Vector; COUNT]) -> T + Sync,
    ) -> Result<()> {
        let (count, room) = (points.len(), results.len());
        ensure!(count == room, "{count} points, but room for {room} results");
        let program = self.form.program(order, self.outside)?;
        let batch = |(points, results): (&[[f64; 2]], &mut [T])| {
            let mut doubtful = Vec::new();
            program.run(
                self.lanes,
                &self.parameters,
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
                                || self.form.corner_near(points[i], order).is_some()
                        };
                        let found = (0..block.len).filter(is_doubtful);
                        doubtful.extend(found.map(|i| (start + i, block.output(0)[i])));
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
        parallel::try_map(points.chunks(BATCH).zip(results.chunks_mut(BATCH)), batch).map(drop)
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
        let radius = self.form.exact_within[order];
        let off_boundary = self.form.corners.is_empty()
            || block.output(0).iter().fold(true, |off, beyond| off & (beyond.abs() > radius));
        plain
            && (off_boundary
                || points.iter().all(|&point| self.form.corner_near(point, order).is_none()))
    }

    /// The derivatives at a point where doubles fail, from the exact back end.
    fn exactly(&self, point: [f64; 2], beyond: f64, order: usize) -> Result<Vec<Vector>> {
        let [u, v] = point;
        ensure!(u.is_finite() && v.is_finite(), "the point ({u}, {v}) is not finite");
        let is_inside = self.is_inside(beyond);
        ensure!(is_inside, "the point ({u}, {v}) lies outside the domain; ‹outside› extrapolates");
        let rounded = |point: &[Number; 2]| {
            long_step()?;
            let derivatives = self.patch.derivatives_to(point, order, 80)?;
            derivatives.iter().map(|own| doubles(own)).collect::<Result<Vec<_>>>()
        };
        let Some((corner @ SingularCorner { vertex: Some(vertex), .. }, _)) =
            self.form.corner_near(point, order).filter(|&(_, distance)| distance <= ON_BOUNDARY)
        else {
            return rounded(&[Number::from_f64(u)?, Number::from_f64(v)?]);
        };
        let count = (order + 1) * (order + 2) / 2;
        match corner.jet.get() {
            Some(jet) if jet.len() >= count => Ok(jet.clone()),
            _ => rounded(vertex).inspect(|jet| {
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

    /// [`Self::positions`] in a new list.
    pub(super) fn positions_at(&self, points: &[[f64; 2]]) -> Result<Vec<Vector>> {
        let mut positions = vec![[0.0; 3]; points.len()];
        self.positions(points, &mut positions).map(|()| positions)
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
