//! Surfaces of many patches: their seams, the holes between them, and splines over meshes.

mod blend;
mod hole;
mod mesh;
mod patchwork;
mod repair;
mod seams;
mod spline;
mod subdivision;

pub(crate) use blend::decimal;
pub use hole::Hole;
pub use mesh::ControlMesh;
pub(crate) use patchwork::{Register, is_collapsed};
pub use patchwork::{Seam, Surface};
pub(crate) use repair::Draft;
pub use spline::Spline;
