//! Points with real algebraic coordinates, and the exact signs of polynomials there.
//!
//! Each coordinate is a root of a polynomial in it and in the earlier ones. Intervals show every
//! sign but zero, and a greatest common divisor shows that.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use itertools::Itertools;

use super::{Bits, Bounds};
use crate::cancel::checkpoint;
use crate::number::{Integer, Number};
use crate::poly::Polynomial;

/// The bits to which a value is enclosed before it is suspected of being zero.
const SUSPICION: usize = 64;
/// The bits to which a root is enclosed before it is tried as a fraction, or is shown.
const APPROXIMATION: usize = 128;

/// A number if the two ends are equal. Otherwise a simple root of a polynomial, which has no other
/// from one end to the other, and whose leading coefficient is not zero.
#[derive(Clone)]
pub(crate) struct Coordinate {
    pub(crate) polynomial: Rc<Polynomial>,
    ends: Rc<RefCell<[Number; 2]>>,
    /// The polynomial's sign at the lower end.
    below: Ordering,
}

/// The values of the first variables.
#[derive(Clone, Default)]
pub(crate) struct Point(pub Vec<Coordinate>);

impl From<Number> for Coordinate {
    fn from(value: Number) -> Self {
        let ends = Rc::new(RefCell::new([value.clone(), value]));
        Self { polynomial: Polynomial::zero(0, 1).into(), ends, below: Ordering::Equal }
    }
}

impl Coordinate {
    pub(crate) fn ends(&self) -> [Number; 2] {
        self.ends.borrow().clone()
    }

    pub(crate) fn exact(&self) -> Option<Number> {
        let [low, high] = &*self.ends.borrow();
        (low == high).then(|| low.clone())
    }
}

impl Point {
    pub(crate) fn with(&self, next: Coordinate) -> Self {
        Self(self.0.iter().cloned().chain([next]).collect())
    }

    fn first(&self, count: usize) -> Self {
        Self(self.0[..count].to_vec())
    }

    /// The next coordinate, from a polynomial that has one simple root between two numbers.
    pub(super) fn root(&self, polynomial: Rc<Polynomial>, ends: [Number; 2]) -> Coordinate {
        let below = self.sign_above(&polynomial, &ends[0]);
        Coordinate { polynomial, ends: Rc::new(ends.into()), below }
    }

    /// The sign of a polynomial where the next coordinate is a number.
    pub(super) fn sign_above(&self, polynomial: &Polynomial, next: &Number) -> Ordering {
        self.sign(&polynomial.with_value(self.0.len(), next))
    }

    /// How the next coordinate compares with a number, which then is one of its ends if it lay between them.
    pub(crate) fn compare(&self, next: &Coordinate, value: &Number) -> Ordering {
        let [low, high] = next.ends();
        if low == high {
            return low.compare(value);
        } else if low.compare(value).is_ge() {
            return Ordering::Greater;
        } else if high.compare(value).is_le() {
            return Ordering::Less;
        }
        let (ends, order) = match self.sign_above(&next.polynomial, value) {
            Ordering::Equal => ([value.clone(), value.clone()], Ordering::Equal),
            sign if sign == next.below => ([value.clone(), high], Ordering::Greater),
            _ => ([low, value.clone()], Ordering::Less),
        };
        next.ends.replace(ends);
        order
    }

    pub(super) fn halve(&self, next: &Coordinate) {
        checkpoint();
        let [low, high] = next.ends();
        self.compare(next, &low.plus(&high).scaled(1, 2));
    }

    /// The ends of the next coordinate, once they agree to so many bits after the point.
    pub(crate) fn narrowed(&self, next: &Coordinate, bits: usize) -> [Number; 2] {
        let width = Number::ratio(1, Integer::ONE.shl(bits));
        loop {
            let [low, high] = next.ends();
            if high.minus(&low).compare(&width).is_le() {
                return [low, high];
            }
            self.halve(next);
        }
    }

    /// The same next coordinate: as a number if it is found to be one, or else with a polynomial
    /// of lower degree if there is one over the rationals.
    pub(crate) fn settled(&self, next: &Coordinate) -> Coordinate {
        let (own, variable) = (&next.polynomial, self.0.len());
        let only_root = |linear: &Polynomial| {
            let is_linear = linear.used() == [variable] && linear.degree() == 1;
            is_linear.then(|| linear.constant_term()[0].over(&-linear.scalar_at(0)).ok())?
        };
        if let Some(value) = next.exact().or_else(|| only_root(own)) {
            return value.into();
        }
        let [low, high] = self.narrowed(next, APPROXIMATION);
        self.compare(next, &Number::simplest_between(&low, &high));
        if next.exact().is_some() || own.used() != [variable] {
            return next.clone();
        }
        let changes = |factor: &Polynomial| factor.sign_at(&low) != factor.sign_at(&high);
        let factor =
            own.rational_factors().into_iter().find(changes).unwrap_or_else(|| (**own).clone());
        only_root(&factor).map_or_else(|| self.root(factor.into(), [low, high]), Coordinate::from)
    }

