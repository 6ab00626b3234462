//! Whether two patches of any schemes meet along two sides.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::regularity::{Rim, on_open_seam};
use super::warren::coordinate_formulas;
use crate::domain::{Chart, Polygon};
use crate::error::{ensure, excerpt, invalid};
use crate::expr::{Expr, Variable};
use crate::number::Number;
use crate::number::linear::{project, written};
use crate::patch::Patch;
use crate::poly::{Polynomial, Root};
use crate::prove::{Ground, Outcome, Prover, Statement, Verdict, Witness};
use crate::{Error, Result, limits};

/// How smoothly two patches meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Continuity {
    /// `C0`, `C1`, …: the same points, and the same derivatives up to this order.
    C(usize),
    /// `G1`: the same points, and normals that are not zero and agree all along the seam.
    G1,
    /// `G2`: that, and the same curvature in every direction.
    G2,
}

impl Continuity {
    pub(crate) fn order(self) -> usize {
        match self {
            Self::C(order) => order,
            Self::G1 => 1,
            Self::G2 => 2,
        }
    }

    pub(crate) fn is_geometric(self) -> bool {
        !matches!(self, Self::C(_))
    }
}

/// A patch's Taylor coefficients across a side, by order and then by coordinate, as formulas in
/// the parameter u along it.
struct Jet(Vec<Vec<Expr>>);

impl Jet {
    /// From homogeneous coordinates in (u, h), by dividing power series in h.
    fn new(collar: &Polynomial, order: usize) -> Self {
        let layer = |k: usize| coordinate_formulas(&collar.layer(1, k));
        let (layers, weight) = ((0..=order).map(layer).collect_vec(), collar.dimension() - 1);
        let (inverse, mut terms) = (layers[0][weight].pow(-1), Vec::<Vec<Expr>>::new());
        for k in 0..=order {
            let known =
                |c: usize| (1..=k).map(|j| &layers[j][weight] * &terms[k - j][c]).sum::<Expr>();
            terms.push((0..weight).map(|c| (&layers[k][c] - known(c)) * &inverse).collect());
        }
        Self(terms)
    }
}

/// A collar's end points, unless they are poles.
fn ends(collar: &Polynomial) -> [Option<Vec<Number>>; 2] {
    let curve = collar.layer(1, 0);
    let lowest = |p: &Polynomial| p.terms().last().and_then(|(_, point)| project(&point));
    [lowest(&curve), lowest(&reversed(&curve, 1))]
}

/// The collar with its side running the other way, and its second parameter times `sign`.
fn reversed(collar: &Polynomial, sign: i32) -> Polynomial {
    let backwards = Polynomial::scalar(&Number::one()).minus(&Polynomial::variable(2, 0));
    collar.composed(&[backwards, Polynomial::linear(2, [(1, sign.into())])])
}

impl Patch {
    /// Returns the verdict on whether side `side` of this patch meets side `other_side` of another.
    ///
    /// The sides are matched at even speed, or a toric patch's by its Bézier curve's parameter,
    /// end to end in whichever direction their end points
    /// agree; a closed side is tried in both. Derivatives are compared in the (u, v) plane if the two domains lie side by side in
    /// it. Otherwise the domains are laid against each other so that the midpoints of the vertices
    /// next to the two sides are opposite each other, as for any two squares. A witness's u runs from
    /// 0 to 1 along `side`.
    ///
    /// Nothing is proved across a zero of a weight, and G1 and G2 are undecided where a normal vanishes. An
    /// end of the seam that is a base point is left out, and [`Verdict::undefined`] says so.
    pub fn meets(
        &self,
        side: usize,
        other: &Self,
        other_side: usize,
        continuity: Continuity,
    ) -> Result<Verdict> {
        let (mine, theirs) = (self.dimension(), other.dimension());
        ensure!(mine == theirs, "the patches have {mine} and {theirs} coordinates");
        ensure!(!continuity.is_geometric() || mine == 3, "tangent planes need points x, y, z");
        limits::check("the order of continuity", continuity.order(), limits::DEGREE)?;
        let decide = |continuity: Continuity| {
            let parametric = matches!(continuity, Continuity::C(1..));
            self.along_seam([side, other_side], other, parametric, |rims, _| {
                compare(rims, continuity)
            })
        };
        let verdict = decide(continuity)?;
        let is_uneven = self.has_uneven_sides() || other.has_uneven_sides();
        if is_uneven && is_apart(&verdict) && decide(Continuity::C(0))?.is_proved() {
            return Ok(Verdict::refuted("the sides are one curve, but at different speeds"));
        }
        Ok(verdict)
    }

