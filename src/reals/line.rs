//! The real roots of polynomials on the line above a point, by Descartes' rule of signs.

use std::rc::Rc;

use itertools::Itertools;

use super::{Coordinate, Point, Range};
use crate::cancel::checkpoint;
use crate::number::{Integer, Number};
use crate::poly::Polynomial;

/// Halvings after which two roots whose intervals still meet are suspected of being one.
const SUSPICION: usize = 24;

/// A power of two beyond the magnitudes of the roots of a polynomial in one variable (Fujiwara's bound).
fn root_bound(polynomial: &Polynomial) -> Number {
    let (degree, lead) = (polynomial.degree(), polynomial.scalar_at(0));
    let bits = |(monomial, value): (&[u32], Vec<Number>)| {
        let ratio = value[0].over(&lead).unwrap_or_else(|_| Number::one());
        (ratio.abs().floor() + Integer::ONE)
            .bits()
            .div_ceil(degree - monomial.iter().sum::<u32>() as usize)
    };
    Integer::ONE.shl(2 + polynomial.terms().skip(1).map(bits).max().unwrap_or(0)).into()
}

impl Point {
    /// The roots in a range's closure of a square-free polynomial that has only the next variable.
    fn plain_roots(&self, polynomial: &Polynomial, range: &Range) -> Vec<Coordinate> {
        let (plain, shared) = (polynomial.in_one_variable(), Rc::new(polynomial.clone()));
        let [low, high] = range.values().map(Option::<&Number>::cloned);
        let bound = || root_bound(&plain);
        let (low, high) = (low.unwrap_or_else(|| -bound()), high.unwrap_or_else(bound));
        if low.compare(&high).is_ge() {
            let is_root = low == high && plain.sign_at(&low).is_eq();
            return is_root.then(|| low.into()).into_iter().collect();
        }
        let stretch = [Polynomial::segment(&low, &high)];
        let coordinate = |root: crate::poly::Root| {
            let [low, high] = [root.low, root.high].map(|t| stretch[0].value_at(&[t]).remove(0));
            if low == high { low.into() } else { self.root(shared.clone(), [low, high]) }
        };
        plain.composed(&stretch).simple_roots().into_iter().map(coordinate).collect()
    }

    /// The sign changes of the coefficients, which are at least the number of positive roots.
    fn variations(&self, polynomial: &Polynomial) -> usize {
        let layers = polynomial.layers(self.0.len());
        let signs = layers.iter().map(|own| self.sign(own)).filter(|sign| sign.is_ne());
        signs.dedup().count().saturating_sub(1)
    }

    /// All real roots of a [trimmed](Self::trimmed) polynomial, each with its multiplicity.
    fn counted_roots(&self, polynomial: &Polynomial) -> Vec<(Coordinate, usize)> {
        let next = self.0.len();
        if polynomial.degree_in(next) == 0 {
            return Vec::new();
        }
        // The multiple roots are found first, since no halving would leave them one sign change.
        let repeated = self.gcd(polynomial, &polynomial.derivative(next));
        let mut roots = self.counted_roots(&repeated);
        roots.iter_mut().for_each(|(_, multiplicity)| *multiplicity += 1);
        let (multiple, shared) = (roots.clone(), Rc::new(polynomial.clone()));
        let (t, one) = (Polynomial::variable(next + 1, next), Polynomial::scalar(&Number::one()));
        let count = |start: &Number, end: &Number, below: Polynomial| {
            let above = t.scaled(end).plus(&Polynomial::scalar(start));
            self.variations(&polynomial.with_quotient(next, &[above, below]))
        };
        let is_root = |value: &Number| self.sign_above(polynomial, value).is_eq();
        let is_beyond = |end: &Number| !is_root(end) && count(end, end, one.clone()) == 0;
        let mut bound = Number::from(2);
        while !is_beyond(&bound) || !is_beyond(&-&bound) {
            bound = bound.times(&bound);
        }
        let mut pending = vec![[-&bound, bound]];
        while let Some([low, high]) = pending.pop() {
            checkpoint();
            let is_inside =
                |own| self.compare(own, &low).is_gt() && self.compare(own, &high).is_lt();
            let known: usize =
                multiple.iter().filter(|(own, _)| is_inside(own)).map(|own| own.1).sum();
            match count(&low, &high, t.plus(&one)) {
                all if all == known => {}
                1 => roots.push((self.root(shared.clone(), [low, high]), 1)),
                _ => {
                    let shares = (2..).map(|q| low.plus(&high.minus(&low).scaled(1, q)));
                    let middle =
                        shares.into_iter().find(|own| !is_root(own)).unwrap_or_else(Number::zero);
                    pending.extend([[low, middle.clone()], [middle, high]]);
                }
            }
        }
        roots
    }

