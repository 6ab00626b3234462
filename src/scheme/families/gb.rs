//! Generalized Bézier patches: Várady, Salvi and Karikó, "A multi-sided Bézier patch with a
//! simple control structure", 2016.

use crate::Result;
use crate::domain::{Coordinates, Cyclic};
use crate::error::ensure;
use crate::expr::{Combination, Expr};
use crate::number::Number;
use crate::scheme::definition::{Definition, Domain, Elevation, Facts, Net};
use crate::scheme::rows::Rows;
use crate::scheme::{Label, Scheme, rows};

pub(in crate::scheme) static GB: Definition = Definition {
    name: "gb",
    title: ["Generalized Bézier patch", "degree"],
    formula: "S = C + sum over i, j and k < d/2 of m*B(d, j, s[i])*B(d, k, h[i])*(P[i,j,k] - C), with C = P[centre].\n\
        In rows 0 and 1, m is h[i-1]/(h[i-1] + h[i]) for the first two j, h[i+1]/(h[i+1] + h[i]) for the last two\n\
        (one each below degree 3), and 1 between. Further in it is 1/2 for j = k and j = d - k, 1 between, and else 0.\n\
        See Várady, Salvi and Karikó, \"A multi-sided Bézier patch with a simple control structure\", eq. 14.",
    domain: |_| Domain::Convex,
    net: |scheme| Net::Rows(Rows::layers(scheme.sides, scheme.degree)),
    elevation: |_| Elevation::Layers,
    labels,
    surface,
    facts: |&Scheme { sides: n, degree: d, .. }, _| {
        Facts::of_degree((n - 2) * (n + d) + n * (d.div_ceil(2) - 1))
    },
    ..rows::RIBBONS
};

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    ensure!(scheme.degree >= 1, "a Generalized Bézier patch has degree 1 or more");
    Ok(Rows::layers(scheme.sides, scheme.degree).labels())
}

/// Eq. 14. The central point takes up the deficiency (eq. 11), so the patch is that point plus
/// the sides' contributions (eq. 8) measured from it.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let (net, d) = (Rows::layers(scheme.sides, scheme.degree), scheme.degree);
    let centre = || Combination::Point(net.centre());
    let h: Cyclic<_> = coordinates.indices().map(|i| coordinates.distance_parameter(i)).collect();
    let corner: Cyclic<_> = h.indices().map(|i| (&h[i - 1] + &h[i]).pow(-1)).collect();
    // Eq. 9 gives α to two columns and β to two. Below degree 3 they would overlap, and one each
    // is the choice that keeps the boundary and the symmetry.
    let outer = if d < 3 { 1 } else { 2 };
    let side = |i: isize| {
        let [s, rest] = &coordinates.side_parameters[i];
        let along = Expr::bernstein(d, s, rest);
        let h_complement = &coordinates.wachspress[i - 1] + &coordinates.wachspress[i];
        let across = Expr::bernstein(d, &h[i], &h_complement);
        let term = |j: usize, k: usize| (net.point(i, j, k) - centre()) * &along[j];
        let ribbon = |columns: std::ops::Range<usize>| {
            let row =
                |k: usize| columns.clone().map(|j| term(j, k)).sum::<Combination>() * &across[k];
            (0..net.rows.min(2)).map(row).sum::<Combination>()
        };
        // Eq. 10: further in, the two sides of a corner share its diagonal evenly.
        let layer = |k: usize| {
            let ends = (term(k, k) + term(d - k, k)) * Number::ratio(1, 2);
            (ends + (k + 1..d - k).map(|j| term(j, k)).sum()) * &across[k]
        };
        let (alpha, beta) = (&h[i - 1] * &corner[i], &h[i + 1] * &corner[i + 1]);
        let middle = ribbon(outer..d + 1 - outer) + (2..net.rows).map(layer).sum();
        ribbon(0..outer) * alpha + middle + ribbon(d + 1 - outer..d + 1) * beta
    };
    Ok(coordinates.indices().map(side).sum::<Combination>() + centre())
}
