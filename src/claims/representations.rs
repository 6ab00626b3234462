//! The claims of Loop and DeRose about changes of representation.

use itertools::Itertools;

use super::loop_derose::{PAPER, tensor_place};
use super::scope::Scope;
use super::shared::{blends_equal, listed_backwards};
use super::{Case, Claim};
use crate::Result;
use crate::convert::{ConvertOptions, Target};
use crate::domain::Polygon;
use crate::expr::Expr;
use crate::join::{Continuity, JoinOptions};
use crate::number::Number;
use crate::number::linear::{combine, unit_vectors, up_to_scale};
use crate::patch::Patch;
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::Family::SPatch;
use crate::scheme::Scheme;

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "change-of-sides",
        statement: "A regular n-sided S-patch of depth d is a 3-, 4-, 5- and 6-sided one of depth d(n - 2).",
        formula: r"\mathbf B_n \circ L_n = (\mathbf B_n \circ L_n \circ A_m) \circ L_m",
        place: "Claim 6.4 and Table I",
        control: "the new net is listed backwards",
        scope: Scope::regular(3, 6).degrees(1, 1),
        check: Some(change_of_sides),
        ..PAPER
    },
    Claim {
        name: "two-routes",
        statement: "Composing Bézier simplexes and then applying Lemma 6.2 gives the same tensor product net as the direct conversion.",
        formula: r"\mathbf B_n \circ L_n \circ A_4 \;\xrightarrow{\text{Lemma 6.2}}\; \mathbf W_{j,k}",
        place: "Claim 6.4 and Lemma 6.2",
        control: "u and v change places in the lemma",
        scope: Scope::regular(3, 6).degrees(1, 2),
        check: Some(two_routes),
        ..PAPER
    },
    Claim {
        name: "function-graph",
        statement: "The graph of a scalar S-patch has the identity's control points for abscissae.",
        formula: r"\sum_{\vec i} \left(\frac{i_0 p_0 + \cdots + i_{n-1} p_{n-1}}{d}, f_{\vec i}\right) W_{\vec i}^d(p) = (p, F(p))",
        place: "section 6.5",
        control: "u and v change places",
        scope: Scope::regular(3, 7).degrees(1, 3),
        check: Some(function_graph),
        ..PAPER
    },
    Claim {
        name: "triangle-join",
        statement: "An S-patch joins a Bézier triangle C^k, for every k < d, wherever its points more than k steps from the side are moved.",
        formula: r"\partial^r S = \partial^r Q \text{ on the side, for } r \le k",
        place: "section 7",
        control: "the join is one order smoother",
        scope: Scope::regular(3, 6).degrees(1, 3).fixed(),
        check: Some(triangle_join),
        ..PAPER
    },
];

fn change_of_sides(case: &Case) -> Result<Verdict> {
    let scheme = case.scheme(SPatch);
    let (source, blends) =
        (Patch::universal(&scheme, &case.polygon)?, scheme.blends(&case.polygon)?);
    let to = |sides: usize| {
        let polygon = Some(Polygon::affine(sides)?);
        let options = ConvertOptions { polygon, ..Target::SPatch(sides).into() };
        let patch = source.convert(options)?.patches()?.remove(0);
        let patch = case.pick(patch.clone(), listed_backwards(&patch)?);
        let depth = patch.scheme().degree;
        let verdict =
            Verdict::decided(depth == case.d() * (case.n() - 2), format!("the depth is {depth}"));
        let is_exact = || {
            let statements = blends_equal(&scheme, &patch.formulas()?, &blends)?;
            case.limited(Prover::on(patch.domain())).prove_all(&statements)
        };
        Ok(verdict.and(is_exact)?.about(format!("{sides} sides")))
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
    let corners = Polygon::unit_square().vertices().iter().map(|v| v.to_vec()).collect_vec();
    let square = Bezier::simplex(3, 1, &corners)?;
    let four_sided = source.to_bezier()?.compose(&embedding.compose(&square)?)?;

    let (depth, points) = (four_sided.degrees()[0], four_sided.points());
    let mut terms = vec![Vec::new(); (depth + 1) * (depth + 1)];
    for (index, point) in four_sided.indices().zip(&points) {
        let ([j, k], multiple) = tensor_place(case, &index);
        terms[j * (depth + 1) + k].push((multiple, &point[..]));
    }
    let direct = source.convert(Target::Tensor)?.pieces.remove(0).net;
    let steps = direct.degrees().iter().map(|degree| depth - degree).collect_vec();
    let direct = direct.elevate(&steps)?.points();
    let same = up_to_scale(&terms.into_iter().map(combine).collect_vec()) == up_to_scale(&direct);
    let verb = if same { "agree" } else { "do not agree" };
    Ok(Verdict::decided(
        same,
        format!("the two {depth}×{depth} nets {verb} for every control point"),
    ))
}

/// A graph's points are affine in the ordinates, so the zero net and the unit ones stand for all.
fn function_graph(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(SPatch), case.coordinates());
    let blends = scheme.blends_in(&coordinates)?;
    let [x, y] = case.pick([Expr::u(), Expr::v()], [Expr::v(), Expr::u()]);
    let nets = unit_vectors(blends.len())?.into_iter().chain([vec![Number::zero(); blends.len()]]);
    let (mut statements, mut abscissae) = (Vec::new(), Vec::new());
    for (ordinates, function) in nets.zip(blends.into_iter().chain([0.into()])) {
        let ordinates = ordinates.into_iter().map(|f| vec![f]).collect_vec();
        let graph = case.patch(&scheme, &ordinates)?.graph()?;
        let formulas = graph.formulas_in(&coordinates)?;
        let own = graph.points().iter().map(|p| p[..2].to_vec()).collect_vec();
        if own != abscissae {
            statements.push(Statement::equal(&formulas[0], &x).named("u"));
            statements.push(Statement::equal(&formulas[1], &y).named("v"));
            abscissae = own;
        }
        statements.push(Statement::equal(&formulas[2], function));
    }
    case.prover().prove_all(&statements)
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
        let fixed = triangle.points().iter().map(|point| widened(point, None)).collect();
        let fixed = triangle.with_net(triangle.scheme().clone(), fixed)?;
        let moved = join.patch.with_net(join.patch.scheme().clone(), moved)?;
        let verdict = fixed.meets(1, &moved, 0, Continuity::C(order + case.pick(0, 1)))?;
        Ok(Verdict { details: Vec::new(), ..verdict }.about(format!("k = {order}")))
    };
    Verdict::all(
        (0..case.d()).map(of_order),
        "for each k the Taylor coefficients across the side agree, for every triangle and all free points",
    )
}
