//! A scheme's blending functions and their derivatives in doubles.

use itertools::Itertools;
use pulp::Arch;

use super::form::side_functions;
use super::program::Program;
use super::tape::Tape;
use crate::Result;
use crate::domain::Coordinates;
use crate::expr::{Expr, Memo};
use crate::patch::Patch;

/// The factors of a patch's weighted points in its surface. They give the same bits on every machine.
pub(crate) struct Blends {
    program: Program,
    /// The number of functions, times that of their derivatives.
    width: usize,
}

impl Blends {
    /// For the derivatives up to an order, at points inside the polygon.
    pub(crate) fn new(patch: &Patch, order: usize) -> Result<Self> {
        let (coordinates, mut tape, mut memo) =
            (Coordinates::new(patch.polygon()), Tape::default(), Memo::default());
        let mut blends = patch.scheme().blends_in(&coordinates)?;
        if patch.is_rational() {
            let terms = blends
                .iter()
                .zip(patch.points())
                .map(|(own, point)| own * &point[patch.dimension()]);
            let inverse = terms.sum::<Expr>().pow(-1);
            blends.iter_mut().for_each(|own| *own = &*own * &inverse);
        }
        for (line, value) in
            coordinates.lines.iter().zip(side_functions(&mut tape, patch.polygon())?)
        {
            memo.preset(line, value);
        }
        let point = [0, 1].map(|c| tape.input(c));
        let mut last: Vec<_> =
            blends.iter().map(|own| tape.expression(own, &point, &mut memo)).try_collect()?;
        let mut outputs = last.clone();
        for _ in 0..order {
            let by_v = tape.derivatives(&last[last.len() - blends.len()..], 1);
            last = [tape.derivatives(&last, 0), by_v].concat();
            outputs.extend(&last);
        }
        Ok(Self { width: outputs.len(), program: Program::new(tape, &outputs) })
    }

    /// For each point all functions, then all their derivatives by u, by v, by uu, and so on.
    pub(crate) fn at(&self, points: &[[f64; 2]]) -> Vec<f64> {
        let mut values = vec![0.0; points.len() * self.width];
        self.program.run(Arch::Scalar, &[], points, |start, block| {
            for output in 0..self.width {
                let places = values[start * self.width + output..].iter_mut().step_by(self.width);
                places.zip(block.output(output)).for_each(|(place, value)| *place = *value);
            }
        });
        values
    }
}
