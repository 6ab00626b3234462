//! Gröbner bases in the graded reverse lexicographic order, by Buchberger's algorithm with his two
//! criteria (Cox, Little and O'Shea, "Ideals, Varieties, and Algorithms", chapter 2).

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::cancel::checkpoint;
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Result, limits};

/// The work that a basis may take, in products of machine words.
const WORK: usize = 3_000_000_000;

/// The degree, and then the negated exponents from the last one on. So the order is that of lists.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial(Vec<i64>);

impl Monomial {
    fn new(exponents: impl DoubleEndedIterator<Item = u32>) -> Self {
        let negated = exponents.rev().map(|e| -i64::from(e)).collect_vec();
        Self([vec![-negated.iter().sum::<i64>()], negated].concat())
    }

    fn exponents(&self) -> Vec<u32> {
        self.0[1..].iter().rev().map(|e| -e as u32).collect()
    }

    fn divides(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).skip(1).all(|(own, theirs)| own >= theirs)
    }

    fn lcm(&self, other: &Self) -> Self {
        Self::new(self.exponents().into_iter().zip(other.exponents()).map(|(a, b)| a.max(b)))
    }

    /// This monomial times `above` over `below`.
    fn scaled(&self, above: &Self, below: &Self) -> Self {
        Self(itertools::izip!(&self.0, &above.0, &below.0).map(|(own, a, b)| own + a - b).collect())
    }
}

type Terms = BTreeMap<Monomial, Number>;

fn terms(polynomial: &Polynomial) -> Terms {
    polynomial
        .terms()
        .map(|(exponents, mut x)| (Monomial::new(exponents.iter().copied()), x.remove(0)))
        .collect()
}

/// Stands for `head` + `tail`.
#[derive(Clone)]
struct Generator {
    head: Monomial,
    tail: Terms,
}

impl Generator {
    /// Subtracts the multiple of the tail that goes with `factor` times `monomial`. Returns the work.
    fn subtract(&self, from: &mut Terms, monomial: &Monomial, factor: &Number) -> usize {
        let mut work = 0;
        for (own, x) in &self.tail {
            let place = own.scaled(monomial, &self.head);
            let sum = from.remove(&place).unwrap_or_else(Number::zero).minus(&x.times(factor));
            work += (sum.field().degree() * (8 + sum.bits() / 64)).pow(2);
            from.extend((!sum.is_zero()).then_some((place, sum)));
        }
        work
    }
}

/// The remainder by some generators.
fn remainder(mut rest: Terms, generators: &[Generator], work: &mut usize) -> Result<Terms> {
    let mut kept = Terms::new();
    while let Some((monomial, x)) = rest.pop_last() {
        checkpoint();
        match generators
            .iter()
            .filter(|own| own.head.divides(&monomial))
            .min_by_key(|own| own.tail.len())
        {
            Some(generator) => *work += generator.subtract(&mut rest, &monomial, &x),
            None => drop(kept.insert(monomial, x)),
        }
        limits::check("the work of an elimination", *work, WORK)?;
    }
    Ok(kept)
}

/// An ideal of polynomials, by its reduced basis.
pub(super) struct Ideal {
    pub variables: usize,
    generators: Vec<Generator>,
}

