//! The functions `sqrt`, `abs`, `min` and `max`. Roots of rational numbers lie in the fields of cosines.

use itertools::Itertools;

use super::expansion::constant_of;
use super::{Reader, Scope, Value};
use crate::error::{ensure, excerpt};
use crate::expr::syntax::Term;
use crate::expr::{Expr, Radical};
use crate::number::{Integer, Number, Rational};
use crate::{Error, Result, limits};

/// Writes `value` as a square times distinct primes, and gives that square's root and the primes.
/// Their product divides the conductor of the root's field, so past that limit this gives up.
fn split_off_square(mut value: Integer) -> Option<(Integer, Vec<u32>)> {
    let (mut root, mut primes) = (Integer::ONE, Vec::new());
    for prime in 2..=limits::CONDUCTOR as u32 {
        if let Some(whole) = value.exact_sqrt() {
            return Some((&root * &whole, primes));
        }
        let mut count = 0;
        while value.remainder(&prime.into()).is_zero() {
            (value, count) = (value.quotient(&prime.into()), count + 1);
        }
        root = &root * &Integer::from(prime).pow(count / 2);
        if count % 2 == 1 {
            primes.push(prime);
            if primes.iter().product::<u32>() as usize > limits::CONDUCTOR {
                break;
            }
        }
    }
    None
}

/// A square root as cosines and sines, one Gauss sum for each prime that is not squared.
pub(crate) fn square_root(radicand: &Rational) -> Result<Expr> {
    let value = radicand.numerator() * radicand.denominator();
    let shown = || excerpt(&radicand.to_string());
    ensure!(!value.is_negative(), "the square root of {} is not real", shown());
    let (whole, primes) = split_off_square(value).ok_or_else(|| {
        let limit = limits::CONDUCTOR;
        Error::Limit(format!("this square root needs a field past the conductor limit of {limit}"))
    })?;
    let mut root = Expr::from(Number::ratio(whole, radicand.denominator().clone()));
    for prime in primes {
        let wave = if prime % 4 == 3 { Number::sin_turns } else { Number::cos_turns };
        let terms: Vec<_> = match prime {
            2 => vec![Number::cos_turns(&Rational::new(1, 8)?)?.scaled(2, 1)],
            _ => (0..prime).map(|k| wave(&Rational::new(k * k, prime)?)).try_collect()?,
        };
        root = root * terms.into_iter().sum::<Expr>();
    }
    Ok(root)
}

impl<'a> Reader<'a> {
    /// A root counts where the formula drops it, as a divisor does.
    fn radical(&mut self, kind: Radical, operand: Value) -> Result<Value> {
        let formula = self.algebra.radical(kind, operand)?;
        self.log.built_in(formula.clone());
        Ok(Value::Formula(formula))
    }

    /// The number that a value is, if it has no variable.
    fn number(&self, value: &Value) -> Result<Option<Number>> {
        match value {
            Value::Rational(number) => Ok(Some(number.clone())),
            Value::Formula(own) if Expr::variables([own]).is_empty() => {
                constant_of(self.text, own, &[])
            }
            _ => Ok(None),
        }
    }

    pub(super) fn root(&mut self, radicand: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        let value = self.settled(radicand, scope)?;
        let Some(number) = self.number(&value)? else { return self.radical(Radical::Root, value) };
        ensure!(
            !number.is_negative(),
            "the square root of {} is not real",
            excerpt(&number.to_string())
        );
        let is_written_out = !self.keeps_roots || number.rational_root().is_some();
        match number.to_rational().filter(|_| is_written_out).map(|own| square_root(&own)) {
            None | Some(Err(Error::Limit(_))) => self.radical(Radical::Root, value),
            Some(root) => root.map(Value::Formula),
        }
    }

    pub(super) fn magnitude(&mut self, value: Value) -> Result<Value> {
        match self.number(&value)? {
            Some(number) => Ok(number.abs().into()),
            None => self.radical(Radical::Magnitude, value),
        }
    }

    /// The greater of two values, or the less: their mean, and half their distance.
    pub(super) fn extreme(&mut self, [a, b]: [Value; 2], is_greater: bool) -> Result<Value> {
        let negated = self.algebra.negated(b.clone())?;
        let difference = self.algebra.sum(vec![a.clone(), negated])?;
        let distance = self.magnitude(difference)?;
        let step = if is_greater { distance } else { self.algebra.negated(distance)? };
        let twice = self.algebra.sum(vec![a, b, step])?;
        self.algebra.product(vec![twice, Number::ratio(1, 2).into()])
    }
}
