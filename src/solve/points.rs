//! The real zeros of an ideal that has finitely many complex ones. Each variable is written as a
//! polynomial in one linear form that tells the zeros apart (Gianni and Mora, "Algebraic solution
//! of systems of polynomial equations using Gröbner bases", 1989).

use itertools::Itertools;

use super::algebraic::RealRoot;
use super::ideal::Ideal;
use super::{Algebraic, Solved};
use crate::expr::language::square_root;
use crate::number::{Field, Number};
use crate::poly::{Polynomial, Span};
use crate::{Error, Result};

pub(super) struct Points {
    /// The ideal of the linear form's values.
    form: Ideal,
    /// Each variable as a polynomial in the form.
    pub coordinates: Vec<Polynomial>,
    /// The form's value at each real zero.
    pub roots: Vec<RealRoot>,
    field: Field,
}

fn unexpected() -> Error {
    Error::Limit("the solutions could not be told apart".into())
}

/// The monic polynomial of least degree that the powers of something satisfy.
fn annihilator(powers: &[Polynomial]) -> Result<Polynomial> {
    let Span { pivots, mut multiples, .. } = Span::new(powers, powers.len())?;
    let lower = multiples.get_mut(pivots.len()).and_then(Option::take).ok_or_else(unexpected)?;
    Ok(Polynomial::univariate(lower.iter().map(|x| -x).chain([Number::one()])))
}

/// A polynomial in one variable over a field, as a rational one with θ for a second variable.
fn over_rationals(polynomial: &Polynomial, field: Field) -> Polynomial {
    let terms = polynomial.terms().flat_map(|(monomial, x)| {
        (0..)
            .zip(x[0].lifted(field).coefficients())
            .map(|(k, x)| (vec![monomial[0], k], vec![x.into()]))
    });
    Polynomial::from_terms(2, 1, terms)
}

/// The root of a linear polynomial.
fn only_root(linear: &Polynomial) -> Option<Number> {
    (linear.degree() == 1).then(|| linear.coefficient(&[0])[0].over(&-linear.scalar_at(0)).ok())?
}

impl Points {
    /// None if the ideal has infinitely many complex zeros.
    pub(super) fn of(ideal: &Ideal, field: Field) -> Result<Option<Self>> {
        let Some(count) = ideal.zero_count()? else { return Ok(None) };
        if count == 0 {
            let coordinates = vec![Polynomial::zero(1, 1); ideal.variables];
            return Ok(Some(Self {
                form: Ideal::new(1, &[])?,
                coordinates,
                roots: Vec::new(),
                field,
            }));
        }
        let variables =
            (0..ideal.variables).map(|k| Polynomial::variable(ideal.variables, k)).collect_vec();
        // With a square-free polynomial in each variable, every zero is simple (Seidenberg).
        let simple = |variable: &Polynomial| -> Result<_> {
            Ok(annihilator(&ideal.powers(variable, count)?)?
                .square_free()
                .composed(std::slice::from_ref(variable)))
        };
        let radical = ideal.with(variables.iter().map(simple).collect::<Result<Vec<_>>>()?)?;
        let count = radical.zero_count()?.ok_or_else(unexpected)?;
        // Each pair of zeros rules out fewer forms than there are variables.
        for base in 0..=count * count * variables.len() {
            let weights =
                std::iter::successors(Some(Number::one()), |last| Some(last.scaled(base, 1)));
            let form = Polynomial::linear(variables.len(), (0..variables.len()).rev().zip(weights));
            let mut all = radical.powers(&form, count)?;
            variables
                .iter()
                .try_for_each(|own| radical.normal_form(own).map(|own| all.push(own)))?;
            let Span { pivots, multiples, .. } = Span::new(&all, count)?;
            if pivots.len() == count {
                let written =
                    multiples.into_iter().skip(count).map(|own| own.map(Polynomial::univariate));
                let mut coordinates = written.collect::<Option<Vec<_>>>().ok_or_else(unexpected)?;
                let polynomial =
                    Polynomial::variable(1, 0).raised(count).minus(&coordinates.remove(0));
                let (roots, form) = (RealRoot::all(&polynomial)?, Ideal::new(1, &[polynomial])?);
                return Ok(Some(Self { form, coordinates, roots, field }));
            }
        }
        Err(unexpected())
    }

