//! The elements of Q(2cos 2π/N) and their arithmetic.

use std::cell::Cell;
use std::ops::Neg;
use std::str::FromStr;

use smallvec::{SmallVec, smallvec};

use super::packed::Packed;
use super::{Field, Integer, Rational, power};
use crate::cancel::checkpoint;
use crate::error::{ensure, invalid};
use crate::{Error, Result, limits};

pub(crate) type Coordinates = SmallVec<[Integer; 1]>;

/// An exact real number: a rational, or an element of a [`Field`].
///
/// Rationals mix with every field. Irrationals from two different fields do not: their
/// arithmetic fails with [`Error::MixedFields`] until both are [embedded](Self::embed) in a
/// [common](Field::common) one. They compare as real numbers wherever there is such a field.
///
/// ```
/// use polypatch::{Field, Number};
/// let theta = Number::generator(Field::new(5)?); // 2cos(2π/5)
/// let x = theta.add(&Number::from(3))?.div(&Number::from(5))?;
/// assert_eq!(x.to_string(), "(5 + √5)/10");
/// assert_eq!(x.to_decimal(20)?, "0.72360679774997896964");
/// assert!(x > "0.72".parse()?);
/// # Ok::<(), polypatch::Error>(())
/// ```
pub struct Number {
    /// Q whenever the value is rational, so that each value has one form.
    field: Field,
    /// Of 1, θ, θ², …, with no factor in common with the denominator.
    numerators: Coordinates,
    denominator: Integer,
}

impl Clone for Number {
    #[inline]
    fn clone(&self) -> Self {
        // Most numbers are rational, and `SmallVec` is slow to clone one element.
        let numerators = match &self.numerators[..] {
            [only] => Coordinates::from_buf([only.clone()]),
            _ => self.numerators.clone(),
        };
        Self { field: self.field, numerators, denominator: self.denominator.clone() }
    }
}

impl Number {
    /// The number with these coordinates over a denominator that is not 0.
    pub(crate) fn reduced(field: Field, numerators: Coordinates, denominator: Integer) -> Self {
        let Self { field, mut numerators, denominator } =
            Self::unreduced(field, numerators, denominator);
        let common = numerators.iter().fold(denominator.abs(), |g, n| g.gcd(n));
        let common = if denominator.is_negative() { -common } else { common };
        if !common.is_one() {
            numerators.iter_mut().for_each(|n| *n = n.quotient(&common));
        }
        let denominator = denominator.quotient(&common);
        Self { field, numerators, denominator }
    }

    /// [`Self::reduced`] without the gcd, over a positive denominator: fit for signs and
    /// rounding, but not for `==`.
    pub(crate) fn unreduced(
        mut field: Field,
        mut numerators: Coordinates,
        denominator: Integer,
    ) -> Self {
        checkpoint();
        if numerators[1..].iter().all(Integer::is_zero) {
            numerators.truncate(1);
            field = Field::rationals();
        }
        Self { field, numerators, denominator }
    }

    /// Returns c₀ + c₁θ + c₂θ² + …; fails on more coefficients than the field's degree.
    pub fn new(field: Field, coefficients: &[Rational]) -> Result<Self> {
        let (given, degree) = (coefficients.len(), field.degree());
        ensure!(given <= degree, "{given} coefficients, but the field {field} has degree {degree}");
        let denominator = coefficients.iter().fold(Integer::ONE, |d, c| d.lcm(c.denominator()));
        let over = |c: &Rational| c.numerator() * &denominator.quotient(c.denominator());
        let mut numerators: Coordinates = coefficients.iter().map(over).collect();
        numerators.resize(degree, Integer::ZERO);
        Ok(Self::reduced(field, numerators, denominator))
    }

    /// Returns 0.
    pub fn zero() -> Self {
        Integer::ZERO.into()
    }

    /// Returns 1.
    pub fn one() -> Self {
        Integer::ONE.into()
    }

