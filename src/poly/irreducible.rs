//! The irreducible factors of a polynomial in one variable over the rationals: found modulo a prime
//! (Cantor and Zassenhaus, "A new algorithm for factoring polynomials over finite fields", 1981),
//! lifted and recombined (Zassenhaus, "On Hensel factorization, I", 1969).

use itertools::Itertools;

use super::Polynomial;
use crate::number::modular::{Residues, trimmed};
use crate::number::{Field, Integer, Number};
use crate::{Error, Result, limits};

/// Of so many primes, the one with the fewest factors is taken.
const PRIMES: usize = 5;
/// Products of modular factors that may be tried.
const PRODUCTS: usize = 200_000;

/// Coefficients from the constant term up.
type Modular = Vec<u64>;

impl Residues {
    fn product_modulo(&self, a: &[u64], b: &[u64], modulus: &[u64]) -> Modular {
        trimmed(self.divide(&self.product(a, b), modulus).1)
    }

    fn power_modulo(&self, base: &[u64], exponent: u64, modulus: &[u64]) -> Modular {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(vec![1], |power, bit| {
            let square = self.product_modulo(&power, &power, modulus);
            if exponent >> bit & 1 == 1 {
                self.product_modulo(&square, base, modulus)
            } else {
                square
            }
        })
    }

    fn difference(&self, a: &[u64], b: &[u64]) -> Modular {
        let pairs = a.iter().zip_longest(b).map(|pair| pair.or(&0, &0));
        trimmed(pairs.map(|(&a, &b)| self.sub(a, b)).collect())
    }

    /// The inverse of a polynomial that is coprime to the modulus, by Euclid's algorithm.
    fn inverse_modulo(&self, a: &[u64], modulus: &[u64]) -> Modular {
        let (mut last, mut next) = ((modulus.to_vec(), Vec::new()), (a.to_vec(), vec![1]));
        while next.0.len() > 1 {
            let (quotient, remainder) = self.divide(&last.0, &next.0);
            let factor = self.difference(&last.1, &self.product(&quotient, &next.1));
            last = std::mem::replace(&mut next, (trimmed(remainder), factor));
        }
        self.scaled(&next.1, self.inverse(next.0[0]))
    }

    /// The factors of a monic product of different irreducible polynomials of one degree.
    fn equal_degree_factors(&self, product: Modular, degree: usize) -> Vec<Modular> {
        let (mut pending, mut found, mut random) = (vec![product], Vec::new(), self.arbitrary());
        while let Some(part) = pending.pop() {
            if part.len() <= degree + 1 {
                found.push(part);
                continue;
            }
            let trial = trimmed(random.by_ref().take(part.len() - 1).collect());
            let next = |last: &Modular| Some(self.power_modulo(last, self.prime(), &part));
            let conjugates = std::iter::successors(Some(trial), next).take(degree);
            let norm = conjugates.fold(vec![1], |all, one| self.product_modulo(&all, &one, &part));
            let sign = self.power_modulo(&norm, self.prime() / 2, &part);
            match self.gcd(&part, &self.difference(&sign, &[1])) {
                half if (2..part.len()).contains(&half.len()) => {
                    pending.extend([self.divide(&part, &half).0, half])
                }
                _ => pending.push(part),
            }
        }
        found
    }

    /// The monic irreducible factors, unless the prime lowers the degree or repeats a factor.
    fn factors(&self, whole: &[Integer]) -> Option<Vec<Modular>> {
        let image = whole.iter().map(|x| self.of_integer(x)).collect_vec();
        let leading = image.last().filter(|&&x| x != 0)?;
        let mut rest = self.scaled(&image, self.inverse(*leading));
        let slope = (1..).zip(&rest[1..]).map(|(k, &x)| self.mul(k, x)).collect_vec();
        (self.gcd(&rest, &slope).len() == 1).then_some(())?;
        let (mut found, mut frobenius, mut degree) = (Vec::new(), vec![0, 1], 0);
        while rest.len() > 2 * (degree + 1) {
            degree += 1;
            frobenius = self.power_modulo(&frobenius, self.prime(), &rest);
            let product = self.gcd(&rest, &self.difference(&frobenius, &[0, 1]));
            if product.len() > 1 {
                rest = self.divide(&rest, &product).0;
                found.extend(self.equal_degree_factors(product, degree));
            }
        }
        found.extend((rest.len() > 1).then_some(rest));
        Some(found)
    }
}

/// The product of a number and some polynomials, with the coefficients of least size for a modulus.
fn product<'a>(
    first: &Integer,
    factors: impl IntoIterator<Item = &'a Vec<Integer>>,
    modulus: &Integer,
) -> Vec<Integer> {
    let least = |x: Integer| {
        let x = (&x.remainder(modulus) + modulus).remainder(modulus);
        if x.shl(1) > *modulus { &x - modulus } else { x }
    };
    factors.into_iter().fold(vec![first.clone()], |all, factor| {
        let mut sums = vec![Integer::ZERO; all.len() + factor.len() - 1];
        for ((i, a), (j, b)) in all.iter().enumerate().cartesian_product(factor.iter().enumerate())
        {
            sums[i + j] += a * b;
        }
        sums.into_iter().map(least).collect()
    })
}

