//! De Casteljau's algorithm and what follows from it: blossoms, derivatives, subdivision.

use itertools::Itertools;

use super::bezier::{barycentric_ranges, form_variables};
use super::{Bezier, Polynomial, Simplex};
use crate::error::{ensure, invalid};
use crate::number::linear::{project, written};
use crate::number::{Integer, Number};
use crate::{Error, Result, limits};

/// The barycentric coordinates of a point given by its parameters.
fn barycentric(parameters: &[Number]) -> Vec<Number> {
    let first = Number::one().minus(&Number::total(parameters));
    std::iter::once(first).chain(parameters.iter().cloned()).collect()
}

/// The parameters of a vertex of a simplex.
fn unit(dimension: usize, vertex: usize) -> impl Iterator<Item = u32> {
    (1..=dimension).map(move |parameter| u32::from(parameter == vertex))
}

impl Bezier {
    /// One step of de Casteljau's algorithm on a simplex of positive degree: each new control
    /// point combines neighbouring old ones with `weights`. On the form, that is a polar derivative.
    fn de_casteljau_step(&self, simplex: usize, weights: &[Number]) -> Self {
        let mut shape = self.shape.clone();
        let range = barycentric_ranges(&self.shape).nth(simplex).unwrap_or_default();
        let partials = range.map(|variable| self.form.derivative(variable)).collect_vec();
        let weights =
            weights.iter().map(|weight| weight.scaled(1, shape[simplex].degree)).collect_vec();
        shape[simplex].degree -= 1;
        let form = Polynomial::combination(&weights.iter().zip(&partials).collect_vec());
        Self::from_form(&shape, form.in_lowest_terms(), self.rational)
    }

