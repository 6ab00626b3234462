//! Running a tape on blocks of points, in the widest SIMD lanes that the processor has.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

use super::tape::{Slot, Step, Tape, Value, WIDTH};
use crate::cancel::checkpoint;

/// Vectors in a register. Each step does this many at once, which hides the cost of choosing it.
const VECTORS: usize = 8;

/// A tape's needed steps, whose values share a few registers so that they stay in the cache.
pub(super) struct Program {
    /// Steps whose operands are registers, each with the registers of its results.
    steps: Vec<(Step, [usize; WIDTH])>,
    outputs: Vec<usize>,
    registers: usize,
}

/// The outputs for one block of points.
pub(super) struct Block<'a> {
    memory: &'a [f64],
    outputs: &'a [usize],
    stride: usize,
    /// How many points it has.
    pub len: usize,
}

impl Block<'_> {
    /// One output, for each point.
    #[inline(always)]
    pub(super) fn output(&self, index: usize) -> &[f64] {
        &self.memory[self.outputs[index] * self.stride..][..self.len]
    }
}

/// The steps that `outputs` need, each just before its first use, which keeps few values alive.
pub(super) fn on_demand(steps: Vec<Step>, outputs: &[Slot]) -> Vec<(Slot, Step)> {
    let (mut waiting, mut ordered): (Vec<_>, _) =
        (steps.into_iter().map(Some).collect(), Vec::new());
    let mut pending: Vec<_> = outputs.iter().rev().map(|&slot| (slot, None)).collect();
    while let Some((slot, ready)) = pending.pop() {
        if let Some(step) = ready {
            ordered.extend((!matches!(step, Step::Part(_))).then_some((slot, step)));
        } else if let Some(mut step) = waiting[slot].take() {
            let mut operands = Vec::new();
            step.for_each_operand(|operand| operands.push((*operand, None)));
            pending.push((slot, Some(step)));
            pending.extend(operands.into_iter().rev());
        }
    }
    ordered
}

/// Moves a product that is used once into the product that uses it, since loads and stores cost
/// more here than arithmetic.
fn fused(mut steps: Vec<(Slot, Step)>, outputs: &[Slot], slots: usize) -> Vec<(Slot, Step)> {
    let (mut uses, mut held) = (vec![0; slots], vec![None; slots]);
    outputs.iter().for_each(|&slot| uses[slot] += 2);
    for (_, step) in &mut steps {
        step.for_each_operand(|operand| uses[*operand] += 1);
    }
    let mut is_moved = vec![false; slots];
    for (slot, step) in &mut steps {
        let Step::Product(a, b) = *step else { continue };
        match [(a, b), (b, a)].into_iter().find_map(|(inner, c)| Some((inner, held[inner]?, c))) {
            Some((inner, (a, b), c)) => (*step, is_moved[inner]) = (Step::Triple(a, b, c), true),
            None => held[*slot] = (uses[*slot] == 1).then_some((a, b)),
        }
    }
    steps.retain(|(slot, _)| !is_moved[*slot]);
    steps
}

impl Program {
    pub(super) fn new(mut tape: Tape, outputs: &[Value]) -> Self {
        let outputs: Vec<Slot> = outputs.iter().map(|&value| tape.slot(value)).collect();
        let slots = tape.steps.len();
        let mut steps = fused(on_demand(tape.steps, &outputs), &outputs, slots);
        let mut last_use = vec![0; slots];
        steps
            .iter_mut()
            .for_each(|(slot, step)| step.for_each_operand(|operand| last_use[*operand] = *slot));
        outputs.iter().for_each(|&slot| last_use[slot] = usize::MAX);

        let (mut register_of, mut free, mut registers) = (vec![0; slots], Vec::new(), 0);
        let assign = |(slot, mut step): (Slot, Step)| {
            // A step reads each vector before it writes it, so it may reuse its operands' registers.
            step.for_each_operand(|operand| {
                if last_use[*operand] == slot {
                    free.push(register_of[*operand]);
                    last_use[*operand] = 0;
                }
                *operand = register_of[*operand];
            });
            let (count, mut results) =
                (if let Step::Linear { count, .. } = step { count } else { 1 }, [0; WIDTH]);
            for (part, result) in results[..count].iter_mut().enumerate() {
                *result = free.pop().unwrap_or(registers);
                registers = registers.max(*result + 1);
                register_of[slot + part] = *result;
            }
            free.extend(
                (0..count).filter(|part| last_use[slot + part] == 0).map(|part| results[part]),
            );
            (step, results)
        };
        let steps = steps.into_iter().map(assign).collect();
        Self { steps, outputs: outputs.iter().map(|&slot| register_of[slot]).collect(), registers }
    }

    /// Computes the outputs at `points`, and hands them to `visit` a block at a time with the
    /// position of the block's first point. It allocates once.
    pub(super) fn run(
        &self,
        lanes: Arch,
        parameters: &[f64],
        points: &[[f64; 2]],
        visit: impl FnMut(usize, &Block),
    ) {
        checkpoint();
        lanes.dispatch(Run { program: self, parameters, points, visit });
    }
}

struct Run<'a, Visit> {
    program: &'a Program,
    parameters: &'a [f64],
    points: &'a [[f64; 2]],
    visit: Visit,
}

