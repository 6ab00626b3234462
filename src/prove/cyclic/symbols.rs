//! What the variables of a statement about every n stand for.

use crate::expr::Expr;
use crate::limits;

/// n.
pub(super) const SIDES: usize = 2 + limits::VARIABLES;
/// ω = exp(2πi/n).
pub(super) const ROOT: usize = SIDES + 1;
/// The coordinates of α and of β, where a regular polygon's vertex k is its centre + αω^k + βω^-k.
pub(super) const AXES: [[usize; 2]; 2] = [[ROOT + 1, ROOT + 2], [ROOT + 3, ROOT + 4]];
/// The parameter along a side, or ω to the power of a counter.
pub(super) const SPARE: usize = ROOT + 5;

/// How far an index may lie from its counter, or from 0.
pub(super) const REACH: isize = 12;
/// Counters inside one another.
pub(super) const LEVELS: usize = 6;

const COUNTERS: usize = SPARE + 1;
const VERTICES: usize = COUNTERS + LEVELS + 1;
const OFFSETS: usize = 256;
const KINDS: usize = 2 + limits::VARIABLES;
const TOTALS: usize = VERTICES + (LEVELS + 1) * OFFSETS * KINDS;
const UNKNOWNS: usize = TOTALS + 10 * limits::OPERATIONS;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    /// The same at every index: u, v, a parameter, or one of the constants above.
    Fixed(usize),
    /// The counter of the sum or product at this depth, from 1.
    Counter(usize),
    /// Of the vertex at an offset from a counter, or at level 0 from vertex 0: its x, its y, and
    /// from kind 2 on its parameters.
    Vertex { level: usize, offset: isize, kind: usize },
    /// A sum or a product, as it was typed.
    Total(usize),
    /// A sum or a product that is not known in terms of others.
    Unknown(usize),
}

impl Symbol {
    pub(super) fn of(index: usize) -> Self {
        match index {
            ..COUNTERS => Self::Fixed(index),
            COUNTERS..VERTICES => Self::Counter(index - COUNTERS),
            VERTICES..TOTALS => {
                let (place, kind) = ((index - VERTICES) / KINDS, (index - VERTICES) % KINDS);
                let offset = (place % OFFSETS) as isize - OFFSETS as isize / 2;
                Self::Vertex { level: place / OFFSETS, offset, kind }
            }
            TOTALS..UNKNOWNS => Self::Total(index - TOTALS),
            _ => Self::Unknown(index - UNKNOWNS),
        }
    }

    pub(super) fn formula(self) -> Expr {
        Expr::variable(match self {
            Self::Fixed(index) => index,
            Self::Counter(level) => COUNTERS + level,
            Self::Vertex { level, offset, kind } => {
                let place = level * OFFSETS + (offset + OFFSETS as isize / 2) as usize;
                VERTICES + place * KINDS + kind
            }
            Self::Total(k) => TOTALS + k,
            Self::Unknown(k) => UNKNOWNS + k,
        })
    }
}

/// The vertex at an offset from a level's counter.
pub(super) fn vertex(level: usize, offset: isize) -> [Expr; 2] {
    [0, 1].map(|kind| Symbol::Vertex { level, offset, kind }.formula())
}

/// A formula with each variable of a level's vertices replaced, given its offset and its kind.
pub(super) fn with_vertices(
    formula: &Expr,
    own: usize,
    value: impl Fn(isize, usize) -> Expr,
) -> Expr {
    formula.with_variables(|index| match Symbol::of(index) {
        Symbol::Vertex { level, offset, kind } if level == own => Some(value(offset, kind)),
        _ => None,
    })
}

/// A formula at one level, moved to a step beyond the counter of another.
pub(super) fn moved(formula: &Expr, from: usize, level: usize, step: isize) -> Expr {
    with_vertices(formula, from, |offset, kind| {
        Symbol::Vertex { level, offset: offset + step, kind }.formula()
    })
}

/// The least and the greatest offset of a level's vertices in a formula.
pub(super) fn window(formula: &Expr, own: usize) -> Option<[isize; 2]> {
    let offsets =
        Expr::variables([formula]).into_iter().filter_map(|index| match Symbol::of(index) {
            Symbol::Vertex { level, offset, .. } if level == own => Some([offset; 2]),
            _ => None,
        });
    offsets.reduce(|[low, _], [_, high]| [low, high])
}