    /// Splits a point of the domain into its parameters on each simplex.
    fn split<'a>(&self, mut point: &'a [Number]) -> Result<Vec<&'a [Number]>> {
        let (given, needed) = (point.len(), self.parameters());
        ensure!(given == needed, "a point of this domain has {needed} parameters, not {given}");
        self.field().matching(Number::matching_field(point)?)?;
        Ok(self.shape.iter().filter_map(|simplex| point.split_off(..simplex.dimension)).collect())
    }

    /// Returns the value at a point. Fails at a pole or base point.
    pub fn evaluate(&self, point: &[Number]) -> Result<Vec<Number>> {
        let coordinates = self.split(point)?.into_iter().flat_map(barycentric).collect_vec();
        let value = self.form.value_at(&coordinates);
        if !self.rational {
            return Ok(value);
        }
        project(&value).ok_or_else(|| vanishing_weight(&value, point))
    }

    /// Returns the blossom's value: that of the symmetric multiaffine map whose diagonal is this
    /// one (Ramshaw, "Blossoming: a connect-the-dots approach to splines").
    ///
    /// Each simplex in turn takes as many `arguments` as its degree, each a point of that simplex.
    /// The value of a rational map's blossom is homogeneous.
    pub fn blossom(&self, arguments: &[Vec<Number>]) -> Result<Vec<Number>> {
        let simplexes = self.argument_simplexes();
        let (given, needed) = (arguments.len(), simplexes.len());
        ensure!(given == needed, "this blossom takes {needed} arguments, not {given}");
        self.field().matching(Number::matching_field(arguments.iter().flatten())?)?;
        let mut net = self.clone();
        for (place, (simplex, argument)) in simplexes.into_iter().zip(arguments).enumerate() {
            let (given, needed) = (argument.len(), self.shape[simplex].dimension);
            ensure!(
                given == needed,
                "argument {place} of the blossom has {given} parameters, not {needed}"
            );
            net = net.de_casteljau_step(simplex, &barycentric(argument));
        }
        Ok(net.form.constant_term())
    }

    /// For each argument of the blossom, the simplex it lies in.
    pub(crate) fn argument_simplexes(&self) -> Vec<usize> {
        self.shape.iter().enumerate().flat_map(|(i, simplex)| vec![i; simplex.degree]).collect()
    }

    /// Returns the blossom as a multiaffine polynomial, whose variables are the parameters of the
    /// arguments of [`Self::blossom`], end to end.
    pub fn blossom_form(&self) -> Result<Polynomial> {
        let dimensions =
            self.argument_simplexes().into_iter().map(|i| self.shape[i].dimension).collect_vec();
        let terms = dimensions.iter().fold(1_usize, |terms, k| terms.saturating_mul(k + 1));
        limits::check("the number of terms of a symbolic blossom", terms, limits::TERMS)?;
        // A monomial polarises to the mean over all ways to hand its factors to distinct
        // arguments. Each argument takes no factor (choice 0), or one parameter.
        let power = self.to_power();
        let choices = dimensions.iter().map(|&k| 0..=k).multi_cartesian_product();
        let terms = choices.map(|choice| {
            let (mut rest, mut exponents, mut ways) = (&choice[..], Vec::new(), Number::one());
            for simplex in &self.shape {
                let own = rest.split_off(..simplex.degree).unwrap_or_default();
                let counts = (0..=simplex.dimension)
                    .map(|c| own.iter().filter(|&&o| o == c).count() as u32)
                    .collect_vec();
                ways = ways.scaled(1, Integer::multinomial(&counts));
                exponents.extend(&counts[1..]);
            }
            let monomial = choice.iter().zip(&dimensions).flat_map(|(&c, &k)| unit(k, c));
            let point = power.coefficient(&exponents).iter().map(|x| x.times(&ways)).collect();
            (monomial.collect(), point)
        });
        Ok(Polynomial::from_terms(dimensions.iter().sum(), self.form.dimension, terms))
    }

    /// Returns the partial derivative by a parameter. A rational map's has twice the degrees.
    pub fn derivative(&self, parameter: usize) -> Result<Self> {
        let parameters = barycentric_ranges(&self.shape).enumerate();
        let mut parameters = parameters
            .flat_map(|(i, range)| (range.start + 1..range.end).map(move |v| (i, range.start, v)));
        let Some((simplex, first, variable)) = parameters.nth(parameter) else {
            return Err(invalid!("no parameter {parameter}: the domain has {}", self.parameters()));
        };
        let along = |form: &Polynomial| form.derivative(variable).minus(&form.derivative(first));
        let mut shape = self.shape.clone();
        if !self.rational {
            shape[simplex].degree = shape[simplex].degree.saturating_sub(1);
            return Ok(Self::from_form(&shape, along(&self.form), false));
        }
        shape.iter_mut().for_each(|simplex| simplex.degree *= 2);
        Simplex::count_points(&shape)?;
        let (numerator, weight) = self.fraction();
        let above = along(&numerator).times(&weight).minus(&numerator.times(&along(&weight)));
        let form = above.times(&Self::unity(&shape, simplex)).stacked(&weight.times(&weight));
        Ok(Self::from_form(&shape, form, true))
    }

    /// Returns the map on another simplex in place of the domain's `simplex`-th, given by at least
    /// two vertices. Its control points are the blossom's values at them.
    pub fn restrict(&self, simplex: usize, vertices: &[Vec<Number>]) -> Result<Self> {
        let count = self.shape.len();
        ensure!(simplex < count, "no simplex {simplex}: the domain has {count}");
        let Simplex { dimension, degree } = self.shape[simplex];
        let fits = vertices.iter().all(|v| v.len() == dimension);
        ensure!(fits, "each vertex needs {dimension} parameters");
        self.field().matching(Number::matching_field(vertices.iter().flatten())?)?;
        let mut shape = self.shape.clone();
        shape[simplex] = Simplex { dimension: vertices.len().saturating_sub(1), degree };
        Simplex::count_points(&shape)?;
        let variables = form_variables(&shape);
        let corners = vertices.iter().map(|v| barycentric(v)).collect_vec();
        let mut values = Vec::new();
        for (i, range) in barycentric_ranges(&shape).enumerate() {
            if i == simplex {
                for c in 0..=dimension {
                    let terms = range.clone().zip(corners.iter().map(|b| b[c].clone()));
                    values.push(Polynomial::linear(variables, terms));
                }
            } else {
                values.extend(range.map(|variable| Polynomial::variable(variables, variable)));
            }
        }
        Ok(Self::from_form(&shape, self.form.composed(&values), self.rational))
    }

    /// Returns the pieces into which a point splits the domain.
    ///
    /// A k-simplex has k + 1 pieces, in which the point replaces vertex k, …, vertex 0 in turn;
    /// a curve's are its first and second part. A product has all combinations of those.
    pub fn subdivide(&self, point: &[Number]) -> Result<Vec<Self>> {
        let points = Simplex::count_points(&self.shape)?;
        let count = self.shape.iter().fold(points, |n, s| n.saturating_mul(s.dimension + 1));
        limits::check("the number of control points", count, limits::TERMS)?;
        let mut pieces = vec![self.clone()];
        for (simplex, part) in self.split(point)?.into_iter().enumerate() {
            let corner = |v: usize| unit(part.len(), v).map(Number::from).collect_vec();
            let vertices = |replaced: usize| {
                let vertex = |v: usize| if v == replaced { part.to_vec() } else { corner(v) };
                (0..=part.len()).map(vertex).collect_vec()
            };
            let parts = pieces.iter().cartesian_product((0..=part.len()).rev());
            pieces = parts
                .map(|(piece, replaced)| piece.restrict(simplex, &vertices(replaced)))
                .try_collect()?;
        }
        Ok(pieces)
    }
}

/// The error for a homogeneous value of weight 0.
pub(crate) fn vanishing_weight(value: &[Number], point: &[Number]) -> Error {
    let kind = if value.iter().all(Number::is_zero) { "a base point (0/0)" } else { "a pole" };
    Error::Undefined(format!("the map has {kind} at {}: its weight is zero there", written(point)))
}
