//! A formula's simplified value.

use std::fmt;

use itertools::Itertools;

use crate::Result;
use crate::basis::Value;
use crate::domain::{Coordinates, Parameter};
use crate::error::ensure;
use crate::expr::language::{Reading, check_divisors};
use crate::expr::{Expr, Functions, Variable};
use crate::number::Number;
use crate::poly::Polynomial;

/// A rational function in lowest terms: of u and v, or on a side of one variable t that runs
/// from 0 to 1 along it. Any parameters are further variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    /// The numerator.
    pub numerator: Polynomial,
    /// The denominator, whose lowest term has coefficient 1.
    pub denominator: Polynomial,
    pub(super) names: Vec<String>,
    pub(super) conditions: Vec<Polynomial>,
}

pub(super) fn point_names(side: Option<isize>) -> Vec<String> {
    if side.is_some() { vec!["t".into()] } else { vec!["u".into(), "v".into()] }
}

impl Fraction {
    /// Returns the names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.names
    }

    /// Returns what the formula divides by that has a parameter. It has this value where none is zero.
    pub fn conditions(&self) -> Vec<String> {
        let text = |condition: &Polynomial| match condition.to_string_with(&self.names) {
            text if text.starts_with('-') => (-condition).to_string_with(&self.names),
            text => text,
        };
        self.conditions.iter().map(text).collect()
    }

    /// The formula at the points of a polygon or of its side, for all values of some parameters.
    pub(super) fn with_parameters(
        text: &str,
        reading: Reading,
        (coordinates, side): (&Coordinates, Option<isize>),
        parameters: &[Parameter],
        max_degree: usize,
    ) -> Result<Self> {
        ensure!(reading.relations.is_empty(), "expected a formula, not a comparison");
        let mut names = point_names(side);
        let point = names.len();
        let variables =
            (0..point).map(Variable::Point).chain((0..parameters.len()).map(Variable::Parameter));
        names.extend(parameters.iter().map(|parameter| parameter.name.clone()));
        ensure!(
            names.iter().all_unique(),
            "`t` runs along the side, so a parameter needs another name"
        );
        let along = |variable| {
            let (Variable::Point(k), Some(side)) = (variable, side) else { return None };
            let [start, end] = [side - 1, side].map(|vertex| coordinates.vertex(vertex, k));
            Some(Expr::u() * (end - &start) + start)
        };
        let (spans, typed): (Vec<_>, Vec<_>) = reading.divisors.typed.into_iter().unzip();
        let all = Expr::replaced(&[&reading.formulas[..1], &typed].concat(), along);
        let field = Expr::common_field(coordinates.polygon.field(), &all)?;
        let mut functions =
            Functions::of_variables(field, &variables.collect_vec())?.with_max_degree(max_degree);
        check_divisors(
            text,
            &spans.into_iter().zip(all[1..].to_vec()).collect_vec(),
            &mut functions,
        )?;
        let (numerator, denominator) = functions.fraction(&all[0])?;
        let mut conditions = Vec::new();
        for divisor in Expr::divisors(&all).iter().chain(&all[1..]) {
            let condition = functions.fraction(divisor)?.0.square_free().normalised().1;
            if condition.degrees().iter().skip(point).any(|&degree| degree > 0)
                && !conditions.contains(&condition)
            {
                conditions.push(condition);
            }
        }
        Ok(Self { numerator: numerator.lifted(field), denominator, names, conditions })
    }

    /// The same function, with the factors that are found.
    pub(crate) fn value(&self) -> Result<Value> {
        Value::new([&self.numerator, &self.denominator], &self.names[..].into(), &self.conditions)
    }

    pub(crate) fn condition_values(&self) -> Result<Vec<Value>> {
        let one = Polynomial::scalar(&Number::one());
        self.conditions
            .iter()
            .map(|condition| Value::new([condition, &one], &self.names[..].into(), &[]))
            .collect()
    }

    /// Returns the value, if it is the same everywhere.
    pub fn constant(&self) -> Option<Number> {
        (self.numerator.degree() + self.denominator.degree() == 0)
            .then(|| self.numerator.constant_term().remove(0))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [above, below] =
            [&self.numerator, &self.denominator].map(|p| p.to_string_with(&self.names));
        let bracketed = |text: &str, marks: &[char]| {
            if text.contains(marks) { format!("({text})") } else { text.into() }
        };
        let expanded = match self.denominator.degree() {
            0 => above,
            _ => format!(
                "{}/{}",
                bracketed(&above, &[' ', '/']),
                bracketed(&below, &[' ', '/', '*'])
            ),
        };
        let has_parameters = [None, Some(0)].iter().all(|&side| self.names != point_names(side));
        let factored =
            has_parameters.then(|| self.value().ok()).flatten().map(|value| value.to_string());
        f.write_str(&factored.filter(|text| text.len() < expanded.len()).unwrap_or(expanded))
    }
}
