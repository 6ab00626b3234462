//! Using an equation to get rid of a variable.

use itertools::Itertools;

use super::search::{Method, Search};
use super::system::{Answer, Condition, Sample};
use super::{Bits, Range, Signs, System};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Result, limits};

/// The cases into which the root of a quadratic equation may part a system.
const CASES: usize = 200;
/// The terms that a polynomial may grow to when a variable is replaced.
const TERMS: usize = 20_000;

/// Alternatives, each of conditions that must all hold.
type Cases = Vec<Vec<(Polynomial, Signs)>>;

/// The square root of a number, or a fraction very near it; and whether it is exact.
fn square_root(value: &Number) -> (Number, bool) {
    let bits = Bits(256);
    let near =
        || bits.root(&bits.number(value)).map_or(Number::zero(), |own| bits.ends(&own)[0].clone());
    value.rational_root().map_or_else(|| (near(), false), |root| (root, true))
}

fn check_size(system: &System) -> Result<()> {
    let terms = system.conditions.iter().map(|own| own.polynomial.term_count()).max();
    limits::check("the number of terms once an equation is used", terms.unwrap_or(0), TERMS)
}

impl System {
    /// When a + b·√radicand has one of some signs (Weispfenning, "Quantifier elimination for real
    /// algebra: the quadratic case and beyond", 1997).
    fn with_root(&self, [a, b]: [Polynomial; 2], radicand: &Polynomial, signs: Signs) -> Cases {
        if b.is_zero() {
            return vec![vec![(a, signs)]];
        }
        if signs != Signs::ZERO && signs.is_within(Signs::NONPOSITIVE) {
            return self.with_root([-&a, -&b], radicand, signs.negated());
        }
        let (norm, radicand) = (a.times(&a).minus(&b.times(&b).times(radicand)), radicand.clone());
        let [first, second] = [&a, &b].map(|own| self.known(own).is_within(Signs::NONNEGATIVE));
        match signs {
            Signs::POSITIVE if a.is_zero() => vec![vec![(b, signs), (radicand, signs)]],
            _ if a.is_zero() => vec![vec![(b, signs)], vec![(radicand, Signs::ZERO)]],
            Signs::ZERO => vec![vec![(norm, signs), (a.times(&b), Signs::NONPOSITIVE)]],
            _ if second => vec![vec![(a, signs)], vec![(norm, signs.negated())]],
            Signs::NONNEGATIVE if first => vec![vec![(b, signs)], vec![(norm, signs)]],
            _ => {
                let both = signs.is_strict().then(|| vec![(a.clone(), signs), (b.clone(), signs)]);
                let larger = [
                    vec![(a, signs), (norm.clone(), signs)],
                    vec![(b, signs), (norm, signs.negated())],
                ];
                larger.into_iter().chain(both).collect()
            }
        }
    }

    /// The equation and the variable that are easiest to solve for. Square roots come late among
    /// the variables, and the outer ones last.
    fn easiest(&self) -> Option<(&Condition, usize)> {
        let equations = self.conditions.iter().filter(|own| own.is_equation());
        let pairs =
            equations.flat_map(|own| own.polynomial.used().into_iter().map(move |k| (own, k)));
        let is_easy = |(own, k): &(&Condition, usize)| {
            own.polynomial.degree_in(*k) <= if own.is_implied { 1 } else { 2 }
        };
        pairs.filter(is_easy).min_by_key(|(Condition { polynomial: own, .. }, k)| {
            let is_mixed = own.degree_in(*k) == 2 && !own.layer(*k, 1).is_zero();
            (
                own.degree_in(*k),
                own.leading_in(*k).degree(),
                is_mixed,
                std::cmp::Reverse(*k),
                own.degree(),
            )
        })
    }
}

impl Search {
    /// None if no equation has a factor, or a variable of degree 1 or 2.
    pub(super) fn by_equation(&mut self, system: &System) -> Option<Answer> {
        let others = |equation: &Condition| system.keeping(|own| !std::ptr::eq(own, equation));
        for equation in system.conditions.iter().filter(|own| own.is_equation()) {
            let (_, factors) = equation.polynomial.evident_factors(&[]);
            if factors.len() > 1 {
                let case =
                    |(factor, _): (Polynomial, _)| others(equation).with(&factor, Signs::ZERO);
                return Some(self.any_of(factors.into_iter().map(case)));
            }
        }
        if system.used().len() == 1 {
            return None;
        }
        if let Some(answer) = self.by_homogenising(system) {
            return Some(answer);
        }
        let (equation, variable) = system.easiest()?;
        let (rest, layers) = (others(equation), equation.polynomial.layers(variable));
        let (lead, lower) = layers.split_last()?;
        let answer = self.any([1, -1, 0], |search, sign| {
            let own = layers.iter().map(|own| own.scaled(&sign.into())).collect_vec();
            let rest = rest.clone().with(lead, Signs::of([sign.cmp(&0)]));
            match &own[..] {
                _ if !system.known(lead).has(sign.cmp(&0)) => Ok(None),
                [c, b] if sign != 0 => search.substituting(rest, variable, [-c, b.clone()]),
                [c, b, a] if sign != 0 => search.any([1, -1], |search, branch| {
                    search.substituting_root(&rest, variable, [a, b, c], branch)
                }),
                _ => {
                    let x = rest.variable(variable);
                    let shorter = lower
                        .iter()
                        .rfold(Polynomial::zero(0, 1), |sum, own| sum.times(&x).plus(own));
                    search.solve(&rest.with(&shorter, Signs::ZERO))
                }
            }
        });
        Some(self.crediting(Method::Equations, answer))
    }

