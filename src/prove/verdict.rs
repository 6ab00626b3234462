//! The three outcomes of an attempt at a proof.

use std::fmt;

use itertools::Itertools;

use super::Ground;
use crate::domain::Polygon;
use crate::number::Number;
use crate::number::linear::written;
use crate::{Error, Result};

/// Whether a statement holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It holds at every point where its formulas are defined.
    Proved,
    /// It fails somewhere.
    Refuted,
    /// A limit was reached first.
    Undecided,
}

/// An outcome and its grounds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the statement holds.
    pub outcome: Outcome,
    /// How it was proved, what fails, or which limit was reached.
    pub reason: String,
    /// Where a statement about functions fails.
    pub witness: Option<Witness>,
    /// Further findings, such as linear relations.
    pub details: Vec<String>,
    /// Where the formulas are not defined, or that this was not decided; none if they are defined
    /// on the whole region.
    pub undefined: Option<String>,
    /// How many details a text shows.
    pub(crate) shown: usize,
    /// What `reason` puts in words.
    pub(crate) grounds: Vec<Ground>,
    /// The part of `undefined` that says where a divisor is zero.
    pub(crate) poles: Option<String>,
}

/// A counterexample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Witness {
    /// The point (u, v); none if neither side depends on it.
    pub point: Option<[Number; 2]>,
    /// Each parameter's name and value.
    pub parameters: Vec<(String, Number)>,
    /// The polygon, if the statement is about more than one.
    pub polygon: Option<Polygon>,
    /// The value of the left side there.
    pub left: Number,
    /// The value of the right side there.
    pub right: Number,
    /// Whether the two values have roots, and so are rounded. The place is always exact.
    pub is_rounded: bool,
}

impl Verdict {
    pub(super) fn new(outcome: Outcome, grounds: impl IntoIterator<Item = Ground>) -> Self {
        let is_stated = |ground: &Ground| *ground != Ground::Finding(String::new());
        let grounds = grounds.into_iter().filter(is_stated).unique().collect_vec();
        let (witness, details, undefined, poles) = Default::default();
        let reason = grounds.iter().join("; ");
        Self { outcome, reason, witness, details, undefined, shown: usize::MAX, grounds, poles }
    }

    pub(crate) fn proved(how: impl Into<Ground>) -> Self {
        Self::new(Outcome::Proved, [how.into()])
    }

    pub(crate) fn refuted(why: impl Into<Ground>) -> Self {
        Self::new(Outcome::Refuted, [why.into()])
    }

    pub(crate) fn undecided(limit: impl Into<Ground>) -> Self {
        Self::new(Outcome::Undecided, [limit.into()])
    }

    /// Proved or refuted by a finding that is stated either way.
    pub(crate) fn decided(holds: bool, finding: impl Into<Ground>) -> Self {
        Self::new(if holds { Outcome::Proved } else { Outcome::Refuted }, [finding.into()])
    }

    /// Turns a limit that was reached into the verdict that says so.
    pub(crate) fn within_limits(attempt: Result<Self>) -> Result<Self> {
        match attempt {
            Err(Error::Limit(limit)) => Ok(Self::undecided(limit)),
            other => other,
        }
    }

    /// Returns the verdict of one part of a [cancellable](crate::cancellable) job, which is
    /// undecided if the job is stopped first. The parts that have ended keep theirs.
    pub fn unless_cancelled(attempt: impl FnOnce() -> Result<Self>) -> Result<Self> {
        match crate::cancel::caught(attempt) {
            Err(Error::Cancelled) => Ok(Self::undecided("it was stopped before it had ended")),
            other => other,
        }
    }

    /// Returns whether the outcome is [`Outcome::Proved`].
    pub fn is_proved(&self) -> bool {
        self.outcome == Outcome::Proved
    }

