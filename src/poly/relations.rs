//! Linear relations among polynomials, by exact elimination.

use std::collections::BTreeMap;

use super::Polynomial;
use crate::number::Number;
use crate::{Result, limits};

/// Steps of Gaussian elimination in the field.
const STEPS: usize = 100_000_000;

/// A linear relation: positions of functions, and factors with which they sum to zero.
pub(crate) type Relation = Vec<(usize, Number)>;

/// Sparse: a polynomial's terms, or which polynomials make it up.
type Row<Key> = BTreeMap<Key, Number>;

fn subtract<Key: Ord + Clone>(row: &mut Row<Key>, multiple: &Number, other: &Row<Key>) {
    for (key, value) in other {
        let entry = row.entry(key.clone()).or_insert_with(Number::zero);
        *entry = entry.minus(&multiple.times(value));
    }
    row.retain(|_, value| !value.is_zero());
}

/// A basis of the linear relations among scalar polynomials in two variables. Each ends in a
/// polynomial, with factor 1, that depends on the earlier ones.
pub(crate) fn relations(polynomials: &[Polynomial]) -> Result<Vec<Relation>> {
    let longest = polynomials.iter().map(Polynomial::term_count).max().unwrap_or(0);
    let steps = polynomials.len().pow(2).saturating_mul(longest);
    limits::check("the number of steps to find exact relations", steps, STEPS)?;
    let mut basis = BTreeMap::<[u32; 2], (Row<[u32; 2]>, Row<usize>)>::new();
    let mut relations = Vec::new();
    for (position, polynomial) in polynomials.iter().enumerate() {
        let mut row: Row<_> =
            polynomial.terms().map(|(m, mut value)| ([m[0], m[1]], value.remove(0))).collect();
        let mut origin = Row::from([(position, Number::one())]);
        while let Some((key, lowest)) = row.first_key_value()
            && let Some((earlier, its_origin)) = basis.get(key)
        {
            let multiple = lowest.over(&earlier[key])?;
            subtract(&mut row, &multiple, earlier);
            subtract(&mut origin, &multiple, its_origin);
        }
        match row.keys().next() {
            Some(&key) => drop(basis.insert(key, (row, origin))),
            None => relations.push(origin.into_iter().collect()),
        }
    }
    Ok(relations)
}
