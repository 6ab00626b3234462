//! Numbers as people write them: 1/3, (5 + √5)/10, or a polynomial in θ.

use std::fmt;

use super::{Integer, Number};

/// A number as (a + b√radicand)/denominator.
struct Surd {
    terms: [Integer; 2],
    radicand: u32,
    denominator: Integer,
}

impl Number {
    /// This irrational number as a surd, if it lies in a quadratic subfield.
    fn surd(&self) -> Option<Surd> {
        // x is quadratic when x² - tx is rational for some rational t; x - t/2 is then a root.
        let square = self.times(self);
        let place = 1 + self.numerators()[1..].iter().position(|n| !n.is_zero())?;
        let above = square.numerators().get(place).cloned().unwrap_or(Integer::ZERO);
        let middle = Self::ratio(
            &above * self.denominator(),
            (&self.numerators()[place] * square.denominator()).shl(1),
        );
        let root = self.minus(&middle);
        let under = root.times(&root).to_rational()?;
        // Only primes of the conductor ramify, so the radicand divides it.
        let conductor = self.field().conductor();
        let (radicand, multiple) =
            (2..=conductor).filter(|&r| conductor.is_multiple_of(r)).find_map(|r| {
                let root = (under.numerator() * &(under.denominator() * &r.into())).exact_sqrt()?;
                Some((r, Self::ratio(root, under.denominator() * &r.into())))
            })?;
        let multiple = if root.is_negative() { -multiple } else { multiple };
        let denominator = middle.denominator().lcm(multiple.denominator());
        let terms =
            [middle, multiple].map(|x| &x.numerators()[0] * &denominator.quotient(x.denominator()));
        Some(Surd { terms, radicand, denominator })
    }

    /// The numerator's terms as integers with a symbol each, and the denominator.
    pub(crate) fn written_terms(
        &self,
        root: impl Fn(u32) -> String,
        generator_power: impl Fn(usize) -> String,
    ) -> (Vec<(Integer, String)>, Integer) {
        let (mut terms, denominator) = match self.surd() {
            Some(Surd { terms: [a, b], radicand, denominator }) => {
                (vec![(a, String::new()), (b, root(radicand))], denominator)
            }
            None => {
                let symbol = |j| if j == 0 { String::new() } else { generator_power(j) };
                let terms = self.numerators().iter().cloned().zip((0..).map(symbol));
                (terms.collect(), self.denominator().clone())
            }
        };
        terms.retain(|(multiple, _)| !multiple.is_zero());
        (terms, denominator)
    }
}

/// Joins integer multiples of symbols with plus and minus signs.
pub(crate) fn signed_sum(terms: &[(Integer, String)]) -> String {
    let mut text = String::new();
    for (multiple, symbol) in terms {
        text += match (text.is_empty(), multiple.is_negative()) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        if symbol.is_empty() || !multiple.abs().is_one() {
            text += &multiple.abs().to_string();
        }
        text += symbol;
    }
    if text.is_empty() { "0".into() } else { text }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = |j| if j == 1 { "θ".into() } else { format!("θ^{j}") };
        let (terms, denominator) = self.written_terms(|radicand| format!("√{radicand}"), power);
        let numerator = signed_sum(&terms);
        f.pad(&match (denominator.is_one(), terms.len()) {
            (true, _) => numerator,
            (false, 1) => format!("{numerator}/{denominator}"),
            (false, _) => format!("({numerator})/{denominator}"),
        })
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
