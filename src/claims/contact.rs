//! How closely a patch follows the tensor product of its rows along each side.

use itertools::Itertools;

use super::Case;
use super::shared::{blends_equal, for_each_side, inward};
use crate::error::invalid;
use crate::expr::{Expr, Variable};
use crate::number::Number;
use crate::patch::Patch;
use crate::prove::{Outcome, Statement, Verdict};
use crate::scheme::Scheme;
use crate::{Error, Result};

pub(super) const TANGENT_PLANE: &str =
    r"S = P_i, \quad \partial S = a\, P_i' + b\, D_i \text{ with } b > 0 \text{ on side } i";
pub(super) const TANGENT_CONTROL: &str =
    "the derivative across the side is parallel to the boundary curve";

/// The tensor product T(s, h) of the first rows along a side.
pub(super) struct Strip {
    /// The positions of each row's points.
    rows: Vec<Vec<usize>>,
    /// The degree across the side.
    across: usize,
}

impl Strip {
    /// The rows from 0 to `last`.
    pub(super) fn of(scheme: &Scheme, side: isize, last: usize) -> Result<Self> {
        let rows: Option<Vec<_>> = (0..=last).map(|k| scheme.row(side, k)).collect();
        let rows = rows.filter(|rows| last == 0 || rows.iter().flatten().all_unique());
        let Some(rows) = rows else {
            let wanted = ["first row", "two rows", "three rows"][last];
            return Err(invalid!("a {scheme} has no {wanted} along its sides"));
        };
        let across = scheme.row(side + 1, 0).map_or(scheme.degree, |row| row.len() - 1);
        Ok(Self { rows, across })
    }

    /// The blending functions of T's derivative by s and by h so many times, at the parameter `s` on the side.
    pub(super) fn jet(&self, count: usize, [by_s, by_h]: [usize; 2], s: &Expr) -> Vec<Expr> {
        let [along, across] = [(Expr::u(), self.rows[0].len() - 1), (Expr::v(), self.across)]
            .map(|(t, degree)| Expr::bernstein(degree, &t, &(1 - &t)));
        let mut blends = vec![Expr::from(0); count];
        for (row, across) in self.rows.iter().zip(&across) {
            for (&position, along) in row.iter().zip(&along) {
                blends[position] = &blends[position] + along * across;
            }
        }
        let variables = [Variable::U].repeat(by_s).into_iter().chain([Variable::V].repeat(by_h));
        let jet = variables.fold(blends, |blends, variable| Expr::derivatives(&blends, variable));
        Expr::substituted(&jet, &[s.clone(), 0.into()])
    }

    /// What these blending functions give for the nets in which T is s, and in which it is h.
    fn parameters(&self, blends: &[Expr]) -> [Expr; 2] {
        let points = || {
            self.rows.iter().enumerate().flat_map(|(k, row)| {
                row.iter().enumerate().map(move |(j, &position)| ([j, k], position))
            })
        };
        [(0, self.rows[0].len() - 1), (1, self.across)].map(|(c, degree)| {
            points().map(|(place, at)| &blends[at] * Number::ratio(place[c], degree)).sum()
        })
    }
}

/// Without roots, the `blends` lack a value all along a side only if they have a pole there.
fn unless_infinite(attempt: Result<Verdict>, blends: &[Expr]) -> Result<Verdict> {
    match attempt {
        Err(Error::Undefined(_)) if Expr::radicals(blends).is_empty() => {
            Ok(Verdict::refuted("a blending function has a pole all along the side"))
        }
        Err(Error::Undefined(_)) => Ok(Verdict::undecided(
            "a blending function with roots, or its derivative, has no value all along the side, and its limit is not known",
        )),
        other => other,
    }
}

/// A verdict, which says so if a side is the right curve but is not run through by `parameter`.
fn blaming_speed(
    verdict: Verdict,
    case: &Case,
    scheme: &Scheme,
    blends: &[Expr],
    side: isize,
    parameter: &Expr,
) -> Result<Verdict> {
    if verdict.outcome != Outcome::Refuted || scheme.degree == 0 {
        return Ok(verdict);
    }
    let (strip, prover) = (Strip::of(scheme, side, 0)?, case.on_side(side));
    let [own, _] = strip.parameters(blends);
    let outcome =
        |statements: &[Statement]| prover.prove_all(statements).ok().map(|own| own.outcome);
    let is_uneven = outcome(&[Statement::equal(&own, parameter)]) == Some(Outcome::Refuted)
        && outcome(&blends_equal(scheme, blends, &strip.jet(blends.len(), [0, 0], &own))?)
            == Some(Outcome::Proved);
    let cause = "it follows the curve of row 0, but not at even speed, which this claim needs";
    Ok(if is_uneven { verdict.about(cause) } else { verdict })
}

