//! The limit of a formula at a point, from within a region.

use std::sync::Arc;

use itertools::Itertools;

use super::{
    Arithmetic, Expr, Found, Function, Functions, Memo, Question, Radical, Reply, Variable,
};
use crate::error::invalid;
use crate::number::linear::written;
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::poly::limit::{Nearby, Sector, vanishes};
use crate::reals::{Range, Signs};
use crate::{Error, Result};

/// The highest power by which a curve that shows a limit to be missing may bend.
const BEND: usize = 8;

/// A point, and the directions from which it is reached. On a line the two of a sector are one.
pub(crate) struct Approach {
    pub point: [Number; 2],
    pub sectors: Vec<Sector>,
}

fn undecided() -> Error {
    Error::Limit("whether the formula has a limit there was not decided".into())
}

/// The order and the coefficient of the lowest term of a polynomial in one variable.
fn lowest(polynomial: &Polynomial) -> Option<(usize, Number)> {
    let form = polynomial.lowest_form();
    (!form.is_zero()).then(|| (form.degree(), form.scalar_at(0)))
}

impl Approach {
    fn is_along_line(&self) -> bool {
        self.sectors.iter().all(|Sector([a, b])| a == b)
    }

    /// Offsets from the point, as polynomials in a small positive t. Lines come first, and then curves
    /// that start where the divisor's lowest terms vanish.
    fn paths(&self, below: &Polynomial) -> Vec<[Polynomial; 2]> {
        let (t, mut paths) = (Polynomial::variable(1, 0), Vec::new());
        for Sector([a, b]) in &self.sectors {
            let segment = [0, 1].map(|c| Polynomial::segment(&a[c], &b[c]));
            let line = |share: &Number| {
                segment
                    .each_ref()
                    .map(|own| t.scaled(&own.value_at(std::slice::from_ref(share))[0]))
            };
            let shares = [0, 12, 6, 4, 8, 3, 9].map(|k| Number::ratio(k, 12));
            paths.extend(shares.iter().chain(&[Number::ratio(5, 13)]).map(line));
            let leading = below.lowest_form().widened(2).composed(&segment);
            let roots = if a == b { Vec::new() } else { leading.roots() };
            for share in roots.iter().filter_map(|root| root.value()) {
                let is_inwards = |k: &i32| !(share.is_zero() && *k < 0 || share.is_one() && *k > 0);
                for (power, k) in
                    (2..=BEND).cartesian_product([1, -1, 2, -2].into_iter().filter(is_inwards))
                {
                    let bend = |c: usize| t.raised(power).scaled(&b[c].minus(&a[c]).scaled(k, 1));
                    paths.push([0, 1].map(|c| line(&share)[c].plus(&bend(c))));
                }
            }
        }
        paths
    }

    /// The limit of a quotient of polynomials in the offset from the point.
    fn of_quotient(&self, above: &Polynomial, below: &Polynomial, what: &str) -> Result<Number> {
        let named = |path: &[Polynomial; 2]| {
            let own =
                |c: usize| path[c].plus(&Polynomial::scalar(&self.point[c])).to_string_with(&["t"]);
            format!("({}, {})", own(0), own(1))
        };
        let mut first = None::<(Number, [Polynomial; 2])>;
        for path in self.paths(below) {
            let [top, bottom] = [above, below].map(|own| lowest(&own.widened(2).composed(&path)));
            let value = match (top, bottom) {
                (_, None) => continue,
                (Some((order, _)), Some((least, _))) if order < least => {
                    return Err(invalid!(
                        "there is no limit: on the path {} {what} grows without bound as t falls to 0",
                        named(&path)
                    ));
                }
                (Some((order, x)), Some((least, y))) if order == least => x.over(&y)?,
                _ => Number::zero(),
            };
            let (known, other) = first.get_or_insert_with(|| (value.clone(), path.clone()));
            if *known != value {
                let (other, path) = (named(other), named(&path));
                return Err(invalid!(
                    "there is no limit: as t falls to 0, {what} tends to {known} on the path {other} and to {value} on the path {path}"
                ));
            }
        }
        let (value, _) =
            first.ok_or_else(|| invalid!("the formula is not defined near that point"))?;
        let rest = above.minus(&below.scaled(&value));
        if self.is_along_line() || rest.is_zero() {
            return Ok(value);
        }
        match vanishes(&rest, below, 0, &self.sectors) {
            Nearby::Holds => Ok(value),
            Nearby::Undecided => Err(undecided()),
            Nearby::Fails => Err(invalid!(
                "there is no limit: {what} tends to {value} on most lines, but not on a path that runs near the zeros of its divisor"
            )),
        }
    }

