//! How usable a converted patch's weights are.

use std::cmp::Ordering;
use std::fmt;

use crate::number::Number;
use crate::poly::Bezier;

/// The range and the signs of a result's weights, decided exactly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeightRange {
    /// The least weight.
    pub least: Number,
    /// The greatest weight.
    pub greatest: Number,
    /// How many weights there are.
    pub count: usize,
    /// How many of them are 0.
    pub zero: usize,
    /// How many of them are below 0.
    pub negative: usize,
}

impl WeightRange {
    /// Of rational maps, or of scalar maps that hold the weights.
    pub(crate) fn of<'a>(weights: impl Iterator<Item = &'a Bezier>) -> Self {
        let range = |net: &Bezier| {
            let (signs, (least, greatest)) = net.signs_and_extremes();
            Self::counted(signs, least, greatest)
        };
        weights.map(range).reduce(Self::joined).unwrap_or_else(|| Self::new(&[]))
    }

    pub(crate) fn new(values: &[Number]) -> Self {
        let (least, greatest) = Number::extremes(values);
        Self::counted(values.iter().map(Number::sign).collect(), least, greatest)
    }

    fn counted(signs: Vec<Ordering>, least: Number, greatest: Number) -> Self {
        let count = |wanted| signs.iter().filter(|&&sign| sign == wanted).count();
        let (zero, negative) = (count(Ordering::Equal), count(Ordering::Less));
        Self { least, greatest, count: signs.len(), zero, negative }
    }

    /// The range of the weights of two results, whose fields may differ.
    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            least: if other.least < self.least { other.least } else { self.least },
            greatest: if other.greatest > self.greatest { other.greatest } else { self.greatest },
            count: self.count + other.count,
            zero: self.zero + other.zero,
            negative: self.negative + other.negative,
        }
    }

    /// Returns whether every weight is above 0, as CAD systems need.
    pub fn is_positive(&self) -> bool {
        self.zero + self.negative == 0
    }
}

impl fmt::Display for WeightRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { least, greatest, count, zero, negative } = self;
        write!(f, "{} to {}", least.approximately(3), greatest.approximately(3))?;
        match self.is_positive() {
            true => write!(f, ", all positive"),
            false => write!(f, "; of {count}, {zero} are zero and {negative} negative"),
        }
    }
}
