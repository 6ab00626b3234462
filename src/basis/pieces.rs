//! Two bases side by side, on each piece of their domain on which both are single formulas.

use itertools::Itertools;

use super::classical::bsplines;
use super::list::{Knot, List, Shape};
use super::setting::{Cell, Setting};
use crate::domain::scattered;
use crate::error::{ensure, invalid};
use crate::expr::{Expr, Variable};
use crate::number::Number;
use crate::{ErrorKind, Result};

/// So many values of the parameters are tried for knots in the order in which they are written.
const TRIES: usize = 300;

pub(super) struct Piece {
    /// For a curve, the ends in t.
    pub ends: [Expr; 2],
    /// The target's functions, and then the source's.
    pub functions: Vec<Expr>,
}

pub(super) struct Pieces {
    pub all: Vec<Piece>,
    /// Where the two are compared: the target's cell.
    pub cell: Cell,
    /// The number of the target's functions.
    pub targets: usize,
    /// A place whose parameters are in their ranges, and put the knots in order.
    pub example: Vec<Number>,
    /// The order of the knots, if that depends on the parameters.
    pub order: Option<String>,
}

fn knots(list: &List) -> &[Knot] {
    if let Shape::Spline { knots, .. } = &list.shape { knots } else { &[] }
}

/// A place with each parameter in its range. A knot that is a bare parameter goes between its neighbours.
fn example(setting: &Setting, lists: &[&[Knot]], attempt: usize) -> Vec<Number> {
    let (mut next, mut place) =
        (scattered(attempt as u64 + 1), vec![Number::zero(); setting.width()]);
    let mut share = || Number::ratio(1 + next(96), 97);
    let between = |low: Option<Number>, high: Option<Number>, share: Number| match (low, high) {
        (Some(low), Some(high)) => low.plus(&high.minus(&low).times(&share)),
        (Some(low), None) => low.plus(&share.scaled(1 + attempt % 8, 1)),
        (None, Some(high)) => high.minus(&share.scaled(1 + attempt % 8, 1)),
        (None, None) => share.scaled(1 + attempt % 8, 1).minus(&Number::from(attempt % 8 / 2)),
    };
    let parameters = &setting.parameters;
    for (k, parameter) in parameters.iter().enumerate() {
        place[2 + k] = between(parameter.low.clone(), parameter.high.clone(), share());
    }
    let bare = |knot: &Knot| parameters.iter().position(|parameter| parameter.name == knot.text);
    let mut is_placed = vec![false; parameters.len()];
    for knots in lists {
        for (position, k) in
            knots.iter().enumerate().filter_map(|(position, knot)| Some((position, bare(knot)?)))
        {
            let value = |knot: &Knot| {
                setting
                    .at(&knot.formula, &place)
                    .ok()
                    .filter(|_| bare(knot).is_none_or(|k| is_placed[k]))
            };
            let low = knots[..position]
                .iter()
                .rev()
                .find_map(value)
                .into_iter()
                .chain(parameters[k].low.clone());
            let high = knots[position..]
                .iter()
                .find_map(value)
                .into_iter()
                .chain(parameters[k].high.clone());
            if !is_placed[k] {
                place[2 + k] =
                    between(low.max_by(Number::compare), high.min_by(Number::compare), share());
                is_placed[k] = true;
            }
        }
    }
    place
}

/// Fails unless, at a place, each knot is the one before it or lies above it.
fn check_order(setting: &Setting, knots: &[Knot], place: &[Number]) -> Result<()> {
    for (a, b) in knots.iter().tuple_windows() {
        let step = &b.formula - &a.formula;
        ensure!(
            setting.at(&step, place)?.is_positive() || setting.is_zero(&step)?,
            "knots may not decrease, but `{}` follows `{}`",
            b.text,
            a.text
        );
    }
    Ok(())
}

/// A basis under a map.
struct Mapped<'a> {
    list: &'a List,
    /// What stands for each of its variables.
    map: Vec<(Variable, Expr)>,
}

impl Mapped<'_> {
    fn formula(&self, variable: Variable) -> Option<Expr> {
        self.map.iter().find(|(own, _)| *own == variable).map(|(_, formula)| formula.clone())
    }

    /// The values of t that the map takes to the knots.
    fn breaks(&self, setting: &Setting) -> Result<Vec<Knot>> {
        let (t, knots) = (setting.t(), knots(self.list));
        let Some(map) = self.formula(t).filter(|_| !knots.is_empty()) else {
            return Ok(knots.into());
        };
        let (start, slope) = (map.with_variables(|own| (own == t).then(|| 0.into())), map.diff(t));
        let is_affine = setting.variables_in([&map]) == [t] && setting.is_zero(&slope.diff(t))?;
        ensure!(
            is_affine && !setting.is_zero(&slope)?,
            "a map into B-splines must be affine in t, and not constant"
        );
        let slope = slope.with_variables(|own| (own == t).then(|| 0.into()));
        let preimage = |knot: &Knot| Knot {
            text: format!("(the t that goes to {})", knot.text),
            formula: (&knot.formula - &start) / &slope,
        };
        Ok(knots.iter().map(preimage).collect())
    }

    /// The functions on the piece around a place.
    fn around(&self, setting: &Setting, place: &[Number]) -> Result<Vec<Expr>> {
        let (degree, knots) = match &self.list.shape {
            Shape::Formulas(formulas) if self.map.is_empty() => return Ok(formulas.clone()),
            Shape::Formulas(formulas) => {
                return Ok(Expr::replaced(formulas, |own| self.formula(own)));
            }
            Shape::Spline { degree, knots } => {
                (*degree, knots.iter().map(|knot| knot.formula.clone()).collect_vec())
            }
        };
        let t = self.formula(setting.t()).unwrap_or_else(|| Expr::variable(setting.t()));
        let mut span = None;
        for k in degree..knots.len() - degree - 1 {
            if setting.at(&((&t - &knots[k]) * (&knots[k + 1] - &t)), place)?.is_positive() {
                span = Some(k);
            }
        }
        let name = &self.list.name;
        let span = span.ok_or_else(|| {
            invalid!("{name} does not cover the other basis's interval; ‹map› can move it there")
        })?;
        let mut functions = vec![Expr::from(0); self.list.labels.len()];
        functions.splice(span - degree..=span, bsplines(degree, &knots, span, &t));
        Ok(functions)
    }
}

