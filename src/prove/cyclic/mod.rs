//! Identities for every number of sides.
//!
//! Each weight is written with its neighbouring vertices alone, and each sum round the polygon
//! becomes an unknown. A summand of the form G(i + 1) - G(i) adds nothing, so summands are compared
//! up to such terms, and the identity is expanded in the unknowns that are left. On a polygon that is
//! too small for a summand's vertices to be different, go round several times: that is a limit of
//! larger polygons, and the summand is continuous there.

mod names;
mod sums;
mod telescoping;
mod vertices;

use super::Statement;
use super::statement::read_scalar;
use crate::Result;
use crate::domain::Parameter;
use crate::expr::{Expr, Variable};
pub(super) use names::Assumption;
use names::CyclicNames;
pub(super) use telescoping::Telescoping;

/// A proof of an identity for all polygons of a kind.
pub(super) struct Proof {
    pub assumption: Assumption,
    pub terms: Vec<Telescoping>,
    /// It holds for more sides than this, and says nothing of the others.
    pub above: usize,
    /// Whether a divisor depends on n otherwise than by being n.
    pub divides_by_sides: bool,
}

/// Tries to prove that the two sides of a statement are equal. An error only means that the method
/// does not reach it.
pub(super) fn prove(
    text: &str,
    parameters: &[Parameter],
    side: Option<isize>,
    assumption: Assumption,
) -> Result<Option<Proof>> {
    let names = CyclicNames::new(parameters, assumption);
    let statement = Statement::of_reading(text, read_scalar(text, &names)?)?;
    let mut sums = sums::Sums::new(&names);
    let difference = match side {
        Some(side) => names.on_side(&statement.difference(), side)?,
        None => statement.difference(),
    };
    let is_zero = sums.is_zero(&difference, side.is_none())?;
    let is_sides = |divisor: &Expr| divisor.is(&names.sides);
    let divides_by_sides = (statement.expressions().skip(2))
        .any(|divisor| !is_sides(divisor) && Expr::variables([divisor]).contains(&Variable::Sides));
    let (terms, above) = (sums.basis.terms, sums.above);
    Ok(is_zero.then_some(Proof { assumption, terms, above, divides_by_sides }))
}
