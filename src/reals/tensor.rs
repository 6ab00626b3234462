//! Bernstein coefficients on a box, as integers.

use itertools::Itertools;

use crate::number::{Integer, Number};
use crate::poly::Polynomial;

/// The bits after the point to which irrational coefficients are rounded down.
const ROUNDING: usize = 256;

/// The coefficients of a polynomial that is nowhere above a positive multiple of the given one.
/// The last index runs fastest.
#[derive(Clone)]
pub(super) struct Tensor(pub Vec<Integer>);

/// The positions of the coefficients along each line of one axis.
fn lines(degrees: &[usize], axis: usize) -> impl Iterator<Item = Vec<usize>> {
    let (stride, count) = (Tensor::size(&degrees[axis + 1..]), degrees[axis] + 1);
    let starts = (0..Tensor::size(degrees)).step_by(stride * count).cartesian_product(0..stride);
    starts.map(move |(outer, inner)| (0..count).map(|k| outer + inner + k * stride).collect())
}

/// For each k, the Bernstein coefficients of above^k·below^(degree - k).
fn powers([above, below]: &[Polynomial; 2], degree: usize) -> Vec<Vec<Number>> {
    let form = |own: &Polynomial| {
        let value = |t: i32| own.value_at(&[t.into()]).remove(0);
        Polynomial::segment(&value(0), &value(0).plus(&value(1)))
    };
    let row = |k: usize| {
        let product = form(above).raised(k).times_power(&form(below), degree - k).widened(1);
        let entry = |j| product.coefficient(&[j as u32])[0].scaled(1, Integer::binomial(degree, j));
        (0..=degree).map(entry).collect()
    };
    (0..=degree).map(row).collect()
}

impl Tensor {
    pub(super) fn size(degrees: &[usize]) -> usize {
        degrees.iter().fold(1, |size, degree| size.saturating_mul(degree + 1))
    }

    /// The exact coefficients of a polynomial under a [chart](super::Range::charts) of each
    /// variable, with the denominators cleared.
    pub(super) fn coefficients(
        polynomial: &Polynomial,
        degrees: &[usize],
        charts: &[[Polynomial; 2]],
    ) -> Vec<Number> {
        let mut values = vec![Number::zero(); Self::size(degrees)];
        for (monomial, mut value) in polynomial.widened(degrees.len()).terms() {
            let place = monomial.iter().zip(degrees).fold(0, |k, (&e, d)| k * (d + 1) + e as usize);
            values[place] = value.remove(0);
        }
        for axis in degrees.iter().positions(|&degree| degree > 0) {
            let powers = powers(&charts[axis], degrees[axis]);
            for line in lines(degrees, axis) {
                let old = line.iter().map(|&at| std::mem::replace(&mut values[at], Number::zero()));
                for (value, row) in old.collect_vec().iter().zip(&powers) {
                    for (&at, factor) in line.iter().zip(row).filter(|_| !value.is_zero()) {
                        values[at] = values[at].plus(&value.times(factor));
                    }
                }
            }
        }
        values
    }

    pub(super) fn new(coefficients: &[Number]) -> Self {
        let scale = coefficients.iter().fold(Integer::ONE, |scale, x| scale.lcm(x.denominator()));
        let bits = if coefficients.iter().all(Number::is_rational) { 0 } else { ROUNDING };
        Self(coefficients.iter().map(|x| x.scaled(scale.shl(bits), 1).floor()).collect())
    }

    /// The two halves along an axis, by de Casteljau's algorithm.
    pub(super) fn halves(&self, degrees: &[usize], axis: usize) -> [Self; 2] {
        let ([mut left, mut right], degree) =
            ([(); 2].map(|()| vec![Integer::ZERO; self.0.len()]), degrees[axis]);
        for line in lines(degrees, axis) {
            let mut row = line.iter().map(|&at| self.0[at].clone()).collect_vec();
            for step in 0..=degree {
                let last = degree - step;
                (left[line[step]], right[line[last]]) = (row[0].shl(last), row[last].shl(last));
                (0..last).for_each(|k| row[k] = &row[k] + &row[k + 1]);
            }
        }
        [Self(left), Self(right)]
    }

    /// The face at one end of an axis, 0 or 1.
    pub(super) fn face(&self, degrees: &[usize], axis: usize, end: usize) -> Self {
        Self(lines(degrees, axis).map(|line| self.0[line[end * degrees[axis]]].clone()).collect())
    }

    /// Each position with the next along an axis.
    fn steps(degrees: &[usize], axis: usize) -> impl Iterator<Item = (usize, usize)> {
        let (stride, degree) = (Self::size(&degrees[axis + 1..]), degrees[axis]);
        let starts = (0..Self::size(degrees)).step_by(stride * (degree + 1));
        starts.flat_map(move |start| (start..start + stride * degree).map(move |k| (k, k + stride)))
    }

    /// Whether the polynomial is least at one end of each line along an axis, since it is monotone.
    pub(super) fn is_least_at(&self, degrees: &[usize], axis: usize, end: usize) -> bool {
        let rises = |a: usize, b: usize| self.0[a] <= self.0[b];
        Self::steps(degrees, axis).all(|(a, b)| if end == 0 { rises(a, b) } else { rises(b, a) })
    }

    /// Roughly how much the polynomial varies along each axis, as a share of the most.
    pub(super) fn variations(&self, degrees: &[usize]) -> Vec<f64> {
        let offsets = self.0.iter().map(|value| value - &self.0[0]).collect_vec();
        let shift = offsets.iter().map(Integer::bits).max().unwrap_or(0).saturating_sub(50);
        let short = offsets.iter().map(|x| x.shr(shift).to_i64().unwrap_or(0)).collect_vec();
        let along = |axis: usize| {
            let step = Self::steps(degrees, axis).map(|(a, b)| short[a].abs_diff(short[b])).max();
            step.unwrap_or(0) as f64 * degrees[axis] as f64
        };
        let all = (0..degrees.len()).map(along).collect_vec();
        let most = all.iter().copied().fold(1.0, f64::max);
        all.into_iter().map(|own| own / most).collect()
    }

    /// Whether this plus some positive multiple of `other` has no negative coefficient. Then the
    /// two are not both negative anywhere, nor one negative and the other zero.
    pub(super) fn is_offset_by(&self, other: &Self) -> bool {
        // The multiple lies between two fractions, of which the upper one starts at infinity.
        let (mut low, mut high) = ([Integer::ZERO, Integer::ONE], [Integer::ONE, Integer::ZERO]);
        let is_below = |[a, b]: &[Integer; 2], [c, d]: &[Integer; 2]| a * d < c * b;
        for (own, theirs) in self.0.iter().zip(&other.0) {
            match (own.is_negative(), theirs.is_negative()) {
                (true, _) if *theirs <= Integer::ZERO => return false,
                (true, _) if is_below(&low, &[-own, theirs.clone()]) => {
                    low = [-own, theirs.clone()]
                }
                (false, true) if is_below(&[own.clone(), -theirs], &high) => {
                    high = [own.clone(), -theirs]
                }
                _ => continue,
            }
            if is_below(&high, &low) || high[0].is_zero() {
                return false;
            }
        }
        true
    }
}
