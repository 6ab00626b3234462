//! How usable a converted patch's weights are.

use std::fmt;

use itertools::Itertools;
use rayon::prelude::*;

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
    pub(crate) fn of(weights: impl Iterator<Item = Bezier>) -> Self {
                Self::new(&weights.flat_map(|net| net.each_point(Number::unreduced).concat()).collect_vec())
    }

    /// Of numbers that need not be in lowest terms.
    pub(crate) fn new(values: &[Number]) -> Self {
        let bounds: Vec<_> = values.par_iter().with_min_len(256).map(Number::bounds).collect();
        let floor = bounds.iter().map(|[_, high]| high).min();
        let ceiling = bounds.iter().map(|[low, _]| low).max();
        let bounded = || values.iter().zip(&bounds);
        let may_be_extreme = bounded().filter(|(_, [low, high])| Some(low) <= floor || Some(high) >= ceiling);
        let (least, greatest) = Number::extremes(may_be_extreme.map(|(value, _)| value));
        Self {
            least: least.scaled(1, 1),
            greatest: greatest.scaled(1, 1),
            count: values.len(),
            zero: values.iter().filter(|w| w.is_zero()).count(),
            negative: bounded().filter(|(w, [low, high])| high.is_negative() || low.is_negative() && w.is_negative()).count(),
        }
    }

/// The range of the weights of two results, whose fields may differ.
    pub(crate) fn joined(self, other: Self) -> Self {
        let least = if other.least < self.least { other.least } else { self.least };
        let greatest = if other.greatest > self.greatest { other.greatest } else { self.greatest };
        Self {
            least,
            greatest,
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
        write!(f, "{} to {}", self.least.approximately(3), self.greatest.approximately(3))?;
        match self.is_positive() {
            true => write!(f, ", all positive"),
            false => write!(
                f,
                "; of {}, {} are zero and {} negative",
                self.count, self.zero, self.negative
            ),
        }
    }
}
