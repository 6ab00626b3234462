//! Theorems 10 and 13, and the properties of section 3.3.

use itertools::Itertools;

use super::{PAPER, five_up, for_every_e, not_four, on_edge, symbol};
use crate::Result;
use crate::claims::contact::{Strip, TANGENT_CONTROL, TANGENT_PLANE};
use crate::claims::shared::blends_equal;
use crate::claims::split::{NEGATIVE_WEIGHT, Weights, positive_split};
use crate::claims::{Case, Claim, contact};
use crate::convert::TablePiece;
use crate::domain::{Chart, Cyclic};
use crate::expr::Expr;
use crate::number::{Integer, Rational};
use crate::patch::Patch;
use crate::prove::Verdict;
use crate::scheme::Family::{Shk, TPatch};
use crate::scheme::Scheme;
use crate::scheme::families::{shk, tpatch};
use crate::scheme::rows::Rows;

const EXTENSION_DEGREE: Claim = Claim {
    name: "shk-extension-degree",
    statement: "With the old functions times the circle C and the constants 1, 2, 3, the extension of order 2 splits at degree 2m - 4. The paper states no degree.",
    formula: r"C\, g_q + a\, f_{[0,2,0]}",
    place: "eq. 8",
    control: "the old functions are left as they are",
    scope: five_up(8),
    check: Some(extension_degree),
    ..PAPER
};

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "shk-cross-derivative",
        statement: "Along the reparametrisation re_s, an SHK-patch has the boundary and the cross-derivative of a tensor product patch; on the triangle, for every e and wherever the denominator is not zero.",
        formula: r"\dot g_{s0j} = B_j^n(u), \quad \partial_t \dot g_{s1j} = -\partial_t \dot g_{s0j} = n B_j^n(u), \quad \text{all others } 0",
        place: "Theorems 10 and 13, by Proposition 8",
        control: "the cross-derivative is twice as long",
        scope: not_four(3, 8).degrees(2, 4),
        check: Some(|case| cross_derivative(case, &case.scheme(Shk))),
        ..PAPER
    },
    Claim {
        name: "shk-extended",
        statement: "Extended by all inner rings, an SHK-patch keeps that boundary and cross-derivative. So does the extension by the constants 1, 2, 3 at order 2, and by the constant 1 above.",
        formula: r"\partial_t \dot f_q = 0 \text{ on the boundary for } q \in \mathcal T^n \setminus \mathcal T_1^n",
        place: "section 3.3.5 and eq. 8",
        control: "the cross-derivative is twice as long",
        scope: not_four(3, 6).degrees(2, 3),
        check: Some(extended),
        ..PAPER
    },
    EXTENSION_DEGREE,
    EXTENSION_DEGREE
        .variant(
            "shk-extension-degree-literal",
            "A reading that fails: the literal sum, which mixes two depths, has that degree too.",
            r"g_q + a\, f_{[0,2,0]}",
        )
        .formerly("shk-extension-degree-as-printed"),
    Claim {
        name: "shk-twists",
        statement: "With variable inner points, blended as homogeneous points, each side has the tangent planes of its own twist points; on the triangle, for e = 1/2.",
        formula: TANGENT_PLANE,
        place: "eqs. 6 and 7",
        control: TANGENT_CONTROL,
        scope: not_four(3, 6).degrees(2, 4),
        check: Some(|case| {
            contact::of_order(case, &Scheme { twists: true, ..case.scheme(Shk) }, 1)
        }),
        ..PAPER
    },
    Claim {
        name: "shk-as-tpatch",
        statement: "An SHK-patch is a T-patch of the same order and depth 1; on the triangle, for e = 1/2.",
        formula: r"g_q \in \mathrm{span}\, \{f_r : r \in \mathcal T_1^n\}",
        place: "section 3.3.2",
        control: "all its multipliers k_ij are 1",
        scope: not_four(3, 7).degrees(2, 3),
        check: Some(as_tpatch),
        ..PAPER
    },
    Claim {
        name: "shk-split",
        statement: "An SHK-patch with positive weights lies in its net's convex hull, and is m Bézier patches of degree (m - 3)n + 1 with positive weights.",
        formula: r"g_q \ge 0, \quad \deg G \circ \mathrm{bil}_s = (m-3)\, n + 1",
        place: "sections 3.3.1 and 3.3.2",
        control: NEGATIVE_WEIGHT,
        scope: five_up(8).degrees(2, 3),
        check: Some(|case| {
            let degree = (case.n() - 3) * case.d() + 1;
            positive_split(case, &case.scheme(Shk), Some(degree), Weights::Any)
        }),
        ..PAPER
    },
];

