//! The power basis. Its packed integer kernel is held against one `Number` for each coefficient.

use std::collections::BTreeMap;

use polypatch::{Field, Number, Polynomial, Result};

use crate::common::{Random, numbers, product, refused, sum};

type Terms = BTreeMap<Vec<u32>, Vec<Number>>;

fn terms(polynomial: &Polynomial) -> Terms {
    polynomial.terms().map(|(exponents, point)| (exponents.to_vec(), point)).collect()
}

fn collected(all: impl Iterator<Item = (Vec<u32>, Vec<Number>)>) -> Terms {
    let mut sums = Terms::new();
    for (exponents, point) in all {
        let sum = sums.entry(exponents).or_insert_with(|| vec![Number::zero(); point.len()]);
        sum.iter_mut().zip(point).for_each(|(sum, x)| *sum = sum.add(&x).unwrap());
    }
    sums.retain(|_, point| !point.iter().all(Number::is_zero));
    sums
}

fn naive_product(points: &Polynomial, scalar: &Polynomial) -> Terms {
    let times = |(a, point): (&[u32], Vec<Number>)| {
        let term = |(b, factor): (&[u32], Vec<Number>)| {
            (
                a.iter().zip(b).map(|(a, b)| a + b).collect(),
                point.iter().map(|x| x.mul(&factor[0]).unwrap()).collect(),
            )
        };
        scalar.terms().map(term).collect::<Vec<_>>()
    };
    collected(points.terms().flat_map(times))
}

fn naive_value(polynomial: &Polynomial, at: &[Number]) -> Vec<Number> {
    let monomial = |exponents: &[u32]| {
        product(at.iter().zip(exponents).map(|(x, &e)| x.pow(e as i32).unwrap()))
    };
    (0..polynomial.dimension())
        .map(|c| {
            sum(polynomial
                .terms()
                .map(|(exponents, point)| point[c].mul(&monomial(exponents)).unwrap()))
        })
        .collect()
}

#[test]
fn sums_and_products_agree_with_the_naive_ones() -> Result<()> {
    let mut random = Random::new(10);
    // Twelve variables are too many for the table of monomials, and take the other path.
    for (conductor, variables) in [(1, 1), (1, 2), (5, 2), (7, 3), (20, 2), (1, 12)] {
        for _ in 0..12 {
            let field = Field::new(conductor)?;
            let (a, b, scalar) = (
                random.polynomial(field, variables, 2),
                random.polynomial(field, variables, 2),
                random.polynomial(field, variables, 1),
            );
            assert_eq!(
                terms(&a.add(&b)?),
                collected(terms(&a).into_iter().chain(terms(&b))),
                "{a} + {b}"
            );
            assert_eq!(terms(&a.mul(&scalar)?), naive_product(&a, &scalar), "{a} * {scalar}");
        }
    }
    Ok(())
}

#[test]
fn products_that_fill_their_limbs_do_not_overflow() -> Result<()> {
    for bits in [31, 32, 62, 63, 64, 65, 127, 128, 383, 384, 640] {
        let top = Number::from(2).pow(bits)?;
        for extreme in [-&top, top.sub(&Number::one())?] {
            let all = Polynomial::new(1, 1, (0..8).map(|k| (vec![k], vec![extreme.clone()])))?;
            assert_eq!(terms(&all.mul(&all)?), naive_product(&all, &all), "{extreme}");
            assert_eq!(
                terms(&all.add(&all)?),
                naive_product(&all, &Polynomial::parse("2", &["t"])?),
                "{extreme}"
            );
            assert_eq!(
                terms(&-&all),
                naive_product(&all, &Polynomial::parse("-1", &["t"])?),
                "{extreme}"
            );
        }
    }
    Ok(())
}

#[test]
fn ring_laws_and_the_rules_of_derivatives_hold() -> Result<()> {
    let mut random = Random::new(11);
    for conductor in [1, 5, 9] {
        let field = Field::new(conductor)?;
        let [a, b, c] = [(); 3].map(|()| random.polynomial(field, 2, 1));
        assert_eq!(a.mul(&b)?.mul(&c)?, c.mul(&b)?.mul(&a)?);
        assert_eq!(a.mul(&b.sub(&c)?)?, a.mul(&b)?.sub(&a.mul(&c)?)?);
        assert_eq!(a.pow(3)?, a.mul(&a)?.mul(&a)?);
        assert_eq!(
            a.mul(&b)?.derivative(1),
            a.derivative(1).mul(&b)?.add(&a.mul(&b.derivative(1))?)?
        );
        assert_ne!(a.mul(&b)?, a.mul(&c)?);
    }
    Ok(())
}

#[test]
fn evaluation_and_substitution_agree_with_the_naive_ones() -> Result<()> {
    let mut random = Random::new(12);
    for conductor in [1, 8] {
        let field = Field::new(conductor)?;
        let (outer, inner, at) = (
            random.polynomial(field, 3, 2),
            [(); 3].map(|()| random.polynomial(field, 2, 1)),
            random.point(2),
        );
        let between: Vec<_> = inner.iter().flat_map(|p| naive_value(p, &at)).collect();
        assert_eq!(outer.evaluate(&between)?, naive_value(&outer, &between));
        assert_eq!(outer.substitute(&inner)?.evaluate(&at)?, naive_value(&outer, &between));
    }
    Ok(())
}

#[test]
fn typed_polynomials_read_back_as_they_print() -> Result<()> {
    let read = |text: &str| Polynomial::parse(text, &["u", "v"]);
    assert_eq!(read("u^2*v - 1/3")?.evaluate(&numbers("2 3"))?, numbers("35/3"));
    assert_eq!(read("(u^2 - v^2)/(u - v)")?.to_string(), "u + v");
    assert_eq!(read("(-u^2, 2^-1, B(2, 1, v))")?.to_string(), "(-u^2, 1/2, -2*v^2 + 2*v)");
    let mut random = Random::new(13);
    for dimension in [1, 3].repeat(20) {
        let polynomial = random.polynomial(Field::rationals(), 2, dimension);
        assert_eq!(read(&polynomial.to_string())?, polynomial);
    }
    refused(read("1/u"), &["not a polynomial"]);
    refused(read("u + t"), &["column 5", "unknown variable `t`"]);
    refused(read("(u + v)^99999"), &["limit"]);
    Ok(())
}

#[test]
fn mismatches_are_errors() -> Result<()> {
    let read = |text: &str| Polynomial::parse(text, &["u"]);
    refused(read("(u, u)")?.add(&read("u")?), &["2", "1 coordinates"]);
    refused(read("(u, u)")?.mul(&read("(u, 1)")?), &["scalar"]);
    refused(read("sqrt(2)*u")?.mul(&read("sqrt(5)")?), &["mixed"]);
    refused(read("sqrt(1993*1997)"), &["square root", "conductor limit"]);
    refused(read("u")?.evaluate(&numbers("1 2")), &["2 values for 1"]);
    refused(Polynomial::new(2, 1, [(vec![1], numbers("1"))]), &["1 exponents"]);
    Ok(())
}
