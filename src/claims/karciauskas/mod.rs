//! The claims of Karčiauskas about T-patches and SHK-patches.

mod identities;
mod shk;
mod tpatch;
mod triangles;

use super::scope::Scope;
use super::{Case, Claim};
use crate::domain::Polygon;
use crate::expr::{Expr, Variable};
use crate::number::Number;

const PAPER: Claim =
    Claim::of("Karčiauskas, Rational m-sided Sabin and Hosaka–Kimura like surface patches");

pub(super) const CLAIMS: [&[Claim]; 4] =
    [tpatch::CLAIMS, shk::CLAIMS, identities::CLAIMS, triangles::CLAIMS];

const fn not_four(first: usize, last: usize) -> Scope {
    Scope::regular(first, last).only(|n| n != 4)
}

const fn five_up(last: usize) -> Scope {
    Scope::regular(5, last).only(|n| n >= 5)
}

const SHAPE: Variable = Variable::Parameter(0);

/// The shape parameter as a symbol.
fn symbol() -> Expr {
    Expr::variable(SHAPE)
}

/// What a proof with [`symbol`] covers.
fn for_every_e(case: &Case, how: &str) -> String {
    if case.n() == 3 { format!("{how}, with e as a symbol") } else { how.into() }
}

/// The reparametrisation re_s of eq. 9, from the edge at t = 0 to the cubic mac_s at t = 1, for
/// the parameter `along` the edge.
fn reparametrisation(polygon: &Polygon, s: isize, along: &Expr, t: &Expr, e: &Expr) -> [Expr; 2] {
    let (centre, third) = (polygon.centre(), || Expr::from(Number::ratio(1, 3)));
    let tau = Expr::from(polygon.regularity().unwrap_or_else(Number::zero));
    let (z0, z1) = (2 * third(), (tau.pow(3) - tau.pow(2) - 1) / (3 + 3 * &tau));
    [0, 1].map(|c| {
        let vertex = |step: isize| Expr::from(&polygon.vertex(s + step)[c]);
        let inner = |near: isize, far: isize, beyond: isize| match polygon.sides() {
            3 => {
                (1 - 4 * e * third()) * vertex(near)
                    + (2 * e - 1) * third() * vertex(far)
                    + (1 + 2 * e) * third() * vertex(2)
            }
            _ => &z0 * vertex(beyond) + &z1 * vertex(near) + (1 - &z0 - &z1) * &centre[c],
        };
        let points = [vertex(-1), inner(0, 1, -1), inner(1, 0, 2), vertex(2)];
        let basis = Expr::bernstein(3, along, &(1 - along));
        let cubic: Expr = basis.into_iter().zip(points).map(|(b, q)| b * q).sum();
        (vertex(0) * (1 - along) + vertex(1) * along) * (1 - t) + cubic * t
    })
}

/// Formulas in the point and [`symbol`], and their derivatives along re_s, on edge s. The results
/// are formulas in u, along the edge, and in v, which stands for e.
fn on_edge(polygon: &Polygon, s: isize, formulas: &[Expr]) -> [Vec<Expr>; 2] {
    let across = Variable::Parameter(0);
    let (along, e, t) = (Expr::u(), Expr::v(), Expr::variable(across));
    let [x, y] = reparametrisation(polygon, s, &along, &t, &e);
    let moved = Expr::substituted(formulas, &[x, y, e.clone()]);
    let slopes = Expr::derivatives(&moved, across);
    let mut both = Expr::substituted(&[moved, slopes].concat(), &[along, e, 0.into()]);
    let slopes = both.split_off(formulas.len());
    [both, slopes]
}
