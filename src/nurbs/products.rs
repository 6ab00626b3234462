//! The pieces of a patch with many sides, in doubles, where the exact ones would take hours.
//!
//! If each blending function is a positive combination of products of factors whose Bernstein
//! coefficients are not negative, nothing cancels, and each coefficient has a small relative error.

use std::collections::BTreeMap;

use itertools::{Itertools, izip};

use super::basis::{Basis, Grid, Weighted, blend, projected};
use super::pieces::{Piece, safe_doubles};
use crate::domain::{Chart, Coordinates, Placement};
use crate::error::{ensure, invalid};
use crate::expr::{Arithmetic, Expr, Found, Functions, Memo, Radical, Variable};
use crate::number::{Integer, Number};
use crate::patch::Patch;
use crate::poly::{Bezier, Interval, Polynomial};
use crate::scheme::TurningBasis;
use crate::scheme::rows::Rows;
use crate::{Result, parallel};

/// A constant, and the exponents of some factors by their positions.
type Product = (Number, BTreeMap<usize, usize>);

/// The Bernstein coefficients times their binomials, row by row, and times 2^-`shift`.
#[derive(Clone)]
struct Form {
    degree: usize,
    values: Vec<f64>,
    shift: i32,
}

impl Form {
    /// A polynomial in (u, v) under a chart, times the chart's weight to the power `degree`.
    fn new(polynomial: &Polynomial, chart: &Bezier, degree: usize) -> Result<Self> {
        let form = polynomial
            .widened(2)
            .renamed(3, |m| Some(vec![m[0], m[1], degree as u32 - m[0] - m[1]]));
        let parts = Bezier::tensor(&[1, 1], &chart.points())?.to_power().coordinates();
        let composed = form.composed(&parts).widened(2);
        let points = Bezier::tensor_from_power(&composed, &[degree; 2], Interval::Unit).points();
        ensure!(!points.iter().any(|p| p[0].is_negative()), "a factor has a negative coefficient");
        let value = |(k, point): (usize, &Vec<Number>)| {
            let [a, b] = [k / (degree + 1), k % (degree + 1)].map(|i| Integer::binomial(degree, i));
            point[0].scaled(a * b, 1).to_f64()
        };
        let values: Vec<f64> = points.iter().enumerate().map(value).try_collect()?;
        let shift = libm::ilogb(values.iter().copied().fold(f64::MIN_POSITIVE, f64::max));
        let scaled = values.iter().map(|&x| libm::scalbn(x, -shift)).collect_vec();
        let is_in_range = |(point, x, y): (&Vec<Number>, &f64, &f64)| {
            point[0].is_zero() || x.is_normal() && y.is_normal()
        };
        ensure!(izip!(&points, &values, &scaled).all(is_in_range), "a coefficient is too small");
        Ok(Self { degree, values: scaled, shift })
    }

    fn times(self, short: &Self) -> Self {
        let (degree, width) = (self.degree + short.degree, self.degree + 1);
        let mut values = vec![0.0; (degree + 1).pow(2)];
        for (i, row) in self.values.chunks(width).enumerate() {
            for (k, &factor) in short.values.iter().enumerate() {
                let start = (i + k / (short.degree + 1)) * (degree + 1) + k % (short.degree + 1);
                values[start..].iter_mut().zip(row).for_each(|(sum, x)| *sum += factor * x);
            }
        }
        Self { degree, values, shift: self.shift + short.shift }
    }
}

/// The sums and variables of which formulas are products.
#[derive(Default)]
struct Factors(Vec<Expr>);

impl Factors {
    /// The node that is being visited, as a new factor.
    fn next(&self) -> Found<Self> {
        Ok((Number::one(), BTreeMap::from([(self.0.len(), 1)])))
    }
}

