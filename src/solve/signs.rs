//! Whether a polynomial changes its sign, from a point in each open cell of a cylindrical
//! decomposition (McCallum, "Solving polynomial strict inequalities using cylindrical algebraic
//! decomposition", 1993).

use itertools::Itertools;

use super::algebraic::RealRoot;
use crate::number::Number;
use crate::poly::Polynomial;
use crate::{Error, Result, limits};

/// A polynomial whose zeros hold those of the resultant of a square-free one with its derivative:
/// the last of Collins' subresultants ("Subresultants and reduced polynomial remainder sequences", 1967).
fn projection(polynomial: &Polynomial, variable: usize) -> Result<Polynomial> {
    let count = polynomial.variables();
    let degree = |own: &Polynomial| own.degrees()[variable];
    let leading = |own: &Polynomial| own.layer(variable, degree(own));
    let exactly = |above: Polynomial, below: Polynomial| {
        above
            .widened(count)
            .divided(&below.widened(count))
            .filter(|own| !own.is_zero())
            .ok_or_else(|| Error::Limit("a polynomial has a repeated factor".into()))
    };
    let (x, one) = (Polynomial::variable(count, variable), Polynomial::scalar(&Number::one()));
    let (mut last, mut next, mut g, mut h) =
        (polynomial.clone(), polynomial.derivative(variable), one.clone(), one);
    while degree(&next) > 0 {
        let (gap, factor) = (degree(&last) - degree(&next), leading(&next));
        let remainder = (0..=gap).rev().fold(last, |rest, k| {
            let term = rest.layer(variable, degree(&next) + k).times_power(&x, k);
            rest.times(&factor).minus(&term.times(&next))
        });
        let reduced = exactly(remainder, g.times_power(&h, gap))?;
        last = std::mem::replace(&mut next, reduced);
        (h, g) = (exactly(factor.raised(gap), h.raised(gap - 1))?, factor);
    }
    Ok(next)
}

/// At least one point in each connected part of space where a square-free polynomial is not zero.
fn samples(polynomial: &Polynomial) -> Result<Vec<Vec<Number>>> {
    let degrees = polynomial
        .degrees()
        .into_iter()
        .enumerate()
        .filter(|(_, degree)| *degree > 0)
        .collect_vec();
    let Some(&(variable, degree)) = degrees.iter().min_by_key(|(_, degree)| *degree) else {
        return Ok(vec![vec![Number::zero(); polynomial.variables()]]);
    };
    let below = if degrees.len() == 1 {
        vec![vec![Number::zero(); polynomial.variables()]]
    } else {
        limits::check(
            "the degree of a discriminant",
            polynomial.degree() * degree,
            limits::DISCRIMINANT,
        )?;
        samples(&projection(polynomial, variable)?.square_free())?
    };
    let mut points = Vec::new();
    for mut point in below {
        let mut line = point.iter().map(|x| Polynomial::scalar(x).widened(1)).collect_vec();
        line[variable] = Polynomial::variable(1, 0);
        for value in RealRoot::gaps(&polynomial.composed(&line))? {
            point[variable] = value;
            points.push(point.clone());
        }
    }
    Ok(points)
}

/// Whether a square-free polynomial that is not constant is found never to change its sign.
pub(super) fn is_semidefinite(polynomial: &Polynomial) -> Result<bool> {
    let degrees = polynomial.degrees();
    if polynomial.degree() == 0
        || degrees.iter().chain([&polynomial.degree()]).any(|degree| degree % 2 == 1)
    {
        return Ok(false);
    }
    let sign = |point: &[Number]| polynomial.value_at(point)[0].sign();
    match samples(polynomial) {
        Ok(points) => Ok(points.iter().map(|point| sign(point)).all_equal()),
        Err(Error::Limit(_)) => Ok(false),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_sum_of_squares_keeps_its_sign_and_loses_it_with_the_least_push() -> Result<()> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(27);
        for _ in 0..6 {
            let [p, q, r] = [(); 3].map(|()| random.random_range(1..9));
            let squares = format!("(a^2 - {p})^2 + (b - {q}*a)^2 + (c*b - {r})^2");
            let keeps = |text: &str| is_semidefinite(&Polynomial::parse(text, &["a", "b", "c"])?);
            assert!(keeps(&squares)?, "{squares}");
            assert!(!keeps(&format!("{squares} - 1e-20"))?, "{squares}");
        }
        Ok(())
    }
}
