//! How far doubles stray from the exact results. Everything here is the same on every machine.

use itertools::{Itertools, iproduct};

use super::Evaluator;
use super::rings::Rings;
use crate::convert::Target;
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::{difference, project};
use crate::patch::Patch;
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Scheme};
use crate::vector::{length, sub};
use crate::{Polygon, Result};

/// A net's largest coordinate.
fn size(patch: &Patch) -> Result<f64> {
    largest(&patch.points().iter().filter_map(|point| project(point)).concat())
}

fn largest(values: &[Number]) -> Result<f64> {
    values.iter().try_fold(0.0, |most: f64, x| Ok(most.max(x.to_f64()?.abs())))
}

fn exact(values: &[f64]) -> Result<Vec<Number>> {
    values.iter().map(|&x| Number::from_f64(x)).collect()
}

fn rounded(points: &[impl AsRef<[Number]>]) -> Result<Vec<Vec<f64>>> {
    points.iter().map(|point| point.as_ref().iter().map(Number::to_f64).collect()).collect()
}

/// Doubles inside a polygon and next to its boundary and corners, each with its exact value.
fn samples(polygon: &Polygon, rings: usize) -> Result<Vec<([f64; 2], [Number; 2])>> {
    let grid = Rings::new(polygon, rings)?;
    let points = grid.all_points().map(|point| grid.shrunk(point, 1e-9));
    points.map(|[u, v]| Ok(([u, v], [Number::from_f64(u)?, Number::from_f64(v)?]))).collect()
}

/// The number of samples, and the largest error of a coordinate at them, relative to the net's size.
pub(crate) fn evaluation_error(patch: &Patch) -> Result<(usize, f64)> {
    let (evaluator, samples) = (Evaluator::new(patch)?.portable(), samples(patch.domain(), 3)?);
    let error = |(double, point): &(_, _)| {
        Ok(difference(
            &exact(&evaluator.position(*double)?)?,
            &patch.derivatives_to(point, 0, 200)?[0],
        ))
    };
    let errors = samples.iter().map(error).collect::<Result<Vec<_>>>()?;
    Ok((samples.len(), largest(&errors.concat())? / size(patch)?))
}

/// A polynomial in doubles, by its coefficients of u^i v^j or of u^i (1-u)^(d-i) v^j (1-v)^(d-j).
/// Products are the same convolution in both bases, and so are sums of equal degrees.
#[derive(Clone)]
struct Grid(Vec<Vec<f64>>);

impl Grid {
    fn times(&self, other: &Self) -> Self {
        let size = self.0.len() + other.0.len() - 1;
        let mut product = vec![vec![0.0; size]; size];
        let rows = iproduct!(self.0.iter().enumerate(), other.0.iter().enumerate());
        for ((i, row), (k, theirs)) in rows {
            for ((j, a), (l, b)) in iproduct!(row.iter().enumerate(), theirs.iter().enumerate()) {
                product[i + k][j + l] += a * b;
            }
        }
        Self(product)
    }

