//! Which monomials a sum of products has, and where each product of two terms goes.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::cancel::checkpoint;

pub(super) type Monomial = SmallVec<[u32; 8]>;

/// Rows of exponents, in descending order.
#[derive(Clone, Copy)]
pub(super) struct Monomials<'a> {
    exponents: &'a [u32],
    len: usize,
    variables: usize,
}

/// The monomials of an operand and of its multiplier.
type Pair<'a> = [Monomials<'a>; 2];

/// The monomials of a sum of products, in order, and a way to find each one's place.
pub(super) struct Support {
    pub len: usize,
    pub exponents: Vec<u32>,
    places: Places,
}

enum Places {
    /// Indexed by keys: the exponents as the digits of a mixed-radix number (Kronecker).
    Table { strides: Monomial, slots: Vec<u32>, runs: SmallVec<[Vec<Run>; 2]> },
    /// For many variables, where most of the table would be empty.
    Tree(BTreeMap<Monomial, u32>),
    /// The same where all exponents fit into one number, each at its shift.
    Packed { shifts: Monomial, slots: HashMap<u128, u32> },
}

/// Terms of an operand whose keys go down one by one. Times any monomial they stay neighbours.
struct Run {
    terms: Range<usize>,
    first_key: usize,
}

impl<'a> Monomials<'a> {
    pub(super) fn new(exponents: &'a [u32], len: usize) -> Self {
        Self { exponents, len, variables: exponents.len().checked_div(len).unwrap_or(0) }
    }

    fn iter(self) -> impl Iterator<Item = &'a [u32]> {
        (0..self.len).map(move |term| &self.exponents[term * self.variables..][..self.variables])
    }

    fn top(self, variable: usize) -> u32 {
        match (variable, self.variables) {
            (_, 0) => 0,
            (0, _) => self.exponents[0],
            (1, 2) => self.exponents.chunks_exact(2).fold(0, |top, monomial| top.max(monomial[1])),
            _ => self.iter().fold(0, |top, monomial| top.max(monomial[variable])),
        }
    }

    /// The total degree, if all have the same.
    fn degree(self) -> Option<u32> {
        self.iter().map(|monomial| monomial.iter().sum()).all_equal_value().ok()
    }

    fn keys(self, strides: &'a [u32]) -> impl Iterator<Item = usize> {
        self.iter().map(move |monomial| match (monomial, strides) {
            ([i, j], [stride, _]) => (i * stride + j) as usize,
            _ => monomial.iter().zip(strides).map(|(e, stride)| (e * stride) as usize).sum(),
        })
    }

    fn runs(self, strides: &'a [u32]) -> Vec<Run> {
        let (mut runs, mut previous) = (Vec::<Run>::with_capacity(self.len.min(32)), 0);
        for (term, key) in self.keys(strides).enumerate() {
            match runs.last_mut() {
                Some(run) if key + 1 == previous => run.terms.end = term + 1,
                _ => runs.push(Run { terms: term..term + 1, first_key: key }),
            }
            previous = key;
        }
        runs
    }
}

fn packed(monomial: &[u32], shifts: &[u32]) -> u128 {
    monomial.iter().zip(shifts).map(|(&exponent, shift)| u128::from(exponent) << shift).sum()
}

