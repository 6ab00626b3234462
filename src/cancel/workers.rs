//! A pool of threads for one job at a time, and the signal that stops it.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::room;
use crate::{Error, Result};

const POLL: Duration = Duration::from_millis(20);
/// How long a job that can be left behind has to stop.
const PATIENCE: Duration = Duration::from_millis(700);
const STACK: usize = 8 << 20;

/// How many jobs are being stopped. Nearly always none, which is all that a checkpoint then reads.
static STOPPING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// On a worker, its pool's signal.
    static SIGNAL: OnceCell<Arc<Signal>> = const { OnceCell::new() };
    /// Whether this thread is a worker. An allocator may ask that, where [`SIGNAL`] would allocate.
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    /// On a caller, the pool of its last job.
    static IDLE: Cell<Option<Workers>> = const { Cell::new(None) };
}

/// Why a job is to stop.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Asked = 1,
    Memory = 2,
}

impl Cause {
    pub(super) fn error(self) -> Error {
        match self {
            Self::Asked => Error::Cancelled,
            Self::Memory => {
                Error::Limit("the job needs more memory than this process may take".into())
            }
        }
    }
}

/// The first [`Cause`] that was given, or 0.
#[derive(Default)]
struct Signal(AtomicU8);

impl Signal {
    fn raise(&self, cause: Cause) {
        if self.0.compare_exchange(0, cause as u8, Relaxed, Relaxed).is_ok() {
            STOPPING.fetch_add(1, Relaxed);
        }
    }

    fn cause(&self) -> Option<Cause> {
        [Cause::Asked, Cause::Memory].into_iter().find(|&cause| cause as u8 == self.0.load(Relaxed))
    }

    fn clear(&self) {
        if self.0.swap(0, Relaxed) != 0 {
            STOPPING.fetch_sub(1, Relaxed);
        }
    }
}

impl Drop for Signal {
    fn drop(&mut self) {
        self.clear();
    }
}

#[inline(always)]
pub(super) fn is_anything_stopping() -> bool {
    STOPPING.load(Relaxed) != 0
}

fn with_own_signal<T>(job: impl FnOnce(&Signal) -> T) -> Option<T> {
    IS_WORKER.get().then(|| SIGNAL.try_with(|signal| signal.get().map(|own| job(own))).ok()?)?
}

/// Why this thread's job is to stop, if it is.
pub(super) fn own_cause() -> Option<Cause> {
    with_own_signal(Signal::cause)?
}

/// Tells this thread's job to stop, and says whether it is one that can.
pub(super) fn stop_own_job(cause: Cause) -> bool {
    with_own_signal(|signal| signal.raise(cause)).is_some()
}

pub(super) struct Workers {
    pool: ThreadPool,
    signal: Arc<Signal>,
    /// How many threads were asked for; 0 leaves that to rayon.
    threads: usize,
    process: u32,
}

impl Workers {
    pub(super) fn like_current_pool() -> Result<Self> {
        Self::new(rayon::current_num_threads())
    }

    /// A pool that leaves rayon's global one alone, since that would not survive a fork.
    pub(super) fn by_default() -> Result<Self> {
        Self::new(0)
    }

    fn new(threads: usize) -> Result<Self> {
        let process = std::process::id();
        match IDLE.take() {
            // After a fork its threads are gone.
            Some(idle) if idle.process != process => std::mem::forget(idle),
            Some(idle) if idle.threads == threads => return Ok(idle),
            _ => {}
        }
        // Under a cap on memory the stacks get a quarter of it at most.
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let affordable = room().map(|room| (room / (4 * STACK)).max(1));
        let affordable =
            affordable.filter(|&count| count < if threads == 0 { cores() } else { threads });
        let signal = Arc::new(Signal::default());
        let shared = Arc::clone(&signal);
        let enlist = move |_| {
            SIGNAL.with(|own| drop(own.set(Arc::clone(&shared))));
            IS_WORKER.set(true);
        };
        let pool = ThreadPoolBuilder::new()
            .num_threads(affordable.unwrap_or(threads))
            .stack_size(STACK)
            .start_handler(enlist)
            .build()
            .map_err(|error| Error::Limit(format!("cannot start the threads: {error}")))?;
        Ok(Self { pool, signal, threads, process })
    }

    /// Runs a job to its end, and asks `watch` at each poll whether that should come early.
    pub(super) fn run<T: Send>(
        self,
        job: impl FnOnce() -> Result<T> + Send,
        mut watch: impl FnMut() -> Option<Cause>,
    ) -> Result<T> {
        let (sender, receiver) = mpsc::channel::<()>();
        let mut result = Err(Error::Cancelled);
        let slot = &mut result;
        self.pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                *slot = caught(job);
                drop(sender);
            });
            while receiver.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                watch().or_else(own_cause).into_iter().for_each(|cause| self.signal.raise(cause));
            }
        });
        self.retire();
        result
    }

    /// [`Self::run`] for a job that is left behind, with its threads, if it does not stop in time.
    pub(super) fn run_or_leave<T: Send + 'static>(
        self,
        job: impl FnOnce() -> Result<T> + Send + 'static,
        mut should_stop: impl FnMut() -> bool,
    ) -> Result<T> {
        let (sender, receiver) = mpsc::sync_channel(1);
        self.pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| caught(job))))));
        let mut stopped: Option<Instant> = None;
        loop {
            let (ended, cause) = (receiver.recv_timeout(POLL), self.signal.cause());
            match (ended, cause) {
                (Ok(result), _) => {
                    self.retire();
                    let result = result.unwrap_or_else(|panic| resume_unwind(panic));
                    // A job may have taken its stop for a limit, and have gone on without that part.
                    return cause.map_or(result, |cause| Err(cause.error()));
                }
                (_, Some(cause))
                    if stopped.get_or_insert_with(Instant::now).elapsed() > PATIENCE =>
                {
                    return Err(cause.error());
                }
                (_, None) if should_stop() => self.signal.raise(Cause::Asked),
                _ => {}
            }
        }
    }

    /// Keeps the threads for the caller's next job.
    fn retire(self) {
        self.signal.clear();
        IDLE.set(Some(self));
    }
}

/// What a job unwinds with.
struct Stop(Error);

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

/// Ends a job that is to stop. Every loop that can run for long passes one.
#[inline(always)]
pub(crate) fn checkpoint() {
    #[cold]
    fn stop_if_asked() {
        if let Some(cause) = own_cause() {
            resume_unwind(Box::new(Stop(cause.error())));
        }
    }
    if is_anything_stopping() {
        stop_if_asked();
    }
}