    fn product<'a>(factors: impl IntoIterator<Item = &'a Self>) -> Self {
        factors.into_iter().fold(Self(vec![vec![1.0]]), |product, factor| product.times(factor))
    }

    fn sum(terms: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let terms = terms.into_iter().collect_vec();
        let size = terms[0].1.0.len();
        let entry = |i: usize, j: usize| -> f64 {
            terms.iter().map(|(factor, grid)| factor * grid.0[i][j]).sum()
        };
        Self((0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect())
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    crate::Integer::binomial(n, k).quotient_to_f64(&1.into())
}

/// Eqs. 9 to 13 of the RP-Gregory paper in doubles: x, y, z and the weight.
fn gregory_polynomials(patch: &Patch, lines: &[Grid]) -> Result<Vec<Grid>> {
    let (net, n, d) = (Rows::ribbons(patch.scheme()), lines.len() as isize, patch.scheme().degree);
    let points = rounded(patch.points())?;
    let line = |i: isize| &lines[i.rem_euclid(n) as usize];
    let sums = (0..n)
        .map(|i| Grid::sum([(1.0, line(i - 1).clone()), (1.0, line(i + 1).clone())]))
        .collect_vec();
    let (sum, power) =
        (|i: isize| &sums[i.rem_euclid(n) as usize], |base, k| std::iter::repeat_n(base, k));
    let blend = |i: isize| Grid::product((i + 1..i + n - 1).flat_map(|k| power(line(k), 2)));
    let coordinate = |c: usize| {
        let at = |i: isize, j, k| points[net.position(i, j, k)][c];
        let ribbon = |i: isize, other: isize| {
            let term = |j| {
                let bracket = Grid::sum([
                    (at(i, j, 0), sum(other).clone()),
                    (d as f64 * (at(i, j, 1) - at(i, j, 0)), line(i).clone()),
                ]);
                let powers = power(line(i - 1), j).chain(power(line(i + 1), d - j));
                (binomial(d, j), bracket.times(&Grid::product(powers)))
            };
            Grid::sum((0..=d).map(term)).times(&Grid::product(power(sum(other), d - 1)))
        };
        let corner = |i: isize| {
            let [c00, c10, c01, c11] = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(j, k)| at(i, j, k));
            let k = d as f64;
            let terms = [
                (c00, sum(i - 1), sum(i)),
                (k * (c10 - c00), line(i - 1), sum(i - 1)),
                (k * (c01 - c00), line(i), sum(i)),
                (k * k * (c11 - c10 - c01 + c00), line(i - 1), line(i)),
            ];
            let correction = Grid::sum(terms.map(|(factor, a, b)| (factor, a.times(b))))
                .times(&Grid::product(power(sum(i - 1), d - 1).chain(power(sum(i), d - 1))));
            let interpolant =
                Grid::sum([(1.0, ribbon(i - 1, i)), (1.0, ribbon(i, i - 1)), (-1.0, correction)]);
            let others = Grid::product((i + 1..i + n - 1).flat_map(|k| power(sum(k), d)));
            (1.0, interpolant.times(&blend(i)).times(&others))
        };
        Grid::sum((0..n).map(corner))
    };
    let weight = Grid::sum((0..n).map(|i| (1.0, blend(i))))
        .times(&Grid::product(sums.iter().flat_map(|sum| power(sum, d))));
    Ok((0..3).map(coordinate).chain([weight]).collect())
}

#[derive(Clone, Copy)]
enum Basis {
    Power,
    Bernstein,
}

/// The homogeneous tensor product net in doubles, through the power basis or the Bernstein basis.
fn float_conversion(patch: &Patch, basis: Basis) -> Result<Vec<Vec<f64>>> {
    let line = |side| {
        let [c, du, dv] = patch.polygon().side_function(side);
        let rows = match basis {
            Basis::Power => [[c, dv], [du, Number::zero()]],
            Basis::Bernstein => [[c.clone(), c.plus(&dv)], [c.plus(&du), c.plus(&du).plus(&dv)]],
        };
        rounded(&rows[..]).map(Grid)
    };
    let lines = patch.polygon().indices().map(line).collect::<Result<Vec<_>>>()?;
    let grids = gregory_polynomials(patch, &lines)?;
    let d = grids[0].0.len() - 1;
    // Eq. 15, or only the division by binomials.
    let entry = |i: usize, j: usize| match basis {
        Basis::Power => binomial(j, i) / binomial(d, i),
        Basis::Bernstein => f64::from(i == j) / binomial(d, i),
    };
    let change = (0..=d).map(|j| (0..=j).map(|i| entry(i, j)).collect_vec()).collect_vec();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let apply = |rows: &[Vec<f64>]| {
        let products = |column: &Vec<f64>| rows.iter().map(|row| dot(row, column)).collect_vec();
        change.iter().map(products).collect_vec()
    };
    let nets = grids.iter().map(|grid| apply(&apply(&grid.0))).collect_vec();
    Ok(iproduct!(0..=d, 0..=d).map(|(i, j)| nets.iter().map(|net| net[i][j]).collect()).collect())
}

