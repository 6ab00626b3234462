//! Propositions 3 to 6.

use itertools::Itertools;

use super::{PAPER, five_up, for_every_e, not_four, on_edge, symbol};
use crate::Result;
use crate::claims::shared::blends_equal;
use crate::claims::split::{NEGATIVE_WEIGHT, Weights, positive_split};
use crate::claims::{Case, Claim, general};
use crate::domain::{Chart, Cyclic, Placement, between};
use crate::expr::Expr;
use crate::join::warren::coordinate_formulas;
use crate::number::Number;
use crate::prove::{Statement, Verdict};
use crate::scheme::Family::TPatch;
use crate::scheme::families::tpatch::{Triangulation, basis, shape};
use crate::scheme::{Label, Scheme};

const CORNER_MAP: Claim = Claim {
    name: "tpatch-corner-map",
    statement: "The bilinear map with the weights 1, 1, 1 and sin²α on the quadrilateral of vertex 0 is that corner's chart in the split.",
    formula: r"\mathrm{bil}_s = \frac{V_s \bar u \bar v + M_s u \bar v + M_{s-1} \bar u v + O\, uv \sin^2\alpha}{\bar u \bar v + u \bar v + \bar u v + uv \sin^2\alpha}",
    place: "Proposition 6",
    control: "the denominator ends in u·sin²α, as our text has it",
    scope: five_up(10),
    check: Some(corner_map),
    ..PAPER
};

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "tpatch-nonnegativity",
        statement: "No basis function is negative on the polygon, and their sum is positive; on the triangle, for e = 1/2.",
        formula: r"f_q \ge 0, \quad \sum_q f_q > 0",
        place: "Proposition 3(1), and so 4(2)",
        control: "every function is at least 1/100",
        scope: not_four(3, 7).degrees(1, 3),
        check: Some(nonnegativity),
        ..PAPER
    },
    Claim {
        name: "tpatch-boundary",
        statement: "On an edge only its own functions are not zero, and the patch is the Bézier curve of their points; on the triangle, for every e and wherever the denominator is not zero.",
        formula: r"\dot f_{s0j}(V_s u_0 + V_{s+1} u_1) = B_j^n(u)",
        place: "Propositions 3(2) and 4(1)",
        control: "the curve runs backwards",
        scope: not_four(3, 7).degrees(1, 3),
        check: Some(boundary),
        ..PAPER
    },
    Claim {
        name: "tpatch-cross-derivative",
        statement: "Only the two rings next to an edge, and their two neighbours on the boundary, affect the derivative across it along re_s. From five sides on that needs order 2.",
        formula: r"\partial_t f_q = 0 \text{ on edge } s \text{ unless } q = (s,0,j), (s,1,j), (s-1,0,n-1), (s+1,0,1)",
        place: "Proposition 3(3)",
        control: "the two neighbours have no effect either",
        scope: not_four(3, 7).degrees(1, 3),
        record: |case| Some(case.n() == 3 || case.d() >= 2),
        check: Some(cross_derivative),
        ..PAPER
    },
    Claim {
        name: "tpatch-independence",
        statement: "At full depth the basis functions are linearly independent; on the triangle, for e = 1/2.",
        formula: r"\dim \mathrm{span}\, f_q = \frac{m n (n+1)}{2} + 1",
        place: "Proposition 5",
        control: "their sum is added to them",
        scope: not_four(3, 9).degrees(1, 4),
        check: Some(|case| general::independence(case, &case.scheme(TPatch))),
        ..PAPER
    },
    CORNER_MAP,
    CORNER_MAP
        .variant(
            "tpatch-corner-map-as-transcribed",
            "The same with u in place of uv in the denominator's last term, as our text has it.",
            r"\bar u \bar v + u \bar v + \bar u v + u \sin^2\alpha",
        )
        .formerly("tpatch-corner-map-as-printed"),
    Claim {
        name: "tpatch-split",
        statement: "At every depth d, a T-patch of order n with positive weights is m Bézier patches of degree (m - 3)n + d with positive weights.",
        formula: r"\deg F \circ \mathrm{bil}_s = (m-3)\, n + d",
        place: "Proposition 6",
        control: NEGATIVE_WEIGHT,
        scope: five_up(7).degrees(1, 3),
        check: Some(split),
        ..PAPER
    },
];

/// The scheme at each depth.
fn at_each_depth(
    case: &Case,
    how: &str,
    check: impl Fn(&Scheme) -> Result<Verdict>,
) -> Result<Verdict> {
    let at = |depth| {
        let scheme = Scheme { rings: Some(depth), ..case.scheme(TPatch) };
        Ok(check(&scheme)?.about(format!("depth {depth}")))
    };
    Verdict::all((0..=case.d()).map(at), format!("at each depth, {how}"))
}

