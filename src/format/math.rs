//! Numbers and values as formulas of LaTeX.

use crate::basis::{Notation, Value};
use crate::expr::syntax::typeset;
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

/// A value for math mode.
pub(crate) fn value_latex(value: &Value, digits: Option<usize>) -> String {
    match (value.number(), digits) {
        (Some(number), Some(digits)) => rounded(number, digits),
        (Some(number), None) => exact(number),
        (None, _) => {
            let typeset = typeset(&value.to_formula()).unwrap_or_default();
            // What θ is stands once, beside the matrix.
            typeset.split(r", \quad").next().unwrap_or_default().replace(r" \cdot ", r"\,")
        }
    }
}

/// A formula with more characters than this may not fit in a row.
pub(crate) const ONE_LINE: usize = 70;
/// Digits between the places at which a long integer may break.
const RUN: usize = 10;

/// A value for math mode within a paragraph, with slashes and plain brackets so that lines can break in it.
pub(crate) fn breakable(value: &Value, digits: Option<usize>) -> String {
    let formula = value_latex(value, digits);
    if formula.len() <= ONE_LINE {
        return formula;
    }
    let slanted = match formula.split_once(r"\frac{").zip(formula.rfind("}{")) {
        _ if value.number().is_none() => {
            let number =
                |x: &Number| if x.is_rational() { exact(x) } else { format!("({})", exact(x)) };
            let name = |k: usize| typeset(&value.names()[k]).unwrap_or_default();
            let power = |base, exponent| format!("{base}^{{{exponent}}}");
            value
                .written(&Notation { number: &number, name: &name, power: &power })
                .replace('*', r"\,\allowbreak ")
        }
        Some(((sign, _), bar)) => {
            format!(
                "{sign}({})/{}",
                &formula[sign.len() + 6..bar],
                &formula[bar + 2..formula.len() - 1]
            )
        }
        None => formula,
    };
    let (mut broken, mut run) = (String::new(), 0);
    for c in slanted.chars() {
        run = if c.is_ascii_digit() { run + 1 } else { 0 };
        if run > RUN {
            (broken, run) = (broken + r"\allowbreak ", 1);
        }
        broken.push(c);
    }
    broken
}
