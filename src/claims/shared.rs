//! Checks that several papers' claims have in common.

use itertools::Itertools;

use super::Case;
use crate::Result;
use crate::domain::Polygon;
use crate::expr::Expr;
use crate::number::Number;
use crate::prove::rank::least_degree;
use crate::prove::{Statement, Verdict};
use crate::scheme::rows::Rows;
use crate::scheme::{Patch, Scheme};

pub(super) fn always(_: &Case) -> Option<bool> {
    Some(true)
}

pub(super) fn listed_backwards(patch: &Patch) -> Result<Patch> {
    patch.with_net(patch.scheme().clone(), patch.points().iter().rev().cloned().collect())
}

/// The affine function that runs from 0 to 1 along a side.
pub(super) fn along(polygon: &Polygon, side: isize) -> Expr {
    let (from, to) = (polygon.vertex(side - 1), polygon.vertex(side));
    let c = usize::from(from[0] == to[0]);
    (Expr::variable(c) - &from[c]) / to[c].minus(&from[c])
}

/// Proves statements on each side in turn.
pub(super) fn on_each_side(
    case: &Case,
    statements: impl Fn(isize) -> Result<Vec<Statement>>,
) -> Result<Verdict> {
    for_each_side(case, |side| case.on_side(side).prove_all(&statements(side)?))
}

pub(super) fn for_each_side(
    case: &Case,
    check: impl Fn(isize) -> Result<Verdict>,
) -> Result<Verdict> {
    let on = |side| Ok(check(side)?.about(format!("on side {side}")));
    let first = on(0)?;
    let how = format!("on each side, {}", first.reason);
    Verdict::all([Ok(first)].into_iter().chain(case.polygon.indices().skip(1).map(on)), how)
}

/// Statements that the blending functions of `scheme` are the `expected` ones.
pub(super) fn blends_equal(
    scheme: &Scheme,
    blends: &[Expr],
    expected: &[Expr],
) -> Result<Vec<Statement>> {
    let statement = |((blend, expected), label)| {
        Statement::equal(blend, expected).named(format!("the blending function of {label}"))
    };
    Ok(blends.iter().zip(expected).zip(scheme.labels()?).map(statement).collect())
}

/// The derivatives of formulas across a side, towards the polygon's centre.
pub(super) fn inward(polygon: &Polygon, side: isize, formulas: &[Expr]) -> Vec<Expr> {
    let direction = crate::number::linear::difference(&polygon.centre(), polygon.vertex(side));
    let [du, dv] = [0, 1].map(|variable| Expr::derivatives(formulas, variable));
    du.into_iter().zip(dv).map(|(du, dv)| du * &direction[0] + dv * &direction[1]).collect()
}

/// The blending functions of a side's ribbon R(s, h) at h = 0, and their derivatives by s and by h.
pub(super) fn ribbon_jet(net: Rows, count: usize, side: isize, s: &Expr) -> [Vec<Expr>; 3] {
    let (t, h) = (Expr::variable(0), Expr::variable(1));
    let blends = net.ribbon(side, &[t.clone(), 1 - t], &h).blends(count);
    [blends.clone(), Expr::derivatives(&blends, 0), Expr::derivatives(&blends, 1)]
        .map(|part| Expr::substituted(&part, &[s.clone(), 0.into()]))
}

/// On each side the patch is the Bézier curve of its first row. The control runs it backwards.
pub(super) fn boundary_curves(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let (blends, net) =
        (scheme.blends(&case.polygon)?, Rows::of(scheme).unwrap_or(Rows::ribbons(scheme)));
    on_each_side(case, |side| {
        let t = along(&case.polygon, side);
        let s = case.pick([t.clone(), 1 - &t], [1 - &t, t.clone()]);
        blends_equal(scheme, &blends, &net.row(side, 0, &s).blends(blends.len()))
    })
}

/// Statements that on a side the blends are the ribbon's, and that their derivatives across it are
/// a·∂R/∂s + b·∂R/∂h with the same a and b for every net; and that b. The control leaves out ∂R/∂h.
pub(super) fn in_tangent_plane(
    case: &Case,
    scheme: &Scheme,
    blends: &[Expr],
    side: isize,
) -> Result<(Vec<Statement>, Expr)> {
    let (net, d, slopes) = (
        Rows::of(scheme).unwrap_or(Rows::ribbons(scheme)),
        scheme.degree,
        inward(&case.polygon, side, blends),
    );
    let [position, by_s, by_h] = ribbon_jet(net, blends.len(), side, &along(&case.polygon, side));
    // The nets whose ribbons are R = s and R = h show what a and b must be.
    let slope = |j: usize, k: usize| &slopes[net.position(side, j, k)];
    let a: Expr = (0..=d).map(|j| (slope(j, 0) + slope(j, 1)) * Number::ratio(j, d)).sum();
    let b = (0..=d).map(|j| slope(j, 1)).sum::<Expr>() / d;
    let used = case.pick(b.clone(), 0.into());
    let in_plane =
        by_s.iter().zip(&by_h).map(|(by_s, by_h)| by_s * &a + by_h * &used).collect_vec();
    Ok((
        [blends_equal(scheme, blends, &position)?, blends_equal(scheme, &slopes, &in_plane)?]
            .concat(),
        b,
    ))
}

/// [`in_tangent_plane`] on each side, with b > 0 all along it.
pub(super) fn tangent_planes(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let blends = scheme.blends(&case.polygon)?;
    for_each_side(case, |side| {
        let ((statements, b), prover) =
            (in_tangent_plane(case, scheme, &blends, side)?, case.on_side(side));
        prover.prove_all(&statements)?.and(|| {
            let positive = prover.positive_along(&b)?.about("the factor of the cross-derivative");
            Verdict::all([Ok(positive)], "the factor of the cross-derivative has no root")
        })
    })
}

/// The least total degree of a scheme's patches is `expected`. The control expects one less.
pub(super) fn has_degree(case: &Case, scheme: &Scheme, expected: usize) -> Result<Verdict> {
    is_of_degree(&case.polygon, scheme, expected - case.pick(0, 1))
}

pub(super) fn is_of_degree(polygon: &Polygon, scheme: &Scheme, expected: usize) -> Result<Verdict> {
    let found = least_degree(polygon, &scheme.blends(polygon)?)?;
    let finding = format!("in lowest terms the blending functions have degree {found}");
    Ok(Verdict::decided(
        found == expected,
        if found == expected { finding } else { format!("{finding}, not {expected}") },
    ))
}
