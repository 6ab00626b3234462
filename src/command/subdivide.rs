//! `subdivide`.

use std::io::Write;
use std::path::Path;

use clap::Args;
use serde_json::json;

use super::output::{OutputArgs, has_suffix};
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::format::read_obj;
use crate::request::{Map, NetOptions, NetSource, SubdivideRequest, Subdivision};

#[derive(Args)]
pub struct Subdivide {
    /// A Bézier curve, triangle or tensor product, or a B-spline, as a file or a polynomial; or a control mesh in an OBJ or OFF file
    #[arg(allow_hyphen_values = true)]
    input: String,
    #[command(flatten)]
    request: SubdivideRequest,
    /// Which patch of a file that has several, from 0
    #[arg(long, value_name = "K")]
    patch: Option<usize>,
    /// For a mesh: Doo and Sabin's step, and not Catmull and Clark's
    #[arg(long)]
    doo_sabin: bool,
    #[command(flatten)]
    typed: NetOptions,
    #[command(flatten)]
    output: OutputArgs,
}

impl Subdivide {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let path = Path::new(&self.input);
        if has_suffix(path, &["obj", "off"]) {
            return self.mesh(terminal, path);
        }
        ensure!(!self.doo_sabin, "--doo-sabin is for a control mesh");
        let output = self.output.open(terminal, &[path])?;
        let source = NetSource::of(&self.input, STDERR)?;
        let (map, names) = self.request.map(&self.typed, source, self.patch, STDERR)?;
        let (output, pieces) = (output.in_variables(names), self.request.run(&map)?);
        if self.request.gives_one(&map) {
            return output.write(terminal, &pieces[0]);
        }
        match (SubdivideRequest::surface(&pieces)?, map) {
            (Some(surface), _) => output.write(terminal, &surface),
            _ if output.is_for_people() => {
                for (k, piece) in pieces.iter().enumerate() {
                    write!(terminal.out, "{}piece {k}: ", if k > 0 { "\n" } else { "" })?;
                    output.write(terminal, piece)?;
                }
                Ok(Status::Done)
            }
            (_, Map::Net(net)) if net.is_spline() => {
                STDERR.note("a file holds one net, so the pieces stand end to end in one B-spline; ‹piece› gives one alone");
                output.write(terminal, &net.in_bezier_form()?.into())
            }
            _ => Err(invalid!(
                "a file holds one Bézier map; choose --piece from 0 to {}",
                pieces.len() - 1
            )),
        }
    }

    fn mesh(&self, terminal: &mut Terminal, path: &Path) -> Result<Status> {
        ensure!(
            self.request.at.is_empty()
                && self.request.piece.is_none()
                && self.patch.is_none()
                && self.typed.parameters.is_empty(),
            "--at, --piece, --patch and --param are for Bézier maps, not for a mesh"
        );
        self.typed.refuse_for_file()?;
        let destination = self.output.for_mesh(terminal, path)?;
        let step = if self.doo_sabin { Subdivision::DooSabin } else { Subdivision::CatmullClark };
        let mesh = step.run(&read_obj(path)?, STDERR)?;
        let notes = destination.write(terminal, |out| mesh.write_obj(out))?;
        match terminal.json {
            true => terminal.show("", || Ok(json!({"notes": notes})))?,
            false => STDERR.notes(notes),
        }
        Ok(Status::Done)
    }
}
