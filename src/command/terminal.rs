//! Results go to standard output, everything else to standard error.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io;
use std::io::{BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

use super::deadline::Deadline;
use crate::format::exact_json;
use crate::prove::Verdict;
use crate::request::{Listener, Stage};
use crate::{Dialect, Field, Number, Result};

/// Standard output, and whether a program is reading it.
pub struct Terminal {
    pub out: BufWriter<Stdout>,
    pub json: bool,
    pub deadline: Deadline,
}

impl Terminal {
    pub fn new(json: bool, deadline: Deadline) -> Self {
        Self { out: BufWriter::with_capacity(1 << 16, io::stdout()), json, deadline }
    }

    /// Prints a result in the form that was asked for.
    pub fn show(&mut self, text: impl Display, json: impl FnOnce() -> Result<Value>) -> Result<()> {
        if self.json {
            writeln!(self.out, "{}", json()?)?
        } else {
            writeln!(self.out, "{}", text.to_string().trim_end())?
        }
        Ok(())
    }

    /// Names the file that was written, if a program is reading.
    pub fn show_written(&mut self, path: &Path) -> Result<()> {
        if self.json {
            writeln!(self.out, "{}", json!({"written": path.to_string_lossy()}))?;
        }
        Ok(())
    }

    /// Prints a verdict. Its exit status must not be lost to a reader that has gone.
    pub fn show_verdict(
        &mut self,
        text: impl Display,
        json: impl FnOnce() -> Result<Value>,
    ) -> Result<()> {
        unless_pipe_closed(self.show(text, json))
    }

    pub fn finish(mut self) -> Result<()> {
        unless_pipe_closed(self.out.flush().map_err(Into::into))
    }
}

fn unless_pipe_closed(result: Result<()>) -> Result<()> {
    match result {
        Err(crate::Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", message.to_string().trim_end()).as_bytes());
}

/// Tells a request's notes on standard error, and shows its progress if that is a terminal.
pub static STDERR: &dyn Listener = &Stderr;

struct Stderr;

impl Listener for Stderr {
    fn note(&self, note: &str) {
        static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        if TOLD.lock().is_ok_and(|mut told| told.insert(note.into())) {
            self.remark(&format!("note: {note}"));
        }
    }

    fn remark(&self, remark: &str) {
        tell(Dialect::Command.spell(remark));
    }

    /// The count that follows names the property.
    fn unproved(&self, _: &str, verdict: &Verdict) {
        tell(verdict);
    }

    fn stage(&self, what: &str, steps: Option<usize>) -> Stage {
        if !io::stderr().is_terminal() {
            return Box::new(|_| ());
        }
        let (bar, template) = match steps {
            Some(steps) => {
                (ProgressBar::new(steps as u64), "{msg} {wide_bar} {pos}/{len} {elapsed}")
            }
            None => (ProgressBar::new_spinner(), "{spinner} {msg} {elapsed}"),
        };
        let bar =
            ProgressStyle::with_template(template).into_iter().fold(bar, ProgressBar::with_style);
        let bar = bar.with_message(what.to_owned()).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(200));
        Box::new(move |done| bar.inc(done as u64))
    }
}

/// A field that holds all of `numbers`.
pub fn field_of<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Result<Field> {
    numbers.into_iter().try_fold(Field::rationals(), |field, number| field.common(number.field()))
}

pub fn field_json(field: Field) -> Value {
    let minimal: Vec<_> = field.minimal_polynomial().iter().map(ToString::to_string).collect();
    json!({"conductor": field.conductor(), "minimal_polynomial": minimal})
}

pub fn number_json(number: &Number, field: Field) -> Result<Value> {
    Ok(serde_json::from_str(&exact_json(number, field)?).map_err(io::Error::from)?)
}

pub fn point_json(point: &[Number], field: Field) -> Result<Value> {
    point.iter().map(|number| number_json(number, field)).collect()
}

/// A point as "(x, y, z)", and a scalar as itself.
pub fn tuple(point: impl IntoIterator<Item = impl ToString>) -> String {
    match &point.into_iter().map(|x| x.to_string()).collect::<Vec<_>>()[..] {
        [scalar] => scalar.clone(),
        all => format!("({})", all.join(", ")),
    }
}