    /// For a rational function, whose parameters stand only in its numerator or apart from the point.
    fn of_rational(&self, formula: &Expr, field: Field) -> Result<Expr> {
        let variables = [Variable::U, Variable::V]
            .into_iter()
            .chain(Expr::variables([formula]))
            .unique()
            .collect_vec();
        let moved = Expr::substituted(
            std::slice::from_ref(formula),
            &[Expr::u() + &self.point[0], Expr::v() + &self.point[1]],
        );
        let (above, below) = Functions::of_variables(field, &variables)?.fraction(&moved[0])?;
        let named = |own: &Polynomial| {
            Expr::of_polynomial(own)
                .with_variables(|place| place.entry(&variables).copied().map(Expr::variable))
        };
        let at_point =
            |own: &Polynomial| own.with_value(0, &Number::zero()).with_value(1, &Number::zero());
        if !at_point(&below).is_zero() {
            return Ok(named(&at_point(&above)) / named(&at_point(&below)));
        }
        if below.used().iter().any(|&k| k > 1) {
            return Err(invalid!(
                "a divisor that vanishes at the point of a limit may have no parameter"
            ));
        }
        let plane = |own: &Polynomial| own.widened(2).renamed(2, |m| Some(m[..2].to_vec()));
        let part = |(monomial, part): (Vec<u32>, Polynomial)| {
            let what = if variables.len() > 2 {
                "the factor of one power of the parameters"
            } else {
                "the formula"
            };
            let term = (monomial, vec![self.of_quotient(&plane(&part), &plane(&below), what)?]);
            Ok(named(&Polynomial::from_terms(variables.len(), 1, [term])))
        };
        above.widened(variables.len()).parted(|k| k > 1).into_iter().map(part).sum()
    }

    /// For formulas with roots, by their leading terms on each sector.
    fn of_leading_terms(&self, formulas: &[Expr], field: Field) -> Result<Vec<Expr>> {
        let across =
            Question::new(vec![(Variable::U, Range::closed([0, 1].map(|end| Some(end.into()))))]);
        let has = |formula: Expr, signs| {
            Ok::<_, Error>(match across.clone().with(formula, signs).answer()? {
                Reply::Some(sample) => Some(sample.at),
                Reply::None(_) => None,
            })
        };
        let mut limits: Vec<Option<(Expr, String)>> = vec![None; formulas.len()];
        for sector in &self.sectors {
            let offsets = [0, 1].map(|c| sector.blown_up(&Polynomial::variable(2, c)));
            let inputs =
                [0, 1].map(|c| offsets[c].plus(&Polynomial::scalar(&self.point[c])).lifted(field));
            let (mut terms, mut memo) = (
                Leading {
                    functions: Functions::new(field, &inputs)?,
                    provisos: Vec::new(),
                    operands: Vec::new(),
                },
                Memo::default(),
            );
            let mut leading = |formula: &Expr| {
                formula.evaluate(&mut terms, &mut memo).map(|own| terms.leading(own))
            };
            let found: Vec<_> = formulas.iter().map(&mut leading).try_collect()?;
            for (formula, signs) in terms.provisos.into_iter().unique_by(|(own, _)| own.address()) {
                has(formula, signs.complement())?.map_or(Ok(()), |_| Err(undecided()))?;
            }
            // A leading term that is zero would not show that the formula has values near the point.
            let real = terms
                .operands
                .into_iter()
                .fold(across.clone(), |all, form| all.with(form, Signs::POSITIVE));
            if let Reply::None(_) = real.answer()? {
                return Err(undecided());
            }
            let direction = |t: &Number| {
                written(
                    &offsets
                        .each_ref()
                        .map(|own| own.value_at(&[t.clone(), Number::one()]).remove(0)),
                )
            };
            for (term, limit) in found.into_iter().zip(&mut limits) {
                let (order, form) = term
                    .filter(|(order, _)| !order.is_positive())
                    .unwrap_or((Number::zero(), 0.into()));
                if order.is_negative() {
                    let at = has(form, Signs::NONZERO)?.ok_or_else(undecided)?;
                    return Err(invalid!(
                        "there is no limit: the formula grows without bound from the direction {}",
                        direction(&at[0])
                    ));
                }
                let form = without_roots(form, field);
                let start =
                    || Expr::substituted(std::slice::from_ref(&form), &[0.into()]).remove(0);
                let (value, first) = limit.get_or_insert_with(|| {
                    (without_roots(start(), field), direction(&Number::zero()))
                });
                if let Some(at) = has(&form - &*value, Signs::NONZERO)? {
                    return Err(invalid!(
                        "there is no limit: the formula tends to different values from the directions {first} and {}",
                        direction(&at[0])
                    ));
                }
            }
        }
        limits.into_iter().map(|own| Ok(own.ok_or_else(undecided)?.0)).collect()
    }

    /// The limit of each formula, on all paths on which it is defined.
    pub(crate) fn limits(&self, formulas: &[Expr]) -> Result<Vec<Expr>> {
        let numbers =
            self.sectors.iter().flat_map(|Sector(own)| own.as_flattened()).chain(&self.point);
        let field = Expr::common_field(Number::common_field(numbers)?, formulas)?;
        if Expr::radicals(formulas).is_empty() {
            return formulas.iter().map(|own| self.of_rational(own, field)).collect();
        }
        match Expr::variables(formulas).into_iter().all(Variable::is_of_point) {
            true => self.of_leading_terms(formulas, field),
            false => Err(invalid!("the limit of a formula with roots takes no parameter")),
        }
    }
}

