//! Lists that go round a polygon.

use std::ops::{Index, Range};

use crate::expr::Expr;

/// One item per side or vertex, indexed modulo their number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cyclic<T>(Vec<T>);

impl<T> Cyclic<T> {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn indices(&self) -> Range<isize> {
        0..self.len() as isize
    }

    pub(crate) fn as_slice(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn iter(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }
}

impl<T> Index<isize> for Cyclic<T> {
    type Output = T;

    fn index(&self, index: isize) -> &T {
        &self.0[index.rem_euclid(self.len() as isize) as usize]
    }
}

impl<T> FromIterator<T> for Cyclic<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl Cyclic<Expr> {
    /// The product of all items but `count` from `first` on: H_I in eq. 8 of the RP-Gregory paper.
    pub(crate) fn product_without(&self, first: isize, count: usize) -> Expr {
        (first + count as isize..first + self.len() as isize).map(|i| &self[i]).product()
    }

    /// Each item over the sum of all.
    pub(crate) fn normalised(&self) -> Self {
        let inverse = self.0.iter().sum::<Expr>().pow(-1);
        self.0.iter().map(|item| item * &inverse).collect()
    }
}
