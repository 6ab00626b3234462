//! C and Rust tables of correctly rounded doubles.

use std::io::Write;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::arrays::{Export, Syntax};
use crate::Result;
use crate::format::WriteOptions;
use crate::number::Number;
use crate::scheme::Label;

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
pub(in crate::format) fn prefix_of(title: Option<&str>) -> String {
    let title = title.unwrap_or_default();
    let words = title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    match words.take(6).join("_").to_lowercase() {
        name if name.starts_with(char::is_alphabetic) => name,
        name => format!("polypatch_{name}").trim_end_matches('_').into(),
    }
}

/// Eight hexadecimal digits that stand for some contents.
pub(in crate::format) fn digest_of(contents: &[u8]) -> String {
    Sha256::digest(contents)[..4].iter().map(|byte| format!("{byte:02X}")).join("")
}

/// What a table has beside its arrays.
struct Sizes {
    /// The number of pieces, of labels, and of a piece's points along each of its axes.
    named: Vec<(String, usize)>,
    /// Each label's numbers. A shorter one is filled up with -1, so the centre has nothing else.
    labels: Vec<Vec<i64>>,
    /// The lengths of a piece's axes.
    lengths: Vec<usize>,
}

impl Sizes {
    fn of(export: &Export) -> Option<Self> {
        let blends = export.values.iter().find(|array| array.name == "blends")?;
        let named = blends
            .axes
            .iter()
            .map(|(axis, length)| (format!("{}_COUNT", axis.to_uppercase()), *length));
        let width = export.labels.iter().map(|own| own.index().len()).max()?.max(1);
        let numbers = |label: &Label| {
            label.index().iter().map(|&k| k.into()).pad_using(width, |_| -1).collect()
        };
        let lengths = blends.axes[2..].iter().map(|(_, length)| *length).collect();
        Some(Self {
            named: named.collect(),
            labels: export.labels.iter().map(numbers).collect(),
            lengths,
        })
    }

    fn c(&self, out: &mut dyn Write, prefix: &str, is_constant: bool) -> Result<()> {
        let (upper, [(_, pieces), (_, labels)]) =
            (prefix.to_uppercase(), [&self.named[0], &self.named[1]]);
        writeln!(out)?;
        self.named
            .iter()
            .try_for_each(|(name, length)| writeln!(out, "#define {upper}_{name} {length}"))?;
        let rows =
            self.labels.iter().map(|own| format!("{{{}}}", own.iter().format(", "))).join(", ");
        writeln!(
            out,
            "static const int {prefix}_label_numbers[{labels}][{}] = {{{rows}}};",
            self.labels[0].len()
        )?;
        if !is_constant {
            return Ok(());
        }
        let counters = ["i", "j", "k"].into_iter().zip(&self.lengths);
        let loops = counters
            .clone()
            .map(|(k, length)| format!("        for (int {k} = 0; {k} < {length}; {k}++)\n"))
            .join("");
        let (at, size) = (
            counters.map(|(k, _)| format!("[{k}]")).join(""),
            self.lengths.iter().product::<usize>(),
        );
        Ok(writeln!(
            out,
            "
#if defined(__cplusplus) || defined(_MSC_VER) || defined(__STDC_VERSION__) && __STDC_VERSION__ >= 199901L
// From (wx, wy, wz, w) of each label, the same of each of the {pieces} x {size} new points.
static inline void {prefix}_apply(const double *points, double *out) {{
    for (int patch = 0; patch < {pieces}; patch++)
{loops}            for (int c = 0; c < 4; c++) {{
                double sum = 0.0;
                for (int label = 0; label < {labels}; label++)
                    sum += {prefix}_blends[patch][label]{at}*points[4*label + c];
                *out++ = sum;
            }}
}}
#endif"
        )?)
    }

    fn rust(&self, out: &mut dyn Write, is_constant: bool) -> Result<()> {
        writeln!(out)?;
        self.named
            .iter()
            .try_for_each(|(name, length)| writeln!(out, "pub const {name}: usize = {length};"))?;
        writeln!(
            out,
            "pub static LABEL_NUMBERS: [[i32; {}]; LABEL_COUNT] = {:?};",
            self.labels[0].len(),
            self.labels
        )?;
        if !is_constant {
            return Ok(());
        }
        let (size, flat) = (
            self.lengths.iter().product::<usize>(),
            ".as_flattened()".repeat(self.lengths.len() - 1),
        );
        Ok(writeln!(
            out,
            "
/// From (wx, wy, wz, w) of each label, the same of the {size} new points of each patch in turn.
pub fn apply(points: &[[f64; 4]; LABEL_COUNT]) -> Vec<[f64; 4]> {{
    let mut out = vec![[0.0; 4]; PATCH_COUNT * {size}];
    for (new, blends) in out.chunks_mut({size}).zip(&BLENDS) {{
        for (blend, old) in blends.iter().zip(points) {{
            for (point, factor) in new.iter_mut().zip(blend{flat}) {{
                (0..4).for_each(|c| point[c] += factor * old[c]);
            }}
        }}
    }}
    out
}}"
        )?)
    }
}

/// The guard names the contents, so that two tables with one prefix clash instead of hiding each other.
pub(super) fn c(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    let mut body = Vec::new();
    c_definitions(&mut body, export, options)?;
    let digest = digest_of(&body);
    let guard = format!("{}_{digest}_H", prefix_of(options.title.as_deref()).to_uppercase());
    writeln!(out, "/*\n * {}\n */\n#ifndef {guard}\n#define {guard}", export.about.join("\n * "))?;
    out.write_all(&body)?;
    Ok(writeln!(out, "\n#endif")?)
}

fn c_definitions(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    let prefix = prefix_of(options.title.as_deref());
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
    Sizes::of(export).map_or(Ok(()), |own| own.c(out, &prefix, export.parameters.is_empty()))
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
    Sizes::of(export).map_or(Ok(()), |own| own.rust(out, export.parameters.is_empty()))
}
