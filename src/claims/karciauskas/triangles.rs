//! The properties of the triangular patches, sections 5.1 and 5.2.

use itertools::Itertools;

use super::{PAPER, reparametrisation, symbol};
use crate::Result;
use crate::claims::claim::Scope;
use crate::claims::gregory::{TANGENT_CONTROL, TANGENT_PLANE};
use crate::claims::shared::{always, blends_equal, has_degree, in_tangent_plane, tangent_planes};
use crate::claims::{Case, Claim};
use crate::expr::{Combination, Expr};
use crate::number::{Number, Rational};
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::Family::{Sabin, Shk, TPatch};
use crate::scheme::{Label, Patch, Scheme, sabin, shk, tpatch};

const ORDERS_2_AND_3: Scope = Scope::triangle().degrees(2, 3).only_those();

const DEGREE: Claim = Claim {
    name: "tpatch-triangle-degree",
    statement: "At every depth d, a triangular T-patch of order n has degree n + 2·max(1, d).",
    formula: r"\deg F = \max(n + 2, n + 2d)",
    paper: PAPER,
    place: "section 5.1, corrected",
    control: "it is n + 2d, as printed",
    scope: Scope::triangle().degrees(2, 4),
    holds: always,
    check: degree,
};

const NONNEGATIVITY: Claim = Claim {
    name: "tpatch-triangle-range",
    statement: "No basis function of a triangular T-patch is negative for e ≥ 0.",
    formula: r"f_q \ge 0 \text{ for } e \ge 0",
    paper: PAPER,
    place: "section 5.1, corrected",
    control: "the same for e = -1, since the paper allows any real e",
    scope: Scope::triangle().degrees(1, 4),
    holds: always,
    check: tpatch_range,
};

const INSIDE: Claim = Claim {
    name: "shk-triangle-cubic",
    statement: "The cubic mac_s stays in the triangle for e from 1/2 to 3/4.",
    formula: r"\mathrm{mac}_s([0,1]) \subset D \text{ for } \tfrac12 \le e \le \tfrac34",
    paper: PAPER,
    place: "Theorem 13, corrected",
    control: "the same for e = 0, since the paper has re_s map into the triangle for every e",
    scope: Scope::triangle(),
    holds: always,
    check: cubic_inside,
};

const SUM: Claim = Claim {
    name: "sabin-partition-of-unity",
    statement: "On the curved triangle with r = 2, the functions of Sabin and of Hosaka and Kimura sum to 1 as they are.",
    formula: r"\sum_i h_i = 1 \text{ on } u + v + w - 2uvw = 1, \quad h_{3s+1} = g_{s01}",
    paper: PAPER,
    place: "section 5.2, items 3 and 4, corrected",
    control: "the second point of each edge has the third's function, as printed",
    scope: ORDERS_2_AND_3,
    holds: always,
    check: partition_of_unity,
};

