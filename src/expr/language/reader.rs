//! Working out a term in its scope.

use std::rc::Rc;

use itertools::Itertools;

use super::calls::FUNCTIONS;
use super::polynomial::constant_of;
use super::scope::{Meaning, Scope};
use super::value::{Algebra, Value};
use crate::error::{ensure, invalid};
use crate::expr::syntax::{Definition, Form, Kind, Relation, THETA, Term, error_at, parse};
use crate::expr::{Expr, Functions, Variable};
use crate::number::Number;
use crate::{Error, Result, limits};

const ZERO_DIVISOR: &str = "this divisor is identically zero";

/// The names that a formula may use besides its own.
pub(crate) trait Names {
    /// The variables, in the order of their indices.
    fn variables(&self) -> &[&str];

    /// The value of any other name, with its indices if it has any.
    fn value(&self, name: &str, indices: &[Value]) -> Result<Value>;

    /// Whether a name is one of those, in this form.
    fn knows(&self, name: &str, form: Form) -> bool;

    /// What `sum(i, E)` runs over.
    fn sides(&self) -> Result<usize> {
        Err(invalid!(
            "a sum over all sides needs a polygon; or give its range, as in sum(i, 0, 3, E)"
        ))
    }

    /// What `over(m, E)` runs over.
    fn labels(&self) -> Result<Vec<Rc<[u32]>>> {
        Err(invalid!("a sum over all labels needs a scheme"))
    }

    /// For a polygon with no definite number of sides, what takes the place of counting them.
    fn cycle(&self) -> Option<&dyn Cycle> {
        None
    }
}

/// Sums and products round a polygon that are not written out. Their counters, and so indices, are
/// formulas, and each result is a new variable.
pub(crate) trait Cycle {
    /// The counter of a sum or product that begins.
    fn open(&self) -> Result<Expr>;

    /// Ends the innermost one, which runs over all sides or between two indices.
    fn close(&self, is_product: bool, body: Expr, range: Option<[Expr; 2]>) -> Result<Expr>;

    /// A derivative that reaches into the sums and products.
    fn derivative(&self, formula: &Expr, variable: Variable) -> Expr;

    /// Whether a formula has none of them.
    fn is_explicit(&self, formula: &Expr) -> bool;

    /// The cosine of an angle, given in half turns, if that is a multiple of 2/n.
    fn cosine(&self, half_turns: &Expr) -> Option<Expr>;
}

/// A typed formula, read.
pub(crate) struct Reading {
    /// One expression, or the coordinates of a tuple.
    pub left: Vec<Expr>,
    pub right: Option<(Relation, Expr)>,
    /// Everything that the formula divides by, with its column, innermost first.
    pub divisors: Vec<(usize, Expr)>,
}

/// Reads a formula or a comparison of two.
pub(crate) fn read(text: &str, names: &dyn Names) -> Result<Reading> {
    let whole = parse(text)?;
    let mut reader = Reader::new(text, names, limits::OPERATIONS);
    let (scope, term) = match &whole.kind {
        Kind::Let(definitions, body) => (reader.define(&Scope::default(), definitions)?, &**body),
        _ => (Scope::default(), &whole),
    };
    let (left, right) = match &term.kind {
        Kind::Tuple(terms) => {
            (terms.iter().map(|term| reader.formula(term, &scope)).try_collect()?, None)
        }
        Kind::Comparison(relation, sides) => (
            vec![reader.formula(&sides[0], &scope)?],
            Some((*relation, reader.formula(&sides[1], &scope)?)),
        ),
        _ => (vec![reader.formula(term, &scope)?], None),
    };
    Ok(Reading { left, right, divisors: reader.divisors })
}

/// Refuses a formula that divides by zero, pointing at the divisor.
pub(crate) fn check_divisors(
    text: &str,
    divisors: &[(usize, Expr)],
    functions: &mut Functions,
) -> Result<()> {
    for (column, divisor) in divisors {
        if functions.evaluate(divisor)?.is_zero() {
            return Err(error_at(text, *column, ZERO_DIVISOR));
        }
    }
    Ok(())
}