    /// At each real zero, the minimal polynomial over the rationals of a polynomial in the form,
    /// and its value if that polynomial and one over the field have no other common root.
    fn minimal(&self, value: &Polynomial) -> Result<Vec<(Polynomial, Option<Number>)>> {
        let count = self.form.zero_count()?.ok_or_else(unexpected)?;
        let powers = self.form.powers(value, count * self.field.degree())?;
        let own = annihilator(&powers[..=count])?;
        let rational = annihilator(
            &powers.iter().map(|power| over_rationals(power, self.field)).collect_vec(),
        )?;
        let factors = rational.irreducible_factors()?;
        let at_value = |factor: &Polynomial| {
            let terms =
                factor.terms().map(|(monomial, x)| powers[monomial[0] as usize].scaled(&x[0]));
            terms.fold(Polynomial::zero(1, 1), |sum, term| sum.plus(&term))
        };
        let images = factors.iter().map(at_value).collect_vec();
        let at = |root: &RealRoot| {
            let factor = &factors[images
                .iter()
                .position(|image| root.sign_of(image).is_eq())
                .ok_or_else(unexpected)?];
            Ok((factor.clone(), only_root(&factor.gcd(&own))))
        };
        self.roots.iter().map(at).collect()
    }

    /// The value of a polynomial in the form at each real zero.
    pub(super) fn values(&self, value: &Polynomial) -> Result<Vec<Solved>> {
        let value = &self.form.normal_form(value)?;
        if value.degree() == 0 || self.roots.is_empty() {
            return Ok(vec![
                Solved::Value(value.constant_term().remove(0).into());
                self.roots.len()
            ]);
        }
        let mut found = self.minimal(value)?;
        // Adding a multiple of θ parts the conjugates that both lie in the field (Trager, "Algebraic
        // factoring and rational function integration", 1976).
        for shift in [1, 3].map(|k| Number::generator(self.field).scaled(k, 1)) {
            let may_be_inside = |(minimal, number): &(Polynomial, Option<Number>)| {
                number.is_none() && self.field.degree().is_multiple_of(minimal.degree())
            };
            if found.iter().any(may_be_inside) {
                for ((_, number), (_, moved)) in
                    found.iter_mut().zip(self.minimal(&value.plus(&Polynomial::scalar(&shift)))?)
                {
                    *number = number.take().or(moved.map(|moved| moved.minus(&shift)));
                }
            }
        }
        let solved = |((minimal, number), root): ((Polynomial, Option<Number>), &RealRoot)| {
            if let Some(number) = number {
                return Ok(Solved::Value(number.into()));
            }
            let is_above =
                |end: &Number| root.sign_of(&value.minus(&Polynomial::scalar(end))).is_gt();
            let mut candidates =
                RealRoot::all(&minimal)?.into_iter().map(|own| own.ends()).enumerate();
            let (position, ends) =
                candidates.find(|(_, [_, high])| !is_above(high)).ok_or_else(unexpected)?;
            Ok(match self.quadratic_root(&minimal, position) {
                Some(number) => Solved::Value(number.into()),
                None => Solved::Root(Algebraic::new(minimal, ends)?),
            })
        };
        found.into_iter().zip(&self.roots).map(solved).collect()
    }

    /// The lower or the higher root of a quadratic, if it is short to write: with √2, √3 or √5.
    fn quadratic_root(&self, minimal: &Polynomial, position: usize) -> Option<Number> {
        let [c, b, a] = <[_; 3]>::try_from(minimal.whole_coefficients()).ok()?.map(Number::from);
        let discriminant = b.times(&b).minus(&a.times(&c).scaled(4, 1));
        [2, 3, 5].into_iter().find(|&k| {
            discriminant.scaled(k, 1).floor().exact_sqrt().is_some() && self.field.degree() == 1
        })?;
        let root = square_root(&discriminant.to_rational()?)
            .ok()?
            .at(&[Number::zero(), Number::zero()])
            .ok()?;
        root.scaled(2 * position as i64 - 1, 1).minus(&b).over(&a.scaled(2, 1)).ok()
    }
}
