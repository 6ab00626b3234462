//! `view`.

use std::path::Path;

use clap::Args;
use serde_json::json;

use super::output::Destination;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::Result;
use crate::error::invalid;
use crate::request::{PatchRequest, ViewRequest};

#[derive(Args)]
pub struct View {
    #[command(flatten)]
    request: ViewRequest,
    #[command(flatten)]
    input: PatchRequest,
    #[command(flatten)]
    destination: Destination,
}

impl View {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        self.destination.check(&self.input.paths())?;
        let suffix = self.destination.path().and_then(Path::extension);
        if suffix
            .is_some_and(|own| !["html", "htm"].iter().any(|known| own.eq_ignore_ascii_case(known)))
        {
            return Err(invalid!("the viewer is written as .html; `plot` draws .svg and .png"));
        }
        let page = self.request.run(&self.input.read_patches(STDERR)?, STDERR)?.page();
        match self.destination.path() {
            None => terminal.show(&page, || Ok(json!({"html": page})))?,
            Some(path) => {
                self.destination.write(terminal, |out| Ok(out.write_all(page.as_bytes())?))?;
                if terminal.json {
                    terminal.show("", || Ok(json!({"written": path.to_string_lossy()})))?;
                }
            }
        }
        Ok(Status::Done)
    }
}
