//! SHK-patches: sections 3 and 5.2 of Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like
//! surface patches". Their net is two rows along each side, and they are T-patches.

use itertools::Itertools;

use super::tpatch;
use super::tpatch::Triangulation;
use crate::Result;
use crate::domain::{Coordinates, Cyclic};
use crate::error::ensure;
use crate::expr::{Combination, Expr};
use crate::number::{Integer, Number};
use crate::scheme::definition::{Definition, Elevation, Facts};
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Label, Scheme, rows};

pub(in crate::scheme) static SHK: Definition = Definition {
    name: "shk",
    title: ["SHK-patch", "order"],
    formula: "S is a T-patch whose inner points are fixed mixtures of the two rows along each side.\n\
        See sections 3 and 5.2 of Karčiauskas, \"Rational m-sided Sabin and Hosaka–Kimura like surface patches\".",
    options: &["shape", "twists", "rings", "extension"],
    has_row_labels: false,
    turn: None,
    elevation: |_| Elevation::Ribbons { exact: false },
    labels,
    surface: |scheme, coordinates| {
        let e = coordinates.option("shape", 0).unwrap_or_else(|| tpatch::shape(scheme));
        Ok(surface(scheme, coordinates, &e))
    },
    facts: |scheme, _| {
        let for_twists = if scheme.twists { scheme.sides } else { 0 };
        Facts::of_degree(tpatch::degree_bound(&underlying(scheme)) + for_twists)
    },
    ..rows::RIBBONS
};

/// The scheme of the T-patch that an SHK-patch is.
pub(crate) fn underlying(scheme: &Scheme) -> Scheme {
    let rings = if scheme.extension.is_some() { scheme.degree } else { scheme.rings.unwrap_or(1) };
    Scheme {
        rings: Some(rings),
        shape: scheme.shape.clone(),
        ..Scheme::new(Family::TPatch, scheme.sides, scheme.degree)
    }
}

/// The labels of the two rows, with the paper's edge s for side s + 1.
pub(in crate::scheme) fn row_labels(scheme: &Scheme) -> Vec<Label> {
    let net = Rows::ribbons(scheme);
    let labels =
        net.indices().map(|(side, j, k)| Label::of(&[(side + net.sides - 1) % net.sides, k, j]));
    labels.chain(net.has_centre.then(|| Label::of(&[0, 1, 1]))).collect()
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    tpatch::check(scheme, 2)?;
    ensure!(scheme.rings != Some(0), "an SHK-patch has at least 1 ring inside its boundary");
    let mut labels = row_labels(scheme);
    let Some(constants) = &scheme.extension else {
        let inner = Triangulation::of(&underlying(scheme)).nodes().filter(|node| node[1] >= 2);
        labels.extend(inner.map(|node| Label::of(&node)));
        return Ok(labels);
    };
    ensure!(scheme.rings.is_none(), "extend a patch by more rings or by constants, not both");
    let (order, given) = (scheme.degree, constants.len());
    let needed = if order == 2 { 3 } else { 1 };
    ensure!(
        given == needed,
        "the extension of order {order} takes {needed} constants, not {given}"
    );
    labels.extend((order > 2).then(|| Label::of(&[0, order, 0])));
    Ok(labels)
}

/// A basis function g_q, as multiples of the T-patch's functions at their positions.
type Mixture = Vec<(usize, Expr)>;

/// The constants of Theorems 10 and 13 in one form: a = β(n), b_j = C(n,j)·β(j),
/// c_j = C(n,j)·β(n - j) and d_j = C(n,j)·δ. This gives β and δ.
fn constants(
    scheme: &Scheme,
    coordinates: &Coordinates,
    e: &Expr,
) -> (impl Fn(usize) -> Expr, Expr) {
    let tau = Expr::from(coordinates.polygon.regularity().unwrap_or_else(Number::zero));
    let sine_squared = 1 - tau.pow(2) / 4;
    let (slope, offset, inner) = match scheme.sides {
        3 => (1 - 2 * e, 2 * e, 1.into()),
        _ => ((&tau * &sine_squared).pow(-1), 0.into(), (1 + &tau) / (tau.pow(2) * sine_squared)),
    };
    (move |j| &slope * j + &offset, inner * scheme.degree)
}

