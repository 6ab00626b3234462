//! The claims of Warren about base points.

use itertools::Itertools;

use super::scope::Scope;
use super::split::{NEGATIVE_WEIGHT, Weights, has_positive_weights, split_is_exact};
use super::{Case, Claim};
use crate::Result;
use crate::convert::Target;
use crate::domain::{Coordinates, Polygon};
use crate::join::warren::{coordinate_formulas, determinant};
use crate::number::Number;
use crate::number::linear::unit_vectors;
use crate::patch::Patch;
use crate::poly::{Bezier, Polynomial};
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::families::warren::Border;
use crate::scheme::{Family, Label, Scheme};

const PAPER: Claim =
    Claim::of("Warren, Creating multi-sided rational Bézier surfaces using base points");
const TRIANGLE_OR_SQUARE: Scope = Scope::regular(3, 4).only(|n| n <= 4);

const CURVE: Claim = Claim {
    name: "warren-curve",
    statement: "A rational curve with a zero weights at its start and b at its end is the curve of the other points, with rescaled weights.",
    formula: r"\hat w_{r-a} = \frac{\binom{d}{r}}{\binom{d-a-b}{r-a}}\, w_r",
    place: "eq. 4, for both ends",
    control: "the other points keep their weights",
    scope: Scope::triangle().degrees(2, 6).fixed(),
    check: Some(curve),
    ..PAPER
};

const TANGENT_TEST: Claim = Claim {
    name: "warren-tangent-test",
    statement: "On every side, also one from a vertex, the point and its two tangents lie in the span of the boundary without its last point, the boundary without its first, and the next row.",
    formula: r"S,\; \partial_t S,\; \partial_h S \in \mathrm{span}\, \{A(t), B(t), C(t)\}",
    place: "section 3.3",
    control: "A and B get the weights of eq. 4",
    scope: TRIANGLE_OR_SQUARE.degrees(3, 3),
    check: Some(tangent_test),
    ..PAPER
};

const CORNER_PLANE: Claim = Claim {
    name: "warren-corner-plane",
    statement: "With unit weights, where a cut of one row collapses to a point P, every tangent at P is a combination of the next three points less P. So there is one tangent plane if those are coplanar with P, as they are under the paper's condition that they be collinear.",
    formula: r"\det(p_{20} - P,\; p_{11} - P,\; p_{02} - P) = 0",
    place: "section 3.4",
    control: "the middle one of the three has no effect",
    scope: Scope::triangle().degrees(3, 5),
    check: Some(corner_plane),
    ..PAPER
};

pub(super) const CLAIMS: &[Claim] = &[
    CURVE,
    CURVE.variant(
        "warren-curve-unscaled",
        "A reading that fails: the remaining points keep their weights.",
        r"\hat w_{r-a} = w_r",
    ).formerly("warren-curve-as-printed"),
    Claim {
        name: "warren-sides",
        statement: "For all admissible cuts, each side is the curve of its row of control points: of degree m at a vertex, and d - m - m' along an edge.",
        formula: r"\deg = m_k \text{ at vertex } k, \quad \deg = d - m_i - m_j \text{ between } i \text{ and } j",
        place: "section 3.1",
        control: "the side is the curve of the next row",
        scope: TRIANGLE_OR_SQUARE.degrees(2, 4),
        check: Some(sides),
        ..PAPER
    },
    Claim {
        name: "warren-transformation",
        statement: "Transformation 6 turns a triangle with positive weights that is cut m deep at one vertex into a tensor product patch of degrees d - m and d with positive weights.",
        formula: r"\alpha = (1-\lambda)\delta, \quad \beta = \lambda\delta, \quad \gamma = 1 - \delta",
        place: "section 2.2, for m up to d - 1",
        control: NEGATIVE_WEIGHT,
        scope: Scope::triangle().degrees(3, 6).down_to(2),
        check: Some(transformation),
        ..PAPER
    },
    Claim {
        name: "warren-pieces",
        statement: "For all admissible cuts and positive weights, splitting at the sides' midpoints gives the same surface as patches with positive weights.",
        formula: r"w_{jk} > 0 \text{ on every piece}",
        place: "section 3.2",
        control: NEGATIVE_WEIGHT,
        scope: TRIANGLE_OR_SQUARE.degrees(2, 3),
        check: Some(pieces),
        ..PAPER
    },
    TANGENT_TEST,
    TANGENT_TEST.variant("warren-tangent-test-reweighted", "A reading that fails: A and B are reweighted by eq. 4, as deleting a point does elsewhere in the paper.", r"\hat w_{ij} = \frac{n}{i+1}\, w_{(i+1)j} \text{ in } A \text{ and } B").formerly("warren-tangent-test-as-printed"),
    Claim {
        name: "warren-hexagon",
        statement: "At degree 6, cuts of 2 give six quadratic sides, and the point [2,2,2] affects no side's position or tangent plane.",
        formula: r"W_{222} = O(h^2) \text{ along all six sides}",
        place: "section 3.3, photos 1 and 2",
        control: "the same of the point [3,2,1]",
        scope: Scope::triangle(),
        check: Some(hexagon),
        ..PAPER
    },
    Claim {
        name: "warren-gregory-corner",
        statement: "Gregory's corner is a Warren patch with weights (i + j)/n, whose two sides each have the position and cross-derivative of their own twist point.",
        formula: r"p_{11} \mapsto \frac{\alpha\, p_{11}^{\beta = 0} + \beta\, p_{11}^{\alpha = 0}}{\alpha + \beta}",
        place: "section 3.4",
        control: "each side has the other's twist point",
        scope: Scope::triangle().degrees(3, 5),
        check: Some(gregory_corner),
        ..PAPER
    },
    CORNER_PLANE,
    Claim {
        check: Some(corner_plane_converse),
        ..CORNER_PLANE.variant(
            "warren-corner-plane-converse",
            "The converse, which the paper does not claim: one tangent plane needs the three points to be collinear.",
            r"p_{11} \in \overline{p_{20}\, p_{02}}",
        ).formerly("warren-corner-plane-as-printed")
    },
];

