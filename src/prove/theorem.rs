//! A typed statement with all that it is meant for.

use itertools::Itertools;

use super::any_polygon::{BY_AREAS, NO_SIGNS};
use super::cell::CellProof;
use super::cyclic::{self, Assumption, Proof, Telescoping};
use super::statement::{read_about, read_scalar};
use super::{Fraction, Ground, Outcome, Parameter, Prover, Statement, Verdict};
use crate::domain::{Coordinates, OpenPolygon, Polygon, PolygonNames, Unknowns};
use crate::error::{ensure, invalid};
use crate::expr::language::{Names, Reading, is_zero_divisor};
use crate::expr::syntax::parse_freely;
use crate::expr::{Expr, Relation};
use crate::patch::Patch;
use crate::scheme::{OpenOptions, Scheme};
use crate::{Error, Result, limits};

/// The numbers of sides that are searched for a counterexample before a proof for all is tried,
/// and after it has failed.
const SEARCHED: [std::ops::RangeInclusive<usize>; 2] = [3..=6, 7..=20];
/// How many telescoping terms a verdict shows.
const SHOWN: usize = 4;
pub(super) const ONE_POLYGON: &str =
    "a formula is simplified on one polygon; compare it with another";
/// A longer summand is not shown.
const READABLE: usize = 80;

/// The polygons that a [`Theorem`] is about.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Polygons {
    /// None: the statement names nothing of one, and (u, v) ranges over the unit square.
    #[default]
    None,
    /// This polygon alone.
    One(Polygon),
    /// Every strictly convex one with this many sides.
    Convex(usize),
    /// [`Polygon::inscribed`], for every number of sides.
    EveryInscribed,
    /// [`Polygon::affine`], for every number of sides.
    EveryAffine,
    /// Every strictly convex one.
    EveryConvex,
}

/// A statement in the language of [`Statement::parse`], and what it is meant for.
///
/// ```
/// use polypatch::prove::{Polygons, Theorem};
/// let mut theorem = Theorem::new("sum(i, lambda[i]*(a*x[i] + b)) == a*u + b", Polygons::EveryConvex);
/// theorem.parameters = vec!["a".parse()?, "b".parse()?];
/// assert!(theorem.prove()?.is_proved());
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Theorem {
    /// The text.
    pub statement: String,
    /// The polygons.
    pub polygons: Polygons,
    /// The parameters. One that the scheme's file has as a `param` is left open there.
    pub parameters: Vec<Parameter>,
    /// The scheme whose blending functions it may name, as in [`Statement::parse_about`].
    pub scheme: Option<Scheme>,
    /// The value of the name `d`, where no scheme gives one.
    pub degree: Option<usize>,
    /// The side that it is meant on, if not on the whole polygon.
    pub side: Option<isize>,
    /// As for [`Prover::interior`].
    pub interior: bool,
    /// As for [`Prover::everywhere`].
    pub everywhere: bool,
    /// As for [`Prover::max_degree`].
    pub max_degree: usize,
    /// As for [`Prover::max_pieces`].
    pub max_pieces: usize,
    /// The patch whose coordinates it may name.
    pub(crate) patch: Option<Patch>,
    /// That patch's position, if it is one of several.
    pub(crate) position: Option<usize>,
    /// The scheme's options that are formulas in the parameters.
    pub(crate) open: OpenOptions,
    /// Vertices with parameters, which a bare formula takes in place of the one polygon's.
    pub(crate) vertices: Option<String>,
    /// Whether it is known to turn with a regular polygon.
    pub(crate) is_symmetric: bool,
    /// Whether it is about rational functions as such, whose poles need no search.
    pub(crate) ignores_poles: bool,
    /// Which comparison is being decided, unless all are at once.
    pub(crate) link: Option<usize>,
    /// Whether a proof that has a certificate is worth a longer search.
    pub(crate) is_certified: bool,
}

/// What a certificate of a proof is made from.
pub(super) enum Evidence {
    Expansion,
    /// None, if they are not all signs of Bernstein coefficients.
    Signs(Option<Vec<CellProof>>),
    Telescoping(Proof),
    /// Those of several comparisons in a row, which have no certificate.
    Chain,
}

/// A theorem on one polygon, or on any with as many sides.
pub(super) struct Instance {
    pub prover: Prover,
    pub statement: Statement,
    pub coordinates: Coordinates,
}

