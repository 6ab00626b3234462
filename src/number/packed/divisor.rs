//! Division by a word that is likely to leave no remainder.

/// Divides by multiplying with the inverse modulo 2⁶⁴ (Jebelean's exact division).
#[derive(Clone, Copy)]
pub(crate) struct OddDivisor {
    pub value: u64,
    inverse: u64,
    /// The largest quotient of a word.
    most: u64,
}

impl OddDivisor {
    pub(crate) fn new(value: u64) -> Self {
        // Newton's iteration doubles the correct bits, of which an odd number starts with three.
        let refine = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(value.wrapping_mul(x)));
        Self { value, inverse: (0..5).fold(value, refine), most: u64::MAX / value }
    }

    /// The quotient if the word that comes with it is 0. That word has the same factors in common
    /// with this divisor as the dividend has.
    #[inline(always)]
    pub(crate) fn divide<M: AsMut<[u64]> + Clone>(self, dividend: &M) -> (M, u64) {
        let mut quotient = dividend.clone();
        let word = self.divide_in_place(quotient.as_mut());
        (quotient, word)
    }

    #[inline(always)]
    pub(crate) fn divide_in_place(self, limbs: &mut [u64]) -> u64 {
        let mut borrow = 0;
        for limb in limbs {
            let (difference, wrapped) = limb.overflowing_sub(borrow);
            *limb = difference.wrapping_mul(self.inverse);
            borrow = limb.carrying_mul(self.value, 0).1 + u64::from(wrapped);
        }
        borrow
    }

    #[inline(always)]
    pub(crate) fn divides(self, word: u64) -> bool {
        word.wrapping_mul(self.inverse) <= self.most
    }
}