    /// The best verdict of `decide` on the ways to lay two sides against each other. It is told
    /// whether they run in the same direction. For a `parametric` comparison the collars
    /// are in the domains' own parameters, and domains that lie side by side stay so.
    pub(super) fn along_seam(
        &self,
        [side, other_side]: [usize; 2],
        other: &Self,
        parametric: bool,
        decide: impl Fn(&[Rim; 2], bool) -> Result<Verdict>,
    ) -> Result<Verdict> {
        let field = self.field().common(other.field())?;
        let (a, b) = (self.domain(), other.domain());
        let (i, j) = (side as isize, other_side as isize);
        let side_by_side = self.boundary_count() == a.sides()
            && other.boundary_count() == b.sides()
            && a.vertex(i) == b.vertex(j - 1)
            && a.vertex(i - 1) == b.vertex(j);
        let attempt = || {
            let collar = if parametric { Self::collar } else { Self::natural_collar };
            let (mine, theirs) = (collar(self, side, field)?, collar(other, other_side, field)?);
            let laid = |same_way: bool| {
                let collar = if same_way {
                    theirs.composed(&[Polynomial::variable(2, 0), -&Polynomial::variable(2, 1)])
                } else if side_by_side && parametric {
                    let chart = Chart::beside(&a.written_in(field), i)?;
                    other.cleared_under(&chart, field)?.without_power_of(1)
                } else {
                    reversed(&theirs, -1)
                };
                let first = Rim { patch: self, name: "first", collar: mine.clone() };
                let rims = [first, Rim { patch: other, name: "second", collar }];
                Ok::<_, Error>(on_open_seam(decide(&rims, same_way)?, &rims))
            };
            let [start, end] = ends(&mine);
            match (ends(&theirs) == [start.clone(), end.clone()], start == end) {
                (true, true) => {
                    // Of two refutations, one that is not about position comes from the right direction.
                    let rank = |verdict: &Verdict| match verdict.outcome {
                        Outcome::Refuted => 2 + usize::from(is_apart(verdict)),
                        outcome => usize::from(outcome == Outcome::Undecided),
                    };
                    Ok(std::cmp::min_by_key(laid(false)?, laid(true)?, rank))
                }
                (same_way, _) => laid(same_way),
            }
        };
        Verdict::within_limits(attempt())
    }
}

/// Whether two sides were found not to have the same points.
fn is_apart(verdict: &Verdict) -> bool {
    matches!(verdict.grounds[..], [Ground::Position(_)])
}

/// The prover for formulas in u along a seam.
pub(super) fn seam_prover() -> Prover {
    Prover::on_side(&Polygon::unit_square(), 1)
        .max_degree(limits::POLYNOMIAL_DEGREE)
        .where_defined()
}

pub(super) fn compare(rims: &[Rim; 2], continuity: Continuity) -> Result<Verdict> {
    let [mine, theirs] = rims.each_ref().map(|rim| Jet::new(&rim.collar, continuity.order()).0);
    let equal = |order: usize| {
        let what = if order == 0 {
            "position".into()
        } else {
            format!("Taylor coefficient of order {order} across the side")
        };
        let statement = move |(c, (x, y)): (usize, (&Expr, &Expr))| {
            Statement::equal(x, y).named(format!("coordinate {c} of the {what}"))
        };
        mine[order].iter().zip(&theirs[order]).enumerate().map(statement)
    };
    let orders = if let Continuity::C(order) = continuity { order } else { 0 };
    let mut verdict = seam_prover().prove_all(&(0..=orders).flat_map(equal).collect_vec())?;
    if verdict.is_proved() {
        verdict = rims.iter().find_map(Rim::pole).unwrap_or(verdict);
    } else if verdict.outcome == Outcome::Refuted
        && (orders == 0 || !seam_prover().prove_all(&equal(0).collect_vec())?.is_proved())
    {
        verdict = verdict.resting_on(Ground::Position);
    }
    let mut remark = None;
    if continuity.is_geometric() {
        let is_joined = verdict.is_proved();
        verdict = verdict.and(|| tangent_planes(rims, &mine, &theirs[1]))?;
        // Curvatures that differ refute G2, even if a normal vanishes elsewhere.
        if continuity == Continuity::G2 && is_joined && verdict.outcome != Outcome::Refuted {
            let bends;
            (bends, remark) = curvatures(rims, &mine, &theirs)?;
            verdict = if bends.outcome == Outcome::Refuted {
                bends
            } else {
                verdict.and(|| Ok(bends))?
            };
        }
    }
    let place = verdict.witness.as_ref().and_then(|witness| witness.point.clone());
    let point = place
        .and_then(|place| mine[0].iter().map(|x| x.at(&place).ok()).collect::<Option<Vec<_>>>());
    let details = point.map(|point| {
        format!("u runs along the first patch's side, which is at {} there", written(&point))
    });
    Ok(Verdict { details: details.into_iter().chain(remark).collect(), ..verdict })
}

