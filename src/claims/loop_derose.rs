//! The claims of Loop and DeRose about S-patches.

use itertools::Itertools;

use super::claim::{Reach, Text};
use super::scope::Scope;
use super::shared::{blends_equal, listed_backwards, on_each_side};
use super::{Case, Claim, contact, general, independence};
use crate::Result;
use crate::convert::Target;
use crate::domain::Cyclic;
use crate::expr::Expr;
use crate::number::linear::{combine, unit_vectors};
use crate::number::{Integer, Number};
use crate::patch::Patch;
use crate::poly::index::multi_indices;
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::Family::SPatch;
use crate::scheme::Label;

pub(super) const PAPER: Claim =
    Claim::of("Loop and DeRose, A multisided generalization of Bézier surfaces");

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "spatch-partition-of-unity",
        statement: "The blending functions of an S-patch sum to 1.",
        formula: r"\sum_{|\vec i| = d} W_{\vec i}^d = 1",
        place: "eq. 3.7",
        control: "the first function is left out",
        scope: Scope::convex(3, 7).degrees(1, 3).on_any_polygon(),
        check: Some(|case| general::partition_of_unity(case, &case.scheme(SPatch))),
        // The multinomial theorem closes the sum over the net.
        text: Text::new(Reach::Whole, "", |case| {
            format!("sum(i, l[i])^{0} - {1}*l[0]^{0} == 1", case.d(), case.pick(0, 1))
        }),
        ..PAPER
    },
    Claim {
        name: "spatch-nonnegativity",
        statement: "No blending function of an S-patch is negative on the polygon, so with positive weights the patch lies in its net's convex hull.",
        formula: r"W_{\vec i}^d \ge 0",
        place: "sections 3 and 5.2",
        control: "every function is at least 1/100",
        scope: Scope::convex(3, 7).degrees(1, 2),
        check: Some(|case| general::nonnegativity(case, &case.scheme(SPatch))),
        ..PAPER
    },
    Claim {
        name: "edge-preservation",
        statement: "The embedding L takes each side into the matching edge of the simplex, and the interior into its interior.",
        formula: r"l_k = 0 \text{ on side } i \text{ for } k \ne i-1, i; \quad l_k > 0 \text{ inside}",
        place: "Definition 3.1, eq. 3.5",
        control: "the side is matched with the next edge",
        scope: Scope::convex(3, 9),
        check: Some(edge_preservation),
        ..PAPER
    },
    Claim {
        name: "pseudoaffinity",
        statement: "Each point is the mean of the vertices with its coordinates l_i as weights. That holds if the triangles at all corners have one area, as on a regular polygon.",
        formula: r"\sum_i l_i(p)\, p_i = p",
        place: "Claim 6.1",
        control: "each coordinate weights the next vertex",
        scope: Scope::convex(3, 12),
        record: |case| Some(case.coordinates().has_one_kind()),
        check: Some(|case| pseudoaffinity(case, &case.coordinates().loop_derose)),
        text: Text::new(Reach::Whole, "a b", |case| {
            format!("{} == a*u + b*v", written_mean(case, "l"))
        }),
        ..PAPER
    },
    Claim {
        name: "wachspress-pseudoaffinity",
        statement: "Wachspress coordinates are pseudoaffine on irregular convex polygons too. This is their classical linear precision.",
        formula: r"\sum_i \lambda_i(p)\, p_i = p",
        place: "section 8, second open question",
        control: "each coordinate weights the next vertex",
        scope: Scope::convex(3, 6),
        check: Some(|case| pseudoaffinity(case, &case.coordinates().wachspress)),
        text: Text::new(Reach::Whole, "a b", |case| {
            format!("{} == a*u + b*v", written_mean(case, "lambda"))
        }),
        ..PAPER
    },
    Claim {
        name: "square-blends",
        statement: "On a parallelogram each blending function is a multiple of a tensor product Bernstein polynomial in u = L_0 and v = L_1.",
        formula: r"W_{\vec i}^d = \frac{\binom{d}{\vec i}}{\binom{d}{i_1+i_2}\binom{d}{i_2+i_3}} B_{i_1+i_2}^d(u)\, B_{i_2+i_3}^d(v)",
        place: "Lemma 6.1",
        control: "u and v change places",
        scope: Scope::square().degrees(1, 6),
        check: Some(square_blends),
        ..PAPER
    },
    Claim {
        name: "square-to-tensor",
        statement: "The tensor product net of a four-sided S-patch has Lemma 6.1's multiples as its coefficients.",
        formula: r"\mathbf W_{j,k} = \sum_{i_1+i_2=j,\; i_2+i_3=k} \frac{\binom{d}{\vec i}}{\binom{d}{j}\binom{d}{k}} \mathbf V_{\vec i}",
        place: "Lemma 6.2",
        control: "u and v change places",
        scope: Scope::square().degrees(1, 6).fixed(),
        check: Some(square_to_tensor),
        ..PAPER
    },
    Claim {
        name: "polynomial-span",
        statement: "Every polynomial of degree d is a regular S-patch of depth d.",
        formula: r"u^a v^b = \left(\sum l_i x_i\right)^a \left(\sum l_i y_i\right)^b \left(\sum l_i\right)^{d-a-b}",
        place: "Claim 6.2",
        control: "each coordinate weights the next vertex",
        scope: Scope::regular(3, 8).degrees(1, 4),
        check: Some(polynomial_span),
        text: Text::new(Reach::Whole, "a b", |case| {
            let (mean, d) = (written_mean(case, "l"), case.d());
            format!("({mean} + sum(i, l[i]))^{d} == (a*u + b*v + 1)^{d}")
        }),
        ..PAPER
    },
    Claim {
        name: "blossom-net",
        statement: "The control points of a polynomial's S-patch are the values of its blossom at the vertices.",
        formula: r"\mathbf V_{\vec i} = q(\underbrace{p_0, \ldots, p_0}_{i_0}, \ldots, \underbrace{p_{n-1}, \ldots, p_{n-1}}_{i_{n-1}})",
        place: "Claim 6.3",
        control: "the polynomial is evaluated at the mean of those vertices instead",
        scope: Scope::regular(3, 7).degrees(2, 3),
        check: Some(blossom_net),
        ..PAPER
    },
    Claim {
        name: "identity-net",
        statement: "The means of d vertices are the control points of the identity map.",
        formula: r"\sum_{\vec i} \frac{i_0 p_0 + \cdots + i_{n-1} p_{n-1}}{d}\, W_{\vec i}^d(p) = p",
        place: "eq. 6.3",
        control: "the sum is divided by d + 1",
        scope: Scope::regular(3, 8).degrees(1, 3),
        check: Some(identity_net),
        text: Text::new(Reach::Whole, "a b", |case| {
            let (mean, power) = (written_mean(case, "l"), case.d().saturating_sub(1));
            format!("{mean}*sum(i, l[i])^{power} == a*u + b*v")
        }),
        ..PAPER
    },
    Claim {
        name: "spatch-boundary",
        statement: "On each side an S-patch is the Bézier curve of that side's control points; on a regular polygon, at even speed.",
        formula: r"W_{(d-j) \vec e_{i-1} + j \vec e_i}^d = B_j^d(l_i) \text{ on side } i, \text{ and the others are } 0",
        place: "section 5.4",
        control: "the curve runs backwards",
        scope: Scope::convex(3, 7).degrees(1, 3).on_any_polygon(),
        check: Some(|case| contact::boundary(case, &case.scheme(SPatch))),
        ..PAPER
    },
    Claim {
        name: "derivative-separation",
        statement: "Derivatives of order r on a side depend only on the control points at most r steps from it.",
        formula: r"W_{\vec i}^d = O\left(L_k^{\,d - i_{k-1} - i_k}\right) \text{ along side } k",
        place: "section 5.4",
        control: "the points exactly r steps away have no effect either",
        scope: Scope::convex(3, 7).degrees(1, 4),
        check: Some(derivative_separation),
        ..PAPER
    },
    Claim {
        name: "depth-elevation",
        statement: "Elevating the degree of the Bézier simplex gives the same S-patch at depth d + 1.",
        formula: r"W_{\vec i}^d = \sum_k \frac{i_k + 1}{d + 1}\, W_{\vec i + \vec e_k}^{d+1}",
        place: "section 5.3",
        control: "the elevated net is listed backwards",
        scope: Scope::convex(3, 6).degrees(1, 3).on_any_polygon(),
        check: Some(depth_elevation),
        ..PAPER
    },
    Claim {
        name: "spatch-independence",
        statement: "The blending functions are linearly independent. That holds only for n = 3 or d = 1.",
        formula: r"\dim \mathrm{span}\, W_{\vec i}^d = \binom{n+d-1}{d}",
        place: "section 8, first open question",
        control: "the constant 1 is added to them",
        scope: Scope::convex(3, 8).degrees(1, 4),
        record: |case| Some(case.n() == 3 || case.d() == 1),
        check: Some(independence::spatch_independence),
        ..PAPER
    },
    Claim {
        name: "spatch-rank",
        statement: "The blending functions span a space of dimension C(d+2,2) + (n-3)·C(d+1,2) + C(n-3,2)·C(d,2). This is the Hilbert function of the Wachspress surface, which follows from Irving and Schenck, \"Geometry of Wachspress surfaces\".",
        formula: r"\dim \mathrm{span}\, W_{\vec i}^d = \binom{d+2}{2} + (n-3)\binom{d+1}{2} + \binom{n-3}{2}\binom{d}{2}",
        place: "section 8, first open question",
        control: "the dimension is one more",
        scope: Scope::convex(3, 8).degrees(1, 4),
        check: Some(independence::spatch_rank),
        ..PAPER
    },
];

