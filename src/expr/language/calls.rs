//! The built-in functions.

use itertools::Itertools;

use super::divisors::Divisors;
use super::expansion::constant_of;
use super::reader::Reader;
use super::scope::Scope;
use super::value::Value;
use crate::error::{ensure, invalid};
use crate::expr::syntax::{BuiltIn, Meaning, Term, error_at};
use crate::expr::{Expr, Variable};
use crate::number::{Integer, Number, Rational};
use crate::{Result, limits};

impl<'a> Reader<'a> {
    pub(super) fn call(
        &mut self,
        function: BuiltIn,
        arguments: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        use BuiltIn::*;
        match (function, arguments) {
            (Sum | Product | Over, [counter, range @ .., body])
                if range.is_empty() || range.len() == 2 && function != Over =>
            {
                self.repeated(function, counter, range, body, scope)
            }
            (Derivative, [body, variable]) => self.derivative(body, variable, scope),
            (Integral, [body, range @ ..]) if [0, 3].contains(&range.len()) => {
                self.integral(body, range, scope)
            }
            (At, [body, u, v]) => self.at_point(body, [u, v], scope),
            (Bernstein, [degree, index, t]) => self.bernstein(degree, index, t, scope),
            (Binomial, [n, k]) => {
                let (n, k) = self.choice(n, k, scope)?;
                Ok(Value::Rational(k.map_or(Integer::ZERO, |k| Integer::binomial(n, k)).into()))
            }
            (Factorial, [k]) => {
                let (k, _) = self.choice(k, k, scope)?;
                Ok(Value::Rational(Integer::multinomial(&vec![1; k]).into()))
            }
            (Cosine | Sine | Tangent, [angle]) => self.of_angle(function, angle, scope),
            (Limit, [body, u, v]) => self.limit(body, [u, v], scope),
            (Root, [radicand]) => self.root(radicand, scope),
            (Absolute, [operand]) => {
                let operand = self.settled(operand, scope)?;
                self.magnitude(operand)
            }
            (If, [condition, then, otherwise]) => {
                let chosen = if self.condition(condition, scope)? { then } else { otherwise };
                self.value(chosen, scope)
            }
            (Minimum | Maximum, [first, others @ ..]) if !others.is_empty() => {
                others.iter().try_fold(self.settled(first, scope)?, |a, term| {
                    let b = self.settled(term, scope)?;
                    self.extreme([a, b], function == Maximum)
                })
            }
            (Floor, [value]) => Ok(Value::Rational(self.rational(value, scope)?.floor().into())),
            (Modulo, [value, modulus]) => {
                let (value, modulus) = (self.integer(value, scope)?, self.integer(modulus, scope)?);
                ensure!(modulus > 0, "the modulus must be positive, not {modulus}");
                Ok(value.rem_euclid(modulus).into())
            }
            _ => Err(invalid!("write {}", function.usage())),
        }
    }

    fn repeated(
        &mut self,
        function: BuiltIn,
        counter: &'a Term,
        range: &'a [Term],
        body: &'a Term,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let unnamed = || invalid!("expected the name of a counter, such as i");
        let counter = self.at(counter, counter.plain_name().ok_or_else(unnamed))?;
        let (names, is_product) = (self.names, function == BuiltIn::Product);
        let values: Box<dyn Iterator<Item = Value>> = match range {
            _ if let Some(cycle) = names.cycle().filter(|_| function != BuiltIn::Over) => {
                let ends: Vec<_> =
                    range.iter().map(|end| self.formula(end, scope)).try_collect()?;
                let ends = <[Expr; 2]>::try_from(ends).ok();
                let span = ends.as_ref().map(|[a, b]| constant_of(self.text, &(b - a), &[]));
                let Some(span) = span.transpose()?.flatten().and_then(|span| span.to_i64()) else {
                    let inner = scope.with(counter, Value::Formula(cycle.open()?));
                    let body = self.formula(body, &inner)?;
                    return cycle.close(is_product, body, ends).map(Value::Formula);
                };
                self.spend(span.max(0) as usize)?;
                let first = self.settled(&range[0], scope)?;
                let nth = |k: i64| self.algebra.sum(vec![first.clone(), k.into()]);
                Box::new((0..=span).map(nth).collect::<Result<Vec<_>>>()?.into_iter())
            }
            [first, last] => {
                let (first, last) = (self.integer(first, scope)?, self.integer(last, scope)?);
                Box::new((first..=last).map(Value::from))
            }
            _ if function == BuiltIn::Over => {
                Box::new(names.labels()?.into_iter().map(Value::Label))
            }
            _ => Box::new((0..names.sides()? as i64).map(Value::from)),
        };
        let terms =
            values.map(|value| self.value(body, &scope.with(counter, value))).try_collect()?;
        if is_product { self.algebra.product(terms) } else { self.algebra.sum(terms) }
    }

