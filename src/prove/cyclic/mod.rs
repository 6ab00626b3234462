//! Identities for every number of sides.
//!
//! Each weight is written with its neighbouring vertices alone, and each sum round the polygon
//! becomes an unknown. A summand of the form G(i + 1) - G(i) adds nothing, so summands are compared
//! up to such terms, and the identity is expanded in the unknowns that are left. On a polygon that is
//! too small for a summand's vertices to be different, go round several times: that is a limit of
//! larger polygons, and the summand is continuous there.

mod names;
mod ring;
mod roots;
mod sums;
mod telescoping;
mod vertices;

use super::Statement;
use crate::Result;
use crate::domain::Parameter;
use crate::expr::language::Names;
use crate::expr::{Expr, Radical, Relation, Variable};
use crate::reals::Signs;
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
    /// What the terms call the roots.
    pub roots: Vec<String>,
    /// Whether it is of an inequality, by the signs of areas.
    pub is_by_signs: bool,
    /// Whether the checker has all the methods that it used.
    pub is_checkable: bool,
}

/// Tries to prove that the two sides of a statement are equal, or that their difference has the signs
/// of some areas. An error only means that the method does not reach it.
pub(super) fn prove(
    read: impl FnOnce(&dyn Names) -> Result<Statement>,
    parameters: &[Parameter],
    degree: Option<usize>,
    side: Option<isize>,
    assumption: Assumption,
) -> Result<Option<Proof>> {
    let names = CyclicNames::new(parameters, degree, assumption);
    let statement = read(&names)?;
    let is_steady = |variable| matches!(variable, Variable::Point(_) | Variable::Parameter(_));
    let (divisors, roots) = (
        statement.typed_divisors().filter(|divisor| !divisor.is(&names.sides)),
        Expr::radicals(statement.expressions()),
    );
    let has_varying_divisor = !Expr::variables(divisors.chain(&roots)).into_iter().all(is_steady);
    let (terms, is_by_signs, is_checkable) = Default::default();
    let bare = Proof {
        assumption,
        terms,
        above: 0,
        has_varying_divisor,
        roots: Vec::new(),
        is_by_signs,
        is_checkable,
    };
    let identity = |splits_products: bool| {
        let mut sums = sums::Sums::new(&names, splits_products);
        let difference = match side {
            Some(side) => names.on_side(&statement.difference(), side)?,
            None => statement.difference(),
        };
        let difference = sums.resolved(&difference, side.is_none())?;
        if !Ring::is_zero(&sums.reduced(&difference, side.is_none())?)? {
            return Ok(None);
        }
        let is_checkable =
            assumption != Assumption::Regular && !splits_products && !names.has_angles.get();
        let roots = sums.roots.definitions(&sums.basis);
        Ok(Some(Proof { terms: sums.basis.terms, above: sums.above, roots, is_checkable, ..bare }))
    };
    let has_products = names.totals.borrow().iter().any(|own| own.is_product);
    let proof = match identity(false) {
        Ok(None) if has_products => identity(true),
        proof => proof,
    };
    // The weights have signs inside the polygon, and the statement is continuous where it is defined.
    let is_real = |root: &Expr| match root.as_radical() {
        Some((Radical::Root, operand)) => names.signs(operand).is_within(Signs::NONNEGATIVE),
        _ => true,
    };
    let is_evident = || {
        roots.iter().all(is_real)
            && statement.relation != Relation::Equal
            && names.signs(&statement.difference()).is_within(statement.signs())
    };
    if !matches!(proof, Ok(Some(_))) && is_evident() {
        return Ok(Some(Proof { is_by_signs: true, ..bare }));
    }
    proof
}
