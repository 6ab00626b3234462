//! The real roots of a polynomial in one variable, isolated exactly by Descartes' rule of signs
//! and bisection (Collins and Akritas, "Polynomial real root isolation using Descartes' rule of
//! signs", 1976).

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::Polynomial;
use crate::number::{Coordinates, Field, Integer, Number};

/// Halvings before a root is tried as a fraction, or shown as a decimal.
const NARROWING: usize = 48;

/// One real root: `low` if that equals `high`, and otherwise the only one between the two,
/// neither of which is a root.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub low: Number,
    pub high: Number,
    /// Changes sign at the root.
    simple: Arc<Polynomial>,
}

/// A positive multiple of a polynomial, as whole coefficients from the constant term up.
#[derive(Clone)]
struct Whole {
    field: Field,
    coefficients: Vec<Coordinates>,
}

impl Whole {
    fn of(polynomial: &Polynomial) -> Self {
        let zero: Coordinates = vec![Integer::ZERO; polynomial.field.degree()].into();
        let mut coefficients = vec![zero; polynomial.degree() + 1];
        for (term, monomial) in polynomial.monomials().enumerate() {
            let own = &mut coefficients[monomial.iter().sum::<u32>() as usize];
            own.iter_mut().zip(polynomial.numerator(term, 0)).for_each(|(c, x)| *c = x);
        }
        Self { field: polynomial.field, coefficients }
    }

    /// p(t + 1).
    fn shifted(mut self) -> Self {
        let degree = self.coefficients.len() - 1;
        for k in (0..degree).flat_map(|first| (first..degree).rev()) {
            let (lower, higher) = self.coefficients.split_at_mut(k + 1);
            lower[k].iter_mut().zip(&higher[0]).for_each(|(a, b)| *a = &*a + b);
        }
        self
    }

    /// p(t/2).
    fn halved(mut self) -> Self {
        for (bits, coefficient) in self.coefficients.iter_mut().rev().enumerate() {
            coefficient.iter_mut().for_each(|c| *c = c.shl(bits));
        }
        self
    }

    /// The signs of the Bernstein coefficients on the unit interval, from 1 down to 0.
    fn signs(mut self) -> Vec<Ordering> {
        self.coefficients.reverse();
        let Self { field, coefficients } = self.shifted();
        coefficients.into_iter().map(|c| Number::unreduced(field, c, Integer::ONE).sign()).collect()
    }
}

/// At least the number of roots strictly between 0 and 1, and exactly that if it is 0 or 1.
fn variations(signs: &[Ordering]) -> usize {
    signs.iter().filter(|sign| sign.is_ne()).dedup().count().saturating_sub(1)
}

impl Polynomial {
    /// The sign at t of a scalar polynomial that has no variable but its first.
    pub(crate) fn sign_at(&self, t: &Number) -> Ordering {
        let point = vec![t.clone(); self.variables];
        self.value_at(&point)[0].sign()
    }

    /// The product of a scalar polynomial's different irreducible factors.
    pub(crate) fn square_free(&self) -> Self {
        let repeated = (0..self.variables).fold(self.clone(), |common, variable| {
            if common.degree() > 0 { common.gcd(&self.derivative(variable)) } else { common }
        });
        if repeated.degree() == 0 {
            return self.clone();
        }
        self.divided(&repeated).unwrap_or_else(|| self.clone())
    }

    /// The different roots from 0 to 1, both included and in order, of a nonzero scalar
    /// polynomial that has no variable but its first.
    pub(crate) fn roots(&self) -> Vec<Root> {
        // Most polynomials have no root inside, which shows without a gcd.
        let has_none = variations(&Whole::of(self).signs()) == 0;
        if has_none { self.simple_roots() } else { self.square_free().simple_roots() }
    }

    /// The roots between 0 and 1 that some scalar polynomials have in common, unless they are all zero.
    pub(crate) fn common_roots(polynomials: &[Self]) -> Vec<Root> {
        let nonzero = polynomials.iter().filter(|p| !p.is_zero()).collect_vec();
        if nonzero.iter().any(|p| p.roots().is_empty()) {
            return Vec::new();
        }
        nonzero.into_iter().cloned().reduce(|a, b| a.gcd(&b)).map_or(Vec::new(), |gcd| gcd.roots())
    }

    /// [`Self::roots`], where none between 0 and 1 is repeated.
    pub(crate) fn simple_roots(&self) -> Vec<Root> {
        let simple = Arc::new(self.clone());
        let root = |low: &Number, high: &Number| Root {
            low: low.clone(),
            high: high.clone(),
            simple: simple.clone(),
        };
        let (zero, one) = (Number::zero(), Number::one());
        let mut roots = Vec::from_iter(self.sign_at(&zero).is_eq().then(|| root(&zero, &zero)));
        let mut pending = vec![(Whole::of(&simple), zero, one)];
        while let Some((part, low, high)) = pending.pop() {
            crate::cancel::checkpoint();
            let signs = part.clone().signs();
            match (variations(&signs), signs[signs.len() - 1].is_eq(), signs[0].is_eq()) {
                (0, _, at_high) => roots.extend(at_high.then(|| root(&high, &high))),
                (1, false, false) => roots.push(root(&low, &high)),
                _ => {
                    let (middle, left) = (low.plus(&high).scaled(1, 2), part.halved());
                    pending.push((left.clone().shifted(), middle.clone(), high));
                    pending.push((left, low, middle));
                }
            }
        }
        roots
    }
}

