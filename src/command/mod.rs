//! The `polypatch` command: it fills in a [request](crate::request), and shows what comes back.
//!
//! The executable and the Python package both start it. It is not part of the library's interface,
//! and only it prints and exits.
#![allow(clippy::exit)]

mod card;
mod cli;
mod code;
mod convert;
mod deadline;
mod degree;
mod eval;
mod example;
mod fill;
mod info;
mod join;
mod matrix;
mod mesh;
mod net;
mod output;
mod plot;
mod polynomial;
mod prove;
mod report;
mod screen;
mod solve;
mod spline;
mod status;
mod subdivide;
mod terminal;
mod verify;
mod view;

pub use cli::run;
pub use status::exit_for_memory;