type Register<S> = [<S as Simd>::f64s; VECTORS];

impl<Visit: FnMut(usize, &Block)> WithSimd for Run<'_, Visit> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let stride = VECTORS * S::F64_LANES;
        // A vector that straddles two cache lines loads at half the speed.
        let mut memory = vec![0.0_f64; self.program.registers * stride + 8];
        let start = memory.as_ptr().align_offset(64).min(8);
        let registers: &mut [Register<S>] =
            cast_slice_mut(&mut memory[start..][..self.program.registers * stride]);
        for (index, points) in self.points.chunks(stride).enumerate() {
            for (step, results) in &self.program.steps {
                perform(simd, step, results, registers, self.parameters, points);
            }
            (self.visit)(
                index * stride,
                &Block {
                    memory: cast_slice(registers),
                    outputs: &self.program.outputs,
                    stride,
                    len: points.len(),
                },
            );
        }
    }
}

// No closures below: they would not inherit the processor features that the lanes need.
#[inline(always)]
fn perform<S: Simd>(
    simd: S,
    step: &Step,
    results: &[usize; WIDTH],
    registers: &mut [Register<S>],
    parameters: &[f64],
    points: &[[f64; 2]],
) {
    let mut result = [simd.splat_f64s(0.0); VECTORS];
    match step {
        Step::Input(index) => {
            // Spare lanes repeat a real point, so that they meet nothing slow.
            let lanes: &mut [f64] = cast_slice_mut(&mut registers[results[0]]);
            lanes[points.len()..].fill(points[0][*index]);
            for (lane, point) in lanes.iter_mut().zip(points) {
                *lane = point[*index & 1];
            }
            return;
        }
        Step::Parameter(index) => result = [simd.splat_f64s(parameters[*index]); VECTORS],
        Step::Product(a, b) => {
            for ((r, x), y) in result.iter_mut().zip(&registers[*a]).zip(&registers[*b]) {
                *r = simd.mul_f64s(*x, *y);
            }
        }
        Step::Triple(a, b, c) => {
            let (x, y, z) = (&registers[*a], &registers[*b], &registers[*c]);
            for (i, r) in result.iter_mut().enumerate() {
                *r = simd.mul_f64s(simd.mul_f64s(x[i], y[i]), z[i]);
            }
        }
        Step::Max(a, b) => {
            for ((r, x), y) in result.iter_mut().zip(&registers[*a]).zip(&registers[*b]) {
                *r = simd.max_f64s(*x, *y);
            }
        }
        Step::Reciprocal(a) => {
            for (r, x) in result.iter_mut().zip(&registers[*a]) {
                *r = simd.div_f64s(simd.splat_f64s(1.0), *x);
            }
        }
        Step::Root(a) => {
            for (r, x) in result.iter_mut().zip(&registers[*a]) {
                *r = simd.sqrt_f64s(*x);
            }
        }
        Step::Magnitude(a) => {
            for (r, x) in result.iter_mut().zip(&registers[*a]) {
                *r = simd.abs_f64s(*x);
            }
        }
        Step::Inner(terms) => {
            for &(a, b, factor) in terms {
                let factor = simd.splat_f64s(factor);
                for ((r, x), y) in result.iter_mut().zip(&registers[a]).zip(&registers[b]) {
                    *r = simd.mul_add_e_f64s(simd.mul_f64s(factor, *x), *y, *r);
                }
            }
        }
        Step::Linear { count, constant, terms } => {
            // As many running sums as the processor has registers for.
            return match (count, S::REGISTER_COUNT >= 32) {
                (1, _) => linear::<S, 1, VECTORS>(simd, constant, terms, results, registers),
                (3, true) => linear::<S, 3, VECTORS>(simd, constant, terms, results, registers),
                (3, false) => linear::<S, 3, 4>(simd, constant, terms, results, registers),
                (_, true) => linear::<S, WIDTH, 4>(simd, constant, terms, results, registers),
                (_, false) => linear::<S, WIDTH, 2>(simd, constant, terms, results, registers),
            };
        }
        Step::Part(_) => return,
    }
    registers[results[0]] = result;
}

/// `COUNT` coordinates of a sum of points, for `RUN` vectors at a time.
#[inline(always)]
fn linear<S: Simd, const COUNT: usize, const RUN: usize>(
    simd: S,
    constant: &[f64; WIDTH],
    terms: &[(Slot, [f64; WIDTH])],
    results: &[usize; WIDTH],
    registers: &mut [Register<S>],
) {
    for run in 0..VECTORS / RUN {
        let mut sums = [[simd.splat_f64s(0.0); RUN]; COUNT];
        for (sum, &constant) in sums.iter_mut().zip(constant) {
            *sum = [simd.splat_f64s(constant); RUN];
        }
        for (register, point) in terms {
            let values = &registers[*register][run * RUN..][..RUN];
            for (sum, &coordinate) in sums.iter_mut().zip(point) {
                let coordinate = simd.splat_f64s(coordinate);
                for (s, value) in sum.iter_mut().zip(values) {
                    *s = simd.mul_add_e_f64s(coordinate, *value, *s);
                }
            }
        }
        for (sum, &result) in sums.iter().zip(results) {
            registers[result][run * RUN..][..RUN].copy_from_slice(sum);
        }
    }
}
