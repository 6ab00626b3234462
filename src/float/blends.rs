//! A scheme's blending functions and their derivatives in doubles.

use std::sync::OnceLock;

use itertools::Itertools;
use pulp::Arch;

use super::form::{Form, ON_BOUNDARY};
use super::program::Program;
use super::tape::{Tape, Value};
use crate::domain::{Polygon, between};
use crate::error::ensure;
use crate::expr::{Expr, Intervals, Memo};
use crate::number::Number;
use crate::patch::{Patch, with_derivatives};
use crate::scheme::Scheme;
use crate::{Error, Result, parallel};

/// Points that one thread takes at a time.
const BATCH: usize = 1024;
/// A point on a 0/0 corner is moved by 2 to this power of the way to the centre.
const STEP: isize = -80;
/// The bits after the point with which values are enclosed where doubles cancel, in turn.
const BITS: [usize; 3] = [320, 1280, 5120];

/// The blending functions of a scheme at batches of points, for quadrature and fitting.
///
/// ```
/// use polypatch::{Family, Polygon, Scheme, float::Blends};
/// let blends = Blends::new(&Scheme::new(Family::Gregory, 5, 3), &Polygon::inscribed(5)?)?;
/// let values = blends.values(&[[0.5, 0.4]], 1)?;
/// let [position, by_u, by_v] = [0, 1, 2].map(|k| values[20 * k..][..20].iter().sum::<f64>());
/// assert!((position - 1.0).abs() < 1e-15 && by_u.abs() + by_v.abs() < 1e-14);
/// # Ok::<(), polypatch::Error>(())
/// ```
pub struct Blends {
    pub(super) form: Form,
    functions: Vec<Expr>,
    /// By the order of the derivatives.
    programs: [OnceLock<Program>; 4],
    formulas: [OnceLock<Vec<Expr>>; 4],
    outside: bool,
    lanes: Arch,
}

/// The number of derivatives up to an order, with the value itself.
pub(crate) fn jet_length(order: usize) -> usize {
    (order + 1) * (order + 2) / 2
}

impl Blends {
    /// Prepares a scheme's functions on a polygon, in the order of [`Scheme::labels`].
    pub fn new(scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        let net = vec![vec![Number::zero()]; scheme.labels()?.len()];
        Self::of(&Patch::new(scheme.clone(), polygon.clone(), &net)?)
    }

    /// The factors of a patch's weighted points in its surface.
    pub(crate) fn of(patch: &Patch) -> Result<Self> {
        let form = Form::new(patch)?;
        let mut functions = form.formula.blends(patch.points().len());
        if patch.is_rational() {
            let terms = functions
                .iter()
                .zip(patch.points())
                .map(|(own, point)| own * &point[patch.dimension()]);
            let inverse = terms.sum::<Expr>().pow(-1);
            functions.iter_mut().for_each(|own| *own = &*own * &inverse);
        }
        let (programs, formulas) = Default::default();
        Ok(Self { form, functions, programs, formulas, outside: false, lanes: Arch::new() })
    }

    /// Returns these functions, accepting points outside the polygon too.
    pub fn allow_outside(self) -> Self {
        Self { outside: true, ..self }
    }

    /// Returns these functions as [`Evaluator::portable`](super::Evaluator::portable) would.
    pub fn portable(self) -> Self {
        Self { lanes: Arch::Scalar, ..self }
    }

    /// Returns the number of functions.
    pub fn count(&self) -> usize {
        self.functions.len()
    }

    /// All functions on a tape whose inputs are u and v, then all their derivatives by u, by v, by uu, and so on.
    pub(super) fn record(&self, tape: &mut Tape, order: usize) -> Result<Vec<Value>> {
        let (mut memo, point): (Memo<_>, _) =
            (self.form.side_values(tape, false)?, [0, 1].map(|c| tape.input(c)));
        let mut last: Vec<_> = self
            .functions
            .iter()
            .map(|own| tape.expression(own, &point, &mut memo))
            .try_collect()?;
        let mut all = last.clone();
        for _ in 0..order {
            let by_v = tape.derivatives(&last[last.len() - self.count()..], 1);
            last = [tape.derivatives(&last, 0), by_v].concat();
            all.extend(&last);
        }
        Ok(all)
    }

    /// Its first output is how far outside the polygon a point is.
    fn program(&self, order: usize) -> Result<&Program> {
        if let Some(known) = self.programs[order].get() {
            return Ok(known);
        }
        let mut tape = Tape::default();
        let outputs = [vec![self.form.beyond(&mut tape)?], self.record(&mut tape, order)?].concat();
        Ok(self.programs[order].get_or_init(|| Program::new(tape, &outputs)))
    }