/// Every scheme of the case's domain and degree whose cuts are admissible.
fn all_cuts(case: &Case) -> Result<Vec<Scheme>> {
    crate::limits::check("the number of ways to cut", case.d().pow(case.n() as u32), 20_000)?;
    let cuts = (0..case.n()).map(|_| 0..case.d()).multi_cartesian_product();
    let schemes = cuts.map(|cuts| Scheme::warren(case.d(), &cuts));
    Ok(schemes.filter(|scheme| scheme.labels().is_ok()).collect())
}

fn for_all_cuts(
    case: &Case,
    how: &str,
    check: impl Fn(&Scheme) -> Result<Verdict>,
) -> Result<Verdict> {
    let schemes = all_cuts(case)?;
    let how = format!("for all {} ways to cut, {how}", schemes.len());
    Verdict::all(schemes.iter().map(|scheme| Ok(check(scheme)?.about(scheme))), how)
}

/// Whether two homogeneous polynomials stand for the same map: their cross products agree.
fn proportional(a: &Polynomial, b: &Polynomial) -> bool {
    let weight = |p: &Polynomial| p.slice(p.dimension() - 1..p.dimension());
    a.times(&weight(b)) == b.times(&weight(a))
}

fn curve(case: &Case) -> Result<Verdict> {
    let d = case.d();
    let zeros = (0..d).cartesian_product(0..d).filter(|(a, b)| a + b < d);
    let check = |(a, b): (usize, usize)| {
        let mut kept = unit_vectors(d + 1 - a - b)?;
        kept.iter_mut().for_each(|point| point.push(Number::one()));
        let zero = vec![Number::zero(); kept.len() + 1];
        let whole = Bezier::curve(&[vec![zero.clone(); a], kept.clone(), vec![zero; b]].concat())?
            .into_rational()?;
        let short = case.pick(whole.without_base_points()?, Bezier::curve(&kept)?.into_rational()?);
        let same =
            short.degrees() == [d - a - b] && proportional(&whole.to_power(), &short.to_power());
        Ok(Verdict::decided(same, format!("with {a} and {b} zero weights the two curves differ")))
    };
    let how = "for all numbers of zero weights the two curves are the same rational function";
    Verdict::all(zeros.map(check), how)
}

fn sides(case: &Case) -> Result<Verdict> {
    for_all_cuts(case, "each side's limit is its row's curve", |scheme| {
        let (patch, cuts) = (Patch::universal(scheme, &case.polygon)?, scheme.cut_depths());
        let along = |i: usize| case.d() - cuts[i] - cuts[(i + case.n() - 1) % case.n()];
        let degrees = (0..case.n()).flat_map(|i| [along(i), cuts[i]]).filter(|&degree| degree > 0);
        let check = |(side, degree): (usize, usize)| {
            let limit = patch.boundary_curve(side)?.homogeneous();
            let row = patch.row_curve(side, case.pick(0, 1))?;
            let same =
                limit.degrees() == [degree] && proportional(&limit.to_power(), &row.to_power());
            Ok(Verdict::decided(same, format!("side {side} is another curve")))
        };
        Verdict::all(degrees.enumerate().map(check), "")
    })
}

