//! The decimal digits of a magnitude, written without allocating.

use super::packed::joined;

/// The largest power of ten in a limb.
const GROUP: u64 = 10_u64.pow(19);

static POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut k) = ([1; 20], 1);
    while k < 20 {
        powers[k] = 10 * powers[k - 1];
        k += 1;
    }
    powers
};

/// Each has a fourth byte, so that it moves as one word. A longer table would leave the cache.
static THREE_DIGITS: [[u8; 4]; 1024] = {
    let (mut table, mut k) = ([[b'0'; 4]; 1024], 0);
    while k < 3000 {
        table[k / 3][k % 3] += (k / 3 / 10_usize.pow(2 - k as u32 % 3) % 10) as u8;
        k += 1;
    }
    table
};

/// Appends the digits of a magnitude that is not 0, and uses it up. `groups` is scratch space, and
/// starts and ends empty.
#[inline(always)]
pub(super) fn write_digits(limbs: &mut [u64], groups: &mut Vec<u64>, out: &mut Vec<u8>) {
    for top in (0..limbs.len()).rev() {
        while limbs[top] >= if top == 0 { GROUP } else { 1 } {
            let mut rest = std::mem::take(&mut limbs[top]);
            if rest >= GROUP {
                (limbs[top], rest) = (1, rest - GROUP);
            }
            for limb in limbs[..top].iter_mut().rev() {
                (*limb, rest) = divide_by_group(rest, *limb);
            }
            groups.push(rest);
        }
    }
    write_groups(limbs[0], groups, out);
}

#[inline(never)]
fn write_groups(first: u64, later: &mut Vec<u64>, out: &mut Vec<u8>) {
    // 1233/4096 is just below log₁₀ 2. `ilog10` would branch at random.
    let least = ((64 - first.leading_zeros() as usize) * 1233) >> 12;
    let count = least + usize::from(first >= POWERS_OF_TEN[least]);
    write_group(first * POWERS_OF_TEN[19 - count], count, out);
    while let Some(group) = later.pop() {
        write_group(group, 19, out);
    }
}

/// The quotient and the remainder of two limbs, the higher of them below [`GROUP`] (Möller and
/// Granlund, "Improved division by invariant integers", Algorithm 4).
#[inline(always)]
fn divide_by_group(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u128 = u128::MAX / GROUP as u128 - (1 << 64);
    let estimate = RECIPROCAL * u128::from(high) + joined(high, low);
    let quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let rest = low.wrapping_sub(quotient.wrapping_mul(GROUP));
    let is_over = rest > estimate as u64;
    let quotient = quotient.wrapping_sub(is_over.into());
    let rest = std::hint::select_unpredictable(is_over, rest.wrapping_add(GROUP), rest);
    if rest < GROUP { (quotient, rest) } else { (quotient + 1, rest - GROUP) }
}

/// Appends the first `count` of the 19 digits of a number below [`GROUP`].
#[inline(always)]
fn write_group(group: u64, count: usize, out: &mut Vec<u8>) {
    const NINE: u64 = 1_000_000_000;
    let start = out.len();
    out.extend_from_slice(&[0; 20]);
    let digits = &mut out[start..start + 20];
    let (first, high) = (group / (NINE * NINE), group / NINE);
    digits[0] = b'0' + first as u8;
    for (place, nine) in [(1, high - first * NINE), (10, group - high * NINE)] {
        let [a, b, c] = [1_000_000, 1000, 1].map(|unit| nine as u32 / unit);
        for (k, three) in [a, b - 1000 * a, c - 1000 * b].into_iter().enumerate() {
            digits[place + 3 * k..][..4].copy_from_slice(&THREE_DIGITS[three as usize % 1024]);
        }
    }
    out.truncate(start + count);
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn digits_agree_with_the_standard_library_in_every_place() {
        let groups = iproduct!(1..10_000_u128, 0..35).map(|(x, place)| x * 10_u128.pow(place));
        let edges = (1..128).map(|k| 1 << k).chain((1..39).map(|k| 10_u128.pow(k)));
        for number in groups.chain(edges.flat_map(|edge| [edge - 1, edge])) {
            let mut text = Vec::new();
            write_digits(&mut [number as u64, (number >> 64) as u64], &mut Vec::new(), &mut text);
            assert_eq!(text, number.to_string().as_bytes());
        }
    }
}
