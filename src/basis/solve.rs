//! Writing some functions in others, with coefficients that may depend on the parameters.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::ring::Ring;
use super::{Direction, Value};
use crate::expr::Expr;
use crate::number::Number;
use crate::poly::{Polynomial, Span};
use crate::{Error, Result, parallel};

/// So many values of the parameters are tried for the choice of pivots.
const ATTEMPTS: usize = 10;

pub(super) struct Solution {
    /// The targets that are independent of the earlier ones, for almost all values of the parameters.
    pub pivots: Vec<usize>,
    /// For each source in their span, its multiple of each target.
    pub columns: Vec<Option<Vec<Value>>>,
    /// Each other target, with its multiples of the pivots.
    pub relations: Vec<(usize, Direction)>,
}

impl Ring<'_> {
    /// Each list has the same functions on another piece: first so many `targets`, then the sources.
    pub(super) fn solve(&mut self, pieces: &[&[Expr]], targets: usize) -> Result<Solution> {
        let sparse = pieces.iter().map(|piece| piece.iter().cloned().enumerate().collect());
        self.solve_sparse(&sparse.collect_vec(), targets, pieces[0].len())
    }

    /// [`Self::solve`] for pieces that may leave out those of so many `functions` that are zero.
    pub(super) fn solve_sparse(
        &mut self,
        pieces: &[BTreeMap<usize, Expr>],
        targets: usize,
        functions: usize,
    ) -> Result<Solution> {
        // One more variable keeps the pieces apart.
        let (count, mut stacked) = (self.variables.len() + 1, vec![Vec::new(); functions]);
        for (number, piece) in (0..).zip(pieces) {
            let numerators = self.cleared(&piece.values().cloned().collect_vec())?;
            for (&k, numerator) in piece.keys().zip(&numerators[1..]) {
                stacked[k].push(
                    numerator.renamed(count, |monomial| Some([monomial, &[number]].concat())),
                );
            }
        }
        let joined = |parts: Vec<Polynomial>| {
            parts
                .into_iter()
                .tree_reduce(|a, b| a.plus(&b))
                .unwrap_or_else(|| Polynomial::zero(count, 1))
        };
        let stacked = stacked.into_iter().map(joined).collect_vec();
        if !stacked[..targets].iter().any(|polynomial| self.has_parameters(polynomial)) {
            return self.in_numbers(&stacked, targets);
        }
        let solution = (0..ATTEMPTS)
            .find_map(|attempt| self.in_functions(pieces, &stacked, targets, attempt).transpose());
        solution.unwrap_or_else(|| {
            Err(Error::Limit("no values of the parameters were found that give the rank".into()))
        })
    }

    /// If the targets have no parameters, each power of those in a source is written on its own.
    fn in_numbers(&self, stacked: &[Polynomial], targets: usize) -> Result<Solution> {
        let parts = |source: &Polynomial| match self.has_parameters(source) {
            true => self.split(source, true),
            false => [(vec![0; source.variables()], source.clone())].into(),
        };
        let sources = parallel::map(&stacked[targets..], parts);
        let all = stacked[..targets].iter().chain(sources.iter().flat_map(BTreeMap::values));
        let Span { pivots, multiples, .. } = Span::new(&all.cloned().collect_vec(), targets)?;
        let mut multiples = multiples.into_iter();
        let relation = |(k, multiples): (usize, Option<Vec<Number>>)| {
            let terms = pivots.iter().zip(multiples?).filter(|(_, x)| !x.is_zero());
            Some((k, terms.map(|(&pivot, x)| (pivot, x.into())).collect()))
        };
        let relations = multiples.by_ref().take(targets).enumerate().filter_map(relation).collect();
        let grouped =
            sources.iter().map(|parts| (parts, multiples.by_ref().take(parts.len()).collect_vec()));
        let (one, names) = (Polynomial::scalar(&Number::one()), &self.names);
        let column = |(parts, multiples): (&BTreeMap<Vec<u32>, _>, Vec<Option<Vec<Number>>>)| {
            let Some(multiples) = multiples.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            let mut column = vec![Value::from(Number::zero()); targets];
            for (k, &pivot) in pivots.iter().enumerate() {
                let terms = parts
                    .keys()
                    .zip(&multiples)
                    .map(|(key, all)| (self.exponents(key), vec![all[k].clone()]));
                column[pivot] = match names.len() {
                    0 => multiples[0][k].clone().into(),
                    count => Value::new([&Polynomial::new(count, 1, terms)?, &one], names, &[])?,
                };
            }
            Ok(Some(column))
        };
        Ok(Solution {
            columns: parallel::try_map(grouped.collect_vec(), column)?,
            pivots,
            relations,
        })
    }

    /// Elimination among the rational functions of the parameters, on the monomials that one value
    /// of them suggests. Every result is then expanded. None if that value lowers the rank.
    fn in_functions(
        &mut self,
        pieces: &[BTreeMap<usize, Expr>],
        stacked: &[Polynomial],
        targets: usize,
        attempt: usize,
    ) -> Result<Option<Solution>> {
        let count = stacked[0].variables();
        let values = (0..count).zip(Number::patternless().skip(attempt * count)).map(
            |(k, value)| match self.is_parameter(k) {
                true => Polynomial::scalar(&value).widened(count),
                false => Polynomial::variable(count, k),
            },
        );
        let values = values.collect_vec();
        let examples =
            stacked[..targets].iter().map(|target| target.composed(&values)).collect_vec();
        let Span { pivots, monomials, .. } = Span::new(&examples, targets)?;
        let others = (0..stacked.len()).filter(|k| !pivots.contains(k)).collect_vec();
        let columns: Vec<_> =
            pivots.iter().chain(&others).map(|&k| self.split(&stacked[k], false)).collect();
        let row = |monomial| {
            columns
                .iter()
                .map(|parts| parts.get(monomial).map(|part| self.formula(part)))
                .collect_vec()
        };
        let mut rows = monomials.iter().map(row).collect_vec();
        self.diagonalise(&mut rows)?;
        let (mut columns, mut relations) = (Vec::new(), Vec::new());
        for (position, &k) in (pivots.len()..).zip(&others) {
            let multiples = pivots
                .iter()
                .zip(&rows)
                .filter_map(|(&pivot, row)| Some((pivot, row[position].as_ref()?)));
            let mut is_spanned = true;
            for functions in pieces {
                let terms = multiples
                    .clone()
                    .filter_map(|(pivot, multiple)| Some(multiple * functions.get(&pivot)?));
                let difference: Expr = terms.chain(functions.get(&k).map(|own| -own)).sum();
                is_spanned = is_spanned && self.functions.evaluate(&difference)?.is_zero();
            }
            // A target may depend only on the pivots before it.
            if k < targets && (!is_spanned || multiples.clone().any(|(pivot, _)| pivot > k)) {
                return Ok(None);
            }
            let mut values = Vec::new();
            for (pivot, multiple) in multiples.filter(|_| is_spanned) {
                let function = self.functions.evaluate(multiple)?;
                values.push((pivot, self.value(&function)?));
            }
            if k < targets {
                relations.push((k, values));
                continue;
            }
            let mut column = vec![Value::from(Number::zero()); targets];
            values.into_iter().for_each(|(pivot, value)| column[pivot] = value);
            columns.push(is_spanned.then_some(column));
        }
        Ok(Some(Solution { pivots, columns, relations }))
    }

    /// Gauss and Jordan's elimination on a matrix with no zero leading minor. A zero is left out.
    fn diagonalise(&mut self, rows: &mut [Vec<Option<Expr>>]) -> Result<()> {
        for k in 0..rows.len() {
            let inverse = rows[k][k].as_ref().ok_or_else(Error::division_by_zero)?.pow(-1);
            let pivot = rows[k].iter().map(|entry| Some(entry.as_ref()? * &inverse)).collect_vec();
            for row in rows.iter_mut().enumerate().filter(|(i, _)| *i != k).map(|(_, row)| row) {
                let Some(multiple) = row[k].take() else { continue };
                for (entry, part) in row.iter_mut().zip(&pivot).skip(k + 1) {
                    let Some(part) = part else { continue };
                    let difference: Expr =
                        entry.take().into_iter().chain([-(part * &multiple)]).sum();
                    *entry =
                        (!self.functions.evaluate(&difference)?.is_zero()).then_some(difference);
                }
            }
            rows[k] = pivot;
        }
        Ok(())
    }
}
