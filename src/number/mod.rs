//! Exact numbers: integers, rationals, and the real fields Q(2cos 2π/N).

mod big;
mod decimal;
mod display;
mod element;
#[cfg(feature = "gmp")]
mod enclosure;
mod field;
pub(crate) mod fractions;
mod integer;
pub(crate) mod linear;
pub(crate) mod modular;
mod order;
pub(crate) mod packed;
mod primes;
mod rational;
mod scattered;

pub(crate) use display::signed_sum;
pub(crate) use element::Coordinates;
pub use element::Number;
#[cfg(feature = "gmp")]
pub(crate) use enclosure::Enclosure;
pub use field::Field;
pub use integer::Integer;
pub(crate) use integer::power;
pub use rational::Rational;
pub(crate) use scattered::scattered;
