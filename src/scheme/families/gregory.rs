//! RP-Gregory patches: "Exact conversion of multi-sided patches into trimmed Bézier surfaces".

use crate::Result;
use crate::domain::{Coordinates, Cyclic};
use crate::expr::{Combination, Expr};
use crate::scheme::definition::{Definition, Facts};
use crate::scheme::rows::Rows;
use crate::scheme::{Scheme, rows};

pub(in crate::scheme) static GREGORY: Definition = Definition {
    name: "gregory",
    title: ["RP-Gregory patch", "degree"],
    formula: "S = sum over i of I(i)*G(i)/(sum of all G), where G(i) is the product of L[k]^2 for k other than i - 1 and i.\n\
        I(i) = R(i - 1, 1 - b, a) + R(i, a, b) - Q, with a = s[i] and b = 1 - s[i-1]; for n = 3, a = L[i-1] and b = L[i].\n\
        R(i, t, x) = sum over j of B(d, j, t)*((1 - d*x)*P[i,j,0] + d*x*P[i,j,1])\n\
        Q is bilinear in d*a and d*b, with the corners P[i,0,0], P[i,1,0], P[i,0,1] and P[i,1,1].\n\
        See \"Exact conversion of multi-sided patches into trimmed Bézier surfaces\", eqs. 5 to 8.",
    surface: |scheme, coordinates| match scheme.sides {
        3 => by_distances(scheme, coordinates),
        _ => by_side_parameters(scheme, coordinates),
    },
    facts: |scheme, _| Facts::of_degree(scheme.sides * scheme.degree + 2 * (scheme.sides - 2)),
    ..rows::RIBBONS
};

pub(in crate::scheme) static GREGORY_H: Definition = Definition {
    name: "gregory-h",
    title: ["h-parameterised Gregory patch", "degree"],
    formula: "S = sum over i of I(i)*G(i)/(sum of all G), where G(i) is the product of L[k]^2 for k other than i - 1 and i.\n\
        I(i) = R(i - 1, 1 - b, a) + R(i, a, b) - Q, with a = L[i-1] and b = L[i].\n\
        R(i, t, x) = sum over j of B(d, j, t)*((1 - d*x)*P[i,j,0] + d*x*P[i,j,1])\n\
        Q is bilinear in d*a and d*b, with the corners P[i,0,0], P[i,1,0], P[i,0,1] and P[i,1,1].\n\
        See \"Exact conversion of multi-sided patches into trimmed Bézier surfaces\", eqs. 16 and 18.",
    surface: by_distances,
    facts: |scheme, _| Facts::of_degree(2 * (scheme.sides - 2) + scheme.degree + 1),
    ..GREGORY
};

/// Eqs. 5 and 6: corner i is parameterised by s_i and 1 - s_{i-1}.
fn by_side_parameters(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let (net, s) = (Rows::ribbons(scheme), &coordinates.side_parameters);
    let bases: Cyclic<_> = s.iter().map(|parameter| net.basis(parameter)).collect();
    let corner = |i| interpolant(net, i, [&s[i][0], &s[i - 1][1]], [&bases[i - 1], &bases[i]]);
    Ok(blended_corners(coordinates, corner))
}

/// Eqs. 16 and 18: corner i is parameterised by h_{i-1} and h_i.
fn by_distances(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let (net, h) = (Rows::ribbons(scheme), &coordinates.lines);
    let corner = |i: isize| {
        let (s, t) = (&h[i - 1], &h[i]);
        let (before, after) = (net.basis(&[1 - t, t.clone()]), net.basis(&[s.clone(), 1 - s]));
        interpolant(net, i, [s, t], [&before, &after])
    };
    Ok(blended_corners(coordinates, corner))
}

/// Σ I_{i-1,i} Γ_{i-1,i}, with Γ from eq. 8.
fn blended_corners(
    coordinates: &Coordinates,
    corner: impl Fn(isize) -> Combination,
) -> Combination {
    let squares = coordinates.indices().map(|i| coordinates.lines.product_without(i - 1, 2).pow(2));
    let gamma = squares.collect::<Cyclic<_>>().normalised();
    coordinates.indices().map(|i| corner(i) * &gamma[i]).sum()
}

/// I_{i-1,i}, given its parameters s along side i and t along side i - 1, and the bases at 1 - t and s.
fn interpolant(
    net: Rows,
    i: isize,
    [s, t]: [&Expr; 2],
    [before, after]: [&[Expr]; 2],
) -> Combination {
    net.ribbon(i - 1, before, s) + net.ribbon(i, after, t) - correction(net, i, s, t)
}

/// Eq. 7, which is bilinear in the corner's four points.
fn correction(net: Rows, side: isize, s: &Expr, t: &Expr) -> Combination {
    let (s, t) = (s * net.degree, t * net.degree);
    let row = |k: usize| net.point(side, 0, k) * (1 - &s) + net.point(side, 1, k) * &s;
    row(0) * (1 - &t) + row(1) * t
}
