//! Square roots of rational numbers, in the fields of cosines.

use itertools::Itertools;

use crate::error::{ensure, excerpt};
use crate::expr::Expr;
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
