//! Integers, rationals and the real fields.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::ToPrimitive;
use polypatch::{Error, Field, Number, Rational};

use crate::common::{Random, number, refused, snapshot, sum};

const CONDUCTORS: [u32; 9] = [1, 5, 7, 8, 9, 10, 12, 20, 28];

fn cosine(steps: i64, period: i64) -> Number {
    Number::cos_turns(&Rational::new(steps, period).unwrap()).unwrap()
}

#[test]
fn rationals_agree_with_num_rational() {
    let (mut random, rival) =
        (Random::new(1), |x: &Number| x.to_string().parse::<BigRational>().unwrap());
    for _ in 0..3000 {
        let (a, b) = (random.rational(), random.rational());
        let (x, y) = (rival(&a), rival(&b));
        // Equal texts also show that both are in lowest terms.
        assert_eq!(a.add(&b).unwrap().to_string(), (&x + &y).to_string(), "{a} + {b}");
        assert_eq!(a.mul(&b).unwrap().to_string(), (&x * &y).to_string(), "{a} * {b}");
        assert_eq!(a.partial_cmp(&b), Some(x.cmp(&y)), "{a} against {b}");
        assert_eq!(a.to_f64().ok(), x.to_f64(), "{a}");
        if !b.is_zero() {
            assert_eq!(a.div(&b).unwrap().to_string(), (&x / &y).to_string(), "{a} / {b}");
        }
    }
}

#[test]
fn every_field_obeys_the_field_laws() -> polypatch::Result<()> {
    let mut random = Random::new(2);
    for field in CONDUCTORS.map(|conductor| Field::new(conductor).unwrap()) {
        for _ in 0..15 {
            let [a, b, c] = [(); 3].map(|()| random.element(field));
            assert_eq!(a.add(&b)?.add(&c)?, a.add(&c.add(&b)?)?, "{a}, {b}, {c}");
            assert_eq!(a.mul(&b)?.mul(&c)?, a.mul(&c.mul(&b)?)?, "{a}, {b}, {c}");
            assert_eq!(a.mul(&b.add(&c)?)?, a.mul(&b)?.add(&a.mul(&c)?)?, "{a}, {b}, {c}");
            assert!(a.sub(&a)?.is_zero());
            assert_eq!(a.pow(3)?, a.mul(&a)?.mul(&a)?);
            assert!(a.is_zero() || a.mul(&a.inverse()?)? == Number::one(), "{a}");
            assert_eq!(a.mul(&b)?.sign() as i32, a.sign() as i32 * b.sign() as i32, "{a}, {b}");
            assert_eq!(Number::new(field, &a.coefficients())?, a);
        }
    }
    Ok(())
}

#[test]
fn minimal_polynomials_are_the_known_ones() {
    let minimal = |conductor| format!("{:?}", Field::new(conductor).unwrap().minimal_polynomial());
    assert_eq!(minimal(9), "[1, -3, 0, 1]");
    assert_eq!(minimal(18), "[-1, -3, 0, 1]");
    assert_eq!(minimal(20), "[5, 0, -5, 0, 1]");
    assert!(
        [1, 2, 3, 4, 6]
            .iter()
            .all(|&conductor| Field::new(conductor).unwrap() == Field::rationals())
    );
    refused(Field::new(0), &["at least 1"]);
    refused(Field::new(1_000_000), &["conductor", "limit"]);
}

#[test]
fn the_generator_is_the_cosine_for_every_conductor() {
    for conductor in (5..60).filter(|&conductor| conductor != 6).chain([293, 300]) {
        let theta = Number::generator(Field::new(conductor).unwrap());
        let expected = 2.0 * (std::f64::consts::TAU / f64::from(conductor)).cos();
        assert!((theta.to_f64().unwrap() - expected).abs() < 1e-15, "{conductor}");
        let shifted = theta.add(&3.into()).unwrap();
        assert_eq!(shifted.mul(&shifted.inverse().unwrap()).unwrap(), Number::one());
    }
}

#[test]
fn embedding_keeps_sums_products_and_values() -> polypatch::Result<()> {
    let mut random = Random::new(3);
    for (from, to) in [(5, 20), (5, 10), (10, 5), (18, 9), (7, 84), (8, 24), (1, 7)] {
        let (small, large) = (Field::new(from)?, Field::new(to)?);
        let (a, b) = (random.element(small), random.element(small));
        assert_eq!(
            a.mul(&b)?.embed(large)?.coefficients(),
            a.embed(large)?.mul(&b.embed(large)?)?.coefficients()
        );
        assert_eq!(a.embed(large)?.to_decimal(60)?, a.to_decimal(60)?);
    }
    refused(cosine(1, 7).embed(Field::new(20)?), &["does not contain"]);
    Ok(())
}

