//! Python for SymPy and Sage, and the Wolfram Language.

use std::io::Write;

use itertools::Itertools;

use super::arrays::{Export, Syntax};
use crate::Result;
use crate::format::WriteOptions;
use crate::number::Number;
use crate::scheme::Label;

const PYTHON: Syntax = Syntax {
    brackets: ["[", "]"],
    parameter: |k| format!("parameters[{k}]"),
    power: |base, exponent| format!("{base}**{exponent}"),
};
const MATHEMATICA: Syntax = Syntax {
    brackets: ["{", "}"],
    parameter: |k| format!("#{}", k + 1),
    power: |base, exponent| format!("{base}^{exponent}"),
};

fn labels(labels: &[Label], open: &str, close: &str) -> String {
    let label = |label: &Label| match label {
        Label::Index(index) => format!("{open}{}{close}", index.iter().format(", ")),
        Label::Centre => "\"centre\"".into(),
    };
    labels.iter().map(label).join(", ")
}

/// Numbers are strings, which neither Python nor Sage's preparser can turn into floats.
pub(super) fn python(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    export.about.iter().try_for_each(|line| writeln!(out, "# {line}"))?;
    writeln!(out, "import sys as _sys\n\nimport sympy as _sympy\n")?;
    writeln!(
        out,
        "if hasattr(_sys, \"set_int_max_str_digits\"):\n    _sys.set_int_max_str_digits(0)\n"
    )?;
    let escape = |c: char| {
        if c.is_ascii_alphanumeric() || c == ' ' {
            c.to_string()
        } else {
            format!("\\U{:08x}", u32::from(c))
        }
    };
    if let Some(title) = &options.title {
        writeln!(out, "title = \"{}\"", title.chars().map(escape).join(""))?;
    }
    writeln!(out, "theta = 2 * _sympy.cos(2 * _sympy.pi / {})", export.field.conductor())?;
    let minimal = export.field.minimal_polynomial().iter().join(", ");
    writeln!(out, "minimal_polynomial = [{minimal}]  # of theta, the constant term first")?;
    match options.digits {
        Some(digits) => {
            writeln!(out, "\n\ndef _n(decimal):\n    return _sympy.Float(decimal, {digits})\n\n")?
        }
        None => {
            let degree = export.field.degree();
            writeln!(out, "_powers = [_sympy.expand(theta**k) for k in range({degree})]")?;
            writeln!(
                out,
                "\n\ndef _n(*coefficients):\n    return _sympy.Add(*[_sympy.Rational(c) * p for c, p in zip(coefficients, _powers)])\n\n"
            )?;
        }
    }
    if !export.parameters.is_empty() {
        let symbol =
            |name: &String| format!("_sympy.Symbol(\"{}\")", name.chars().map(escape).join(""));
        writeln!(out, "parameters = [{}]", export.parameters.iter().map(symbol).format(", "))?;
    }
    export
        .name_lists()
        .try_for_each(|(name, list)| writeln!(out, "{name} = [{}]", labels(list, "(", ")")))?;
    let show = |number: &Number| {
        let parts = options.digits.map_or_else(
            || number.lifted(export.field).coefficients().iter().join("\", \""),
            |digits| number.approximately(digits),
        );
        Ok(format!("_n(\"{parts}\")"))
    };
    for array in export.arrays() {
        write!(out, "\n{} = ", array.name)?;
        array.write_nested(out, &PYTHON, show)?;
        writeln!(out)?;
    }
    Ok(())
}

/// One association, so that `Get` defines no symbol. Its parts count from 1, as that language's do.
pub(super) fn mathematica(
    out: &mut dyn Write,
    export: &Export,
    options: &WriteOptions,
) -> Result<()> {
    for line in &export.about {
        let line = line.replace("count from 0", "count from 0 in the labels, but from 1 in Part");
        writeln!(out, "(* {line} *)")?;
    }
    writeln!(out, "With[{{theta = 2 Cos[2 Pi/{}]}}, <|", export.field.conductor())?;
    // Escapes such as \:0022 are read before strings are, so they could end one.
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " .,-_:()/".contains(c);
    let title = |title: &str| match title.chars().all(is_plain) {
        true => format!("\"{title}\""),
        false => format!("FromCharacterCode[{{{}}}]", title.chars().map(u32::from).format(", ")),
    };
    options.title.iter().try_for_each(|text| writeln!(out, "\"title\" -> {},", title(text)))?;
    write!(out, "\"theta\" -> theta")?;
    export.name_lists().try_for_each(|(name, list)| {
        write!(out, ",\n\"{name}\" -> {{{}}}", labels(list, "{", "}"))
    })?;
    let show = |number: &Number| {
        if let Some(digits) = options.digits.filter(|_| !number.is_zero()) {
            let decimal = number.approximately(digits);
            let (mantissa, exponent) = decimal.split_once('e').unwrap_or((&decimal, "0"));
            return Ok(format!("{mantissa}`{digits}*^{exponent}"));
        }
        let mut terms = Vec::new();
        for (power, c) in number.lifted(export.field).coefficients().into_iter().enumerate() {
            if power == 0 {
                terms.push(c.to_string());
            } else if !c.numerator().is_zero() {
                terms.push(format!("({c}) theta^{power}"));
            }
        }
        Ok(terms.join(" + "))
    };
    for array in export.arrays() {
        write!(out, ",\n\"{}\" -> ", array.name)?;
        // With parameters, the array is a function of them.
        let [open, close] =
            if export.parameters.is_empty() { ["", ""] } else { ["Function[", "]"] };
        write!(out, "{open}")?;
        array.write_nested(out, &MATHEMATICA, show)?;
        write!(out, "{close}")?;
    }
    Ok(writeln!(out, "\n|>]")?)
}
