//! The arguments of `--to nurbs`, which `convert`, `fill` and `spline` share.

use clap::Args;

use super::status::refuse;
use super::terminal::working;
use crate::format::Document;
use crate::{NurbsOptions, Patch, Rational, Result, Surface, Target};

/// An exact target, or none for B-splines.
#[derive(Clone, Copy, PartialEq)]
pub struct Goal(pub Option<Target>);

impl std::str::FromStr for Goal {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        (name != "nurbs").then(|| name.parse()).transpose().map(Self)
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "B-splines")]
pub struct NurbsArgs {
    /// The largest distance, which is proved [default: 1e-5 of the net's diagonal]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<Rational>,
    /// The widest angle between normals on edges and seams, which is sampled [default: 0.1]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    angle: Option<f64>,
    /// The B-splines' degree, from 3 up [default: 5]
    #[arg(long, value_name = "P")]
    nurbs_degree: Option<usize>,
}

impl NurbsArgs {
    /// The goal, which these arguments imply if `--to` names none.
    pub fn goal(&self, to: Option<Goal>) -> Result<Option<Goal>> {
        match to {
            _ if *self == Self::default() => Ok(to),
            Some(Goal(Some(target))) => refuse(format!(
                "`{target}` is exact; --tolerance, --angle and --nurbs-degree go with --to nurbs"
            )),
            _ => Ok(Some(Goal(None))),
        }
    }

    pub fn options(&self) -> NurbsOptions {
        let mut options = NurbsOptions::default();
        options.tolerance.clone_from(&self.tolerance);
        options.angle = self.angle.unwrap_or(options.angle);
        options.degree = self.nurbs_degree.unwrap_or(options.degree);
        options
    }

    /// Some patches, converted.
    pub fn document(&self, patches: Vec<Patch>, Goal(target): Goal) -> Result<Document> {
        let (surface, options) = (Surface::new(patches)?, self.options());
        working("converting", || match target {
            None => surface.to_nurbs(&options).map(Document::Nurbs),
            Some(target) => Ok(match <[_; 1]>::try_from(surface.convert(target)?) {
                Ok([only]) => Document::Conversion(only),
                Err(all) => Document::Conversions(all),
            }),
        })
    }
}
