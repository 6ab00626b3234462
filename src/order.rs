//! Stable sorting where its speed does not matter.
//!
//! All go through one sort of positions, because the standard one is compiled anew for each closure.

use std::cmp::Ordering;
use std::vec::IntoIter;

pub(crate) trait Ordered: Iterator + Sized {
    fn ordered_by(
        self,
        compare: impl Fn(&Self::Item, &Self::Item) -> Ordering,
    ) -> IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        for (a, b) in
            swaps(items.len(), &|a, b| compare(&items[a], &items[b])).into_iter().enumerate()
        {
            items.swap(a, b);
        }
        items.into_iter()
    }

    fn ordered_by_key<K: Ord>(self, key: impl Fn(&Self::Item) -> K) -> IntoIter<Self::Item> {
        self.ordered_by(|a, b| key(a).cmp(&key(b)))
    }

    fn ordered(self) -> IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        self.ordered_by(Ord::cmp)
    }
}

impl<I: Iterator> Ordered for I {}

/// For each position in turn, the one to swap it with.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let (mut wanted, mut place): (Vec<_>, Vec<_>) = (0..count).map(|k| (k, k)).unzip();
    let mut holder = place.clone();
    wanted.sort_by(|&a, &b| compare(a, b));
    let swap = |(position, item): (usize, usize)| {
        let (from, displaced) = (place[item], holder[position]);
        (holder[from], place[displaced]) = (displaced, from);
        from
    };
    wanted.into_iter().enumerate().map(swap).collect()
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn agrees_with_the_standard_sort_on_every_short_list_with_ties() {
        for list in (0..=6).flat_map(|count| (0..count).permutations(count)) {
            let half = |k: &&usize| **k / 2;
            assert!(list.iter().ordered_by_key(half).eq(list.iter().sorted_by_key(half)));
        }
    }
}