/// Hensel's lifting of monic factors, until their modulus is past twice Mignotte's bound.
fn lifted(ring: &Residues, whole: &[Integer], factors: &[Modular]) -> (Vec<Vec<Integer>>, Integer) {
    let (leading, prime) = (&whole[whole.len() - 1], Integer::from(ring.prime() as usize));
    let bits = 2 * (whole.len() + whole.iter().map(Integer::bits).max().unwrap_or(0)) + 2;
    let image = whole.iter().map(|x| ring.of_integer(x)).collect_vec();
    let inverse = |factor: &Modular| {
        ring.inverse_modulo(
            &ring.product_modulo(&ring.divide(&image, factor).0, &[1], factor),
            factor,
        )
    };
    let inverses = factors.iter().map(inverse).collect_vec();
    let integers =
        |factor: &Modular| factor.iter().map(|&x| Integer::from(x as usize)).collect_vec();
    let (mut all, mut modulus) = (factors.iter().map(integers).collect_vec(), prime.clone());
    while modulus.bits() <= bits {
        let next = &modulus * &prime;
        let digit = |(x, y): (&Integer, Integer)| ring.of_integer(&(x - &y).quotient(&modulus));
        let error = trimmed(whole.iter().zip(product(leading, &all, &next)).map(digit).collect());
        for ((own, factor), inverse) in all.iter_mut().zip(factors).zip(&inverses) {
            let step = integers(&ring.product_modulo(&error, inverse, factor));
            own.iter_mut().zip(step).for_each(|(x, step)| *x += &step * &modulus);
        }
        modulus = next;
    }
    (all, modulus)
}

impl Polynomial {
    /// The polynomial in one variable with these coefficients, from the constant term up.
    pub(crate) fn univariate(coefficients: impl IntoIterator<Item = Number>) -> Self {
        Self::from_terms(1, 1, (0..).zip(coefficients).map(|(k, x)| (vec![k], vec![x])))
    }

    /// The coprime whole coefficients of a multiple of a rational polynomial in one variable, from
    /// the constant term up to the positive leading one.
    pub(crate) fn whole_coefficients(&self) -> Vec<Integer> {
        let mut whole = vec![Integer::ZERO; self.degree() + 1];
        for (term, monomial) in self.monomials().enumerate() {
            whole[monomial[0] as usize] = self.numerator(term, 0)[0].clone();
        }
        let content = whole.iter().fold(Integer::ZERO, |all, x| all.gcd(x));
        let content = if whole[self.degree()].is_negative() { -content } else { content };
        whole.iter().map(|x| x.quotient(&content)).collect()
    }

    /// The irreducible factors of a square-free rational polynomial in one variable that is not constant.
    pub(crate) fn irreducible_factors(&self) -> Result<Vec<Self>> {
        let whole = self.whole_coefficients();
        let images = Residues::all(Field::rationals())
            .take(20 * PRIMES)
            .filter_map(|mut rings| Some((rings[0].factors(&whole)?, rings.remove(0))));
        let (factors, ring) =
            images.take(PRIMES).min_by_key(|(factors, _)| factors.len()).ok_or_else(|| {
                Error::Limit("no prime was found that keeps the factors apart".into())
            })?;
        let (mut modular, modulus) = lifted(&ring, &whole, &factors);
        let (mut rest, mut found, mut size, mut tried) = (self.clone(), Vec::new(), 1, 0);
        'sizes: while 2 * size <= modular.len() {
            for subset in (0..modular.len()).combinations(size) {
                tried += 1;
                limits::check("the number of products tried as factors", tried, PRODUCTS)?;
                let trial =
                    product(&whole[self.degree()], subset.iter().map(|&k| &modular[k]), &modulus);
                // A true factor's constant term divides this.
                let ends = &whole[0] * &whole[self.degree()];
                if !trial[0].is_zero() && !ends.remainder(&trial[0]).is_zero() {
                    continue;
                }
                let trial = Self::univariate(trial.into_iter().map(Number::from));
                if let Some(quotient) = rest.divided(&trial) {
                    subset.iter().rev().for_each(|&k| drop(modular.remove(k)));
                    found.push(trial);
                    rest = quotient;
                    continue 'sizes;
                }
            }
            size += 1;
        }
        let whole = |factor: Self| {
            Self::univariate(factor.whole_coefficients().into_iter().map(Number::from))
        };
        Ok(found.into_iter().chain([rest]).map(whole).collect())
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn eisenstein_polynomials_are_found_in_their_product() -> Result<()> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(27);
        for _ in 0..20 {
            let mut planted = Vec::new();
            for degree in [1, 2, 2, random.random_range(3..9)] {
                let mut multiple =
                    |extra: i64| Number::from(9 * random.random_range(1..1_000_000_i64) + extra);
                let coefficients =
                    (0..=degree).map(|k| multiple(if k == 0 { 3 } else { i64::from(k == degree) }));
                planted.push(Polynomial::univariate(coefficients.collect_vec()));
            }
            let product =
                planted.iter().skip(1).fold(planted[0].clone(), |all, own| all.times(own));
            let sorted = |all: Vec<Polynomial>| {
                all.iter().map(Polynomial::whole_coefficients).sorted().collect_vec()
            };
            assert_eq!(sorted(product.irreducible_factors()?), sorted(planted));
        }
        Ok(())
    }

    #[test]
    fn a_polynomial_that_splits_modulo_every_prime_stays_whole() -> Result<()> {
        let polynomial = Polynomial::parse("t^8 - 40*t^6 + 352*t^4 - 960*t^2 + 576", &["t"])?;
        assert_eq!(polynomial.irreducible_factors()?, [polynomial]);
        Ok(())
    }
}
