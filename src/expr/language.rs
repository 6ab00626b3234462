//! The meaning of typed formulas: names, sums and functions become an [`Expr`].

use itertools::Itertools;

use super::syntax::{Kind, THETA, Term, error_at, parse};
use super::{Expr, Functions, Relation};
use crate::error::{ensure, excerpt, invalid};
use crate::number::{Field, Integer, Number, Rational};
use crate::poly::Polynomial;
use crate::{Error, Result, limits};

const FUNCTIONS: [&str; 9] = ["sum", "prod", "diff", "B", "binom", "cos", "sin", "tan", "sqrt"];

/// The names that a formula may use besides its own counters.
pub(crate) trait Names {
    /// The variables, in the order of their indices.
    fn variables(&self) -> &[&str];

    /// The value of any other name, or of `name[index]`.
    fn value(&self, name: &str, index: Option<i64>) -> Result<Expr>;

    /// What `sum(i, E)` runs over.
    fn sides(&self) -> Result<usize> {
        Err(invalid!(
            "a sum over all sides needs a polygon; or give its range, as in sum(i, 0, 3, E)"
        ))
    }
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
    let (left, right) = parse(text)?;
    let mut reader = Reader {
        text,
        names,
        counters: Vec::new(),
        divisors: Vec::new(),
        operations: 0,
        angles: 0,
    };
    let left = match &left.kind {
        Kind::Tuple(terms) if right.is_none() => {
            terms.iter().map(|term| reader.expression(term)).try_collect()?
        }
        _ => vec![reader.expression(&left)?],
    };
    let right = right
        .map(|(relation, term)| Ok::<_, Error>((relation, reader.expression(&term)?)))
        .transpose()?;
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
            return Err(error_at(text, *column, "this divisor is identically zero"));
        }
    }
    Ok(())
}

struct Reader<'a> {
    text: &'a str,
    names: &'a dyn Names,
    counters: Vec<(String, i64)>,
    divisors: Vec<(usize, Expr)>,
    operations: usize,
    /// How many cosines and sines enclose the term being read.
    angles: usize,
}

