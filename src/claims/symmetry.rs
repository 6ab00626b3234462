//! Whether a scheme's blending functions follow the symmetries of the regular polygon.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use super::Case;
use crate::domain::{Coordinates, Cyclic, Parameter};
use crate::error::ensure;
use crate::expr::{Expr, Samples, Variable};
use crate::number::Number;
use crate::prove::{Outcome, Statement, Verdict};
use crate::scheme::{Label, Net, Scheme};
use crate::{Error, Result, limits};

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

    /// Pairs of a point and its image, as far as the net's layout says.
    fn pairs(&self, scheme: &Scheme) -> Result<BTreeSet<[usize; 2]>> {
        let (labels, n) = (scheme.labels()?, scheme.sides as isize);
        if matches!(scheme.net(), Net::Simplex) {
            let positions: HashMap<_, _> = labels.iter().map(Label::index).zip(0..).collect();
            let pair = |(&index, &point): (&&[u32], &usize)| {
                let mut image = index.to_vec();
                (0..n)
                    .for_each(|k| image[self.vertex(k).rem_euclid(n) as usize] = index[k as usize]);
                Some([point, *positions.get(&image[..])?])
            };
            return Ok(positions.iter().filter_map(pair).collect());
        }
        let mut pairs = BTreeSet::new();
        // A scheme file may have any number of rows, or give the same one for ever.
        for k in 0.. {
            let (known, rows) =
                (pairs.len(), (0..n).map(|side| scheme.row(side, k)).collect::<Cyclic<_>>());
            for side in 0..n {
                let other = self.vertex(side).max(self.vertex(side - 1));
                let Some((own, mut theirs)) = rows[side].clone().zip(rows[other].clone()) else {
                    continue;
                };
                if self.sense < 0 {
                    theirs.reverse();
                }
                pairs.extend(own.into_iter().zip(theirs).map(<[usize; 2]>::from));
            }
            if k > scheme.degree && pairs.len() == known {
                break;
            }
        }
        Ok(pairs)
    }

    /// Formulas at the image of the point.
    fn moved(&self, formulas: &[Expr], coordinates: &Coordinates) -> Vec<Expr> {
        // On a regular polygon, the point is V_0 + L_0·(V_1 - V_0) + L_1·(V_{-1} - V_0).
        let Coordinates { polygon, lines, .. } = coordinates;
        let point = [0, 1].map(|c| {
            let at = |k: isize| Expr::from(&polygon.vertex(self.vertex(k))[c]);
            at(0) + (at(1) - at(0)) * &lines[0] + (at(-1) - at(0)) * &lines[1]
        });
        Expr::substituted(formulas, &point)
    }

    fn holds(&self, case: &Case, scheme: &Scheme) -> Result<Verdict> {
        let (coordinates, labels, pairs) =
            (case.coordinates(), scheme.labels()?, self.pairs(scheme)?);
        let mut blends = with_fixed_values(&scheme.blends_in(&coordinates)?, &case.parameters);
        let moved = self.moved(&blends, &coordinates);
        blends[0] = &blends[0] * Number::ratio(1, case.pick(1, 2));
        let statement = |&[point, image]: &[usize; 2]| {
            let (own, theirs) = (&labels[point], &labels[image]);
            let name = format!("the function of {own} against that of {theirs}, {}", self.name);
            Statement::equal(&blends[point], &moved[image]).named(name)
        };
        let verdict = case.prover().prove_all(&pairs.iter().map(statement).collect_vec())?;
        verdict.and(|| {
            let [points, images] =
                [0, 1].map(|c| pairs.iter().map(|pair| pair[c]).collect::<BTreeSet<_>>());
            if points.len() < pairs.len() || images.len() < pairs.len() {
                let why = format!("the rows, {}, do not take each point to one other", self.name);
                return Ok(Verdict::refuted(why));
            }
            let rest = |taken: &BTreeSet<usize>| {
                (0..labels.len()).filter(|k| !taken.contains(k)).collect_vec()
            };
            let (points, images) = (rest(&points), rest(&images));
            // If the functions sum to 1, so do their images, and the last of each is what the others leave.
            let excess = blends.iter().sum::<Expr>() - 1;
            let field = Expr::common_field(case.polygon.field(), [&excess])?;
            if points.len() == 1 && excess.cancels_formally(field, limits::PROOF_DEGREE) {
                return Ok(Verdict::proved("all have an image"));
            }
            let images = images.iter().map(|&k| &moved[k]).collect();
            let lone =
                first_without_match(case, points.iter().map(|&k| &blends[k]).collect(), images)?;
            Ok(lone.map_or(Verdict::proved("all have an image"), |k| {
                Verdict::refuted(format!(
                    "the function of {}, {}, is none of those that are left for it",
                    labels[points[k]], self.name
                ))
            }))
        })
    }
}

