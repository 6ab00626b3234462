//! An entry of a result: a number, or a rational function of the parameters.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use crate::Result;
use crate::error::ensure;
use crate::expr::Expr;
use crate::number::{Field, Integer, Number};
use crate::poly::{Polynomial, Shadow};

/// An exact number, or a quotient of polynomials in the parameters in lowest terms. It displays
/// in the language of statements, with the factors that were found where that is shorter.
#[derive(Clone, Debug)]
pub struct Value {
    scale: Number,
    /// Polynomials that are not constant, with their exponents.
    factors: Vec<(Polynomial, i32)>,
    names: Arc<[String]>,
}

/// How a language writes the parts of a formula.
pub(crate) struct Notation<'a> {
    /// A number that can stand as a factor.
    pub number: &'a dyn Fn(&Number) -> String,
    pub name: &'a dyn Fn(usize) -> String,
    pub power: &'a dyn Fn(String, u32) -> String,
}

/// A number as a factor in the language of statements.
fn bracketed(number: &Number) -> String {
    if number.is_rational() { number.to_string() } else { format!("({number})") }
}

/// A polynomial as a constant times one with whole coefficients, of which the first or the last is rational.
fn primitive(polynomial: &Polynomial) -> (Number, Polynomial) {
    let ends =
        polynomial.terms().take(1).chain(polynomial.terms().last()).map(|(_, mut x)| x.remove(0));
    let form = |end: Number| {
        let monic = polynomial.scaled(&end.inverse().ok()?);
        let denominator =
            monic.terms().fold(Integer::ONE, |all, (_, x)| all.lcm(x[0].denominator()));
        Some((end.scaled(1, denominator.clone()), monic.scaled(&denominator.into())))
    };
    let size = |(_, whole): &(Number, Polynomial)| {
        whole.terms().map(|(_, x)| x[0].to_string().trim_start_matches('-').len()).sum::<usize>()
    };
    let mut forms = ends.collect_vec().into_iter().rev().filter_map(form);
    let shortest =
        if polynomial.field().degree() == 1 { forms.next() } else { forms.min_by_key(size) };
    shortest.unwrap_or_else(|| (Number::zero(), polynomial.clone()))
}

/// A polynomial as a constant and factors. It finds the `known` ones, those such as a, 1 - a and
/// a - b, and repeated ones; what is left may still be a product.
fn factors(polynomial: &Polynomial, known: &[Polynomial]) -> (Number, Vec<(Polynomial, i32)>) {
    let (count, field) = (polynomial.variables(), polynomial.field());
    let used = polynomial.degrees().into_iter().positions(|degree| degree > 0);
    let used = used.map(|k| Polynomial::variable(count, k)).collect_vec();
    let one = Polynomial::scalar(&Number::one());
    let shifted = used.iter().flat_map(|x| [x.clone(), one.minus(x), one.plus(x)]);
    let differences = used.iter().array_combinations().map(|[x, y]| y.minus(x));
    let (mut rest, mut found) = (polynomial.clone(), Vec::new());
    let mut take = |rest: &mut Polynomial, factor: Polynomial| {
        let (field, mut exponent) = (field.larger(factor.field()), 0);
        let shadow = Shadow::new(&factor, field);
        while shadow.may_divide(&Shadow::new(rest, field))
            && let Some(quotient) = rest.divided(&factor)
        {
            (*rest, exponent) = (quotient, exponent + 1);
        }
        found.extend((exponent > 0).then_some((factor, exponent)));
    };
    shifted
        .chain(differences)
        .chain(known.iter().map(|factor| primitive(factor).1))
        .for_each(|factor| take(&mut rest, factor.widened(count)));
    if rest.degree() > 1 && rest.term_count() <= 30 {
        let repeated = rest.divided(&rest.square_free()).filter(|repeated| repeated.degree() > 0);
        repeated
            .into_iter()
            .for_each(|repeated| take(&mut rest, primitive(&repeated.square_free()).1));
    }
    let (scale, rest) = primitive(&rest);
    found.extend((rest.degree() > 0).then_some((rest, 1)));
    // The order does not depend on which were known, so a value reads back as it was written.
    found.sort_by_cached_key(|(factor, _)| {
        let is_simple = factor.degree() == 1
            && factor.term_count() <= 2
            && factor.terms().all(|(_, x)| x[0].abs().is_one());
        (!is_simple).then(|| (factor.degree(), factor.term_count(), factor.to_string()))
    });
    (scale, found)
}

impl From<Number> for Value {
    fn from(scale: Number) -> Self {
        Self { scale, factors: Vec::new(), names: Arc::default() }
    }
}