impl Theorem {
    /// Returns the theorem with no parameters, for all points of the polygons.
    pub fn new(statement: impl ToString, polygons: Polygons) -> Self {
        Self {
            statement: statement.to_string(),
            polygons,
            parameters: Vec::new(),
            scheme: None,
            degree: None,
            side: None,
            interior: false,
            everywhere: false,
            max_degree: limits::PROOF_DEGREE,
            max_pieces: limits::PROOF_PIECES,
            patch: None,
            position: None,
            open: OpenOptions::default(),
            vertices: None,
            is_symmetric: false,
            ignores_poles: false,
            link: Some(0),
            is_certified: false,
        }
    }

    /// Returns the theorem for all points of a patch's domain, in which `X`, `Y` and `Z` are its coordinates.
    pub fn about(statement: impl ToString, patch: Patch) -> Self {
        let polygons = Polygons::One(patch.domain().clone());
        Self { patch: Some(patch), ..Self::new(statement, polygons) }
    }

    /// Returns the verdict. Fails on bad text, and on a divisor that is identically zero.
    ///
    /// On more than one polygon, identities are proved, and inequalities that follow from the signs of their factors. What the methods do not reach is
    /// undecided unless a counterexample turns up.
    pub fn prove(&self) -> Result<Verdict> {
        self.decide().map(|(verdict, _)| verdict)
    }

    /// The coordinates of its one polygon, if it has any. `purpose` needs that there are no more.
    pub(crate) fn coordinates(&self, purpose: &str) -> Result<Option<Coordinates>> {
        match (&self.vertices, &self.polygons) {
            (Some(text), _) => Ok(Some(OpenPolygon::read(text, &self.parameters)?.coordinates)),
            (_, Polygons::None) => Ok(None),
            (_, Polygons::One(polygon)) => {
                Ok(Some(Coordinates::new(polygon).with_parameters(&self.parameters)))
            }
            _ => Err(invalid!("{purpose}")),
        }
    }

    /// Returns [`Prover::simplify`] for a text that is a bare formula, on one polygon.
    pub fn simplify(&self) -> Result<Fraction> {
        let coordinates = self.coordinates(ONE_POLYGON)?;
        let polygon = coordinates.as_ref().map(|coordinates| coordinates.polygon.clone());
        let polygon = polygon.as_ref();
        let parameters = Parameter::expanded(&self.parameters, polygon.map(Polygon::sides))?;
        let reading = self.read(coordinates.as_ref())?;
        ensure!(
            reading.integrals.is_empty(),
            "an integral in this formula has no exact value here, but it can be enclosed"
        );
        if !parameters.is_empty() || self.vertices.is_some() {
            let coordinates =
                coordinates.unwrap_or_else(|| Coordinates::new(&Polygon::unit_square()));
            let region = (&coordinates, self.side);
            return Fraction::with_parameters(
                &self.statement,
                reading,
                region,
                &parameters,
                self.max_degree,
            );
        }
        let formula = Expr::of_reading(&self.statement, reading)?;
        let prover = polygon.map_or_else(Prover::default, Prover::on).max_degree(self.max_degree);
        self.side.into_iter().fold(prover, Prover::along).simplify(&formula)
    }

    /// Returns where the statement may be meant otherwise than it is read.
    pub fn warnings(&self) -> Vec<String> {
        let is_degree = |own: &Parameter| own.name == "d" && !own.is_per_vertex;
        let hidden = (self.degree.is_some() && self.parameters.iter().any(is_degree))
            .then(|| "`d` is the degree here, so the parameter of that name is not used".into());
        let written = parse_freely(&self.statement).map(|parsed| parsed.warnings);
        written.unwrap_or_default().into_iter().chain(hidden).collect()
    }

    pub(super) fn read(&self, coordinates: Option<&Coordinates>) -> Result<Reading> {
        self.read_with(coordinates, &Unknowns::default())
    }

    /// The text, which may use these families.
    pub(crate) fn read_with(
        &self,
        coordinates: Option<&Coordinates>,
        unknowns: &Unknowns,
    ) -> Result<Reading> {
        match self.scheme.as_ref().zip(coordinates) {
            Some((scheme, coordinates)) => {
                let coordinates = self.open.read(scheme, coordinates)?.0;
                read_about(&self.statement, scheme, &coordinates, |names| {
                    names.of_theorem(self.side, unknowns)
                })
            }
            None => {
                let mut names = PolygonNames::with_parameters(coordinates, &self.parameters);
                if let Some(patch) = &self.patch {
                    names = names.with_surface(patch.formulas()?)?;
                }
                read_scalar(
                    &self.statement,
                    &names.with_degree(self.degree).of_theorem(self.side, unknowns),
                )
            }
        }
    }

