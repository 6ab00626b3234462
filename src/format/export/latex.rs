//! LaTeX: numbers as formulas, and arrays as long tables.

use std::io::Write;

use itertools::Itertools;

use super::arrays::Export;
use crate::Result;
use crate::format::WriteOptions;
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

fn text(plain: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '"' => r"\texttt{\char34}".into(),
        '\'' => r"\textquotesingle{}".into(),
        '`' => r"\textasciigrave{}".into(),
        '[' | ']' => format!("{{{c}}}"),
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    };
    // Fonts join two hyphens into a dash, and two commas into a quotation mark.
    let escaped: String = plain.chars().map(escape).collect();
    (0..2).fold(escaped, |text, _| text.replace("--", "-{}-").replace(",,", ",{},"))
}

/// A formula with more characters than this may not fit in a row.
const ONE_LINE: usize = 70;
/// Digits between the places at which a long integer may break.
const RUN: usize = 10;

/// A table's cell: a formula, or a paragraph for a number too long for one line.
fn cell(number: &Number, digits: Option<usize>) -> String {
    let formula = digits.map_or_else(|| exact(number), |digits| rounded(number, digits));
    if formula.len() <= ONE_LINE {
        return format!("${formula}$");
    }
    let slanted = match formula.split_once(r"\frac{").zip(formula.rfind("}{")) {
        Some(((sign, _), bar)) => format!(
            "{sign}({})/{}",
            &formula[sign.len() + 6..bar],
            &formula[bar + 2..formula.len() - 1]
        ),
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
    format!(r"\parbox[t]{{0.55\linewidth}}{{\raggedright ${broken}$\strut}}")
}

pub(super) fn write(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    writeln!(out, "% For \\input in a document with \\usepackage{{longtable}}.")?;
    options.title.iter().try_for_each(|title| writeln!(out, "\\section*{{{}}}", text(title)))?;
    writeln!(
        out,
        "\\begin{{flushleft}}\n{}\\\\\nblends that are not listed are zero\n\\end{{flushleft}}",
        export.about.iter().map(|line| text(line)).join("\\\\\n")
    )?;
    for array in export.arrays() {
        let axes = &array.axes;
        let shown =
            axes.iter().positions(|&(axis, length)| axis != "patch" || length > 1).collect_vec();
        writeln!(out, "\n{{\\renewcommand{{\\arraystretch}}{{1.4}}")?;
        writeln!(out, "\\begin{{longtable}}{{{}l}}", "r".repeat(shown.len()))?;
        let heads = shown.iter().map(|&k| axes[k].0).format(" & ");
        writeln!(out, "{heads} & {} \\\\ \\hline\n\\endhead", array.name)?;
        let is_listed = |number: &Number| array.name != "blends" || !number.is_zero();
        for (position, number) in array.entries().filter(|(_, number)| is_listed(number)) {
            let value = cell(&number.scaled(1, 1).lifted(export.field), options.digits);
            let names = shown.iter().map(|&k| text(&export.position_name(axes[k].0, position[k])));
            writeln!(out, "{} & {value} \\\\", names.format(" & "))?;
        }
        writeln!(out, "\\end{{longtable}}}}")?;
    }
    Ok(())
}
