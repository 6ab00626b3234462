//! Products of powers of numbered factors.

use smallvec::SmallVec;

/// Factors by ascending position, with exponents that are not 0.
pub(super) type Powers = SmallVec<[(usize, i64); 8]>;

/// Each factor's two exponents, merged into one.
pub(super) fn merged(
    a: &[(usize, i64)],
    b: &[(usize, i64)],
    merge: impl Fn(i64, i64) -> i64,
) -> Powers {
    let (mut powers, mut i, mut j) = (Powers::new(), 0, 0);
    let mut push = |atom, exponent| {
        if exponent != 0 {
            powers.push((atom, exponent));
        }
    };
    while let (Some(&(x, e)), Some(&(y, f))) = (a.get(i), b.get(j)) {
        push(x.min(y), merge(if x <= y { e } else { 0 }, if y <= x { f } else { 0 }));
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
    }
    a[i..].iter().for_each(|&(atom, e)| push(atom, merge(e, 0)));
    b[j..].iter().for_each(|&(atom, f)| push(atom, merge(0, f)));
    powers
}

pub(super) fn raised(powers: &[(usize, i64)], exponent: i32) -> Powers {
    merged(powers, &[], |own, _| own.saturating_mul(exponent.into()))
}