/// Conditions 2 to 7 of Proposition 8 say that the patch and the ribbon agree to first order in t.
fn cross_derivative(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let count = scheme.labels()?.len();
    let blends = shk::surface(scheme, &case.coordinates(), &symbol()).blends(count);
    let on = |s: isize| {
        let ([values, slopes], strip) =
            (on_edge(&case.polygon, s, &blends), Strip::of(scheme, s + 1, 1)?);
        let [position, across] = [0, 1].map(|by_h| strip.jet(count, [0, by_h], &Expr::u()));
        let across = across.iter().map(|slope| slope * case.pick(1, 2)).collect_vec();
        let mut statements = blends_equal(scheme, &values, &position)?;
        statements.extend(blends_equal(scheme, &slopes, &across)?);
        Ok(case.on_square().prove_all(&statements)?.about(format!("on edge {s}")))
    };
    let how = format!("on each edge {} differences expand to the zero polynomial", 2 * count);
    Verdict::all(case.polygon.indices().map(on), for_every_e(case, &how))
}

/// One choice of the constants. All others follow from the extension by rings, which shows that
/// each inner function on its own leaves the boundary alone.
fn with_extension(scheme: Scheme) -> Result<Scheme> {
    let constants =
        (1..=if scheme.degree == 2 { 3 } else { 1 }).map(|k| Rational::new(k, 1)).try_collect()?;
    Ok(Scheme { extension: Some(constants), ..scheme })
}

fn extended(case: &Case) -> Result<Verdict> {
    let all_rings = Scheme { rings: Some(case.d()), ..case.scheme(Shk) };
    cross_derivative(case, &all_rings)?
        .and(|| cross_derivative(case, &with_extension(case.scheme(Shk))?))
}

fn extension_degree(case: &Case) -> Result<Verdict> {
    let (plain, coordinates) = (Scheme::new(Shk, case.n(), 2), case.coordinates());
    let extended = shk::basis(&with_extension(plain.clone())?, &coordinates, &symbol());
    let inner = tpatch::basis(&Scheme::new(TPatch, case.n(), 2), &coordinates, &symbol()).pop();
    let kinds = Rows::ribbons(&plain).indices().map(|(_, j, _)| j).chain([2]);
    let literal = shk::basis(&plain, &coordinates, &symbol()).into_iter().zip(kinds);
    let literal = literal.map(|(g, kind)| g + inner.iter().sum::<Expr>() * (kind + 1));
    let functions = case.pick(extended, literal.collect());
    let blends = functions.into_iter().collect::<Cyclic<_>>().normalised();
    let chart = Chart::corner(&case.polygon, 0)?;
    let piece = TablePiece::new(blends.as_slice(), &chart, case.polygon.field())?;
    let degree = piece.weights.degrees()[0];
    Ok(Verdict::decided(degree == 2 * case.n() - 4, format!("the computed degree is {degree}")))
}

fn as_tpatch(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(Shk), case.coordinates());
    let patch = Patch::universal(&scheme, &case.polygon)?.read_as(TPatch)?;
    let ones = [1, 0].map(|extra| vec![Integer::ONE.into(); case.d() + extra]).to_vec();
    let multipliers = case.pick(None, Some(ones));
    let patch = patch.with_scheme(Scheme { multipliers, ..patch.scheme().clone() })?;
    let statements =
        blends_equal(&scheme, &patch.formulas_in(&coordinates)?, &scheme.blends_in(&coordinates)?)?;
    case.prover().prove_all(&statements)
}
