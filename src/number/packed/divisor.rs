//! Division by a word that is likely to leave no remainder.

/// Divides by multiplying with the inverse modulo 2⁶⁴ (Jebelean's exact division).
#[derive(Clone, Copy)]
pub(crate) struct OddDivisor {
    pub value: u64,
    inverse: u64,
}

impl OddDivisor {
    pub(crate) const ONE: Self = Self { value: 1, inverse: 1 };

    pub(crate) fn new(value: u64) -> Self {
        // Newton's iteration doubles the correct bits, of which an odd number starts with three.
        let refine = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(value.wrapping_mul(x)));
        Self { value, inverse: (0..5).fold(value, refine) }
    }

    /// The product, which fits a word.
    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Self {
        Self { value: self.value * other.value, inverse: self.inverse.wrapping_mul(other.inverse) }
    }

    /// A word that has the same factors in common with this divisor as a magnitude has, and is 0
    /// for its multiples.
    #[inline(always)]
    pub(crate) fn residue(self, limbs: &[u64]) -> u64 {
        limbs.iter().fold(0, |borrow, &limb| self.step(limb, borrow).1)
    }

    /// Divides a multiple of this divisor.
    #[inline(always)]
    pub(crate) fn divide_in_place(self, limbs: &mut [u64]) {
        let mut borrow = 0;
        for limb in limbs {
            (*limb, borrow) = self.step(*limb, borrow);
        }
    }

    #[inline(always)]
    fn step(self, limb: u64, borrow: u64) -> (u64, u64) {
        let (difference, wrapped) = limb.overflowing_sub(borrow);
        let quotient = difference.wrapping_mul(self.inverse);
        (quotient, quotient.carrying_mul(self.value, 0).1 + u64::from(wrapped))
    }
}
