//! The arguments that say where a result goes, and in which format.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use same_file::is_same_file;
use serde_json::{Map, Value, json};

use super::screen::Screen;
use super::status::Status;
use super::terminal::{STDERR, Terminal, tell};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::format::{Document, Format, Summary, Unit, WriteOptions, write_atomically};

pub fn has_suffix(path: &Path, known: &[&str]) -> bool {
    let suffix = path.extension().unwrap_or_default();
    known.iter().any(|known| suffix.eq_ignore_ascii_case(known))
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub struct Destination {
    /// Write to this file, whose suffix picks the format; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Allow the output file to be one of the input files
    #[arg(long, requires = "output")]
    overwrite_input: bool,
}

impl Destination {
    /// The file; none for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Whether the file has one of these suffixes, or none at all.
    pub fn suits(&self, suffixes: &[&str]) -> bool {
        self.path().is_none_or(|path| path.extension().is_none() || has_suffix(path, suffixes))
    }

    pub fn write<T>(
        &self,
        terminal: &mut Terminal,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        match self.path() {
            Some(path) => write_atomically(path, write),
            None => write(&mut terminal.out),
        }
    }

    /// [`Self::check`] for a mesh, which has no form in JSON.
    pub fn check_for_mesh(&self, terminal: &Terminal, input: &Path) -> Result<()> {
        ensure!(
            !terminal.json || self.path().is_some(),
            "with --json the mesh needs a file: give -o"
        );
        self.check(&[input])
    }

    /// Refuses to write over an input by accident.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        let is_output = |input: &&&Path| {
            self.path()
                .is_some_and(|path| path.is_file() && is_same_file(path, input).unwrap_or(false))
        };
        match inputs.iter().find(is_output) {
            Some(input) if !self.overwrite_input => Err(invalid!(
                "{} is an input; choose another output, or give --overwrite-input",
                input.display()
            )),
            _ => Ok(()),
        }
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    #[command(flatten)]
    destination: Destination,
    /// The format, whatever the suffix: text, json, gbp, sp, trp, bv, csv, latex, python, mathematica, npy, c, rust, step or iges
    #[arg(long)]
    format: Option<Format>,
    /// Decimals of N significant digits in place of exact numbers
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// A name for the contents, in the formats for other programs
    #[arg(long, visible_alias = "name", allow_hyphen_values = true, value_name = "TEXT")]
    title: Option<String>,
    /// The unit that a STEP or IGES file declares: mm (default), cm, m or in
    #[arg(long, visible_alias = "unit", value_name = "UNIT")]
    units: Option<Unit>,
    /// IGES: write each face as a trimmed surface (entity 144), for readers without shells and solids
    #[arg(long)]
    separate_faces: bool,
}

/// A checked place and format for a document.
pub struct Output {
    path: Option<PathBuf>,
    /// Whether neither a place nor a format was asked for, so that a terminal gets only what fits.
    is_unasked: bool,
    pub format: Format,
    pub options: WriteOptions,
}

impl Output {
    /// Whether it is exact text for the screen.
    pub fn is_plain(&self) -> bool {
        self.path.is_none() && self.format == Format::Text && self.options.digits.is_none()
    }
}

impl OutputArgs {
    /// Checks the arguments before any long computation.
    pub fn open(&self, terminal: &Terminal, inputs: &[&Path]) -> Result<Output> {
        self.destination.check(inputs)?;
        let format = match (self.format, self.destination.path()) {
            (Some(format), None) if terminal.json && format != Format::Json => {
                return Err(invalid!("--json and --format {format} both ask for standard output"));
            }
            (Some(format), _) => format,
            (None, Some(path)) if terminal.json && path.extension().is_none() => Format::Json,
            (None, Some(path)) => Format::of_path(path)?,
            (None, None) if terminal.json => Format::Json,
            (None, None) => Format::Text,
        };
        let mut options = WriteOptions::default();
        (options.digits, options.title, options.unit) =
            (self.digits, self.title.clone(), self.units);
        options.separate_faces = self.separate_faces;
        let is_unasked =
            self.destination.output.is_none() && self.format.is_none() && !terminal.json;
        Ok(Output {
            path: self.destination.path().map(Path::to_owned),
            is_unasked,
            format,
            options,
        })
    }

    /// The destination of a control mesh, which is always written as OBJ.
    pub fn for_mesh(&self, terminal: &Terminal, input: &Path) -> Result<&Destination> {
        let has_options = self.format.is_some()
            || self.digits.is_some()
            || self.title.is_some()
            || self.units.is_some()
            || self.separate_faces;
        ensure!(
            !has_options && self.destination.suits(&["obj"]),
            "a control mesh is written as .obj, which has no options"
        );
        self.destination.check_for_mesh(terminal, input).map(|()| &self.destination)
    }
}

pub fn summary_json(summary: &Summary) -> Value {
    let facts: Map<_, _> =
        summary.facts.iter().map(|(name, value)| (name.replace(' ', "_"), json!(value))).collect();
    json!({"title": summary.title, "facts": facts, "notes": summary.notes})
}

impl Output {
    /// With the names that the user gave to a polynomial's variables.
    pub fn in_variables(mut self, names: Vec<String>) -> Self {
        self.options.variables = names;
        self
    }

    /// Whether the result goes to the screen as text.
    pub fn is_for_people(&self) -> bool {
        self.path.is_none() && self.format == Format::Text
    }

    /// Writes a document. Its summary goes to standard error, unless it is on the screen already.
    pub fn write(&self, terminal: &mut Terminal, document: &Document) -> Result<Status> {
        self.write_with(terminal, document, || Ok(("", Value::Null)))
    }

    /// [`Self::write`], with one more member for a summary in JSON unless its value is null.
    pub fn write_with(
        &self,
        terminal: &mut Terminal,
        document: &Document,
        member: impl FnOnce() -> Result<(&'static str, Value)>,
    ) -> Result<Status> {
        let write = |out: &mut dyn Write| document.write(out, self.format, &self.options);
        let losses = match &self.path {
            Some(path) => STDERR.working("writing", || write_atomically(path, write))?,
            None if self.is_unasked
                && let Some(mut screen) = Screen::of_stdout() =>
            {
                let losses = write(&mut screen)?;
                screen.show(&mut terminal.out).map(|()| losses)?
            }
            None => write(&mut terminal.out)?,
        };
        if self.is_for_people() {
            return Ok(Status::Done);
        }
        let mut summary = document.summary();
        summary.notes.extend(losses);
        if self.path.is_some() && terminal.json {
            let (mut json, (key, value)) = (summary_json(&summary), member()?);
            if !value.is_null() {
                json[key] = value;
            }
            terminal.show("", || Ok(json))?;
        } else {
            summary.facts.retain(|(name, _)| !["domain", "trimmed from"].contains(&name.as_str()));
            tell(summary);
        }
        Ok(Status::Done)
    }
}
