//! Statements, built from formulas or read from text.

use crate::Result;
use crate::domain::{Coordinates, Polygon, PolygonNames};
use crate::error::{ensure, invalid};
use crate::expr::language::Names;
use crate::expr::language::{self, Reading};
use crate::expr::syntax::{self, Kind};
use crate::expr::{Expr, Functions, Relation, Variable};
use crate::scheme::{NetNames, Scheme};

/// A comparison of two formulas, meant at every point of a domain.
///
/// ```
/// use polypatch::prove::{Prover, Statement};
/// use polypatch::{Coordinates, Expr, Polygon};
/// let heptagon = Polygon::inscribed(7)?;
/// let c = Coordinates::new(&heptagon);
/// let mean: Expr = (0..7).map(|i| c.loop_derose(i) * &heptagon.vertices()[i as usize][0]).sum();
/// assert!(Prover::on(&heptagon).prove(&Statement::equal(mean, Expr::u()))?.is_proved());
///
/// let typed = Statement::parse("sum(i, l[i]*x[i]) == u", Some(&heptagon))?;
/// assert!(Prover::on(&heptagon).prove(&typed)?.is_proved());
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Statement {
    pub(super) left: Expr,
    pub(super) relation: Relation,
    pub(super) right: Expr,
    /// Which part of a claim this is.
    pub(super) name: Option<String>,
    /// The typed text and the columns of its divisors, for pointing at one that is zero.
    pub(super) typed: Option<(String, Vec<(usize, Expr)>)>,
}

impl Statement {
    pub(super) fn new(left: impl Into<Expr>, relation: Relation, right: impl Into<Expr>) -> Self {
        Self { left: left.into(), relation, right: right.into(), name: None, typed: None }
    }

    /// Returns `left == right`.
    pub fn equal(left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        Self::new(left, Relation::Equal, right)
    }

    /// Returns `left >= right`.
    pub fn at_least(left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        Self::new(left, Relation::AtLeast, right)
    }

    /// Returns `left <= right`.
    pub fn at_most(left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        Self::new(left, Relation::AtMost, right)
    }

    /// Returns `left > right`.
    pub fn above(left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        Self::new(left, Relation::Above, right)
    }

    /// Returns `left < right`.
    pub fn below(left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        Self::new(left, Relation::Below, right)
    }

    /// Returns this statement with a name, which a verdict against it repeats.
    pub fn named(self, name: impl ToString) -> Self {
        Self { name: Some(name.to_string()), ..self }
    }

    /// Reads `A == B`, `A >= B`, `A <= B`, `A > B` or `A < B`. A syntax error points at its column.
    ///
    /// The formulas have `+ - * / ^`, exact numbers, the point `u`, `v`, and `diff(E, u)`,
    /// `sum(i, a, b, E)`, `prod(i, a, b, E)`, `B(d, j, E)`, `binom(a, b)`, `sqrt` of a rational, and
    /// `cos`, `sin` and `tan` of a rational multiple of `pi`. A polygon adds `n`, the vertices `x[i]`,
    /// `y[i]`, its [`Coordinates`] `L[i]`, `l[i]`, `lambda[i]`, `s[i]`, `h[i]`, and `sum(i, E)` and
    /// `prod(i, E)` over all sides. `let name = E;` and `let name(a, b) = E;` define names, and
    /// `if`, `min`, `max`, `floor` and `mod` work on indices.
    pub fn parse(text: &str, polygon: Option<&Polygon>) -> Result<Self> {
        Self::of_reading(text, read(text, polygon)?)
    }

    /// Reads a statement that may also name a scheme's degree `d`, and its blending functions by
    /// their labels, as in `blend[0, 1, 0]` and `blend[centre]`.
    pub fn parse_about(text: &str, scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        Self::of_reading(text, read_about(text, scheme, &Coordinates::new(polygon))?)
    }

    pub(super) fn of_reading(
        text: &str,
        (left, Reading { right, divisors, .. }): (Expr, Reading),
    ) -> Result<Self> {
        let right = right.filter(|(relation, _)| *relation != Relation::Unequal);
        let (relation, right) =
            right.ok_or_else(|| invalid!("a statement needs `==`, `>=`, `<=`, `>` or `<`"))?;
        Ok(Self { typed: Some((text.into(), divisors)), ..Self::new(left, relation, right) })
    }