/// The vertices under a linear function, weighted by some coordinates. The control takes the next vertex.
fn written_mean(case: &Case, weight: &str) -> String {
    format!("sum(i, {weight}[i]*(a*x[{0}] + b*y[{0}]))", case.pick("i", "i+1"))
}

fn edge_preservation(case: &Case) -> Result<Verdict> {
    let (coordinates, n) = (case.coordinates(), case.n() as isize);
    let vanishing = |side: isize| {
        let first = side + case.pick(1, 2);
        let statement = |k: isize| {
            Statement::equal(coordinates.loop_derose(k), 0).named(format!("l[{}]", k % n))
        };
        Ok((first..first + n - 2).map(statement).collect())
    };
    on_each_side(case, vanishing)?.and(|| {
        // An affine function that is not 0, and not negative on the polygon, is positive inside it.
        let lines = coordinates.lines.as_slice().iter().map(|line| Statement::at_least(line, 0));
        let how = "the side functions are positive inside, and so are their products";
        Verdict::all([case.prover().prove_all(&lines.collect_vec())], how)
    })
}

/// Σ coordinate · vertex.
fn mean(case: &Case, coordinates: &Cyclic<Expr>) -> [Expr; 2] {
    let vertex = |i: isize| case.polygon.vertex(i + case.pick(0, 1));
    [0, 1].map(|c| coordinates.indices().map(|i| &coordinates[i] * &vertex(i)[c]).sum())
}

