//! One entry of the catalogue.

use itertools::Itertools;

use super::contact::Strip;
use super::scope::Scope;
use super::{Case, Selection, Span, certificate};
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::prove::{Certificate, Outcome, Theorem, Verdict};
use crate::scheme::SchemeKind;
use crate::{Result, limits};

/// The irregular polygon of the catalogue's own cases.
const IRREGULAR: &str = "0,0 4,0 5,3 2,5 -1,2";

/// Whether a case is on the catalogue's own irregular polygon.
pub(super) fn is_own_pentagon(case: &Case) -> bool {
    IRREGULAR.parse().is_ok_and(|own: Polygon| own.vertices() == case.polygon.vertices())
}

type Check = fn(&Case) -> Result<Verdict>;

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
    /// Without a check, the text decides every case.
    pub(super) check: Option<Check>,
    pub(super) text: Option<Text>,
    /// Whether it is an inequality, whose record on one polygon says nothing of all.
    pub(super) is_inequality: bool,
    /// Whether every case is checked as its control.
    pub(super) is_variant: bool,
    /// The name that it was released under, which keeps working.
    pub(super) former_name: Option<&'static str>,
}

/// A claim as one statement in the language, which can be decided for all polygons and certified.
#[derive(Clone, Copy, Debug)]
pub(super) struct Text {
    /// The statement in a case, or in its control.
    pub write: fn(&Case) -> String,
    /// The parameters by which one identity stands for several.
    pub parameters: &'static str,
    pub reach: Reach,
}

/// How much of a claim its [`Text`] states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reach {
    Whole,
    /// All of it, in a statement that turns with a regular polygon.
    Symmetric,
    /// Side or vertex 0, which stands for all only where the polygons can be turned.
    Local,
}

impl Text {
    pub(super) const fn new(
        reach: Reach,
        parameters: &'static str,
        write: fn(&Case) -> String,
    ) -> Option<Self> {
        Some(Self { write, parameters, reach })
    }

    fn theorem(self, case: &Case) -> Result<Theorem> {
        let mut theorem = case.theorem((self.write)(case));
        theorem.parameters = self.parameters.split_whitespace().map(str::parse).try_collect()?;
        theorem.is_symmetric = self.reach == Reach::Symmetric;
        Ok(theorem)
    }
}

impl Claim {
    /// What the claims of one paper have in common. Unless they say otherwise, they hold.
    pub(super) const fn of(paper: &'static str) -> Self {
        Self {
            name: "",
            statement: "",
            formula: "",
            paper,
            place: "",
            control: "",
            scope: Scope::triangle(),
            record: |_| Some(true),
            check: None,
            text: None,
            is_inequality: false,
            is_variant: false,
            former_name: None,
        }
    }

