//! `example` and `completions`: what a new user needs to get going.

use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory};
use serde_json::json;

use super::cli::Cli;
use super::status::Status;
use super::terminal::{Terminal, tell};
use crate::error::ensure;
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
            let (mut listing, mut all) = (String::new(), Vec::new());
            for (name, text) in examples::FILES.iter() {
                let about = examples::description(text);
                listing += &format!("{name:22}{about}\n");
                all.push(json!({"name": name, "description": about}));
            }
            return terminal.show(listing, || Ok(json!({"examples": all}))).map(|()| Status::Done);
        };
        let (name, text) = examples::file(name)?;
        let output = self.output.filter(|path| path.as_os_str() != "-");
        let Some(path) = output else {
            terminal.show(text, || Ok(json!({"name": name, "text": text})))?;
            return Ok(Status::Done);
        };
        let path = if path.is_dir() { path.join(name) } else { path };
        let suffix = |path: &Path| path.extension().map(|suffix| suffix.to_ascii_lowercase());
        ensure!(
            suffix(&path) == suffix(name.as_ref()),
            "{} needs the suffix of {name}, by which it is read",
            path.display()
        );
        // An example is written out to be edited, so a file of that name may be somebody's work.
        let differs = std::fs::read(&path).is_ok_and(|old| old != text.as_bytes());
        ensure!(!differs, "{} exists already; choose another name", path.display());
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
