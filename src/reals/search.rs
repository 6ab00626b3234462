//! The order in which the methods are tried.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;

use super::system::{Answer, Condition, Sample};
use super::{Signs, System};
use crate::cancel::checkpoint;
use crate::{Error, Result, limits};

/// The smaller systems that a search may turn to, for each piece that it is allowed.
const SYSTEMS_PER_PIECE: usize = 1;
/// The machine words that halving boxes may go through, for each piece that it is allowed.
const WORK_PER_PIECE: usize = 20_000;
/// Systems inside one another.
const DEPTH: usize = 120;
/// Simple points that are tried on the whole system, and on each smaller one.
const TRIALS: [usize; 2] = [120, 6];
/// Halvings of each variable before the complete decision is preferred: in two variables, and in more.
const HALVINGS: [usize; 2] = [16, 80];
/// Up to this degree three variables are decomposed sooner than many boxes are halved.
const QUICKLY_DECOMPOSED: usize = 4;

/// What a proof that there is no solution has used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Method {
    Equations,
    Homogeneity,
    Symmetry,
    LowDegree,
    Differences,
    Boxes,
    Cells,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Equations => "solving equations for variables",
            Self::Homogeneity => "homogeneity",
            Self::Symmetry => "symmetry",
            Self::LowDegree => "eliminating variables of degree 1 or 2",
            Self::Differences => "difference substitutions",
            Self::Boxes => "the signs of Bernstein coefficients on boxes",
            Self::Cells => "a cylindrical decomposition",
        })
    }
}

/// A search for solutions, with the work that it may still do.
pub(crate) struct Search {
    pub methods: BTreeSet<Method>,
    /// Whether to give up before a decomposition in more than two variables.
    pub is_quick: bool,
    pub(super) work: usize,
    systems: usize,
    depth: usize,
}

/// The first of some attempts that does not end at a limit, or else the last limit.
macro_rules! first_of {
    ($($attempt:expr),+ $(,)?) => {{
        let mut answer = Err(Error::Limit("no method applies".into()));
        $(if matches!(answer, Err(Error::Limit(_))) && let Some(own) = $attempt { answer = own; })+
        answer
    }};
}

impl Search {
    /// The work is in proportion to `max_pieces`.
    pub(crate) fn new(max_pieces: usize) -> Self {
        let [work, systems] =
            [WORK_PER_PIECE, SYSTEMS_PER_PIECE].map(|own| own.saturating_mul(max_pieces));
        Self { methods: BTreeSet::new(), is_quick: false, work, systems, depth: 0 }
    }

    /// A real solution of a system, or none if there is none. Fails only on a limit.
    pub(crate) fn solution(&mut self, system: &System) -> Result<Option<Sample>> {
        let Some(simpler) = system.simplified() else { return Ok(None) };
        let answer = first_of!(
            simpler.simple_solution(TRIALS[0]).map(|sample| Ok(Some(sample))),
            Some(self.solve(&simpler)),
            // Reductions can raise the degree, and can use up the work that is allowed.
            (self.systems == 0 && simpler.used().len() <= 3).then(|| self.by_cells(&simpler)),
        );
        Ok(answer?.map(|sample| simpler.shortened(sample)))
    }

    pub(super) fn crediting(&mut self, method: Method, answer: Answer) -> Answer {
        self.methods.extend(matches!(answer, Ok(None)).then_some(method));
        answer
    }