impl Value {
    /// The quotient of coprime polynomials in the variables of these names.
    pub(crate) fn new(
        quotient: [&Polynomial; 2],
        names: &Arc<[String]>,
        known: &[Polynomial],
    ) -> Result<Self> {
        let mut value = Self { names: names.clone(), ..Number::one().into() };
        for (polynomial, sign) in quotient.into_iter().zip([1, -1]) {
            if polynomial.degree() == 0 {
                value.scale = value.scale.times(&polynomial.constant_term()[0].pow(sign)?);
                continue;
            }
            let polynomial = polynomial.widened(names.len());
            let denominator =
                polynomial.terms().fold(Integer::ONE, |all, (_, x)| all.lcm(x[0].denominator()));
            let as_it_is =
                (Number::ratio(1, denominator.clone()), polynomial.scaled(&denominator.into()));
            let length = |(scale, factors): &(Number, Vec<_>)| {
                Self { scale: scale.clone(), factors: factors.clone(), names: names.clone() }
                    .to_string()
                    .len()
            };
            // A denominator's factors are the conditions, so it always shows them.
            let forms = [factors(&polynomial, known)].into_iter().chain(
                [primitive(&polynomial), as_it_is]
                    .into_iter()
                    .filter(|_| sign > 0)
                    .map(|(scale, whole)| (scale, vec![(whole, 1)])),
            );
            for (scale, factors) in forms.min_by_key(length).into_iter() {
                value.scale = value.scale.times(&scale.pow(sign)?);
                value.factors.extend(
                    factors.into_iter().map(|(factor, exponent)| (factor, exponent * sign)),
                );
            }
        }
        if value.scale.is_zero() {
            value.factors.clear();
        }
        // A difference can take up the minus sign.
        let has_both_signs =
            |p: &Polynomial| !p.terms().map(|(_, x)| x[0].is_negative()).all_equal();
        let turning = value
            .factors
            .iter_mut()
            .filter(|(p, exponent)| exponent % 2 != 0 && has_both_signs(p))
            .last();
        if let Some((factor, _)) = turning.filter(|_| value.scale.is_negative()) {
            (*factor, value.scale) = (-&*factor, -&value.scale);
        }
        Ok(value)
    }

    /// Returns the number, unless it depends on a parameter.
    pub fn number(&self) -> Option<&Number> {
        self.factors.is_empty().then_some(&self.scale)
    }

    /// Returns the numerator and the denominator, as polynomials in the result's parameters.
    pub fn quotient(&self) -> [Polynomial; 2] {
        [(1, &self.scale), (-1, &Number::one())].map(|(sign, scale)| {
            let factors = self.factors.iter().filter(|(_, exponent)| exponent.signum() == sign);
            let start = Polynomial::scalar(scale).widened(self.names.len());
            factors.fold(start, |product, (factor, e)| {
                product.times_power(factor, e.unsigned_abs() as usize)
            })
        })
    }

    /// Returns the number that it is at a value of each of the result's parameters.
    pub fn at(&self, parameters: &[Number]) -> Result<Number> {
        let (count, given) = (self.names.len(), parameters.len());
        ensure!(
            self.factors.is_empty() || given == count,
            "there are {count} parameters, not {given}"
        );
        let field = self.field().common(Number::common_field(parameters)?)?;
        let point = parameters.iter().map(|x| x.lifted(field)).collect_vec();
        self.factors.iter().try_fold(self.scale.lifted(field), |product, (factor, exponent)| {
            Ok(product.times(&factor.lifted(field).value_at(&point)[0].pow(*exponent)?))
        })
    }

    /// Returns the text, followed by what θ is if it has one, so that it reads back on its own.
    pub fn to_formula(&self) -> String {
        self.to_formula_with("")
    }

    /// [`Self::to_formula`] with some more text before what θ is.
    pub(crate) fn to_formula_with(&self, ending: &str) -> String {
        match format!("{self}{ending}") {
            text if text.contains('θ') => {
                format!("{text} {}", self.field().theta_clause())
            }
            text => text,
        }
    }

    /// Adds this multiple of a name to the text of a sum, which may be "0".
    pub(crate) fn add_to(&self, sum: &mut String, name: &str) {
        let (is_negative, term) = match self.number().filter(|own| own.is_rational()) {
            Some(number) if number.abs().is_one() => (number.is_negative(), name.into()),
            Some(number) => (number.is_negative(), format!("{}*{name}", number.abs())),
            None => (false, format!("({self})*{name}")),
        };
        let is_first = sum == "0";
        sum.truncate(if is_first { 0 } else { sum.len() });
        *sum += [[" + ", " - "], ["", "-"]][usize::from(is_first)][usize::from(is_negative)];
        *sum += &term;
    }

    /// A multiple that has the same zeros.
    pub(crate) fn without_scale(self) -> Self {
        Self { scale: Number::one(), ..self }
    }

