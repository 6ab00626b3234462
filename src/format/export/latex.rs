//! LaTeX: numbers as formulas, and arrays as long tables.

use std::io::Write;

use itertools::Itertools;

use super::arrays::{Export, ascii};
use crate::Result;
use crate::basis::{Matrix, Validity, Value};
use crate::format::WriteOptions;
use crate::format::math::{exact, rounded};
use crate::format::matrix::{Block, value_latex};
use crate::number::{Field, Number};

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
        let numbers = array
            .entries()
            .filter_map(|(position, value)| Some((position, value.number()?.clone())));
        for (position, number) in numbers.filter(|(_, number)| is_listed(number)) {
            let value = cell(&number.scaled(1, 1).lifted(export.field), options.digits);
            let names = shown.iter().map(|&k| text(&export.position_name(axes[k].0, position[k])));
            writeln!(out, "{} & {value} \\\\", names.format(" & "))?;
        }
        writeln!(out, "\\end{{longtable}}}}")?;
    }
    Ok(())
}

/// A matrix as displayed formulas, each of which fits on a page.
pub(super) fn write_matrix(
    out: &mut dyn Write,
    matrix: &Matrix,
    options: &WriteOptions,
) -> Result<()> {
    writeln!(out, "% For \\input in a document with \\usepackage{{amsmath}}.")?;
    writeln!(out, "\\setcounter{{MaxMatrixCols}}{{{}}}", matrix.columns.len().clamp(10, 80))?;
    options.title.iter().try_for_each(|title| writeln!(out, "\\section*{{{}}}", text(title)))?;
    writeln!(out, "\\noindent {}:", text(&ascii(&matrix.title)))?;
    for Block { range, formula } in matrix.blocks(options.digits) {
        range.iter().try_for_each(|range| writeln!(out, "\\par\\noindent {range}:"))?;
        writeln!(out, "{{\\renewcommand{{\\arraystretch}}{{1.3}}\\[\n{formula}\n\\]}}%")?;
    }
    write_clauses(out, &matrix.validity, matrix.field())?;
    if matrix.nullity > 0 {
        writeln!(out, "The functions of the rows are dependent, so this matrix is one of many.")?;
    }
    Ok(())
}

/// Says for which values of the parameters a result holds, and what θ is.
fn write_clauses(out: &mut dyn Write, validity: &Validity, field: Field) -> Result<()> {
    let typeset = |value: &Value| value_latex(&value.lifted(field), None);
    let order =
        validity.order.iter().map(|chain| format!("${}$", chain.iter().map(typeset).join(" < ")));
    let nonzero =
        validity.further_conditions().map(|condition| format!(r"${} \ne 0$", typeset(condition)));
    let theta =
        (field.degree() > 2).then(|| format!(r"$\theta = 2\cos(2\pi/{})$", field.conductor()));
    let clauses = order.chain(nonzero).chain(theta).join(", ");
    if clauses.is_empty() { Ok(()) } else { Ok(writeln!(out, "where {clauses}.")?) }
}
