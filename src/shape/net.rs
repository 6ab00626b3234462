//! Enclosures of Bernstein coefficients in machine integers, which are quick to halve.

use itertools::Itertools;

use super::model::Model;
use crate::number::Number;
use crate::poly::{Bezier, Interval};

/// The bits of the largest coefficient. Two of them can be added without overflow.
const BITS: isize = 60;
/// A net whose coefficients have fewer bits than this above its radius is better computed anew.
const SPENT: u32 = 10;

/// A positive multiple of a function with some coordinates on a square. Each coordinate is within
/// `radius` of the polynomial that has its coefficients.
pub(super) struct Net {
    /// For each coordinate, row after row.
    coefficients: Vec<Vec<i64>>,
    width: usize,
    radius: i64,
}

/// The halves of each line of some coefficients, by de Casteljau's algorithm. Each level rounds by 1/2 at most.
fn halved(
    coefficients: &[i64],
    starts: impl Iterator<Item = usize>,
    stride: usize,
    count: usize,
) -> [Vec<i64>; 2] {
    let (mut halves, mut line) = ([coefficients.to_vec(), coefficients.to_vec()], Vec::new());
    for start in starts {
        line.clear();
        line.extend(coefficients[start..].iter().step_by(stride).take(count));
        for last in (0..count).rev() {
            halves[0][start + (count - 1 - last) * stride] = line[0];
            halves[1][start + last * stride] = line[last];
            (0..last).for_each(|k| line[k] = (line[k] + line[k + 1]) >> 1);
        }
    }
    halves
}

impl Net {
    pub(super) fn new(models: &[Model]) -> Self {
        let degrees =
            [0, 1].map(|c| models.iter().map(|own| own.middle.degree_in(c)).max().unwrap_or(0));
        let exact = |own: &Model| {
            let net = Bezier::tensor_from_power(&own.middle, &degrees, Interval::Centred);
            net.each_point(Number::unreduced).flatten().collect_vec()
        };
        let all = models.iter().map(exact).collect_vec();
        let radius = Number::extremes(models.iter().map(|own| &own.radius)).1;
        let magnitude =
            |x: &Number| x.numerators()[0].bits() as isize - x.denominator().bits() as isize + 1;
        let sizes = all.iter().flatten().chain([&radius]).filter(|x| !x.is_zero()).map(magnitude);
        let exponent = sizes.max().unwrap_or(0) - BITS;
        let short = |x: &Number| {
            x.numerators()[0].over_in_units(x.denominator(), exponent).to_i64().unwrap_or(0)
        };
        let coefficients = all.iter().map(|own| own.iter().map(short).collect()).collect();
        Self { coefficients, width: degrees[1] + 1, radius: short(&radius) + 2 }
    }

    fn halves(&self, axis: usize) -> [Self; 2] {
        let (width, length) = (self.width, self.coefficients[0].len());
        let count = if axis == 0 { length / width } else { width };
        let each = self.coefficients.iter().map(|own| match axis {
            0 => halved(own, 0..width, width, count).into(),
            _ => halved(own, (0..length).step_by(width), 1, count).into(),
        });
        let halves: [Vec<_>; 2] = each.unzip::<Vec<i64>, Vec<i64>, _, _>().into();
        halves.map(|coefficients| Self { coefficients, width, radius: self.radius + count as i64 })
    }

    /// The quarters, with the second variable running fastest.
    pub(super) fn quarters(&self) -> impl Iterator<Item = Self> + use<> {
        self.halves(0).into_iter().flat_map(|half| half.halves(1))
    }

    fn largest(&self) -> i64 {
        self.coefficients.iter().flatten().map(|x| x.abs()).max().unwrap_or(0)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.largest() >> SPENT <= self.radius
    }

    /// Bounds on the function over its largest coefficient, or for several coordinates on its part
    /// in a direction that suits it. They are in units of 2^-60, and rounded outwards.
    pub(super) fn bounds(&self) -> [i64; 2] {
        let mean =
            |own: &Vec<i64>| own.iter().map(|&x| i128::from(x)).sum::<i128>() / own.len() as i128;
        let mut direction = self.coefficients.iter().map(mean).collect_vec();
        let length = direction.iter().map(|x| x.abs()).sum::<i128>().max(1);
        let is_scalar = direction.len() == 1;
        direction
            .iter_mut()
            .for_each(|x| *x = if is_scalar { 1 << BITS } else { (*x << BITS) / length });
        let along = |k: usize| {
            self.coefficients
                .iter()
                .zip(&direction)
                .map(|(own, x)| i128::from(own[k]) * x)
                .sum::<i128>()
        };
        let (low, high) =
            (0..self.coefficients[0].len()).map(along).minmax().into_option().unwrap_or_default();
        let (radius, size) =
            (i128::from(self.radius) << BITS, i128::from(self.largest().max(self.radius)));
        [((low - radius) / size - 1) as i64, ((high + radius) / size + 1) as i64]
    }
}