fn is_identity(case: &Case, [x, y]: [Expr; 2]) -> Result<Verdict> {
    case.prover().prove_all(&[
        Statement::equal(x, Expr::u()).named("u"),
        Statement::equal(y, Expr::v()).named("v"),
    ])
}

fn pseudoaffinity(case: &Case, coordinates: &Cyclic<Expr>) -> Result<Verdict> {
    is_identity(case, mean(case, coordinates))
}

/// The tensor product index of a four-sided multi-index, and the multiple of Lemma 6.1.
pub(super) fn tensor_place(case: &Case, index: &[u32]) -> ([usize; 2], Number) {
    let d = index.iter().sum::<u32>() as usize;
    let (j, k) = ((index[1] + index[2]) as usize, (index[2] + index[3]) as usize);
    let binomials = Integer::binomial(d, j) * Integer::binomial(d, k);
    (case.pick([j, k], [k, j]), Number::ratio(Integer::multinomial(index), binomials))
}

fn square_blends(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(SPatch), case.coordinates());
    let [along_u, along_v] =
        [0, 1].map(|i| &coordinates.lines[i]).map(|t| Expr::bernstein(case.d(), t, &(1 - t)));
    let product = |([j, k], multiple): ([usize; 2], Number)| &along_u[j] * &along_v[k] * multiple;
    let expected =
        multi_indices(4, case.d()).map(|index| product(tensor_place(case, &index))).collect_vec();
    case.prover().prove_all(&blends_equal(&scheme, &scheme.blends_in(&coordinates)?, &expected)?)
}

fn square_to_tensor(case: &Case) -> Result<Verdict> {
    let (table, size) =
        (case.scheme(SPatch).coefficients(&case.polygon, Target::Tensor)?, case.d() + 1);
    let piece = &table.pieces[0];
    let agrees = |(index, blend): (Vec<u32>, &Bezier)| {
        let ([j, k], multiple) = tensor_place(case, &index);
        let mut expected = vec![vec![Number::zero()]; size * size];
        expected[j * size + k] = vec![multiple];
        let finding = format!("the computed coefficients of {} differ", Label::Index(index));
        Ok(Verdict::decided(blend.points() == expected, finding))
    };
    let has_unit_weights = piece.weights.points().iter().all(|w| w[0].is_one());
    let weights = Verdict::decided(has_unit_weights, "a computed weight is not 1");
    let verdicts = multi_indices(4, case.d()).zip(&piece.blends).map(agrees).chain([Ok(weights)]);
    let count = piece.blends.len() * size * size;
    Verdict::all(verdicts, format!("all {count} computed coefficients are the lemma's"))
}

/// The exponents of u and v in each monomial up to a degree.
fn monomials(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    multi_indices(3, degree).map(|index| (index[1] as usize, index[2] as usize))
}

