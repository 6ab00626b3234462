//! The families of patches.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::definition::Definition;
use super::families::{gb, gregory, kato, sabin, shk, spatch, tensor, toric, tpatch, warren};
use super::file;
use crate::{Error, Result};

/// A family of patches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Family {
    /// `spatch`: Loop and DeRose, "A multisided generalization of Bézier surfaces".
    SPatch,
    /// `gregory`: the RP-Gregory patch of "Exact conversion of multi-sided patches into trimmed
    /// Bézier surfaces", in its triangular form for three sides.
    Gregory,
    /// `gregory-h`: that triangular form, parameterised by distances, for any number of sides (6.7).
    GregoryH,
    /// `kato`: Kato's patch in the same paper's parameters (6.1).
    Kato,
    /// `gb`: Várady, Salvi and Karikó, "A multi-sided Bézier patch with a simple control structure".
    Gb,
    /// `warren`: Warren, "Creating multi-sided rational Bézier surfaces using base points".
    Warren,
    /// `tpatch`: Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like surface patches".
    TPatch,
    /// `shk`: the same paper's SHK-patch, which meets tensor product patches smoothly.
    Shk,
    /// `sabin`: its triangular families through Sabin's patch (order 2) and Hosaka and Kimura's (order 3).
    Sabin,
    /// `tensor`: the tensor product Bézier patch.
    Tensor,
    /// `midpoint`: Salvi and Várady, "Multi-sided surfaces with fullness control".
    Midpoint,
    /// `coons`: Salvi, Várady and Rockwood, "Ribbon-based transfinite surfaces".
    Coons,
    /// `c0-coons`: Salvi, "A multi-sided generalization of the C⁰ Coons patch".
    C0Coons,
    /// `gb-g2`: the Generalized Bézier patch with squared weights on corner blocks of three.
    GbG2,
    /// `toric`: Krasauskas, "Toric surface patches".
    Toric,
    /// `file`: a user's own, from a [scheme file](crate::SchemeKind::read).
    File,
    /// `mean-value`: the S-patch on the coordinates of Floater, "Mean value coordinates".
    MeanValue,
    /// `gregory-g2`: the RP-Gregory patch with three rows and bent parameters, which is G2.
    GregoryG2,
}

impl Family {
    /// Every built-in family.
    pub const ALL: &[Self] = &[
        Self::SPatch,
        Self::Gregory,
        Self::GregoryH,
        Self::Kato,
        Self::Gb,
        Self::Warren,
        Self::TPatch,
        Self::Shk,
        Self::Sabin,
        Self::Tensor,
        Self::Midpoint,
        Self::Coons,
        Self::C0Coons,
        Self::GbG2,
        Self::Toric,
        Self::MeanValue,
        Self::GregoryG2,
    ];

    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::SPatch => &spatch::SPATCH,
            Self::Gregory => &gregory::GREGORY,
            Self::GregoryH => &gregory::GREGORY_H,
            Self::Kato => &kato::KATO,
            Self::Gb => &gb::GB,
            Self::Warren => &warren::WARREN,
            Self::TPatch => &tpatch::TPATCH,
            Self::Shk => &shk::SHK,
            Self::Sabin => &sabin::SABIN,
            Self::Tensor => &tensor::TENSOR,
            Self::Midpoint => &file::MIDPOINT,
            Self::Coons => &file::COONS,
            Self::C0Coons => &file::C0_COONS,
            Self::GbG2 => &file::GB_G2,
            Self::Toric => &toric::TORIC,
            Self::File => &file::FILE,
            Self::MeanValue => &file::MEAN_VALUE,
            Self::GregoryG2 => &file::GREGORY_G2,
        }
    }

    /// Returns the name used on the command line and in files.
    pub fn name(self) -> &'static str {
        self.definition().name
    }
}

/// Which coordinates take an S-patch's polygon into its simplex. On a regular polygon they agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Embedding {
    /// `loop-derose`: the paper's embedding L (eq. 3.4).
    LoopDerose,
    /// `wachspress`: pseudoaffine on every convex polygon.
    Wachspress,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().chain([&Self::File]).find(|family| family.name() == name);
        let known = Self::ALL.iter().map(|family| family.name());
        found.copied().ok_or_else(|| Error::unknown("scheme", name, known))
    }
}

impl TryFrom<String> for Family {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl From<Family> for String {
    fn from(family: Family) -> Self {
        family.name().into()
    }
}

impl FromStr for Embedding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "loop-derose" => Ok(Self::LoopDerose),
            "wachspress" => Ok(Self::Wachspress),
            _ => Err(Error::unknown("kind of coordinates", name, ["loop-derose", "wachspress"])),
        }
    }
}
