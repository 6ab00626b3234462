//! The tangent-plane test on control rows: section 3.3 of Warren, "Creating multi-sided rational
//! Bézier surfaces using base points".

use super::Continuity;
use super::continuity::{compare, seam_prover};
use super::regularity::Rim;
use crate::Result;
use crate::error::ensure;
use crate::expr::Expr;
use crate::patch::Patch;
use crate::poly::{Bezier, Polynomial};
use crate::prove::{Statement, Verdict};

/// The determinant of vectors' coordinates at `columns`, by expansion along the first vector.
pub(crate) fn determinant(vectors: &[&[Expr]], columns: &[usize]) -> Expr {
    let Some((first, rest)) = vectors.split_first() else { return 1.into() };
    let term = |k: usize| {
        let minor = determinant(rest, &[&columns[..k], &columns[k + 1..]].concat());
        &first[columns[k]] * minor * (1 - 2 * (k as i32 % 2))
    };
    (0..columns.len()).map(term).sum()
}

/// A polynomial's coordinates as formulas.
pub(crate) fn coordinate_formulas(polynomial: &Polynomial) -> Vec<Expr> {
    polynomial.coordinates().iter().map(Expr::of_polynomial).collect()
}

impl Patch {
    /// Returns the curves A, B and C of a side of a Warren patch, Bézier triangle or tensor product
    /// patch: its boundary without the last and without the first point, and the next row. At each
    /// parameter their three points span the tangent plane.
    ///
    /// A and B keep their weights, as the last two points of de Casteljau's algorithm do.
    pub fn tangent_curves(&self, side: usize) -> Result<[Bezier; 3]> {
        let boundary = self.row_curve(side, 0)?.points();
        let part = |points| Bezier::curve(points)?.into_rational();
        let (without_last, without_first) = (&boundary[..boundary.len() - 1], &boundary[1..]);
        Ok([part(without_last)?, part(without_first)?, self.row_curve(side, 1)?])
    }

    /// Returns the verdict of Warren's test: the two sides are one curve, and this patch's
    /// [`Self::tangent_curves`] are coplanar with the other's next row at every parameter.
    /// Both patches must be regular there, so that those curves span a plane.
    /// Unlike [`Continuity::G1`], it lets the patches fold back on each other.
    pub fn shares_tangent_planes(
        &self,
        side: usize,
        other: &Self,
        other_side: usize,
    ) -> Result<Verdict> {
        ensure!(
            self.dimension() == 3 && other.dimension() == 3,
            "tangent planes need points x, y, z"
        );
        let ([a, b, c], next) = (self.tangent_curves(side)?, other.row_curve(other_side, 1)?);
        let coplanar = |same_way: bool| {
            let ends = if same_way { [0, 1] } else { [1, 0] };
            let next = next.restrict(0, &ends.map(|end| vec![end.into()]))?;
            let [a, b, c, d] = [&a, &b, &c, &next].map(|own| coordinate_formulas(&own.to_power()));
            let volume = determinant(&[&a, &b, &c, &d], &[0, 1, 2, 3]);
            seam_prover()
                .prove(&Statement::equal(volume, 0).named("the determinant of A, B, C and D"))
        };
        self.along_seam([side, other_side], other, false, |rims, same_way| {
            compare(rims, Continuity::C(0))?.and(|| coplanar(same_way))?.and(|| {
                let regular = || Verdict::proved("neither normal has a zero on the seam");
                Ok(rims.iter().find_map(Rim::singularity).unwrap_or_else(regular))
            })
        })
    }
}
