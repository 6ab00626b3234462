//! The `polypatch` command: it fills in a [request](crate::request), and shows what comes back.
//!
//! The executable and the Python package both start it. It is not part of the library's interface,
//! and only it prints and exits.
#![allow(clippy::exit)]

mod card;
mod cli;
mod convert;
mod deadline;
mod degree;
mod eval;
mod example;
mod fill;
mod info;
mod input;
mod join;
mod mesh;
mod net;
mod nurbs;
mod output;
mod plot;
mod polynomial;
mod prove;
mod report;
mod scope;
mod spline;
mod status;
mod subdivide;
mod terminal;
mod verify;
mod view;

pub use cli::run;
pub use report::study;
pub use status::exit_for_memory;
pub use terminal::explain_theta;
