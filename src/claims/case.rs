//! The parameters that a claim is checked for.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use crate::domain::{Coordinates, DomainKind, Polygon};
use crate::error::{ensure, excerpt, invalid};
use crate::expr::Functions;
use crate::number::{Field, Number};
use crate::patch::Patch;
use crate::prove::{Parameter, Polygons, Prover, Theorem};
use crate::scheme::{Domain, Family, Program, Scheme, SchemeKind};
use crate::{Error, Result, limits};

/// One polygon, and a degree for the claims that have one.
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) polygon: Polygon,
    pub(super) degree: Option<usize>,
    /// Whether the polygon was chosen, and is not just the regular one.
    pub(super) chosen: bool,
    /// The standard domain that it was chosen as, if any.
    pub(super) domain: Option<DomainKind>,
    /// Whether to check the claim's deliberately wrong variant. Checks see it only through
    /// [`Self::pick`], so that it changes what they are given and not how they decide.
    control: bool,
    /// Whether the polygon is only an example, of all convex ones and of those with any number of sides.
    pub(super) any_polygon: bool,
    pub(super) any_sides: bool,
    /// The subject's parameters that are left open.
    pub(super) parameters: Vec<Parameter>,
    max_degree: usize,
    max_pieces: usize,
    /// What a general claim is asked of, and where its formula is undefined once that is known.
    subject: Option<Arc<(Scheme, OnceLock<Option<String>>)>>,
}

impl Case {
    /// Returns the case of the regular polygon, as [`Polygon::affine`] places it.
    pub fn regular(sides: usize, degree: Option<usize>) -> Result<Self> {
        Ok(Self { chosen: false, ..Self::new(Polygon::affine(sides)?, degree) })
    }

    /// Returns the case of any polygon.
    pub fn new(polygon: Polygon, degree: Option<usize>) -> Self {
        let (max_degree, max_pieces) = (limits::PROOF_DEGREE, limits::PROOF_PIECES);
        Self {
            polygon,
            degree,
            chosen: true,
            domain: None,
            control: false,
            any_polygon: false,
            any_sides: false,
            parameters: Vec::new(),
            max_degree,
            max_pieces,
            subject: None,
        }
    }

    /// Returns the case of a scheme for the [general](super::general) claims, on a polygon or
    /// else on a regular one. Fails if there is no such scheme.
    pub fn of_scheme(scheme: Scheme, polygon: Option<Polygon>) -> Result<Self> {
        scheme.labels()?;
        let chosen = polygon.is_some();
        let polygon = match (polygon, scheme.domain()) {
            (Some(polygon), _) | (_, Domain::Own(polygon)) => polygon,
            // The smaller field is quicker, if the scheme cannot tell the two polygons apart.
            _ if scheme.program().is_none_or(Program::is_affine) => Polygon::affine(scheme.sides)?,
            _ => scheme.polygon()?,
        };
        scheme.check_polygon(&polygon)?;
        let case = Self::new(polygon, Some(scheme.degree));
        Ok(Self { chosen, subject: Some(Arc::new((scheme, OnceLock::new()))), ..case })
    }

    /// This case on a standard domain, unless its polygon was chosen.
    pub(super) fn on_domain(self, domain: Option<DomainKind>) -> Result<Self> {
        let Some(kind) = domain.filter(|_| !self.chosen) else { return Ok(self) };
        let polygon = kind.polygon(self.n())?;
        self.subject.iter().try_for_each(|subject| subject.0.check_polygon(&polygon))?;
        Ok(Self { polygon, chosen: true, domain, ..self })
    }

    pub(super) fn subject(&self) -> Result<&Scheme> {
        let scheme = self.subject.as_ref().map(|subject| &subject.0);
        scheme.ok_or_else(|| invalid!("this claim is about a scheme; give ‹scheme›"))
    }

    /// Where the subject's blending functions are undefined.
    pub(super) fn poles(&self) -> Result<Option<String>> {
        let Some((scheme, known)) = self.subject.as_deref() else { return Ok(None) };
        if known.get().is_none() {
            // Not under the lock, since this thread may take up another check while it waits for its own.
            let coordinates = self.coordinates();
            let prover = self.on_own_polygon(Prover::in_coordinates(&coordinates)?);
            let formulas =
                [scheme.blends_in(&coordinates)?, scheme.dropped_inverses(&coordinates)?];
            let found = prover.poles_of(&formulas.concat())?;
            known.get_or_init(|| found);
        }
        Ok(known.get().cloned().flatten())
    }

    /// Returns the same case with other limits; see [`Prover::max_degree`] and [`Prover::max_pieces`].
    pub fn with_limits(self, max_degree: usize, max_pieces: usize) -> Self {
        Self { max_degree, max_pieces, ..self }
    }

    /// A prover within this case's limits. Claims are about rational functions, and their
    /// sentences name the places where those may be undefined.
    pub(super) fn limited(&self, prover: Prover) -> Prover {
        prover.max_degree(self.max_degree).max_pieces(self.max_pieces).where_defined()
    }

    pub(super) fn prover(&self) -> Prover {
        let prover = Prover::on(&self.polygon).leaving_open(self.any_polygon, &self.parameters);
        self.on_own_polygon(prover)
    }

    /// A [limited](Self::limited) prover. Unless the polygon is the one that the user would expect,
    /// its verdicts say on which their points lie.
    fn on_own_polygon(&self, prover: Prover) -> Prover {
        let is_expected = self.chosen || self.polygon.is_unit_square();
        self.limited(if is_expected { prover } else { prover.naming_polygon() })
    }

