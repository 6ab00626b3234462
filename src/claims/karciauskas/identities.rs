//! The identities in the proofs of Theorems 10 and 13, in the paper's own coordinates.

use itertools::Itertools;

use super::{PAPER, five_up, for_every_e, on_edge, symbol};
use crate::Result;
use crate::claims::scope::Scope;
use crate::claims::{Case, Claim};
use crate::domain::Polygon;
use crate::expr::Expr;
use crate::number::{Integer, Number, Rational};
use crate::prove::{Statement, Verdict};
use crate::scheme::families::tpatch::{barycentric, quadratics};

const INNER_SLOPE: Claim = Claim {
    name: "shk-inner-slope",
    statement: "The derivative of h_10 has l̄_{-1} to the first power in its second term.",
    formula: r"\partial_t h_{10} = n \tilde l_0 \bar l_1^n \overline C \bar l_2 + c_{n-1} \tilde l_0 \bar l_{-1} \bar l_1^n \bar l_{-2} \bar l_2",
    place: "section 4.3.2",
    control: "it has the n-th power, as our text has it",
    scope: five_up(7).degrees(2, 3).fixed(),
    check: Some(inner_slope),
    ..PAPER
};

const TRIANGLE: Claim = Claim {
    name: "shk-triangle-identities",
    statement: "The identities for the barycentric coordinates, M and N along re_0 hold, with 1 - 6e + 2e² for the coefficient of u₀u₁³ in Ñ₀.",
    formula: r"\tilde N_0 = 2\left((e-1)u_0^4 + (1-6e+4e^2)u_0^3 u_1 + (-4+7e-6e^2)u_0^2 u_1^2 + (1-6e+2e^2)u_0 u_1^3 - u_1^4\right)",
    place: "eq. 19",
    control: "that coefficient is 1 - 6e + 4e², as our text has it",
    scope: Scope::triangle(),
    check: Some(triangle_identities),
    ..PAPER
};

const LAST_EQUATION: Claim = Claim {
    name: "shk-triangle-equation",
    statement: "For every e the constants of Theorem 13 solve Z₀ = 0 and Z₁ = 0, with the difference b_j - c_j in Z₁.",
    formula: r"Z_1 = 2e - a - 2j(2e-1) - (b_j - c_j) / \binom{n}{j}",
    place: "Theorem 13, step 6",
    control: "Z₁ has the sum b_j + c_j, as our text has it",
    scope: Scope::triangle().degrees(2, 6).fixed(),
    check: Some(last_equation),
    ..PAPER
};

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "tpatch-edge-identities",
        statement: "On an edge the two neighbouring side functions are multiples of the edge's parameters.",
        formula: r"l_{s-1} = 2 \sin\alpha \sin\tfrac{\alpha}{2}\, u_1, \quad l_{s+1} = 2 \sin\alpha \sin\tfrac{\alpha}{2}\, u_0",
        place: "eq. 4",
        control: "the factor 2 is left out",
        scope: five_up(10).fixed(),
        check: Some(|case| case.on_square().prove_all(&edge_identities(case)?[..2])),
        ..PAPER
    },
    Claim {
        name: "shk-identities",
        statement: "All nine identities for the side functions, the circle and their derivatives along re_s hold.",
        formula: r"\tilde l_0 = \frac{\sin^2 2\alpha}{2 \sin\alpha \sin\frac{3\alpha}{2}}\, \overline C, \quad \bar l_{-2}\, \bar l_2 = \sin^2 2\alpha\, \overline C, \quad \ldots",
        place: "eq. 10",
        control: "the factor 2 is left out of the first four",
        scope: five_up(10).fixed(),
        check: Some(|case| case.on_square().prove_all(&edge_identities(case)?)),
        ..PAPER
    },
    INNER_SLOPE,
    INNER_SLOPE
        .variant(
            "shk-inner-slope-as-transcribed",
            "The same with l̄_{-1} to the n-th power, as our text has it.",
            r"c_{n-1} \tilde l_0 \bar l_{-1}^n \bar l_1^n \bar l_{-2} \bar l_2",
        )
        .formerly("shk-inner-slope-as-printed"),
    TRIANGLE,
    TRIANGLE
        .variant(
            "shk-triangle-identities-as-transcribed",
            "The same with 1 - 6e + 4e² for that coefficient, as our text has it.",
            r"\tilde N_0 = 2\left(\cdots + (1-6e+4e^2)u_0 u_1^3 - u_1^4\right)",
        )
        .formerly("shk-triangle-identities-as-printed"),
    LAST_EQUATION,
    LAST_EQUATION
        .variant(
            "shk-triangle-equation-as-transcribed",
            "The same with the sum b_j + c_j, as our text has it.",
            r"Z_1 = 2e - a - 2j(2e-1) - (b_j + c_j) / \binom{n}{j}",
        )
        .formerly("shk-triangle-equation-as-printed"),
];

