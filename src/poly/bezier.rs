//! Bézier curves, simplexes and tensor products, as one type.

use std::ops::Range;

use itertools::Itertools;

use super::{Polynomial, index};
use crate::error::ensure;
use crate::number::fractions::Fractions;
use crate::number::linear::unit_vectors;
use crate::number::{Coordinates, Field, Integer, Number};
use crate::{Result, limits};

/// One factor of a [`Bezier`] map's domain, and the map's degree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simplex {
    /// 1 for an interval, 2 for a triangle, and so on.
    pub dimension: usize,
    /// The degree of the Bernstein polynomials.
    pub degree: usize,
}

/// A polynomial or rational map in the Bernstein basis, on a simplex or a product of simplexes.
///
/// A curve has one interval for its domain, a Bézier triangle one triangle, a tensor product
/// patch two intervals (DeRose, Goldman, Hagen and Mann, "Functional composition algorithms via
/// blossoming", call these simploids).
///
/// A k-simplex has its vertex 0 at the origin and vertex i at the i-th unit vector, so its k
/// *parameters* are the barycentric coordinates of the vertices 1 to k. Control points come in
/// the order of [`Self::indices`]. Those of a rational map are homogeneous: (wx, wy, …, w).
///
/// ```
/// use polypatch::{Bezier, Number};
/// let points = [[1, 0, 1], [1, 1, 1], [0, 2, 2]].map(|p| p.map(Number::from).to_vec());
/// let arc = Bezier::curve(&points)?.into_rational()?;
/// assert_eq!(arc.evaluate(&["1/2".parse()?])?, ["3/5".parse()?, "4/5".parse()?]);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier {
    pub(super) shape: Vec<Simplex>,
    /// Homogeneous in each simplex's barycentric coordinates. A control point is the
    /// coefficient at its index over the index's multinomials.
    pub(super) form: Polynomial,
    pub(super) rational: bool,
}

/// For each simplex, which of a form's variables are its barycentric coordinates.
pub(super) fn barycentric_ranges(shape: &[Simplex]) -> impl Iterator<Item = Range<usize>> + Clone {
    shape.iter().scan(0, |start, simplex| {
        *start += simplex.dimension + 1;
        Some(*start - simplex.dimension - 1..*start)
    })
}

pub(super) fn form_variables(shape: &[Simplex]) -> usize {
    shape.iter().map(|simplex| simplex.dimension + 1).sum()
}

fn multinomial(shape: &[Simplex], index: &[u32]) -> Integer {
    barycentric_ranges(shape)
        .fold(Integer::ONE, |product, range| product * Integer::multinomial(&index[range]))
}

impl Bezier {
    /// Returns the polynomial map with these control points, all of one dimension and field.
    pub fn new(shape: &[Simplex], points: &[Vec<Number>]) -> Result<Self> {
        let (given, needed) = (points.len(), Simplex::count_points(shape)?);
        ensure!(given == needed, "{given} control points, but this degree needs {needed}");
        let dimension = points[0].len();
        ensure!(dimension > 0, "a control point needs at least 1 coordinate");
        let is_uniform = points.iter().all(|p| p.len() == dimension);
        ensure!(is_uniform, "the control points differ in dimension");
        Number::matching_field(points.iter().flatten())?;
        let terms = Simplex::indices(shape).zip(points).map(|(index, point)| {
            let factor = multinomial(shape, &index);
            (index, point.iter().map(|x| x.scaled(factor.clone(), 1)).collect())
        });
        let form = Polynomial::from_terms(form_variables(shape), dimension, terms);
        Ok(Self::from_form(shape, form, false))
    }

    /// The map with these homogeneous control points; a polynomial one if all weights are 1.
    pub(crate) fn from_homogeneous(shape: &[Simplex], points: &[Vec<Number>]) -> Result<Self> {
        if points.iter().any(|point| !point.last().is_some_and(Number::is_one)) {
            return Self::new(shape, points)?.into_rational();
        }
        let plain = points.iter().map(|point| point[..point.len() - 1].to_vec());
        Self::new(shape, &plain.collect_vec())
    }

