//! `blossom` and `compose`, and the files and typed polynomials that they take.

use std::path::Path;

use clap::{Args, ValueEnum};
use itertools::Itertools;
use serde_json::{Value, json};

use super::output::OutputArgs;
use super::status::Status;
use super::terminal::{STDERR, Terminal, field_json, point_json, tuple};
use crate::error::{ensure, invalid};
use crate::format::{Document, Format};
use crate::request::{Numbers, blossom_arguments, explain_theta, read_document};
use crate::{Bezier, Number, Polynomial, Result, Simplex};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Basis {
    /// One simplex, with a dimension for each variable
    Simplex,
    /// One interval for each variable
    Tensor,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Typed polynomials")]
pub struct TypedArgs {
    /// The variables in order [default: u,v,w or x,y,z up to the last one used, or the one letter used]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    vars: Vec<String>,
    /// The Bernstein basis [default: simplex]
    #[arg(long)]
    basis: Option<Basis>,
    /// Its degree, or one for each variable of a tensor basis [default: the least]
    #[arg(long, value_delimiter = ',', value_name = "D")]
    degree: Vec<usize>,
}

/// Whether an argument names a file and is not a typed polynomial.
pub fn is_file(argument: &str) -> bool {
    Format::of_path(Path::new(argument)).is_ok()
        || Path::new(argument).is_file() && argument.len() > 1
}

/// The variables that a typed polynomial uses.
fn variables(text: &str) -> Result<Vec<String>> {
    let used = Polynomial::variables_in(text)?;
    let used = used.iter().map(String::as_str).collect_vec();
    let family = [["u", "v", "w"], ["x", "y", "z"]]
        .into_iter()
        .find(|family| used.iter().all(|word| family.contains(word)));
    let names = family.map_or(used.clone(), |family| {
        family[..=family.iter().rposition(|name| used.contains(name)).unwrap_or(0)].to_vec()
    });
    Ok(names.into_iter().map(String::from).collect())
}

impl TypedArgs {
    pub fn refuse_for_file(&self) -> Result<()> {
        ensure!(
            self.vars.is_empty() && self.basis.is_none() && self.degree.is_empty(),
            "--vars, --basis and --degree are for typed polynomials; a file has its own"
        );
        Ok(())
    }

    /// The Bézier map of a file or of a typed polynomial, and the latter's variables.
    pub fn bezier(&self, argument: &str, patch: Option<usize>) -> Result<(Bezier, Vec<String>)> {
        if is_file(argument) {
            self.refuse_for_file()?;
            let net = match read_document(argument, STDERR)? {
                Document::Bezier(net) => net,
                other => other
                    .patch(patch, None)
                    .and_then(|patch| patch.to_bezier())
                    .map_err(|error| error.in_file(argument.as_ref()))?,
            };
            return Ok((net, Vec::new()));
        }
        STDERR.notes(Polynomial::warnings(argument, &self.vars)?);
        let names = if self.vars.is_empty() { variables(argument)? } else { self.vars.clone() };
        let polynomial =
            Polynomial::parse(argument, &names.iter().map(String::as_str).collect_vec())?;
        let shape = match (self.basis, &self.degree[..]) {
            (Some(Basis::Tensor), []) => Simplex::intervals(&polynomial.degrees()),
            (Some(Basis::Tensor), &[degree]) => Simplex::intervals(&vec![degree; names.len()]),
            (Some(Basis::Tensor), degrees) if degrees.len() == names.len() => {
                Simplex::intervals(degrees)
            }
            (_, []) => vec![Simplex { dimension: names.len(), degree: polynomial.degree() }],
            (_, &[degree]) => vec![Simplex { dimension: names.len(), degree }],
            _ => {
                let names = names.join(", ");
                return Err(invalid!(
                    "give one degree, or with --basis tensor one for each of {names}"
                ));
            }
        };
        Ok((Bezier::from_power(&polynomial, &shape)?, names))
    }
}

#[derive(Args)]
pub struct Blossom {
    /// A .sp or .json file, or a polynomial such as "u^2*v - 1/3"
    #[arg(allow_hyphen_values = true)]
    map: String,
    /// One argument of the blossom: its parameters, or all its barycentric coordinates. Give as many as the degree, or none for the symbolic form
    #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
    at: Vec<Numbers>,
    /// Which patch of a file that has several, from 0
    #[arg(long, value_name = "K")]
    patch: Option<usize>,
    #[command(flatten)]
    typed: TypedArgs,
}

impl Blossom {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let (net, names) = self.typed.bezier(&self.map, self.patch)?;
        let (field, rational) = (net.field(), net.is_rational());
        let remark = if rational { "\nin homogeneous coordinates, the weight last" } else { "" };
        let mut json = json!({"field": field_json(field), "homogeneous": rational});
        if self.at.is_empty() {
            let (form, arguments) = (net.blossom_form()?, blossom_arguments(&net, names));
            let text = form.to_string_with(&arguments);
            let term = |(exponents, point): (&[u32], Vec<Number>)| {
                Ok(json!({"exponents": exponents, "coefficient": point_json(&point, field)?}))
            };
            terminal.show(explain_theta(text.clone() + remark, field), || {
                json["variables"] = json!(arguments);
                json["form"] = json!(text);
                json["terms"] = form.terms().map(term).collect::<Result<Value>>()?;
                Ok(json)
            })?;
        } else {
            let value = net.blossom(&self.arguments(&net)?)?;
            terminal.show(explain_theta(tuple(&value) + remark, field), || {
                json["value"] = point_json(&value, field)?;
                Ok(json)
            })?;
        }
        Ok(Status::Done)
    }

    /// The arguments as parameters, which are the barycentric coordinates without the first.
    fn arguments(&self, net: &Bezier) -> Result<Vec<Vec<Number>>> {
        let mut dimensions =
            net.shape().iter().flat_map(|simplex| vec![simplex.dimension; simplex.degree]);
        let parameters = |Numbers(point): &Numbers| {
            if dimensions.next().is_none_or(|dimension| point.len() != dimension + 1) {
                return Ok(point.clone());
            }
            let sum = point.iter().try_fold(Number::zero(), |sum, x| sum.add(x))?;
            ensure!(
                sum == Number::one(),
                "the barycentric coordinates {} sum to {sum}, not 1",
                tuple(point)
            );
            Ok(point[1..].to_vec())
        };
        self.at.iter().map(parameters).collect()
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
    typed: TypedArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Compose {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let output = self.output.open(terminal, &[self.outer.as_ref(), self.inner.as_ref()])?;
        let outer_typed = TypedArgs { vars: self.outer_vars, ..TypedArgs::default() };
        let (outer, _) = outer_typed.bezier(&self.outer, None)?;
        let (inner, names) = self.typed.bezier(&self.inner, None)?;
        let field = outer.field().common(inner.field())?;
        let composed = outer.embed(field)?.compose(&inner.embed(field)?)?;
        output.in_variables(names).write(terminal, &Document::Bezier(composed))
    }
}
