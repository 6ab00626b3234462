//! Claims about changes of representation: Loop and DeRose's, and the corner split.

use itertools::Itertools;

use super::claim::Scope;
use super::loop_derose::{PAPER, tensor_place};
use super::shared::{always, blends_equal};
use super::{Case, Claim};
use crate::Result;
use crate::convert::{ConvertOptions, TablePiece, Target};
use crate::domain::{Placement, Polygon};
use crate::expr::Expr;
use crate::join::{Continuity, JoinOptions};
use crate::number::Number;
use crate::number::linear::{combine, up_to_scale};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::Family::{self, SPatch};
use crate::scheme::{Patch, Scheme};

pub(super) const REPRESENTATIONS: &[Claim] = &[
    Claim {
        name: "change-of-sides",
        statement: "A regular n-sided S-patch of depth d is a 3-, 4-, 5- and 6-sided one of depth d(n - 2).",
        formula: r"\mathbf B_n \circ L_n = (\mathbf B_n \circ L_n \circ A_m) \circ L_m",
        paper: PAPER,
        place: "Claim 6.4 and Table I",
        control: "the new net is listed backwards",
        scope: Scope::regular(3, 6).degrees(1, 1),
        holds: always,
        check: change_of_sides,
    },
    Claim {
        name: "two-routes",
        statement: "Composing Bézier simplexes and then applying Lemma 6.2 gives the same tensor product net as the direct conversion.",
        formula: r"\mathbf B_n \circ L_n \circ A_4 \;\xrightarrow{\text{Lemma 6.2}}\; \mathbf W_{j,k}",
        paper: PAPER,
        place: "Claim 6.4 and Lemma 6.2",
        control: "u and v change places in the lemma",
        scope: Scope::regular(3, 6).degrees(1, 2),
        holds: always,
        check: two_routes,
    },
    Claim {
        name: "function-graph",
        statement: "The graph of a scalar S-patch has the identity's control points for abscissae.",
        formula: r"\sum_{\vec i} \left(\frac{i_0 p_0 + \cdots + i_{n-1} p_{n-1}}{d}, f_{\vec i}\right) W_{\vec i}^d(p) = (p, F(p))",
        paper: PAPER,
        place: "section 6.5",
        control: "u and v change places",
        scope: Scope::regular(3, 7).degrees(1, 3),
        holds: always,
        check: function_graph,
    },
    Claim {
        name: "triangle-join",
        statement: "An S-patch joins a Bézier triangle C^k, for every k < d, wherever its points more than k steps from the side are moved.",
        formula: r"\partial^r S = \partial^r Q \text{ on the side, for } r \le k",
        paper: PAPER,
        place: "section 7",
        control: "the join is one order smoother",
        scope: Scope::regular(3, 6).degrees(1, 3),
        holds: always,
        check: triangle_join,
    },
];

const BEYOND: &str = "Beyond the papers: the corner split for every scheme";

pub(super) const CORNER_SPLIT: &[Claim] = &[
    Claim {
        name: "quads-exact",
        statement: "Each patch of the corner split is the multi-sided patch under that corner's chart, for every scheme that has these n and d.",
        formula: r"Q_k(u, v) = S(\mathrm{bil}_k(u, v))",
        paper: BEYOND,
        place: "after Karčiauskas' Proposition 6",
        control: "the chart's parameters change places",
        scope: Scope::regular(3, 5).degrees(2, 2),
        holds: always,
        check: quads_exact,
    },
    Claim {
        name: "spatch-quads-positive",
        statement: "An S-patch with positive weights splits into patches with positive weights, of degree d(n - 3) from five sides on.",
        formula: r"w_{jk} > 0, \quad \deg Q_k = d(n-3)",
        paper: BEYOND,
        place: "after Karčiauskas' section 3.3.3",
        control: "the same of the one trimmed patch",
        scope: Scope::regular(5, 9).degrees(1, 2),
        holds: always,
        check: |case| {
            positive_split(
                case,
                &case.scheme(SPatch),
                (case.n() >= 5).then(|| case.d() * (case.n() - 3)),
                true,
            )
        },
    },
    Claim {
        name: "gregory-quads-positive",
        statement: "An RP-Gregory patch splits into patches with positive weights, of degree (n - 1)d + 2(n - 3) from five sides on.",
        formula: r"w_{jk} > 0, \quad \deg Q_k = (n-1)d + 2(n-3)",
        paper: BEYOND,
        place: "after Karčiauskas' Proposition 6",
        control: "the same of the one trimmed patch",
        scope: Scope::regular(5, 8).degrees(2, 3),
        holds: always,
        check: |case| {
            let (n, d) = (case.n(), case.d());
            positive_split(
                case,
                &case.scheme(Family::Gregory),
                (n >= 5).then(|| (n - 1) * d + 2 * (n - 3)),
                false,
            )
        },
    },
];

