//! Working out a term in its scope.

use itertools::Itertools;

use super::Names;
use super::divisors::{Divisors, Log, Mark};
use super::expansion::{ZERO_DIVISOR, constant_of};
use super::scope::{Bound, Kept, Scope};
use super::value::{Algebra, Value};
use crate::error::{ensure, invalid};
use crate::expr::integral::Integral;
use crate::expr::syntax::{Binder, Definition, Given, Kind, Meaning, Name, Term, error_at};
use crate::expr::{Expr, Variable};
use crate::number::Number;
use crate::{Error, Result, limits};

fn check_depth(depth: usize) -> Result<()> {
    limits::check("the depth of definitions and brackets", depth, limits::DEPTH)
}

fn not_an_integer() -> Error {
    invalid!("expected an integer of at most 18 digits")
}

/// Works out the terms of one text.
pub(crate) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) names: &'a dyn Names,
    pub(super) algebra: Algebra,
    pub(super) log: Log,
    /// What each [`Variable::Integral`] stands for.
    pub(super) integrals: Vec<Integral>,
    /// How many operations were spent, and how many may be.
    spent: usize,
    allowed: usize,
    depth: usize,
    /// How many cosines and sines enclose the term being read.
    pub(super) angles: usize,
    /// Whether the root of a number stays a root, though it lies in a field of cosines.
    pub(super) keeps_roots: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a str, names: &'a dyn Names, operations: usize) -> Self {
        let (algebra, log, integrals) = Default::default();
        Self {
            text,
            names,
            algebra,
            log,
            integrals,
            spent: 0,
            allowed: operations,
            depth: 0,
            angles: 0,
            keeps_roots: false,
        }
    }

    pub(super) fn keeping_roots(self) -> Self {
        Self { keeps_roots: true, ..self }
    }

    /// Takes out what the terms so far have divided by.
    pub(crate) fn divisors(&mut self) -> Divisors {
        self.log.take_listed(Mark::default())
    }

    /// Puts a term's place on an error that has none.
    pub(crate) fn at<T>(&self, term: &Term, result: Result<T>) -> Result<T> {
        result.map_err(|error| match error {
            Error::Syntax { .. } | Error::Line { .. } => error,
            other => error_at(self.text, term.column, other),
        })
    }

    pub(crate) fn spend(&mut self, operations: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(operations);
        limits::check("the number of operations", self.spent, self.allowed)
    }

    /// A scope with more definitions.
    pub(crate) fn define(
        &mut self,
        outer: &Scope<'a>,
        definitions: &'a [Definition],
    ) -> Result<Scope<'a>> {
        limits::check("the number of definitions", definitions.len(), limits::DEFINITIONS)?;
        self.spend(definitions.len())?;
        Ok(definitions.iter().fold(outer.clone(), |scope, own| scope.with_definition(own)))
    }

    pub(crate) fn value(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        self.depth += 1;
        let allowed = check_depth(self.depth).and_then(|()| self.spend(1));
        let value = allowed.and_then(|()| self.meaning(term, scope));
        self.depth -= 1;
        self.at(term, value)
    }

    pub(crate) fn formula(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Expr> {
        let value = self.value(term, scope)?;
        let formula = self.algebra.formula(value);
        self.at(term, formula)
    }

    /// A term's value with a formula that is constant, such as cos(pi/3), worked out.
    pub(super) fn settled(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        let start = self.log.mark();
        match self.value(term, scope)? {
            Value::Formula(formula) => {
                let divisors = self.log.take(start);
                self.log.repeat(divisors);
                let constant = constant_of(self.text, &formula, &self.log.listed(divisors).typed);
                Ok(self.at(term, constant)?.map_or(Value::Formula(formula), Value::from))
            }
            other => Ok(other),
        }
    }

    pub(crate) fn rational(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Number> {
        match self.settled(term, scope)? {
            Value::Rational(value) => Ok(value),
            _ => self.at(term, Err(invalid!("expected a rational number"))),
        }
    }

    pub(crate) fn integer(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<i64> {
        let value = self.settled(term, scope)?.integer();
        self.at(term, value.ok_or_else(not_an_integer))
    }

    /// [`Self::rational`], or any other exact number.
    pub(crate) fn constant(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Number> {
        let number = match self.settled(term, scope)? {
            Value::Rational(number) => Some(number),
            Value::Formula(formula) => self.at(term, constant_of(self.text, &formula, &[]))?,
            _ => None,
        };
        number.map_or_else(|| self.rational(term, scope), Ok)
    }

    pub(crate) fn condition(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<bool> {
        match &term.kind {
            Kind::Comparison(terms, relations) => {
                let mut left = self.constant(&terms[0], scope)?;
                for (relation, term) in relations.iter().zip(&terms[1..]) {
                    let right = self.constant(term, scope)?;
                    let field = self.at(term, left.field().common(right.field()))?;
                    if !relation.admits(left.lifted(field).compare(&right.lifted(field))) {
                        return Ok(false);
                    }
                    left = right;
                }
                Ok(true)
            }
            Kind::Logic(alternatives) => {
                for conditions in alternatives {
                    let mut results = conditions.iter().map(|each| self.condition(each, scope));
                    let failure = results.find(|holds| !matches!(holds, Ok(true)));
                    if failure.unwrap_or(Ok(true))? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => self.at(term, Err(invalid!("expected a condition, such as j < 2"))),
        }
    }

    fn meaning(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        match &term.kind {
            Kind::Number(value) => Ok(value.clone().into()),
            Kind::Name(name, arguments) => self.name(name, &name.meaning, arguments, scope),
            Kind::Sum(terms) => {
                let signed = |(minus, term): &'a (bool, Term)| {
                    let value = self.value(term, scope)?;
                    if *minus { self.algebra.negated(value) } else { Ok(value) }
                };
                let terms = terms.iter().map(signed).try_collect()?;
                self.algebra.sum(terms)
            }
            Kind::Product(factors) => {
                let raised = |(divides, term): &'a (bool, Term)| {
                    self.power(term, if *divides { -1 } else { 1 }, scope)
                };
                let factors = factors.iter().map(raised).try_collect()?;
                self.algebra.product(factors)
            }
            Kind::Power(pair) => {
                let exponent = self.exponent(&pair[1], scope)?;
                limits::check("an exponent", exponent.unsigned_abs() as usize, limits::EXPONENT)?;
                self.power(&pair[0], exponent as i32, scope)
            }
            Kind::Let(definitions, body) => {
                let scope = self.define(scope, definitions)?;
                self.value(body, &scope)
            }
            Kind::Tuple(_) => Err(invalid!(
                "a point can only be the whole of a polynomial; write decimals with a full stop"
            )),
            Kind::Comparison(..) | Kind::Logic(_) | Kind::Assume(_) => {
                Err(invalid!("a comparison stands only as a whole statement, or first in if(…)"))
            }
        }
    }

    fn exponent(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<i64> {
        let exponent = match self.settled(term, scope)? {
            Value::Rational(value) if !value.denominator().is_one() => {
                Err(invalid!("expected an integer; a square root is written as sqrt(u) or √5"))
            }
            value => value.integer().ok_or_else(not_an_integer),
        };
        self.at(term, exponent)
    }

    fn power(&mut self, term: &'a Term, exponent: i32, scope: &Scope<'a>) -> Result<Value> {
        let base = self.value(term, scope)?;
        match &base {
            Value::Formula(divisor) if exponent < 0 => self.log.typed(term.column, divisor.clone()),
            Value::Rational(divisor) if exponent < 0 && divisor.is_zero() => {
                return Err(error_at(self.text, term.column, ZERO_DIVISOR));
            }
            _ => {}
        }
        let power = self.algebra.power(base, exponent);
        self.at(term, power)
    }

    fn name(
        &mut self,
        name: &'a Name,
        meaning: &'a Meaning,
        arguments: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        match meaning {
            Meaning::Unknown => Err(self.names.vocabulary().refusal(name, &scope.names())),
            Meaning::Bound(binder) | Meaning::Hiding(binder, _) => {
                let value = self.bound(*binder, arguments, scope)?;
                self.spend(value.size()).map(|()| value)
            }
            Meaning::Entry(binder, otherwise) => match (scope.label(*binder), arguments) {
                (None, _) => self.name(name, otherwise, arguments, scope),
                (Some(entries), [index]) if !entries.is_empty() => {
                    let index = self.integer(index, scope)?.rem_euclid(entries.len() as i64);
                    Ok(i64::from(entries[index as usize]).into())
                }
                _ => {
                    Err(invalid!("`{name}` takes one index, and the centre's label has no entries"))
                }
            },
            Meaning::Variable(Variable::Pi) if self.angles == 0 => {
                Err(invalid!("pi is not algebraic, so it may stand only inside cos, sin or tan"))
            }
            Meaning::Variable(variable) => Ok(Value::Formula(self.algebra.variable(*variable))),
            Meaning::Generator(value) => Ok(value.clone().into()),
            Meaning::Given(given) => self.given(*given, name, arguments, scope),
            Meaning::BuiltIn(function) => self.call(*function, arguments, scope),
        }
    }

    fn bound(&mut self, binder: Binder, arguments: &'a [Term], scope: &Scope<'a>) -> Result<Value> {
        let binding = scope.find(binder)?;
        if let Bound::Unknowns(family) = binding.bound {
            return self.given(Given::Unknown(family), binding.name, arguments, scope);
        }
        if let Bound::Value(argument, is_read) = &binding.bound {
            is_read.set(true);
            self.log.repeat(argument.divisors);
            return Ok(argument.value.clone());
        }
        let argument = |term: &'a Term| {
            let start = self.log.mark();
            Ok::<_, Error>(Kept { value: self.value(term, scope)?, divisors: self.log.take(start) })
        };
        let arguments = arguments.iter().map(argument).try_collect()?;
        self.apply(binder, arguments, scope)
    }

    /// The value of a definition in `scope` for these arguments.
    pub(crate) fn apply(
        &mut self,
        binder: Binder,
        arguments: Vec<Kept>,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let binding = scope.find(binder)?;
        let Bound::Definition(Definition { name, parameters, body }, results) = &binding.bound
        else {
            return Err(invalid!("`{}` is not a function", binding.name));
        };
        ensure!(
            arguments.len() == parameters.len(),
            "`{name}` takes {}, not {} values",
            parameters.iter().join(", "),
            arguments.len()
        );
        // π is allowed only in an angle, so a value that was found in one is not used outside.
        let key: Option<Vec<_>> = arguments.iter().map(Kept::key).collect();
        let key = key.filter(|_| self.angles == 0);
        let known = |key| results.borrow().get(key).map(|(_, result)| result.clone());
        if let Some(result) = key.as_ref().and_then(known) {
            self.log.repeat(result.divisors);
            return Ok(result.value);
        }
        let start = self.log.mark();
        let inner = binding.outer.with_arguments(parameters, &arguments);
        let value = self.value(body, &inner)?;
        if let Value::Points(points) = &value {
            check_depth(points.nesting())?;
        }
        // An argument that the body ignores must still be defined.
        inner.unread(parameters.len()).for_each(|argument| self.log.repeat(argument.divisors));
        let result = Kept { value: value.clone(), divisors: self.log.take(start) };
        self.log.repeat(result.divisors);
        results.borrow_mut().extend(key.map(|key| (key, (arguments, result))));
        Ok(value)
    }

    fn given(
        &mut self,
        given: Given,
        name: &Name,
        indices: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let index = |term: &'a Term| match self.settled(term, scope)? {
            Value::Label(label) => Ok(Value::Label(label)),
            value if value.integer().is_some() || self.names.cycle().is_some() => Ok(value),
            _ => self.at(term, Err(not_an_integer())),
        };
        let indices: Vec<_> = indices.iter().map(index).try_collect()?;
        let value = self.names.value(given, name, &indices)?;
        if let Value::Formula(formula) = &value
            && formula.has_operands()
        {
            self.log.built_in(formula.clone());
        }
        Ok(value)
    }
}
