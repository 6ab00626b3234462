//! Degree elevation and reduction.

use itertools::Itertools;

use super::basis::least_degrees;
use super::bezier::barycentric_ranges;
use super::{Bezier, Polynomial, Simplex};
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::number::linear::combine;
use crate::{Error, Result};

impl Simplex {
    fn check_steps(shape: &[Self], steps: &[usize]) -> Result<()> {
        let (given, needed) = (steps.len(), shape.len());
        ensure!(given == needed, "{given} steps for a map with {needed} degrees");
        Ok(())
    }

    pub(crate) fn lowered(shape: &[Self], steps: &[usize]) -> Result<Vec<Self>> {
        Self::check_steps(shape, steps)?;
        let lower = |(simplex, &step): (&Self, &usize)| match simplex.degree.checked_sub(step) {
            Some(degree) => Ok(Self { degree, ..*simplex }),
            None => Err(invalid!("degree {} cannot be reduced by {step}", simplex.degree)),
        };
        shape.iter().zip(steps).map(lower).collect()
    }

    pub(crate) fn raised(shape: &[Self], steps: &[usize]) -> Result<Vec<Self>> {
        Self::check_steps(shape, steps)?;
        let higher = |(simplex, &step): (&Self, &usize)| Self {
            degree: simplex.degree.saturating_add(step),
            ..*simplex
        };
        let shape = shape.iter().zip(steps).map(higher).collect_vec();
        Self::count_points(&shape).map(|_| shape)
    }
}

impl Bezier {
    /// Returns the same map with the degree on each simplex raised by its entry of `steps`.
    pub fn elevate(&self, steps: &[usize]) -> Result<Self> {
        let shape = Simplex::raised(&self.shape, steps)?;
        let mut form = self.form.clone();
        for (simplex, &step) in steps.iter().enumerate() {
            form = form.times_power(&Self::unity(&shape, simplex), step);
        }
        Ok(Self::from_form(&shape, form, self.rational))
    }

    /// Returns the least degrees at which the control points, homogeneous or not, give this map.
    pub fn least_degrees(&self) -> Vec<usize> {
        least_degrees(&self.in_lowest_terms(), &self.shape)
    }

    /// The power form, for a rational map without a factor that all coordinates share.
    fn in_lowest_terms(&self) -> Polynomial {
        let power = self.to_power();
        let weight = power.slice(power.dimension() - 1..power.dimension());
        if !self.rational || weight.is_zero() {
            return power;
        }
        let (reduced, lower) = power.cancelled_against(&weight);
        // The factor has a free scale. This one makes the first weight 1, unless that is 0.
        match lower.constant_term()[0].inverse() {
            Ok(scale) if lower.degree() < weight.degree() => reduced.scaled(&scale),
            _ => reduced,
        }
    }

    /// Returns the same map at degrees lower by `steps`; fails below [`Self::least_degrees`].
    /// Where that is needed, a factor that a rational map's coordinates share is cancelled.
    pub fn reduce(&self, steps: &[usize]) -> Result<Self> {
        let shape = Simplex::lowered(&self.shape, steps)?;
        let fits = |power: &Polynomial| {
            least_degrees(power, &shape).iter().zip(&shape).all(|(&least, own)| least <= own.degree)
        };
        let power = Some(self.to_power()).filter(fits).unwrap_or_else(|| self.in_lowest_terms());
        if !fits(&power) {
            return Err(Error::Undefined(format!(
                "no exact reduction to degree {}: the map has degree {}; \
                 the approximate reduction (`reduce ‹approximate›`) gives a nearby map",
                shape.iter().map(|simplex| simplex.degree).join("×"),
                least_degrees(&power, &shape).iter().join("×"),
            )));
        }
        Ok(Self { rational: self.rational, ..Self::from_power(&power, &shape)? })
    }

    /// Returns the same rational map without the rows of zero points along its domain's boundary,
    /// at the lower degree that leaves. For a curve, that is eq. 4 of Warren, "Creating multi-sided
    /// rational Bézier surfaces using base points": the other weights change, and the points stay.
    pub fn without_base_points(&self) -> Result<Self> {
        ensure!(self.rational, "only a rational map has base points");
        let form = (0..self.form.variables)
            .fold(self.form.clone(), |form, variable| form.without_power_of(variable));
        let mut shape = self.shape.clone();
        for (simplex, range) in shape.iter_mut().zip(barycentric_ranges(&self.shape)) {
            simplex.degree = form.monomial(0)[range].iter().sum::<u32>() as usize;
        }
        Ok(Self::from_form(&shape, form, true))
    }

    /// Returns a nearby map of lower degrees, and this same map where [`Self::reduce`] finds it.
    ///
    /// Elevation is undone from the vertices inwards, and where vertices compete for a point it
    /// takes their mean. For a curve that is eqs. 22 and 23 of Várady, Salvi and Karikó, which keep
    /// the end points and, down to degree 3, the end derivatives.
    pub fn reduce_approximately(&self, steps: &[usize]) -> Result<Self> {
        Simplex::lowered(&self.shape, steps)?;
        let mut simplexes = steps.iter().enumerate().flat_map(|(i, &step)| vec![i; step]);
        let reduced = simplexes.try_fold(self.clone(), |map, i| map.undo_elevation(i))?;
        if self.rational { reduced.into_rational() } else { Ok(reduced) }
    }

    fn undo_elevation(&self, simplex: usize) -> Result<Self> {
        let mut shape = self.shape.clone();
        shape[simplex].degree -= 1;
        let range = barycentric_ranges(&shape).nth(simplex).unwrap_or_default();
        let unity = Self::unity(&shape, simplex);
        // Dividing by the sum of the coordinates, with one vertex's coordinate leading, undoes
        // elevation outwards from that vertex. What cannot be undone is left as the remainder.
        let from_vertex = |vertex: usize| {
            let variable = Polynomial::variable(unity.variables, vertex);
            let others = unity.minus(&variable);
            let mut quotient = self.form.scaled(&Number::zero());
            let mut carry = quotient.clone();
            for power in (0..=shape[simplex].degree).rev() {
                carry = self.form.layer(vertex, power + 1).minus(&carry.times(&others));
                quotient = quotient.plus(&carry.times(&variable.raised(power)));
            }
            Self::from_form(&shape, quotient, false)
        };
        let candidates = range.clone().map(from_vertex).collect_vec();
        let nets = candidates.iter().map(Self::points).collect_vec();
        let point = |(place, index): (usize, Vec<u32>)| {
            let nearest = (0..nets.len()).max_set_by_key(|vertex| index[range.start + vertex]);
            let share = Number::ratio(1, nearest.len());
            combine(nearest.iter().map(|&vertex| (share.clone(), &nets[vertex][place][..])))
        };
        Self::new(&shape, &candidates[0].indices().enumerate().map(point).collect_vec())
    }
}
