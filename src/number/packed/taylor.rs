//! The change from the power to the Bernstein basis along one variable, by Taylor shifts.

use super::arithmetic::add;
use super::{Packed, negate};
use crate::cancel::checkpoint;

/// The range of a variable that becomes the unit interval of a tensor product.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Interval {
    /// From 0 to 1.
    Unit,
    /// From -1 to 1.
    Centred,
}

impl Packed {
    /// Replaces the coefficients of polynomials with their Bernstein coefficients times the
    /// binomials. The array is a sequence of matrices with `degree` + 1 rows and `stride` columns,
    /// and each column is a polynomial.
    pub(crate) fn change_to_bernstein(&mut self, degree: usize, stride: usize, interval: Interval) {
        let (width, shape) = (self.width, (degree, stride, interval));
        // As many passes go together as their sums fit the registers.
        match width {
            1 => change(&mut self.limbs, 1, shape, shift_narrow::<1, 4>),
            2 => change(&mut self.limbs, 2, shape, shift_narrow::<2, 4>),
            3 => change(&mut self.limbs, 3, shape, shift_narrow::<3, 3>),
            4 => change(&mut self.limbs, 4, shape, shift_narrow::<4, 2>),
            5 => change(&mut self.limbs, 5, shape, shift_narrow::<5, 2>),
            6 => change(&mut self.limbs, 6, shape, shift_narrow::<6, 1>),
            _ => change(&mut self.limbs, width, shape, |line| shift_wide(line, width)),
        }
    }
}

/// `shift` takes the coefficients of f(x) to those of f(x + 1), the highest first.
#[inline(always)]
fn change(
    limbs: &mut [u64],
    width: usize,
    (degree, stride, interval): (usize, usize, Interval),
    shift: impl Fn(&mut [u64]),
) {
    let length = (degree + 1) * width;
    let (mut line, mut reversed) = (vec![0; length], vec![0; length]);
    for matrix in limbs.chunks_exact_mut(stride * length) {
        for column in 0..stride {
            checkpoint();
            let place = |power: usize| (power * stride + column) * width;
            let is_used = |&k: &usize| matrix[place(k)..][..width].iter().any(|&limb| limb != 0);
            let Some(top) = (0..degree + 1).rfind(is_used) else { continue };
            let is_centred = interval == Interval::Centred;
            let (own, zeros) = line.split_at_mut((top + 1) * width);
            zeros.fill(0);
            if is_centred {
                // x = 1 - 2s, where s = 1 - t.
                let reversed = &mut reversed[..own.len()];
                for (power, value) in reversed.chunks_exact_mut(width).rev().enumerate() {
                    value.copy_from_slice(&matrix[place(power)..][..width]);
                }
                shift(reversed);
                let pairs = own.chunks_exact_mut(width).zip(reversed.chunks_exact(width).rev());
                for (power, (value, shifted)) in pairs.enumerate() {
                    times_power_of_minus_two(value, shifted, power);
                }
            } else {
                for (power, value) in own.chunks_exact_mut(width).enumerate() {
                    value.copy_from_slice(&matrix[place(power)..][..width]);
                }
            }
            // Σ c_k t^k (t + s)^(d - k) is t^d Σ c_k (1 + s/t)^(d - k), and likewise for s.
            shift(&mut line);
            for (k, value) in line.chunks_exact(width).enumerate() {
                let index = if is_centred { degree - k } else { k };
                matrix[place(index)..][..width].copy_from_slice(value);
            }
        }
    }
}

#[inline(always)]
fn times_power_of_minus_two(product: &mut [u64], value: &[u64], exponent: usize) {
    let mut carry = 0;
    for (limb, own) in product.iter_mut().zip(value) {
        (*limb, carry) = own.carrying_mul(1 << (exponent % 64), carry);
    }
    if exponent >= 64 {
        let words = product.len().min(exponent / 64);
        product.rotate_right(words);
        product[..words].fill(0);
    }
    if exponent % 2 == 1 {
        negate(product);
    }
}

/// Horner's scheme: running sums, over one coefficient fewer in each pass.
fn shift_wide(line: &mut [u64], width: usize) {
    for count in (2..=line.len() / width).rev() {
        checkpoint();
        for next in 1..count {
            let (before, sum) = line[(next - 1) * width..][..2 * width].split_at_mut(width);
            add::<false>(sum, before);
        }
    }
}

/// [`shift_wide`] with several passes at a time.
#[inline(never)]
fn shift_narrow<const WIDTH: usize, const PASSES: usize>(line: &mut [u64]) {
    let mut line = line.as_chunks_mut::<WIDTH>().0;
    while line.len() >= PASSES {
        let (front, last) = line.split_at_mut(line.len() - PASSES);
        let mut sums = [[0; WIDTH]; PASSES];
        let mut step = |value: &mut [u64; WIDTH], passes: usize| {
            let mut term = *value;
            for sum in &mut sums[..passes] {
                add::<false>(sum, &term);
                term = *sum;
            }
            *value = term;
        };
        front.iter_mut().for_each(|value| step(value, PASSES));
        (0..PASSES).for_each(|k| step(&mut last[k], PASSES - k));
        line = front;
    }
    if line.len() > 1 {
        shift_narrow::<WIDTH, 1>(line.as_flattened_mut());
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::number::Integer;

    #[test]
    fn every_width_agrees_with_the_sum_of_binomials() {
        for (limbs, degree) in iproduct!(0..8, 0..10).chain([(1, 70)]) {
            let value = |k: usize| Integer::from(k as i64 * 7 % 5 - 2).shl(64 * limbs + k % 3);
            let values = (0..=degree).map(value).collect_vec();
            // x^k is t^k or (t - s)^k, and a factor (t + s)^(d - k) makes up the degree.
            let share = |interval, k: usize, j: usize| {
                let term = |i: usize| {
                    let size = Integer::binomial(k, i) * Integer::binomial(degree - k, j - i);
                    if (k - i) % 2 == 1 { -size } else { size }
                };
                let first = if interval == Interval::Unit { k } else { 0 };
                (first..=k.min(j)).map(term).fold(Integer::ZERO, |sum, term| sum + term)
            };
            for interval in [Interval::Unit, Interval::Centred] {
                let mut packed = Packed::from_integers(&values);
                packed.widen(64 * limbs + degree + 12);
                packed.change_to_bernstein(degree, 1, interval);
                for j in 0..=degree {
                    let terms = values.iter().zip(0..).map(|(c, k)| c * &share(interval, k, j));
                    assert_eq!(packed.get(j), terms.fold(Integer::ZERO, |sum, term| sum + term));
                }
            }
        }
    }
}
