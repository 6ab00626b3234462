//! Vectors of formulas.

use super::Expr;

impl Expr {
    pub(crate) fn cross(a: &[Self], b: &[Self]) -> Vec<Self> {
        [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i]).into()
    }

    pub(crate) fn dot(a: &[Self], b: &[Self]) -> Self {
        a.iter().zip(b).map(|(x, y)| x * y).sum()
    }
}
