//! The sums and products of a statement, in terms of as few unknowns as can be found.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::names::{Assumption, CyclicNames, Total, regular_area, regular_vertex, root_of_unity};
use super::ring::Ring;
use super::roots::{Roots, reduced};
use super::telescoping::Basis;
use super::vertices::{levels, moved, vertex, window};
use crate::domain::area_of;
use crate::error::ensure;
use crate::expr::{Expr, Variable, VertexPart};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Result, limits};

/// Into how many parts a summand may split.
const PARTS: usize = 3000;

pub(super) struct Sums<'a> {
    names: &'a CyclicNames<'a>,
    pub basis: Basis<'a>,
    /// The number of sides up to which a regular polygon's mean may be wrong.
    pub above: usize,
    values: HashMap<usize, Expr>,
    /// Each product's factor, at level 1 and from offset 0, and its unknown.
    products: Vec<(Expr, Expr)>,
    /// Whether each factor of a product's factor has an unknown of its own.
    splits_products: bool,
    pub roots: Roots,
}

impl<'a> Sums<'a> {
    pub(super) fn new(names: &'a CyclicNames<'a>, splits_products: bool) -> Self {
        let (values, products, roots) = Default::default();
        Self {
            names,
            basis: Basis::new(names.parameters),
            above: 0,
            values,
            products,
            splits_products,
            roots,
        }
    }

    /// A formula with its totals' values. Vertices are measured from the point (u, v), if
    /// `from_point`, which frees the weights of u and v.
    pub(super) fn resolved(&mut self, formula: &Expr, from_point: bool) -> Result<Expr> {
        let formula = &self.roots.extracted(formula)?;
        for variable in Expr::variables([formula]) {
            if let Variable::Total(k) = variable
                && !self.values.contains_key(&k)
            {
                let Total { is_product, level, body, .. } = self.names.totals.borrow()[k].clone();
                let body = self.resolved(&body, true)?;
                let body = self.reduced(&body, true)?;
                let value =
                    if is_product { self.product(&body, level) } else { self.sum(&body, level) }?;
                self.values.insert(k, value);
            }
        }
        Ok(formula.with_variables(|variable| match variable {
            Variable::Total(k) => self.values.get(&k).cloned(),
            Variable::Vertex { level: 0, offset, part: VertexPart::Coordinate(c) }
                if self.is_regular() =>
            {
                Some(regular_vertex(&root_of_unity(offset))[c].clone())
            }
            Variable::Vertex { part: VertexPart::Coordinate(c), .. } if from_point => {
                Some(Expr::variable(variable) + Expr::variable(Variable::Point(c)))
            }
            _ => None,
        }))
    }

    /// A [resolved](Self::resolved) formula with no power of a root but the first.
    pub(super) fn reduced(&mut self, formula: &Expr, from_point: bool) -> Result<Expr> {
        let mut squares = Vec::new();
        for variable in Expr::variables([formula]) {
            if let Some(square) = self.roots.square(variable) {
                squares.push((variable, self.resolved(&square, from_point)?));
            }
        }
        if squares.is_empty() { Ok(formula.clone()) } else { reduced(formula, &squares) }
    }

    fn is_regular(&self) -> bool {
        self.names.assumption == Assumption::Regular
    }

    fn product(&mut self, factor: &Expr, level: usize) -> Result<Expr> {
        if !self.splits_products {
            return self.unknown_product(factor, level);
        }
        let mut ring = Ring::of([factor])?;
        let (mut scale, factors) = ring.factors(factor)?;
        if scale.is_zero() {
            return Ok(0.into());
        }
        let mut parts =
            factors.iter().map(|(own, exponent)| (ring.formula(own), *exponent)).collect_vec();
        if scale.is_negative() {
            parts.push(((-1).into(), 1));
            scale = -scale;
        }
        for prime in 2..100 {
            let divides = |own: &Number| {
                own.is_rational()
                    && own.scaled(own.denominator().clone(), prime).denominator().is_one()
            };
            while divides(&scale) {
                parts.push((prime.into(), 1));
                scale = scale.scaled(1, prime);
            }
            while divides(&scale.inverse()?) {
                parts.push((prime.into(), -1));
                scale = scale.scaled(prime, 1);
            }
        }
        parts.extend((!scale.is_one()).then(|| (scale.into(), 1)));
        parts
            .iter()
            .map(|(own, exponent)| Ok(self.unknown_product(own, level)?.pow(*exponent)))
            .product()
    }

