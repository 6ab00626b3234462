//! The triangular families through Sabin's and Hosaka and Kimura's patches: section 5.2, items 3
//! and 4, of Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like surface patches".

use super::shk;
use super::tpatch::barycentric;
use crate::Result;
use crate::domain::Coordinates;
use crate::error::ensure;
use crate::expr::{Combination, Expr};
use crate::number::Number;
use crate::scheme::definition::{Definition, Elevation, Facts};
use crate::scheme::rows::Rows;
use crate::scheme::{Label, Scheme, rows};

pub(in crate::scheme) static SABIN: Definition = Definition {
    name: "sabin",
    title: ["Sabin or Hosaka–Kimura patch", "order"],
    formula: "S is a rational triangle over two rows along each side, with a shape parameter.\n\
        See section 5.2, items 3 and 4, of Karčiauskas, \"Rational m-sided Sabin and Hosaka–Kimura like surface patches\".",
    options: &["shape"],
    sized: |scheme, sides| Ok(Scheme { sides: sides.unwrap_or(3), ..scheme }),
    has_row_labels: false,
    turn: None,
    elevation: |_| Elevation::Ribbons { exact: false },
    labels,
    surface: |scheme, coordinates| {
        let r = coordinates.option("shape", 0).unwrap_or_else(|| curvature(scheme).into());
        Ok(Combination::normalised(basis(scheme, coordinates, &r)))
    },
    facts: |scheme, _| Facts::of_degree(if scheme.degree == 2 { 6 } else { 9 }),
    ..rows::RIBBONS
};

/// The r of eq. 20: 2 for the original patches, and 0 for the SHK-patch with e = 1.
fn curvature(scheme: &Scheme) -> Number {
    scheme.shape.clone().map_or(2.into(), Number::from)
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    ensure!(
        scheme.sides == 3 && matches!(scheme.degree, 2 | 3),
        "`sabin` has 3 sides, and order 2 (Sabin) or 3 (Hosaka–Kimura)"
    );
    ensure!(
        curvature(scheme) < 4.into(),
        "the shape parameter r must be below 4, or the domain is not a triangle"
    );
    Ok(shk::row_labels(scheme))
}

/// The functions h_i on the curved triangle u + v + w - r·uvw = 1 (eq. 20). That equation is
/// linear in w, so two barycentric coordinates serve as u and v.
pub(crate) fn basis(scheme: &Scheme, coordinates: &Coordinates, r: &Expr) -> Vec<Expr> {
    let [u, v, rest] = barycentric(coordinates, 0);
    let l = [u.clone(), v.clone(), rest / (1 - r * u * v)];
    let (net, all) = (Rows::ribbons(scheme), l.iter().product::<Expr>());
    let function = |(side, j, k): (usize, usize, usize)| {
        let [a, b, c] = [2, 3, 4].map(|step| &l[(side + step) % 3]);
        match (scheme.degree, k, j) {
            (n, 0, 0) => a.power(n) * (1 - b * c * n),
            (2, ..) => 2 * a * b * (1 - c),
            (_, 0, 1) => 3 * a.pow(2) * b * (1 - c - c * b),
            (_, 0, _) => 3 * a * b.pow(2) * (1 - c - c * a),
            _ => 9 * a * &all + r * (all.pow(3) * Number::ratio(2, 3) - all.pow(2)),
        }
    };
    net.indices().map(function).chain(net.has_centre.then(|| 4 * &all)).collect()
}