impl Arithmetic for Factors {
    type Value = Product;
    type Error = crate::Error;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        Ok((value.clone(), BTreeMap::new()))
    }

    fn variable(&mut self, _: Variable) -> Found<Self> {
        self.next()
    }

    fn sum(&mut self, terms: Vec<Product>) -> Found<Self> {
        match terms.iter().all(|(_, powers)| powers.is_empty()) {
            true => self.constant(&Number::total(terms.iter().map(|(scale, _)| scale))),
            false => self.next(),
        }
    }

    fn product(&mut self, factors: Vec<Product>) -> Found<Self> {
        let (mut scale, mut powers) = (Number::one(), BTreeMap::new());
        for (factor, exponents) in factors {
            scale = scale.times(&factor);
            exponents.into_iter().for_each(|(k, e)| *powers.entry(k).or_default() += e);
        }
        Ok((scale, powers))
    }

    fn power(&mut self, (scale, powers): Product, exponent: i32) -> Found<Self> {
        ensure!(exponent >= 0 || powers.is_empty(), "a function is no polynomial");
        let raised = powers.into_iter().map(|(k, e)| (k, e * exponent as usize));
        Ok((scale.pow(exponent)?, raised.collect()))
    }

    fn radical(&mut self, _: Radical, _: Product) -> Found<Self> {
        Err(Radical::refusal())
    }

    fn visited(&mut self, node: &Expr, (_, powers): &mut Product) {
        self.0.extend(powers.contains_key(&self.0.len()).then(|| node.clone()));
    }
}

/// Each formula as a product of the sums in it, and those sums.
pub(crate) fn products(formulas: &[Expr]) -> Result<(Vec<Product>, Vec<Expr>)> {
    let (mut memo, mut factors) = (Memo::default(), Factors::default());
    let all = formulas.iter().map(|own| own.evaluate(&mut factors, &mut memo)).try_collect()?;
    Ok((all, factors.0))
}

/// The blending functions under a chart.
struct Blends {
    degree: usize,
    coefficients: Vec<Vec<f64>>,
    /// A sum of all the functions' coefficients that is above this lost less than one rounding to
    /// underflow.
    floor: f64,
}

/// The floor for products of this degree, taken `multiples` times in all in so many `terms`.
///
/// A product or quotient that underflows is off by under 2⁻¹⁰⁷⁴, and a sum is exact. Through all its
/// factors, a coefficient takes under 4(d + 1)² products. At most d + 1 factors multiply such an error
/// later, and each has Bernstein coefficients below 2. A term takes four more steps to the net.
fn underflow_floor(degree: usize, multiples: f64, terms: usize) -> f64 {
    let count = (4 * (degree + 1).pow(2)) as f64 * multiples + (4 * terms) as f64;
    libm::scalbn(count, degree as i32 + 1 - 1074 + 53)
}

fn blends(basis: &TurningBasis, chart: &Bezier, functions: &mut Functions) -> Result<Blends> {
    let (products, factors) = products(&basis.functions)?;
    let mut forms = BTreeMap::new();
    for &k in products.iter().flat_map(|product| product.1.keys()).unique() {
        let function = functions.evaluate(&factors[k])?;
        let polynomial = functions.lowest_terms(&function)?.0;
        forms.insert(k, Form::new(&polynomial, chart, polynomial.degree())?);
    }
    let degree_of =
        |(_, powers): &Product| powers.iter().map(|(k, e)| forms[k].degree * e).sum::<usize>();
    let degree = products.iter().map(degree_of).max().unwrap_or(0);
    let weight = Form::new(&Polynomial::scalar(&Number::one()), chart, 1)?;
    let expanded = |product: &Product| {
        let factors = product.1.iter().map(|(k, &e)| (&forms[k], e));
        let factors = factors.chain([(&weight, degree - degree_of(product))]);
        let first = Form::new(&Polynomial::scalar(&product.0), chart, 0)?;
        Ok(factors.flat_map(|(form, e)| std::iter::repeat_n(form, e)).fold(first, Form::times))
    };
    let expanded = parallel::try_map(&products, expanded)?;
    let shift = expanded.iter().map(|form| form.shift).max().unwrap_or(0);
    let binomials: Vec<_> =
        (0..=degree).map(|k| Number::from(Integer::binomial(degree, k)).to_f64()).try_collect()?;
    let mut multiples = 0.0;
    let mut blend = |mixture: &Vec<(usize, Expr)>| {
        let mut sum = vec![0.0; (degree + 1).pow(2)];
        for (k, factor) in mixture {
            let factor =
                libm::scalbn(functions.number(factor)?.to_f64()?, expanded[*k].shift - shift);
            ensure!(factor >= 0.0, "a multiple is negative");
            multiples += factor;
            sum.iter_mut().zip(&expanded[*k].values).for_each(|(sum, x)| *sum += factor * x);
        }
        sum.iter_mut()
            .zip(binomials.iter().cartesian_product(&binomials))
            .for_each(|(x, (a, b))| *x /= a * b);
        Ok(sum)
    };
    let coefficients = basis.mixtures.iter().map(&mut blend).collect::<Result<_>>()?;
    let floor = underflow_floor(degree, multiples, basis.mixtures.iter().map(Vec::len).sum());
    Ok(Blends { degree, coefficients, floor })
}

