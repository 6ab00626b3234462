//! `code`.

use clap::Args;
use serde_json::json;

use super::output::Destination;
use super::status::Status;
use super::terminal::{STDERR, Terminal, tell};
use crate::Result;
use crate::request::CodeRequest;

#[derive(Args)]
pub struct Code {
    #[command(flatten)]
    request: CodeRequest,
    #[command(flatten)]
    destination: Destination,
}

impl Code {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        self.destination.check(self.request.scheme.path().as_slice())?;
        let path = self.destination.path();
        let (language, code) = self.request.run(path, STDERR)?;
        if path.is_some() || !terminal.json {
            self.destination.write(terminal, |out| Ok(out.write_all(code.as_bytes())?))?;
        }
        if terminal.json {
            let text = path.is_none().then_some(&code);
            terminal.show("", || {
                Ok(json!({"language": language.to_string(), "bytes": code.len(), "code": text}))
            })?;
        } else if let Some(path) = path {
            tell(format!("wrote {}, {} lines", path.display(), code.lines().count()));
        }
        Ok(Status::Done)
    }
}
