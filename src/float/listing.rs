//! A tape as statements of another language.

use std::collections::HashMap;

use itertools::Itertools;

use super::Blends;
use super::script::Script;
use super::tape::{Slot, Step, Tape, Value};
use crate::number::linear::doubles;
use crate::{Error, Result};

/// A value that is used once is written in place, unless it is longer than this.
const LINE: usize = 70;
/// Code in single precision is refused if it is off by this share of a row's largest value.
const SPOILED: f64 = 2e-3;

fn single(x: f64) -> f64 {
    (x as f32).into()
}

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

    /// Adds the statements of a script, and returns its outputs as formulas.
    fn list(
        &self,
        script: Script,
        inputs: [&str; 2],
        statements: &mut Vec<(String, String)>,
    ) -> Vec<String> {
        let Script { mut steps, outputs } = script;
        let mut uses = outputs.iter().copied().counts();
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
        let polygon = self.form.patch.polygon();
        let centre: [f64; 2] = doubles(&polygon.centre()).ok()?;
        // Far from the origin, a smaller move would be rounded away.
        let rounding = |&[c, du, dv]: &[f64; 3]| {
            let unit = if spelling.is_single { f32::EPSILON.into() } else { f64::EPSILON };
            let [a, b] = [du * centre[0], dv * centre[1]];
            libm::exp2(
                libm::log2(2.0 * unit * (c.abs() + a.abs() + b.abs()) / (c + a + b).abs()).ceil(),
            )
        };
        let least =
            self.form.corners.iter().flat_map(|own| &own.lines).map(rounding).reduce(f64::max)?;
        Some(least.max(distances[order + usize::from(self.form.cancels())]).min(0.5))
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

    /// Fails if single precision spoils the functions inside, or loses their values at a vertex.
    fn check_single(&self, moving: Option<&Script>, script: &Script, order: usize) -> Result<()> {
        let polygon = self.form.patch.polygon();
        let (centre, vertices): ([f64; 2], Vec<[f64; 2]>) = (
            doubles(&polygon.centre())?,
            polygon.vertices().iter().map(|own| doubles(own)).try_collect()?,
        );
        let run = |place: [f64; 2], round: fn(f64) -> f64| {
            let moved = moving.map_or(place.into(), |own| own.run(place, round));
            script.run([moved[0], moved[1]], round)
        };
        let holds = |(vertex, share): (&[f64; 2], f64)| {
            let place = [0, 1].map(|c| single(vertex[c] + share * (centre[c] - vertex[c])));
            let (rough, fine) = (run(place, single), run(place, |x| x));
            let reach = libm::hypot(centre[0] - vertex[0], centre[1] - vertex[1]);
            let row_holds = |(row, (rough, fine)): (usize, (&[f64], &[f64]))| {
                let natural = libm::pow(
                    reach,
                    if order == 0 {
                        0.0
                    } else if row < 2 {
                        -1.0
                    } else {
                        -2.0
                    },
                );
                let allowed = if share == 0.0 {
                    f64::MAX
                } else {
                    SPOILED * fine.iter().fold(natural, |most, x| x.abs().max(most))
                };
                rough.iter().zip(fine).all(|(a, b)| !b.is_finite() || (a - b).abs() <= allowed)
            };
            rough.chunks(self.count()).zip(fine.chunks(self.count())).enumerate().all(row_holds)
        };
        match vertices.iter().cartesian_product([0.0, 0.3, 0.9]).all(holds) {
            true => Ok(()),
            false => Err(Error::Limit(
                "single precision cannot hold this scheme on this polygon; try a polygon near the origin, fewer derivatives, or a language with doubles".into(),
            )),
        }
    }

    /// The code of the functions' values for an order of 0, and otherwise of their derivatives up to that order.
    pub(crate) fn listing(&self, order: usize, spelling: &Spelling) -> Result<Listing> {
        let moving = |clearance: f64| {
            let mut tape = Tape::default();
            self.cleared(&mut tape, clearance).map(|moved| Script::new(tape, &moved))
        };
        let (moving, mut tape) =
            (self.clearance(order, spelling).map(moving).transpose()?, Tape::default());
        let all = self.record(&mut tape, order)?;
        let mut script = Script::new(tape, &all[self.count() * order.min(1)..]);
        if spelling.is_single {
            // No symmetry makes a function vanish at this place.
            let polygon = self.form.patch.polygon();
            let [centre, a, b]: [[f64; 2]; 3] = [
                doubles(&polygon.centre())?,
                doubles(polygon.vertex(0))?,
                doubles(polygon.vertex(1))?,
            ];
            script = script.balanced([0, 1].map(|c| 0.82 * centre[c] + 0.13 * a[c] + 0.05 * b[c]));
            self.check_single(moving.as_ref(), &script, order)?;
        }
        let (mut statements, mut inputs) = (Vec::new(), ["u", "v"]);
        if let Some(moving) = moving {
            let formulas = spelling.list(moving, inputs, &mut statements);
            inputs = ["x", "y"];
            statements.extend(inputs.map(String::from).into_iter().zip(formulas));
        }
        let outputs = spelling.list(script, inputs, &mut statements);
        Ok(Listing { statements, outputs })
    }
}