/// Section 2.1: the polygon on the unit circle, with its side functions and its circle.
struct UnitPolygon {
    polygon: Polygon,
}

fn cos_and_sin(turns: &Rational) -> Result<[Number; 2]> {
    Ok([Number::cos_turns(turns)?, Number::sin_turns(turns)?])
}

impl UnitPolygon {
    fn new(sides: usize) -> Result<Self> {
        let vertex = |s: usize| cos_and_sin(&Rational::new(s, sides)?);
        let vertices = (0..sides).map(vertex).collect::<Result<Vec<_>>>()?;
        Ok(Self { polygon: Polygon::new(&vertices)? })
    }

    /// The cosine and sine of `halves` times α/2.
    fn wave(&self, halves: i32) -> Result<[Expr; 2]> {
        Ok(cos_and_sin(&Rational::new(halves, 2 * self.polygon.sides())?)?.map(Expr::from))
    }

    /// l_{-2} to l_2, and then C.
    fn functions(&self) -> Result<Vec<Expr>> {
        let ([apothem, _], [cos, _], x, y) = (self.wave(1)?, self.wave(2)?, Expr::u(), Expr::v());
        let line = |s: i32| self.wave(2 * s + 1).map(|[cos, sin]| &apothem - &x * cos - &y * sin);
        (-2..=2).map(line).chain([Ok((&apothem / cos).pow(2) - x.pow(2) - y.pow(2))]).collect()
    }
}

fn edge_identities(case: &Case) -> Result<Vec<Statement>> {
    let unit = UnitPolygon::new(case.n())?;
    let [bar, tilde] = on_edge(&unit.polygon, 0, &unit.functions()?);
    let ([_, sin_half], [cos, sin], [_, sin_three_halves], [cos_double, sin_double]) =
        (unit.wave(1)?, unit.wave(2)?, unit.wave(3)?, unit.wave(4)?);
    let (u1, u0, circle) = (Expr::u(), 1 - Expr::u(), &bar[5]);
    let scale = case.pick(2, 1) * &sin * &sin_half;
    let slope = |u: &Expr| {
        2 * &sin_double * sin_half.pow(2) / &sin_three_halves
            * u
            * (2 * &cos + (2 * &cos_double + 5) * u - (2 * &cos_double + 4) * u.pow(2))
    };
    let identities = [
        ("l̄_{-1}", bar[1].clone(), &scale * &u1),
        ("l̄_1", bar[3].clone(), &scale * &u0),
        ("l̄_{-2}", bar[0].clone(), &scale * (2 * &u1 * &cos + 1)),
        ("l̄_2", bar[4].clone(), &scale * (2 * &u0 * &cos + 1)),
        ("l̄_0", bar[2].clone(), 0.into()),
        ("l̃_0", tilde[2].clone(), sin_double.pow(2) / (2 * &sin * &sin_three_halves) * circle),
        ("l̄_{-2} l̄_2", &bar[0] * &bar[4], sin_double.pow(2) * circle),
        ("l̃_{-1}", tilde[1].clone(), slope(&u1)),
        ("l̃_1", tilde[3].clone(), slope(&u0)),
    ];
    Ok(Vec::from(identities.map(|(name, left, right)| Statement::equal(left, right).named(name))))
}