    /// The functions of the point and the parameters, within this case's limits.
    pub(super) fn functions(&self, field: Field) -> Result<Functions> {
        Ok(Functions::symbolic(field, 2 + self.parameters.len())?.with_max_degree(self.max_degree))
    }

    /// Returns the polygons that the case is about.
    pub fn polygons(&self) -> Polygons {
        match (self.any_polygon, self.any_sides) {
            (false, false) => Polygons::One(self.polygon.clone()),
            (true, false) => Polygons::Convex(self.n()),
            (false, true) => Polygons::EveryAffine,
            (true, true) => Polygons::EveryConvex,
        }
    }

    /// A statement about this case's polygons, within its limits.
    pub(super) fn theorem(&self, statement: String) -> Theorem {
        let Self { max_degree, max_pieces, .. } = *self;
        let theorem = Theorem::new(statement, self.polygons());
        Theorem { max_degree, max_pieces, ignores_poles: true, ..theorem }
    }

    pub(super) fn on_side(&self, side: isize) -> Prover {
        self.prover().along(side)
    }

    /// The prover for formulas in two parameters of their own.
    pub(super) fn on_square(&self) -> Prover {
        self.limited(Prover::default())
    }

    /// For claims that an affine map would change: the chosen polygon, or else the inscribed one.
    pub(super) fn placed(&self) -> Result<Polygon> {
        if self.chosen { Ok(self.polygon.clone()) } else { Polygon::inscribed(self.n()) }
    }

    /// Returns the same case for the claim's [control](super::Claim::control), which must be refuted.
    pub fn control(&self) -> Self {
        Self { control: true, ..self.clone() }
    }

    pub(super) fn with_degree(self, degree: Option<usize>) -> Self {
        Self { degree, ..self }
    }

    /// Returns the polygon, or an example of the [`Self::polygons`].
    pub fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// Returns the degree.
    pub fn degree(&self) -> Option<usize> {
        self.degree
    }

    pub(super) fn n(&self) -> usize {
        self.polygon.sides()
    }

    /// The degree, for a claim that has one.
    pub(super) fn d(&self) -> usize {
        self.degree.unwrap_or(0)
    }

    pub(super) fn is_regular(&self) -> bool {
        !self.any_polygon && (!self.chosen && self.subject.is_none() || self.polygon.is_regular())
    }

    pub(super) fn coordinates(&self) -> Coordinates {
        let of = if self.any_polygon { Coordinates::on_any } else { Coordinates::new };
        of(&self.polygon).with_parameters(&self.parameters)
    }

    pub(super) fn scheme(&self, family: Family) -> Scheme {
        Scheme::new(family, self.n(), self.d())
    }

    /// The patch with these points and unit weights on this case's polygon.
    pub(super) fn patch(&self, scheme: &Scheme, points: &[Vec<Number>]) -> Result<Patch> {
        Patch::new(scheme.clone(), self.polygon.clone(), points)
    }

    /// The `right` value, or in the control the `wrong` one.
    pub(super) fn pick<T>(&self, right: T, wrong: T) -> T {
        if self.control { wrong } else { right }
    }

    /// Returns the polygon in short: its number of sides, or its vertices if they were chosen.
    pub fn polygon_name(&self) -> String {
        let sides = if self.any_sides { "any".into() } else { self.n().to_string() };
        match self.any_polygon {
            true => format!("{sides} (convex)"),
            false if let Some(kind) = self.domain => format!("{sides} ({kind})"),
            false if self.chosen => self.polygon.to_string(),
            false => sides,
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_vertices = self.chosen && !self.any_polygon && self.domain.is_none();
        write!(f, "{} {}", if has_vertices { "polygon" } else { "n =" }, self.polygon_name())?;
        self.degree.map_or(Ok(()), |degree| write!(f, ", d = {degree}"))
    }
}

/// A range of counts with both ends included, written `5` or `3..12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    first: usize,
    last: usize,
}

impl Span {
    /// Returns the counts from `first` to `last`.
    pub const fn new(first: usize, last: usize) -> Self {
        Self { first, last }
    }

    /// Returns the counts in order.
    pub fn iter(self) -> RangeInclusive<usize> {
        self.first..=self.last
    }
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let count = |part: &str| {
            part.trim().parse().map_err(|_| {
                invalid!("`{}` is not a count such as 5, or a range such as 3..12", excerpt(text))
            })
        };
        let span = Self::new(count(first)?, count(last.trim_start_matches('='))?);
        ensure!(span.first <= span.last, "the range {text} is empty");
        limits::check("the end of the range", span.last, limits::SIDES.max(limits::DEGREE))
            .map(|()| span)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}..{}", self.first, self.last)
        }
    }
}

/// Which cases to check. What is not given is the claim's own choice.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Regular polygons with these numbers of sides.
    pub sides: Option<Span>,
    /// These degrees.
    pub degrees: Option<Span>,
    /// This polygon, in place of regular ones.
    pub polygon: Option<Polygon>,
    /// The scheme of the [general](super::general) claims.
    pub scheme: Option<SchemeKind>,
    /// Every convex polygon with those numbers of sides, in place of the regular ones.
    pub any_polygon: bool,
    /// Every number of sides, as one case.
    pub any_sides: bool,
    /// The scheme's `param` lines that are left open.
    pub parameters: Vec<Parameter>,
    /// Where the regular polygons lie, if not where the claim has them.
    pub(crate) domain: Option<DomainKind>,
}
