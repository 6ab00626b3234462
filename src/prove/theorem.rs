//! A typed statement with all that it is meant for.

use super::cell::CellProof;
use super::cyclic::Proof;
use super::statement::{read_about, read_scalar};
use super::{Fraction, Outcome, Parameter, Prover, Statement, Verdict};
use crate::domain::{Coordinates, OpenPolygon, Polygon, PolygonNames, Unknowns};
use crate::error::{ensure, invalid};
use crate::expr::language::Reading;
use crate::expr::syntax::parse_freely;
use crate::expr::{Expr, Relation};
use crate::patch::Patch;
use crate::scheme::{OpenOptions, Scheme};
use crate::{Result, limits};

/// The numbers of sides that are searched for a counterexample before a proof for all is tried,
/// and after it has failed.
pub(super) const SEARCHED: [std::ops::RangeInclusive<usize>; 2] = [3..=6, 7..=20];
pub(super) const ONE_POLYGON: &str =
    "a formula is simplified on one polygon; compare it with another";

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
    pub(super) fn link_of(&self, reading: Reading) -> Result<Statement> {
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
}