    pub(super) const fn formerly(self, name: &'static str) -> Self {
        Self { former_name: Some(name), ..self }
    }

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
            is_variant: true,
            record: |_| Some(false),
            ..self
        }
    }

    /// Returns the cases that the catalogue checks, in words.
    pub fn parameters(&self) -> String {
        let Scope { sides, degrees, irregular, admits, .. } = self.scope;
        let skipped = sides.iter().filter(|&n| !admits(n)).map(|n| format!(" but {n}")).join("");
        let degrees = degrees.map_or(String::new(), |degrees| format!(", d = {degrees}"));
        let pentagon =
            if irregular && !self.is_general() { " and an irregular pentagon" } else { "" };
        format!("n = {sides}{skipped}{pentagon}{degrees}")
    }

    /// Whether it can be asked of any scheme.
    pub(crate) fn is_general(&self) -> bool {
        self.scope.rows.is_some()
    }

    pub(super) fn admit(&self, case: &Case) -> Result<()> {
        let (name, least) = (self.name, self.scope.least_degree);
        match self.scope.rows {
            None => {
                ensure!(
                    case.subject().is_err(),
                    "`{name}` is about its paper's own scheme, so it takes no ‹scheme›"
                );
            }
            Some(0) => case.subject().map(|_| ())?,
            Some(rows) => drop(Strip::of(case.subject()?, 0, rows - 1)?),
        }
        let has_text = self.text.is_some();
        ensure!(
            !case.any_sides || has_text,
            "`{name}` is decided for one number of sides at a time"
        );
        ensure!(
            !case.any_polygon || has_text || self.scope.any_polygon,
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
            "`{name}` is not about a polygon of your choice; leave out ‹{}›",
            if case.domain.is_some() { "domain" } else { "polygon" }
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
            let scheme = selection.scheme.as_ref().map(SchemeKind::options);
            ensure!(
                scheme.is_some_and(|scheme| scheme.can_leave_open(parameter)),
                "`{parameter}` is not a `param` of a scheme file that ‹scheme› names and ‹set› leaves alone"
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
                (false, _) => case.on_domain(selection.domain)?,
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
            let scheme = match polygon {
                Some(polygon) => kind.scheme_on(polygon, degree),
                // Numbers of sides that no domain of the scheme has are those of the surface.
                None if selection.sides.is_some_and(|span| {
                    span.iter().all(|n| kind.scheme(n, degree).labels().is_err())
                }) =>
                {
                    kind.scheme_with_sides(Some(sides), degree)
                        .unwrap_or_else(|_| kind.scheme(sides, degree))
                }
                None => kind.scheme(sides, degree),
            };
            Case::of_scheme(scheme, polygon.cloned())
        };
        let with_sides = |sides: usize| match selection.degrees {
            Some(degrees) => degrees.iter().map(|degree| case(sides, degree)).collect(),
            None => {
                let usual = USUAL_DEGREES.into_iter().map(|degree| case(sides, degree));
                Vec::from_iter(usual.find_or_first(Result::is_ok))
            }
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
        let pairs = polygons.into_iter().cartesian_product(degrees);
        Ok(pairs.map(|(case, degree)| case.with_degree(degree)).collect())
    }

    /// Returns the verdict that the catalogue records for a case, or [`Outcome::Undecided`] if it
    /// records none.
    pub fn recorded(&self, case: &Case) -> Outcome {
        let mut example = case.clone();
        example.any_polygon = false;
        // An example's record holds for all polygons only if it is a failure, or the claim an identity.
        let is_for_all =
            |holds: &bool| !(case.any_polygon || case.any_sides) || !holds || !self.is_inequality;
        match case.pick((self.record)(&example).filter(is_for_all), Some(false)) {
            Some(true) => Outcome::Proved,
            Some(false) => Outcome::Refuted,
            None => Outcome::Undecided,
        }
    }

    /// Returns the verdict on one case, computed afresh. Fails if the claim does not speak of it.
    pub fn check(&self, case: &Case) -> Result<Verdict> {
        self.admit(case)?;
        let checked = if self.is_variant { case.control() } else { case.clone() };
        let by_text = case.any_sides || case.any_polygon && !self.scope.any_polygon;
        let verdict = Verdict::within_limits(match (self.check.filter(|_| !by_text), self.text) {
            (Some(check), _) => check(&checked),
            (None, Some(text)) => text.theorem(&checked).and_then(|theorem| theorem.prove()),
            (None, None) => Err(invalid!("`{}` is not one statement", self.name)),
        })?;
        Ok(verdict.with_poles(case.poles()?))
    }

    /// Returns [`Self::check`], and a certificate if the claim is one statement whose grounds have one,
    /// or is about a scheme's sides.
    pub fn certify(&self, case: &Case) -> Result<(Verdict, Option<Certificate>)> {
        let verdict = self.check(case)?;
        if self.is_general() {
            return certificate::of(self.name, case, verdict.outcome).map(|own| (verdict, own));
        }
        let suffices = |text: &Text| {
            let stands_for_all =
                text.reach != Reach::Local || case.any_polygon || case.is_regular();
            !verdict.is_proved() || stands_for_all
        };
        let Some(text) = self.text.filter(suffices) else { return Ok((verdict, None)) };
        let (own, certificate) = text.theorem(case)?.certify()?;
        let certificate = certificate.filter(|_| own.outcome == verdict.outcome);
        Ok((verdict, certificate))
    }
}
