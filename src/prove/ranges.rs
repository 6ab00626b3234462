//! The values of one parameter for which statements hold.
//!
//! Counterexamples first narrow the range, which often leaves just the answer. What is still open is
//! cut where the set of counterexamples may appear or vanish, and one value of each part is decided.

use itertools::Itertools;

use super::region::{Place, fractions};
use super::theorem::Instance;
use super::{Outcome, Prover, Statement, Theorem, Verdict};
use crate::domain::{Coordinates, Polygon, between};
use crate::error::ensure;
use crate::expr::{Expr, Question, Reply, Variable};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::reals::{Coordinate, Point, Range, Signs, Stack, System, critical_values};
use crate::{Error, Result};

/// The simple places that narrow the range before any proof is tried.
const PLACES: usize = 40;
/// Those on each side that are approached from the middle.
const BOUNDARY_PLACES: usize = 5;
/// The power by which a path along a side bends into the region.
const BEND: i32 = 4;
/// How often the counterexamples of a failed proof narrow it further.
const ROUNDS: usize = 4;
/// The bits after the point to which an irrational end is enclosed while the range is narrowed.
const BITS: usize = 20;

/// A part of the parameter's range.
#[derive(Clone)]
pub(crate) enum Part {
    Value(Coordinate),
    /// All values between its neighbours, by one of them.
    Between(Number),
}

impl Part {
    fn coordinate(&self) -> Coordinate {
        match self {
            Self::Value(own) => own.clone(),
            Self::Between(sample) => sample.clone().into(),
        }
    }

    /// Whether one of some systems in the parameter alone holds here.
    fn meets(&self, systems: &[System]) -> bool {
        let point = Point(vec![self.coordinate()]);
        systems.iter().any(|system| system.stated().all(|(own, signs)| signs.has(point.sign(own))))
    }
}

/// A closed range in order, cut at the roots of some polynomials.
fn parts(range: &Range, polynomials: &[Polynomial]) -> Vec<Part> {
    let [low, high] = range.values().map(|end| end.map(|end| Part::Value(end.clone().into())));
    if range.values()[0].is_some() && range.values().iter().all_equal() {
        return Vec::from_iter(low);
    }
    let cuts = polynomials.iter().filter(|own| own.degree() > 0).cloned().collect_vec();
    let Stack { roots, samples } = Stack::new(&Point::default(), &cuts, range);
    let roots = roots.into_iter().map(Part::Value);
    low.into_iter()
        .chain(samples.into_iter().map(Part::Between).interleave(roots))
        .chain(high)
        .collect()
}

/// Closed ranges with rational ends, which hold all values of `ranges` that meet none of some systems.
fn narrowed(ranges: &[Range], systems: &[System]) -> Vec<Range> {
    let cuts = systems.iter().flat_map(System::stated).map(|(own, _)| own.clone()).collect_vec();
    let mut all: Vec<[Option<Number>; 2]> = Vec::new();
    for range in ranges {
        let parts = parts(range, &cuts);
        let end = |position: usize, side: usize| {
            let is_between = matches!(parts[position], Part::Between(_));
            let outer = parts.get(position.checked_add_signed(if is_between {
                2 * side as isize - 1
            } else {
                0
            })?)?;
            let (line, end) = (Point::default(), outer.coordinate());
            let end = if end.polynomial.degree() == 1 { line.settled(&end) } else { end };
            let [low, high] = line.narrowed(&end, BITS);
            line.compare(&end, &Number::simplest_between(&low, &high));
            let outwards =
                || Number::ratio(end.ends()[side].floor_in_bits(BITS) + side.into(), 1 << BITS);
            let end = end.exact().filter(Number::is_rational).unwrap_or_else(outwards);
            if range.contains(&end) { Some(end) } else { range.values()[side].cloned() }
        };
        let runs = (0..parts.len()).chunk_by(|&k| parts[k].meets(systems));
        for (first, last) in runs
            .into_iter()
            .filter(|(fails, _)| !fails)
            .filter_map(|(_, run)| run.minmax().into_option())
        {
            match (all.last_mut(), end(first, 0)) {
                (Some([_, high]), low) if high.is_none() || *high >= low => *high = end(last, 1),
                (_, low) => all.push([low, end(last, 1)]),
            }
        }
    }
    all.into_iter().map(Range::closed).collect()
}

/// A prover whose last parameter is the one that is sought.
struct Ranges(Prover);

impl Ranges {
    fn position(&self) -> usize {
        self.0.region.parameters.len() - 1
    }

    fn variable(&self) -> Variable {
        Variable::Parameter(self.position())
    }

    fn range(&self) -> Range {
        self.0.region.parameters[self.position()].range()
    }

    fn on(&self, range: &Range) -> Self {
        let mut prover = self.0.clone();
        let own = &mut prover.region.parameters[self.position()];
        [own.low, own.high] = range.values().map(Option::<&Number>::cloned);
        Self(prover)
    }