    /// With `all`, some numbers of sides may lack the comparison, and then it holds.
    fn link_of(&self, reading: Reading) -> Result<Statement> {
        let whole = Statement::of_reading(&self.statement, reading)?;
        let Some(link) = self.link else { return Ok(whole) };
        ensure!(
            whole.integrals.is_empty(),
            "an integral that is not of a polynomial is enclosed on one polygon at a time"
        );
        Ok(whole.links().into_iter().nth(link).unwrap_or_else(|| Statement::equal(0, 0)))
    }

    /// The theorem on the coordinates' polygon, or if they leave that open on all with as many sides.
    pub(super) fn instance(&self, coordinates: Coordinates) -> Result<Instance> {
        let coordinates = coordinates.with_parameters(&self.parameters);
        let has_polygon = self.polygons != Polygons::None;
        Parameter::expanded(&self.parameters, has_polygon.then_some(coordinates.polygon.sides()))?;
        ensure!(
            has_polygon || self.side.is_none() && self.scheme.is_none(),
            "give ‹sides› or ‹polygon›"
        );
        let statement = self.link_of(self.read(has_polygon.then_some(&coordinates))?)?;
        let prover = Prover::in_coordinates(&coordinates)?;
        let prover = prover.max_degree(self.max_degree).max_pieces(self.max_pieces);
        let prover = self.side.into_iter().fold(prover, Prover::along);
        let prover = if self.interior { prover.interior() } else { prover };
        let prover = if self.everywhere { prover.everywhere() } else { prover };
        let prover = if self.is_symmetric { prover.symmetric() } else { prover };
        let prover = if self.ignores_poles { prover.where_defined() } else { prover };
        Ok(Instance { prover, statement, coordinates })
    }

    pub(super) fn decide(&self) -> Result<(Verdict, Evidence)> {
        ensure!(
            self.vertices.is_none(),
            "vertices with formulas are for a bare formula; prove a comparison with ‹polygon any›"
        );
        let count = if Statement::is_compound(&self.statement)? {
            let whole = Self { link: None, ..self.clone() };
            match &self.polygons {
                Polygons::None => return whole.decide_on(&Polygon::unit_square()),
                Polygons::One(polygon) => return whole.decide_on(polygon),
                Polygons::Convex(sides) => {
                    whole.instance(Coordinates::on_any(&Polygon::irregular(*sides)?))?
                }
                _ => whole.on_example(&self.example(*SEARCHED[0].end())?)?,
            }
            .statement
            .links()
            .len()
        } else {
            match Statement::comparisons_in(&self.statement)? {
                ..2 => return self.decide_link(),
                count => count,
            }
        };
        let mut all = Verdict::new(Outcome::Proved, []);
        for link in 0..count {
            let (verdict, _) = Self { link: Some(link), ..self.clone() }.decide_link()?;
            all = all.together_with(verdict);
            if all.outcome == Outcome::Refuted {
                break;
            }
        }
        Ok((all, Evidence::Chain))
    }

    /// All comparisons at once, on one polygon.
    fn decide_on(&self, polygon: &Polygon) -> Result<(Verdict, Evidence)> {
        let Instance { prover, statement, .. } = self.instance(Coordinates::new(polygon))?;
        let verdict = match statement.integrals.is_empty() {
            true => prover.prove(&statement)?,
            false => Verdict::within_limits(prover.with_enclosures(&statement))?,
        };
        Ok((verdict, Evidence::Chain))
    }

    fn decide_link(&self) -> Result<(Verdict, Evidence)> {
        let polygon = match &self.polygons {
            Polygons::None => &Polygon::unit_square(),
            Polygons::One(polygon) => polygon,
            Polygons::Convex(sides) => return self.on_any(*sides),
            _ => return self.for_all_sides(),
        };
        let Instance { prover, statement, .. } = self.instance(Coordinates::new(polygon))?;
        let mut proofs = self.is_certified.then(Vec::new);
        let verdict = prover.prove_with(std::slice::from_ref(&statement), &mut proofs)?;
        let is_identity = statement.relation == Relation::Equal;
        Ok((verdict, if is_identity { Evidence::Expansion } else { Evidence::Signs(proofs) }))
    }