    /// Writes the values in plain doubles, and returns how far outside the polygon each point is.
    fn write(&self, program: &Program, points: &[[f64; 2]], values: &mut [f64]) -> Vec<f64> {
        let (width, mut beyond) = (values.len() / points.len().max(1), Vec::new());
        program.run(self.lanes, &[], points, |start, block| {
            beyond.extend(block.output(0));
            let rows = &mut values[start * width..][..block.len * width];
            for output in 0..width {
                rows[output..]
                    .iter_mut()
                    .step_by(width)
                    .zip(block.output(1 + output))
                    .for_each(|(place, value)| *place = *value);
            }
        });
        beyond
    }

    /// [`Self::values`] up to the third order, at points that are known to be well inside.
    pub(crate) fn inner_values(&self, points: &[[f64; 2]], order: usize) -> Result<Vec<f64>> {
        let mut values = vec![0.0; points.len() * jet_length(order) * self.count()];
        self.write(self.program(order)?, points, &mut values);
        Ok(values)
    }

    /// The values at one point from enclosures, whose digits do not run out near a 0/0 corner.
    fn enclosed(&self, [u, v]: [f64; 2], order: usize) -> Result<Vec<f64>> {
        let polygon = self.form.patch.polygon();
        let given = [Number::from_f64(u)?, Number::from_f64(v)?];
        let place = match self
            .form
            .corner_near([u, v], order)
            .filter(|&(_, distance)| distance <= ON_BOUNDARY)
        {
            Some((corner, _)) => between(
                corner.vertex.as_ref().unwrap_or(&given),
                &polygon.centre(),
                &Number::power_of_two(STEP),
            ),
            None => given,
        };
        let formulas =
            self.formulas[order].get_or_init(|| with_derivatives(self.functions.clone(), order));
        let attempt = |bits: usize| {
            let mut intervals = Intervals::at(bits, &place);
            let value =
                |own: &Expr| {
                    let [low, high] =
                        intervals.ends(own)?.map(|end| end.to_f64().unwrap_or(f64::NAN));
                    // What is far below the last place of the other values is 0.
                    (high - low <= 1e-20_f64.max(1e-15 * low.abs()))
                        .then_some(if low.abs() < 1e-20 { 0.0 } else { low })
                };
            formulas.iter().map(value).collect()
        };
        BITS.into_iter().find_map(attempt).ok_or_else(|| {
            Error::Undefined(format!("a blending function has no value at ({u}, {v})"))
        })
    }

    /// Returns for each point all functions' values, then all their derivatives by u, by v, by uu, by uv
    /// and by vv, up to an `order` of 0, 1 or 2. Fails on the first point that is outside the polygon, or at a pole.
    ///
    /// At a corner where the formula is 0/0, they are the limits on the way from the polygon's centre.
    pub fn values(&self, points: &[[f64; 2]], order: usize) -> Result<Vec<f64>> {
        ensure!(order <= 2, "the order of derivatives is 0, 1 or 2, not {order}");
        let (width, program) = (jet_length(order) * self.count(), self.program(order)?);
        crate::limits::check(
            "the size of the array in MB",
            points.len().saturating_mul(width) / 125_000,
            crate::limits::RESULT_MEGABYTES,
        )?;
        let batch = |(points, values): (&[[f64; 2]], &mut [f64])| {
            let beyond = self.write(program, points, values);
            for (&[u, v], row, beyond) in itertools::izip!(points, values.chunks_mut(width), beyond)
            {
                ensure!(u.is_finite() && v.is_finite(), "the point ({u}, {v}) is not finite");
                ensure!(
                    self.outside || beyond <= ON_BOUNDARY,
                    "the point ({u}, {v}) lies outside the domain; ‹outside› extrapolates"
                );
                let is_near = beyond.abs() <= self.form.exact_within[order]
                    && self.form.corner_near([u, v], order).is_some();
                if is_near || !row.iter().fold(true, |all, x| all & x.is_finite()) {
                    row.copy_from_slice(&self.enclosed([u, v], order)?);
                }
            }
            Ok(())
        };
        let mut values = vec![0.0; points.len() * width];
        parallel::try_map(points.chunks(BATCH).zip(values.chunks_mut(BATCH * width)), batch)?;
        Ok(values)
    }
}

impl std::fmt::Debug for Blends {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Blends").field("scheme", self.form.patch.scheme()).finish_non_exhaustive()
    }
}
