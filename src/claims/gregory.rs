//! The claims of the RP-Gregory paper.

use itertools::Itertools;

use super::claim::{Reach, Text};
use super::contact::{self, TANGENT_CONTROL, TANGENT_PLANE};
use super::scope::Scope;
use super::shared::{has_degree, on_each_side};
use super::{Case, Claim};
use crate::Result;
use crate::domain::{Coordinates, Cyclic, Polygon};
use crate::expr::Expr;
use crate::number::linear::written;
use crate::number::{Integer, Number};
use crate::prove::{Statement, Verdict};
use crate::scheme::Family::{Gregory, GregoryH, Kato};

pub(super) const PAPER: Claim =
    Claim::of("Exact conversion of multi-sided patches into trimmed Bézier surfaces");

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "side-functions",
        statement: "One affine function is 0 at both ends of a side and 1 at both next vertices. That holds if the triangles at all corners have one area, as on a regular polygon.",
        formula: r"L_i(V_{i-1}) = L_i(V_i) = 0, \quad L_i(V_{i-2}) = L_i(V_{i+1}) = 1",
        place: "eq. 2",
        control: "it is 2 at vertex i - 2",
        scope: Scope::convex(3, 12),
        record: |case| Some(case.coordinates().has_one_kind()),
        check: Some(side_functions),
        text: Text::new(Reach::Local, "a b c", |case| {
            let values = "let value(k) = at(L[0], x[k], y[k]); value(-2) + a*value(-1) + b*value(0) + c*value(1)";
            format!("{values} == {} + c", case.pick(1, 2))
        }),
        ..PAPER
    },
    Claim {
        name: "side-parameters",
        statement: "On side i the parameter s_i runs evenly from 0 to 1, while s_{i-1} is 1 and s_{i+1} is 0.",
        formula: r"s_i = \frac{L_{i-1}}{L_{i-1} + L_{i+1}}",
        place: "eq. 3",
        control: "it runs from 1 to 0",
        scope: Scope::regular(3, 12),
        check: Some(side_parameters),
        text: Text::new(Reach::Local, "t a b", |case| {
            let along = "let on(f) = at(f, (1 - t)*x[-1] + t*x[0], (1 - t)*y[-1] + t*y[0]);";
            let s = "let ratio(i) = on(L[i-1]/(L[i-1] + L[i+1]));";
            let expected = case.pick("t", "1 - t");
            format!("{along} {s} ratio(0) + a*ratio(-1) + b*ratio(1) == {expected} + a")
        }),
        ..PAPER
    },
    Claim {
        name: "gregory-boundary",
        statement: "On each side an RP-Gregory patch is its ribbon's boundary curve.",
        formula: r"S = P_i(s_i) \text{ on side } i",
        place: "eqs. 5 and 18",
        control: "the curve runs backwards",
        scope: Scope::regular(3, 8).degrees(2, 4),
        check: Some(|case| contact::boundary(case, &case.scheme(Gregory))),
        ..PAPER
    },
    Claim {
        name: "gregory-g1",
        statement: "Along each side an RP-Gregory patch has its ribbon's tangent plane, and leaves the side in the ribbon's direction.",
        formula: TANGENT_PLANE,
        place: "eqs. 5 and 18",
        control: TANGENT_CONTROL,
        scope: Scope::regular(3, 7).degrees(2, 4),
        check: Some(|case| contact::of_order(case, &case.scheme(Gregory), 1)),
        ..PAPER
    },
    Claim {
        name: "gregory-degree",
        statement: "The least degree of an RP-Gregory patch is nd + 2(n - 2), and d + 3 on the triangle. On the square it is lower.",
        formula: r"\deg S = nd + 2(n-2)",
        place: "eqs. 13 and 22",
        control: DEGREE_CONTROL,
        scope: Scope::regular(3, 7).degrees(3, 4),
        record: |case| Some(case.n() != 4),
        check: Some(|case| {
            let (n, d) = (case.n(), case.d());
            has_degree(case, Gregory, if n == 3 { d + 3 } else { n * d + 2 * (n - 2) })
        }),
        ..PAPER
    },
    SECOND_RIBBON,
    SECOND_RIBBON
        .variant(
            "gregory-ribbon-as-transcribed",
            "The same with a second sum of side functions at the boundary row, as our text has it.",
            r"C_{j0}^i\, \mathcal L_{i-1} \mathcal L_i + L_i\, d\, (C_{j1}^i - C_{j0}^i)",
        )
        .formerly("gregory-ribbon-as-printed"),
    Claim {
        name: "power-to-bernstein",
        statement: "The power u^i has the Bernstein coefficients C(j,i)/C(d,i).",
        formula: r"u^i = \sum_{j=i}^d \frac{\binom{j}{i}}{\binom{d}{i}} B_j^d(u)",
        place: "eq. 15",
        control: "the divisor is C(d,j)",
        scope: Scope::square().degrees(2, 12).fixed(),
        check: Some(power_to_bernstein),
        ..PAPER
    },
    Claim {
        name: "wachspress-products",
        statement: "Wachspress coordinates are the normalised products of all side functions but two. That holds if the triangles at all corners have one area, as on a regular polygon.",
        formula: r"\lambda_k = \frac{\prod_{j \ne k, k+1} L_j}{\sum_m \prod_{j \ne m, m+1} L_j}",
        place: "eq. 25",
        control: "the products are squared",
        scope: Scope::convex(3, 10),
        record: |case| Some(case.coordinates().has_one_kind()),
        check: Some(wachspress_products),
        text: Text::new(Reach::Local, "", |case| {
            let weights = format!("let w(i) = 1/(L[i]*L[i+1])^{};", case.pick(1, 2));
            format!("{weights} w(0)/sum(i, w(i)) == lambda[0]")
        }),
        ..PAPER
    },
    Claim {
        name: "singular-lines",
        statement: "The corner blends' denominator vanishes where the lines of sides i - 1 and i + 1 meet, and that of s_i on the line through that point parallel to side i.",
        formula: r"\sum_k H_{k-1,k}^2 = 0 \text{ at } K_i, \quad L_{i-1} + L_{i+1} = 2 \cos\frac{2\pi}{n} \left(L_i - L_i(K_i)\right)",
        place: "section 6.5",
        control: "the line is parallel to side i + 1",
        scope: Scope::regular(5, 12).only(|n| n >= 5),
        check: Some(singular_lines),
        ..PAPER
    },
    Claim {
        name: "unit-square-clear",
        statement: "The unit square lies strictly inside all singular lines of the polygon. For the inscribed one that holds up to n = 7.",
        formula: r"L_{i-1} + L_{i+1} > 0 \text{ on } [0,1]^2",
        place: "section 6.5",
        control: LINE_CONTROL,
        scope: Scope::regular(4, 12).only(|n| n >= 4),
        record: |case| (!case.chosen).then(|| case.n() < 8),
        check: Some(|case| square_is_clear(case, &case.placed()?)),
        ..PAPER
    },
    Claim {
        name: "enlarged-square-clear",
        statement: "The unit square lies strictly inside all singular lines of the polygon once that is enlarged.",
        formula: r"L_{i-1} + L_{i+1} > 0 \text{ on } [0,1]^2",
        place: "section 6.5",
        control: LINE_CONTROL,
        scope: Scope::regular(4, 12).only(|n| n >= 4),
        check: Some(|case| square_is_clear(case, &case.placed()?.enlarged())),
        ..PAPER
    },
    Claim {
        name: "h-at-most-one",
        statement: "The paper's distance parameter h_i, which in a statement is L[i] and not h[i], is at most 1 on the polygon. That fails from n = 5, so that ribbons would be extrapolated.",
        formula: r"h_i = L_i \le 1",
        place: "section 6.7",
        control: "it is at most 9/10",
        scope: Scope::regular(3, 12),
        record: |case| Some(case.n() < 5),
        check: Some(|case| {
            let bound = Number::ratio(case.pick(10, 9), 10);
            case.prover().prove(&Statement::at_most(case.coordinates().side_function(0), bound))
        }),
        text: Text::new(Reach::Local, "", |case| format!("L[0] <= {}", case.pick("1", "9/10"))),
        ..PAPER
    },
    Claim {
        name: "gregory-h-g1",
        statement: "The Gregory patch in distance parameters has its ribbons' tangent planes for any number of sides.",
        formula: TANGENT_PLANE,
        place: "section 6.7",
        control: TANGENT_CONTROL,
        scope: Scope::regular(3, 7).degrees(2, 3),
        check: Some(|case| contact::of_order(case, &case.scheme(GregoryH), 1)),
        ..PAPER
    },
    Claim {
        name: "gregory-h-degree",
        statement: "The least degree of the Gregory patch in distance parameters is 2(n - 2) + d + 1.",
        formula: r"\deg \hat S = 2(n-2) + d + 1",
        place: "eq. 22",
        control: DEGREE_CONTROL,
        scope: Scope::regular(3, 8).degrees(3, 5),
        check: Some(|case| has_degree(case, GregoryH, 2 * (case.n() - 2) + case.d() + 1)),
        ..PAPER
    },
    Claim {
        name: "kato-g1",
        statement: "Along each side Kato's patch has its ribbon's position and tangent plane; at the corners, where it is 0/0, as limits along the side.",
        formula: TANGENT_PLANE,
        place: "eq. 23",
        control: TANGENT_CONTROL,
        scope: Scope::regular(3, 7).degrees(2, 3),
        check: Some(|case| contact::of_order(case, &case.scheme(Kato), 1)),
        ..PAPER
    },
    Claim {
        name: "kato-degree",
        statement: "The least degree of Kato's patch is nd + 2(n - 1) + 1. On the square it is lower.",
        formula: r"\deg S_K = nd + 2(n-1) + 1",
        place: "section 6.1",
        control: DEGREE_CONTROL,
        scope: Scope::regular(3, 6).degrees(3, 4),
        record: |case| Some(case.n() != 4),
        check: Some(|case| has_degree(case, Kato, case.n() * case.d() + 2 * case.n() - 1)),
        ..PAPER
    },
];

