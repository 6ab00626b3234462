//! The real fields Q(θ), θ = 2cos(2π/N), in which regular polygons live.

use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

use super::Integer;
use super::integer::word_gcd;
use super::modular::{Images, Residues};
use crate::cache::{Recent, once};
use crate::error::ensure;
use crate::{Result, limits};

/// The field Q(θ) with θ = 2cos(2π/N), as a subfield of the reals. N is its *conductor*.
///
/// A field is built once and shared, so the handle is `Copy`. The conductors 1, 2, 3, 4
/// and 6 all give the rationals, whose conductor is reported as 1.
///
/// ```
/// use polypatch::Field;
/// let field = Field::new(9)?;
/// let minimal: Vec<String> = field.minimal_polynomial().iter().map(|c| c.to_string()).collect();
/// assert_eq!(minimal, ["1", "-3", "0", "1"]); // θ³ - 3θ + 1
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Field(&'static Shared);

struct Shared {
    conductor: u32,
    minimal: Vec<Integer>,
    residues: OnceLock<Residues>,
    fixed_point_powers: Recent<(usize, Arc<[Integer]>)>,
    cosine_bits: OnceLock<usize>,
    images: Recent<Arc<[Images]>>,
}

impl Shared {
    fn new(conductor: u32, minimal: Vec<Integer>) -> Self {
        let (residues, fixed_point_powers, cosine_bits, images) = Default::default();
        Self { conductor, minimal, residues, fixed_point_powers, cosine_bits, images }
    }
}

impl Field {
    /// Returns Q(2cos 2π/`conductor`), or an error for 0 and past [`limits::CONDUCTOR`].
    pub fn new(conductor: u32) -> Result<Self> {
        static BUILT: [OnceLock<Box<Shared>>; limits::CONDUCTOR] = [const { OnceLock::new() }; _];
        ensure!(conductor > 0, "a conductor is at least 1");
        limits::check("the conductor of the field", conductor as usize, limits::CONDUCTOR)?;
        if matches!(conductor, 1..=4 | 6) {
            return Ok(Self::rationals());
        }
        let build = || Box::new(Shared::new(conductor, minimal_polynomial(conductor as usize)));
        Ok(Self(once(&BUILT[conductor as usize - 1], build).as_ref()))
    }

    /// Returns Q.
    pub fn rationals() -> Self {
        static RATIONALS: LazyLock<Shared> =
            LazyLock::new(|| Shared::new(1, vec![(-2).into(), Integer::ONE]));
        Self(&RATIONALS)
    }

    /// Returns N.
    pub fn conductor(self) -> u32 {
        self.0.conductor
    }

    /// The words that end a text which has this field's θ, so that it reads back.
    pub(crate) fn theta_clause(self) -> String {
        format!("with θ = 2cos(2π/{})", self.conductor())
    }

    /// Returns the dimension over Q, which is φ(N)/2 for N > 2.
    pub fn degree(self) -> usize {
        self.0.minimal.len() - 1
    }

    /// Returns the coefficients of θ's monic minimal polynomial, the constant one first.
    pub fn minimal_polynomial(self) -> &'static [Integer] {
        &self.0.minimal
    }

    /// Returns whether `other` is a subfield.
    pub fn contains(self, other: Self) -> bool {
        self.turn().is_multiple_of(other.conductor())
    }

    /// Returns a field that contains both: one of the two if possible, else that of the
    /// least common conductor. Fails past [`limits::CONDUCTOR`].
    pub fn common(self, other: Self) -> Result<Self> {
        let (a, b) = (self.conductor(), other.conductor());
        match (self.contains(other), other.contains(self)) {
            (true, true) if b < a => Ok(other),
            (true, _) => Ok(self),
            (_, true) => Ok(other),
            _ => Self::new(a / word_gcd(a.into(), b.into()) as u32 * b),
        }
    }

    /// The field of a sum or product. Public entry points let in only one irrational field,
    /// or embed in a common one, so one of the two contains the other.
    pub(crate) fn larger(self, other: Self) -> Self {
        if self == other || other.degree() == 1 {
            return self;
        }
        let common = if self.contains(other) { self } else { other };
        debug_assert!(common.contains(self) && common.contains(other), "unchecked fields");
        common
    }

    /// Refuses two different irrational fields.
    pub(crate) fn matching(self, other: Self) -> Result<Self> {
        if self != other && self.degree() > 1 && other.degree() > 1 {
            return Err(crate::Error::MixedFields(self.conductor(), other.conductor()));
        }
        Ok(self.larger(other))
    }

    /// The field holds the cosine of every multiple of 2π over this number. For odd N it is
    /// 2N, since adding π only changes a cosine's sign.
    pub(super) fn turn(self) -> u32 {
        let conductor = self.conductor();
        conductor << (conductor % 2)
    }

    /// Multiplies an algebraic integer, given by its coordinates, by θ.
    pub(crate) fn multiply_by_generator(self, coordinates: &mut [Integer]) {
        coordinates.rotate_right(1);
        let overflow = std::mem::replace(&mut coordinates[0], Integer::ZERO);
        self.subtract_minimal(coordinates, &overflow);
    }

    /// Subtracts `multiple` times the minimal polynomial's lower terms.
    pub(super) fn subtract_minimal(self, coordinates: &mut [Integer], multiple: &Integer) {
        if multiple.is_zero() {
            return;
        }
        for (coordinate, term) in coordinates.iter_mut().zip(&self.0.minimal[..self.degree()]) {
            if !term.is_zero() {
                *coordinate -= multiple * term;
            }
        }
    }

    pub(crate) fn residues(self) -> &'static Residues {
        once(&self.0.residues, || Residues::new(self))
    }

    /// The field's images modulo at least so many primes.
    pub(crate) fn images(self, count: usize) -> Arc<[Images]> {
        let known = self.0.images.find(|images| (images.len() >= count).then(|| images.clone()));
        known.unwrap_or_else(|| {
            let images = Residues::all(self).take(2 * count).map(|rings| Images::new(&rings));
            let images: Arc<[_]> = images.collect();
            self.0.images.keep(images.clone());
            images
        })
    }

    /// The sum of the magnitudes of an algebraic integer's coefficients as a Laurent polynomial in z,
    /// where θ = z + 1/z. That of a product is at most the product of the factors'.
    pub(crate) fn laurent_norm(coordinates: &[Integer]) -> Integer {
        // The coefficients of z^0, z^1, …, which are those of z^-1, … too.
        let mut half = vec![Integer::ZERO; coordinates.len() + 1];
        for (done, coordinate) in coordinates.iter().rev().enumerate() {
            let times_theta = |m: usize| &half[m.abs_diff(1)] + &half[m + 1];
            let next: Vec<_> = (0..=done).map(times_theta).collect();
            half[..=done].clone_from_slice(&next);
            half[0] += coordinate.clone();
        }
        half[1..].iter().fold(half[0].abs(), |sum, c| sum + c.abs() + c.abs())
    }

    /// A bound on the length in binary of the coordinates of every z^m + z^-m. So a number's
    /// coordinates are at most this much longer than any [Laurent norm](Self::laurent_norm) of it.
    pub(crate) fn cosine_bits(self) -> usize {
        let longest = || {
            let cosines = self.twice_cosines().take(self.conductor() as usize).flatten();
            cosines.map(|coordinate| coordinate.bits()).max().unwrap_or(0)
        };
        *once(&self.0.cosine_bits, longest)
    }

    /// The coordinates of 2cos(2πm/N) for m = 0, 1, …, by Chebyshev's recurrence.
    pub(super) fn twice_cosines(self) -> impl Iterator<Item = Vec<Integer>> {
        let constant =
            |value: i32| [vec![value.into()], vec![Integer::ZERO; self.degree() - 1]].concat();
        let mut theta = constant(1);
        self.multiply_by_generator(&mut theta);
        let step = move |(before, current): &(Vec<Integer>, Vec<Integer>)| {
            let mut next = current.clone();
            self.multiply_by_generator(&mut next);
            next.iter_mut().zip(before).for_each(|(n, b)| *n = &*n - b);
            Some((current.clone(), next))
        };
        std::iter::successors(Some((theta, constant(2))), step).map(|(_, current)| current)
    }

    /// Integers within 2 of θ^j · 2^`bits`, for each j below the degree.
    pub(crate) fn fixed_point_powers(self, bits: usize) -> Arc<[Integer]> {
        let cache = &self.0.fixed_point_powers;
        let known = cache.find(|(length, powers)| (*length == bits).then(|| powers.clone()));
        known.unwrap_or_else(|| {
            // θ is off by under k units and below 2, so θ^j is off by under k(k + 1)2^k.
            let degree = self.degree();
            let guard = degree + 2 * (degree.ilog2() as usize + 1) + 2;
            let theta = self.fixed_point_generator(bits + guard);
            let next = |power: &Integer| Some((power * &theta).shr(bits + guard));
            let powers = std::iter::successors(Some(Integer::ONE.shl(bits + guard)), next);
            let powers: Arc<[_]> = powers.take(degree).map(|power| power.shr(guard)).collect();
            cache.keep((bits, powers.clone()));
            powers
        })
    }

    /// θ · 2^`bits`, too large by less than the degree k.
    ///
    /// θ is the largest root of a polynomial p with only real roots. Above it p'/p is the sum
    /// of 1/(x - root), so Newton's step p/p' lies between (x - θ)/k and x - θ.
    fn fixed_point_generator(self, bits: usize) -> Integer {
        let mut x = Integer::from(2).shl(bits);
        loop {
            let (mut value, mut slope) = (Integer::ZERO, Integer::ZERO);
            for (steps, coefficient) in self.0.minimal.iter().rev().enumerate() {
                slope = &(&slope * &x) + &value;
                value = &value * &x + coefficient.shl(bits * steps);
            }
            let step = value.quotient(&slope);
            if step.is_zero() {
                return x;
            }
            x -= step;
        }
    }
}