#[test]
fn mixing_fields_is_an_error_until_they_are_embedded() -> polypatch::Result<()> {
    let (a, b) = (cosine(1, 5), cosine(1, 7));
    assert!(matches!(a.add(&b), Err(Error::MixedFields(5, 7))));
    let common = a.field().common(b.field())?;
    assert_eq!(a.embed(common)?.add(&b.embed(common)?)?.to_decimal(10)?, "0.9325067962");
    assert!(a < b && a == cosine(4, 20).embed(Field::new(20)?)?);
    Ok(())
}

#[test]
fn signs_are_exact_however_close() -> polypatch::Result<()> {
    assert_eq!(sum((1..=3).map(|k| cosine(k, 7))), number("-1/2"));
    // Powers of this unit are tiny, and their coefficients are huge and nearly cancel.
    let golden = Number::generator(Field::new(5)?);
    assert_eq!(golden.pow(2000)?.sign(), Ordering::Greater);
    assert_eq!((-&golden).pow(2001)?.sign(), Ordering::Less);
    assert!(golden.add(&number("1e-200"))? > golden);
    refused(Number::zero().inverse(), &["division by zero"]);
    refused(Number::from(3).pow(i32::MAX), &["limit"]);
    Ok(())
}

#[test]
fn doubles_are_correctly_rounded() -> polypatch::Result<()> {
    assert_eq!(number(&format!("1{}7/1e320", "0".repeat(319))).to_f64()?, 1.0);
    refused(number("1e400").to_f64(), &["1e400", "too large"]);
    // Rust's parser rounds correctly too, so it judges ties, subnormals and long decimals.
    for text in [
        "0.1",
        "9007199254740993",
        "9007199254740995",
        "4.9e-324",
        "2.4703282292062328e-324",
        "1e-400",
        "1.7976931348623157e308",
    ] {
        assert_eq!(number(text).to_f64()?, text.parse::<f64>().unwrap(), "{text}");
    }
    let mut random = Random::new(4);
    for _ in 0..200 {
        let x = random.element(Field::new(20)?);
        assert_eq!(x.to_f64()?, x.to_decimal(400)?.parse::<f64>().unwrap(), "{x}");
        assert_eq!(Number::from_f64(x.to_f64()?)?.to_f64()?, x.to_f64()?);
    }
    assert_eq!(Number::generator(Field::new(8)?).to_f64()?, std::f64::consts::SQRT_2);
    Ok(())
}

#[test]
fn decimals_have_any_length() -> polypatch::Result<()> {
    let root = Number::generator(Field::new(8)?);
    assert_eq!(root.to_decimal(40)?, "1.41421356237309504880168872420969807857");
    assert!(number(&root.to_decimal(3000)?).pow(2)?.sub(&2.into())?.abs() < number("1e-2998"));
    for (value, digits, expected) in [
        ("0.125", 2, "0.12"),
        ("0.375", 2, "0.38"),
        ("-999.6", 3, "-1000"),
        ("1e-7", 5, "1e-7"),
        ("12345678", 3, "1.23e7"),
        ("0", 9, "0"),
    ] {
        assert_eq!(number(value).to_decimal(digits)?, expected);
    }
    refused(root.to_decimal(0), &["at least 1"]);
    Ok(())
}

#[test]
fn numbers_parse_exactly() {
    for (text, expected) in [
        ("0.1", "1/10"),
        ("−2.50", "-5/2"),
        ("+.5", "1/2"),
        ("3.", "3"),
        ("1.5D2", "150"),
        ("1e-2/3", "1/300"),
        ("6/-4", "-3/2"),
    ] {
        assert_eq!(number(text).to_string(), expected);
    }
    for text in ["", "-", ".", "nan", "inf", "1e", "1.2.3", "0x10", "1/2/3", "1 2", "--1"] {
        refused(text.parse::<Number>(), &["not a number"]);
    }
    refused("1/0".parse::<Number>(), &["divides by zero"]);
    refused("1e999999999".parse::<Number>(), &["exponent", "limit"]);
}

#[test]
fn small_fields_print_as_people_write_them() {
    assert_eq!(cosine(1, 10).to_string(), "(1 + √5)/4");
    assert_eq!(cosine(2, 20).embed(Field::new(20).unwrap()).unwrap().to_string(), "(1 + √5)/4");
    assert_eq!(cosine(5, 12).to_string(), "-√3/2");
    let line = |n| {
        format!(
            "cos(2π/{n}) = {} ≈ {} in {}\n",
            cosine(1, n),
            cosine(1, n).to_decimal(12).unwrap(),
            cosine(1, n).field()
        )
    };
    snapshot!("cosines", (1..=12).map(line).collect::<String>());
}
