//! T-patches: Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like surface patches".
//!
//! The paper's edge s runs from vertex s to vertex s + 1, so it is side s + 1 here.

use itertools::Itertools;

use crate::Result;
use crate::domain::Coordinates;
use crate::error::ensure;
use crate::expr::{Combination, Expr};
use crate::number::{Integer, Number};
use crate::scheme::definition::{Definition, Facts, Net};
use crate::scheme::{Label, Scheme};

pub(in crate::scheme) static TPATCH: Definition = Definition {
    name: "tpatch",
    title: ["T-patch", "order"],
    formula: "S = sum over the labels m of P[m]*F(m)/(sum of all F), where F(m) is a constant times a product of powers of the L[i].\n\
        The powers and constants are those of the T-patch in Karčiauskas, \"Rational m-sided Sabin and Hosaka–Kimura like surface patches\".",
    options: &["rings", "shape", "multipliers"],
    net: |_| Net::Rings,
    labels,
    edges: |scheme| Triangulation::of(scheme).edges(),
    surface: |scheme, coordinates| {
        let e = coordinates.option("shape", 0).unwrap_or_else(|| shape(scheme));
        Ok(Combination::normalised(basis(scheme, coordinates, &e)))
    },
    facts: |scheme, _| Facts::of_degree(degree_bound(scheme)),
    ..Definition::DEFAULT
};

/// The graph T^n_d of section 2.1: the outer rings 0 to `depth` of a triangulated polygon.
#[derive(Clone, Copy)]
pub(crate) struct Triangulation {
    pub sides: usize,
    pub order: usize,
    pub depth: usize,
}

impl Triangulation {
    pub(crate) fn of(scheme: &Scheme) -> Self {
        let (sides, order) = (scheme.sides, scheme.degree);
        Self { sides, order, depth: scheme.rings.unwrap_or(order) }
    }

    /// The nodes (s, i, j), ring by ring and each once; the centre is (0, order, 0).
    pub(crate) fn nodes(self) -> impl Iterator<Item = [usize; 3]> {
        let ring = move |i: usize| {
            (0..self.sides).flat_map(move |s| (0..self.order - i).map(move |j| [s, i, j]))
        };
        let centre = (self.depth == self.order).then_some([0, self.order, 0]);
        (0..=self.depth).flat_map(ring).chain(centre)
    }

    /// Where a node is among [`Self::nodes`]; (s, i, order - i) is (s + 1, i, 0).
    pub(crate) fn position(self, s: isize, i: usize, j: usize) -> usize {
        let (length, before) = (self.order - i, self.sides * i * (2 * self.order + 1 - i) / 2);
        let side = s.rem_euclid(self.sides as isize) as usize;
        before + (side * length + j) % (self.sides * length).max(1)
    }

    pub(in crate::scheme) fn edges(self) -> Vec<[usize; 2]> {
        let mut edges = Vec::new();
        for [s, i, j] in self.nodes() {
            let at = |i, j| self.position(s as isize, i, j);
            if i < self.depth {
                edges.extend([[at(i, j), at(i + 1, j)], [at(i, j + 1), at(i + 1, j)]]);
            }
            edges.push([at(i, j), at(i, j + 1)]);
        }
        edges
    }
}

/// What T-patches and SHK-patches both ask of a scheme.
pub(in crate::scheme) fn check(scheme: &Scheme, least_order: usize) -> Result<()> {
    let (name, order) = (scheme.family, scheme.degree);
    ensure!(
        scheme.sides != 4,
        "`{name}` has no four-sided form: its place is taken by the tensor product patch, scheme `tensor`"
    );
    ensure!(order >= least_order, "`{name}` needs order {least_order} or more, not {order}");
    ensure!(
        scheme.rings.is_none_or(|rings| rings <= order),
        "a patch of order {order} has at most {order} rings inside its boundary"
    );
    ensure!(
        scheme.shape.is_none() || scheme.sides == 3,
        "only a three-sided patch has a shape parameter"
    );
    Ok(())
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    check(scheme, 1)?;
    let graph = Triangulation::of(scheme);
    if let Some(rows) = &scheme.multipliers {
        let (count, depth) = (rows.len(), graph.depth);
        ensure!(count == depth + 1, "{count} rows of multipliers k_ij for the rings 0 to {depth}");
        for (i, row) in rows.iter().enumerate() {
            let (given, needed) = (row.len(), graph.order - i + 1);
            ensure!(given == needed, "ring {i} needs {needed} multipliers k_ij, not {given}");
            let is_positive = row.iter().all(|k| Number::from(k.clone()).is_positive());
            ensure!(is_positive, "the multipliers k_ij of ring {i} must be positive");
            let is_symmetric = row.iter().eq(row.iter().rev());
            ensure!(is_symmetric, "the multipliers k_ij of ring {i} must read the same backwards");
        }
    }
    Ok(graph.nodes().map(|node| Label::of(&node)).collect())
}

