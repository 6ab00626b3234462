//! Surfaces of many patches: their seams, the holes between them, and splines over meshes.

mod hole;
mod mesh;
mod patchwork;
mod spline;

pub use mesh::ControlMesh;
pub(crate) use patchwork::{Register, is_collapsed};
pub use patchwork::{Seam, Surface};
