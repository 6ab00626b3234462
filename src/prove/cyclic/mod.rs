//! Identities for every number of sides.
//!
//! Each weight is written with its neighbouring vertices alone, and each sum round the polygon
//! becomes an unknown. A summand of the form G(i + 1) - G(i) adds nothing, so summands are compared
//! up to such terms, and the identity is expanded in the unknowns that are left. On a polygon that is
//! too small for a summand's vertices to be different, go round several times: that is a limit of
//! larger polygons, and the summand is continuous there.

mod names;
mod ring;
mod sums;
mod telescoping;
mod vertices;

use super::Statement;
use crate::Result;
use crate::domain::Parameter;
use crate::expr::language::Names;
use crate::expr::{Expr, Variable};
pub(super) use names::Assumption;
use names::CyclicNames;
use ring::Ring;
pub(super) use telescoping::Telescoping;

/// A proof of an identity for all polygons of a kind.
pub(super) struct Proof {
    pub assumption: Assumption,
    pub terms: Vec<Telescoping>,
    /// It holds for more sides than this, and says nothing of the others.
    pub above: usize,
    /// Whether a divisor other than n itself changes with the polygon.
    pub has_varying_divisor: bool,
}

/// Tries to prove that the two sides of a statement are equal. An error only means that the method
/// does not reach it.
pub(super) fn prove(
    read: impl FnOnce(&dyn Names) -> Result<Statement>,
    parameters: &[Parameter],
    degree: Option<usize>,
    side: Option<isize>,
    assumption: Assumption,
) -> Result<Option<Proof>> {
    let names = CyclicNames::new(parameters, degree, assumption);
    let statement = read(&names)?;
    let mut sums = sums::Sums::new(&names);
    let difference = match side {
        Some(side) => names.on_side(&statement.difference(), side)?,
        None => statement.difference(),
    };
    let is_zero = Ring::is_zero(&sums.resolved(&difference, side.is_none())?)?;
    let is_steady = |variable| matches!(variable, Variable::Point(_) | Variable::Parameter(_));
    let divisors = statement.typed_divisors().filter(|divisor| !divisor.is(&names.sides));
    let has_varying_divisor = !Expr::variables(divisors).into_iter().all(is_steady);
    let (terms, above) = (sums.basis.terms, sums.above);
    Ok(is_zero.then_some(Proof { assumption, terms, above, has_varying_divisor }))
}
