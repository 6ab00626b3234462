//! The ribbons of a hole among tensor product patches: Definition 7 of Karčiauskas, "Rational
//! m-sided Sabin and Hosaka–Kimura like surface patches".

use itertools::Itertools;

use super::Surface;
use crate::Result;
use crate::domain::Cyclic;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::number::linear::{combine, difference, project};
use crate::poly::Bezier;
use crate::scheme::{Net, Patch, Ribbons};

/// A patch's two outermost rows of homogeneous points along one of its sides.
type Rim = [Vec<Vec<Number>>; 2];

/// The rims of all four sides, each in both directions.
fn rims(patch: &Patch) -> Vec<Rim> {
    let [m, n] = patch.scheme().bidegree();
    let at = |i: usize, j: usize| patch.points()[i * (n + 1) + j].clone();
    let along_u =
        [[0, 1], [n, n - 1]].map(|rows| rows.map(|j| (0..=m).map(|i| at(i, j)).collect_vec()));
    let along_v =
        [[0, 1], [m, m - 1]].map(|rows| rows.map(|i| (0..=n).map(|j| at(i, j)).collect_vec()));
    let both_ways = |rim: Rim| [rim.clone().map(|row| row.into_iter().rev().collect()), rim];
    along_u.into_iter().chain(along_v).flat_map(both_ways).collect()
}

fn follows(before: &Rim, after: &Rim) -> bool {
    project(&before[0][before[0].len() - 1]).is_some_and(|end| Some(end) == project(&after[0][0]))
}

/// The one closed chain that has a rim of each patch, in order.
fn closed_chain(patches: &[Patch]) -> Result<Vec<Rim>> {
    let mut chains = rims(&patches[0]).into_iter().map(|rim| vec![rim]).collect_vec();
    for (position, patch) in patches.iter().enumerate().skip(1) {
        let pairs = chains
            .iter()
            .cartesian_product(rims(patch))
            .filter(|(chain, rim)| follows(&chain[position - 1], rim));
        chains = pairs.map(|(chain, rim)| [&chain[..], &[rim]].concat()).take(1000).collect();
        ensure!(
            !chains.is_empty(),
            "patch {position} does not go on from a corner of patch {}; list the patches in order around the hole",
            position - 1
        );
    }
    chains.retain(|chain| follows(&chain[chain.len() - 1], &chain[0]));
    ensure!(!chains.is_empty(), "the last patch does not close the hole at a corner of the first");
    ensure!(
        chains.len() == 1,
        "the patches' sides close up in {} ways, so the hole is not clear; give its ribbons instead",
        chains.len()
    );
    Ok(chains.remove(0))
}

impl Surface {
    /// Returns the ribbons that continue these tensor product patches into the hole between them.
    ///
    /// There is one patch for each side of the hole, counter-clockwise, and neighbours share a
    /// corner. Each ribbon's inner row is (k + 1)·B_{j0} - k·B_{j1} in homogeneous points, with the
    /// k > 0 that makes it start on the previous side's boundary.
    pub fn hole_ribbons(&self) -> Result<Ribbons> {
        let field = self
            .patches()
            .iter()
            .try_fold(crate::Field::rationals(), |field, patch| field.common(patch.field()))?;
        ensure!(self.patches().len() >= 3, "a hole has at least 3 sides, and a patch beside each");
        for (position, patch) in self.patches().iter().enumerate() {
            let whole = matches!(patch.scheme().net(), Net::Grid)
                && !patch.is_trimmed()
                && !patch.scheme().bidegree().contains(&0);
            ensure!(
                whole,
                "patch {position} is not an untrimmed tensor product patch of degree 1 or more"
            );
        }
        let mut chain = closed_chain(
            &self
                .patches()
                .iter()
                .map(|patch| patch.clone().sharing_field(field))
                .collect::<Result<Vec<_>>>()?,
        )?;
        let order = chain.iter().map(|rim| rim[0].len() - 1).fold(2, usize::max);
        // A patch's weights have a free scale. Each takes the one at which it agrees with the last.
        let mut corner_weight = Number::one();
        for rim in &mut chain {
            let scale = corner_weight.over(&rim[0][0][rim[0][0].len() - 1])?;
            for row in rim.iter_mut() {
                let elevated = Bezier::curve(row)?.elevate(&[order + 1 - row.len()])?.points();
                *row =
                    elevated.iter().map(|point| combine([(scale.clone(), &point[..])])).collect();
            }
            corner_weight = rim[0][order][rim[0][0].len() - 1].clone();
        }
        let chain: Cyclic<_> = chain.into_iter().collect();
        let ribbon = |side: isize| {
            let [boundary, beyond] = &chain[side];
            let (wanted, given) = (
                difference(&chain[side - 1][0][order - 1], &boundary[0]),
                difference(&boundary[0], &beyond[0]),
            );
            let k = wanted
                .iter()
                .zip(&given)
                .find_map(|(wanted, given)| wanted.over(given).ok())
                .filter(Number::is_positive);
            let k = k.ok_or_else(|| invalid!("patch {side} does not leave the hole opposite to the previous side's boundary, so no k > 0 fits"))?;
            let inner = boundary
                .iter()
                .zip(beyond)
                .map(|(p, q)| combine([(k.plus(&Number::one()), &p[..]), (-&k, &q[..])]));
            Ok([boundary.clone(), inner.collect()])
        };
        Ribbons::rational(chain.indices().map(ribbon).collect::<Result<_>>()?)
    }
}
