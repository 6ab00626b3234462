//! Linear relations among polynomials: found modulo primes, lifted, and checked by expansion.
//!
//! A rank can only fall modulo a prime. So polynomials that are independent there are independent,
//! and once the relation of every other one has been checked, none is missing.

use foldhash::HashMap;
use itertools::Itertools;

use super::Polynomial;
use crate::number::modular::{Lifted, Residues};
use crate::number::{Coordinates, Field, Number};
use crate::{Error, Result, limits, parallel};

/// A bound on the work of [`relations`], which claims leave undecided beyond it.
const STEPS: usize = 100_000_000;
/// Steps of elimination modulo the first prime.
const MODULAR_STEPS: usize = 20_000_000_000;
/// The length of the modulus at which lifting gives up.
const LIFTED_BITS: usize = 400_000;
/// So many primes are tried for the choice of pivots. One fails only if it divides a minor.
const ATTEMPTS: usize = 20;

/// A linear relation: positions of functions, and factors with which they sum to zero.
pub(crate) type Relation = Vec<(usize, Number)>;

/// How some polynomials depend on the first of them, the *candidates*.
pub(crate) struct Span {
    /// The candidates that are independent of the earlier ones.
    pub pivots: Vec<usize>,
    /// Monomials whose coefficients in the pivots make a matrix with no zero leading minor.
    pub monomials: Vec<Vec<u32>>,
    /// For each polynomial that is in their span and is no pivot, its multiple of each pivot.
    pub multiples: Vec<Option<Vec<Number>>>,
}

/// Scalar polynomials in one field and in the same variables, with a position for each monomial.
struct System<'a> {
    polynomials: &'a [Polynomial],
    field: Field,
    monomials: Vec<&'a [u32]>,
    /// Each polynomial's numerators, with their monomials' positions.
    terms: Vec<Vec<(usize, Coordinates)>>,
}

impl<'a> System<'a> {
    fn new(polynomials: &'a [Polynomial], field: Field) -> Self {
        let all = polynomials.iter().flat_map(Polynomial::monomials).unique();
        // With the highest first, a basis of rising degrees is triangular.
        let monomials = all.sorted().rev().collect_vec();
        let positions: HashMap<_, _> = monomials.iter().copied().zip(0..).collect();
        let terms = parallel::map(polynomials, |polynomial| {
            let term = |(k, monomial)| (positions[monomial], polynomial.numerator(k, 0));
            polynomial.monomials().enumerate().map(term).collect()
        });
        Self { polynomials, field, monomials, terms }
    }

    /// The images of a polynomial's coefficients, each with the place that `places` has for its monomial.
    fn image(
        &self,
        ring: &Residues,
        k: usize,
        places: &[Option<usize>],
    ) -> Option<impl Iterator<Item = (usize, u64)>> {
        let denominator = ring.of_integer(&self.polynomials[k].denominator);
        let inverse = (denominator != 0).then(|| ring.inverse(denominator))?;
        Some(self.terms[k].iter().filter_map(move |(m, x)| {
            Some((places[*m]?, ring.mul(ring.of_coordinates(x), inverse)))
        }))
    }

    /// For each of `others`, the residues of its multiples' coordinates. `columns` has the pivots first.
    fn solve(
        &self,
        rings: &[Residues],
        columns: &[usize],
        places: &[Option<usize>],
        rank: usize,
    ) -> Option<Vec<Vec<u64>>> {
        let (degree, lagrange) = (rings.len(), Residues::conjugate_basis(rings));
        let mut solutions = vec![vec![0; rank * degree]; columns.len() - rank];
        for (ring, shares) in rings.iter().zip(&lagrange) {
            let mut rows = vec![vec![0; columns.len()]; rank];
            for (column, &k) in columns.iter().enumerate() {
                self.image(ring, k, places)?.for_each(|(place, value)| rows[place][column] = value);
            }
            ring.solve_square(&mut rows)?;
            for (k, solution) in solutions.iter_mut().enumerate() {
                for (row, coordinates) in rows.iter().zip(solution.chunks_mut(degree)) {
                    let add = |(sum, &share): (&mut u64, &u64)| {
                        *sum = ring.add(*sum, ring.mul(share, row[rank + k]))
                    };
                    coordinates.iter_mut().zip(shares).for_each(add);
                }
            }
        }
        Some(solutions)
    }

    fn guess(&self, lifted: &Lifted) -> Option<Vec<Number>> {
        let (numerators, denominator) = lifted.fractions()?;
        let number = |coordinates: &[_]| {
            Number::reduced(self.field, coordinates.into(), denominator.clone())
        };
        Some(numerators.chunks(self.field.degree()).map(number).collect())
    }

    fn is_combination(&self, k: usize, pivots: &[usize], multiples: &[Number]) -> bool {
        let terms = multiples.iter().zip(pivots.iter().map(|&pivot| &self.polynomials[pivot]));
        let minus_one = -Number::one();
        let terms = terms
            .filter(|(multiple, _)| !multiple.is_zero())
            .chain([(&minus_one, &self.polynomials[k])]);
        Polynomial::combination(&terms.collect_vec()).is_zero()
    }

