//! Deciding statements on a polygon or on one of its sides.

use itertools::Itertools;

use super::any_polygon::NO_SIGNS;
use super::cell::CellProof;
use super::faces::FaceSigns;
use super::fraction::point_names;
use super::poles::Poles;
use super::region::Region;
use super::{Fraction, Ground, Outcome, Statement, Verdict};
use crate::domain::{Chart, Coordinates, Parameter, Point, Polygon};
use crate::expr::{Expr, Relation, Samples, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::reals::Signs;
use crate::{Error, Result, limits};

/// Decides [`Statement`]s at every point of a polygon, or of one of its sides.
#[derive(Clone, Debug)]
pub struct Prover {
    pub(super) region: Region,
    pub(super) max_degree: usize,
    pub(super) max_pieces: usize,
    /// Where the vertices are variables, the divisors that are known to vanish nowhere.
    pub(super) positive: Vec<Expr>,
    /// Whether the statements are known to turn with the polygon, so that one corner stands for all.
    pub(super) symmetric: bool,
    pub(super) poles: Poles,
    /// Whether few pieces are cut before the other methods are tried, even in two variables.
    pub(super) is_hasty: bool,
}

const FEW_SIDES: usize = 12;
/// A formula with more operations is first tried with its quotients left as they are.
const LARGE: usize = 150;

impl Default for Prover {
    /// Returns the prover on the unit square.
    fn default() -> Self {
        Self::on(&Polygon::unit_square())
    }
}

impl Prover {
    /// Returns the prover for all points of a polygon, its boundary included.
    pub fn on(polygon: &Polygon) -> Self {
        Self {
            region: Region::of(polygon),
            positive: Vec::new(),
            max_degree: limits::PROOF_DEGREE,
            max_pieces: limits::PROOF_PIECES,
            symmetric: false,
            poles: Poles::Reported,
            is_hasty: false,
        }
    }

    /// Returns the prover for the points of one side, which is counted cyclically.
    pub fn on_side(polygon: &Polygon, side: isize) -> Self {
        Self::on(polygon).along(side)
    }

    /// The prover for formulas in these coordinates, on every polygon and for all values of the
    /// parameters that they leave open.
    pub(crate) fn in_coordinates(coordinates: &Coordinates) -> Result<Self> {
        let (polygon, is_any) = (&coordinates.polygon, coordinates.variables.is_some());
        let parameters = Parameter::expanded(&coordinates.parameters, Some(polygon.sides()))?;
        let positive = if is_any { coordinates.positive_divisors() } else { Vec::new() };
        Ok(Self { positive, ..Self::on(polygon).leaving_open(is_any, &parameters) })
    }

    /// This prover with the vertices for variables if `is_any`, and with a variable for each parameter.
    pub(crate) fn leaving_open(mut self, is_any: bool, parameters: &[Parameter]) -> Self {
        (self.region.is_any, self.region.parameters) = (is_any, parameters.to_vec());
        self
    }

    /// This prover for a polygon that the user did not choose, which witnesses must therefore name.
    pub(crate) fn naming_polygon(mut self) -> Self {
        self.region.is_named = true;
        self
    }

    /// This prover for the points of one side.
    pub(crate) fn along(mut self, side: isize) -> Self {
        self.region.side = Some(side.rem_euclid(self.region.polygon.sides() as isize));
        self
    }

    /// Returns this prover for the open polygon, or for the side without its ends.
    pub fn interior(mut self) -> Self {
        self.region.is_open = true;
        self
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
        Self { symmetric: !self.region.is_any && self.region.polygon.is_regular(), ..self }
    }

    /// Returns the verdict on a statement. Fails if it divides by something that is zero on the
    /// whole region; a limit gives [`Outcome::Undecided`] instead.
    ///
    /// A statement is meant wherever its two sides are defined and its hypotheses are met. If it may be undefined somewhere,
    /// [`Verdict::undefined`] says so.
    pub fn prove(&self, statement: &Statement) -> Result<Verdict> {
        self.prove_all(std::slice::from_ref(statement))
    }

    /// Returns one verdict on all of `statements`. What their formulas share is computed once.
    pub fn prove_all(&self, statements: &[Statement]) -> Result<Verdict> {
        self.prove_with(&statements.iter().flat_map(Statement::links).collect_vec(), &mut None)
    }

    /// [`Self::prove_all`], with the grounds of inequalities in `proofs` as long as that is not `None`.
    pub(super) fn prove_with(
        &self,
        statements: &[Statement],
        proofs: &mut Option<Vec<CellProof>>,
    ) -> Result<Verdict> {
        let prover = self.holding(statements)?;
        prover.qualified(prover.decide(statements, proofs)?, statements)
    }

    /// This prover on one example of its region, with the vertices no longer variables.
    pub(super) fn on_example(&self, example: &Region) -> Self {
        Self { region: Region { is_any: false, ..example.clone() }, ..self.clone() }
    }

    /// This prover over a field that holds the constants of `statements`.
    pub(super) fn holding(&self, statements: &[Statement]) -> Result<Self> {
        let field =
            Expr::common_field(self.field(), statements.iter().flat_map(Statement::expressions))?;
        let mut prover = self.clone();
        prover.region.polygon = self.region.polygon.written_in(field);
        Ok(prover)
    }

    /// Fails if a statement divides by something that is zero on the whole region.
    pub(super) fn check_divisors(&self, statement: &Statement) -> Result<()> {
        let Self { region, .. } = self.holding(std::slice::from_ref(statement))?;
        let mut samples = Samples::new(region.polygon.field(), 1, 2);
        let looks_zero = |own: &Expr| samples.of(own).is_none_or(|values| *values == [0, 0]);
        // Samples range over the whole plane and all values, so they say nothing of a part of those.
        let is_part = region.side.is_some() || region.parameters.iter().any(Parameter::is_fixed);
        if is_part || statement.typed_divisors().any(looks_zero) {
            statement.check_divisors(&mut region.functions()?)?;
        }
        Ok(())
    }

    /// The refutation of a statement at the first of `points` at which it fails.
    pub(crate) fn failure_among(
        &self,
        statement: &Statement,
        mut points: impl Iterator<Item = Point>,
    ) -> Result<Option<Verdict>> {
        let Self { region, .. } = self.holding(std::slice::from_ref(statement))?;
        let point = points.find(|point| region.witness(statement, point).is_some());
        Ok(point.map(|point| region.refute(statement, [point.into()].into_iter())))
    }

    /// The verdict on whether a formula on a side is positive all along it, its limits included.
    pub(crate) fn positive_along(&self, formula: &Expr) -> Result<Verdict> {
        if self.region.is_any {
            return Ok(Verdict::undecided(NO_SIGNS));
        }
        if formula.has_radicals() {
            let verdict = Self { poles: Poles::Reported, ..self.clone() }
                .prove(&Statement::above(formula, 0))?;
            let is_open = verdict.is_proved() && verdict.undefined.is_some();
            return Ok(if is_open {
                Verdict::undecided(
                    "it is positive where it has a value, but its limits elsewhere are not known",
                )
            } else {
                verdict
            });
        }
        if !self.region.parameters.is_empty() {
            let statement = Statement::above(self.simplified(formula)?, 0);
            return self.clone().everywhere().prove(&statement);
        }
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

    /// A formula on a side with its common factors cancelled, as one that is the same on that side.
    fn simplified(&self, formula: &Expr) -> Result<Expr> {
        let Self { region, .. } = self.holding(&[Statement::equal(formula, 0)])?;
        let mut functions = region.functions()?.with_max_degree(self.max_degree);
        let (above, below) = functions.fraction(formula)?;
        let t = Coordinates::new(&region.polygon).along(region.side.unwrap_or(0));
        Ok((Expr::of_polynomial(&above) / Expr::of_polynomial(&below))
            .with_variables(|variable| (variable == Variable::U).then(|| t.clone())))
    }

    pub(super) fn decide(
        &self,
        statements: &[Statement],
        proofs: &mut Option<Vec<CellProof>>,
    ) -> Result<Verdict> {
        if !Statement::are_plain(statements) {
            *proofs = None;
            return Verdict::within_limits(self.with_conditions(statements));
        }
        // With many sides, or the vertices for variables, a few points are much quicker than an expansion.
        let has_signs = statements.iter().any(|own| own.relation != Relation::Equal);
        if (self.region.is_any || has_signs && self.region.polygon.sides() > FEW_SIDES)
            && let Some(failure) = self.plain_failure(statements)?
        {
            return Ok(failure);
        }
        let (identities, inequalities): (Vec<_>, Vec<_>) =
            statements.iter().partition(|s| s.relation == Relation::Equal);
        let mut signs = || match self.region.is_any {
            true if self.are_equalities(inequalities.iter().copied())? => {
                Ok(Verdict::proved(Ground::Expansion(1)))
            }
            true => self.on_any_polygon(&inequalities),
            false => match self.inequalities(&inequalities, proofs) {
                Err(Error::Limit(limit)) => Ok(Verdict::undecided(Ground::Search(limit))),
                verdict => verdict,
            },
        };
        let attempt = match (&identities[..], &inequalities[..]) {
            (_, []) => self.identities(&identities),
            ([], _) => signs(),
            _ => self.identities(&identities).and_then(|verdict| verdict.and(signs)),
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
        let [polygons, places] = if region.is_any { [8, 12] } else { [1, 30] };
        for region in region.examples().take(polygons) {
            let near = region.near_corners().filter(|_| !region.is_any).map(Vec::from);
            let places = region.simple_places().take(places).chain(near).collect_vec();
            let mut pairs = statements.iter().cartesian_product(&places);
            if let Some((statement, place)) = pairs.find(|(s, at)| region.witness(s, at).is_some())
            {
                return Ok(Some(region.refute(statement, region.roundings(place))));
            }
        }
        Ok(None)
    }

    /// Whether the structure of some formulas shows that none is negative on the region.
    pub(crate) fn are_plainly_nonnegative(&self, formulas: &[Expr]) -> Result<bool> {
        let Self { region, .. } =
            self.holding(&[Statement::equal(formulas.iter().sum::<Expr>(), 0)])?;
        let mut signs = FaceSigns::on(&region);
        Ok(!region.is_any
            && formulas.iter().all(|own| {
                signs.of(own).last().is_some_and(|(_, inside)| *inside == Signs::POSITIVE)
            }))
    }

    /// The verdict on a statement that is known to fail, with a simple witness if one is found.
    fn refute(&self, statement: &Statement) -> Verdict {
        let count = if self.region.is_any { 40 } else { usize::MAX };
        let attempt = |own: Region| own.refute(statement, own.simple_places().take(count));
        let found = self.region.examples().map(attempt).find_or_first(|own| own.witness.is_some());
        found.unwrap_or_else(|| Verdict::refuted("it fails on some polygon"))
    }

    pub(super) fn field(&self) -> Field {
        self.region.polygon.field()
    }

    fn identities(&self, statements: &[&Statement]) -> Result<Verdict> {
        let mut functions = self.region.functions()?.with_max_degree(self.max_degree);
        for statement in statements {
            statement.check_divisors(&mut functions)?;
            let difference = statement.difference();
            // On a side, only an expansion shows that a formula has values there.
            let may_cancel = self.region.is_any
                || self.region.side.is_none()
                    && Expr::size(std::slice::from_ref(&difference)) > LARGE;
            if may_cancel && difference.cancels_formally(self.field(), self.max_degree) {
                continue;
            }
            if !functions.evaluate(&difference)?.is_zero() {
                return Ok(self.refute(statement));
            }
        }
        Ok(Verdict::proved(Ground::Expansion(statements.len())))
    }

    /// Returns a formula's exact value on the region, in lowest terms.
    pub fn simplify(&self, expression: &Expr) -> Result<Fraction> {
        let field = Expr::common_field(self.field(), [expression])?;
        let mut functions = self.region.point_functions(field)?.with_max_degree(self.max_degree);
        let (numerator, denominator) = functions.fraction(expression)?;
        let (names, conditions) = (point_names(self.region.side), Vec::new());
        Ok(Fraction { numerator: numerator.lifted(field), denominator, names, conditions })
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
            let (_, factors) = functions.factors(&function);
            let order = factors.into_iter().map(|(p, power)| power * i64::from(lowest(p))).sum();
            Ok((!function.is_zero()).then_some(order))
        };
        expressions.iter().map(order).try_collect()
    }
}