    /// A solution of one of some cases. A limit in one leaves the others to be searched.
    pub(crate) fn any<T>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut solve: impl FnMut(&mut Self, T) -> Answer,
    ) -> Answer {
        let mut answer = Ok(None);
        for case in cases {
            match solve(self, case) {
                Ok(None) => {}
                Err(limit @ Error::Limit(_)) => answer = answer.and(Err(limit)),
                found => return found,
            }
        }
        answer
    }

    pub(super) fn any_of(&mut self, systems: impl IntoIterator<Item = System>) -> Answer {
        self.any(systems, |search, system| search.solve(&system))
    }

    pub(super) fn solve(&mut self, system: &System) -> Answer {
        checkpoint();
        let Some(system) = system.simplified() else { return Ok(None) };
        if let Some(sample) = system.simple_solution(TRIALS[1]) {
            return Ok(Some(sample));
        }
        let spent = || Error::Limit("it falls into too many cases (‹max-pieces›)".into());
        self.systems = self.systems.checked_sub(1).ok_or_else(spent)?;
        limits::check("the depth of the cases", self.depth, DEPTH)?;
        self.depth += 1;
        let answer = self.avoiding_zeros(&system);
        self.depth -= 1;
        answer
    }

    /// Most solutions are no zeros of a polynomial that must not vanish, so it is first left out.
    fn avoiding_zeros(&mut self, system: &System) -> Answer {
        if let Some(variable) =
            system.used().into_iter().find(|&k| system.ranges[k].only().is_some())
        {
            let value = system.ranges[variable].inner();
            return self.solve(&system.mapped(|own| own.with_value(variable, &value)));
        }
        let is_unequal = |own: &Condition| own.signs == Signs::NONZERO;
        let rest = system.keeping(|own| !is_unequal(own));
        let found = match rest.stated().count() {
            0 => rest.simple_solution(1),
            _ => self.reduced(&rest)?,
        };
        let Some(sample) = found else { return Ok(None) };
        let size = |own: &&Condition| own.polynomial.value_at(&sample.at)[0].abs();
        let unequal = system.conditions.iter().filter(|own| is_unequal(own));
        let Some(smallest) = unequal.min_by(|a, b| size(a).compare(&size(b))) else {
            return Ok(Some(sample));
        };
        if let Some(sample) = system.solution_near(&sample.at) {
            return Ok(Some(sample));
        }
        // These cases are not simplified, which might only turn the new condition into the old one.
        let (others, own) =
            (system.keeping(|own| !std::ptr::eq(own, smallest)), &smallest.polynomial);
        let signs = [Signs::POSITIVE, Signs::NEGATIVE]
            .into_iter()
            .filter(|signs| signs.is_within(others.known(own)));
        self.any(signs, |search, signs| search.avoiding_zeros(&others.clone().with(own, signs)))
    }

    fn reduced(&mut self, system: &System) -> Answer {
        let count = system.used().len();
        if count == 1 {
            return self.by_cells(system);
        }
        let is_bounded = system.used().iter().all(|&k| system.ranges[k].is_bounded());
        // Halving seldom gets far at infinity.
        let (parts, depth) = match count {
            2 => (200, HALVINGS[0]),
            3 if system.stated().all(|(own, _)| own.degree() <= QUICKLY_DECOMPOSED) => {
                (20, HALVINGS[1])
            }
            _ => (if is_bounded { 2 } else { 20 }, HALVINGS[1]),
        };
        first_of!(
            self.by_symmetry(system),
            Some(match () {
                () if system.has_equation() => first_of!(
                    self.by_equation(system).or_else(|| self.by_homogeneity(system)),
                    is_bounded.then(|| self.by_boxes(system, 4 * parts, depth)),
                    Some(self.by_cells(system)),
                ),
                () if self.is_closure_of_interior(system) =>
                    self.open(&system.clone().interior(), parts, depth),
                () => self.by_homogeneity(system).unwrap_or_else(|| first_of!(
                    is_bounded.then(|| self.by_boxes(system, parts, depth)),
                    Some(self.by_strata(system)),
                    (count <= 3).then(|| self.by_cells(system)),
                )),
            }),
        )
    }

    /// Whether strict inequalities may take the place of the others. They may if those are linear and
    /// leave some room, since a convex set with an interior is that interior's closure.
    fn is_closure_of_interior(&mut self, system: &System) -> bool {
        let weak = system.keeping(|own| !own.signs.is_strict());
        let is_linear = weak.stated().all(|(own, _)| own.degree() == 1);
        is_linear
            && (weak.conditions.is_empty() || matches!(self.solve(&weak.interior()), Ok(Some(_))))
    }

    /// Parts the solutions by the first inequality in which they have equality.
    fn by_strata(&mut self, system: &System) -> Answer {
        let bare = System::new(system.ranges.clone());
        let ends = system.used().into_iter().fold(bare, System::freeing).conditions;
        let weak = ends.iter().chain(&system.conditions).filter(|own| !own.signs.is_strict());
        let weak = weak.sorted_by_key(|own| own.polynomial.degree()).collect_vec();
        let (mut rest, mut cases) = (system.clone(), Vec::new());
        for (k, Condition { polynomial, signs, .. }) in weak.iter().enumerate() {
            let mut case = rest.clone().with(polynomial, Signs::ZERO);
            // If no point meets all inequalities strictly, the last polynomial is at an extreme where it is zero.
            for variable in polynomial.used().into_iter().filter(|_| k + 1 == weak.len()) {
                let slope = polynomial.derivative(variable);
                case.conditions.push(Condition {
                    polynomial: slope,
                    signs: Signs::ZERO,
                    is_implied: true,
                    is_factored: false,
                });
            }
            cases.push(case);
            rest.require(polynomial, signs.without_zero());
        }
        self.any_of([rest].into_iter().chain(cases))
    }

    /// For strict inequalities alone.
    fn open(&mut self, system: &System, parts: usize, depth: usize) -> Answer {
        let is_quadratic = system.is_quadratic_form();
        let same = self.by_slack(system).or_else(|| self.by_homogeneity(system));
        if let Some(answer) = same.or_else(|| is_quadratic.then(|| self.by_low_degree(system))?) {
            return answer;
        }
        let (count, degree) =
            (system.used().len(), system.stated().map(|(own, _)| own.degree()).max());
        let is_small = count == 2 && degree <= Some(8);
        first_of!(
            is_small.then(|| self.by_cells(system)),
            (count > 2)
                .then(|| self.by_differences(system).or_else(|| self.by_widening(system)))
                .flatten(),
            Some(self.by_boxes(system, parts, depth)),
            self.by_low_degree(system),
            Some(
                self.by_cells(system)
                    .or_else(|limit| self.by_boxes(system, 2, usize::MAX).map_err(|_| limit))
            ),
        )
    }
}