/// A formula in u as a number, if its roots and its variable cancel.
fn without_roots(formula: Expr, field: Field) -> Expr {
    let functions = Functions::of_variables_and_radicals(
        field,
        &[Variable::U],
        Expr::radicals([&formula]).len(),
    );
    functions.and_then(|mut own| own.number(&formula)).map_or(formula, Expr::from)
}

/// r^order·(form + o(1)) as the distance r falls, uniformly in the direction u; none for 0.
type Term = Option<(Number, Expr)>;

#[derive(Clone)]
enum Germ {
    Rational(Arc<Function>),
    Other(Term),
}

/// The leading terms of formulas on one sector, as functions of the direction and the distance.
struct Leading {
    functions: Functions,
    /// The signs that some forms must have in every direction, for the terms to be right.
    provisos: Vec<(Expr, Signs)>,
    /// The forms under square roots.
    operands: Vec<Expr>,
}

impl Leading {
    fn leading(&mut self, germ: Germ) -> Term {
        let function = match germ {
            Germ::Other(term) => return term,
            Germ::Rational(function) => Some(function).filter(|own| !own.is_zero())?,
        };
        let (scale, factors) = self.functions.factors(&function);
        let (mut order, mut form) = (0, Expr::from(scale));
        for (factor, exponent) in factors {
            let (power, layer) =
                factor.layers(1).into_iter().find_position(|own| !own.is_zero())?;
            let layer = Expr::of_polynomial(&layer);
            self.provisos.extend((exponent < 0).then(|| (layer.clone(), Signs::NONZERO)));
            (order, form) = (order + power as i64 * exponent, form * layer.pow(exponent as i32));
        }
        Some((order.into(), form))
    }

    /// The leading terms of some operands, with the rational ones first joined; or that alone.
    fn parted(
        &mut self,
        germs: Vec<Germ>,
        join: fn(&mut Functions, Vec<Arc<Function>>) -> Found<Functions>,
    ) -> Result<Result<Germ, Vec<Term>>> {
        let (rational, mut others): (Vec<_>, Vec<_>) =
            germs.into_iter().partition_map(|germ| match germ {
                Germ::Rational(function) => itertools::Either::Left(function),
                Germ::Other(term) => itertools::Either::Right(term),
            });
        let joined = Germ::Rational(join(&mut self.functions, rational)?);
        if others.is_empty() {
            return Ok(Ok(joined));
        }
        others.push(self.leading(joined));
        Ok(Err(others))
    }
}

impl Arithmetic for Leading {
    type Value = Germ;
    type Error = Error;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        self.functions.constant(value).map(Germ::Rational)
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        self.functions.variable(variable).map(Germ::Rational)
    }

    fn sum(&mut self, terms: Vec<Germ>) -> Found<Self> {
        Ok(self.parted(terms, Functions::sum)?.unwrap_or_else(|terms| {
            let lowest = terms.into_iter().flatten().min_set_by(|a, b| a.0.compare(&b.0));
            let order = lowest.first().map(|(order, _)| order.clone());
            Germ::Other(order.map(|order| (order, lowest.into_iter().map(|(_, form)| form).sum())))
        }))
    }

    fn product(&mut self, factors: Vec<Germ>) -> Found<Self> {
        Ok(self.parted(factors, Functions::product)?.unwrap_or_else(|terms| {
            Germ::Other(
                terms
                    .into_iter()
                    .reduce(|a, b| a.zip(b).map(|(a, b)| (a.0.plus(&b.0), a.1 * b.1)))
                    .flatten(),
            )
        }))
    }

    fn power(&mut self, base: Germ, exponent: i32) -> Found<Self> {
        match base {
            Germ::Rational(function) => {
                self.functions.power(function, exponent).map(Germ::Rational)
            }
            Germ::Other(None) => self.constant(&Number::zero().pow(exponent)?),
            Germ::Other(Some((order, form))) => {
                self.provisos.extend((exponent < 0).then(|| (form.clone(), Signs::NONZERO)));
                Ok(Germ::Other(Some((order.scaled(exponent, 1), form.pow(exponent)))))
            }
        }
    }

    fn radical(&mut self, kind: Radical, operand: Germ) -> Found<Self> {
        let Some((order, form)) = self.leading(operand) else { return Ok(Germ::Other(None)) };
        let is_root = kind == Radical::Root;
        self.provisos.extend(is_root.then(|| (form.clone(), Signs::NONNEGATIVE)));
        self.operands.extend(is_root.then(|| form.clone()));
        Ok(Germ::Other(Some((order.scaled(1, if is_root { 2 } else { 1 }), kind.of(form)))))
    }
}
