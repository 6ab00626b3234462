//! The claims of Várady, Salvi and Karikó about Generalized Bézier patches.

use itertools::Itertools;

use super::claim::{Reach, Text, is_own_pentagon};
use super::gregory::DEGREE_CONTROL;
use super::scope::Scope;
use super::shared::{AREA, blends_equal, has_degree, inward, on_each_side};
use super::{Case, Claim, contact, general};
use crate::Result;
use crate::domain::Coordinates;
use crate::expr::Expr;
use crate::number::Number;
use crate::patch::{Patch, Ribbons};
use crate::poly::Bezier;
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::Family::Gb;
use crate::scheme::rows::Rows;

const PAPER: Claim = Claim::of(
    "Várady, Salvi and Karikó, A multi-sided Bézier patch with a simple control structure",
);

/// Eqs. 8 to 11, for the degree `d`.
const DEFICIENCY: &str = "let layers = floor((d + 1)/2); let ends = if(d < 3, 1, 2);
let run(i, a, b) = sum(j, a, b, B(d, j, s[i]));
let share(i, other) = h[other]/(h[other] + h[i]);
let outer(i) = sum(k, 0, min(1, layers - 1), B(d, k, h[i]))
  * (share(i, i-1)*run(i, 0, ends - 1) + run(i, ends, d - ends) + share(i, i+1)*run(i, d - ends + 1, d));
let inner(i) = sum(k, 2, layers - 1, B(d, k, h[i])*((run(i, k, k) + run(i, d - k, d - k))/2 + run(i, k + 1, d - k - 1)));
1 - sum(i, outer(i) + inner(i))";

