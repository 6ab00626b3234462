//! `subdivide`.

use std::io::Write;
use std::path::Path;

use clap::Args;
use serde_json::json;

use super::output::{OutputArgs, has_suffix};
use super::polynomial::TypedArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::error::{ensure, invalid};
use crate::format::{Document, read_obj};
use crate::request::{Numbers, Subdivision, read_document};
use crate::{Bezier, Number, Rational, Result, Surface};

#[derive(Args)]
pub struct Subdivide {
    /// A Bézier curve, triangle or tensor product, as a file or a polynomial; or a control mesh in an OBJ or OFF file
    #[arg(allow_hyphen_values = true)]
    input: String,
    /// The parameters at which to split [default: the middle]
    #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
    at: Option<Numbers>,
    /// Give only this piece, from 0
    #[arg(long, value_name = "K")]
    piece: Option<usize>,
    /// Which patch of a file that has several, from 0
    #[arg(long, value_name = "K")]
    patch: Option<usize>,
    /// For a mesh: Doo and Sabin's step, and not Catmull and Clark's
    #[arg(long)]
    doo_sabin: bool,
    #[command(flatten)]
    typed: TypedArgs,
    #[command(flatten)]
    output: OutputArgs,
}

fn middle(net: &Bezier) -> Result<Vec<Number>> {
    let shares =
        net.shape().iter().flat_map(|simplex| vec![simplex.dimension + 1; simplex.dimension]);
    shares.map(|share| Rational::new(1, share).map(Number::from)).collect()
}

impl Subdivide {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let path = Path::new(&self.input);
        if has_suffix(path, &["obj", "off"]) {
            return self.mesh(terminal, path);
        }
        ensure!(!self.doo_sabin, "--doo-sabin is for a control mesh");
        let output = self.output.open(terminal, &[path])?;
        let (net, names) = self.typed.bezier(&self.input, self.patch)?;
        let output = output.in_variables(names);
        let is_spatch = path.is_file()
            && net.parameters() > 2
            && !matches!(read_document(path, STDERR)?, Document::Bezier(_));
        ensure!(
            !is_spatch,
            "Loop and DeRose know no subdivision of an S-patch; `convert --to quads` splits it exactly"
        );
        let mut pieces = net.subdivide(&self.at.map_or_else(|| middle(&net), |at| Ok(at.0))?)?;
        let count = pieces.len();
        match self.piece {
            Some(k) if k < count => {
                output.write(terminal, &Document::Bezier(pieces.swap_remove(k)))
            }
            Some(k) => Err(invalid!("there is no piece {k}: they are 0 to {}", count - 1)),
            None if net.parameters() == 2 => {
                let patch = |net| Document::Bezier(net).only_patch();
                let patches = pieces.into_iter().map(patch).collect::<Result<_>>()?;
                output.write(terminal, &Document::Surface(Surface::new(patches)?))
            }
            None if output.is_for_people() => {
                for (k, piece) in pieces.into_iter().enumerate() {
                    write!(terminal.out, "{}piece {k}: ", if k > 0 { "\n" } else { "" })?;
                    output.write(terminal, &Document::Bezier(piece))?;
                }
                Ok(Status::Done)
            }
            None => {
                Err(invalid!("a file holds one Bézier map; choose --piece from 0 to {}", count - 1))
            }
        }
    }

    fn mesh(&self, terminal: &mut Terminal, path: &Path) -> Result<Status> {
        ensure!(
            self.at.is_none() && self.piece.is_none() && self.patch.is_none(),
            "--at, --piece and --patch are for Bézier maps, not for a mesh"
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