    pub(super) fn from_form(shape: &[Simplex], form: Polynomial, rational: bool) -> Self {
        let variables = form_variables(shape);
        let form = if form.variables < variables { form.widened(variables) } else { form };
        Self { shape: shape.to_vec(), form, rational }
    }

    /// Returns the curve with these control points.
    pub fn curve(points: &[Vec<Number>]) -> Result<Self> {
        Self::tensor(&[points.len().saturating_sub(1)], points)
    }

    /// Returns the Bézier simplex of this dimension and degree.
    pub fn simplex(dimension: usize, degree: usize, points: &[Vec<Number>]) -> Result<Self> {
        Self::new(&[Simplex { dimension, degree }], points)
    }

    /// Returns the tensor product of these degrees; the last index of `points` runs fastest.
    pub fn tensor(degrees: &[usize], points: &[Vec<Number>]) -> Result<Self> {
        Self::new(&Simplex::intervals(degrees), points)
    }

    /// Returns the rational map whose homogeneous control points are this map's.
    /// Fails on scalars, and if all weights are 0.
    pub fn into_rational(self) -> Result<Self> {
        ensure!(self.form.dimension > 1, "a homogeneous point needs a coordinate and a weight");
        let (block, powers) = (self.form.block(), self.form.field.degree());
        let is_zero =
            |term: usize| self.form.numerators.all_zero((term + 1) * block - powers, powers);
        ensure!(!(0..self.form.len).all(is_zero), "all weights are zero");
        Ok(Self { rational: true, ..self })
    }

    /// Returns the map of this shape whose k-th control point is the k-th unit vector, so that
    /// what a linear operation makes of it is that operation's matrix.
    pub fn universal(&self) -> Result<Self> {
        Self::new(&self.shape, &unit_vectors(Simplex::count_points(&self.shape)?)?)
    }

    /// Returns the simplexes of the domain, with the degree on each.
    pub fn shape(&self) -> &[Simplex] {
        &self.shape
    }

    /// Returns the degree on each simplex.
    pub fn degrees(&self) -> Vec<usize> {
        self.shape.iter().map(|simplex| simplex.degree).collect()
    }

    /// Whether the domain is a product of intervals.
    pub(crate) fn is_tensor(&self) -> bool {
        Simplex::are_intervals(&self.shape)
    }

    /// Returns whether the control points are homogeneous.
    pub fn is_rational(&self) -> bool {
        self.rational
    }

    /// Returns the number of coordinates of a value; a weight is not counted.
    pub fn dimension(&self) -> usize {
        self.form.dimension - usize::from(self.rational)
    }

    /// Returns the number of parameters, which is the dimension of the domain.
    pub fn parameters(&self) -> usize {
        self.shape.iter().map(|simplex| simplex.dimension).sum()
    }

    /// Returns a field that holds every control point.
    pub fn field(&self) -> Field {
        self.form.field
    }

    /// Returns the same map over `field`, which must contain [`Self::field`].
    pub fn embed(&self, field: Field) -> Result<Self> {
        Ok(self.with_form(self.form.embed(field)?))
    }

    /// Returns the control points' indices: one multi-index for each simplex, end to end, in
    /// descending lexicographic order. A cubic curve's are (3,0), (2,1), (1,2), (0,3).
    pub fn indices(&self) -> impl Iterator<Item = Vec<u32>> + use<> {
        Simplex::indices(&self.shape)
    }

    /// Returns the control points in the order of [`Self::indices`].
    pub fn points(&self) -> Vec<Vec<Number>> {
        self.each_point(Number::reduced).collect()
    }

    /// The control points one at a time, each coordinate made from its field, numerators and denominator.
    pub(crate) fn each_point<T>(
        &self,
        make: fn(Field, Coordinates, Integer) -> T,
    ) -> impl Iterator<Item = Vec<T>> {
        self.terms().map(move |(term, multinomial)| {
            let denominator = &self.form.denominator * &multinomial;
            let coordinate = |c| match term {
                Some(term) => make(self.field(), self.form.numerator(term, c), denominator.clone()),
                None => make(Field::rationals(), [Integer::ZERO].into(), Integer::ONE),
            };
            (0..self.form.dimension).map(coordinate).collect()
        })
    }

