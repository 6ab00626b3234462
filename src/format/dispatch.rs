//! Reading and writing a document, by its format.

use std::io::Write;
use std::path::Path;

use super::decode::{decode, read_bytes};
use super::rows::Decimals;
use super::{Document, Format, WriteOptions, bv, cad, export, gbp, json, sp, text, trp};
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::patch::Patch;
use crate::{Dialect, Result};

impl Document {
    /// Reads a `.json`, `.gbp`, `.sp`, `.trp`, `.bpt` or `.bv` file. Those nets give a patch over its default polygon.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with_notes(path).map(|(document, _)| document)
    }

    /// Returns [`Self::read`], and a note on whatever was skipped or may be meant otherwise.
    pub fn read_with_notes(path: impl AsRef<Path>) -> Result<(Self, Vec<String>)> {
        let path = path.as_ref();
        let bytes = read_bytes(path).map_err(|error| error.in_file(path))?;
        let (format, text, mut notes) = (Format::of_path(path)?, decode(&bytes), Vec::new());
        drop(bytes);
        let document =
            Self::of_text(text, format, &mut notes).map_err(|error| error.in_file(path))?;
        if let Self::Patch(patch) = &document {
            notes.extend(patch.scheme().kind().warnings());
        }
        Ok((document, notes.iter().map(|note| format!("{}: {note}", path.display())).collect()))
    }

    /// Reads the contents of a file, in any common encoding.
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self> {
        Self::of_text(decode(bytes), format, &mut Vec::new())
    }

    fn of_text(text: Result<String>, format: Format, notes: &mut Vec<String>) -> Result<Self> {
        match format {
            Format::Json => json::read(&text?),
            Format::Gbp => gbp::read(&text?).map(Self::Patch),
            Format::Sp => sp::read(&text?).map(Self::Patch),
            Format::Trp => trp::read(&text?).map(Self::Patch),
            Format::Bpt => bv::read_bpt(&text?).map(Self::Surface),
            Format::Bv => bv::read_bv(&text?, notes).map(Self::Surface),
            _ => Err(invalid!(
                "the format `{format}` is only written; patches are read from .json, .gbp, .sp, .trp, .bpt and .bv"
            )),
        }
    }

    /// Writes the document, and returns a note on everything that the format did not keep.
    /// Fails if the format cannot hold it.
    pub fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Vec<String>> {
        self.write_for(Dialect::Command, out, format, options)
    }

    /// [`Self::write`] with its notes in a front end's spelling.
    #[doc(hidden)]
    pub fn write_for(
        &self,
        dialect: Dialect,
        out: &mut dyn Write,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Vec<String>> {
        if let Some(digits) = options.digits {
            Number::one().to_decimal(digits)?;
            ensure!(
                format != Format::Json,
                "JSON is always exact; decimals are for the other formats"
            );
        }
        ensure!(options.unit.is_none() || format.is_cad(), "only STEP and IGES have a unit");
        ensure!(!options.separate_faces || format == Format::Iges, "only IGES has separate faces");
        let has_title = !matches!(
            format,
            Format::Text | Format::Json | Format::Gbp | Format::Sp | Format::Trp | Format::Bv
        );
        ensure!(options.title.is_none() || has_title, "the format `{format}` has no title");
        let is_table = matches!(self, Self::Table(_) | Self::SymbolicTable(_));
        ensure!(
            !options.rearranges_table()
                || is_table && matches!(format, Format::Text | Format::Latex),
            "‹grids› and ‹one-piece› are for tables of coefficients, as text or LaTeX"
        );
        let digits = match self {
            Self::Matrix(matrix) if !matches!(format, Format::Json | Format::Npy) => {
                matrix.digits()
            }
            _ => None,
        };
        let options = &WriteOptions { digits: options.digits.or(digits), ..options.clone() };
        let mut decimals = Decimals::new(options.digits);
        let losses = match format {
            Format::Step | Format::Iges => cad::write(out, self, format, options),
            Format::Csv
            | Format::Latex
            | Format::Python
            | Format::Mathematica
            | Format::Npy
            | Format::C
            | Format::Rust => export::write(out, self, format, options),
            Format::Bpt => Err(invalid!("the format `bpt` is only read; write .bv")),
            Format::Bv => {
                let surface = self.surface()?;
                let creases = (!surface.creases.is_empty())
                    .then(|| "a .bv file does not say which edges are sharp; .json does".into());
                bv::write_bv(out, surface.patches(), &mut decimals)
                    .map(|note| note.into_iter().chain(creases).collect())
            }
            Format::Text => text::write(out, self, options).map(|()| Vec::new()),
            Format::Json => json::write(out, self).map(|()| Vec::new()),
            Format::Gbp | Format::Sp | Format::Trp => {
                write_net(out, &self.only_patch()?.uncut()?, format, &mut decimals)
            }
        }?;
        let rounded = decimals.note("write .json to keep them exact");
        Ok(rounded.iter().chain(&losses).map(|loss| dialect.spell(loss)).collect())
    }

    /// Writes the document [atomically](super::write_atomically) in the format of the file's suffix.
    pub fn save(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Vec<String>> {
        let format = Format::of_path(path.as_ref())?;
        super::write_atomically(path.as_ref(), |out| self.write(out, format, options))
    }
}

/// Writes a format that holds only a net, and returns notes on what else the patch has.
fn write_net(
    out: &mut dyn Write,
    patch: &Patch,
    format: Format,
    decimals: &mut Decimals,
) -> Result<Vec<String>> {
    match format {
        Format::Gbp => gbp::write(out, patch, decimals)?,
        Format::Sp => sp::write(out, patch, decimals)?,
        _ => trp::write(out, patch, decimals)?,
    }
    let mut notes = Vec::new();
    if patch.is_trimmed() || patch.polygon().vertices() != patch.scheme().polygon()?.vertices() {
        notes.push(format!("a .{format} file has no domain, so it reads back over the whole default polygon; write .json to keep this one"));
    }
    if patch.scheme().program().is_some() {
        notes.push(format!(
            "a .{format} file holds only the net, so read it back with ‹as›; .json keeps the scheme"
        ));
    }
    Ok(notes)
}
