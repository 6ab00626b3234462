//! Exact computation with multi-sided Bézier patches.
//!
//! A [`Scheme`] names a kind of patch, a [`Polygon`] its domain, and a [`Patch`] adds the control
//! points. Everything is computed in [`Number`]s: rationals, or members of the [`Field`] that a
//! regular polygon needs. Only the module [`float`] rounds.
//!
//! ```
//! use polypatch::{Family, Number, Polygon, Scheme, Target, examples};
//!
//! // A five-sided patch, and the same surface as one rational tensor product patch.
//! let patch = examples::patch("five-sided-hole")?;
//! let converted = patch.convert(Target::Tensor)?;
//! let point: [Number; 2] = ["1/2".parse()?, "2/5".parse()?];
//! assert_eq!(converted.pieces[0].net.evaluate(&point)?, patch.evaluate(&point)?);
//!
//! // The coefficients that convert every five-sided S-patch of depth 2.
//! let scheme = Scheme::new(Family::SPatch, 5, 2);
//! let table = scheme.coefficients(&Polygon::inscribed(5)?, Target::Tensor)?;
//! assert_eq!(table.pieces[0].weights.degrees(), [6, 6]);
//! # Ok::<(), polypatch::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | compute with polynomials, blossoms and compositions | [`Polynomial`], [`Bezier`] |
//! | convert a patch, or all patches of a scheme | [`Patch::convert`], [`Scheme::coefficients`] |
//! | write one basis in another | [`basis`] |
//! | use a scheme of your own | [`SchemeKind`] |
//! | prove or refute a statement of your own | [`prove`] |
//! | check a paper's claim | [`claims`] |
//! | fill a hole, or make a surface from a mesh | [`Ribbons`], [`Surface`], [`ControlMesh`] |
//! | make a fair fill, or rule out a fold | [`Hole::fair`], [`Patch::verify`] |
//! | evaluate quickly, mesh and draw | [`float`], [`plot`] |
//! | read and write files | [`mod@format`] |
//! | render a study | [`report`] |
//!
//! The library never prints or exits. Bad input, and work past the [`limits`], is an [`Error`].
//! Long computations run on rayon's current thread pool, and can be made [`cancellable`].
//!
//! The feature `gmp` puts GMP and MPFR, which are under the LGPL, behind the same types. It changes
//! neither the interface nor any result.

#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[cfg(test)]
mod arithmetic_tests;
pub mod basis;
mod cache;
mod cancel;
pub mod claims;
#[doc(hidden)]
pub mod command;
mod convert;
mod dialect;
mod domain;
mod error;
pub mod examples;
mod expr;
mod fair;
mod fill;
pub mod float;
pub mod format;
mod join;
pub mod limits;
mod number;
mod nurbs;
mod parallel;
mod patch;
pub mod plot;
mod poly;
pub mod prove;
mod quadrature;
mod reals;
pub mod report;
#[doc(hidden)]
#[allow(rustdoc::broken_intra_doc_links, reason = "its comments are the help of flags")]
pub mod request;
mod scheme;
mod shape;
pub mod solve;
mod starter;
mod surface;
mod vector;

pub use cancel::cancellable;
#[doc(hidden)]
pub use cancel::host;
pub use convert::{Conversion, ConvertOptions, Piece, Table, TablePiece, Target, WeightRange};
#[doc(hidden)]
pub use dialect::Dialect;
pub use domain::{Coordinates, Placement, Polygon};
pub use error::{Error, ErrorKind, Result};
pub use expr::Expr;
pub use fair::{FairOptions, Faired};
pub use fill::GbParts;
pub use join::{Continuity, Join, JoinOptions};
pub use number::{Field, Integer, Number, Rational};
pub use nurbs::{Nurbs, NurbsFace, NurbsOptions};
pub use patch::{Patch, Ribbons};
pub use poly::{Bezier, Polynomial, Simplex};
pub use scheme::{Embedding, Family, Label, Scheme, SchemeKind};
pub use shape::ShapeClaim;
pub use surface::{ControlMesh, Hole, Seam, Spline, Surface};
