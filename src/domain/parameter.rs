//! Real parameters of a statement, beside the point (u, v).

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::PolygonNames;
use crate::error::{ensure, excerpt, invalid};
use crate::expr::language::{check_divisors, read};
use crate::expr::syntax::{Form, Meaning, Vocabulary, is_name};
use crate::expr::{Expr, Functions, Variable};
use crate::number::scattered;
use crate::number::{Field, Integer, Number};
use crate::poly::Polynomial;
use crate::reals::Range;
use crate::{Error, Result, limits};

/// A name that a statement is meant for all values of: `a` for every real number, `e=0..1` for a
/// closed interval, `w=0..` or `w=..0` for a half-line, and `r[]` or `r[]=0..1` for one at each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub(crate) name: String,
    pub(crate) is_per_vertex: bool,
    pub(crate) low: Option<Number>,
    pub(crate) high: Option<Number>,
}

impl Parameter {
    /// One for each variable after u and v: the plain ones, and then each vertex's.
    pub(crate) fn expanded(parameters: &[Self], sides: Option<usize>) -> Result<Vec<Self>> {
        if let Some(name) = parameters.iter().map(|parameter| &parameter.name).duplicates().next() {
            return Err(invalid!("the parameter `{name}` is given twice"));
        }
        let (per_vertex, mut all): (Vec<_>, Vec<_>) =
            parameters.iter().cloned().partition(|parameter| parameter.is_per_vertex);
        for parameter in per_vertex {
            let name = &parameter.name;
            let sides = sides
                .ok_or_else(|| invalid!("`{name}[]` needs a polygon: give ‹sides› or ‹polygon›"))?;
            let at = |i| Self { name: format!("{name}[{i}]"), ..parameter.clone() };
            all.extend((0..sides).map(at));
        }
        limits::check("the number of parameters", all.len(), limits::VARIABLES).map(|()| all)
    }

    /// Reads a formula that has no variables but these parameters.
    pub(crate) fn formula(text: &str, parameters: &[Self]) -> Result<Expr> {
        let known = |name: &String| {
            ["u", "v"].contains(&name.as_str()) || parameters.iter().any(|own| own.name == *name)
        };
        if let Some(name) = Polynomial::variables_in(text)?.iter().find(|name| !known(name)) {
            return Err(invalid!(
                "`{name}` is no parameter; declare it with ‹param›, or in a file under \"parameters\""
            ));
        }
        let mut reading = read(text, &PolygonNames::with_parameters(None, parameters))?;
        let typed = &reading.divisors.typed;
        let all = reading.formulas.iter().chain(typed.iter().map(|(_, divisor)| divisor));
        let variables = Expr::variables(all.clone());
        ensure!(
            reading.formulas.len() == 1 && !variables.iter().any(|variable| variable.is_of_point()),
            "expected a formula of numbers and parameters, not `{}`",
            excerpt(text)
        );
        let field = Expr::common_field(Field::rationals(), all)?;
        check_divisors(text, typed, &mut Functions::of_variables(field, &variables)?)?;
        Ok(reading.formulas.remove(0))
    }

    pub(crate) fn contains(&self, value: &Number) -> bool {
        self.range().contains(value)
    }

    pub(crate) fn fixed_at(&self, value: &Number) -> Self {
        Self { low: Some(value.clone()), high: Some(value.clone()), ..self.clone() }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.low.is_some() && self.low == self.high
    }

    pub(crate) fn range(&self) -> Range {
        Range::closed([self.low.clone(), self.high.clone()])
    }
}

/// One attempt at values of the parameters that have some property. Later attempts reach further.
pub(crate) struct Trial {
    attempt: usize,
    next: Box<dyn FnMut(usize) -> usize>,
}

impl Trial {
    /// So many are made before a search gives up.
    const COUNT: usize = 300;
    /// After so many plain ones, so many are relaxed, each by so many steps.
    const PLAIN: usize = 8;
    const RELAXED: usize = 8;
    const STEPS: usize = 300;

    /// The first result that is no error, or else the first error.
    pub(crate) fn search<T>(
        parameters: &[Parameter],
        mut job: impl FnMut(Self) -> Result<T>,
    ) -> Result<T> {
        let mut run =
            |attempt: usize| job(Self { attempt, next: Box::new(scattered(attempt as u64 + 1)) });
        match run(0) {
            Err(Error::Invalid(first)) if !parameters.is_empty() => {
                let mut others = (1..Self::COUNT).map(run);
                others.find(|result| !matches!(result, Err(Error::Invalid(_) | Error::Undefined(_)))).unwrap_or_else(|| {
                    Err(invalid!("{first}, at the values that were tried; a range in ‹param› says where to look"))
                })
            }
            result => result,
        }
    }