    /// The span with the pivots that a prime suggests; none if that prime misleads.
    fn span(&self, ring: &Residues, candidates: usize) -> Result<Option<Span>> {
        let (count, all) =
            (self.polynomials.len(), (0..self.monomials.len()).map(Some).collect_vec());
        let images = parallel::map(0..count, |k| {
            let mut image = vec![0; all.len()];
            self.image(ring, k, &all)?.for_each(|(place, value)| image[place] = value);
            Some(image)
        });
        let Some(images) = images.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        let found = ring.pivots(images, candidates);
        let (pivots, rows): (Vec<_>, Vec<_>) =
            (0..candidates).filter_map(|k| Some((k, found[k]?))).unzip();
        let (rank, mut places) = (pivots.len(), vec![None; all.len()]);
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let open = (0..count).filter(|&k| found[k].is_none());
        let mut open =
            open.map(|k| (k, Lifted::new(rank * self.field.degree()), None)).collect_vec();
        let (mut multiples, mut primes) = (vec![None; count], Residues::all(self.field));
        while let Some((_, first, _)) = open.first() {
            limits::check(
                "the length in bits of the numbers in a relation",
                first.bits(),
                LIFTED_BITS,
            )?;
            let columns = pivots.iter().copied().chain(open.iter().map(|(k, ..)| *k)).collect_vec();
            let batch = primes.by_ref().take(2 + first.bits() / 100).collect_vec();
            let solved = parallel::map(&batch, |rings| self.solve(rings, &columns, &places, rank));
            let steps =
                parallel::map(open.iter_mut().enumerate(), |(position, (k, lifted, last))| {
                    for (rings, solutions) in batch.iter().zip(&solved) {
                        solutions
                            .iter()
                            .for_each(|all| lifted.push_residues(&rings[0], &all[position]));
                    }
                    let Some(guess) = self.guess(lifted) else { return Step::Open };
                    // A candidate may depend only on the pivots before it.
                    let is_in_order =
                        pivots.iter().zip(&guess).all(|(pivot, x)| *pivot < *k || x.is_zero());
                    match last.replace(guess.clone()) {
                        Some(earlier) if earlier == guess => Step::Misled,
                        _ if is_in_order && self.is_combination(*k, &pivots, &guess) => {
                            Step::Done(guess)
                        }
                        _ => Step::Open,
                    }
                });
            for ((k, ..), step) in open.iter().zip(steps) {
                match step {
                    Step::Done(found) => multiples[*k] = Some(found),
                    Step::Misled => return Ok(None),
                    Step::Open => {}
                }
            }
            open.retain(|(k, ..)| multiples[*k].is_none());
        }
        Ok(Some(Span {
            pivots,
            monomials: rows.iter().map(|&row| self.monomials[row].into()).collect(),
            multiples,
        }))
    }
}

/// What more primes have shown of one polynomial.
enum Step {
    Open,
    Done(Vec<Number>),
    /// The solution on the chosen monomials has settled, and fails on others.
    Misled,
}

impl Span {
    /// How scalar polynomials depend on the first `candidates` of them.
    pub(crate) fn new(polynomials: &[Polynomial], candidates: usize) -> Result<Self> {
        let field =
            polynomials.iter().try_fold(Field::rationals(), |field, p| field.common(p.field()))?;
        let variables = polynomials.iter().map(Polynomial::variables).max().unwrap_or(0);
        let alike =
            polynomials.iter().map(|p| p.adapted(field, variables).into_owned()).collect_vec();
        let system = System::new(&alike, field);
        let steps = system.monomials.len().saturating_mul(candidates).saturating_mul(alike.len());
        limits::check("the number of steps of an elimination", steps, MODULAR_STEPS)?;
        let mut attempts =
            Residues::all(field).take(ATTEMPTS).map(|rings| system.span(&rings[0], candidates));
        let span = attempts.find_map(Result::transpose);
        span.unwrap_or_else(|| {
            Err(Error::Limit(format!("each of {ATTEMPTS} primes divides a minor")))
        })
    }
}

/// A basis of the linear relations among scalar polynomials. Each ends in a polynomial, with
/// factor 1, that depends on the earlier ones.
pub(crate) fn relations(polynomials: &[Polynomial]) -> Result<Vec<Relation>> {
    let longest = polynomials.iter().map(Polynomial::term_count).max().unwrap_or(0);
    let steps = polynomials.len().pow(2).saturating_mul(longest);
    limits::check("the number of steps to find exact relations", steps, STEPS)?;
    let Span { pivots, multiples, .. } = Span::new(polynomials, polynomials.len())?;
    let relation = |(k, multiples): (usize, Option<Vec<Number>>)| {
        let terms = pivots.iter().copied().zip(multiples?).filter(|(_, x)| !x.is_zero());
        Some(terms.map(|(pivot, x)| (pivot, -x)).chain([(k, Number::one())]).collect())
    };
    Ok(multiples.into_iter().enumerate().filter_map(relation).collect())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn planted_relations_are_found_in_any_field() -> Result<()> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(26);
        for conductor in [1, 5, 7, 20] {
            let theta = Number::generator(Field::new(conductor)?);
            let mut number = || {
                theta
                    .scaled(random.random_range(1..1_000_000_000_i64), 7)
                    .plus(&Number::ratio(3, random.random_range(1..1_000_000_i64)))
            };
            let mut all =
                (0..4).map(|_| Polynomial::linear(6, (0..6).map(|k| (k, number())))).collect_vec();
            let multiples = (0..3).map(|_| number()).collect_vec();
            all.insert(3, Polynomial::combination(&multiples.iter().zip(&all).collect_vec()));
            let expected =
                multiples.iter().map(|x| -x).chain([Number::one()]).enumerate().collect_vec();
            assert_eq!(relations(&all)?, [expected]);
        }
        Ok(())
    }

    #[test]
    fn a_prime_that_hides_a_difference_decides_nothing() -> Result<()> {
        let ring = Field::rationals().residues();
        let prime = ring.sub(0, 1) + 1;
        let parse = |text: String| Polynomial::parse(&text, &["u", "v"]);
        let all = [parse("u + v".into())?, parse(format!("u + {}*v", prime + 1))?];
        assert!(relations(&all)?.is_empty());
        assert_eq!(Span::new(&all, 1)?.multiples, [None, None]);
        Ok(())
    }
}
