//! The exact rank of an S-patch's blending functions: Loop and DeRose's first open question.

use itertools::Itertools;

use super::Case;
use crate::domain::{Cyclic, Polygon};
use crate::number::Integer;
use crate::poly::index::{count, multi_indices};
use crate::prove::Verdict;
use crate::prove::rank::{rank_from_below, relations, written_relation};
use crate::scheme::{Family::SPatch, Scheme};
use crate::{Error, Result, limits};

/// All relations are listed for up to this many functions, and those of depth 2 for more.
const LISTED_FUNCTIONS: usize = 40;

/// An upper bound on the rank.
///
/// A coordinate's numerator lacks only two neighbouring side functions, so it vanishes wherever the
/// lines of two other sides meet, at infinity too. The numerators of depth d are thus forms of degree
/// d(n - 2) whose derivatives of order d - 1 vanish at all those points. That is a linear system
/// with at least the rank of its image modulo a prime.
fn rank_from_above(polygon: &Polygon, depth: usize) -> Result<usize> {
    let (residues, n) = (polygon.field().residues(), polygon.sides());
    let unknowns = count(3, depth * (n - 2));
    limits::check("the number of unknowns of a rank bound", unknowns, 3000)?;
    let lines: Cyclic<_> = polygon.indices().map(|side| polygon.side_function(side)).collect();
    let meet = |[i, j]: [isize; 2]| -> Option<Vec<u64>> {
        let minor = |a: usize, b: usize| {
            lines[i][a].times(&lines[j][b]).minus(&lines[i][b].times(&lines[j][a]))
        };
        let point = [minor(1, 2), minor(2, 0), minor(0, 1)];
        point.iter().map(|x| residues.of_number(x)).collect()
    };
    let pairs = polygon.indices().array_combinations();
    let apart = pairs.filter(|[i, j]| (2..n as isize - 1).contains(&(j - i)));
    let condition = |(point, orders): (Vec<u64>, Vec<u32>)| {
        let derivative = |c: usize, power: u32| match power.checked_sub(orders[c]) {
            Some(left) => (left + 1..=power)
                .fold(residues.pow(point[c], left.into()), |x, k| residues.mul(x, k.into())),
            None => 0,
        };
        multi_indices(3, depth * (n - 2))
            .map(|powers| (0..3).fold(1, |x, c| residues.mul(x, derivative(c, powers[c]))))
            .collect()
    };
    let conditions =
        apart.filter_map(meet).cartesian_product(multi_indices(3, depth - 1)).map(condition);
    Ok(unknowns - residues.rank(conditions))
}

/// The exact rank, where the bounds from both sides meet or exact elimination is in reach.
fn rank(case: &Case) -> Result<usize> {
    let blends = case.scheme(SPatch).blends(&case.polygon)?;
    let at_most = rank_from_above(&case.polygon, case.d())?.min(blends.len());
    if rank_from_below(&blends, at_most)? == at_most {
        return Ok(at_most);
    }
    Ok(blends.len() - relations(&case.polygon, &blends)?.len())
}

pub(super) fn spatch_rank(case: &Case) -> Result<Verdict> {
    let (n, d, found) = (case.n(), case.d(), rank(case)?);
    let pairs = |k: usize| Integer::binomial(k, 2);
    let formula = pairs(d + 2)
        + Integer::from(n - 3) * pairs(d + 1)
        + pairs(n - 3) * pairs(d)
        + case.pick(0, 1).into();
    Ok(Verdict::decided(formula == found.into(), format!("rank {found} of {}", count(n, d))))
}

pub(super) fn spatch_independence(case: &Case) -> Result<Verdict> {
    let (n, d) = (case.n(), case.d());
    let functions = count(n, d);
    let listed = Scheme::new(SPatch, n, if functions <= LISTED_FUNCTIONS { d } else { d.min(2) });
    let mut blends = listed.blends(&case.polygon)?;
    let mut names = listed.labels()?.iter().map(|label| format!("W{label}")).collect_vec();
    blends.extend(case.pick(None, Some(1.into())));
    names.push("1".into());
    let found = relations(&case.polygon, &blends)?;
    let mut details = found.iter().map(|relation| written_relation(relation, &names)).collect_vec();
    let (dependent, rank) = (!details.is_empty(), rank(case));
    if dependent && listed.degree < d {
        details.push(format!(
            "these relations of depth 2, times any {} coordinates, are among those of depth {d}",
            d - 2
        ));
    }
    let verdict = match rank {
        Ok(rank) => {
            let finding = format!("rank {rank} of {}", functions + case.pick(0, 1));
            Verdict::decided(!dependent && rank == functions, finding)
        }
        Err(Error::Limit(limit)) if dependent => {
            Verdict::refuted(format!("there are relations; the rank is not known, as {limit}"))
        }
        Err(other) => return Err(other),
    };
    Ok(Verdict { details, ..verdict })
}