    /// Lazard's evaluation: where a polynomial vanishes on the whole line, the first derivative that does not.
    fn lazard(&self, polynomial: &Polynomial) -> Polynomial {
        let trimmed = self.trimmed(polynomial);
        if !trimmed.is_zero() || polynomial.is_zero() {
            return trimmed;
        }
        let mut own = polynomial.clone();
        for k in 0..self.0.len() {
            while own.parted(|variable| variable > k).values().all(|part| self.sign(part).is_eq()) {
                own = own.derivative(k);
            }
        }
        self.trimmed(&own)
    }

    /// The different roots of a polynomial above this point, strictly inside a range.
    pub(crate) fn roots(&self, polynomial: &Polynomial, range: &Range) -> Vec<Coordinate> {
        let own = self.lazard(polynomial);
        let mut roots = match &own.used()[..] {
            [only] if *only == self.0.len() => self.plain_roots(&own.square_free(), range),
            _ => self.counted_roots(&own).into_iter().map(|(root, _)| root).collect(),
        };
        roots.retain(|root| {
            range.ends().all(|(side, end)| {
                end.signs(side).without_zero().has(self.compare(root, &end.value))
            })
        });
        roots
    }
}

/// A range on the line above a point, cut at the roots of some polynomials.
pub(crate) struct Stack {
    /// In order, with intervals that meet neither each other nor the range's ends.
    pub roots: Vec<Coordinate>,
    /// A short fraction before each root, and one after the last.
    pub samples: Vec<Number>,
}

impl Stack {
    pub(crate) fn new(point: &Point, polynomials: &[Polynomial], range: &Range) -> Self {
        Self::of_roots(
            point,
            polynomials.iter().flat_map(|own| point.roots(own, range)).collect(),
            range,
        )
    }

    /// The roots lie strictly inside the range, and may be repeated.
    pub(crate) fn of_roots(point: &Point, found: Vec<Coordinate>, range: &Range) -> Self {
        let mut roots: Vec<Coordinate> = Vec::new();
        for root in found {
            while root.ends().iter().any(|end| range.values().contains(&Some(end))) {
                point.halve(&root);
            }
            if roots.iter().all(|other| are_parted(point, [&root, other])) {
                roots.push(root);
            }
        }
        roots.sort_by(|a, b| a.ends()[0].compare(&b.ends()[0]));
        let [low, high] = range.values().map(Option::<&Number>::cloned);
        let ends = [low]
            .into_iter()
            .chain(roots.iter().flat_map(Coordinate::ends).map(Some))
            .chain([high]);
        let samples = ends.tuples().map(|(low, high)| Range::closed([low, high]).inner()).collect();
        Self { roots, samples }
    }
}

/// Halves two roots' intervals until they do not meet. False if the roots are one.
fn are_parted(point: &Point, [a, b]: [&Coordinate; 2]) -> bool {
    for halvings in 0.. {
        let ([low, high], [other_low, other_high]) = (a.ends(), b.ends());
        if high.compare(&other_low).is_lt() || other_high.compare(&low).is_lt() {
            return true;
        }
        let is_same = match (a.exact(), b.exact()) {
            (Some(value), _) => point.compare(b, &value).is_eq(),
            (_, Some(value)) => point.compare(a, &value).is_eq(),
            _ => {
                halvings == SUSPICION
                    && point.compare(a, &other_low).is_gt()
                    && point.compare(a, &other_high).is_lt()
                    && point.with(a.clone()).sign(&b.polynomial).is_eq()
            }
        };
        if is_same {
            break;
        }
        [a, b].into_iter().for_each(|own| point.halve(own));
    }
    false
}