    /// Whether it may not hold on another region. An identity without poles holds on any.
    pub(crate) fn needs_region(&self) -> bool {
        self.undefined.is_some()
            || self.witness.as_ref().is_some_and(|witness| witness.point.is_some())
            || self.grounds.iter().any(Ground::needs_region)
    }

    /// This verdict with its reason as a ground of one kind.
    pub(crate) fn resting_on(self, kind: fn(String) -> Ground) -> Self {
        Self { grounds: vec![kind(self.reason.clone())], ..self }
    }

    /// This verdict with what is known of the zeros of its divisors, if they may have any.
    pub(crate) fn with_poles(self, poles: Option<String>) -> Self {
        let Some(places) = &poles else { return self };
        let undefined = Some(format!("meant where both sides are defined; {places}"));
        Self { undefined, poles, ..self }
    }

    /// The details that a text shows, and then how many it leaves out.
    pub(crate) fn shown_details(&self) -> Vec<String> {
        let more = self.details.len().saturating_sub(self.shown);
        let rest = (more > 0).then(|| format!("and {more} more, of {} in all", self.details.len()));
        self.details.iter().take(self.shown).cloned().chain(rest).collect()
    }

    /// This verdict and, if it is a proof, the next one.
    pub(crate) fn and(self, next: impl FnOnce() -> Result<Self>) -> Result<Self> {
        if !self.is_proved() {
            return Ok(self);
        }
        Ok(match next()? {
            next if !next.is_proved() => next,
            next if next.grounds.iter().all(|ground| self.grounds.contains(ground)) => self,
            next => Self {
                reason: format!("{}; {}", self.reason, next.reason),
                ..Self::new(Outcome::Proved, [self.grounds, next.grounds].concat())
            },
        })
    }

    /// The verdict on two statements at once. A refutation outweighs an undecided one.
    pub(super) fn together_with(self, other: Self) -> Self {
        match (self.outcome, other.outcome) {
            (Outcome::Proved, Outcome::Proved) => {
                let Self { reason, grounds, .. } =
                    Self::new(Outcome::Proved, [self.grounds, other.grounds].concat());
                Self { reason, grounds, details: [self.details, other.details].concat(), ..other }
            }
            (Outcome::Proved, _) | (Outcome::Undecided, Outcome::Refuted) => other,
            _ => self,
        }
    }

    /// Says which part of a claim this verdict is about, unless it is a proof.
    pub(crate) fn about(mut self, part: impl fmt::Display) -> Self {
        if !self.is_proved() {
            self.reason = format!("{part}: {}", self.reason);
        }
        self
    }

    /// Says on which of many polygons a counterexample lies.
    pub(super) fn on(mut self, polygon: &Polygon) -> Self {
        match &mut self.witness {
            Some(witness) => witness.polygon = Some(polygon.clone()),
            None => self.details.push(format!("on the polygon {polygon}")),
        }
        self
    }

    /// The verdict on all patches from those on each.
    #[doc(hidden)]
    pub fn on_each_patch(mut verdicts: Vec<Self>) -> Self {
        let count = verdicts.len();
        if count == 1 {
            return verdicts.remove(0);
        }
        let with = |outcome| verdicts.iter().positions(|own| own.outcome == outcome).collect_vec();
        if let Some(failed) =
            [Outcome::Refuted, Outcome::Undecided].map(with).into_iter().find(|all| !all.is_empty())
        {
            let mut verdict =
                verdicts.swap_remove(failed[0]).about(format_args!("patch {}", failed[0]));
            let more = if failed.len() > 20 { ", …" } else { "" };
            let list = format!(
                "it is {} for {} of {count} patches: {}{more}",
                verdict.outcome,
                failed.len(),
                failed.iter().take(20).join(", ")
            );
            verdict.details.extend((failed.len() > 1).then_some(list));
            return verdict;
        }
        let mut verdict = Self::proved(format!("on each of {count} patches"));
        let mut open =
            verdicts.iter().enumerate().filter_map(|(k, own)| Some((k, own.undefined.as_ref()?)));
        verdict.undefined = open.next().map(|(k, remark)| match open.count() {
            0 => format!("on patch {k}, {remark}"),
            more => format!("on patch {k}, {remark}; {more} more patches have such places"),
        });
        verdict
    }

