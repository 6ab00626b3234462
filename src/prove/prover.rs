//! Deciding statements on a polygon or on one of its sides.

use itertools::Itertools;

use super::region::Region;
use super::sign::{Budget, Sign, certify};
use super::zeros::Zeros;
use super::{Fraction, Outcome, Statement, Verdict};
use crate::domain::{Chart, Point, Polygon};
use crate::expr::{Expr, Functions, Relation};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Error, Result, limits};

/// Decides [`Statement`]s at every point of a polygon, or of one of its sides.
#[derive(Clone, Debug)]
pub struct Prover {
    region: Region,
    max_degree: usize,
    max_pieces: usize,
    /// Whether the statements are known to turn with the polygon, so that one corner stands for all.
    symmetric: bool,
    poles: Poles,
}

/// What a verdict makes of the points where a statement is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Poles {
    /// The caller deals with them.
    Ignored,
    Reported,
    Refuting,
}

impl Default for Prover {
    /// Returns the prover on the unit square.
    fn default() -> Self {
        Self::on(&Polygon::unit_square())
    }
}

impl Prover {
    /// Returns the prover for all points of a polygon, its boundary included.
    pub fn on(polygon: &Polygon) -> Self {
        let region = Region { polygon: polygon.clone(), side: None };
        Self {
            region,
            max_degree: limits::PROOF_DEGREE,
            max_pieces: limits::PROOF_PIECES,
            symmetric: false,
            poles: Poles::Reported,
        }
    }

    /// Returns the prover for the points of one side, which is counted cyclically.
    pub fn on_side(polygon: &Polygon, side: isize) -> Self {
        let side = Some(side.rem_euclid(polygon.sides() as isize));
        Self { region: Region { polygon: polygon.clone(), side }, ..Self::on(polygon) }
    }

    /// Returns this prover, giving up past this degree instead of [`limits::PROOF_DEGREE`].
    pub fn max_degree(self, max_degree: usize) -> Self {
        Self { max_degree, ..self }
    }

    /// Returns this prover, giving up past this many pieces instead of [`limits::PROOF_PIECES`].
    pub fn max_pieces(self, max_pieces: usize) -> Self {
        Self { max_pieces, ..self }
    }

    /// Returns this prover, for which a point where a statement is undefined refutes it.
    pub fn everywhere(self) -> Self {
        Self { poles: Poles::Refuting, ..self }
    }

    /// For statements about rational functions as such, whose poles need no search.
    pub(crate) fn where_defined(self) -> Self {
        Self { poles: Poles::Ignored, ..self }
    }

    /// For statements that are unchanged by shifting all indices: on a regular polygon that shift
    /// is an affine symmetry, which takes each corner's piece to the next.
    pub(crate) fn symmetric(self) -> Self {
        Self { symmetric: self.region.polygon.is_regular(), ..self }
    }

    /// Returns the verdict on a statement. Fails if it divides by something that is zero on the
    /// whole region; a limit gives [`Outcome::Undecided`] instead.
    ///
    /// A statement is meant wherever its two sides are defined. If that may not be the whole region,
    /// [`Verdict::undefined`] says so.
    pub fn prove(&self, statement: &Statement) -> Result<Verdict> {
        self.prove_all(std::slice::from_ref(statement))
    }

    /// Returns one verdict on all of `statements`. What their formulas share is computed once.
    pub fn prove_all(&self, statements: &[Statement]) -> Result<Verdict> {
        let prover = self.holding(statements)?;
        let verdict = prover.decide(statements)?;
        if self.poles == Poles::Ignored {
            return Ok(verdict);
        }
        let zeros = Zeros::of(
            &Statement::divisors(statements),
            &prover.region,
            self.max_degree,
            self.max_pieces,
        )?;
        let verdict = match verdict.outcome {
            Outcome::Refuted => verdict,
            _ if self.poles == Poles::Reported => verdict,
            _ if zeros.exist() => Verdict::refuted("it is not defined everywhere"),
            Outcome::Proved if zeros.limit.is_some() => {
                Verdict::undecided("it holds wherever it is defined")
            }
            _ => verdict,
        };
        Ok(Verdict { undefined: zeros.undefined(&prover.region), ..verdict })
    }

    /// This prover over a field that holds the constants of `statements`.
    fn holding(&self, statements: &[Statement]) -> Result<Self> {
        let field =
            Expr::common_field(self.field(), statements.iter().flat_map(Statement::expressions))?;
        Ok(Self {
            region: Region { polygon: self.region.polygon.written_in(field), ..self.region },
            ..*self
        })
    }

    /// The refutation of a statement at the first of `points` at which it fails.
    pub(crate) fn failure_among(
        &self,
        statement: &Statement,
        mut points: impl Iterator<Item = Point>,
    ) -> Result<Option<Verdict>> {
        let Self { region, .. } = self.holding(std::slice::from_ref(statement))?;
        let point = points.find(|point| region.witness(statement, point).is_some());
        point.map(|point| region.refute(statement, [point].into_iter())).transpose()
    }

    /// The verdict on whether a formula on a side is positive all along it, its limits included.
    pub(crate) fn positive_along(&self, formula: &Expr) -> Result<Verdict> {
        let Fraction { numerator, denominator, .. } = self.simplify(formula)?;
        let (product, middle) = (numerator.times(&denominator), Number::ratio(1, 2));
        if product.sign_at(&middle).is_le() {
            return Ok(Verdict::refuted("it is not positive in the middle of the side"));
        }
        Ok(match product.roots().first() {
            Some(root) => {
                Verdict::refuted(format!("it has a zero or a pole at t {root} along the side"))
            }
            None => Verdict::proved("it has no root on the side"),
        })
    }