/// The term of c_{n-1} in h_10 is f̌_[s,1,0] of eq. 16.
fn inner_slope(case: &Case) -> Result<Verdict> {
    let (unit, n) = (UnitPolygon::new(case.n())?, case.d());
    let mut l = unit.functions()?;
    l.push(&l[2] * &l[1] * l[3].power(n) * &l[0] * &l[4]);
    let [bar, tilde] = on_edge(&unit.polygon, 0, &l);
    let slope = &tilde[2] * bar[1].power(case.pick(1, n)) * bar[3].power(n) * &bar[0] * &bar[4];
    case.on_square().prove(&Statement::equal(&tilde[6], slope))
}

fn triangle_identities(case: &Case) -> Result<Verdict> {
    let coordinates = case.coordinates();
    let [m0, n0] = quadratics(barycentric(&coordinates, 0), &symbol());
    let [m2, _] = quadratics(barycentric(&coordinates, 2), &symbol());
    let functions = barycentric(&coordinates, 0).into_iter().cloned().chain([n0, m0, m2]);
    let [bar, tilde] = on_edge(&case.polygon, 0, &functions.collect_vec());
    let (u1, u0, e) = (Expr::u(), 1 - Expr::u(), Expr::v());
    let a = 1 + 2 * (&e - 1) * &u0 * &u1;
    let slope = |u: &Expr| (4 - 6 * &e) * &u0 * &u1 + (2 * &e - 1) * u - 1;
    // Twice a quartic in u₀ and u₁, whose coefficients are given as polynomials in e.
    let quartic = |rows: [[i32; 3]; 5]| {
        let term = |(k, [c0, c1, c2]): (usize, [i32; 3])| {
            (c0 + c1 * &e + c2 * e.pow(2)) * u0.power(4 - k) * u1.power(k)
        };
        2 * rows.into_iter().enumerate().map(term).sum::<Expr>()
    };
    let n_slope =
        quartic([[-1, 1, 0], [1, -6, 4], [-4, 7, -6], [1, -6, case.pick(2, 4)], [-1, 0, 0]]);
    let m_slope = quartic([[-1, 0, 0], [1, -7, 2], [-4, 6, -8], [1, -7, 2], [-1, 0, 0]]);
    let identities = [
        ("l̄_0", bar[0].clone(), u0.clone()),
        ("l̄_1", bar[1].clone(), u1.clone()),
        ("l̃_0", tilde[0].clone(), &u0 * slope(&u1)),
        ("l̃_1", tilde[1].clone(), &u1 * slope(&u0)),
        ("l̃_2", tilde[2].clone(), a.clone()),
        ("Ñ_0", tilde[3].clone(), n_slope),
        ("M̃_0", tilde[4].clone(), m_slope),
        ("N̄_0", bar[3].clone(), a.clone()),
        ("M̄_0", bar[4].clone(), a.clone()),
        ("M̄_2", bar[5].clone(), u0.pow(2)),
        ("Ñ_0 - M̃_0", &tilde[3] - &tilde[4], 2 * &e * &u0 * &a),
    ];
    let statements = identities.map(|(name, left, right)| {
        Statement::equal(left, right).named(format!("{name}, with v for e"))
    });
    let how = for_every_e(case, "11 differences expand to the zero polynomial");
    Verdict::all([case.on_square().prove_all(&statements)], how)
}

fn last_equation(case: &Case) -> Result<Verdict> {
    let (n, e) = (case.d(), Expr::v());
    let beta = |j: usize| (1 - 2 * &e) * j + 2 * &e;
    let equations = |j: usize| {
        let binomial = Expr::from(Integer::binomial(n, j));
        let (a, b, c) = (beta(n), &binomial * beta(j), &binomial * beta(n - j));
        let z0 = -2 * &e + (2 * &e - 1) * j + &b / &binomial;
        let z1 = 2 * &e - a - (2 * &e - 1) * (2 * j) - (b + c * case.pick(-1, 1)) / binomial;
        [("Z_0", z0), ("Z_1", z1)].map(|(name, z)| {
            Statement::equal(z, 0).named(format!("{name} for j = {j}, with v for e"))
        })
    };
    let verdict = case.on_square().prove_all(&(1..n).flat_map(equations).collect_vec());
    Verdict::all([verdict], for_every_e(case, "both expand to 0 for each j"))
}
