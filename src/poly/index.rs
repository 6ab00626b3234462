//! Multi-indices: tuples of nonnegative integers with a given sum.

use crate::number::Integer;

/// All multi-indices of `parts` ≥ 1 entries that sum to `total`, from (total, 0, …, 0) down in
/// lexicographic order.
pub(crate) fn multi_indices(parts: usize, total: usize) -> impl Iterator<Item = Vec<u32>> + Clone {
    let mut first = vec![0; parts];
    first[0] = total as u32;
    std::iter::successors(Some(first), move |index| {
        let place = index[..parts - 1].iter().rposition(|&part| part > 0)?;
        let mut next = index.clone();
        next[place] -= 1;
        next[parts - 1] = 0;
        next[place + 1] = index[parts - 1] + 1;
        Some(next)
    })
}

/// How many multi-indices there are, or `usize::MAX` if that is too many to count.
pub(crate) fn count(parts: usize, total: usize) -> usize {
    if total.min(parts - 1) > 64 {
        return usize::MAX;
    }
    let count = Integer::binomial(total.saturating_add(parts - 1), parts - 1);
    count.to_i64().map_or(usize::MAX, |count| count as usize)
}