pub(super) const CLAIMS: &[Claim] = &[
    DEGREE,
    DEGREE.misprint(
        "tpatch-triangle-degree-as-printed",
        "The degree is n + 2d at every depth.",
        r"\deg F = n + 2d",
    ),
    NONNEGATIVITY,
    NONNEGATIVITY.misprint(
        "tpatch-triangle-range-as-printed",
        "Proposition 3 holds on the triangle for any real e.",
        r"f_q \ge 0 \text{ for } e = -1",
    ),
    INSIDE,
    INSIDE.misprint(
        "shk-triangle-cubic-as-printed",
        "The map re_s goes into the triangle for every e.",
        r"\mathrm{mac}_s([0,1]) \subset D \text{ for } e = 0",
    ),
    Claim {
        name: "shk-triangle-range",
        statement: "No basis function of a triangular SHK-patch is negative for e from 0 to 1/2; to 3/2 at order 2, and to 1 at order 3.",
        formula: r"g_q \ge 0 \text{ for } 0 \le e \le \tfrac32,\ 1,\ \tfrac12",
        paper: PAPER,
        place: "section 5.2, item 1",
        control: "the range goes up to 3",
        scope: Scope::triangle().degrees(2, 6),
        holds: always,
        check: |case| {
            shk_range(
                case,
                [0.into(), Number::ratio(case.pick([3, 2, 1][case.d().min(4) - 2], 6), 2)],
            )
        },
    },
    Claim {
        name: "shk-triangle-full-range",
        statement: "The same holds on a wider range: for e from -1 to 2 at order 2, and from -1 to (n - 1)/(2n - 4) at order n.",
        formula: r"g_q \ge 0 \text{ for } -1 \le e \le \frac{n-1}{2n-4}",
        paper: PAPER,
        place: "beyond section 5.2, item 1",
        control: "the range goes 1/100 further up",
        scope: Scope::triangle().degrees(2, 6),
        holds: always,
        check: |case| {
            let top = if case.d() == 2 {
                2.into()
            } else {
                Number::ratio(case.d() - 1, 2 * case.d() - 4)
            };
            shk_range(case, [(-1).into(), top.plus(&Number::ratio(case.pick(0, 1), 100))])
        },
    },
    SUM,
    Claim { scope: Scope::triangle().degrees(3, 3).only_those(), ..SUM }.misprint(
        "sabin-partition-of-unity-as-printed",
        "The same with the functions as they are listed.",
        r"h_{3s+1} = h_{3s+2} = g_{s02}",
    ),
    Claim {
        name: "sabin-common-member",
        statement: "The family's member with r = 0 is the SHK-patch with e = 1.",
        formula: r"h_i = g_q \text{ for } r = 0,\ e = 1",
        paper: PAPER,
        place: "section 5.2, items 3 and 4",
        control: "the same with e = 1/2",
        scope: ORDERS_2_AND_3,
        holds: always,
        check: common_member,
    },
    Claim {
        name: "sabin-g1",
        statement: "For every r, the family's members share their net's tangent planes along the boundary.",
        formula: TANGENT_PLANE,
        paper: PAPER,
        place: "section 5.2, items 3 and 4",
        control: TANGENT_CONTROL,
        scope: ORDERS_2_AND_3,
        holds: always,
        check: family_tangent_planes,
    },
    Claim {
        name: "shk-integral",
        statement: "For e = 1, inner weights of 2 at order 2, and of 5/3 at order 3, make the denominator 1.",
        formula: r"\sum_q w_q\, g_q = 1",
        paper: PAPER,
        place: "section 5.2, item 5",
        control: "the same with e = 1/2",
        scope: ORDERS_2_AND_3,
        holds: always,
        check: integral,
    },
];

fn degree(case: &Case) -> Result<Verdict> {
    let plain = Case { control: false, ..case.clone() };
    let at = |depth: usize| {
        let scheme =
            Scheme { rings: Some(depth), shape: Some(Rational::new(1, 1)?), ..case.scheme(TPatch) };
        Ok(has_degree(&plain, &scheme, case.d() + 2 * depth.max(case.pick(1, 0)))?
            .about(format!("depth {depth}, e = 1")))
    };
    Verdict::all(
        (0..=case.d()).map(at),
        "for e = 1 that is the least degree at each depth, and eq. 18 gives no more for any e",
    )
}

fn none_negative(
    case: &Case,
    functions: Vec<Expr>,
    labels: &[Label],
    what: impl std::fmt::Display,
) -> Result<Verdict> {
    let statements = functions
        .into_iter()
        .zip(labels)
        .map(|(f, label)| Statement::at_least(f, 0).named(format!("{label}, {what}")));
    Prover::on(&case.polygon).prove_all(&statements.collect_vec())
}

/// Each function is affine in e, so its value and its slope at e = 0 decide.
fn tpatch_range(case: &Case) -> Result<Verdict> {
    let (scheme, point) = (case.scheme(TPatch), [Expr::u(), Expr::v(), case.pick(0, -1).into()]);
    let (functions, labels) =
        (tpatch::basis(&scheme, &case.coordinates(), &symbol()), scheme.labels()?);
    let parts = [
        (Expr::substituted(&functions, &point), format!("e = {}", case.pick(0, -1))),
        (Expr::derivatives(&functions, 2), "slope in e".into()),
    ];
    let verdicts = parts
        .map(|(part, what)| none_negative(case, Expr::substituted(&part, &point), &labels, what));
    Verdict::all(
        verdicts,
        "each function is affine in e, and neither its value at 0 nor its slope has a negative Bernstein coefficient",
    )
}

