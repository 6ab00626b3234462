//! A formula's simplified value.

use std::fmt;

use crate::number::Number;
use crate::poly::Polynomial;

/// A rational function in lowest terms: of u and v, or on a side of one variable t that runs
/// from 0 to 1 along it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    /// The numerator.
    pub numerator: Polynomial,
    /// The denominator, whose lowest term has coefficient 1.
    pub denominator: Polynomial,
    pub(super) on_side: bool,
}

impl Fraction {
    /// Returns the value, if it is the same everywhere.
    pub fn constant(&self) -> Option<Number> {
        (self.numerator.degree() + self.denominator.degree() == 0)
            .then(|| self.numerator.constant_term().remove(0))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: &[&str] = if self.on_side { &["t"] } else { &["u", "v"] };
        let [above, below] = [&self.numerator, &self.denominator].map(|p| p.to_string_with(names));
        let bracketed = |text: &str, marks: &[char]| {
            if text.contains(marks) { format!("({text})") } else { text.into() }
        };
        if self.denominator.degree() == 0 {
            return f.write_str(&above);
        }
        write!(f, "{}/{}", bracketed(&above, &[' ', '/']), bracketed(&below, &[' ', '/', '*']))
    }
}
