//! Numbers in fixed point, each with a proved bound on its error.

use crate::number::{Integer, Number};

/// All numbers within `radius` of `middle`. Both are in units of the last place.
#[derive(Clone)]
pub(crate) struct Ball {
    pub middle: Integer,
    pub radius: Integer,
}

/// The number of bits after the point.
#[derive(Clone, Copy)]
pub(crate) struct Precision(pub usize);

impl Ball {
    pub(super) const ZERO: Self = Self::exactly(Integer::ZERO);

    pub(super) const fn exactly(middle: Integer) -> Self {
        Self { middle, radius: Integer::ZERO }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self { middle: &self.middle + &other.middle, radius: &self.radius + &other.radius }
    }

    /// No member's magnitude is above this.
    pub(super) fn upper(&self) -> Integer {
        &self.middle.abs() + &self.radius
    }

    /// No member's magnitude is below this, which may be negative.
    pub(super) fn lower(&self) -> Integer {
        &self.middle.abs() - &self.radius
    }
}

impl Precision {
    pub(super) fn one(self) -> Ball {
        Ball::exactly(Integer::ONE.shl(self.0))
    }

    pub(super) fn ball(self, value: &Number) -> Ball {
        Ball { middle: value.scaled(Integer::ONE.shl(self.0), 1).floor(), radius: Integer::ONE }
    }

    pub(crate) fn ends(self, ball: &Ball) -> [Number; 2] {
        [&ball.middle - &ball.radius, &ball.middle + &ball.radius]
            .map(|end| Number::ratio(end, Integer::ONE.shl(self.0)))
    }

    /// The two shifts each lose less than one unit.
    pub(super) fn times(self, a: &Ball, b: &Ball) -> Ball {
        let spread = &a.upper() * &b.radius + &b.middle.abs() * &a.radius;
        Ball {
            middle: (&a.middle * &b.middle).shr(self.0),
            radius: spread.shr(self.0) + Integer::from(2),
        }
    }

    /// None if the ball may hold 0.
    pub(super) fn inverse(self, ball: &Ball) -> Option<Ball> {
        let least = Some(ball.lower()).filter(|least| *least > Integer::ZERO)?;
        let radius = ball.radius.shl(2 * self.0).quotient(&(&least * &least)) + Integer::from(2);
        Some(Ball { middle: Integer::ONE.shl(2 * self.0).quotient(&ball.middle), radius })
    }

    pub(super) fn power(self, ball: &Ball, exponent: i64) -> Option<Ball> {
        let base = if exponent < 0 { &self.inverse(ball)? } else { ball };
        Some(
            crate::number::power(base, exponent.unsigned_abs() as usize, |a, b| self.times(a, b))
                .unwrap_or_else(|| self.one()),
        )
    }

    /// A polynomial's value, from its constant term up.
    pub(super) fn horner<'a>(
        self,
        coefficients: impl DoubleEndedIterator<Item = &'a Ball>,
        x: &Ball,
    ) -> Ball {
        let mut highest_first = coefficients.rev();
        let lead = highest_first.next().cloned().unwrap_or(Ball::ZERO);
        highest_first.fold(lead, |sum, coefficient| self.times(&sum, x).plus(coefficient))
    }
}
