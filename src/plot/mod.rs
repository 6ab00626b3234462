//! Pictures of functions, domains, nets and surfaces, as SVG or PNG; and a [`Viewer`] for the browser.
//!
//! ```
//! use polypatch::plot::Figure;
//! use polypatch::{Coordinates, Polygon};
//! let pentagon = Polygon::inscribed(5)?;
//! let figure = Figure::contours(&Coordinates::new(&pentagon).wachspress(0), &pentagon, 20)?;
//! assert!(figure.titled("λ₀").svg().starts_with("<svg"));
//! # Ok::<(), polypatch::Error>(())
//! ```

mod camera;
mod canvas;
mod domain;
mod figure;
mod layout;
mod png;
mod raster;
mod scene;
mod surface;
mod svg;
mod title;
mod viewer;

pub use camera::{Axis, View};
pub use figure::Figure;
pub use surface::Shading;
pub use viewer::{Viewer, ViewerOptions};