    /// The control points one at a time, as their numerators' first position unless they are zero,
    /// and their multinomial.
    pub(crate) fn each_fraction(&self) -> impl Iterator<Item = (Option<usize>, Integer)> {
        self.terms()
            .map(|(term, multinomial)| (term.map(|term| term * self.form.block()), multinomial))
    }

    /// The writer of [`Self::each_fraction`], whose numerators go by coordinate and power of θ.
    pub(crate) fn fractions(&self) -> Fractions<'_> {
        let degree = self.degrees().into_iter().max().unwrap_or(0);
        Fractions::new((&self.form.numerators, self.form.block()), &self.form.denominator, degree)
    }

    /// For each control point, its term of the form unless it is zero, and its multinomial.
    pub(super) fn terms(&self) -> impl Iterator<Item = (Option<usize>, Integer)> {
        let each = |s: &Simplex| {
            index::multi_indices(s.dimension + 1, s.degree)
                .map(|index| (Integer::multinomial(&index), index))
                .collect_vec()
        };
        let factors: Vec<Vec<_>> = self.shape.iter().map(each).collect();
        let (mut next, mut places) = (0, vec![0; factors.len()]);
        let count = factors.iter().map(Vec::len).product();
        (0..count).map(move |_: usize| {
            let parts = || factors.iter().zip(&places).map(|(factor, &place)| &factor[place]);
            let is_next = self.form.len == count
                || next < self.form.len
                    && parts().flat_map(|(_, index)| index).eq(self.form.monomial(next));
            let term = is_next.then_some(next);
            let multinomial = parts().fold(Integer::ONE, |product, (part, _)| &product * part);
            next += usize::from(is_next);
            // The last simplex runs fastest.
            for (place, factor) in places.iter_mut().zip(&factors).rev() {
                *place = if *place + 1 < factor.len() { *place + 1 } else { 0 };
                if *place > 0 {
                    break;
                }
            }
            (term, multinomial)
        })
    }

    /// Returns the scalar map whose control values are the weights; all 1 for a polynomial map.
    pub fn weights(&self) -> Self {
        let dimension = self.dimension();
        let form = if self.rational {
            self.form.slice(dimension..dimension + 1)
        } else {
            self.fraction().1
        };
        Self::from_form(&self.shape, form, false)
    }

    /// Multiplies the control point (i, j, …) of a tensor product by `ratio`^(i + j + …). For
    /// homogeneous points that reparametrises each direction by a Möbius map.
    pub(crate) fn reweighted(self, ratio: &Number) -> Self {
        if ratio.is_one() {
            return self;
        }
        let powers = std::iter::successors(Some(Number::one()), |power| Some(power.times(ratio)));
        let powers = powers.take(self.degrees().iter().sum::<usize>() + 1).collect_vec();
        let power = |index: &[u32]| index.iter().skip(1).step_by(2).sum::<u32>() as usize;
        self.with_form(self.form.graded(&powers, power))
    }

    pub(super) fn with_form(&self, form: Polynomial) -> Self {
        Self::from_form(&self.shape, form, self.rational)
    }

    /// The sum of one simplex's barycentric coordinates, which is 1 on the domain.
    pub(super) fn unity(shape: &[Simplex], simplex: usize) -> Polynomial {
        let range = barycentric_ranges(shape).nth(simplex).unwrap_or_default();
        Polynomial::linear(form_variables(shape), range.map(|variable| (variable, Number::one())))
    }

    /// The forms of the numerator and the denominator, both of this map's degrees.
    pub(super) fn fraction(&self) -> (Polynomial, Polynomial) {
        let dimension = self.dimension();
        if self.rational {
            return (self.form.slice(0..dimension), self.form.slice(dimension..dimension + 1));
        }
        let mut one = Polynomial::scalar(&Number::one());
        for (i, simplex) in self.shape.iter().enumerate() {
            one = one.times_power(&Self::unity(&self.shape, i), simplex.degree);
        }
        (self.form.clone(), one)
    }

    /// The same map as a rational one.
    pub(crate) fn homogeneous(&self) -> Self {
        if self.rational {
            return self.clone();
        }
        let (numerator, weight) = self.fraction();
        Self::from_form(&self.shape, numerator.stacked(&weight), true)
    }

    /// The shape of a product of two maps on one domain.
    fn product_shape(&self, other: &Self) -> Result<Vec<Simplex>> {
        let dimensions = |map: &Self| map.shape.iter().map(|s| s.dimension).collect_vec();
        ensure!(dimensions(self) == dimensions(other), "the two maps have different domains");
        let sum = |(a, b): (&Simplex, &Simplex)| Simplex { degree: a.degree + b.degree, ..*a };
        let shape = self.shape.iter().zip(&other.shape).map(sum).collect_vec();
        Simplex::count_points(&shape).map(|_| shape)
    }

    /// Returns the sum of two maps on one domain. Polynomial maps meet at the higher degree.
    pub fn add(&self, other: &Self) -> Result<Self> {
        let shape = self.product_shape(other)?;
        if self.rational || other.rational {
            let ((a, b), (c, d)) = (self.fraction(), other.fraction());
            let numerator = a.mul(&d)?.add(&c.mul(&b)?)?;
            return Ok(Self::from_form(&shape, numerator.stacked(&b.mul(&d)?), true));
        }
        let gap = |from: &Self, to: &Self| {
            let pairs = from.shape.iter().zip(&to.shape);
            pairs.map(|(a, b)| b.degree.saturating_sub(a.degree)).collect_vec()
        };
        let (a, b) = (self.elevate(&gap(self, other))?, other.elevate(&gap(other, self))?);
        Ok(a.with_form(a.form.add(&b.form)?))
    }

    /// Returns the difference; see [`Self::add`].
    pub fn sub(&self, other: &Self) -> Result<Self> {
        let (numerator, weight) = other.fraction();
        let negated = if other.rational { (-&numerator).stacked(&weight) } else { -&numerator };
        self.add(&other.with_form(negated))
    }

    /// Returns the product of two maps on one domain, of which one is scalar.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        let shape = self.product_shape(other)?;
        if self.rational || other.rational {
            let ((a, b), (c, d)) = (self.fraction(), other.fraction());
            return Ok(Self::from_form(&shape, a.mul(&c)?.stacked(&b.mul(&d)?), true));
        }
        Ok(Self::from_form(&shape, self.form.mul(&other.form)?, false))
    }
}

