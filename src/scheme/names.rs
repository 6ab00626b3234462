//! The names that a scheme's net gives to typed formulas.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::rows::Rows;
use super::{Label, Scheme};
use crate::Result;
use crate::domain::{Coordinates, PolygonNames};
use crate::error::invalid;
use crate::expr::integral::Region;
use crate::expr::language::{Names, Value};
use crate::expr::syntax::{Given, Name, Vocabulary};
use crate::expr::{Combination, Expr};
use crate::number::Field;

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
        let polygon = PolygonNames::new(coordinates).with_net(Given::ControlPoint);
        Self { scheme, polygon, labels, positions, blends: None }
    }

    pub(crate) fn of_blends(
        scheme: &'a Scheme,
        polygon: PolygonNames<'a>,
        labels: &'a [Label],
        blends: &'a [Expr],
    ) -> Self {
        Self {
            polygon: polygon.with_net(Given::Blend),
            blends: Some(blends),
            ..Self::new(scheme, None, labels)
        }
    }

    pub(crate) fn family(&self, name: &str) -> Option<usize> {
        self.polygon.family(name)
    }

    /// A scheme file's `param`, if it has been set to a formula.
    pub(crate) fn option(&self, name: &str) -> Option<Expr> {
        self.polygon.coordinates?.option(name, 0)
    }

    /// In a net of rows the side is cyclic, and a shared point has a label from each of its sides.
    fn position(&self, indices: &[Value]) -> Result<usize> {
        let entries: Option<Vec<i64>> = match indices {
            [Value::Label(label)] => Some(label.iter().map(|&entry| entry.into()).collect()),
            _ => indices.iter().map(Value::integer).collect(),
        };
        let entries = entries.ok_or_else(|| invalid!("a label stands alone in the brackets"))?;
        let has_row_labels = self.scheme.family.definition().has_row_labels;
        let rows = Rows::of(self.scheme).filter(|_| has_row_labels && !self.labels.is_empty());
        let found = match (rows, &entries[..]) {
            (Some(net), &[side, j, k]) => {
                let fits =
                    (0..=net.degree as i64).contains(&j) && (0..net.rows as i64).contains(&k);
                let side = side.rem_euclid(net.sides as i64) as isize;
                fits.then(|| net.position(side, j as usize, k as usize))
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
                Some(Rows { degree, rows, .. }) => {
                    format!("it has [side, j, k] for j = 0..{degree} and k = 0..{}", rows - 1)
                }
                None => format!("its labels begin {}", self.labels.iter().take(4).join(" ")),
            };
            let (n, d) = (self.scheme.sides, self.scheme.degree);
            invalid!("the label {label} is outside the net for n = {n} and d = {d}; {known}")
        })
    }
}

impl Names for NetNames<'_> {
    fn vocabulary(&self) -> &Vocabulary<'_> {
        self.polygon.vocabulary()
    }

    fn value(&self, given: Given, name: &Name, indices: &[Value]) -> Result<Value> {
        Ok(match given {
            Given::Sides => (self.scheme.sides as i64).into(),
            Given::Degree => (self.scheme.degree as i64).into(),
            Given::Centre => Value::Label([].into()),
            Given::Blend if let Some(blends) = self.blends => {
                Value::Formula(blends[self.position(indices)?].clone())
            }
            Given::ControlPoint => Value::Points(Combination::Point(self.position(indices)?)),
            _ => self.polygon.value(given, name, indices)?,
        })
    }

    fn region(&self) -> Result<Region> {
        self.polygon.region()
    }

    fn field(&self) -> Field {
        self.polygon.field()
    }

    fn encloses(&self) -> bool {
        self.polygon.encloses()
    }

    fn sides(&self) -> Result<usize> {
        Ok(self.scheme.sides)
    }

    fn labels(&self) -> Result<Vec<Rc<[u32]>>> {
        Ok(self.labels.iter().map(|label| label.index().into()).collect())
    }
}