fn transformation(case: &Case) -> Result<Verdict> {
    let d = case.d();
    let check = |m: usize| {
        let table = Scheme::warren(d, &[0, 0, m]).coefficients(&case.polygon, Target::Tensor)?;
        let degrees = table.pieces[0].weights.degrees();
        let finding = format!("degree {}×{}", degrees[0], degrees[1]);
        let of_degree = || Ok(Verdict::decided(degrees == [d - m, d], finding));
        let verdict = has_positive_weights(case, &table, Weights::Any)?.and(of_degree)?;
        Ok(verdict.about(format!("m = {m}")))
    };
    Verdict::all(
        (0..d).map(check),
        "for each m the computed patch has those degrees, positive weights and no negative coefficient",
    )
}

fn pieces(case: &Case) -> Result<Verdict> {
    let how = "the pieces are exact, with positive weights and no negative coefficient";
    for_all_cuts(case, how, |scheme| {
        let table = scheme.coefficients(&case.polygon, Target::Quads)?;
        has_positive_weights(case, &table, Weights::Any)?.and(|| split_is_exact(case, scheme))
    })
}

/// A, B and C, where A and B come from setting a weight to zero and applying eq. 4.
fn reweighted_curves(patch: &Patch, side: usize) -> Result<[Bezier; 3]> {
    let without = |end: fn(&mut [Vec<Number>]) -> Option<&mut Vec<Number>>| {
        let mut points = patch.row_curve(side, 0)?.points();
        end(&mut points).into_iter().for_each(|point| point.fill(Number::zero()));
        Bezier::curve(&points)?.into_rational()?.without_base_points()
    };
    Ok([without(<[_]>::last_mut)?, without(<[_]>::first_mut)?, patch.row_curve(side, 1)?])
}

/// In the space of the universal net, a vector lies in the span of A, B and C if every minor
/// vanishes that adds one column to three on which those are independent.
fn tangent_test(case: &Case) -> Result<Verdict> {
    let curves = case.pick(Patch::tangent_curves as fn(&Patch, usize) -> _, reweighted_curves);
    for_all_cuts(case, "every 4×4 minor with A, B and C vanishes", |scheme| {
        let (patch, labels) = (Patch::universal(scheme, &case.polygon)?, scheme.labels()?);
        let check = |(side, border)| {
            let [a, b, c] =
                curves(&patch, side)?.map(|curve| coordinate_formulas(&curve.to_power()));
            let collar = patch.collar(side, patch.field())?;
            let vectors =
                [collar.layer(1, 0), collar.layer(1, 0).derivative(0), collar.layer(1, 1)];
            let first = scheme.row_along(&labels, border, 0);
            let second = scheme.row_along(&labels, border, 1);
            let mut minors = Vec::new();
            for vector in vectors.iter().map(coordinate_formulas) {
                for (k, label) in labels.iter().enumerate() {
                    let columns = [first[0], first[first.len() - 1], second[0], k];
                    let minor = determinant(&[&vector, &a, &b, &c], &columns);
                    minors
                        .push(Statement::equal(minor, 0).named(format!("side {side}, at {label}")));
                }
            }
            case.limited(Prover::on_side(&Polygon::unit_square(), 1)).prove_all(&minors)
        };
        Verdict::all(scheme.borders().into_iter().enumerate().map(check), "")
    })
}

fn hexagon(case: &Case) -> Result<Verdict> {
    let scheme = Scheme::warren(6, &[2, 2, 2]);
    let (patch, label) =
        (Patch::universal(&scheme, &case.polygon)?, Label::of(&case.pick([2, 2, 2], [3, 2, 1])));
    let position = scheme.labels()?.iter().position(|known| *known == label).unwrap_or(0);
    let check = |side| {
        let degree = patch.boundary_curve(side)?.degrees()[0];
        let blend = patch.collar(side, patch.field())?.slice(position..position + 1);
        let order = blend.monomials().map(|monomial| monomial[1]).min().unwrap_or(0);
        let finding = format!(
            "side {side} has degree {degree}, and the blend of {label} vanishes to order {order}"
        );
        Ok(Verdict::decided(degree == 2 && order >= 2, finding))
    };
    let share = &patch.evaluate(&case.polygon.centre())?[position];
    let how = "its blending function vanishes to second order on each side";
    Verdict::all((0..6).map(check), format!("{how}; at the centre it is {share}"))
}

