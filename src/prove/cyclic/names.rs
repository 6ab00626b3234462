//! A polygon's names when its number of sides is left open.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};

use super::vertices::{levels, moved, part_of, vertex};
use crate::Result;
use crate::domain::{Parameter, PolygonNames, area_of};
use crate::error::{ensure, invalid};
use crate::expr::language::{Cycle, Names, Value};
use crate::expr::syntax::{Given, Indexed, Name, Vocabulary};
use crate::expr::{Expr, Functions, Structure, Variable, VertexPart};
use crate::number::{Field, Number};
use crate::reals::Signs;

/// How far an index may lie from its counter, or from 0.
const REACH: isize = 12;
/// How many counters may lie inside one another.
const LEVELS: usize = 6;

/// What a proof takes from the kind of polygon.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::prove) enum Assumption {
    /// Nothing: it is for all convex ones.
    Convex,
    /// That Loop and DeRose's coordinates are Wachspress', as they are on a regular polygon.
    OneKind,
    /// That it is an affine image of a regular one about (1/2, 1/2).
    Regular,
}

/// A sum or a product over all sides.
#[derive(Clone)]
pub(super) struct Total {
    pub is_product: bool,
    pub level: usize,
    pub body: Expr,
    /// The levels of the other vertices that it depends on.
    free: BTreeSet<usize>,
}

pub(super) struct CyclicNames<'a> {
    plain: PolygonNames<'a>,
    pub assumption: Assumption,
    pub parameters: &'a [Parameter],
    pub sides: Expr,
    pub totals: RefCell<Vec<Total>>,
    depth: Cell<usize>,
    /// The sums of Wachspress' and of Loop and DeRose's weights.
    normalisers: [OnceCell<Expr>; 2],
    /// By the total and the variable.
    derivatives: RefCell<HashMap<(usize, Variable), Expr>>,
    /// The areas and distance parameters so far, which are positive inside the polygon.
    positive: RefCell<Vec<Expr>>,
    /// Whether an angle has had a multiple of π/n.
    pub has_angles: Cell<bool>,
}

/// ω to a power.
pub(super) fn root_of_unity(exponent: isize) -> Expr {
    Expr::variable(Variable::RootOfUnity).pow(2 * exponent as i32)
}

/// A regular polygon's vertex, where `turn` is ω to the power of its index.
pub(super) fn regular_vertex(turn: &Expr) -> [Expr; 2] {
    [0, 1].map(|coordinate| {
        let [alpha, beta] = [0, 1].map(|axis| Expr::variable(Variable::Axis { axis, coordinate }));
        alpha * turn + beta / turn + Number::ratio(1, 2)
    })
}

/// Twice the area of each corner of a regular polygon.
pub(super) fn regular_area() -> Expr {
    let [a, b, c] = [-1, 0, 1].map(|k| regular_vertex(&root_of_unity(k)));
    area_of(&a, &b, &c)
}

/// The constant and the coefficient of each variable, in a formula that is affine with integer ones.
fn affine(formula: &Expr) -> Option<(isize, Vec<(Variable, isize)>)> {
    let variables = Expr::variables([formula]);
    let mut functions = Functions::of_variables(Field::rationals(), &variables).ok()?;
    let (above, below) = functions.fraction(formula).ok()?;
    let (mut constant, mut slopes) = (0, Vec::new());
    (below.degree() == 0 && above.degree() <= 1).then_some(())?;
    for (monomial, value) in above.terms() {
        let value = value[0].to_i64()? as isize;
        match monomial.iter().position(|&exponent| exponent == 1) {
            Some(k) => slopes.push((variables[k], value)),
            None => constant = value,
        }
    }
    Some((constant, slopes))
}

/// An index as a level and an offset. Multiples of n make no difference.
fn index(formula: &Expr) -> Result<(usize, isize)> {
    let place = affine(formula).and_then(|(offset, mut slopes)| {
        slopes.retain(|(variable, _)| *variable != Variable::Sides);
        match slopes[..] {
            [] => Some((0, offset)),
            [(Variable::Counter(level), 1)] => Some((level, offset)),
            _ => None,
        }
    });
    let place = place.filter(|(_, offset)| offset.abs() <= REACH);
    place.ok_or_else(|| invalid!("an index must lie within {REACH} of a counter, or of 0"))
}

impl<'a> CyclicNames<'a> {
    pub(super) fn new(
        parameters: &'a [Parameter],
        degree: Option<usize>,
        assumption: Assumption,
    ) -> Self {
        let (totals, depth, normalisers, derivatives, positive, has_angles) = Default::default();
        let plain = PolygonNames::with_parameters(None, parameters).with_degree(degree);
        let sides = Expr::variable(Variable::Sides);
        Self {
            plain,
            assumption,
            parameters,
            sides,
            totals,
            depth,
            normalisers,
            derivatives,
            positive,
            has_angles,
        }
    }

