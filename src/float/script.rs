//! The steps behind some outputs of a tape, and what single precision makes of them.

use std::collections::HashMap;

use itertools::Itertools;

use super::program::on_demand;
use super::tape::{Slot, Step, Tape, Value};

/// Steps in the order of their use. They are those of scalar formulas in u and v.
pub(super) struct Script {
    pub steps: Vec<(Slot, Step)>,
    pub outputs: Vec<Slot>,
}

/// The constant and the terms of a sum, as factors and the values that they multiply.
fn terms(step: &Step, values: &HashMap<Slot, f64>) -> Vec<[f64; 2]> {
    match step {
        Step::Inner(terms) => {
            terms.iter().map(|(a, b, factor)| [*factor, values[a] * values[b]]).collect()
        }
        Step::Linear { constant, terms, .. } => terms
            .iter()
            .map(|(a, factors)| [factors[0], values[a]])
            .chain([[constant[0], 1.0]])
            .collect(),
        _ => Vec::new(),
    }
}

impl Script {
    pub(super) fn new(mut tape: Tape, outputs: &[Value]) -> Self {
        let outputs = outputs.iter().map(|&value| tape.slot(value)).collect_vec();
        Self { steps: on_demand(tape.steps, &outputs), outputs }
    }

    fn values(&self, place: [f64; 2], round: fn(f64) -> f64) -> HashMap<Slot, f64> {
        let mut values = HashMap::<Slot, f64>::new();
        for (slot, step) in &self.steps {
            let value = match step {
                Step::Input(c) => place[*c],
                Step::Product(a, b) => values[a] * values[b],
                Step::Reciprocal(a) => values[a].recip(),
                Step::Root(a) => values[a].sqrt(),
                Step::Magnitude(a) => values[a].abs(),
                Step::Max(a, b) => values[a].max(values[b]),
                sum => terms(sum, &values).iter().map(|&[a, b]| round(round(a) * b)).sum(),
            };
            values.insert(*slot, round(value));
        }
        values
    }

    /// The outputs at a place, with each step's result rounded.
    pub(super) fn run(&self, place: [f64; 2], round: fn(f64) -> f64) -> Vec<f64> {
        let values = self.values(place, round);
        self.outputs.iter().map(|slot| values[slot]).collect()
    }

    /// The same outputs from sums that are each near 1 at a place. Their long products then stay in the
    /// range of single precision. The sums are scaled by powers of two, which adds no rounding.
    pub(super) fn balanced(mut self, place: [f64; 2]) -> Self {
        if self.steps.iter().any(|(_, step)| matches!(step, Step::Max(..))) {
            return self;
        }
        let (values, mut scales) = (self.values(place, |x| x), HashMap::<Slot, f64>::new());
        for (slot, step) in &mut self.steps {
            let size = terms(step, &values).iter().map(|[a, b]| (a * b).abs()).sum::<f64>();
            let size = Some(values[slot].abs()).filter(|own| *own > 1e-6 * size).unwrap_or(size);
            let wanted = if size.is_normal() { libm::exp2(libm::log2(size).round()) } else { 1.0 };
            let scale = match step {
                Step::Product(a, b) => scales[a] * scales[b],
                Step::Reciprocal(a) => scales[a].recip(),
                Step::Root(a) => scales[a].sqrt(),
                Step::Magnitude(a) => scales[a],
                Step::Inner(terms) => {
                    terms
                        .iter_mut()
                        .for_each(|(a, b, factor)| *factor *= scales[a] * scales[b] / wanted);
                    wanted
                }
                Step::Linear { constant, terms, .. } => {
                    terms.iter_mut().for_each(|(a, factors)| factors[0] *= scales[a] / wanted);
                    constant[0] /= wanted;
                    wanted
                }
                _ => 1.0,
            };
            scales.insert(*slot, scale);
        }
        let free = scales.keys().max().map_or(0, |last| last + 1)..;
        for (output, slot) in self.outputs.iter_mut().filter(|own| scales[own] != 1.0).zip(free) {
            let terms = vec![(*output, std::array::from_fn(|_| scales[output]))];
            self.steps.push((slot, Step::Linear { count: 1, constant: Default::default(), terms }));
            *output = slot;
        }
        self
    }
}
