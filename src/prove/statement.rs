//! Statements, built from formulas or read from text.

use std::sync::Arc;

use itertools::Itertools;

use crate::Result;
use crate::domain::{Coordinates, Polygon, PolygonNames};
use crate::error::{ensure, invalid};
use crate::expr::integral::Integral;
use crate::expr::language::{self, Divisors, Names, Reading};
use crate::expr::syntax::{self, BuiltIn, Kind, Meaning};
use crate::expr::{Expr, Functions, Relation, Variable};
use crate::number::Field;
use crate::reals::Signs;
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
    /// The text, if it was typed, for pointing at a divisor that is zero.
    text: String,
    /// What the text divides by, even where the formulas have dropped it.
    divisors: Divisors,
    /// How a typed text goes on after `right`. A formula with no relation starts a new comparison.
    further: Vec<(Option<Relation>, Expr)>,
    /// What each [`Variable::Integral`] stands for.
    pub(super) integrals: Arc<[Integral]>,
    /// It is meant only where these formulas have these signs.
    pub(super) hypotheses: Vec<(Expr, Signs)>,
}

impl Statement {
    pub(crate) fn new(left: impl Into<Expr>, relation: Relation, right: impl Into<Expr>) -> Self {
        let (name, text, divisors, further, integrals, hypotheses) = Default::default();
        Self {
            left: left.into(),
            relation,
            right: right.into(),
            name,
            text,
            divisors,
            further,
            integrals,
            hypotheses,
        }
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

    /// Reads `A == B`, `A >= B`, `A <= B`, `A > B` or `A < B`, or a chain such as `0 <= u <= 1`.
    /// A syntax error points at its column.
    ///
    /// The formulas have `+ - * / ^`, exact numbers, the point `u`, `v`, and `diff(E, u)`,
    /// `sum(i, a, b, E)`, `prod(i, a, b, E)`, `B(d, j, E)`, `binom(a, b)`, `sqrt`, `abs`, `min`, `max`, `limit(E, U, V)`, and
    /// `cos`, `sin` and `tan` of a rational multiple of `pi`. A polygon adds `n`, the vertices `x[i]`,
    /// `y[i]`, its [`Coordinates`] `L[i]`, `l[i]`, `lambda[i]`, `s[i]`, `h[i]`, and `sum(i, E)` and
    /// `prod(i, E)` over all sides. `let name = E;` and `let name(a, b) = E;` define names, and
    /// `if`, `floor` and `mod` work on indices. `assume STATEMENT;` is a hypothesis. `and` and `all(i, a, b, STATEMENT)` join
    /// statements. `integral(E)` and `integral(E, u, A, B)` take polynomials, and in a [`Theorem`](super::Theorem) any formula.
    pub fn parse(text: &str, polygon: Option<&Polygon>) -> Result<Self> {
        Self::of_reading(text, read(text, polygon)?)
    }

    /// Reads a statement that may also name a scheme's degree `d`, and its blending functions by
    /// their labels, as in `blend[0, 1, 0]` and `blend[centre]`.
    pub fn parse_about(text: &str, scheme: &Scheme, polygon: &Polygon) -> Result<Self> {
        Self::of_reading(text, read_about(text, scheme, &Coordinates::new(polygon), |names| names)?)
    }

    pub(super) fn of_reading(text: &str, reading: Reading) -> Result<Self> {
        let Reading { mut formulas, relations, divisors, integrals, hypotheses } = reading;
        let left = formulas.remove(0);
        let is_allowed = !relations.contains(&Some(Relation::Unequal));
        let mut further = relations.into_iter().zip(formulas).filter(|_| is_allowed);
        let Some((Some(relation), right)) = further.next() else {
            return Err(invalid!("a statement needs `==`, `>=`, `<=`, `>` or `<`"));
        };
        let (text, further, integrals) = (text.into(), further.collect(), integrals.into());
        Ok(Self {
            text,
            divisors,
            further,
            integrals,
            hypotheses,
            ..Self::new(left, relation, right)
        })
    }

    /// The single comparisons that make up this statement. Each is undefined where any is.
    pub(super) fn links(&self) -> Vec<Self> {
        let (mut links, mut left) =
            (vec![Self { further: Vec::new(), ..self.clone() }], &self.right);
        for (relation, right) in &self.further {
            let link = |relation| Self {
                left: left.clone(),
                relation,
                right: right.clone(),
                ..links[0].clone()
            };
            links.extend(relation.map(link));
            left = right;
        }
        for (k, link) in links.iter_mut().enumerate().filter(|_| !self.further.is_empty()) {
            let whole = self.name.iter().map(|name| format!("{name}, ")).collect::<String>();
            link.name = Some(format!("{whole}comparison {}", k + 1));
        }
        links
    }

    /// Whether a text names one of some functions.
    pub(super) fn mentions(text: &str, functions: &[BuiltIn]) -> Result<bool> {
        let is_one =
            |meaning: &Meaning| matches!(meaning, Meaning::BuiltIn(own) if functions.contains(own));
        Ok(syntax::parse_freely(text)?.term.mentions().iter().any(|name| is_one(&name.meaning)))
    }

    /// Whether a text joins statements, or has a hypothesis or an integral, none of which a certificate can hold.
    pub(super) fn is_compound(text: &str) -> Result<bool> {
        let term = syntax::parse_freely(text)?.term;
        Ok(term.is_statement()
            && (Self::mentions(text, &[BuiltIn::Integral])?
                || !matches!(term.body().kind, Kind::Comparison(..))))
    }

    /// How many comparisons a text has in a row.
    pub(super) fn comparisons_in(text: &str) -> Result<usize> {
        Ok(match &syntax::parse_freely(text)?.term.body().kind {
            Kind::Comparison(_, relations) => relations.len(),
            _ => 0,
        })
    }

    /// Returns whether a text compares two formulas, or is a bare one for [`Expr::parse`].
    pub fn is_comparison(text: &str) -> bool {
        syntax::parse_freely(text).map_or_else(
            |_| text.contains(['=', '<', '>', '≤', '≥']),
            |parsed| parsed.term.is_statement(),
        )
    }

    /// The same statement with its variables replaced.
    pub(crate) fn substituted(self, values: &[Expr]) -> Self {
        self.replaced(|variable| variable.entry(values).cloned())
    }

    pub(super) fn replaced(mut self, value: impl FnMut(Variable) -> Option<Expr>) -> Self {
        let Divisors { typed, built_in } = &mut self.divisors;
        let paired = typed.iter_mut().map(|(_, divisor)| divisor);
        let further = self.further.iter_mut().map(|(_, formula)| formula);
        let sides = [&mut self.left, &mut self.right].into_iter().chain(further);
        let assumed = self.hypotheses.iter_mut().map(|(formula, _)| formula);
        let places = sides.chain(paired).chain(built_in).chain(assumed).collect_vec();
        let replaced =
            Expr::replaced(&places.iter().map(|own| (**own).clone()).collect_vec(), value);
        places.into_iter().zip(replaced).for_each(|(place, formula)| *place = formula);
        self
    }

    pub(super) fn is_strict(&self) -> bool {
        matches!(self.relation, Relation::Above | Relation::Below)
    }

    /// What must be zero, not negative or positive.
    pub(crate) fn difference(&self) -> Expr {
        match self.relation {
            Relation::AtMost | Relation::Below => &self.right - &self.left,
            _ => &self.left - &self.right,
        }
    }

    /// The signs that the difference must have.
    pub(super) fn signs(&self) -> Signs {
        match self.relation {
            Relation::AtMost | Relation::Below => self.relation.signs().negated(),
            relation => relation.signs(),
        }
    }

    /// Whether none of `statements` has a root or a hypothesis.
    pub(super) fn are_plain(statements: &[Self]) -> bool {
        statements.iter().all(|own| own.hypotheses.is_empty())
            && Expr::radicals(statements.iter().flat_map(Self::expressions)).is_empty()
    }

    /// A statement that fails wherever `statements` are defined and the hypotheses, which they share, are met.
    pub(super) fn absurdity(statements: &[Self]) -> Self {
        let inverses = Self::divisors(statements).into_iter().map(|own| own.pow(-1));
        let built_in =
            inverses.chain(Expr::radicals(statements.iter().flat_map(Self::expressions))).collect();
        Self {
            divisors: Divisors { typed: Vec::new(), built_in },
            ..Self::above(0, 0).assuming_as(statements)
        }
    }

    /// This statement with the hypotheses that `statements` share.
    pub(super) fn assuming_as(self, statements: &[Self]) -> Self {
        Self {
            hypotheses: statements.first().map_or_else(Vec::new, |own| own.hypotheses.clone()),
            ..self
        }
    }

    pub(super) fn typed_divisors(&self) -> impl Iterator<Item = &Expr> {
        self.divisors.typed.iter().map(|(_, divisor)| divisor)
    }

    /// All that must have a value for this statement to have one.
    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let sides = [&self.left, &self.right].into_iter();
        let assumed = self.hypotheses.iter().map(|(formula, _)| formula);
        sides.chain(self.typed_divisors()).chain(&self.divisors.built_in).chain(assumed)
    }

