//! Formulas in the vertices about a counter.

use crate::expr::{Expr, Variable, VertexPart};

/// The vertex at an offset from a level's counter.
pub(super) fn vertex(level: usize, offset: isize) -> [Expr; 2] {
    [0, 1].map(|c| part_of(level, offset, VertexPart::Coordinate(c)))
}

pub(super) fn part_of(level: usize, offset: isize, part: VertexPart) -> Expr {
    Expr::variable(Variable::Vertex { level, offset, part })
}

/// A formula with each variable of a level's vertices replaced, given its offset and its part.
pub(super) fn with_vertices(
    formula: &Expr,
    wanted: usize,
    value: impl Fn(isize, VertexPart) -> Expr,
) -> Expr {
    formula.with_variables(|variable| match variable {
        Variable::Vertex { level, offset, part } if level == wanted => Some(value(offset, part)),
        _ => None,
    })
}

/// A formula at one level, moved to a step beyond the counter of another.
pub(super) fn moved(formula: &Expr, from: usize, level: usize, step: isize) -> Expr {
    with_vertices(formula, from, |offset, part| part_of(level, offset + step, part))
}

/// The least and the greatest offset of a level's vertices in a formula.
pub(super) fn window(formula: &Expr, wanted: usize) -> Option<[isize; 2]> {
    let offsets = Expr::variables([formula]).into_iter().filter_map(|variable| match variable {
        Variable::Vertex { level, offset, .. } if level == wanted => Some([offset; 2]),
        _ => None,
    });
    offsets.reduce(|[low, _], [_, high]| [low, high])
}

/// The levels of the vertices and counters in a formula.
pub(super) fn levels(formula: &Expr) -> impl Iterator<Item = usize> {
    Expr::variables([formula]).into_iter().filter_map(|variable| match variable {
        Variable::Counter(level) | Variable::Vertex { level, .. } => Some(level),
        _ => None,
    })
}