const SECOND_RIBBON: Claim = Claim {
    name: "gregory-ribbon",
    statement: "Over the common denominator, the bracket of a corner's second ribbon has the boundary row times one sum of side functions.",
    formula: r"C_{j0}^i\, \mathcal L_{i-1} + L_i\, d\, (C_{j1}^i - C_{j0}^i), \quad \mathcal L_i = L_{i-1} + L_{i+1}",
    place: "eq. 10",
    control: "the boundary row has a second sum as a factor, as our text has it",
    scope: Scope::regular(5, 6).only(|n| n >= 5).degrees(3, 3),
    check: Some(second_ribbon),
    ..PAPER
};

const LINE_CONTROL: &str = "each line is moved to pass through the square's centre";
pub(super) const DEGREE_CONTROL: &str = "the degree is one less";

fn side_functions(case: &Case) -> Result<Verdict> {
    let (coordinates, polygon) = (case.coordinates(), &case.polygon);
    let values: [(isize, i32); 4] = [(-2, case.pick(1, 2)), (-1, 0), (0, 0), (1, 1)];
    let mut statements = Vec::new();
    for i in polygon.indices() {
        for (step, value) in values {
            let name = format!("L[{i}] at vertex {}", (i + step).rem_euclid(case.n() as isize));
            let found = coordinates.side_function(i).at(polygon.vertex(i + step))?;
            statements.push(Statement::equal(found, value).named(name));
        }
    }
    case.prover().prove_all(&statements)
}

