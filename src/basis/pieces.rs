//! Two bases side by side, on each piece of their domain on which both are single formulas.

use itertools::Itertools;

use super::classical::bsplines;
use super::knots::Knot;
use super::list::{List, Shape};
use super::setting::{Cell, Setting};
use crate::Result;
use crate::error::{ensure, invalid};
use crate::expr::{Expr, Variable};
use crate::number::Number;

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
}

fn knots(list: &List) -> &[Knot] {
    if let Shape::Spline { knots, .. } = &list.shape { knots } else { &[] }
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
        // A map can bring parameters into the pieces' ends. Those are in no order yet.
        let lists = lists.into_iter().chain(breaks.chunks(1)).collect_vec();
        setting.at_example(&lists, |place| {
            lists[..bases.len()].iter().try_for_each(|knots| setting.check_order(knots, &place))?;
            Self::at(setting, &bases, &breaks, place)
        })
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
        let mut chains = vec![all.iter().map(|(_, knot)| knot.formula.clone()).collect_vec()];
        for basis in bases.iter().filter(|basis| !basis.map.is_empty()) {
            let own: Vec<_> = knots(basis.list).iter().map(valued).try_collect()?;
            chains.push(
                own.into_iter().dedup_by(|a, b| a.0 == b.0).map(|(_, knot)| knot.formula).collect(),
            );
        }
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
        chains.into_iter().for_each(|chain| setting.order(chain));
        Ok(Self { all, cell: target.cell, targets: target.labels.len(), example })
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = &Expr> + Clone {
        self.all.iter().flat_map(|piece| &piece.functions)
    }
}
