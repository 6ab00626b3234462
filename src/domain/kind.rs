//! The standard domains by name.

use std::fmt;
use std::str::FromStr;

use super::Polygon;
use crate::{Error, Result};

/// Where a regular polygon lies.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum DomainKind {
    /// The regular polygon in the unit square's incircle; the square itself for 4 sides
    Inscribed,
    /// An affine image of it in a smaller field: rational for 3, 4 and 6 sides
    Affine,
    /// Scaled until no singular line meets the unit square
    Enlarged,
}

const NAMES: [&str; 3] = ["inscribed", "affine", "enlarged"];

impl DomainKind {
    /// Returns the polygon with this many sides.
    pub fn polygon(self, sides: usize) -> Result<Polygon> {
        match self {
            Self::Inscribed => Polygon::inscribed(sides),
            Self::Affine => Polygon::affine(sides),
            Self::Enlarged => Ok(Polygon::inscribed(sides)?.enlarged()),
        }
    }
}

impl FromStr for DomainKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        clap::ValueEnum::from_str(name, false).map_err(|_| Error::unknown("domain", name, NAMES))
    }
}

impl fmt::Display for DomainKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize])
    }
}
