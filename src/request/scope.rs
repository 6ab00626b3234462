//! What statements and claims are asked for: which polygons, which parameters, and a certificate.

use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;

use super::{Listener, OrFormula};
use crate::claims::Span;
use crate::error::ensure;
use crate::format::write_atomically;
use crate::prove::{Certificate, Outcome, Parameter, Verdict};
use crate::{Error, Polygon, Result, limits};

#[derive(Clone)]
pub enum OrAny<T> {
    Given(T),
    Any,
}

impl<T: FromStr<Err = Error>> FromStr for OrAny<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim() == "any" { Ok(Self::Any) } else { text.parse().map(Self::Given) }
    }
}

#[derive(Args, Clone, Copy)]
pub struct Effort {
    /// Give up when a polynomial would pass this degree
    #[arg(long, value_name = "D", default_value_t = limits::PROOF_DEGREE)]
    pub max_degree: usize,
    /// Give up when a corner of the polygon would be cut into more pieces
    #[arg(long, value_name = "COUNT", default_value_t = limits::PROOF_PIECES)]
    pub max_pieces: usize,
}

impl Default for Effort {
    fn default() -> Self {
        Self { max_degree: limits::PROOF_DEGREE, max_pieces: limits::PROOF_PIECES }
    }
}

#[derive(Args, Default)]
pub struct Scope {
    /// Regular polygons with this many sides, such as 5 or 3..12; `any` for every n at once
    #[arg(long, value_name = "N|A..B|any")]
    pub sides: Option<OrAny<Span>>,
    /// A convex polygon, counter-clockwise, such as "0,0 4,0 5,3 2,5 -1,2"; `any` for all with --sides sides
    #[arg(long, allow_hyphen_values = true, value_name = "VERTICES|any")]
    pub polygon: Option<OrAny<OrFormula<Polygon>>>,
    /// A name for all real numbers (a), an interval (e=0..1, w=0..), or one at each vertex (r[])
    #[arg(long = "param", value_name = "NAME[=A..B]")]
    pub parameters: Vec<Parameter>,
    /// Write one case's grounds as JSON, for `example checker`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Give each verdict's certificate with it, in place of writing one.
    #[arg(skip)]
    pub returns_certificates: bool,
}

/// A verdict, and its certificate if that was asked for and there is one.
pub type Decision = (Verdict, Option<Certificate>);

impl Scope {
    pub fn sides(&self) -> Option<Span> {
        if let Some(OrAny::Given(sides)) = self.sides { Some(sides) } else { None }
    }

    pub fn polygon(&self) -> Option<OrFormula<Polygon>> {
        if let Some(OrAny::Given(polygon)) = &self.polygon { Some(polygon.clone()) } else { None }
    }

    pub fn any_sides(&self) -> bool {
        matches!(self.sides, Some(OrAny::Any))
    }

    pub fn any_polygon(&self) -> bool {
        matches!(self.polygon, Some(OrAny::Any))
    }

    pub(super) fn check(&self) -> Result<()> {
        ensure!(
            self.sides.is_none() || self.polygon().is_none(),
            "‹sides› cannot be used with ‹polygon›, unless that is `any`"
        );
        Ok(())
    }

    /// Refuses to write a certificate unless there is just one verdict, and to a file that is not JSON.
    pub(super) fn check_certificate(&self, verdicts: usize) -> Result<()> {
        let Some(path) = &self.certificate else { return Ok(()) };
        ensure!(
            verdicts == 1,
            "a certificate is for one verdict: one statement or claim, in one case"
        );
        ensure!(
            path.extension().is_none_or(|suffix| suffix.eq_ignore_ascii_case("json")),
            "a certificate is JSON, so {} needs the suffix .json",
            path.display()
        );
        Ok(())
    }

    /// The `plain` verdict, or the `certified` one; undecided if the job is stopped first.
    pub(super) fn decide(
        &self,
        plain: impl FnOnce() -> Result<Verdict>,
        certified: impl FnOnce() -> Result<Decision>,
        listener: &dyn Listener,
    ) -> Result<Decision> {
        let mut kept = None;
        let verdict = Verdict::unless_cancelled(|| {
            if self.certificate.is_none() && !self.returns_certificates {
                return plain();
            }
            let (verdict, certificate) = certified()?;
            let what = match verdict.outcome {
                Outcome::Undecided => "an undecided statement",
                _ => "grounds of this kind",
            };
            match (&self.certificate, certificate) {
                (Some(path), Some(certificate)) => {
                    write_atomically(path, |out| Ok(writeln!(out, "{certificate}")?))?
                }
                (Some(path), None) => listener.note(&format!(
                    "there is no certificate for {what}, so {} is not written",
                    path.display()
                )),
                (None, certificate) => kept = certificate,
            }
            Ok(verdict)
        })?;
        Ok((verdict, kept))
    }
}
