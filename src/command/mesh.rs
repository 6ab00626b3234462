//! `mesh`.

use std::io::Write;

use clap::Args;
use serde_json::json;

use super::input::PatchArgs;
use super::output::Destination;
use super::status::Status;
use super::terminal::{Terminal, progress, tell, working};
use crate::Result;
use crate::float::{ControlNet, Tessellation};
use crate::format::MeshFormat;

#[derive(Args)]
pub struct Mesh {
    /// The number of segments on each side of a patch [default: 32, halved while that gives over ten million vertices]
    #[arg(long, value_name = "N")]
    resolution: Option<usize>,
    /// Also write the control net, as lines
    #[arg(long)]
    net: bool,
    /// obj, ply or stl, whatever the suffix [default: obj on standard output]
    #[arg(long)]
    format: Option<MeshFormat>,
    #[command(flatten)]
    input: PatchArgs,
    #[command(flatten)]
    destination: Destination,
}

impl Mesh {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        self.destination.check_for_mesh(terminal, &self.input.file)?;
        let path = self.destination.path();
        let format = self
            .format
            .map_or_else(|| path.map_or(Ok(MeshFormat::Obj), MeshFormat::of_path), Ok)?;
        let patches = self.input.patches()?;
        let resolution =
            self.resolution.unwrap_or_else(|| Tessellation::default_resolution(&patches));
        if self.resolution.is_none() && resolution < 32 {
            tell(format!(
                "note: so many patches get a resolution of {resolution}; --resolution changes that"
            ));
        }
        let mesh = working("finding the seams", || Tessellation::new(&patches, resolution))?;
        let net = self.net.then(|| ControlNet::new(&patches)).transpose()?;
        let (vertices, triangles) = (mesh.vertex_count(), mesh.triangle_count());
        let bar = progress(vertices + triangles, "meshing");
        let write = |out: &mut dyn Write| {
            mesh.write(out, format, net.as_ref(), &|done| bar.inc(done as u64))
        };
        self.destination.write(terminal, write)?;
        bar.finish_and_clear();
        match terminal.json {
            true => {
                terminal.show("", || Ok(json!({"vertices": vertices, "triangles": triangles})))?
            }
            false => tell(format!("{vertices} vertices, {triangles} triangles")),
        }
        Ok(Status::Done)
    }
}