    /// Returns whether a text compares two formulas, or is a bare one for [`Expr::parse`].
    pub fn is_comparison(text: &str) -> bool {
        let Ok(term) = syntax::parse(text) else {
            return text.contains(['=', '<', '>', '≤', '≥']);
        };
        let body = if let Kind::Let(_, body) = &term.kind { body } else { &term };
        matches!(body.kind, Kind::Comparison(..))
    }

    /// The same statement with its variables replaced.
    pub(crate) fn substituted(self, values: &[Expr]) -> Self {
        self.replaced(|variable| variable.entry(values).cloned())
    }

    pub(super) fn replaced(self, value: impl FnMut(Variable) -> Option<Expr>) -> Self {
        let mut sides = Expr::replaced(&[self.left, self.right], value);
        Self { right: sides.remove(1), left: sides.remove(0), typed: None, ..self }
    }

    pub(super) fn is_strict(&self) -> bool {
        matches!(self.relation, Relation::Above | Relation::Below)
    }

    /// What must be zero, not negative or positive.
    pub(super) fn difference(&self) -> Expr {
        if matches!(self.relation, Relation::AtMost | Relation::Below) {
            &self.right - &self.left
        } else {
            &self.left - &self.right
        }
    }

    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let divisors =
            self.typed.iter().flat_map(|(_, divisors)| divisors).map(|(_, divisor)| divisor);
        [&self.left, &self.right].into_iter().chain(divisors)
    }

    /// What `statements` divide by. A typed divisor counts even where a derivative has dropped it.
    pub(super) fn divisors(statements: &[Self]) -> Vec<Expr> {
        let typed = statements.iter().flat_map(|statement| statement.expressions().skip(2));
        let inner = Expr::divisors(statements.iter().flat_map(Self::expressions));
        inner.into_iter().chain(typed.cloned()).collect()
    }

    pub(super) fn check_divisors(&self, functions: &mut Functions) -> Result<()> {
        self.typed
            .iter()
            .try_for_each(|(text, divisors)| language::check_divisors(text, divisors, functions))
    }
}

impl Expr {
    /// Reads a formula in the language of [`Statement::parse`]. Fails if it divides by something
    /// that is identically zero.
    pub fn parse(text: &str, polygon: Option<&Polygon>) -> Result<Self> {
        Self::of_reading(text, read(text, polygon)?)
    }

    /// Reads a formula in the language of [`Statement::parse_about`].
    pub fn parse_about(text: &str, scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        Self::of_reading(text, read_about(text, scheme, &Coordinates::new(polygon))?)
    }

    fn of_reading(
        text: &str,
        (expression, Reading { right, divisors, .. }): (Expr, Reading),
    ) -> Result<Self> {
        ensure!(right.is_none(), "expected a formula, not a comparison");
        let field = Self::common_field(
            crate::Field::rationals(),
            divisors.iter().map(|(_, divisor)| divisor),
        )?;
        language::check_divisors(text, &divisors, &mut Functions::symbolic(field, 2)?)
            .map(|()| expression)
    }
}

fn read(text: &str, polygon: Option<&Polygon>) -> Result<(Expr, Reading)> {
    let coordinates = polygon.map(Coordinates::new);
    read_scalar(text, &PolygonNames::new(coordinates.as_ref()))
}

pub(super) fn read_about(
    text: &str,
    scheme: &Scheme,
    coordinates: &Coordinates,
) -> Result<(Expr, Reading)> {
    let (labels, blends) = (scheme.labels()?, scheme.blends_in(coordinates)?);
    read_scalar(text, &NetNames::new(scheme, Some(coordinates), &labels).with_blends(&blends))
}

pub(super) fn read_scalar(text: &str, names: &dyn Names) -> Result<(Expr, Reading)> {
    let mut reading = language::read(text, names)?;
    ensure!(
        reading.left.len() == 1,
        "expected a scalar formula, not a point; write decimals with a full stop"
    );
    Ok((reading.left.remove(0), reading))
}
