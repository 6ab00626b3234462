//! The `polypatch` command: arguments, terminal output and the exit status.

mod cli;
mod commands;
mod input;
mod output;
mod terminal;

use std::process::ExitCode;

use clap::Parser;
use polypatch::prove::Outcome;
use polypatch::{Error, Result};

use cli::Cli;
use terminal::Terminal;

/// How a command ended, short of an error. The values are the exit statuses.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Done = 0,
    /// Refuted, or a report has drifted.
    Failed = 1,
    Undecided = 3,
}

/// The exit status for bad input and for a stated limit.
const REFUSED: u8 = 2;

impl Status {
    /// One refutation outweighs any number of undecided cases.
    fn of(outcomes: impl IntoIterator<Item = Outcome>) -> Self {
        outcomes.into_iter().fold(Self::Done, |status, outcome| match outcome {
            Outcome::Refuted => Self::Failed,
            Outcome::Undecided if status == Self::Done => Self::Undecided,
            _ => status,
        })
    }
}

fn refuse<T>(message: impl ToString) -> Result<T> {
    Err(Error::Invalid(message.to_string()))
}

fn run(cli: Cli) -> Result<Status> {
    // With the main thread as a worker, `--threads 1` starts no other.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.unwrap_or(0).into())
        .use_current_thread();
    pool.stack_size(8 << 20)
        .build_global()
        .or_else(|error| refuse(format!("cannot start the threads: {error}")))?;
    let mut terminal = Terminal::new(cli.json);
    let status = cli.command.run(&mut terminal)?;
    terminal.finish().map(|()| status)
}

fn main() -> ExitCode {
    // Once a block of this size has been freed, glibc keeps smaller ones for reuse. Otherwise it
    // returns each to the system, and page faults take a fifth of a conversion.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
    match run(Cli::parse()) {
        Ok(status) => ExitCode::from(status as u8),
        // Whoever reads the output has seen enough, as `head` does.
        Err(Error::Io(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            terminal::tell(format!("error: {error}"));
            ExitCode::from(REFUSED)
        }
    }
}
