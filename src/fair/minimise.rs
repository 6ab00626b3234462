//! The least of an energy in a space of patches, by Levenberg and Marquardt's method.
//!
//! An energy of the shape leaves the parameters free to slide. A small part of the thin-plate energy
//! holds them, and its own least, which takes one linear step, is where the search starts.

use itertools::{Itertools, izip};
use nalgebra::{DMatrix, DVector};

use super::Faired;
use super::energy::Energy;
use super::sites::{Place, Sampler};
use super::space::Space;
use crate::cancel::checkpoint;
use crate::number::linear::doubles;
use crate::vector::{Vector, cross, dot, length, sub, unit};
use crate::{Error, Result, limits};

/// Gauss' nodes each way at each corner: for the search, and for the figures of its result.
const NODES: [usize; 2] = [9, 14];
/// The weight of the thin-plate energy beside that of the shape.
const PLATE: f64 = 1e-3;
/// A search can hide a pleat between its nodes. It is then repeated with these nodes and weights.
const STIFFER: [(usize, f64); 3] = [(13, 1e-2), (13, 1e-1), (13, 3.0)];
/// A result has such a pleat if other nodes find so many times the energy, plus 1.
const HIDDEN: f64 = 1.3;
/// A search ends after so many steps, or one that gains less than this share.
const STEPS: (usize, f64) = (30, 1e-3);
/// A fit's mean squared distance weighs so much, in units of the size. Its feet are found anew so often.
const FIT: (f64, usize) = (1e8, 8);
/// The weight of a distance along the surface, beside one along the normal.
const SLIDING: f64 = 0.03;

/// A sum of squares of affine functions of the sizes x, as xᵀ·matrix·x + 2·slope·x + constant.
#[derive(Clone)]
struct Squares {
    matrix: DMatrix<f64>,
    slope: DVector<f64>,
    constant: f64,
}

impl Squares {
    fn zero(count: usize) -> Self {
        Self { matrix: DMatrix::zeros(count, count), slope: DVector::zeros(count), constant: 0.0 }
    }

    /// Adds a weight times the square of a function, from its rates and its value at zero. Only the lower triangle is kept.
    fn add(&mut self, weight: f64, rates: &DVector<f64>, value: f64) {
        self.matrix.syger(weight, rates, rates, 1.0);
        self.slope.axpy(weight * value, rates, 1.0);
        self.constant += weight * value * value;
    }

    fn plus(&self, weight: f64, other: &Self) -> Self {
        let (matrix, slope) =
            (&self.matrix + &other.matrix * weight, &self.slope + &other.slope * weight);
        Self { matrix, slope, constant: self.constant + other.constant * weight }
    }

    /// Half the gradient.
    fn slope_at(&self, sizes: &DVector<f64>) -> DVector<f64> {
        let mut slope = self.slope.clone();
        slope.sygemv(1.0, &self.matrix, sizes, 1.0);
        slope
    }

    fn at(&self, sizes: &DVector<f64>) -> f64 {
        (self.slope_at(sizes) + &self.slope).dot(sizes) + self.constant
    }

    /// The sizes after Newton's step with a further matrix for damping. A size that would pass its bound stops there.
    fn step(
        &self,
        sizes: &DVector<f64>,
        damping: &DMatrix<f64>,
        least: &[f64],
    ) -> Option<DVector<f64>> {
        let (mut matrix, mut slope, mut start) =
            (&self.matrix + damping, self.slope_at(sizes), sizes.clone());
        let floor = 1e-20 * matrix.diagonal().max();
        (0..least.len()).for_each(|k| matrix[(k, k)] += 1e-12 * matrix[(k, k)] + floor);
        matrix.fill_upper_triangle_with_lower_triangle();
        loop {
            let next = &start - matrix.clone().cholesky()?.solve(&slope);
            let Some(k) = (0..least.len()).find(|&k| next[k] < least[k]) else { return Some(next) };
            slope += matrix.column(k) * (least[k] - start[k]);
            matrix.fill_row(k, 0.0);
            matrix.fill_column(k, 0.0);
            (matrix[(k, k)], slope[k], start[k]) = (1.0, 0.0, least[k]);
        }
    }
}

/// A node of the rule: its weight, the jet before any move, and that jet's rates.
type Site = (f64, DVector<f64>, DMatrix<f64>);

struct Search {
    energy: Energy,
    sites: Vec<Site>,
    plate: Squares,
    least: Vec<f64>,
}

