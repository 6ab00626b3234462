//! All solutions of linear identities.

use std::collections::BTreeMap;

use super::Value;
use super::ring::Ring;
use super::setting::Setting;
use super::solve::Solution;
use crate::Result;
use crate::domain::Parameter;
use crate::expr::Expr;
use crate::number::Number;

/// The entries of a vector that are not zero, with their positions.
pub(crate) type Direction = Vec<(usize, Value)>;

/// A point, and all combinations of some directions added to it.
#[derive(Clone)]
pub(crate) struct Flat {
    pub point: Vec<Value>,
    /// Each with its free unknown, which is 1 there and 0 in the point and in the other directions.
    pub directions: Vec<(usize, Direction)>,
}

impl Flat {
    /// The values of some unknowns, as rational functions of the parameters, for which each row is
    /// the zero function. A row has the factors of unknowns, and past those a term without any.
    pub(crate) fn of(
        rows: &[BTreeMap<usize, Expr>],
        unknowns: usize,
        parameters: &[Parameter],
    ) -> Result<Option<Self>> {
        let setting = Setting::of_parameters(parameters)?;
        let mut ring = Ring::new(&setting, rows.iter().flat_map(BTreeMap::values))?;
        let Solution { mut columns, relations, .. } =
            ring.solve_sparse(rows, unknowns, unknowns + 1)?;
        let negated = |value: &Value| value.times(&-Number::one());
        let direction = |(free, multiples): (usize, Direction)| {
            let others = multiples.iter().map(|(k, value)| (*k, negated(value)));
            (free, others.chain([(free, Number::one().into())]).collect())
        };
        let directions = relations.into_iter().map(direction).collect();
        Ok(columns
            .remove(0)
            .map(|column| Self { point: column.iter().map(negated).collect(), directions }))
    }
}