    /// Conditions on the parameter under which a statement fails at a place; none if it has roots there.
    /// Given a point to go towards, under which it fails just inside the region on the way there.
    fn failures_at(
        &self,
        statement: &Statement,
        place: &[Number],
        towards: Option<&[Number; 2]>,
    ) -> Vec<System> {
        let (mut path, t) =
            (place[..place.len() - 1].iter().map(Expr::from).collect_vec(), Variable::Dummy(0));
        for (target, power) in
            towards.into_iter().flat_map(|own| [(own.clone(), 1), (self.0.region.middle(), BEND)])
        {
            (0..2).for_each(|c| {
                path[c] = &path[c] + Expr::variable(t).pow(power) * target[c].minus(&place[c])
            });
        }
        let variables = vec![(self.variable(), self.range()), (t, Range::default())];
        let question =
            Question { variables, ..self.0.failures(&statement.clone().substituted(&path)) };
        let systems = question
            .systems()
            .ok()
            .filter(|_| towards.is_some() || !self.0.region.leaves_out(place));
        // For a small t the lowest term gives the sign, unless it is zero.
        let at_start = |system: &System| {
            system.stated().fold(System::new(vec![self.range()]), |start, (own, signs)| {
                let lowest = own
                    .layers(1)
                    .into_iter()
                    .find(|own| !own.is_zero())
                    .unwrap_or_else(|| own.clone());
                start.with(
                    &lowest.in_one_variable(),
                    if own.degree_in(1) > 0 { signs.and(Signs::NONZERO) } else { signs },
                )
            })
        };
        systems.iter().flatten().filter(|own| own.ranges.len() == 2).map(at_start).collect()
    }

    fn place_of(&self, verdict: &Verdict) -> Option<Place> {
        let witness = verdict.witness.as_ref()?;
        let point = witness.point.clone().unwrap_or_else(|| self.0.region.middle());
        Some(
            point
                .into_iter()
                .chain(witness.parameters.iter().map(|(_, value)| value.clone()))
                .collect(),
        )
    }

    /// What is left of the range after some simple places. A range often ends where a counterexample
    /// runs into the boundary, so that is approached from inside.
    fn after_simple_places(&self, statements: &[Statement]) -> Vec<Range> {
        let (region, mut ranges) = (&self.0.region, vec![self.range()]);
        let (polygon, middle, places) =
            (&region.polygon, region.middle(), region.simple_places().take(PLACES).collect_vec());
        let mut ways = places.iter().map(|place| (place.clone(), None)).collect_vec();
        let at = |point: &[Number; 2]| [&point[..], &places[0][2..]].concat();
        let sides = polygon.indices().filter(|&i| region.side.is_none_or(|side| side == i));
        for [from, to] in sides.map(|i| [polygon.vertex(i - 1), polygon.vertex(i)]) {
            ways.extend([(at(from), Some(to)), (at(to), Some(from))]);
            ways.extend(
                fractions()
                    .take(BOUNDARY_PLACES)
                    .map(|t| (at(&between(from, to, &t)), Some(&middle))),
            );
        }
        let each = ways
            .iter()
            .cartesian_product(statements)
            .map(|((place, towards), own)| self.failures_at(own, place, *towards));
        for systems in each.unique_by(|own| format!("{own:?}")) {
            ranges = narrowed(&ranges, &systems);
        }
        ranges
    }

    /// The answer within this range, which counterexamples may narrow so many more times.
    fn solve(
        &self,
        statements: &[Statement],
        absurdity: &Statement,
        rounds: usize,
    ) -> Result<Vec<(Part, bool)>> {
        let (mut open, mut ranges) = (Vec::new(), vec![self.range()]);
        for statement in statements {
            let verdict = self.0.decide(std::slice::from_ref(statement), &mut None).ok();
            if let Some(place) =
                verdict.as_ref().and_then(|own| self.place_of(own)).filter(|_| rounds > 0)
            {
                ranges = narrowed(&ranges, &self.failures_at(statement, &place, None));
            }
            open.extend((!verdict.is_some_and(|own| own.is_proved())).then(|| statement.clone()));
        }
        if ranges == [self.range()] {
            return self.by_parts(&open, absurdity);
        }
        ranges
            .iter()
            .map(|own| self.on(own).solve(&open, absurdity, rounds - 1))
            .flatten_ok()
            .collect()
    }

    /// Polynomials between whose roots a statement holds for all values of the parameter or for none.
    fn cuts(&self, statement: &Statement) -> Result<Vec<Polynomial>> {
        // Such a statement fails on an open set, so the boundary has no counterexample of its own.
        let prover = if is_closed(statement) { self.0.clone().interior() } else { self.0.clone() };
        let question = prover.failures(statement);
        let Some(k) = question.variables.iter().position(|(own, _)| *own == self.variable()) else {
            return Ok(Vec::new());
        };
        question.systems()?.iter().map(|system| critical_values(system, k)).flatten_ok().collect()
    }

