//! Checks that several papers' claims have in common.

use super::Case;
use crate::Result;
use crate::domain::Polygon;
use crate::expr::{Expr, Variable};
use crate::number::linear::difference;
use crate::patch::Patch;
use crate::prove::rank::least_degree;
use crate::prove::{Statement, Verdict};
use crate::scheme::{Family, Scheme};

/// The definition of twice the area between the point and two vertices.
pub(super) const AREA: &str = "let area(i, j) = (x[i] - u)*(y[j] - v) - (x[j] - u)*(y[i] - v);";

pub(super) fn listed_backwards(patch: &Patch) -> Result<Patch> {
    patch.with_net(patch.scheme().clone(), patch.points().iter().rev().cloned().collect())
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
    let (how, grounds) = (format!("on each side, {}", first.reason), first.grounds.clone());
    let all =
        Verdict::all([Ok(first)].into_iter().chain(case.polygon.indices().skip(1).map(on)), how)?;
    Ok(if all.is_proved() { Verdict { grounds, ..all } } else { all })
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

/// The derivatives of formulas across the two sides at a vertex, from it towards the polygon's centre.
pub(crate) fn inward(polygon: &Polygon, vertex: isize, formulas: &[Expr]) -> Vec<Expr> {
    let direction = difference(&polygon.centre(), polygon.vertex(vertex));
    let [du, dv] = [Variable::U, Variable::V].map(|variable| Expr::derivatives(formulas, variable));
    du.into_iter().zip(dv).map(|(du, dv)| du * &direction[0] + dv * &direction[1]).collect()
}

/// The least total degree of a family's patches is `expected`. The control expects one less.
pub(super) fn has_degree(case: &Case, family: Family, expected: usize) -> Result<Verdict> {
    is_of_degree(&case.polygon, &case.scheme(family), expected - case.pick(0, 1))
}

pub(super) fn is_of_degree(polygon: &Polygon, scheme: &Scheme, expected: usize) -> Result<Verdict> {
    let found = least_degree(polygon, &scheme.blends(polygon)?)?;
    let contrast = if found == expected { String::new() } else { format!(", not {expected}") };
    let finding = format!("in lowest terms the blending functions have degree {found}{contrast}");
    Ok(Verdict::decided(found == expected, finding))
}
