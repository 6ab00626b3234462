//! Stopping long work from outside.
//!
//! Arithmetic has no errors to pass on, so a cancelled job unwinds from its next [`checkpoint`].
//! That runs no panic hook. The job has a pool of its own, whose threads all know its flag.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

const POLL: Duration = Duration::from_millis(20);
/// Bytes that must stay free, which is more than a job takes between two polls.
const HEADROOM: usize = 256 << 20;

/// How many jobs are being stopped. Nearly always none, which is all that a checkpoint then reads.
static STOPPING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// On a worker, whether its pool's job is to stop.
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
    /// On a caller, the pool of its last job.
    static IDLE: Cell<Option<Workers>> = const { Cell::new(None) };
}

struct Workers {
    pool: ThreadPool,
    flag: Arc<AtomicBool>,
    process: u32,
}

/// What a job unwinds with.
struct Stop(Error);

impl Workers {
    fn new() -> Result<Self> {
        let (threads, process) = (rayon::current_num_threads(), std::process::id());
        match IDLE.take() {
            // After a fork its threads are gone.
            Some(idle) if idle.process != process => std::mem::forget(idle),
            Some(idle) if idle.pool.current_num_threads() == threads => return Ok(idle),
            _ => {}
        }
        let flag = Arc::new(AtomicBool::new(false));
        let shared = Arc::clone(&flag);
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(8 << 20)
            .start_handler(move |_| FLAG.with(|own| drop(own.set(Arc::clone(&shared)))))
            .build()
            .map_err(|error| Error::Limit(format!("cannot start the threads: {error}")))?;
        Ok(Self { pool, flag, process })
    }
}

/// Runs a job, and asks `should_stop` on the calling thread every 20 ms until it has ended.
///
/// After a `true` the job ends within a second with [`Error::Cancelled`], and leaves no file that it
/// was writing. A job that comes close to the process's cap on memory ends with [`Error::Limit`].
/// Both need the default `panic = "unwind"`.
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
    let (workers, (sender, receiver)) = (Workers::new()?, mpsc::channel());
    let (mut result, mut had_room, mut is_full) = (Err(Error::Cancelled), false, false);
    let (slot, flag) = (&mut result, &workers.flag);
    workers.pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            *slot = caught(job);
            let _ = sender.send(());
        });
        while receiver.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
            let has_room = fits(HEADROOM);
            is_full |= had_room && !has_room;
            had_room = has_room;
            if (should_stop() || is_full || is_stopping()) && !flag.swap(true, Relaxed) {
                STOPPING.fetch_add(1, Relaxed);
            }
        }
        if flag.swap(false, Relaxed) {
            STOPPING.fetch_sub(1, Relaxed);
        }
    });
    IDLE.set(Some(workers));
    match result {
        Err(Error::Cancelled) if is_full => Err(out_of_memory()),
        result => result,
    }
}

/// A part of a job, whose stop becomes its error.
pub(crate) fn caught<T>(part: impl FnOnce() -> Result<T>) -> Result<T> {
    let checked = || {
        checkpoint();
        part()
    };
    catch_unwind(AssertUnwindSafe(checked)).unwrap_or_else(|payload| {
        Err(payload.downcast::<Stop>().unwrap_or_else(|panic| resume_unwind(panic)).0)
    })
}

fn is_stopping() -> bool {
    FLAG.with(|flag| flag.get().is_some_and(|flag| flag.load(Relaxed)))
}

/// Ends a job that is to stop. Every loop that can run for long passes one.
#[inline(always)]
pub(crate) fn checkpoint() {
    #[cold]
    fn stop_if_asked() {
        if is_stopping() {
            resume_unwind(Box::new(Stop(Error::Cancelled)));
        }
    }
    if STOPPING.load(Relaxed) != 0 {
        stop_if_asked();
    }
}

fn fits(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes).is_ok();
    // An allocation that nobody looks at may be optimised away.
    std::hint::black_box(&probe);
    fits
}

fn out_of_memory() -> Error {
    Error::Limit("the job needs more memory than this process may take".into())
}

/// A [`checkpoint`] before an allocation, which may be too large to wait for the next poll.
#[inline]
pub(crate) fn before_allocating(bytes: usize) {
    checkpoint();
    if bytes > HEADROOM / 8 && FLAG.with(|flag| flag.get().is_some()) && !fits(2 * bytes) {
        resume_unwind(Box::new(Stop(out_of_memory())));
    }
}