fn gregory_corner(case: &Case) -> Result<Verdict> {
    let (scheme, d) = (Scheme::new(Family::SPatch, 3, case.d()), case.d());
    let labels = scheme.labels()?;
    let mut axes = unit_vectors(labels.len() + 2)?;
    let twists = axes.split_off(labels.len());
    let corner = case.patch(&scheme, &axes)?.with_twists(2, [&twists[0], &twists[1]])?;
    let weight_fits = |(label, point): (Label, &Vec<Number>)| {
        point[corner.dimension()] == Number::ratio(label.index()[0] + label.index()[1], d + 1)
    };
    let fit = corner.scheme().labels()?.into_iter().zip(corner.points()).all(weight_fits);
    let (formulas, coordinates) = (corner.formulas()?, Coordinates::new(&case.polygon));
    let along = |(side, twist): (isize, usize)| {
        let point = |(label, axis): (&Label, &Vec<Number>)| {
            if *label == Label::of(&[1, 1, d - 2]) { twists[twist].clone() } else { axis.clone() }
        };
        let points = labels.iter().zip(&axes).map(point).collect_vec();
        let own = case.patch(&scheme, &points)?.formulas_in(&coordinates)?;
        let differences = formulas.iter().zip(own).map(|(a, b)| a - b).collect_vec();
        let orders = Prover::vanishing_orders(&case.polygon, side, &differences)?;
        let finding = format!("along side {side} the cross-derivative is not that twist point's");
        Ok(Verdict::decided(orders.iter().flatten().all(|&order| order >= 2), finding))
    };
    let how = "along each side it differs from that twist's triangle in second order only";
    Verdict::decided(fit, "the weights are (i + j)/n")
        .and(|| Verdict::all([(2, case.pick(0, 1)), (3, case.pick(1, 0))].map(along), how))
}

/// The net that is cut one row deep at vertex 2, and the positions of the row after the cut's.
fn cut_corner(case: &Case) -> Result<(Scheme, Vec<usize>)> {
    let scheme = Scheme::warren(case.d(), &[0, 0, 1]);
    let next = scheme.row_along(&scheme.labels()?, Border::Vertex(2), 1);
    Ok((scheme, next))
}

/// With the cut's own row at the origin P, the tangents at P are the first-order terms across it.
fn tangents_at_cut(
    case: &Case,
    scheme: &Scheme,
    mut points: Vec<Vec<Number>>,
) -> Result<Vec<Polynomial>> {
    for position in scheme.row_along(&scheme.labels()?, Border::Vertex(2), 0) {
        points[position].fill(Number::zero());
    }
    let patch = case.patch(scheme, &points)?;
    Ok(patch.collar(3, patch.field())?.layer(1, 1).slice(0..patch.dimension()).coordinates())
}

fn corner_plane(case: &Case) -> Result<Verdict> {
    let (scheme, next) = cut_corner(case)?;
    let (labels, allowed) = (scheme.labels()?, case.pick(next.clone(), vec![next[0], next[2]]));
    let tangents = tangents_at_cut(case, &scheme, unit_vectors(labels.len())?)?;
    let involved = tangents.iter().positions(|blend| !blend.is_zero()).collect_vec();
    let names = involved.iter().map(|&k| &labels[k]).join(", ");
    let holds = involved.iter().all(|position| allowed.contains(position));
    Ok(Verdict::decided(holds, format!("the tangents at P involve {names}")))
}

fn corner_plane_converse(case: &Case) -> Result<Verdict> {
    let (scheme, next) = cut_corner(case)?;
    let mut points = vec![[1, 1, 1].map(Number::from).to_vec(); scheme.labels()?.len()];
    for (position, point) in next.into_iter().zip([[1, 0, 0], [1, 1, 0], [0, 1, 0]]) {
        points[position] = point.map(Number::from).to_vec();
    }
    Ok(match tangents_at_cut(case, &scheme, points)?[2].is_zero() {
        true => Verdict::refuted(
            "with P = 0 and the points (1, 0, 0), (1, 1, 0), (0, 1, 0), which are not collinear, every tangent at P lies in z = 0",
        ),
        false => {
            Verdict::undecided("the example has a tangent outside the plane of its three points")
        }
    })
}
