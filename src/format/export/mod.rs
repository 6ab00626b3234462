//! Tables and nets for other programs: computer algebra, source code and spreadsheets.
//!
//! Every document becomes a few named arrays, which each format writes one number at a time.

mod algebra;
mod arrays;
mod csv;
pub(crate) mod latex;
mod npy;
mod source;

use std::io::Write;

use super::{Document, Format, WriteOptions};
use crate::Result;
use arrays::Export;

/// Writes a document in one of this module's formats.
pub(super) fn write(
    out: &mut dyn Write,
    document: &Document,
    format: Format,
    options: &WriteOptions,
) -> Result<()> {
    let write = match format {
        Format::Csv => csv::write,
        Format::Latex => latex::write,
        Format::Python => algebra::python,
        Format::Mathematica => algebra::mathematica,
        Format::Npy => npy::write,
        Format::C => source::c,
        _ => source::rust,
    };
    write(out, &Export::of(document)?, options)
}

/// A text as a JSON string in ASCII, with none of the characters that end a field or a line.
fn inert(text: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit).map(char::from) {
        Ok(c) if c.is_ascii_alphanumeric() || " .-_:()/".contains(c) => c.to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", text.encode_utf16().map(escape).collect::<String>())
}
