//! What the form of a system shows at once.

use itertools::Itertools;

use super::system::Condition;
use super::tensor::Tensor;
use super::{Signs, System};
use crate::number::Number;
use crate::poly::Polynomial;

/// A polynomial with more Bernstein coefficients than this has no evident sign.
const COEFFICIENTS: usize = 1500;
/// One with more terms than this is not searched for factors.
const TERMS: usize = 3000;

/// The signs of a quadratic polynomial, by completing its squares.
fn by_squares(polynomial: &Polynomial) -> Signs {
    let is_squared = |&k: &usize| polynomial.degree() == 2 && polynomial.degree_in(k) == 2;
    match &polynomial.used().into_iter().find(is_squared).map(|k| polynomial.layers(k)).as_deref() {
        Some([c, b, a]) => {
            let rest = a.times(c).scaled(&4.into()).minus(&b.times(b)).whole_multiple();
            Signs::NONNEGATIVE.plus(by_squares(&rest)).times(by_squares(a))
        }
        _ if polynomial.degree() == 0 => Signs::of([polynomial.constant_term()[0].sign()]),
        _ => Signs::ANY,
    }
}

impl System {
    /// The signs that a polynomial may have on the ranges, by its terms and by its Bernstein coefficients.
    pub(super) fn evident(&self, polynomial: &Polynomial) -> Signs {
        let own = self.ranges.iter().map(|range| range.signs_from(&Number::zero())).collect_vec();
        let of_term = |(monomial, value): (&[u32], Vec<Number>)| {
            let powers = own.iter().zip(monomial).map(|(signs, &e)| signs.power(e.into()));
            powers.fold(Signs::of([value[0].sign()]), Signs::times)
        };
        let by_terms = polynomial.terms().map(of_term).fold(Signs::ZERO, Signs::plus);
        let by_terms = by_terms.and(by_squares(polynomial));
        let (used, degrees) = (polynomial.used(), polynomial.widened(own.len()).degrees());
        let ranges = || used.iter().map(|&k| &self.ranges[k]);
        if Tensor::size(&degrees) > COEFFICIENTS
            || ranges().any(|range| range.is_whole())
            || ranges().all(|range| range.is_cone())
        {
            return by_terms;
        }
        let charts = self.ranges.iter().map(|range| range.charts().remove(0)).collect_vec();
        let coefficients = Tensor::coefficients(polynomial, &degrees, &charts);
        let signs = coefficients.iter().map(|value| Signs::of([value.sign()]));
        let sum = signs.fold(Signs::ZERO, Signs::plus);
        let is_open = ranges().all(|range| range.ends().all(|(_, end)| !end.is_included));
        let has_zeros = !is_open && coefficients.iter().any(Number::is_zero);
        by_terms.and(if has_zeros { sum.times(Signs::NONNEGATIVE) } else { sum })
    }

    /// [`Self::evident`], and what a condition on the same polynomial says.
    pub(super) fn known(&self, polynomial: &Polynomial) -> Signs {
        if polynomial.is_zero() {
            return Signs::ZERO;
        }
        let (unit, own) = polynomial.normalised();
        let same = self.stated().filter(|(other, _)| **other == own);
        let stated = same.map(|(_, signs)| signs.times(Signs::of([unit.sign()])));
        stated.fold(self.evident(polynomial), Signs::and)
    }

    /// A system with the same solutions, or none if there evidently is none. Bounds on one variable
    /// go into its range, and what evidently holds is left out.
    pub(super) fn simplified(&self) -> Option<Self> {
        let mut system = self.clone();
        loop {
            let (ranges, mut pending) =
                (system.ranges.clone(), std::mem::take(&mut system.conditions));
            // The smallest come first, since what they say may simplify the others.
            pending.sort_by_key(|own| std::cmp::Reverse(own.polynomial.degree()));
            while let Some(condition) = pending.pop() {
                system.admit(condition, &mut pending)?;
                (!system.ranges.iter().any(|range| range.is_empty())).then_some(())?;
            }
            if system.ranges == ranges {
                return Some(system);
            }
        }
    }

    /// Adds a condition, or puts simpler ones among those `pending`. None if it cannot hold.
    fn admit(&mut self, condition: Condition, pending: &mut Vec<Condition>) -> Option<()> {
        let known = self.known(&condition.polynomial);
        if known.is_within(condition.signs) {
            return Some(());
        }
        (!known.and(condition.signs).is_empty()).then_some(())?;
        let (unit, polynomial) = condition.polynomial.normalised();
        let signs = condition.signs.times(Signs::of([unit.sign()]));
        if let ([variable], 1) = (&polynomial.used()[..], polynomial.degree()) {
            let slope = polynomial.scalar_at(0);
            let root = polynomial.constant_term()[0].over(&-&slope).ok()?;
            let signs = signs.times(Signs::of([slope.sign()]));
            if root.is_rational() && self.ranges[*variable].restrict(&root, signs) {
                return Some(());
            }
        }
        let condition = Condition { polynomial, signs, ..condition };
        let is_same = |own: &Condition| {
            own.polynomial == condition.polynomial && own.is_implied == condition.is_implied
        };
        if let Some(same) = self.conditions.iter().position(is_same) {
            let signs = self.conditions.remove(same).signs.and(signs);
            pending.push(Condition { signs, is_factored: false, ..condition });
        } else if condition.is_factored || condition.polynomial.term_count() > TERMS {
            self.conditions.push(condition);
        } else {
            pending.extend(self.by_factors(&condition));
        }
        Some(())
    }

    /// Conditions that together say the same, without the factors whose signs are known.
    fn by_factors(&self, condition: &Condition) -> Vec<Condition> {
        let stated = self.stated().map(|(own, _)| own).collect_vec();
        let (unit, factors) = condition.polynomial.evident_factors(&stated);
        let (mut rest, mut all) = (Polynomial::scalar(&unit), Vec::new());
        let part = |polynomial: Polynomial, signs| Condition {
            polynomial: polynomial.widened(self.ranges.len()),
            signs,
            is_factored: true,
            ..*condition
        };
        for (factor, exponent) in factors {
            let signs = self.known(&factor).power(exponent as i64);
            let sign = if signs.is_within(Signs::NONPOSITIVE) { -1 } else { 1 };
            if signs.is_one_sided() && (signs.is_strict() || condition.signs.is_strict()) {
                rest = rest.scaled(&sign.into());
                all.push(part(factor, Signs::NONZERO));
            } else if condition.signs == Signs::NONZERO {
                all.push(part(factor, Signs::NONZERO));
            } else {
                let is_squared = exponent % 2 == 0 && !condition.is_equation();
                rest = rest.times_power(&factor, if is_squared { 2 } else { 1 });
            }
        }
        all.push(part(rest, condition.signs));
        all
    }
}
