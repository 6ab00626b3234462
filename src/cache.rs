//! Values that threads share once they are computed.
//!
//! No thread waits while another computes. That one may be cancelled, or not exist after a fork.

use std::sync::{OnceLock, RwLock};

/// The value in a cell, which is computed first if the cell is empty.
pub(crate) fn once<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}

/// The values that were computed last.
pub(crate) struct Recent<T>(RwLock<Vec<T>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<T> Recent<T> {
    const KEPT: usize = 32;

    /// What `read` makes of the newest value that it accepts.
    pub(crate) fn find<U>(&self, read: impl FnMut(&T) -> Option<U>) -> Option<U> {
        self.0.try_read().ok()?.iter().find_map(read)
    }

    /// Keeps a value, unless another thread is using the list.
    pub(crate) fn keep(&self, value: T) {
        if let Ok(mut values) = self.0.try_write() {
            values.insert(0, value);
            values.truncate(Self::KEPT);
        }
    }
}
