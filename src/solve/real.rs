//! What the real zeros of an ideal satisfy, beyond what its complex ones do.
//!
//! A square-free polynomial whose real zeros make no hypersurface never changes its sign. Then each
//! zero is an extremum, so its derivatives are zero there too.

use itertools::Itertools;

use super::ideal::Ideal;
use crate::limits::{PROOF_PIECES, SHADOW};
use crate::number::Number;
use crate::poly::{Polynomial, relations};
use crate::reals::{Range, Search, Signs, System};
use crate::{Error, Result};

/// Whether a polynomial that is not constant is found never to change its sign.
fn is_semidefinite(polynomial: &Polynomial) -> Result<bool> {
    if polynomial.degree() == 0 || polynomial.degrees().iter().any(|degree| degree % 2 == 1) {
        return Ok(false);
    }
    // The leading term has the polynomial's sign somewhere.
    let other = Signs::of([polynomial.scalar_at(0).sign()]).negated();
    let system =
        System::new(vec![Range::default(); polynomial.variables()]).with(polynomial, other);
    match Search::new(PROOF_PIECES).solution(&system) {
        Err(Error::Limit(_)) => Ok(false),
        found => Ok(found?.is_none()),
    }
}

/// The polynomials with each derivative of their common factor in its place, if that keeps its sign.
fn at_extrema(polynomials: &[Polynomial]) -> Result<Vec<Polynomial>> {
    let Some(common) = polynomials.iter().cloned().reduce(|a, b| a.gcd(&b)) else {
        return Ok(Vec::new());
    };
    let simple = common.square_free();
    if !is_semidefinite(&simple)? {
        return Ok(Vec::new());
    }
    let cofactors = polynomials.iter().filter_map(|own| own.divided(&common));
    let pairs = cofactors.cartesian_product(0..simple.variables());
    Ok(pairs.map(|(cofactor, k)| cofactor.times(&simple.derivative(k))).collect())
}

/// [`at_extrema`] for the equations of the zeros' shadow, under a projection from space to a plane.
fn of_shadow(ideal: &Ideal) -> Result<Vec<Polynomial>> {
    // Any direction is sound. All but a few take a curve one to one onto its shadow.
    let axes = [(0, 3), (1, 7)]
        .map(|(k, slope)| Polynomial::linear(3, [(k, Number::one()), (2, slope.into())]));
    let (mut exponents, mut images) = (Vec::new(), Vec::new());
    for (i, mut image) in (0..).zip(ideal.powers(&axes[0], SHADOW)?) {
        for j in 0..=SHADOW as u32 - i {
            let next = ideal.normal_form(&image.times(&axes[1]))?;
            exponents.push(vec![i, j]);
            images.push(std::mem::replace(&mut image, next));
        }
    }
    let polynomial = |relation: Vec<(usize, Number)>| {
        Polynomial::from_terms(
            2,
            1,
            relation.into_iter().map(|(k, x)| (exponents[k].clone(), vec![x])),
        )
    };
    let equations = relations(&images)?.into_iter().map(polynomial).collect_vec();
    Ok(at_extrema(&equations)?.iter().map(|own| own.composed(&axes)).collect())
}

/// Polynomials outside an ideal that are zero at all its real zeros.
pub(super) fn consequences(ideal: &Ideal) -> Result<Vec<Polynomial>> {
    let new = |all: Vec<Polynomial>| -> Result<Vec<_>> {
        all.iter().map(|own| ideal.normal_form(own)).filter_ok(|own| !own.is_zero()).collect()
    };
    let basis = ideal.basis();
    let mut found = basis.iter().map(Polynomial::square_free).collect_vec();
    for some in basis.chunks(1).chain((basis.len() > 1).then_some(&basis[..])) {
        found.extend(at_extrema(some)?);
    }
    match new(found)? {
        none if none.is_empty() && ideal.variables == 3 && basis.len() > 1 => {
            new(of_shadow(ideal)?)
        }
        found => Ok(found),
    }
}
