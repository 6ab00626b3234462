//! The names of control points.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{excerpt, invalid};
use crate::{Error, Result};

/// The name of a control point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label {
    /// An S-patch's multi-index, `[side, j, k]` in a net of ribbons, or `[i, j]` in a tensor product.
    Index(Vec<u32>),
    /// The point in the middle of a net of ribbons.
    Centre,
}

impl Label {
    /// The numbers of the label; none for the centre.
    pub(crate) fn index(&self) -> &[u32] {
        if let Self::Index(index) = self { index } else { &[] }
    }

    /// This label in square brackets after a name, as formulas have it.
    pub(crate) fn after(&self, name: &str) -> String {
        if *self == Self::Centre { format!("{name}[centre]") } else { format!("{name}{self}") }
    }

    pub(crate) fn of(index: &[usize]) -> Self {
        Self::Index(index.iter().map(|&i| i as u32).collect())
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "[{}]", index.iter().format(",")),
            Self::Centre => f.write_str("centre"),
        }
    }
}

/// Reads `centre`, or indices such as `1,0,2` or `[1, 0, 2]`.
impl FromStr for Label {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if matches!(text, "centre" | "center") {
            return Ok(Self::Centre);
        }
        let indices =
            text.trim_matches(['[', ']', ' ']).split(',').map(|index| index.trim().parse());
        indices
            .try_collect()
            .map(Self::Index)
            .map_err(|_| invalid!("`{}` is not a label such as 1,0,2 or centre", excerpt(text)))
    }
}
