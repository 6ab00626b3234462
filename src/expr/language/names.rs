//! What the surroundings of a text give to it.

use std::rc::Rc;

use super::Value;
use crate::Result;
use crate::error::invalid;
use crate::expr::integral::Region;
use crate::expr::syntax::{Given, Name, Vocabulary};
use crate::expr::{Expr, Variable};
use crate::number::Field;

/// The names that a formula may use besides its own.
pub(crate) trait Names {
    fn vocabulary(&self) -> &Vocabulary<'_>;

    /// The value of something in the vocabulary, with its indices if it has any. `name` is for messages.
    fn value(&self, given: Given, name: &Name, indices: &[Value]) -> Result<Value>;

    /// What `sum(i, E)` runs over.
    fn sides(&self) -> Result<usize> {
        Err(invalid!(
            "a sum over all sides needs a polygon; or give its range, as in sum(i, 0, 3, E)"
        ))
    }

    /// What `over(m, E)` runs over.
    fn labels(&self) -> Result<Vec<Rc<[u32]>>> {
        Err(invalid!("a sum over all labels needs a scheme"))
    }

    /// What `integral(E)` is taken over, and `limit` is taken within.
    fn region(&self) -> Result<Region> {
        Err(invalid!(
            "an integral over the polygon needs one, and so does a limit; an integral may have a range, as in integral(E, u, 0, 1)"
        ))
    }

    /// The field of the polygon, in which a formula will be needed.
    fn field(&self) -> Field {
        Field::rationals()
    }

    /// Whether an integral may be left as a variable, to be enclosed.
    fn encloses(&self) -> bool {
        false
    }

    /// For a polygon with no definite number of sides, what takes the place of counting them.
    fn cycle(&self) -> Option<&dyn Cycle> {
        None
    }
}

/// Sums and products round a polygon that are not written out. Their counters, and so indices, are
/// formulas, and each result is a new variable.
pub(crate) trait Cycle {
    /// The counter of a sum or product that begins.
    fn open(&self) -> Result<Expr>;

    /// Ends the innermost one, which runs over all sides or between two indices.
    fn close(&self, is_product: bool, body: Expr, range: Option<[Expr; 2]>) -> Result<Expr>;

    /// A derivative that reaches into the sums and products.
    fn derivative(&self, formula: &Expr, variable: Variable) -> Expr;

    /// Whether a formula has none of them.
    fn is_explicit(&self, formula: &Expr) -> bool;

    /// The cosine and the sine of an angle, given in half turns, if that has a multiple of 1/n.
    fn direction(&self, half_turns: &Expr) -> Option<[Expr; 2]>;
}
