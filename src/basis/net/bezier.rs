//! Bézier maps with parameters. Each step is a substitution, or a linear step of [`Bezier`] for
//! each monomial in the parameters.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Net;
use crate::basis::Value;
use crate::basis::ring::Ring;
use crate::basis::setting::Setting;
use crate::domain::Parameter;
use crate::error::{ensure, invalid};
use crate::expr::language::read_in;
use crate::expr::{Expr, Variable};
use crate::number::{Integer, Number};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::{Result, limits, parallel};

/// The variables of a domain, which follow the setting's parameters.
fn variables(setting: &Setting, count: usize) -> Vec<Expr> {
    (0..count).map(|k| Expr::variable(Variable::Parameter(setting.parameters.len() + k))).collect()
}

fn dimension(shape: &[Simplex]) -> usize {
    shape.iter().map(|simplex| simplex.dimension).sum()
}

/// For each simplex, the barycentric coordinates of a homogeneous point.
fn barycentric(shape: &[Simplex], mut point: &[Expr], weight: &Expr) -> Vec<Vec<Expr>> {
    let each = |simplex: &Simplex| {
        let own = point.split_off(..simplex.dimension).unwrap_or_default();
        [weight - own.iter().sum::<Expr>()].into_iter().chain(own.iter().cloned()).collect()
    };
    shape.iter().map(each).collect()
}

/// Formulas in the variables of a domain, as polynomials with coefficients in the parameters.
struct Expanded<'a> {
    ring: Ring<'a>,
    /// For each coordinate its denominator, which has only parameters.
    denominators: Vec<Expr>,
    /// For each coordinate the [parts](Ring::parts) of its numerator.
    numerators: Vec<Vec<(Vec<u32>, Polynomial)>>,
}

impl<'a> Expanded<'a> {
    fn new(setting: &'a Setting, formulas: &[Expr], count: usize) -> Result<Self> {
        let mut ring = Ring::new(setting, formulas.iter().chain(&variables(setting, count)))?;
        let (mut denominators, mut numerators) = (Vec::new(), Vec::new());
        for formula in formulas.chunks(1) {
            let cleared = ring.cleared(formula)?;
            denominators.push(ring.formula(&cleared[0]));
            numerators.push(ring.parts(&cleared[1])?);
        }
        ensure!(
            setting.variables_in(&denominators).is_empty(),
            "this is not a polynomial in its variables"
        );
        Ok(Self { ring, denominators, numerators })
    }

    /// The net of a shape, after a linear step.
    fn net(
        &self,
        shape: &[Simplex],
        step: impl Fn(Bezier) -> Result<Bezier> + Sync,
    ) -> Result<Net> {
        let setting = self.ring.setting;
        let coordinate = |(parts, denominator): (&Vec<_>, &Expr)| {
            let (shape, values) =
                self.ring.image(parts, |part| step(Bezier::from_power(part, shape)?))?;
            let quotients = setting.formulas(&values)?.into_iter().map(|value| value / denominator);
            Ok((shape, setting.values(&quotients.collect_vec())?))
        };
        let columns =
            parallel::try_map(self.numerators.iter().zip(&self.denominators), coordinate)?;
        let point = |k: usize| columns.iter().map(|(_, values)| values[k].clone()).collect();
        Ok(Net::unchecked(
            columns[0].0.clone(),
            Vec::new(),
            (0..columns[0].1.len()).map(point).collect(),
        ))
    }
}

impl Net {
    /// Reads a polynomial as [`Polynomial::parse`] does, whose coefficients are rational functions
    /// of the parameters, and returns it in the Bernstein basis of a shape.
    pub fn parse(
        text: &str,
        variables: &[&str],
        parameters: &[Parameter],
        shape: &[Simplex],
    ) -> Result<Self> {
        Self::typed(text, variables, parameters, |_| Ok(shape.into()))
    }

    /// [`Self::parse`], with a shape that is chosen for a polynomial of the same degrees.
    pub(crate) fn typed(
        text: &str,
        names: &[&str],
        parameters: &[Parameter],
        shape: impl FnOnce(&Polynomial) -> Result<Vec<Simplex>>,
    ) -> Result<Self> {
        let setting = &Setting::of_parameters(parameters)?;
        let all =
            parameters.iter().map(|parameter| parameter.name.as_str()).chain(names.iter().copied());
        let mut reading = read_in(text, &all.collect_vec())?;
        let renamed = |formula: &Expr| {
            formula.with_variables(|own| {
                own.position().map(|k| Expr::variable(Variable::Parameter(k)))
            })
        };
        for formula in reading
            .formulas
            .iter_mut()
            .chain(reading.divisors.typed.iter_mut().map(|(_, divisor)| divisor))
        {
            *formula = renamed(formula);
        }
        let expanded = Expanded::new(setting, &setting.accept(text, reading)?, names.len())?;
        let parts = expanded.numerators.iter().flatten().map(|(_, part)| part.clone());
        let stacked = parts
            .tree_reduce(|a, b| a.stacked(&b))
            .ok_or_else(|| invalid!("expected a polynomial"))?;
        expanded.net(&shape(&stacked)?, Ok)?.finished(setting)
    }

    /// The sum of the control points times their shares, as a formula for each coordinate.
    fn blended(&self, setting: &Setting, shares: &[Expr]) -> Result<Vec<Expr>> {
        let points: Vec<_> =
            self.points.iter().map(|point| setting.formulas(point)).try_collect()?;
        Ok((0..points[0].len())
            .map(|c| points.iter().zip(shares).map(|(point, share)| &point[c] * share).sum())
            .collect())
    }

