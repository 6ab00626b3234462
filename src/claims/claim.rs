//! One entry of the catalogue.

use std::sync::LazyLock;

use itertools::Itertools;

use super::contact::Strip;
use super::{Case, Selection, Span, catalogue, general, theorems};
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::prove::{Certificate, Outcome, Verdict};
use crate::scheme::SchemeKind;
use crate::{Error, Result, limits};

/// The irregular polygon of the catalogue's own cases.
const IRREGULAR: &str = "0,0 4,0 5,3 2,5 -1,2";

/// Variants that are readings of a paper, not its text, with the names that they were released under.
const READINGS: [(&str, &str); 4] = [
    ("warren-curve-unscaled", "warren-curve-as-printed"),
    ("warren-tangent-test-reweighted", "warren-tangent-test-as-printed"),
    ("warren-corner-plane-converse", "warren-corner-plane-as-printed"),
    ("shk-extension-degree-literal", "shk-extension-degree-as-printed"),
];

/// The variants under their released names, which keep working.
static FORMER: LazyLock<Vec<Claim>> = LazyLock::new(|| {
    let former = |claim: &Claim| {
        let reading =
            READINGS.iter().find(|(name, _)| *name == claim.name).map(|(_, former)| *former);
        let stem = claim.name.strip_suffix("-as-transcribed");
        let name = reading.or_else(|| stem.map(|stem| &*format!("{stem}-as-printed").leak()))?;
        Some(Claim { name, ..*claim })
    };
    catalogue().filter_map(former).collect()
});

/// Whether a case is on the catalogue's own irregular polygon.
pub(super) fn is_own_pentagon(case: &Case) -> bool {
    IRREGULAR.parse().is_ok_and(|own: Polygon| own.vertices() == case.polygon.vertices())
}

/// A published claim, or one that answers a paper's open question.
#[derive(Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Its name on the command line.
    pub name: &'static str,
    /// What it says.
    pub statement: &'static str,
    /// The same in LaTeX.
    pub formula: &'static str,
    /// The paper's authors and title.
    pub paper: &'static str,
    /// Where in the paper it stands.
    pub place: &'static str,
    /// The deliberately wrong variant, whose refutation shows that the check can fail.
    pub control: &'static str,
    pub(super) scope: Scope,
    /// Whether it is recorded as holding in a case; `None` where nothing is recorded.
    pub(super) record: fn(&Case) -> Option<bool>,
    pub(super) check: fn(&Case) -> Result<Verdict>,
}

/// The cases that a claim makes sense for, and those that the catalogue checks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    sides: Span,
    degrees: Option<Span>,
    irregular: bool,
    admits: fn(usize) -> bool,
    least_degree: usize,
    bounded: bool,
    /// Whether the check has a polygon of its own, or none, so that it can take no other.
    fixed: bool,
    /// Whether every case is checked as its control.
    variant: bool,
    /// For a claim about any scheme, how many rows that needs along each side.
    rows: Option<usize>,
}

impl Scope {
    /// Regular polygons, of which the catalogue checks these.
    pub(super) const fn regular(first: usize, last: usize) -> Self {
        Self {
            sides: Span::new(first, last),
            degrees: None,
            irregular: false,
            admits: |_| true,
            least_degree: 0,
            bounded: false,
            fixed: false,
            variant: false,
            rows: None,
        }
    }

    /// Any convex polygon, of which the catalogue checks these regular ones and one irregular.
    pub(super) const fn convex(first: usize, last: usize) -> Self {
        Self { irregular: true, ..Self::regular(first, last) }
    }

    /// Any scheme that has this many rows along each side, on any polygon that it takes.
    pub(super) const fn of_any_scheme(rows: usize) -> Self {
        Self { rows: Some(rows), ..Self::convex(3, 6).degrees(3, 3).down_to(0) }
    }

    pub(super) const fn on_regular_polygons(self) -> Self {
        Self { irregular: false, ..self }
    }

    pub(super) const fn square() -> Self {
        Self::regular(4, 4).only(|n| n == 4)
    }

    pub(super) const fn triangle() -> Self {
        Self::regular(3, 3).only(|n| n == 3)
    }

    pub(super) const fn only(self, admits: fn(usize) -> bool) -> Self {
        Self { admits, ..self }
    }

    /// Admits no polygon but the catalogue's own.
    pub(super) const fn fixed(self) -> Self {
        Self { fixed: true, ..self }
    }

    /// Degrees from `first` up, of which the catalogue checks those to `last`.
    pub(super) const fn degrees(self, first: usize, last: usize) -> Self {
        Self { degrees: Some(Span::new(first, last)), least_degree: first, ..self }
    }

    /// Admits degrees below those that the catalogue checks.
    pub(super) const fn down_to(self, least_degree: usize) -> Self {
        Self { least_degree, ..self }
    }

