//! The arguments that say where a result goes, and in which format.

use std::path::{Path, PathBuf};

use clap::Args;
use polypatch::Result;
use polypatch::format::{Document, Format, Summary, Unit, WriteOptions, write_atomically};
use serde_json::{Map, Value, json};

use crate::terminal::{Terminal, tell, working};
use crate::{Status, refuse};

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub struct Destination {
    /// Write to this file; its suffix picks the format
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Allow the output file to be one of the input files
    #[arg(long, requires = "output")]
    overwrite_input: bool,
}

impl Destination {
    /// Refuses to write over an input by accident.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        let output = self
            .output
            .as_ref()
            .and_then(|path| path.canonicalize().ok())
            .filter(|path| path.is_file());
        match inputs.iter().find(|input| output.is_some() && input.canonicalize().ok() == output) {
            Some(input) if !self.overwrite_input => refuse(format!(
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
    /// The format, whatever the suffix: text, json, gbp, sp, csv, latex, python, mathematica, npy, c, rust, step or iges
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
}

/// A checked place and format for a document.
pub struct Output {
    path: Option<PathBuf>,
    format: Format,
    options: WriteOptions,
}

impl OutputArgs {
    /// Checks the arguments before any long computation.
    pub fn open(&self, terminal: &Terminal, inputs: &[&Path]) -> Result<Output> {
        self.destination.check(inputs)?;
        let format = match (self.format, &self.destination.output) {
            (Some(format), None) if terminal.json && format != Format::Json => {
                return refuse(format!(
                    "--json and --format {format} both ask for standard output"
                ));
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
        Ok(Output { path: self.destination.output.clone(), format, options })
    }
}

pub fn summary_json(summary: &Summary) -> Value {
    let facts: Map<_, _> =
        summary.facts.iter().map(|(name, value)| (name.replace(' ', "_"), json!(value))).collect();
    json!({"title": summary.title, "facts": facts, "notes": summary.notes})
}

impl Output {
    /// Writes a document. Its summary goes to standard error, unless it is on the screen already.
    pub fn write(&self, terminal: &mut Terminal, document: &Document) -> Result<Status> {
        let write = |out: &mut dyn std::io::Write| document.write(out, self.format, &self.options);
        let losses = match &self.path {
            Some(path) => working("writing", || write_atomically(path, write))?,
            None => write(&mut terminal.out)?,
        };
        if self.path.is_none() && self.format == Format::Text {
            return Ok(Status::Done);
        }
        let mut summary = document.summary();
        summary.notes.extend(losses);
        if self.path.is_some() && terminal.json {
            terminal.show("", || Ok(summary_json(&summary)))?;
        } else {
            summary.facts.retain(|(name, _)| !["domain", "trimmed from"].contains(&name.as_str()));
            tell(summary);
        }
        Ok(Status::Done)
    }
}
