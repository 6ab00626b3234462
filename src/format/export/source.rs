//! C and Rust tables of correctly rounded doubles.

use std::io::Write;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::arrays::{Export, Syntax};
use crate::Result;
use crate::format::WriteOptions;
use crate::number::Number;

const C: Syntax = Syntax {
    brackets: ["{", "}"],
    parameter: |k| format!("p[{k}]"),
    power: |base, exponent| format!("pow({base}, {exponent})"),
};
const RUST: Syntax = Syntax {
    brackets: ["[", "]"],
    power: |base, exponent| format!("{base}.powi({exponent})"),
    ..C
};

/// A literal that both languages read as the nearest double, or with the digits asked for.
fn literal(number: &Number, options: &WriteOptions) -> Result<String> {
    let double = number.to_f64()?;
    let text =
        options.digits.map_or_else(|| format!("{double:?}"), |digits| number.approximately(digits));
    Ok(if text.contains(['.', 'e']) { text } else { text + ".0" })
}

/// The title as the start of C names, so that two tables can share a program.
fn prefix(options: &WriteOptions) -> String {
    let title = options.title.as_deref().unwrap_or_default();
    let words = title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    match words.take(6).join("_").to_lowercase() {
        name if name.starts_with(char::is_alphabetic) => name,
        name => format!("polypatch_{name}").trim_end_matches('_').into(),
    }
}

/// The guard names the contents, so that two tables with one prefix clash instead of hiding each other.
pub(super) fn c(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    let mut body = Vec::new();
    c_definitions(&mut body, export, options)?;
    let digest = Sha256::digest(&body)[..4].iter().map(|byte| format!("{byte:02X}")).join("");
    let guard = format!("{}_{digest}_H", prefix(options).to_uppercase());
    writeln!(out, "/*\n * {}\n */\n#ifndef {guard}\n#define {guard}", export.about.join("\n * "))?;
    out.write_all(&body)?;
    Ok(writeln!(out, "\n#endif")?)
}

fn c_definitions(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    let prefix = prefix(options);
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || byte == b' ' {
            char::from(byte).to_string()
        } else {
            format!("\\{byte:03o}")
        }
    };
    if let Some(title) = &options.title {
        let title = title.bytes().map(escape).join("");
        writeln!(out, "static const char {prefix}_title[] = \"{title}\";")?;
    }
    for (name, list) in export.name_lists() {
        let (count, names) = (list.len(), list.iter().format("\", \""));
        writeln!(out, "static const char *const {prefix}_{name}[{count}] = {{\"{names}\"}};")?;
    }
    for array in export.arrays() {
        let lengths = array.axes.iter().map(|(_, length)| length).join("][");
        let (name, count) = (array.name, export.parameters.len());
        let (head, tail) = match count {
            0 => (format!("static const double {prefix}_{name}[{lengths}] ="), ""),
            _ => (
                format!(
                    "#include <math.h>\n#include <string.h>\n\n\
                     static inline void {prefix}_{name}(const double p[{count}], double out[{lengths}]) {{\n\
                     const double values[{lengths}] ="
                ),
                "\n(void)p;\nmemcpy(out, values, sizeof values);\n}",
            ),
        };
        writeln!(out, "\n{head}")?;
        array.write_nested(out, &C, |number| literal(number, options))?;
        writeln!(out, ";{tail}")?;
    }
    Ok(())
}

pub(super) fn rust(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    export.about.iter().try_for_each(|line| writeln!(out, "// {line}"))?;
    if let Some(title) = &options.title {
        writeln!(out, "pub const TITLE: &str = \"{}\";", title.escape_default())?;
    }
    for (name, list) in export.name_lists() {
        let (count, names) = (list.len(), list.iter().format("\", \""));
        writeln!(out, "pub static {}: [&str; {count}] = [\"{names}\"];", name.to_uppercase())?;
    }
    for array in export.arrays() {
        let lengths = array.axes.iter().map(|(_, length)| length);
        let kind = lengths.rfold("f64".to_owned(), |inner, length| format!("[{inner}; {length}]"));
        writeln!(out, "\n#[rustfmt::skip]")?;
        writeln!(out, "#[allow(clippy::approx_constant, clippy::excessive_precision)]")?;
        let (name, count) = (array.name, export.parameters.len());
        match count {
            0 => writeln!(out, "pub static {}: {kind} =", name.to_uppercase())?,
            _ => writeln!(
                out,
                "#[allow(unused_parens, unused_variables)]\npub fn {name}(p: [f64; {count}]) -> {kind} {{"
            )?,
        }
        array.write_nested(out, &RUST, |number| literal(number, options))?;
        writeln!(out, "{}", if count == 0 { ";" } else { "\n}" })?;
    }
    Ok(())
}