    /// Admits no degrees above those that the catalogue checks.
    pub(super) const fn only_those(self) -> Self {
        Self { bounded: true, ..self }
    }
}

impl Claim {
    /// This claim's control as a claim of its own: a formula as our text of the paper has it, or a
    /// reading that fails.
    pub(super) const fn variant(
        self,
        name: &'static str,
        statement: &'static str,
        formula: &'static str,
    ) -> Self {
        Self {
            name,
            statement,
            formula,
            control: "none: it is itself the control of another claim",
            scope: Scope { variant: true, ..self.scope },
            record: |_| Some(false),
            ..self
        }
    }

    /// Returns the claim of this name; the error suggests a close one.
    pub fn named(name: &str) -> Result<&'static Self> {
        let all = || catalogue().chain(general());
        let found = all().chain(&*FORMER).find(|claim| claim.name == name);
        let unknown = || Error::unknown("claim", name, all().map(|claim| claim.name));
        found.ok_or_else(|| invalid!("{} (`polypatch verify --list` has them all)", unknown()))
    }

    /// Returns the cases that the catalogue checks, in words.
    pub fn parameters(&self) -> String {
        let Scope { sides, degrees, irregular, admits, .. } = self.scope;
        let skipped = sides.iter().filter(|&n| !admits(n)).map(|n| format!(" but {n}")).join("");
        let degrees = degrees.map_or(String::new(), |degrees| format!(", d = {degrees}"));
        format!(
            "n = {sides}{skipped}{}{degrees}",
            if irregular && self.scope.rows.is_none() { " and an irregular pentagon" } else { "" }
        )
    }

    pub(super) fn admit(&self, case: &Case) -> Result<()> {
        let (name, least) = (self.name, self.scope.least_degree);
        match self.scope.rows {
            None => {
                ensure!(
                    case.subject().is_err(),
                    "`{name}` is about its paper's own scheme, so it takes no --scheme"
                );
            }
            Some(0) => case.subject().map(|_| ())?,
            Some(rows) => drop(Strip::of(case.subject()?, 0, rows - 1)?),
        }
        let has_text = theorems::has_text(name, case);
        ensure!(
            !case.any_sides || has_text,
            "`{name}` is decided for one number of sides at a time"
        );
        ensure!(
            !case.any_polygon || has_text || theorems::checks_any_polygon(name),
            "`{name}` is decided on one polygon at a time"
        );
        ensure!(
            (self.scope.admits)(case.n()),
            "`{name}` makes no claim for {} sides; it is checked for {}",
            case.n(),
            self.parameters()
        );
        ensure!(
            self.scope.irregular || case.is_regular(),
            "`{name}` is a claim about regular polygons only"
        );
        ensure!(
            !self.scope.fixed || case.polygon.vertices() == Polygon::affine(case.n())?.vertices(),
            "`{name}` is not about a polygon of your choice; leave out --polygon"
        );
        match (case.degree, self.scope.degrees) {
            (None, None) => Ok(()),
            (Some(_), None) => Err(invalid!("`{name}` has no degree")),
            (Some(degree), Some(own)) if self.scope.bounded && !own.iter().contains(&degree) => {
                Err(invalid!("`{name}` speaks of d = {own} only"))
            }
            (Some(degree), Some(_)) if degree >= least => {
                limits::check("the degree", degree, limits::DEGREE)
            }
            _ => Err(invalid!("`{name}` needs a degree of {least} or more")),
        }
    }

    /// Returns the selected cases that the claim speaks of. Fails, saying why, if there are none.
    pub fn cases(&self, selection: &Selection) -> Result<Vec<Case>> {
        ensure!(
            selection.polygon.is_none() || selection.sides.is_none(),
            "give the number of sides or a polygon, not both"
        );
        let Selection { any_polygon, any_sides, .. } = *selection;
        ensure!(
            !(any_polygon || any_sides)
                || selection.polygon.is_none() && !(any_sides && selection.sides.is_some()),
            "`any` stands in place of a polygon or of a number of sides, not beside it"
        );
        for parameter in &selection.parameters {
            let scheme = selection.scheme.as_ref().map(|kind| kind.scheme(0, 0));
            ensure!(
                scheme.is_some_and(|scheme| scheme.can_leave_open(parameter)),
                "`{parameter}` is not a `param` of a scheme file that --scheme names and --set leaves alone"
            );
        }
        // The pentagon is the example of all polygons.
        let sides = any_sides.then_some(Span::new(5, 5)).or(selection.sides);
        let selection = &Selection {
            sides: sides.or(any_polygon.then_some(self.scope.sides)),
            ..selection.clone()
        };
        let widened = |case: Case| -> Result<Case> {
            let mut case = match (any_polygon, case.subject()) {
                (false, _) => case,
                (true, Ok(scheme)) => {
                    scheme.check_any_polygon()?;
                    Case::of_scheme(scheme.clone(), Some(Polygon::irregular(case.n())?))?
                }
                (true, Err(_)) => Case::new(Polygon::irregular(case.n())?, case.degree),
            };
            (case.any_polygon, case.any_sides, case.parameters) =
                (any_polygon, any_sides, selection.parameters.clone());
            Ok(case)
        };
        let cases = match &selection.scheme {
            Some(kind) => self.cases_of(kind, selection),
            None => self.own_cases(selection)?.into_iter().map(Ok).collect(),
        };
        let (admitted, refusals): (Vec<_>, Vec<_>) = cases
            .into_iter()
            .map(|case| case.and_then(widened).and_then(|case| self.admit(&case).map(|()| case)))
            .partition_result();
        match refusals.into_iter().next() {
            Some(refusal) if admitted.is_empty() => Err(refusal),
            _ => Ok(admitted),
        }
    }

    /// Without degrees, the first of these that the scheme has.
    fn cases_of(&self, kind: &SchemeKind, selection: &Selection) -> Vec<Result<Case>> {
        const USUAL_DEGREES: [usize; 9] = [3, 4, 5, 6, 7, 8, 9, 2, 1];
        let polygon = selection.polygon.as_ref();
        let case = |sides: usize, degree: usize| {
            let scheme = polygon.map_or_else(
                || kind.scheme(sides, degree),
                |polygon| kind.scheme_on(polygon, degree),
            );
            Case::of_scheme(scheme, polygon.cloned())
        };
        let with_sides = |sides: usize| match selection.degrees {
            Some(degrees) => degrees.iter().map(|degree| case(sides, degree)).collect(),
            None => Vec::from_iter(
                USUAL_DEGREES
                    .into_iter()
                    .map(|degree| case(sides, degree))
                    .find_or_first(Result::is_ok),
            ),
        };
        let sides =
            polygon.map(|polygon| Span::new(polygon.sides(), polygon.sides())).or(selection.sides);
        sides.unwrap_or(self.scope.sides).iter().flat_map(with_sides).collect()
    }

    fn own_cases(&self, selection: &Selection) -> Result<Vec<Case>> {
        let degrees = match self.scope.degrees {
            Some(own) => selection.degrees.unwrap_or(own).iter().map(Some).collect(),
            None => vec![None],
        };
        let mut polygons = Vec::new();
        if let Some(polygon) = &selection.polygon {
            polygons.push(Case::new(polygon.clone(), None));
        } else {
            for sides in selection.sides.unwrap_or(self.scope.sides).iter() {
                polygons.push(Case::regular(sides, None)?);
            }
            if self.scope.irregular && selection.sides.is_none() {
                polygons.push(Case::new(IRREGULAR.parse::<Polygon>()?, None));
            }
        }
        let cases = polygons
            .into_iter()
            .cartesian_product(degrees)
            .map(|(case, degree)| case.with_degree(degree));
        Ok(cases.collect())
    }

    /// Returns the verdict that the catalogue records for a case, or [`Outcome::Undecided`] if it
    /// records none.
    pub fn recorded(&self, case: &Case) -> Outcome {
        let mut example = case.clone();
        example.any_polygon = false;
        // An example's record holds for all polygons only if it is a failure, or the claim an identity.
        let is_for_all = |holds: &bool| {
            !(case.any_polygon || case.any_sides) || !holds || !self.formula.contains(r"\ge")
        };
        match case.pick((self.record)(&example).filter(is_for_all), Some(false)) {
            Some(true) => Outcome::Proved,
            Some(false) => Outcome::Refuted,
            None => Outcome::Undecided,
        }
    }

    /// Returns the verdict on one case, computed afresh. Fails if the claim does not speak of it.
    pub fn check(&self, case: &Case) -> Result<Verdict> {
        self.admit(case)?;
        let checked = if self.scope.variant { case.control() } else { case.clone() };
        let by_text =
            case.any_sides || case.any_polygon && !theorems::checks_any_polygon(self.name);
        let verdict = Verdict::within_limits(match by_text {
            true => theorems::decide(self.name, &checked),
            false => (self.check)(&checked),
        })?;
        Ok(verdict.with_poles(case.poles()?))
    }

    /// Returns [`Self::check`], and a certificate if the claim is one statement whose grounds have one.
    pub fn certify(&self, case: &Case) -> Result<(Verdict, Option<Certificate>)> {
        let verdict = self.check(case)?;
        let stands_for_all =
            !theorems::is_local(self.name) || case.any_polygon || case.is_regular();
        if !theorems::has_text(self.name, case) || verdict.is_proved() && !stands_for_all {
            return Ok((verdict, None));
        }
        let (own, certificate) = theorems::theorem(self.name, case)?.certify()?;
        let certificate = certificate.filter(|_| own.outcome == verdict.outcome);
        Ok((verdict, certificate))
    }
}
