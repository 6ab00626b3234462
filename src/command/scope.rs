//! What `prove` and `verify` are asked for: which polygons, which parameters, and a certificate.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;

use super::status::refuse;
use super::terminal::tell;
use crate::claims::Span;
use crate::format::write_atomically;
use crate::prove::{Certificate, Outcome, Parameter, Verdict};
use crate::{Error, Polygon, Result};

/// A value, or none for the word `any`.
#[derive(Clone)]
struct OrAny<T>(Option<T>);

impl<T: FromStr<Err = Error>> FromStr for OrAny<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        (text.trim() != "any").then(|| text.parse()).transpose().map(Self)
    }
}

#[derive(Args)]
pub struct Scope {
    /// Regular polygons with this many sides, such as 5 or 3..12; `any` for every n at once
    #[arg(long, value_name = "N|A..B|any")]
    sides: Option<OrAny<Span>>,
    /// A convex polygon, counter-clockwise, such as "0,0 4,0 5,3 2,5 -1,2"; `any` for all with --sides sides
    #[arg(long, allow_hyphen_values = true, value_name = "VERTICES|any")]
    polygon: Option<OrAny<Polygon>>,
    /// A name for all real numbers (a), an interval (e=0..1, w=0..), or one at each vertex (r[])
    #[arg(long = "param", value_name = "NAME[=A..B]")]
    pub parameters: Vec<Parameter>,
    /// Write one case's grounds as JSON, for `example checker`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

impl Scope {
    pub fn sides(&self) -> Option<Span> {
        self.sides.as_ref()?.0
    }

    pub fn polygon(&self) -> Option<Polygon> {
        self.polygon.clone()?.0
    }

    pub fn any_sides(&self) -> bool {
        matches!(self.sides, Some(OrAny(None)))
    }

    pub fn any_polygon(&self) -> bool {
        matches!(self.polygon, Some(OrAny(None)))
    }

    pub fn check(&self) -> Result<()> {
        match self.sides.is_some() && self.polygon().is_some() {
            true => refuse("--sides cannot be used with --polygon, unless that is `any`"),
            false => Ok(()),
        }
    }

    /// Refuses a certificate unless there is just one verdict, and a file that is not JSON.
    pub fn check_certificate(&self, verdicts: usize) -> Result<()> {
        match &self.certificate {
            Some(_) if verdicts != 1 => {
                refuse("a certificate is for one verdict: one statement or claim, in one case")
            }
            Some(path) if path.extension().is_some_and(|own| !own.eq_ignore_ascii_case("json")) => {
                refuse(format!(
                    "a certificate is JSON, so {} needs the suffix .json",
                    path.display()
                ))
            }
            _ => Ok(()),
        }
    }

    /// The `plain` verdict, or the `certified` one with its certificate written; undecided if the
    /// time is up first.
    pub fn decide(
        &self,
        plain: impl FnOnce() -> Result<Verdict>,
        certified: impl FnOnce() -> Result<(Verdict, Option<Certificate>)>,
    ) -> Result<Verdict> {
        Verdict::unless_cancelled(|| match &self.certificate {
            Some(path) => Self::written(path, certified()?),
            None => plain(),
        })
    }

    fn written(
        path: &Path,
        (verdict, certificate): (Verdict, Option<Certificate>),
    ) -> Result<Verdict> {
        let what = if verdict.outcome == Outcome::Undecided {
            "an undecided statement"
        } else {
            "grounds of this kind"
        };
        match certificate {
            Some(certificate) => write_atomically(path, |out| Ok(writeln!(out, "{certificate}")?))?,
            None => tell(format!(
                "note: there is no certificate for {what}, so {} is not written",
                path.display()
            )),
        }
        Ok(verdict)
    }
}
