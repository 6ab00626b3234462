//! Results go to standard output, everything else to standard error.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io;
use std::io::{BufWriter, IsTerminal, Stdout, Write};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

use super::deadline::Deadline;
use crate::format::exact_json;
use crate::{Field, Number, Result};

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

/// Tells each of some notes, unless it has been told already.
pub fn note(notes: impl IntoIterator<Item = impl Display>) {
    static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let is_new = |note: &String| TOLD.lock().is_ok_and(|mut told| told.insert(note.clone()));
    notes
        .into_iter()
        .map(|note| crate::Dialect::Command.spell(&format!("note: {note}")))
        .filter(is_new)
        .for_each(tell);
}

/// A bar for a known number of steps. It shows on a terminal only.
pub fn progress(steps: usize, what: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ticking(ProgressBar::new(steps as u64).with_style(style), what)
}

fn ticking(bar: ProgressBar, what: &str) -> ProgressBar {
    let bar = bar.with_message(what.to_owned()).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// Runs a job of unknown length, with a spinner on a terminal.
pub fn working<T>(what: &str, job: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return job();
    }
    let style = ProgressStyle::with_template("{spinner} {msg} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let _spinner = ticking(ProgressBar::new_spinner().with_style(style), what);
    job()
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

/// Says what θ stands for in a text that has it.
pub fn explain_theta(text: String, field: Field) -> String {
    if text.contains('θ') {
        format!("{text}\nwith θ = 2cos(2π/{})", field.conductor())
    } else {
        text
    }
}