impl Search {
    fn new(space: &Space, sampler: &Sampler, energy: Energy, nodes: usize) -> Result<Self> {
        let ((places, weights), count) = (sampler.rule(nodes)?, space.moves.len());
        let jets = sampler
            .jets(&places, &DVector::zeros(count))
            .into_iter()
            .map(|own| DVector::from_vec(own.into_flattened()));
        let sites = izip!(weights, jets, sampler.rates(&places)).collect_vec();
        let (mut plate, shares): (_, &[f64]) = (
            Squares::zero(count),
            if energy.order() == 2 { &[1.0, 2.0, 1.0] } else { &[1.0, 3.0, 3.0, 1.0] },
        );
        for (weight, jet, rates) in &sites {
            for (column, k) in (jet.len() - 3 * shares.len()..jet.len()).zip(0..) {
                plate.add(weight * shares[k / 3], &rates.column(column).into(), jet[column]);
            }
        }
        Ok(Self { energy, sites, plate, least: space.moves.iter().map(|own| own.least).collect() })
    }

    /// The derivatives at each site.
    fn jets(&self, sizes: &DVector<f64>) -> Vec<Vec<Vector>> {
        let jet = |(_, jet, rates): &Site| {
            (jet + rates.tr_mul(sizes)).as_slice().as_chunks().0[1..].to_vec()
        };
        self.sites.iter().map(jet).collect()
    }

    fn total(&self, energy: Energy, jets: &[Vec<Vector>]) -> f64 {
        let own = |((weight, ..), jet): (&Site, &Vec<Vector>)| {
            weight * energy.roots(jet).iter().map(|x| x * x).sum::<f64>()
        };
        self.sites.iter().zip(jets).map(own).sum()
    }

    /// The energy with each root replaced by its tangent at some sizes, which differences give.
    fn linearised(&self, sizes: &DVector<f64>, jets: &[Vec<Vector>]) -> Squares {
        let mut squares = Squares::zero(sizes.len());
        for ((weight, _, rates), jet) in self.sites.iter().zip(jets) {
            let (roots, mut nudged) = (self.energy.roots(jet), jet.clone());
            let mut slopes = DMatrix::zeros(rates.ncols(), self.energy.count());
            for (k, c) in (0..jet.len()).cartesian_product(0..3) {
                let step = 1e-7 * length(jet[k]).max(1e-3);
                nudged[k][c] += step;
                let near = self.energy.roots(&nudged);
                (0..slopes.ncols())
                    .for_each(|j| slopes[(3 + 3 * k + c, j)] = (near[j] - roots[j]) / step);
                nudged[k][c] = jet[k][c];
            }
            for (own, root) in slopes.column_iter().zip(roots) {
                let rates = rates * own;
                squares.add(*weight, &rates, root - rates.dot(sizes));
            }
        }
        squares
    }

    /// Lowers the energy plus some squares. No step may turn a normal over.
    fn descend(&self, mut sizes: DVector<f64>, others: &Squares) -> DVector<f64> {
        let (mut jets, mut damping) = (self.jets(&sizes), PLATE);
        let mut best = self.total(self.energy, &jets) + others.at(&sizes);
        for _ in 0..STEPS.0 {
            checkpoint();
            let model = self.linearised(&sizes, &jets).plus(1.0, others);
            let attempt = |damping: f64| {
                let next = model.step(&sizes, &(&self.plate.matrix * damping), &self.least)?;
                let moved = self.jets(&next);
                let value = self.total(self.energy, &moved) + others.at(&next);
                let is_upright = jets
                    .iter()
                    .zip(&moved)
                    .all(|(a, b)| dot(cross(a[0], a[1]), cross(b[0], b[1])) > 0.0);
                (value < best && is_upright).then_some((next, moved, value, damping))
            };
            let Some(found) = std::iter::successors(Some(damping / 8.0), |own| Some(8.0 * own))
                .take(12)
                .find_map(attempt)
            else {
                break;
            };
            let gain = 1.0 - found.2 / best;
            (sizes, jets, best, damping) = found;
            if gain < STEPS.1 {
                break;
            }
        }
        sizes
    }
}

/// For each point, the place of a nearest point of the patch, and the jet there.
fn feet(
    sampler: &Sampler,
    sizes: &DVector<f64>,
    points: &[Vector],
) -> Result<(Vec<Place>, Vec<Vec<Vector>>)> {
    let (nodes, _) = sampler.rule(NODES[0])?;
    let on_patch = sampler.jets(&nodes, sizes);
    let nearest = |point: &Vector| {
        let distances = on_patch.iter().map(|jet| sub(jet[0], *point)).map(|own| dot(own, own));
        nodes[distances.position_min_by(f64::total_cmp).unwrap_or(0)]
    };
    let mut places = points.iter().map(nearest).collect_vec();
    for _ in 0..3 {
        let jets = sampler.jets(&places, sizes);
        for (place, jet, point) in izip!(&mut places, jets, points) {
            let (gap, normal) = (sub(*point, jet[0]), cross(jet[1], jet[2]));
            let steps = [cross(gap, jet[2]), cross(jet[1], gap)]
                .map(|own| dot(own, normal) / dot(normal, normal));
            let next = [0, 1].map(|c| place[c] + steps[c].clamp(-0.1, 0.1) * sampler.scales[1 + c]);
            *place = if next.iter().all(|x| x.is_finite()) { sampler.inside(next) } else { *place };
        }
    }
    let jets = sampler.jets(&places, sizes);
    Ok((places, jets))
}

