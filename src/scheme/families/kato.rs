//! Kato's patch, as section 6.1 of "Exact conversion of multi-sided patches into trimmed Bézier
//! surfaces" gives it.

use crate::Result;
use crate::domain::{Coordinates, Cyclic};
use crate::expr::Combination;
use crate::scheme::definition::{Definition, Facts};
use crate::scheme::rows::Rows;
use crate::scheme::{Scheme, rows};

pub(in crate::scheme) static KATO: Definition = Definition {
    name: "kato",
    title: ["Kato patch", "degree"],
    formula: "S = sum over i of R(i, s[i], L[i])*G(i)/(sum of all G), where G(i) is the product of L[k]^2 for k other than i.\n\
        R(i, t, x) = sum over j of B(d, j, t)*((1 - d*x)*P[i,j,0] + d*x*P[i,j,1])\n\
        See \"Exact conversion of multi-sided patches into trimmed Bézier surfaces\", eqs. 23 and 24.",
    surface,
    facts: |scheme, _| Facts::of_degree(scheme.sides * scheme.degree + 2 * scheme.sides - 1),
    ..rows::RIBBONS
};

/// Eqs. 23 and 24.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let (net, lines) = (Rows::ribbons(scheme), &coordinates.lines);
    let squares: Cyclic<_> = lines.indices().map(|i| lines.product_without(i, 1).pow(2)).collect();
    let gamma = squares.normalised();
    let ribbon = |i: isize| net.ribbon(i, &net.basis(&coordinates.side_parameters[i]), &lines[i]);
    Ok(lines.indices().map(|i| ribbon(i) * &gamma[i]).sum())
}
