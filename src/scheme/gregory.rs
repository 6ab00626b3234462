//! RP-Gregory patches: "Exact conversion of multi-sided patches into trimmed Bézier surfaces".

use super::Scheme;
use super::definition::{Definition, Facts};
use super::rows::{self, Rows};
use crate::Result;
use crate::domain::{Coordinates, Cyclic};
use crate::expr::{Combination, Expr};

pub(super) static GREGORY: Definition = Definition {
    name: "gregory",
    title: ["RP-Gregory patch", "degree"],
    surface: |scheme, coordinates| match scheme.sides {
        3 => by_distances(scheme, coordinates),
        _ => by_side_parameters(scheme, coordinates),
    },
    facts: |scheme, _| Facts::of_degree(scheme.sides * scheme.degree + 2 * (scheme.sides - 2)),
    ..rows::RIBBONS
};

pub(super) static GREGORY_H: Definition = Definition {
    name: "gregory-h",
    title: ["h-parameterised Gregory patch", "degree"],
    surface: by_distances,
    facts: |scheme, _| Facts::of_degree(2 * (scheme.sides - 2) + scheme.degree + 1),
    ..GREGORY
};

/// Eqs. 5 and 6: corner i is parameterised by s_i and 1 - s_{i-1}.
fn by_side_parameters(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let s = &coordinates.side_parameters;
    Ok(blended_corners(scheme, coordinates, |i| (s[i].clone(), reversed(&s[i - 1]))))
}

/// Eqs. 16 and 18: corner i is parameterised by h_{i-1} and h_i.
fn by_distances(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let h = |i: isize| [coordinates.lines[i].clone(), 1 - &coordinates.lines[i]];
    Ok(blended_corners(scheme, coordinates, |i| (h(i - 1), h(i))))
}

fn reversed([t, rest]: &[Expr; 2]) -> [Expr; 2] {
    [rest.clone(), t.clone()]
}

/// Σ I_{i-1,i} Γ_{i-1,i}, given each corner's parameters along side i and along side i - 1.
fn blended_corners(
    scheme: &Scheme,
    coordinates: &Coordinates,
    parameters: impl Fn(isize) -> ([Expr; 2], [Expr; 2]),
) -> Combination {
    let net = Rows::ribbons(scheme);
    // Eq. 8.
    let squares = coordinates.indices().map(|i| coordinates.lines.product_without(i - 1, 2).pow(2));
    let gamma = squares.collect::<Cyclic<_>>().normalised();
    let interpolant = |i: isize| {
        let (s, t) = parameters(i);
        let ribbons = net.ribbon(i - 1, &reversed(&t), &s[0]) + net.ribbon(i, &s, &t[0]);
        ribbons - correction(net, i, &s[0], &t[0])
    };
    coordinates.indices().map(|i| interpolant(i) * &gamma[i]).sum()
}

/// Eq. 7, which is bilinear in the corner's four points.
fn correction(net: Rows, side: isize, s: &Expr, t: &Expr) -> Combination {
    let (s, t) = (s * net.degree, t * net.degree);
    let row = |k: usize| net.point(side, 0, k) * (1 - &s) + net.point(side, 1, k) * &s;
    row(0) * (1 - &t) + row(1) * t
}