fn nonnegativity(case: &Case) -> Result<Verdict> {
    at_each_depth(case, "by the signs of Bernstein coefficients", |scheme| {
        let functions = basis(scheme, &case.coordinates(), &shape(scheme));
        let sum = functions.iter().sum::<Expr>();
        let named = |(f, label): (Expr, Label)| {
            Statement::at_least(f, Number::ratio(case.pick(0, 1), 100)).named(label)
        };
        let statements = functions.into_iter().zip(scheme.labels()?).map(named).collect_vec();
        // The sum is positive if its reciprocal is defined everywhere.
        let reciprocal = Statement::at_least(sum.pow(-1), 0);
        case.prover()
            .prove_all(&statements)?
            .and(|| Ok(case.prover().everywhere().prove(&reciprocal)?.about("the sum")))
    })
}

/// Proves statements in the parameter along each edge and in e.
fn on_each_edge(
    case: &Case,
    scheme: &Scheme,
    statements: impl Fn(isize, [Vec<Expr>; 2]) -> Result<Vec<Statement>>,
) -> Result<Verdict> {
    let blends = Cyclic::from_iter(basis(scheme, &case.coordinates(), &symbol())).normalised();
    let on = |s| {
        let statements = statements(s, on_edge(&case.polygon, s, blends.as_slice()))?;
        Ok(case.on_square().prove_all(&statements)?.about(format!("on edge {s}")))
    };
    Verdict::all(case.polygon.indices().map(on), "")
}

fn boundary(case: &Case) -> Result<Verdict> {
    let (n, u) = (case.d(), Expr::u());
    let how = "every function on every edge expands to its Bernstein polynomial or to 0";
    at_each_depth(case, &for_every_e(case, how), |scheme| {
        let graph = Triangulation::of(scheme);
        on_each_edge(case, scheme, |s, [values, _]| {
            let mut expected = vec![Expr::from(0); values.len()];
            for (j, bernstein) in Expr::bernstein(n, &u, &(1 - &u)).into_iter().enumerate() {
                expected[graph.position(s, 0, case.pick(j, n - j))] = bernstein;
            }
            blends_equal(scheme, &values, &expected)
        })
    })
}

fn cross_derivative(case: &Case) -> Result<Verdict> {
    let n = case.d();
    let how = "the other functions' derivatives expand to 0 on every edge";
    at_each_depth(case, &for_every_e(case, how), |scheme| {
        let (graph, labels) = (Triangulation::of(scheme), scheme.labels()?);
        on_each_edge(case, scheme, |s, [_, slopes]| {
            let rings = (0..=graph.depth.min(1))
                .flat_map(|i| (0..=n - i).map(move |j| graph.position(s, i, j)));
            let neighbours = [graph.position(s - 1, 0, n - 1), graph.position(s + 1, 0, 1)];
            let listed = rings.chain(neighbours.into_iter().take(case.pick(2, 0))).collect_vec();
            let others = (0..labels.len()).filter(|k| !listed.contains(k));
            Ok(others.map(|k| Statement::equal(&slopes[k], 0).named(&labels[k])).collect())
        })
    })
}

fn corner_map(case: &Case) -> Result<Verdict> {
    let (polygon, u, v) = (&case.polygon, Expr::u(), Expr::v());
    let Placement::Chart(chart) = Chart::corner(polygon, 0)?.placement()? else {
        return Ok(Verdict::refuted("there is no chart"));
    };
    let chart = coordinate_formulas(&chart.to_power());
    let sine_squared = 1 - Expr::from(polygon.regularity().unwrap_or_else(Number::zero)).pow(2) / 4;
    let [ahead, behind] =
        [1, -1].map(|step| between(polygon.vertex(0), polygon.vertex(step), &Number::ratio(1, 2)));
    let shares = [
        ((1 - &u) * (1 - &v), polygon.vertex(0)),
        (&u * (1 - &v), &ahead),
        ((1 - &u) * &v, &behind),
    ];
    let weight = shares.iter().map(|(share, _)| share).sum::<Expr>()
        + &u * case.pick(v.clone(), 1.into()) * &sine_squared;
    // The paper has the centre at the origin.
    let statement = |(c, centre): (usize, Number)| {
        let numerator: Expr =
            shares.iter().map(|(share, point)| share * point[c].minus(&centre)).sum();
        Statement::equal(numerator / &weight + centre, &chart[c] / &chart[2]).named(["x", "y"][c])
    };
    case.on_square()
        .prove_all(&polygon.centre().into_iter().enumerate().map(statement).collect_vec())
}

fn split(case: &Case) -> Result<Verdict> {
    let how = "the computed patches have that degree, positive weights and no negative coefficient";
    at_each_depth(case, how, |scheme| {
        let degree = (case.n() - 3) * case.d() + Triangulation::of(scheme).depth;
        positive_split(case, scheme, Some(degree), Weights::Any)
    })
}
