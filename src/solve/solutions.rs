//! What solving gives, and how it reads.

use std::fmt;

use itertools::Itertools;

use super::elimination::Elimination;
use super::expansion::Expansion;
use super::{Algebraic, Interval};
use crate::Result;
use crate::basis::{Flat, Value};
use crate::number::{Field, Number};
use crate::prove::Outcome;

/// The digits of the decimals in a text.
const DIGITS: usize = 12;

/// The value of one unknown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Solved {
    /// A number of a polygon's field, or a rational function of the parameters.
    Value(Value),
    /// Another real number.
    Root(Algebraic),
}

/// One solution, or all that differ only in some free unknowns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The value of each unknown where the free ones are 0.
    pub particular: Vec<Solved>,
    /// The positions of the free unknowns.
    pub free: Vec<usize>,
    /// For each free unknown, the positions of the unknowns that change with it, and at what rate.
    pub basis: Vec<Vec<(usize, Value)>>,
    /// Formulas in the parameters and the free unknowns that must not be zero. One that has u or v
    /// must not be zero everywhere.
    pub conditions: Vec<Value>,
}

/// The answer to a [`Problem`](super::Problem).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solutions {
    /// Proved if the list is complete and not empty, and refuted if there is provably no solution.
    pub outcome: Outcome,
    /// Why it is undecided.
    pub reason: Option<String>,
    /// The names of the unknowns, with each member of a family.
    pub unknowns: Vec<String>,
    /// All real solutions; empty if it is undecided.
    pub solutions: Vec<Solution>,
    /// For one unknown in inequalities, the answer in place of `solutions`: intervals in order, which do not meet.
    pub intervals: Option<Vec<Interval>>,
    /// If it is undecided, simpler equations that have the same solutions wherever nothing is divided by zero.
    pub equations: Vec<String>,
    /// The field whose θ the solutions are written in.
    pub field: Field,
}

impl Solved {
    pub(super) fn value(&self) -> Option<&Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    fn value_mut(&mut self) -> Option<&mut Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    /// Returns the number, if it is one of a polygon's field.
    pub fn number(&self) -> Option<&Number> {
        self.value()?.number()
    }

    /// Returns the nearest double, unless it has a parameter or is too large.
    pub fn to_f64(&self) -> Option<f64> {
        match self {
            Self::Value(value) => value.number()?.to_f64().ok(),
            Self::Root(root) => root.to_f64().ok(),
        }
    }

    pub(super) fn decimal(&self) -> Option<String> {
        match self {
            Self::Value(value) => {
                value.number().filter(|own| !own.is_rational())?.to_decimal(DIGITS).ok()
            }
            Self::Root(root) => root.to_decimal(DIGITS).ok(),
        }
    }
}

impl Solution {
    /// Returns whether each unknown is the same for all values of the free ones.
    pub fn settled(&self) -> Vec<bool> {
        let mut settled = vec![true; self.particular.len()];
        self.basis.iter().flatten().for_each(|(k, _)| settled[*k] = false);
        settled
    }

    /// What solutions are listed by.
    pub(super) fn approximation(&self) -> Vec<Option<f64>> {
        self.particular.iter().map(Solved::to_f64).collect()
    }

    fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let own = self.particular.iter_mut().filter_map(Solved::value_mut);
        own.chain(self.basis.iter_mut().flatten().map(|(_, value)| value))
            .chain(&mut self.conditions)
    }
}

impl Solutions {
    pub(super) fn none(unknowns: Vec<String>) -> Self {
        let (reason, solutions, intervals, equations) = Default::default();
        Self {
            outcome: Outcome::Refuted,
            reason,
            unknowns,
            solutions,
            intervals,
            equations,
            field: Field::rationals(),
        }
    }

    pub(super) fn in_one_field(mut self) -> Result<Self> {
        let ends =
            self.intervals.iter_mut().flatten().flat_map(|own| own.ends.iter_mut().flatten());
        let solved = self.solutions.iter_mut().flat_map(Solution::values_mut);
        let mut values = solved.chain(ends.filter_map(Solved::value_mut)).collect_vec();
        let field = Value::common_field(values.iter().map(|own| &**own))?;
        values.iter_mut().for_each(|own| **own = own.lifted(field));
        Ok(Self { field, ..self })
    }

    /// Returns the most free unknowns of any solution, if there is one.
    pub fn dimension(&self) -> Option<usize> {
        self.solutions.iter().map(|solution| solution.free.len()).max()
    }

