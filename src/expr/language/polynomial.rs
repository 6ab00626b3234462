//! Typed formulas that must be polynomials, or constants.

use itertools::Itertools;

use super::expansion::as_polynomial;
use super::{Names, Reading, Value, read};
use crate::error::{ensure, excerpt, invalid};
use crate::expr::syntax::{Given, Name, Vocabulary, parse_freely};
use crate::expr::{Expr, Variable};
use crate::number::Field;
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Result, limits};

struct Variables<'a>(Vocabulary<'a>);

impl Names for Variables<'_> {
    fn vocabulary(&self) -> &Vocabulary<'_> {
        &self.0
    }

    fn value(&self, _: Given, name: &Name, _: &[Value]) -> Result<Value> {
        Err(self.0.refusal(name, &[]))
    }
}

/// Reads a text whose only names are these variables, which follow [`Variable::nth`].
pub(crate) fn read_in(text: &str, variables: &[&str]) -> Result<Reading> {
    limits::check("the number of variables", variables.len(), limits::VARIABLES)?;
    let are_unique = variables.iter().all_unique();
    ensure!(are_unique, "a variable is named twice in {}", variables.join(", "));
    let names = Variables(Vocabulary::of_variables(variables));
    let reading = read(text, &names)?;
    // The root of a number has stayed a root if it needs too large a field, which is what to report.
    for root in
        Expr::radicals(&reading.formulas).iter().filter(|own| Expr::variables([*own]).is_empty())
    {
        let operand = root
            .as_radical()
            .and_then(|(_, own)| own.at(&[Number::zero(), Number::zero()]).ok()?.to_rational());
        operand.iter().try_for_each(|own| super::square_root(own).map(drop))?;
    }
    Ok(reading)
}

/// Whether a name looks like a product of letters with its `*` left out, as `xy` does.
fn looks_like_product(name: &str, others: &[String]) -> bool {
    let is_variable = |letter: char| {
        "uvwxyzt".contains(letter) || others.iter().any(|other| other.chars().eq([letter]))
    };
    name.chars().count() > 1 && name.chars().all(is_variable)
}

impl Polynomial {
    /// Returns the variables that a typed polynomial uses, in alphabetical order.
    pub fn variables_in(text: &str) -> Result<Vec<String>> {
        let term = parse_freely(text)?.term;
        let free = term.mentions().into_iter().filter(|name| Vocabulary::is_free(name));
        Ok(free.map(|name| name.spelling.clone()).sorted().dedup().collect())
    }

    /// Returns where a typed polynomial may be meant otherwise than it is read, such as a variable
    /// `xy` that is not among those `declared`.
    #[doc(hidden)]
    pub fn warnings(text: &str, declared: &[String]) -> Result<Vec<String>> {
        let used = Self::variables_in(text)?;
        let doubtful =
            used.iter().filter(|name| !declared.contains(name) && looks_like_product(name, &used));
        let warning = |name: &String| {
            let product = name.chars().join("*");
            format!("`{name}` is read as one variable; write a product as {product}")
        };
        Ok(parse_freely(text)?.warnings.into_iter().chain(doubtful.map(warning)).collect())
    }

    /// Reads a polynomial in the named variables, such as `u^2*v - 1/3`, or a point valued one,
    /// such as `(u, v, u*v)`. The syntax is that of [statements](crate::prove::Statement::parse).
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self> {
        let Reading { formulas, relations, divisors, .. } = read_in(text, variables)?;
        ensure!(relations.is_empty(), "expected a polynomial, not a comparison");
        let (field, mut point) = (Expr::common_field(Field::rationals(), &formulas)?, None::<Self>);
        let variables = (0..variables.len()).map(Variable::nth).collect_vec();
        for expression in &formulas {
            let scalar = as_polynomial(text, expression, &divisors.typed, &variables)?;
            let scalar =
                scalar.ok_or_else(|| invalid!("`{}` is not a polynomial", excerpt(text)))?;
            let scalar = scalar.lifted(field);
            point = Some(point.map(|point| point.stacked(&scalar)).unwrap_or(scalar));
        }
        point.ok_or_else(|| invalid!("expected a polynomial"))
    }
}
