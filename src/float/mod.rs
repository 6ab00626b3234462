//! The float back end: evaluation in doubles, and triangle meshes.
//!
//! It runs the same formulas as the exact one, compiled to a short program over SIMD lanes.

pub(crate) mod accuracy;
mod blends;
mod curve;
mod evaluator;
mod form;
mod jet;
pub(crate) mod listing;
mod net;
pub(crate) mod precision;
mod program;
pub(crate) mod rings;
mod script;
pub(crate) mod shells;
mod tape;
mod tessellation;

pub use blends::Blends;
pub(crate) use blends::jet_length;
pub use evaluator::Evaluator;
pub(crate) use evaluator::sample;
pub use jet::{Jet, Tangents};
pub use net::ControlNet;
pub(crate) use tessellation::Face;
pub use tessellation::{Tessellation, Vertex};
