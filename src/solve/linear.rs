//! Identities that are affine in the unknowns. They are taken apart on the formula's graph, so
//! that thousands of unknowns need no polynomial in as many variables.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::basis::Flat;
use crate::expr::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::Number;

/// The factor of each unknown that occurs, and last the part that has none.
pub(super) type Row = BTreeMap<usize, Expr>;

/// Rows in so many unknowns.
pub(super) struct Rows {
    unknowns: usize,
    memo: Memo<Row>,
}

struct Parting(usize);

impl Parting {
    fn is_known(&self, row: &Row) -> bool {
        row.keys().all(|&k| k == self.0)
    }
}

/// A node without unknowns is its own value, which `visited` puts in.
impl Arithmetic for Parting {
    type Value = Row;
    /// It is not affine as it is written.
    type Error = ();

    fn constant(&mut self, _: &Number) -> Found<Self> {
        Ok(Row::new())
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        Ok(if let Variable::Unknown(k) = variable { [(k, 1.into())].into() } else { Row::new() })
    }

    fn sum(&mut self, terms: Vec<Row>) -> Found<Self> {
        let groups = terms.into_iter().flatten().into_group_map();
        Ok(groups
            .into_iter()
            .map(|(k, mut parts)| {
                (k, if parts.len() == 1 { parts.remove(0) } else { parts.into_iter().sum() })
            })
            .collect())
    }

    fn product(&mut self, factors: Vec<Row>) -> Found<Self> {
        let (known, open): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|row| self.is_known(row));
        let Some(row) = open.into_iter().at_most_one().map_err(drop)? else {
            return Ok(Row::new());
        };
        let factor: Expr = known.into_iter().flat_map(Row::into_values).product();
        Ok(row.into_iter().map(|(k, part)| (k, part * &factor)).collect())
    }

    fn power(&mut self, base: Row, exponent: i32) -> Found<Self> {
        if exponent == 1 || self.is_known(&base) { Ok(base) } else { Err(()) }
    }

    fn radical(&mut self, _: Radical, operand: Row) -> Found<Self> {
        self.is_known(&operand).then(Row::new).ok_or(())
    }

    fn visited(&mut self, node: &Expr, value: &mut Row) {
        if self.is_known(value) {
            *value = [(self.0, node.clone())].into();
        }
    }
}

impl Rows {
    pub(super) fn new(unknowns: usize) -> Self {
        Self { unknowns, memo: Memo::default() }
    }

    pub(super) fn of(&mut self, formula: &Expr) -> Option<Row> {
        formula.evaluate(&mut Parting(self.unknowns), &mut self.memo).ok()
    }
}

/// Each unknown as a formula in the free ones and the parameters.
pub(super) fn formulas(flat: &Flat, parameters: usize) -> Vec<Expr> {
    let parameters = (0..parameters).map(|k| Expr::variable(Variable::Parameter(k))).collect_vec();
    let mut terms = flat.point.iter().map(|value| vec![value.formula(&parameters)]).collect_vec();
    for (free, direction) in &flat.directions {
        let free = Expr::variable(Variable::Unknown(*free));
        direction.iter().for_each(|(k, value)| terms[*k].push(value.formula(&parameters) * &free));
    }
    terms.into_iter().map(|terms| terms.into_iter().sum()).collect()
}

/// Formulas with these values for the unknowns.
pub(super) fn substituted(formulas: &[Expr], values: &[Expr]) -> Vec<Expr> {
    Expr::replaced(formulas, |variable| match variable {
        Variable::Unknown(k) => values.get(k).cloned(),
        _ => None,
    })
}