    /// The variable that `diff` or `integral` names.
    pub(super) fn variable(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Variable> {
        match term.plain_name().map(|name| (name, &name.meaning)) {
            Some((_, &Meaning::Variable(variable))) if variable != Variable::Pi => Ok(variable),
            // In `let f(u) = diff(u^3, u); f(u)` the two readings of u agree.
            Some((name, &Meaning::Hiding(binder, variable))) => {
                let has_it = |value: &Value| Expr::variables(value.formulas()).contains(&variable);
                let is_same = matches!(
                    self.value(term, scope)?,
                    Value::Formula(own) if own.is(&self.algebra.variable(variable))
                );
                ensure!(
                    is_same && !scope.beside(binder).any(has_it),
                    "`{name}` is a value here, which hides the variable, and `diff` takes only a variable; differentiate first, as in at(diff(E, u), U, V)"
                );
                Ok(variable)
            }
            _ => {
                let known = self.names.vocabulary().variables.join(", ");
                Err(invalid!("expected a variable: {known}"))
            }
        }
    }

    fn derivative(&mut self, body: &'a Term, by: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        let variable = self.variable(by, scope);
        let variable = self.at(by, variable)?;
        let body = self.value(body, scope)?;
        let cycle = self.names.cycle();
        let mut slope = |formula: &Expr| {
            self.spend(formula.derivative_size())?;
            let Some(cycle) = cycle else { return Ok(formula.diff(variable)) };
            Ok(cycle.derivative(formula, variable))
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
        let has_point = self.names.vocabulary().variables.starts_with(&["u", "v"]);
        ensure!(has_point, "at(E, U, V) needs the variables u and v");
        let point = [self.formula(u, scope)?, self.formula(v, scope)?];
        let start = self.log.mark();
        let value = self.value(body, scope)?;
        let Divisors { typed, built_in } = self.log.take_listed(start);
        // A built-in name may be 0/0 at the point too.
        let hidden = Expr::divisors(&built_in).into_iter().map(|divisor| (body.column, divisor));
        let (columns, mut formulas): (Vec<_>, Vec<_>) = hidden.chain(typed).unzip();
        let roots = Expr::radicals(&built_in);
        formulas.extend(roots.iter().cloned());
        formulas.extend(value.formulas().into_iter().cloned());
        self.spend(Expr::size(&formulas))?;
        ensure!(
            self.names.cycle().is_none_or(|cycle| formulas.iter().all(|f| cycle.is_explicit(f))),
            "a sum over all sides cannot be taken at a point"
        );
        let mut moved = Expr::substituted(&formulas, &point).into_iter();
        for (column, divisor) in columns.into_iter().zip(&mut moved) {
            self.log.typed(column, divisor);
        }
        moved.by_ref().take(roots.len()).for_each(|root| self.log.built_in(root));
        value.with_formulas(moved)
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
        let (left, right) = (algebra.power(t, j as i32)?, algebra.power(rest, (d - j) as i32)?);
        algebra.product(vec![left, right, Value::Rational(Integer::binomial(d, j).into())])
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

    /// A cosine, a sine or a tangent.
    fn of_angle(&mut self, function: BuiltIn, angle: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        if let Some(cycle) = self.names.cycle()
            && let Some([cosine, sine]) = cycle.direction(&self.half_turns(angle, scope)?)
        {
            return Ok(Value::Formula(match function {
                BuiltIn::Cosine => cosine,
                BuiltIn::Sine => sine,
                _ => {
                    self.log.typed(angle.column, cosine.clone());
                    sine / cosine
                }
            }));
        }
        let turns = self.turns(angle, scope)?;
        match function {
            BuiltIn::Cosine => Ok(Number::cos_turns(&turns)?.into()),
            BuiltIn::Sine => Ok(Number::sin_turns(&turns)?.into()),
            _ => {
                let cosine = Number::cos_turns(&turns)?;
                ensure!(!cosine.is_zero(), "the tangent of a right angle is not defined");
                self.algebra
                    .product(vec![Number::sin_turns(&turns)?.into(), cosine.inverse()?.into()])
            }
        }
    }

    /// An angle over π. What it divides by is checked here, since π may not leave the angle.
    fn half_turns(&mut self, angle: &'a Term, scope: &Scope<'a>) -> Result<Expr> {
        let start = self.log.mark();
        self.angles += 1;
        let formula = self.formula(angle, scope)?;
        self.angles -= 1;
        let Divisors { typed, built_in } = self.log.take_listed(start);
        constant_of(self.text, &0.into(), &typed)?;
        built_in.into_iter().for_each(|value| self.log.built_in(value));
        for (column, divisor) in typed {
            match Expr::variables([&divisor])[..] {
                // A polynomial that is not zero has no root at π.
                [Variable::Pi] => {}
                [.., Variable::Pi] => {
                    let cause = "a divisor may have pi or variables in it, but not both";
                    return Err(error_at(self.text, column, cause));
                }
                _ => self.log.typed(column, divisor),
            }
        }
        Ok(formula / Expr::variable(Variable::Pi))
    }

    /// An angle as a fraction of the full turn.
    fn turns(&mut self, angle: &'a Term, scope: &Scope<'a>) -> Result<Rational> {
        let multiple = constant_of(self.text, &self.half_turns(angle, scope)?, &[])?;
        let turns = multiple.and_then(|multiple| multiple.scaled(1, 2).to_rational());
        self.at(angle, turns.ok_or_else(|| invalid!("expected a rational multiple of pi")))
    }
}
