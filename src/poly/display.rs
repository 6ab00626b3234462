//! Polynomials as people type them.

use std::fmt;

use itertools::Itertools;

use super::Polynomial;
use crate::number::Number;

impl Polynomial {
    /// Returns the polynomial as text, highest degree first, with these names for its variables.
    /// A variable past their end is called `x` with its index.
    pub fn to_string_with(&self, names: &[impl AsRef<str>]) -> String {
        let mut coordinates = self.coordinates().into_iter().map(|scalar| scalar.written(names));
        match self.dimension {
            1 => coordinates.join(""),
            _ => format!("({})", coordinates.join(", ")),
        }
    }

    fn written(&self, names: &[impl AsRef<str>]) -> String {
        let name =
            |v: usize| names.get(v).map_or_else(|| format!("x{v}"), |name| name.as_ref().into());
        let mut text = String::new();
        let terms = self.terms().sorted_by_key(|(m, _)| std::cmp::Reverse(m.iter().sum::<u32>()));
        for (monomial, point) in terms {
            let powers = monomial.iter().enumerate().filter(|(_, e)| **e > 0);
            let powers =
                powers.map(|(v, &e)| if e == 1 { name(v) } else { format!("{}^{e}", name(v)) });
            let (negative, coefficient) =
                sign_and_factor(&point[0], self.len > 1 || self.degree() > 0);
            let mut factors: Vec<_> = std::iter::once(coefficient).chain(powers).collect();
            if factors.len() > 1 && factors[0] == "1" {
                factors.remove(0);
            }
            text += match (text.is_empty(), negative) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &factors.join("*");
        }
        if text.is_empty() { "0".into() } else { text }
    }
}

/// Splits off a leading minus sign. A sum keeps its signs, in brackets if asked.
fn sign_and_factor(coefficient: &Number, bracket: bool) -> (bool, String) {
    let text = coefficient.to_string();
    match text.strip_prefix('-') {
        _ if text.contains(' ') && !text.starts_with('(') => {
            (false, if bracket { format!("({text})") } else { text })
        }
        Some(magnitude) => (true, magnitude.into()),
        None => (false, text),
    }
}

/// Up to three variables are called `u`, `v` and `w`.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: &[&str] = if self.variables <= 3 { &["u", "v", "w"] } else { &[] };
        f.write_str(&self.to_string_with(names))
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
