//! Jobs over the items of a list, on rayon's current pool.
//!
//! All go through one loop, because rayon's is compiled anew for each closure.

use std::sync::Mutex;

use rayon::prelude::*;

use crate::Result;

/// The job's results, in the items' order.
pub(crate) fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    job: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    map_until(items, job, |_| false)
}

/// [`map`], or the first failure in the items' order, whichever thread finds it.
pub(crate) fn try_map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    job: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    map_until(items, job, Result::is_err).into_iter().collect()
}

fn map_until<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    job: impl Fn(I) -> T + Sync,
    is_failure: fn(&T) -> bool,
) -> Vec<T> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    run_until(slots.len(), &|index| {
        slots[index].lock().is_ok_and(|mut slot| {
            slot.1 = slot.0.take().map(&job);
            slot.1.as_ref().is_some_and(is_failure)
        })
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        if let Ok((_, Some(result))) = slot.into_inner() {
            results.push(result);
        }
    }
    results
}

/// Tries at least every index up to the first that fails.
fn run_until(count: usize, fails: &(dyn Fn(usize) -> bool + Sync)) {
    if count < 2 || rayon::current_num_threads() == 1 {
        (0..count).any(fails);
    } else {
        // A few items can take most of the time, so the shares are short.
        (0..count).into_par_iter().with_max_len(count.div_ceil(1024)).find_first(|&k| fails(k));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn results_and_failures_come_in_the_items_order_on_any_pool() {
        for threads in [1, 4] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                for count in [0, 1, 5000] {
                    assert!(map(0..count, |k| 2 * k).into_iter().eq((0..count).map(|k| 2 * k)));
                }
                let job = |k| if k < 2499 { Ok(k) } else { Err(Error::Limit(format!("{k}"))) };
                assert!(
                    matches!(try_map(0..5000, job), Err(Error::Limit(first)) if first == "2499")
                );
            });
        }
    }
}