fn side_parameters(case: &Case) -> Result<Verdict> {
    let lines = case.coordinates().lines;
    let s = |i: isize| &lines[i - 1] / (&lines[i - 1] + &lines[i + 1]);
    on_each_side(case, |i| {
        let t = case.coordinates().along(i);
        Ok(vec![
            Statement::equal(s(i), case.pick(t.clone(), 1 - t)),
            Statement::equal(s(i - 1), 1),
            Statement::equal(s(i + 1), 0),
        ])
    })
}

/// The factors of C_{j0} on both sides of eq. 10; those of C_{j1} are the same in both versions.
fn second_ribbon(case: &Case) -> Result<Verdict> {
    let (Coordinates { lines, side_parameters: s, .. }, d) = (case.coordinates(), case.d());
    let sum = |i: isize| &lines[i - 1] + &lines[i + 1];
    let bracket = sum(-1) * case.pick(1.into(), sum(0)) - &lines[0] * d;
    let expanded = Expr::bernstein(d, &lines[-1], &lines[1])
        .into_iter()
        .map(|b| b * &bracket / (sum(-1) * sum(0).power(d)));
    let defined =
        Expr::bernstein(d, &s[0][0], &s[0][1]).into_iter().map(|b| b * (1 - &s[-1][1] * d));
    case.prover()
        .prove_all(&expanded.zip(defined).map(|(a, b)| Statement::equal(a, b)).collect_vec())
}