    /// Returns each unknown of a solution as a formula in the free ones, with the θ of [`Self::field`].
    pub fn values(&self, solution: &Solution) -> Vec<String> {
        let mut texts = solution.particular.iter().map(Solved::to_string).collect_vec();
        for (&free, direction) in solution.free.iter().zip(&solution.basis) {
            direction
                .iter()
                .for_each(|(k, rate)| rate.add_to(&mut texts[*k], &self.unknowns[free]));
        }
        texts
    }

    /// The finding in a few words.
    pub(crate) fn summary(&self) -> String {
        match self.intervals.as_deref() {
            Some([]) => return format!("it holds for no value of {}", self.unknowns[0]),
            Some(_) => return "it holds exactly for".into(),
            None => {}
        }
        match (&self.reason, &self.solutions[..], self.dimension()) {
            (Some(reason), ..) => format!("undecided: {reason}"),
            (_, _, None) => "no real solution".into(),
            (_, [_], Some(0)) => "one solution".into(),
            (_, all, Some(0)) => format!("{} solutions", all.len()),
            (_, [_], Some(dimension)) => format!("a family of solutions, of dimension {dimension}"),
            (_, all, Some(dimension)) => {
                format!("{} families of solutions, of dimension {dimension}", all.len())
            }
        }
    }

    /// A line for each unknown that is not free, and then what holds of all.
    fn lines(&self, solution: &Solution) -> Vec<String> {
        let (values, settled) = (self.values(solution), solution.settled());
        let line = |k: usize| {
            let decimal = settled[k].then(|| solution.particular[k].decimal()).flatten();
            format!(
                "{} = {}{}",
                self.unknowns[k],
                values[k],
                decimal.map_or(String::new(), |own| format!(" ≈ {own}"))
            )
        };
        let mut lines = (0..values.len())
            .filter(|k| solution.free.binary_search(k).is_err())
            .map(line)
            .collect_vec();
        if !solution.free.is_empty() {
            lines.push(format!(
                "for any {}",
                solution.free.iter().map(|&k| &self.unknowns[k]).join(", ")
            ));
        }
        if !solution.conditions.is_empty() {
            lines.push(format!("where {} ≠ 0", solution.conditions.iter().join(" ≠ 0, ")));
        }
        lines
    }

    /// The lines of each solution, or of each interval.
    pub(crate) fn alternatives(&self) -> Vec<Vec<String>> {
        let intervals = self.intervals.iter().flatten().map(|own| own.lines(&self.unknowns[0]));
        let explained = |mut lines: Vec<String>| {
            lines.extend(
                lines.iter().any(|line| line.contains('θ')).then(|| self.field.theta_clause()),
            );
            lines
        };
        self.solutions.iter().map(|own| self.lines(own)).chain(intervals).map(explained).collect()
    }
}

impl fmt::Display for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indented = |lines: &[String]| lines.iter().map(|line| format!("\n  {line}")).join("");
        let solutions = self.alternatives().iter().map(|lines| indented(lines)).join("\nor");
        let heading = if self.equations.is_empty() { "" } else { "\nThe solutions are those of:" };
        write!(f, "{}{solutions}{heading}{}", self.summary(), indented(&self.equations))
    }
}

impl Elimination<'_> {
    /// The equations as far as they have been reduced, and the inequalities that are open.
    pub(super) fn reduced(&self) -> Result<Vec<String>> {
        let Some(Flat { point, directions }) = self.flat.clone() else { return Ok(Vec::new()) };
        let (free, basis) = directions.into_iter().unzip();
        let solution = Solution {
            particular: point.into_iter().map(Solved::Value).collect(),
            free,
            basis,
            conditions: Vec::new(),
        };
        let linear = Solutions {
            solutions: vec![solution],
            ..Solutions::none(self.system.unknowns.clone())
        }
        .in_one_field()?;
        let theta = format!(" {}", linear.field.theta_clause());
        let solved = linear
            .unknowns
            .iter()
            .zip(linear.values(&linear.solutions[0]))
            .filter(|(name, value)| *name != value);
        let mut lines = solved
            .map(|(name, value)| {
                format!("{name} == {value}{}", if value.contains('θ') { &theta[..] } else { "" })
            })
            .collect_vec();
        for formula in &self.rest {
            let mut expansion = Expansion::of(std::slice::from_ref(formula), usize::MAX)?;
            let [above, _] = expansion.fraction(formula)?;
            let value = expansion.named(&above, self.system)?;
            lines.push(value.without_scale().to_formula_with(" == 0"));
        }
        Ok(lines.into_iter().chain(self.provisos.iter().cloned()).unique().collect())
    }
}
