//! From a Bézier triangle to the Bézier simplex of a polygon, at one step of de Casteljau's
//! algorithm for each control point.

use itertools::Itertools;

use super::{Multiplier, Polynomial, index};
use crate::number::packed::Packed;
use crate::number::{Integer, Number};

/// The barycentric coordinates of a polygon's later vertices with respect to its first three, if all
/// are algebraic integers, as on a regular polygon.
pub(super) fn whole_coordinates(vertices: &[Vec<Number>]) -> Option<Vec<[Number; 3]>> {
    let ([a, b, c], later) = vertices
        .split_first_chunk()
        .filter(|(first, later)| first[0].len() == 2 && !later.is_empty())?;
    let area = |p: &[Number], q: &[Number], r: &[Number]| {
        let product = |x: &[Number], y: &[Number]| x[0].minus(&p[0]).times(&y[1].minus(&p[1]));
        product(q, r).minus(&product(r, q))
    };
    let whole = area(a, b, c).inverse().ok()?;
    let shares =
        |p: &Vec<Number>| [area(p, b, c), area(a, p, c), area(a, b, p)].map(|x| x.times(&whole));
    Some(later.iter().map(shares).collect_vec())
        .filter(|all| all.iter().flatten().all(|x| x.denominator().is_one()))
}

/// The form F(λ₀ + Σ a_k λ_k, λ₁ + Σ b_k λ_k, λ₂ + Σ c_k λ_k), where `steps` has each (a, b, c).
///
/// Its derivative by λ_k is a_k, b_k and c_k times those by the first three variables. That gives each
/// coefficient from three earlier ones.
pub(super) fn extended(triangle: &Polynomial, degree: usize, steps: &[[Number; 3]]) -> Polynomial {
    let field = steps.iter().flatten().fold(triangle.field, |field, x| field.larger(x.field()));
    let (triangle, variables) = (triangle.adapted(field, 3), 3 + steps.len());
    let counts = (1..=variables)
        .map(|parts| (0..=degree).map(|total| index::count(parts, total)).collect_vec());
    let counts = counts.collect_vec();
    let position = |index: &[u32]| {
        // At each place, the indices that agree before it and are larger there.
        let later = index[1..].iter().rev().scan(0, |sum, &part| {
            *sum += part as usize;
            Some(*sum)
        });
        later
            .zip(&counts[1..])
            .map(|(sum, counts)| sum.checked_sub(1).map_or(0, |k| counts[k]))
            .sum::<usize>()
    };
    let multiples = |share: &Number| {
        (1..=degree).map(|k| Multiplier::constant(share, &Integer::from(k), field, 0)).collect_vec()
    };
    let multipliers = steps.iter().map(|shares| shares.each_ref().map(multiples)).collect_vec();
    let growth =
        2 + multipliers.iter().flatten().flatten().map(|own| own.norm.bits()).max().unwrap_or(0);

    let (len, block) = (counts[variables - 1][degree], triangle.block());
    let mut numerators = Packed::zeros(len * block, triangle.numerators.bits());
    let mut index = vec![0; variables];
    for (term, monomial) in triangle.monomials().enumerate() {
        index[..3].copy_from_slice(monomial);
        numerators.copy(position(&index) * block, &triangle.numerators, term * block, block);
    }
    let mut exponents = Vec::with_capacity(len * variables);
    for (term, mut index) in index::multi_indices(variables, degree).enumerate() {
        exponents.extend(&index);
        let Some(last) = index[3..].iter().rposition(|&part| part > 0) else { continue };
        let mut sum = Packed::zeros(block, numerators.capacity() + growth);
        let mut source = sum.clone();
        index[3 + last] -= 1;
        for (first, multiples) in multipliers[last].iter().enumerate() {
            let columns = &multiples[index[first] as usize].columns;
            index[first] += 1;
            source.copy(0, &numerators, position(&index) * block, block);
            index[first] -= 1;
            sum.add_products((&[0], field.degree()), (&source, 0, triangle.dimension), columns);
        }
        sum.divide_exactly(index[3 + last] + 1);
        numerators.widen(sum.bits());
        numerators.copy(term * block, &sum, 0, block);
    }
    let denominator = triangle.denominator.clone();
    Polynomial { variables, len, exponents, numerators, denominator, ..*triangle }.pruned()
}