/// Theorems 10 and 13, and the extensions of 3.3.5: each g_q, for a net with compatible twists.
pub(crate) fn mixtures(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Vec<Mixture> {
    let (n, graph) = (scheme.degree, Triangulation::of(&underlying(scheme)));
    let net = Rows::ribbons(&Scheme { twists: false, ..scheme.clone() });
    let (beta, delta) = constants(scheme, coordinates, e);
    let function = |(side, j, k): (usize, usize, usize)| {
        let (s, binomial) = (side as isize - 1, Integer::binomial(n, j));
        let f = |s, i, j, factor: &Expr| (graph.position(s, i, j), factor * binomial.clone());
        let outer = (graph.position(s, 0, j), Expr::from(1));
        match (k, j) {
            (0, 0) => vec![outer, f(s, 1, 0, &beta(n))],
            (0, _) => vec![outer, f(s, 1, j - 1, &beta(j)), f(s, 1, j, &beta(n - j))],
            (_, 1) => vec![f(s - 1, 1, n - 2, &delta), f(s, 1, 0, &delta), f(s, 1, 1, &delta)],
            _ => vec![f(s, 1, j - 1, &delta), f(s, 1, j, &delta)],
        }
    };
    let mut mixtures = net.indices().map(function).collect_vec();
    if net.has_centre {
        let ring = coordinates.indices().map(|s| (graph.position(s, 1, 0), 2 * &delta));
        mixtures.push(ring.collect());
    }
    let inner = graph.nodes().positions(|node| node[1] >= 2);
    let constant = |k: usize| {
        let given = scheme.extension.iter().map(|constants| Expr::from(constants[k].clone()));
        coordinates.option("extension", k).unwrap_or_else(|| given.sum())
    };
    match (&scheme.extension, n) {
        (None, _) => mixtures.extend(inner.map(|position| vec![(position, 1.into())])),
        // Eq. 8: corners, edge points and the centre each get their share of the one inner function.
        (Some(_), 2) => {
            let kinds = net.indices().map(|(_, j, _)| j).chain([2]);
            for (mixture, kind) in mixtures.iter_mut().zip(kinds) {
                mixture.push((graph.position(0, 2, 0), constant(kind)));
            }
        }
        (Some(_), _) => mixtures.push(inner.map(|position| (position, constant(0))).collect()),
    }
    mixtures
}

/// The functions g_q before they are normalised, for a net with compatible twists.
pub(crate) fn basis(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Vec<Expr> {
    let f = tpatch::basis(&underlying(scheme), coordinates, e);
    let sum = |mixture: Mixture| {
        mixture.into_iter().map(|(position, factor)| factor * &f[position]).sum()
    };
    mixtures(scheme, coordinates, e).into_iter().map(sum).collect()
}

/// Blending functions before they are normalised, as multiples of some polynomials. They are
/// written alike for each side, so turning the polygon only turns the rows of the net.
pub(crate) struct TurningBasis {
    pub functions: Vec<Expr>,
    pub mixtures: Vec<Mixture>,
}

impl Scheme {
    /// Whether this is an SHK-patch whose net is its two rows and nothing else.
    pub(crate) fn turns_with_its_rows(&self) -> bool {
        *self == Self::new(Family::Shk, self.sides, self.degree)
    }

    pub(crate) fn turning_basis(&self, coordinates: &Coordinates) -> Option<TurningBasis> {
        let e = tpatch::shape(self);
        self.turns_with_its_rows().then(|| TurningBasis {
            functions: tpatch::basis(&underlying(self), coordinates, &e),
            mixtures: mixtures(self, coordinates, &e),
        })
    }
}

/// Eq. 5, with the shape parameter `e`, which may be a variable.
pub(crate) fn surface(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Combination {
    let (g, lines) = (basis(scheme, coordinates, e), &coordinates.lines);
    if !scheme.twists {
        return Combination::normalised(g);
    }
    let net = Rows::ribbons(scheme);
    let shared = Rows::ribbons(&Scheme { twists: false, ..scheme.clone() });
    let mut points =
        (0..net.centre()).chain(net.count()..).map(Combination::Point).take(g.len()).collect_vec();
    if net.degree == 2 {
        // Eq. 7.
        let products = lines.indices().map(|side| lines.product_without(side, 1));
        let shares = products.collect::<Cyclic<_>>().normalised();
        let blend = lines.indices().map(|side| net.point(side, 1, 1) * &shares[side]).sum();
        points.insert(shared.centre(), blend);
    } else {
        // Eq. 6. Blending the homogeneous points keeps the tangent planes when their weights differ.
        for side in lines.indices() {
            let blend = net.point(side - 1, net.degree - 1, 1) * &lines[side]
                + net.point(side, 1, 1) * &lines[side - 1];
            points[shared.position(side, 1, 1)] = blend * (&lines[side - 1] + &lines[side]).pow(-1);
        }
    }
    points.into_iter().zip(&g).map(|(point, g)| point * g).sum::<Combination>()
        * g.iter().sum::<Expr>().pow(-1)
}