/// Fails unless the patch is of that kind. Each corner's piece is the first one's, for the net turned.
pub(super) fn pieces(patch: &Patch) -> Result<Vec<Piece>> {
    let (scheme, polygon) = (patch.scheme(), patch.polygon());
    let basis = scheme.turning_basis(&Coordinates::new(polygon)).zip(Rows::of(scheme));
    let (basis, net) = basis
        .filter(|_| !patch.is_rational() && !patch.is_trimmed())
        .ok_or_else(|| invalid!("only SHK-patches with unit weights are split"))?;
    let chart = |vertex: isize| match Chart::corner(polygon, vertex)?.placement()? {
        Placement::Chart(chart) => Ok(chart),
        _ => Err(invalid!("a piece has no chart")),
    };
    let Blends { degree, coefficients: blends, floor } =
        blends(&basis, &chart(0)?, &mut Functions::symbolic(patch.field(), 2)?)?;
    let points: Vec<Weighted> =
        patch.points().iter().map(|point| safe_doubles(point)).try_collect()?;
    let length = |point: &Weighted| point[..3].iter().map(|x| x.abs()).sum::<f64>();
    let reach = points.iter().map(length).fold(0.0, f64::max);
    // A coordinate's rounding is measured against the weight times the reach.
    let floor = if reach > 0.0 { floor / reach.min(1.0) } else { floor };
    let grid = |vertex: isize| {
        let places = net.indices().map(|(side, j, k)| net.position(side as isize + vertex, j, k));
        let mut values = vec![[0.0; 4]; (degree + 1).pow(2)];
        let places = places.chain(net.has_centre.then(|| net.centre()));
        for (own, position) in blends.iter().zip(places) {
            for (sum, &x) in values.iter_mut().zip(own) {
                *sum = blend([(1.0, *sum), (x, points[position])]);
            }
        }
        ensure!(values.iter().all(|point| point[3] > floor), "a weight is too small");
        // The weights span hundreds of powers of ten. Centred on 1, their products stay in range.
        let exponents = values.iter().map(|point| libm::ilogb(point[3]));
        let shift = exponents.minmax().into_option().map_or(0, |(low, high)| low.midpoint(high));
        let row = |row: &[Weighted]| {
            row.iter().map(|point| point.map(|x| libm::scalbn(x, -shift))).collect()
        };
        let rows = values.chunks(degree + 1).map(row).collect();
        Ok(Grid { bases: [(); 2].map(|()| Basis::bezier(degree)), rows })
    };
    let centre = projected(grid(0)?.rows[degree][degree]);
    let on_side = |side: isize, t: Number| {
        let curve = patch.boundary_curve(side.rem_euclid(net.sides as isize) as usize)?;
        safe_doubles(&curve.evaluate(&[t])?)
    };
    let piece = |vertex: isize| {
        let half = || Number::ratio(1, 2);
        let corners = [
            on_side(vertex, Number::one())?,
            on_side(vertex, half())?,
            on_side(vertex + 1, half())?,
            centre,
        ];
        // A factor of degree k takes (k + 1)² products and sums, and then come the mixtures and the net.
        let roundings = 12 * degree + 2 * blends.len() + 64;
        let (chart, rounded) = (chart(vertex)?, grid(vertex)?);
        Ok(Piece { chart, net: None, rounded, corners, roundings, reach })
    };
    parallel::try_map(polygon.indices(), piece)
}
