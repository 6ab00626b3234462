//! Fractions in lowest terms, and how they are written.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Integer;
use crate::cancel::checkpoint;
use crate::error::{excerpt, invalid};
use crate::{Error, Result, limits};

/// A fraction in lowest terms with a positive denominator.
///
/// It is the coefficient type of [`Number`](super::Number), which does the arithmetic.
/// A decimal parses to exactly that decimal:
///
/// ```
/// use polypatch::Rational;
/// assert_eq!("0.1".parse::<Rational>()?, Rational::new(1, 10)?);
/// assert_eq!("-2.5e-1".parse::<Rational>()?.to_string(), "-1/4");
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    /// Returns `numerator / denominator`, or an error if the denominator is 0.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Result<Self> {
        let (numerator, denominator) = (numerator.into(), denominator.into());
        if denominator.is_zero() {
            return Err(Error::division_by_zero());
        }
        Ok(Self::reduced(&numerator, &denominator))
    }

    /// The fraction with a denominator that is not 0.
    pub(crate) fn reduced(numerator: &Integer, denominator: &Integer) -> Self {
        if denominator.is_one() {
            return numerator.clone().into();
        }
        let common = numerator.gcd(denominator);
        let common = if denominator.is_negative() { -common } else { common };
        Self { numerator: numerator.quotient(&common), denominator: denominator.quotient(&common) }
    }

    /// Returns the numerator, which carries the sign.
    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    /// Returns the denominator, which is positive.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }
}

impl From<Integer> for Rational {
    fn from(numerator: Integer) -> Self {
        let denominator = Integer::ONE;
        Self { numerator, denominator }
    }
}

/// Reads `[sign] digits [. digits] [exponent]` as a numerator and a denominator.
fn decimal(text: &str, whole: &str) -> Result<(Integer, Integer)> {
    let malformed = || invalid!("`{}` is not a number such as -1.5, 2e-3 or 1/3", excerpt(whole));
    let (negative, text) = split_sign(text);
    // Fortran writes its exponents with a D.
    let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let (units, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shrinks, exponent) = split_sign(exponent);
    let digits = Integer::from_digits(&[units, fraction].concat()).ok_or_else(malformed)?;
    let exponent = Integer::from_digits(exponent).ok_or_else(malformed)?;
    let exponent = exponent.to_i64().map_or(usize::MAX, |e| e as usize);
    limits::check("the exponent of a number", exponent, limits::DIGITS)?;
    let (up, down) = if shrinks { (0, exponent) } else { (exponent, 0) };
    let ten = Integer::from(10);
    let numerator = digits * ten.pow(up);
    Ok((if negative { -numerator } else { numerator }, ten.pow(down + fraction.len())))
}

/// Reads `[sign] digits [. digits]` within a word, as nearly all numbers are written.
fn short_decimal(text: &str) -> Option<(i64, i64)> {
    let (negative, text) = split_sign(text);
    let (mut numerator, mut scale) = (None, None);
    for byte in text.bytes() {
        match (byte, scale) {
            (b'.', None) => scale = Some(1_i64),
            (b'0'..=b'9', _) if text.len() <= 18 => {
                numerator = Some(numerator.unwrap_or(0) * 10 + i64::from(byte - b'0'));
                scale = scale.map(|scale| scale * 10);
            }
            _ => return None,
        }
    }
    Some((if negative { -numerator? } else { numerator? }, scale.unwrap_or(1)))
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '\u{2212}', '\u{2013}']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        checkpoint();
        let text = text.trim();
        if let Some((numerator, denominator)) = short_decimal(text) {
            return Self::new(numerator, denominator);
        }
        if let Some((above, below)) = text.split_once('/')
            && let (Ok(above), Ok(below @ 1..)) = (above.parse::<i64>(), below.parse::<i64>())
        {
            return Self::new(above, below);
        }
        // Whatever is written must read back, and that is whole numbers and fractions of any length.
        if text.contains(['.', 'e', 'E', 'd', 'D']) {
            limits::check("the length of a number", text.len(), limits::DIGITS)?;
        }
        let Some((above, below)) = text.split_once('/') else {
            let (numerator, denominator) = decimal(text, text)?;
            return Ok(Self::reduced(&numerator, &denominator));
        };
        let ((a, b), (c, d)) = (decimal(above.trim(), text)?, decimal(below.trim(), text)?);
        Self::new(a * d, b * c).map_err(|_| invalid!("`{}` divides by zero", excerpt(text)))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.numerator)?;
        if !self.denominator.is_one() {
            write!(f, "/{}", self.denominator)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As a string such as "1/3".
impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// From a string or an integer. A decimal needs quotes, as a parser would round it first.
impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(
            untagged,
            expecting = "expected an integer, or a number in quotes such as \"1/3\" or \"0.25\""
        )]
        enum Written {
            Whole(i64),
            Text(String),
        }
        match Written::deserialize(deserializer)? {
            Written::Whole(whole) => Ok(Integer::from(whole).into()),
            Written::Text(text) => text.parse().map_err(serde::de::Error::custom),
        }
    }
}
