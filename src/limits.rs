//! The stated limits. Past one, a function returns [`Error::Limit`] before it allocates.

use std::fmt::Display;

use crate::{Error, Result};

/// Sides of a polygon.
pub const SIDES: usize = 100;
/// Degree, depth or order of a multi-sided patch.
pub const DEGREE: usize = 100;
/// A coordinate of a toric patch's lattice polygon, times the degree.
pub(crate) const LATTICE: usize = 2 * DEGREE;
/// Degree of a polynomial, and so of a Bézier curve, simplex or tensor product.
pub const POLYNOMIAL_DEGREE: usize = 2000;
/// Variables of a polynomial.
pub const VARIABLES: usize = 200;
/// Control points of a net, and terms of a polynomial.
pub const TERMS: usize = 2_000_000;
/// Conductor N of the field Q(2cos 2π/N).
pub const CONDUCTOR: usize = 2000;
/// Digits of a number with a decimal point or an exponent, and the size of its decimal exponent.
pub const DIGITS: usize = 100_000;
/// An exponent in a typed formula.
pub(crate) const EXPONENT: usize = 100_000;
/// Bits of a power of a number or a polynomial's coefficients.
pub const POWER_BITS: usize = 1_000_000;
/// Bytes of an input file.
pub const FILE_BYTES: usize = 1 << 30;
/// Brackets and calls inside one another in a statement.
pub const NESTING: usize = 100;
/// The same once its definitions are written out.
pub(crate) const DEPTH: usize = 3 * NESTING;
/// Operations in a statement once its sums and products are written out.
pub const OPERATIONS: usize = 200_000;
/// The same in a scheme file's formula.
pub const SCHEME_OPERATIONS: usize = 5_000_000;

/// Definitions in a row, and declarations in a scheme file.
pub const DEFINITIONS: usize = 1000;

/// Functions in one basis of a matrix.
pub(crate) const BASIS: usize = 2000;
/// Degree of a named basis.
pub(crate) const BASIS_DEGREE: usize = 500;

/// Digits to which an integral is enclosed.
pub(crate) const INTEGRAL_DIGITS: usize = 200;
/// Complex solutions of a system that is not linear.
pub(crate) const SOLUTIONS: usize = 300;
/// Degree of a resultant in a complete decision. Three variables of degree 8 stay within it.
pub(crate) const RESULTANT: usize = 4096;
/// Roots and absolute values that a complete decision takes.
pub(crate) const RADICALS: usize = 10;
/// Degree of a complex curve in space whose real points are found.
pub(crate) const SHADOW: usize = 9;

/// Unknown control points of an S-patch that fills a hole.
pub const UNKNOWNS: usize = 6000;
/// The numbers that a fair patch chooses.
pub const FAIR_UNKNOWNS: usize = 600;

/// Corners of all faces of a control mesh, once it is subdivided.
pub const MESH_CORNERS: usize = 8_000_000;
/// Degree of a B-spline.
pub const SPLINE_DEGREE: usize = 25;
/// Control points of one B-spline face.
pub const SPLINE_POINTS: usize = 40_000;

/// Vertices of a triangle mesh, so that PLY and STL can count its triangles.
pub const MESH_VERTICES: usize = 1_000_000_000;
/// Default for the degree to which a proof expands a polynomial.
pub const PROOF_DEGREE: usize = 400;
/// Default for the pieces into which a proof cuts each corner of the polygon.
pub const PROOF_PIECES: usize = 4000;
/// Degree in two variables, without repeated factors, up to which an inequality is always decided.
/// Two thirds of it in each variable will do too.
pub const DECISION_DEGREE: usize = 24;
/// Default for the estimated size of a conversion or coefficient table, in megabytes.
pub const RESULT_MEGABYTES: usize = 2000;

/// Refuses a `value` above `limit`; `what` names the quantity.
pub(crate) fn check(what: impl Display, value: usize, limit: usize) -> Result<()> {
    if value <= limit {
        return Ok(());
    }
    // Sizes are computed with saturating arithmetic.
    Err(Error::Limit(if value == usize::MAX {
        format!("{what} is far past the limit of {limit}")
    } else {
        format!("{what} is {value}, past the limit of {limit}")
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_each_limit() {
        let page = include_str!("../docs/limits.md").replace(',', "");
        let rows: Vec<Vec<_>> = page.lines().map(|row| row.split(" | ").collect()).collect();
        let stated = [
            ("size of a conversion", RESULT_MEGABYTES),
            ("degree to which a proof", PROOF_DEGREE),
            ("pieces into which", PROOF_PIECES),
            ("always decided", DECISION_DEGREE),
            ("sides of a polygon", SIDES),
            ("degree of a multi-sided", DEGREE),
            ("lattice", LATTICE),
            ("degree of a polynomial", POLYNOMIAL_DEGREE),
            ("variables of a", VARIABLES),
            ("terms of a polynomial", TERMS),
            ("conductor", CONDUCTOR),
            ("digits", DIGITS),
            ("exponent in a formula", EXPONENT),
            ("bits of a power", POWER_BITS),
            ("input file", FILE_BYTES >> 30),
            ("nesting in", NESTING),
            ("definitions written out", DEPTH),
            ("operations in a statement", OPERATIONS),
            ("in a scheme file |", SCHEME_OPERATIONS),
            ("definitions in a row", DEFINITIONS),
            ("functions in a basis", BASIS),
            ("degree of a named basis", BASIS_DEGREE),
            ("digits of an integral", INTEGRAL_DIGITS),
            ("complex solutions", SOLUTIONS),
            ("degree of a resultant", RESULTANT),
            ("roots and absolute values", RADICALS),
            ("complex curve", SHADOW),
            ("S-patch fill", UNKNOWNS),
            ("a fair patch chooses", FAIR_UNKNOWNS),
            ("degree of a B-spline", SPLINE_DEGREE),
            ("one B-spline face", SPLINE_POINTS),
            ("control mesh", MESH_CORNERS),
            ("vertices of a mesh", MESH_VERTICES),
        ];
        for (words, limit) in stated {
            let row =
                rows.iter().find(|row| row.len() > 1 && format!("{} |", row[0]).contains(words));
            assert_eq!(row.unwrap()[1].split(' ').next(), Some(&*limit.to_string()), "{words}");
        }
        let source = include_str!("limits.rs").lines();
        assert_eq!(
            source.filter(|line| line.starts_with("pub") && line.contains(" const ")).count(),
            stated.len()
        );
    }
}