    /// The method for all numbers of sides expands far less, so it goes first.
    fn on_any(&self, sides: usize) -> Result<(Verdict, Evidence)> {
        let coordinates = Coordinates::on_any(&Polygon::irregular(sides)?);
        let Instance { prover, statement, .. } = self.instance(coordinates)?;
        prover.check_divisors(&statement)?;
        let statements = [statement];
        if statements[0].relation == Relation::Equal
            && prover.plain_failure(&statements)?.is_none()
            && let Ok(proof) = self.telescoped(&[Assumption::Convex])
        {
            let verdict = prover.holding(&statements)?.qualified(proof.verdict(), &statements)?;
            return Ok((verdict, Evidence::Telescoping(proof)));
        }
        let verdict = prover.prove(&statements[0])?;
        let is_expanded = verdict.grounds.iter().all(|own| matches!(own, Ground::Expansion(_)));
        Ok((verdict, if is_expanded { Evidence::Expansion } else { Evidence::Signs(None) }))
    }

    /// A proof under the first assumption that gives one, or why there is none.
    fn telescoped(&self, assumptions: &[Assumption]) -> Result<Proof, String> {
        let mut obstacle = "the sums do not telescope far enough".into();
        for &assumption in assumptions.iter().filter(|_| self.scheme.is_none()) {
            let read = |names: &dyn Names| self.link_of(read_scalar(&self.statement, names)?);
            match cyclic::prove(read, &self.parameters, self.degree, self.side, assumption) {
                Ok(Some(proof)) => return Ok(proof),
                Ok(None) => {}
                Err(Error::Syntax { message, .. }) => {
                    obstacle = format!("with n left open: {message}")
                }
                Err(error) => obstacle = error.to_string(),
            }
        }
        Err(obstacle)
    }

    /// The polygon that stands for those with a number of sides.
    fn example(&self, sides: usize) -> Result<Polygon> {
        match self.polygons {
            Polygons::EveryInscribed => Polygon::inscribed(sides),
            Polygons::EveryAffine => Polygon::affine(sides),
            _ => Polygon::irregular(sides),
        }
    }

    fn is_for_every_convex(&self) -> bool {
        self.polygons == Polygons::EveryConvex
    }

    /// The theorem on those of its polygons that an example stands for.
    fn on_example(&self, example: &Polygon) -> Result<Instance> {
        let new = if self.is_for_every_convex() { Coordinates::on_any } else { Coordinates::new };
        self.instance(new(example))
    }

    /// A refutation on the polygons with this many sides, if a few points give one.
    fn failure(&self, sides: usize) -> Result<Option<Verdict>> {
        let polygon = self.example(sides)?;
        let Instance { prover, statement, .. } = self.on_example(&polygon)?;
        prover.check_divisors(&statement)?;
        let failure = prover.plain_failure(&[statement])?;
        Ok(failure.map(|own| if self.is_for_every_convex() { own } else { own.on(&polygon) }))
    }

    /// The verdict on the regular polygon with this many sides.
    fn on_regular(&self, sides: usize, max_pieces: usize) -> Result<Verdict> {
        let polygon =
            if self.is_for_every_convex() { Polygon::affine(sides)? } else { self.example(sides)? };
        let Instance { prover, statement, .. } = self.instance(Coordinates::new(&polygon))?;
        let verdict = prover.max_pieces(max_pieces).where_defined().prove(&statement)?;
        Ok(if verdict.outcome == Outcome::Refuted { verdict.on(&polygon) } else { verdict })
    }

    fn for_all_sides(&self) -> Result<(Verdict, Evidence)> {
        ensure!(
            self.scheme.is_none(),
            "a scheme's net changes with the number of sides, so give that"
        );
        let search = |mut range: std::ops::RangeInclusive<usize>| {
            range.find_map(|n| self.failure(n).transpose()).transpose()
        };
        let [first, later] = SEARCHED;
        if let Some(failure) = search(first)? {
            return Ok((failure, Evidence::Expansion));
        }
        let statement = self.on_example(&self.example(3)?)?.statement;
        let assumptions: &[_] = match self.polygons {
            _ if statement.is_strict() => &[],
            Polygons::EveryConvex => &[Assumption::Convex],
            _ => &[Assumption::OneKind, Assumption::Regular],
        };
        let obstacle = match self.telescoped(assumptions) {
            Ok(proof) => {
                let small = (3..=proof.above).map(|n| self.on_regular(n, self.max_pieces));
                let verdict = match Verdict::all(small, "")? {
                    verdict if verdict.is_proved() => self.with_poles(&proof)?,
                    verdict => verdict,
                };
                return Ok((verdict, Evidence::Telescoping(proof)));
            }
            Err(obstacle) => obstacle,
        };
        // What is sound for a few sides may pass a limit for more.
        let mut failure = search(later.clone()).unwrap_or_default();
        if statement.relation != Relation::Equal {
            let is_refuted = |own: &Verdict| own.outcome == Outcome::Refuted;
            let on_any = |n| self.on_any(n).ok().map(|(own, _)| own).filter(is_refuted);
            let on_regular = |n| self.on_regular(n, 200).ok().filter(is_refuted);
            if self.is_for_every_convex() {
                failure = failure.or_else(|| (3..=6).find_map(on_any));
            }
            failure = failure.or_else(|| (3..=14).find_map(on_regular));
        }
        let undecided = || match statement.relation {
            Relation::Equal => {
                format!("no counterexample was found up to n = {}, and {obstacle}", later.end())
            }
            _ => NO_SIGNS.into(),
        };
        Ok((failure.unwrap_or_else(|| Verdict::undecided(undecided())), Evidence::Expansion))
    }

