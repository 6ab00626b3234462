//! Polynomials in the power basis, and in the Bernstein basis on simplexes and their products.

mod arithmetic;
mod basis;
mod bezier;
mod blossom;
mod compose;
mod conjugates;
mod degree;
mod dense;
mod display;
mod distance;
mod divide;
mod doubles;
mod factor;
mod fixed;
mod gcd;
pub(crate) mod index;
mod irreducible;
pub(crate) mod limit;
mod polar;
mod polynomial;
mod product;
mod range;
mod relations;
mod roots;
mod subresultant;
mod support;
mod variable;

pub(crate) use crate::number::packed::Interval;
pub use bezier::{Bezier, Simplex};
pub(crate) use blossom::vanishing_weight;
pub(crate) use dense::Dense;
pub(crate) use divide::Shadow;
pub(crate) use factor::{Factor, Multiplier, Product};
pub use polynomial::Polynomial;
pub(crate) use relations::{Relation, Span, relations};
pub(crate) use roots::Root;
