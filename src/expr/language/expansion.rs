//! What only an expansion shows of a typed formula: a zero divisor, a polynomial, a constant.

use crate::expr::syntax::error_at;
use crate::expr::{Expr, Functions, Samples, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Error, Result};

pub(super) const ZERO_DIVISOR: &str = "this divisor is identically zero";

/// Whether an error is the refusal of a divisor that is identically zero.
pub(crate) fn is_zero_divisor(error: &Error) -> bool {
    match error {
        Error::Line { cause, .. } => is_zero_divisor(cause),
        Error::Syntax { message, .. } => message.starts_with(ZERO_DIVISOR),
        _ => false,
    }
}

/// Refuses a formula that divides by zero, pointing at the divisor.
pub(crate) fn check_divisors(
    text: &str,
    divisors: &[(usize, Expr)],
    functions: &mut Functions,
) -> Result<()> {
    for (column, divisor) in divisors {
        match functions.evaluate(divisor) {
            Ok(value) if value.is_zero() => return Err(error_at(text, *column, ZERO_DIVISOR)),
            // Whether a divisor with a root is zero is for the prover to find.
            Err(error) if !divisor.has_radicals() => return Err(error),
            _ => {}
        }
    }
    Ok(())
}

/// A formula as a polynomial in these variables, if it is one. Its divisors are checked here.
pub(super) fn as_polynomial(
    text: &str,
    formula: &Expr,
    divisors: &[(usize, Expr)],
    variables: &[Variable],
) -> Result<Option<Polynomial>> {
    let all = divisors.iter().map(|(_, divisor)| divisor).chain([formula]);
    let mut functions =
        Functions::of_variables(Expr::common_field(Field::rationals(), all)?, variables)?;
    check_divisors(text, divisors, &mut functions)?;
    let (numerator, denominator) = functions.fraction(formula)?;
    Ok((denominator.degree() == 0).then_some(numerator))
}

pub(super) fn constant_of(
    text: &str,
    formula: &Expr,
    divisors: &[(usize, Expr)],
) -> Result<Option<Number>> {
    // Two values that differ spare the expansion.
    let field = Expr::common_field(Field::rationals(), [formula])?;
    if Samples::new(field, 1, 2).of(formula).is_some_and(|values| values[0] != values[1]) {
        return Ok(None);
    }
    let variables = Expr::variables(divisors.iter().map(|(_, divisor)| divisor).chain([formula]));
    let polynomial = match as_polynomial(text, formula, divisors, &variables) {
        Err(Error::Invalid(_)) if formula.has_radicals() => None,
        other => other?,
    };
    Ok(polynomial.filter(|p| p.degree() == 0).map(|p| p.constant_term().remove(0)))
}
