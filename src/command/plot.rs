//! `plot`.

use clap::{Args, Subcommand};
use serde_json::json;

use super::output::Destination;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::plot::{Figure, Shading, View};
use crate::request::{Domain, PatchRequest, SchemeName, SchemeRequest};
use crate::{Expr, Label, Result};

#[derive(Args)]
pub struct Plot {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Args)]
struct Picture {
    /// A text above the picture
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Args)]
struct Seen {
    /// Where from, in degrees, with z upwards [default: from the side that the surface faces]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    view: Option<View>,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    input: PatchRequest,
}

#[derive(Subcommand)]
enum Kind {
    /// The contours of a formula in the language of `prove`
    #[command(after_help = "Example:\n  polypatch plot contours \"s[0]\" --sides 5 -o s.svg")]
    Contours {
        /// The formula
        #[arg(allow_hyphen_values = true)]
        formula: String,
        /// The number of sides
        #[arg(long, value_name = "N")]
        sides: Option<usize>,
        /// The number of bands
        #[arg(long, default_value_t = 20, value_name = "COUNT")]
        bands: usize,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        domain: Domain,
    },
    /// The contours of one blending function
    #[command(
        after_help = "Example:\n  polypatch plot blend gb --sides 5 --degree 3 --label centre -o deficiency.svg"
    )]
    Blend {
        /// The scheme, as for `coefficients`
        scheme: SchemeName,
        /// Its control point, such as 1,0,1,0,0 or centre
        #[arg(long)]
        label: Label,
        /// The number of bands
        #[arg(long, default_value_t = 20, value_name = "COUNT")]
        bands: usize,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        parameters: SchemeRequest,
    },
    /// The polygon, the unit square and the singular lines
    #[command(
        after_help = "Example:\n  polypatch plot domain --sides 8 --domain enlarged -o domain.svg"
    )]
    Domain {
        /// The number of sides
        #[arg(long, value_name = "N")]
        sides: Option<usize>,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        domain: Domain,
    },
    /// The polygon, with the numbers of its vertices and sides
    #[command(after_help = "Example:\n  polypatch plot polygon --sides 5 --split -o pieces.svg")]
    Polygon {
        /// The number of sides
        #[arg(long, value_name = "N")]
        sides: Option<usize>,
        /// Cut it into the pieces of `--to quads`
        #[arg(long)]
        split: bool,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        domain: Domain,
    },
    /// The labels of a scheme's control points, over its polygon
    #[command(
        after_help = "Example:\n  polypatch plot labels gb --sides 5 --degree 3 -o labels.svg"
    )]
    Labels {
        /// The scheme, as for `coefficients`
        scheme: SchemeName,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        parameters: SchemeRequest,
    },
    /// A control net, over its surface
    #[command(after_help = "Example:\n  polypatch plot net dome.sp -o net.svg")]
    Net(Seen),
    /// The shaded surface
    #[command(
        after_help = "Example:\n  polypatch plot surface six-sided-hole.gbp --shading mean -o saddle.png"
    )]
    Surface {
        /// plain, isophotes, mean or gaussian
        #[arg(long, default_value = "isophotes")]
        shading: Shading,
        #[command(flatten)]
        seen: Seen,
    },
}

impl Kind {
    fn figure(&self) -> Result<(Figure, &Picture)> {
        let patches = |seen: &Seen| {
            seen.picture.destination.check(&[&seen.input.file])?;
            seen.input.read_patches(STDERR)
        };
        Ok(match self {
            Self::Contours { formula, sides, bands, picture, domain } => {
                let polygon = domain.with_sides(*sides)?;
                let formula = Expr::parse(formula, Some(&polygon))?;
                (Figure::contours(&formula, &polygon, *bands)?, picture)
            }
            Self::Blend { scheme, label, bands, picture, parameters } => {
                let (scheme, polygon) = parameters.resolve(scheme, STDERR)?;
                (Figure::contours(&scheme.blend(&polygon, label)?, &polygon, *bands)?, picture)
            }
            Self::Domain { sides, picture, domain } => {
                (Figure::domain(&domain.with_sides(*sides)?)?, picture)
            }
            Self::Polygon { sides, split, picture, domain } => {
                let draw = if *split { Figure::split } else { Figure::polygon };
                (draw(&domain.with_sides(*sides)?)?, picture)
            }
            Self::Labels { scheme, picture, parameters } => {
                let (scheme, polygon) = parameters.resolve(scheme, STDERR)?;
                (Figure::labels(&scheme, &polygon)?, picture)
            }
            Self::Net(seen) => (Figure::net(&patches(seen)?, seen.view)?, &seen.picture),
            Self::Surface { shading, seen } => {
                (Figure::surface(&patches(seen)?, *shading, seen.view)?, &seen.picture)
            }
        })
    }
}

impl Plot {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let (figure, picture) = STDERR.working("drawing", || self.kind.figure())?;
        let figure = picture.title.iter().fold(figure, |figure, title| figure.titled(title));
        match picture.destination.path() {
            None => terminal.show(figure.svg(), || Ok(json!({"svg": figure.svg()})))?,
            Some(path) => {
                figure.save(path)?;
                terminal.show_written(path)?;
            }
        }
        Ok(Status::Done)
    }
}
