//! The names that a polygon gives to typed formulas.

use std::cell::OnceCell;
use std::fmt::Display;

use super::{Coordinates, Cyclic};
use crate::error::invalid;
use crate::expr::Expr;
use crate::expr::language::{Names, Value};
use crate::expr::syntax::Form;
use crate::{Error, Result};

/// The names that take the index of a vertex or a side.
pub(crate) const INDEXED: [&str; 8] = ["x", "y", "L", "l", "lambda", "s", "h", "λ"];

/// `u` and `v`, and with coordinates everything of their polygon.
pub(crate) struct PolygonNames<'a> {
    coordinates: Option<&'a Coordinates>,
    /// Each h_i as one node, however often it is named.
    distances: OnceCell<Cyclic<Expr>>,
}

impl<'a> PolygonNames<'a> {
    pub(crate) fn new(coordinates: Option<&'a Coordinates>) -> Self {
        Self { coordinates, distances: OnceCell::new() }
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
        &["u", "v"]
    }

    fn value(&self, name: &str, indices: &[Value]) -> Result<Value> {
        let index = match indices {
            [] if name == "n" => {
                return Ok((self.coordinates("`n`")?.polygon.sides() as i64).into());
            }
            [index] if INDEXED.contains(&name) => index.integer(),
            _ => None,
        };
        let index = index.ok_or_else(|| Self::refusal(name, indices.len(), []))?;
        let coordinates = self.coordinates(format_args!("`{name}`"))?;
        let i = index.rem_euclid(coordinates.polygon.sides() as i64) as isize;
        let distances =
            || coordinates.indices().map(|i| coordinates.distance_parameter(i)).collect();
        Ok(Value::Formula(match name {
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
        if form == Form::Plain { name == "n" } else { INDEXED.contains(&name) }
    }

    fn sides(&self) -> Result<usize> {
        Ok(self.coordinates("a sum or product over all sides")?.polygon.sides())
    }
}
