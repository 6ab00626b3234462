//! A tape as statements of another language.

use std::collections::HashMap;

use itertools::Itertools;

use super::Blends;
use super::program::on_demand;
use super::tape::{Slot, Step, Tape, Value};
use crate::Result;
use crate::number::linear::doubles;

/// A value that is used once is written in place, unless it is longer than this.
const LINE: usize = 70;

/// How a language writes numbers and functions.
pub(crate) struct Spelling {
    /// Whether its numbers have 24 bits, in place of 53.
    pub is_single: bool,
    /// The square root, the magnitude and the larger of two.
    pub functions: [&'static str; 3],
}

/// Straight-line code in u and v.
#[derive(Default)]
pub(crate) struct Listing {
    /// Each new name with its formula.
    pub statements: Vec<(String, String)>,
    pub outputs: Vec<String>,
}

/// A formula, and how tightly it binds: 0 for a sum, 1 for a product, and 2 for a name or a call.
type Text = (String, u8);

fn operand((text, binding): &Text, least: u8) -> String {
    if *binding < least { format!("({text})") } else { text.clone() }
}

impl Spelling {
    pub(crate) fn number(&self, x: f64) -> String {
        let text = if self.is_single { format!("{:?}", x as f32) } else { format!("{x:?}") };
        if text.contains('.') { text } else { text.replace('e', ".0e") }
    }

    /// Σ factor · term, where no term stands for 1.
    fn sum(&self, terms: impl Iterator<Item = (f64, Option<String>)>) -> Text {
        let (mut text, mut count) = (String::new(), 0);
        for (factor, term) in terms.filter(|(factor, _)| *factor != 0.0) {
            text += [["", "-"], [" + ", " - "]][count.min(1)][usize::from(factor < 0.0)];
            let number = (factor.abs() != 1.0 || term.is_none()).then(|| self.number(factor.abs()));
            text += &number.into_iter().chain(term).join("*");
            count += 1;
        }
        let binding = u8::from(count == 1 && !text.starts_with('-'));
        if count == 0 { ("0.0".into(), 2) } else { (text, binding) }
    }

    /// The brackets keep the tape's order of operations, and so its rounding.
    fn step(&self, step: &Step, inputs: [&str; 2], known: &HashMap<Slot, Text>) -> Text {
        let at = |slot: &Slot, least: u8| operand(&known[slot], least);
        let call = |k: usize, slots: &[&Slot]| {
            (format!("{}({})", self.functions[k], slots.iter().map(|own| at(own, 0)).join(", ")), 2)
        };
        match step {
            Step::Input(c) => (inputs[*c].into(), 2),
            Step::Product(a, b) => (format!("{}*{}", at(a, 1), at(b, 2)), 1),
            Step::Reciprocal(a) => (format!("1.0/{}", at(a, 2)), 1),
            Step::Root(a) => call(0, &[a]),
            Step::Magnitude(a) => call(1, &[a]),
            Step::Max(a, b) => call(2, &[a, b]),
            Step::Inner(terms) => self.sum(
                terms
                    .iter()
                    .map(|(a, b, factor)| (*factor, Some(format!("{}*{}", at(a, 1), at(b, 2))))),
            ),
            Step::Linear { constant, terms, .. } => self.sum(
                terms
                    .iter()
                    .map(|(a, factors)| (factors[0], Some(at(a, 1))))
                    .chain([(constant[0], None)]),
            ),
            Step::Parameter(_) | Step::Triple(..) | Step::Part(_) => {
                unreachable!("a tape of blending functions has no such step")
            }
        }
    }

    /// Adds the statements behind some outputs of a tape, and returns those as formulas.
    fn list(
        &self,
        mut tape: Tape,
        outputs: &[Value],
        inputs: [&str; 2],
        statements: &mut Vec<(String, String)>,
    ) -> Vec<String> {
        let outputs = outputs.iter().map(|&value| tape.slot(value)).collect_vec();
        let (mut steps, mut uses) =
            (on_demand(tape.steps, &outputs), outputs.iter().copied().counts());
        steps
            .iter_mut()
            .for_each(|(_, step)| step.for_each_operand(|own| *uses.entry(*own).or_default() += 1));
        let mut known = HashMap::new();
        for (slot, step) in &steps {
            let mut text = self.step(step, inputs, &known);
            let is_short = matches!(step, Step::Input(_))
                || matches!(step, Step::Linear { terms, .. } if terms.is_empty());
            if !is_short && (uses[slot] > 1 || text.0.len() > LINE && !outputs.contains(slot)) {
                let name = format!("t{}", statements.len());
                statements.push((name.clone(), std::mem::replace(&mut text, (name, 2)).0));
            }
            known.insert(*slot, text);
        }
        outputs.iter().map(|slot| known[slot].0.clone()).collect()
    }
}

impl Blends {
    /// How near to a 0/0 corner, in side functions, code may come for the derivatives of an order; none if there is no such corner.
    ///
    /// At a distance r, each order loses a factor 1/r to cancellation. This distance makes that loss as large as the error of keeping it.
    pub(crate) fn clearance(&self, order: usize, spelling: &Spelling) -> Option<f64> {
        let distances =
            if spelling.is_single { [1e-6, 4e-4, 5e-3, 2e-2] } else { [1e-14, 1e-8, 5e-6, 1e-4] };
        (!self.form.corners.is_empty()).then(|| distances[order + usize::from(self.form.cancels())])
    }

    /// The point, moved towards the centre so far that it keeps a distance from the 0/0 corners.
    fn cleared(&self, tape: &mut Tape, clearance: f64) -> Result<[Value; 2]> {
        let (point, centre): (_, [f64; 2]) =
            ([0, 1].map(|c| tape.input(c)), doubles(&self.form.patch.polygon().centre())?);
        let mut share = Value::from(0.0);
        for corner in &self.form.corners {
            // The sides' functions in units of their values at the centre, so that this share clears both.
            let [a, b] = corner.lines.map(|[c, du, dv]| {
                let scale = 1.0 / (c + du * centre[0] + dv * centre[1]);
                let line = tape.sum([
                    point[0].times(du * scale),
                    point[1].times(dv * scale),
                    (c * scale).into(),
                ]);
                tape.radical(crate::expr::Radical::Magnitude, line)
            });
            let distance = tape.max(a, b);
            let lack = tape.sum([clearance.into(), distance.times(-1.0)]);
            share = tape.max(lack, share);
        }
        Ok([0, 1].map(|c| {
            let way = tape.sum([centre[c].into(), point[c].times(-1.0)]);
            let step = tape.product(share, way);
            tape.sum([point[c], step])
        }))
    }

    /// The code of the functions' values for an order of 0, and otherwise of their derivatives up to that order.
    pub(crate) fn listing(&self, order: usize, spelling: &Spelling) -> Result<Listing> {
        let (mut statements, mut inputs) = (Vec::new(), ["u", "v"]);
        if let Some(clearance) = self.clearance(order, spelling) {
            let mut tape = Tape::default();
            let moved = self.cleared(&mut tape, clearance)?;
            let formulas = spelling.list(tape, &moved, inputs, &mut statements);
            inputs = ["x", "y"];
            statements.extend(inputs.map(String::from).into_iter().zip(formulas));
        }
        let mut tape = Tape::default();
        let all = self.record(&mut tape, order)?;
        let outputs =
            spelling.list(tape, &all[self.count() * order.min(1)..], inputs, &mut statements);
        Ok(Listing { statements, outputs })
    }
}
