//! The `polypatch` command: arguments, terminal output and the exit status.
//!
//! The Python package compiles these modules too, so this file only starts them.

mod cli;
mod commands;
mod deadline;
mod input;
mod memory;
mod output;
mod status;
mod terminal;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os()).into()
}