/// Section 6.6 of the RP-Gregory paper. For a conversion in doubles through the power basis, one
/// through the Bernstein basis, and the rounded exact one: the largest error of a control point
/// over that point's size or the net's, and of the surface over the net's size. Each net of doubles
/// is evaluated exactly, so that only the conversion's error counts.
pub(crate) fn conversion_errors(patch: &Patch) -> Result<(usize, Vec<[f64; 2]>)> {
    let patch = &patch.read_as(Family::Gregory)?;
    let scheme = patch.scheme();
    let fits = scheme.sides >= 5 && patch.dimension() == 3 && !patch.is_rational();
    ensure!(
        fits,
        "the comparison of bases is for RP-Gregory patches of five or more sides, with points x, y, z"
    );
    // A fourth coordinate keeps the exact conversion from cancelling factors that doubles cannot.
    let widened =
        patch.points().iter().zip(Number::patternless()).map(|(p, x)| [&[x], &p[..3]].concat());
    let widened = Patch::new(scheme.clone(), patch.polygon().clone(), &widened.collect_vec())?;
    let (net, size) = (widened.convert(Target::Tensor)?.pieces.remove(0).net, size(patch)?);
    let degree = scheme.facts(patch.polygon())?.degree_bound;
    let truth = net.elevate(&net.degrees().iter().map(|own| degree - own).collect_vec())?.points();
    let truth = truth.iter().map(|point| point[1..].to_vec()).collect_vec();
    let nearest = rounded(&truth)?;
    // Points with short binary fractions keep the exact evaluation quick.
    let coarse = |x: &Number| Number::ratio(x.scaled(64, 1).round(), 64);
    let places = samples(patch.domain(), 2)?;
    let places = places.iter().map(|(_, point)| point.each_ref().map(coarse)).collect_vec();
    let errors = |doubles: Vec<Vec<f64>>| {
        let points: Vec<_> = doubles.iter().map(|point| exact(point)).try_collect()?;
        let mut of_points: f64 = 0.0;
        let pairs = points.iter().zip(&truth);
        for (found, wanted) in pairs.filter_map(|(a, b)| project(a).zip(project(b))) {
            of_points =
                of_points.max(largest(&difference(&found, &wanted))? / largest(&wanted)?.max(size));
        }
        let tensor =
            Patch::rational(Scheme::tensor(degree, degree), Polygon::unit_square(), points)?;
        let surface = tensor.to_bezier()?.to_power();
        let error = |place: &[Number; 2]| {
            let found = project(&surface.value_at(place)).unwrap_or_default();
            Ok(difference(&found, &patch.derivatives_to(place, 0, 200)?[0]))
        };
        let gaps = places.iter().map(error).collect::<Result<Vec<_>>>()?;
        Ok([of_points, largest(&gaps.concat())? / size])
    };
    let nets = [
        float_conversion(patch, Basis::Power)?,
        float_conversion(patch, Basis::Bernstein)?,
        nearest,
    ];
    Ok((degree, nets.into_iter().map(errors).collect::<Result<_>>()?))
}

impl Patch {
    /// Returns the largest distance between this patch and another on the same domain, over a
    /// grid of a few thousand points. It is sampled in doubles, and is not a bound.
    pub fn deviation(&self, other: &Self) -> Result<f64> {
        ensure!(
            self.domain().vertices() == other.domain().vertices(),
            "the two patches have different domains"
        );
        let points = Rings::new(self.domain(), 40)?.all_points().collect_vec();
        let positions = |patch: &Self| Evaluator::new(patch)?.portable().positions_at(&points);
        let pairs = positions(self)?.into_iter().zip(positions(other)?);
        Ok(pairs.map(|(a, b)| length(sub(a, b))).fold(0.0, f64::max))
    }
}
