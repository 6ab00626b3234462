//! The commands and their help.

use std::ffi::OsString;
use std::time::Duration;

use clap::{Parser, Subcommand};

use super::deadline::{Deadline, seconds};
use super::status::{REFUSED, Status};
use super::terminal::{Terminal, tell};
use super::{
    code, convert, degree, eval, example, fill, info, join, matrix, mesh, net, plot, polynomial,
    prove, report, solve, spline, subdivide, verify, view,
};
use crate::error::invalid;
use crate::{Dialect, Error, Result};

/// Exact computation with multi-sided Bézier patches
#[derive(Parser)]
#[command(name = "polypatch", version, max_term_width = 100)]
#[command(after_help = "Start with:\n  polypatch coefficients spatch --sides 5 --degree 2\n\n\
    Exit status: 0 done or proved, 1 refuted or drifted, 2 bad input or past a limit, 3 undecided")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON on standard output
    #[arg(long, global = true, help_heading = "General")]
    pub json: bool,
    /// Use N threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Stop after this many seconds; a proof is then undecided, and no file is written
    #[arg(long, global = true, value_name = "SECONDS", help_heading = "General", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl Cli {
    fn has_verdicts(&self) -> bool {
        matches!(self.command, Command::Prove(_) | Command::Solve(_) | Command::Verify(_))
    }

    fn run(self, deadline: Deadline) -> Result<Status> {
        // With the main thread as a worker, `--threads 1` starts no other.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0).into())
            .use_current_thread();
        pool.stack_size(8 << 20)
            .build_global()
            .map_err(|error| invalid!("cannot start the threads: {error}"))?;
        let (mut terminal, has_verdicts) =
            (Terminal::new(self.json, deadline), self.has_verdicts());
        let job = || self.command.run(&mut terminal);
        // Those commands keep the deadline themselves, so as to print the cases that have ended.
        let status = if has_verdicts { job() } else { deadline.run(job) }?;
        terminal.finish().map(|()| status)
    }
}