    fn unknown_product(&mut self, factor: &Expr, level: usize) -> Result<Expr> {
        let is_closed = levels(factor).all(|own| own == level || own == 0);
        ensure!(is_closed, "a product depends on an outer counter");
        let factor = moved(factor, level, 1, window(factor, level).map_or(0, |[low, _]| -low));
        for (earlier, unknown) in &self.products {
            if Ring::is_zero(&(earlier - &factor))? {
                return Ok(unknown.clone());
            }
        }
        self.products.push((factor, self.basis.unknown()));
        Ok(self.products[self.products.len() - 1].1.clone())
    }

    /// Splits a summand into terms that are each a constant times a function of few variables.
    fn sum(&mut self, summand: &Expr, level: usize) -> Result<Expr> {
        let mut ring = Ring::of([summand])?;
        let (scale, factors) = ring.factors(summand)?;
        let level_of = |k: usize| match ring.variables[k] {
            Variable::Vertex { level, .. } => level,
            _ => 0,
        };
        let used = |p: &Polynomial| p.degrees().into_iter().positions(|degree| degree > 0);
        let (local, constant): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|(p, _)| used(p).any(|k| level_of(k) == level));
        let (above, below): (Vec<_>, Vec<_>) = local.into_iter().partition(|(_, e)| *e > 0);
        let constant = ring.product(&constant) * scale;
        let mut is_inner = (0..ring.variables.len()).map(|k| level_of(k) == level).collect_vec();
        below.iter().flat_map(|(p, _)| used(p)).for_each(|k| is_inner[k] = true);
        ensure!(
            is_inner.iter().positions(|&inner| inner).all(|k| [0, level].contains(&level_of(k))),
            "a divisor has two counters"
        );
        let numerator = ring.product(&above);
        let is_geometric = |variable: &Variable| {
            !matches!(
                variable,
                Variable::Vertex { part: VertexPart::Parameter(_) | VertexPart::Radical(_), .. }
            )
        };
        if self.is_regular() && below.is_empty() && ring.variables.iter().all(is_geometric) {
            return Ok(constant * self.mean(&numerator, level)? * &self.names.sides);
        }
        let divisor = ring.product(&below);
        let split = |(&e, &inner): (&u32, &bool)| if inner { (e, 0) } else { (0, e) };
        let mut parts = BTreeMap::<Vec<u32>, Vec<_>>::new();
        for (monomial, value) in ring.functions.fraction(&numerator)?.0.terms() {
            let (inner, outer): (Vec<u32>, Vec<u32>) =
                monomial.iter().zip(&is_inner).map(split).unzip();
            parts.entry(outer).or_default().push((inner, value));
        }
        limits::check("the number of parts of a summand", parts.len(), PARTS)?;
        // Multiplying by a corner's area over their common one makes weights those of any polygon.
        let even = self.is_regular().then(|| area_of(&vertex(1, -1), &vertex(1, 0), &vertex(1, 1)));
        let (count, mut terms) = (ring.variables.len(), Vec::new());
        for (outer, inner) in parts {
            let (unit, part) = Polynomial::from_terms(count, 1, inner).normalised();
            let part = moved(&(ring.formula(&part) * &divisor), level, 1, 0);
            let monomial = Polynomial::from_terms(count, 1, [(outer, vec![unit])]);
            let sum = self.basis.sum(even.iter().fold(part, |part, area| part * area))?;
            terms.push(ring.formula(&monomial) * sum);
        }
        let sum = constant * terms.into_iter().sum::<Expr>();
        Ok(if even.is_some() { sum / regular_area() } else { sum })
    }

    /// The mean of a polynomial round a regular polygon. With z = ω^i, each power of z but the
    /// 0th sums to zero, if the polygon has more sides than its exponent.
    fn mean(&mut self, polynomial: &Expr, level: usize) -> Result<Expr> {
        let z = Expr::variable(Variable::Turn);
        let placed = polynomial.with_variables(|variable| match variable {
            Variable::Vertex { level: its, offset, part: VertexPart::Coordinate(c) }
                if its == level =>
            {
                let turn = &z * root_of_unity(offset);
                Some(&regular_vertex(&turn)[c] - Expr::variable(Variable::Point(c)))
            }
            _ => None,
        });
        let mut ring = Ring::of([&placed, &z])?;
        let (above, below) = ring.functions.fraction(&placed)?;
        let k = ring.variables.partition_point(|&variable| variable < Variable::Turn);
        let (lowest, highest) = (below.degrees()[k], above.degrees()[k]);
        self.above = self.above.max(lowest).max(highest.saturating_sub(lowest));
        Ok(ring.formula(&above.layer(k, lowest)) / ring.formula(&below.layer(k, lowest)))
    }
}