    fn total(&self, is_product: bool, level: usize, body: Expr) -> Expr {
        let free = self.free_levels(&body).into_iter().filter(|&own| own != level).collect();
        let mut totals = self.totals.borrow_mut();
        totals.push(Total { is_product, level, body, free });
        Expr::variable(Variable::Total(totals.len() - 1))
    }

    fn totals_in(&self, formula: &Expr) -> Vec<(usize, Total)> {
        let total = |variable| match variable {
            Variable::Total(k) => Some((k, self.totals.borrow()[k].clone())),
            _ => None,
        };
        Expr::variables([formula]).into_iter().filter_map(total).collect()
    }

    fn free_levels(&self, formula: &Expr) -> BTreeSet<usize> {
        let inner = self.totals_in(formula).into_iter().flat_map(|(_, total)| total.free);
        levels(formula).chain(inner).collect()
    }

    /// Twice the area of the point with side i, and of the corner at vertex i.
    fn areas(&self, level: usize, i: isize) -> [Expr; 2] {
        let [before, here, after] = [i - 1, i, i + 1].map(|k| vertex(level, k));
        let corner = match self.assumption {
            Assumption::Regular => regular_area(),
            _ => area_of(&before, &here, &after),
        };
        let areas = [area_of(&[Expr::u(), Expr::v()], &before, &here), corner];
        self.positive.borrow_mut().extend(areas.clone());
        areas
    }

    /// The signs that a formula may have inside the polygon.
    pub(super) fn signs(&self, formula: &Expr) -> Signs {
        let of_parameter = |is_per_vertex: bool, k: usize| {
            let mut kind = self.parameters.iter().filter(|own| own.is_per_vertex == is_per_vertex);
            kind.nth(k).map_or(Signs::ANY, |own| own.range().signs_from(&Number::zero()))
        };
        let mut structure = Structure::new(|variable| match variable {
            Variable::Sides => Signs::POSITIVE,
            Variable::Parameter(k) => of_parameter(false, k),
            Variable::Vertex { part: VertexPart::Parameter(k), .. } => of_parameter(true, k),
            Variable::Total(k) => {
                let Total { is_product, body, .. } = &self.totals.borrow()[k];
                match self.signs(body) {
                    signs if signs.is_within(Signs::NONNEGATIVE) => signs,
                    signs if !is_product => signs.plus(signs),
                    _ => Signs::ANY,
                }
            }
            _ => Signs::ANY,
        });
        self.positive.borrow().iter().for_each(|area| structure.know(area, Signs::POSITIVE));
        structure.of(formula)
    }

    /// Wachspress' coordinate or Loop and DeRose's. The weights are without the product of all
    /// side functions, which they have in common.
    fn coordinate(&self, is_loop_derose: bool, level: usize, i: isize) -> Expr {
        let is_loop_derose = is_loop_derose && self.assumption == Assumption::Convex;
        let weight = |level, i| {
            let [side, corner] = self.areas(level, i);
            let [next_side, next_corner] = self.areas(level, i + 1);
            (if is_loop_derose { corner * next_corner } else { corner }) / side / next_side
        };
        let sum = || self.total(false, 1, weight(1, 0));
        weight(level, i) / self.normalisers[usize::from(is_loop_derose)].get_or_init(sum)
    }

    /// A formula at the points of a side.
    pub(super) fn on_side(&self, formula: &Expr, side: isize) -> Result<Expr> {
        ensure!(self.is_explicit(formula), "the weights have poles on a side");
        let (_, side) = index(&Number::from(side as i64).into())?;
        let (from, to) = (vertex(0, side - 1), vertex(0, side));
        let along = |c: usize| &from[c] + (&to[c] - &from[c]) * Expr::variable(Variable::AlongSide);
        Ok(Expr::substituted(std::slice::from_ref(formula), &[along(0), along(1)]).remove(0))
    }
}

