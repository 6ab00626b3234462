//! Tensor product Bézier patches, on a parallelogram with vertex 0 at the parameters (0, 0).

use itertools::Itertools;

use crate::domain::Coordinates;
use crate::error::ensure;
use crate::expr::{Combination, Expr};
use crate::scheme::definition::{Definition, Elevation, Facts, Net};
use crate::scheme::{Family, Label, Scheme};
use crate::{Result, limits};

pub(in crate::scheme) static TENSOR: Definition = Definition {
    name: "tensor",
    title: ["tensor product patch", "degree"],
    formula: "S = sum over i and j of P[i,j]*B(d, i, L[0])*B(e, j, L[1]), where e is the degree along v.",
    options: &["degree_v"],
    sized: |scheme, sides| Ok(Scheme { sides: sides.unwrap_or(4), ..scheme }),
    net: |_| Net::Grid,
    elevation: |_| Elevation::Bezier,
    labels,
    edges,
    surface,
    facts: |scheme, _| Facts::of_degree(scheme.bidegree().iter().sum()),
    ..Definition::DEFAULT
};

impl Scheme {
    /// Returns the scheme of tensor product patches with these degrees along u and v.
    pub fn tensor(degree_u: usize, degree_v: usize) -> Self {
        let degree_v = (degree_u != degree_v).then_some(degree_v);
        Self { degree_v, ..Self::new(Family::Tensor, 4, degree_u) }
    }

    pub(crate) fn bidegree(&self) -> [usize; 2] {
        [self.degree, self.degree_v.unwrap_or(self.degree)]
    }
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    ensure!(scheme.sides == 4, "a tensor product patch has 4 sides, not {}", scheme.sides);
    let [m, n] = scheme.bidegree();
    limits::check("the number of control points", (m + 1) * (n + 1), limits::TERMS)?;
    Ok((0..=m).cartesian_product(0..=n).map(|(i, j)| Label::of(&[i, j])).collect())
}

fn edges(scheme: &Scheme) -> Vec<[usize; 2]> {
    let [m, n] = scheme.bidegree();
    let along_u = (0..m * (n + 1)).map(|k| [k, k + n + 1]);
    along_u.chain((0..(m + 1) * (n + 1)).filter(|k| k % (n + 1) < n).map(|k| [k, k + 1])).collect()
}

/// On the unit square the side functions are u, v, 1 - u and 1 - v.
fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let ([m, n], lines) = (scheme.bidegree(), &coordinates.lines);
    let along_u = Expr::bernstein(m, &lines[0], &lines[2]);
    let along_v = Expr::bernstein(n, &lines[1], &lines[3]);
    let row = |i: usize| {
        (0..=n).map(|j| Combination::Point(i * (n + 1) + j) * &along_v[j]).sum::<Combination>()
    };
    Ok((0..=m).map(|i| row(i) * &along_u[i]).sum())
}