impl Ideal {
    /// The polynomials have these variables, and one field.
    pub(super) fn new(variables: usize, polynomials: &[Polynomial]) -> Result<Self> {
        let mut given = polynomials.iter().map(|own| terms(&own.widened(variables))).collect_vec();
        given.sort_by(|a, b| b.keys().next_back().cmp(&a.keys().next_back()));
        let (mut all, mut work) = (Vec::<Generator>::new(), 0);
        let mut pairs = BTreeSet::<(Monomial, usize, usize)>::new();
        loop {
            let is_due = |own: &mut Terms| {
                pairs.first().is_none_or(|(lcm, ..)| own.keys().next_back() <= Some(lcm))
            };
            let next = if let Some(next) = given.pop_if(is_due) {
                next
            } else if let Some((lcm, i, j)) = pairs.pop_first() {
                let is_done = |a: usize, b: usize| {
                    !pairs.contains(&(all[a].head.lcm(&all[b].head), a.min(b), a.max(b)))
                };
                let is_chained = |k: usize| {
                    k != i && k != j && all[k].head.divides(&lcm) && is_done(i, k) && is_done(j, k)
                };
                if lcm.0[0] == all[i].head.0[0] + all[j].head.0[0] || (0..all.len()).any(is_chained)
                {
                    continue;
                }
                let mut difference = Terms::new();
                all[i].subtract(&mut difference, &lcm, &Number::one());
                all[j].subtract(&mut difference, &lcm, &-Number::one());
                difference
            } else {
                break;
            };
            let mut tail = remainder(next, &all, &mut work)?;
            let Some((head, leading)) = tail.pop_last() else { continue };
            let inverse = leading.inverse()?;
            tail.values_mut().for_each(|x| *x = x.times(&inverse));
            pairs
                .extend(all.iter().enumerate().map(|(k, own)| (own.head.lcm(&head), k, all.len())));
            all.push(Generator { head, tail });
        }
        let is_needed = |own: &&Generator| {
            !all.iter().any(|other| other.head != own.head && other.head.divides(&own.head))
        };
        let needed = all
            .iter()
            .filter(is_needed)
            .cloned()
            .sorted_by(|a, b| a.head.cmp(&b.head))
            .collect_vec();
        let reduced = |own: &Generator| {
            Ok(Generator {
                head: own.head.clone(),
                tail: remainder(own.tail.clone(), &needed, &mut work)?,
            })
        };
        Ok(Self { variables, generators: needed.iter().map(reduced).collect::<Result<_>>()? })
    }

    fn polynomial(&self, terms: impl IntoIterator<Item = (Monomial, Number)>) -> Polynomial {
        Polynomial::from_terms(
            self.variables,
            1,
            terms.into_iter().map(|(monomial, x)| (monomial.exponents(), vec![x])),
        )
    }

    /// It is 1 alone if there is no complex zero.
    pub(super) fn basis(&self) -> Vec<Polynomial> {
        let whole = |own: &Generator| {
            self.polynomial(own.tail.clone().into_iter().chain([(own.head.clone(), Number::one())]))
        };
        self.generators.iter().map(whole).collect()
    }

    /// This ideal with some more polynomials.
    pub(super) fn with(&self, more: impl IntoIterator<Item = Polynomial>) -> Result<Self> {
        Self::new(self.variables, &self.basis().into_iter().chain(more).collect_vec())
    }

    pub(super) fn normal_form(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        Ok(self.polynomial(remainder(
            terms(&polynomial.widened(self.variables)),
            &self.generators,
            &mut 0,
        )?))
    }

    /// The number of complex zeros with their multiplicities, if that is finite.
    pub(super) fn zero_count(&self) -> Result<Option<usize>> {
        let heads = self.generators.iter().map(|own| own.head.exponents()).collect_vec();
        let is_bounded = |k: usize| heads.iter().any(|head| head.iter().sum::<u32>() == head[k]);
        if !(0..self.variables).all(is_bounded) {
            return Ok(None);
        }
        let (mut standard, mut pending) = (BTreeSet::new(), vec![vec![0; self.variables]]);
        while let Some(monomial) = pending.pop() {
            let is_reducible =
                heads.iter().any(|head| head.iter().zip(&monomial).all(|(a, b)| a <= b));
            if !is_reducible && standard.insert(monomial.clone()) {
                limits::check(
                    "the number of complex solutions",
                    standard.len(),
                    limits::SOLUTIONS,
                )?;
                let raised = |k: usize| {
                    (0..self.variables).map(|j| monomial[j] + u32::from(j == k)).collect()
                };
                pending.extend((0..self.variables).map(raised));
            }
        }
        Ok(Some(standard.len()))
    }

    /// The normal forms of a polynomial's powers from 0 to `last`.
    pub(super) fn powers(&self, base: &Polynomial, last: usize) -> Result<Vec<Polynomial>> {
        let mut all = vec![self.normal_form(&Polynomial::scalar(&Number::one()))?];
        for k in 0..last {
            all.push(self.normal_form(&all[k].times(base))?);
        }
        Ok(all)
    }
}
