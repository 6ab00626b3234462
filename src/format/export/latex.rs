//! LaTeX: numbers as formulas, and arrays as long tables.

use std::io::Write;

use itertools::Itertools;

use super::arrays::Export;
use crate::Result;
use crate::basis::Value;
use crate::format::WriteOptions;
use crate::format::math::{ONE_LINE, breakable, value_latex};

pub(super) fn text(plain: &str) -> String {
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

/// A table's cell: a formula, or a paragraph for a value too long for one line.
pub(super) fn cell(value: &Value, digits: Option<usize>) -> String {
    match value_latex(value, digits) {
        formula if formula.len() <= ONE_LINE => format!("${formula}$"),
        _ => format!(
            r"\parbox[t]{{0.55\linewidth}}{{\raggedright ${}$\strut}}",
            breakable(value, digits)
        ),
    }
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
        let is_listed = |value: &Value| array.name != "blends" || !value.is_zero();
        for (position, value) in array.entries().filter(|(_, value)| is_listed(value)) {
            let value = cell(&value.reduced().lifted(export.field), options.digits);
            let names = shown.iter().map(|&k| text(&export.position_name(axes[k].0, position[k])));
            writeln!(out, "{} & {value} \\\\", names.format(" & "))?;
        }
        writeln!(out, "\\end{{longtable}}}}")?;
    }
    Ok(())
}
