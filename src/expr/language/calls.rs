//! The built-in functions.

use itertools::Itertools;

use super::polynomial::{constant_of, multiple_of_pi};
use super::radical::square_root;
use super::reader::Reader;
use super::scope::Scope;
use super::value::Value;
use crate::error::{ensure, invalid};
use crate::expr::syntax::Term;
use crate::expr::{Expr, Variable};
use crate::number::{Integer, Number, Rational};
use crate::{Error, Result, limits};

/// Each function, and how it is written.
pub(super) const FUNCTIONS: [(&str, &str); 17] = [
    ("sum", "sum(i, E) or sum(i, a, b, E)"),
    ("prod", "prod(i, E) or prod(i, a, b, E)"),
    ("over", "over(m, E)"),
    ("diff", "diff(E, u)"),
    ("at", "at(E, U, V)"),
    ("B", "B(d, j, E)"),
    ("binom", "binom(a, b)"),
    ("factorial", "factorial(k)"),
    ("cos", "cos(E)"),
    ("sin", "sin(E)"),
    ("tan", "tan(E)"),
    ("sqrt", "sqrt(E)"),
    ("if", "if(A < B, E, E)"),
    ("min", "min(a, b)"),
    ("max", "max(a, b)"),
    ("floor", "floor(a)"),
    ("mod", "mod(a, b)"),
];

impl<'a> Reader<'a> {
    pub(super) fn call(
        &mut self,
        name: &str,
        arguments: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        match (name, arguments) {
            ("sum" | "prod" | "over", [counter, range @ .., body])
                if range.is_empty() || range.len() == 2 && name != "over" =>
            {
                self.repeated(name, counter, range, body, scope)
            }
            ("diff", [body, variable]) => self.derivative(body, variable, scope),
            ("at", [body, u, v]) => self.at_point(body, [u, v], scope),
            ("B", [degree, index, t]) => self.bernstein(degree, index, t, scope),
            ("binom", [n, k]) => {
                let (n, k) = self.choice(n, k, scope)?;
                Ok(Value::Rational(k.map_or(Integer::ZERO, |k| Integer::binomial(n, k)).into()))
            }
            ("factorial", [k]) => Ok(Value::Rational(
                Integer::multinomial(&vec![1; self.choice(k, k, scope)?.0]).into(),
            )),
            ("cos", [angle]) => self.cosine(angle, scope),
            ("sin", [angle]) => Ok(Number::sin_turns(&self.turns(angle, scope)?)?.into()),
            ("tan", [angle]) => {
                let turns = self.turns(angle, scope)?;
                let cosine = Number::cos_turns(&turns)?;
                ensure!(!cosine.is_zero(), "the tangent of a right angle is not defined");
                self.algebra
                    .product(vec![Number::sin_turns(&turns)?.into(), cosine.inverse()?.into()])
            }
            ("sqrt", [radicand]) => match self.settled(radicand, scope)? {
                Value::Rational(value) => {
                    Ok(Value::Formula(square_root(&value.coefficients()[0])?))
                }
                _ => Err(invalid!("sqrt takes a rational number")),
            },
            ("if", [condition, then, otherwise]) => {
                let chosen = if self.condition(condition, scope)? { then } else { otherwise };
                self.value(chosen, scope)
            }
            ("min" | "max", [_, _, ..]) => {
                let values: Vec<_> =
                    arguments.iter().map(|term| self.rational(term, scope)).try_collect()?;
                let (least, greatest) = Number::extremes(&values);
                Ok(Value::Rational(if name == "min" { least } else { greatest }))
            }
            ("floor", [value]) => Ok(Value::Rational(self.rational(value, scope)?.floor().into())),
            ("mod", [value, modulus]) => {
                let (value, modulus) = (self.integer(value, scope)?, self.integer(modulus, scope)?);
                ensure!(modulus > 0, "the modulus must be positive, not {modulus}");
                Ok(value.rem_euclid(modulus).into())
            }
            _ => Err(match FUNCTIONS.iter().find(|(known, _)| *known == name) {
                Some((_, usage)) => invalid!("write {usage}"),
                None => Error::unknown(
                    "function",
                    name,
                    scope.names().chain(FUNCTIONS.map(|(name, _)| name)),
                ),
            }),
        }
    }

