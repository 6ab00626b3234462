//! `view`.

use clap::Args;
use serde_json::json;

use super::output::Destination;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::Result;
use crate::error::ensure;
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
        ensure!(
            self.destination.suits(&["html", "htm"]),
            "the viewer is written as .html; `plot` draws .svg and .png"
        );
        let page = self.request.run(&self.input.read_shown(STDERR)?, STDERR)?.page();
        match self.destination.path() {
            None => terminal.show(&page, || Ok(json!({"html": page})))?,
            Some(path) => {
                self.destination.write(terminal, |out| Ok(out.write_all(page.as_bytes())?))?;
                terminal.show_written(path)?;
            }
        }
        Ok(Status::Done)
    }
}