/// On each side the patch is the Bézier curve of its first row. The control runs it backwards.
pub(super) fn boundary(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let coordinates = case.coordinates();
    let blends = scheme.regular_blends(&coordinates)?;
    for_each_side(case, |side| {
        let t = scheme.curve_parameter(&coordinates, side)?;
        let curve =
            Strip::of(scheme, side, 0)?.jet(blends.len(), [0, 0], &case.pick(t.clone(), 1 - &t));
        let verdict = case.on_side(side).prove_all(&blends_equal(scheme, &blends, &curve)?);
        blaming_speed(unless_infinite(verdict, &blends)?, case, scheme, &blends, side, &t)
    })
}

/// Statements that on a side the blends agree with T(σ, η) up to an order of 1 or 2, with the same
/// σ and η for every net; and η's derivative across the side. The control leaves out T's highest derivative by h.
pub(super) fn statements(
    case: &Case,
    scheme: &Scheme,
    blends: &[Expr],
    side: isize,
    order: usize,
) -> Result<(Vec<Statement>, Expr)> {
    let (strip, t) = (Strip::of(scheme, side, order)?, case.coordinates().along(side));
    let slopes = inward(&case.polygon, side, blends);
    let combined = |terms: &[([usize; 2], Expr)]| {
        let kept = terms.iter().filter(|(by, _)| case.pick(true, by[1] < order));
        let jets =
            kept.map(|(by, factor)| (strip.jet(blends.len(), *by, &t), factor)).collect_vec();
        let blend = |k: usize| jets.iter().map(|(jet, factor)| &jet[k] * *factor).sum::<Expr>();
        (0..blends.len()).map(blend).collect_vec()
    };
    // The nets in which T is s and h show what the derivatives of σ and η must be.
    let [a, b] = strip.parameters(&slopes);
    let first_order = [([1, 0], a.clone()), ([0, 1], b.clone())];
    let mut levels = vec![
        ("", blends.to_vec(), combined(&[([0, 0], 1.into())])),
        ("the derivative of ", slopes.clone(), combined(&first_order)),
    ];
    if order == 2 {
        let bends = inward(&case.polygon, side, &slopes);
        let [a2, b2] = strip.parameters(&bends);
        let (aa, ab, bb) = (a.pow(2), 2 * &a * &b, b.pow(2));
        let chain_rule = [([2, 0], aa), ([1, 1], ab), ([0, 2], bb), ([1, 0], a2), ([0, 1], b2)];
        levels.push(("the second derivative of ", bends, combined(&chain_rule)));
    }
    let labels = scheme.labels()?;
    let equal = |(what, found, expected): (&'static str, Vec<Expr>, Vec<Expr>)| {
        itertools::izip!(found, expected, &labels).map(move |(x, y, label)| {
            Statement::equal(x, y).named(format!("{what}the blending function of {label}"))
        })
    };
    Ok((levels.into_iter().flat_map(equal).collect(), b))
}

/// [`statements`] on each side, with η growing inwards all along it.
pub(super) fn of_order(case: &Case, scheme: &Scheme, order: usize) -> Result<Verdict> {
    let blends = scheme.regular_blends(&case.coordinates())?;
    for_each_side(case, |side| {
        let verdict = on_side(case, scheme, &blends, side, order)?;
        blaming_speed(verdict, case, scheme, &blends, side, &case.coordinates().along(side))
    })
}

/// [`of_order`] on one side.
pub(super) fn on_side(
    case: &Case,
    scheme: &Scheme,
    blends: &[Expr],
    side: isize,
    order: usize,
) -> Result<Verdict> {
    let ((statements, b), prover) =
        (statements(case, scheme, blends, side, order)?, case.on_side(side));
    unless_infinite(prover.prove_all(&statements), blends)?.and(|| {
        let positive = prover.positive_along(&b)?.about("the factor of the cross-derivative");
        Verdict::all([Ok(positive)], "the factor of the cross-derivative has no root")
    })
}

/// Whether every patch of this one's kind has the tangent planes of its ribbons, at the corners too.
pub(crate) fn follows_ribbons(patch: &Patch) -> bool {
    let proof = || -> Result<bool> {
        let (scheme, polygon) = (patch.scheme(), patch.polygon());
        let case = Case::of_scheme(scheme.clone(), Some(polygon.clone()))?;
        let verdict = match scheme.turns_with_its_rows() {
            true => on_side(&case, scheme, &scheme.blends(polygon)?, 0, 1)?,
            false => of_order(&case, scheme, 1)?,
        };
        Ok(verdict.is_proved() && scheme.singular_corners(polygon)?.is_empty())
    };
    proof().unwrap_or(false)
}