    fn repeated(
        &mut self,
        name: &str,
        counter: &'a Term,
        range: &'a [Term],
        body: &'a Term,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let counter = self.at(
            counter,
            counter
                .plain_name()
                .ok_or_else(|| invalid!("expected the name of a counter, such as i")),
        )?;
        let names = self.names;
        let values: Box<dyn Iterator<Item = Value>> = match range {
            _ if let Some(cycle) = names.cycle().filter(|_| name != "over") => {
                let ends: Vec<_> =
                    range.iter().map(|end| self.formula(end, scope)).try_collect()?;
                let ends = <[Expr; 2]>::try_from(ends).ok();
                let span = ends.as_ref().map(|[a, b]| constant_of(self.text, &(b - a), &[]));
                let Some(span) = span.transpose()?.flatten().and_then(|span| span.to_i64()) else {
                    let inner = scope.with(counter, Value::Formula(cycle.open()?));
                    let body = self.formula(body, &inner)?;
                    return cycle.close(name == "prod", body, ends).map(Value::Formula);
                };
                self.spend(span.max(0) as usize)?;
                let first = self.settled(&range[0], scope)?;
                let nth = |k: i64| self.algebra.sum(vec![first.clone(), k.into()]);
                Box::new((0..=span).map(nth).collect::<Result<Vec<_>>>()?.into_iter())
            }
            [first, last] => Box::new(
                (self.integer(first, scope)?..=self.integer(last, scope)?).map(Value::from),
            ),
            _ if name == "over" => Box::new(self.names.labels()?.into_iter().map(Value::Label)),
            _ => Box::new((0..self.names.sides()? as i64).map(Value::from)),
        };
        let terms =
            values.map(|value| self.value(body, &scope.with(counter, value))).try_collect()?;
        if name == "prod" { self.algebra.product(terms) } else { self.algebra.sum(terms) }
    }

    fn derivative(&mut self, body: &'a Term, variable: &Term, scope: &Scope<'a>) -> Result<Value> {
        let variables = self.names.variables();
        let index = variables
            .iter()
            .position(|known| Some(*known) == variable.plain_name())
            .map(Variable::nth);
        let index = self.at(
            variable,
            index.ok_or_else(|| invalid!("expected a variable: {}", variables.join(", "))),
        )?;
        let body = self.value(body, scope)?;
        let cycle = self.names.cycle();
        let mut slope = |formula: &Expr| {
            self.spend(formula.derivative_size())?;
            Ok(cycle.map_or_else(|| formula.diff(index), |cycle| cycle.derivative(formula, index)))
        };
        match body {
            Value::Points(points) => points.derivative(&mut slope).map(Value::Points),
            Value::Formula(formula) => slope(&formula).map(Value::Formula),
            other => self.algebra.formula(other).map(|_| 0.into()),
        }
    }

    fn at_point(
        &mut self,
        body: &'a Term,
        [u, v]: [&'a Term; 2],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        ensure!(
            self.names.variables().starts_with(&["u", "v"]),
            "at(E, U, V) needs the variables u and v"
        );
        let (point, earlier) =
            ([self.formula(u, scope)?, self.formula(v, scope)?], self.divisors.len());
        let value = self.value(body, scope)?;
        let inner = self.divisors.split_off(earlier);
        let mut moved = |formula: &Expr| {
            self.spend(formula.size())?;
            ensure!(
                self.names.cycle().is_none_or(|cycle| cycle.is_explicit(formula)),
                "a sum over all sides cannot be taken at a point"
            );
            Ok::<_, Error>(Expr::substituted(std::slice::from_ref(formula), &point).remove(0))
        };
        let mut divisors: Vec<_> = inner
            .iter()
            .map(|(column, divisor)| Ok::<_, Error>((*column, moved(divisor)?)))
            .try_collect()?;
        let value = match value {
            Value::Points(points) => Value::Points(points.try_map(&mut moved)?),
            Value::Formula(formula) => {
                let formula = moved(&formula)?;
                // A built-in name may be 0/0 at the point too.
                divisors.extend(
                    Expr::divisors([&formula]).into_iter().map(|divisor| (body.column, divisor)),
                );
                Value::Formula(formula)
            }
            other => other,
        };
        self.divisors.extend(divisors);
        Ok(value)
    }

    fn bernstein(
        &mut self,
        degree: &'a Term,
        index: &'a Term,
        t: &'a Term,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let ((d, j), t) = (self.choice(degree, index, scope)?, self.value(t, scope)?);
        let Some(j) = j else { return Ok(0.into()) };
        let algebra = &mut self.algebra;
        let negated = algebra.negated(t.clone())?;
        let rest = algebra.sum(vec![1.into(), negated])?;
        let factors = [algebra.power(t, j as i32)?, algebra.power(rest, (d - j) as i32)?];
        algebra.product(
            factors.into_iter().chain([Value::Rational(Integer::binomial(d, j).into())]).collect(),
        )
    }

    /// The n and k of a binomial coefficient; no k where the coefficient is 0.
    fn choice(
        &mut self,
        n: &'a Term,
        k: &'a Term,
        scope: &Scope<'a>,
    ) -> Result<(usize, Option<usize>)> {
        let top = usize::try_from(self.integer(n, scope)?);
        let top = self.at(n, top.map_err(|_| invalid!("this must not be negative")))?;
        limits::check("the degree", top, limits::POLYNOMIAL_DEGREE)?;
        Ok((top, usize::try_from(self.integer(k, scope)?).ok().filter(|&k| k <= top)))
    }

    fn cosine(&mut self, angle: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        if let Some(cycle) = self.names.cycle() {
            self.angles += 1;
            let half_turns = self.formula(angle, scope)? / Expr::variable(Variable::Pi);
            self.angles -= 1;
            if let Some(cosine) = cycle.cosine(&half_turns) {
                return Ok(Value::Formula(cosine));
            }
        }
        Ok(Number::cos_turns(&self.turns(angle, scope)?)?.into())
    }

    /// An angle as a fraction of the full turn.
    fn turns(&mut self, angle: &'a Term, scope: &Scope<'a>) -> Result<Rational> {
        let earlier = self.divisors.len();
        self.angles += 1;
        let formula = self.formula(angle, scope)?;
        self.angles -= 1;
        let multiple = multiple_of_pi(self.text, &formula, &self.divisors.split_off(earlier))?;
        let turns = multiple.and_then(|multiple| multiple.scaled(1, 2).to_rational());
        self.at(angle, turns.ok_or_else(|| invalid!("expected a rational multiple of pi")))
    }
}