/// With v for e, which runs over the range as v runs from 0 to 1.
fn cubic_inside(case: &Case) -> Result<Verdict> {
    let e = case.pick((2 + Expr::v()) / 4, 0.into());
    let cubic = reparametrisation(&case.polygon, 0, &Expr::u(), &1.into(), &e);
    let heights = Expr::substituted(case.coordinates().lines.as_slice(), &cubic);
    Prover::default().prove_all(
        &heights
            .into_iter()
            .enumerate()
            .map(|(i, h)| Statement::at_least(h, 0).named(format!("L[{i}] on the cubic")))
            .collect_vec(),
    )
}

/// Each function is affine in e, so the two ends of a range decide.
fn shk_range(case: &Case, ends: [Number; 2]) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(Shk), case.coordinates());
    let at = |e: &Number| {
        none_negative(
            case,
            shk::basis(&scheme, &coordinates, &e.into()),
            &scheme.labels()?,
            format!("e = {e}"),
        )
    };
    Verdict::all(
        ends.iter().map(at),
        format!(
            "by the signs of Bernstein coefficients at e = {} and {}, as each function is affine in e",
            ends[0], ends[1]
        ),
    )
}

fn partition_of_unity(case: &Case) -> Result<Verdict> {
    let mut functions = sabin::basis(&case.scheme(Sabin), &case.coordinates(), &2.into());
    if case.control {
        (0..3).for_each(|side| {
            functions[side * case.d() + 1] = functions[side * case.d() + 2].clone()
        });
    }
    Prover::on(&case.polygon).prove(&Statement::equal(functions.into_iter().sum::<Expr>(), 1))
}

fn common_member(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(Shk), case.coordinates());
    let functions = shk::basis(&scheme, &coordinates, &Number::ratio(1, case.pick(1, 2)).into());
    Prover::on(&case.polygon).prove_all(&blends_equal(
        &scheme,
        &sabin::basis(&case.scheme(Sabin), &coordinates, &0.into()),
        &functions,
    )?)
}

fn family_tangent_planes(case: &Case) -> Result<Verdict> {
    let member = |r| {
        Ok(tangent_planes(
            case,
            &Scheme { shape: Some(Rational::new(r, 2)?), ..case.scheme(Sabin) },
        )?
        .about(format!("r = {r}/2")))
    };
    let (scheme, coordinates) = (case.scheme(Sabin), case.coordinates());
    let blends = Combination::normalised(sabin::basis(&scheme, &coordinates, &symbol()))
        .blends(scheme.labels()?.len());
    let on = |side: isize| {
        let (statements, _) = in_tangent_plane(case, &scheme, &blends, side)?;
        let edge = reparametrisation(&case.polygon, side - 1, &Expr::u(), &0.into(), &0.into());
        let on_edge = statements
            .into_iter()
            .map(|s| s.substituted(&[edge[0].clone(), edge[1].clone(), Expr::v()]));
        Ok(Prover::default()
            .prove_all(&on_edge.collect_vec())?
            .about(format!("on side {side}, with v for r")))
    };
    let verdicts = case.polygon.indices().map(on).chain([0, 4].map(member));
    Verdict::all(
        verdicts,
        "the planes agree with r as a symbol; for r = 0 and 2 the direction across the side is right too",
    )
}

fn integral(case: &Case) -> Result<Verdict> {
    let patch = Patch::universal(&case.scheme(Shk), &case.polygon)?.integral()?;
    let e = case.pick(tpatch::shape(patch.scheme()), Number::ratio(1, 2).into());
    let terms = shk::basis(patch.scheme(), &case.coordinates(), &e).into_iter().zip(patch.points());
    Prover::on(&case.polygon).prove(&Statement::equal(
        terms.map(|(g, point)| g * &point[patch.dimension()]).sum::<Expr>(),
        1,
    ))
}
