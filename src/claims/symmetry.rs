//! Whether a scheme's blending functions follow the symmetries of the regular polygon.

use itertools::Itertools;

use super::Case;
use crate::Result;
use crate::expr::{Expr, Samples};
use crate::prove::{Statement, Verdict};
use crate::scheme::{Net, Scheme};

/// An affine map of a regular polygon onto itself: vertex k goes to vertex `sense`·k + `shift`.
struct Symmetry {
    name: &'static str,
    sense: isize,
    shift: isize,
}

/// These two generate all.
const GENERATORS: [Symmetry; 2] = [
    Symmetry { name: "turned", sense: 1, shift: 1 },
    Symmetry { name: "mirrored", sense: -1, shift: -1 },
];

impl Symmetry {
    fn vertex(&self, k: isize) -> isize {
        self.sense * k + self.shift
    }

    /// For each point, its image, as far as the net's layout says.
    fn points(&self, scheme: &Scheme) -> Result<Vec<Option<usize>>> {
        let (labels, n) = (scheme.labels()?, scheme.sides as isize);
        if matches!(scheme.net(), Net::Simplex) {
            let positions: std::collections::HashMap<_, _> =
                labels.iter().map(|label| label.index()).zip(0..).collect();
            let image = |index: &[u32]| {
                let mut image = index.to_vec();
                (0..n)
                    .for_each(|k| image[self.vertex(k).rem_euclid(n) as usize] = index[k as usize]);
                positions.get(&image[..]).copied()
            };
            return Ok(labels.iter().map(|label| image(label.index())).collect());
        }
        let mut images = vec![None; labels.len()];
        for (side, k) in (0..n).cartesian_product(0..=scheme.degree / 2) {
            let other = self.vertex(side).max(self.vertex(side - 1));
            let Some((own, mut theirs)) = scheme.row(side, k).zip(scheme.row(other, k)) else {
                continue;
            };
            if self.sense < 0 {
                theirs.reverse();
            }
            own.into_iter().zip(theirs).for_each(|(point, image)| images[point] = Some(image));
        }
        Ok(images)
    }

    fn holds(&self, case: &Case, scheme: &Scheme) -> Result<Verdict> {
        let (polygon, coordinates, labels) = (&case.polygon, case.coordinates(), scheme.labels()?);
        let blends = scheme.blends_in(&coordinates)?;
        // On a regular polygon, the point is V_0 + L_0·(V_1 - V_0) + L_1·(V_{-1} - V_0).
        let point = [0, 1].map(|c| {
            let at = |k: isize| Expr::from(&polygon.vertex(self.vertex(k))[c]);
            at(0)
                + (at(1) - at(0)) * &coordinates.lines[0]
                + (at(-1) - at(0)) * &coordinates.lines[1]
        });
        let moved = Expr::substituted(&blends, &point);
        let mut samples = Samples::new(Expr::common_field(polygon.field(), &blends)?, 1, 2);
        let moved_values = moved.iter().map(|blend| samples.of(blend)).collect_vec();
        let mut statements = Vec::new();
        for (k, image) in self.points(scheme)?.into_iter().enumerate() {
            // Values that differ modulo a prime differ, so only a function with the same ones can be the image.
            let values = samples.of(&blends[k]);
            let Some(image) =
                image.or_else(|| moved_values.iter().position(|theirs| *theirs == values))
            else {
                return Ok(match values.is_some() && moved_values.iter().all(Option::is_some) {
                    true => Verdict::refuted(format!(
                        "the function of {}, {}, is none of them",
                        labels[k], self.name
                    )),
                    false => Verdict::undecided("a divisor vanishes modulo the prime"),
                });
            };
            let name = format!(
                "the function of {} against that of {}, {}",
                labels[k], labels[image], self.name
            );
            statements.push(
                Statement::equal(
                    &blends[k],
                    &moved[image] * if k == 0 { case.pick(1, 2) } else { 1 },
                )
                .named(name),
            );
        }
        case.prover().prove_all(&statements)
    }
}

pub(super) fn check(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let verdicts = GENERATORS.iter().map(|symmetry| symmetry.holds(case, scheme));
    Verdict::all(verdicts, "under one turn and one mirror image, each function expands to another")
}
