//! How a command ends.

use crate::prove::Outcome;

/// How a command ended, short of an error. The values are the exit statuses.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Done = 0,
    /// Refuted, or a report has drifted.
    Failed = 1,
    Undecided = 3,
}

/// The exit status for bad input and for a stated limit.
pub const REFUSED: u8 = 2;

impl Status {
    /// One refutation outweighs any number of undecided cases.
    pub fn of(outcomes: impl IntoIterator<Item = Outcome>) -> Self {
        outcomes.into_iter().fold(Self::Done, |status, outcome| match outcome {
            Outcome::Refuted => Self::Failed,
            Outcome::Undecided if status == Self::Done => Self::Undecided,
            _ => status,
        })
    }
}

/// Ends the process where an allocation has failed, without making another.
pub fn exit_for_memory() -> ! {
    let message = b"error: the job needs more memory than this process may take\n";
    let _ = std::io::Write::write_all(&mut std::io::stderr(), message);
    std::process::exit(REFUSED.into())
}