fn product(a: &[u32], b: &[u32]) -> Monomial {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

impl Support {
    pub(super) fn of(pairs: &[Pair], variables: usize) -> Self {
        // In a form of one degree, as a Bézier simplex is, the last exponent follows from the others.
        let degrees = || pairs.iter().map(|[a, b]| Some(a.degree()? + b.degree()?));
        let degree = if variables > 2 { degrees().all_equal_value().ok().flatten() } else { None };
        let radix = |v| pairs.iter().fold(1, |radix, [a, b]| radix.max(a.top(v) + b.top(v) + 1));
        let radices: Monomial = (0..variables - usize::from(degree.is_some())).map(radix).collect();
        let cells = radices.iter().fold(1_usize, |cells, &r| cells.saturating_mul(r as usize));
        let products: usize = pairs.iter().map(|[a, b]| a.len * b.len).sum();
        if cells <= (64 * products).clamp(256, 1 << 26) {
            Self::table(pairs, &radices, cells, degree)
        } else {
            let widths =
                (0..variables).map(|v| u32::BITS - (radix(v) - 1).leading_zeros()).collect_vec();
            if widths.iter().sum::<u32>() < u128::BITS {
                Self::packed(pairs, &widths)
            } else {
                Self::tree(pairs)
            }
        }
    }

    fn table(pairs: &[Pair], radices: &[u32], cells: usize, degree: Option<u32>) -> Self {
        let strides: Monomial =
            (1..=radices.len()).map(|v| radices[v..].iter().product()).collect();
        let (mut slots, mut runs) = (vec![0_u32; cells], SmallVec::new());
        for [operand, multiplier] in pairs {
            let own = operand.runs(&strides);
            for shift in multiplier.keys(&strides) {
                checkpoint();
                for Run { terms, first_key } in &own {
                    slots[first_key + shift + 1 - terms.len()..][..terms.len()].fill(1);
                }
            }
            runs.push(own);
        }
        let len = slots.iter().sum::<u32>() as usize;
        let variables = radices.len() + usize::from(degree.is_some());
        let (mut exponents, mut place) = (vec![0; len * variables], 0);
        // Row by row, where a row has all digits but the last in common.
        let (&width, outer) = radices.split_last().unwrap_or((&1, &[]));
        let mut digits: Monomial = smallvec![0; outer.len()];
        let digits = &mut digits[..];
        for (row, slots) in slots.chunks_exact_mut(width as usize).enumerate().rev() {
            let mut rest = row as u32;
            for (digit, radix) in digits.iter_mut().zip(outer).rev() {
                (*digit, rest) = (rest % radix, rest / radix);
            }
            let left = degree.map(|degree| degree.wrapping_sub(digits.iter().sum()));
            for (last, slot) in slots.iter_mut().enumerate().rev().filter(|(_, slot)| **slot == 1) {
                match (&mut exponents[place * variables..][..variables], left) {
                    ([], _) => {}
                    ([i, j], None) => (*i, *j) = (digits[0], last as u32),
                    ([first @ .., i, j], Some(left)) => {
                        first.copy_from_slice(digits);
                        (*i, *j) = (last as u32, left - last as u32);
                    }
                    ([first @ .., j], _) => {
                        first.copy_from_slice(digits);
                        *j = last as u32;
                    }
                }
                (*slot, place) = (place as u32, place + 1);
            }
        }
        Self { len, exponents, places: Places::Table { strides, slots, runs } }
    }

    fn packed(pairs: &[Pair], widths: &[u32]) -> Self {
        let shifts: Monomial =
            (1..=widths.len()).map(|later| widths[later..].iter().sum()).collect();
        let mut slots = HashMap::default();
        for [operand, multiplier] in pairs {
            let steps = multiplier.iter().map(|monomial| packed(monomial, &shifts)).collect_vec();
            for key in operand.iter().map(|monomial| packed(monomial, &shifts)) {
                checkpoint();
                slots.extend(steps.iter().map(|step| (key + step, 0)));
            }
        }
        let mut exponents = Vec::with_capacity(slots.len() * widths.len());
        let descending = slots.iter_mut().sorted_unstable_by(|a, b| b.0.cmp(a.0));
        for ((key, slot), place) in descending.zip(0..) {
            *slot = place;
            for (shift, width) in shifts.iter().zip(widths) {
                exponents.push((key >> shift) as u32 & ((1 << width) - 1));
            }
        }
        Self { len: slots.len(), exponents, places: Places::Packed { shifts, slots } }
    }

    fn tree(pairs: &[Pair]) -> Self {
        let mut slots = BTreeMap::new();
        for [operand, multiplier] in pairs {
            for monomial in operand.iter() {
                checkpoint();
                slots.extend(multiplier.iter().map(|shift| (product(monomial, shift), 0)));
            }
        }
        slots.values_mut().rev().zip(0..).for_each(|(slot, place)| *slot = place);
        let exponents = slots.keys().rev().flatten().copied().collect();
        Self { len: slots.len(), exponents, places: Places::Tree(slots) }
    }

    /// Visits runs of the terms of the `position`-th pair's operand. Each comes with the places of
    /// its first term's products with the multiplier's terms, times `scale`.
    pub(super) fn for_each_run(
        &self,
        position: usize,
        [operand, multiplier]: Pair,
        scale: usize,
        mut visit: impl FnMut(Range<usize>, &[usize]),
    ) {
        let mut places: SmallVec<[usize; 8]> = smallvec![0; multiplier.len];
        let places = &mut places[..];
        match &self.places {
            Places::Table { strides, slots, runs } => {
                let shifts: SmallVec<[usize; 8]> = multiplier.keys(strides).collect();
                for Run { terms, first_key } in &runs[position] {
                    for (place, shift) in places.iter_mut().zip(&shifts) {
                        *place = scale * slots[first_key + shift] as usize;
                    }
                    visit(terms.clone(), places);
                }
            }
            Places::Packed { shifts, slots } => {
                let steps =
                    multiplier.iter().map(|monomial| packed(monomial, shifts)).collect_vec();
                for (term, monomial) in operand.iter().enumerate() {
                    let key = packed(monomial, shifts);
                    for (place, step) in places.iter_mut().zip(&steps) {
                        *place = scale * slots[&(key + step)] as usize;
                    }
                    visit(term..term + 1, places);
                }
            }
            Places::Tree(slots) => {
                for (term, monomial) in operand.iter().enumerate() {
                    for (place, shift) in places.iter_mut().zip(multiplier.iter()) {
                        *place = scale * slots[&product(monomial, shift)] as usize;
                    }
                    visit(term..term + 1, places);
                }
            }
        }
    }
}
