//! A blossom's value, or its symbolic form.

use std::fmt;

use clap::Args;
use itertools::Itertools;

use super::net::{Map, has_formula, point};
use super::{Numbers, blossom_arguments, explain_theta};
use crate::basis::{Net, Validity, Value};
use crate::error::ensure;
use crate::format::text::tuple;
use crate::{Bezier, Field, Number, Polynomial, Result};

#[derive(Args, Default)]
pub struct BlossomRequest {
    /// One argument of the blossom: its coordinates, or all its barycentric coordinates. Give as many as the degree, or none for the symbolic form
    #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Which piece of a B-spline, from 0 [default: the one that holds the mean of the arguments]
    #[arg(long, value_name = "K")]
    pub piece: Option<usize>,
}

pub struct Blossom {
    pub field: Field,
    pub is_homogeneous: bool,
    /// The names of the arguments, if none were given.
    pub arguments: Vec<String>,
    /// The symbolic form of a Bézier map of numbers, which has no `value`.
    pub form: Option<Polynomial>,
    pub value: Vec<Value>,
    pub validity: Validity,
}

/// The arguments without the first of their barycentric coordinates.
fn without_first(net: &Bezier, points: &[String]) -> Result<Vec<Vec<Number>>> {
    let mut dimensions =
        net.shape().iter().flat_map(|simplex| vec![simplex.dimension; simplex.degree]);
    let argument = |text: &String| {
        let Numbers(point) = text.parse()?;
        if dimensions.next().is_none_or(|dimension| point.len() != dimension + 1) {
            return Ok(point);
        }
        let sum = point.iter().try_fold(Number::zero(), |sum, x| sum.add(x))?;
        ensure!(
            sum == Number::one(),
            "the barycentric coordinates {} sum to {sum}, not 1",
            tuple(&point, Number::to_string)
        );
        Ok(point[1..].to_vec())
    };
    points.iter().map(argument).collect()
}

impl BlossomRequest {
    /// The arguments' names start with those of the `variables`.
    pub fn run(&self, map: &Map, variables: Vec<String>) -> Result<Blossom> {
        let arguments =
            if self.at.is_empty() { blossom_arguments(map.shape(), variables) } else { Vec::new() };
        let net = match map {
            Map::Net(net) => return self.of_net(net, arguments),
            Map::Bezier(net) if has_formula(&self.at) => {
                return self.of_net(&net.into(), arguments);
            }
            Map::Bezier(net) => net,
        };
        ensure!(self.piece.is_none(), "‹piece› is for B-splines");
        let form = self.at.is_empty().then(|| net.blossom_form()).transpose()?;
        let value =
            if form.is_some() { Vec::new() } else { net.blossom(&without_first(net, &self.at)?)? };
        let (value, validity) = (value.into_iter().map(Value::from).collect(), Validity::default());
        Ok(Blossom {
            field: net.field(),
            is_homogeneous: net.is_rational(),
            arguments,
            form,
            value,
            validity,
        })
    }

    fn of_net(&self, net: &Net, mut arguments: Vec<String>) -> Result<Blossom> {
        while arguments.iter().any(|name| net.validity().parameters.contains(name)) {
            arguments.iter_mut().for_each(|name| name.push('_'));
        }
        let open = net.with_parameters(
            &arguments.iter().map(|name| name.parse()).collect::<Result<Vec<_>>>()?,
        )?;
        let dimensions =
            net.shape().iter().flat_map(|simplex| vec![simplex.dimension; simplex.degree]);
        let terms = dimensions
            .clone()
            .fold(1_usize, |terms, dimension| terms.saturating_mul(dimension + 1));
        crate::limits::check(
            "the number of terms of a symbolic blossom",
            if self.at.is_empty() { terms } else { 0 },
            crate::limits::TERMS,
        )?;
        let mut names = arguments.iter();
        let symbolic =
            dimensions.map(|dimension| names.by_ref().take(dimension).join(",")).collect_vec();
        let points: Vec<_> = if self.at.is_empty() { &symbolic } else { &self.at }
            .iter()
            .map(|text| point(text, &open))
            .try_collect()?;
        let (value, validity) = open.blossom(&points, self.piece)?;
        let field = Value::common_field(value.iter().chain(validity.values()))?;
        let value = value.iter().map(|value| value.lifted(field)).collect();
        Ok(Blossom {
            field,
            is_homogeneous: net.is_rational(),
            arguments,
            form: None,
            value,
            validity,
        })
    }
}

impl Blossom {
    /// The value or the form alone.
    pub fn formula(&self) -> String {
        self.form.as_ref().map_or_else(
            || tuple(&self.value, Value::to_string),
            |form| form.to_string_with(&self.arguments),
        )
    }
}

impl fmt::Display for Blossom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let weight =
            self.is_homogeneous.then(|| "in homogeneous coordinates, the weight last".into());
        let clauses = Some(self.validity.clauses(self.field))
            .filter(|clauses| !clauses.is_empty())
            .map(|clauses| format!("where {clauses}"));
        f.write_str(&explain_theta(
            [self.formula()].into_iter().chain(weight).chain(clauses).join("\n"),
            self.field,
        ))
    }
}