const SIDE_PARAMETER: Claim = Claim {
    name: "gb-side-parameter",
    statement: "The side parameter is a ratio of distances from the two neighbouring sides, each times the sine of the angle at the other end.",
    formula: r"s_i = \frac{\sin\theta_i\, h_{i-1}^\perp}{\sin\theta_i\, h_{i-1}^\perp + \sin\theta_{i-1}\, h_{i+1}^\perp}",
    place: "eq. 6",
    control: "the parameter runs the other way",
    scope: Scope::convex(3, 6),
    check: Some(|case| side_parameter(case, -1)),
    text: Text::new(Reach::Local, "", |case| {
        let lengths = "let length(i) = (x[i] - x[i-1])^2 + (y[i] - y[i-1])^2; let distance(i) = area(i-1, i)^2/length(i);";
        let sines = "let sine(i) = at(distance(i), x[i+1], y[i+1])/length(i+1);";
        let ratio = format!("(s[0]/(1 - s[0]))^{}", case.pick(2, -2));
        format!("{AREA} {lengths} {sines} sine(0)*distance(-1)/(sine(-1)*distance(1)) == {ratio}")
    }),
    ..PAPER
};

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "gb-point-count",
        statement: "With l layers, a net has n·l(l + 1) + 1 points at even degrees, and n·l² + 1 at odd ones.",
        formula: r"n\, l (l+1) + 1 \text{ for } d = 2l, \quad n\, l^2 + 1 \text{ for } d = 2l - 1",
        place: "section 4.1",
        control: "the central point is not counted",
        scope: Scope::regular(3, 6).degrees(1, 6),
        check: Some(point_count),
        ..PAPER
    },
    SIDE_PARAMETER,
    Claim {
        name: "gb-side-parameter-as-transcribed",
        statement: "The same with the second sine taken at vertex i + 1, as our text has it. That holds only where next-but-one angles have equal sines.",
        formula: r"s_i = \frac{\sin\theta_i\, h_{i-1}^\perp}{\sin\theta_i\, h_{i-1}^\perp + \sin\theta_{i+1}\, h_{i+1}^\perp}",
        record: |case| {
            if case.chosen { is_own_pentagon(case).then_some(false) } else { Some(true) }
        },
        check: Some(|case| side_parameter(case, 1)),
        text: None,
        former_name: Some("gb-side-parameter-as-printed"),
        ..SIDE_PARAMETER
    },
    Claim {
        name: "gb-boundary",
        statement: "On each side a GB patch is the Bézier curve of its first row.",
        formula: r"S = r_i^d(s_i) \text{ on side } i",
        place: "section 4.6, eq. 15",
        control: "the curve runs backwards",
        scope: Scope::convex(3, 7).degrees(1, 4).on_any_polygon(),
        check: Some(|case| contact::boundary(case, &case.scheme(Gb))),
        ..PAPER
    },
    Claim {
        name: "gb-cross-derivative",
        statement: "On each side a GB patch has the derivative of its ribbon in the local parameters; at the corners, where it is 0/0, as limits along the side.",
        formula: r"S' = \left(r_i^d(s_i) + h_i\, t_i^d(s_i)\right)' \text{ on side } i",
        place: "section 4.6, eq. 16",
        control: "the cross-derivative is twice as long",
        scope: Scope::convex(3, 6).degrees(3, 5).on_any_polygon(),
        check: Some(cross_derivative),
        ..PAPER
    },
    Claim {
        name: "gb-square",
        statement: "On a parallelogram a GB patch is the tensor product patch in u = L_0 and v = L_1. At odd degrees its central point has no effect.",
        formula: r"S(u, v) = \sum_{j,k} C_{j,k}\, B_j^d(u)\, B_k^d(v)",
        place: "section 4.1",
        control: "u and v change places",
        scope: Scope::square().degrees(1, 8),
        check: Some(square),
        ..PAPER
    },
    Claim {
        name: "gb-elevation",
        statement: "Degree elevation keeps every boundary curve and cross-derivative.",
        formula: r"r_i^{d+1} = r_i^d, \quad t_i^{d+1} = t_i^d",
        place: "section 5.1, eq. 24",
        control: "the two rows' difference is kept instead",
        scope: Scope::regular(3, 6).degrees(3, 7),
        check: Some(elevation),
        ..PAPER
    },
    Claim {
        name: "gb-fill",
        statement: "The patch that fills ribbons of the degrees d down to 3 in turn has each one's boundary curve and cross-derivative.",
        formula: r"r_i^{d} = r_i^{d_i}, \quad t_i^{d} = t_i^{d_i}",
        place: "section 5.2",
        control: "the two rows' difference is kept instead",
        scope: Scope::regular(3, 6).degrees(4, 6),
        check: Some(fill),
        ..PAPER
    },
    Claim {
        name: "gb-degree",
        statement: "On a regular polygon, the least degree of a GB patch with l layers is (n - 2)(n + d) + n(l - 1); d + 3(l - 1) on the triangle, and 2d on the square.",
        formula: r"\deg S = (n-2)(n+d) + n(l-1)",
        place: "beyond the paper, which has no conversion",
        control: DEGREE_CONTROL,
        scope: Scope::regular(3, 6).degrees(3, 5),
        check: Some(|case| {
            let (n, d, inner) = (case.n(), case.d(), case.d().div_ceil(2) - 1);
            let degree =
                [d + 3 * inner, 2 * d].get(n - 3).copied().unwrap_or((n - 2) * (n + d) + n * inner);
            has_degree(case, Gb, degree)
        }),
        ..PAPER
    },
    Claim {
        name: "gb-deficiency",
        statement: "The central point's weight, the deficiency, is not negative wherever it is defined; the corners may be 0/0. On regular polygons with d = 3 to 12 that holds for n = 4 to 12. It fails for n = 3, as the paper says, and at d = 3 for n = 13 to 20.",
        formula: r"B_0^d = 1 - \sum_{i,j,k} \mu_{j,k}^i B_{j,k}^d(s_i, h_i) \ge 0",
        place: "eq. 11 and section 6.5",
        control: "it is at least 1/1000",
        scope: Scope::convex(3, 8).degrees(3, 5).down_to(1),
        record: |case| match (case.n(), case.d()) {
            (_, 1) => Some(true),
            (_, 3..=5) if is_own_pentagon(case) => Some(true),
            _ if !case.is_regular() => None,
            (3, 3..=12) | (13..=20, 3) => Some(false),
            (3..=12, 2..=12) => Some(true),
            _ => None,
        },
        check: Some(deficiency),
        text: Text::new(Reach::Symmetric, "", |case| {
            format!("let d = {}; {DEFICIENCY} >= {}", case.d(), case.pick("0", "1/1000"))
        }),
        is_inequality: true,
        ..PAPER
    },
    Claim {
        name: "gb-linear-precision",
        statement: "Some net gives the identity map. That holds for d = 1, on parallelograms, and on the triangle for d = 2. It fails on the other regular polygons up to n = 8 and d = 7.",
        formula: r"u, v \in \mathrm{span}\, \{\text{blending functions}\}",
        place: "section 6.5",
        control: "some net gives u to the power 2d + 1",
        scope: Scope::convex(3, 7).degrees(1, 4),
        record: |case| match (case.n(), case.d()) {
            (_, 1) | (3, 2) => Some(true),
            (_, 2..=4) if is_own_pentagon(case) => Some(false),
            _ if !case.is_regular() => None,
            (4, _) => Some(true),
            (..=8, ..=7) => Some(false),
            _ => None,
        },
        check: Some(|case| general::linear_precision(case, &case.scheme(Gb))),
        ..PAPER
    },
];

/// Counts the distinct points that the rows of all sides name.
fn point_count(case: &Case) -> Result<Verdict> {
    let (n, d, net) = (case.n(), case.d(), Rows::layers(case.n(), case.d()));
    let named = case.polygon.indices().cartesian_product(0..=d).cartesian_product(0..net.rows);
    let found = named.map(|((side, j), k)| net.position(side, j, k)).unique().count() + 1;
    let expected = n * net.rows * (net.rows + 1 - d % 2) + case.pick(1, 0);
    let holds = found == expected && found == case.scheme(Gb).labels()?.len();
    Ok(Verdict::decided(holds, format!("there are {found} points")))
}

