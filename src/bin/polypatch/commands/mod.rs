//! Each command's arguments, and how it calls the library.

mod card;
pub mod convert;
pub mod degree;
pub mod eval;
pub mod example;
pub mod fill;
pub mod info;
pub mod join;
pub mod mesh;
pub mod net;
mod nurbs;
pub mod plot;
pub mod polynomial;
pub mod prove;
pub mod report;
mod scope;
pub mod spline;
pub mod subdivide;
pub mod verify;
pub mod view;