    fn decide(&self, statements: &[Statement]) -> Result<Verdict> {
        let (identities, inequalities): (Vec<_>, Vec<_>) =
            statements.iter().partition(|s| s.relation == Relation::Equal);
        let attempt = match (&identities[..], &inequalities[..]) {
            (_, []) => self.identities(&identities),
            ([], _) => self.inequalities(&inequalities),
            _ => self
                .identities(&identities)
                .and_then(|verdict| verdict.and(|| self.inequalities(&inequalities))),
        };
        let verdict = Verdict::within_limits(attempt)?;
        if verdict.outcome != Outcome::Undecided {
            return Ok(verdict);
        }
        // What is too large to decide may still fail at a point.
        Ok(self.plain_failure(statements)?.unwrap_or(verdict))
    }

    /// The refutation of one of `statements` at one of a few simple points, if there is one.
    pub(crate) fn plain_failure(&self, statements: &[Statement]) -> Result<Option<Verdict>> {
        let Self { region, .. } = self.holding(statements)?;
        let points = region.simple_points().take(30).chain(region.near_corners()).collect_vec();
        let failure = statements
            .iter()
            .cartesian_product(&points)
            .find(|(s, point)| region.witness(s, point).is_some());
        failure
            .map(|(statement, point)| region.refute(statement, region.roundings(point)))
            .transpose()
    }

    /// What a verdict says of the places at which `formulas` are undefined.
    pub(crate) fn undefined(&self, formulas: &[Expr]) -> Result<Option<String>> {
        let Self { region, .. } =
            self.holding(&[Statement::equal(formulas.iter().sum::<Expr>(), 0)])?;
        Ok(Zeros::of(&Expr::divisors(formulas), &region, self.max_degree, self.max_pieces)?
            .undefined(&region))
    }

    fn field(&self) -> Field {
        self.region.polygon.field()
    }

    fn functions(&self, chart: &Chart) -> Result<Functions> {
        Ok(chart.functions(self.field())?.with_max_degree(self.max_degree))
    }

    fn identities(&self, statements: &[&Statement]) -> Result<Verdict> {
        let mut functions = self.functions(&self.region.chart()?)?;
        for statement in statements {
            statement.check_divisors(&mut functions)?;
            if !functions.evaluate(&statement.difference())?.is_zero() {
                return self.region.refute(statement, self.region.simple_points());
            }
        }
        Ok(Verdict::proved(match statements.len() {
            1 => "the difference of the two sides expands to the zero polynomial".into(),
            count => format!("{count} differences expand to the zero polynomial"),
        }))
    }

    fn inequalities(&self, statements: &[&Statement]) -> Result<Verdict> {
        let mut budget = Budget::new(self.max_pieces);
        let (mut undecided, charts) = (None, self.region.pieces()?);
        let charts = &charts[..if self.symmetric { 1 } else { charts.len() }];
        for chart in charts {
            let mut functions = self.functions(chart)?;
            for statement in statements {
                statement.check_divisors(&mut functions)?;
                let difference = functions.evaluate(&statement.difference())?;
                let fails_at = |point: &_| self.region.witness(statement, point).is_some();
                match certify(functions.factors(&difference), chart, &fails_at, &mut budget)? {
                    Sign::Nonnegative => {}
                    Sign::NegativeAt(point) => {
                        let simple = self.region.simple_points().take(60);
                        return self
                            .region
                            .refute(statement, simple.chain(self.region.roundings(&point)));
                    }
                    // Another piece may still hold a counterexample.
                    Sign::Unknown(limit) => {
                        undecided = Some(
                            statement.name.iter().fold(Verdict::undecided(limit), Verdict::about),
                        )
                    }
                }
            }
        }
        let symmetry =
            if self.symmetric { " of one corner, which stands for all by symmetry" } else { "" };
        Ok(undecided.unwrap_or_else(|| match budget.coefficients {
            0 => Verdict::proved(
                "the difference of the two sides is a square times a constant that is not negative",
            ),
            count => Verdict::proved(format!(
                "by the signs of {count} Bernstein coefficients on {}{symmetry}",
                plural(charts.len() + budget.added_pieces, "piece")
            )),
        }))
    }

    /// Returns a formula's exact value on the region, in lowest terms.
    pub fn simplify(&self, expression: &Expr) -> Result<Fraction> {
        let field = Expr::common_field(self.field(), [expression])?;
        let functions = match self.region.side {
            Some(_) => self.region.chart()?.functions(field)?,
            None => Functions::symbolic(field, 2)?,
        };
        let mut functions = functions.with_max_degree(self.max_degree);
        let function = functions.evaluate(expression)?;
        let (numerator, denominator) = functions.lowest_terms(&function)?;
        Ok(Fraction {
            numerator: numerator.lifted(field),
            denominator,
            on_side: self.region.side.is_some(),
        })
    }

    /// To which order each formula vanishes along a side; `None` for the zero function.
    pub(crate) fn vanishing_orders(
        polygon: &Polygon,
        side: isize,
        expressions: &[Expr],
    ) -> Result<Vec<Option<i64>>> {
        let field = Expr::common_field(polygon.field(), expressions)?;
        let mut functions = Chart::beside(polygon, side)?.functions(field)?;
        let order = |expression| -> Result<_, Error> {
            let function = functions.evaluate(expression)?;
            let lowest = |factor: &Polynomial| {
                factor.monomials().map(|m| m.get(1).copied().unwrap_or(0)).min().unwrap_or(0)
            };
            let order = functions
                .factors(&function)
                .1
                .into_iter()
                .map(|(factor, power)| power * i64::from(lowest(factor)))
                .sum();
            Ok((!function.is_zero()).then_some(order))
        };
        expressions.iter().map(order).try_collect()
    }
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
