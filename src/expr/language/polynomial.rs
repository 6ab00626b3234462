//! Typed formulas that must be polynomials, or constants.

use itertools::Itertools;

use super::reader::{Names, Reading, check_divisors, read};
use super::value::Value;
use crate::error::{ensure, excerpt, invalid};
use crate::expr::syntax::{Form, THETA, parse};
use crate::expr::{Expr, Functions, Variable};
use crate::number::{Field, Number};
use crate::order::Ordered;
use crate::poly::Polynomial;
use crate::{Error, Result, limits};

/// A formula as a polynomial in these variables, if it is one. Its divisors are checked here.
fn as_polynomial(
    text: &str,
    formula: &Expr,
    divisors: &[(usize, Expr)],
    variables: &[Variable],
) -> Result<Option<Polynomial>> {
    let all = divisors.iter().map(|(_, divisor)| divisor).chain([formula]);
    let mut functions =
        Functions::of_variables(Expr::common_field(Field::rationals(), all)?, variables)?;
    check_divisors(text, divisors, &mut functions)?;
    let function = functions.evaluate(formula)?;
    let (numerator, denominator) = functions.lowest_terms(&function)?;
    Ok((denominator.degree() == 0).then_some(numerator))
}

pub(super) fn constant_of(
    text: &str,
    formula: &Expr,
    divisors: &[(usize, Expr)],
) -> Result<Option<Number>> {
    let variables = Expr::variables(divisors.iter().map(|(_, divisor)| divisor).chain([formula]));
    let polynomial = as_polynomial(text, formula, divisors, &variables)?;
    Ok(polynomial.filter(|p| p.degree() == 0).map(|p| p.constant_term().remove(0)))
}

pub(super) fn multiple_of_pi(
    text: &str,
    angle: &Expr,
    divisors: &[(usize, Expr)],
) -> Result<Option<Number>> {
    constant_of(text, &(angle / Expr::variable(Variable::Pi)), divisors)
}

struct Variables<'a>(&'a [&'a str]);

impl Names for Variables<'_> {
    fn variables(&self) -> &[&str] {
        self.0
    }

    fn value(&self, name: &str, _: &[Value]) -> Result<Value> {
        Err(Error::unknown("variable", name, self.0.iter().copied()))
    }

    fn knows(&self, _: &str, _: Form) -> bool {
        false
    }
}

impl Polynomial {
    /// Returns the variables that a typed polynomial uses, in alphabetical order.
    pub fn variables_in(text: &str) -> Result<Vec<String>> {
        let term = parse(text)?;
        let plain = term
            .free_names()
            .into_iter()
            .filter(|(name, form, _)| *form == Form::Plain && !["pi", "π", THETA].contains(name));
        Ok(plain.map(|(name, ..)| name.into()).ordered().dedup().collect())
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
            let scalar = as_polynomial(
                text,
                expression,
                &divisors,
                &(0..variables.len()).map(Variable::nth).collect_vec(),
            )?;
            let scalar = scalar
                .ok_or_else(|| invalid!("`{}` is not a polynomial", excerpt(text)))?
                .lifted(field);
            point = Some(point.map(|point| point.stacked(&scalar)).unwrap_or(scalar));
        }
        point.ok_or_else(|| invalid!("expected a polynomial"))
    }
}