impl Reader<'_> {
    fn expression(&mut self, term: &Term) -> Result<Expr> {
        self.meaning(term).map_err(|error| self.located(term, error))
    }

    fn located(&self, term: &Term, error: Error) -> Error {
        if matches!(error, Error::Syntax { .. }) {
            error
        } else {
            error_at(self.text, term.column, error)
        }
    }

    fn spend(&mut self, operations: usize) -> Result<()> {
        self.operations = self.operations.saturating_add(operations);
        limits::check("the number of operations", self.operations, limits::OPERATIONS)
    }

    /// π is a variable after the formula's own, and must end up as a rational multiple.
    fn pi(&self) -> usize {
        self.names.variables().len()
    }

    fn meaning(&mut self, term: &Term) -> Result<Expr> {
        self.spend(1)?;
        match &term.kind {
            Kind::Number(value) => Ok(value.into()),
            Kind::Name(name) => self.name(name),
            Kind::Indexed(name, index) => {
                let index = self.integer(index)?;
                self.names.value(name, Some(index))
            }
            Kind::Call(name, arguments) => self.call(name, arguments),
            Kind::Sum(terms) => {
                let signed = |(minus, term): &(bool, Term)| {
                    self.expression(term).map(|x| if *minus { -x } else { x })
                };
                Ok(terms.iter().map(signed).collect::<Result<Vec<_>>>()?.into_iter().sum())
            }
            Kind::Product(factors) => {
                let raised = |(divides, term): &(bool, Term)| {
                    self.power(term, if *divides { -1 } else { 1 })
                };
                Ok(factors.iter().map(raised).collect::<Result<Vec<_>>>()?.into_iter().product())
            }
            Kind::Power(base, exponent) => {
                let exponent = self.integer(exponent)?;
                limits::check("an exponent", exponent.unsigned_abs() as usize, limits::DIGITS)?;
                self.power(base, exponent as i32)
            }
            Kind::Tuple(_) => Err(invalid!(
                "a point can only be the whole of a polynomial; write decimals with a full stop"
            )),
        }
    }

    fn power(&mut self, term: &Term, exponent: i32) -> Result<Expr> {
        let base = self.expression(term)?;
        if exponent < 0 {
            self.divisors.push((term.column, base.clone()));
        }
        Ok(base.pow(exponent))
    }

    fn name(&self, name: &str) -> Result<Expr> {
        if let Some((_, value)) = self.counters.iter().rfind(|(counter, _)| counter == name) {
            return Ok((*value).into());
        }
        if matches!(name, "pi" | "π") {
            ensure!(
                self.angles > 0,
                "pi is not algebraic, so it may stand only inside cos, sin or tan"
            );
            return Ok(Expr::variable(self.pi()));
        }
        match self.names.variables().iter().position(|variable| *variable == name) {
            Some(index) => Ok(Expr::variable(index)),
            None if name == THETA => Err(invalid!(
                "θ is a different number in each field; end the text as the output does, in `with θ = 2cos(2π/N)`"
            )),
            None => self.names.value(name, None),
        }
    }

    /// A term's value as a polynomial in the variables and π. Its divisors are checked here.
    fn polynomial(&mut self, term: &Term) -> Result<Option<Polynomial>> {
        let earlier = self.divisors.len();
        let expression = self.expression(term)?;
        let divisors = self.divisors.split_off(earlier);
        as_polynomial(self.text, &expression, &divisors, self.pi() + 1)
    }

    fn constant(&mut self, term: &Term) -> Result<Option<Number>> {
        Ok(match &term.kind {
            Kind::Number(value) => Some(value.clone()),
            _ => self
                .polynomial(term)?
                .filter(|p| p.degree() == 0)
                .map(|p| p.constant_term().remove(0)),
        })
    }

    fn integer(&mut self, term: &Term) -> Result<i64> {
        let value = self.constant(term)?.and_then(|value| value.to_i64());
        value.ok_or_else(|| {
            error_at(self.text, term.column, "expected an integer of at most 18 digits")
        })
    }

    /// The n and k of a binomial coefficient; no k where the coefficient is 0.
    fn choice(&mut self, n: &Term, k: &Term) -> Result<(usize, Option<usize>)> {
        let top = usize::try_from(self.integer(n)?)
            .map_err(|_| error_at(self.text, n.column, "this must not be negative"))?;
        limits::check("the degree", top, limits::POLYNOMIAL_DEGREE)?;
        Ok((top, usize::try_from(self.integer(k)?).ok().filter(|&k| k <= top)))
    }

    fn call(&mut self, name: &str, arguments: &[Term]) -> Result<Expr> {
        match (name, arguments) {
            ("sum" | "prod", [counter, range @ .., body]) if matches!(range.len(), 0 | 2) => {
                let terms = self.written_out(counter, range, body)?.into_iter();
                Ok(if name == "sum" { terms.sum() } else { terms.product() })
            }
            ("diff", [body, variable]) => {
                let variables = self.names.variables();
                let named = |v: &&str| matches!(&variable.kind, Kind::Name(name) if name == v);
                let wrong = || {
                    error_at(
                        self.text,
                        variable.column,
                        format!("expected a variable: {}", variables.join(", ")),
                    )
                };
                let (index, body) =
                    (variables.iter().position(named).ok_or_else(wrong)?, self.expression(body)?);
                self.spend(body.derivative_size())?;
                Ok(body.diff(index))
            }
            ("B", [degree, index, t]) => {
                let ((d, j), t) = (self.choice(degree, index)?, self.expression(t)?);
                Ok(j.map_or(0.into(), |j| {
                    t.power(j) * (1 - &t).power(d - j) * Integer::binomial(d, j)
                }))
            }
            ("binom", [n, k]) => self
                .choice(n, k)
                .map(|(n, k)| k.map_or(Integer::ZERO, |k| Integer::binomial(n, k)).into()),
            ("cos", [angle]) => Ok(Number::cos_turns(&self.turns(angle)?)?.into()),
            ("sin", [angle]) => Ok(Number::sin_turns(&self.turns(angle)?)?.into()),
            ("tan", [angle]) => {
                let turns = self.turns(angle)?;
                let cosine = Number::cos_turns(&turns)?;
                ensure!(!cosine.is_zero(), "the tangent of a right angle is not defined");
                Ok(Expr::from(Number::sin_turns(&turns)?) * cosine.inverse()?)
            }
            ("sqrt", [radicand]) => {
                let radicand = self.constant(radicand)?.and_then(|value| value.to_rational());
                Ok(square_root(&radicand.ok_or_else(|| invalid!("sqrt takes a rational number"))?)?)
            }
            ("sum" | "prod", _) => Err(invalid!("write {name}(i, E) or {name}(i, a, b, E)")),
            ("diff", _) => Err(invalid!("write diff(E, u)")),
            ("B", _) => Err(invalid!("write B(d, j, E)")),
            ("binom", _) => Err(invalid!("write binom(a, b)")),
            ("cos" | "sin" | "tan" | "sqrt", _) => Err(invalid!("{name} takes one argument")),
            _ => Err(Error::unknown("function", name, FUNCTIONS)),
        }
    }

    fn written_out(&mut self, counter: &Term, range: &[Term], body: &Term) -> Result<Vec<Expr>> {
        let Kind::Name(name) = &counter.kind else {
            return Err(error_at(
                self.text,
                counter.column,
                "expected the name of a counter, such as i",
            ));
        };
        let range = match range {
            [first, last] => self.integer(first)?..=self.integer(last)?,
            _ => 0..=self.names.sides()? as i64 - 1,
        };
        let term = |value| {
            self.counters.push((name.clone(), value));
            let term = self.expression(body);
            self.counters.pop();
            term
        };
        range.map(term).collect()
    }

    /// An angle as a fraction of the full turn.
    fn turns(&mut self, angle: &Term) -> Result<Rational> {
        self.angles += 1;
        let polynomial = self.polynomial(angle)?;
        self.angles -= 1;
        let pi = Polynomial::variable(self.pi() + 1, self.pi());
        let multiple =
            polynomial.and_then(|p| p.divided(&pi)).filter(|multiple| multiple.degree() == 0);
        let turns =
            multiple.and_then(|multiple| multiple.constant_term()[0].scaled(1, 2).to_rational());
        turns.ok_or_else(|| error_at(self.text, angle.column, "expected a rational multiple of pi"))
    }
}