/// Works out the terms of one text.
pub(crate) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) names: &'a dyn Names,
    pub(super) algebra: Algebra,
    pub divisors: Vec<(usize, Expr)>,
    /// How many were spent, and how many may be.
    operations: [usize; 2],
    depth: usize,
    /// How many cosines and sines enclose the term being read.
    pub(super) angles: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a str, names: &'a dyn Names, operations: usize) -> Self {
        let (algebra, divisors) = Default::default();
        Self { text, names, algebra, divisors, operations: [0, operations], depth: 0, angles: 0 }
    }

    /// Puts a term's place on an error that has none.
    pub(crate) fn at<T>(&self, term: &Term, result: Result<T>) -> Result<T> {
        result.map_err(|error| match error {
            Error::Syntax { .. } | Error::Line { .. } => error,
            other => error_at(self.text, term.column, other),
        })
    }

    pub(crate) fn spend(&mut self, operations: usize) -> Result<()> {
        self.operations[0] = self.operations[0].saturating_add(operations);
        limits::check("the number of operations", self.operations[0], self.operations[1])
    }

    /// A scope with more definitions. Each sees only those before it, so none can go round in a circle.
    pub(crate) fn define(
        &mut self,
        outer: &Scope<'a>,
        definitions: &'a [Definition],
    ) -> Result<Scope<'a>> {
        limits::check("the number of definitions", definitions.len(), limits::DEFINITIONS)?;
        let mut scope = outer.clone();
        for (position, definition) in definitions.iter().enumerate() {
            let used = definition.free_names();
            self.spend(used.len())?;
            for (name, form, column) in used {
                let is_known = scope.find(name, form).is_some() || self.is_built_in(name, form);
                let ahead = || {
                    definitions[position..]
                        .iter()
                        .position(|later| (&*later.name, later.form) == (name, form))
                };
                let message = match if is_known { None } else { ahead() } {
                    None => continue,
                    Some(0) => format!("`{name}` calls itself; write a sum or a product instead"),
                    Some(_) => format!(
                        "`{name}` is used before its definition, so it may call itself; move that up"
                    ),
                };
                return Err(error_at(self.text, column, message));
            }
            scope = scope.with_definition(definition);
        }
        Ok(scope)
    }

    fn is_built_in(&self, name: &str, form: Form) -> bool {
        match form {
            Form::Call => FUNCTIONS.iter().any(|(known, _)| *known == name),
            Form::Plain if ["pi", "π"].iter().chain(self.names.variables()).contains(&name) => {
                true
            }
            _ => self.names.knows(name, form),
        }
    }

    pub(crate) fn value(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<Value> {
        self.depth += 1;
        let value =
            limits::check("the depth of definitions and brackets", self.depth, 3 * limits::NESTING)
                .and_then(|()| self.spend(1))
                .and_then(|()| self.meaning(term, scope));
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
        let earlier = self.divisors.len();
        match self.value(term, scope)? {
            Value::Formula(formula) => {
                let constant = constant_of(self.text, &formula, &self.divisors.split_off(earlier));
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
        self.at(term, value.ok_or_else(|| invalid!("expected an integer of at most 18 digits")))
    }

    pub(crate) fn condition(&mut self, term: &'a Term, scope: &Scope<'a>) -> Result<bool> {
        match &term.kind {
            Kind::Comparison(relation, sides) => {
                let (left, right) =
                    (self.rational(&sides[0], scope)?, self.rational(&sides[1], scope)?);
                Ok(relation.admits(left.compare(&right)))
            }
            Kind::Logic(alternatives) => {
                for conditions in alternatives {
                    let failure = conditions
                        .iter()
                        .map(|each| self.condition(each, scope))
                        .find(|holds| !matches!(holds, Ok(true)));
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
            Kind::Name(name, form, arguments) => self.name(name, *form, arguments, scope),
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
                let exponent = self.integer(&pair[1], scope)?;
                limits::check("an exponent", exponent.unsigned_abs() as usize, limits::DIGITS)?;
                self.power(&pair[0], exponent as i32, scope)
            }
            Kind::Let(definitions, body) => {
                let scope = self.define(scope, definitions)?;
                self.value(body, &scope)
            }
            Kind::Tuple(_) => Err(invalid!(
                "a point can only be the whole of a polynomial; write decimals with a full stop"
            )),
            Kind::Comparison(..) | Kind::Logic(_) => {
                Err(invalid!("a comparison stands only as a whole statement, or first in if(…)"))
            }
        }
    }

    fn power(&mut self, term: &'a Term, exponent: i32, scope: &Scope<'a>) -> Result<Value> {
        let base = self.value(term, scope)?;
        match &base {
            Value::Formula(divisor) if exponent < 0 => {
                self.divisors.push((term.column, divisor.clone()))
            }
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
        name: &str,
        form: Form,
        arguments: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let Some(binding) = scope.find(name, form) else {
            return self.built_in(name, form, arguments, scope);
        };
        let value = match (&binding.meaning, arguments) {
            (Meaning::Value(value), []) => value.clone(),
            (Meaning::Value(Value::Label(entries)), [index]) if !entries.is_empty() => {
                let index = self.integer(index, scope)?.rem_euclid(entries.len() as i64);
                i64::from(entries[index as usize]).into()
            }
            (Meaning::Value(_), _) => {
                return Err(invalid!(
                    "`{name}` takes one index, and the centre's label has no entries"
                ));
            }
            (Meaning::Definition(..), _) => {
                let values =
                    arguments.iter().map(|argument| self.value(argument, scope)).try_collect()?;
                self.apply(name, form, values, scope)?
            }
        };
        self.spend(value.size()).map(|()| value)
    }

    /// The value of a definition in `scope` for these arguments.
    pub(crate) fn apply(
        &mut self,
        name: &str,
        form: Form,
        arguments: Vec<Value>,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let binding = scope.find(name, form).ok_or_else(|| invalid!("`{name}` is not defined"))?;
        let Meaning::Definition(definition, results) = &binding.meaning else {
            return Err(invalid!("`{name}` is not a function"));
        };
        let parameters = &definition.parameters;
        ensure!(
            arguments.len() == parameters.len(),
            "`{name}` takes {}, not {} values",
            parameters.join(", "),
            arguments.len()
        );
        // π is allowed only in an angle, so a value that was found in one is not used outside.
        let key = arguments
            .iter()
            .map(Value::key)
            .collect::<Option<Vec<_>>>()
            .filter(|_| self.angles == 0);
        if let Some((_, value)) = key.as_ref().and_then(|key| results.borrow().get(key).cloned()) {
            return Ok(value);
        }
        let bind =
            |scope: Scope<'a>, (name, value): (&'a String, &Value)| scope.with(name, value.clone());
        let value = self.value(
            &definition.body,
            &parameters.iter().zip(&arguments).fold(binding.outer.clone(), bind),
        )?;
        if let Value::Points(points) = &value {
            limits::check(
                "the depth of definitions and brackets",
                points.nesting(),
                3 * limits::NESTING,
            )?;
        }
        results.borrow_mut().extend(key.map(|key| (key, (arguments, value.clone()))));
        Ok(value)
    }

    fn built_in(
        &mut self,
        name: &str,
        form: Form,
        arguments: &'a [Term],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let variable = self.names.variables().iter().position(|variable| *variable == name);
        match (form, name, variable) {
            (Form::Call, ..) => self.call(name, arguments, scope),
            (Form::Plain, "pi" | "π", _) => {
                ensure!(
                    self.angles > 0,
                    "pi is not algebraic, so it may stand only inside cos, sin or tan"
                );
                Ok(Value::Formula(Expr::variable(Variable::Pi)))
            }
            (Form::Plain, _, Some(index)) => {
                Ok(Value::Formula(self.algebra.variable(Variable::nth(index))))
            }
            (Form::Plain, THETA, _) => Err(invalid!(
                "θ is a different number in each field; end the text as the output does, in `with θ = 2cos(2π/N)`"
            )),
            _ if !self.names.knows(name, form) && scope.names().contains(name) => {
                Err(invalid!("`{name}` is defined with other brackets, or with none"))
            }
            _ => {
                let index = |term: &'a Term| match self.settled(term, scope)? {
                    Value::Label(label) => Ok(Value::Label(label)),
                    value if value.integer().is_some() || self.names.cycle().is_some() => Ok(value),
                    _ => self.at(term, Err(invalid!("expected an integer of at most 18 digits"))),
                };
                let indices: Vec<_> = arguments.iter().map(index).try_collect()?;
                self.names.value(name, &indices)
            }
        }
    }
}
