//! Claims about the corner split, and the checks on any conversion's weights.

use itertools::Itertools;

use super::scope::Scope;
use super::shared::blends_equal;
use super::{Case, Claim};
use crate::Result;
use crate::convert::{Table, TablePiece, Target, WeightRange};
use crate::domain::Placement;
use crate::expr::Expr;
use crate::poly::{Bezier, Polynomial};
use crate::prove::Verdict;
use crate::scheme::Family::{self, SPatch};
use crate::scheme::Scheme;

const BEYOND: Claim = Claim::of("Beyond the papers: the corner split for every scheme");

pub(super) const NEGATIVE_WEIGHT: &str = "the net's first point has the weight -1";

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "quads-exact",
        statement: "Each patch of the corner split is the multi-sided patch under that corner's chart, for every scheme of the five papers that has these n and d.",
        formula: r"Q_k(u, v) = S(\mathrm{bil}_k(u, v))",
        place: "after Karčiauskas' Proposition 6",
        control: "the chart's parameters change places",
        scope: Scope::regular(3, 5).degrees(2, 2),
        check: Some(quads_exact),
        ..BEYOND
    },
    Claim {
        name: "spatch-quads-positive",
        statement: "An S-patch with positive weights splits into patches with positive weights, of degree d(n - 3) from five sides on.",
        formula: r"w_{jk} > 0, \quad \deg Q_k = d(n-3)",
        place: "after Karčiauskas' section 3.3.3",
        control: NEGATIVE_WEIGHT,
        scope: Scope::regular(5, 9).degrees(1, 2),
        check: Some(|case| {
            let degree = (case.n() >= 5).then(|| case.d() * (case.n() - 3));
            positive_split(case, &case.scheme(SPatch), degree, Weights::Any)
        }),
        ..BEYOND
    },
    Claim {
        name: "gregory-quads-positive",
        statement: "An RP-Gregory patch with unit weights splits into patches with positive weights, of degree (n - 1)d + 2(n - 3) from five sides on.",
        formula: r"w_{jk} > 0, \quad \deg Q_k = (n-1)d + 2(n-3)",
        place: "after Karčiauskas' Proposition 6",
        control: NEGATIVE_WEIGHT,
        scope: Scope::regular(5, 8).degrees(2, 3),
        check: Some(|case| {
            let (n, d) = (case.n(), case.d());
            let degree = (n >= 5).then(|| (n - 1) * d + 2 * (n - 3));
            positive_split(case, &case.scheme(Family::Gregory), degree, Weights::Unit)
        }),
        ..BEYOND
    },
];

/// A tensor product map's coordinates as formulas in (u, v), over its weight.
fn quotients(numerators: impl IntoIterator<Item = Polynomial>, weight: &Polynomial) -> Vec<Expr> {
    let inverse = Expr::of_polynomial(weight).pow(-1);
    numerators.into_iter().map(|numerator| Expr::of_polynomial(&numerator) * &inverse).collect()
}

/// The table's nets are turned back into formulas, and the chart is the one that is published with them.
pub(super) fn split_is_exact(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let polygon = &case.polygon;
    let (table, blends) = (scheme.coefficients(polygon, Target::Quads)?, scheme.blends(polygon)?);
    let piece = |(k, piece): (usize, &TablePiece)| {
        let Placement::Chart(chart) = &piece.placement else {
            return Ok(Verdict::refuted("a piece has no chart"));
        };
        let mut map = chart.to_power().coordinates();
        let weight = map.remove(2);
        let parameters = case.pick([Expr::u(), Expr::v()], [Expr::v(), Expr::u()]);
        let point = Expr::substituted(&quotients(map, &weight), &parameters);
        let converted =
            quotients(piece.blends.iter().map(Bezier::to_power), &piece.weights.to_power());
        let statements = blends_equal(scheme, &converted, &Expr::substituted(&blends, &point))?;
        Ok(case.on_square().prove_all(&statements)?.about(format!("piece {k} of a {scheme}")))
    };
    let how = "on each piece every blending function expands to the same rational function";
    Verdict::all(table.pieces.iter().enumerate().map(piece), how)
}

fn quads_exact(case: &Case) -> Result<Verdict> {
    let is_from_a_paper = |scheme: &Scheme| {
        scheme.labels().is_ok() && scheme.program().is_none() && scheme.family != Family::Toric
    };
    let schemes = Family::ALL.iter().map(|&family| case.scheme(family));
    let schemes = schemes.filter(is_from_a_paper).collect_vec();
    let families = schemes.iter().map(|scheme| scheme.family).join(", ");
    let how = format!("on each piece every blending function is the same, for {families}");
    Verdict::all(schemes.iter().map(|scheme| split_is_exact(case, scheme)), how)
}

/// The weights of a net for which a table must give positive ones.
pub(super) enum Weights {
    Unit,
    /// All positive ones, so that no coefficient may be negative either.
    Any,
}

/// A table gives positive weights for the `given` ones.
pub(super) fn has_positive_weights(case: &Case, table: &Table, given: Weights) -> Result<Verdict> {
    let of_net = |TablePiece { weights, blends, .. }: &TablePiece| {
        (0..case.pick(0, 2)).try_fold(weights.clone(), |weights, _| weights.sub(&blends[0]))
    };
    let weights: Vec<_> = table.pieces.iter().map(of_net).try_collect()?;
    let weights = WeightRange::of(weights.iter());
    let verdict = Verdict::decided(weights.is_positive(), format!("weights {weights}"));
    match given {
        Weights::Unit => Ok(verdict),
        Weights::Any => verdict.and(|| {
            let blends = table.pieces.iter().flat_map(|piece| &piece.blends);
            let negative = blends.flat_map(Bezier::signs).filter(|sign| sign.is_lt()).count();
            Ok(Verdict::decided(negative == 0, format!("{negative} coefficients are negative")))
        }),
    }
}

/// [`has_positive_weights`] for the split, which also has the given degree.
pub(super) fn positive_split(
    case: &Case,
    scheme: &Scheme,
    degree: Option<usize>,
    given: Weights,
) -> Result<Verdict> {
    let table = scheme.coefficients(&case.polygon, Target::Quads)?;
    let degrees =
        table.pieces.iter().flat_map(|piece| piece.weights.degrees()).unique().collect_vec();
    has_positive_weights(case, &table, given)?.and(|| {
        let fits = degree.is_none_or(|degree| degrees == [degree]);
        Ok(Verdict::decided(fits, format!("degree {}", degrees.iter().join(", "))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_degree_and_a_negative_coefficient_each_refute() -> Result<()> {
        let case = Case::regular(5, Some(3))?;
        let reason = |degree, given| {
            let verdict = positive_split(&case, &case.scheme(Family::Gregory), Some(degree), given);
            verdict.map(|verdict| (!verdict.is_proved()).then_some(verdict.reason))
        };
        assert_eq!(reason(16, Weights::Unit)?, None);
        assert_eq!(reason(15, Weights::Unit)?.as_deref(), Some("degree 16"));
        let negative = reason(16, Weights::Any)?;
        assert!(negative.is_some_and(|reason| reason.ends_with("coefficients are negative")));
        Ok(())
    }
}
