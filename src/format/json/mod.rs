//! The project's own JSON, which is exact and holds every document.

mod matrix;
mod net;
mod node;
mod nurbs;
mod read;
mod symbolic;
mod values;
mod write;

pub(super) use read::read;
pub use write::exact_json;
pub(super) use write::write;

/// The version of the format that this release writes and reads.
const FORMAT: &str = "polypatch/1";
