//! The properties of the triangular patches, sections 5.1 and 5.2.

use itertools::Itertools;

use super::{PAPER, SHAPE, reparametrisation, symbol};
use crate::Result;
use crate::claims::contact::{TANGENT_CONTROL, TANGENT_PLANE};
use crate::claims::scope::Scope;
use crate::claims::shared::{blends_equal, is_of_degree};
use crate::claims::{Case, Claim, contact};
use crate::expr::{Combination, Expr, Functions};
use crate::number::{Number, Rational};
use crate::patch::Patch;
use crate::prove::{Statement, Verdict};
use crate::scheme::Family::{Sabin, Shk, TPatch};
use crate::scheme::families::{sabin, shk, tpatch};
use crate::scheme::{Label, Scheme};

const ORDERS_2_AND_3: Scope = Scope::triangle().degrees(2, 3).only_those();

const DEGREE: Claim = Claim {
    name: "tpatch-triangle-degree",
    statement: "At every depth d, a triangular T-patch of order n with e = 1 has the least degree n + 2·max(1, d).",
    formula: r"\deg F = \max(n + 2, n + 2d)",
    place: "section 5.1",
    control: "it is n + 2d, as our text has it",
    scope: Scope::triangle().degrees(2, 4),
    check: Some(degree),
    ..PAPER
};

const NONNEGATIVITY: Claim = Claim {
    name: "tpatch-triangle-range",
    statement: "No basis function of a triangular T-patch is negative for e ≥ 0.",
    formula: r"f_q \ge 0 \text{ for } e \ge 0",
    place: "section 5.1",
    control: "the same from e = -1 on",
    scope: Scope::triangle().degrees(1, 4),
    check: Some(tpatch_range),
    ..PAPER
};

const INSIDE: Claim = Claim {
    name: "shk-triangle-cubic",
    statement: "The cubic mac_0 stays in the triangle for e from 1/2 to 3/4.",
    formula: r"\mathrm{mac}_s([0,1]) \subset D \text{ for } \tfrac12 \le e \le \tfrac34",
    place: "Theorem 13",
    control: "the same for e = 0",
    scope: Scope::triangle(),
    check: Some(cubic_inside),
    ..PAPER
};

const SUM: Claim = Claim {
    name: "sabin-partition-of-unity",
    statement: "On the curved triangle with r = 2, the functions of Sabin and of Hosaka and Kimura sum to 1 as they are.",
    formula: r"\sum_i h_i = 1 \text{ on } u + v + w - 2uvw = 1, \quad h_{3s+1} = g_{s01}",
    place: "section 5.2, items 3 and 4",
    control: "the second point of each edge has the third's function, as our text has it",
    scope: ORDERS_2_AND_3,
    check: Some(partition_of_unity),
    ..PAPER
};