    /// The first verdict that is not a proof, or else `how` all were proved.
    pub(crate) fn all(
        verdicts: impl IntoIterator<Item = Result<Self>>,
        how: impl Into<Ground>,
    ) -> Result<Self> {
        let failure =
            verdicts.into_iter().find(|verdict| !verdict.as_ref().is_ok_and(Self::is_proved));
        failure.unwrap_or_else(|| Ok(Self::proved(how)))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Undecided => "undecided",
        })
    }
}

/// An exact value that is longer than this tells a reader nothing.
const READABLE: usize = 160;

/// An exact value, followed by its size where that is not plain to see.
fn with_decimal(value: &Number) -> String {
    let exact = value.to_string();
    if exact.len() > READABLE {
        let (decimal, length) = (value.approximately(6), exact.chars().count());
        return format!("≈ {decimal} (exact, in {length} characters; --json has them)");
    }
    let is_plain = value.is_rational() && exact.len() < 12;
    if is_plain { exact } else { format!("{exact} ≈ {}", value.approximately(6)) }
}

/// A polygon in words: its vertices if they are short, and otherwise its kind.
pub(super) fn described(polygon: &Polygon) -> String {
    let n = polygon.sides();
    let is = |own: Result<Polygon>| own.is_ok_and(|own| own.vertices() == polygon.vertices());
    match polygon.vertices().iter().flatten().all(Number::is_rational) {
        false if is(Polygon::inscribed(n)) => format!("the inscribed polygon for n = {n}"),
        false if is(Polygon::affine(n)) => format!("the affine polygon for n = {n}"),
        _ => format!("the polygon {polygon}"),
    }
}

impl Witness {
    /// The two sides' exact values at a point.
    pub(crate) fn at(point: [Number; 2], [left, right]: [Number; 2]) -> Self {
        Self {
            point: Some(point),
            parameters: Vec::new(),
            polygon: None,
            left,
            right,
            is_rounded: false,
        }
    }

    /// The polygon and the parameters' values in words, each part with a space after it.
    pub(crate) fn setting(&self) -> String {
        let polygon = self.polygon.iter().map(|polygon| format!("on {} ", described(polygon)));
        let values =
            self.parameters.iter().map(|(name, value)| format!("{name} = {value}")).join(", ");
        polygon.chain((!values.is_empty()).then(|| format!("with {values} "))).collect()
    }

    /// The two values in words, if they are rounded, with digits enough to tell them apart.
    pub(crate) fn rounded_sides(&self) -> Option<[String; 2]> {
        let shown = |digits: usize| {
            [&self.left, &self.right].map(|x| format!("about {}", x.approximately(digits)))
        };
        self.is_rounded.then(|| (1..60).map(|k| shown(6 * k)).find_or_first(|[a, b]| a != b))?
    }

    pub(super) fn place(&self) -> String {
        self.point.iter().map(|point| format!("at (u, v) = {} ", written(point))).collect()
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (setting, place) = (self.setting(), self.place());
        let [left, right] =
            self.rounded_sides().unwrap_or_else(|| [&self.left, &self.right].map(with_decimal));
        write!(f, "{setting}{place}the left side is {left} and the right side is {right}")?;
        let mut numbers = self.point.iter().flatten().chain([&self.left, &self.right]);
        let field = numbers.find(|x| with_decimal(x).contains('θ'));
        field.map_or(Ok(()), |x| write!(f, ", {}", x.field().theta_clause()))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.outcome, self.reason)?;
        self.witness.iter().try_for_each(|witness| write!(f, "\n  {witness}"))?;
        let mut details = self.undefined.iter().cloned().chain(self.shown_details());
        details.try_for_each(|detail| write!(f, "\n  {detail}"))
    }
}
