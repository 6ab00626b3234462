//! Real parameters of a statement, beside the point (u, v).

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{ensure, excerpt, invalid};
use crate::expr::syntax::{Form, Meaning, Vocabulary, is_name};
use crate::number::Number;
use crate::poly::Polynomial;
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

    pub(crate) fn contains(&self, value: &Number) -> bool {
        self.low.iter().all(|low| low.compare(value).is_le())
            && self.high.iter().all(|high| high.compare(value).is_ge())
    }

    pub(crate) fn fixed_at(&self, value: &Number) -> Self {
        Self { low: Some(value.clone()), high: Some(value.clone()), ..self.clone() }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.low.is_some() && self.low == self.high
    }

    /// Numerators and denominators in one variable, whose images of the unit interval make up
    /// the range. A half-line's denominator is 1 - t.
    pub(crate) fn charts(&self) -> Vec<[Polynomial; 2]> {
        let (zero, one) = (Number::zero(), Number::one());
        let ray = |start: &Number, sense: i32| {
            [Polynomial::segment(start, &sense.into()), Polynomial::segment(&one, &zero)]
        };
        match (&self.low, &self.high) {
            (Some(low), Some(high)) => {
                vec![[Polynomial::segment(low, high), Polynomial::segment(&one, &one)]]
            }
            (Some(low), None) => vec![ray(low, 1)],
            (None, Some(high)) => vec![ray(high, -1)],
            (None, None) => vec![ray(&zero, 1), ray(&zero, -1)],
        }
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