pub(super) const CLAIMS: &[Claim] = &[
    DEGREE,
    DEGREE.variant(
        "tpatch-triangle-degree-as-transcribed",
        "The same with n + 2d at depth 0 too, as our text has it.",
        r"\deg F = n + 2d",
    ).formerly("tpatch-triangle-degree-as-printed"),
    NONNEGATIVITY,
    NONNEGATIVITY.variant(
        "tpatch-triangle-range-as-transcribed",
        "The same from e = -1 on, since our text allows any real e.",
        r"f_q \ge 0 \text{ for } e = -1",
    ).formerly("tpatch-triangle-range-as-printed"),
    INSIDE,
    INSIDE.variant(
        "shk-triangle-cubic-as-transcribed",
        "The same for e = 0, since our text has re_s map into the triangle for every e. The proof there uses only t = 0, and is not affected.",
        r"\mathrm{mac}_s([0,1]) \subset D \text{ for } e = 0",
    ).formerly("shk-triangle-cubic-as-printed"),
    Claim {
        name: "shk-triangle-range",
        statement: "No basis function of a triangular SHK-patch is negative for e from 0 to 1/2; to 3/2 at order 2, and to 1 at order 3.",
        formula: r"g_q \ge 0 \text{ for } 0 \le e \le \tfrac32,\ 1,\ \tfrac12",
        place: "section 5.2, item 1",
        control: "the range goes up to 3",
        scope: Scope::triangle().degrees(2, 6),
        check: Some(|case| {
            let halves = case.pick([3, 2, 1][case.d().min(4) - 2], 6);
            shk_range(case, [0.into(), Number::ratio(halves, 2)])
        }),
        ..PAPER
    },
    Claim {
        name: "shk-triangle-full-range",
        statement: "The same holds on a wider range: for e from -1 to 2 at order 2, and from -1 to (n - 1)/(2n - 4) at order n.",
        formula: r"g_q \ge 0 \text{ for } -1 \le e \le \frac{n-1}{2n-4}",
        place: "beyond section 5.2, item 1",
        control: "the range goes 1/100 further up",
        scope: Scope::triangle().degrees(2, 6),
        record: |case| (case.d() <= 6).then_some(true),
        check: Some(|case| {
            let d = case.d();
            let top = if d == 2 { 2.into() } else { Number::ratio(d - 1, 2 * d - 4) };
            shk_range(case, [(-1).into(), top.plus(&Number::ratio(case.pick(0, 1), 100))])
        }),
        ..PAPER
    },
    SUM,
    Claim { scope: Scope::triangle().degrees(3, 3).only_those(), ..SUM }.variant(
        "sabin-partition-of-unity-as-transcribed",
        "The same with the functions as our text lists them.",
        r"h_{3s+1} = h_{3s+2} = g_{s02}",
    ).formerly("sabin-partition-of-unity-as-printed"),
    Claim {
        name: "sabin-common-member",
        statement: "The family's member with r = 0 is the SHK-patch with e = 1.",
        formula: r"h_i = g_q \text{ for } r = 0,\ e = 1",
        place: "section 5.2, items 3 and 4",
        control: "the same with e = 1/2",
        scope: ORDERS_2_AND_3,
        check: Some(common_member),
        ..PAPER
    },
    Claim {
        name: "sabin-g1",
        statement: "For every r, the derivatives of the family's members lie in their net's tangent planes along the boundary. For r = 0 and 2 they also leave it in the ribbon's direction.",
        formula: TANGENT_PLANE,
        place: "section 5.2, items 3 and 4",
        control: TANGENT_CONTROL,
        scope: ORDERS_2_AND_3,
        check: Some(family_tangent_planes),
        ..PAPER
    },
    Claim {
        name: "shk-integral",
        statement: "For e = 1 some inner weights make the denominator 1: 2 at order 2 and 5/3 at order 3, and above that in the patch extended by inner rings.",
        formula: r"\sum_q w_q\, g_q = 1",
        place: "section 5.2, item 5",
        control: "the same with e = 1/2",
        scope: Scope::triangle().degrees(2, 6),
        check: Some(integral),
        ..PAPER
    },
];

fn degree(case: &Case) -> Result<Verdict> {
    let at = |depth: usize| {
        let scheme =
            Scheme { rings: Some(depth), shape: Some(Rational::new(1, 1)?), ..case.scheme(TPatch) };
        Ok(is_of_degree(&case.polygon, &scheme, case.d() + 2 * depth.max(case.pick(1, 0)))?
            .about(format!("depth {depth}, e = 1")))
    };
    Verdict::all((0..=case.d()).map(at), "that is the least degree at each depth")
}

fn none_negative(
    case: &Case,
    functions: Vec<Expr>,
    labels: &[Label],
    what: impl std::fmt::Display,
) -> Result<Verdict> {
    let statement =
        |(f, label): (Expr, &Label)| Statement::at_least(f, 0).named(format!("{label}, {what}"));
    case.prover().prove_all(&functions.into_iter().zip(labels).map(statement).collect_vec())
}

/// The second derivative of each function by e is zero.
fn affine_in_e(case: &Case, functions: &[Expr]) -> Result<Verdict> {
    let field = Expr::common_field(case.polygon.field(), functions)?;
    let mut values = Functions::symbolic(field, 3)?;
    let is_flat = |bend: &Expr| {
        Ok(Verdict::decided(values.evaluate(bend)?.is_zero(), "a function is not affine in e"))
    };
    let bends = Expr::derivatives(&Expr::derivatives(functions, SHAPE), SHAPE);
    Verdict::all(bends.iter().map(is_flat), "")
}