impl Simplex {
    /// Returns the shape of a tensor product of these degrees.
    pub fn intervals(degrees: &[usize]) -> Vec<Self> {
        degrees.iter().map(|&degree| Self { dimension: 1, degree }).collect()
    }

    pub(crate) fn are_intervals(shape: &[Self]) -> bool {
        shape.iter().all(|simplex| simplex.dimension == 1)
    }

    /// The number of control points in each direction of a tensor product, or else that of all.
    pub(crate) fn lengths(shape: &[Self]) -> Vec<usize> {
        let counts =
            shape.iter().map(|simplex| index::count(simplex.dimension + 1, simplex.degree));
        if Self::are_intervals(shape) { counts.collect() } else { vec![counts.product()] }
    }

    /// The number of control points; fails on a shape that is empty or past a limit.
    pub(crate) fn count_points(shape: &[Self]) -> Result<usize> {
        ensure!(!shape.is_empty(), "a Bézier map needs at least one simplex");
        let mut count = 1_usize;
        for simplex in shape {
            ensure!(simplex.dimension > 0, "a simplex has dimension 1 or more");
            limits::check("the dimension of a simplex", simplex.dimension, limits::VARIABLES)?;
            limits::check("the degree", simplex.degree, limits::POLYNOMIAL_DEGREE)?;
            count = count.saturating_mul(index::count(simplex.dimension + 1, simplex.degree));
        }
        let variables = form_variables(shape);
        limits::check("the number of barycentric coordinates", variables, limits::VARIABLES)?;
        limits::check("the number of control points", count, limits::TERMS)?;
        Ok(count)
    }

    pub(crate) fn indices(shape: &[Self]) -> impl Iterator<Item = Vec<u32>> + use<> {
        let each: Vec<_> =
            shape.iter().map(|s| index::multi_indices(s.dimension + 1, s.degree)).collect();
        each.into_iter().multi_cartesian_product().map(|parts| parts.concat())
    }
}
