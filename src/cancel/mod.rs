//! Stopping long work from outside.
//!
//! Arithmetic has no errors to pass on, so a cancelled job unwinds from its next [`checkpoint`].
//! That runs no panic hook. The job has a pool of its own, whose threads all know its signals.

pub mod host;
mod room;
mod workers;

pub(crate) use workers::{caught, checkpoint};

use self::room::room;
use self::workers::{Cause, Workers, stop_own_job};
use crate::Result;

/// At most so many bytes must stay free, which is more than a job takes between two polls.
const HEADROOM: usize = 256 << 20;

/// Runs a job, and asks `should_stop` on the calling thread every 20 ms until it has ended.
///
/// After a `true` the job ends within a second with [`Error::Cancelled`](crate::Error::Cancelled), and leaves no file that it
/// was writing. On Linux, a job that comes close to the process's cap on memory (`ulimit -d` or `-v`)
/// ends with [`Error::Limit`](crate::Error::Limit). Both need the default `panic = "unwind"`.
///
/// ```
/// use polypatch::{Error, Polynomial, cancellable};
/// let deadline = std::time::Instant::now() + std::time::Duration::from_millis(50);
/// let long = || Polynomial::parse("1 + 123456789*u + 987654321*v", &["u", "v"])?.pow(1900);
/// let result = cancellable(long, || std::time::Instant::now() > deadline);
/// assert!(matches!(result, Err(Error::Cancelled)));
/// ```
pub fn cancellable<T: Send>(
    job: impl FnOnce() -> Result<T> + Send,
    mut should_stop: impl FnMut() -> bool,
) -> Result<T> {
    let workers = Workers::like_current_pool()?;
    let headroom = room().map(|room| HEADROOM.min(room / 3));
    workers.run(job, || match should_stop() {
        true => Some(Cause::Asked),
        false => {
            headroom.filter(|&least| room().is_some_and(|room| room < least)).map(|_| Cause::Memory)
        }
    })
}

/// A [`checkpoint`] before an allocation, which may be too large to wait for the next poll.
#[inline]
pub(crate) fn before_allocating(bytes: usize) {
    if bytes > HEADROOM / 8 && room().is_some_and(|room| room < bytes) {
        stop_own_job(Cause::Memory);
    }
    checkpoint();
}