fn is_monomial(formula: Expr, (a, b): (usize, usize)) -> Statement {
    Statement::equal(formula, Expr::u().power(a) * Expr::v().power(b)).named(format!("u^{a} v^{b}"))
}

/// A form of degree d in the coordinates is a combination of the blending functions.
fn polynomial_span(case: &Case) -> Result<Verdict> {
    let coordinates = case.coordinates().loop_derose;
    let ([x, y], one) = (mean(case, &coordinates), coordinates.as_slice().iter().sum::<Expr>());
    let statement =
        |(a, b)| is_monomial(x.power(a) * y.power(b) * one.power(case.d() - a - b), (a, b));
    case.prover().prove_all(&monomials(case.d()).map(statement).collect_vec())
}

/// The vertices of the polygon, each as often as a multi-index says.
fn repeated_vertices(case: &Case, index: &[u32]) -> Vec<Vec<Number>> {
    let counted = index.iter().zip(case.polygon.vertices());
    counted.flat_map(|(&count, vertex)| vec![vertex.to_vec(); count as usize]).collect()
}

fn vertex_mean(case: &Case, index: &[u32], divisor: usize) -> Vec<Number> {
    let vertices = repeated_vertices(case, index);
    combine(vertices.iter().map(|vertex| (Number::ratio(1, divisor), &vertex[..])))
}

/// Coordinate `c` of the patch with these blending functions and this net.
fn blended(blends: &[Expr], net: &[Vec<Number>], c: usize) -> Expr {
    blends.iter().zip(net).map(|(blend, point)| blend * &point[c]).sum()
}

fn blossom_net(case: &Case) -> Result<Verdict> {
    let (d, blends) = (case.d(), case.scheme(SPatch).blends(&case.polygon)?);
    let count = monomials(d).count();
    let exponents = monomials(d).map(|(a, b)| vec![a as u32, b as u32]);
    let all = Polynomial::new(2, count, exponents.zip(unit_vectors(count)?))?;
    let triangle = Bezier::from_power(&all, &[Simplex { dimension: 2, degree: d }])?;
    let point = |index: Vec<u32>| {
        let mean = vertex_mean(case, &index, d);
        triangle.blossom(&case.pick(repeated_vertices(case, &index), vec![mean; d]))
    };
    let net: Vec<_> = multi_indices(case.n(), d).map(point).try_collect()?;
    let statement = |(k, monomial): (usize, _)| is_monomial(blended(&blends, &net, k), monomial);
    case.prover().prove_all(&monomials(d).enumerate().map(statement).collect_vec())
}

fn identity_net(case: &Case) -> Result<Verdict> {
    let blends = case.scheme(SPatch).blends(&case.polygon)?;
    let point = |index: Vec<u32>| vertex_mean(case, &index, case.d() + case.pick(0, 1));
    let net = multi_indices(case.n(), case.d()).map(point).collect_vec();
    is_identity(case, [0, 1].map(|c| blended(&blends, &net, c)))
}

/// A multi-index's entries at the start and the end of a side.
fn at_ends(index: &[u32], side: isize) -> [usize; 2] {
    [side - 1, side].map(|vertex| index[vertex.rem_euclid(index.len() as isize) as usize] as usize)
}

fn derivative_separation(case: &Case) -> Result<Verdict> {
    let blends = case.scheme(SPatch).blends(&case.polygon)?;
    let on = |side| {
        let orders = Prover::vanishing_orders(&case.polygon, side, &blends)?;
        let verdict = |(index, order): (Vec<u32>, Option<i64>)| {
            let steps = case.d() - at_ends(&index, side).iter().sum::<usize>();
            let finding = format!(
                "{} is {steps} steps from side {side}, and affects the derivatives of order {}",
                Label::Index(index),
                order.unwrap_or(0)
            );
            let least = (steps + case.pick(0, 1)) as i64;
            Ok(Verdict::decided(order.is_none_or(|order| order >= least), finding))
        };
        Verdict::all(multi_indices(case.n(), case.d()).zip(orders).map(verdict), "")
    };
    let how = "each side function divides each blending function once for every step";
    Verdict::all(case.polygon.indices().map(on), how)
}

fn depth_elevation(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(SPatch), case.coordinates());
    let elevated = Patch::universal(&scheme, &case.polygon)?.elevate(1)?;
    let elevated = case.pick(elevated.clone(), listed_backwards(&elevated)?);
    let formulas = elevated.formulas_in(&coordinates)?;
    case.prover().prove_all(&blends_equal(&scheme, &formulas, &scheme.blends_in(&coordinates)?)?)
}
