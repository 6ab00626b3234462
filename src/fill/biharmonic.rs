//! The S-patch that fills ribbons: Salvi, "G¹ hole filling with S-patches made easy", 2019.
//!
//! Panels along the sides carry the ribbons, and the other points solve a biharmonic equation.

use std::collections::HashMap;

use itertools::Itertools;

use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::number::linear::{combine, difference};
use crate::number::modular::{SparseRow, solve_definite};
use crate::number::{Field, Integer, Number};
use crate::patch::{Patch, Ribbons};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::{Family, Label, Scheme};
use crate::{Result, limits};

type Point = Vec<Number>;

/// Each panel's points, with their labels. A panel is an affine image of the polygon.
fn panels(ribbons: &Ribbons, polygon: &Polygon, side: isize) -> Result<Vec<(Label, Point)>> {
    let (n, d, field) = (polygon.sides(), ribbons.highest_degree(), polygon.field());
    let row =
        |k: usize| Bezier::curve(&(0..=d).map(|j| ribbons.point(side, j, k).clone()).collect_vec());
    let (curve, inner) = (row(0)?.to_power().lifted(field), row(1)?.to_power().lifted(field));
    let depth = d + 3;
    let (t, one) = (Polynomial::variable(1, 0), Polynomial::scalar(&Number::one()));
    // With 2c = -2cos(2π/n): G = 2c·t·P′ + (1 + 2c·t(1 - t))·D, the derivative along the previous side.
    let slant = t.scaled(&-polygon.regularity().unwrap_or_else(Number::zero));
    let across =
        inner.minus(&curve).scaled(&d.into()).times(&one.plus(&slant.times(&one.minus(&t))));
    let across = curve.derivative(0).times(&slant).plus(&across).scaled(&Number::ratio(1, depth));
    let rim = Bezier::from_power(&curve, &Simplex::intervals(&[depth]))?.points();
    let across = Bezier::from_power(&across, &Simplex::intervals(&[depth - 1]))?.points();
    let lines = [side - 1, side].map(|i| polygon.side_function(i));
    let point = |(j, k): (usize, isize)| {
        let [u, v] = polygon.vertex(k);
        let [along, inwards] =
            lines.each_ref().map(|[c, du, dv]| c.plus(&du.times(u)).plus(&dv.times(v)));
        let mut index = vec![0; n];
        for (vertex, count) in [(side - 1, depth - 1 - j), (side, j), (k, 1)] {
            index[vertex.rem_euclid(n as isize) as usize] += count;
        }
        let terms = [
            (Number::one(), &rim[j][..]),
            (along, &difference(&rim[j + 1], &rim[j])[..]),
            (inwards, &across[j][..]),
        ];
        (Label::of(&index), combine(terms))
    };
    Ok((0..depth).cartesian_product(polygon.indices()).map(point).collect())
}

/// The rows of Λ², where Λ sums the differences to a label's neighbours.
fn bilaplacian(scheme: &Scheme, rows: &[usize]) -> Result<Vec<HashMap<usize, i64>>> {
    let neighbours =
        scheme.edges()?.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]).into_group_map();
    let laplacian = |a: usize| {
        neighbours[&a].iter().map(|&b| (b, 1)).chain([(a, -(neighbours[&a].len() as i64))])
    };
    let row = |&a: &usize| {
        let terms = laplacian(a).flat_map(|(b, x)| laplacian(b).map(move |(c, y)| (c, x * y)));
        terms.into_grouping_map().sum()
    };
    Ok(rows.iter().map(row).collect())
}

/// Solves for each coordinate and each power of θ on its own, since the matrix has integer entries.
fn solve(matrix: &[SparseRow], right: &[Point], field: Field) -> Result<Vec<Point>> {
    let (dimension, powers) = (right.first().map_or(0, Vec::len), field.degree());
    let scale = right.iter().flatten().fold(Integer::ONE, |all, x| all.lcm(x.denominator()));
    let column = |(c, power): (usize, usize)| {
        let entry = |point: &Point| {
            point[c].lifted(field).scaled(scale.clone(), 1).numerators().get(power).cloned()
        };
        right.iter().map(|point| entry(point).unwrap_or(Integer::ZERO)).collect()
    };
    let columns = (0..dimension).cartesian_product(0..powers).map(column).collect_vec();
    let solutions = solve_definite(matrix, &columns)
        .ok_or_else(|| invalid!("the fill's equations have no single solution"))?;
    let coordinate = |row: usize, parts: &[(Vec<Integer>, Integer)]| {
        let common = parts.iter().fold(Integer::ONE, |all, (_, below)| all.lcm(below));
        let numerators = parts.iter().map(|(x, below)| &x[row] * &common.quotient(below)).collect();
        Number::reduced(field, numerators, &common * &scale)
    };
    let point = |row| solutions.chunks(powers).map(|parts| coordinate(row, parts)).collect();
    Ok((0..right.len()).map(point).collect())
}

/// For ribbons of one degree d that agree at the corners, the S-patch of depth d + 3.
pub(super) fn fill(ribbons: &Ribbons, polygon: Polygon) -> Result<Patch> {
    let scheme = Scheme::new(Family::SPatch, ribbons.sides().len(), ribbons.highest_degree() + 3);
    scheme.check_polygon(&polygon)?;
    ensure!(polygon.is_regular(), "the S-patch fill needs an affine image of a regular polygon");
    let (labels, polygon) = (scheme.labels()?, polygon.sharing_field(ribbons.field())?);
    let mut fixed = HashMap::new();
    let all: Vec<_> =
        polygon.indices().map(|side| panels(ribbons, &polygon, side)).try_collect()?;
    for (label, point) in all.into_iter().flatten() {
        ensure!(
            *fixed.entry(label.clone()).or_insert_with(|| point.clone()) == point,
            "the panels of two sides disagree at {label}"
        );
    }
    let mut points = labels.iter().map(|label| fixed.remove(label)).collect_vec();
    let free = points.iter().positions(Option::is_none).collect_vec();
    limits::check("the number of the fill's unknown points", free.len(), limits::UNKNOWNS)?;
    let (mut matrix, mut right) = (Vec::new(), Vec::new());
    let zero = vec![Number::zero(); ribbons.point(0, 0, 0).len()];
    for row in bilaplacian(&scheme, &free)? {
        let unknown =
            row.iter().filter_map(|(b, &entry)| Some((free.binary_search(b).ok()?, entry)));
        matrix.push(unknown.collect());
        let known =
            row.iter().filter_map(|(&b, &entry)| Some(((-entry).into(), &points[b].as_ref()?[..])));
        right.push(combine(known.chain([(Number::one(), &zero[..])])));
    }
    for (position, point) in free.into_iter().zip(solve(&matrix, &right, polygon.field())?) {
        points[position] = Some(point);
    }
    Patch::rational(scheme, polygon, points.into_iter().flatten().collect())
}