    /// Whether a statement has a counterexample for a part. `places` holds those that have been found.
    fn fails(&self, statement: &Statement, part: &Part, places: &mut Vec<Place>) -> Result<bool> {
        if places
            .iter()
            .rev()
            .take(PLACES)
            .any(|place| part.meets(&self.failures_at(statement, place, None)))
        {
            return Ok(true);
        }
        let root = part.coordinate();
        let Some(value) = root.exact() else {
            let mut question = self.0.failures(statement);
            question.variables.retain(|(own, _)| *own != self.variable());
            question.variables.push((self.variable(), Range::closed(root.ends().map(Some))));
            let equation = Expr::substituted(
                &[Expr::of_polynomial(&root.polynomial)],
                &[Expr::variable(self.variable())],
            )
            .remove(0);
            return Ok(matches!(question.with(equation, Signs::ZERO).answer()?, Reply::Some(_)));
        };
        let fixed = [statement
            .clone()
            .replaced(|own| (own == self.variable()).then(|| Expr::from(&value)))];
        self.is_refuted(self.0.holding(&fixed)?.decide(&fixed, &mut None)?, &value, places)
    }

    /// Whether an [absurdity](Statement::absurdity) has a counterexample for a part.
    fn is_meant(
        &self,
        absurdity: &Statement,
        part: &Part,
        places: &mut Vec<Place>,
    ) -> Result<bool> {
        let Some(value) = part.coordinate().exact() else {
            return self.fails(absurdity, part, places);
        };
        let fixed = [absurdity
            .clone()
            .replaced(|own| (own == self.variable()).then(|| Expr::from(&value)))];
        self.is_refuted(self.0.holding(&fixed)?.by_search(&fixed[0])?, &value, places)
    }

    fn is_refuted(
        &self,
        verdict: Verdict,
        value: &Number,
        places: &mut Vec<Place>,
    ) -> Result<bool> {
        places.extend(self.place_of(&verdict));
        match verdict.outcome {
            Outcome::Undecided => {
                Err(Error::Limit(format!("for the value {value}, {}", verdict.reason)))
            }
            outcome => Ok(outcome == Outcome::Refuted),
        }
    }

    /// It ends in a part that fails, which stands for what lies before the next range.
    fn by_parts(&self, open: &[Statement], absurdity: &Statement) -> Result<Vec<(Part, bool)>> {
        let cuts: Vec<_> =
            open.iter().chain([absurdity]).map(|own| self.cuts(own)).flatten_ok().try_collect()?;
        let settled = |part| match part {
            Part::Value(own) => Part::Value(Point::default().settled(&own)),
            between => between,
        };
        let (parts, mut places) =
            (parts(&self.range(), &cuts).into_iter().map(settled).collect_vec(), Vec::new());
        let mut holds = vec![false; parts.len()];
        for k in (0..parts.len()).sorted_by_key(|&k| matches!(parts[k], Part::Value(_))) {
            let is_limit = matches!(parts[k], Part::Value(_))
                && [k.wrapping_sub(1), k + 1].iter().any(|&own| holds.get(own) == Some(&true));
            holds[k] = self.is_meant(absurdity, &parts[k], &mut places)?;
            for statement in open.iter().filter(|own| !(is_limit && is_closed(own))) {
                holds[k] = holds[k] && !self.fails(statement, &parts[k], &mut places)?;
            }
        }
        Ok(parts.into_iter().zip(holds).chain([(Part::Between(Number::zero()), false)]).collect())
    }
}

/// Whether a statement holds at each limit of values for which it does, by continuity.
fn is_closed(statement: &Statement) -> bool {
    !statement.is_strict() && Statement::are_plain(std::slice::from_ref(statement))
}

impl Theorem {
    /// The parts of the last parameter's range in order, each with whether the theorem holds there and is
    /// meant at some point. It holds for no other value. `more` gives further statements.
    pub(crate) fn parts(
        &self,
        more: impl FnOnce(&Coordinates) -> Result<Vec<Statement>>,
    ) -> Result<Vec<(Part, bool)>> {
        let coordinates =
            self.coordinates("a range is found on one polygon at a time; give numbers, not `any`")?;
        let whole = Self { link: None, ..self.clone() };
        let Instance { prover, statement, coordinates } = whole
            .instance(coordinates.unwrap_or_else(|| Coordinates::new(&Polygon::unit_square())))?;
        ensure!(statement.integrals.is_empty(), "only integrals of polynomials can be solved for");
        prover.check_divisors(&statement)?;
        let links = statement.links();
        let more = more(&coordinates)?.into_iter().map(|own| own.assuming_as(&links)).collect();
        let statements = [links, more].concat();
        let (whole, absurdity) = (
            Ranges(Prover { is_hasty: true, ..prover.holding(&statements)? }),
            Statement::absurdity(&statements),
        );
        let ranges = whole.after_simple_places(&statements);
        ranges
            .iter()
            .map(|own| whole.on(own).solve(&statements, &absurdity, ROUNDS))
            .flatten_ok()
            .collect()
    }
}
