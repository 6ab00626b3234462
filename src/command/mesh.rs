//! `mesh`.

use clap::Args;
use serde_json::json;

use super::output::Destination;
use super::status::Status;
use super::terminal::{STDERR, Terminal, tell};
use crate::Result;
use crate::format::MeshFormat;
use crate::request::{MeshRequest, PatchRequest};

#[derive(Args)]
pub struct Mesh {
    #[command(flatten)]
    request: MeshRequest,
    /// obj, ply or stl, whatever the suffix [default: obj on standard output]
    #[arg(long)]
    format: Option<MeshFormat>,
    #[command(flatten)]
    input: PatchRequest,
    #[command(flatten)]
    destination: Destination,
}

impl Mesh {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        self.destination.check_for_mesh(terminal, &self.input.file)?;
        let format = match self.format {
            Some(format) => format,
            None => self.destination.path().map_or(Ok(MeshFormat::Obj), MeshFormat::of_path)?,
        };
        let (mesh, net) = self.request.run(&self.input.read_patches(STDERR)?, STDERR)?;
        let (vertices, triangles) = (mesh.vertex_count(), mesh.triangle_count());
        let stage = STDERR.stage("meshing", Some(vertices + triangles));
        self.destination.write(terminal, |out| mesh.write(out, format, net.as_ref(), &stage))?;
        drop(stage);
        if terminal.json {
            terminal.show("", || Ok(json!({"vertices": vertices, "triangles": triangles})))?;
        } else {
            tell(format!("{vertices} vertices, {triangles} triangles"));
        }
        Ok(Status::Done)
    }
}