    /// The least number of sides that was searched for which a divisor is identically zero.
    fn sides_with_zero_divisor(&self) -> Option<usize> {
        let check = |sides| {
            let Instance { prover, statement, .. } = self.on_example(&self.example(sides)?)?;
            prover.check_divisors(&statement)
        };
        let [_, mut later] = SEARCHED;
        later.find(|&sides| check(sides).is_err_and(|error| is_zero_divisor(&error)))
    }

    /// A proof's verdict, with what a few polygons show of where it is undefined.
    fn with_poles(&self, proof: &Proof) -> Result<Verdict> {
        if self.ignores_poles {
            return Ok(proof.verdict());
        }
        // A hypothesis need not be met for every n.
        let is_meant = |sides| {
            let Instance { prover, statement, .. } = self.on_example(&self.example(sides)?)?;
            let statements = [statement];
            prover.holding(&statements)?.unless_vacuous(proof.verdict(), &statements)
        };
        let tried = [5, 3, 4, 6].into_iter().map(is_meant);
        match tried.find_or_first(|own| own.as_ref().is_ok_and(Verdict::is_proved)).transpose()? {
            Some(verdict) if !verdict.is_proved() => return Ok(verdict.about("for n = 5")),
            _ => {}
        }
        if proof.has_varying_divisor
            && let Some(sides) = self.sides_with_zero_divisor()
        {
            let verdict = match self.everywhere {
                true => Verdict::refuted("it is not defined everywhere"),
                false => proof.verdict(),
            };
            let remark =
                format!("a divisor is identically zero for n = {sides}, and perhaps for more");
            return Ok(verdict.with_poles(Some(remark)));
        }
        for sides in [5, 3] {
            let coordinates = Coordinates::on_any(&self.example(sides)?);
            let Instance { prover, statement, .. } = self.instance(coordinates)?;
            let statements = [statement];
            let verdict = prover.holding(&statements)?.with_poles(proof.verdict(), &statements)?;
            if verdict.undefined.is_some() {
                return Ok(verdict);
            }
        }
        let open = Some("whether that is for every n was not decided".into());
        Ok(match (proof.has_varying_divisor, self.everywhere) {
            (false, _) => proof.verdict(),
            (true, false) => proof.verdict().with_poles(open),
            (true, true) => Verdict::undecided("it holds wherever it is defined").with_poles(open),
        })
    }
}

impl Proof {
    fn verdict(&self) -> Verdict {
        if self.is_by_signs {
            return Verdict::proved(format!("for every n, {BY_AREAS}"));
        }
        let line = |Telescoping { counter: i, summand, term, .. }: &Telescoping| {
            let is_short = summand.len() <= READABLE;
            let is = if is_short { format!("{summand} =") } else { "a summand is".into() };
            format!("{is} G({i}+1) - G({i}) for G({i}) = {term}")
        };
        let mut details = self.terms.iter().take(SHOWN).map(line).collect_vec();
        let areas = Telescoping::definitions(&details.concat()).collect_vec();
        details.extend(areas.iter().map(|own| own.replacen("let", "with", 1).replace(';', "")));
        details.extend(self.roots.iter().filter(|_| !self.terms.is_empty()).cloned());
        let more = self.terms.len().saturating_sub(SHOWN);
        details.extend((more > 0).then(|| format!("and {more} more such terms")));
        let how = match self.assumption {
            Assumption::Regular => "with the vertices as powers of a root of unity, ",
            _ => "",
        };
        let sums =
            if self.terms.is_empty() { "" } else { "sums round the polygon telescope, and " };
        let reason =
            format!("for every n, {how}{sums}the difference of the two sides expands to zero");
        Verdict { details, ..Verdict::proved(reason) }
    }
}
