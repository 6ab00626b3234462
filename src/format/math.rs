//! Numbers as formulas of LaTeX.

use crate::number::{Number, signed_sum};

/// An exact number for math mode.
pub(crate) fn exact(number: &Number) -> String {
    let power = |j| if j == 1 { r"\theta".into() } else { format!(r"\theta^{{{j}}}") };
    let (mut terms, denominator) =
        number.written_terms(|radicand| format!(r"\sqrt{{{radicand}}}"), power);
    if denominator.is_one() {
        return signed_sum(&terms);
    }
    let negative = terms.len() == 1 && terms[0].0.is_negative();
    terms.iter_mut().filter(|_| negative).for_each(|(multiple, _)| *multiple = multiple.abs());
    format!(r"{}\frac{{{}}}{{{denominator}}}", if negative { "-" } else { "" }, signed_sum(&terms))
}

/// A number to some digits, for math mode.
pub(crate) fn rounded(number: &Number, digits: usize) -> String {
    let decimal = number.approximately(digits);
    decimal.split_once('e').map_or(decimal.clone(), |(mantissa, exponent)| {
        format!(r"{mantissa} \cdot 10^{{{exponent}}}")
    })
}