    pub(crate) fn field(&self) -> Field {
        self.factors
            .iter()
            .fold(self.scale.field(), |field, (factor, _)| field.larger(factor.field()))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    /// The same value, for a number that may not be in lowest terms yet.
    pub(crate) fn reduced(&self) -> Self {
        Self { scale: self.scale.scaled(1, 1), ..self.clone() }
    }

    /// The same value, written in a field that contains its own.
    pub(crate) fn lifted(&self, field: Field) -> Self {
        let factors =
            self.factors.iter().map(|(factor, exponent)| (factor.lifted(field), *exponent));
        Self {
            scale: self.scale.lifted(field),
            factors: factors.collect(),
            names: self.names.clone(),
        }
    }

    pub(crate) fn common_field<'a>(values: impl IntoIterator<Item = &'a Self>) -> Result<Field> {
        values.into_iter().try_fold(Field::rationals(), |field, value| field.common(value.field()))
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// This value as a formula, given one for each of its names.
    pub(crate) fn formula(&self, parameters: &[Expr]) -> Expr {
        let factors = self
            .factors
            .iter()
            .map(|(factor, exponent)| Expr::of_polynomial(factor).pow(*exponent));
        let product: Expr = factors.chain([(&self.scale).into()]).product();
        product.with_variables(|variable| variable.entry(parameters).cloned())
    }

    /// The factors that it divides by, or with a positive `sign` those that it has, each as a value.
    pub(crate) fn factors(&self, sign: i32) -> impl Iterator<Item = Self> {
        let factors = self.factors.iter().filter(move |(_, exponent)| exponent.signum() == sign);
        factors.map(|(factor, _)| Self {
            scale: Number::one(),
            factors: vec![(primitive(factor).1, 1)],
            names: self.names.clone(),
        })
    }

    /// All the numbers in it.
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = Number> {
        let terms = self.factors.iter().flat_map(|(factor, _)| factor.terms()).flat_map(|(_, x)| x);
        terms.chain([
            self.times(&self.denominator().clone().into()).scale,
            self.denominator().clone().into(),
        ])
    }

    /// The least whole number that takes the fractions out of this value.
    pub(crate) fn denominator(&self) -> &Integer {
        self.scale.denominator()
    }

    pub(crate) fn times(&self, factor: &Number) -> Self {
        Self { scale: self.scale.times(factor), ..self.clone() }
    }

    pub(crate) fn written(&self, notation: &Notation) -> String {
        let raised = |text: String, exponent: u32| {
            if exponent == 1 { text } else { (notation.power)(text, exponent) }
        };
        let product = |scale: &Number, factors: Vec<String>| {
            let size = if scale.is_rational() { scale.abs() } else { scale.clone() };
            let number = (!size.is_one() || factors.is_empty()).then(|| (notation.number)(&size));
            (size != *scale, number.into_iter().chain(factors).join("*"))
        };
        let sum = |polynomial: &Polynomial| {
            let term = |(monomial, x): (&[u32], Vec<Number>)| {
                let powers = monomial.iter().enumerate().filter(|(_, e)| **e > 0);
                product(&x[0], powers.map(|(k, &e)| raised((notation.name)(k), e)).collect())
            };
            let mut terms = polynomial
                .terms()
                .sorted_by_key(|(m, _)| std::cmp::Reverse(m.iter().sum::<u32>()))
                .map(term)
                .collect_vec();
            if terms[0].0 && terms.last().is_some_and(|(is_negative, _)| !is_negative) {
                terms.reverse();
            }
            let signed = |(k, (is_negative, text)): (usize, (bool, String))| {
                format!(
                    "{}{text}",
                    [["", "-"], [" + ", " - "]][usize::from(k > 0)][usize::from(is_negative)]
                )
            };
            terms.into_iter().enumerate().map(signed).join("")
        };
        if let [(only, 1)] = &self.factors[..]
            && self.scale.is_one()
        {
            return sum(only);
        }
        let side = |sign: i32| {
            let factors = self.factors.iter().filter(|(_, exponent)| exponent.signum() == sign);
            let factor = |(p, exponent): &(Polynomial, i32)| {
                raised(
                    if p.term_count() > 1 { format!("({})", sum(p)) } else { sum(p) },
                    exponent.unsigned_abs(),
                )
            };
            factors.map(factor).collect_vec()
        };
        let whole = Number::from(self.denominator().clone());
        let (is_negative, above) = product(&self.scale.times(&whole), side(1));
        let below =
            match (product(&whole, side(-1)).1, side(-1).len() + usize::from(!whole.is_one())) {
                (_, 0) => String::new(),
                (below, 1) => format!("/{below}"),
                (below, _) => format!("/({below})"),
            };
        format!("{}{above}{below}", if is_negative { "-" } else { "" })
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        if let Some((a, b)) = self.number().zip(other.number()) {
            return a == b;
        }
        let ([a, b], [c, d]) = (self.quotient(), other.quotient());
        self.names == other.names && a.mul(&d).ok().zip(c.mul(&b).ok()).is_some_and(|(x, y)| x == y)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, power) =
            (|k: usize| self.names[k].clone(), |base, exponent| format!("{base}^{exponent}"));
        match self.number() {
            Some(number) => number.fmt(f),
            None => f.write_str(&self.written(&Notation {
                number: &bracketed,
                name: &name,
                power: &power,
            })),
        }
    }
}