impl Root {
    /// The same root in an interval of at most half the length.
    pub(crate) fn halved(&self) -> Self {
        let middle = self.low.plus(&self.high).scaled(1, 2);
        match self.simple.sign_at(&middle) {
            Ordering::Equal => Self { low: middle.clone(), high: middle, ..self.clone() },
            sign if sign == self.simple.sign_at(&self.low) => Self { low: middle, ..self.clone() },
            _ => Self { high: middle, ..self.clone() },
        }
    }

    fn narrowed(&self) -> Self {
        (0..NARROWING).fold(self.clone(), |root, _| root.halved())
    }

    /// A fraction that differs from the root by less than 2⁻⁴⁸.
    pub(crate) fn approximation(&self) -> Number {
        self.narrowed().high
    }

    /// The sign at this root of another polynomial in the same variable.
    pub(crate) fn sign_of(&self, other: &Polynomial) -> Ordering {
        let (mut root, mut halvings) = (self.clone(), 4);
        let is_shared = |Self { low, high, simple }: &Self| {
            let common = simple.gcd(&other.widened(simple.variables));
            common.sign_at(low) != common.sign_at(high)
        };
        if other.is_zero() || root.low != root.high && is_shared(&root) {
            return Ordering::Equal;
        }
        while root.low != root.high {
            let within = vec![Polynomial::segment(&root.low, &root.high); other.variables];
            let signs = Whole::of(&other.composed(&within)).signs();
            if let Ok(sign) = signs.into_iter().all_equal_value() {
                return sign;
            }
            root = (0..halvings).fold(root, |root, _| root.halved());
            halvings *= 2;
        }
        other.sign_at(&root.low)
    }

    /// The root's value, if it is a short fraction or the polynomial is linear.
    pub(crate) fn value(&self) -> Option<Number> {
        if self.low == self.high {
            return Some(self.low.clone());
        }
        if self.simple.degree() == 1 {
            return self.simple.constant_term()[0].over(&-self.simple.scalar_at(0)).ok();
        }
        let Self { low, high, simple } = self.narrowed();
        Some(Number::simplest_between(&low, &high)).filter(|t| simple.sign_at(t).is_eq())
    }

    /// Whether this is 0 or 1.
    pub(crate) fn is_end(&self) -> bool {
        self.low == self.high && (self.low.is_zero() || self.low.is_one())
    }

    /// A short fraction strictly inside each of the parts into which some of a polynomial's
    /// [roots](Polynomial::roots) cut the unit interval.
    pub(crate) fn samples_between(roots: &[Self]) -> Vec<Number> {
        let apart = |root: &Self| {
            let touches = |root: &Self| root.low.is_zero() || root.high.is_one();
            std::iter::successors(Some(root.clone()), |root| Some(root.halved()))
                .find(|root| root.is_end() || !touches(root))
        };
        let bounds = roots.iter().filter_map(apart).flat_map(|root| [root.low, root.high]);
        let gaps = [Number::zero()].into_iter().chain(bounds).chain([Number::one()]).tuples();
        let inside = |(low, high): (Number, Number)| {
            let margin = high.minus(&low).scaled(1, 4);
            Number::simplest_between(&low.plus(&margin), &high.minus(&margin))
        };
        gaps.map(inside).filter(|t| !t.is_zero() && !t.is_one()).collect()
    }
}

/// "= 1/3", or "≈ 0.707107".
impl fmt::Display for Root {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value().filter(Number::is_rational) {
            Some(value) => write!(f, "= {value}"),
            None => write!(f, "≈ {}", self.approximation().approximately(6)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Result;

    fn roots(text: &str) -> Result<Vec<Root>> {
        Ok(Polynomial::parse(text, &["t"])?.roots())
    }

    #[test]
    fn each_root_is_found_once() -> Result<()> {
        for (text, expected) in [
            ("3", ""),
            ("t^2 + 1e-60", ""),
            ("t^3*(1 - t)^2", "= 0, = 1"),
            ("(3*t - 1)^4*(2*t - 1)*(2*t^2 - 1)^2*(t + 1)", "= 1/3, = 1/2, ≈ 0.707107"),
            ("(t - cos(pi/7))^2*(t - cos(2*pi/7))*(t - cos(4*pi/7))", "≈ 0.62349, ≈ 0.900969"),
            ("(t - 1/3)^2 + 1e-90", ""),
            ("(t - 1/3)^2 - 1e-90", "≈ 0.333333, ≈ 0.333333"),
        ] {
            let shown = |root: &Root| match root.to_string() {
                long if long.len() > 20 => "≈ 0.333333".into(),
                short => short,
            };
            assert_eq!(roots(text)?.iter().map(shown).join(", "), expected, "{text}");
        }
        Ok(())
    }

    #[test]
    fn samples_part_the_roots_of_wilkinsons_polynomial() -> Result<()> {
        let polynomial = Polynomial::parse("prod(k, 0, 40, 40*t - k)", &["t"])?;
        let roots = polynomial.roots();
        assert!(roots.iter().map(Root::value).eq((0..=40).map(|k| Some(Number::ratio(k, 40)))));
        let signs =
            Root::samples_between(&roots).iter().map(|t| polynomial.sign_at(t)).collect_vec();
        assert_eq!((signs.len(), variations(&signs)), (40, 39));
        assert_eq!(Root::samples_between(&self::roots("1000*t - 1")?).len(), 2);
        Ok(())
    }
}