impl Pieces {
    /// With no source, the target's own pieces.
    pub(super) fn new(
        setting: &Setting,
        target: &List,
        source: Option<&List>,
        map: Option<&[Expr]>,
    ) -> Result<Self> {
        let mut bases = vec![Mapped { list: target, map: Vec::new() }];
        if let Some(list) = source {
            let variables = setting.variables(list.cell);
            let (name, count) = (&list.name, variables.len());
            ensure!(
                map.is_none_or(|map| map.len() == count),
                "{name} has {count} variables, so ‹map› needs as many formulas"
            );
            bases.push(Mapped {
                list,
                map: variables.into_iter().zip(map.unwrap_or_default().to_vec()).collect(),
            });
        }
        let lists = bases.iter().map(|basis| knots(basis.list)).collect_vec();
        let breaks: Vec<_> =
            bases.iter().map(|basis| basis.breaks(setting)).flatten_ok().try_collect()?;
        let attempt = |attempt| {
            let place = example(setting, &lists, attempt);
            ensure!(
                setting.parameters.iter().zip(&place[2..]).all(|(own, x)| own.contains(x)),
                "the parameters' ranges leave the knots no room"
            );
            lists.iter().try_for_each(|knots| check_order(setting, knots, &place))?;
            Self::at(setting, &bases, &breaks, place)
        };
        let tries = if setting.parameters.is_empty() || breaks.is_empty() { 1 } else { TRIES };
        match (0..tries).map(attempt).find_or_first(Result::is_ok).unwrap_or_else(|| attempt(0)) {
            Err(error) if tries > 1 && error.kind() == ErrorKind::Invalid => Err(invalid!(
                "{error}, at the values that were tried; a range in ‹param› says where to look"
            )),
            pieces => pieces,
        }
    }

    /// The pieces in the order that the knots have at a place.
    fn at(
        setting: &Setting,
        bases: &[Mapped],
        breaks: &[Knot],
        example: Vec<Number>,
    ) -> Result<Self> {
        let target = bases[0].list;
        let ends = match &target.shape {
            Shape::Spline { degree, knots } => {
                [knots[*degree].clone(), knots[knots.len() - degree - 1].clone()]
            }
            Shape::Formulas(_) => {
                [0, 1].map(|end| Knot { text: end.to_string(), formula: end.into() })
            }
        };
        let valued = |knot: &Knot| {
            Ok::<_, crate::Error>((setting.at(&knot.formula, &example)?, knot.clone()))
        };
        let mut all: Vec<_> = ends.iter().chain(breaks).map(valued).try_collect()?;
        let field = Number::common_field(all.iter().map(|(value, _)| value))?;
        all.iter_mut().for_each(|(value, _)| *value = value.lifted(field));
        let (low, high) = (all[0].0.clone(), all[1].0.clone());
        ensure!(
            low.compare(&high).is_lt(),
            "the B-splines of {} sum to 1 on no interval",
            target.name
        );
        all.sort_by(|a, b| a.0.compare(&b.0));
        for ((x, a), (y, b)) in all.iter().tuple_windows() {
            ensure!(
                x != y || setting.is_zero(&(&a.formula - &b.formula))?,
                "`{}` and `{}` are not told apart",
                a.text,
                b.text
            );
        }
        all.dedup_by(|a, b| a.0 == b.0);
        // A map can take open knots to fixed places, so those have an order of their own.
        let mut chains = vec![all.iter().map(|(_, knot)| knot.clone()).collect_vec()];
        for basis in bases.iter().filter(|basis| !basis.map.is_empty()) {
            let own: Vec<_> = knots(basis.list).iter().map(valued).try_collect()?;
            chains
                .push(own.into_iter().dedup_by(|a, b| a.0 == b.0).map(|(_, knot)| knot).collect());
        }
        chains.retain(|chain| !Expr::variables(chain.iter().map(|knot| &knot.formula)).is_empty());
        let written = chains
            .iter()
            .map(|chain| chain.iter().map(|knot| &knot.text).join(" < "))
            .join(" and ");
        let order = (!chains.is_empty()).then_some(written);
        all.retain(|(value, _)| low.compare(value).is_le() && value.compare(&high).is_le());
        let piece = |((x, a), (y, b)): (&(Number, Knot), &(Number, Knot))| {
            let mut place = example.clone();
            place[2 + setting.parameters.len()] = x.plus(y).scaled(1, 2);
            let functions = bases
                .iter()
                .map(|basis| basis.around(setting, &place))
                .flatten_ok()
                .try_collect()?;
            Ok(Piece { ends: [a.formula.clone(), b.formula.clone()], functions })
        };
        let all = all.iter().tuple_windows().map(piece).collect::<Result<_>>()?;
        Ok(Self { all, cell: target.cell, targets: target.labels.len(), example, order })
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = &Expr> + Clone {
        self.all.iter().flat_map(|piece| &piece.functions)
    }
}
