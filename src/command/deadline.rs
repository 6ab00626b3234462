//! `--timeout`.

use std::time::{Duration, Instant};

use super::terminal::tell;
use crate::error::invalid;
use crate::{Number, Result, host};

/// How long a stopped job may take to end. It may be waiting for a pipe, or freeing gigabytes.
const GRACE: Duration = Duration::from_millis(700);

pub fn seconds(text: &str) -> Result<Duration> {
    let seconds = Duration::try_from_secs_f64(text.parse::<Number>()?.to_f64()?);
    let time = seconds.ok().filter(|time| !time.is_zero());
    time.ok_or_else(|| invalid!("give a positive number of seconds"))
}

/// The time that a command has.
#[derive(Clone, Copy)]
pub struct Deadline {
    start: Instant,
    limit: Option<Duration>,
    /// The exit status once it has passed.
    status: u8,
}

impl Deadline {
    pub fn new(limit: Option<Duration>, status: u8) -> Self {
        Self { start: Instant::now(), limit, status }
    }

    /// Runs a job, which is cancelled when the time is up.
    pub fn run<T: Send>(self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let Some(limit) = self.limit else { return job() };
        host::until(job, || match self.start.elapsed().checked_sub(limit) {
            Some(late) if late > GRACE => std::process::exit(self.passed().into()),
            late => late.is_some(),
        })
    }

    pub fn has_passed(self) -> bool {
        self.limit.is_some_and(|limit| self.start.elapsed() >= limit)
    }

    /// Says that the time is up, and gives the exit status.
    pub fn passed(self) -> u8 {
        let word = if self.status == super::status::REFUSED { "error" } else { "undecided" };
        tell(format!("{word}: stopped by --timeout after {:?}", self.limit.unwrap_or_default()));
        self.status
    }
}
