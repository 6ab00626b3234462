//! `view`.

use std::path::Path;

use clap::Args;
use serde_json::json;

use super::input::PatchArgs;
use super::output::Destination;
use super::status::{Status, refuse};
use super::terminal::{Terminal, working};
use crate::plot::{Shading, Viewer};
use crate::{Result, plot};

#[derive(Args)]
pub struct View {
    /// The page's title [default: what the file holds]
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    title: Option<String>,
    /// The first shading: plain, isophotes, mean or gaussian
    #[arg(long, default_value = "isophotes")]
    shading: Shading,
    /// Where from at first, in degrees, with z upwards [default: from the side that the surface faces]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    view: Option<plot::View>,
    /// Do not decide G1 on the seams
    #[arg(long)]
    unchecked: bool,
    #[command(flatten)]
    input: PatchArgs,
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
            return refuse("the viewer is written as .html; `plot` draws .svg and .png");
        }
        let (patches, make) =
            (self.input.patches()?, if self.unchecked { Viewer::unchecked } else { Viewer::new });
        let viewer =
            working("sampling, and proving the seams", || make(&patches))?.shaded(self.shading);
        let viewer = self.view.into_iter().fold(viewer, Viewer::seen_from);
        let page = self.title.iter().fold(viewer, |viewer, title| viewer.titled(title)).page();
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