pub(in crate::scheme) fn degree_bound(scheme: &Scheme) -> usize {
    (scheme.sides - 2) * scheme.degree + 2 * Triangulation::of(scheme).depth.max(1)
}

/// The shape parameter e of a triangular patch. At the default of 1/2 every order has the convex
/// hull property.
pub(crate) fn shape(scheme: &Scheme) -> Expr {
    scheme.shape.clone().map_or(Number::ratio(1, 2), Number::from).into()
}

/// The functions f_q before they are normalised, in the order of the nodes.
pub(crate) fn basis(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Vec<Expr> {
    let graph = Triangulation::of(scheme);
    let multiplier = |[_, i, j]: [usize; 3]| match &scheme.multipliers {
        Some(rows) => {
            let position = rows[..i].iter().map(Vec::len).sum::<usize>() + j;
            coordinates.option("multipliers", position).unwrap_or_else(|| rows[i][j].clone().into())
        }
        None => Integer::binomial(graph.order, if i == 0 { j } else { 0 }).into(),
    };
    let functions = match scheme.sides {
        3 => on_triangle(graph, coordinates, e),
        _ => on_polygon(graph, coordinates),
    };
    functions.into_iter().zip(graph.nodes()).map(|(f, node)| f * multiplier(node)).collect()
}

/// Eq. 1, but for a common constant.
///
/// The paper's l_s is λ·L_{s+1}, and its circle C is taken over its value at the centre. That
/// leaves ring i with the i-th power of μ = λ²/C(O), and everything in the field of τ = 2cos α.
fn on_polygon(graph: Triangulation, coordinates: &Coordinates) -> Vec<Expr> {
    let (lines, n) = (&coordinates.lines, graph.order);
    let tau = Expr::from(coordinates.polygon.regularity().unwrap_or_else(Number::zero));
    let (mu, at_centre) = ((&tau * (2 - &tau)).pow(2) / 4, (2 - &tau).pow(-1));
    // The squared distances from a regular polygon's mid-lines sum to m/2 times the squared radius.
    let spread: Expr = lines.iter().map(|line| (line - &at_centre).pow(2)).sum();
    let circle = 1 - spread * (&mu * 2 / graph.sides);
    let far = lines.indices().map(|s| lines.product_without(s, 3).power(n)).collect_vec();
    let function = |[s, i, j]: [usize; 3]| {
        let l = |step: isize| &lines[s as isize + 1 + step];
        let of_ring = mu.power(i) * circle.power(graph.depth - i);
        of_ring * l(-1).power(i + j) * l(0).power(i) * l(1).power(n - j) * &far[s]
    };
    graph.nodes().map(function).collect()
}

/// The barycentric coordinates l_s, l_{s+1} and l_{s+2} of section 5.1.
pub(crate) fn barycentric(coordinates: &Coordinates, s: usize) -> [&Expr; 3] {
    [2, 3, 4].map(|step| &coordinates.lines[s as isize + step])
}

/// M_s and N_s of section 5.1.
pub(crate) fn quadratics([a, b, c]: [&Expr; 3], e: &Expr) -> [Expr; 2] {
    let m = a.pow(2) + b.pow(2) + 2 * e * a * b;
    [m.clone(), m + c.pow(2) + 2 * e * a * c]
}

/// Eq. 18.
fn on_triangle(graph: Triangulation, coordinates: &Coordinates, e: &Expr) -> Vec<Expr> {
    let quadratics = [0, 1, 2].map(|s| quadratics(barycentric(coordinates, s), e));
    let function = |[s, i, j]: [usize; 3]| {
        let [a, b, c] = barycentric(coordinates, s);
        let product = a.power(graph.order - j) * b.power(i + j) * c.power(i);
        if i > 0 { product } else { product * &quadratics[s][usize::from(j == 0)] }
    };
    graph.nodes().map(function).collect()
}