    /// A value with no pattern, between the bounds that there are.
    pub(crate) fn between(&mut self, low: Option<Number>, high: Option<Number>) -> Number {
        let (share, reach) = (Number::ratio(1 + (self.next)(96), 97), self.attempt % 8);
        match (low, high) {
            (Some(low), Some(high)) => low.plus(&high.minus(&low).times(&share)),
            (Some(low), None) => low.plus(&share.scaled(1 + reach, 1)),
            (None, Some(high)) => high.minus(&share.scaled(1 + reach, 1)),
            (None, None) => share.scaled(1 + reach, 1).minus(&Number::from(reach / 2)),
        }
    }

    /// Some attempts move a place towards one in the ranges at which these formulas are positive, by
    /// the relaxation of Agmon and of Motzkin and Schoenberg. Whether it arrives is for the caller to check.
    pub(crate) fn settle(
        &self,
        place: &mut [Number],
        parameters: &[Parameter],
        positive: &[Expr],
    ) -> Result<()> {
        let Some(round) =
            self.attempt.checked_sub(Self::PLAIN).filter(|&round| round < Self::RELAXED)
        else {
            return Ok(());
        };
        let variable = |k| Expr::variable(Variable::Parameter(k));
        let ranges = parameters.iter().enumerate().flat_map(|(k, own)| {
            own.low
                .iter()
                .map(move |low| variable(k) - low)
                .chain(own.high.iter().map(move |high| -variable(k) + high))
        });
        let all = positive.iter().cloned().chain(ranges).collect_vec();
        let slopes = (0..parameters.len())
            .map(|k| Expr::derivatives(&all, Variable::Parameter(k)))
            .collect_vec();
        let (field, grid) = (Expr::common_field(Field::rationals(), &all)?, Integer::ONE.shl(40));
        for _ in 0..Self::STEPS {
            let mut at = Functions::at(field, place)?;
            let Ok(values) =
                all.iter().map(|formula| at.number(formula)).collect::<Result<Vec<_>>>()
            else {
                break;
            };
            let Some(unmet) = values.iter().position(|value| !value.is_positive()) else { break };
            let slope: Vec<_> =
                slopes.iter().map(|slopes| at.number(&slopes[unmet])).try_collect()?;
            let length = Number::total(&slope.iter().map(|x| x.times(x)).collect_vec());
            let Ok(step) = Number::ratio(1, 7 << (2 * round)).minus(&values[unmet]).over(&length)
            else {
                break;
            };
            for (x, slope) in place[2..].iter_mut().zip(slope) {
                *x = Number::ratio(
                    x.plus(&step.times(&slope)).scaled(grid.clone(), 1).round(),
                    grid.clone(),
                );
            }
        }
        Ok(())
    }

    /// Zeros for u and v, and then a value in the range of each parameter.
    pub(crate) fn place(&mut self, parameters: &[Parameter]) -> Vec<Number> {
        let values = parameters.iter().map(|own| self.between(own.low.clone(), own.high.clone()));
        [Number::zero(), Number::zero()].into_iter().chain(values).collect()
    }
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let usage = || invalid!("`{}` is not a parameter such as a, e=0..1 or r[]", excerpt(text));
        let (head, range) = text.split_once('=').unwrap_or((text, ".."));
        let name = head.trim().strip_suffix("[]").unwrap_or(head.trim());
        let is_per_vertex = name != head.trim();
        let (low, high) = range.split_once("..").filter(|_| is_name(name)).ok_or_else(usage)?;
        let form = if is_per_vertex { Form::Indexed } else { Form::Plain };
        let is_taken = Vocabulary::of_polygon(&[], &[]).meaning(name, form) != Meaning::Unknown
            || !is_per_vertex && ["θ", "let"].contains(&name);
        ensure!(!is_taken, "`{name}` has a meaning already; choose another name");
        let end = |end: &str| (!end.trim().is_empty()).then(|| end.trim().parse()).transpose();
        let parsed = Self { name: name.into(), is_per_vertex, low: end(low)?, high: end(high)? };
        ensure!(
            parsed.low.iter().chain(&parsed.high).all(Number::is_rational),
            "the ends of `{name}` must be rational"
        );
        let has_values = parsed.low.iter().all(|low| parsed.contains(low));
        ensure!(has_values, "the range of `{name}` is empty");
        Ok(parsed)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, if self.is_per_vertex { "[]" } else { "" })?;
        match (&self.low, &self.high) {
            (None, None) => Ok(()),
            (low, high) => write!(f, "={}..{}", low.iter().format(""), high.iter().format("")),
        }
    }
}