/// Formulas with the value of each parameter that has only one.
fn with_fixed_values(formulas: &[Expr], parameters: &[Parameter]) -> Vec<Expr> {
    Expr::replaced(formulas, |variable| match variable {
        Variable::Parameter(k) if parameters[k].is_fixed() => {
            parameters[k].low.clone().map(Expr::from)
        }
        _ => None,
    })
}

/// Matches formulas one to one with equal ones among as many `others`, and says where that first fails.
fn first_without_match(
    case: &Case,
    formulas: Vec<&Expr>,
    others: Vec<&Expr>,
) -> Result<Option<usize>> {
    let field = Expr::common_field(case.polygon.field(), formulas.iter().chain(&others).copied())?;
    let (mut samples, mut functions) = (Samples::new(field, 1, 2), case.functions(field)?);
    let mut others = others.into_iter().map(|other| (samples.of(other), other)).collect_vec();
    'formulas: for (k, formula) in formulas.into_iter().enumerate() {
        let values = samples.of(formula);
        for (position, (theirs, other)) in others.iter().enumerate() {
            // Values that differ modulo a prime differ. Equal ones decide nothing.
            let differs = values.is_some() && theirs.is_some() && values != *theirs;
            let mut is_same = || match formula.has_radicals() || other.has_radicals() {
                false => Ok(functions.evaluate(&(formula - *other))?.is_zero()),
                true => match case.prover().prove(&Statement::equal(formula, *other))? {
                    open if open.outcome == Outcome::Undecided => Err(Error::Limit(open.reason)),
                    verdict => Ok(verdict.is_proved()),
                },
            };
            if !differs && is_same()? {
                others.swap_remove(position);
                continue 'formulas;
            }
        }
        return Ok(Some(k));
    }
    Ok(None)
}

/// Whether it is proved that turning the polygon only permutes the blending functions.
pub(super) fn turns(case: &Case, scheme: &Scheme) -> bool {
    case.polygon.is_regular()
        && GENERATORS[0].holds(case, scheme).is_ok_and(|verdict| verdict.is_proved())
}

pub(super) fn check(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let verdicts = GENERATORS.iter().map(|symmetry| symmetry.holds(case, scheme));
    Verdict::all(verdicts, "under one turn and one mirror image, each function expands to another")
}

/// What must be zero for a scheme to be symmetric, if its rows say where all points but one go.
pub(super) fn differences(scheme: &Scheme, coordinates: &Coordinates) -> Result<Vec<Expr>> {
    let (blends, mut differences) = (scheme.blends_in(coordinates)?, Vec::new());
    for symmetry in &GENERATORS {
        let (pairs, moved) = (symmetry.pairs(scheme)?, symmetry.moved(&blends, coordinates));
        let [points, images] = [0, 1].map(|c| {
            (0..blends.len()).filter(|&k| pairs.iter().all(|pair| pair[c] != k)).collect_vec()
        });
        ensure!(
            points.len() <= 1
                && points.len() == images.len()
                && pairs.len() + points.len() == blends.len(),
            "the rows of a {scheme} do not say where a symmetry takes each point; write the equations out"
        );
        let all = pairs.into_iter().chain(points.into_iter().zip(images).map(<[usize; 2]>::from));
        differences.extend(all.map(|[point, image]| &blends[point] - &moved[image]));
    }
    Ok(differences)
}
