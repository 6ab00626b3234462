//! Numbers and names as users write them.

use std::str::FromStr;

use itertools::Itertools;

use crate::error::{excerpt, invalid};
use crate::{Error, Field, Number, Polynomial, Result, Simplex};

/// Exact numbers with commas between them.
#[derive(Clone)]
pub struct Numbers(pub Vec<Number>);

impl FromStr for Numbers {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.trim()
            .trim_matches(['(', ')'])
            .split(',')
            .map(str::parse)
            .collect::<Result<_>>()
            .map(Self)
    }
}

impl Numbers {
    pub fn exactly<const COUNT: usize>(&self, what: &str) -> Result<[Number; COUNT]> {
        self.0.clone().try_into().map_err(|_| {
            invalid!("{what} needs {COUNT} numbers with commas between them, not {}", self.0.len())
        })
    }
}

/// A value, or a formula in its place that may have parameters.
#[derive(Clone, PartialEq)]
pub enum OrFormula<T> {
    Given(T),
    Formula(String),
}

impl<T> OrFormula<T> {
    /// What `read` refuses is a formula if it has a letter.
    pub fn read(text: &str, read: impl FnOnce(&str) -> Result<T>) -> Result<Self> {
        match read(text) {
            Err(_) if text.contains(char::is_alphabetic) => Ok(Self::Formula(text.into())),
            value => value.map(Self::Given),
        }
    }

    pub fn given(&self) -> Result<&T> {
        match self {
            Self::Given(value) => Ok(value),
            Self::Formula(text) => Err(invalid!(
                "`{}` is not a number; only `coefficients`, `matrix` and `prove` take a formula here",
                excerpt(text)
            )),
        }
    }

    pub fn formula(&self) -> Option<&str> {
        if let Self::Formula(text) = self { Some(text) } else { None }
    }
}

impl<T: FromStr<Err = Error>> FromStr for OrFormula<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text, str::parse)
    }
}

/// A decimal, a fraction, or a formula such as sqrt(5)/2.
pub fn constant(text: &str) -> Result<Number> {
    let formula = |_| {
        let point = Polynomial::parse(text, &[])?.evaluate(&[])?;
        point.into_iter().exactly_one().map_err(|_| invalid!("expected a number, not a point"))
    };
    text.parse().or_else(formula)
}

/// The variables of a symbolic blossom: each parameter's name, with the number of the argument.
pub fn blossom_arguments(shape: &[Simplex], mut names: Vec<String>) -> Vec<String> {
    let count: usize = shape.iter().map(|simplex| simplex.dimension).sum();
    let unnamed = |k: usize| match count {
        ..=3 => ["u", "v", "w"][k].into(),
        _ => format!("x{k}_"),
    };
    names.extend((names.len()..count).map(unnamed));
    let (mut rest, mut arguments) = (&names[..], Vec::new());
    for simplex in shape {
        let own = rest.split_off(..simplex.dimension).unwrap_or_default();
        arguments.extend(
            (1..=simplex.degree).flat_map(|k| own.iter().map(move |name| format!("{name}{k}"))),
        );
    }
    arguments
}

/// Says what θ stands for in a text that has it.
pub fn explain_theta(text: String, field: Field) -> String {
    if text.contains('θ') { format!("{text}\n{}", field.theta_clause()) } else { text }
}
