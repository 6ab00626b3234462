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
        '[' | ']' => format!("{{{c}}}"),
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    };
    plain.chars().map(escape).collect()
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
        let shown = array
            .axes
            .iter()
            .positions(|&(axis, length)| axis != "patch" || length > 1)
            .collect_vec();
        writeln!(
            out,
            "\n{{\\renewcommand{{\\arraystretch}}{{1.4}}\n\\begin{{longtable}}{{{}l}}",
            "r".repeat(shown.len())
        )?;
        writeln!(
            out,
            "{} & {} \\\\ \\hline\n\\endhead",
            shown.iter().map(|&k| array.axes[k].0).format(" & "),
            array.name
        )?;
        for (position, number) in
            array.entries().filter(|(_, number)| array.name != "blends" || !number.is_zero())
        {
            let value = options.digits.map_or_else(
                || exact(&number.scaled(1, 1).lifted(export.field)),
                |digits| rounded(&number, digits),
            );
            writeln!(
                out,
                "{} & ${value}$ \\\\",
                shown
                    .iter()
                    .map(|&k| text(&export.position_name(array.axes[k].0, position[k])))
                    .format(" & ")
            )?;
        }
        writeln!(out, "\\end{{longtable}}}}")?;
    }
    Ok(())
}