/// Of a function that is affine in e, the value and the slope at e = 0 decide.
fn tpatch_range(case: &Case) -> Result<Verdict> {
    let (scheme, point) = (case.scheme(TPatch), [Expr::u(), Expr::v(), case.pick(0, -1).into()]);
    let (functions, labels) =
        (tpatch::basis(&scheme, &case.coordinates(), &symbol()), scheme.labels()?);
    let parts = [
        (functions.clone(), format!("e = {}", case.pick(0, -1))),
        (Expr::derivatives(&functions, SHAPE), "slope in e".into()),
    ];
    let verdicts = parts
        .map(|(part, what)| none_negative(case, Expr::substituted(&part, &point), &labels, what));
    Verdict::all(
        [affine_in_e(case, &functions)].into_iter().chain(verdicts),
        "each function is affine in e, and neither its value at 0 nor its slope has a negative Bernstein coefficient",
    )
}

/// With v for e, which runs over the range as v runs from 0 to 1.
fn cubic_inside(case: &Case) -> Result<Verdict> {
    let e = case.pick((2 + Expr::v()) / 4, 0.into());
    let cubic = reparametrisation(&case.polygon, 0, &Expr::u(), &1.into(), &e);
    let heights = Expr::substituted(case.coordinates().lines.as_slice(), &cubic);
    let statement =
        |(i, h): (usize, Expr)| Statement::at_least(h, 0).named(format!("L[{i}] on the cubic"));
    case.on_square().prove_all(&heights.into_iter().enumerate().map(statement).collect_vec())
}

/// Of a function that is affine in e, the two ends of a range decide.
fn shk_range(case: &Case, ends: [Number; 2]) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(Shk), case.coordinates());
    let at = |e: &Number| {
        let functions = shk::basis(&scheme, &coordinates, &e.into());
        none_negative(case, functions, &scheme.labels()?, format!("e = {e}"))
    };
    let affine = affine_in_e(case, &shk::basis(&scheme, &coordinates, &symbol()));
    let how = format!(
        "by the signs of Bernstein coefficients at e = {} and {}, as each function is affine in e",
        ends[0], ends[1]
    );
    Verdict::all([affine].into_iter().chain(ends.iter().map(at)), how)
}

fn partition_of_unity(case: &Case) -> Result<Verdict> {
    let functions = sabin::basis(&case.scheme(Sabin), &case.coordinates(), &2.into());
    let is_second = |k: usize| k < 3 * case.d() && k % case.d() == 1;
    let listed =
        (0..functions.len()).map(|k| &functions[k + case.pick(0, usize::from(is_second(k)))]);
    case.prover().prove(&Statement::equal(listed.sum::<Expr>(), 1))
}

fn common_member(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(Shk), case.coordinates());
    let functions = shk::basis(&scheme, &coordinates, &Number::ratio(1, case.pick(1, 2)).into());
    let member = sabin::basis(&case.scheme(Sabin), &coordinates, &0.into());
    case.prover().prove_all(&blends_equal(&scheme, &member, &functions)?)
}

fn family_tangent_planes(case: &Case) -> Result<Verdict> {
    let member = |r| {
        let scheme = Scheme { shape: Some(Rational::new(r, 2)?), ..case.scheme(Sabin) };
        Ok(contact::of_order(case, &scheme, 1)?.about(format!("r = {r}/2")))
    };
    let (scheme, coordinates) = (case.scheme(Sabin), case.coordinates());
    let blends = Combination::normalised(sabin::basis(&scheme, &coordinates, &symbol()))
        .blends(scheme.labels()?.len());
    let on = |side: isize| {
        let (statements, _) = contact::statements(case, &scheme, &blends, side, 1)?;
        let [x, y] = reparametrisation(&case.polygon, side - 1, &Expr::u(), &0.into(), &0.into());
        let point = [x, y, Expr::v()];
        let on_edge = statements.into_iter().map(|s| s.substituted(&point)).collect_vec();
        Ok(case.on_square().prove_all(&on_edge)?.about(format!("on side {side}, with v for r")))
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
    let denominator: Expr = terms.map(|(g, point)| g * &point[patch.dimension()]).sum();
    case.prover().prove(&Statement::equal(denominator, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_of_e_is_not_affine() -> Result<()> {
        let case = Case::regular(3, None)?;
        assert!(affine_in_e(&case, &[Expr::u().pow(2) * symbol()])?.is_proved());
        assert!(!affine_in_e(&case, &[Expr::u() * symbol().pow(2)])?.is_proved());
        Ok(())
    }
}