/// `across` is the other patch's derivative in the direction in which this patch's own points inwards.
fn tangent_planes(rims: &[Rim; 2], jet: &[Vec<Expr>], across: &[Expr]) -> Result<Verdict> {
    let tangent = Expr::derivatives(&jet[0], Variable::U);
    let normal = Expr::cross(&tangent, &jet[1]);
    let coplanar = Statement::equal(Expr::dot(&normal, across), 0)
        .named("the determinant of the three tangents");
    seam_prover().prove(&coplanar)?.and(|| {
        let agreement = Expr::dot(&normal, &Expr::cross(&tangent, across));
        let singularity = rims.iter().find_map(Rim::singularity);
        // Parallel normals can turn against each other only where one of them vanishes.
        let mut cuts = Vec::new();
        if singularity.is_some() {
            let numerator = seam_prover().simplify(&agreement)?.numerator;
            cuts = if numerator.is_zero() { Vec::new() } else { numerator.roots() };
        }
        let agrees = Statement::at_least(agreement, 0)
            .named("the patches fold back; the product of their normals");
        let places = Root::samples_between(&cuts).into_iter().map(|u| [u, Number::zero()]);
        let fold = seam_prover().failure_among(&agrees, places)?;
        Ok(fold.or(singularity).unwrap_or_else(|| {
            Verdict::proved("the normals point the same way, and neither has a zero on the seam")
        }))
    })
}

/// Whether two patches with one tangent plane along a seam bend alike in one direction across it,
/// which suffices (Pegna and Wolter, "Geometrical criteria to guarantee curvature continuity of blend
/// surfaces", 1992). At a witness, their curvatures are given in words.
fn curvatures(
    rims: &[Rim; 2],
    mine: &[Vec<Expr>],
    theirs: &[Vec<Expr>],
) -> Result<(Verdict, Option<String>)> {
    let normals = rims.each_ref().map(Rim::normal);
    let [Some(c), Some(_)] = normals.map(|own| own.iter().position(|x| !x.is_zero())) else {
        return Ok((Verdict::undecided("a patch has no normal along the seam"), None));
    };
    let along = |own: &[Expr]| Expr::derivatives(own, Variable::U);
    let (tangent, across) = (along(&mine[0]), &theirs[1]);
    let normal = Expr::cross(&tangent, &mine[1]);
    // The other patch's derivative is a times this one's, plus b times the tangent.
    let [a, b] = [Expr::cross(&tangent, across), Expr::cross(across, &mine[1])]
        .map(|own| &own[c] / &normal[c]);
    let height = |own: &[Expr]| Expr::dot(&normal, own);
    let first = 2 * a.pow(2) * height(&mine[2])
        + 2 * a * &b * height(&along(&mine[1]))
        + b.pow(2) * height(&along(&tangent));
    let second = 2 * height(&theirs[2]);
    let verdict = seam_prover().prove(
        &Statement::equal(&first, &second).named("the second fundamental form across the seam"),
    )?;
    let in_words = |witness: &Witness| {
        let value = |own: Expr| own.at(witness.point.as_ref()?).ok();
        let scale = value(Expr::dot(&normal, &normal) * Expr::dot(across, across).pow(2))?;
        // The whole part of a root has enough digits if the square is first made large.
        let curvature = |x: &Number| {
            let square = x.times(x).over(&scale).ok()?;
            let half = (square.bits() + 64) as i32;
            let unit = Number::from(2).pow(half).ok()?;
            let root = Number::from(square.times(&unit).times(&unit).round().floor_sqrt());
            Some(root.scaled(x.sign() as i32, 1).over(&unit).ok()?.approximately(6))
        };
        Some(format!(
            "in the direction in which the second patch leaves it, the curvatures are about {} and {}, which differ by {}",
            curvature(&witness.left)?,
            curvature(&witness.right)?,
            curvature(&witness.left.minus(&witness.right).abs())?
        ))
    };
    let remark = verdict.witness.as_ref().and_then(in_words);
    Ok((
        if verdict.is_proved() {
            Verdict::proved("the curvatures across it are the same")
        } else {
            verdict
        },
        remark,
    ))
}

impl FromStr for Continuity {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let order = name.strip_prefix(['C', 'c']).and_then(|order| order.parse().ok()).map(Self::C);
        let known = order.or([Self::G1, Self::G2]
            .into_iter()
            .find(|own| name.eq_ignore_ascii_case(&own.to_string())));
        known.ok_or_else(|| {
            invalid!("unknown continuity `{}`; known: C0, C1, C2, …, G1 and G2", excerpt(name))
        })
    }
}

impl fmt::Display for Continuity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::C(order) => write!(f, "C{order}"),
            _ => write!(f, "G{}", self.order()),
        }
    }
}