fn as_polynomial(
    text: &str,
    expression: &Expr,
    divisors: &[(usize, Expr)],
    variables: usize,
) -> Result<Option<Polynomial>> {
    let field = Expr::common_field(
        Field::rationals(),
        divisors.iter().map(|(_, divisor)| divisor).chain([expression]),
    )?;
    let mut functions = Functions::symbolic(field, variables)?;
    check_divisors(text, divisors, &mut functions)?;
    let function = functions.evaluate(expression)?;
    let (numerator, denominator) = functions.lowest_terms(&function)?;
    Ok((denominator.degree() == 0).then_some(numerator))
}

/// Writes `value` as a square times distinct primes, and gives that square's root and the primes.
/// Their product divides the conductor of the root's field, so past that limit this gives up.
fn split_off_square(mut value: Integer) -> Option<(Integer, Vec<u32>)> {
    let (mut root, mut primes) = (Integer::ONE, Vec::new());
    for prime in 2..=limits::CONDUCTOR as u32 {
        if let Some(whole) = value.exact_sqrt() {
            return Some((&root * &whole, primes));
        }
        let mut count = 0;
        while value.remainder(&prime.into()).is_zero() {
            (value, count) = (value.quotient(&prime.into()), count + 1);
        }
        root = &root * &Integer::from(prime).pow(count / 2);
        if count % 2 == 1 {
            primes.push(prime);
            if primes.iter().product::<u32>() as usize > limits::CONDUCTOR {
                break;
            }
        }
    }
    None
}

/// A square root as cosines and sines, one Gauss sum for each prime that is not squared.
fn square_root(radicand: &Rational) -> Result<Expr> {
    let value = radicand.numerator() * radicand.denominator();
    ensure!(
        !value.is_negative(),
        "the square root of {} is not real",
        excerpt(&radicand.to_string())
    );
    let (whole, primes) = split_off_square(value).ok_or_else(|| {
        Error::Limit(format!(
            "this square root needs a field past the conductor limit of {}",
            limits::CONDUCTOR
        ))
    })?;
    let mut root = Expr::from(Number::ratio(whole, radicand.denominator().clone()));
    for prime in primes {
        let wave = if prime % 4 == 3 { Number::sin_turns } else { Number::cos_turns };
        let terms: Vec<_> = match prime {
            2 => vec![Number::cos_turns(&Rational::new(1, 8)?)?.scaled(2, 1)],
            _ => (0..prime).map(|k| wave(&Rational::new(k * k, prime)?)).try_collect()?,
        };
        root = root * terms.into_iter().sum::<Expr>();
    }
    Ok(root)
}

struct Variables<'a>(&'a [&'a str]);

impl Names for Variables<'_> {
    fn variables(&self) -> &[&str] {
        self.0
    }

    fn value(&self, name: &str, _: Option<i64>) -> Result<Expr> {
        Err(Error::unknown("variable", name, self.0.iter().copied()))
    }
}

impl Polynomial {
    /// Returns the variables that a typed polynomial uses, in alphabetical order.
    pub fn variables_in(text: &str) -> Result<Vec<String>> {
        let ((formula, _), mut names) = (parse(text)?, Default::default());
        formula.free_names(&mut names);
        Ok(names
            .into_iter()
            .filter(|name| !["pi", "π", THETA].contains(name))
            .map(String::from)
            .collect())
    }
    /// Reads a polynomial in the named variables, such as `u^2*v - 1/3`, or a point valued one,
    /// such as `(u, v, u*v)`. The syntax is that of [statements](crate::prove::Statement::parse).
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self> {
        limits::check("the number of variables", variables.len(), limits::VARIABLES)?;
        ensure!(
            variables.iter().all_unique(),
            "a variable is named twice in {}",
            variables.join(", ")
        );
        let Reading { left, right, divisors } = read(text, &Variables(variables))?;
        ensure!(right.is_none(), "expected a polynomial, not a comparison");
        let (field, mut point) = (Expr::common_field(Field::rationals(), &left)?, None::<Self>);
        for expression in &left {
            let scalar = as_polynomial(text, expression, &divisors, variables.len())?;
            let scalar = scalar
                .ok_or_else(|| invalid!("`{}` is not a polynomial", excerpt(text)))?
                .lifted(field);
            point = Some(point.map(|point| point.stacked(&scalar)).unwrap_or(scalar));
        }
        point.ok_or_else(|| invalid!("expected a polynomial"))
    }
}