    /// The coordinates, homogeneous or not, at barycentric coordinates of each simplex.
    fn formulas(&self, setting: &Setting, barycentric: &[Vec<Expr>]) -> Result<Vec<Expr>> {
        ensure!(!self.is_spline(), "this is a B-spline; `subdivide` gives its Bézier pieces");
        let bernstein = |index: Vec<u32>| {
            let mut rest = &index[..];
            let factor = |coordinates: &Vec<Expr>| {
                let own = rest.split_off(..coordinates.len()).unwrap_or_default();
                coordinates.iter().zip(own).map(|(x, &e)| x.power(e as usize)).product::<Expr>()
                    * Integer::multinomial(own)
            };
            barycentric.iter().map(factor).product()
        };
        self.blended(setting, &Simplex::indices(&self.shape).map(bernstein).collect_vec())
    }

    /// The barycentric coordinates of the domain's own variables.
    fn own_coordinates(&self, setting: &Setting) -> Vec<Vec<Expr>> {
        barycentric(&self.shape, &variables(setting, dimension(&self.shape)), &1.into())
    }

    /// The net of this one's formula at other barycentric coordinates, after a linear step.
    fn substituted(
        &self,
        setting: &Setting,
        barycentric: &[Vec<Expr>],
        step: impl Fn(Bezier) -> Result<Bezier> + Sync,
    ) -> Result<Self> {
        let expanded =
            Expanded::new(setting, &self.formulas(setting, barycentric)?, dimension(&self.shape))?;
        Self { rational: self.rational, ..expanded.net(&self.shape, step)? }.finished(setting)
    }

    pub(super) fn mapped(&self, step: impl Fn(Bezier) -> Result<Bezier> + Sync) -> Result<Self> {
        let setting = &self.setting([])?;
        self.substituted(setting, &self.own_coordinates(setting), step)
    }

    /// A control point's share is its index's coefficient in the product of the arguments' linear forms.
    pub(super) fn bezier_blossom(
        &self,
        setting: &Setting,
        arguments: &[Vec<Vec<Expr>>],
    ) -> Result<Vec<Value>> {
        let shares = |(simplex, arguments): (&Simplex, &Vec<Vec<Expr>>)| {
            let mut shares = BTreeMap::from([(vec![0; simplex.dimension + 1], Expr::from(1))]);
            for argument in arguments {
                let (mut next, point) = (
                    BTreeMap::<_, Vec<_>>::new(),
                    barycentric(&[*simplex], argument, &1.into()).concat(),
                );
                for ((index, share), (c, x)) in
                    shares.iter().cartesian_product(point.iter().enumerate())
                {
                    let mut index = index.clone();
                    index[c] += 1;
                    next.entry(index).or_default().push(share * x);
                }
                shares = next
                    .into_iter()
                    .map(|(index, terms)| (index, terms.into_iter().sum()))
                    .collect();
            }
            shares.into_values().rev().collect_vec()
        };
        let shares = self.shape.iter().zip(arguments).map(shares).multi_cartesian_product();
        setting.values(
            &self.blended(
                setting,
                &shares.map(|factors| factors.into_iter().product()).collect_vec(),
            )?,
        )
    }

    /// Returns [`Bezier::subdivide`]. A B-spline takes [knots](Self::insert_knot) instead.
    pub fn subdivide(&self, point: &[Value]) -> Result<Vec<Self>> {
        let (given, needed) = (point.len(), dimension(&self.shape));
        ensure!(given == needed, "a point of this domain has {needed} coordinates, not {given}");
        let count = self
            .shape
            .iter()
            .fold(self.points.len(), |count, own| count.saturating_mul(own.dimension + 1));
        limits::check("the number of control points", count, limits::TERMS)?;
        let setting = &self.setting(point)?;
        let (own, point) = (
            self.own_coordinates(setting),
            barycentric(&self.shape, &setting.formulas(point)?, &1.into()),
        );
        let pieces = |(own, point): (&Vec<Expr>, &Vec<Expr>)| {
            let moved = |vertex: usize| {
                let kept =
                    |c: usize| if c == vertex { Number::zero().into() } else { own[c].clone() };
                (0..own.len()).map(|c| kept(c) + &own[vertex] * &point[c]).collect_vec()
            };
            (0..own.len()).rev().map(moved).collect_vec()
        };
        let pieces = own.iter().zip(&point).map(pieces).multi_cartesian_product();
        parallel::try_map(pieces.collect_vec(), |barycentric| {
            self.substituted(setting, &barycentric, Ok)
        })
    }

    /// Returns [`Bezier::compose`].
    pub fn compose(&self, inner: &Self) -> Result<Self> {
        let (given, needed) = (inner.dimension(), dimension(&self.shape));
        ensure!(
            given == needed,
            "the outer map has {needed} variables, but the inner map's values have {given} coordinates"
        );
        let degree: usize = self.shape.iter().map(|simplex| simplex.degree).sum();
        let shape = inner
            .shape
            .iter()
            .map(|own| Simplex { degree: own.degree * degree, ..*own })
            .collect_vec();
        Simplex::count_points(&shape)?;
        let setting = &self.setting(inner.values().chain(inner.validity.values()))?;
        setting.assume(&inner.validity)?;
        let mut point = inner.formulas(setting, &inner.own_coordinates(setting))?;
        let weight = point.pop_if(|_| inner.rational).unwrap_or_else(|| 1.into());
        let mut formulas = self.formulas(setting, &barycentric(&self.shape, &point, &weight))?;
        formulas.extend((inner.rational && !self.rational).then(|| weight.power(degree)));
        let net = Expanded::new(setting, &formulas, dimension(&shape))?.net(&shape, Ok)?;
        Self { rational: self.rational || inner.rational, ..net }.finished(setting)
    }
}
