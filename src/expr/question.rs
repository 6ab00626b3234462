//! Whether some values of the variables meet conditions on formulas, which may have roots.

use itertools::Itertools;

use super::{Expr, Function, Functions, Radical, Structure, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::reals::{Range, Sample, Search, Signs, System};
use crate::{Result, limits};

/// The most nodes of a sum whose sign is proved on its own, its most roots, and the pieces for that.
const LEMMA: (usize, usize, usize) = (120, 2, 40);

/// Conditions on formulas, all of which must hold.
#[derive(Clone)]
pub(crate) struct Question {
    pub variables: Vec<(Variable, Range)>,
    /// Each formula must have one of these signs.
    pub conditions: Vec<(Expr, Signs)>,
    /// These must have values too.
    pub defined: Vec<Expr>,
    pub max_degree: usize,
    pub max_pieces: usize,
    /// Whether to give up before a decomposition in more than two variables, which no pieces bound.
    pub is_quick: bool,
}

pub(crate) enum Reply {
    /// There is no such point, as these methods show.
    None(String),
    /// A value for each variable.
    Some(Sample),
}

impl Functions {
    /// Requires that a function has one of some signs, given that its divisors are not zero.
    fn require(&self, system: &mut System, function: &Function, signs: Signs) {
        let (scale, factors) = self.factors(function);
        let mut product = Polynomial::scalar(scale);
        for (factor, exponent) in factors {
            let only_zeros_count = exponent % 2 == 0 || signs == signs.negated();
            match (only_zeros_count, exponent > 0) {
                (false, _) => product = product.times(factor),
                (true, true) if signs.is_strict() => system.require(factor, Signs::NONZERO),
                (true, true) => product = product.times_power(factor, 2 - exponent as usize % 2),
                (true, false) => {}
            }
        }
        system.require(&product, signs);
    }
}

impl Question {
    pub(crate) fn new(variables: Vec<(Variable, Range)>) -> Self {
        let (conditions, defined) = Default::default();
        Self {
            variables,
            conditions,
            defined,
            max_degree: limits::PROOF_DEGREE,
            max_pieces: limits::PROOF_PIECES,
            is_quick: false,
        }
    }

    pub(crate) fn with(mut self, formula: Expr, signs: Signs) -> Self {
        self.conditions.push((formula, signs));
        self
    }

    fn formulas(&self) -> impl Iterator<Item = &Expr> {
        self.conditions.iter().map(|(own, _)| own).chain(&self.defined)
    }

    pub(crate) fn structure(&self) -> Structure<'_> {
        Structure::new(|variable| {
            let range = self.variables.iter().find(|(own, _)| *own == variable);
            range.map_or(Signs::ANY, |(_, range)| range.signs_from(&Number::zero()))
        })
    }

    /// The signs of formulas where the conditions hold, with small sums decided one at a time.
    pub(crate) fn structure_with_lemmas(&self) -> Structure<'_> {
        self.structure().with_lemmas(|sum| {
            let (size, radicals, max_pieces) = LEMMA;
            let is_small = Expr::size(std::slice::from_ref(sum)) <= size
                && Expr::radicals([sum]).len() <= radicals;
            let never = |&signs: &Signs| {
                let question =
                    Self { defined: Vec::new(), max_pieces, is_quick: true, ..self.clone() }
                        .with(sum.clone(), signs);
                is_small && matches!(question.answer(), Ok(Reply::None(_)))
            };
            [Signs::NEGATIVE, Signs::POSITIVE]
                .into_iter()
                .find(never)
                .map_or(Signs::ANY, Signs::complement)
        })
    }

    /// Systems whose solutions together are this question's, with a variable after its own for each root.
    pub(crate) fn systems(&self) -> Result<Vec<System>> {
        let (variables, mut ranges): (Vec<_>, Vec<_>) = self.variables.iter().cloned().unzip();
        let (field, count) = (
            Expr::common_field(Field::rationals(), self.formulas())?,
            Expr::radicals(self.formulas()).len(),
        );
        let mut functions = Functions::of_variables_and_radicals(field, &variables, count)?
            .with_max_degree(self.max_degree);
        ranges.resize(variables.len() + count, Range::closed([Some(Number::zero()), None]));
        let divisors = Expr::divisors(self.formulas()).into_iter().map(|own| (own, Signs::NONZERO));
        let radicals = Expr::radicals(&self.defined).into_iter().map(|own| (own, Signs::ANY));
        let mut system = System::new(ranges);
        for (formula, signs) in divisors.chain(self.conditions.iter().cloned()).chain(radicals) {
            match functions.evaluate(&formula) {
                Err(crate::Error::Undefined(_)) => return Ok(Vec::new()),
                function => functions.require(&mut system, &function?, signs),
            }
        }
        let (radicals, mut systems) = (functions.radicals()?, vec![system]);
        let needed = |(k, ..): &&(usize, _, _)| {
            systems[0].stated().any(|(own, signs)| signs != Signs::ANY && own.degree_in(*k) > 0)
        };
        limits::check(
            "the number of roots in a complete decision",
            radicals.iter().filter(needed).count(),
            limits::RADICALS,
        )?;
        for (k, kind, [above, below]) in radicals.into_iter().rev() {
            let cases = |system: System| {
                let (own, sign) = (system.variable(k), above.times(&below));
                let is_needed = system
                    .stated()
                    .any(|(other, signs)| signs != Signs::ANY && other.degree_in(k) > 0);
                match kind {
                    Radical::Root if is_needed => {
                        vec![system.with(&own.times(&own).times(&below).minus(&above), Signs::ZERO)]
                    }
                    Radical::Root => vec![system.with(&sign, Signs::NONNEGATIVE)],
                    Radical::Magnitude if is_needed => vec![
                        system.clone().with(&own.times(&below).minus(&above), Signs::ZERO),
                        system
                            .with(&own.times(&below).plus(&above), Signs::ZERO)
                            .with(&own, Signs::POSITIVE),
                    ],
                    Radical::Magnitude => vec![system],
                }
            };
            systems = systems.into_iter().flat_map(cases).collect();
            limits::check(
                "the number of cases for absolute values",
                systems.len(),
                1 << limits::RADICALS,
            )?;
        }
        Ok(systems)
    }

    /// Fails on a limit, which leaves the question open.
    pub(crate) fn answer(&self) -> Result<Reply> {
        let mut structure = self.structure();
        if self.conditions.iter().any(|(own, signs)| structure.of(own).and(*signs).is_empty()) {
            return Ok(Reply::None("the signs of its terms and factors".into()));
        }
        let has_roots = Expr::radicals(self.formulas())
            .iter()
            .any(|own| matches!(own.as_radical(), Some((Radical::Root, _))));
        if let Some(reply) = has_roots.then(|| self.by_intervals()).flatten() {
            return Ok(reply);
        }
        let mut search = Search::new(self.max_pieces);
        search.is_quick = self.is_quick;
        Ok(match search.any(self.systems()?, |search, system| search.solution(&system))? {
            Some(mut sample) => {
                sample.at.truncate(self.variables.len());
                Reply::Some(sample)
            }
            None if search.methods.is_empty() => {
                Reply::None("the signs of its factors and their coefficients".into())
            }
            None => Reply::None(crate::error::listed(
                &search.methods.iter().map(ToString::to_string).collect_vec(),
            )),
        })
    }
}