    /// The coordinates, or fractions very near them; and whether they are exact.
    pub(super) fn approximation(&self) -> (Vec<Number>, bool) {
        let low =
            |(k, own): (usize, &Coordinate)| self.first(k).narrowed(own, APPROXIMATION)[0].clone();
        (
            self.0.iter().enumerate().map(low).collect(),
            self.0.iter().all(|own| own.exact().is_some()),
        )
    }

    /// A polynomial with the same values above this point, and with lower degrees if that is easy.
    pub(super) fn reduced(&self, polynomial: &Polynomial) -> Polynomial {
        let step = |own: Polynomial, (k, coordinate): (usize, &Coordinate)| {
            let modulus = &coordinate.polynomial;
            match coordinate.exact() {
                Some(value) => own.with_value(k, &value),
                None if modulus.leading_in(k).degree() == 0 => own.remainder_in(k, modulus),
                None => own,
            }
        };
        self.0.iter().enumerate().rfold(polynomial.clone(), step)
    }

    fn enclosure(&self, polynomial: &Polynomial, bits: usize) -> Bounds {
        let precision = Bits(2 * bits);
        let powers = |(k, degree): (usize, usize)| {
            let mut powers = vec![precision.one()];
            if degree > 0 {
                let base = precision.between(self.first(k).narrowed(&self.0[k], bits).each_ref());
                (0..degree).for_each(|j| powers.push(precision.times(&powers[j], &base)));
            }
            powers
        };
        let powers = polynomial.degrees().into_iter().enumerate().map(powers).collect_vec();
        polynomial.terms().fold(Bounds::ZERO, |sum, (monomial, value)| {
            let factors = monomial.iter().zip(&powers).filter(|(e, _)| **e > 0);
            let times = |product, (&e, own): (&u32, &Vec<Bounds>)| {
                precision.times(&product, &own[e as usize])
            };
            sum.plus(&factors.fold(precision.number(&value[0]), times))
        })
    }

    /// The sign of a polynomial that has no variables beyond this point's.
    pub(crate) fn sign(&self, polynomial: &Polynomial) -> Ordering {
        let polynomial = self.reduced(polynomial);
        if polynomial.degree() == 0 {
            return polynomial.constant_term()[0].sign();
        }
        let (polynomial, mut bits) = (polynomial.whole_multiple(), SUSPICION / 4);
        loop {
            if let Some(sign) = self.enclosure(&polynomial, bits).sign() {
                return sign;
            }
            if bits == SUSPICION && self.is_zero(&polynomial) {
                return Ordering::Equal;
            }
            bits *= 2;
        }
    }

    fn is_zero(&self, polynomial: &Polynomial) -> bool {
        // A coordinate may have turned out to be a number since this was last reduced.
        let polynomial = self.reduced(polynomial);
        let Some(&last) = polynomial.used().last() else { return polynomial.is_zero() };
        let (below, root) = (self.first(last), &self.0[last]);
        let polynomial = below.trimmed(&polynomial);
        if polynomial.degree_in(last) == 0 {
            return polynomial.is_zero();
        }
        let common = below.gcd(&root.polynomial, &polynomial);
        let [low, high] = root.ends().map(|end| below.sign_above(&common, &end));
        low != high
    }

    /// A polynomial in the next variable, without the leading terms that vanish at this point.
    pub(super) fn trimmed(&self, polynomial: &Polynomial) -> Polynomial {
        let (mut rest, next) = (self.reduced(polynomial), self.0.len());
        while !rest.is_zero() && self.sign(&rest.leading_in(next)).is_eq() {
            let degree = rest.degree_in(next) as u32;
            let is_lower = |m: &[u32]| m.get(next).is_some_and(|&e| e < degree);
            rest = rest.renamed(rest.variables(), |m| is_lower(m).then(|| m.to_vec()));
        }
        rest
    }

    /// A greatest common divisor above this point of two [trimmed](Self::trimmed) polynomials: the
    /// first subresultant that keeps its degree.
    pub(super) fn gcd(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        let next = self.0.len();
        if [a, b].iter().all(|own| own.used().iter().all(|&k| k == next)) {
            return a.gcd(b);
        }
        let [a, b] = if a.degree_in(next) < b.degree_in(next) { [b, a] } else { [a, b] };
        let keeps_degree = |own: &Polynomial| self.sign(&own.leading_in(next)).is_ne();
        let found = a.subresultants(b, next).into_iter().rfind(keeps_degree);
        self.reduced(found.as_ref().unwrap_or(b))
    }
}