fn change_of_sides(case: &Case) -> Result<Verdict> {
    let scheme = case.scheme(SPatch);
    let (source, blends) =
        (Patch::universal(&scheme, &case.polygon)?, scheme.blends(&case.polygon)?);
    let to = |sides: usize| {
        let options = ConvertOptions {
            polygon: Some(Polygon::affine(sides)?),
            ..Target::SPatch(sides).into()
        };
        let mut patch = source.convert(options)?.patches()?.remove(0);
        if case.control {
            patch = patch
                .with_net(patch.scheme().clone(), patch.points().iter().rev().cloned().collect())?;
        }
        let depth = patch.scheme().degree;
        let verdict =
            Verdict::decided(depth == case.d() * (case.n() - 2), format!("the depth is {depth}"));
        Ok(verdict
            .and(|| {
                Prover::on(patch.domain()).prove_all(&blends_equal(
                    &scheme,
                    &patch.formulas()?,
                    &blends,
                )?)
            })?
            .about(format!("{sides} sides")))
    };
    Verdict::all(
        (3..=6).map(to),
        "for each number of sides, every blending function expands to the same rational function",
    )
}

/// The paper's route: L_n as a rational Bézier triangle, A_4 as a linear Bézier tetrahedron.
fn two_routes(case: &Case) -> Result<Verdict> {
    let (n, source) = (case.n(), Patch::universal(&case.scheme(SPatch), &case.polygon)?);
    let line = |i| {
        let [constant, du, dv] = case.polygon.side_function(i);
        Polynomial::linear(2, [(0, du), (1, dv)]).plus(&Polynomial::scalar(&constant))
    };
    let product = |k: isize| {
        (k + 2..k + n as isize)
            .fold(Polynomial::scalar(&Number::one()), |product, i| product.times(&line(i)))
    };
    let weight =
        case.polygon.indices().fold(Polynomial::zero(2, 1), |sum, k| sum.plus(&product(k)));
    let embedding = (1..n as isize).rev().fold(weight, |later, k| product(k).stacked(&later));
    let embedding = Bezier::from_power(&embedding, &[Simplex { dimension: 2, degree: n - 2 }])?
        .into_rational()?;
    let square = Bezier::simplex(
        3,
        1,
        &Polygon::unit_square().vertices().iter().map(|vertex| vertex.to_vec()).collect_vec(),
    )?;
    let four_sided = source.to_bezier()?.compose(&embedding.compose(&square)?)?;

    let (depth, points) = (four_sided.degrees()[0], four_sided.points());
    let mut terms = vec![Vec::new(); (depth + 1) * (depth + 1)];
    for (index, point) in four_sided.indices().zip(&points) {
        let ([j, k], multiple) = tensor_place(case, &index);
        terms[j * (depth + 1) + k].push((multiple, &point[..]));
    }
    let direct = source.convert(Target::Tensor)?.pieces.remove(0).net;
    let direct = direct
        .elevate(&direct.degrees().iter().map(|degree| depth - degree).collect_vec())?
        .points();
    let same = up_to_scale(&terms.into_iter().map(combine).collect_vec()) == up_to_scale(&direct);
    Ok(Verdict::decided(
        same,
        format!(
            "the two {depth}×{depth} nets {} for every control point",
            if same { "agree" } else { "do not agree" }
        ),
    ))
}

fn function_graph(case: &Case) -> Result<Verdict> {
    let scheme = case.scheme(SPatch);
    let ordinates = (0..scheme.labels()?.len()).map(|k| vec![Number::from(k * k)]).collect_vec();
    let function = Patch::new(scheme, case.polygon.clone(), &ordinates)?;
    let (graph, [x, y]) =
        (function.graph()?.formulas()?, case.pick([Expr::u(), Expr::v()], [Expr::v(), Expr::u()]));
    let statements = graph
        .into_iter()
        .zip([x, y, function.formulas()?.remove(0)])
        .map(|(a, b)| Statement::equal(a, b));
    Prover::on(&case.polygon).prove_all(&statements.collect_vec())
}

