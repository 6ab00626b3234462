//! The names that a scheme's net gives to typed formulas.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::definition::Net;
use super::{Label, Scheme};
use crate::Result;
use crate::domain::{Coordinates, PolygonNames};
use crate::error::invalid;
use crate::expr::language::{Names, Value};
use crate::expr::syntax::Form;
use crate::expr::{Combination, Expr};

/// A polygon's names, `d`, and either the points `P[…]` or their blending functions `blend[…]`.
pub(crate) struct NetNames<'a> {
    scheme: &'a Scheme,
    polygon: PolygonNames<'a>,
    labels: &'a [Label],
    positions: HashMap<&'a [u32], usize>,
    blends: Option<&'a [Expr]>,
}

impl<'a> NetNames<'a> {
    pub(crate) fn new(
        scheme: &'a Scheme,
        coordinates: Option<&'a Coordinates>,
        labels: &'a [Label],
    ) -> Self {
        let positions = labels.iter().map(Label::index).zip(0..).collect();
        Self { scheme, polygon: PolygonNames::new(coordinates), labels, positions, blends: None }
    }

    pub(crate) fn with_blends(self, blends: &'a [Expr]) -> Self {
        Self { blends: Some(blends), ..self }
    }

    fn own(&self) -> &'static str {
        if self.blends.is_some() { "blend" } else { "P" }
    }

    /// In a net of rows the side is cyclic, and a shared point has a label from each of its sides.
    fn position(&self, indices: &[Value]) -> Result<usize> {
        let entries: Option<Vec<i64>> = match indices {
            [Value::Label(label)] => Some(label.iter().map(|&entry| entry.into()).collect()),
            _ => indices.iter().map(Value::integer).collect(),
        };
        let entries = entries.ok_or_else(|| invalid!("a label stands alone in the brackets"))?;
        let rows = match self.scheme.net() {
            Net::Rows(net)
                if self.scheme.family.definition().has_row_labels && !self.labels.is_empty() =>
            {
                Some(net)
            }
            _ => None,
        };
        let found = match (rows, &entries[..]) {
            (Some(net), &[side, j, k]) => {
                let fits =
                    (0..=net.degree as i64).contains(&j) && (0..net.rows as i64).contains(&k);
                fits.then(|| {
                    net.position(side.rem_euclid(net.sides as i64) as isize, j as usize, k as usize)
                })
            }
            _ => {
                let index: Option<Vec<u32>> =
                    entries.iter().map(|&entry| entry.try_into().ok()).collect();
                index.and_then(|index| self.positions.get(&index[..]).copied())
            }
        };
        found.ok_or_else(|| {
            let label = if entries.is_empty() {
                "centre".into()
            } else {
                format!("[{}]", entries.iter().join(","))
            };
            let known = match rows {
                Some(net) => format!(
                    "it has [side, j, k] for j = 0..{} and k = 0..{}",
                    net.degree,
                    net.rows - 1
                ),
                None => format!("its labels begin {}", self.labels.iter().take(4).join(" ")),
            };
            invalid!(
                "the label {label} is outside the net for n = {} and d = {}; {known}",
                self.scheme.sides,
                self.scheme.degree
            )
        })
    }
}

impl Names for NetNames<'_> {
    fn variables(&self) -> &[&str] {
        self.polygon.variables()
    }

    fn value(&self, name: &str, indices: &[Value]) -> Result<Value> {
        match (name, indices) {
            ("n", []) => Ok((self.scheme.sides as i64).into()),
            ("d", []) => Ok((self.scheme.degree as i64).into()),
            ("centre" | "center", []) => Ok(Value::Label([].into())),
            (_, []) if name == self.own() => {
                Err(invalid!("`{name}` needs a label in square brackets"))
            }
            _ if name == self.own() => self.position(indices).map(|position| match self.blends {
                Some(blends) => Value::Formula(blends[position].clone()),
                None => Value::Points(Combination::Point(position)),
            }),
            _ if self.polygon.knows(name, Form::Indexed) => self.polygon.value(name, indices),
            _ => Err(PolygonNames::refusal(name, indices.len(), ["d", "centre", self.own()])),
        }
    }

    fn knows(&self, name: &str, form: Form) -> bool {
        self.polygon.knows(name, form)
            || if form == Form::Plain {
                ["d", "centre", "center"].contains(&name)
            } else {
                name == self.own()
            }
    }

    fn sides(&self) -> Result<usize> {
        Ok(self.scheme.sides)
    }

    fn labels(&self) -> Result<Vec<Rc<[u32]>>> {
        Ok(self.labels.iter().map(|label| label.index().into()).collect())
    }
}
