//! S-patches: Loop and DeRose, "A multisided generalization of Bézier surfaces",
//! ACM Transactions on Graphics 8(3), 1989.

use foldhash::HashMap;
use itertools::Itertools;

use crate::domain::Coordinates;
use crate::expr::{Combination, Expr};
use crate::number::Integer;
use crate::poly::index;
use crate::scheme::definition::{Definition, Domain, Elevation, Facts, Net};
use crate::scheme::{Embedding, Label, Scheme};
use crate::{Result, limits};

pub(in crate::scheme) static SPATCH: Definition = Definition {
    name: "spatch",
    title: ["S-patch", "depth"],
    formula: "S = sum over all m that sum to d of P[m]*d!*(product over i of l[i]^m[i]/m[i]!).\n\
        l[i] is the product of L[k] for k other than i and i + 1, over the sum of those products; or lambda[i] if the scheme says so.\n\
        See Loop and DeRose, \"A multisided generalization of Bézier surfaces\".",
    options: &["coordinates"],
    domain: |_| Domain::Convex,
    net: |_| Net::Simplex,
    turn: Some(|index, _| index.rotate_right(1)),
    elevation: |_| Elevation::Bezier,
    labels,
    edges,
    surface,
    facts: |scheme, _| Facts::of_degree(scheme.degree * (scheme.sides - 2)),
    ..Definition::DEFAULT
};

pub(in crate::scheme) fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    let count = index::count(scheme.sides, scheme.degree);
    limits::check("the number of control points", count, limits::TERMS)?;
    Ok(index::multi_indices(scheme.sides, scheme.degree).map(Label::Index).collect())
}

/// Eq. 4.2: one step moves a unit of the index to the next vertex.
pub(in crate::scheme) fn edges(scheme: &Scheme) -> Vec<[usize; 2]> {
    let positions: HashMap<_, _> =
        index::multi_indices(scheme.sides, scheme.degree).zip(0..).collect();
    let step = |((index, &position), vertex): ((&Vec<u32>, &usize), usize)| {
        let mut neighbour = index.clone();
        neighbour[vertex] = index[vertex].checked_sub(1)?;
        neighbour[(vertex + 1) % scheme.sides] += 1;
        Some([position, positions[&neighbour]])
    };
    positions.iter().cartesian_product(0..scheme.sides).filter_map(step).collect()
}

/// The components of the scheme's embedding into the simplex.
pub(crate) fn embedding<'a>(scheme: &Scheme, coordinates: &'a Coordinates) -> &'a [Expr] {
    match scheme.coordinates {
        Some(Embedding::Wachspress) => coordinates.wachspress.as_slice(),
        _ => coordinates.loop_derose.as_slice(),
    }
}

/// Eq. 3.6: a Bézier simplex, evaluated at the embedding.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let powers = |e: &Expr| (0..=scheme.degree).map(|k| e.power(k)).collect();
    let powers: Vec<Vec<Expr>> = embedding(scheme, coordinates).iter().map(powers).collect();
    let mut nest = Nest { multinomials: HashMap::default(), next: 0 };
    Ok(nest.brackets(&powers, scheme.degree, Integer::ONE))
}

struct Nest {
    /// Few values differ, and a shared constant is evaluated once.
    multinomials: HashMap<Integer, Expr>,
    /// The position of the next control point.
    next: usize,
}

impl Nest {
    /// The terms that share out `left` among the coordinates whose `powers` are given, with one
    /// bracket for each power of the first.
    fn brackets(&mut self, powers: &[Vec<Expr>], left: usize, multinomial: Integer) -> Combination {
        let (first, later) = (&powers[0], &powers[1..]);
        let times = |inner: Combination, k: usize| if k == 0 { inner } else { inner * &first[k] };
        if later.is_empty() || left == 0 {
            self.next += 1;
            let entry = self.multinomials.entry(multinomial);
            let multinomial = entry.or_insert_with_key(|value| value.clone().into());
            return times(Combination::Point(self.next - 1) * &*multinomial, left);
        }
        let bracket = |k: usize| {
            times(self.brackets(later, left - k, &multinomial * &Integer::binomial(left, k)), k)
        };
        (0..=left).rev().map(bracket).sum()
    }
}