    /// A fraction whose denominator is not 0.
    pub(crate) fn ratio(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Self {
        Self::reduced(Field::rationals(), smallvec![numerator.into()], denominator.into())
    }

    /// Integers for a net in general position: powers modulo a prime, whose differences do not vanish.
    pub(crate) fn patternless() -> impl Iterator<Item = Self> {
        std::iter::successors(Some(1_i64), |x| Some(x * 48_271 % 1_000_003)).skip(1).map(Self::from)
    }

    /// Returns θ = 2cos(2π/N).
    pub fn generator(field: Field) -> Self {
        Self::twice_cosine(field, field.turn() / field.conductor())
    }

    /// 2cos(2π · `steps` / `field.turn()`).
    fn twice_cosine(field: Field, steps: u32) -> Self {
        let conductor = field.conductor();
        let (multiple, sign) = match (conductor % 2, steps % 2) {
            (0, _) => (steps, 1),
            (_, 0) => (steps / 2, 1),
            _ => ((steps + conductor) / 2, -1),
        };
        let cosine = field.twice_cosines().nth((multiple % conductor) as usize).unwrap_or_default();
        Self::reduced(field, cosine.into(), sign.into())
    }

    /// Returns cos(2π · `turns`), in the field whose conductor is the denominator of `turns`.
    pub fn cos_turns(turns: &Rational) -> Result<Self> {
        let (steps, period) = (turns.numerator(), turns.denominator());
        let conductor = period.to_i64().map_or(usize::MAX, |p| p as usize);
        limits::check("the conductor of the field", conductor, limits::CONDUCTOR)?;
        let steps = steps.remainder(period).to_i64().unwrap_or(0).unsigned_abs() as u32;
        let field = Field::new(conductor as u32)?;
        Ok(match conductor {
            3 => Self::ratio(-1, 2),
            4 => Self::zero(),
            6 => Self::ratio(1, 2),
            _ => Self::twice_cosine(field, steps * field.turn() / conductor as u32).scaled(1, 2),
        })
    }

    /// Returns sin(2π · `turns`), in the field of the complementary angle's cosine.
    pub fn sin_turns(turns: &Rational) -> Result<Self> {
        let (four, denominator) = (Integer::from(4), turns.denominator());
        Self::cos_turns(&Rational::new(
            denominator - &(&four * turns.numerator()),
            &four * denominator,
        )?)
    }

    /// Returns the field that this is written in, which is Q for every rational.
    pub fn field(&self) -> Field {
        self.field
    }

    /// Returns the coefficients of 1, θ, θ², … in [`Self::field`].
    pub fn coefficients(&self) -> Vec<Rational> {
        self.numerators.iter().map(|n| Rational::reduced(n, &self.denominator)).collect()
    }

    pub(crate) fn numerators(&self) -> &[Integer] {
        &self.numerators
    }

    pub(crate) fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// Returns the value if it is rational.
    pub fn to_rational(&self) -> Option<Rational> {
        self.is_rational().then(|| Rational::reduced(&self.numerators[0], &self.denominator))
    }

    /// The square root, if that is rational.
    pub(crate) fn rational_root(&self) -> Option<Self> {
        let whole = self.is_rational().then(|| &self.numerators()[0] * self.denominator())?;
        Some(Self::ratio(whole.exact_sqrt()?, self.denominator().clone()))
    }

    /// The value if it is an integer that fits a word.
    pub(crate) fn to_i64(&self) -> Option<i64> {
        (self.is_rational() && self.denominator.is_one()).then(|| self.numerators[0].to_i64())?
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.numerators.len() == 1
    }

    /// Returns whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.is_rational() && self.numerators[0].is_zero()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.to_i64() == Some(1)
    }

    /// The length in binary of the largest integer in this number.
    #[doc(hidden)]
    pub fn bits(&self) -> usize {
        self.numerators.iter().fold(self.denominator.bits(), |most, n| most.max(n.bits()))
    }

    /// Returns the same real number written in `field`, which must contain [`Self::field`].
    pub fn embed(&self, field: Field) -> Result<Self> {
        if !field.contains(self.field) {
            return Err(invalid!("the field {field} does not contain the field {}", self.field));
        }
        Ok(self.lifted(field))
    }

    /// [`Self::embed`] for a field known to be large enough.
    pub(crate) fn lifted(&self, field: Field) -> Self {
        if self.field == field || self.is_rational() {
            return self.clone();
        }
        let theta = Self::twice_cosine(field, field.turn() / self.field.conductor());
        let horner = |sum: Self, n: &Integer| sum.times(&theta).plus(&n.clone().into());
        self.numerators.iter().rev().fold(Self::zero(), horner).scaled(1, self.denominator.clone())
    }

    /// A field that contains all of `numbers`.
    pub(crate) fn common_field<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> Result<Field> {
        numbers.into_iter().try_fold(Field::rationals(), |field, x| field.common(x.field))
    }