/// The mean squared distance of some points from the tangent planes at their feet.
fn distances(sampler: &Sampler, sizes: &DVector<f64>, points: &[Vector]) -> Result<Squares> {
    let ((places, jets), mut squares) = (feet(sampler, sizes, points)?, Squares::zero(sizes.len()));
    let all = places.chunks(256).flat_map(|batch| sampler.rates(batch));
    for (rates, jet, point) in izip!(all, jets, points) {
        let (Some(first), Some(normal)) = (unit(jet[1]), unit(cross(jet[1], jet[2]))) else {
            continue;
        };
        for (direction, weight) in
            [(normal, 1.0), (first, SLIDING), (cross(normal, first), SLIDING)]
        {
            let own = rates.columns(0, 3) * DVector::from_column_slice(&direction);
            squares.add(
                weight / points.len() as f64,
                &own,
                dot(sub(jet[0], *point), direction) - own.dot(sizes),
            );
        }
    }
    Ok(squares)
}

/// The bending energy on a finer rule than the search has seen, and whether the patch folds between two of its nodes.
fn survey(sampler: &Sampler, sizes: &DVector<f64>) -> Result<(f64, bool)> {
    let ((places, weights), count) = (sampler.rule(NODES[1])?, NODES[1]);
    let jets = sampler.jets(&places, sizes);
    let bending = |(jet, weight): (&Vec<Vector>, &f64)| {
        weight * Energy::Bending.roots(&jet[1..]).iter().map(|x| x * x).sum::<f64>()
    };
    let energy = jets.iter().zip(&weights).map(bending).sum::<f64>();
    let normals = jets.iter().map(|jet| cross(jet[1], jet[2])).collect_vec();
    let turns = |k: usize, step: usize| {
        !(k / step).is_multiple_of(count) && dot(normals[k], normals[k - step]) <= 0.0
    };
    Ok((energy, !energy.is_finite() || (0..normals.len()).any(|k| turns(k, 1) || turns(k, count))))
}

/// The result of one search, and whether the survey bears it out.
fn attempt(
    space: &Space,
    sampler: &Sampler,
    search: &Search,
    plate: f64,
    points: &[Vector],
) -> Result<(Faired, bool)> {
    let count = space.moves.len();
    let start =
        search.plate.step(&DVector::zeros(count), &DMatrix::zeros(count, count), &search.least);
    let start = start.filter(|own| own.iter().all(|x| x.is_finite()));
    let start = start
        .ok_or_else(|| Error::Undefined("the sides are too degenerate for a fair patch".into()))?;
    let held = Squares::zero(count).plus(plate, &search.plate);
    let mut sizes = search.descend(start, &held);
    for _ in 0..if points.is_empty() { 0 } else { FIT.1 } {
        let fit = held.plus(FIT.0, &distances(sampler, &sizes, points)?);
        sizes = search.descend(sizes, &fit);
    }
    let gaps = izip!(feet(sampler, &sizes, points)?.1, points)
        .map(|(jet, point)| length(sub(jet[0], *point)));
    let (energy, is_folded) = survey(sampler, &sizes)?;
    let distance = gaps.reduce(f64::max).map(|own| own * space.size);
    let is_sound =
        !is_folded && energy <= HIDDEN * search.total(Energy::Bending, &search.jets(&sizes)) + 1.0;
    Ok((Faired { patch: space.moved(sizes.as_slice())?, energy, distance, is_folded }, is_sound))
}

pub(super) fn minimised(space: &Space, energy: Energy, points: &[Vector]) -> Result<Faired> {
    limits::check(
        "the number of a fair patch's unknowns",
        space.moves.len(),
        limits::FAIR_UNKNOWNS,
    )?;
    let (sampler, origin) = (Sampler::new(space, energy.order())?, doubles(&space.origin)?);
    let points = points.iter().map(|own| sub(*own, origin).map(|x| x / space.size)).collect_vec();
    let with = |(nodes, plate): (usize, f64)| {
        attempt(space, &sampler, &Search::new(space, &sampler, energy, nodes)?, plate, &points)
    };
    let (mut best, mut is_sound) = with((NODES[0], PLATE))?;
    for effort in STIFFER {
        if is_sound {
            break;
        }
        let next;
        (next, is_sound) = with(effort)?;
        best = if next.is_better(1.0, &best) { next } else { best };
    }
    Ok(best)
}