/// The cyclotomic polynomial is palindromic, so Φ(z)/z^k is a polynomial in z + 1/z.
fn minimal_polynomial(conductor: usize) -> Vec<Integer> {
    let coprime = |&k: &usize| word_gcd(k as u64, conductor as u64) == 1;
    let degree = (1..conductor).filter(coprime).count() / 2;
    // Φ(z) = Π (1 - z^d)^μ(N/d) over the divisors d, as a series up to z^k.
    let mut cyclotomic = vec![Integer::ZERO; degree + 1];
    cyclotomic[0] = Integer::ONE;
    for d in (1..=degree).filter(|&d| conductor.is_multiple_of(d)) {
        match moebius(conductor / d) {
            1 => {
                (d..=degree).rev().for_each(|i| cyclotomic[i] = &cyclotomic[i] - &cyclotomic[i - d])
            }
            -1 => (d..=degree).for_each(|i| cyclotomic[i] = &cyclotomic[i] + &cyclotomic[i - d]),
            _ => {}
        }
    }
    let mut minimal = vec![Integer::ZERO; degree + 1];
    minimal[0] = cyclotomic[degree].clone();
    // z^j + z^-j in powers of z + 1/z, by Chebyshev's recurrence.
    let (mut before, mut current) = (vec![Integer::from(2)], vec![Integer::ZERO, Integer::ONE]);
    for weight in cyclotomic[..degree].iter().rev() {
        for (sum, term) in minimal.iter_mut().zip(&current) {
            *sum += weight * term;
        }
        let mut next = [&[Integer::ZERO], &current[..]].concat();
        for (sum, term) in next.iter_mut().zip(before) {
            *sum -= term;
        }
        (before, current) = (current, next);
    }
    minimal
}

fn moebius(mut n: usize) -> i32 {
    let mut sign = 1;
    let top = n;
    for prime in 2..=top {
        if n.is_multiple_of(prime) {
            n /= prime;
            if n.is_multiple_of(prime) {
                return 0;
            }
            sign = -sign;
        }
    }
    sign
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.conductor() == other.conductor()
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.conductor() {
            1 => f.write_str("Q"),
            5 | 10 => f.write_str("Q(√5)"),
            8 => f.write_str("Q(√2)"),
            12 => f.write_str("Q(√3)"),
            conductor => write!(f, "Q(θ), θ = 2cos(2π/{conductor})"),
        }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Field({})", self.conductor())
    }
}