    /// The one irrational field among `numbers`, or Q.
    pub(crate) fn matching_field<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> Result<Field> {
        numbers.into_iter().try_fold(Field::rationals(), |field, x| field.matching(x.field))
    }

    /// Returns the sum.
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.field.matching(other.field).map(|_| self.plus(other))
    }

    /// Returns the difference.
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&-other)
    }

    /// Returns the product.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.field.matching(other.field).map(|_| self.times(other))
    }

    /// Returns the quotient; fails if `other` is 0.
    pub fn div(&self, other: &Self) -> Result<Self> {
        self.mul(&other.inverse()?)
    }

    /// Returns an integer power; fails on a negative one of 0, and past [`limits::POWER_BITS`].
    pub fn pow(&self, exponent: i32) -> Result<Self> {
        let count = exponent.unsigned_abs() as usize;
        let growth = (self.bits() - 1 + 2 * (self.field.degree() - 1))
            .saturating_mul(count.saturating_sub(1));
        limits::check("the size of a power in bits", growth, limits::POWER_BITS)?;
        let base = if exponent < 0 { &self.inverse()? } else { self };
        if base.is_rational() {
            // A power of a fraction in lowest terms needs no gcd.
            let numerators = smallvec![base.numerators[0].pow(count)];
            return Ok(Self::unreduced(base.field, numerators, base.denominator.pow(count)));
        }
        Ok(power(base, count, Self::times).unwrap_or_else(Self::one))
    }

    /// Returns the reciprocal; fails on 0.
    pub fn inverse(&self) -> Result<Self> {
        if self.is_zero() {
            return Err(Error::division_by_zero());
        }
        if self.is_rational() {
            return Ok(Self::ratio(self.denominator.clone(), self.numerators[0].clone()));
        }
        thread_local! {
            /// A regular polygon asks for the same one at each corner.
            static LAST: Cell<Option<[Number; 2]>> = const { Cell::new(None) };
        }
        let known = LAST.take().filter(|[last, _]| last.field == self.field && last == self);
        let pair = known.unwrap_or_else(|| [self.clone(), self.irrational_inverse()]);
        let inverse = pair[1].clone();
        LAST.set(Some(pair));
        Ok(inverse)
    }

    /// Euclid's algorithm against the minimal polynomial, over the integers. Each row is [r, s]
    /// with r = s · numerator in the field; it ends when r is a constant.
    fn irrational_inverse(&self) -> Self {
        let size = self.field.degree() + 1;
        let row = |r: &[Integer], s: Integer| {
            let mut row = vec![Integer::ZERO; 2 * size];
            row[..r.len()].clone_from_slice(r);
            row[size] = s;
            row
        };
        let degree = |row: &[Integer]| row[..size].iter().rposition(|c| !c.is_zero()).unwrap_or(0);
        let mut high = row(self.field.minimal_polynomial(), Integer::ZERO);
        let mut low = row(&self.numerators, self.denominator.clone());
        while degree(&low) > 0 {
            let (top, shift) = (degree(&high), degree(&high) - degree(&low));
            let (lead_high, lead_low) = (high[top].clone(), low[top - shift].clone());
            for (i, entry) in high.iter_mut().enumerate() {
                *entry = &*entry * &lead_low;
                if i % size >= shift {
                    *entry -= &lead_high * &low[i - shift];
                }
            }
            let content = high.iter().fold(Integer::ZERO, |g, c| g.gcd(c));
            high.iter_mut().for_each(|c| *c = c.quotient(&content));
            if degree(&high) < degree(&low) {
                std::mem::swap(&mut high, &mut low);
            }
        }
        Self::reduced(self.field, low[size..2 * size - 1].into(), low[0].clone())
    }

    /// Runs `operation` on the two numbers, each rational or written in the larger field.
    fn in_one_field(&self, other: &Self, operation: fn(Field, &Self, &Self) -> Self) -> Self {
        let field = self.field.larger(other.field);
        if self.field == other.field || self.is_rational() || other.is_rational() {
            return operation(field, self, other);
        }
        operation(field, &self.lifted(field), &other.lifted(field))
    }

    /// The result of a rule on two fractions, if all its integers fit a word, as most do.
    fn in_words(
        &self,
        other: &Self,
        rule: fn([i64; 2], [i64; 2]) -> Option<[i64; 2]>,
    ) -> Option<Self> {
        checkpoint();
        let words = |x: &Self| {
            Some([x.numerators[0].to_i64().filter(|_| x.is_rational())?, x.denominator.to_i64()?])
        };
        let [above, below] = rule(words(self)?, words(other)?)?;
        let common = super::integer::word_gcd(above.unsigned_abs(), below as u64) as i64;
        Some(Self {
            field: self.field,
            numerators: Coordinates::from_buf([(above / common).into()]),
            denominator: (below / common).into(),
        })
    }

    /// The sum of numbers whose fields were checked where they came in.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        let rule = |[a, b]: [i64; 2], [c, d]: [i64; 2]| match b == d {
            true => Some([a.checked_add(c)?, b]),
            false => Some([a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?, b.checked_mul(d)?]),
        };
        if self.is_zero() {
            return other.clone();
        }
        if let Some(sum) = self.in_words(other, rule) {
            return sum;
        }
        self.in_one_field(other, |field, a, b| {
            let denominator = a.denominator.lcm(&b.denominator);
            let mut sum: Coordinates = smallvec![Integer::ZERO; field.degree()];
            for term in [a, b] {
                let factor = denominator.quotient(&term.denominator);
                sum.iter_mut().zip(&term.numerators).for_each(|(s, n)| *s += n * &factor);
            }
            Self::reduced(field, sum, denominator)
        })
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&-other)
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return if self.is_one() { other } else { self }.clone();
        }
        let rule =
            |[a, b]: [i64; 2], [c, d]: [i64; 2]| Some([a.checked_mul(c)?, b.checked_mul(d)?]);
        if let Some(product) = self.in_words(other, rule) {
            return product;
        }
        self.in_one_field(other, |field, a, b| {
            let denominator = &a.denominator * &b.denominator;
            if a.numerators.len().min(b.numerators.len()) > 3 && a.bits() + b.bits() > 40 {
                let product = Packed::field_product(field, &a.numerators, &b.numerators);
                return Self::reduced(field, product, denominator);
            }
            let length = a.numerators.len() + b.numerators.len() - 1;
            let mut product: Coordinates = smallvec![Integer::ZERO; length];
            for (i, x) in a.numerators.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
                product[i..].iter_mut().zip(&b.numerators).for_each(|(p, y)| *p += x * y);
            }
            for shift in (0..length - field.degree()).rev() {
                let top = product.pop().unwrap_or(Integer::ZERO);
                field.subtract_minimal(&mut product[shift..], &top);
            }
            Self::reduced(field, product, denominator)
        })
    }

    pub(crate) fn over(&self, other: &Self) -> Result<Self> {
        Ok(self.times(&other.inverse()?))
    }

    /// The product with a fraction whose denominator is not 0.
    pub(crate) fn scaled(&self, above: impl Into<Integer>, below: impl Into<Integer>) -> Self {
        let above = above.into();
        let numerators = self.numerators.iter().map(|n| n * &above).collect();
        Self::reduced(self.field, numerators, &self.denominator * &below.into())
    }

    pub(crate) fn total<'a>(terms: impl IntoIterator<Item = &'a Self>) -> Self {
        terms.into_iter().fold(Self::zero(), |sum, term| sum.plus(term))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        if self.field == other.field || self.is_rational() || other.is_rational() {
            return self.numerators == other.numerators && self.denominator == other.denominator;
        }
        self.field.common(other.field).is_ok_and(|field| self.lifted(field) == other.lifted(field))
    }
}

impl Eq for Number {}

impl From<Integer> for Number {
    fn from(value: Integer) -> Self {
        let numerators = Coordinates::from_buf([value]);
        Self { field: Field::rationals(), numerators, denominator: Integer::ONE }
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        let denominator = value.denominator().clone();
        let numerators = Coordinates::from_buf([value.numerator().clone()]);
        Self { field: Field::rationals(), numerators, denominator }
    }
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Number {
            fn from(value: $primitive) -> Self {
                Integer::from(value).into()
            }
        }
    )*};
}
from_primitive!(i32, i64, u32, usize);

/// Reads a [`Rational`].
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Rational>().map(Self::from)
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        let numerators = self.numerators.iter().map(Neg::neg).collect();
        Number { field: self.field, numerators, denominator: self.denominator.clone() }
    }
}

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        -&self
    }
}