fn triangle_join(case: &Case) -> Result<Verdict> {
    let triangle = Patch::universal(&Scheme::new(SPatch, 3, case.d()), &Polygon::unit_triangle())?;
    let of_order = |order: usize| {
        let join = triangle.join(1, &JoinOptions::new(case.n(), Continuity::C(order)))?;
        // Each free point moves along an axis of its own, which stands for every way of moving them.
        let widened = |point: &Vec<Number>, axis: Option<usize>| {
            let extra = (0..join.free.len()).map(|k| Number::from(u32::from(Some(k) == axis)));
            extra.chain(point.iter().cloned()).collect_vec()
        };
        let labelled = join.patch.scheme().labels()?.into_iter().zip(join.patch.points());
        let moved = labelled
            .map(|(label, point)| widened(point, join.free.iter().position(|free| *free == label)))
            .collect();
        let fixed = triangle.with_net(
            triangle.scheme().clone(),
            triangle.points().iter().map(|point| widened(point, None)).collect(),
        )?;
        let verdict = fixed.meets(
            1,
            &join.patch.with_net(join.patch.scheme().clone(), moved)?,
            0,
            Continuity::C(order + case.pick(0, 1)),
        )?;
        Ok(Verdict { details: Vec::new(), ..verdict }.about(format!("k = {order}")))
    };
    Verdict::all(
        (0..case.d()).map(of_order),
        "for each k the Taylor coefficients across the side agree, for every triangle and all free points",
    )
}

/// A tensor product map's coordinates as formulas in (u, v), over its weight.
fn quotients(numerators: impl IntoIterator<Item = Polynomial>, weight: &Polynomial) -> Vec<Expr> {
    let inverse = Expr::of_polynomial(weight).pow(-1);
    numerators.into_iter().map(|numerator| Expr::of_polynomial(&numerator) * &inverse).collect()
}

/// The table's nets are turned back into formulas, and the chart is the one that is published with them.
pub(super) fn split_is_exact(case: &Case, scheme: &Scheme, polygon: &Polygon) -> Result<Verdict> {
    let (table, blends) = (scheme.coefficients(polygon, Target::Quads)?, scheme.blends(polygon)?);
    let piece = |(k, piece): (usize, &TablePiece)| {
        let Placement::Chart(chart) = &piece.placement else {
            return Ok(Verdict::refuted("a piece has no chart"));
        };
        let mut map = chart.to_power().coordinates();
        let weight = map.remove(2);
        let point = Expr::substituted(
            &quotients(map, &weight),
            &case.pick([Expr::u(), Expr::v()], [Expr::v(), Expr::u()]),
        );
        let converted =
            quotients(piece.blends.iter().map(Bezier::to_power), &piece.weights.to_power());
        let statements = blends_equal(scheme, &converted, &Expr::substituted(&blends, &point))?;
        Ok(Prover::default().prove_all(&statements)?.about(format!("piece {k} of a {scheme}")))
    };
    Verdict::all(
        table.pieces.iter().enumerate().map(piece),
        "on each piece every blending function expands to the same rational function",
    )
}

fn quads_exact(case: &Case) -> Result<Verdict> {
    let schemes = Family::ALL
        .iter()
        .map(|&family| case.scheme(family))
        .filter(|scheme| scheme.labels().is_ok())
        .collect_vec();
    let how = format!(
        "on each piece every blending function is the same, for {}",
        schemes.iter().map(|scheme| scheme.family).join(", ")
    );
    Verdict::all(schemes.iter().map(|scheme| split_is_exact(case, scheme, &case.polygon)), how)
}

/// The split has positive weights and the given degree. With `any_weights`, no coefficient is
/// negative either, so that all positive weights of the net give positive ones.
pub(super) fn positive_split(
    case: &Case,
    scheme: &Scheme,
    degree: Option<usize>,
    any_weights: bool,
) -> Result<Verdict> {
    let table = scheme.coefficients(&case.polygon, case.pick(Target::Quads, Target::Tensor))?;
    let degrees =
        table.pieces.iter().flat_map(|piece| piece.weights.degrees()).unique().collect_vec();
    let blends = table.pieces.iter().flat_map(|piece| &piece.blends).filter(|_| any_weights);
    let negative = blends.flat_map(Bezier::signs).filter(|sign| sign.is_lt()).count();
    let holds = table.weights.is_positive()
        && negative == 0
        && degree.is_none_or(|degree| degrees == [degree]);
    let coefficients =
        if any_weights { format!("; {negative} coefficients are negative") } else { String::new() };
    Ok(Verdict::decided(
        holds,
        format!("degree {}; weights {}{coefficients}", degrees.iter().join(", "), table.weights),
    ))
}