    /// What `statements` divide by, each once.
    pub(super) fn divisors(statements: &[Self]) -> Vec<Expr> {
        let inner = Expr::divisors(statements.iter().flat_map(Self::expressions));
        let typed = statements.iter().flat_map(Self::typed_divisors).cloned();
        inner.into_iter().chain(typed).unique_by(Expr::address).collect()
    }

    /// Fails, pointing at it, if a typed divisor is zero among these functions.
    pub(super) fn check_divisors(&self, functions: &mut Functions) -> Result<()> {
        language::check_divisors(&self.text, &self.divisors.typed, functions)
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
        Self::of_reading(text, read_about(text, scheme, &Coordinates::new(polygon), |names| names)?)
    }

    pub(super) fn of_reading(text: &str, mut reading: Reading) -> Result<Self> {
        ensure!(reading.relations.is_empty(), "expected a formula, not a comparison");
        let typed = &reading.divisors.typed;
        let field = Self::common_field(Field::rationals(), typed.iter().map(|(_, own)| own))?;
        language::check_divisors(text, typed, &mut Functions::symbolic(field, 2)?)?;
        Ok(reading.formulas.remove(0))
    }
}

fn read(text: &str, polygon: Option<&Polygon>) -> Result<Reading> {
    let coordinates = polygon.map(Coordinates::new);
    read_scalar(text, &PolygonNames::new(coordinates.as_ref()))
}

/// `adapt` may add to the polygon's names.
pub(super) fn read_about<'a>(
    text: &str,
    scheme: &Scheme,
    coordinates: &'a Coordinates,
    adapt: impl FnOnce(PolygonNames<'a>) -> PolygonNames<'a>,
) -> Result<Reading> {
    let (labels, mut blends) = (scheme.labels()?, scheme.blends_in(coordinates)?);
    // A product with 0 stays in the graph, and so keeps each function undefined where the scheme is.
    if let Some(dropped) = scheme.dropped_inverses(coordinates)?.into_iter().reduce(|a, b| a + b) {
        let nothing = dropped * Expr::from(0);
        blends.iter_mut().for_each(|blend| *blend = &*blend + &nothing);
    }
    read_scalar(
        text,
        &NetNames::of_blends(scheme, adapt(PolygonNames::new(Some(coordinates))), &labels, &blends),
    )
}

pub(super) fn read_scalar(text: &str, names: &dyn Names) -> Result<Reading> {
    let reading = language::read(text, names)?;
    ensure!(
        reading.formulas.len() == reading.relations.len() + 1,
        "expected a scalar formula, not a point; write decimals with a full stop"
    );
    Ok(reading)
}
