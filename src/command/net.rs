//! `net`: control nets that are made from something else.

use clap::{Args, Subcommand};

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::format::Document;
use crate::request::{
    Domain, Numbers, PatchRequest, SchemeName, SchemeRequest, gb_part, read_document,
};
use crate::{Patch, Polygon, Polynomial, Result};

#[derive(Args)]
pub struct Net {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// The S-patch of a polynomial in u and v, by blossoming
    #[command(
        after_help = "Example:\n  polypatch net polynomial \"(u, v, u*v)\" --sides 5 --degree 3"
    )]
    Polynomial {
        /// Scalar, such as "u^2 - v^2", or point valued, such as "(u, v, u*v)"
        #[arg(allow_hyphen_values = true)]
        polynomial: String,
        /// Give the graph (u, v, f) of a scalar polynomial
        #[arg(long)]
        graph: bool,
        #[command(flatten)]
        shape: Shape,
    },
    /// The S-patch of the identity map
    #[command(
        after_help = "Example:\n  polypatch net identity --sides 6 --degree 2 --domain affine"
    )]
    Identity(Shape),
    /// A dome of any scheme, to edit
    #[command(
        after_help = "Example:\n  polypatch net dome midpoint.scheme --sides 5 --degree 3 -o mine.json"
    )]
    Dome {
        /// The scheme, as for `coefficients`
        scheme: SchemeName,
        #[command(flatten)]
        parameters: SchemeRequest,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// The graph (u, v, f) of a scalar S-patch f
    #[command(after_help = "Example:\n  polypatch net graph heights.json -o surface.json")]
    Graph(Source),
    /// A GB patch with the default central point, or with the one that gives it a middle point
    #[command(after_help = "Example:\n  polypatch net centre five-sided-hole.gbp --middle 0,0,2")]
    Centre {
        /// Where the polygon's centre is to go
        #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
        middle: Option<Numbers>,
        #[command(flatten)]
        source: Source,
    },
    /// One term of a GB patch's sum of base, displacements and interior
    #[command(after_help = "Example:\n  polypatch net part displacement:2 five-sided-hole.gbp")]
    Part {
        /// base, displacement:SIDE or interior
        part: String,
        #[command(flatten)]
        source: Source,
    },
    /// A Bézier triangle with two twist points at one corner, as a Warren patch (Gregory's corner)
    #[command(
        after_help = "Example:\n  polypatch net twists cubic.sp --vertex 2 --before 1,1,0 --after 1,1,1"
    )]
    Twists {
        /// The corner
        #[arg(long, value_name = "K")]
        vertex: usize,
        /// The twist point of the side that ends there
        #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
        before: Numbers,
        /// The twist point of the side that starts there
        #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
        after: Numbers,
        #[command(flatten)]
        source: Source,
    },
    /// The polynomial SHK-patch of a three-sided net
    #[command(after_help = "Example:\n  polypatch net integral box-corner.gbp --as shk")]
    Integral(Source),
    /// The patch as it is, in another format or on another domain
    #[command(after_help = "Example:\n  polypatch net copy dome.sp --domain affine -o dome.json")]
    Copy(Source),
}

#[derive(Args)]
struct Shape {
    /// The number of sides
    #[arg(long, value_name = "N")]
    sides: Option<usize>,
    /// The depth [default: the least]
    #[arg(long, value_name = "D", visible_aliases = ["depth", "order"])]
    degree: Option<usize>,
    #[command(flatten)]
    domain: Domain,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Args)]
struct Source {
    #[command(flatten)]
    input: PatchRequest,
    #[command(flatten)]
    output: OutputArgs,
}

impl Source {
    fn change(
        &self,
        terminal: &mut Terminal,
        change: impl FnOnce(&Patch) -> Result<Patch>,
    ) -> Result<Status> {
        let output = self.output.open(terminal, &self.input.paths())?;
        let patch = self.input.patch(&read_document(&self.input.file, STDERR)?, STDERR)?;
        output.write(terminal, &Document::Patch(change(&patch)?))
    }
}

impl Shape {
    fn polygon(&self) -> Result<Polygon> {
        self.domain.with_sides(self.sides)
    }

    fn write(&self, terminal: &mut Terminal, patch: Patch) -> Result<Status> {
        self.output.open(terminal, &[])?.write(terminal, &Document::Patch(patch))
    }
}

impl Net {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        match &self.kind {
            Kind::Polynomial { polynomial, graph, shape } => {
                let polynomial = Polynomial::parse(polynomial, &["u", "v"])?;
                let depth = shape.degree.unwrap_or(polynomial.degree().max(1));
                let patch = Patch::from_polynomial(&polynomial, &shape.polygon()?, depth)?;
                shape.write(terminal, if *graph { patch.graph()? } else { patch })
            }
            Kind::Identity(shape) => {
                let depth = shape.degree.unwrap_or(1);
                shape.write(terminal, Patch::identity(&shape.polygon()?, depth)?)
            }
            Kind::Dome { scheme, parameters, output } => {
                let output = output.open(terminal, scheme.path().as_slice())?;
                let (scheme, polygon) = parameters.resolve(scheme, STDERR)?;
                output.write(terminal, &Document::Patch(Patch::dome(&scheme, &polygon)?))
            }
            Kind::Graph(source) => source.change(terminal, Patch::graph),
            Kind::Centre { middle, source } => source.change(terminal, |patch| match middle {
                Some(middle) => patch.with_middle_point(&middle.0),
                None => patch.with_default_centre(),
            }),
            Kind::Part { part, source } => source.change(terminal, |patch| gb_part(patch, part)),
            Kind::Twists { vertex, before, after, source } => {
                source.change(terminal, |patch| patch.with_twists(*vertex, [&before.0, &after.0]))
            }
            Kind::Integral(source) => source.change(terminal, Patch::integral),
            Kind::Copy(Source { input, output }) => {
                output.open(terminal, &[&input.file])?.write(terminal, &input.read(STDERR)?)
            }
        }
    }
}