/// The second sine is that at vertex i + `step`. Lengths and sines are square roots, so the squares
/// of s_i/(1 - s_i) are compared; both sides are positive inside the polygon.
fn side_parameter(case: &Case, step: isize) -> Result<Verdict> {
    let polygon = case.placed()?;
    let edge = |side: isize| {
        [0, 1].map(|c| Expr::from(polygon.vertex(side)[c].minus(&polygon.vertex(side - 1)[c])))
    };
    let length_squared = |side: isize| edge(side).map(|x| x.pow(2)).into_iter().sum::<Expr>();
    let distance_squared = |side: isize, [x, y]: [Expr; 2]| {
        let (a, [dx, dy]) = (polygon.vertex(side - 1), edge(side));
        ((y - &a[1]) * dx - (x - &a[0]) * dy).pow(2) / length_squared(side)
    };
    let sine_squared = |i: isize| {
        distance_squared(i, polygon.vertex(i + 1).each_ref().map(Expr::from))
            / length_squared(i + 1)
    };
    let lambda = Coordinates::new(&polygon).wachspress;
    let statement = |i: isize| {
        let before = sine_squared(i) * distance_squared(i - 1, [Expr::u(), Expr::v()]);
        let after = sine_squared(i + step) * distance_squared(i + 1, [Expr::u(), Expr::v()]);
        Statement::equal(before / after, (&lambda[i] / &lambda[i - 1]).pow(case.pick(2, -2)))
            .named(format!("the square of s[{i}]/(1 - s[{i}])"))
    };
    case.limited(Prover::on(&polygon)).prove_all(&polygon.indices().map(statement).collect_vec())
}

fn cross_derivative(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates, polygon) = (case.scheme(Gb), case.coordinates(), &case.polygon);
    let (blends, net) = (scheme.blends_in(&coordinates)?, Rows::layers(case.n(), case.d()));
    on_each_side(case, |side| {
        let basis = net.basis(&coordinates.side_parameters[side]);
        let height = coordinates.distance_parameter(side) * case.pick(1, 2);
        let ribbon = net.ribbon(side, &basis, &height).blends(blends.len());
        blends_equal(&scheme, &inward(polygon, side, &blends), &inward(polygon, side, &ribbon))
    })
}

fn square(case: &Case) -> Result<Verdict> {
    let (scheme, coordinates) = (case.scheme(Gb), case.coordinates());
    let blends = scheme.blends_in(&coordinates)?;
    let lines = case.pick([0, 1], [1, 0]).map(|i| &coordinates.lines[i]);
    let [along_u, along_v] = lines.map(|t| Expr::bernstein(case.d(), t, &(1 - t)));
    let mut expected = vec![Expr::from(0); blends.len()];
    let products = along_u.iter().cartesian_product(&along_v);
    for (position, (u, v)) in Rows::layers(4, case.d()).grid().zip(products) {
        expected[position] = u * v;
    }
    case.prover().prove_all(&blends_equal(&scheme, &blends, &expected)?)
}

/// Two sets of ribbons have the same curves r_i and t_i, compared in the power basis.
fn same_ribbons(case: &Case, before: &Ribbons, after: &Ribbons) -> Result<Verdict> {
    let curves = |[outer, inner]: &[Vec<Vec<Number>>; 2]| -> Result<_> {
        let boundary = Bezier::curve(outer)?.to_power();
        let step = Bezier::curve(inner)?.to_power().minus(&boundary);
        Ok([step.scaled(&case.pick(outer.len() - 1, 1).into()), boundary])
    };
    let same = |(side, (a, b))| {
        Ok(Verdict::decided(curves(a)? == curves(b)?, format!("the ribbon of side {side} changes")))
    };
    let verdicts = before.sides().iter().zip(after.sides()).enumerate().map(same);
    Verdict::all(verdicts, "both curves of each side are the same polynomials, for every net")
}

fn elevation(case: &Case) -> Result<Verdict> {
    let patch = Patch::universal(&case.scheme(Gb), &case.polygon)?;
    same_ribbons(case, &Ribbons::of(&patch)?, &Ribbons::of(&patch.elevate(1)?)?)
}

/// Reducing the universal net's ribbons side by side gives all ribbons of those degrees that agree at the corners.
fn fill(case: &Case) -> Result<Verdict> {
    let even = Ribbons::of(&Patch::universal(&case.scheme(Gb), &case.polygon)?)?;
    let at_own_degree =
        |(side, degree): (usize, usize)| Ok(even.at_degree(degree)?.sides()[side].clone());
    let degrees = (0..case.n()).zip((3..=case.d()).rev().cycle());
    let ribbons = Ribbons::rational(degrees.map(at_own_degree).collect::<Result<_>>()?)?;
    same_ribbons(case, &ribbons, &Ribbons::of(&ribbons.fill(Gb, case.polygon.clone())?)?)
}

fn deficiency(case: &Case) -> Result<Verdict> {
    let scheme = case.scheme(Gb);
    let count = scheme.labels()?.len();
    let only_centre = (1..=count).map(|k| vec![Number::from(u32::from(k == count))]).collect_vec();
    let deficiency = case.patch(&scheme, &only_centre)?.formulas()?.remove(0);
    let floor = Number::ratio(case.pick(0, 1), 1000);
    case.prover().symmetric().prove(&Statement::at_least(deficiency, floor))
}
