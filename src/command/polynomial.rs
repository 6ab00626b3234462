//! `blossom` and `compose`.

use clap::Args;
use serde_json::{Value, json};

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal, field_json, number_json, point_json};
use crate::request::{self, BlossomRequest, NetOptions, NetSource};
use crate::{Number, Result, basis};

#[derive(Args)]
pub struct Blossom {
    /// A .sp or .json file, or a polynomial such as "u^2*v - 1/3"
    #[arg(allow_hyphen_values = true)]
    map: String,
    #[command(flatten)]
    request: BlossomRequest,
    /// Which patch of a file that has several, from 0
    #[arg(long, value_name = "K")]
    patch: Option<usize>,
    #[command(flatten)]
    typed: NetOptions,
}

impl Blossom {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let (map, names) = self.typed.map(NetSource::of(&self.map, STDERR)?, self.patch, STDERR)?;
        let blossom = self.request.run(&map, names)?;
        terminal.show(&blossom, || self.json(&blossom)).map(|()| Status::Done)
    }

    fn json(&self, blossom: &request::Blossom) -> Result<Value> {
        let (field, validity) = (blossom.field, &blossom.validity);
        let entry = |value: &basis::Value| {
            value.number().map_or_else(
                || Ok(json!(value.lifted(field).to_formula())),
                |x| number_json(x, field),
            )
        };
        let entries =
            |values: &Vec<basis::Value>| values.iter().map(entry).collect::<Result<Value>>();
        let mut json = json!({"field": field_json(field), "homogeneous": blossom.is_homogeneous});
        if self.request.at.is_empty() {
            json["variables"] = json!(blossom.arguments);
            json["form"] = json!(blossom.formula());
        }
        if let Some(form) = &blossom.form {
            let term = |(exponents, point): (&[u32], Vec<Number>)| {
                Ok(json!({"exponents": exponents, "coefficient": point_json(&point, field)?}))
            };
            json["terms"] = form.terms().map(term).collect::<Result<Value>>()?;
            return Ok(json);
        }
        json["value"] = entries(&blossom.value)?;
        let parameters: Vec<_> =
            validity.parameters.iter().filter(|name| !blossom.arguments.contains(name)).collect();
        if !parameters.is_empty() {
            json["parameters"] = json!(parameters);
            json["conditions"] = entries(&validity.conditions)?;
            json["order"] = validity.order.iter().map(entries).collect::<Result<_>>()?;
        }
        Ok(json)
    }
}

#[derive(Args)]
pub struct Compose {
    /// The outer map: a .sp or .json file, or a polynomial
    #[arg(allow_hyphen_values = true)]
    outer: String,
    /// The inner map, whose values are the outer one's parameters, such as "(t, 1 - t^2)"
    #[arg(allow_hyphen_values = true)]
    inner: String,
    /// A typed outer map's variables in order; the options below are the inner map's
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    outer_vars: Vec<String>,
    #[command(flatten)]
    typed: NetOptions,
    #[command(flatten)]
    output: OutputArgs,
}

impl Compose {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &[self.outer.as_ref(), self.inner.as_ref()])?;
        let parameters = self.typed.parameters.clone();
        let outer_typed = NetOptions { vars: self.outer_vars, parameters, ..NetOptions::default() };
        let (outer, _) = outer_typed.map(NetSource::of(&self.outer, STDERR)?, None, STDERR)?;
        let (inner, names) = self.typed.map(NetSource::of(&self.inner, STDERR)?, None, STDERR)?;
        output.in_variables(names).write(terminal, &outer.compose(inner)?)
    }
}
