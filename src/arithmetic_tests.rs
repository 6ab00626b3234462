//! One suite for every [`Arithmetic`](crate::expr::Arithmetic), on seeded formulas whose values are
//! worked out beside them without a walk.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::expr::{Expr, Functions, Intervals, Memo, Radical, Samples, Structure, degree_bound};
use crate::prove::estimate::Estimates;
use crate::prove::{Prover, keep_their_signs};
use crate::reals::Signs;
use crate::{Field, Number, Polygon, float, nurbs};

/// A formula, and its value at [`point`].
struct Sample {
    formula: Expr,
    value: Number,
}

fn point() -> [Number; 2] {
    [Number::ratio(3, 8), Number::ratio(5, 16)]
}

/// Each formula is made of earlier ones, so they share their parts.
fn samples(seed: u64) -> Vec<Sample> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let [u, v] = point();
    let constants = [Number::ratio(-2, 3), root_of_five()];
    let mut all =
        vec![Sample { formula: Expr::u(), value: u }, Sample { formula: Expr::v(), value: v }];
    all.extend(constants.map(|value| Sample { formula: (&value).into(), value }));
    for _ in 0..7 {
        let count = random.random_range(2..=3);
        let operands = (0..count).map(|_| &all[random.random_range(0..all.len())]).collect_vec();
        let formulas = operands.iter().map(|operand| &operand.formula);
        let values = operands.iter().map(|operand| &operand.value);
        let exponent = random.random_range(-2..=2);
        let (formula, value) = match (random.random_range(0..3), operands[0].value.pow(exponent)) {
            (0, Ok(value)) => (operands[0].formula.pow(exponent), value),
            (1, _) => (formulas.product(), values.fold(Number::one(), |a, b| a.times(b))),
            _ => (formulas.sum(), Number::total(values)),
        };
        all.push(Sample { formula, value });
    }
    all
}

fn holds_for_all(law: impl Fn(&Expr, &Number) -> bool) {
    for seed in 0..60 {
        for Sample { formula, value } in samples(seed) {
            assert!(law(&formula, &value), "seed {seed}: {}", text(&formula));
        }
    }
}

fn root_of_five() -> Number {
    Expr::parse("sqrt(5)", None).unwrap().at(&point()).unwrap()
}

fn field() -> Field {
    root_of_five().field()
}

fn text(formula: &Expr) -> String {
    let (definitions, texts) = Expr::written(&[formula], &[], &["u".into(), "v".into()]);
    definitions + &texts[0]
}

fn is_near(double: f64, exact: &Number) -> bool {
    (double - exact.to_f64().unwrap()).abs() <= 1e-9 * (1.0 + double.abs())
}

#[test]
fn exact_functions_give_the_value() {
    holds_for_all(|formula, value| formula.at(&point()).unwrap() == *value);
}

#[test]
fn text_reads_back_as_the_formula() {
    holds_for_all(|formula, value| {
        Expr::parse(&text(formula), None).unwrap().at(&point()).unwrap() == *value
    });
}

#[test]
fn residues_are_those_of_the_factored_form_and_of_no_other() {
    holds_for_all(|formula, _| {
        let factored = Functions::symbolic(field(), 2).unwrap().refactored(formula).unwrap();
        let mut samples = Samples::new(field(), 1, 3);
        let values = samples.of(formula);
        values == samples.of(&factored) && values != samples.of(&(factored + 1))
    });
}

#[test]
fn the_tape_and_the_estimates_come_near_the_value() {
    holds_for_all(|formula, value| {
        let on_tape = float::sample(formula, &[[0.375, 0.3125]]).unwrap()[0];
        let (estimate, _) =
            formula.evaluate(&mut Estimates(&point()), &mut Memo::default()).unwrap();
        is_near(on_tape, value) && is_near(estimate, value)
    });
}

#[cfg(feature = "gmp")]
#[test]
fn intervals_give_the_digits_of_the_value() {
    holds_for_all(|formula, value| {
        let mut intervals = float::precision::mpfr::Intervals { point: &point(), bits: 400 };
        let enclosure = formula.evaluate(&mut intervals, &mut Memo::default()).unwrap();
        enclosure.to_decimal(60).map_or(value.is_zero(), |digits| digits == value.approximately(60))
    });
}

#[test]
fn fixed_point_intervals_and_signs_hold_the_value() {
    holds_for_all(|formula, value| {
        let [low, high] = Intervals::at(200, &point()).ends(formula).unwrap();
        let signs = Structure::new(|_| Signs::POSITIVE).of(formula);
        low <= *value
            && *value <= high
            && is_near(high.to_f64().unwrap(), value)
            && signs.has(value.sign())
    });
}

#[test]
fn the_root_of_a_square_is_the_magnitude() {
    holds_for_all(|formula, value| {
        let both = [Radical::Root.of(formula.pow(2)), Radical::Magnitude.of(formula.clone())];
        both.iter().all(|own| {
            let [low, high] = Intervals::at(400, &point()).ends(own).unwrap();
            let on_tape = float::sample(own, &[[0.375, 0.3125]]).unwrap()[0];
            let read_back = Expr::parse(&text(own), None).unwrap();
            low <= value.abs()
                && value.abs() <= high
                && is_near(on_tape, &value.abs())
                && is_near(float::sample(&read_back, &[[0.375, 0.3125]]).unwrap()[0], &value.abs())
                && (own.pow(2) - formula.pow(2)).is_identically_zero().unwrap()
        })
    });
}

#[test]
fn the_degree_is_within_its_bound() {
    holds_for_all(|formula, _| {
        let fraction = Prover::default().simplify(formula).unwrap();
        let degree = fraction.numerator.degree().max(fraction.denominator.degree());
        degree <= degree_bound(std::slice::from_ref(formula))
    });
}

#[test]
fn a_sign_that_is_kept_is_that_of_the_value() {
    let square = Polygon::unit_square().written_in(field());
    assert!(keep_their_signs(&square, &[Expr::u() * Expr::v() + 1]));
    holds_for_all(|formula, value| {
        let elsewhere = || formula.at(&[Number::ratio(9, 10), Number::ratio(6, 7)]);
        !keep_their_signs(&square, std::slice::from_ref(formula))
            || !value.is_zero() && elsewhere().unwrap().sign() == value.sign()
    });
}

#[test]
fn a_product_of_sums_multiplies_out_to_the_value() {
    holds_for_all(|formula, value| {
        let formulas = std::slice::from_ref(formula);
        let Ok((products, sums)) = nurbs::products::products(formulas) else {
            return !Expr::divisors(formulas).is_empty();
        };
        let (scale, powers) = &products[0];
        let product: Expr = powers.iter().map(|(&k, &exponent)| sums[k].power(exponent)).product();
        (product * scale).at(&point()).unwrap() == *value
    });
}
