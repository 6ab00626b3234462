//! The names that a polygon gives to typed formulas.

use std::cell::OnceCell;
use std::fmt::Display;

use super::{Coordinates, Cyclic, Parameter};
use crate::error::invalid;
use crate::expr::language::{Names, Value};
use crate::expr::syntax::Form;
use crate::expr::{Expr, Variable};
use crate::{Error, Result};

/// The names that take the index of a vertex or a side.
pub(crate) const INDEXED: [&str; 8] = ["x", "y", "L", "l", "lambda", "s", "h", "λ"];

/// `u`, `v` and any parameters, and with coordinates everything of their polygon.
pub(crate) struct PolygonNames<'a> {
    coordinates: Option<&'a Coordinates>,
    /// u, v and the plain parameters.
    variables: Vec<&'a str>,
    /// The parameters that each vertex has.
    indexed: Vec<&'a str>,
    /// Each h_i as one node, however often it is named.
    distances: OnceCell<Cyclic<Expr>>,
}

impl<'a> PolygonNames<'a> {
    pub(crate) fn new(coordinates: Option<&'a Coordinates>) -> Self {
        Self::with_parameters(coordinates, coordinates.map_or(&[], |own| &own.parameters))
    }

    pub(crate) fn with_parameters(
        coordinates: Option<&'a Coordinates>,
        parameters: &'a [Parameter],
    ) -> Self {
        let named = |is_per_vertex: bool| {
            let kind = parameters.iter().filter(move |own| own.is_per_vertex == is_per_vertex);
            kind.map(|own| own.name.as_str())
        };
        let variables = ["u", "v"].into_iter().chain(named(false)).collect();
        Self { coordinates, variables, indexed: named(true).collect(), distances: OnceCell::new() }
    }

    /// Which of the vertices' parameters a name is.
    pub(crate) fn indexed_parameter(&self, name: &str) -> Option<usize> {
        self.indexed.iter().position(|own| *own == name)
    }

    fn coordinates(&self, user: impl Display) -> Result<&Coordinates> {
        self.coordinates
            .ok_or_else(|| invalid!("{user} needs a polygon: give --sides or --polygon"))
    }

    /// The error for a name that is not known with so many indices; `others` are known too.
    pub(crate) fn refusal<'b>(
        name: &str,
        indices: usize,
        others: impl IntoIterator<Item = &'b str>,
    ) -> Error {
        match (indices, INDEXED.contains(&name)) {
            (0, true) => invalid!("`{name}` needs an index, as in {name}[0]"),
            (_, true) => invalid!("`{name}` takes one integer for an index"),
            (1.., _) if ["u", "v", "n"].contains(&name) => invalid!("`{name}` takes no index"),
            _ => Error::unknown(
                "name",
                name,
                ["u", "v", "n"].into_iter().chain(INDEXED[..7].iter().copied()).chain(others),
            ),
        }
    }
}

impl Names for PolygonNames<'_> {
    fn variables(&self) -> &[&str] {
        &self.variables
    }

    fn value(&self, name: &str, indices: &[Value]) -> Result<Value> {
        let index = match indices {
            [] if name == "n" => {
                return Ok((self.coordinates("`n`")?.polygon.sides() as i64).into());
            }
            [index] if self.knows(name, Form::Indexed) => index.integer(),
            _ if self.indexed.contains(&name) => {
                return Err(invalid!("`{name}` takes one index, as in {name}[0]"));
            }
            _ => None,
        };
        let index = index.ok_or_else(|| {
            let parameters = self.variables[2..].iter().chain(&self.indexed);
            Self::refusal(name, indices.len(), parameters.copied())
        })?;
        let coordinates = self.coordinates(format_args!("`{name}`"))?;
        let i = index.rem_euclid(coordinates.polygon.sides() as i64) as isize;
        let distances =
            || coordinates.indices().map(|i| coordinates.distance_parameter(i)).collect();
        Ok(Value::Formula(match name {
            _ if let Some(k) = self.indexed_parameter(name) => Expr::variable(Variable::nth(
                self.variables.len() + k * coordinates.polygon.sides() + i as usize,
            )),
            "x" | "y" if coordinates.variables.is_some() => {
                coordinates.vertex(i, usize::from(name == "y"))
            }
            "x" | "y" => {
                return Ok(coordinates.polygon.vertex(i)[usize::from(name == "y")].clone().into());
            }
            "L" => coordinates.side_function(i),
            "l" => coordinates.loop_derose(i),
            "s" => coordinates.side_parameter(i),
            "h" => self.distances.get_or_init(distances)[i].clone(),
            _ => coordinates.wachspress(i),
        }))
    }

    fn knows(&self, name: &str, form: Form) -> bool {
        if form == Form::Plain {
            name == "n"
        } else {
            INDEXED.contains(&name) || self.indexed.contains(&name)
        }
    }

    fn sides(&self) -> Result<usize> {
        Ok(self.coordinates("a sum or product over all sides")?.polygon.sides())
    }
}
