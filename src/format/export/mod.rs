//! Tables and nets for other programs: computer algebra, source code and spreadsheets.
//!
//! Every document becomes a few named arrays, which each format writes one number at a time.

mod algebra;
mod arrays;
mod csv;
mod displays;
mod latex;
mod npy;
mod source;
mod symbolic;

use std::io::Write;

use super::{Document, Format, WriteOptions};
use crate::Result;
use arrays::Export;
pub(super) use arrays::ascii;
pub(crate) use displays::{Finding, write_findings};
pub(super) use source::{digest_of, prefix_of};

/// Writes a document in one of this module's formats, and returns what that has no room to say.
pub(super) fn write(
    out: &mut dyn Write,
    document: &Document,
    format: Format,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    let displayed = match document {
        _ if format != Format::Latex => None,
        Document::Matrix(matrix) => Some(displays::write_matrix(out, matrix, options)),
        Document::Net(net) => {
            Some(displays::write_net(out, net, &document.summary().title, options))
        }
        Document::SymbolicTable(table) => Some(displays::write_table(out, table, options)),
        Document::Table(table) if options.rearranges_table() => {
            Some(displays::write_table(out, &table.into(), options))
        }
        _ => None,
    };
    if let Some(written) = displayed {
        return written.map(|()| Vec::new());
    }
    let export = Export::of(document)?;
    let write = match format {
        Format::Csv => csv::write,
        Format::Latex => latex::write,
        Format::Python => algebra::python,
        Format::Mathematica => algebra::mathematica,
        Format::Npy => return npy::write(out, &export, options),
        Format::C => source::c,
        _ => source::rust,
    };
    write(out, &export, options).map(|()| Vec::new())
}