/// Runs a command line, once in a process, and gives its exit status.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(words);
    let late = if cli.has_verdicts() { Status::Undecided as u8 } else { REFUSED };
    let deadline = Deadline::new(cli.timeout, late);
    match cli.run(deadline) {
        Ok(status) => status as u8,
        // Whoever reads the output has seen enough, as `head` does.
        Err(Error::Io(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => 0,
        Err(Error::Cancelled) => deadline.passed(),
        Err(error) => {
            tell(format!("error: {}", error.spelled(Dialect::Command)));
            REFUSED
        }
    }
}

/// Declares each command with its summary, its arguments and its examples.
macro_rules! commands {
    ($($(#[$doc:meta])* $name:ident($arguments:ty) [$($example:literal),+];)*) => {
        #[derive(Subcommand)]
        #[command(defer = true)]
        pub enum Command {
            $($(#[$doc])* #[command(after_help = concat!("Examples:", $("\n  polypatch ", $example),+))] $name(Box<$arguments>),)*
        }

        impl Command {
            pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
                match self {
                    $(Self::$name(arguments) => arguments.run(terminal),)*
                }
            }
        }
    };
}

commands! {
    /// Compute the exact linear map that converts every net of a scheme
    Coefficients(convert::Coefficients) [
        "coefficients spatch --sides 4 --degree 2",
        "coefficients gregory --sides 5 --degree 3 --to quads -o table.json"
    ];
    /// Convert one patch exactly
    Convert(convert::Convert) [
        "convert five-sided-hole.gbp --as gregory -o tensor.json",
        "convert dome.sp --to spatch:4 -o square.json"
    ];
    /// Write source code that evaluates a scheme: C, Rust, Python, GLSL or WGSL
    Code(code::Code) ["code gregory --sides 5 --degree 3 --derivatives 1 -o patch.h", "code spatch --sides 3 --degree 2 --language wgsl"];
    /// Write one basis in another, as an exact matrix
    Matrix(matrix::Matrix) [
        "matrix \"power(3)\" \"bernstein(3)\"",
        "matrix \"bernstein(3)\" \"bernstein(3)\" --map \"a*t\" --param a",
        "matrix \"bernstein(4)\" \"bernstein(3)\" --fit --keep 1",
        "matrix \"triangle(2)\" --gram 0"
    ];
    /// Check the papers' claims
    Verify(verify::Verify) ["verify pseudoaffinity --sides 3..12", "verify pseudoaffinity --sides any --certificate proof.json", "verify --list"];
    /// Prove or refute a statement of your own, or simplify a formula
    Prove(prove::Prove) [
        "prove --sides 7 \"sum(i, l[i]*x[i]) == u\"",
        "prove --sides 5 --on-side 1 \"h[0] == s[1]\"",
        "prove --polygon any --sides any \"sum(i, lambda[i]*x[i]) == u\"",
        "prove --param e=0..1 \"e*B(3, 1, u) < 1/2\"",
        "prove \"cos(pi/5)\""
    ];
    /// Find all values of unknowns for which identities hold
    Solve(solve::Solve) [
        "solve --for a,b --sides 7 \"L[2] + L[0] == a + b*L[1]\"",
        "solve --for w,p,q \"all(k, 0, 3, w*p^k + (1 - w)*q^k == integral(u^k))\"",
        "solve --for c --scheme spatch --sides 4 --degree 2 \"over(m, c[m]*blend[m]) == u\""
    ];
    /// Render studies to Markdown and HTML, or check that their reports still hold
    Report(report::Report) ["report study.toml", "report study.toml --check", "report warren --out papers"];
    /// Evaluate a patch at points of its domain
    Eval(eval::Eval) ["eval dome.sp --at 0.5,0.5 --at 0.6,0.4 --normal --curvature", "eval dome.sp --at centre --exact"];
    /// Write a triangle mesh as OBJ, PLY or STL
    Mesh(mesh::Mesh) ["mesh five-sided-hole.gbp --net -o hole.obj", "mesh dome.sp --resolution 100 -o dome.stl"];
    /// Draw a function, a domain, a control net or a surface as SVG or PNG
    Plot(plot::Plot) ["plot surface five-sided-hole.gbp --as gregory -o hole.png", "plot contours \"lambda[0]\" --sides 7 -o lambda.svg"];
    /// Write a page in which a patch or a surface can be turned, under isophotes or its curvature
    View(view::View) ["view five-sided-hole.gbp --as gregory -o hole.html"];
    /// Say what a file holds
    Info(info::Info) ["info five-sided-hole.gbp --as gregory", "info dome.sp --edges"];
    /// Raise the degree of a patch or polynomial
    Elevate(degree::Elevate) ["elevate dome.sp --by 2 -o elevated.sp", "elevate \"u^2*v - 1/3\""];
    /// Lower the degree of a patch or polynomial
    Reduce(degree::Reduce) ["reduce \"u^2*v - 1/3\" --degree 5 --by 2", "reduce dome.sp --approximate"];
    /// Split a Bézier curve or patch at a point, or refine a control mesh
    Subdivide(subdivide::Subdivide) ["subdivide \"t^3\" --at 1/3 --piece 0", "subdivide sphere-triangle.sp -o pieces.json", "subdivide cube.obj -o finer.obj"];
    /// Evaluate a blossom, or write it out as a multiaffine form
    Blossom(polynomial::Blossom) ["blossom \"u^2*v - 1/3\"", "blossom \"t^3\" --at 1 --at 2 --at 1/3"];
    /// Compose two Bézier maps
    Compose(polynomial::Compose) ["compose \"u^2*v - 1/3\" \"(t, 1 - t^2)\"", "compose sphere-triangle.sp \"(t/2, t/2)\""];
    /// Make a control net from a polynomial or from another net
    Net(net::Net) [
        "net polynomial \"u^2 - v^2\" --sides 6 --graph -o saddle.json",
        "net centre five-sided-hole.gbp --middle 0,0,2 -o moved.json"
    ];
    /// Fill a hole between ribbons or neighbouring patches
    Fill(fill::Fill) ["fill ribbons.json --as gb -o filled.gbp", "fill fillets.json --as shk -o corner.json"];
    /// Turn a polygon mesh into a smooth surface, and prove every smooth seam G1
    Spline(spline::Spline) ["spline cube.obj --order 3 -o cube.json"];
    /// Join an S-patch to a Bézier triangle, decide how two patches meet, or derive the conditions for that
    Join(join::Join) [
        "join sphere-triangle.sp --side 1 --sides 5 --continuity C1 -o next.json",
        "join --check sphere-triangle.sp next.json --side 1 --other-side 0 --continuity C1",
        "join --conditions \"triangle(3)\" \"tensor(3)\" --continuity C1"
    ];
    /// Write out an example file to start from, or list them
    Example(example::Example) ["example", "example five-sided-hole -o hole.gbp"];
    /// Print a completion script for a shell
    Completions(example::Completions) ["completions bash"];
}
