//! What a verdict rests on.

use std::fmt;

/// One step of a verdict's reason.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ground {
    /// So many differences expand to zero.
    Expansion(usize),
    /// The difference is a square.
    Square,
    /// Bernstein coefficients are not negative; with `is_symmetric`, those of one corner.
    Signs { coefficients: usize, pieces: usize, is_symmetric: bool },
    /// The statement holds at both ends of this parameter, in which it is affine.
    Ends(String),
    /// A search of the region has failed the statement, or has stalled, as these words say.
    Search(String),
    /// Two sides do not have the same points, as these words say.
    Position(String),
    /// Anything else, in words.
    Finding(String),
}

impl Ground {
    /// Whether it may not hold on another region, as an expansion would.
    pub(super) fn needs_region(&self) -> bool {
        matches!(self, Self::Signs { .. } | Self::Ends(_) | Self::Search(_))
    }
}

impl From<String> for Ground {
    fn from(words: String) -> Self {
        Self::Finding(words)
    }
}

impl From<&str> for Ground {
    fn from(words: &str) -> Self {
        Self::Finding(words.into())
    }
}

impl fmt::Display for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expansion(1) => {
                write!(f, "the difference of the two sides expands to the zero polynomial")
            }
            Self::Expansion(count) => {
                write!(f, "{count} differences expand to the zero polynomial")
            }
            Self::Square => write!(
                f,
                "the difference of the two sides is a square times a constant that is not negative"
            ),
            Self::Signs { coefficients, pieces, is_symmetric } => write!(
                f,
                "by the signs of {coefficients} Bernstein coefficients on {pieces} piece{}{}",
                if *pieces == 1 { "" } else { "s" },
                if *is_symmetric { " of one corner, which stands for all by symmetry" } else { "" }
            ),
            Self::Ends(name) => write!(f, "it is affine in {name}, and holds at both ends"),
            Self::Search(words) | Self::Position(words) | Self::Finding(words) => {
                f.write_str(words)
            }
        }
    }
}