    /// Replaces a variable by a quotient whose denominator is positive.
    pub(super) fn substituting(
        &mut self,
        system: System,
        variable: usize,
        quotient: [Polynomial; 2],
    ) -> Answer {
        let smaller = system.freeing(variable).mapped(|own| own.with_quotient(variable, &quotient));
        check_size(&smaller)?;
        let Some(mut sample) = self.solve(&smaller)? else { return Ok(None) };
        let [above, below] =
            quotient.map(|own| own.widened(sample.at.len()).value_at(&sample.at).remove(0));
        sample.at[variable] = above.over(&below).unwrap_or(above);
        Ok(Some(sample))
    }

    /// Replaces a variable by (-b + branch·√(b² - 4ac))/2a, where a is positive.
    fn substituting_root(
        &mut self,
        system: &System,
        variable: usize,
        [a, b, c]: [&Polynomial; 3],
        branch: i32,
    ) -> Answer {
        let (twice, radicand) =
            (a.scaled(&2.into()), b.times(b).minus(&a.times(c).scaled(&4.into())));
        let known = system.clone().freeing(variable);
        // A double root belongs to the first branch.
        let real = if branch > 0 { Signs::NONNEGATIVE } else { Signs::POSITIVE };
        let mut parts = vec![vec![vec![(radicand.clone(), real)]]];
        for (polynomial, signs) in known.stated() {
            let [mut plain, mut rooted] = [(); 2].map(|()| Polynomial::zero(0, 1));
            for (power, layer) in polynomial.layers(variable).iter().rev().enumerate() {
                let crossed =
                    [rooted.times(&radicand), plain.clone()].map(|own| own.scaled(&branch.into()));
                plain = crossed[0].minus(&plain.times(b)).plus(&layer.times_power(&twice, power));
                rooted = crossed[1].minus(&rooted.times(b));
            }
            limits::check(
                "the number of terms once an equation is used",
                plain.term_count().pow(2) / 20,
                TERMS,
            )?;
            let mut cases = system.with_root([plain, rooted], &radicand, signs);
            cases.retain(|case| {
                case.iter().all(|(own, signs)| !system.known(own).and(*signs).is_empty())
            });
            let holds = |case: &Vec<(Polynomial, Signs)>| {
                case.iter().all(|(own, signs)| system.evident(own).is_within(*signs))
            };
            parts.extend((!cases.iter().any(holds)).then_some(cases));
        }
        let count = parts.iter().map(Vec::len).fold(1, usize::saturating_mul);
        limits::check("the number of cases for the signs of square roots", count, CASES)?;
        let bare = System::new(known.ranges);
        let cases = parts.iter().multi_cartesian_product().map(|case| {
            case.into_iter()
                .flatten()
                .fold(bare.clone(), |system, (own, signs)| system.with(own, *signs))
        });
        let Some(Sample { mut at, is_exact }) = self.any_of(cases)? else { return Ok(None) };
        let [twice, b, radicand] =
            [&twice, b, &radicand].map(|own| own.widened(at.len()).value_at(&at).remove(0));
        let (root, is_rational) = square_root(&radicand);
        at[variable] = root.scaled(branch, 1).minus(&b).over(&twice).unwrap_or(root);
        Ok(Some(Sample { at, is_exact: is_exact && is_rational }))
    }

    /// An equation such as a + b + c = 3 only fixes the scale. Multiplying by its powers makes the
    /// other polynomials forms, and keeps their symmetry.
    fn by_homogenising(&mut self, system: &System) -> Option<Answer> {
        let equations = system.conditions.iter().filter(|own| own.is_equation());
        let equation = &equations.exactly_one().ok()?.polynomial;
        let constant = equation.constant_term().remove(0);
        let one = equation.minus(&Polynomial::scalar(&constant)).scaled(&-constant.inverse().ok()?);
        let (step, used) = (one.degree(), system.used());
        let rest = system.keeping(|own| !own.is_equation());
        let gap = |own: &Polynomial, m: &[u32]| own.degree() - m.iter().sum::<u32>() as usize;
        let fits = |own: &Polynomial| own.monomials().all(|m| gap(own, m) % step == 0);
        if !one.is_form_in(&used)
            || one.used() != used
            || !used.iter().all(|&k| system.ranges[k].is_cone())
            || !rest.stated().all(|(own, _)| fits(own))
        {
            return None;
        }
        let form = |own: &Polynomial| {
            let part = |k: usize| {
                own.renamed(own.variables(), |m| (gap(own, m) == k * step).then(|| m.to_vec()))
            };
            (0..=own.degree() / step)
                .rfold(Polynomial::zero(0, 1), |sum, k| sum.times(&one).plus(&part(k)))
        };
        let mut scaled = || {
            let Some(Sample { mut at, is_exact }) =
                self.solve(&rest.mapped(form).with(&one, Signs::POSITIVE))?
            else {
                return Ok(None);
            };
            let positive = Range::closed([Some(Number::zero()), None]);
            let power = Polynomial::variable(1, 0).raised(step).scaled(&one.value_at(&at)[0]);
            let scale = System::new(vec![positive])
                .with(&power.minus(&Polynomial::scalar(&Number::one())), Signs::ZERO);
            let scale = self
                .by_cells(&scale)?
                .unwrap_or(Sample { at: vec![Number::one()], is_exact: false });
            used.iter().for_each(|&k| at[k] = at[k].times(&scale.at[0]));
            Ok(Some(Sample { at, is_exact: is_exact && scale.is_exact }))
        };
        let answer = scaled();
        Some(self.crediting(Method::Equations, answer))
    }
}
