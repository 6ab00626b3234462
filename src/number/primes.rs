//! Common factors with a number whose primes are few, small and known.

use super::integer::Limbs;
use super::packed::OddDivisor;

/// Primes are sought up to this and the degree.
const TRIAL_BOUND: u64 = 1000;
/// Higher powers of a prime are too rare to be tested for beforehand.
const POWER_BOUND: u64 = 1 << 13;
/// Tests go in unrolled runs of this many.
const RUN: usize = 4;

/// The first powers of some odd primes, whose least common multiple fits a word. A set of them is a
/// word with a bit for each.
pub(super) struct PrimePowers {
    multiple: OddDivisor,
    each: Vec<Power>,
    /// Each prime's last power.
    highest: u64,
}

#[derive(Clone, Copy)]
struct Power {
    prime: OddDivisor,
    divisor: OddDivisor,
    /// What every quotient of a word is below.
    bound: u64,
}

impl PrimePowers {
    /// For the odd primes up to `degree` and those of `common`, unless it has a large one.
    pub(super) fn all(common: &Limbs, degree: u64) -> Option<Vec<Self>> {
        let (mut rest, mut groups) = (common.clone(), Vec::<Self>::new());
        let is_prime = |n: &u64| (3..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
        let is_power_of_two = |x: &Limbs| x.iter().map(|limb| limb.count_ones()).sum::<u32>() == 1;
        for value in (3..=TRIAL_BOUND.max(degree)).step_by(2).filter(is_prime) {
            if value > degree && is_power_of_two(&rest) {
                break;
            }
            // As many as `common` and one binomial can have.
            let (prime, mut count) = (OddDivisor::new(value), degree.max(1).ilog(value));
            while prime.residue(&rest) == 0 {
                prime.divide_in_place(&mut rest);
                count += 1;
            }
            if count == 0 {
                continue;
            }
            let count = count.min(POWER_BOUND.ilog(value)).max(1);
            let fits = |group: &Self| group.multiple.value.checked_mul(value.pow(count)).is_some();
            if !groups.last().is_some_and(fits) {
                groups.push(Self { multiple: OddDivisor::ONE, each: Vec::new(), highest: 0 });
            }
            groups.last_mut()?.include(prime, count);
        }
        for group in &mut groups {
            let never = Power { prime: OddDivisor::ONE, divisor: OddDivisor::ONE, bound: 0 };
            group.each.resize(group.each.len().next_multiple_of(RUN), never);
        }
        is_power_of_two(&rest).then_some(groups)
    }

    fn include(&mut self, prime: OddDivisor, count: u32) {
        let mut divisor = OddDivisor::ONE;
        for _ in 0..count {
            divisor = divisor.times(prime);
            self.each.push(Power { prime, divisor, bound: u64::MAX / divisor.value + 1 });
        }
        self.multiple = self.multiple.times(divisor);
        self.highest |= 1 << (self.each.len() - 1);
    }

    /// The set of those that divide a magnitude. Few do, and at random, so all are tested with no branch.
    #[inline(always)]
    pub(super) fn dividing(&self, magnitude: &[u64]) -> u64 {
        let (residue, mut set) = (self.multiple.residue(magnitude), 0);
        for run in self.each.as_chunks::<RUN>().0.iter().rev() {
            for Power { divisor, bound, .. } in run.iter().rev() {
                let mut quotient = [residue];
                divisor.divide_in_place(&mut quotient);
                set = 2 * set + u64::from(quotient[0] < *bound);
            }
        }
        set
    }

    /// Takes the common powers of these primes out of two magnitudes that are not 0, given the set
    /// that divides both.
    #[inline(always)]
    pub(super) fn cancel(&self, shared: u64, a: &mut [u64], b: &mut [u64]) {
        let members = |set: u64| {
            let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(|rest| &self.each[rest.trailing_zeros() as usize])
        };
        let greatest = members(shared & (self.highest | !(shared >> 1)));
        let common = greatest.fold(OddDivisor::ONE, |product, power| product.times(power.divisor));
        common.divide_in_place(a);
        common.divide_in_place(b);
        for Power { prime, divisor, .. } in members(shared & self.highest) {
            loop {
                let residues = [divisor.residue(a), divisor.residue(b)];
                let step = match residues {
                    [0, 0] => divisor,
                    _ if residues.iter().all(|&residue| prime.residue(&[residue]) == 0) => prime,
                    _ => break,
                };
                step.divide_in_place(a);
                step.divide_in_place(b);
            }
        }
    }
}
