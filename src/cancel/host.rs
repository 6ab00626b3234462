//! For the command and the Python package, whose allocators see when memory runs out. This is not
//! part of the library's interface.

use std::cell::Cell;

pub use super::room::room;
use super::workers::{Cause, Workers, stop_own_job};
use crate::{Error, Result};

thread_local! {
    /// Whether this thread is in [`if_short`].
    static IS_HURRIED: Cell<bool> = const { Cell::new(false) };
}

/// [`cancellable`](super::cancellable), without keeping any memory free.
pub fn until<T: Send>(
    job: impl FnOnce() -> Result<T> + Send,
    mut should_stop: impl FnMut() -> bool,
) -> Result<T> {
    Workers::like_current_pool()?.run(job, || should_stop().then_some(Cause::Asked))
}

/// [`until`] for a job that owns its data. The call returns even if the job cannot stop, and it
/// works after a fork.
pub fn detached<T: Send + 'static>(
    job: impl FnOnce() -> Result<T> + Send + 'static,
    should_stop: impl FnMut() -> bool,
) -> Result<T> {
    Workers::by_default()?.run_or_leave(job, should_stop)
}

/// Stops this thread's job for want of memory, and says whether it has one. It does not allocate.
pub fn stop_for_memory() -> bool {
    stop_own_job(Cause::Memory)
}

/// The error of a job that was stopped for want of memory.
pub fn out_of_memory() -> Error {
    Cause::Memory.error()
}

/// Runs an evaluation in doubles on this thread; none if it comes to a step that may take long.
pub fn if_short<T>(job: impl FnOnce() -> Result<T>) -> Option<Result<T>> {
    IS_HURRIED.set(true);
    let result = job();
    IS_HURRIED.set(false);
    Some(result).filter(|result| !matches!(result, Err(Error::Cancelled)))
}

/// Marks a step that [`if_short`] must not take.
pub(crate) fn long_step() -> Result<()> {
    if IS_HURRIED.get() { Err(Error::Cancelled) } else { Ok(()) }
}