fn power_to_bernstein(case: &Case) -> Result<Verdict> {
    let (d, u) = (case.d(), Expr::u());
    let basis = Expr::bernstein(d, &u, &(1 - &u));
    let entry = |i: usize, j: usize| {
        Number::ratio(Integer::binomial(j, i), Integer::binomial(d, case.pick(i, j)))
    };
    let statement = |i| {
        Statement::equal((i..=d).map(|j| &basis[j] * entry(i, j)).sum::<Expr>(), u.power(i))
            .named(format!("u^{i}"))
    };
    case.on_square().prove_all(&(0..=d).map(statement).collect_vec())
}

/// Against Wachspress' own definition: the corner's area over the point's areas with its two sides.
fn wachspress_products(case: &Case) -> Result<Verdict> {
    let (polygon, lines) = (&case.polygon, case.coordinates().lines);
    let area = |[x, y]: [Expr; 2], i: isize| {
        let (a, b) = (polygon.vertex(i - 1), polygon.vertex(i));
        (y - &a[1]) * b[0].minus(&a[0]) - (x - &a[0]) * b[1].minus(&a[1])
    };
    let point = || [Expr::u(), Expr::v()];
    let weight = |k: isize| {
        area(polygon.vertex(k + 1).each_ref().map(Expr::from), k)
            / (area(point(), k) * area(point(), k + 1))
    };
    let defined = polygon.indices().map(weight).collect::<Cyclic<_>>().normalised();
    let product = |k: isize| lines.product_without(k, 2).pow(case.pick(1, 2));
    let products = polygon.indices().map(product).collect::<Cyclic<_>>().normalised();
    let statement =
        |k: isize| Statement::equal(&products[k], &defined[k]).named(format!("vertex {k}"));
    case.prover().prove_all(&polygon.indices().map(statement).collect_vec())
}

fn singular_lines(case: &Case) -> Result<Verdict> {
    let (polygon, Coordinates { lines, .. }) = (&case.polygon, case.coordinates());
    let tau = polygon.regularity().unwrap_or_else(Number::zero);
    let squares: Expr = polygon.indices().map(|k| lines.product_without(k - 1, 2).pow(2)).sum();
    let mut statements = Vec::new();
    for i in polygon.indices() {
        let meeting = polygon.meeting_point(i - 1, i + 1)?;
        let parallel = &lines[i + case.pick(0, 1)];
        let denominator = squares.at(&meeting)?;
        let line = (parallel - parallel.at(&meeting)?) * &tau;
        statements.extend([
            Statement::equal(denominator, 0).named(format!("the denominator at K[{i}]")),
            Statement::equal(&lines[i - 1] + &lines[i + 1], line).named(format!("line {i}")),
        ]);
    }
    case.prover().prove_all(&statements)
}

/// An affine function is positive on the square if it is so at the corners.
fn square_is_clear(case: &Case, polygon: &Polygon) -> Result<Verdict> {
    let (lines, square) = (Coordinates::new(polygon).lines, Polygon::unit_square());
    let verdict = |(i, corner): (isize, &[Number; 2])| {
        let line = &lines[i - 1] + &lines[i + 1];
        let value = (&line - case.pick(Number::zero(), line.at(&square.centre())?)).at(corner)?;
        let place = if value.is_zero() { "on" } else { "beyond" };
        let finding = format!("the corner {} lies {place} singular line {i}", written(corner));
        Ok(Verdict::decided(value.is_positive(), finding))
    };
    let verdicts = polygon.indices().cartesian_product(square.vertices()).map(verdict);
    Verdict::all(verdicts, "all four corners lie strictly inside every line")
}
