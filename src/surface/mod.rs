//! Surfaces of many patches: their seams, the holes between them, and splines over meshes.

mod hole;
mod mesh;
mod patchwork;
mod spline;

pub use mesh::ControlMesh;
pub use patchwork::{Seam, Surface};
