//! `example` and `completions`: what a new user needs to get going.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use itertools::Itertools;
use serde_json::json;

use super::cli::Cli;
use super::status::Status;
use super::terminal::{Terminal, tell};
use crate::error::invalid;
use crate::format::write_atomically;
use crate::{Result, examples};

#[derive(Args)]
pub struct Example {
    /// The example to print [default: list them]
    name: Option<String>,
    /// Write it to this new file, or into this folder under its own name
    #[arg(short, long, value_name = "PATH", requires = "name")]
    output: Option<PathBuf>,
}

impl Example {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let Some(name) = &self.name else {
            let all = examples::FILES
                .iter()
                .map(|(name, text)| (name, examples::description(text)))
                .collect_vec();
            let json = || {
                Ok(
                    json!({"examples": all.iter().map(|(name, about)| json!({"name": name, "description": about})).collect_vec()}),
                )
            };
            return terminal
                .show(all.iter().map(|(name, about)| format!("{name:22}{about}")).join("\n"), json)
                .map(|()| Status::Done);
        };
        let (name, text) = examples::file(name)?;
        let output = self.output.filter(|path| path.as_os_str() != "-");
        let Some(path) = output.map(|path| if path.is_dir() { path.join(name) } else { path })
        else {
            return terminal
                .show(text, || Ok(json!({"name": name, "text": text})))
                .map(|()| Status::Done);
        };
        let suffix =
            |path: &std::path::Path| path.extension().map(|suffix| suffix.to_ascii_lowercase());
        if suffix(&path) != suffix(name.as_ref()) {
            return Err(invalid!(
                "{} needs the suffix of {name}, by which it is read",
                path.display()
            ));
        }
        // An example is written out to be edited, so a file of that name may be somebody's work.
        if std::fs::read(&path).is_ok_and(|old| old != text.as_bytes()) {
            return Err(invalid!("{} exists already; choose another name", path.display()));
        }
        write_atomically(&path, |out| Ok(out.write_all(text.as_bytes())?))?;
        if terminal.json {
            terminal.show("", || Ok(json!({"name": name, "written": path.to_string_lossy()})))?
        } else {
            tell(format!("wrote {}", path.display()))
        }
        Ok(Status::Done)
    }
}

#[derive(Args)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "polypatch", &mut script);
        let script = String::from_utf8_lossy(&script);
        terminal.show(&script, || Ok(json!({"script": script}))).map(|()| Status::Done)
    }
}