impl Names for CyclicNames<'_> {
    fn vocabulary(&self) -> &Vocabulary<'_> {
        self.plain.vocabulary()
    }

    fn value(&self, given: Given, name: &Name, indices: &[Value]) -> Result<Value> {
        let (what, (level, i)) = match (given, indices) {
            (Given::Sides, _) => return Ok(Value::Formula(self.sides.clone())),
            (Given::Indexed(what), [Value::Rational(own)]) => (what, index(&own.into())?),
            (Given::Indexed(what), [Value::Formula(own)]) => (what, index(own)?),
            _ => return self.plain.value(given, name, indices),
        };
        Ok(Value::Formula(match what {
            Indexed::Parameter(k) => part_of(level, i, VertexPart::Parameter(k)),
            Indexed::Coordinate(c) => part_of(level, i, VertexPart::Coordinate(c)),
            Indexed::SideFunction => {
                let [side, corner] = self.areas(level, i);
                side / corner
            }
            Indexed::SideParameter => {
                let [before, after] = [(i - 1, i), (i + 1, i - 1)]
                    .map(|(a, b)| &self.areas(level, a)[0] * &self.areas(level, b)[1]);
                &before / (&before + after)
            }
            Indexed::DistanceParameter => {
                let others =
                    1 - self.coordinate(false, level, i - 1) - self.coordinate(false, level, i);
                self.positive.borrow_mut().push(others.clone());
                others
            }
            Indexed::LoopDeRose => self.coordinate(true, level, i),
            Indexed::Wachspress => self.coordinate(false, level, i),
        }))
    }

    fn cycle(&self) -> Option<&dyn Cycle> {
        Some(self)
    }
}

impl Cycle for CyclicNames<'_> {
    fn open(&self) -> Result<Expr> {
        self.depth.set(self.depth.get() + 1);
        ensure!(self.depth.get() <= LEVELS, "more than {LEVELS} sums lie inside one another");
        Ok(Expr::variable(Variable::Counter(self.depth.get())))
    }

    fn close(&self, is_product: bool, body: Expr, range: Option<[Expr; 2]>) -> Result<Expr> {
        let level = self.depth.replace(self.depth.get() - 1);
        let is_counter = |variable| matches!(variable, Variable::Counter(_));
        let has_counter = Expr::variables([&body]).into_iter().any(is_counter);
        ensure!(!has_counter, "a counter is used as a number");
        // Such a factor may be zero on an open set of polygons, so nothing may be divided by it.
        ensure!(!(is_product && body.has_radicals()), "a product round the polygon has a root");
        let whole = self.total(is_product, level, body.clone());
        let Some([first, last]) = range else { return Ok(whole) };
        let missing = match affine(&(&self.sides - &last + first - 1)) {
            Some((missing @ 0..=2, slopes)) if slopes.is_empty() => missing,
            _ => return Err(invalid!("a range must leave out at most two sides")),
        };
        // Then a term that is left out is one of the others, on the polygon turned.
        let is_closed = |(_, inner): (usize, Total)| inner.free.is_empty();
        ensure!(
            missing == 0
                || levels(&body).all(|own| own == level)
                    && self.totals_in(&body).into_iter().all(is_closed),
            "a range leaves out terms that depend on other vertices"
        );
        let (own, end) = index(&last)?;
        let left_out = (1..=missing).map(|k| moved(&body, level, own, end + k));
        Ok(left_out.fold(whole, |rest, term| if is_product { rest / term } else { rest - term }))
    }

    fn derivative(&self, formula: &Expr, variable: Variable) -> Expr {
        let through = |(k, Total { is_product, level, body, .. }): (usize, Total)| {
            let known = self.derivatives.borrow().get(&(k, variable)).cloned();
            let slope = known.unwrap_or_else(|| {
                let slope = self.derivative(&body, variable);
                if !is_product {
                    return self.total(false, level, slope);
                }
                Expr::variable(Variable::Total(k)) * self.total(false, level, slope / body)
            });
            self.derivatives.borrow_mut().insert((k, variable), slope.clone());
            formula.diff(Variable::Total(k)) * slope
        };
        self.totals_in(formula).into_iter().map(through).chain([formula.diff(variable)]).sum()
    }

    fn is_explicit(&self, formula: &Expr) -> bool {
        self.totals_in(formula).is_empty()
    }

    fn direction(&self, half_turns: &Expr) -> Option<[Expr; 2]> {
        let (twice, slopes) = affine(&(half_turns * &self.sides * 2))?;
        let quarters = match slopes[..] {
            [] => 0,
            [(Variable::Sides, quarters)] => quarters.rem_euclid(4),
            _ => return None,
        };
        (twice != 0 && twice % 2 == 0 && twice.abs() <= 4 * REACH).then_some(())?;
        self.has_angles.set(true);
        let power = Expr::variable(Variable::RootOfUnity).pow(twice as i32 / 2);
        let cosine = (&power + power.pow(-1)) / 2;
        let sine = (power.pow(-1) - &power) * Expr::variable(Variable::Imaginary) / 2;
        Some((0..quarters).fold([cosine, sine], |[cosine, sine], _| [-sine, cosine]))
    }
}
